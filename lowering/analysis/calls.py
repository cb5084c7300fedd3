"""Which functions reach which."""

from collections.abc import Iterator

from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation

from ..rewriting import find, functions, walk


class CallGraph:
    def __init__(self, module: ModuleOp) -> None:
        self.functions = functions(module)
        self._callees = {name: self._called_in(op) for name, op in self.functions.items()}

    def callee(self, call: func.CallOp) -> func.FuncOp:
        return self.functions[call.callee.string_value()]

    def reached_from(self, op: Operation) -> list[func.FuncOp]:
        reached = dict.fromkeys(self._called_in(op))
        pending = list(reached)
        while pending:
            fresh = [name for name in self._callees[pending.pop()] if name not in reached]
            reached.update(dict.fromkeys(fresh))
            pending += fresh
        return [self.functions[name] for name in reached]

    def is_recursive(self, function: func.FuncOp) -> bool:
        return any(reached is function for reached in self.reached_from(function))

    def ops_called_from(self, op: Operation) -> Iterator[Operation]:
        for function in self.reached_from(op):
            yield from walk(function)

    @staticmethod
    def _called_in(op: Operation) -> list[str]:
        return list(dict.fromkeys(call.callee.string_value() for call in find(op, func.CallOp)))
