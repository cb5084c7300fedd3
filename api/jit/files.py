"""A function of a Python file, typed by its annotations instead of by a call."""

import linecache
import os
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from importlib.util import decode_source
from inspect import signature
from types import ModuleType
from typing import Any, get_args, get_origin

import numpy as np

from ...errors import CompileError, Error, choices
from ...frontend.parsed import Argument, Parsed
from ...frontend.plan import Plan
from ..running.arguments import DTYPES
from .annotations import annotation_of, meaning_of
from .arguments import OF_VERTICES, SCALARS, array_argument, graph_argument, typed
from .function import JitFunction, reading_of

_MODULE = "__ogc_opt__"
"""It is not `__main__`, so a script does not start its work."""


def _run(path: str, data: bytes) -> ModuleType:
    """Only that gives the constants and the callees their values."""
    module = sys.modules[_MODULE] = ModuleType(_MODULE)
    module.__file__ = path
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    try:
        text = decode_source(data)
        linecache.cache[path] = len(text), None, text.splitlines(keepends=True), path
        with redirect_stdout(sys.stderr):
            exec(compile(text, path, "exec", dont_inherit=True), vars(module))
    except Error:
        raise
    except Exception as error:
        raise CompileError(
            f"running the file raised {type(error).__name__}: {error}", path
        ) from None
    finally:
        del sys.path[0]
    return module


def _chosen(module: ModuleType, name: str | None, path: str) -> JitFunction[Any]:
    found = {key: each for key, each in vars(module).items() if isinstance(each, JitFunction)}
    own = [key for key, each in found.items() if each.__wrapped__.__module__ == _MODULE]
    if name is None and not own:
        raise CompileError("the file defines no function with @ogc.jit", path)
    if (name := name or own[-1]) not in found:
        raise CompileError(f"there is no '{name}' with @ogc.jit{choices(name, found)}", path)
    return found[name]


def _number_in(annotation: Any) -> np.dtype | None:
    if annotation in (bool, int, float, *np.sctypeDict.values()):
        return np.dtype(annotation)
    return next(
        (d for each in get_args(annotation)[::-1] if (d := _number_in(each)) is not None), None
    )


def _annotated(annotation: Any, rebound: np.dtype | None) -> Argument | None:
    meaning, container = meaning_of(annotation), get_origin(annotation) or annotation
    dtype = _number_in(annotation) if rebound is None else rebound
    if meaning in OF_VERTICES or container in (set, frozenset):
        return OF_VERTICES.get(meaning, OF_VERTICES["vertex set"])
    if meaning == "graph":
        return graph_argument(np.dtype(np.int32) if dtype is None else dtype)
    if meaning == "list" or get_args(annotation) or hasattr(container, "__array__"):
        if container not in np.sctypeDict.values():
            return array_argument(np.dtype(dtype), (), meaning)
    return None if dtype is None else SCALARS.get(type(dtype.type().item()))


def program_in_file(
    path: str, data: bytes, name: str | None, types: Mapping[str, str]
) -> tuple[Parsed, Plan]:
    """By default its last function. `types` gives the numbers that some parameters hold."""
    function = _chosen(_run(path, data), name, path)
    plain = function.__wrapped__
    parameters = signature(plain, follow_wrapped=False).parameters
    for word, valid in (*((w, parameters) for w in types), *((w, DTYPES) for w in types.values())):
        if word not in valid:
            raise CompileError(f"--type cannot take '{word}'{choices(word, valid)}", path)
    arguments = {
        each: _annotated(annotation_of(plain, each), DTYPES.get(types.get(each, "")))
        for each in parameters
    }
    nones = frozenset(n for n, p in parameters.items() if p.default is None and not arguments[n])
    reading, found = reading_of(function, nones), list[Argument]()
    given = [each for each in parameters if each not in nones]
    for each, node in zip(given, reading.program.functions[0].parameters, strict=False):
        if argument := arguments[each]:
            found.append(argument)
        elif parameters[each].default is not parameters[each].empty:
            found += typed([(each, "any")], [parameters[each].default])[0]
        else:
            raise node.place.error(
                f"'{each}' needs an annotation, such as ogc.Graph, ogc.Vertex, list[ogc.Vertex], "
                "int, float or numpy.typing.NDArray[np.int32]"
            )
    found += typed([(each, "any") for each in reading.data], list(reading.data.values()))[0]
    return replace(reading.program, arguments=tuple(found)), function._plan
