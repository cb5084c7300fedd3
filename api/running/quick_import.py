"""Importing the compiler takes a third of a first compilation. This leaves out what can wait."""

from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any


class _LazyFormat:
    """Stands for an op's assembly format, which only printing and parsing need."""

    def __init__(self, parse: Any, *arguments: Any) -> None:
        self._parsed = cache(partial(parse, *arguments))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parsed(), name)


@cache
def compiler() -> ModuleType:
    from xdsl.irdl.declarative_assembly_format import FormatProgram

    parse = vars(FormatProgram)["from_str"]
    FormatProgram.from_str = partial(_LazyFormat, FormatProgram.from_str)  # pyright: ignore[reportAttributeAccessIssue]
    try:
        return import_module(".compiler", __package__)
    finally:
        FormatProgram.from_str = parse
