"""Prefetch along the frontier.

A frontier's vertices lie far apart, so each visit would wait for a chain of cache misses. Here each
link is asked for some items before it is needed: first a vertex's own data and where its edges are,
then, half as far ahead, the edges themselves, and half as far again the data at their targets.
"""

from collections.abc import Iterator, Sequence

from xdsl.context import Context
from xdsl.dialects import scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import Operand
from ..analysis.effects import EXTREMES
from ..analysis.hoisting import is_invariant
from ..emit import memory
from ..emit.adjacency import Adjacency
from ..emit.batch import WIDTH, edge_reads
from ..emit.buckets import Buckets
from ..emit.edge_lists import usual_copy
from ..emit.parallel import knob_of
from ..rewriting import defined_in, enclosing, find, hoist, rewrite, walk

_FIRST_EDGES = 16
_FIRST_TARGETS = 4
_TESTS_OF_A_RARE_ACCESS = 2
_Touch = graph.Access | graph.UpdatePriorityOp


def _touches(
    work: rt.WorkLoopOp, vertices: Sequence[SSAValue]
) -> Iterator[tuple[SSAValue, _Touch]]:
    for op in walk(work.body):
        if isinstance(op, graph.Access) and op.index in vertices:
            yield op.ref, op
        elif isinstance(op, graph.UpdatePriorityOp) and op.vertex in vertices:
            # An update of the source from among its edges is a rare one.
            if op.vertex is not work.body.block.args[0] or not _in_edge_loop(op, work):
                yield op.queue, op


def _read_at(b: Builder, work: rt.WorkLoopOp, vertices: Sequence[SSAValue]) -> list[SSAValue]:
    """The storage that the loop touches at these vertices, unless only after further tests."""
    touches = list(_touches(work, vertices))
    rare = min((_tests_before(op) for _, op in touches), default=0) + _TESTS_OF_A_RARE_ACCESS
    found = {held: op for held, op in touches if _tests_before(op) < rare}
    named = {op.place for op in found.values() if isinstance(op, graph.Access)}
    if any(update.place in named for update in find(work, graph.UpdatePriorityOp) if update.place):
        # The program reads its priorities under a name of its own, and once is enough.
        found = {held: op for held, op in found.items() if not _is_of_queue(held)}
    return [
        held if isinstance(op, graph.Access) else Buckets(b, held, op).priorities()
        for held, op in found.items()
        if not defined_in(held, work)
    ]


def _is_of_queue(held: SSAValue) -> bool:
    return isinstance(held.type, graph.QueueType) or isinstance(held.owner, graph.PrioritiesOp)


def _tests_before(op: Operation) -> int:
    test = enclosing(op, scf.IfOp)
    return 0 if test is None else 1 + _tests_before(test)


def _in_edge_loop(op: Operation, work: rt.WorkLoopOp) -> bool:
    loop = enclosing(op, scf.ForOp)
    return loop is not None and work.is_ancestor(loop)


def _batched_loop(read: graph.ArcRead) -> scf.ForOp | None:
    """Its row is read only once a whole batch is listed, and its gathers overlap by themselves."""
    loop = read.edge.owner.parent_op()
    return loop if isinstance(loop, scf.ForOp) and graph.ANY_ORDER in loop.attributes else None


def _prefetch_row(b: Builder, reads: list[graph.ArcRead], first: SSAValue, count: Operand) -> None:
    for edge in (first, b.sub(b.add(first, count), 1)):  # they may span two lines
        for kind, edges in dict.fromkeys((type(read), read.edges) for read in reads):
            memory.prefetch(b, Adjacency(b, edges).address(kind, edge))


def _prefetch_for_batch(loop: scf.ForOp, edges: SSAValue) -> None:
    b, reads = Builder(loop), edge_reads(loop)
    fits_a_copy = Adjacency(b, edges).is_sparser_than(WIDTH)
    _prefetch_row(b, reads, loop.lb, b.select(fits_a_copy, usual_copy(b, edges), _FIRST_EDGES))
    # A vertex that improves often runs next, from a list too short to look ahead in.
    targets = [read.result for read in reads if isinstance(read, graph.TargetOp)]
    for update in find(loop, graph.UpdatePriorityOp):
        if update.kind.data in EXTREMES and update.vertex in targets:
            b = Builder(update)
            return memory.prefetch(b, Adjacency(b, edges).row_address(update.vertex))


def _prefetch_at_targets(
    b: Builder, edges: SSAValue, vertex: SSAValue, refs: list[SSAValue]
) -> None:
    """For the first few edges; the misses of a long row overlap anyway. Running on into the next
    row costs less than finding where this one ends."""
    row = b.insert(graph.OutEdgesOp(edges, vertex))
    last_start = b.sub(b.value(graph.NumEdgesOp(edges)), _FIRST_TARGETS)
    with b.if_(b.compare(row.first, "<=", last_start)):
        for i in range(_FIRST_TARGETS):
            target = b.value(graph.TargetOp(edges, b.add(row.first, i)))
            for ref in refs:
                memory.prefetch(b, memory.element_address(b, ref, target))


class PrefetchAhead(RewritePattern):
    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: rt.WorkLoopOp, rewriter: PatternRewriter) -> None:
        if op.prefetch is None:
            return
        op.prefetch, body = None, op.body.block
        hoist(op, is_invariant)
        vertex = body.args[0]
        refs = _read_at(Builder(op), op, [vertex])
        rows = [row for row in find(body, graph.OutEdgesOp) if row.vertex is vertex]
        graphs = dict.fromkeys(row.edges for row in rows if not defined_in(row.edges, op))
        if body.first_op is None or not (refs or graphs):
            return

        distance = knob_of(op, "prefetch")
        b = Builder(body.first_op, op.location)

        def ahead(halvings: int) -> SSAValue:
            return b.value(rt.AheadOp(Builder(op).shift_right(distance, halvings)))

        # Many lists are short. Where no later link waits for this one, a nearer one covers more.
        far = ahead(2 if any(map(_batched_loop, find(body, graph.ArcRead))) else 0)
        for ref in refs:
            memory.prefetch(b, memory.element_address(b, ref, far))
        for edges in graphs:
            adjacency = Adjacency(b, edges)
            memory.prefetch(b, adjacency.row_address(far))
            reads = [read for read in find(body, graph.ArcRead) if read.edges is edges]
            batched = {read: loop for read in reads if (loop := _batched_loop(read))}
            for loop in dict.fromkeys(batched.values()):
                _prefetch_for_batch(loop, edges)
            reads = [read for read in reads if read not in batched]
            if targets := [read.result for read in reads if isinstance(read, graph.TargetOp)]:
                _prefetch_row(b, reads, adjacency.row(ahead(1))[0], _FIRST_EDGES)
                if refs := _read_at(b, op, targets):
                    _prefetch_at_targets(b, edges, ahead(2), refs)
        hoist(op, is_invariant)  # which a batch could not hold


class PrefetchFrontier(ModulePass):
    name = "prefetch-frontier"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, PrefetchAhead(), rt.WorkLoopOp)
