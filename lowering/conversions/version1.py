"""Read the generic form of the `graph` dialect, version 1. Its custom form still parses."""

from contextlib import suppress

from xdsl.dialects.builtin import DenseArrayBase, IntegerAttr, ModuleOp, StringAttr, i32
from xdsl.ir import Attribute, Operation
from xdsl.rewriter import Rewriter

from ...dialects import graph, rt
from ..rewriting import walk

_WERE_STRINGS = {
    graph.CheckedOp: {"kind": graph.ArithmeticAttr},
    graph.PriorityQueueOp: {"order": graph.OrderAttr, "coarsening": graph.CoarseningAttr},
    graph.ReduceOp: {"kind": graph.UpdateAttr},
    graph.UpdatePriorityOp: {"kind": graph.UpdateAttr},
}


def _new_attributes(op: Operation) -> dict[str, Attribute]:
    new: dict[str, Attribute] = {}
    for name, enum in _WERE_STRINGS.get(type(op), {}).items():
        if isinstance(word := op.attributes.get(name), StringAttr):
            with suppress(ValueError):  # the verifier will object to it
                new[name] = enum(enum.enum_type(word.data))
    if isinstance(op, graph.PriorityQueueOp) and "operandSegmentSizes" not in op.attributes:
        sizes = [1, len(op.operands) - 1, 0, 0, 0, 0]
        new["operandSegmentSizes"] = DenseArrayBase.from_list(i32, sizes)
    if isinstance(op, rt.FieldOp) and op.attributes.pop("word", None) == IntegerAttr(1, 64):
        new["field"] = rt.FieldAttr(rt.CALL.num_vertices)
    return new


def upgrade(module: ModuleOp) -> None:
    for op in walk(module):
        op.attributes.update(_new_attributes(op))
        if isinstance(op, rt.ContextOp) and op.result_types == (rt.string,):
            Rewriter.replace_value_with_new_type(op.result, rt.CALL.type)
