"""Take the teams out of the iterations of a concurrent `par_for`, each of which has one thread.

Their regions become plain code, their barriers go, and their loops claim work from no cursor.
"""

from xdsl.context import Context
from xdsl.dialects import omp
from xdsl.dialects.builtin import ModuleOp, i64
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..emit import memory
from ..emit.fold_flags import is_unused
from ..rewriting import erase, find, move, replace, walk

_CLAIMS = {"ogc_claim": "ogc_claim_alone", "ogc_buckets_claim": "ogc_buckets_claim_alone"}
_SIZE_TEAMS = ("ogc_team_size", "ogc_set_work")


def _claim_alone(loop: rt.WorkLoopOp) -> None:
    for claim in find(loop.claim, rt.CallOp):
        if alone := _CLAIMS.get(claim.callee.data):
            arguments = claim.arguments[: len(rt.FUNCTIONS[alone].parameters)]
            replace(claim, [Builder(claim).call(alone, *arguments)])
            b = Builder(loop)
            memory.set_field(b, loop.span, rt.SPAN.taken, b.constant(0, i64))


def _flatten(region: omp.ParallelOp) -> None:
    for op in walk(region)[1:]:
        if isinstance(op, omp.ParallelOp | omp.MasterOp):
            move(Builder(op), list(op.region.ops)[:-1])
            erase(op)
        elif isinstance(op, omp.BarrierOp):
            erase(op)
        elif isinstance(op, rt.WorkLoopOp):
            _claim_alone(op)
    for call in reversed(find(region, rt.CallOp)):
        if call.callee.data in _SIZE_TEAMS and is_unused(call):
            erase(call)


class FlattenTeams(ModulePass):
    name = "flatten-teams"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for region in find(op, omp.ParallelOp):
            if graph.CONCURRENT in region.attributes:
                _flatten(region)
