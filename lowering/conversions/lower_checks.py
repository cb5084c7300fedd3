"""Spell out the tests by which a program's mistake becomes a located error."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects import arith, llvm, math, scf
from xdsl.dialects.builtin import ModuleOp, f64, i1, i32, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph, llvm_extras, rt
from ...dialects.builder import Builder, bits, is_float
from ...dialects.layout import Call, Queue, Vector
from ..analysis.effects import changes_state
from ..emit import memory
from ..rewriting import Rules, ancestors, enclosing, rewrite

RULES = Rules()
_TYPE_NAMES = {i32: "int", graph.ui32: "uint", i64: "int64"}
_SYMBOLS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}
_STORES = (llvm.StoreOp, llvm_extras.AtomicCmpXchgOp, llvm_extras.AtomicRMWOp)


@RULES.replaces(graph.CheckedOp)
def _checked(b: Builder, op: graph.CheckedOp) -> SSAValue:
    kind, lhs, rhs, type_ = op.kind.data, op.lhs, op.rhs, op.result.type
    overflow = f"{{}} {_SYMBOLS.get(kind)} {{}} overflows {_TYPE_NAMES[type_]}"
    if kind in ("add", "sub", "mul"):
        pair_type = llvm.LLVMStructType.from_type_list([type_, i1])
        pair = memory.intrinsic(
            b, f"llvm.s{kind}.with.overflow.i{bits(type_)}", pair_type, lhs, rhs
        )
        b.check(b.not_(memory.extract(b, pair, 1, i1)), overflow, lhs, rhs)
        return memory.extract(b, pair, 0, type_)
    b.check(b.compare(rhs, "!=", 0), "division by zero")
    not_minus_one = b.compare(rhs, "!=", -1)
    if kind == "rem":
        return b.value(arith.RemSIOp(lhs, b.select(not_minus_one, rhs, 1)))
    b.check(b.or_(not_minus_one, b.compare(lhs, "!=", graph.limits(type_)[0])), overflow, lhs, rhs)
    return b.div(lhs, rhs)


@RULES.replaces(graph.NarrowOp)
def _narrow(b: Builder, op: graph.NarrowOp) -> SSAValue:
    (least, most), name = graph.limits(op.target), _TYPE_NAMES[op.target]
    if is_float(op.value.type):
        whole = b.value(math.TruncOp(b.cast(op.value, f64)))
        fits = b.and_(b.compare(whole, ">=", least), b.compare(whole, "<", most + 1))
        b.check(fits, f"this number does not fit in {name}")
    else:
        wide = b.cast(op.value, i64)
        fits = b.and_(b.compare(wide, ">=", least), b.compare(wide, "<=", most))
        b.check(fits, f"{{}} overflows {name}", wide)
    return b.cast(op.value, op.result.type)


@RULES.replaces(rt.ResolveOp)
def _resolve(b: Builder, op: rt.ResolveOp) -> SSAValue:
    struct = memory.reinterpret(b, op.handle, rt.ptr)
    if isinstance(op.handle.type, graph.VertexSetType):
        return b.ask(rt.ptr, "ogc_set_resolve", struct, b.where())

    def require(pointer: SSAValue, message: str) -> SSAValue:
        b.check(b.not_(memory.is_null(b, pointer)), message)
        return pointer

    if isinstance(op.handle.type, graph.EdgeSetType):
        require(struct, "this edgeset is used before it is given a graph")
    elif isinstance(op.handle.type, graph.VectorType):
        require(struct, "this vector is used before it is made, or before there is a graph")
        require(memory.field(b, struct, Vector.DATA), "this vector is used after it is deleted")
    else:
        require(struct, "this queue is used before it is made")
        vector = memory.field(b, struct, Queue.PRIORITIES)
        require(vector, "this queue is used after it is deleted")
        require(memory.field(b, vector, Vector.DATA), "this queue's vector has been deleted")
    return struct


@RULES.replaces(rt.FieldOp)
def _field(b: Builder, op: rt.FieldOp) -> SSAValue:
    return memory.load(b, memory.offset(b, op.struct, op.word.value.data), op.result.type)


def _changes_anything(op: Operation) -> bool:
    if isinstance(op, rt.CallOp) and op.callee.data in ("ogc_defer_failure", "ogc_stop"):
        return False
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
            if any(map(_changes_anything, op.walk())):
                return None
        if (inner := outer) is attempt:
            break
    return attempt


@RULES.replaces(rt.CheckOp)
def _check(b: Builder, op: rt.CheckOp) -> None:
    attempt = _attempt_to_abandon(op)
    with b.if_(b.not_(memory.nearly_always(b, op.holds) if attempt else op.holds)):
        failure = b.where(), b.string(op.message.data), *(*op.values, 0, 0)[:2]
        if attempt is None:
            b.call("ogc_fail", *failure)
        else:
            source = attempt.queue, attempt.priorities, attempt.vertex
            b.call("ogc_defer_failure", *source, b.as_word(attempt.seen), *failure)
            b.insert(rt.AbandonOp())


@RULES.replaces(rt.PollOp)
def _poll(b: Builder, op: rt.PollOp) -> None:
    status = memory.offset(b, b.value(rt.ContextOp()), Call.STATUS)
    with b.if_(b.compare(memory.load(b, status, i64, atomic=True), "!=", 0)):
        b.call("ogc_stop")


@dataclass(frozen=True)
class LowerChecks(ModulePass):
    name = "lower-checks"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        rewrite(op, RULES)
