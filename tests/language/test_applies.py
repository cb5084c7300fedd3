"""Sets, vectors and applies, in each direction and parallelization."""

import numpy as np
import pytest
from language.support import INT_MAX, THREADS, build, distances, sample
from support import DIRECTIONS, PARALLELIZATIONS

import ogc

SCHEDULED = """
const x : Ints = 0;
const y : Ints = 0;
const z : vector{Vertex}(double) = 0;
const total : int64;
func third(v : Vertex) -> keep : bool keep = mod(v, 3) == 0; end
func above[limit : int](v : Vertex) -> keep : bool keep = v > limit; end
func tally[by : int](s : Vertex, d : Vertex, w : int)
    x[d] += w * by; y[s] max= w; z[d] -= 0.5; total += w;
end
export func narrowed(g : Graph, a : Set, b : Set)
        -> (p : Ints, q : Ints, r : vector{Vertex}(double), t : int64)
    g.from(a).to(b).from(third).to(above[9]).apply(tally[2]);
    p = x; q = y; r = z; t = total;
end
func relax(s : Vertex, d : Vertex, w : int)
    if x[s] + w < x[d] x[d] = x[s] + w; y[d] = s; end
end
export func paths(g : Graph) -> (dist : Ints, parent : Ints)
    x = INT_MAX; x[0] = 0;
    var frontier = new vertexset{Vertex}(1);
    while frontier.size() > 0
        var changed = g.from(frontier).applyModified(relax, x);
        delete frontier;
        frontier = changed;
    end
    dist = x; parent = y;
end
func bump(s : Vertex, d : Vertex) x[d] = x[d] + 1; end
export func bumped(g : Graph) -> (counts : Ints, changed : Set)
    changed = g.applyModified(bump, x); counts = x;
end
"""

UNSCHEDULED = """
const x : Ints = 0;
const y : Ints = 0;
const count : int;
const found : Set;
func number(s : Vertex, d : Vertex) count = count + 1; end
func both(s : Vertex, d : Vertex) x[s] = x[s] + 1; x[d] = x[d] + 1; end
func hashed(s : Vertex, d : Vertex) y[mod(d, 3)] = y[mod(d, 3)] + 1; end
export func racy(g : Graph) -> (edges : int, degrees : Ints, bins : Ints)
    g.apply(number); g.apply(both); g.apply(hashed);
    edges = count; degrees = x; bins = y;
end
func unseen(v : Vertex) -> keep : bool keep = x[v] == 0; end
func claim(s : Vertex, d : Vertex) x[d] = 1; y[s] += 1; end
export func claims(g : Graph) -> won : int64 g.to(unseen).apply(claim); won = y.sum(); end
export func degrees(g : Graph) -> (out : Ints, into : Ints, back : Ints, m : int64, one : int)
    out = g.getOutDegrees(); into = g.getInDegrees(); back = g.transpose().getOutDegrees();
    m = g.size(); one = 1000 * g.getOutDegree(5) + g.getInDegree(5);
end
func gather[g : Graph, sums : Ints](v : Vertex)
    for u, w in g.neighbors(v)
        if u > 300 break; end
        sums[v] += w;
    end
end
export func gathered(g : Graph) -> (sums : Ints, least : int, most : int)
    sums = 1;
    g.getVertices().apply(gather[g, sums]);
    least = sums.min(); most = sums.max();
end
func odd(v : Vertex) -> keep : bool keep = mod(v, 2) == 1; end
func collect(s : Vertex, d : Vertex) found.addVertex(d); end
func show(v : Vertex) print v; end
export func collected(g : Graph, sources : Set) -> result : Set
    found = new vertexset{Vertex}(0);
    g.from(sources.filter(odd)).apply(collect);
    found.where(odd).apply(show);
    result = found;
end
const edges : Graph;
func main() edges = load(argv[1]); print edges.size(), x.sum(), edges.getVertices(); end
"""

GIVEN = sample(m=20_000)
SRC, DST, WEIGHT = np.array(GIVEN.edges).T


def totals(index, values=None):
    return np.bincount(index, values, GIVEN.n).tolist()


# Half of the pairs, to save compile time; test_examples.py runs them all.
@pytest.mark.parametrize(
    ("direction", "parallelization"),
    [(d, p) for i, d in enumerate(DIRECTIONS) for p in PARALLELIZATIONS[i % 2 :: 2]],
)
def test_scheduled(direction, parallelization):
    program = build(SCHEDULED, ogc.Schedule(direction=direction, parallelization=parallelization))
    weight_of, shortest = {(s, d): w for s, d, w in GIVEN.edges}, distances(GIVEN)
    for threads in THREADS:
        for sources in (range(0, 8), range(0, 300)):
            on = np.isin(SRC, sources) & (DST < 200) & (SRC % 3 == 0) & (DST > 9)
            p, q, r, t = program.narrowed(GIVEN.graph, sources, range(200), threads=threads)
            assert p.tolist() == totals(DST[on], 2 * WEIGHT[on])
            assert q.tolist() == [WEIGHT[on & (v == SRC)].max(initial=0) for v in range(GIVEN.n)]
            assert (-2 * r).tolist() == totals(DST[on])
            assert t == WEIGHT[on].sum()
        dist, parent = (a.tolist() for a in program.paths(GIVEN.graph, threads=threads))
        assert dist == shortest
        for v in range(1, GIVEN.n):
            assert dist[v] == INT_MAX or dist[v] == dist[parent[v]] + weight_of[parent[v], v]
        counts, changed = program.bumped(GIVEN.graph, threads=threads)
        assert (counts.tolist(), changed.tolist()) == (totals(DST), np.unique(DST).tolist())


@pytest.fixture(scope="module")
def program():
    return build(UNSCHEDULED)


@pytest.mark.parametrize("threads", THREADS)
def test_code_that_looks_racy(program, threads):
    edges, degrees, bins = program.racy(GIVEN.graph, threads=threads)
    assert edges == len(SRC)
    assert degrees.tolist() == totals(np.r_[SRC, DST])
    assert bins.tolist() == totals(DST % 3)
    assert program.claims(GIVEN.graph, threads=threads) == len(np.unique(DST))


def test_degrees(program):
    out, into, back, m, one = program.degrees(GIVEN.graph)
    assert out.tolist() == totals(SRC)
    assert into.tolist() == back.tolist() == totals(DST)
    assert (m, one) == (len(SRC), 1000 * totals(SRC)[5] + totals(DST)[5])


def test_neighbor_loops(program):
    expected = [1 + total for total in totals(SRC, WEIGHT * (DST <= 300))]
    sums, least, most = program.gathered(GIVEN.graph)
    assert (sums.tolist(), least, most) == (expected, min(expected), max(expected))


def test_sets_grow_and_print_in_order(program, capsys):
    expected = np.unique(DST[np.isin(SRC, [1, 3])]).tolist()
    assert program.collected(GIVEN.graph, range(5), threads=7).tolist() == expected
    assert capsys.readouterr().out.split() == [str(v) for v in expected if v % 2]


def test_a_set_built_by_hand_has_an_order_of_its_own(capsys):
    build("""
    func show(v : Vertex) print v; end
    export func go(g : Graph)
        var s = new vertexset{Vertex}(0);
        s.addVertex(7); s.addVertex(2); s.addVertex(7); s.addVertex(4);
        s.apply(show);
    end
    """).go(GIVEN.graph)
    assert capsys.readouterr().out.split() == ["2", "4", "7"]


def test_a_range_of_vertices():
    program = build("""
    func count[x : Ints](v : Vertex) x[v] += 1; end
    export func go(g : Graph, first : int, last : int) -> (x : Ints, range : Set)
        x = 0;
        range = new vertexset{Vertex}(first, last);
        range.addVertex(first);
        new vertexset{Vertex}(first, last).apply(count[x]);
    end
    """)
    for first, last in [(0, GIVEN.n), (7, 300), (7, 7), (9, 2)]:
        counts, members = program.go(GIVEN.graph, first, last)
        assert np.repeat(np.arange(GIVEN.n), counts).tolist() == [*range(first, last)]
        assert members.tolist() == sorted({first, *range(first, last)})
    for first, last in [(-1, 3), (3, GIVEN.n + 1)]:
        with pytest.raises(ogc.Error, match=f"vertices from {first} up to {last}"):
            program.go(GIVEN.graph, first, last)


def test_load_drops_loops_and_duplicates(program, tmp_path, capsys):
    (tmp_path / "g.wel").write_text("0 1 5\n0 1 3\n1 1 1\n1 4 2\n")
    program.run(tmp_path / "g.wel")
    assert capsys.readouterr().out.split() == ["2", "0", "5"]
