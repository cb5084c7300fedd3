"""Edge numbers, vectors over edges, and graphs that programs build and return."""

import itertools
import pickle

import numpy as np
import pytest
from language.support import INT_MAX, THREADS, build, marked_line
from ogc.graphs import adjacency
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from support import DIRECTIONS, all_schedules, spread

import ogc

N = 200
TYPES = "type Counts = vector{Edge}(int); "


def random_graph(directed=True, multigraph=True, count=3000, n=N):
    rng = np.random.default_rng(count)
    src, dst = (rng.random((2, count)) ** 3 * n).astype(int)
    options = {"num_vertices": n, "directed": directed, "multigraph": multigraph}
    return ogc.Graph.from_edges(src, dst, rng.integers(1, 999, count), **options)


def arcs_of(graph):
    """Sources, targets, weights and numbers, with an undirected edge both ways."""
    table = graph.to_pandas().reset_index()[["source", "target", "weight", "index"]].to_numpy()
    back = table[table[:, 0] != table[:, 1]][:, [1, 0, 2, 3]]
    return (table if graph.directed else np.concatenate([table, back])).T


GRAPHS = [random_graph(*kind) for kind in itertools.product([True, False], repeat=2)]


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize(
    "step",
    [
        "x[e] += w + src;",
        "x[e] = x[e] + w + src;",
        "if x[e] >= 0 x[e] += w; x[e] += src; end",
        "var both : vector[2](int) = {w, src}; x[e] += both.sum();",
    ],
)
def test_each_arc_reaches_the_element_of_its_edge(step, direction):
    text = f"""
        func add[x : Counts](src : Vertex, dst : Vertex, w : int, e : Edge) {step} end
        func is_odd(v : Vertex) -> yes : bool return mod(v, 2) == 1; end
        export func f(g : Graph, given : Counts) -> x : Counts
            x = given;
            #s1# g.from(g.getVertices().where(is_odd)).apply(add[x]);
        end"""
    threaded = ogc.Schedule(direction=direction, parallelization="dynamic-vertex-parallel")
    program = build(TYPES + text, threaded)
    for graph, threads in itertools.product(GRAPHS, THREADS):
        src, _, weights, numbers = arcs_of(graph)
        given = np.arange(graph.num_edges, dtype=np.int32)
        added = np.bincount(numbers, (weights + src) * (src % 2), graph.num_edges)
        assert program.f(graph, given, threads=threads).tolist() == (given + added).tolist()
        assert given.tolist() == list(range(graph.num_edges))


def test_numbers_stay_in_transposed_and_pruned_graphs():
    program = build(
        TYPES
        + """
        const odd : vector{Vertex}(bool);
        const sums : Counts = 0;
        func mark(v : Vertex) odd[v] = mod(v, 2) == 1; end
        func add(src : Vertex, dst : Vertex, e : Edge) sums[e] += 1000 * src + dst + 1; end
        export func f(g : Graph) -> (x : Counts, y : Counts)
            g.getVertices().apply(mark);
            g.transpose().withoutEdgesTo(odd).transpose().apply(add);
            y = 0;
            for v in g.getVertices()
                for u, w, e in g.transpose().neighbors(v) y[e] += w + v; end
            end
            x = sums;
        end"""
    )
    ring = np.arange(N)
    mirrored = ogc.Graph.from_edges([*ring, *np.roll(ring, 1)], [*np.roll(ring, 1), *ring])
    for graph in 2 * [*GRAPHS, mirrored]:
        src, dst, weights, numbers = arcs_of(graph)
        kept = (1000 * src + dst + 1) * (src % 2 == 0)
        expected = [np.bincount(numbers, terms).tolist() for terms in (kept, weights + dst)]
        assert [found.tolist() for found in program.f(graph)] == expected


SEARCH = """
    const dist : Ints = INT_MAX;
    const pq : Queue;
    func relax[toll : Counts](src : Vertex, dst : Vertex, w : int, e : Edge)
        %s
    end
    export func f(g : Graph, toll : Counts) -> d : Ints
        dist[0] = 0;
        pq = new Queue(true, "lower_first", dist, 0);
        while not pq.finished()
            #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(relax[toll]);
        end
        return dist;
    end"""


@pytest.mark.parametrize(
    ("step", "cost", "numbers"),
    [
        ("pq.updatePriorityMin(dst, dist[src] + toll[e]);", lambda w, toll: toll, {"window": 9}),
        (
            "if toll[e] > 20 return; end pq.updatePriorityMin(dst, dist[src] + w);",
            lambda w, toll: np.where(toll > 20, np.inf, w),
            {"window": 50, "delta": 8},
        ),
        (
            "if toll[e] < 9 pq.updatePriorityMin(dst, dist[src] + 1); end",
            lambda w, toll: np.where(toll < 9, 1, np.inf),
            {"pull": 1000, "delta": 1},
        ),
    ],
)
def test_a_search_by_edge_data_under_each_strategy_and_optimization(step, cost, numbers):
    schedules = spread(all_schedules(["eager_with_fusion", "eager_no_fusion", "lazy"]), 1)
    programs = [build(TYPES + SEARCH % step, s) for s in (*schedules, ogc.Schedule(**numbers))]
    for graph in GRAPHS:
        toll = np.random.default_rng(0).integers(1, 40, graph.num_edges)
        src, dst, weights, numbers = arcs_of(graph)
        least = np.full((N, N), np.inf)
        np.minimum.at(least, (src, dst), cost(weights, toll[numbers]))
        expected = np.nan_to_num(dijkstra(least, indices=0), posinf=INT_MAX).tolist()
        for program, threads in itertools.product(programs, THREADS):
            assert program.f(graph, toll, threads=threads).tolist() == expected


def test_a_program_without_numbers_sees_parallel_edges_and_computes_none():
    program = build("""
        const total : int64;
        func add(src : Vertex, dst : Vertex, w : int, e : Edge) total += w; end
        export func f(g : Graph) -> sum : int64 g.transpose().apply(add); return total; end""")
    assert program.f(GRAPHS[0]) == GRAPHS[0].to_pandas().weight.sum()
    plain = random_graph(multigraph=False)
    assert program.f(plain) == plain.to_pandas().weight.sum()
    assert not any("numbered" in str(key) for key in adjacency(plain)._cache)


@pytest.mark.parametrize("directed", [True, False])
def test_the_shipped_algorithms_answer_the_same_on_a_multigraph(directed):
    many, merged = (random_graph(directed, kind, 9000, 600) for kind in (True, False))
    assert many.num_edges > merged.num_edges
    for answer in 2 * [
        lambda g: ogc.sssp(g, 3).predecessors,
        lambda g: ogc.wbfs(g, 3).distances,
        lambda g: ogc.ppsp(g, 3, 500).path,
        lambda g: ogc.astar(g, 3, 500, heuristic=np.zeros(600)).distance,
        lambda g: ogc.kcore(g).cores,
        lambda g: ogc.set_cover(g).sets,
        lambda g: ogc.distance_matrix(g, [1, 2], [7, 500]),
    ]:
        np.testing.assert_array_equal(answer(many), answer(merged))


def test_a_sparse_matrix_is_a_graph():
    matrix = csr_array(([4, 5, 1], [1, 2, 2], [0, 2, 3, 3]))
    program = build("export func f(g : Graph) -> d : Ints return g.getInDegrees(); end")
    for form in (matrix, matrix.tocoo(), matrix.tocsc()):
        assert program.f(form).tolist() == [0, 1, 2]
        assert ogc.sssp(form, 0).distances.tolist() == dijkstra(matrix, indices=0).tolist()
        assert ogc.ppsp(form, 0, 1).path == [0, 1]
        assert ogc.kcore(form).cores.tolist() == [2, 2, 2]
        assert ogc.distance_matrix(form, [1], [2]).tolist() == [[1]]


BUILDS = """
    export func made(from : list{int}, to : list{int}, w : list{int})
            -> (g : Graph, degrees : Ints, zeros : Counts)
        g = new Graph(from, to, w); % here
        return g, g.transpose().getOutDegrees(), new Counts(0, g);
    end
    export func forms(g : Graph, drop : vector{Vertex}(bool)) -> all : list{Graph}
        return {g, g.transpose(), g.withoutEdgesTo(drop), new Graph({1}, {0}, {7})};
    end"""


def test_graphs_are_built_and_returned():
    program = build(TYPES + BUILDS)
    graph, degrees, zeros = program.made([2, 0, 2], [1, 4, 1], [5, 6, 3])
    assert graph.to_pandas().values.tolist() == [[2, 1, 5], [0, 4, 6], [2, 1, 3]]
    assert (degrees.tolist(), zeros.tolist()) == ([0, 2, 0, 0, 1], [0, 0, 0])
    assert ogc.sssp(pickle.loads(pickle.dumps(graph)), 2).distances[1] == 3
    assert program.made([], [], [])[0].num_vertices == 0
    named = ogc.Graph.from_edges(list("cab"), list("abc"), [1, 2, 3], multigraph=True)
    for _ in range(2):
        same, *others = program.forms(named, {"a": False, "b": True, "c": False})
        assert same is named
        assert [each.to_pandas().values.tolist() for each in others] == [
            [["a", "c", 1], ["b", "a", 2], ["c", "b", 3]],
            [["c", "a", 1], ["b", "c", 3]],
            [[named.labels[1], named.labels[0], 7]],
        ]


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        (([0, 1], [1], [1, 1]), "2 sources but 1 targets"),
        (([0, 1], [1, 0], [1]), "2 edges but 1 weights"),
        (([0, 1], [1, -2], [1, 1]), "edge 1 has the end -2"),
    ],
)
def test_bad_lists_of_edges(lists, message):
    with pytest.raises(ogc.ExecutionError, match=message) as caught:
        build(TYPES + BUILDS).made(*lists)
    assert caught.value.line == marked_line(BUILDS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            """export func f(g : Graph, h : Graph,
                x : vector{Edge}(double)) % here
            end""",
            "'x' has 2 values, but the graph has 3 edges",
        ),
        (
            """func read[x : Counts](src : Vertex, dst : Vertex, e : Edge)
                x[e] = 1; % here
            end
            export func f(g : Graph, h : Graph, unused : list{int}) h.apply(read[new Counts()]); end
            """,
            "this vector has 3 edges, but the graph has 1",
        ),
        (
            """export func f(g : Graph, h : Graph, unused : list{int})
                var x = new Counts(0, h);
                for u, w, e in g.neighbors(2) x[e] = 1; end % here
            end""",
            "edge 2 is out of range: this vector has 1 edges",
        ),
        (
            """export func f(g : Graph, h : Graph, ends : list{int})
                g = new Graph(ends, {0, 3}, ends); % here
            end""",
            "edge 1 has the end 3",
        ),
    ],
)
def test_misuse_is_located(text, message):
    graphs = [ogc.Graph.from_edges(*ends, num_vertices=3) for ends in ([[0, 1, 2]] * 2, [[0], [1]])]
    with pytest.raises(ogc.ExecutionError, match=message) as caught:
        build(TYPES + text).f(*graphs, [0, 1])
    assert caught.value.line == marked_line(text)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("for u, w, e in g.neighbors(0) x[u] = 1; end", "expected an edge, found Vertex"),
        ("for u, w, e in g.neighbors(0) y[e] = 1; end", "expected a vertex, found Edge"),
        ("for u, w in plain.neighbors(0) y[u] += w; end", "have no weights"),
        ("for u, w, e, more in g.neighbors(0) end", "and no more"),
        ("x.append(1);", "has no method 'append'"),
        ("var s : vertexset{Edge};", "only vertices have sets"),
        ("g = new Graph({0}, {1});", "sources, targets and weights"),
    ],
)
def test_mistakes_in_the_text(statement, message):
    parameters = "g : Graph, plain : edgeset{Edge}(Vertex, Vertex), x : Counts, y : Ints"
    with pytest.raises(ogc.CompileError, match=message) as caught:
        build(f"{TYPES} export func f({parameters})\n{statement}\nend")
    assert caught.value.line == 2


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_an_apply_gives_the_targets_for_which_it_was_true(direction):
    text = """
        func is_heavy(src : Vertex, dst : Vertex, w : int) -> yes : bool return w > 900; end
        export func f(g : Graph, from : Set) -> to : Set #s1# to = g.from(from).apply(is_heavy); end
        """
    src, dst, weights, _ = arcs_of(GRAPHS[0])
    program = build(text, ogc.Schedule(direction=direction))
    for threads in THREADS:
        found = program.f(GRAPHS[0], range(50), threads=threads)
        assert found.tolist() == np.unique(dst[(src < 50) & (weights > 900)]).tolist()
