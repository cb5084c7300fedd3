"""Keep on the module the schedule that each apply really got, for statistics and tuning."""

from xdsl.dialects.builtin import ArrayAttr, ModuleOp

from ...dialects import graph
from ..rewriting import enclosing

_ATTRIBUTE = "graph.schedules"


def record(apply: graph.Apply, **chosen: graph.Setting) -> None:
    module = enclosing(apply, ModuleOp)
    ordered = isinstance(apply, graph.ApplyUpdatePriorityOp)
    if module is not None and (ordered or apply.edges is not None):
        entry = graph.ScheduleAttr.of({**apply.settings, **chosen, "label": apply.label_text})
        module.attributes[_ATTRIBUTE] = ArrayAttr([*_entries(module), entry])


def recorded(module: ModuleOp) -> list[dict[str, graph.Setting]]:
    return [entry.unpack() for entry in _entries(module)]


def _entries(module: ModuleOp) -> list[graph.ScheduleAttr]:
    entries = module.attributes.get(_ATTRIBUTE)
    return list(entries) if isinstance(entries, ArrayAttr) else []
