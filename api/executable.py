"""A program in machine code: from the cache or the compiler, linked, and called."""

import ctypes
import numbers
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..errors import CompileError, ExecutionError, GraphError
from ..frontend.plan import Plan
from ..frontend.schedule import SETTINGS, Schedule, Value, format_schedule
from ..frontend.source import Place, Source
from ..frontend.types import Type
from ..graphs import Graph, load
from ..runtime import cache, jit
from ..runtime.execute import MAX_THREADS, execute
from .arguments import Arguments, as_c_string, as_result
from .host import Host

Library = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Stats:
    """How a run went. `rounds` counts the steps that end in a global synchronisation."""

    seconds: float
    rounds: int
    threads: int
    _applies: Sequence[Mapping[str, Value]]
    _knobs: Mapping[tuple[str, str], int | float]

    @cached_property
    def _by_label(self) -> dict[str, dict[str, Value]]:
        return {
            str(ran["label"]): {
                name: value
                for name, setting in SETTINGS.items()
                if (
                    value := self._knobs.get((str(ran["label"]), name))
                    if setting.knob
                    else ran.get(name)
                )
                is not None
            }
            for ran in self._applies
        }

    @property
    def schedule(self) -> Schedule:
        """The schedule that ran, with all that ogc picked: that of the first ordered apply."""
        first: dict[str, Any] = next(iter(self._by_label.values()), {})
        return Schedule(**first)

    def __repr__(self) -> str:
        return (
            f"Stats(seconds={self.seconds:.6f}, rounds={self.rounds}, threads={self.threads}, "
            f"schedule={self.schedule!r})"
        )


def schedule_text(stats: Stats) -> str:
    """The schedule of every labelled apply, as a file that `--schedule` reads."""
    return format_schedule({label: ran for label, ran in stats._by_label.items() if label})


class Executable:
    """Serves every plan of one shape, since those differ only in numbers read at run time."""

    def __init__(
        self, source: Source, plan: Plan, aliases: Mapping[str, str], link: Sequence[Library] = ()
    ) -> None:
        key = cache.key([source.text, plan.shape(), repr(sorted(aliases.items()))])
        entry = cache.read(key)
        if entry is None:
            from .compiler import build

            entry = build(source, plan, aliases)
            cache.write(key, entry)
        manifest = entry.manifest
        self.source, self._applies = source, manifest["applies"]
        self._libraries = [*map(_open_library, link), ctypes.CDLL("libm.so.6")]
        externs = {symbol: self._extern(*found) for symbol, found in manifest["externs"].items()}
        symbols = {name: found["symbol"] for name, found in manifest["entries"].items()}
        self._code = jit.link(entry.code, manifest["needed"], externs, list(symbols.values()))
        self._addresses = {name: self._code[symbol] for name, symbol in symbols.items()}
        self.parameters: dict[str, list[tuple[str, Type]]] = {}
        self._results: dict[str, list[Type]] = {}
        for name, found in manifest["entries"].items():
            self.parameters[name] = [(each, Type(*type_)) for each, *type_ in found["parameters"]]
            self._results[name] = [Type(*type_) for type_ in found["results"]]

    def _extern(self, name: str, line: int, column: int) -> int:
        """From the linked libraries, else from libm or libc."""
        for library in self._libraries:
            if address := jit.address_in(library, name):
                return address
        raise Place(self.source, line, column).error(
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
        if threads is not None and not (
            isinstance(threads, numbers.Integral) and 1 <= threads <= MAX_THREADS
        ):
            raise GraphError(f"threads must be from 1 to {MAX_THREADS}, not {threads!r}")
        words = [as_c_string(word) for word in (self.source.name, *argv)]
        host = Host(plan, list(map(os.fsdecode, words)), reader, output)
        results = self._results[name]
        arguments = Arguments(self.parameters[name], values, host)
        start = time.perf_counter()
        try:
            outcome = execute(
                self._addresses[name],
                arguments.slots + [0] * len(results),
                host,
                argv=words,
                num_vertices=arguments.num_vertices,
                threads=threads and int(threads),
            )
        except ExecutionError as error:
            if error.file:
                raise
            place = (error.line, error.column)
            excerpt = self.source.excerpt(*place)
            raise ExecutionError(error.message, self.source.name, *place, excerpt) from None
        seconds = time.perf_counter() - start
        slots = zip(results, outcome.slots[len(values) :], strict=True)
        returned = [as_result(type_, slot, outcome.num_vertices) for type_, slot in slots]
        return returned, Stats(seconds, outcome.rounds, outcome.threads, self._applies, host.knobs)


def _open_library(path: Library) -> ctypes.CDLL:
    name = os.fspath(path)
    try:
        return ctypes.CDLL(os.path.abspath(name) if os.path.exists(name) else name)
    except OSError as error:
        raise CompileError(f"cannot load the library: {error}", name) from None
