"""Lower the shipped programs to LLVM IR while the package is built. `setup.py` runs this.

A first call then needs only LLVM, which fits the code to the CPU. Other types and schedules than
these are compiled when they are asked for.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from ...dialects.schedule import Schedule
from ...frontend.plan import Plan
from ..running.compiler import lower
from ..running.headroom import headroom
from ..running.recipes import Recipe, save_prelowered
from .shipped import own_plan_of, source_of

_USUAL_WIDTHS = (("int", "int"), ("int", "int64"), ("double", "double"))
_SEARCHES = (
    ("sssp", "search"),
    ("wbfs", "search_in_order"),
    ("ppsp", "search"),
    ("astar", "with_bounds"),
    ("both_ways", "search"),
)
_NARROW_WIDTHS = (("int", "int"), ("double", "double"))
_MANY_SEARCHES = (
    ("accessibility", "accessibility"),
    ("betweenness", "of_vertices"),
    ("closeness", "closeness"),
    ("matrix", "dense"),
    ("matrix", "dense_to_targets"),
    ("gateways", "is_remote"),
    ("gateways", "past_gateways"),
    ("from_sources", "distances"),
    ("contract", "contract"),
    ("many_to_many", "above"),
    ("many_to_many", "dense"),
    ("one_to_all", "sweep"),
    ("pairs", "distances"),
    ("routes", "routes"),
)


def _recipe(app: str, entry: str, plan: Plan | None = None, **aliases: str) -> Recipe:
    return Recipe(source_of(app), plan or own_plan_of(app), aliases, entry)


def _recipes() -> Iterator[Recipe]:
    yield _recipe("kcore", "kcore")
    for cost in ("float", "double"):
        yield _recipe("setcover", "set_cover", Cost=cost)
    for weight, entry in product(("int", "double"), ("least_ratio", "tighten")):
        yield _recipe("plane", entry, Weight=weight)
    yield from (_recipe("stand_ins", "stand_ins", Weight=weight) for weight in ("int", "double"))
    for weight in ("int", "double"):
        yield _recipe("predecessors", "trees", Weight=weight, Distance="double")
    for weight, distance in _USUAL_WIDTHS:
        types = {"Weight": weight, "Distance": distance}
        yield from (_recipe(app, entry, None, **types) for app, entry in _SEARCHES)
        for entry in ("tree", "nearest", "forest"):
            yield _recipe("predecessors", entry, None, **types)
        # With coordinates, A* gives a delta. Any other of the same type has the same code.
        narrow = Plan.of(Schedule(delta=2 if weight == "int" else 0.5))
        yield _recipe("astar", "with_points", narrow, **types)
        yield _recipe("both_ways", "guided_search", narrow, **types)
    yield _recipe("contract", "longest_climb", Weight="int", Distance="int")
    # These are large, and their runs are long anyway, so they come only in the commonest types.
    for (weight, distance), (app, entry) in product(_NARROW_WIDTHS, _MANY_SEARCHES):
        cells = {"Cell": "double"} if entry.startswith(("dense", "past")) else {}
        yield _recipe(app, entry, None, Weight=weight, Distance=distance, **cells)


def _prelower(recipe: Recipe) -> None:
    with headroom():
        save_prelowered(recipe, lower(recipe))


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        list(pool.map(_prelower, _recipes()))
