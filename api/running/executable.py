"""A program in machine code: from the cache or the compiler, linked, and called."""

import ctypes
import os
from collections.abc import Callable, Sequence
from typing import Any

from ...errors import CompileError, ExecutionError
from ...frontend.plan import Plan
from ...frontend.source import Place
from ...frontend.types import Type
from ...graphs import Graph, load
from ...runtime import jit, system
from ...runtime.execute import argument_vector, execute, thread_count
from .arguments import Arguments, Parameter, Signature, as_c_string
from .host import Host, Knob
from .recipes import Recipe, object_code
from .results import result_converter
from .stats import Compiled, Stats

Library = str | os.PathLike[str]
Libraries = Library | Sequence[Library]


class Executable:
    """Serves every plan of one shape, since those differ only in numbers read at run time."""

    def __init__(self, recipe: Recipe, link: Libraries = ()) -> None:
        entry, source = object_code(recipe), recipe.source
        manifest, self.source, self.recipe = entry.manifest, source, recipe
        self._numbered: bool = manifest["numbered"]
        self._compiled = Compiled(recipe, manifest["applies"], manifest["missed"])
        self._knobs = [Knob(**knob) for knob in manifest["knobs"]]
        paths = [link] if isinstance(link, str | os.PathLike) else link
        self.linked = [_library_name(path) for path in paths]
        self._libraries = [*map(_open_library, self.linked), system.maths_library()]
        externs = {
            symbol: self._extern(*found)
            for symbol, found in manifest["externs"].items()
            if symbol in manifest["needed"]
        }
        symbols = {name: found["symbol"] for name, found in manifest["entries"].items()}
        self._code = jit.link(entry.code, manifest["needed"], externs, list(symbols.values()))
        self._addresses = {name: self._code.address(symbol) for name, symbol in symbols.items()}
        self.signatures = {
            name: Signature(
                [
                    Parameter(each, Type.from_json(type_), at)
                    for each, type_, at in found["parameters"]
                ],
                [Type.from_json(type_) for type_ in found["results"]],
            )
            for name, found in manifest["entries"].items()
        }
        self._results = {
            name: [(slot, result_converter(type_)) for slot, type_ in signature.results]
            for name, signature in self.signatures.items()
        }
        self._no_argv = argument_vector([as_c_string(source.name)])

    def _place(self, line: int, file_and_column: int) -> Place:
        """From the two halves of a position as the runtime packs it."""
        file, column = divmod(file_and_column, 2**24)
        return Place(self.source.files[file], line, column)

    def _extern(self, name: str, where: int) -> int:
        """From the linked libraries, else from libm or libc."""
        for library in self._libraries:
            if address := jit.address_in(library, name):
                return address
        raise self._place(*divmod(where, 2**32)).error(
            f"no library defines the extern func '{name}'; give one with --link, "
            'and in C++ declare the function extern "C"'
        )

    def call(
        self,
        name: str,
        values: Sequence[Any],
        plan: Plan,
        *,
        threads: int | None,
        argv: Sequence[Any] = (),
        reader: Callable[[str], Graph] = load,
        output: bytearray | None = None,
    ) -> tuple[list[Any], Stats]:
        words = self._no_argv
        if argv:
            words = argument_vector([as_c_string(word) for word in (self.source.name, *argv)])
        host = Host(plan, self._knobs, words, reader, output, self._numbered)
        signature = self.signatures[name]
        try:
            arguments = Arguments(signature, values, host)
            slots, knobs = arguments.slots, host.recall(self)
            outcome = execute(
                self._addresses[name],
                slots,
                host,
                words,
                knobs,
                arguments.num_vertices,
                arguments.num_edges,
                thread_count(threads),
            )
        except ExecutionError as error:
            if error.file:
                raise
            source, line, column = place = self._place(error.line, error.column)
            raise type(error)(error.message, source.name, line, column, place.excerpt) from None
        if outcome.knobs is not knobs:
            host.remember(self, outcome.knobs)
        count = outcome.request.num_vertices
        returned = [convert(slots[i], count, arguments) for i, convert in self._results[name]]
        return returned, Stats(outcome, self._compiled, host.knobs)


def _library_name(path: Library) -> str:
    return os.path.abspath(path) if os.path.exists(path) else os.fspath(path)


def _open_library(name: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(name)
    except OSError as error:
        raise CompileError(f"cannot load the library: {error}", name) from None
