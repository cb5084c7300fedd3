"""Operations on edge sets and vertex sets."""

from xdsl.dialects.builtin import i1, i32, i64
from xdsl.dialects.llvm import LLVMPointerType
from xdsl.ir import Attribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    result_def,
    traits_def,
)
from xdsl.traits import MemoryReadEffect

from .types import EdgeSetType, RefType, VectorType, VertexSetType, element_of, value_type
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
    """The numbers of the edges that leave a vertex: `first` up to, but not including, `last`.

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


@irdl_op_definition
class TargetOp(IRDLOperation):
    """The vertex that an edge leads to.

    %dst = graph.target %graph[%edge] : !graph.edgeset<i32>
    """

    name = "graph.target"
    edges = operand_def(EdgeSetType)
    edge = operand_def(i64)
    result = result_def(i32)
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges `[` $edge `]` attr-dict `:` type($edges)"

    def __init__(self, edges: SSAValue, edge: SSAValue) -> None:
        super().__init__(operands=[edges, edge], result_types=[i32])


@irdl_op_definition
class WeightOp(IRDLOperation):
    """The weight of an edge.

    %weight = graph.weight %graph[%edge] : !graph.edgeset<i32> -> i32
    """

    name = "graph.weight"
    edges = operand_def(EdgeSetType)
    edge = operand_def(i64)
    result = result_def()
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$edges `[` $edge `]` attr-dict `:` type($edges) `->` type($result)"

    def __init__(self, edges: SSAValue, edge: SSAValue) -> None:
        super().__init__(operands=[edges, edge], result_types=[value_type(element_of(edges))])

    def verify_(self) -> None:
        verify_element(self, self.edges, self.result)


@irdl_op_definition
class NewSetOp(IRDLOperation):
    """The set of the first `count` vertices.

    %empty = graph.new_set %zero
    """

    name = "graph.new_set"
    count = operand_def(i32)
    result = result_def(VertexSetType())
    assembly_format = "$count attr-dict"

    def __init__(self, count: SSAValue) -> None:
        super().__init__(operands=[count], result_types=[VertexSetType()])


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
