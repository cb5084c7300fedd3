"""Attach a plan to the applies that it names."""

from ...dialects import graph
from ...dialects.schedule import SETTINGS, Direction
from ...errors import CompileError, choices
from ..plan import Choice, Plan
from .scope import Program


def _objection(apply: graph.Apply, name: str, choice: Choice) -> str | None:
    """Why a setting has no meaning for an apply."""
    if SETTINGS[name].ordered_only and not isinstance(apply, graph.ApplyUpdatePriorityOp):
        return "needs an applyUpdatePriority"
    if name == "direction" and apply.edges is None and choice.value != Direction.PUSH:
        return "needs an apply over edges"
    return None


def _check_labels(program: Program, plan: Plan) -> None:
    labels = {apply.label_text for apply in program.applies}
    for label in plan.by_label:
        if label not in labels:
            problem = "marks no apply" if label in program.labels else "is unknown"
            hint = choices(label, labels - {""}) or " (the program labels no apply)"
            message, place = f"the label '{label}' {problem}{hint}", plan.label_places.get(label)
            raise place.error(message) if place else CompileError(message)


def attach_schedules(program: Program, plan: Plan) -> None:
    _check_labels(program, plan)
    broadcast = plan.by_label.get("", plan.everywhere)
    unused = dict(broadcast)
    for apply in program.applies:
        label = apply.label_text
        settings: dict[str, Choice] = {}
        for name, choice in plan.by_label.get(label, {}).items() if label else ():
            if (objection := _objection(apply, name, choice)) is None:
                settings[name] = choice
            elif choice.place:  # a `Schedule` has none, and goes only where it has a meaning
                command = SETTINGS[name].commands[0]
                raise choice.place.error(f"{command} {objection}, which '{label}' is not")
        if apply.edges is not None or isinstance(apply, graph.ApplyUpdatePriorityOp):
            for name, choice in (plan.everywhere if label else broadcast).items():
                if _objection(apply, name, choice) is None:
                    if not SETTINGS[name].where_legal:
                        settings[name] = choice
                    unused.pop(name, None)
        if settings:
            apply.schedule = graph.ScheduleAttr.of({name: c.value for name, c in settings.items()})

    for name in (name for name in unused if SETTINGS[name].ordered_only):
        lacks = "applyUpdatePriority" + (" without a label" if "" in plan.by_label else "")
        raise CompileError(f"the schedule sets {name}, but the program has no {lacks}")
