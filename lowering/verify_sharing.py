"""Check that each access to shared memory in a parallel region is atomic or free of conflict.

Barriers cut a region into phases. Two accesses of one phase, one of them a write, are free of
conflict if they touch different memory, or elements with one owner, or run on thread 0 alone.
The region of a `par_for` is one phase, in which an iteration owns the elements at its own index.
"""

from collections import defaultdict
from collections.abc import Iterator

from xdsl.context import Context
from xdsl.dialects import func, omp, scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from ..dialects import graph
from ..dialects.builder import constant_of
from .analysis.calls import CallGraph
from .analysis.iteration_touches import IterationTouches
from .analysis.sharing import runs_alone
from .analysis.touches import Touch, Touches
from .rewriting import enclosing, error_at, find, line_of, walk


def _phases(region: omp.ParallelOp) -> list[list[Operation]]:
    phase_of: dict[Operation, int] = {}
    barriers = 0
    for op in walk(region):
        phase_of[op] = barriers
        barriers += isinstance(op, omp.BarrierOp)
    # What follows a loop's last barrier runs beside the start of its next turn.
    same = {phase: phase for phase in range(barriers + 1)}
    for loop in (*find(region, scf.WhileOp), *find(region, scf.ForOp)):
        first = phase_of[loop]
        same[first + len(find(loop, omp.BarrierOp))] = same[first]
    phases: dict[int, list[Operation]] = defaultdict(list)
    for op, phase in phase_of.items():
        phases[same[phase]].append(op)
    return list(phases.values())


def _touches(phase: list[Operation], touches: Touches, calls: CallGraph) -> Iterator[Touch]:
    for op in phase:
        for inner in calls.ops_called_from(op) if isinstance(op, func.CallOp) else [op]:
            for touch in touches.of(inner):
                yield touch._replace(owner="thread 0") if enclosing(op, omp.MasterOp) else touch


def _verify(phase: list[Touch]) -> None:
    for write in (touch for touch in phase if touch.writes):
        for other in phase:
            if not (write.atomic and other.atomic) and write.may_meet(other):
                message = f"this {write.op.name} races with a {other.op.name}"
                raise error_at(write.op, message + line_of(other.op))


class VerifySharing(ModulePass):
    """Changes nothing. It may run at any point before `lower-work-loops`, and sees a `par_for` once
    that is lowered.

    Set `configVectorize` to 0 for it: a batch has the accesses of the loop that it replaces, but
    hides whose vertex an edge has.
    """

    name = "verify-sharing"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        calls = CallGraph(op)
        for region in find(op, omp.ParallelOp):
            if runs_alone(region) or (region.num_threads and constant_of(region.num_threads) == 1):
                continue
            if graph.CONCURRENT in region.attributes:
                _verify(IterationTouches(region, calls).all())
                continue
            touches = Touches(region)
            for phase in _phases(region):
                _verify(list(_touches(phase, touches, calls)))
