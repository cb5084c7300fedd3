"""Which vectors and queues may be the same, by unifying everything that a handle flows through."""

from collections.abc import Hashable, Iterable

from xdsl.dialects import func, scf
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ..rewriting import functions


class Aliases:
    def __init__(self, module: ModuleOp) -> None:
        self._parents: dict[Hashable, Hashable] = {}
        self._numbers: dict[Hashable, int] = {}
        self._functions = functions(module)
        for op in module.walk():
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
            if isinstance(value.type, graph.VectorType | graph.QueueType):
                self._join(("memory", value), ("memory", holder))
            if isinstance(value.type, graph.QueueType):
                self._join(("queue", value), ("queue", holder))

    def _follow(self, op: Operation) -> None:
        match op:
            case graph.GlobalOp():
                self._join(("memory", op.result), op.variable)
            case graph.ElementsOp() | graph.PrioritiesOp() | graph.PriorityQueueOp():
                self._join(("memory", op.result), ("memory", op.operands[0]))
            case graph.LoadOp() | graph.StoreOp() if isinstance(op.ref.owner, graph.GlobalOp):
                held = op.result if isinstance(op, graph.LoadOp) else op.value
                self._flow([held], [op.ref.owner.variable])
            case func.CallOp():
                callee = self._functions[op.callee.string_value()]
                if (returned := callee.get_return_op()) is not None:
                    self._flow(op.arguments, callee.args)
                    self._flow(op.results, returned.operands)
            case scf.YieldOp() if isinstance(parent := op.parent_op(), scf.WhileOp):
                self._flow(op.operands, parent.before_region.block.args)
                self._flow(parent.operands, parent.before_region.block.args)
            case scf.ConditionOp() if isinstance(parent := op.parent_op(), scf.WhileOp):
                self._flow(op.args, parent.results)
                self._flow(op.args, parent.after_region.block.args)
            case scf.YieldOp() if parent := op.parent_op():
                self._flow(op.operands, parent.results)
                if isinstance(parent, scf.ForOp):
                    self._flow(parent.iter_args, parent.results)
                    self._flow(parent.body.block.args[1:], parent.results)
