"""Whether a program needs the numbers of edges. Only then does its host compute them."""

from xdsl.dialects import func
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Attribute, Operation

from ...dialects import graph
from ..rewriting import walk


def _holds_graphs(type_: Attribute) -> bool:
    is_list = isinstance(type_, graph.ListType)
    return _holds_graphs(type_.element) if is_list else isinstance(type_, graph.EdgeSetType)


def _needs_them(op: Operation) -> bool:
    if isinstance(op, func.FuncOp):  # a graph that goes to Python keeps its numbers
        return graph.ENTRY in op.attributes and any(map(_holds_graphs, op.function_type.outputs))
    if isinstance(op, graph.Apply):
        return op.number is not None and op.number.first_use is not None
    return isinstance(op, graph.NumberOp | graph.CountNumbersOp)


def uses_edge_numbers(module: ModuleOp) -> bool:
    return any(map(_needs_them, walk(module)))
