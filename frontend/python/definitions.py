"""A function together with its source."""

import ast as py
import inspect
import linecache
import os
from functools import lru_cache
from types import CodeType, FunctionType

from ...errors import CompileError
from ..source import Source


class Definition:
    """It takes the text at once: the file may be edited while the old function is still in use."""

    def __init__(self, function: FunctionType) -> None:
        self.__wrapped__ = function
        self._code, self._source = function.__code__, _source_of(function.__code__)


def definition_of(definition: Definition) -> tuple[Source, py.FunctionDef]:
    if (code := definition.__wrapped__.__code__) is not definition._code:  # as a reloader does
        definition._code, definition._source = code, _source_of(code)
    source = definition._source
    if node := _definitions(source.text).get((code.co_name, code.co_firstlineno)):
        return source, node
    message = f"the source of '{code.co_name}' has changed since Python read it; load it again"
    raise CompileError(message, source.name)


def _source_of(code: CodeType) -> Source:
    name, first = code.co_filename, code.co_firstlineno
    if code.co_name == "<lambda>" or code.co_flags & inspect.CO_COROUTINE:
        raise CompileError(
            "ogc.jit takes a function that is written with a plain 'def'", name, first, 1
        )
    if os.path.isfile(name):  # `checkcache` would miss an edit that keeps its size and its time
        linecache.cache.pop(name, None)
    try:
        lines = linecache.getlines(name) or inspect.findsource(code)[0]
    except OSError:
        raise CompileError(
            f"there is no source to read for '{code.co_name}', as for code from exec, python -c or "
            "a plain prompt; define it in a file, in IPython or in a notebook",
            name,
        ) from None
    return Source(name, "\n".join(line.rstrip("\r\n") for line in lines))


@lru_cache(maxsize=16)
def _definitions(text: str) -> dict[tuple[str, int], py.FunctionDef]:
    """By their name and their first line, which is that of any decorator."""
    try:
        tree = py.parse(text)
    except (SyntaxError, ValueError):
        return {}
    functions = (node for node in py.walk(tree) if isinstance(node, py.FunctionDef))
    return {(f.name, min(each.lineno for each in (f, *f.decorator_list))): f for f in functions}
