"""Which ops may run before the loop or the test that they stand in."""

from xdsl.dialects import arith
from xdsl.dialects.builtin import UnrealizedConversionCastOp
from xdsl.ir import Operation
from xdsl.traits import IsTerminator, Pure

from ...dialects import rt
from ...dialects.builder import is_safe_divisor

_INVARIANT = (UnrealizedConversionCastOp, rt.FieldOp, rt.OwnOp, rt.ResolveOp, rt.ThreadOp)


def is_speculable(op: Operation) -> bool:
    if isinstance(op, arith.DivSIOp | arith.RemSIOp):
        return is_safe_divisor(op.rhs)
    pure = op.has_trait(Pure) and not op.has_trait(IsTerminator)
    return pure or isinstance(op, arith.ConstantOp)


def is_invariant(op: Operation) -> bool:
    """LLVM cannot move these loads itself, since it cannot tell that no store reaches them."""
    return isinstance(op, _INVARIANT) or is_speculable(op)
