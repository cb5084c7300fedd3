"""Operations on edge sets and vertex sets."""

from xdsl.dialects.builtin import NoneType, StringAttr, i1, i32, i64
from xdsl.dialects.llvm import LLVMPointerType
from xdsl.ir import Attribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    attr_def,
    irdl_op_definition,
    operand_def,
    opt_operand_def,
    result_def,
    traits_def,
)
from xdsl.traits import MemoryReadEffect
from xdsl.utils.exceptions import VerifyException

from .types import EdgeSetType, ListType, RefType, VectorType, VertexSetType, element_of, value_type
from .values import verify_element


@irdl_op_definition
class LoadEdgesOp(IRDLOperation):
    """Have the host read a graph from a file.

    %graph = graph.load_edges %path : !graph.edgeset<i32>
    """

    name = "graph.load_edges"
    path = operand_def(LLVMPointerType())
    result = result_def(EdgeSetType)
    assembly_format = "$path attr-dict `:` type($result)"

    def __init__(self, path: SSAValue, weight: Attribute) -> None:
        super().__init__(operands=[path], result_types=[EdgeSetType(weight)])


@irdl_op_definition
class BuildEdgesOp(IRDLOperation):
    """Have the host make a directed graph, whose edge i has item i of each list.

    %graph = graph.build_edges %from, %to weights %lengths : !graph.list<f64> -> !graph.edgeset<f64>
    """

    name = "graph.build_edges"
    sources = operand_def(ListType(i32))
    targets = operand_def(ListType(i32))
    weights = opt_operand_def(ListType)
    result = result_def(EdgeSetType)
    assembly_format = (
        "$sources `,` $targets (`weights` $weights^ `:` type($weights))? attr-dict"
        " `->` type($result)"
    )

    def __init__(
        self, sources: SSAValue, targets: SSAValue, weights: SSAValue | None = None
    ) -> None:
        type_ = EdgeSetType(element_of(weights) if weights else NoneType())
        super().__init__(operands=[sources, targets, weights], result_types=[type_])

    def verify_(self) -> None:
        if element_of(self.result) != (element_of(self.weights) if self.weights else NoneType()):
            raise VerifyException("a graph and its list of weights must hold the same type")


@irdl_op_definition
class TransposeOp(IRDLOperation):
    """The graph with every edge turned round. It is built on first use, and then kept.

    %incoming = graph.transpose %graph : !graph.edgeset<i32> -> !graph.edgeset<i32>
    """

    name = "graph.transpose"
    edges = operand_def(EdgeSetType)
    result = result_def(EdgeSetType)
    assembly_format = "$edges attr-dict `:` type($edges) `->` type($result)"

    def __init__(self, edges: SSAValue) -> None:
        super().__init__(operands=[edges], result_types=[edges.type])


@irdl_op_definition
class PruneOp(IRDLOperation):
    """A new graph, without the edges into the vertices that are flagged in `dropped`.

    %rest = graph.prune %graph, %covered : !graph.edgeset<none> -> !graph.edgeset<none>
    """

    name = "graph.prune"
    edges = operand_def(EdgeSetType)
    dropped = operand_def(VectorType(i1))
    result = result_def(EdgeSetType)
    assembly_format = "$edges `,` $dropped attr-dict `:` type($edges) `->` type($result)"

    def __init__(self, edges: SSAValue, dropped: SSAValue) -> None:
        super().__init__(operands=[edges, dropped], result_types=[edges.type])


@irdl_op_definition
class NumVerticesOp(IRDLOperation):
    """The number of vertices, which all graphs, vectors and sets of one call have in common.

    %count = graph.num_vertices
    """

    name = "graph.num_vertices"
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[i32])


@irdl_op_definition
class NumEdgesOp(IRDLOperation):
    """The number of a graph's edges. Each way of an undirected edge counts.

    %count = graph.num_edges %graph : !graph.edgeset<i32>
    """

    name = "graph.num_edges"
    edges = operand_def(EdgeSetType)
    result = result_def(i64)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges attr-dict `:` type($edges)"

    def __init__(self, edges: SSAValue) -> None:
        super().__init__(operands=[edges], result_types=[i64])


@irdl_op_definition
class OutEdgesOp(IRDLOperation):
    """The places of the arcs that leave a vertex: `first` up to, but not including, `last`.

    %first, %last = graph.out_edges %graph[%src] : !graph.edgeset<i32>
    """

    name = "graph.out_edges"
    edges = operand_def(EdgeSetType)
    vertex = operand_def(i32)
    first = result_def(i64)
    last = result_def(i64)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges `[` $vertex `]` attr-dict `:` type($edges)"

    def __init__(self, edges: SSAValue, vertex: SSAValue) -> None:
        super().__init__(operands=[edges, vertex], result_types=[i64, i64])


class ArcRead(IRDLOperation):
    """Reads one of the arrays in which a graph has an element for each arc."""

    edges = operand_def(EdgeSetType)
    edge = operand_def(i64)

    def __init__(self, edges: SSAValue, edge: SSAValue) -> None:
        super().__init__(operands=[edges, edge], result_types=[value_type(self.element(edges))])

    @staticmethod
    def element(edges: SSAValue) -> Attribute:
        return i32


@irdl_op_definition
class TargetOp(ArcRead):
    """The vertex that an arc leads to.

    %dst = graph.target %graph[%edge] : !graph.edgeset<i32>
    """

    name = "graph.target"
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges `[` $edge `]` attr-dict `:` type($edges)"


@irdl_op_definition
class WeightOp(ArcRead):
    """The weight of an arc.

    %weight = graph.weight %graph[%edge] : !graph.edgeset<i32> -> i32
    """

    name = "graph.weight"
    result = result_def()
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges `[` $edge `]` attr-dict `:` type($edges) `->` type($result)"

    @staticmethod
    def element(edges: SSAValue) -> Attribute:
        return element_of(edges)

    def verify_(self) -> None:
        verify_element(self, self.edges, self.result)


@irdl_op_definition
class NumberOp(ArcRead):
    """The number of an arc's edge. It is the same both ways, and in a transposed or pruned graph.

    %e = graph.number %graph[%edge] : !graph.edgeset<i32>
    """

    name = "graph.number"
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges `[` $edge `]` attr-dict `:` type($edges)"


@irdl_op_definition
class CountNumbersOp(IRDLOperation):
    """How many edge numbers a graph has: by default the call's first, and -1 until there is one.

    %count = graph.count_numbers of %graph : !graph.edgeset<i32>
    """

    name = "graph.count_numbers"
    edges = opt_operand_def(EdgeSetType)
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "(`of` $edges^ `:` type($edges))? attr-dict"

    def __init__(self, edges: SSAValue | None = None) -> None:
        super().__init__(operands=[edges], result_types=[i32])


@irdl_op_definition
class NonNegativeOp(IRDLOperation):
    """Whether no weight is negative or NaN. If one is, the loop with that label runs lazily.

    %safe = graph.non_negative %graph for "s1" : !graph.edgeset<i32>
    """

    name = "graph.non_negative"
    edges = operand_def(EdgeSetType)
    label = attr_def(StringAttr)
    result = result_def(i1)
    assembly_format = "$edges `for` $label attr-dict `:` type($edges)"

    def __init__(self, edges: SSAValue, label: str) -> None:
        attributes = {"label": StringAttr(label)}
        super().__init__(operands=[edges], result_types=[i1], attributes=attributes)


@irdl_op_definition
class NewSetOp(IRDLOperation):
    """The set of the first `count` vertices, without any before `first`.

    %level = graph.new_set %last from %first
    """

    name = "graph.new_set"
    count = operand_def(i32)
    first = opt_operand_def(i32)
    result = result_def(VertexSetType())
    assembly_format = "$count (`from` $first^)? attr-dict"

    def __init__(self, count: SSAValue, first: SSAValue | None = None) -> None:
        super().__init__(operands=[count, first], result_types=[VertexSetType()])


@irdl_op_definition
class SetSizeOp(IRDLOperation):
    """The number of vertices in a set.

    %size = graph.set_size %ready
    """

    name = "graph.set_size"
    vertices = operand_def(VertexSetType())
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$vertices attr-dict"

    def __init__(self, vertices: SSAValue) -> None:
        super().__init__(operands=[vertices], result_types=[i32])


@irdl_op_definition
class AddVertexOp(IRDLOperation):
    """Add a vertex to a set, unless it is there already.

    graph.add_vertex %sources, %v
    """

    name = "graph.add_vertex"
    vertices = operand_def(VertexSetType())
    vertex = operand_def(i32)
    assembly_format = "$vertices `,` $vertex attr-dict"

    def __init__(self, vertices: SSAValue, vertex: SSAValue) -> None:
        super().__init__(operands=[vertices, vertex])


@irdl_op_definition
class MembersOp(IRDLOperation):
    """A set as one flag for each vertex.

    %is_ready = graph.members %ready
    """

    name = "graph.members"
    vertices = operand_def(VertexSetType())
    result = result_def(RefType(i1))
    assembly_format = "$vertices attr-dict"

    def __init__(self, vertices: SSAValue) -> None:
        super().__init__(operands=[vertices], result_types=[RefType(i1)])


@irdl_op_definition
class HasVerticesOp(IRDLOperation):
    """Whether the call knows its vertices yet, from an argument or from a loaded graph.

    %known = graph.has_vertices
    """

    name = "graph.has_vertices"
    result = result_def(i1)
    assembly_format = "attr-dict"

    def __init__(self) -> None:
        super().__init__(result_types=[i1])
