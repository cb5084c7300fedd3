"""The passes that every strategy needs first."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.passes import ModulePass
from xdsl.transforms.common_subexpression_elimination import CommonSubexpressionElimination

from .optimizations.adapt_buckets import AdaptBuckets
from .optimizations.recycle_vectors import RecycleVectors
from .optimizations.rescan_queues import RescanQueues
from .raising.annotate_places import AnnotatePlaces, InferQueues
from .raising.defer_failures import DeferFailures
from .raising.inline_functions import InlineFunctions
from .raising.isolate_applies import IsolateApplies
from .raising.simplify_applies import SimplifyApplies
from .raising.size_buckets import SizeBuckets

_PREPARED = "graph.prepared"

STEPS = (
    # The analyses look at one apply at a time, with its functions in it.
    InlineFunctions(),
    InferQueues(),
    SimplifyApplies(),
    # Equal indices become one value, and loads that nothing uses go.
    CommonSubexpressionElimination(),
    # Again, for the ops that were just made.
    InferQueues(),
    AnnotatePlaces(),
    IsolateApplies(),
    SizeBuckets(),
    AdaptBuckets(),
    # These two need to know which handles may be the same, which lowering obscures.
    RescanQueues(),
    RecycleVectors(),
    # Last, as it adds uses of queues that are not the program's own.
    DeferFailures(),
)


@dataclass(frozen=True)
class Prepare(ModulePass):
    """Runs once: lowering one loop hides from the analyses how handles flow through it."""

    name = "prepare-applies"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        if _PREPARED not in op.attributes:
            for step in STEPS:
                step.apply(ctx, op)
            op.attributes[_PREPARED] = UnitAttr()
