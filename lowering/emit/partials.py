"""A thread's own copy of a shared variable, vector or list, into which it reduces."""

from collections.abc import Generator
from contextlib import contextmanager

from xdsl.dialects.builtin import i32, i64
from xdsl.ir import SSAValue

from ...dialects import graph
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.graph import Update
from . import memory


def neutral(b: Builder, reduction: graph.ReduceOp) -> SSAValue:
    """The value that changes nothing."""
    least, most = graph.limits(element := graph.element_of(reduction.ref))
    number = {Update.SUM: 0, Update.MIN: most, Update.MAX: least}[reduction.kind.data]
    return b.constant(number, element)


class Partial:
    _own: SSAValue

    def __init__(self, b: Builder, reductions: list[graph.ReduceOp]) -> None:
        """They are of one kind, and go to one storage. `b` stands before the parallel region."""
        self.b, self._reductions, first = b, reductions, reductions[0]
        self._shared, self._merge = graph.storage_of(first.ref), first.clone()
        self._merge.partial = None
        match self._shared.owner:
            case graph.ElementsOp():
                self._length = b.value(graph.NumVerticesOp())
            case graph.ItemsOp() as items:
                self._length = b.value(graph.LengthOp(items.list))
            case _:
                self._length = b.constant(1, i32)

    @contextmanager
    def _each_element(self) -> Generator[tuple[SSAValue, SSAValue, SSAValue]]:
        """The shared ref, the thread's own, and an index."""
        b, refs, element = self.b, (self._shared, self._own), graph.element_of(self._shared)
        with b.for_(0, self._length) as at:
            if not isinstance(element, graph.ArrayType):
                yield *refs, at
                return
            with b.for_(0, b.constant(element.count.data, i32)) as column:
                shared, own = (b.value(graph.ColumnOp(ref, column)) for ref in refs)
                yield shared, own, at

    def begin(self) -> None:
        b = self.b
        size = b.mul(b.cast(self._length, i64), memory.size_of(graph.element_of(self._shared)))
        self._own = named(b.reinterpret(b.call("ogc_push_local", size), self._shared.type), "own")
        with self._each_element() as (_, own, at):
            b.insert(graph.StoreOp(own, at, neutral(b, self._merge)))
        for op in self._reductions:
            ref = self._own
            if isinstance(column := op.ref.owner, graph.ColumnOp):
                ref = Builder(op).value(graph.ColumnOp(ref, column.column))
            op.operands = [op.value, ref, *op.operands[2:]]
            op.recycled = None

    def merge(self) -> None:
        b, merge = self.b, self._merge
        with self._each_element() as (shared, own, at):
            value = b.value(graph.LoadOp(own, at))
            with b.if_(b.compare(value, "!=", neutral(b, merge))):
                merge.operands = [value, shared, at]
                b.insert(merge).contend(graph.Contention.WRITTEN)
