"""The loop whose iterations may run side by side."""

from xdsl.dialects.builtin import UnitAttr, i32
from xdsl.ir import Region, SSAValue
from xdsl.irdl import IRDLOperation, irdl_op_definition, operand_def, opt_attr_def, region_def
from xdsl.utils.exceptions import VerifyException

from .applies import YieldOp


@irdl_op_definition
class ParForOp(IRDLOperation):
    """Run `body` on 0 to `count` - 1, in any order. What an iteration makes ends with it.

    The iterations of a `concurrent` loop are divided among the threads, and each runs all its
    steps alone. Those of any other run in order, and have all threads for their steps. Where
    they share their searches `in_lanes`, a thread takes them in batches.

        graph.par_for %count attributes {concurrent} do {
        ^bb0(%i: i32):
          graph.store %squares[%i], %square : !graph.ref<i32>, i32
          graph.yield
        }
    """

    name = "graph.par_for"
    count = operand_def(i32)
    concurrent = opt_attr_def(UnitAttr)
    in_lanes = opt_attr_def(UnitAttr)
    body = region_def("single_block")
    assembly_format = "$count attr-dict-with-keyword `do` $body"

    def __init__(self, count: SSAValue, body: Region) -> None:
        super().__init__(operands=[count], regions=[body])

    @property
    def iteration(self) -> SSAValue:
        return self.body.block.args[0]

    def verify_(self) -> None:
        end = self.body.block.last_op
        if self.body.block.arg_types != (i32,) or not isinstance(end, YieldOp) or end.keep:
            raise VerifyException("expected a region of (i32) with a graph.yield of nothing")
