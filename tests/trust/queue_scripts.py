"""A program that does to a queue what a script says, and a model of that queue."""

import math

import numpy as np
from trust.programs import TYPES

# Each is compiled in only if a script may use it, since a queue's code depends on all its uses.
STATEMENTS = {
    "min": "told.append(pq.updatePriorityMin(v, p));",
    "max": "told.append(pq.updatePriorityMax(v, p));",
    "set": "pq.updatePriority(v, p);",
    "remove": "pq.updatePriority(v, NULL);",
    "add": "told.append(pq.updatePrioritySum(v, p));",
    "lower": "told.append(pq.updatePrioritySum(v, -3, p));",
    "offer": "var one = new vertexset{Vertex}(0); one.addVertex(v); "
    "#s1# g.from(one).applyUpdatePriority(offer[p]);",
    "vertex": "told.append(pq.dequeueVertex());",
    "drain": "while not pq.finished() told.append(pq.dequeueVertex()); end",
    "bucket": "for u in pq.dequeueReadySet() told.append(u); end told.append(-1);",
    "best": "priorities.append(pq.getBestPriority());",
    "finished": "told.append(pq.finished());",
    "passed": "told.append(pq.finishedVertex(v));",
}
_TEXT = """element Vertex end
element Edge end
type P = int;
const pq : priority_queue{Vertex}(P);
func offer[p : P](src : Vertex, dst : Vertex) pq.updatePriorityBETTER(dst, p); end
export func run(g : edgeset{Edge}(Vertex, Vertex), x : vector{Vertex}(P),
                starts : vertexset{Vertex}, script : list{vector[2](int)}, values : list{P})
        -> (told : list{int}, priorities : list{P}, last : vector{Vertex}(P))
    pq = new priority_queue{Vertex}(P)(ARGUMENTS);
    last = x;
    for i in 0:script.size()
        var v : Vertex = script[i][1];
        var p : P = values[i];
        STATEMENTS
    end
end
"""


def text(names, sign, coarsens, lists_starts):
    """A script names a statement by its position in `names`."""
    order, null, better = ("lower", "largest", "Min") if sign > 0 else ("higher", "smallest", "Max")
    branches = (f"if script[i][0] == {i} {STATEMENTS[name]} end" for i, name in enumerate(names))
    arguments = f'{str(coarsens).lower()}, "{order}_first", x' + ", starts" * lists_starts
    return (
        _TEXT.replace("STATEMENTS", "\n        ".join(branches))
        .replace("ARGUMENTS", arguments)
        .replace("NULL", f"{null}(P)")
        .replace("BETTER", better)
    )


def null_of(type_, sign):
    if type_ in ("float", "double"):
        return sign * math.inf
    limits = np.iinfo(TYPES[type_])
    return limits.max if sign > 0 else limits.min


class Queue:
    """With a method for each statement, of a vertex and a priority."""

    def __init__(self, x, starts, rows, null, sign, delta):
        self.x, self.rows, self.null, self.sign, self.delta = list(x), rows, null, sign, delta
        self.queued, self.current = {v for v in starts if x[v] != null}, -math.inf
        self.told, self.priorities = [], []

    def _key(self, v):
        return self.sign * (self.x[v] // self.delta if self.delta else self.x[v])

    def _bucket(self, v):
        return max(self._key(v), self.current)

    def _best(self):
        return min(self.queued, key=lambda v: (self.sign * self.x[v], v))

    def _change(self, v, p):
        changes = p != self.x[v]
        if changes:
            self.set(v, p)
        return changes

    def set(self, v, p):
        self.x[v] = p
        (self.queued.discard if p == self.null else self.queued.add)(v)

    def remove(self, v, p):
        self.set(v, self.null)

    def min(self, v, p):
        self.told.append(self._change(v, min(self.x[v], p)))

    def max(self, v, p):
        self.told.append(self._change(v, max(self.x[v], p)))

    def add(self, v, p):
        self.told.append(self.x[v] != self.null and self._change(v, self.x[v] + p))

    def lower(self, v, p):
        old = self.x[v]
        self.told.append(old != self.null and old > p and self._change(v, max(old - 3, p)))

    def offer(self, v, p):
        for u, _ in self.rows[v]:
            self._change(u, (min if self.sign > 0 else max)(self.x[u], p))

    def vertex(self, v, p):
        self.told.append(v := self._best())
        self.current = self._bucket(v)
        self.queued.remove(v)

    def drain(self, v, p):
        while self.queued:
            self.vertex(v, p)

    def bucket(self, v, p):
        self.current = min(map(self._bucket, self.queued), default=self.current)
        ready = sorted(v for v in self.queued if self._bucket(v) == self.current)
        self.queued.difference_update(ready)
        self.told += [*ready, -1]

    def best(self, v, p):
        self.priorities.append(self.x[self._best()] if self.queued else self.null)

    def finished(self, v, p):
        self.told.append(not self.queued)

    def passed(self, v, p):
        first = min(map(self._bucket, self.queued), default=None)
        self.told.append(first is None or (self.x[v] != self.null and self._key(v) < first))
