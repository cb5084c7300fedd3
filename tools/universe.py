"""ogc's dialects, passes and exporter, as a plug-in for xDSL's tools."""

from dataclasses import dataclass

from xdsl.universe import Universe

from ..dialects import graph, lanes, rt
from ..lowering.conversions.export import LLVMTarget
from ..lowering.pipeline import FLAGS


@dataclass(frozen=True)
class _Exporter(LLVMTarget):
    name = "ogc-llvm"  # xDSL's own exporter has the name `llvm`


UNIVERSE = Universe(
    all_dialects={
        "graph": lambda: graph.Graph,
        "lanes": lambda: lanes.Lanes,
        "rt": lambda: rt.Runtime,
    },
    all_passes={name: lambda flag=flag: flag.runs for name, flag in FLAGS.items()},
    all_targets={_Exporter.name: lambda: _Exporter},
)
