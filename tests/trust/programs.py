"""Small ordered programs whose result does not depend on the order, each with its own answer.

A program relaxes or peels. Its expressions are written so that Python can read them too. One that
carries a value along its routes may take any of the best routes. One that nears the end of its type
fails just where its final priorities overflow.
"""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from hypothesis import strategies as st
from trust import reference

TYPES = {"int": np.int32, "int64": np.int64, "uint": np.uint32, "float": "f4", "double": "f8"}
HEAVIEST = 30
TOP = 1_000_000
"""Where a falling search starts. No path takes it below 0, or beyond what a float holds exactly."""

_OF_VERTEX = ["a[v]", "mod(v, 3)", "mod(a[v] + v, 7)", "abs(a[v] - 5)"]


def _at(vertex):
    return st.sampled_from([each.replace("v", vertex) for each in _OF_VERTEX])


def _filled(templates, *parts):
    return st.builds(str.format, st.sampled_from(templates), *parts)


# Whole numbers from 0 to about a thousand, which depend on nothing that changes.
_LEAF = st.one_of(st.just("w"), st.integers(0, 9).map(str), _at("src"), _at("dst"))
_PAIR = ["({} + {})", "min({}, {})", "max({}, {})", "abs({} - {})"]
TERM = st.just("w") | _LEAF | _filled([*_PAIR, "({} * {})"], _LEAF, _LEAF)
_TEST = _filled(["{} < {}", "{} >= {}", "{} != {}", "mod({} + {}, 2) == 0"], TERM, TERM)
TEST = _TEST | _filled(["({} or {})", "({} and not {})"], _TEST, _TEST)
FILTER = st.none() | st.sampled_from(["a[v] != 3", "mod(v, 5) > 0", "a[v] > 1 or v < 4"])

# Each is monotone in p. Only those of the first list make p strictly worse.
_STRICT = ["p + {0} + 1", "max(p + 1, {0} + {1})", "p + min({0}, {1}) + 2"]
_LOOSE = ["p + {0}", "p + {0}", "max(p, {0})", "max(p + {0}, {1})", "p + 1", "p"]
_IMPROVING = ["min(p + {0}, {1})"]
_FALLING_STRICT = ["p - {0} - 1", f"min(p - 1, {TOP} - {{0}})"]
_FALLING = ["p - {0}", "min(p, {0})", f"min(p - {{0}}, {TOP} - {{1}})"]

# Statements that may run more than once for an edge, and those that may not. Each has the value of
# `side[v]` at first, the end of the edge that it writes, and how it folds a term in.
_REPEATABLE = {
    "side[dst] min= {};": (TOP, 1, min),
    "side[src] max= {};": (0, 0, max),
    "if side[dst] < {0} side[dst] = {0}; end": (0, 1, max),
    "side[dst] = 7;": (0, 1, lambda old, term: 7),
}
_ONCE = {
    "side[dst] += {};": (0, 1, int.__add__),
    "side[src] -= {};": (0, 0, int.__sub__),
    "side[dst] = side[dst] + {};": (0, 1, int.__add__),
}

_TEXT = """element Vertex end
element Edge end
type P = {p.type};
const edges : edgeset{{Edge}}(Vertex, Vertex, int);
const a : vector{{Vertex}}(int);
const x : vector{{Vertex}}(P) = {null};
const side : vector{{Vertex}}(int64) = {side};
const seen : vector{{Vertex}}(int) = 0;
const total : int64 = 0;
const room : int;
const pq : priority_queue{{Vertex}}(P);
func from_test(v : Vertex) -> yes : bool yes = {sources}; end
func to_test(v : Vertex) -> yes : bool yes = {targets}; end
func begin(v : Vertex) x[v] = {first}; end
func is_set(v : Vertex) -> yes : bool yes = x[v] != {null}; end
func visit(src : Vertex, dst : Vertex, w : int) seen[dst] += 1; end
func step(src : Vertex, dst : Vertex, w : int)
    {step}
end
export func run_it(g : edgeset{{Edge}}(Vertex, Vertex, int), given : vector{{Vertex}}(int),
                   starts : vertexset{{Vertex}}, target : Vertex, given_room : int)
        -> (priorities : vector{{Vertex}}(P), sides : vector{{Vertex}}(int64),
            sum : int64, next : int)
    edges = g;
    a = given;
    room = given_room;
    {starts}.apply(begin);
    pq = new priority_queue{{Vertex}}(P)({queue});
    var rounds : int = 0;
    while not {stop}
        var ready : vertexset{{Vertex}} = pq.dequeueReadySet();
        #s1# edges.from(ready){filters}.applyUpdatePriority(step);
        {between}
    end
    {after}
    priorities = x;
    sides = side;
    sum = total;
end
"""


@cache
def _function(expression):
    scope = {"mod": int.__mod__}
    return eval(f"lambda a, src=0, dst=0, w=0, p=0, v=0: {expression}", scope)


@dataclass(frozen=True)
class Generated:
    type: str = "int"
    peels: bool = False
    sign: int = 1
    value: str = "p + w"
    """The new priority, or when peeling what is taken off."""
    guard: str | None = None
    limit: int | None = None
    first: str = "0"
    coarsens: bool = True
    lists_starts: bool = True
    stops_early: bool = False
    sources: str | None = None
    targets: str | None = None
    side: tuple[str, str] | None = None
    total: str | None = None
    between: str = ""
    counts_next: bool = False
    carried: str | None = None
    """What an edge that improves its target adds to the source's `side`, to give the target's."""
    nears_null: bool = False
    """The starts lie `room` before the null priority."""

    def _step(self):
        if self.peels:
            update = f"pq.updatePrioritySum(dst, -{self.value}, pq.getCurrentPriority());"
        else:
            update = f"pq.updatePriority{'Min' if self.sign > 0 else 'Max'}(dst, offer)"
            carry = f"side[dst] = side[src] + {self.carried};"
            update = f"if {update} {carry} end" if self.carried else f"{update};"
            if self.limit is not None:
                update = f"if offer {'<=' if self.sign > 0 else '>='} {self.limit} {update} end"
            update = f"var p : P = x[src]; var offer : P = {self.value}; {update}"
        lines = [f"if {self.guard} {update} end" if self.guard else update]
        if self.side:
            lines.append(self.side[0].format(self.side[1]))
        if self.total:
            lines.append(f"total += {self.total};")
        return "\n    ".join(lines)

    def text(self):
        order = "lower_first" if self.sign > 0 else "higher_first"
        start = ", starts" if self.lists_starts else ""
        reached = "edges.from(edges.getVertices().where(is_set)).applyModified(visit, seen)"
        null = "largest(P)" if self.sign > 0 else "smallest(P)"
        return _TEXT.format(
            p=self,
            null=null,
            side=(_REPEATABLE | _ONCE)[self.side[0]][0] if self.side else 0,
            sources=self.sources or "true",
            targets=self.targets or "true",
            first=f"{null} - {self.sign} * room" if self.nears_null else self.first,
            step=self._step(),
            starts="edges.getVertices()" if self.peels else "starts",
            queue=f'{str(self.coarsens).lower()}, "{order}", x{start}',
            stop="pq.finishedVertex(target)" if self.stops_early else "pq.finished()",
            filters=".srcFilter(from_test)" * bool(self.sources)
            + ".to(to_test)" * bool(self.targets),
            between=self.between,
            after=f"next = {reached}.size();" * self.counts_next,
        )

    def _null(self):
        if self.type in ("float", "double"):
            return self.sign * math.inf
        limits = np.iinfo(TYPES[self.type])
        return limits.max if self.sign > 0 else limits.min

    def _offer(self, a, p, *edge):
        new = _function(self.value)(a, *edge, p)
        within = self.limit is None or self.sign * new <= self.sign * self.limit
        return new if within and _function(self.guard or "True")(a, *edge) else None

    def _solve(self, edges, a, starts, room):
        """The first priorities, the final ones, and the edges that run with those."""
        passes = [_function(test or "True") for test in (self.sources, self.targets)]
        rows = [
            [(dst, w) for dst, w in row if passes[0](a, v=src) and passes[1](a, v=dst)]
            for src, row in enumerate(edges.rows())
        ]
        start = _function(str(self._null() - self.sign * room) if self.nears_null else self.first)
        first = {v: start(a, v=v) for v in (range(edges.n) if self.peels else starts)}
        offer = partial(self._offer, a)
        if self.peels:
            best = dict(enumerate(reference.peeled(rows, first.values(), partial(offer, 0))))
        else:
            best = reference.relaxed(rows, first, offer, self.sign)
        return first, best, [(src, dst, w) for src in best for dst, w in rows[src]]

    def least_room(self, edges, a, starts, target):
        """With less, an offer from a final priority overflows, or equals null."""
        _, best, run = self._solve(edges, a, starts, 0)
        last = self.sign * best.get(target, self.sign * math.inf) if self.stops_early else math.inf
        near = (edge for edge in run if self.sign * best[edge[0]] <= last)
        offers = (self._offer(a, best[edge[0]], *edge) for edge in near)
        beyond = [self.sign * (offer - self._null()) for offer in offers if offer is not None]
        return 1 + max(beyond, default=0)

    def carried_choices(self, edges, a, starts, sides):
        """For each vertex, what it may hold if the sources of its best edges hold their `sides`."""
        first, best, run = self._solve(edges, a, starts, 0)
        choices = [{0} if best.get(v) == first.get(v) else set() for v in range(edges.n)]
        for src, dst, w in run:
            if dst in best and self._offer(a, best[src], src, dst, w) == best[dst] != first.get(
                dst
            ):
                choices[dst].add(sides[src] + _function(self.carried)(a, src, dst, w))
        return choices

    def answer(self, edges, a, starts, room=0):
        """What `run_it` gives if it runs to the end, apart from what it carries."""
        _, best, run = self._solve(edges, a, starts, room)
        sides = [0] * edges.n
        if self.side:
            at_first, end, fold = (_REPEATABLE | _ONCE)[self.side[0]]
            sides = [at_first] * edges.n
            for edge in run:
                sides[edge[end]] = fold(sides[edge[end]], _function(self.side[1])(a, *edge))
        total = sum(_function(self.total)(a, *edge) for edge in run) if self.total else 0
        following = {dst for src, dst, _ in edges.arcs if src in best and self.counts_next}
        return [best.get(v, self._null()) for v in range(edges.n)], sides, total, len(following)


@st.composite
def programs(draw, families):
    def sometimes(strategy, one_in=3):
        return draw(strategy) if draw(st.integers(1, one_in)) == one_in else None

    family = draw(st.sampled_from(families))
    peels, once = family == "peels", family in ("peels", "runs each once")
    carries, nears_null = family == "carries", family == "nears null"
    type_ = draw(st.sampled_from(list(TYPES)[: 2 if peels else 3 if nears_null else None]))
    sign = 1 if peels else draw(st.sampled_from([1, -1]))
    if peels:
        value = draw(st.sampled_from(["1", "1", "3"]) | TERM)
        first = draw(st.sampled_from(["a[v]", "a[v] * 9 + 4", "mod(v, 3) + 20 * a[v]"]))
    else:
        forms = _STRICT if sign > 0 else _FALLING_STRICT
        if not once:
            forms = (_LOOSE if sign > 0 else _FALLING) + forms
        if family == "relaxes" and sign > 0:
            forms = forms + _IMPROVING
        if carries or nears_null:  # a better source makes a strictly better offer
            forms = ["p + {0}", "p + {0} + 1"] if sign > 0 else ["p - {0}", "p - {0} - 1"]
        if type_ == "uint":  # its null under higher_first is 0
            forms = [form.replace("min(p, {0})", "min(p, {0} + 1)") for form in forms]
        value = draw(_filled(forms, TERM, TERM))
        first = draw(st.sampled_from(["0", "a[v]"] if sign > 0 else [f"{TOP}", f"{TOP} - a[v]"]))
    whole = family != "stops early" and not (nears_null and sometimes(st.just(True)))
    sides = st.tuples(st.sampled_from(list(_ONCE if once else _REPEATABLE)), TERM)
    return Generated(
        type=type_,
        peels=peels,
        sign=sign,
        value=value,
        guard=sometimes(TEST),
        limit=None if peels or nears_null else sometimes(st.just(90 if sign > 0 else TOP - 90)),
        first=first,
        coarsens=not once and draw(st.integers(0, 3)) < 3,
        lists_starts=not peels and draw(st.booleans()),
        stops_early=not whole,
        sources=sometimes(FILTER),
        targets=sometimes(FILTER),
        side=sometimes(sides, 2 if once else 3) if whole and not carries else None,
        total=sometimes(TERM) if once else None,
        between=draw(st.sampled_from(["delete ready;", "", "rounds += 1; delete ready;"])),
        counts_next=whole and bool(sometimes(st.just(True), 4)),
        carried=draw(TERM) if carries else None,
        nears_null=nears_null,
    )
