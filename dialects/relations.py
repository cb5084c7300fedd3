"""Comparisons by what they mean, where `arith` and `llvm` number their predicates."""

from enum import auto

from xdsl.dialects import arith
from xdsl.utils.str_enum import StrEnum


class Relation(StrEnum):
    """Of signed integers or of floats, with the meaning that C gives it."""

    EQ = auto()
    NE = auto()
    LT = auto()
    LE = auto()
    GT = auto()
    GE = auto()


BY_SYMBOL: dict[str, Relation] = dict(
    zip(("==", "!=", "<", "<=", ">", ">="), Relation, strict=True)
)
INTEGER_PREDICATES = dict(zip(Relation, ("eq", "ne", "slt", "sle", "sgt", "sge"), strict=True))
FLOAT_PREDICATES = dict(zip(Relation, ("oeq", "une", "olt", "ole", "ogt", "oge"), strict=True))


def relation_of(op: object) -> Relation | None:
    """None for any other op, and for any other predicate."""
    if isinstance(op, arith.CmpiOp):
        names, predicates = arith.CMPI_COMPARISON_OPERATIONS, INTEGER_PREDICATES
    elif isinstance(op, arith.CmpfOp):
        names, predicates = arith.CMPF_COMPARISON_OPERATIONS, FLOAT_PREDICATES
    else:
        return None
    name = names[op.predicate.value.data]
    return next((relation for relation in Relation if predicates[relation] == name), None)
