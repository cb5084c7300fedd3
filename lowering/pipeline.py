"""The order of the passes, and the reasons for it. The JIT and `--lower-to-llvm` both run this."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from . import prepare
from .conversions.arith_to_llvm import ConvertArithToLLVM
from .conversions.func_to_llvm import ConvertFuncToLLVM
from .conversions.lower_checks import LowerChecks
from .conversions.lower_containers import LowerContainers
from .conversions.lower_entries import LowerEntries
from .conversions.lower_queues import LowerQueues
from .conversions.lower_work_loops import LowerShares
from .conversions.omp_to_gomp import ConvertOmpToGomp
from .conversions.scf_to_cf import ConvertAllScfToCf
from .optimizations.prefetch_frontier import PrefetchFrontier
from .optimizations.pull_levels import PullLevels
from .optimizations.vectorize_edges import VectorizeEdges
from .optimizations.window_updates import WindowUpdates
from .strategies.lower_applies import LowerApplies
from .strategies.lower_constant_sum import LowerLazyConstantSum
from .strategies.lower_eager import LowerEager
from .strategies.lower_eager_fusion import LowerEagerFusion
from .strategies.lower_lazy import LowerLazy
from .strategies.lower_prunes import LowerPrunes
from .verify_sharing import VerifySharing

PIPELINE = (
    # Whole-program analyses come first, while the program is still whole.
    prepare.Prepare(),
    # Each wraps a loop that any strategy may then take. The window must be the inner one: its
    # rewrite of the loop hides the function that the pull copies.
    PullLevels(),
    WindowUpdates(),
    # Each strategy takes the loops that ask for it, and those that name none if it is legal for
    # them. So the order is one of preference, and ends with the one that is always legal.
    LowerEagerFusion(),
    LowerEager(),
    LowerLazyConstantSum(),
    LowerLazy(),
    # The strategies must see the other applies in a loop, and need the queue's ops to find it.
    LowerApplies(),
    LowerPrunes(),
    # Every loop over edges exists now, and its updates are still single ops.
    VectorizeEdges(),
    LowerQueues(),
    # For the loops that the queues have added; the passes above have seen to their own.
    PrefetchFrontier(),
    LowerEntries(),
    LowerContainers(),
    # Hoists the checks of handles and the loads from their structs, so it precedes their expansion.
    LowerShares(),
    LowerChecks(),
    # Outlining needs a region in one piece, so it precedes branches.
    ConvertOmpToGomp(),
    ConvertAllScfToCf(),
    ConvertFuncToLLVM(),
    # Last, because the other conversions build constants too.
    ConvertArithToLLVM(),
)


@dataclass(frozen=True)
class LowerToLLVM(ModulePass):
    """Runs whatever remains: a pass that has run before finds nothing to do."""

    name = "lower-to-llvm"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for step in PIPELINE:
            step.apply(ctx, op)


PASSES: dict[str, type[ModulePass]] = {
    step.name: type(step)
    for step in (*prepare.STEPS, *PIPELINE, LowerToLLVM(), VerifySharing())
    if type(step).__module__.startswith(__package__ or "")
}
