"""One search for a batch of iterations, with a vector of priorities at each vertex.

A round ranks the vertices that have improved, and the runtime selects those that are to run. Their
edges are copied into one flat list, whatever the degrees. Each is then relaxed in all lanes without
a branch, so that the processor can overlap the edges and their cache misses.
"""

from contextlib import AbstractContextManager

from xdsl.dialects import arith
from xdsl.dialects.builtin import f64, i32, i64
from xdsl.ir import SSAValue

from ...dialects import graph, lanes, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.rt import LANES
from ...dialects.schedule import LARGEST_BATCH
from ..analysis.folds import Fold
from ..analysis.private_searches import Search
from ..analysis.recomputing import Recipes
from ..analysis.relaxation import adds_weight
from ..rewriting import copy, erase
from . import memory, vectors
from .batch import Batch
from .edge_lists import each_list
from .masked import Masked, Spill
from .priorities import Priorities, may_land_on_null

_LINE = 64
_MOST_ROUNDS, _MOST_ROUNDS_OF_SUMS = 4, 16
"""Of one threshold. A sum soon grows out of it, but a bottleneck can spread through the graph."""


class LaneSearch:
    """Builds in an `rt.trial`."""

    def __init__(self, b: Builder, search: Search, state: SSAValue, inputs: list[SSAValue]) -> None:
        """`inputs` are the values from the iteration that the search and its folds need."""
        self.b, self.search, self.state = b, search, state
        self.element = graph.element_of(search.storage)
        self.order = Priorities.of(b, search.loop.dequeue)
        self.better = ">" if self.order.higher_first else "<"
        base, row = self._field(LANES.priorities), graph.ArrayType(self.element, lanes.WIDTH)

        def address_of(vertex: SSAValue) -> SSAValue:
            return memory.offset(self.b, base, vertex, row)

        everyone = vectors.splat(b, b.flag(True))
        self.masked = Masked(b, everyone, {}, {}, search.storage, address_of)
        self.masked.factors = search.factors
        self._compute(inputs)
        # A lane has reached a vertex where its priority beats this.
        fill, null = self.masked.scalar(search.fill), self.order.first_null
        self.unreached = vectors.splat(b, (b.max if self.order.higher_first else b.min)(fill, null))

    def _field(self, which: rt.Field) -> SSAValue:
        return memory.field(self.b, self.state, which)

    def _item(self, array: SSAValue, at: SSAValue) -> SSAValue:
        return memory.load(self.b, memory.offset(self.b, array, at, i32), i32)

    def _each_lane(self) -> AbstractContextManager[SSAValue]:
        return self.b.for_(0, self.b.constant(lanes.WIDTH, i64))

    def _compute(self, inputs: list[SSAValue]) -> None:
        """Each lane's own by the steps that its iteration takes."""
        b, masked, recipes = self.b, self.masked, Recipes(self.search.par_for)
        spills = {v: Spill(b, v.type) for v in inputs if not recipes.is_uniform(v)}
        common, own = recipes.of(v for v in inputs if v not in spills), recipes.of(spills)
        assert common is not None and own is not None
        copy(b, common.ops, masked.scalars)
        with self._each_lane() as lane:
            values = {self.search.par_for.iteration: self._item(self._field(LANES.batch), lane)}
            copy(b, own.ops, values)
            for value, spill in spills.items():
                spill.set(lane, values[value])
        masked.varying.update((value, spill.load()) for value, spill in spills.items())

    def start(self) -> None:
        b, masked, search = self.b, self.masked, self.search
        sources, first = masked.vector(search.source), masked.vector(search.first.value)
        is_reached = vectors.compare(b, first, self.better, self.unreached)
        masked.refuse(vectors.compare(b, is_reached, "==", 0))
        if search.start:
            masked.refuse(vectors.compare(b, sources, "!=", masked.vector(search.start)))
        else:
            b.check(b.not_(self.order.is_set(masked.scalar(search.fill))), "all vertices start")
        listed, priorities = (
            Spill(b, i32).store(sources),
            Spill(b, search.first.value.type).store(first),
        )
        with self._each_lane() as lane:
            address = masked.lane_address(listed.get(lane), lane)
            memory.store(b, address, self.element, priorities.get(lane))
        b.call("ogc_lanes_queue", self.state, listed.address, lanes.WIDTH)

    def run(self) -> None:
        """In a copy of the loops around the search, if there are any."""
        b, masked, search = self.b, self.masked, self.search
        if search.nest is search.loop:
            return self._rounds()
        nest = b.insert(search.nest.clone(masked.scalars))
        loop = next(op for op in nest.walk() if isinstance(op, graph.OrderedLoopOp))
        for value in (value for op in search.loop.walk() for value in op.results):
            masked.scalars.pop(value, None)
        self.b = masked.b = self.order.b = Builder(loop)
        self._rounds()
        self.b = masked.b = self.order.b = b
        erase(loop)

    def _key(self, priority: SSAValue) -> SSAValue:
        """Lower for an earlier turn. Rounding may make two equal, but never swaps them."""
        key = self.b.cast(priority, f64)
        return self.b.value(arith.NegfOp(key)) if self.order.higher_first else key

    def _rounds(self) -> None:
        b, search = self.b, self.search
        self.masked.run(search.statements())
        awaited = search.awaited and Spill(b, i32).store(self.masked.vector(search.awaited))
        most_rounds = _MOST_ROUNDS_OF_SUMS if adds_weight(search.loop.apply) else _MOST_ROUNDS
        with b.while_() as rounds:
            goes_on = b.compare(self._field(LANES.waiting), ">", 0)
            rounds.test(b.and_(goes_on, self._may_improve(awaited)) if awaited else goes_on)
            self._rank()
            count = named(b.call("ogc_lanes_select", self.state, most_rounds), "ready")
            b.check(b.compare(count, ">=", 0), "the lanes do not settle")
            self._scan(count)

    def _may_improve(self, vertices: Spill) -> SSAValue:
        b = self.b
        lowest, found = b.bitcast(self._field(LANES.lowest), f64), b.variable(b.flag(False))
        with self._each_lane() as lane:
            key = self._key(self.masked.priority(vertices.get(lane), lane))
            found.value = b.or_(found.value, b.not_(b.compare(key, "<", lowest)))
        return found.value

    def _rank(self) -> None:
        b, pile, keys = self.b, self._field(LANES.pile), self._field(LANES.keys)
        with b.for_(self._field(LANES.unranked), self._field(LANES.waiting)) as at:
            priorities = self.masked.priorities(self._item(pile, at))
            best = b.value(lanes.ExtremeOp(priorities, greatest=self.order.higher_first))
            memory.store(b, memory.offset(b, keys, at, f64), f64, self._key(best))

    def _scan(self, count: SSAValue) -> None:
        """The edges of so many ready vertices, a list at a time."""
        b, apply, ready = self.b, self.search.loop.apply, self._field(LANES.ready)
        assert apply.edges is not None
        edges, (source, target, *_) = self.masked.scalar(apply.edges), apply.body.block.args
        reads: dict[SSAValue, type[graph.ArcRead]] = {target: graph.TargetOp}
        for value, read in ((apply.weight, graph.WeightOp), (apply.number, graph.NumberOp)):
            if value and value.first_use:
                reads[value] = read

        def visit(at: SSAValue) -> list[SSAValue]:
            vertex = named(self._item(ready, at), "src")
            return [*b.insert(graph.OutEdgesOp(edges, vertex)).results, vertex]

        with each_list(b, edges, count, visit, [source], reads) as batch:
            self._relax_all(batch, target)

    def _relax_all(self, batch: Batch, target: SSAValue) -> None:
        b, size, improved = self.b, batch.size, memory.scratch(self.b, LARGEST_BATCH // 2)
        with b.for_(0, size) as at:
            address = self.masked.address_of(batch.scalars(at)[target])
            for line in range(0, lanes.WIDTH * memory.size_of(self.element), _LINE):
                memory.prefetch(b, memory.offset(b, address, line // 8))
        with b.for_(0, size) as at:
            edge = batch.scalars(at)
            self.masked.scalars.update(edge)
            winner = b.or_(edge[target], b.sub(b.cast(self._relax(), i32), 1))
            memory.store(b, memory.offset(b, improved, at, i32), i32, winner)
        b.call("ogc_lanes_queue", self.state, improved, size)

    def _relax(self) -> SSAValue:
        """Gives whether any lane of the target has improved."""
        b, masked, apply = self.b, self.masked, self.search.loop.apply
        ends = [masked.scalar(end) for end in apply.body.block.args[:2]]
        improves = b.variable(b.flag(False), "improves")

        def update(op: graph.UpdatePriorityOp) -> SSAValue:
            old, offer = masked.priorities(ends[1]), masked.vector(op.value)
            if may_land_on_null(op):
                masked.refuse(vectors.compare(b, offer, "==", self.order.null))
            wins = b.and_(masked.mask, vectors.compare(b, offer, self.better, old))
            new = vectors.select(b, wins, offer, old)
            vectors.store_all(b, masked.address_of(ends[1]), new, self.element)
            improves.value = b.compare(vectors.mask_of(b, wins), "!=", 0)
            return wins

        masked.update = update
        mask = vectors.compare(b, masked.priorities(ends[0]), self.better, self.unreached)
        for region, end in zip((apply.source_filter, apply.target_filter), ends, strict=True):
            for block in region.blocks:
                masked.scalars[block.args[0]] = end
                mask = b.and_(mask, *masked.block(block, mask))
        masked.block(apply.body.block, mask)
        return improves.value

    def fold(self, fold: Fold) -> list[SSAValue]:
        """Gives the loop's results as vectors."""
        b, masked, loop = self.b, self.masked, fold.loop
        masked.factors = ()
        if fold.vertex is None:
            masked.run([loop])
            return [masked.vector(result) for result in loop.results]
        b.check(b.not_(self.order.is_set(masked.scalar(self.search.fill))), "all are reached")
        carried = [b.variable(masked.vector(value)) for value in loop.iter_args]
        ops = [op for op in loop.body.ops if op is not fold.vertex]
        count, reached = b.call("ogc_lanes_reached", self.state), self._field(LANES.reached)
        with b.for_(0, count) as at:
            vertex = masked.scalars[fold.vertex.result] = self._item(reached, at)
            mask = vectors.compare(b, masked.priorities(vertex), self.better, self.unreached)
            masked.turn(loop, carried, ops, mask)
        return [each.value for each in carried]
