"""The `rt` dialect: what generated code needs from the C runtime, and its work-sharing loops."""

from collections.abc import Sequence

from xdsl.dialects import scf
from xdsl.dialects.builtin import (
    I64,
    FlatSymbolRefAttr,
    IntegerAttr,
    StringAttr,
    SymbolRefAttr,
    UnitAttr,
    i1,
    i32,
    i64,
)
from xdsl.dialects.llvm import LLVMPointerType
from xdsl.ir import Attribute, Dialect, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    attr_def,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_result_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.traits import HasAncestor, MemoryReadEffect, NoTerminator, Pure
from xdsl.utils.exceptions import VerifyException

ptr = LLVMPointerType()


@irdl_op_definition
class CallOp(IRDLOperation):
    """Call a function of the runtime. A `pure` one may stop the program, but changes nothing."""

    name = "rt.call"
    callee = attr_def(StringAttr)
    arguments = var_operand_def()
    pure = opt_attr_def(UnitAttr)
    result = opt_result_def()
    assembly_format = (
        "$callee `(` $arguments `)` attr-dict `:` functional-type($arguments, results)"
    )

    def __init__(
        self, callee: str, arguments: Sequence[SSAValue], result: Attribute | None, pure: bool
    ) -> None:
        super().__init__(
            operands=[arguments],
            result_types=[[result] if result else []],
            attributes={"callee": StringAttr(callee), "pure": UnitAttr() if pure else None},
        )


@irdl_op_definition
class StringOp(IRDLOperation):
    name = "rt.string"
    text = attr_def(StringAttr)
    result = result_def(ptr)
    traits = traits_def(Pure())
    assembly_format = "$text attr-dict"

    def __init__(self, text: str) -> None:
        super().__init__(result_types=[ptr], attributes={"text": StringAttr(text)})


@irdl_op_definition
class FunctionOp(IRDLOperation):
    """The address of a function of the module."""

    name = "rt.function"
    function = attr_def(FlatSymbolRefAttr)
    result = result_def(ptr)
    traits = traits_def(Pure())
    assembly_format = "$function attr-dict"

    def __init__(self, function: str) -> None:
        super().__init__(result_types=[ptr], attributes={"function": SymbolRefAttr(function)})


@irdl_op_definition
class CheckOp(IRDLOperation):
    """Stop the program unless `holds`. Each `{}` in the message takes one of the values."""

    name = "rt.check"
    holds = operand_def(i1)
    values = var_operand_def(i64)
    message = attr_def(StringAttr)
    assembly_format = "$holds `,` $message (`(` $values^ `)`)? attr-dict"

    def __init__(self, holds: SSAValue, message: str, values: Sequence[SSAValue]) -> None:
        super().__init__(operands=[holds, values], attributes={"message": StringAttr(message)})

    def verify_(self) -> None:
        if len(self.values) > 2:
            raise VerifyException("a message takes at most two values")


@irdl_op_definition
class AttemptOp(IRDLOperation):
    """Work on a vertex whose priority, `seen` in `priorities`, may still improve.

    A check that fails in `body` before anything has changed does not stop the program. It is put
    aside for `ogc_raise_deferred`, and the rest of the body is skipped:

        rt.attempt %queue, %dist[%src], %seen : !graph.queue<i32>, !graph.ref<i32>, i32 {
          %offer = graph.checked "add" %seen, %weight : i32
          ...
        }

    A `repeatable` body may be left at any point, since running it again makes up for that.
    """

    name = "rt.attempt"
    queue = operand_def()
    priorities = operand_def()
    vertex = operand_def(i32)
    seen = operand_def()
    repeatable = opt_attr_def(UnitAttr)
    body = region_def("single_block")
    traits = traits_def(NoTerminator())
    assembly_format = (
        "$queue `,` $priorities `[` $vertex `]` `,` $seen"
        " `:` type($queue) `,` type($priorities) `,` type($seen) attr-dict-with-keyword $body"
    )

    def __init__(
        self, queue: SSAValue, priorities: SSAValue, vertex: SSAValue, seen: SSAValue, body: Region
    ) -> None:
        super().__init__(operands=[queue, priorities, vertex, seen], regions=[body])


@irdl_op_definition
class AbandonOp(IRDLOperation):
    """Go on after the enclosing `rt.attempt`."""

    name = "rt.abandon"
    traits = traits_def(HasAncestor(AttemptOp))
    assembly_format = "attr-dict"

    def verify_(self) -> None:
        if not isinstance(self.parent_op(), scf.IfOp) or not isinstance(self.next_op, scf.YieldOp):
            raise VerifyException("rt.abandon must end a branch of an scf.if")


@irdl_op_definition
class PollOp(IRDLOperation):
    """Stop here if the call was interrupted, or failed on another thread."""

    name = "rt.poll"
    assembly_format = "attr-dict"


@irdl_op_definition
class ContextOp(IRDLOperation):
    """The state of the running call."""

    name = "rt.context"
    result = result_def(ptr)
    traits = traits_def(Pure())
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[ptr])


@irdl_op_definition
class ThreadOp(IRDLOperation):
    """This thread's number in its team. It is not pure, so that it stays inside its region."""

    name = "rt.thread"
    result = result_def(i64)
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[i64])


@irdl_op_definition
class TeamSizeOp(IRDLOperation):
    """The number of threads in this one's team. Like `rt.thread`, it stays inside its region."""

    name = "rt.team_size"
    result = result_def(i64)
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[i64])


@irdl_op_definition
class ResolveOp(IRDLOperation):
    """The runtime's struct behind a handle. Stops the program if there is none."""

    name = "rt.resolve"
    handle = operand_def()
    result = result_def(ptr)
    assembly_format = "$handle attr-dict `:` type($handle)"

    def __init__(self, handle: SSAValue) -> None:
        super().__init__(operands=[handle], result_types=[ptr])


@irdl_op_definition
class FieldOp(IRDLOperation):
    """A word of a runtime struct that does not change during an `rt.share`."""

    name = "rt.field"
    struct = operand_def(ptr)
    word = attr_def(IntegerAttr[I64])
    result = result_def()
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$struct `[` $word `]` attr-dict `:` type($result)"

    def __init__(self, struct: SSAValue, word: int, result: Attribute) -> None:
        super().__init__(
            operands=[struct], result_types=[result], attributes={"word": IntegerAttr(word, i64)}
        )


@irdl_op_definition
class ShareOp(IRDLOperation):
    """One thread's part of a parallel loop over vertices.

    While `claim` fills `span` with more work, `body` runs on each item. Its argument is the item's
    vertex, followed by its priority where the items are a queue's entries. The items of a
    `dense` loop are their own numbers. `prefetch` asks to look ahead: by that many items, or as the
    schedule of the apply with that label says.
    """

    name = "rt.share"
    span = operand_def(ptr)
    dense = opt_attr_def(UnitAttr)
    prefetch = opt_attr_def(IntegerAttr[I64] | StringAttr)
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
    name = "rt.claimed"
    found = operand_def(i1)
    assembly_format = "$found attr-dict"

    def __init__(self, found: SSAValue) -> None:
        super().__init__(operands=[found])


@irdl_op_definition
class AheadOp(IRDLOperation):
    """In an `rt.share`, the vertex `distance` items on, or the last one that there is."""

    name = "rt.ahead"
    distance = operand_def(i64)
    result = result_def(i32)
    assembly_format = "$distance attr-dict"

    def __init__(self, distance: SSAValue) -> None:
        super().__init__(operands=[distance], result_types=[i32])


Runtime = Dialect(
    "rt",
    [
        AbandonOp,
        AheadOp,
        AttemptOp,
        CallOp,
        CheckOp,
        ClaimedOp,
        ContextOp,
        FieldOp,
        FunctionOp,
        PollOp,
        ResolveOp,
        ShareOp,
        StringOp,
        TeamSizeOp,
        ThreadOp,
    ],
)
