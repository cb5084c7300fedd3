"""Python's operators and its functions of numbers.

Integers are computed in 64 bits and floats as doubles, except that NumPy's 32-bit types stay what
they are when they meet a small integer or a literal. What Python would refuse is an error.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xdsl.dialects import math as math_ops
from xdsl.ir import SSAValue

from ....dialects import graph, rt
from ....dialects.graph import Arithmetic
from ... import syntax as ast
from ...operations import ELEMENT_TYPES, MATHS
from ...types import BOOL, DOUBLE, FLOAT, INT, INT32, INT64, REALS, UINT, Type
from .. import builtins
from ..calls import call_function
from ..scope import Signature, Value
from .sites import SMALL
from .values import Values

_LONGEST_UNROLLED_POWER = 4


def promoted(a: Value, b: Value) -> Type:
    """The type in which two numbers are added."""
    decisive = {each.type for each in (a, b) if each.type not in SMALL}
    if FLOAT in decisive and all(
        each.type != DOUBLE or each.constant is not None for each in (a, b)
    ):
        return FLOAT
    return DOUBLE if DOUBLE in decisive else INT32 if decisive == {INT32} else INT64


def _alike(s: Values, a: Value, b: Value, *, may_grow: bool = True) -> tuple[Value, Value]:
    """Small integers are widened only for a result that may be larger than both."""
    type_ = promoted(a, b)
    if not may_grow and a.type in SMALL and b.type in SMALL:
        type_ = a.type if a.type == b.type else INT
    return s.convert(a, type_), s.convert(b, type_)


def basic(symbol: str, s: Values, a: Value, b: Value) -> Value:
    a, b = _alike(s, a, b)
    return replace(s.arithmetic(symbol, a, b), type=a.type)


def _require_divisor(s: Values, divisor: Value) -> None:
    if not divisor.constant:
        s.b.check(s.b.compare(divisor.ir, "!=", 0), "division by zero")


def _divide(s: Values, a: Value, b: Value) -> Value:
    type_ = FLOAT if promoted(a, b) == FLOAT else DOUBLE
    _require_divisor(s, b)
    return Value(type_, s.b.div(s.convert(a, type_).ir, s.convert(b, type_).ir))


def _truncated_rest(s: Values, a: Value, b: Value) -> tuple[SSAValue, SSAValue]:
    """The remainder as C has it, and whether its sign is opposite to the divisor's."""
    build = s.b
    if a.type in REALS:
        _require_divisor(s, b)
        rest = build.value(graph.RemainderOp(a.ir, b.ir))
    else:
        rest = build.checked(Arithmetic.REM, a.ir, b.ir)
    differs = build.xor(build.compare(rest, "<", 0), build.compare(b.ir, "<", 0))
    return rest, build.and_(differs, build.compare(rest, "!=", 0))


def _modulo(s: Values, a: Value, b: Value) -> Value:
    a, b = _alike(s, a, b)
    rest, wraps = _truncated_rest(s, a, b)
    if a.type in REALS:  # even a zero has the sign of the divisor
        zero = s.b.select(s.b.compare(b.ir, "<", 0), s.b.constant(-0.0, rest.type), 0.0)
        rest = s.b.select(s.b.compare(rest, "==", 0), zero, rest)
    return Value(a.type, s.b.select(wraps, s.b.add(rest, b.ir), rest))


def _floor_divide(s: Values, a: Value, b: Value) -> Value:
    a, b = _alike(s, a, b)
    build, (rest, wraps) = s.b, _truncated_rest(s, a, b)
    is_real = a.type in REALS
    quotient = build.checked(Arithmetic.DIV, build.sub(a.ir, rest) if is_real else a.ir, b.ir)
    quotient = build.select(wraps, build.sub(quotient, 1), quotient)
    if is_real:  # it is within a rounding error of a whole number
        whole = build.value(math_ops.FloorOp(quotient))
        rounds_up = build.compare(build.sub(quotient, whole), ">", 0.5)
        quotient = build.select(rounds_up, build.add(whole, 1), whole)
    return Value(a.type, quotient)


def _power(s: Values, a: Value, b: Value) -> Value:
    if (type_ := promoted(a, b)) in REALS or (b.constant or 0) < 0:
        return s.convert(_maths("pow", s, a, b), FLOAT if type_ == FLOAT else DOUBLE)
    build, (a, b) = s.b, _alike(s, a, b)
    result = build.variable(s.constant(1, type_).ir)
    if b.constant is not None and b.constant <= _LONGEST_UNROLLED_POWER:
        for _ in range(int(b.constant)):
            result.value = build.checked(Arithmetic.MUL, result.value, a.ir)
        return Value(type_, result.value)
    message = "an integer has the negative exponent {}; make the base a float"
    build.check(build.compare(b.ir, ">=", 0), message, b.ir)
    square, bits = build.variable(a.ir), build.variable(b.ir)
    with build.while_() as turns:
        turns.test(build.compare(bits.value, ">", 0))
        with build.if_(build.compare(build.and_(bits.value, 1), "!=", 0)):
            result.value = build.checked(Arithmetic.MUL, result.value, square.value)
        bits.value = build.shift_right(bits.value, 1)
        with build.if_(build.compare(bits.value, ">", 0)):
            square.value = build.checked(Arithmetic.MUL, square.value, square.value)
    return Value(type_, result.value)


def _integers(s: Values, name: str, *values: Value) -> None:
    if any(value.type in REALS for value in values):
        raise s.place.error(f"{name} takes integers, not floats")


def _bitwise(symbol: str, s: Values, a: Value, b: Value) -> Value:
    _integers(s, f"'{symbol}'", a, b)
    a, b = _alike(s, a, b, may_grow=False)
    combine = {"&": s.b.and_, "|": s.b.or_, "^": s.b.xor}[symbol]
    return Value(INT if a.type in SMALL and a.type != BOOL else a.type, combine(a.ir, b.ir))


def _shift(symbol: str, s: Values, a: Value, b: Value) -> Value:
    _integers(s, f"'{symbol}'", a, b)
    build, (number, count) = s.b, (s.convert(each, INT64).ir for each in (a, b))
    if b.constant is None or b.constant < 0:
        build.check(build.compare(count, ">=", 0), "a shift by {} bits", count)
    bounded = build.min(count, 63)
    if symbol == ">>":
        return Value(INT64, build.shift_right(number, bounded))
    shifted = build.shift_left(number, bounded)
    fits = build.compare(build.shift_right(shifted, bounded), "==", number)
    fits = build.and_(
        fits, build.or_(build.compare(count, "<", 64), build.compare(number, "==", 0))
    )
    build.check(fits, "{} << {} overflows int64", number, count, failure=rt.Failure.OVERFLOW)
    return Value(INT64, shifted)


def _invert(s: Values, a: Value) -> Value:
    _integers(s, "'~'", a)
    if a.type == BOOL:
        raise s.place.error(
            "'~' of a bool means one thing in Python and another in NumPy; use 'not'"
        )
    return basic("-", s, s.constant(-1, INT), a)


def negative(s: Values, a: Value) -> Value:
    return s.negate(a) if a.type in REALS else basic("-", s, s.constant(0, INT), a)


def _absolute(s: Values, a: Value) -> Value:
    if a.type in REALS:
        return Value(a.type, s.b.value(math_ops.AbsFOp(a.ir)))
    negated = negative(s, a)
    return Value(negated.type, s.b.max(s.convert(a, negated.type).ir, negated.ir))


def compare(symbol: str, s: Values, a: Value, b: Value) -> Value:
    a, b = _alike(s, *(s.number(s.built(each)) for each in (a, b)), may_grow=False)
    return Value(BOOL, s.b.compare(a.ir, symbol, b.ir))


def extreme(name: str, s: Values, a: Value, b: Value) -> Value:
    if a.type == b.type == BOOL:
        return _bitwise("&" if name == "min" else "|", s, a, b)
    a, b = _alike(s, a, b, may_grow=False)
    return Value(a.type, (s.b.min if name == "min" else s.b.max)(a.ir, b.ir))


def _gcd(s: Values, a: Value, b: Value) -> Value:
    _integers(s, "gcd", a, b)
    build = s.b
    larger, rest = (build.variable(s.convert(each, INT64).ir) for each in (a, b))
    with build.while_() as turns:
        turns.test(build.compare(rest.value, "!=", 0))
        larger.value, rest.value = (
            rest.value,
            build.checked(Arithmetic.REM, larger.value, rest.value),
        )
    return _absolute(s, Value(INT64, larger.value))


def _whole(name: str, s: Values, a: Value) -> Value:
    if a.type not in REALS:
        return s.convert(a, {BOOL: INT, INT32: INT, UINT: INT64}.get(a.type, a.type))
    b, number = s.b, s.convert(a, DOUBLE).ir
    if name in ("ceil", "floor"):
        number = b.value(builtins.MATH[name](number))
    elif name == "round":  # a half goes to the even side
        nearest = b.value(math_ops.RoundOp(number))
        is_half = b.compare(b.value(math_ops.AbsFOp(b.sub(nearest, number))), "==", 0.5)
        number = b.select(is_half, b.mul(b.value(math_ops.RoundOp(b.mul(number, 0.5))), 2), nearest)
    return s.cast(Value(DOUBLE, number), INT64)


def _classify(symbol: str, s: Values, a: Value) -> Value:
    """By how its size compares with infinity. NaN compares with nothing, not even itself."""
    size = s.b.value(math_ops.AbsFOp(s.convert(a, DOUBLE).ir))
    return Value(BOOL, s.b.compare(size, symbol, size if symbol == "!=" else math.inf))


def _from_c(name: str, s: Values, numbers: list[Value]) -> Value:
    parameters = [ast.Parameter(s.place, "x", None)] * len(numbers)
    node = ast.Function(s.place, name, [], parameters, parameters[:1], None, False)
    signature = Signature(node, [], [DOUBLE] * len(numbers), [DOUBLE])
    return call_function(s, s.program.functions.setdefault(name, signature), numbers)


def _maths(name: str, s: Values, *values: Value) -> Value:
    b, numbers = s.b, [s.convert(each, DOUBLE) for each in values]
    if op := builtins.MATH.get(name):
        result = Value(DOUBLE, b.value(op(*(each.ir for each in numbers))))
    else:
        result = _from_c(name, s, numbers)
    if name == "sqrt":
        b.check(b.not_(b.compare(numbers[0].ir, "<", 0)), "the square root of a negative number")
    elif name not in ("atan", "atan2", "copysign", "fabs"):
        holds = _classify("<", s, result).ir
        for each in numbers:
            holds = b.or_(holds, b.not_(_classify("<", s, each).ir))
        b.check(holds, f"{name} has no finite result for this")
    return result


def _length_of_range(s: Values, start: Value, stop: Value, step: Value) -> Value:
    _integers(s, "range", start, stop, step)
    if not step.constant:
        s.b.check(s.b.compare(step.ir, "!=", 0), "the step of a range must not be zero")
    return negative(s, _floor_divide(s, basic("-", s, s.convert(start, INT64), stop), step))


def _scaled(factor: float, s: Values, a: Value) -> Value:
    return basic("*", s, s.convert(a, DOUBLE), s.constant(factor, DOUBLE))


OF_NUMBERS: dict[str, Callable[..., Value]] = {
    **{name: partial(_maths, name) for name in MATHS},
    **{symbol: partial(basic, symbol) for symbol in "+-*"},
    **{symbol: partial(_bitwise, symbol) for symbol in "&|^"},
    **{symbol: partial(_shift, symbol) for symbol in ("<<", ">>")},
    **{symbol: partial(compare, symbol) for symbol in ("==", "!=", "<", "<=", ">", ">=")},
    **{name: partial(extreme, name) for name in ("max", "min")},
    **{name: partial(_whole, name) for name in ("ceil", "floor", "int", "round", "trunc")},
    **{name: lambda s, a, type_=type_: s.cast(a, type_) for name, type_ in ELEMENT_TYPES.items()},
    "/": _divide,
    "//": _floor_divide,
    "%": _modulo,
    "**": _power,
    "~": _invert,
    "abs": _absolute,
    "degrees": partial(_scaled, 180 / math.pi),
    "divmod": lambda s, a, b: s.several([_floor_divide(s, a, b), _modulo(s, a, b)]),
    "gcd": _gcd,
    "isfinite": partial(_classify, "<"),
    "isinf": partial(_classify, "=="),
    "isnan": partial(_classify, "!="),
    "length of range": _length_of_range,
    "negative": negative,
    "positive": lambda s, a: s.number(s.built(a)),
    "radians": partial(_scaled, math.pi / 180),
}
