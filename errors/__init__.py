"""The errors that every layer raises."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


class Error(Exception):
    """The base of every error that ogc raises on purpose."""


class GraphError(Error, ValueError):
    """A graph, a graph file or a vertex is not usable."""


class LocatedError(Error):
    """An error at a place in a program or a schedule. `line` is 0 where there is none."""

    def __init__(
        self, message: str, file: str = "", line: int = 0, column: int = 0, excerpt: str = ""
    ) -> None:
        super().__init__(message, file, line, column, excerpt)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        headline = f"{place}: {self.message}" if place else self.message
        return f"{headline}\n{self.excerpt}" if self.excerpt else headline


class CompileError(LocatedError):
    """A program or its schedule is malformed, ill-typed or illegal."""


class ExecutionError(LocatedError):
    """A running program had to stop."""


class NumberOverflow(ExecutionError):
    """A number does not fit its type, so a run with a wider one may succeed."""


class WrongLength(ExecutionError, GraphError):
    """An argument is not as long as its parameter, where the error is located, must be."""


def require_extra(user: str, package: str, extra: str) -> None:
    """Refuse, with the way to install it, what needs an optional package that is missing."""
    from importlib.util import find_spec

    if find_spec(package) is None:
        raise Error(
            f"{user} needs {package}, which comes with the extra '{extra}': "
            f'in a clone of ogc, run pip install ".[{extra}]"'
        )


def only_compiled(name: str) -> Error:
    return Error(f"{name} works only inside a function that has the decorator @ogc.jit")


def choices(word: str, valid: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: a near match, and the list if it is short."""
    from difflib import get_close_matches

    options = sorted(valid)
    parts = [f"did you mean '{near}'?" for near in get_close_matches(word, options, n=1)]
    if 0 < len(options) <= 24:
        parts.append(f"valid choices: {', '.join(options)}")
    return f" ({' '.join(parts)})" if parts else ""


def suggesting_options(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Makes the error for a misspelt keyword name those that there are."""

    @wraps(function)
    def checked(*values: _P.args, **options: _P.kwargs) -> _R:
        try:
            return function(*values, **options)
        except TypeError:
            from inspect import signature

            known = signature(function).parameters.keys() - {"self"}
            if (word := next((word for word in options if word not in known), None)) is None:
                raise
        name = function.__qualname__.removesuffix(".__init__")
        raise TypeError(
            f"{name}() got an unexpected keyword argument '{word}'{choices(word, known)}"
        )

    return checked
