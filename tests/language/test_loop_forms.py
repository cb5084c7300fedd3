"""However a loop is written, it is raised alike, and computes what its text says."""

import os
import random
import re
from itertools import count

import pytest
from language.support import INT_MAX, PRELUDE, build, distances, sample
from ogc.dialects import graph
from ogc.frontend.irgen import translate
from ogc.frontend.source import Source
from ogc.lowering.conversions.export import export
from ogc.lowering.pipeline import PREPARATION, run_through
from ogc.lowering.rewriting import find

ROUND = "var ready = pq.dequeueReadySet(); #s1# g.from(ready).applyUpdatePriority(f); delete ready;"
FORMS = [
    f"while not pq.finished() {ROUND} end",
    f"while pq.finished() == false {ROUND} end",
    f"while pq.finished() != true {ROUND} end",
    f"while true if pq.finished() break; end {ROUND} end",
    f"while true if pq.finished() break; else {ROUND} end end",
    f"while true if not pq.finished() {ROUND} else break; end end",
    f"while true var done = pq.finished(); if done == true break; end {ROUND} end",
    f"while true {ROUND} if pq.finished() break; end end",
    f"var done = false; while not done {ROUND} done = pq.finished(); end",
    f"var done = false; while not done if pq.finished() done = true; else {ROUND} end end",
    f"while true if is_done() break; end {ROUND} end",
]


def program(loop, coarse="true", after=""):
    return f"""
    const p : Ints = INT_MAX; const pq : Queue; const n : int;
    func f(s : Vertex, d : Vertex, w : int) pq.updatePriorityMin(d, p[s] + w); end
    func is_done() -> done : bool done = pq.finished(); end
    export func go(g : Graph) -> found : Ints
        p[0] = 0;
        pq = new priority_queue{{Vertex}}(int)({coarse}, "lower_first", p, 0);
        {loop}
        {after}
        found = p;
    end
    """


@pytest.mark.parametrize("form", FORMS, ids=range(len(FORMS)))
def test_every_form_is_one_ordered_loop_with_every_optimization(form):
    module = translate(Source("test", PRELUDE + program(form))).module
    run_through(module, PREPARATION[-1])
    (loop,) = find(module, graph.OrderedLoopOp)
    assert [op.name for op in loop.condition.ops] == [
        "graph.finished",
        "arith.xori",
        "graph.condition",
    ]
    assert loop.queue and loop.edges and not loop.initial
    run_through(module)
    called = set(re.findall(r"ogc_\w+", export(module)))
    assert {"ogc_adapt_take_own", "ogc_window_begin", "ogc_levels_begin"} <= called


@pytest.mark.parametrize("form", [FORMS[3], FORMS[7]], ids=["first", "last"])
def test_a_break_changes_no_distance(form):
    given = sample()
    assert build(program(form)).go(given.graph, threads=2).tolist() == distances(given)


def test_a_loop_may_choose_its_queue_and_its_edges_in_each_round():
    text = """
    const a : Ints = INT_MAX; const b : Ints = INT_MAX; const p : Ints; const pq : Queue;
    func f(s : Vertex, d : Vertex, w : int) pq.updatePriorityMin(d, p[s] + w); end
    export func go(g : Graph) -> (to : Ints, back : Ints)
        a[0] = 0; b[0] = 0;
        var ahead = new priority_queue{Vertex}(int)(true, "lower_first", a, 0);
        var behind = new priority_queue{Vertex}(int)(true, "lower_first", b, 0);
        while not ahead.finished() or not behind.finished()
            var edges = g; pq = ahead; p = a;
            if behind.estimatedSize() > ahead.estimatedSize() or ahead.finished()
                if not behind.finished() edges = g.transpose(); pq = behind; p = b; end
            end
            #s1# edges.from(pq.dequeueReadySet()).applyUpdatePriority(f);
        end
        to = a; back = b;
    end
    """
    given, eager = sample(), 'program->configApplyPriorityUpdate("s1", "eager_no_fusion");'
    turned = given._replace(edges=[(dst, src, weight) for src, dst, weight in given.edges])
    to, back = build(text, eager).go(given.graph, threads=2)
    assert (to.tolist(), back.tolist()) == (distances(given), distances(turned))


# A generated loop is written twice, in the language and in Python, from pairs of texts.
TESTS = [
    ("pq.finished()", "q.finished()"),
    ("(not pq.finished())", "(not q.finished())"),
    ("(pq.finished() == false)", "(not q.finished())"),
    ("pq.finishedVertex(7)", "q.has_finished(7)"),
    ("(pq.getNextPriority() > 20)", "(q.next() > 20)"),
    ("(n > 3)", "(n > 3)"),
    ("(k > 4)", "(k > 4)"),
    ("done", "done"),
    ("(not done)", "(not done)"),
    ("true", "True"),
]
STEPS = [("n += 1;", "n += 1"), ("k += 1;", "k += 1"), ("print k;", "printed.append(k)")]


class Queue:
    """Exact buckets, over weights that are positive."""

    def __init__(self, given):
        self.edges, self.waiting = given.edges, {0}
        self.p = [0] + [INT_MAX] * (given.n - 1)

    def finished(self):
        return not self.waiting

    def next(self):
        return min((self.p[v] for v in self.waiting), default=INT_MAX)

    def has_finished(self, vertex):
        return self.finished() or self.p[vertex] < self.next()

    def round(self):
        ready = {v for v in self.waiting if self.p[v] == self.next()}
        self.waiting -= ready
        for src, dst, weight in self.edges:
            if src in ready and self.p[src] + weight < self.p[dst]:
                self.p[dst] = self.p[src] + weight
                self.waiting.add(dst)


def a_test(rng):
    (a, x), (b, y), word = rng.choice(TESTS), rng.choice(TESTS), rng.choice(["and", "or"])
    return (f"{a} {word} {b}", f"{x} {word} {y}") if rng.random() < 0.25 else (a, x)


def a_block(rng, depth, with_round):
    """Its text in the language, and its lines in Python."""

    def branch(around_round):
        (test, python), sides = a_test(rng), [around_round, False]
        rng.shuffle(sides)
        (then, first), (otherwise, second) = (a_block(rng, depth + 1, side) for side in sides)
        lines = [f"if {python}:", *(f" {x}" for x in first), "else:", *(f" {x}" for x in second)]
        return f"if {test} {then} else {otherwise} end", lines

    def statement():
        (test, python), (step, line), kind = a_test(rng), rng.choice(STEPS), rng.random()
        if kind < 0.4:
            return f"if {test} break; end", [f"if {python}: break"]
        if kind < 0.55:
            return f"done = {test};", [f"done = {python}"]
        if kind < 0.7:
            return f"if {test} {step} end", [f"if {python}: {line}"]
        return branch(False) if kind < 0.8 and depth < 2 else (step, [line])

    parts = [statement() for _ in range(rng.randrange(3))]
    if with_round:
        nests = depth < 2 and rng.random() < 0.4
        round_ = branch(True) if nests else (ROUND, ["q.round()"])
        parts.insert(rng.choice([len(parts), rng.randint(0, len(parts))]), round_)
    elif rng.random() < 0.7:
        parts.append(("break;", ["break"]))
    return " ".join(text for text, _ in parts), [x for _, lines in parts for x in lines] or ["pass"]


def a_loop_that_ends(seed, given):
    for attempt in count():
        rng = random.Random(f"{seed} {attempt}")
        (test, python), (body, lines) = a_test(rng), a_block(rng, 0, True)
        names = {"q": Queue(given), "n": 0, "k": 0, "done": False, "printed": [], "turns": 0}
        lines = ["turns += 1", "if turns > 200: break", *lines]
        exec("\n".join([f"while {python}:", *(f" {line}" for line in lines)]), names)
        if 2 < names["turns"] <= 200:
            return f"var k = 0; var done = false; while {test} {body} end", names


@pytest.mark.parametrize("seed", range(400 if os.environ.get("OGC_SOAK") else 12))
def test_generated_breaks_and_flags(seed, capsys):
    given = sample(40, 160, weights=lambda rng, size: rng.integers(1, 9, size))
    loop, names = a_loop_that_ends(seed, given)
    shown = ["n", "k", "done"][: seed % 4]
    after = " ".join(f"print {name};" for name in shown)
    found = build(program(loop, "false", after)).go(given.graph, threads=2)
    expected = [*names["printed"], *(int(names[name]) for name in shown)]
    assert found.tolist() == names["q"].p, loop
    assert list(map(int, capsys.readouterr().out.split())) == expected, loop
