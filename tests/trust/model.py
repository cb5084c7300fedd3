"""The language's numbers, arrays and lists in plain Python, as the manual defines them.

An array is a Python list that is changed in place, and so is a list or a vector.
"""

import math
import operator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

LIMITS = {"int": (-(2**31), 2**31 - 1), "uint": (0, 2**32 - 1), "int64": (-(2**63), 2**63 - 1)}
REALS = ("float", "double")
NUMBERS = (*LIMITS, *REALS)
OVERFLOW, RANGE, ZERO = "overflow|does not fit", "out of range", "by zero"
EMPTY = "pop from an empty list"
_MOST_STEPS = 60_000


class Array(NamedTuple):
    item: object
    length: int

    def __str__(self):
        return f"vector[{self.length}]({self.item})"


class Handle(NamedTuple):
    item: object
    over: str
    """Vertex or Edge for a vector, and nothing for a list."""

    def __str__(self):
        return f"vector{{{self.over}}}({self.item})" if self.over else f"list{{{self.item}}}"


def scalar_of(type_):
    return type_ if isinstance(type_, str) else scalar_of(type_.item)


def with_scalar(type_, scalar):
    return (
        scalar if isinstance(type_, str) else Array(with_scalar(type_.item, scalar), type_.length)
    )


def common(*types):
    scalars = set(map(scalar_of, types))
    if real := scalars & {"double"} or scalars & {"float"}:
        return real.pop()
    return "int64" if scalars & {"int64", "uint"} else "int"


def filled(type_, number):
    if isinstance(type_, Array):
        return [filled(type_.item, number) for _ in range(type_.length)]
    return [] if isinstance(type_, Handle) else number


def copy_of(type_, value):
    return [copy_of(type_.item, item) for item in value] if isinstance(type_, Array) else value


def put(type_, holder, key, value):
    """An array keeps its storage, for which a parameter may stand."""
    if isinstance(type_, Array):
        for i in range(type_.length):
            put(type_.item, holder[key], i, value[i] if isinstance(value, list) else value)
    else:
        holder[key] = value


class Undecided(Exception):
    """The manual leaves the result open, or the run is too long."""


class Stop(Exception):
    """A line, and a pattern for the errors that it may give."""


def _quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if isinstance(a, float) else _quotient(a, b),
    "mod": lambda a, b: a - b * _quotient(a, b),
    "min": min,
    "max": max,
    "<": operator.lt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Machine:
    """A fault only stops the run at the end of its line, whose parts may run in any order."""

    def __init__(self):
        self.faults, self.steps, self.globals = set(), 0, {}

    def fault(self, pattern):
        self.faults.add(pattern)
        return 0

    def step(self):
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise Undecided

    @contextmanager
    def line(self, number):
        self.step()
        yield
        if self.faults:
            raise Stop(number, "|".join(sorted(self.faults)))

    def each(self, function, *values):
        """Place by place. A number counts for every place."""
        self.step()
        lengths = [len(value) for value in values if isinstance(value, list)]
        if not lengths:
            return function(*values)
        columns = [value if isinstance(value, list) else [value] * lengths[0] for value in values]
        return [self.each(function, *row) for row in zip(*columns, strict=True)]

    def convert(self, scalar, number):
        if scalar == "bool":
            return bool(number)
        if scalar in LIMITS:
            least, most = LIMITS[scalar]
            return int(number) if least <= int(number) <= most else self.fault(OVERFLOW)
        if not abs(number) < (1e38 if scalar == "float" else math.inf):
            raise Undecided
        exact = np.array(number, np.float64 if isinstance(number, float) else np.int64)
        return float(exact.astype(np.float32 if scalar == "float" else np.float64))

    def combine(self, symbol, scalar, a, b):
        a, b = self.convert(scalar, a), self.convert(scalar, b)
        if symbol in ("/", "mod") and b == 0:
            if scalar in REALS:
                raise Undecided
            return self.fault(ZERO)
        result = OPERATIONS[symbol](a, b)
        return result if isinstance(result, bool) else self.convert(scalar, result)

    def reduce(self, symbol, scalar, old, operand):
        """A sum into a `uint` may have a negative term."""
        wide = "int64" if scalar == "uint" and symbol in "+-" else scalar
        if symbol == "-" and abs(operand) in (2**31, 2**63):  # only one of its signs fits
            raise Undecided
        return self.convert(scalar, self.combine(symbol, wide, old, operand))

    def fold(self, name, scalar, items):
        if name == "sum":
            total = 0
            for item in items:
                total = self.combine("+", "double" if scalar in REALS else "int64", total, item)
            return total
        if not items:
            raise Undecided
        return OPERATIONS[name](items) + 0

    def place(self, item_type, items, index):
        if 0 <= index < len(items):
            return items, index
        return [filled(item_type, 0)], self.fault(RANGE)
