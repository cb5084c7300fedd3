"""Let up to sixteen iterations of a `par_for` share one search, with a lane for each.

A vertex's sixteen priorities fill a cache line or two, and an edge relaxes them all with a few
vector instructions. If the sources lie close together, their searches pass a vertex at about the
same time, and it runs about once for all of them.

The first iteration of a batch to get to its search runs it for the whole batch. Each then takes its
lane in place of its own loop. That loop stays: for the iterations before the batches are planned,
for those that lanes would slow down, and for a batch in which anything fails, so that an error is
met just as it would have been.
"""

from collections.abc import Generator, Sequence
from contextlib import contextmanager

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr, i32, i64
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.rt import LANES
from ..analysis.folds import Fold, folds_of, is_left_unchanged
from ..analysis.private_searches import REACHED, Search, private_search
from ..analysis.recomputing import Recipes
from ..analysis.relaxation import takes_extremes
from ..analysis.sharing import runs_alone
from ..emit import masked, memory
from ..emit.lane_search import LaneSearch
from ..emit.masked import Spill
from ..remarks import Obstacle, decline
from ..rewriting import children, copy, enclosing, find, move, replace

_LANE_SHIFT = lanes.WIDTH.bit_length() - 1


@contextmanager
def _trial(b: Builder) -> Generator[None]:
    with b.inside(Block()) as block:
        yield
    b.insert(rt.TrialOp(Region(block)))


def _differing(search: Search, inputs: list[SSAValue]) -> set[SSAValue]:
    recipes = Recipes(search.par_for)
    return {*search.own, *(value for value in inputs if not recipes.is_uniform(value))}


def _find_search(loop: graph.OrderedLoopOp) -> Search | Obstacle:
    par_for = enclosing(loop, graph.ParForOp)
    if par_for is None or not par_for.concurrent:
        return Obstacle(loop, "it is not in a par_for whose iterations run side by side")
    if par_for.in_lanes:
        return Obstacle(loop, "an earlier search of this par_for has the lanes")
    if isinstance(search := private_search(par_for, loop), Obstacle):
        return search
    ops = [*search.statements(), *children(loop.apply)]
    return masked.obstacle(ops, _differing(search, search.inputs())) or search


def _plan_batches(b: Builder, search: Search, state: SSAValue) -> None:
    """They go by the sources, so the runtime needs those of all iterations."""
    par_for, recipe = search.par_for, Recipes(search.par_for).of([search.source])
    assert recipe is not None and search.loop.edges is not None
    edges = memory.resolve(b, search.loop.edges)
    width = b.value(graph.KnobOp("lanes", search.loop.label_text, i64, search.loop.edges))
    with b.if_(b.call("ogc_lanes_should_plan", state, edges, width)):
        sources = memory.field(b, state, LANES.sources)
        with b.for_(0, par_for.count) as iteration, _trial(b):
            values = {par_for.iteration: iteration}
            copy(b, recipe.ops, values)
            source = values.get(search.source, search.source)
            memory.store(b, memory.offset(b, sources, iteration, i32), i32, source)
        b.call("ogc_lanes_plan", state, edges, width)


def _result_of_fold(
    b: Builder, state: SSAValue, results: Sequence[SSAValue], result: SSAValue
) -> Spill:
    first_word = lanes.WIDTH * results.index(result)
    return Spill(
        b, result.type, memory.offset(b, memory.field(b, state, LANES.results), first_word)
    )


def _take_fold(fold: Fold, state: SSAValue, lane: SSAValue, results: Sequence[SSAValue]) -> None:
    end: Operation = fold.loop
    while end.next_op and end.next_op in fold.ops:
        end = end.next_op
    b, own = Builder.after(end), fold.loop.results
    taken = [b.variable(result) for result in own]
    uses = {result: set(result.uses) for result in own}
    with b.if_(b.compare(lane, ">=", 0)):
        for each, result in zip(taken, own, strict=True):
            each.value = _result_of_fold(b, state, results, result).get(lane)
    with b.else_():
        move(b, fold.ops)
    for each, result in zip(taken, own, strict=True):
        result.replace_uses_with_if(each.value, uses[result].__contains__)


def _read_in_place(
    b: Builder, search: Search, state: SSAValue, lane: SSAValue, loads: list[graph.LoadOp]
) -> None:
    """From the lane if there is one, and else from the iteration's own vector."""
    element = graph.element_of(search.storage)
    first = b.variable(b.reinterpret(search.storage, rt.ptr), "priorities")
    shift = b.variable(b.constant(0, i64), "shift")
    with b.if_(b.compare(lane, ">=", 0)):
        first.value = memory.offset(b, memory.field(b, state, LANES.priorities), lane, element)
        shift.value = b.constant(_LANE_SHIFT, i64)
    for load in loads:
        assert load.index is not None
        at = Builder(load)
        index = at.shift_left(at.cast(load.index, i64, signed=False), shift.value)
        replace(load, [memory.load(at, memory.offset(at, first.value, index, element), element)])


def _readers_in_place(search: Search, folds: list[Fold]) -> list[graph.LoadOp] | None:
    """The loads after the search that no fold has. None if the vector itself is needed."""
    folded = {inner for fold in folds for op in fold.ops for inner in op.walk()}
    users: list[Operation] = [op for op in search.users(later=True) if op not in folded]
    if not is_left_unchanged(search) or search.vector.parent is not search.nest.parent:
        return None
    if any(isinstance(op, REACHED) or enclosing(op, graph.Apply) for op in users):
        return None
    return [op for op in users if isinstance(op, graph.LoadOp)]


def _share(search: Search) -> None:
    folds = [
        fold
        for fold in folds_of(search)
        if not masked.obstacle([fold.loop], _differing(search, fold.inputs(search)))
    ]
    loads, results = _readers_in_place(search, folds), [r for f in folds for r in f.loop.results]
    inputs = [*search.inputs(), *(value for fold in folds for value in fold.inputs(search))]
    b, size = Builder(search.nest), memory.size_of(graph.element_of(search.storage))
    state = named(b.call("ogc_own_lanes", size, 8 * lanes.WIDTH * len(results)), "lanes")
    _plan_batches(b, search, state)
    with b.if_(b.call("ogc_lanes_begin", state, b.as_word(search.fill))), _trial(b):
        shared = LaneSearch(b, search, state, list(dict.fromkeys(inputs)))
        shared.start()
        shared.run()
        for fold in folds:
            for result, vector in zip(fold.loop.results, shared.fold(fold), strict=True):
                _result_of_fold(b, state, results, result).store(vector)
        b.call("ogc_lanes_finish", state)
    lane = named(b.call("ogc_lane_of", state, b.cast(search.par_for.iteration, i64)), "lane")
    if loads is None:
        with b.if_(b.compare(lane, ">=", 0)):
            b.call("ogc_lanes_copy", state, lane, memory.resolve(b, search.vector.result))
    elif loads:
        _read_in_place(b, search, state, lane, loads)
    b = Builder.after(search.nest)
    with b.if_(b.compare(lane, "<", 0)):
        move(b, [search.nest])
    for fold in folds:
        _take_fold(fold, state, lane, results)
    search.par_for.in_lanes = UnitAttr()


class ShareSearches(ModulePass):
    name = "share-searches"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        declined: list[tuple[graph.OrderedLoopOp, Obstacle]] = []
        shared = set[str]()
        for loop in find(op, graph.OrderedLoopOp):
            if loop.settings.get("lanes") == 0:
                continue
            if isinstance(search := _find_search(loop), Obstacle):
                declined.append((loop, search))
            else:
                _share(search)
                shared.add(loop.label_text)
        # A loop may have copies, of which those outside a concurrent par_for tell least.
        for loop, obstacle in sorted(declined, key=lambda pair: not runs_alone(pair[0])):
            if loop.label_text not in shared:
                tells = runs_alone(loop) and takes_extremes(loop.apply)
                decline(loop.apply, "lanes", obstacle, worth_telling=tells)
