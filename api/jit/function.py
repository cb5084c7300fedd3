"""The decorator, and the function that it gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial, update_wrapper
from inspect import signature
from types import FunctionType
from typing import Any, Generic, NamedTuple, TypeVar, overload

from ...errors import LocatedError, choices, suggesting_options
from ...frontend.parsed import Argument, Parsed
from ...frontend.plan import Plan
from ...frontend.python.definitions import Definition
from ...frontend.python.reading import Reading, read
from ...frontend.syntax import as_written
from ...runtime.locks import compiling
from ..running import quick_import
from ..running.executable import Executable
from ..running.headroom import headroom
from ..running.recipes import Recipe
from ..running.results import returned
from ..running.schedules import ScheduleLike, given_plan
from ..running.stats import Stats
from .annotations import Meaning, annotation_of, meaning_of
from .arguments import is_data, typed

R = TypeVar("R")
_NO_NAMES = frozenset[str]()


class Bound(NamedTuple):
    """A call, ready to run under any schedule."""

    reading: Reading
    types: tuple[Argument, ...]
    values: list[Any]

    @property
    def program(self) -> Parsed:
        return replace(self.reading.program, arguments=self.types)


class JitFunction(Definition, Generic[R]):
    """A function that `ogc.jit` compiles, once for each set of argument types.

    Besides its own arguments it takes `threads=` and `schedule=`, unless it has parameters of those
    names. `stats` tells how the last call went, and is None before the first.
    """

    def __init__(self, function: FunctionType, plan: Plan, /) -> None:
        update_wrapper(self, function, updated=())
        super().__init__(function)
        self.stats: Stats | None = None
        self._plan = plan
        self._readings: dict[frozenset[str], Reading] = {}
        self._executables: dict[object, Executable] = {}

    def __call__(self, /, *values: Any, **named: Any) -> R:
        try:
            threads, plan = self._options(named)
            results, self.stats = run_function(self, bind(self, values, named), plan, threads)
        except LocatedError as error:  # its place is in its message, and ogc's frames say nothing
            raise error.with_traceback(None) from None
        return returned(results)

    def ir(self, /, *values: Any, **named: Any) -> str:
        """The program for such arguments in the `graph` dialect, as `ogc-opt` reads it."""
        try:
            _, plan = self._options(named)
            program = bind(self, values, named).program
            with headroom():
                return quick_import.compiler().ir_text(Recipe(program, plan, {}))
        except LocatedError as error:
            raise error.with_traceback(None) from None

    def _options(self, named: dict[str, Any]) -> tuple[int | None, Plan]:
        """Takes them out of `named`."""
        if not named:
            return None, self._plan
        own = self._meanings
        threads, schedule = (
            None if n in own else named.pop(n, None) for n in ("threads", "schedule")
        )
        return threads, self._plan if schedule is None else given_plan(schedule)

    @cached_property
    def _meanings(self) -> dict[str, Meaning]:
        function = self.__wrapped__
        names = signature(function, follow_wrapped=False).parameters
        return {name: meaning_of(annotation_of(function, name)) for name in names}

    def __reduce__(self) -> str:
        """By name, as Python's own functions are pickled."""
        return self.__wrapped__.__qualname__

    def __repr__(self) -> str:
        return f"<JitFunction {self.__wrapped__.__qualname__}>"


def reading_of(function: JitFunction[Any], nones: frozenset[str]) -> Reading:
    """It is read again once a constant or a callee is another."""
    reading = function._readings.get(nones)
    if reading is None or not reading.is_current():
        with headroom():
            reading = function._readings[nones] = read(function, nones, is_data)
    return reading


def _in_order(function: JitFunction[Any], values: Sequence[Any], named: Mapping[str, Any]) -> Any:
    plain, names = function.__wrapped__, function._meanings
    if not named and len(values) == len(names) == plain.__code__.co_argcount:
        return values
    if word := next((word for word in named if word not in names), None):
        hint = choices(word, [*names, "schedule", "threads"])
        raise TypeError(f"{plain.__name__}() got an unexpected keyword argument '{word}'{hint}")
    try:
        bound = signature(plain, follow_wrapped=False).bind(*values, **named)
    except TypeError as error:
        raise TypeError(f"{plain.__name__}(): {error}") from None
    bound.apply_defaults()
    return bound.arguments.values()


def bind(function: JitFunction[Any], values: Sequence[Any], named: Mapping[str, Any]) -> Bound:
    values, parameters = _in_order(function, values, named), list(function._meanings.items())
    given, nones = [value for value in values if value is not None], _NO_NAMES
    if len(given) < len(values):
        nones = frozenset(n for (n, _), v in zip(parameters, values, strict=True) if v is None)
        parameters = [each for each in parameters if each[0] not in nones]
    reading = reading_of(function, nones)
    for name, value in reading.data.items():
        parameters.append((as_written(name), "any"))
        given.append(value)
    return Bound(reading, *typed(parameters, given))


def run_function(
    function: JitFunction[Any],
    call: Bound,
    plan: Plan,
    threads: int | None,
    output: bytearray | None = None,
) -> tuple[list[Any], Stats]:
    program = call.reading.program
    key = program.digest, program.name, call.types, plan.shape
    if (executable := function._executables.get(key)) is None:
        with compiling:  # calls that start side by side would each compile
            executable = function._executables.get(key) or Executable(
                Recipe(call.program, plan, {})
            )
            function._executables[key] = executable
    entry = program.functions[0].name
    return executable.call(entry, call.values, plan, threads=threads, output=output)


@overload
def jit(function: Callable[..., R], /, *, schedule: ScheduleLike = None) -> JitFunction[R]: ...
@overload
def jit(*, schedule: ScheduleLike = None) -> Callable[[Callable[..., R]], JitFunction[R]]: ...
@suggesting_options
def jit(function: Callable[..., Any] | None = None, /, *, schedule: ScheduleLike = None) -> Any:
    """Compile a Python function to parallel native code when it is called.

    The function works on graphs, NumPy arrays, lists, sets of vertices and `ogc.Queue`s. A loop
    over `graph.out_edges(vertices)` or `ogc.prange(...)` runs on all threads. Globals are
    constants, and a call never changes its arguments.

    `schedule` is an `ogc.Schedule`, a dict of them by the labels of the loops, or a schedule's file
    or text.
    """
    if function is None:
        return partial(jit, schedule=schedule)
    plain = function.__wrapped__ if isinstance(function, JitFunction) else function
    if not isinstance(plain, FunctionType):
        kind = type(plain).__name__
        raise TypeError(f"ogc.jit takes a function, not {kind}; a schedule is given as schedule=")
    return JitFunction(plain, Plan() if schedule is None else given_plan(schedule))
