"""Turn each `rt.share` into its two loops, once its invariants have been moved out."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i8, i32, i64
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import rt
from ...dialects.builder import Builder
from ...dialects.layout import Span
from ..analysis.hoisting import is_invariant
from ..emit import memory
from ..rewriting import Rules, find, hoist, rewrite

RULES = Rules()


@RULES.replaces(rt.ShareOp)
def _share(b: Builder, op: rt.ShareOp) -> None:
    body = op.body.block
    half = memory.size_of(body.args[-1].type)
    stride = half * len(body.args)
    with b.while_() as chunks:
        chunks.test(b.inline(op.claim.block, [])[0])
        items = memory.load(b, op.span, rt.ptr)
        begin, end, limit = (
            memory.load(b, memory.offset(b, op.span, word), i64)
            for word in (Span.BEGIN, Span.END, Span.LIMIT)
        )

        def item(b: Builder, i: SSAValue) -> SSAValue:
            return memory.offset(b, items, b.mul(i, stride), i8)

        def vertex(b: Builder, i: SSAValue) -> SSAValue:
            if len(body.args) == 2:
                return memory.load(b, item(b, i), i32)
            found = b.variable(b.cast(i, i32))
            if not op.dense:
                with b.if_(b.not_(memory.is_null(b, items))):
                    found.value = memory.load(b, item(b, i), i32)
            return found.value

        with b.for_(begin, end) as i:
            for ahead in find(body, rt.AheadOp):
                there = Builder(ahead)
                index = there.min(there.add(i, ahead.distance), there.sub(limit, 1))
                ahead.result.replace_all_uses_with(vertex(there, index))
                ahead.detach()
                ahead.erase()
            body.args[0].replace_all_uses_with(vertex(b, i))
            for stamp in body.args[1:]:
                address = memory.offset(b, item(b, i), half, i8)
                stamp.replace_all_uses_with(memory.load(b, address, stamp.type))
            for inner in list(body.ops):
                inner.detach()
                b.insert(inner)


@dataclass(frozen=True)
class LowerShares(ModulePass):
    name = "lower-shares"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for share in find(op, rt.ShareOp):
            hoist(share, is_invariant)
        rewrite(op, RULES, once=True)
