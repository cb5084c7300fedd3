"""Eager loops that also run a step on their ready vertices, or that peel by weight."""

import numpy as np
import pytest
from language.support import INT_MAX, PRELUDE, THREADS, build, sample
from ogc.api.running.schedules import plan_for, program_source
from ogc.runtime import execute
from trust.sharing import verify_sharing

import ogc

FUSED, EAGER, LAZY = "eager_with_fusion", "eager_no_fusion", "lazy"

LOOP = """
    const x : Ints; const own : Ints = 0; const other : Ints = 0;
    const total : int; const pq : Queue;
    func step(v : Vertex) {step} end
    func cross(src : Vertex, dst : Vertex, w : int) {edge} end
    export func f(g : Graph, first : Ints) -> (a : Ints, b : Ints, c : Ints, d : int)
        x = first;
        pq = new Queue({coarsens}, "lower_first", x);
        while not pq.finished()
            var ready = pq.dequeueReadySet();
            {before}
            #s1# g.from(ready).applyUpdatePriority(cross);
            {after}
            delete ready;
        end
        return x, own, other, total;
    end"""
RELAX = "pq.updatePriorityMin(dst, x[src] + w + 1);"
PEEL = "pq.updatePrioritySum(dst, -w, pq.getCurrentPriority());"
STEP = "ready.apply(step);"


@pytest.fixture(autouse=True)
def teams_change_between_rounds(monkeypatch):
    monkeypatch.setattr(execute, "SERIAL_BELOW", 4)


def ran(program, *arguments, **options):
    results, stats = program._executable.call("f", arguments, program._plan, **options)
    return [np.asarray(each).tolist() for each in results], stats.schedule.priority_update


@pytest.mark.parametrize(
    ("edge", "step", "before", "after", "fastest"),
    [
        (RELAX, "own[v] = v + 1;", STEP, "", FUSED),
        (RELAX, "own[v] = 2 * x[v];", "", STEP, FUSED),
        (RELAX, "own[v] max= x[v];", STEP, "", EAGER),
        (RELAX, "own[v] += 1; total += v;", STEP, STEP, EAGER),
        (f"if own[dst] == 0 other[dst] += 1; {RELAX} end", "own[v] = 1;", STEP, "", EAGER),
        (f"if own[dst] == 0 other[dst] += 1; {RELAX} end", "own[v] = 1;", "", STEP, LAZY),
        (f"other[dst] += 1; {RELAX}", "own[v] = other[v];", "", STEP, LAZY),
        (f"other[src] = total; {RELAX}", "total += 1;", STEP, "", LAZY),
        (RELAX, "if v == 7 pq.updatePriorityMin(8, x[v] + 1); end", STEP, "", LAZY),
        (PEEL, "own[v] += x[v]; total += 1;", "", STEP, FUSED),
        (f"if own[dst] == 0 other[dst] += 1; {PEEL} end", "own[v] = 1;", STEP, "", EAGER),
    ],
)
def test_a_step_on_the_ready_set(edge, step, before, after, fastest):
    """Each vertex is ready once, so the serial lazy loop has the one right answer."""
    given, text = sample(), LOOP.format(**locals(), coarsens="false")
    first = np.where(np.arange(given.n) < 3, 0, INT_MAX)
    first = np.random.default_rng(0).integers(0, 400, given.n) if PEEL in edge else first
    plain = ogc.Schedule(priority_update=LAZY, parallelization="serial")
    expected, _ = ran(build(text, plain), given.graph, first, threads=1)
    source = program_source(PRELUDE + text)
    verify_sharing(source, plan_for(source, None))
    default = build(text)
    for threads in THREADS:
        assert ran(default, given.graph, first, threads=threads) == (expected, fastest)
    if fastest != FUSED:
        faster = FUSED if fastest == EAGER else EAGER
        with pytest.raises(ogc.CompileError, match=f"{faster} is illegal"):
            build(text, ogc.Schedule(priority_update=faster))


def test_a_step_keeps_the_final_priority_under_a_wide_bucket():
    given = sample(3000, 30_000)
    text = LOOP.format(edge=RELAX, step="own[v] = x[v];", before=STEP, after="", coarsens="true")
    program = build(text, ogc.Schedule(priority_update=FUSED, delta=1000))
    for threads in 5 * THREADS:
        x, own, *_ = program.f(given.graph, [0] + [INT_MAX] * (given.n - 1), threads=threads)
        assert own.tolist() == np.where(x == INT_MAX, 0, x).tolist()


def peeled_by_rounds(given, first):
    """For graphs in which no vertex has edges of both signs coming in."""
    x, waiting, level = list(first), set(range(given.n)), -INT_MAX
    while waiting:
        level = max(level, min(x[v] for v in waiting))
        ready = {v for v in waiting if x[v] <= level}
        waiting -= ready
        for src, dst, w in given.edges:
            if src in ready and (w < 0 or (w > 0 and x[dst] > level)):
                x[dst] = x[dst] - w if w < 0 else max(x[dst] - w, level)
                waiting.add(dst)
    return x


@pytest.mark.parametrize("asked", [None, FUSED, EAGER])
def test_peeling_by_weight_is_eager_just_where_no_weight_is_negative(asked):
    text = LOOP.format(edge=PEEL, step="", before="", after="", coarsens="false")
    program, plain = build(text, ogc.Schedule(priority_update=asked)), sample(120, 700)
    edges = [*plain.edges, (0, plain.n - 1, -5)]
    signed = plain._replace(
        graph=ogc.Graph.from_edges(*np.transpose(edges), num_vertices=120), edges=edges
    )
    first = np.random.default_rng(0).integers(0, 400, plain.n)
    for given, strategy in 2 * [(plain, asked or FUSED), (signed, LAZY)]:
        for threads in THREADS:
            results, chosen = ran(program, given.graph, first, threads=threads)
            assert (results[0], chosen) == (peeled_by_rounds(given, first), strategy)


@pytest.mark.parametrize("change", ["-abs(w)", "-max(w, 0) * 2", "min(w, 0)"])
def test_a_change_that_is_never_positive_needs_no_test_of_the_graph(change):
    text = LOOP.format(
        edge=PEEL.replace("-w", change), step="", before="", after="", coarsens="false"
    )
    given = sample(120, 700, weights=lambda rng, m: rng.integers(-30, 30, m))
    first = np.random.default_rng(0).integers(0, 400, given.n)
    taken = [(u, v, -eval(change, {"w": w})) for u, v, w in given.edges]
    results, chosen = ran(build(text), given.graph, first, threads=2)
    assert (results[0], chosen) == (peeled_by_rounds(given._replace(edges=taken), first), FUSED)
