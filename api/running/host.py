"""What a running program gets from Python: graphs, the numbers of its schedule, and an output."""

import os
import sys
from collections.abc import Callable, Sequence
from ctypes import Array, c_char_p
from typing import NamedTuple
from weakref import WeakValueDictionary, ref

import numpy as np

from ...dialects.schedule import ARGV, SETTINGS
from ...errors import ExecutionError
from ...frontend.plan import Plan
from ...graphs import Adjacency, Graph, adjacency
from ...graphs.csr import Csr
from ...runtime.execute import NO_KNOBS, Knobs, float_bits
from ...runtime.native import Edges
from .defaults import default_picks, whole_delta


class Knob(NamedTuple):
    """A number that compiled code asks for."""

    setting: str
    label: str
    real: bool


class _Answers(NamedTuple):
    """The knobs that one program has been given under one plan."""

    asker: object
    plan: Plan
    words: Knobs
    values: dict[tuple[str, str], int | float]


class _View(Edges):
    """A graph as native code reads it. It lives as long as the graph does."""

    def __init__(self, arcs: Adjacency, weight_type: str | None) -> None:
        weights = None if weight_type is None else arcs.weights_as(np.dtype(weight_type))
        super().__init__(arcs.offsets, arcs.targets, weights)
        self._arcs, self.weight_type = ref(arcs), weight_type  # a cycle would keep the graph
        _VIEW_AT[self.address] = self

    @property
    def arcs(self) -> Adjacency:
        arcs = self._arcs()
        assert arcs is not None
        return arcs


_VIEW_AT = WeakValueDictionary[int, _View]()
"""For all calls, since native code may reach a transpose that an earlier one was given."""


class _Kept:
    """What stays with a graph from call to call."""

    def __init__(self) -> None:
        self.views: dict[str | None, _View] = {}
        self.answers: _Answers | None = None


def _view(arcs: Adjacency, weight_type: str | None) -> _View:
    views = arcs.cached(_Kept, _Kept).views
    if weight_type not in views:
        views.setdefault(weight_type, _View(arcs, weight_type))
    return views[weight_type]


class Host:
    """Serves one call, and keeps alive whatever it gives to it."""

    _first: Adjacency | None = None
    """The graph that keeps the answers for the next call."""
    _would_answer_the_same = True

    def __init__(
        self,
        plan: Plan,
        wanted: Sequence[Knob],
        argv: Array[c_char_p],
        reader: Callable[[str], Graph],
        output: bytearray | None,
    ) -> None:
        """What the program prints goes to `output`, or else to standard output."""
        self._plan, self._wanted, self._argv = plan, wanted, argv
        self._reader, self._output = reader, output
        self.captures_output = output is not None
        self.knobs: dict[tuple[str, str], int | float] = {}
        self._given: set[Adjacency] = set()

    def address_of(self, arcs: Adjacency, weight_type: str | None) -> int:
        """Of a graph as native code reads it."""
        self._given.add(arcs)
        self._first = self._first or arcs
        return _view(arcs, weight_type).address

    def recall(self, asker: object) -> Knobs:
        """The knobs of the last call on this graph, if it was like this one. Asking for each
        would take longer than a short search does."""
        answers = self._first and self._first.cached(_Kept, _Kept).answers
        if answers and answers.asker is asker and answers.plan is self._plan:
            self.knobs.update(answers.values)
            return answers.words
        return NO_KNOBS

    def remember(self, asker: object, words: Knobs) -> None:
        if self._first and self._would_answer_the_same:
            answers = _Answers(asker, self._plan, words, self.knobs)
            self._first.cached(_Kept, _Kept).answers = answers

    def load(self, path: bytes, weight_type: str | None) -> int:
        self._would_answer_the_same = False
        arcs = adjacency(self._reader(os.fsdecode(path))).without_self_loops()
        return self.address_of(arcs, weight_type)

    def transpose(self, edges: int, weight_type: str | None) -> int:
        if edges in _VIEW_AT:
            arcs = _VIEW_AT[edges].arcs
        else:  # the program has made this graph itself
            arcs = Adjacency(Csr(*Edges.from_address(edges).copied_arrays(weight_type)))
        return self.address_of(arcs.transposed(), weight_type)

    def light(self, edges: int, heaviest: int) -> int:
        """The edges up to a weight, or 0 where the program should make do with all."""
        view = _VIEW_AT.get(edges)
        if view is None or (light := view.arcs.light_arcs(heaviest)) is None:
            return 0
        return self.address_of(light, view.weight_type)

    def is_even(self, edges: int) -> bool:
        """Whether all edges are known to have one weight, which is not negative."""
        view = _VIEW_AT.get(edges)
        return view is not None and 0 <= view.arcs.weight_range[0] == view.arcs.weight_range[1]

    def heaviest(self, edges: int) -> int:
        """Of a graph that a host has given, and whose weights are whole."""
        return int(_VIEW_AT[edges].arcs.weight_range[1])

    def write(self, text: bytes) -> None:
        if self._output is not None:
            self._output += text
        elif sys.stdout is not None:
            sys.stdout.write(text.decode(errors="replace"))

    def knob(self, number: int, edges: int) -> int:
        """As the bits of a word."""
        name, label, real = self._wanted[number]
        arcs = _VIEW_AT[edges].arcs if edges else None
        if arcs is not None and arcs is not self._first:
            self._would_answer_the_same = False  # another graph may get its address
        if (choice := self._plan.choice(label, name)) is None:
            value = self._default(name, label, real, arcs)
        elif isinstance(value := choice.value, str):
            value = self._from_argv(name, value, real)
        self.knobs[label, name] = value
        return float_bits(value) if real else int(value)

    def _default(self, name: str, label: str, real: bool, arcs: Adjacency | None) -> int | float:
        if (default := SETTINGS[name].default) is not None:
            return default
        if name == "adapt" and self._plan.choice(label, "delta"):
            return 0
        value = getattr(default_picks(arcs), name)
        if name in ("window", "pull") and value and arcs and not arcs.worth_transposing():
            value, self._would_answer_the_same = 0, False
        return whole_delta(value) if name == "delta" and not real else value

    def _from_argv(self, name: str, reference: str, real: bool) -> int | float:
        match = ARGV.fullmatch(reference)
        assert match is not None
        self._would_answer_the_same = False
        if int(match[1]) >= len(self._argv):
            raise ExecutionError(f"the schedule takes {name} from {reference}, which is missing")
        try:
            value = SETTINGS[name].convert(os.fsdecode(self._argv[int(match[1])]))
        except ValueError as error:
            raise ExecutionError(f"{reference}: {error}") from None
        if isinstance(value, str) or (isinstance(value, float) and not real):
            raise ExecutionError(f"{reference}: {name} must be a whole number, not {value}")
        return value
