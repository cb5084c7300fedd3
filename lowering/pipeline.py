"""The order of the passes, and the reasons for it. No pass runs another.

The JIT runs the whole list. A flag of `ogc-opt` runs what is left of it up to that pass, so every
route through the flags ends in the same code.
"""

import sys
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, StringAttr
from xdsl.passes import ModulePass
from xdsl.transforms.common_subexpression_elimination import CommonSubexpressionElimination

from ..errors import choices
from .conversions.arith_to_llvm import ConvertArithToLLVM
from .conversions.func_to_llvm import ConvertFuncToLLVM
from .conversions.lanes_to_llvm import ConvertLanesToLLVM
from .conversions.lower_checks import LowerChecks
from .conversions.lower_containers import LowerContainers
from .conversions.lower_entries import LowerEntries
from .conversions.lower_graphs import LowerGraphs
from .conversions.lower_queues import LowerQueues
from .conversions.lower_work_loops import LowerWorkLoops
from .conversions.memory_to_llvm import ConvertMemoryToLLVM
from .conversions.omp_to_gomp import ConvertOmpToGomp
from .conversions.scf_to_cf import ConvertAllScfToCf
from .optimizations.adapt_buckets import AdaptBuckets
from .optimizations.choose_heaps import ChooseHeaps
from .optimizations.flatten_neighbors import FlattenNeighbors
from .optimizations.flatten_teams import FlattenTeams
from .optimizations.prefetch_frontier import PrefetchFrontier
from .optimizations.pull_levels import PullLevels
from .optimizations.recycle_vectors import RecycleVectors
from .optimizations.rescan_queues import RescanQueues
from .optimizations.select_batches import SelectBatches
from .optimizations.share_searches import ShareSearches
from .optimizations.split_by_sign import SplitBySign
from .optimizations.vectorize_arrays import VectorizeArrays
from .optimizations.vectorize_edges import VectorizeEdges
from .optimizations.window_updates import WindowUpdates
from .raising.annotate_places import AnnotatePlaces
from .raising.canonicalize_loops import CanonicalizeLoops
from .raising.defer_failures import DeferFailures
from .raising.infer_queues import InferQueues
from .raising.inline_functions import InlineFunctions
from .raising.isolate_applies import IsolateApplies
from .raising.isolate_par_fors import IsolateParFors
from .raising.raise_ordered_loops import RaiseOrderedLoops
from .raising.simplify_applies import SimplifyApplies
from .raising.size_buckets import SizeBuckets
from .rewriting import LoweringError
from .strategies.lower_applies import LowerApplies
from .strategies.lower_eager import LowerEager
from .strategies.lower_eager_fusion import LowerEagerFusion
from .strategies.lower_heap import LowerHeap
from .strategies.lower_lazy import LowerLazy
from .strategies.lower_lazy_constant_sum import LowerLazyConstantSum
from .strategies.lower_par_fors import LowerParFors
from .strategies.lower_prunes import LowerPrunes
from .strategies.lower_ready_sets import LowerReadySets
from .verify_sharing import VerifySharing

# Whole-program analyses come first, since lowering one loop hides how handles flow through it.
PREPARATION = (
    # The analyses look at one apply or loop at a time, with its functions in it.
    InlineFunctions(),
    CanonicalizeLoops(),
    # It copies loops, and each copy is to have queues and places of its own.
    IsolateParFors(),
    InferQueues(),
    SimplifyApplies(),
    # Equal indices become one value, and loads that nothing uses go.
    CommonSubexpressionElimination(),
    AnnotatePlaces(),
    IsolateApplies(),
    # It hoists the loads of globals that the loop does not write, so it needs their places.
    RaiseOrderedLoops(),
    SizeBuckets(),
    # It goes by whether a queue has got a delta, and takes that away.
    ChooseHeaps(),
    # Only a queue with a delta can adapt, and only one without can rescan.
    AdaptBuckets(),
    # What it makes evident allows rescans and eager loops.
    SplitBySign(),
    RescanQueues(),
    RecycleVectors(),
    # It copies the edge function, which must still be as it was written.
    ShareSearches(),
    # Last, as it adds uses of queues that are not the program's own.
    DeferFailures(),
)

# Each takes the loops that ask for it, and those that name none if it is legal for them. So the
# order is one of preference, and ends with the one that is always legal.
STRATEGIES = (LowerHeap(), LowerEagerFusion(), LowerEager(), LowerLazyConstantSum(), LowerLazy())

PIPELINE = (
    *PREPARATION,
    # Each wraps a loop that any strategy may then take. The window must be the inner one: it
    # rewrites the function that the pull copies.
    PullLevels(),
    WindowUpdates(),
    # It must tell a program's own loops from those that the strategies build.
    FlattenNeighbors(),
    *STRATEGIES,
    # The strategies must see the other parallel steps in a loop, and where its queue is made.
    LowerApplies(),
    LowerPrunes(),
    LowerReadySets(),
    LowerParFors(),
    # Every loop over edges exists now, and its updates are still single ops. Prefetching must know
    # which loops will be batched, and see them as they were before.
    SelectBatches(),
    PrefetchFrontier(),
    VectorizeEdges(),
    # It must know which accesses are contended.
    VectorizeArrays(),
    LowerQueues(),
    LowerEntries(),
    LowerGraphs(),
    LowerContainers(),
    # Filling a vector was the last step to make a team.
    FlattenTeams(),
    # Hoists the checks of handles and the loads from their structs, so it precedes their expansion.
    LowerWorkLoops(),
    LowerChecks(),
    # Outlining needs a region in one piece, so it precedes branches.
    ConvertOmpToGomp(),
    ConvertAllScfToCf(),
    # Makes every address a plain pointer, which the next two need.
    ConvertFuncToLLVM(),
    ConvertMemoryToLLVM(),
    ConvertLanesToLLVM(),
    # Last, because the other conversions build constants too.
    ConvertArithToLLVM(),
)

_NAMES = [step.name for step in PIPELINE]
_PROGRESS = "graph.lowered_to"
"""The attribute that names the last pass up to which a module has been through the list."""


def _passes_done(module: ModuleOp) -> int:
    if (last := module.attributes.get(_PROGRESS)) is None:
        return 0
    name = last.data if isinstance(last, StringAttr) else str(last)
    if name not in _NAMES:
        raise LoweringError(f"{_PROGRESS} names no pass: '{name}'{choices(name, _NAMES)}")
    return _NAMES.index(name) + 1


def run_through(module: ModuleOp, last: ModulePass = PIPELINE[-1]) -> None:
    """Run the passes that the module has not had, up to and including `last`."""
    for step in PIPELINE[_passes_done(module) : _NAMES.index(last.name) + 1]:
        step.apply(Context(), module)
        module.attributes[_PROGRESS] = StringAttr(step.name)


def _run_alone(module: ModuleOp, step: ModulePass) -> None:
    """A strategy that is named gets the loops before its rivals do. The check needs nothing."""
    if step in STRATEGIES:
        run_through(module, PIPELINE[PIPELINE.index(STRATEGIES[0]) - 1])
    step.apply(Context(), module)


class Flag(NamedTuple):
    runs: type[ModulePass]
    summary: str


def _flag(name: str, step: ModulePass, summary: str | None = None) -> Flag:
    class Run(ModulePass):
        def apply(self, ctx: Context, op: ModuleOp) -> None:
            (run_through if step in PIPELINE and step not in STRATEGIES else _run_alone)(op, step)

    Run.name = name
    first_line = (sys.modules[step.__module__].__doc__ or "").partition("\n")[0]
    return Flag(Run, summary or first_line)


_OWN = [step for step in (*PIPELINE, VerifySharing()) if step.name != "cse"]
FLAGS = {
    **{step.name: _flag(step.name, step) for step in _OWN},
    "lower-shares": _flag("lower-shares", LowerWorkLoops(), "Another name for --lower-work-loops."),
    "prepare-applies": _flag(
        "prepare-applies", PREPARATION[-1], "Analyse the program, and raise its ordered loops."
    ),
    "lower-to-llvm": _flag("lower-to-llvm", PIPELINE[-1], "Run all the passes that remain."),
}
