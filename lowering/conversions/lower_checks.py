"""Spell out the tests by which a program's mistake becomes a located error, and the fields."""

from xdsl.context import Context
from xdsl.dialects import arith, llvm, math, scf
from xdsl.dialects.builtin import ModuleOp, f64, i1, i32, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, rt
from ...dialects.builder import Builder, is_float
from ...dialects.graph import Arithmetic
from ...dialects.rt import BUCKETS, CALL, QUEUE, VECTOR
from ..analysis.effects import changes_state
from ..analysis.sharing import runs_alone
from ..emit import memory
from ..rewriting import Rules, ancestors, enclosing, walk
from .llvm_ops import extract, intrinsic

RULES = Rules()
_TYPE_NAMES = {i32: "int", graph.ui32: "uint", i64: "int64"}
_SYMBOLS = {Arithmetic.ADD: "+", Arithmetic.SUB: "-", Arithmetic.MUL: "*", Arithmetic.DIV: "/"}
_STORES = (rt.StoreOp, rt.CompareAndSwapOp, rt.ExchangeOp)
_OVERFLOW = rt.Failure.OVERFLOW


@RULES.replaces(graph.CheckedOp)
def _checked(b: Builder, op: graph.CheckedOp) -> SSAValue:
    kind, lhs, rhs, type_ = op.kind.data, op.lhs, op.rhs, op.result.type

    def require_fit(fits: SSAValue) -> None:
        message = f"{{}} {_SYMBOLS[kind]} {{}} overflows {_TYPE_NAMES[type_]}"
        b.check(fits, message, lhs, rhs, failure=_OVERFLOW)

    if kind not in (Arithmetic.DIV, Arithmetic.REM):
        pair_type = llvm.LLVMStructType.from_type_list([type_, i1])
        pair = intrinsic(b, f"s{kind}.with.overflow.{type_}", pair_type, lhs, rhs)
        require_fit(b.not_(extract(b, pair, 1, i1)))
        return extract(b, pair, 0, type_)
    b.check(b.compare(rhs, "!=", 0), "division by zero")
    not_minus_one = b.compare(rhs, "!=", -1)
    if kind is Arithmetic.REM:
        return b.value(arith.RemSIOp(lhs, b.select(not_minus_one, rhs, 1)))
    require_fit(b.or_(not_minus_one, b.compare(lhs, "!=", graph.limits(type_)[0])))
    return b.div(lhs, rhs)


@RULES.replaces(graph.RemainderOp)
def _remainder(b: Builder, op: graph.RemainderOp) -> SSAValue:
    """`fmod` takes a step for each bit of the quotient. With a whole quotient that is right, one
    fused step is as exact. One that was rounded up gives the wrong sign, and goes to `fmod`."""
    dividend, divisor = b.cast(op.lhs, f64), b.cast(op.rhs, f64)
    quotient = b.value(math.TruncOp(b.div(dividend, divisor)))
    negated = b.value(arith.NegfOp(quotient))
    rest = b.variable(intrinsic(b, "fma.f64", f64, negated, divisor, dividend))
    is_whole = b.compare(b.value(math.AbsFOp(quotient)), "<", 2.0**52)
    has_sign = b.select(b.compare(dividend, "<", 0), *(b.compare(rest.value, s, 0) for s in "<>"))
    with b.if_(b.not_(b.and_(is_whole, b.or_(has_sign, b.compare(rest.value, "==", 0))))):
        rest.value = b.value(llvm.FRemOp(dividend, divisor))
    signed = intrinsic(b, "copysign.f64", f64, rest.value, dividend)
    return b.cast(signed, op.result.type)


@RULES.replaces(graph.NarrowOp)
def _narrow(b: Builder, op: graph.NarrowOp) -> SSAValue:
    (least, most), name = graph.limits(op.target), _TYPE_NAMES[op.target]
    if is_float(op.value.type):
        whole = b.value(math.TruncOp(b.cast(op.value, f64)))
        fits = b.and_(b.compare(whole, ">=", least), b.compare(whole, "<", most + 1))
        b.check(fits, f"this number does not fit in {name}", failure=_OVERFLOW)
    else:
        wide = b.cast(op.value, i64)
        fits = b.and_(b.compare(wide, ">=", least), b.compare(wide, "<=", most))
        b.check(fits, f"{{}} overflows {name}", wide, failure=_OVERFLOW)
    return b.cast(op.value, op.result.type)


@RULES.replaces(rt.ResolveOp)
def _resolve(b: Builder, op: rt.ResolveOp) -> SSAValue:
    """Inline for the kinds that a program's own loops ask for in every turn."""
    if isinstance(op.handle.type, graph.VertexSetType):
        return b.call("ogc_set_resolve", op.handle)
    struct = b.reinterpret(op.handle, op.result.type)

    def require(pointer: SSAValue, message: str) -> None:
        b.check(b.compare(memory.address_of(b, pointer), "!=", 0), message)

    if isinstance(op.handle.type, graph.EdgeSetType):
        require(struct, "this edgeset is used before it is given a graph")
    elif isinstance(op.handle.type, graph.QueueType):
        require(struct, "this queue is used before it is made")
        buckets = memory.field(b, struct, QUEUE.buckets)
        require(buckets, "this queue is used after it is deleted")
        vector = memory.field(b, buckets, BUCKETS.priorities)
        require(memory.field(b, vector, VECTOR.data), "this queue's vector has been deleted")
    else:
        kind = "vector" if isinstance(op.handle.type, graph.VectorType) else "list or edge vector"
        require(struct, f"this {kind} is used before it is made, or before there is a graph")
        require(memory.field(b, struct, VECTOR.data), f"this {kind} is used after it is deleted")
    return struct


@RULES.replaces(rt.MemberOp)
def _member(b: Builder, op: rt.MemberOp) -> SSAValue:
    return memory.offset(b, op.struct, op.field.data.word)


@RULES.replaces(rt.FieldOp)
def _field(b: Builder, op: rt.FieldOp) -> SSAValue:
    return memory.load(b, memory.offset(b, op.struct, op.field.data.word), op.result.type)


@RULES.replaces(rt.OwnOp)
def _own(b: Builder, op: rt.OwnOp) -> SSAValue:
    thread = 0 if runs_alone(op) else b.value(rt.ThreadOp())
    return memory.load(b, memory.offset(b, op.array, thread), op.result.type)


def _changes_anything(op: Operation) -> bool:
    return isinstance(op, _STORES) or changes_state(op)


def _attempt_to_abandon(check: rt.CheckOp) -> rt.AttemptOp | None:
    """The one around a check, unless it may by then have done a part of what belongs together."""
    attempt, inner = enclosing(check, rt.AttemptOp), check
    if attempt is None or attempt.repeatable:
        return attempt
    for outer in ancestors(check):
        assert inner.parent is not None
        is_loop = isinstance(outer, scf.ForOp | scf.WhileOp)
        earlier = [outer] if is_loop else inner.parent.ops
        for op in earlier:
            if op is inner:
                break
            if any(map(_changes_anything, walk(op))):
                return None
        if (inner := outer) is attempt:
            break
    return attempt


@RULES.replaces(rt.CheckOp)
def _check(b: Builder, op: rt.CheckOp) -> None:
    attempt = enclosing(op, rt.TrialOp) or _attempt_to_abandon(op)
    # LLVM takes a cold call for one case in sixteen, and gives up registers for it.
    holds = intrinsic(b, "expect.i1", i1, op.holds, b.flag(True)) if attempt else op.holds
    with b.if_(b.not_(holds)):
        if isinstance(attempt, rt.TrialOp):
            b.insert(rt.AbandonOp())
            return
        kind = list(rt.Failure).index(op.failure.data)
        failure = kind, b.string(op.message.data), *(*op.values, 0, 0)[:2]
        if attempt is None:
            b.call("ogc_fail", *failure)
        else:
            source = b.reinterpret(attempt.queue, QUEUE.type), attempt.priorities, attempt.vertex
            b.call("ogc_defer_failure", *source, b.as_word(attempt.seen), *failure)
            b.insert(rt.AbandonOp())


@RULES.replaces(rt.PollOp)
def _poll(b: Builder, op: rt.PollOp) -> None:
    status = memory.member(b, b.value(rt.ContextOp()), CALL.status)
    with b.if_(b.compare(memory.load(b, status, i64, atomic=True), "!=", 0)):
        b.call("ogc_stop")


class LowerChecks(ModulePass):
    name = "lower-checks"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
