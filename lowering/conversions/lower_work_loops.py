"""Turn each `rt.work_loop` into its two loops, once its invariants have been moved out."""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i8, i32
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.rt import SPAN
from ..analysis.hoisting import is_invariant
from ..emit import memory
from ..rewriting import Rules, enclosing, find, hoist, move, replace

RULES = Rules()


@RULES.replaces(rt.WorkLoopOp)
def _work_loop(b: Builder, op: rt.WorkLoopOp) -> None:
    body = op.body.block
    half = memory.size_of(body.args[-1].type)
    stride = half * len(body.args)
    aheads = [each for each in find(body, rt.AheadOp) if enclosing(each, rt.WorkLoopOp) is op]
    with b.while_() as chunks:
        *claim, claimed = op.claim.ops
        move(b, claim)
        chunks.test(claimed.operands[0])
        fields = SPAN.items, SPAN.begin, SPAN.end, SPAN.limit
        items, begin, end, limit = (memory.field(b, op.span, field) for field in fields)

        def item(b: Builder, i: SSAValue) -> SSAValue:
            return b.value(rt.OffsetOp(items, i, stride))

        def vertex(b: Builder, i: SSAValue) -> SSAValue:
            if len(body.args) == 2:
                return memory.load(b, item(b, i), i32)
            found = b.variable(b.cast(i, i32))
            if not op.dense:
                with b.if_(b.not_(memory.is_null(b, items))):
                    found.value = memory.load(b, item(b, i), i32)
            return found.value

        with b.for_(begin, end) as i:
            for ahead in aheads:
                there = Builder(ahead)
                index = there.min(there.add(i, ahead.distance), there.sub(limit, 1))
                replace(ahead, [vertex(there, index)])
            body.args[0].replace_all_uses_with(named(vertex(b, i), body.args[0].name_hint))
            for priority in body.args[1:]:
                loaded = memory.load(b, memory.offset(b, item(b, i), half, i8), priority.type)
                priority.replace_all_uses_with(named(loaded, priority.name_hint))
            move(b, body.ops)


class LowerWorkLoops(ModulePass):
    name = "lower-work-loops"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for loop in find(op, rt.WorkLoopOp):
            hoist(loop, is_invariant)
        RULES.apply(op)
