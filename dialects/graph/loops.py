"""The ordered loop, and the ops by which an optimization can pause it."""

from collections.abc import Sequence

from xdsl.dialects.builtin import I64, IntegerAttr, UnitAttr, f64, i1, i64
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.irdl import (
    AttrSizedOperandSegments,
    IRDLOperation,
    attr_def,
    eq,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_operand_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
    var_result_def,
)
from xdsl.traits import IsTerminator
from xdsl.utils.exceptions import VerifyException

from .applies import ApplyUpdatePriorityOp, Scheduled
from .queues import DequeueOp, QueueUse
from .types import EdgeSetType, LevelsType, QueueType, RefType, WindowType, element_of, value_type
from .values import verify_element


@irdl_op_definition
class ConditionOp(IRDLOperation):
    """Ends the condition of an ordered loop. `passed` goes to the round, or becomes the results.

    graph.condition %more passing %rounds : i32
    """

    name = "graph.condition"
    holds = operand_def(i1)
    passed = var_operand_def()
    traits = traits_def(IsTerminator())
    assembly_format = "$holds (`passing` $passed^ `:` type($passed))? attr-dict"

    def __init__(self, holds: SSAValue, passed: Sequence[SSAValue] = ()) -> None:
        super().__init__(operands=[holds, passed])


@irdl_op_definition
class NextRoundOp(IRDLOperation):
    """Ends a round of an ordered loop, and gives the condition the values that the loop carries.

    graph.next_round carrying %rounds : i32
    """

    name = "graph.next_round"
    carried = var_operand_def()
    traits = traits_def(IsTerminator())
    assembly_format = "(`carrying` $carried^ `:` type($carried))? attr-dict"

    def __init__(self, carried: Sequence[SSAValue] = ()) -> None:
        super().__init__(operands=[carried])


def applies_on_ready_set(block: Block) -> list[ApplyUpdatePriorityOp]:
    """Those of a block's ordered applies that run on a set which the block itself dequeues."""
    return [
        op
        for op in block.ops
        if isinstance(op, ApplyUpdatePriorityOp)
        and isinstance(dequeue := op.vertices and op.vertices.owner, DequeueOp)
        and dequeue.parent is block
    ]


@irdl_op_definition
class OrderedLoopOp(Scheduled):
    """While `condition` holds, a round dequeues one bucket and applies one function to it.

    The round has exactly one such apply, whose label and schedule the loop holds; other statements
    may stand around it. `queue` and `edges` are absent only where each round chooses its own, as a
    search from two ends may. The loop also ends once one of its `pausers` asks for that.

        graph.ordered_loop queue %pq : !graph.queue<i32> edges %graph : !graph.edgeset<none>
            attributes {label = "s1"} while {
          %done = graph.finished %pq : !graph.queue<i32>
          %more = arith.xori %done, %true : i1
          graph.condition %more
        } do {
          %ready = graph.dequeue %pq : !graph.queue<i32>
          graph.apply_update_priority edges %graph : !graph.edgeset<none> from %ready do {
          ^bb0(%src: i32, %dst: i32):
            %changed = graph.update_priority sum %pq[%dst], %step : !graph.queue<i32>, i32
            graph.yield
          }
          graph.next_round
        }
    """

    name = "graph.ordered_loop"
    queue = opt_operand_def(QueueType)
    edges = opt_operand_def(EdgeSetType)
    pausers = var_operand_def(eq(WindowType()) | eq(LevelsType()))
    initial = var_operand_def()
    final = var_result_def()
    condition = region_def("single_block")
    round = region_def("single_block")
    irdl_options = (AttrSizedOperandSegments(),)
    assembly_format = (
        "(`queue` $queue^ `:` type($queue))? (`edges` $edges^ `:` type($edges))?"
        " (`paused_by` $pausers^ `:` type($pausers))? (`carrying` $initial^ `:` type($initial))?"
        " (`->` type($final)^)? attr-dict-with-keyword `while` $condition `do` $round"
    )

    def __init__(self, initial: Sequence[SSAValue], condition: Region, round_: Region) -> None:
        super().__init__(
            operands=[None, None, [], initial],
            result_types=[round_.block.arg_types],
            regions=[condition, round_],
        )

    @property
    def apply(self) -> ApplyUpdatePriorityOp:
        return applies_on_ready_set(self.round.block)[0]

    @property
    def dequeue(self) -> DequeueOp:
        ready = self.apply.vertices
        assert ready is not None and isinstance(ready.owner, DequeueOp)
        return ready.owner

    @property
    def test(self) -> ConditionOp:
        last = self.condition.block.last_op
        assert isinstance(last, ConditionOp)
        return last

    @property
    def next_round(self) -> NextRoundOp:
        last = self.round.block.last_op
        assert isinstance(last, NextRoundOp)
        return last

    def governs(self, inner: Operation) -> bool:
        return inner in applies_on_ready_set(self.round.block)

    def verify_(self) -> None:
        ends = tuple(type(region.block.last_op) for region in self.regions)
        if ends != (ConditionOp, NextRoundOp):
            raise VerifyException("its regions must end with graph.condition and graph.next_round")
        if len(applies_on_ready_set(self.round.block)) != 1:
            raise VerifyException("a round must have one ordered apply on a set that it dequeues")
        if self.queue not in (None, self.dequeue.queue) or self.edges not in (
            None,
            self.apply.edges,
        ):
            raise VerifyException("the round must use the loop's queue and edges")
        if self.apply.label or self.apply.schedule:
            raise VerifyException("the label and the schedule belong on the loop")
        carried, passed = self.condition.block.arg_types, self.round.block.arg_types
        if not self.initial.types == self.next_round.operand_types == carried:
            raise VerifyException("the condition must take the types that the loop carries")
        if not self.test.passed.types == self.result_types == passed:
            raise VerifyException("the round and the results must take the types that are passed")


@irdl_op_definition
class PausesOp(IRDLOperation):
    """Whether a window or a watch for levels ends its loop here. It is asked before each round.

    %pauses = graph.pauses %window : !graph.window
    """

    name = "graph.pauses"
    pauser = operand_def(eq(WindowType()) | eq(LevelsType()))
    result = result_def(i1)
    assembly_format = "$pauser attr-dict `:` type($pauser)"

    def __init__(self, pauser: SSAValue) -> None:
        super().__init__(operands=[pauser], result_types=[i1])


@irdl_op_definition
class WindowOp(QueueUse):
    """A window of `width` priorities, which starts once the loop has met enough of the edges.

    It then pauses the loop before the first bucket beyond it. If new priorities are those in
    `summed` plus the weight, and cannot fail below `safe_sums`, it opens only where none can fail,
    and its rounds read only light edges.

        %window = graph.window %pq, %graph width %width : !graph.queue<i32>, !graph.edgeset<i32>
    """

    name = "graph.window"
    edges = operand_def(EdgeSetType)
    width = operand_def(f64)
    summed = opt_operand_def(RefType)
    safe_sums = opt_attr_def(IntegerAttr[I64])
    result = result_def(WindowType())
    assembly_format = (
        "$queue `,` $edges `width` $width (`summing` $summed^ `:` type($summed))? attr-dict"
        " `:` type($queue) `,` type($edges)"
    )

    def __init__(
        self,
        queue: SSAValue,
        edges: SSAValue,
        width: SSAValue,
        summed: SSAValue | None = None,
        safe_sums: int | None = None,
    ) -> None:
        super().__init__(
            operands=[edges, width, summed, queue],
            result_types=[WindowType()],
            attributes={"safe_sums": None if safe_sums is None else IntegerAttr(safe_sums, i64)},
        )

    def verify_(self) -> None:
        if (self.summed is None) != (self.safe_sums is None):
            raise VerifyException("`summing` and `safe_sums` go together")


class PauserUse(QueueUse):
    """Its first result is a priority."""

    def verify_(self) -> None:
        verify_element(self, self.queue, self.results[0])


@irdl_op_definition
class WindowRoundOp(PauserUse):
    """Follows a dequeue. Gives the window's last priority, and the edges that this round needs.

    Until the window starts, these are the null priority and all edges.

        %last, %light = graph.window_round %window of %pq
            : !graph.queue<i32> -> i32, !graph.edgeset<i32>
    """

    name = "graph.window_round"
    window = operand_def(WindowType())
    last = result_def()
    edges = result_def(EdgeSetType)
    assembly_format = (
        "$window `of` $queue attr-dict `:` type($queue) `->` type($last) `,` type($edges)"
    )

    def __init__(self, window: WindowOp) -> None:
        super().__init__(
            operands=[window.result, window.queue],
            result_types=[value_type(element_of(window.queue)), window.edges.type],
        )


@irdl_op_definition
class CloseWindowOp(PauserUse):
    """End a window for good. Gives its last priority, and whether it had started.

    %last, %started = graph.close_window %window of %pq : !graph.queue<i32> -> i32
    """

    name = "graph.close_window"
    window = operand_def(WindowType())
    last = result_def()
    started = result_def(i1)
    assembly_format = "$window `of` $queue attr-dict `:` type($queue) `->` type($last)"

    def __init__(self, window: WindowOp) -> None:
        super().__init__(
            operands=[window.result, window.queue],
            result_types=[value_type(element_of(window.queue)), i1],
        )


@irdl_op_definition
class LevelsOp(QueueUse):
    """A watch that pauses its loop before a level that has 1/`divisor` of the edges left.

    New priorities are those in `summed` plus `length`, or without that plus the weight, and cannot
    fail below `safe_sums`. If the function `reads_weights`, they must all be equal.

        %levels = graph.levels %pq, %graph divisor %divisor summing %dist {safe_sums = 9 : i64}
            : !graph.queue<i32>, !graph.edgeset<i32>, !graph.ref<i32>
    """

    name = "graph.levels"
    edges = operand_def(EdgeSetType)
    divisor = operand_def(i64)
    summed = operand_def(RefType)
    safe_sums = attr_def(IntegerAttr[I64])
    length = opt_attr_def(IntegerAttr[I64])
    reads_weights = opt_attr_def(UnitAttr)
    result = result_def(LevelsType())
    assembly_format = (
        "$queue `,` $edges `divisor` $divisor `summing` $summed attr-dict"
        " `:` type($queue) `,` type($edges) `,` type($summed)"
    )

    def __init__(
        self, queue: SSAValue, edges: SSAValue, divisor: SSAValue, summed: SSAValue, safe_sums: int
    ) -> None:
        super().__init__(
            operands=[edges, divisor, summed, queue],
            result_types=[LevelsType()],
            attributes={"safe_sums": IntegerAttr(safe_sums, i64)},
        )


@irdl_op_definition
class TakeLevelOp(PauserUse):
    """Take out of the queue the level at which the loop paused. If it did not, end the watch.

    %level, %paused = graph.take_level %levels of %pq : !graph.queue<i32> -> i32
    """

    name = "graph.take_level"
    levels = operand_def(LevelsType())
    priority = result_def()
    paused = result_def(i1)
    assembly_format = "$levels `of` $queue attr-dict `:` type($queue) `->` type($priority)"

    def __init__(self, levels: LevelsOp) -> None:
        super().__init__(
            operands=[levels.result, levels.queue],
            result_types=[value_type(element_of(levels.queue)), i1],
        )
