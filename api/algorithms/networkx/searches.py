"""ogc's searches, with NetworkX's nodes going in and its dicts and lists coming out."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ....graphs import adjacency, unlabelled
from ....graphs.lazy import cached_property
from ..routes import ppsp, steps_of
from ..shortest_paths import exact_distance, exact_distances, route_positions, sssp
from .converted import Converted

Number = int | float


class Searcher:
    def __init__(self, given: Converted, weight: Hashable, *, reverse: bool = False) -> None:
        self.converted = given.current()
        graph = self.converted.weighted(weight)
        if isinstance(graph, str):
            raise NotImplementedError(graph)
        self.graph = unlabelled(adjacency(graph).transposed()) if reverse else graph

    def route(self, source: Any, target: Any) -> tuple[list[Any], list[Number]]:
        """The nodes of a shortest path and their distances; empty if there is none."""
        positions, distances = steps_of(
            ppsp(self.graph, *self.converted.positions([source, target]))
        )
        return self.converted.nodes[positions].tolist(), distances

    def distance(self, source: Any, target: Any) -> Number:
        return ppsp(self.graph, *self.converted.positions([source, target])).distance

    def tree(self, sources: Iterable[Any], cutoff: Number | None = None) -> "Tree":
        return Tree(self, list(dict.fromkeys(sources)), cutoff)


class Tree:
    """Its dicts are in NetworkX's order: the sources, and then by rising distance."""

    def __init__(self, searcher: Searcher, sources: list[Any], cutoff: Number | None) -> None:
        self._searcher, self._nodes, self._sources = searcher, searcher.converted.nodes, sources
        self._starts = searcher.converted.positions(sources)
        self._is_bare = cutoff is not None and cutoff < 0  # not even an edge of no weight is short
        limit = None if cutoff is None or cutoff != cutoff else max(cutoff, 0)
        self._paths = sssp(searcher.graph, self._starts, limit=limit)

    @cached_property
    def _order(self) -> np.ndarray:
        """The positions that were reached, other than the sources."""
        distances, reached = exact_distances(self._paths)
        reached[slice(None) if self._is_bare else self._starts] = False
        positions = np.flatnonzero(reached)
        if distances.itemsize == 8:
            return positions[distances[positions].argsort()]
        # Sorting words is several times as fast as sorting indices.
        words = distances[positions].astype(np.int64) << 32 | positions
        words.sort()
        return words & 0xFFFFFFFF

    def lengths(self) -> dict[Any, Number]:
        found: dict[Any, Number] = dict.fromkeys(self._sources, 0)
        distances = exact_distances(self._paths)[0][self._order]
        nodes = self._searcher.converted.nodes_at(self._order)
        found.update(zip(nodes, distances.tolist(), strict=True))
        return found

    def paths(self) -> dict[Any, list[Any]]:
        nodes, order = self._nodes, self._order
        before = dict(zip(order.tolist(), self._paths.predecessors[order].tolist(), strict=True))
        found = {start: [nodes[start]] for start in self._starts}
        for position in before:
            # Over an edge of no weight, a node may come before its predecessor.
            waiting = [position]
            while waiting[-1] not in found:
                waiting.append(before[waiting[-1]])
            path = found[waiting.pop()]
            for step in reversed(waiting):
                path = found[step] = [*path, nodes[step]]
        return {nodes[position]: found[position] for position in (*self._starts, *before)}

    def to(self, target: Any) -> tuple[Number, list[Any]]:
        """The distance and the path; infinity and an empty one if it was not reached."""
        if self._is_bare:
            return math.inf, []
        (position,) = self._searcher.converted.positions([target])
        steps = route_positions(self._paths, position)
        return exact_distance(self._paths, position), self._nodes[steps].tolist()

    def predecessors(self) -> dict[Any, list[Any]]:
        """Of each node, all those from which a shortest path enters it, the nearest first."""
        order = np.concatenate([self._starts, self._order])
        found: dict[Any, list[Any]] = {node: [] for node in self._nodes[order].tolist()}
        arcs, (distances, reached) = adjacency(self._searcher.graph), exact_distances(self._paths)
        sources = np.repeat(np.arange(arcs.num_vertices), np.diff(arcs.offsets))
        inside = reached[sources] & reached[arcs.targets] & (not self._is_bare)
        sources, targets = sources[inside], arcs.targets[inside]
        wide = distances if distances.dtype.kind == "f" else distances.astype(np.int64)
        weights = 1 if arcs.weights is None else arcs.weights[inside]
        tight = np.flatnonzero(wide[sources] + weights == wide[targets])
        tight = tight[wide[sources[tight]].argsort(kind="stable")]
        for source, target in zip(
            self._nodes[sources[tight]], self._nodes[targets[tight]], strict=True
        ):
            found[target].append(source)
        return found
