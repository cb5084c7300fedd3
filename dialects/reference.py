"""Prints the manual's reference of the dialects, from their docstrings. `make docs` runs this."""

import inspect
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from xdsl.dialects.utils import EnumAttribute
from xdsl.ir import Dialect, TypeAttribute

from . import graph, lanes, llvm_extras, rt

DIALECTS = {
    graph: graph.Graph,
    rt: rt.Runtime,
    lanes: lanes.Lanes,
    llvm_extras: Dialect("llvm", list(llvm_extras.OPERATIONS)),
}

_INTRODUCTION = """\
# Dialects

The ops, types and attributes that ogc adds to xDSL. `make docs` writes this page from their
docstrings in `dialects/`. [Architecture](architecture.md#pipeline) says at which stage each dialect
appears, and the [glossary](glossary.md) explains the terms. The `graph` dialect as `ogc-opt` prints
it before any pass is a stable format; all else may change.
"""
_SHARED = {
    "Applies": graph.Apply,
    "Ops on a queue": graph.QueueFacts,
    "Accesses": graph.MemoryAccess,
}


def description_and_example(kind: type) -> tuple[str, str]:
    """The example is the docstring's last paragraph, if that is IR."""
    text = inspect.cleandoc(vars(kind)["__doc__"])
    description, _, last = text.rpartition("\n\n")
    is_ir = description and last.lstrip().startswith(("%", "#", "graph.", "rt."))
    return (description, textwrap.dedent(last)) if is_ir else (text, "")


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _attributes(kinds: Iterable[Any]) -> Iterator[str]:
    yield "| type or attribute | meaning |\n|---|---|"
    for kind in sorted(kinds, key=lambda kind: (not issubclass(kind, TypeAttribute), kind.name)):
        description, example = description_and_example(kind)
        if issubclass(kind, EnumAttribute):
            description += " One of " + ", ".join(f"`{each}`" for each in kind.enum_type) + "."
        if example:
            description += f" For example, `{example}`."
        mark = "!" if issubclass(kind, TypeAttribute) else "#"
        yield f"| `{mark}{kind.name}` | {_one_line(description)} |"


def _paragraphs() -> Iterator[str]:
    yield _INTRODUCTION.strip()
    for module, dialect in DIALECTS.items():
        yield f"## {dialect.name}"
        yield inspect.cleandoc(module.__doc__ or "")
        if kinds := list(dialect.attributes):
            yield "\n".join(_attributes(kinds))
        if module is graph:
            for title, base in _SHARED.items():
                yield f"**{title}.** {_one_line(description_and_example(base)[0])}"
        for op in sorted(dialect.operations, key=lambda op: op.name):
            description, example = description_and_example(op)
            yield f"### `{op.name}`\n\n{description}\n\n```mlir\n{example}\n```"


def page() -> str:
    return "\n\n".join(_paragraphs()) + "\n"


if __name__ == "__main__":
    print(page(), end="")
