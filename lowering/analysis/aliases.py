"""Which containers may be the same, by unifying everything that a handle flows through."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from xdsl.dialects import func, scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ..rewriting import functions, walk

_HAS_MEMORY = (graph.VectorType, graph.ListType, graph.RefType, graph.QueueType)


class Aliases:
    def __init__(self, module: ModuleOp) -> None:
        self._parents: dict[Hashable, Hashable] = {}
        self._numbers: dict[Hashable, int] = {}
        self._functions = functions(module)
        for op in walk(module):
            self._follow(op)

    def place(self, value: SSAValue) -> int:
        """A number for the memory behind a ref, a vector, or a queue's priorities."""
        return self._number(("memory", value))

    def family(self, queue: SSAValue) -> int:
        return self._number(("queue", queue))

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(self._root(key), len(self._numbers))

    def _root(self, key: Hashable) -> Hashable:
        root = key
        while root in self._parents:
            root = self._parents[root]
        if root is not key:
            self._parents[key] = root
        return root

    def _join(self, a: Hashable, b: Hashable) -> None:
        a, b = self._root(a), self._root(b)
        if a != b:
            self._parents[a] = b

    def _flow(self, values: Iterable[SSAValue], holders: Iterable[Hashable]) -> None:
        for value, holder in zip(values, holders, strict=True):
            if isinstance(value.owner, graph.NullOp):  # one op may start many variables
                continue
            if isinstance(value.type, _HAS_MEMORY):
                self._join(("memory", value), ("memory", holder))
            if isinstance(value.type, graph.QueueType):
                self._join(("queue", value), ("queue", holder))

    def _follow(self, op: Operation) -> None:
        match op:
            case graph.GlobalOp():
                self._join(("memory", op.result), op.variable)
            case (
                graph.ElementsOp()
                | graph.PrioritiesOp()
                | graph.PriorityQueueOp()
                | graph.ItemsOp()
                | graph.ColumnOp()
            ):
                self._join(("memory", op.result), ("memory", op.operands[0]))
            case graph.LoadOp() | graph.StoreOp():
                held = op.result if isinstance(op, graph.LoadOp) else op.value
                # All lists of one type count as one holder.
                self._flow([held], [op.global_op.variable if op.global_op else held.type])
            case _:
                for values, holders in flows(op, self._functions):
                    self._flow(values, holders)


def flows(
    op: Operation, defined: Mapping[str, func.FuncOp]
) -> Iterator[tuple[Sequence[SSAValue], Sequence[SSAValue]]]:
    """The values that a call or a terminator hands on, and the values that they become."""
    if isinstance(op, func.CallOp):
        callee = defined[op.callee.string_value()]
        if (returned := callee.get_return_op()) is not None:
            yield op.arguments, callee.args
            yield returned.operands, op.results
    elif op.next_op is None and (parent := op.parent_op()):
        if isinstance(op, scf.ConditionOp | graph.ConditionOp):
            yield op.operands[1:], parent.results
            yield op.operands[1:], parent.regions[1].block.args
        elif isinstance(parent, scf.WhileOp | graph.OrderedLoopOp):
            initial = parent.operands if isinstance(parent, scf.WhileOp) else parent.initial
            yield initial, parent.regions[0].block.args
            yield op.operands, parent.regions[0].block.args
        elif isinstance(op, scf.YieldOp):
            yield op.operands, parent.results
            if isinstance(parent, scf.ForOp):
                yield parent.iter_args, parent.results
                yield parent.results, parent.body.block.args[1:]
