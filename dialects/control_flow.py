"""Structured control flow as `with` blocks, and variables that become its SSA values."""

from collections.abc import Generator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Self, TypeVar

from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import (
    AnyFloat,
    FloatAttr,
    IntegerAttr,
    IntegerType,
    LocationAttr,
    UnknownLoc,
)
from xdsl.ir import Attribute, Block, BlockArgument, Operation, Region, SSAValue

Op = TypeVar("Op", bound=Operation)
Operand = SSAValue | int | float


@lru_cache(maxsize=1024)
def _number(spelling: str, number: int | float, type_: Attribute) -> Attribute:
    """xDSL verifies each attribute that it makes. The spelling keeps 0.0 and -0.0 apart."""
    if isinstance(type_, IntegerType):
        return IntegerAttr(int(number), type_)
    assert isinstance(type_, AnyFloat)
    return FloatAttr(float(number), type_)


def named(value: SSAValue, name: str | None) -> SSAValue:
    """For printed IR. A value keeps the first name that it gets."""
    if name and value.name_hint is None and value.is_valid_name(name):
        value.name_hint = name
    return value


@dataclass(eq=False)
class Variable:
    """Assign to `value` anywhere; the builder adds the results and block arguments it needs."""

    value: SSAValue
    name: str | None = None


class ControlFlowBuilder:
    def __init__(self, place: Block | Operation, location: LocationAttr | None = None) -> None:
        """Build at the end of a block, or before an operation and with its location."""
        self._place = place
        inherited = place.location if isinstance(place, Operation) else UnknownLoc()
        self.location: LocationAttr = location or inherited
        self._variables: list[Variable] = []
        self._constants: dict[tuple[str, Attribute], SSAValue] = {}
        self._last_if: tuple[scf.IfOp, list[SSAValue], list[SSAValue]] | None = None

    @classmethod
    def after(cls, op: Operation) -> Self:
        assert op.parent is not None
        return cls(op.next_op or op.parent, op.location)

    def insert(self, op: Op) -> Op:
        if isinstance(op.location, UnknownLoc):
            op.location = self.location
        if isinstance(self._place, Block):
            self._place.add_op(op)
        else:
            assert self._place.parent is not None
            self._place.parent.insert_op_before(op, self._place)
        return op

    def value(self, op: Operation) -> SSAValue:
        return self.insert(op).results[0]

    def constant(self, number: Operand, type_: Attribute) -> SSAValue:
        """A value passes through, so that helpers can take either."""
        if isinstance(number, SSAValue):
            return number
        key = (repr(number), type_)
        if key not in self._constants:
            properties = {"value": _number(repr(number), number, type_)}
            op = arith.ConstantOp.create(result_types=[type_], properties=properties)
            self._constants[key] = self.value(op)
        return self._constants[key]

    def variable(self, initial: SSAValue, name: str | None = None) -> Variable:
        self._variables.append(Variable(initial, name))
        return self._variables[-1]

    def inline(
        self,
        block: Block,
        arguments: Sequence[SSAValue],
        copies: dict[Operation, Operation] | None = None,
    ) -> list[SSAValue]:
        """Copy a block to here. Returns the operands of its terminator, which is left out."""
        values: dict[SSAValue, SSAValue] = dict(zip(block.args, arguments, strict=True))
        for parameter, argument in values.items():
            if not isinstance(argument.owner, arith.ConstantOp):
                named(argument, parameter.name_hint)
        *ops, terminator = block.ops
        for op in ops:
            copy = self.insert(op.clone(values))
            if copies is not None:
                copies.update(zip(op.walk(), copy.walk(), strict=True))
        return [values.get(operand, operand) for operand in terminator.operands]

    @contextmanager
    def inside(self, block: Block) -> Generator[Block]:
        """Build in another block. The variables made there end with it."""
        saved = self._place, self._constants, len(self._variables)
        self._place, self._constants = block, dict(self._constants)
        yield block
        self._place, self._constants, count = saved
        del self._variables[count:]

    @contextmanager
    def if_(self, condition: SSAValue) -> Generator[None]:
        before = self._snapshot()
        with self.inside(Block()) as block:
            yield
        taken = self._snapshot()
        self._last_if = self._join(condition, block, taken, Block(), before), before, taken

    @contextmanager
    def else_(self) -> Generator[None]:
        """Continue the `if_` that has just ended."""
        assert self._last_if is not None
        op, before, taken = self._last_if
        condition, then = op.cond, op.true_region.detach_block(0)
        assert then.last_op is not None and op.parent is not None
        then.erase_op(then.last_op)
        op.parent.erase_op(op)
        self._restore(before)
        with self.inside(Block()) as block:
            yield
        self._join(condition, then, taken, block, self._snapshot())

    def _join(
        self,
        condition: SSAValue,
        then: Block,
        then_values: list[SSAValue],
        otherwise: Block,
        other_values: list[SSAValue],
    ) -> scf.IfOp:
        differ = [i for i, value in enumerate(then_values) if value is not other_values[i]]
        then.add_op(scf.YieldOp.create(operands=[then_values[i] for i in differ]))
        needs_else = bool(differ) or not otherwise.is_empty
        otherwise.add_op(scf.YieldOp.create(operands=[other_values[i] for i in differ]))
        types = [then_values[i].type for i in differ]
        op = self.insert(scf.IfOp(condition, types, [then], [otherwise] if needs_else else None))
        for i, result in zip(differ, op.results, strict=True):
            self._variables[i].value = named(result, self._variables[i].name)
        return op

    @contextmanager
    def for_(self, first: Operand, last: SSAValue, step: int = 1) -> Generator[SSAValue]:
        bounds = self.constant(first, last.type), last, self.constant(step, last.type)
        initial = self._snapshot()
        block = Block(arg_types=[last.type, *(value.type for value in initial)])
        counter, *arguments = block.args
        self._restore(arguments)
        with self.inside(block):
            yield counter
        final = self._snapshot()
        carried = [i for i, value in enumerate(final) if value is not arguments[i]]
        block.add_op(scf.YieldOp.create(operands=[final[i] for i in carried]))
        _drop_arguments(block, arguments, initial, carried)
        op = self.insert(scf.ForOp(*bounds, [initial[i] for i in carried], block))
        self._leave_loop(initial, carried, op)

    @contextmanager
    def while_(self) -> Generator["WhileLoop"]:
        """What precedes `loop.test(condition)` runs before each test, the rest after it."""
        initial = self._snapshot()
        types = [value.type for value in initial]
        loop = WhileLoop(self, Block(arg_types=types), dict(self._constants))
        head = Block(arg_types=types)
        self._restore(head.args)
        with self.inside(head):
            yield loop
        final, body = self._snapshot(), loop.body
        carried = [
            i
            for i, value in enumerate(final)
            if value is not body.args[i] or loop.tested[i] is not head.args[i]
        ]
        head.add_op(scf.ConditionOp(loop.condition, *(loop.tested[i] for i in carried)))
        body.add_op(scf.YieldOp.create(operands=[final[i] for i in carried]))
        for block in (head, body):
            _drop_arguments(block, block.args, initial, carried)
        operands = [initial[i] for i in carried]
        op = scf.WhileOp(operands, [types[i] for i in carried], Region(head), Region(body))
        self._leave_loop(initial, carried, self.insert(op))

    def _leave_loop(self, initial: list[SSAValue], carried: list[int], loop: Operation) -> None:
        self._restore(initial)
        for i, result in zip(carried, loop.results, strict=True):
            self._variables[i].value = named(result, self._variables[i].name)

    def _snapshot(self) -> list[SSAValue]:
        return [variable.value for variable in self._variables]

    def _restore(self, values: Sequence[SSAValue]) -> None:
        for variable, value in zip(self._variables, values, strict=True):
            is_new = isinstance(value, BlockArgument)
            variable.value = named(value, variable.name) if is_new else value


class WhileLoop:
    condition: SSAValue
    tested: list[SSAValue]

    def __init__(
        self,
        builder: ControlFlowBuilder,
        body: Block,
        constants: dict[tuple[str, Attribute], SSAValue],
    ) -> None:
        self._builder, self.body, self._constants = builder, body, constants

    def test(self, condition: SSAValue) -> None:
        """Only variables from outside the loop carry values past the test."""
        builder = self._builder
        del builder._variables[len(self.body.args) :]
        self.condition, self.tested = condition, builder._snapshot()
        builder._place, builder._constants = self.body, self._constants
        builder._restore(self.body.args)


def _drop_arguments(
    block: Block, arguments: Sequence[SSAValue], initial: list[SSAValue], carried: list[int]
) -> None:
    """A variable that a loop never assigns needs no argument."""
    for i, argument in enumerate(arguments):
        if i not in carried:
            argument.replace_all_uses_with(initial[i])
            block.erase_arg(next(arg for arg in block.args if arg is argument))
