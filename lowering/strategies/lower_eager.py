"""Eager bucket updates: the whole ordered loop becomes one parallel region.

An update pushes its vertex straight into a bucket of the updating thread. Between two barriers the
threads share out the entries of the open bucket; on the other side of them, thread 0 alone runs the
loop's condition and its other statements, and opens the next bucket. Where buckets are too small
to share, the region is left and entered again with one thread, and the reverse when they grow.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, i32, i64
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from ...dialects import graph, rt
from ...dialects.builder import Builder
from ..analysis import conflicts
from ..analysis.conflicts import End
from ..analysis.ordered_loops import Obstacle, OrderedLoop, eager_loop
from ..emit import memory, parallel
from ..emit.buckets import Buckets
from ..emit.record import record
from ..emit.traversal import Traversal
from ..optimizations.prefetch_frontier import PrefetchFrontier
from ..prepare import Prepare
from ..rewriting import captured, illegal, is_constant, rewrite


class Mailbox:
    """Stack slots outside the region, through which thread 0 hands values across a barrier."""

    def __init__(self, b: Builder, like: Iterable[SSAValue]) -> None:
        self.b, self.types = b, [value.type for value in like]
        self.slots = memory.scratch(b, len(self.types)) if self.types else None

    def put(self, values: Sequence[SSAValue]) -> None:
        for i, value in enumerate(values):
            memory.store(self.b, self._slot(i), value.type, value)

    def get(self) -> list[SSAValue]:
        return [memory.load(self.b, self._slot(i), type_) for i, type_ in enumerate(self.types)]

    def _slot(self, i: int) -> SSAValue:
        assert self.slots is not None
        return memory.offset(self.b, self.slots, i)


def _copy(b: Builder, ops: Iterable[Operation], values: dict[SSAValue, SSAValue]) -> None:
    for op in ops:
        b.insert(op.clone(values))


def build_eager_loop(ordered: OrderedLoop, strategy: str) -> tuple[list[SSAValue], rt.ShareOp]:
    """Returns the loop's results, and the threads' loop over the open bucket."""
    loop, dequeue, apply = ordered.loop, ordered.dequeue, ordered.apply
    b, head, body = Builder(loop), loop.before_region.block, loop.after_region.block
    *statements, yielded = body.ops
    opens, applies = statements.index(dequeue), statements.index(apply)
    later = [*statements[applies + 1 :], yielded]
    needed = [dequeue.queue, *(value for op in (apply, *later) for value in captured(op))]
    earlier = {*body.args, *(result for op in statements[:applies] for result in op.results)}
    handed = [v for v in dict.fromkeys(needed) if v in earlier and v is not dequeue.result]
    constants = [v.owner for v in handed if is_constant(v) and isinstance(v.owner, Operation)]
    handed = [value for value in handed if not is_constant(value)]

    carried, results = Mailbox(b, head.args), Mailbox(b, loop.results)
    this_round = Mailbox(b, handed)
    going, pending, staying = (Mailbox(b, [b.flag(True)]) for _ in range(3))
    wanted = Mailbox(b, [b.constant(1, i32)])
    carried.put(loop.operands)
    pending.put([b.flag(True)])
    traversal = Traversal(b, apply, End.SOURCE, visits_once=False)
    traversal.set_up()
    record(
        apply,
        priority_update=strategy,
        direction="SparsePush",
        parallelization=traversal.parallelization,
    )

    def start_round() -> None:
        go, *passed = b.inline(head, carried.get())
        going.put([go])
        results.put(passed)
        with b.if_(go):
            values: dict[SSAValue, SSAValue] = dict(zip(body.args, passed, strict=True))
            _copy(b, statements[:opens], values)
            queue = memory.resolve(b, values.get(dequeue.queue, dequeue.queue))
            b.ask(i64, "ogc_queue_open", queue)
            _copy(b, statements[opens + 1 : applies], values)
            this_round.put([values[value] for value in handed])
            edges = apply.edges and memory.resolve(b, values.get(apply.edges, apply.edges))
            size = b.constant(1, i32)
            if not traversal.serial:
                size = b.ask(i32, "ogc_queue_team_size", queue, edges or parallel.null(b))
            wanted.put([size])

    with b.while_() as teams:
        with b.if_(pending.get()[0]):
            start_round()
        teams.test(going.get()[0])
        (size,) = wanted.get()
        with parallel.team_of(b, size), b.while_() as rounds:
            values = dict(zip(handed, this_round.get(), strict=True))
            _copy(b, constants, values)
            share = _drain_bucket(b, dequeue, traversal)
            for old, new in values.items():
                old.replace_uses_with_if(new, lambda use: not loop.is_ancestor(use.operation))
            parallel.barrier(b)
            with b.if_(b.compare(b.value(rt.ThreadOp()), "==", 0)):
                # A rescan is a parallel step of its own, so it waits until the team has left.
                queue = memory.resolve(b, values.get(dequeue.queue, dequeue.queue))
                stays = b.variable(b.compare(b.ask(i64, "ogc_queue_needs_rescan", queue), "==", 0))
                pending.put([b.not_(stays.value)])
                _copy(b, later[:-1], values)
                carried.put([values.get(value, value) for value in yielded.operands])
                with b.if_(stays.value):
                    start_round()
                    stays.value = b.and_(going.get()[0], b.compare(wanted.get()[0], "==", size))
                staying.put([stays.value])
            parallel.barrier(b)
            rounds.test(staying.get()[0])
    return results.get(), share


def _drain_bucket(b: Builder, dequeue: graph.DequeueOp, traversal: Traversal) -> rt.ShareOp:
    buckets = Buckets(b, dequeue.queue, dequeue)
    with traversal.on_each_thread():
        with parallel.each_ready_entry(b, buckets, traversal.sharing()) as (vertex, stamp):
            with b.if_(buckets.is_current(vertex, stamp, racing=not traversal.serial)):
                traversal.visit(vertex)
    share = vertex.owner.parent_op()
    assert isinstance(share, rt.ShareOp)
    return share


@dataclass
class RunEagerly(RewritePattern):
    """Rewrites the loops whose schedule asks for `strategy`, or names none and allows it."""

    strategy: str = "eager_no_fusion"

    def obstacle(self, ordered: OrderedLoop, *, asked: bool) -> Obstacle | None:
        return None

    def finish(self, share: rt.ShareOp, apply: graph.Apply) -> None:
        """A hook for further rewrites of the loop over the open bucket."""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: graph.ApplyUpdatePriorityOp, rewriter: PatternRewriter) -> None:
        asked = op.settings.get("priority_update")
        if asked not in (None, self.strategy):
            return
        found = eager_loop(op)
        if isinstance(found, OrderedLoop):
            found = self.obstacle(found, asked=asked is not None) or found
        if isinstance(found, Obstacle):
            if asked:
                raise illegal(op, "priority_update", found.reason, found.at)
        elif asked or not conflicts.analyze(op, None).serial_because:
            for use in list(found.dequeue.result.uses):
                if isinstance(use.operation, graph.DeleteOp):
                    rewriter.erase(use.operation)
            results, share = build_eager_loop(found, self.strategy)
            self.finish(share, op)
            rewriter.replace(found.loop, [], results)


def run_eagerly(ctx: Context, module: ModuleOp, pattern: RunEagerly) -> None:
    Prepare().apply(ctx, module)
    rewrite(module, pattern, once=True)
    PrefetchFrontier().apply(ctx, module)


@dataclass(frozen=True)
class LowerEager(ModulePass):
    name = "lower-eager"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        run_eagerly(ctx, op, RunEagerly())
