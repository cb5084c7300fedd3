"""The operations that run a function over many vertices or edges, and carry a schedule."""

from collections.abc import Sequence

from xdsl.dialects.builtin import NoneType, StringAttr, i1, i32
from xdsl.ir import Attribute, Region, SSAValue
from xdsl.irdl import (
    AttrSizedOperandSegments,
    IRDLOperation,
    irdl_op_definition,
    opt_attr_def,
    opt_operand_def,
    opt_result_def,
    region_def,
    traits_def,
)
from xdsl.traits import IsTerminator, Pure
from xdsl.utils.exceptions import VerifyException

from .types import (
    EdgeSetType,
    RefType,
    ScheduleAttr,
    Setting,
    VertexSetType,
    element_of,
    value_type,
)


def body_arguments(edges: SSAValue | None) -> list[Attribute]:
    """A vertex; or the source, the target and any weight of an edge."""
    if edges is None:
        return [i32]
    weight = element_of(edges)
    return [i32, i32] if weight == NoneType() else [i32, i32, value_type(weight)]


@irdl_op_definition
class YieldOp(IRDLOperation):
    name = "graph.yield"
    keep = opt_operand_def(i1)
    traits = traits_def(IsTerminator(), Pure())
    assembly_format = "$keep attr-dict"

    def __init__(self, keep: SSAValue | None = None) -> None:
        super().__init__(operands=[keep])


_FORMAT = (
    "(`edges` $edges^ `:` type($edges))? (`from` $vertices^)?"
    " (`modifying` $modified^ `:` type($modified))? (`->` type($result)^)?"
    " attr-dict-with-keyword (`source_filter` $source_filter^)? (`target_filter` $target_filter^)?"
    " `do` $body"
)


class Apply(IRDLOperation):
    """Run `body` on each of `vertices` (by default all), or with `edges` on their out-edges.

    The result holds the vertices whose `modified` element was written, or else those for which the
    body yields true. `serial_because` says why the body must run on one thread, in order.
    """

    edges = opt_operand_def(EdgeSetType)
    vertices = opt_operand_def(VertexSetType())
    modified = opt_operand_def(RefType)
    result = opt_result_def(VertexSetType)
    label = opt_attr_def(StringAttr)
    schedule = opt_attr_def(ScheduleAttr)
    serial_because = opt_attr_def(StringAttr)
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
    ) -> None:
        super().__init__(
            operands=[edges, vertices, modified],
            result_types=[[VertexSetType()] if has_result else []],
            regions=[*(filters or (Region(), Region())), body],
        )

    @property
    def settings(self) -> dict[str, Setting]:
        return self.schedule.unpack() if self.schedule else {}

    @property
    def label_text(self) -> str:
        return self.label.data if self.label else ""

    def verify_(self) -> None:
        selects = self.result is not None and self.modified is None
        self._verify_region(self.body, body_arguments(self.edges), selects)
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
    name = "graph.apply"
    assembly_format = _FORMAT


@irdl_op_definition
class ApplyUpdatePriorityOp(Apply):
    """An apply whose priority updates reach their buckets by the strategy in its schedule."""

    name = "graph.apply_update_priority"
    assembly_format = _FORMAT
