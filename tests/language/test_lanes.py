"""Iterations that share a search get the bits, and the errors, that they would have got alone."""

import math

import numpy as np
import pytest
from language.support import THREADS, build, marked_line, sample
from ogc.api.running import executable
from trust.reference import relaxed

import ogc

GIVEN = sample(150, 500, weights=lambda rng, count: rng.integers(1, 50, count))
ROWS = [[(dst, w) for src, dst, w in GIVEN.edges if src == v] for v in range(GIVEN.n)]
SOURCES = [*range(0, 150, 4), 7, 7, 149]

SEARCH = """
type P = {type}; type Vector = vector{{Vertex}}(P); type Order = priority_queue{{Vertex}}(P);
const targets : list{{Vertex}} = {{3, 90, 17}};
func relax[x : Vector, pq : Order, k : P](src : Vertex, dst : Vertex, w : int)
    {relax} % here
end
export func f(g : Graph, sources : list{{Vertex}}, ks : list{{P}}, fill : P, first : P)
        -> (out : list{{P}}, sums : list{{double}})
    par_for i in 0:sources.size()
        var x : Vector = fill;
        x[sources[i]] = first;
        var pq = new Order(true, "{order}", x, sources[i]);
        {search}
        {after}
    end
end"""
ROUND = "#s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(relax[x, pq, ks[i]]);"
COPY = "for v in 0:x.size() out.append(x[v]); end"


@pytest.fixture
def searches(monkeypatch):
    """Gives a function that runs a program with several widths, each on several threads."""
    run, in_lanes = executable.execute, []

    def counting(*given):
        outcome = run(*given)
        in_lanes.append(outcome.request.iterations_in_lanes)
        return outcome

    def searches(text, *arguments):
        for width in (1, 3, 16):
            program = build(text, ogc.Schedule(lanes=width))
            for threads in THREADS:
                found = program.f(GIVEN.graph, SOURCES, *arguments, threads=threads)
                yield [each.tolist() for each in found]
                if threads == 1 and width < 16:  # wide batches may all be given up
                    assert bool(in_lanes[-1]) == (width > 1)

    monkeypatch.setattr(executable, "execute", counting)
    return searches


def spelt(type_, relax, after=COPY, search=f"while not pq.finished() {ROUND} end"):
    order = "lower_first" if "Min" in relax else "higher_first"
    return SEARCH.format(type=type_, order=order, relax=relax, search=search, after=after)


def answers(offer, ks, fill, first, sign=1):
    """For each iteration. An offer must beat the fill."""
    for source, k in zip(SOURCES, ks, strict=True):

        def beating(p, src, dst, w, k=k):
            return new if sign * (new := offer(p, w, k)) < sign * fill else None

        best = relaxed(ROWS, {source: first}, beating, sign)
        yield [best.get(v, fill) for v in range(GIVEN.n)]


def flat(rows):
    return [each for row in rows for each in row]


def test_products_of_floats_with_any_fill(searches):
    text = spelt("float", "pq.updatePriorityMax(dst, x[src] * (k / float(w)));")
    ks = np.linspace(0.2, 1, len(SOURCES), dtype="f4")
    for fill in (-math.inf, 0, np.float32(1e-4)):
        rows = answers(lambda p, w, k: p * (k / np.float32(w)), ks, fill, np.float32(1), -1)
        expected = [flat(rows), []]
        assert all(found == expected for found in searches(text, ks, fill, 1))


def test_sums_of_every_kind_over_a_bounded_search(searches):
    after = """
        var sum : double = 0; var count : int64 = 0; var any = false; var last : float = -1;
        for v in pq.getReached()
            if x[v] > ks[i] / 2 and v != sources[i]
                sum += exp(-x[v] / 7) + x[mod(v + i, 150)] * (x[mod(v + i, 150)] < 0);
                for j in 0:3 count += mod(int(x[v]), j + 1 + i); end
            elif x[v] > 0
                any = true;
                last = x[v];
            end
        end
        var near : double = 0;
        for u, w in g.neighbors(5) near += min(x[u], 1000) / w; end
        sums.append(sum); sums.append(count); sums.append(any); sums.append(last);
        sums.append(near);
        out.append(x[i]);"""
    relax = "var new_p = x[src] + w * 0.3; if new_p <= k pq.updatePriorityMin(dst, new_p); end"
    text, ks = spelt("double", relax, after), np.linspace(0, 40, len(SOURCES)).tolist()

    def offer(p, w, k):
        return p + w * 0.3 if p + w * 0.3 <= k else math.inf

    out, sums = [], []
    for i, x in enumerate(answers(offer, ks, math.inf, 0)):
        total, count, last, near = 0, 0, -1, 0
        for v in (v for v in range(GIVEN.n) if x[v] < math.inf):
            if x[v] > ks[i] / 2 and v != SOURCES[i]:
                total += math.exp(-x[v] / 7) + x[(v + i) % 150] * (x[(v + i) % 150] < 0)
                count += sum(int(x[v]) % (j + 1 + i) for j in range(3))
            elif x[v] > 0:
                last = float(np.float32(x[v]))
        for u, w in ROWS[5]:
            near += min(x[u], 1000) / w
        out.append(x[i])
        sums += [total, count, last > 0, last, near]
    for found in searches(text, ks, math.inf, 0):
        np.testing.assert_array_equal(found[0], out)
        np.testing.assert_array_equal(found[1], sums)


def test_a_search_that_waits_for_targets_and_one_whose_vector_changes_later(searches):
    search = f"for t in targets while not pq.finishedVertex(t) {ROUND} end end"
    after = "x[3] = x[3] / 2; out.append(x[3]); out.append(x[90]); out.append(x[17]);"
    text = spelt("uint", "pq.updatePriorityMin(dst, x[src] + w * k);", after, search)
    ks = [1 + 7000 * i for i in range(len(SOURCES))]
    rows = answers(lambda p, w, k: p + w * k, ks, 2**32 - 1, 3 * 10**9)
    expected = [flat([x[3] // 2, x[90], x[17]] for x in rows), []]
    assert all(found == expected for found in searches(text, ks, 2**32 - 1, 3 * 10**9))


def test_a_batch_that_is_given_up_leaves_nothing_behind(searches):
    """The lanes run vertices too early, and meet overflows that no final priority has."""
    text = spelt("int", "pq.updatePriorityMin(dst, x[src] + w + k);")
    ks, most = [0] * len(SOURCES), 2**31 - 1
    rows = list(answers(lambda p, w, k: p + w, ks, math.inf, 0))
    first = most - 1 - max(x[src] + w for x in rows for src, _, w in GIVEN.edges if x[src] < most)
    expected = [[min(first + p, most) for p in flat(rows)], []]
    assert all(found == expected for found in searches(text, ks, most, first))


def test_only_an_iteration_that_would_fail_alone_fails(searches):
    after = """
        var sum : int = 0;
        for v in pq.getReached() if i != 9 sum += x[v] / (i - 9); end end
        sums.append(sum);"""
    text = spelt("int", "pq.updatePriorityMin(dst, x[src] + w * k);", after)
    ks, most = [1] * len(SOURCES), 2**31 - 1
    rows = enumerate(answers(lambda p, w, k: p + w, ks, most, 0))
    sums = [sum(int(p / (i - 9)) for p in x if p < most and i != 9) for i, x in rows]
    assert all(found == [[], sums] for found in searches(text, ks, most, 0))
    ks[-1] = most  # its source has no edges
    assert all(found == [[], sums] for found in searches(text, ks, most, 0))
    ks[20] = most // 60
    for width in (1, 16):
        with pytest.raises(ogc.ExecutionError, match="overflows") as caught:
            build(text, ogc.Schedule(lanes=width)).f(GIVEN.graph, SOURCES, ks, most, 0)
        assert caught.value.line == marked_line(text)
        with pytest.raises(ogc.ExecutionError, match="vertex 150 is out of range"):
            build(text, ogc.Schedule(lanes=width)).f(
                GIVEN.graph, [*SOURCES, 150], [1] * 99, most, 0
            )
