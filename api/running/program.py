"""`ogc.compile`, and the program that it gives."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ...errors import CompileError, choices, suggesting_options
from ...frontend.plan import Plan
from ...graphs import Graph, load
from .arguments import spelt_types
from .executable import Executable, Libraries
from .recipes import Recipe
from .results import returned
from .schedules import ScheduleLike, plan_for, program_source
from .stats import Stats


class Program:
    """A compiled program. `run` runs its `main`, and each `export func` is a method.

    Every call starts with fresh globals, so calls are independent and may overlap.
    """

    def __init__(self, executable: Executable, plan: Plan, /) -> None:
        self._executable, self._plan = executable, plan

    def run(self, /, *argv: Any, threads: int | None = None, **named: Any) -> Any:
        """Run `main`. The first argument is `argv[1]`, and `print` writes to `sys.stdout`.

        It gives the `Stats`. An exported function of this name takes its place.
        """
        if "run" in self._executable.signatures:
            return _call(self, "run", *argv, threads=threads, **named)
        if named:
            raise TypeError(f"run got an unexpected keyword argument '{next(iter(named))}'")
        return run_main(self, argv, threads, load)

    def _exports(self) -> list[str]:
        return [name for name in self._executable.signatures if name != "main"]

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._exports():
            raise AttributeError(f"the program exports no '{name}'{choices(name, self._exports())}")
        method: Any = partial(_call, self, name)
        method.__name__ = method.__qualname__ = name
        return method

    def __reduce__(self) -> tuple[Any, ...]:
        """Machine code suits one CPU, so the copy is compiled again or taken from the cache."""
        return _build, (self._executable.recipe._replace(plan=self._plan), self._executable.linked)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._exports()]

    def __repr__(self) -> str:
        entries = ", ".join(self._executable.signatures) or "no entry"
        return f"<Program {self._executable.source.name}: {entries}>"


def _call(
    program: Program, name: str, /, *values: Any, threads: int | None = None, **named: Any
) -> Any:
    names = program._executable.signatures[name].names
    rest = names[len(values) :]
    if len(values) > len(names) or set(named) != set(rest):
        takes = f"{name} takes the arguments ({', '.join(names)})"
        if word := next((word for word in named if word not in names), None):
            takes += f", and no '{word}'{choices(word, [*names, 'threads'])}"
        raise TypeError(takes)
    arguments = [*values, *(named[parameter] for parameter in rest)]
    results, _ = program._executable.call(name, arguments, program._plan, threads=threads)
    return returned(results)


def _build(recipe: Recipe, link: Libraries) -> Program:
    return Program(Executable(recipe, link), recipe.plan)


def run_main(
    program: Program, argv: Sequence[Any], threads: int | None, reader: Callable[[str], Graph]
) -> Stats:
    executable = program._executable
    if "main" not in executable.signatures:
        raise CompileError("the program has no main function", executable.source.name)
    return executable.call("main", [], program._plan, threads=threads, argv=argv, reader=reader)[1]


@suggesting_options
def compile(
    program: str | os.PathLike[str],
    *,
    schedule: ScheduleLike = None,
    link: Libraries = (),
    types: Mapping[str, Any] | None = None,
) -> Program:
    """Compile a `.gt` program, given as a path or as its text.

    `schedule` replaces the program's own. `link` names the shared libraries that define its
    `extern` functions. `types` rebinds its `type` names, as in `{"Weight": "double"}`.
    """
    source = program_source(program)
    return _build(Recipe(source, plan_for(source, schedule), spelt_types(types)), link)
