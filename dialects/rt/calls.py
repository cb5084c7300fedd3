"""Calls of the runtime, and the checks that stop a program."""

from collections.abc import Sequence

from xdsl.dialects import scf
from xdsl.dialects.builtin import (
    FlatSymbolRefAttr,
    StringAttr,
    SymbolRefAttr,
    UnitAttr,
    i1,
    i32,
    i64,
)
from xdsl.dialects.utils import EnumAttribute
from xdsl.ir import Attribute, Region, SpacedOpaqueSyntaxAttribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    attr_def,
    irdl_attr_definition,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_result_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.traits import HasAncestor, NoTerminator, Pure
from xdsl.utils.exceptions import VerifyException

from ...errors import choices
from ..graph.types import EdgeSetType, ListType, QueueType, RefType, VectorType, VertexSetType
from .interface import CALL, EDGES, FUNCTIONS, QUEUE, SET, VECTOR, Failure, Trait
from .types import ptr, string

STRUCT_BEHIND: dict[type[Attribute], Attribute] = {
    EdgeSetType: EDGES.type,
    ListType: VECTOR.type,
    QueueType: QUEUE.type,
    VectorType: VECTOR.type,
    VertexSetType: SET.type,
}


@irdl_attr_definition
class FailureAttr(EnumAttribute[Failure], SpacedOpaqueSyntaxAttribute):
    """The kind of an error at run time. A wider type may mend an overflow."""

    name = "rt.failure"


@irdl_op_definition
class CallOp(IRDLOperation):
    """Call a function that `dialects/rt/interface.py` declares.

    One that reports errors is also told the op's location.

        %key = rt.call "ogc_buckets_lowest"(%buckets) : (!rt.struct<buckets>) -> i64
    """

    name = "rt.call"
    callee = attr_def(StringAttr)
    arguments = var_operand_def()
    result = opt_result_def()
    assembly_format = (
        "$callee `(` $arguments `)` attr-dict `:` functional-type($arguments, results)"
    )

    def __init__(self, callee: str, arguments: Sequence[SSAValue]) -> None:
        result = FUNCTIONS[callee].result
        super().__init__(
            operands=[arguments],
            result_types=[[result] if result else []],
            attributes={"callee": StringAttr(callee)},
        )

    def calls(self, trait: Trait) -> bool:
        """Whether the callee has the trait."""
        return trait in FUNCTIONS[self.callee.data].traits

    @property
    def lacks_position(self) -> bool:
        """Version 1 of the `graph` dialect passes it as a number."""
        declared = FUNCTIONS[self.callee.data].parameters
        return self.calls(Trait.LOCATED) and len(self.arguments) == len(declared)

    def verify_(self) -> None:
        if (name := self.callee.data) not in FUNCTIONS:
            raise VerifyException(f"the runtime has no function '{name}'{choices(name, FUNCTIONS)}")
        parameters, result, _ = FUNCTIONS[name]
        accepted = [parameters, (*parameters, i64)] if self.calls(Trait.LOCATED) else [parameters]
        if self.operand_types not in accepted or (self.result and self.result.type) != result:
            listed = ", ".join(map(str, parameters))
            raise VerifyException(f"{name} has the type ({listed}) -> {result or '()'}")


@irdl_op_definition
class StringOp(IRDLOperation):
    """A constant string.

    %text = rt.string "done"
    """

    name = "rt.string"
    text = attr_def(StringAttr)
    result = result_def(string)
    traits = traits_def(Pure())
    assembly_format = "$text attr-dict"

    def __init__(self, text: str) -> None:
        super().__init__(result_types=[string], attributes={"text": StringAttr(text)})


@irdl_op_definition
class FunctionOp(IRDLOperation):
    """The address of a function of the module.

    %body = rt.function @main.parallel.3
    """

    name = "rt.function"
    function = attr_def(FlatSymbolRefAttr)
    result = result_def(ptr)
    traits = traits_def(Pure())
    assembly_format = "$function attr-dict"

    def __init__(self, function: str) -> None:
        super().__init__(result_types=[ptr], attributes={"function": SymbolRefAttr(function)})


@irdl_op_definition
class ContextOp(IRDLOperation):
    """The state of the running call.

    %call = rt.context
    """

    name = "rt.context"
    result = result_def(CALL.type)
    traits = traits_def(Pure())
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[CALL.type])


@irdl_op_definition
class ResolveOp(IRDLOperation):
    """The runtime's struct behind a handle. Stops the program if there is none.

    %queue = rt.resolve %pq : !graph.queue<i32> -> !rt.struct<queue>
    """

    name = "rt.resolve"
    handle = operand_def()
    result = result_def()
    assembly_format = "$handle attr-dict `:` type($handle) `->` type($result)"

    def __init__(self, handle: SSAValue) -> None:
        super().__init__(operands=[handle], result_types=[STRUCT_BEHIND[type(handle.type)]])

    def verify_(self) -> None:
        if STRUCT_BEHIND.get(type(self.handle.type)) != self.result.type:
            raise VerifyException(f"{self.handle.type} is no handle to {self.result.type}")


@irdl_op_definition
class CheckOp(IRDLOperation):
    """Stop the program unless `holds`. Each `{}` in the message takes one of the values.

    rt.check %fits else overflow "{} overflows int"(%wide)
    """

    name = "rt.check"
    holds = operand_def(i1)
    values = var_operand_def(i64)
    failure = attr_def(FailureAttr)
    message = attr_def(StringAttr)
    assembly_format = "$holds `else` $failure $message (`(` $values^ `)`)? attr-dict"

    def __init__(
        self, holds: SSAValue, failure: Failure, message: str, values: Sequence[SSAValue]
    ) -> None:
        attributes = {"failure": FailureAttr(failure), "message": StringAttr(message)}
        super().__init__(operands=[holds, values], attributes=attributes)

    def verify_(self) -> None:
        if len(self.values) > 2:
            raise VerifyException("a message takes at most two values")


@irdl_op_definition
class AttemptOp(IRDLOperation):
    """Work on a vertex whose priority, `seen` in `priorities`, may still improve.

    A check that fails in `body` before anything has changed does not stop the program. It is put
    aside for `ogc_raise_deferred`, and the rest of the body is skipped. A `repeatable` body may be
    left at any point, since running it again makes up for that.

        rt.attempt %pq, %dist[%src], %seen : !graph.queue<i32>, !graph.ref<i32>, i32 {
          %offer = graph.checked add %seen, %weight : i32
        }
    """

    name = "rt.attempt"
    queue = operand_def(QueueType)
    priorities = operand_def(RefType)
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
class TrialOp(IRDLOperation):
    """Work that the program can do without. A check that fails in `body` skips the rest of it.

    rt.trial {
      %sum = graph.checked add %dist, %weight : i32
    }
    """

    name = "rt.trial"
    body = region_def("single_block")
    traits = traits_def(NoTerminator())
    assembly_format = "attr-dict-with-keyword $body"

    def __init__(self, body: Region) -> None:
        super().__init__(regions=[body])


@irdl_op_definition
class AbandonOp(IRDLOperation):
    """Go on after the enclosing `rt.attempt` or `rt.trial`. It ends a branch of an `scf.if`.

    rt.abandon
    """

    name = "rt.abandon"
    traits = traits_def(HasAncestor(AttemptOp, TrialOp))
    assembly_format = "attr-dict"

    def verify_(self) -> None:
        if not isinstance(self.parent_op(), scf.IfOp) or not isinstance(self.next_op, scf.YieldOp):
            raise VerifyException("rt.abandon must end a branch of an scf.if")


@irdl_op_definition
class PollOp(IRDLOperation):
    """Stop here if the call was interrupted, or failed on another thread.

    rt.poll
    """

    name = "rt.poll"
    assembly_format = "attr-dict"
