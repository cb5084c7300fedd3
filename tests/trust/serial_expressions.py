"""Random expressions over numbers, arrays and lists, each with a function that evaluates it.

No operator has only constants under it, since the compiler would report its failure itself.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from trust.model import LIMITS, REALS, Array, Handle, common, filled, scalar_of, with_scalar


class Expression(NamedTuple):
    text: str
    type: object
    value: Callable
    """Of a machine and the locals."""
    locate: Callable | None = None
    """Gives a Python container and a key."""
    variable: str | None = None
    """The one that it is, or is a part of."""


class Variable(NamedTuple):
    name: str
    type: object
    is_global: bool = False
    is_fixed: bool = False
    span: range | None = None


def literal(number):
    return Expression(str(number), "int" if type(number) is int else "double", lambda *_: number)


def _stored(text, type_, locate, variable):
    def value(m, frame):
        holder, key = locate(m, frame)
        return holder[key]

    return Expression(text, type_, value, locate, variable)


def named(variable):
    name = variable.name
    return _stored(
        name,
        variable.type,
        lambda m, frame: (m.globals if variable.is_global else frame, name),
        name,
    )


def indexed(base, index):
    def locate(m, frame):
        return m.place(base.type.item, base.value(m, frame), index.value(m, frame))

    return _stored(f"{base.text}[{index.text}]", base.type.item, locate, base.variable)


def mapped(text, scalar, function, *operands):
    """`function` takes the machine and a number from each operand."""
    shape = next((each.type for each in operands if isinstance(each.type, Array)), scalar)

    def value(m, frame):
        return m.each(partial(function, m), *(each.value(m, frame) for each in operands))

    return Expression(text, with_scalar(shape, scalar), value)


def binary(symbol, left, right):
    scalar = common(left.type, right.type)
    form = "{0}({1}, {2})" if symbol.isalpha() else "({1} {0} {2})"
    result = "bool" if symbol in ("<", ">=", "==", "!=") else scalar
    text = form.format(symbol, left.text, right.text)
    return mapped(text, result, lambda m, a, b: m.combine(symbol, scalar, a, b), left, right)


def absolute(operand):
    scalar = common(operand.type)
    return mapped(f"abs({operand.text})", scalar, lambda m, a: m.convert(scalar, abs(a)), operand)


def converted(operand, scalar, text=None):
    return mapped(text or operand.text, scalar, lambda m, a: m.convert(scalar, a), operand)


def size(base):
    return Expression(f"{base.text}.size()", "int", lambda m, frame: len(base.value(m, frame)))


def same_shape(a, b):
    """Of numbers or arrays."""
    if isinstance(a, Array) and isinstance(b, Array):
        return a.length == b.length and same_shape(a.item, b.item)
    return isinstance(a, str) and isinstance(b, str)


class Expressions:
    def __init__(self, rng, daring):
        """`daring` is the chance that an expression takes no care to avoid an error."""
        self.rng, self.daring, self.variables = rng, daring, []

    def chance(self, probability):
        return self.rng.random() < probability

    def stored(self, wanted, *, to_write=False):
        """A variable or a part of one whose type is wanted, or None."""
        found = []
        for variable in self.variables:
            type_, depth = variable.type, 0
            while not (to_write and variable.is_fixed):
                found += [(variable, depth)] * wanted(type_)
                if isinstance(type_, str):
                    break
                type_, depth = type_.item, depth + 1
        if not found:
            return None
        variable, depth = self.rng.choice(found)
        expression = named(variable)
        for _ in range(depth):
            expression = indexed(expression, self.index(expression))
        return expression

    def index(self, base):
        whole = [each for each in self.variables if each.type in LIMITS]
        given = named(self.rng.choice(whole))
        if self.chance(self.daring):
            return given
        if isinstance(base.type, Handle):
            if base.text.count("[") or self.chance(0.2):
                return literal(0)
            return binary("mod", absolute(given), binary("max", size(base), literal(1)))
        length = base.type.length
        counters = [each for each in whole if each.span and each.span.stop <= length]
        if counters and self.chance(0.85):
            counter = self.rng.choice(counters)
            shifts = ["+"] * (counter.span.stop < length) + ["-"] * (counter.span.start > 0)
            if shifts and self.chance(0.3):
                return binary(self.rng.choice(shifts), named(counter), literal(1))
            return named(counter)
        if self.chance(0.5):
            return literal(self.rng.randrange(length))
        return binary("mod", absolute(given), literal(length))

    def _leaf(self, shape):
        if isinstance(shape, Array):
            return self.stored(partial(same_shape, shape))
        sequence = self.stored(lambda type_: isinstance(getattr(type_, "item", 0), str))
        if not sequence or self.chance(0.85):
            return self.stored(lambda type_: isinstance(type_, str))
        name, scalar = self.rng.choice(["sum", "min", "max", "size"]), sequence.type.item
        if name == "size":
            return size(sequence) if isinstance(sequence.type, Handle) else self._leaf(shape)
        total = "double" if scalar in REALS else "int64"
        return Expression(
            f"{sequence.text}.{name}()",
            total if name == "sum" else "int" if scalar == "bool" else scalar,
            lambda m, frame: m.fold(name, scalar, sequence.value(m, frame)),
        )

    def computed(self, shape="int", depth=2):
        """A number, or an array of that shape. It is None if no such array is in sight."""
        if depth == 0 or self.chance(0.25):
            return self._leaf(shape)
        if not (left := self.computed(shape, depth - 1)):
            return None
        symbol = self.rng.choice(["+", "+", "-", "-", "*", "/", "min", "max", "mod", "abs", "call"])
        if symbol == "abs":
            return absolute(left)
        if symbol == "call":
            if self.chance(0.5):
                return mapped(f"floor({left.text})", "double", _floor, left)
            return mapped(f"sqrt(fabs({left.text}))", "double", _root, left)
        right = self.computed(self.rng.choice([shape, shape, "int"]), depth - 1)
        if self.chance(0.3):
            right = literal(self.rng.choice([1, 2, 3, 7, 0.5]))
        if symbol == "mod" and (isinstance(shape, Array) or common(left.type, right.type) in REALS):
            symbol = "-"
        if symbol in ("/", "mod"):
            if not self.chance(4 * self.daring):
                right = binary("+", absolute(right), literal(1))
        elif self.chance(0.3):
            left, right = right, left
        return binary(symbol, left, right)

    def fitting(self, type_, depth=2):
        """What may be assigned or reduced into a number or an array, before any conversion."""
        value = self.computed(type_, depth) if self.chance(0.85) else None
        value, scalar = value or self.computed("int", depth), scalar_of(type_)
        if scalar == "bool":
            return value if scalar_of(value.type) == "bool" else self.test()
        return absolute(value) if scalar == "uint" and not self.chance(self.daring) else value

    def listed(self, type_):
        """Items in braces."""
        count = type_.length if isinstance(type_, Array) else self.rng.randint(1, 3)
        items = [self.exact(type_.item) for _ in range(count)]
        text = f"{{{', '.join(item.text for item in items)}}}"
        return Expression(text, type_, lambda m, frame: [item.value(m, frame) for item in items])

    def exact(self, type_):
        """A value of that shape, converted to the type. An array is a fresh copy."""
        if isinstance(type_, Handle):
            return (self.chance(0.4) and self.stored(lambda t: t == type_)) or self.listed(type_)
        scalar, is_short = scalar_of(type_), isinstance(type_, Array) and type_.length <= 4
        if is_short and isinstance(type_.item, str) and self.chance(0.3):
            return self.listed(type_)
        value = self.fitting(type_, 1)
        if not same_shape(value.type, type_):
            return self.new_array(type_, value)
        return converted(value, scalar)

    def new_array(self, type_, fill):
        fill = converted(fill, scalar_of(type_))
        text = f"new {type_}({fill.text})"
        return Expression(text, type_, lambda m, frame: filled(type_, fill.value(m, frame)))

    def test(self):
        right = self.computed(depth=1) if self.chance(0.6) else literal(self.rng.randrange(6))
        return binary(self.rng.choice(["<", "<", ">=", "==", "!="]), self.computed(depth=1), right)


def _floor(m, number):
    return float(math.floor(m.convert("double", number)))


def _root(m, number):
    return math.sqrt(abs(m.convert("double", number)))
