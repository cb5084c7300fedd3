"""What the annotation of a parameter says about its arguments."""

from collections.abc import Set
from types import FunctionType, NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from ...errors import CompileError
from ...frontend.python import vocabulary
from ...frontend.python.vocabulary import Vertex
from ...graphs import Graph

Meaning = Literal["any", "float", "graph", "list", "vertex", "vertex list", "vertex set"]
_PLAIN: dict[type, Meaning] = {Vertex: "vertex", float: "float", Graph: "graph", list: "list"}


def annotation_of(function: FunctionType, name: str) -> Any:
    """Without `| None`. One that is text is evaluated alone, as another may be unfit for that."""
    found = function.__annotations__.get(name)
    for _ in range(2):  # it may have quotes of its own under `from __future__ import annotations`
        if isinstance(text := found, str):
            try:
                found = eval(text, {"ogc": vocabulary, "Vertex": Vertex, **function.__globals__})
            except Exception as error:
                if "Vertex" in text:
                    raise CompileError(f"cannot read the annotation of '{name}': {error}") from None
                return None
    if get_origin(found) in (Union, UnionType):
        found = next(each for each in get_args(found) if each is not NoneType)
    return get_args(found)[0] if get_origin(found) is Annotated else found


def meaning_of(annotation: Any) -> Meaning:
    container = get_origin(annotation) or annotation
    if Vertex in get_args(annotation):
        return "vertex set" if issubclass(container, Set) else "vertex list"
    return _PLAIN.get(container, "any") if isinstance(container, type) else "any"
