"""Attach a plan to the applies that it names."""

from ...dialects import graph
from ...errors import CompileError, choices
from ..plan import Choice, Plan
from ..schedule import SETTINGS
from .scope import Program

_ORDERED_ONLY = (
    "priority_update",
    "delta",
    "fusion_threshold",
    "num_buckets",
    "window",
    "pull",
    "rescan",
    "recycle",
)


def _objection(apply: graph.Apply, name: str, choice: Choice) -> str | None:
    """Why a setting has no meaning for an apply."""
    if name in _ORDERED_ONLY and not isinstance(apply, graph.ApplyUpdatePriorityOp):
        return "needs an applyUpdatePriority"
    if name == "direction" and apply.edges is None and choice.value != "SparsePush":
        return "needs an apply over edges"
    return None


def attach_schedules(program: Program, plan: Plan) -> None:
    labelled = {apply.label_text for apply in program.applies} - {""}
    for label, place in plan.label_places.items():
        if label not in labelled:
            problem = "marks no apply" if label in program.labels else "is unknown"
            hint = choices(label, labelled) or " (the program labels no apply)"
            raise place.error(f"the label '{label}' {problem}{hint}")

    unused = dict(plan.everywhere)
    for apply in program.applies:
        settings = dict(plan.by_label.get(apply.label_text, {}))
        for name, choice in settings.items():
            if (objection := _objection(apply, name, choice)) and choice.place:
                command, label = SETTINGS[name].commands[0], apply.label_text
                raise choice.place.error(f"{command} {objection}, which '{label}' is not")
        if apply.edges is not None or isinstance(apply, graph.ApplyUpdatePriorityOp):
            for name, choice in plan.everywhere.items():
                if _objection(apply, name, choice) is None:
                    if not SETTINGS[name].where_legal:
                        settings[name] = choice
                    unused.pop(name, None)
        if settings:
            apply.schedule = graph.ScheduleAttr.of({name: c.value for name, c in settings.items()})

    for name in unused.keys() & _ORDERED_ONLY:
        raise CompileError(f"the schedule sets {name}, but the program has no applyUpdatePriority")
