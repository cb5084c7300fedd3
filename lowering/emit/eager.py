"""The eager loop: a whole ordered loop as one parallel region.

An update pushes its vertex straight into a bucket of the updating thread. The threads divide the
entries of the open bucket. Then, between two barriers, thread 0 alone runs the loop's other
statements and its condition, and opens the next bucket. The region starts with one thread and no
open bucket, and is left and entered again whenever a bucket deserves another number of threads.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial

from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp, i1, i32
from xdsl.ir import Operation, SSAValue

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ...dialects.schedule import Direction, Strategy
from ..analysis.conflicts import End, analyze
from ..analysis.ordered_loops import (
    eager_loop,
    fusion_obstacle,
    runs_vertices_once,
    steps_need_barrier,
)
from ..analysis.sharing import runs_alone
from ..analysis.vertex_steps import reads_of_priorities, steps_of
from ..remarks import Obstacle, decline, note_schedule
from ..rewriting import captured, copy, defined_in, find, replace, walk
from . import memory, parallel
from .buckets import Buckets, is_live
from .memory import Slot
from .ordered_loops import unless_paused
from .traversal import Traversal

Claims = Callable[[Builder, Buckets, SSAValue | None, parallel.Claim], Sequence[parallel.Claim]]
"""Where a thread looks for work, in order, given the claim of the open bucket. It also gets the
graph, if more threads could be called."""
_LOOKS_INTO_QUEUE = (
    *(graph.BacklogOp, graph.BestPriorityOp, graph.DequeueOp, graph.DequeueVertexOp),
    *(graph.FinishedOp, graph.FinishedVertexOp, graph.NextPriorityOp, func.CallOp),
)


def _set_all(slots: Iterable[Slot], values: Iterable[SSAValue]) -> None:
    for slot, value in zip(slots, values, strict=True):
        slot.set(value)


class _EagerLoop:
    def __init__(self, loop: graph.OrderedLoopOp, claims: Claims | None) -> None:
        self.loop, self.apply, self.dequeue = loop, loop.apply, loop.dequeue
        self.b, self.claims, self.steps = Builder(loop), claims, steps_of(loop)
        self._split_round()

        # Thread 0 writes these between the barriers, and the others read them afterwards.
        b = self.b
        self.is_open, self.must_rescan = Slot(b, i1, "is_open"), None
        self.is_open.set(b.flag(False))
        if self.dequeue.rescans and loop.queue:
            self.must_rescan = Slot(b, i1, "must_rescan")
        self.carried = self._slots(loop.condition.block.args)
        self.results = self._slots(loop.round.block.args)
        _set_all(self.carried, loop.initial)
        handed = list(dict.fromkeys([*self.for_apply, *self.for_later]))
        self.handed = dict(zip(handed, self._slots(handed), strict=True))

        self.traversal = Traversal(b, self.apply, End.SOURCE, visits_once=False)
        self.phases = self._phases()
        for traversal in (each for phase in self.phases for each in phase):
            traversal.set_up()
        self.threads = None if self.traversal.serial else Slot(b, i32, "threads")
        if self.threads:
            self.threads.set(1)
        asks = (op for top in self.between for op in walk(top) if isinstance(op, _LOOKS_INTO_QUEUE))
        self.opens_by_thread = not self.traversal.serial and not any(asks)

    def _phases(self) -> list[list[Traversal]]:
        """What runs on each entry of the open bucket. Barriers stand between the phases."""
        loop = self.loop
        steps = [Traversal(self.b, step, End.SOURCE, visits_once=False) for step in self.steps]
        if steps_need_barrier(loop):
            return [[each] for each in (*steps, self.traversal)]
        for step, traversal in zip(self.steps, steps, strict=True):
            for read in () if runs_alone(loop) else reads_of_priorities(loop, step):
                traversal.conflicts.contention[read.op] = graph.Contention.WRITTEN
                if not runs_vertices_once(loop):  # of two runs at once, the later sees the better
                    traversal.conflicts.locked = (End.SOURCE,)
        return [[*steps, self.traversal]]

    def _slots(self, like: Sequence[SSAValue]) -> list[Slot]:
        return [Slot(self.b, value.type, value.name_hint) for value in like]

    def _split_round(self) -> None:
        """Into what comes before the dequeue, between it and the last apply, and later."""
        ready, loop, apply = self.dequeue.result, self.loop, self.apply
        *ops, end = loop.round.ops
        opens, applies = ops.index(self.dequeue), max(map(ops.index, [apply, *self.steps]))
        self.before, self.between, self.later = (
            [op for op in part if ready not in op.operands]  # it is never built
            for part in (ops[:opens], ops[opens + 1 : applies], ops[applies + 1 :])
        )
        # Each thread can ask for a vector's storage itself, which spares a slot.
        self.on_each_thread = [
            op
            for op in self.between
            if isinstance(op, graph.ElementsOp)
            and not defined_in(op.vector, loop)
            and all(apply.is_ancestor(use.operation) for use in op.result.uses)
        ]
        self.between = [op for op in self.between if op not in self.on_each_thread]
        made = {
            *loop.round.block.args,
            *(v for op in (*self.before, *self.between) for v in op.results),
        }

        def needed_by(users: Iterable[Operation]) -> list[SSAValue]:
            return list(dict.fromkeys(v for op in users for v in captured(op) if v in made))

        self.for_apply = needed_by([self.dequeue, apply, *self.steps])
        self.for_later = needed_by([*self.later, end])

    def build(self) -> list[SSAValue]:
        b = self.b
        with b.while_() as teams:
            size = self.threads.get() if self.threads else b.constant(1, i32)
            with parallel.team_of(b, size), b.while_() as rounds:
                with b.if_(self.is_open.get()):
                    self._run_open_bucket()
                parallel.barrier(b)
                with parallel.on_thread_zero(b):
                    self._finish_round()
                    self._start_round_or_leave_to_rescan()
                parallel.barrier(b)
                stays = self.is_open.get()
                if self.threads:
                    stays = b.and_(stays, named(b.compare(self.threads.get(), "==", size), "fits"))
                rounds.test(stays)
            teams.test(self._goes_on_after_team())
        return [slot.get() for slot in self.results]

    def _run_open_bucket(self) -> None:
        b = self.b
        values = {value: self.handed[value].get() for value in self.for_apply}
        copy(b, self.on_each_thread, values)
        queue = values.get(self.dequeue.queue, self.dequeue.queue)
        priorities = b.value(graph.PrioritiesOp(queue).with_facts_of(self.dequeue))
        buckets = Buckets(b, queue, self.dequeue)
        if self.opens_by_thread:
            edges, balance = self.apply.edges, self._common_balance()
            buckets.begin_round(balance, edges and values.get(edges, edges))
        for number in range(len(self.phases)):
            if number:
                parallel.barrier(b)
            self._run_phase(number, buckets, priorities)
        if self.opens_by_thread:
            buckets.end_round()
        for old, new in values.items():  # in the traversals' copies of the functions
            old.replace_uses_with_if(new, lambda use: not self.loop.is_ancestor(use.operation))

    def _common_balance(self) -> rt.Balance:
        """Threads keep entries to themselves only if every phase is dynamic."""
        balances = {phase[-1].division().balance for phase in self.phases}
        return balances.pop() if len(balances) == 1 else rt.Balance.STATIC

    def _run_phase(self, number: int, buckets: Buckets, priorities: SSAValue) -> None:
        b, traversals = self.b, self.phases[number]
        claims = self.claims and partial(self.claims, b, buckets, self.threads and self.apply.edges)
        with ExitStack() as nest:
            for traversal in traversals:
                nest.enter_context(traversal.on_each_thread())
            entries = parallel.each_ready_entry(b, buckets, traversals[-1].division(), claims)
            entry = nest.enter_context(entries)
            nest.enter_context(
                b.if_(is_live(b, priorities, *entry, racing=not self.traversal.serial))
            )
            if self.dequeue.may_repeat and runs_vertices_once(self.loop):
                is_last = number == len(self.phases) - 1
                nest.enter_context(b.if_(buckets.take_in_phase(entry[0], number, is_last=is_last)))
            for traversal in traversals:
                traversal.visit(entry[0])

    def _finish_round(self) -> None:
        if self.later or self.carried:
            with self.b.if_(self.is_open.get()):
                values = {value: self.handed[value].get() for value in self.for_later}
                copy(self.b, self.later, values)
                _set_all(self.carried, (values.get(v, v) for v in self.loop.next_round.carried))

    def _start_round_or_leave_to_rescan(self) -> None:
        """A rescan is a parallel step of its own, so it waits until the team has left."""
        if self.must_rescan is None:
            return self._start_round()
        b = self.b
        is_due = b.call("ogc_rescan_is_due", b.reinterpret(self.dequeue.queue, rt.QUEUE.type))
        self.must_rescan.set(is_due)
        with b.if_(is_due):
            self.is_open.set(b.flag(False))
            if self.threads:
                self.threads.set(1)
        with b.else_():
            self._start_round()

    def _start_round(self) -> None:
        b, loop = self.b, self.loop
        holds, *passed = b.inline(loop.condition.block, [slot.get() for slot in self.carried])
        holds = unless_paused(b, holds, loop.pausers)
        self.is_open.set(holds)
        _set_all(self.results, passed)
        with b.if_(holds):
            values: dict[SSAValue, SSAValue] = dict(zip(loop.round.block.args, passed, strict=True))
            copy(b, self.before, values)
            buckets = Buckets(b, values.get(self.dequeue.queue, self.dequeue.queue), self.dequeue)
            buckets.open(by_each_thread=self.opens_by_thread)
            copy(b, self.between, values)
            _set_all(self.handed.values(), (values[value] for value in self.handed))
            if self.threads:
                edges = self.apply.edges
                edges = edges and memory.resolve(b, values.get(edges, edges))
                self.threads.set(b.call("ogc_buckets_team_size", buckets.struct, edges))

    def _goes_on_after_team(self) -> SSAValue:
        b = self.b
        if self.must_rescan is None:
            return self.is_open.get()
        with b.if_(is_due := self.must_rescan.get()):
            b.call("ogc_rescan_refill", memory.resolve(b, self.dequeue.queue))
        return b.or_(is_due, self.is_open.get())


def loops_for(module: ModuleOp, strategy: Strategy) -> Iterator[graph.OrderedLoopOp]:
    """Those that ask for an eager strategy, and those that name none and allow it."""
    for apply in find(module, graph.ApplyUpdatePriorityOp):
        asked = apply.settings.get("priority_update")
        if asked not in (None, strategy):
            continue
        if isinstance(loop := eager_loop(apply), Obstacle):
            decline(apply, "priority_update", loop, missed=strategy)
            continue
        fuses = strategy is Strategy.EAGER_WITH_FUSION
        obstacle = fusion_obstacle(loop, asked=asked is not None) if fuses else None
        # A lazy round visits each vertex once, which may let threads run it after all.
        if not obstacle and not asked and (reason := analyze(apply, None).serial_because):
            obstacle = Obstacle(apply, f"it would run on one thread, because {reason}")
        if obstacle:
            decline(apply, "priority_update", obstacle, missed=strategy)
        else:
            yield loop


def run_eagerly(
    loop: graph.OrderedLoopOp, strategy: Strategy, claims: Claims | None = None
) -> None:
    eager = _EagerLoop(loop, claims)
    eager.traversal.note_if_serial()
    note_schedule(
        eager.apply,
        priority_update=strategy,
        direction=Direction.PUSH,
        parallelization=eager.traversal.parallelization,
    )
    replace(loop, eager.build())
