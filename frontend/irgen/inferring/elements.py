"""Assignments to the elements of arrays and lists, with NumPy's conversions."""

from dataclasses import replace

from ....dialects import graph
from ... import syntax as ast
from ...types import BOOL, INTEGERS, SCALARS, Type, stored
from .. import cells
from ..scope import Cell, Several, Value
from ..statements import REDUCTIONS
from .operators import compare, promoted
from .sites import SMALL, can_hold
from .values import Values


def _locate(s: Values, target: ast.Index) -> tuple[Value, Cell]:
    """The element, and the array or the list that it lies in."""
    if isinstance(target.base, ast.Index):
        container, outer = _locate(s, target.base)
        whole = cells.read(s, outer)
        container = container if whole.type.shape else whole
    elif isinstance(whole := s.expression(target.base), Several) or whole.type.shape:
        raise target.place.error(
            "a tuple cannot be changed, and a row in a variable is a copy; assign to x[v, i]"
        )
    else:
        container = whole
    with s.at(target):
        return container, s.cell(s.built(whole, target.base), target.indices)


def _changed(s: Values, container: Value, cell: Cell, item: Type) -> None:
    s.changes(container)
    if cell.column is None:
        can_hold(container.type, item)


def after_reduction(operator: str, old: Type, operand: Value) -> Value:
    """Stands for the result, of which only the type is known."""
    stays_small = operator in ("min=", "max=") and {old, operand.type} <= set(SMALL)
    return operand if stays_small else Value(promoted(Value(old, operand.ir), operand), operand.ir)


def assign(s: Values, node: ast.Assignment, target: ast.Index) -> None:
    if node.operator in ("min=", "max="):
        improve(s, target, node.operator, node.value)
    elif node.operator == "=":
        value = s.storable(s.kept(node.value))  # Python computes the right side first
        container, cell = _locate(s, target)
        _changed(s, container, cell, value.type)
        is_number = value.type in SCALARS and cell.type.scalar in SCALARS
        cells.write(s, cell, s.cast(value, cell.type.scalar if is_number else cell.type))
    else:
        container, cell = _locate(s, target)
        operand = s.number(node.value, or_array=bool(cell.type.shape))
        _changed(s, container, cell, after_reduction(node.operator, cell.type.scalar, operand).type)
        change = s.reduction_operand(replace(node, value=s.built(operand, node.value)), cell.type)
        cells.write(s, cell, change, REDUCTIONS[node.operator])


def improve(s: Values, target: ast.Index, operator: str, node: ast.Expression) -> Value:
    """Assign an offer that is lower, or higher, than the element. Gives whether it was."""
    offer, (container, cell) = s.scalar(node), _locate(s, target)
    _changed(s, container, cell, offer.type)

    def reduce() -> Value:
        offered = s.convert(offer, cell.type).ir
        op = graph.ReduceOp(REDUCTIONS[operator], *cells.address(s, cell), offered)
        return Value(BOOL, s.b.value(op))

    needed = after_reduction(operator, cell.type, offer).type
    if cell.type != BOOL and stored(needed) == stored(cell.type):
        return reduce()
    # The offer may not fit in the element, which is an error only if it wins.
    old = s.scalar(s.built(cells.read(s, cell), target))
    wins = s.b.variable(compare("<" if operator == "min=" else ">", s, offer, old).ir)
    with s.b.if_(wins.value):
        if cell.type in INTEGERS and offer.type in INTEGERS:
            wins.value = reduce().ir
        else:
            cells.write(s, cell, s.cast(offer, cell.type))
    return Value(BOOL, wins.value)
