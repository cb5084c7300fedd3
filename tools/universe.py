"""ogc's dialects, passes and exporter, as a plug-in for xDSL's tools."""

from dataclasses import dataclass

from xdsl.ir import Dialect
from xdsl.universe import Universe

from ..dialects import graph, lanes, llvm_extras, rt
from ..lowering.conversions.export import LLVMTarget
from ..lowering.pipeline import PASSES

# The extra `llvm` ops load with `graph`, since xDSL would not find them by their own prefix.
_GRAPH = Dialect(
    graph.Graph.name,
    [*graph.Graph.operations, *llvm_extras.OPERATIONS],
    list(graph.Graph.attributes),
)


@dataclass(frozen=True)
class _Exporter(LLVMTarget):
    name = "ogc-llvm"  # xDSL's own exporter has the name `llvm`


UNIVERSE = Universe(
    all_dialects={"graph": lambda: _GRAPH, "lanes": lambda: lanes.Lanes, "rt": lambda: rt.Runtime},
    all_passes={name: lambda found=found: found for name, found in PASSES.items()},
    all_targets={_Exporter.name: lambda: _Exporter},
)
