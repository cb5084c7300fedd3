"""Check that each access to shared memory in a parallel region is atomic or free of conflict.

Barriers cut a region into phases. Two accesses of one phase, one of them a write, are free of
conflict if they touch different memory, or elements with one owner, or run on thread 0 alone.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import arith, func, llvm, omp, scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass

from ..dialects import rt
from ..dialects.builder import constant_of
from .analysis.calls import CallGraph
from .analysis.touches import Touch, Touches
from .rewriting import ancestors, error_at, find, line_of

_EQUAL = 0


def _is_one(size: SSAValue | None) -> bool:
    """Also where it passes through a stack slot."""
    if size is not None and isinstance(size.owner, llvm.LoadOp):
        slot = size.owner.ptr
        users = [use.operation for use in slot.uses if not isinstance(use.operation, llvm.LoadOp)]
        only_ones = all(isinstance(op, llvm.StoreOp) and _is_one(op.value) for op in users)
        return isinstance(slot.owner, llvm.AllocaOp) and only_ones
    return size is not None and constant_of(size) == 1


def _is_on_thread_zero(op: Operation) -> bool:
    def guards(branch: Operation) -> bool:
        if not isinstance(branch, scf.IfOp) or not branch.true_region.is_ancestor(op):
            return False
        test = branch.cond.owner
        if not isinstance(test, arith.CmpiOp) or test.predicate.value.data != _EQUAL:
            return False
        return isinstance(test.lhs.owner, rt.ThreadOp) and constant_of(test.rhs) == 0

    return any(map(guards, ancestors(op)))


def _phases(region: omp.ParallelOp) -> list[list[Operation]]:
    phase_of: dict[Operation, int] = {}
    barriers = 0
    for op in region.walk():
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
                yield touch._replace(owner="thread 0") if _is_on_thread_zero(op) else touch


def _verify(region: omp.ParallelOp, calls: CallGraph) -> None:
    touches = Touches(region)
    for phase in _phases(region):
        found = list(_touches(phase, touches, calls))
        for write in (touch for touch in found if touch.writes):
            for other in found:
                if not (write.atomic and other.atomic) and write.may_meet(other):
                    message = f"this {write.op.name} races with a {other.op.name}"
                    raise error_at(write.op, message + line_of(other.op))


@dataclass(frozen=True)
class VerifySharing(ModulePass):
    """Changes nothing. It may run at any point until `lower-shares`, in place of `vectorize-edges`
    or before it: a batch hides whose vertex an edge has, though it keeps the body's accesses."""

    name = "verify-sharing"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        calls = CallGraph(op)
        for region in find(op, omp.ParallelOp):
            if not _is_one(region.num_threads):
                _verify(region, calls)
