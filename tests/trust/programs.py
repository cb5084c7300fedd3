"""Small ordered programs whose result does not depend on the schedule, each with its own answer.

A program relaxes or peels. One that carries a value along its routes may take any of the best
routes. One that nears the end of its type fails just where its final priorities overflow.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from trust import reference, terms
from trust.generated import Edges
from trust.side_effects import Side, Step, sides, steps

TYPES = {"int": np.int32, "int64": np.int64, "uint": np.uint32, "float": "f4", "double": "f8"}
HEAVIEST = 30
TOP = 1_000_000
"""Where a falling search starts. No path takes it below 0, or beyond what a float holds exactly."""

# Each is monotone in p. Only the improving one can offer a better priority than p.
_RISING = ["p + {0}", "p + {0}", "max(p, {0})", "max(p + {0}, {1})", "p + 1", "p"]
_RISING += ["p + {0} + 1", "max(p + 1, {0} + {1})", "p + min({0}, {1}) + 2"]
_IMPROVING = ["min(p + {0}, {1})"]
_FALLING = ["p - {0}", "min(p, {0})", f"min(p - {{0}}, {TOP} - {{1}})"]
_FALLING += ["p - {0} - 1", f"min(p - 1, {TOP} - {{0}})"]
# None has the opposite sign of the weight.
_BY_WEIGHT = ["w", "w", "w", "(2 * w)", "(w + w)", "min(w, 3)", "(w * a[src])", "max(w, 0)"]

_TEXT = """element Vertex end
element Edge end
type P = {p.type};
type W = {p.weight};
const edges : edgeset{{Edge}}(Vertex, Vertex, W);
const a : vector{{Vertex}}(int);
const x : vector{{Vertex}}(P) = {null};
{declarations}
const seen : vector{{Vertex}}(int) = 0;
const mark : vector{{Vertex}}(int64) = 0;
const done : vector{{Vertex}}(bool) = false;
const total : int64 = 0;
const count : int64 = 0;
const room : int;
const pq : priority_queue{{Vertex}}(P);
func from_test(v : Vertex) -> yes : bool {sources} end
func to_test(v : Vertex) -> yes : bool {targets} end
func begin(v : Vertex) x[v] = {first}; end
func is_set(v : Vertex) -> yes : bool yes = x[v] != {null}; end
func visit(src : Vertex, dst : Vertex, w : W) seen[dst] += 1; end
func reaches(src : Vertex, dst : Vertex) -> yes : bool yes = x[src] != {null}; end
func own_step(v : Vertex) {step} end
func on_edge(src : Vertex, dst : Vertex, {parameters})
    {on_edge}
end
export func run_it(g : edgeset{{Edge}}(Vertex, Vertex, W), given : vector{{Vertex}}(int),
                   starts : vertexset{{Vertex}}, target : Vertex, given_room : int{given_b})
        -> (priorities : vector{{Vertex}}(P), sides : Side, sum : int64,
            marks : vector{{Vertex}}(int64), counted : int64, next : int)
    edges = g;
    a = given;
    room = given_room;
    {setup}.apply(begin);
    pq = new priority_queue{{Vertex}}(P)({queue});
    var rounds : int = 0;
    while {condition}
        {round}
    end
    return x, side, total, mark, count, {next};
end
"""


class Inputs(NamedTuple):
    edges: Edges
    a: list
    b: list
    starts: list
    target: int = 0
    room: int = 0

    def function(self, expression):
        return terms.function(expression, self.a, self.b)


class Answer(NamedTuple):
    priorities: list
    sides: list
    total: int
    marks: list
    count: int
    next: int


class _Solution(NamedTuple):
    first: dict
    best: dict
    run: list
    """The edges that run with final priorities."""
    visits: list
    """The vertices that a step visits, each with the priority that it sees."""


@dataclass(frozen=True)
class Generated:
    type: str = "int"
    weight: str = "int"
    peels: bool = False
    sign: int = 1
    value: str = "p + w"
    """The new priority, or when peeling what is taken off."""
    guard: str | None = None
    limit: int | None = None
    returns: bool = False
    """Its tests leave their function, where others hold a block."""
    skips: str | None = None
    first: str = "0"
    coarsens: bool = True
    lists_starts: bool = True
    stops_early: bool = False
    bound: int | None = None
    """The last priority to dequeue."""
    asks_best: bool = False
    takes: str = "buckets"
    """Or single vertices: to "apply" to their edges, or to "walk" along them."""
    once: bool = False
    """The program alone decides which vertices share a round."""
    may_rise: bool = False
    """It peels rightly with some negative weights too."""
    numbered: bool = False
    sources: str | None = None
    targets: str | None = None
    side: Side | None = None
    total: str | None = None
    step: Step | None = None
    between: str = ""
    counts_next: bool = False
    carried: str | None = None
    """What an edge that improves its target adds to the source's `side`, to give the target's."""
    nears_null: bool = False
    """The starts lie `room` before the null priority."""

    def _when(self, test, statement):
        if self.returns:
            return f"if not ({test}) return; end {statement}"
        return f"if {test} {statement} end"

    def _update(self):
        if self.peels:
            value = self.value if self.weight == "int" else re.sub(r"\bw\b", "weight", self.value)
            return f"pq.updatePrioritySum(dst, -{value}, pq.getCurrentPriority());"
        update = f"pq.updatePriority{'Min' if self.sign > 0 else 'Max'}(dst, offer)"
        carry = f"side[dst] = side[src] + {self.carried};"
        update = self._when(update, carry) if self.carried else f"{update};"
        if self.limit is not None:
            update = self._when(self._within("offer", self.limit), update)
        return f"var p : P = x[src]; var offer : P = {self.value}; {update}"

    def _within(self, priority, last):
        return f"{priority} {'<=' if self.sign > 0 else '>='} {last}"

    def _on_edge(self):
        opening = [
            self.weight != "int" and "var w : int = weight;",
            self.step and self.step.flags and "if done[dst] return; end",
            self.skips and f"if {self.skips} return; end",
        ]
        update = self._when(self.guard, self._update()) if self.guard else self._update()
        others = [self.side and self.side.text(), self.total and f"total += {self.total};"]
        rest = [*others, update] if self.returns else [update, *others]
        text = "\n    ".join(filter(None, opening + rest))
        return self.step.fed(text) if self.step else text

    def _round(self):
        if self.takes == "walk":
            lines, step = ["var v : Vertex = pq.dequeueVertex();"], "own_step(v);"
            names = "u, w" + ", e" * self.numbered
            call = f"if from_test(v) and to_test(u) on_edge(v, {names}); end"
            lines.append(f"for {names} in edges.neighbors(v) {call} end")
        else:
            single = "new vertexset{Vertex}(0); ready.addVertex(pq.dequeueVertex())"
            ready = "pq.dequeueReadySet()" if self.takes == "buckets" else single
            lines, step = [f"var ready : vertexset{{Vertex}} = {ready};"], "ready.apply(own_step);"
            filters = ".srcFilter(from_test)" * bool(self.sources)
            filters += ".to(to_test)" * bool(self.targets)
            lines += [
                f"#s1# edges.from(ready){filters}.applyUpdatePriority(on_edge);",
                self.between,
            ]
        if self.step:
            lines.insert(1 if self.step.is_before else 2, step)
        return "\n        ".join(lines)

    def _condition(self, null):
        if self.stops_early:
            return "not pq.finishedVertex(target)"
        if self.bound is not None:
            return self._within("pq.getBestPriority()", self.bound)
        return f"pq.getBestPriority() != {null}" if self.asks_best else "not pq.finished()"

    def _filter(self, test):
        return (
            f"if {test} return true; end" if test and self.returns else f"yes = {test or 'true'};"
        )

    def text(self):
        order = "lower_first" if self.sign > 0 else "higher_first"
        start = ", starts" if self.lists_starts else ""
        reached = "edges.from(edges.getVertices().where(is_set)).applyModified(visit, seen)"
        reached = "edges.apply(reaches)" if self.returns else reached
        null = "largest(P)" if self.sign > 0 else "smallest(P)"
        return _TEXT.format(
            p=self,
            null=null,
            declarations=(self.side or Side()).declarations()
            + "\nconst b : vector{Edge}(int);" * self.numbered,
            sources=self._filter(self.sources),
            targets=self._filter(self.targets),
            first=f"{null} - {self.sign} * room" if self.nears_null else self.first,
            step=self.step.text() if self.step else "",
            parameters=f"{'w' if self.weight == 'int' else 'weight'} : W"
            + ", e : Edge" * self.numbered,
            on_edge=self._on_edge(),
            given_b=", given_b : vector{Edge}(int)" * self.numbered,
            setup="b = given_b; " * self.numbered
            + ("edges.getVertices()" if self.peels else "starts"),
            queue=f'{str(self.coarsens).lower()}, "{order}", x{start}',
            condition=self._condition(null),
            round=self._round(),
            next=f"{reached}.size()" if self.counts_next else 0,
        )

    def _null(self):
        if self.type in ("float", "double"):
            return self.sign * math.inf
        limits = np.iinfo(TYPES[self.type])
        return limits.max if self.sign > 0 else limits.min

    def _offers(self, inputs):
        """A function of the source's priority and an edge, which gives None for no update."""
        value, guard = inputs.function(self.value), inputs.function(self.guard or "True")

        def offer(p, *edge):
            new = value(*edge, p)
            within = self.limit is None or self.sign * new <= self.sign * self.limit
            return new if within and guard(*edge) else None

        return offer

    def _solve(self, inputs):
        edges, offer = inputs.edges, self._offers(inputs)
        passes = [inputs.function(test or "True") for test in (self.sources, self.targets)]
        skips, rows = inputs.function(self.skips or "False"), [[] for _ in range(edges.n)]
        for edge in edges.numbered():
            if passes[0](v=edge[0]) and passes[1](v=edge[1]) and not skips(*edge):
                rows[edge[0]].append((edge[1], edge))
        near_null = self.nears_null and str(self._null() - self.sign * inputs.room)
        start = inputs.function(near_null or self.first)
        first = {v: start(v=v) for v in (range(edges.n) if self.peels else inputs.starts)}
        if self.once:
            return self._solve_in_rounds(rows, first, offer)
        best = reference.relaxed(rows, first, lambda p, src, dst, edge: offer(p, *edge), self.sign)
        return _Solution(first, best, [edge for v in best for _, edge in rows[v]], [*best.items()])

    def _updated(self, old, offered, level):
        if not self.peels:
            return (min if self.sign > 0 else max)(old, offered)
        return old - offered if offered < 0 else max(old - offered, min(old, level))

    def _solve_in_rounds(self, rows, first, offer):
        x, queued, run, visits, done = dict(first), set(first), [], [], set()

        def visit(ready, is_before):
            if self.step and self.step.is_before == is_before:
                visits.extend((v, x[v]) for v in ready)
                done.update(ready * self.step.flags)

        level = -self.sign * math.inf
        while queued:
            best = min(self.sign * x[v] for v in queued)
            if self.bound is not None and best > self.sign * self.bound:
                break
            # A vertex that has risen to less than the current priority joins the current bucket.
            level = self.sign * max(best, self.sign * level)
            ready = sorted(v for v in queued if self.sign * x[v] <= self.sign * level)
            ready = ready if self.takes == "buckets" else ready[:1]
            queued.difference_update(ready)
            visit(ready, is_before=True)
            for dst, edge in (pair for v in ready for pair in rows[v] if pair[0] not in done):
                run.append(edge)
                old, offered = x.get(dst, self._null()), offer(level, *edge)
                if offered is not None and (new := self._updated(old, offered, level)) != old:
                    x[dst] = new
                    queued.add(dst)
            visit(ready, is_before=False)
        return _Solution(first, x, run, visits)

    def least_room(self, inputs):
        """With less, an offer from a final priority overflows, or equals null."""
        (_, best, run, _), offer = self._solve(inputs), self._offers(inputs)
        last = self.sign * best.get(inputs.target, self.sign * math.inf)
        near = (edge for edge in run if not self.stops_early or self.sign * best[edge[0]] <= last)
        offers = (offer(best[edge[0]], *edge) for edge in near)
        beyond = [self.sign * (each - self._null()) for each in offers if each is not None]
        return 1 + max(beyond, default=0)

    def carried_choices(self, inputs, sides):
        """For each vertex, what it may hold if the sources of its best edges hold their `sides`."""
        (first, best, run, _), offer = self._solve(inputs), self._offers(inputs)
        choices = [{0} if best.get(v) == first.get(v) else set() for v in range(inputs.edges.n)]
        for edge in run:
            src, dst, *_ = edge
            if dst in best and offer(best[src], *edge) == best[dst] != first.get(dst):
                choices[dst].add(sides[src] + inputs.function(self.carried)(*edge))
        return choices

    def answer(self, inputs):
        """What `run_it` gives, apart from what it carries, and if no schedule can stop it early."""
        edges, side, (_, best, run, visits) = inputs.edges, self.side or Side(), self._solve(inputs)
        length = len(edges.table()) if side.index == "e" else edges.n
        total = inputs.function(self.total or "0")
        return Answer(
            [best.get(v, self._null()) for v in range(edges.n)],
            side.answer(length, run, inputs.function(side.term)),
            sum(total(*edge) for edge in run),
            *(self.step.answer(inputs.a, visits) if self.step else ([0] * edges.n, 0)),
            len({dst for src, dst, _ in edges.arcs if src in best and self.counts_next}),
        )


def with_negative_weights(edges):
    """A vertex then only rises or only falls, so the order of a round's edges cannot matter.

    No rising vertex raises another, which might never end.
    """
    signs = [(1, -1), (1, 0)]
    arcs = [(u, v, w * signs[u % 3 == 1][v % 3 == 1]) for u, v, w in edges.arcs]
    return edges._replace(arcs=arcs, directed=True)


def _forms(family, sign, type_):
    forms = _RISING + _IMPROVING * (family == "relaxes") if sign > 0 else _FALLING
    if family in ("carries", "nears null"):  # a better source makes a strictly better offer
        forms = ["p + {0}", "p + {0} + 1"] if sign > 0 else ["p - {0}", "p - {0} - 1"]
    if type_ == "uint":  # its null under higher_first is 0
        forms = [form.replace("min(p, {0})", "min(p, {0} + 1)") for form in forms]
    return forms


@st.composite
def programs(draw, families, always=()):
    """`always` may name "numbered", "arrays" and "step", which are otherwise left to chance."""

    def chance(one_in, name=None):
        return name in always or draw(st.integers(1, one_in)) == one_in

    def sometimes(strategy, one_in=3):
        return draw(strategy) if chance(one_in) else None

    family, numbered = draw(st.sampled_from(families)), chance(3, "numbered")
    term, singly = terms.terms(numbered), family == "takes singly"
    by_weight = family == "peels by weight"
    peels = by_weight or family == "peels" or (singly and chance(4))
    once = peels or singly or family == "runs each once"
    carries, nears_null = family == "carries", family == "nears null"
    type_ = draw(st.sampled_from(list(TYPES)[: 3 if nears_null else None]))
    sign = 1 if peels else draw(st.sampled_from([1, -1]))
    if peels:
        value = draw(st.sampled_from(_BY_WEIGHT if by_weight else ["1", "1", "3"]))
        value = value if by_weight or chance(2) else draw(term)
        first = draw(st.sampled_from(["a[v]", "a[v] * 9 + 4", "mod(v, 3) + 20 * a[v]"]))
    else:
        value = draw(terms.filled(_forms(family, sign, type_), term, term))
        first = draw(st.sampled_from(["0", "a[v]"] if sign > 0 else [f"{TOP}", f"{TOP} - a[v]"]))
    stops_early = family == "stops early" or (nears_null and chance(3))
    bounded = family == "stops at a bound" or (once and chance(4))
    whole = once or not (stops_early or bounded)
    arrays = chance(4, "arrays")
    has_side = whole and not carries and (arrays or chance(2 if once or numbered else 3))
    has_step = whole and not nears_null and chance(3, "step")
    weight = draw(st.sampled_from(list(TYPES))) if by_weight else "int"
    return Generated(
        type=type_,
        weight=weight,
        peels=peels,
        sign=sign,
        value=value,
        guard=sometimes(terms.tests(term)),
        limit=None if peels or nears_null else sometimes(st.just(90 if sign > 0 else TOP - 90)),
        # With `return` the side's write comes first, and an overflow after a write is not put off.
        returns=chance(3) and not nears_null,
        skips=sometimes(terms.tests(term), 6),
        first=first,
        coarsens=(not once or (singly and not peels)) and not chance(4),
        lists_starts=not peels and chance(2),
        stops_early=stops_early,
        bound=(25 if sign > 0 else TOP - 25) if bounded else None,
        asks_best=chance(6),
        takes=draw(st.sampled_from(["apply", "walk"])) if singly else "buckets",
        once=once,
        may_rise=by_weight and weight != "uint",
        numbered=numbered,
        sources=sometimes(terms.FILTER, 5),
        targets=sometimes(terms.FILTER, 5),
        side=draw(sides(term, once, numbered, arrays)) if has_side else None,
        total=sometimes(term) if once else None,
        step=draw(steps(once, singly)) if has_step else None,
        between=draw(st.sampled_from(["delete ready;", "", "rounds += 1; delete ready;"])),
        counts_next=whole and chance(4),
        carried=draw(term) if carries else None,
        nears_null=nears_null,
    )
