"""What a queue's type and order say about its priorities, without a look at the queue itself."""

import sys

from xdsl.dialects import arith
from xdsl.dialects.builtin import f32, f64, i64
from xdsl.ir import Attribute, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ..analysis.effects import EXTREMES

_LARGEST_FINITE: dict[Attribute, float] = {f32: 3.4028234663852886e38, f64: sys.float_info.max}


class Priorities:
    def __init__(self, b: Builder, holder: SSAValue, *, higher_first: bool) -> None:
        """`holder` is the queue, or the storage of its priorities."""
        self.b, self.element, self.higher_first = b, graph.element_of(holder), higher_first
        self.null = self.first_null = graph.limits(self.element)[not higher_first]
        if is_float(self.element):
            self.first_null = _LARGEST_FINITE[self.element] * (-1 if higher_first else 1)

    @staticmethod
    def of(b: Builder, use: graph.QueueUse) -> "Priorities":
        return Priorities(b, use.queue, higher_first=use.higher_first is not None)

    def is_set(self, priority: SSAValue) -> SSAValue:
        """Not null. For floats the largest finite value is null too, and so is NaN."""
        return self.b.compare(priority, ">" if self.higher_first else "<", self.first_null)

    def is_within(self, priority: SSAValue, last: SSAValue) -> SSAValue:
        return self.b.compare(priority, ">=" if self.higher_first else "<=", last)

    def refuse_null(self, update: graph.UpdatePriorityOp) -> None:
        if may_land_on_null(update):
            is_other = self.b.compare(update.value, "!=", self.null)
            message = "this priority overflows: it equals the null priority"
            self.b.check(is_other, message, failure=rt.Failure.OVERFLOW)

    def add(
        self, old: SSAValue, change: SSAValue, floor: SSAValue | None
    ) -> tuple[SSAValue, SSAValue]:
        """Whether updatePrioritySum changes a priority, and to what.

        A null priority stays null, and none falls below the floor.
        """
        b, applies = self.b, self.is_set(old)
        falls = b.compare(change, "<", 0)
        if floor is not None:
            applies = b.and_(applies, b.or_(b.not_(falls), b.compare(old, ">", floor)))
        new = b.variable(old)
        with b.if_(applies):
            wide = old.type if is_float(old.type) else i64
            total = b.checked(graph.Arithmetic.ADD, b.cast(old, wide), b.cast(change, wide))
            if floor is not None:
                total = b.select(falls, b.max(total, b.cast(floor, wide)), total)
            fits = is_float(old.type) or self.element == i64
            new.value = total if fits else b.value(graph.NarrowOp(total, self.element))
            b.check(self.is_set(new.value), "this priority overflows", failure=rt.Failure.OVERFLOW)
        return b.and_(applies, b.compare(new.value, "!=", old)), new.value


def may_land_on_null(update: graph.UpdatePriorityOp) -> bool:
    """Integer arithmetic that lands exactly on null would pass for "unreachable"."""
    value = update.value
    while isinstance(value.owner, graph.NarrowOp | arith.ExtSIOp):
        value = value.owner.operands[0]
    return isinstance(value.owner, graph.CheckedOp) and update.kind.data in EXTREMES
