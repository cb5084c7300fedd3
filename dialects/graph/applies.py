"""The operations that run a function over many vertices or edges, and carry a schedule."""

from collections.abc import Sequence

from xdsl.dialects.builtin import NoneType, StringAttr, UnitAttr, f64, i1, i32, i64
from xdsl.ir import Attribute, Region, SSAValue
from xdsl.irdl import (
    AttrSizedOperandSegments,
    IRDLOperation,
    attr_def,
    eq,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_operand_def,
    opt_result_def,
    region_def,
    result_def,
    traits_def,
)
from xdsl.traits import IsTerminator, Pure
from xdsl.utils.exceptions import VerifyException

from ..schedule import Value
from .attributes import Knob, KnobAttr, ScheduleAttr, Sweep, SweepAttr
from .types import EdgeSetType, RefType, VertexSetType, element_of, value_type
from .values import verify_element


def body_arguments(edges: SSAValue | None, *, numbered: bool = False) -> list[Attribute]:
    """A vertex; or the source, the target, any weight and perhaps the number of an edge."""
    if edges is None:
        return [i32]
    weight = [] if element_of(edges) == NoneType() else [value_type(element_of(edges))]
    return [i32, i32, *weight, *[i32] * numbered]


@irdl_op_definition
class YieldOp(IRDLOperation):
    """Ends a region of an apply or a `graph.par_for`. A filter yields whether it keeps the vertex.

    graph.yield %keep
    """

    name = "graph.yield"
    keep = opt_operand_def(i1)
    traits = traits_def(IsTerminator(), Pure())
    assembly_format = "$keep attr-dict"

    def __init__(self, keep: SSAValue | None = None) -> None:
        super().__init__(operands=[keep])


class Scheduled(IRDLOperation):
    """An op that a schedule can name by its `label`."""

    label = opt_attr_def(StringAttr)
    schedule = opt_attr_def(ScheduleAttr)

    def governs(self, inner: "Scheduled") -> bool:
        """Whether its label and schedule stand for those of an op in it."""
        return False

    @property
    def holder(self) -> "Scheduled":
        parent = self.parent_op()
        return parent if isinstance(parent, Scheduled) and parent.governs(self) else self

    @property
    def settings(self) -> dict[str, Value]:
        schedule = self.holder.schedule
        return dict(schedule.data) if schedule else {}

    @property
    def label_text(self) -> str:
        label = self.holder.label
        return label.data if label else ""


@irdl_op_definition
class KnobOp(IRDLOperation):
    """A number of the schedule with that label. It is read at run time, so tuning compiles nothing.

    Where the schedule gives none, the host picks one that suits `edges`.

        %delta = graph.knob delta of "s1" for %graph : !graph.edgeset<i32> -> i64
    """

    name = "graph.knob"
    edges = opt_operand_def(EdgeSetType)
    knob = attr_def(KnobAttr)
    label = attr_def(StringAttr)
    result = result_def(eq(i64) | eq(f64))
    assembly_format = (
        "$knob `of` $label (`for` $edges^ `:` type($edges))? attr-dict `->` type($result)"
    )

    def __init__(
        self, knob: str, label: str, type_: Attribute = i64, edges: SSAValue | None = None
    ) -> None:
        attributes = {"knob": KnobAttr(Knob(knob)), "label": StringAttr(label)}
        super().__init__(operands=[edges], result_types=[type_], attributes=attributes)


_REGIONS = (
    " attr-dict-with-keyword (`source_filter` $source_filter^)? (`target_filter` $target_filter^)?"
    " `do` $body"
)
_OPERANDS = (
    "(`edges` $edges^ `:` type($edges))? (`from` $vertices^)?"
    " (`modifying` $modified^ `:` type($modified))? (`->` type($result)^)?"
)


class Apply(Scheduled):
    """Runs `body` on each of `vertices` (by default all), or with `edges` on their out-edges.

    The filters narrow the ends of the edges. After an edge's ends and any weight, the body may take
    its number. The result holds the vertices whose `modified` element was written, or else the
    vertices or targets for which the body yields true. `serial_because` says why the body must run
    on one thread, in order. A `fallback` stands in for a faster copy of its loop.
    """

    edges = opt_operand_def(EdgeSetType)
    vertices = opt_operand_def(VertexSetType())
    modified = opt_operand_def(RefType)
    result = opt_result_def(VertexSetType)
    serial_because = opt_attr_def(StringAttr)
    fallback = opt_attr_def(UnitAttr)
    source_filter = region_def()
    target_filter = region_def()
    body = region_def("single_block")
    irdl_options = (AttrSizedOperandSegments(),)

    def __init__(
        self,
        body: Region,
        *,
        edges: SSAValue | None = None,
        vertices: SSAValue | None = None,
        modified: SSAValue | None = None,
        filters: Sequence[Region] = (),
        has_result: bool = False,
        own_operands: Sequence[SSAValue] = (),
    ) -> None:
        super().__init__(
            operands=[*own_operands, edges, vertices, modified],
            result_types=[[VertexSetType()] if has_result else []],
            regions=[*(filters or (Region(), Region())), body],
        )

    @property
    def weight(self) -> SSAValue | None:
        return self.body.block.args[2] if len(body_arguments(self.edges)) == 3 else None

    @property
    def number(self) -> SSAValue | None:
        arguments = self.body.block.args
        return arguments[-1] if len(arguments) > len(body_arguments(self.edges)) else None

    @property
    def marks_result(self) -> bool:
        """Whether a vertex may be found for its result more than once."""
        return self.result is not None and (self.modified or self.edges) is not None

    def verify_(self) -> None:
        selects = self.result is not None and self.modified is None
        arguments = body_arguments(self.edges, numbered=self.number is not None)
        self._verify_region(self.body, arguments, selects)
        for region in (self.source_filter, self.target_filter):
            if region.blocks:
                if self.edges is None:
                    raise VerifyException("only an apply over edges takes filters")
                self._verify_region(region, [i32], True)
        if self.modified is not None and self.result is None:
            raise VerifyException("an apply that tracks modifications must have a result")

    def _verify_region(self, region: Region, arguments: list[Attribute], selects: bool) -> None:
        if list(region.block.arg_types) != arguments:
            raise VerifyException(f"expected a region of ({', '.join(map(str, arguments))})")
        last = region.block.last_op
        if not isinstance(last, YieldOp) or (last.keep is not None) != selects:
            raise VerifyException(f"expected a graph.yield of {'a flag' if selects else 'nothing'}")


@irdl_op_definition
class ApplyOp(Apply):
    """Run a function on vertices or edges, in any order.

    graph.apply edges %graph : !graph.edgeset<none> from %frontier do {
    ^bb0(%src: i32, %dst: i32):
      %changed = graph.reduce sum %hits[%dst], %one : !graph.ref<i32>, i32
      graph.yield
    }
    """

    name = "graph.apply"
    assembly_format = _OPERANDS + _REGIONS


@irdl_op_definition
class ApplyUpdatePriorityOp(Apply):
    """An apply whose priority updates reach their buckets by the strategy in its schedule.

    graph.apply_update_priority from %ready attributes {label = "s1"} do {
    ^bb0(%v: i32):
      %changed = graph.update_priority set %pq[%v], %new : !graph.queue<i32>, i32
      graph.yield
    }
    """

    name = "graph.apply_update_priority"
    assembly_format = _OPERANDS + _REGIONS


@irdl_op_definition
class SweepOp(Apply):
    """An apply over the edges of the vertices whose priority lies beyond `bound`, in their order.

    `push` runs the out-edges of those that have a priority, and `pull` the in-edges of all.
    `pull_level` runs only the first in-edge that comes from a vertex at `bound`.

        graph.sweep pull %dist beyond %last : !graph.ref<i32>, i32
            edges %graph : !graph.edgeset<none> do {
        ^bb0(%src: i32, %dst: i32):
          graph.yield
        }
    """

    name = "graph.sweep"
    priorities = operand_def(RefType)
    bound = operand_def()
    kind = attr_def(SweepAttr)
    higher_first = opt_attr_def(UnitAttr)
    assembly_format = (
        "$kind $priorities `beyond` $bound `:` type($priorities) `,` type($bound) "
        + _OPERANDS
        + _REGIONS
    )

    def __init__(self, kind: Sweep, like: Apply, priorities: SSAValue, bound: SSAValue) -> None:
        """With a copy of the function, the edges and the schedule of `like`."""
        *filters, body = (region.clone() for region in like.regions)
        super().__init__(body, edges=like.edges, filters=filters, own_operands=[priorities, bound])
        self.kind, self.location = SweepAttr(kind), like.location
        self.label, self.schedule = like.holder.label, like.holder.schedule

    def verify_(self) -> None:
        super().verify_()
        verify_element(self, self.priorities, self.bound)
        if self.edges is None or self.vertices or self.result:
            raise VerifyException("a sweep runs on all edges of a graph, and has no result")
