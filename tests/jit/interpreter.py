"""Runs a decorated function in Python itself, on plain models of the graph and the queue."""

import copy
import importlib.util
import os
from types import FunctionType, SimpleNamespace

import numpy as np

import ogc


class Graph:
    def __init__(self, graph, rows=None):
        self.num_vertices, self.num_edges, self._graph = graph.num_vertices, graph.num_edges, graph
        table = graph.to_pandas()
        ends = (graph.positions(table[end].to_numpy()).tolist() for end in ("source", "target"))
        weights = table["weight"].tolist() if "weight" in table else [1] * len(table)
        arcs = list(zip(*ends, weights, range(len(table)), strict=True))
        arcs += [(v, u, w, e) for u, v, w, e in arcs if not graph.directed and u != v]
        self._arcs = sorted(arcs if rows is None else rows)

    def _edges(self, end, vertices, numbers):
        chosen = self.vertices(vertices)
        return [arc if numbers else arc[:3] for arc in self._arcs if arc[end] in chosen]

    def out_edges(self, vertices=None, *, numbers=False, label=""):
        return self._edges(0, vertices, numbers)

    def in_edges(self, vertices=None, *, numbers=False, label=""):
        return self._edges(1, vertices, numbers)

    def neighbors(self, vertex):
        return [v for _, v, _ in self.out_edges(vertex)]

    def vertices(self, vertices=None):
        return Vertices(_listed(range(self.num_vertices) if vertices is None else vertices))

    def _degree(self, end, vertex):
        degrees = np.bincount([arc[end] for arc in self._arcs], minlength=self.num_vertices)
        return degrees if vertex is None else int(degrees[vertex])

    def out_degree(self, vertex=None):
        return self._degree(0, vertex)

    def in_degree(self, vertex=None):
        return self._degree(1, vertex)

    def reverse(self):
        return Graph(self._graph, [(v, u, w, e) for u, v, w, e in self._arcs])


class Vertices(set):
    def __iter__(self):
        return iter(sorted(super().__iter__()))


def _listed(vertices):
    return [vertices] if isinstance(vertices, int | np.integer) else list(vertices)


class Queue:
    """With a bucket for each priority."""

    def __init__(self, priorities, start=None, *, order="lower_first", coarsen=False):
        self._of, self._sign = priorities, 1 if order == "lower_first" else -1
        if priorities.dtype.kind == "f":
            self._null = self._sign * np.inf
        else:
            self._null = getattr(np.iinfo(priorities.dtype), "max" if self._sign > 0 else "min")
        self._queued = set(self.reached() if start is None else _listed(start))
        self._current = None

    def __bool__(self):
        return bool(self._queued)

    def _key(self, vertex):
        return self._sign * self._of[vertex].item(), vertex

    def best_priority(self):
        return self._of[min(self._queued, key=self._key)] if self else self._null

    next_priority = best_priority

    def current_priority(self):
        return self._current

    def estimated_size(self):
        return len(self._queued)

    def finished(self, vertex=None):
        if vertex is None or not self:
            return not self
        return self._key(vertex)[0] < min(map(self._key, self._queued))[0]

    def pop(self):
        self._current = self.best_priority()
        ready = Vertices(v for v in self._queued if self._of[v] == self._current)
        self._queued -= ready
        return ready

    def pop_vertex(self):
        self._current, vertex = self.best_priority(), min(self._queued, key=self._key)
        self._queued.remove(vertex)
        return vertex

    def update(self, vertex, priority):
        self._of[vertex] = priority
        (self._queued.discard if priority == self._null else self._queued.add)(vertex)
        return True

    def update_min(self, vertex, priority):
        return priority < self._of[vertex] and self.update(vertex, priority)

    def update_max(self, vertex, priority):
        return priority > self._of[vertex] and self.update(vertex, priority)

    def update_sum(self, vertex, change, threshold=-np.inf):
        old = self._of[vertex]
        new = old + change if change > 0 else max(old + change, min(old, threshold))
        return old not in (new, self._null) and self.update(vertex, new)

    def reached(self):
        return Vertices(np.flatnonzero(self._of != self._null).tolist())

    def reached_in_order(self):
        return sorted(self.reached(), key=self._key)


def prange(*given):
    return range(*given) if isinstance(given[0], int | np.integer) else given[0]


def _modelled(value):
    return Graph(value) if isinstance(value, ogc.Graph) else copy.copy(value)


def interpreted(function):
    """It takes positions for vertices."""
    names = dict(function.__wrapped__.__globals__)
    names["ogc"] = SimpleNamespace(Queue=Queue, prange=prange, apply=Vertices)

    def plain(compiled):
        own = compiled.__wrapped__
        made = FunctionType(own.__code__, names, None, own.__defaults__, own.__closure__)
        made.__kwdefaults__ = own.__kwdefaults__
        return made

    names |= {name: plain(f) for name, f in names.items() if isinstance(f, ogc.JitFunction)}
    return lambda *values: plain(function)(*map(_modelled, values))


def as_lists(result):
    if isinstance(result, set):
        return sorted(result)
    if isinstance(result, list | tuple):
        return [as_lists(each) for each in result]
    return np.asarray(result).tolist()


def module_of(path, text):
    """A module in a file of its own, so that its functions have a source."""
    path.write_text(text)
    os.utime(path, (1e9, 1e9))  # so that nothing can tell an edit by the time
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    exec(compile(text, path, "exec"), vars(module))  # a .pyc might hide a quick edit
    return module
