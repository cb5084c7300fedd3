"""Lower the applies that are not ordered."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import SSAValue
from xdsl.passes import ModulePass

from ...dialects import graph
from ...dialects.builder import Builder
from ..emit.rounds import Strategy, build_apply
from ..prepare import Prepare
from ..rewriting import Rules, rewrite

RULES = Rules()


@RULES.replaces(graph.ApplyOp)
def _apply(b: Builder, op: graph.ApplyOp) -> list[SSAValue]:
    return build_apply(b, op, Strategy())


@dataclass(frozen=True)
class LowerApplies(ModulePass):
    name = "lower-applies"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        Prepare().apply(ctx, op)
        rewrite(op, RULES, once=True)
