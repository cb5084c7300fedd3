"""What a running program gets from Python: graphs, the numbers of its schedule, and an output."""

import os
import sys
from collections.abc import Callable, Sequence
from ctypes import Array, c_char_p
from typing import NamedTuple

import numpy as np

from ...dialects.schedule import ARGV, SETTINGS, Strategy, Value
from ...errors import ExecutionError
from ...frontend.plan import Plan
from ...graphs import (
    Adjacency,
    Graph,
    Labels,
    RangeLabels,
    graph_of_arcs,
    labels_of,
    multigraph,
    program_arcs,
)
from ...runtime.execute import NO_KNOBS, Knobs, float_bits
from ...runtime.native import EdgeLists, copied
from .defaults import default_picks, whole_delta
from .views import VIEW_AT, arcs_at, view_of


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
    values: dict[tuple[str, str], Value]


class _Kept:
    """What stays with a graph from call to call."""

    answers: _Answers | None = None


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
        numbered: bool,
    ) -> None:
        """What the program prints goes to `output`, or else to standard output.

        Only a `numbered` program is given the numbers of edges.
        """
        self.numbered = numbered
        self.graphs: dict[Adjacency, Graph] = {}
        """Those that were passed, loaded or built, by the arcs that the program has of them."""
        self.exported: list[Graph] = []
        self._plan, self._wanted, self._argv = plan, wanted, argv
        self._reader, self._output = reader, output
        self.captures_output = output is not None
        self.knobs: dict[tuple[str, str], Value] = {}
        self._given: set[Adjacency] = set()  # kept alive for as long as native code reads them

    def address_of(self, arcs: Adjacency, weight_type: str | None) -> int:
        """Of a graph as native code reads it."""
        self._given.add(arcs)
        self._first = self._first or arcs
        return view_of(arcs, weight_type).address

    def arcs_of(self, graph: Graph) -> Adjacency:
        arcs = program_arcs(graph, numbered=self.numbered)
        self.graphs.setdefault(arcs, graph)
        return arcs

    def _vertices(self, count: int) -> tuple[Labels, np.ndarray | None]:
        """The labels and the places that a new graph has in common with the call's first."""
        first = next(iter(self.graphs.values()), None)
        return (labels_of(first), first.coords) if first else (RangeLabels(0, count), None)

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
        arcs = self.arcs_of(self._reader(os.fsdecode(path))).without_self_loops()
        return self.address_of(arcs, weight_type)

    def build(self, lists: int, weight_type: str | None) -> int:
        self._would_answer_the_same = False
        given = EdgeLists.from_address(lists)
        count, (labels, coords) = given.num_edges, self._vertices(given.num_vertices)
        sources, targets = (copied(ends, "i", count) for ends in (given.sources, given.targets))
        weights = copied(given.weights, weight_type, count) if weight_type else None
        graph = multigraph(labels, sources, targets, weights, directed=True, coords=coords)
        return self.address_of(self.arcs_of(graph), weight_type)

    def export(self, edges: int, weight_type: str | None) -> int:
        arcs = arcs_at(edges, weight_type)
        known = self.graphs.get(arcs)
        self.exported.append(known or graph_of_arcs(arcs, *self._vertices(arcs.num_vertices)))
        return len(self.exported) - 1

    def transpose(self, edges: int, weight_type: str | None) -> int:
        return self.address_of(arcs_at(edges, weight_type).transposed(), weight_type)

    def light(self, edges: int, heaviest: int) -> int:
        """The edges up to a weight, or 0 where the program should make do with all."""
        view = VIEW_AT.get(edges)
        if view is None or (light := view.arcs.light_arcs(heaviest)) is None:
            return 0
        return self.address_of(light, view.weight_type)

    def is_even(self, edges: int) -> bool:
        """Whether all edges are known to have one weight, which is not negative."""
        view = VIEW_AT.get(edges)
        return view is not None and 0 <= view.arcs.weight_range[0] == view.arcs.weight_range[1]

    def heaviest(self, edges: int) -> int:
        """Of a graph that a host has given, and whose weights are whole."""
        return int(VIEW_AT[edges].arcs.weight_range[1])

    def write(self, text: bytes) -> None:
        if self._output is not None:
            self._output += text
        elif sys.stdout is not None:
            sys.stdout.write(text.decode(errors="replace"))

    def knob(self, number: int, edges: int) -> int:
        """As the bits of a word."""
        name, label, real = self._wanted[number]
        arcs = VIEW_AT[edges].arcs if edges else None
        if arcs is not None and arcs is not self._first:
            self._would_answer_the_same = False  # another graph may get its address
        if name == "priority_update":  # whether a peeling by weight needs no fallback
            if is_negative := arcs is None or not arcs.weight_range[0] >= 0:
                self.knobs[label, name] = Strategy.LAZY.value
            return not is_negative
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
