"""An apply's work on one vertex, in either direction. Every strategy builds its loops from this."""

from collections.abc import Callable, Generator
from contextlib import ExitStack, contextmanager

from xdsl.dialects.builtin import UnitAttr, i8
from xdsl.ir import Block, Operation, Region, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.graph import Contention
from ...dialects.rt import Balance
from ...dialects.schedule import Parallelization
from ..analysis import conflicts
from ..analysis.conflicts import Conflicts, End
from ..analysis.effects import is_idempotent, place_of, reads_any, written_places
from ..analysis.sharing import runs_alone
from ..remarks import Obstacle, illegal, note_missed
from ..rewriting import defined_in, find, replace, walk
from . import lists, memory
from .parallel import Division
from .partials import neutral

_BALANCE = {
    Parallelization.SERIAL: Balance.STATIC,
    Parallelization.STATIC: Balance.STATIC,
    Parallelization.DYNAMIC: Balance.DYNAMIC,
    Parallelization.EDGE_AWARE: Balance.EDGE_AWARE,
}


class Traversal:
    """Visits the edges at one `end` of them: out-edges of sources, or in-edges of targets.

    It works on its own copy of the apply, whose accesses it marks as atomic where they conflict.
    """

    def __init__(
        self, b: Builder, apply: graph.Apply, end: End, *, visits_once: bool = True
    ) -> None:
        """`visits_once` says that no two threads visit the same vertex."""
        self.b, self.apply, self.end = b, apply, end
        found = conflicts.analyze(apply, end if visits_once else None)
        self._visits_once = visits_once
        asked = Parallelization(apply.settings.get("parallelization", Parallelization.DYNAMIC))
        self._in_order_because = (
            Obstacle(apply, found.serial_because) if found.serial_because else None
        )
        wants_threads = "parallelization" in apply.settings and asked is not Parallelization.SERIAL
        if self._in_order_because and found.refuses_threads and wants_threads:
            raise illegal(apply, "parallelization", self._in_order_because)
        self.in_order = found.serial_because is not None
        has_heap = any(op.is_heap for op in find(apply, graph.UpdatePriorityOp))
        self.parallelization = Parallelization.SERIAL if self.in_order or has_heap else asked
        self.serial = self.parallelization is Parallelization.SERIAL or runs_alone(apply)
        self.conflicts = Conflicts() if self.serial else found
        self.rewrite: Callable[[Operation, Operation], None] = lambda original, copy: None
        """Called on each op of the body as it is copied, for a strategy to change the copy."""
        self.edges = apply.edges
        self.sources: SSAValue | None = None
        self._locks: SSAValue | None = None
        self._marks: SSAValue | None = None
        self._gathered: SSAValue | None = None
        self._totals: dict[SSAValue, SSAValue] = {}

    def set_up(self) -> None:
        """What one thread must do before the others start."""
        b, apply = self.b, self.apply
        if self.conflicts.locked:
            self._locks = b.call("ogc_locks")
        if apply.marks_result:
            self._marks = b.call("ogc_marks")
        if self.end is End.TARGET:
            assert apply.edges is not None
            self.edges = b.value(graph.TransposeOp(apply.edges))
            self.sources = apply.vertices and b.value(graph.MembersOp(apply.vertices))

    def note_if_serial(self) -> None:
        apply = self.apply
        can_be_scheduled = apply.label_text or apply.edges is not None
        asked = apply.settings.get("parallelization")
        if self._in_order_because and can_be_scheduled and asked is not Parallelization.SERIAL:
            note_missed(apply, apply.label_text, "threads", self._in_order_because)

    def division(self) -> Division:
        prefetch = self.apply.settings.get("prefetch") != 0
        return Division(_BALANCE[self.parallelization], self.edges, prefetch, self.apply.label_text)

    @contextmanager
    def on_each_thread(self) -> Generator[None]:
        """Wraps the loop, to keep a thread's totals to itself until the end."""
        b = self.b
        if self.apply.result:
            self._gathered = b.call("ogc_gathered")
        reductions = {op.ref: op for op in self.conflicts.private}
        for ref, op in reductions.items():
            self._totals[ref] = named(b.value(rt.AllocaOp(1, ref.type)), "total")
            b.insert(graph.StoreOp(self._totals[ref], None, neutral(b, op)))
        yield
        for ref, op in reductions.items():
            total = b.value(graph.LoadOp(self._totals[ref]))
            merge = b.insert(graph.ReduceOp(op.kind.data, ref, None, total))
            merge.place = op.place
            merge.contend(Contention.WRITTEN)

    def visit(self, vertex: SSAValue) -> None:
        b, apply = self.b, self.apply
        if self.edges is None:
            with self._locked([vertex]):
                self._run_body([vertex], {})
            return
        near = apply.regions[self.end.value]
        # A filter on data that the body changes ends the visit as soon as it turns false.
        rechecks = any(reads_any(op, written_places(apply)) for op in walk(near))
        with ExitStack() as nest:
            self._require(nest, near, vertex)
            row = b.insert(graph.OutEdgesOp(self.edges, vertex))
            known = self._load_once(vertex)
            if rechecks and self.conflicts.locked != (self.end,):
                edge, wanted = b.variable(row.first), b.variable(b.flag(True))
                with b.while_() as loop:
                    loop.test(b.and_(wanted.value, b.compare(edge.value, "<", row.last)))
                    self._cross(vertex, edge.value, known)
                    edge.value, wanted.value = b.add(edge.value, 1), self._test(near, vertex)
            else:
                with b.for_(row.first, row.last) as edge:
                    self._cross(vertex, named(edge, "edge"), known)
                self._allow_vectors(edge)

    def visit_one(self, vertex: SSAValue, suits: Callable[[SSAValue], SSAValue]) -> None:
        """Only the first edge whose other end suits."""
        assert self.edges is not None
        b = self.b
        with ExitStack() as nest:
            self._require(nest, self.apply.regions[self.end.value], vertex)
            row = b.insert(graph.OutEdgesOp(self.edges, vertex))
            edge = b.variable(row.first)
            with b.while_() as loop:
                goes_on = b.variable(b.compare(edge.value, "<", row.last))
                with b.if_(goes_on.value):
                    goes_on.value = b.not_(suits(b.value(graph.TargetOp(self.edges, edge.value))))
                loop.test(goes_on.value)
                edge.value = b.add(edge.value, 1)
            with b.if_(b.compare(edge.value, "<", row.last)):
                self._cross(vertex, edge.value, {})

    def _allow_vectors(self, edge: SSAValue) -> None:
        loop = edge.owner.parent_op()
        wanted = self.apply.settings.get("vectorize") != 0
        # A pull's edges all seem to improve their vertex, so only a set of sources can screen them.
        pays = self.end is End.SOURCE or self.sources is not None
        if loop and wanted and pays and not self.in_order and not self.conflicts.locked:
            loop.attributes[graph.ANY_ORDER] = UnitAttr()
            if self.end is End.SOURCE and not self.serial and not self._relies_on_owner():
                loop.attributes[graph.ANY_THREAD] = UnitAttr()

    def _relies_on_owner(self) -> bool:
        """Whether some access is safe only because one thread runs all of a vertex's edges."""
        return self._visits_once and self.conflicts != conflicts.analyze(self.apply, None)

    def _cross(self, vertex: SSAValue, edge: SSAValue, known: dict[Operation, SSAValue]) -> None:
        b, apply, locked = self.b, self.apply, self.conflicts.locked
        assert self.edges is not None
        other = b.value(graph.TargetOp(self.edges, edge))
        ends = [vertex, other] if self.end is End.SOURCE else [other, vertex]
        with ExitStack() as nest:
            if self.sources:
                nest.enter_context(b.if_(b.value(graph.LoadOp(self.sources, other))))
            self._require(nest, apply.regions[1 - self.end.value], other)
            nest.enter_context(self._locked([ends[end.value] for end in locked]))
            for end in locked:
                self._require(nest, apply.regions[end.value], ends[end.value])
            for wanted, part in ((apply.weight, graph.WeightOp), (apply.number, graph.NumberOp)):
                if wanted:  # what is read is also prefetched and batched
                    is_used = wanted.first_use is not None
                    ends.append(b.value(part(self.edges, edge)) if is_used else other)
            self._run_body(ends, known)

    def _load_once(self, vertex: SSAValue) -> dict[Operation, SSAValue]:
        """The body's loads at the visited vertex that need not be repeated for each edge.

        Where the body only takes minima and maxima at other vertices, an older value is one that
        the edge could as well have seen by running earlier.
        """
        accesses = conflicts.accesses(self.apply)
        lenient = is_idempotent(self.apply) and not self.conflicts.locked
        far = End(1 - self.end.value)
        changing = {a.place for a in accesses if a.writes and not (lenient and a.index is far)}
        known: dict[Operation, SSAValue] = {}
        loads: dict[SSAValue, graph.LoadOp] = {}
        for access in accesses:
            op, index = access.op, access.index
            if isinstance(op, graph.LoadOp) and index is self.end and place_of(op) not in changing:
                if self.apply.body.is_ancestor(op) and not defined_in(op.ref, self.apply):
                    if op.ref not in loads:
                        loads[op.ref] = self.b.insert(graph.LoadOp(op.ref, vertex))
                        loads[op.ref].place = op.place
                    loads[op.ref].contend(self.conflicts.contention.get(op))
                    known[op] = loads[op.ref].result
        return known

    def _require(self, nest: ExitStack, filter_: Region, vertex: SSAValue) -> None:
        if filter_.blocks:
            nest.enter_context(self.b.if_(self._test(filter_, vertex)))

    def _test(self, filter_: Region, vertex: SSAValue) -> SSAValue:
        return self._copy(filter_.block, [vertex], {})[0]

    @contextmanager
    def _locked(self, vertices: list[SSAValue]) -> Generator[None]:
        """Holds the locks of one vertex or two. A team of one has no rival, and takes none."""
        if self._locks is None:
            yield
            return
        b = self.b
        first, last = (memory.offset(b, self._locks, vertices[i], i8) for i in (0, -1))
        has_rivals = b.compare(b.value(rt.TeamSizeOp()), "!=", 1)
        if self.conflicts.only_if_undirected and self.edges:
            shares = memory.field(b, memory.resolve(b, self.edges), rt.EDGES.shares_numbers)
            has_rivals = b.and_(has_rivals, b.compare(shares, "!=", 0))
        with b.if_(has_rivals):
            b.call("ogc_lock", first, last)
        yield
        with b.if_(has_rivals):
            b.call("ogc_unlock", first, last)

    def _run_body(self, arguments: list[SSAValue], known: dict[Operation, SSAValue]) -> None:
        for keep in self._copy(self.apply.body.block, arguments, known):
            assert self._gathered is not None
            with self.b.if_(keep):
                if self._marks is None:
                    lists.append(self.b, self._gathered, arguments[0])
                else:
                    self._gather_once(self.b, arguments[1], self.end is End.SOURCE)

    def _gather_once(self, b: Builder, vertex: SSAValue, contended: bool) -> None:
        assert self._marks and self._gathered
        contended = contended and not self.serial
        lists.append_once(b, self._gathered, vertex, self._marks, i8, contended=contended)

    def _copy(
        self, block: Block, arguments: list[SSAValue], known: dict[Operation, SSAValue]
    ) -> list[SSAValue]:
        copies: dict[Operation, Operation] = {}
        results = self.b.inline(block, arguments, copies)
        for original, copy in copies.items():
            if original in known:
                results = [known[original] if r is copy.results[0] else r for r in results]
                replace(copy, [known[original]])
                continue
            if isinstance(copy, graph.MemoryAccess):
                copy.contend(self.conflicts.contention.get(original))
            if isinstance(copy, graph.ReduceOp) and original in self.conflicts.private:
                copy.operands = [copy.value, self._totals[copy.ref]]
            if isinstance(copy, graph.Write) and copy.tracked:
                self._track(copy)
            self.rewrite(original, copy)
        return results

    def _track(self, write: graph.Write) -> None:
        assert self.apply.modified and write.index
        b = Builder.after(write)
        with b.if_(write.results[0] if write.results else b.flag(True)):
            written, watched = (
                memory.address_of(b, r) for r in (graph.storage_of(write.ref), self.apply.modified)
            )
            with b.if_(b.compare(written, "==", watched)):
                self._gather_once(b, write.index, write.contended is Contention.WRITTEN)
        del write.attributes["tracked"]

    def clear_marks(self) -> None:
        """Each thread clears those that it set, once all threads are done."""
        assert self._marks and self._gathered
        with lists.each(self.b, self._gathered) as vertex:
            memory.store(self.b, memory.offset(self.b, self._marks, vertex, i8), i8, 0)
