"""Names for the values that the program has not named, so that printed IR can be read."""

from xdsl.dialects import arith
from xdsl.dialects.builtin import ModuleOp, i1
from xdsl.ir import Operation
from xdsl.irdl import IRDLOperation

from ...dialects import graph, rt
from ...dialects.builder import constant_of
from ...dialects.control_flow import named
from ..rewriting import walk


def _names(op: Operation) -> list[str | None]:
    match op:
        case arith.ConstantOp() if op.result.type == i1:
            return ["true" if constant_of(op.result) else "false"]
        case arith.ConstantOp() if isinstance(number := constant_of(op.result), int):
            return [f"c{number}" if abs(number) < 100_000 else None]
        case graph.GlobalOp():
            return [f"{op.variable.string_value()}.global"]
        case graph.LoadOp() if op.global_op:
            return [op.global_op.variable.string_value()]
        case graph.ElementsOp():
            return [op.vector.name_hint and f"{op.vector.name_hint}.elements"]
        case graph.LoadOp() if op.index and op.ref.name_hint and op.index.name_hint:
            return [f"{op.ref.name_hint.removesuffix('.elements')}.{op.index.name_hint}"]
        case graph.VertexOp():
            return [op.value.name_hint]
        case graph.KnobOp():
            return [op.knob.data.value]
        case rt.FieldOp() | rt.MemberOp():
            return [op.field.data.name]
        case rt.ResolveOp():
            return [op.handle.name_hint and f"{op.handle.name_hint}.struct"]
        case rt.CallOp() if op.result:
            return [op.callee.data.removeprefix("ogc_")]
        case (
            graph.LoadOp() | graph.CheckedOp() | graph.NarrowOp() | rt.LoadOp() | graph.Scheduled()
        ):
            return []
        case IRDLOperation() if op.dialect_name() in ("graph", "rt"):
            own = op.name.partition(".")[2]
            return [
                own if name == "result" else name for name, _ in op.get_irdl_definition().results
            ]
    return []


def name_values(module: ModuleOp) -> None:
    for op in walk(module):
        for result, name in zip(op.results, _names(op), strict=False):
            named(result, name)
