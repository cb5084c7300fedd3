"""Eager bucket updates: the whole ordered loop becomes one parallel region.

`emit/eager.py` builds it, for this strategy and for fusion.
"""

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from ...dialects.schedule import Strategy
from ..emit.eager import loops_for, run_eagerly


class LowerEager(ModulePass):
    name = "lower-eager"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for loop in loops_for(op, Strategy.EAGER_NO_FUSION):
            run_eagerly(loop, Strategy.EAGER_NO_FUSION)
