"""The threads of a team, and the loops whose items they divide among them."""

from xdsl.dialects.builtin import StringAttr, UnitAttr, i1, i32, i64
from xdsl.ir import Attribute, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    region_def,
    result_def,
    traits_def,
)
from xdsl.traits import IsTerminator, NoTerminator
from xdsl.utils.exceptions import VerifyException

from .interface import SPAN
from .types import StructType, ptr


@irdl_op_definition
class ThreadOp(IRDLOperation):
    """This thread's number in its team. It is not pure, so that it stays inside its region.

    %thread = rt.thread
    """

    name = "rt.thread"
    result = result_def(i64)
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[i64])


@irdl_op_definition
class TeamSizeOp(IRDLOperation):
    """The number of threads in this one's team. Like `rt.thread`, it stays inside its region.

    %threads = rt.team_size
    """

    name = "rt.team_size"
    result = result_def(i64)
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[i64])


@irdl_op_definition
class OwnOp(IRDLOperation):
    """This thread's struct, from an array with a pointer for each thread. No other writes to it.

    %shard = rt.own %shards : !rt.struct<shard>
    """

    name = "rt.own"
    array = operand_def(ptr)
    result = result_def(StructType)
    assembly_format = "$array attr-dict `:` type($result)"

    def __init__(self, array: SSAValue, struct: Attribute) -> None:
        super().__init__(operands=[array], result_types=[struct])


@irdl_op_definition
class WorkLoopOp(IRDLOperation):
    """One thread's part of a parallel loop over vertices.

    While `claim` fills `span` with more work, `body` runs on each item. Its argument is the item's
    vertex and, where the items are a queue's entries, the priority that it was queued with. The
    items of a `dense` loop are their own numbers. `prefetch` asks to look ahead, as far as the
    schedule with the loop's `label` says.

        rt.work_loop %span attributes {label = "s1", prefetch} claim {
          rt.claimed %found
        } do {
        ^bb0(%src: i32, %queued_priority: i32):
          graph.print %src : i32
        }
    """

    name = "rt.work_loop"
    span = operand_def(SPAN.type)
    dense = opt_attr_def(UnitAttr)
    prefetch = opt_attr_def(UnitAttr)
    label = opt_attr_def(StringAttr)
    claim = region_def("single_block")
    body = region_def("single_block")
    traits = traits_def(NoTerminator())
    assembly_format = "$span attr-dict-with-keyword `claim` $claim `do` $body"

    def __init__(self, span: SSAValue, claim: Region, body: Region) -> None:
        super().__init__(operands=[span], regions=[claim, body])

    def verify_(self) -> None:
        if not isinstance(self.claim.block.last_op, ClaimedOp):
            raise VerifyException("the claim region must end with rt.claimed")
        if self.body.block.arg_types[:1] != (i32,) or len(self.body.block.args) > 2:
            raise VerifyException("the body takes a vertex, and perhaps a priority")


@irdl_op_definition
class ClaimedOp(IRDLOperation):
    """Ends the claim of a work loop, and says whether it found work.

    rt.claimed %found
    """

    name = "rt.claimed"
    found = operand_def(i1)
    traits = traits_def(IsTerminator())
    assembly_format = "$found attr-dict"

    def __init__(self, found: SSAValue) -> None:
        super().__init__(operands=[found])


@irdl_op_definition
class AheadOp(IRDLOperation):
    """In a work loop, the vertex `distance` items on, or the last one that there is.

    %later = rt.ahead %distance
    """

    name = "rt.ahead"
    distance = operand_def(i64)
    result = result_def(i32)
    assembly_format = "$distance attr-dict"

    def __init__(self, distance: SSAValue) -> None:
        super().__init__(operands=[distance], result_types=[i32])
