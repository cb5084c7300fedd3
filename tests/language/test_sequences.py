"""Lists and arrays."""

import itertools

import numpy as np
import pytest
from language.support import THREADS, build, marked_line, sample
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from support import DIRECTIONS

import ogc


def test_a_list_grows_and_shrinks_and_leaves_its_argument_alone():
    program = build("""
        export func f(given : list{int64}) -> (x : list{int64}, total : int64, last : int64)
            x = given;
            last = x.pop();
            for item in x
                if item > 1 x.append(item / 2); end
            end
            x[0] max= x.size();
            x[1] = x.pop() + x.min();
            total = x.sum();
        end""")
    given = np.array([3, 2**40, 77, 5])
    expected = given.tolist()[:-1]
    for item in expected:
        expected += [item // 2] * (item > 1)
    expected[0] = len(expected)
    expected[1] = expected.pop() + min(expected)
    found, total, last = program.f(given)
    assert (found.tolist(), total, last) == (expected, sum(expected), 5)
    assert given.tolist() == [3, 2**40, 77, 5]


def test_an_appended_number_fills_an_array():
    program = build("""
        export func f(x : int) -> rows : list{vector[3](double)}
            rows.append(x);
            rows.append(rows[0] + 0.5);
        end""")
    assert program.f(2).tolist() == [[2] * 3, [2.5] * 3]


def test_iterations_that_reuse_lists_of_other_types_and_lengths():
    program = build("""
        export func f(n : int) -> totals : list{int64}
            par_for i in 0:n
                var bytes = new list{bool}(mod(i * 37, 500), true);
                if mod(i, 3) == 0
                    var rows = new list{vector[5](int64)}(mod(i, 11), i);
                    rows.append(1);
                    for row in rows totals.append(row.sum()); end
                end
                var whole : list{int};
                for byte in bytes whole.append(byte); end
                if mod(i, 7) != 0 totals.append(whole.sum()); end
            end
        end""")
    expected = []
    for i in range(3000):
        expected += ([5 * i] * (i % 11) + [5]) * (i % 3 == 0) + [i * 37 % 500] * (i % 7 != 0)
    for threads in (1, 3):
        assert program.f(3000, threads=threads).tolist() == expected


def test_lists_of_containers_cross_both_ways():
    program = build("""
        export func f(g : Graph, sets : list{Set}, rows : list{list{float}}, vectors : list{Ints})
                -> (a : list{Set}, b : list{list{float}}, c : list{Ints}, d : list{vector[2](bool)})
            sets[0].addVertex(1);
            rows.append({0.5});
            vectors[0][2] += 9;
            d.append({true, false});
            d.append(d[0]);
            d[1][1] = true;
            return sets, rows, {vectors[0], vectors.pop()}, d;
        end""")
    graph = ogc.Graph.from_edges([0, 1], [1, 2])
    *lists, flags = program.f(graph, [{2}, []], [[], [1, 2]], [[1, 2, 3]])
    assert [[item.tolist() for item in each] for each in lists] == [
        [[1, 2], []],
        [[], [1, 2], [0.5]],
        [[1, 2, 12], [1, 2, 12]],
    ]
    assert flags.tolist() == [[True, False], [True, True]]


def test_an_apply_appends_in_order_and_reduces_in_parallel():
    given = sample()
    program = build("""
        const heavy : list{vector[2](int)};
        const counts : list{int} = new list{int}(50);
        const sums : vector[50](int64);
        func note(src : Vertex, dst : Vertex, w : int) if w > 40 heavy.append({src, dst}); end end
        func count(src : Vertex, dst : Vertex, w : int) counts[w] += 1; sums[w] += src; end
        export func f(g : Graph) -> (a : list{vector[2](int)}, b : list{int}, c : vector[50](int64))
            g.apply(note);
            g.apply(count);
            return heavy, counts, sums;
        end""")
    src, _, weights = np.array(given.edges).T
    for threads in THREADS:
        heavy, counts, sums = program.f(given.graph, threads=threads)
        assert heavy.tolist() == [[u, v] for u, v, w in given.edges if w > 40]
        assert counts.tolist() == np.bincount(weights).tolist()
        assert sums.tolist() == np.bincount(weights, src).tolist()


@pytest.mark.parametrize(
    ("length", "type_"), [(1, "int"), (3, "int64"), (16, "float"), (20, "double"), (3000, "int")]
)
def test_arrays_copy_on_assignment_and_compute_place_by_place(length, type_):
    program = build(f"""
        type Row = vector[{length}]({type_});
        func scale(row : Row, by : int) row = row * by; end
        func scale_twice(row : Row) scale(row, 2); scale(row, 3); end
        func plus(a : Row, b : Row) -> sum : Row return a + b; end
        export func f(a : Row, rows : vector[2](Row)) -> (b : Row, n : int, c : vector[2](Row))
            b = a;
            scale_twice(b);
            b min= abs(a - 40) + 1;
            scale(rows[1], -1);
            rows[0] -= plus(plus(a, b), max(rows[1], 0));
            return b, a.sum() + a.size(), rows;
        end""")
    rng = np.random.default_rng(length)
    a, rows = rng.integers(-99, 99, length), rng.integers(-99, 99, (2, length))
    b = np.minimum(6 * a, abs(a - 40) + 1)
    found = program.f(a, rows)
    assert (found[0].tolist(), found[1]) == (b.tolist(), a.sum() + length)
    assert found[2].tolist() == [(rows[0] - a - b - (-rows[1]).clip(0)).tolist(), list(-rows[1])]


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_several_searches_in_the_places_of_one_array(direction):
    given, text = (
        sample(),
        """
        const K : int = 5;
        const dist : vector{Vertex}(vector[K](double)) = INFINITY;
        func relax(src : Vertex, dst : Vertex, w : int) dist[dst] min= dist[src] + w + 1; end
        export func f(g : Graph) -> found : vector{Vertex}(vector[K](double))
            var changed = new Set(K);
            for v in changed dist[v][v] = 0; end
            while changed.size() > 0 #s1# changed = g.from(changed).applyModified(relax, dist); end
            return dist;
        end""",
    )
    src, dst, weights = np.array(given.edges).T
    expected = dijkstra(csr_array((weights + 1, (src, dst)), (given.n,) * 2), indices=range(5)).T
    program = build(text, ogc.Schedule(direction=direction))
    for threads in THREADS:
        assert program.f(given.graph, threads=threads).tolist() == expected.tolist()


@pytest.mark.parametrize(("direction", "length"), [*itertools.product(DIRECTIONS[:2], [8, 2100])])
def test_rows_are_never_torn_and_local_arrays_are_private(direction, length):
    given, text = (
        sample(40, 1500),
        f"""
        type Rows = vector{{Vertex}}(vector[{length}](int));
        const last : Rows;
        const sums : Rows;
        func put(src : Vertex, dst : Vertex, w : int)
            var mine : vector[{length}](int) = src;
            mine[mod(w, 8)] += w;
            sums[dst] += mine;
        end
        func stamp(src : Vertex, dst : Vertex) last[dst] = src; end
        export func f(g : Graph) -> (a : Rows, b : Rows)
            g.apply(put);
            g.apply(stamp);
            return last, sums;
        end""",
    )
    expected = np.zeros((given.n, length), int)
    for src, dst, w in given.edges:
        expected[dst] += src
        expected[dst, w % 8] += w
    program = build(text, ogc.Schedule(direction=direction))
    for threads in 3 * THREADS:
        last, sums = program.f(given.graph, threads=threads)
        assert (last == last[:, :1]).all() and sums.tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("print x[n];", "index 2 is out of range: the length is 2"),
        ("x[1 - n] += 1;", "index -1 is out of range"),
        ("x[1] = x.pop();", "index 1 is out of range: the length is 1"),
        ("x.clear(); x.pop();", "cannot pop from an empty list"),
        ("delete x; x.append(1);", "used after it is deleted"),
        ("x = new list{int}(-n);", "cannot start with -2 items"),
        ("a[n + 1] = 0;", "index 3 is out of range: the length is 3"),
        ("for i in 0:4 a[i] = 0; end", "index 3 is out of range"),
        ("a += INT_MAX - 2;", r"3 \+ 2147483645 overflows int"),
        ("a = a * 1e9;", "does not fit in int"),
    ],
)
def test_misuse_is_located(statement, message):
    text = f"export func f(x : list{{int}}, a : vector[3](int), n : int)\n{statement} % here\nend"
    with pytest.raises(ogc.ExecutionError, match=message) as caught:
        build(text).f([7, 8], [1, 2, 3], 2)
    assert caught.value.line == marked_line(text)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("a[3] = 0;", "index 3 is out of range: the length is 3"),
        ("a = {1, 2};", "expected 3 values"),
        ("a += {1, 2};", r"expected vector\[3\]\(int\), found vector\[2\]"),
        ("print (a + {1, 2})[0];", "differ in length"),
        ("(a + 1)[0] = 2;", "is computed"),
        ("print a;", "cannot print"),
        ("print x[0.5];", "expected an index"),
        ("var e = {};", "give this list a type"),
        ("var b : vector[0](int);", "positive whole number"),
        ("var b : vector[5000](vector[5000](int));", "at most"),
        ("var b : vector[2](Set);", "cannot hold vertexset"),
        ("for item in 3 end", "a loop runs over"),
        ("for item in x item = 1; end", "belongs to its loop"),
    ],
)
def test_mistakes_in_the_text(statement, message):
    with pytest.raises(ogc.CompileError, match=message) as caught:
        build(f"export func f(x : list{{int}}, a : vector[3](int))\n{statement}\nend")
    assert caught.value.line == 2


def test_arguments_of_the_wrong_shape():
    program = build("export func f(a : vector[2](int), rows : list{vector[2](int)}) end")
    assert program.f([1, 2], []) is None
    for arguments, error, message in [
        (([1], []), ogc.ExecutionError, "'a' has 1 values"),
        (([1, 2], [[1, 2, 3]]), ogc.GraphError, r"'rows' has the shape \(1, 3\)"),
        (([1, 2], [[1, 2], [3]]), TypeError, "2-dimensional"),
        (([1, 2], [[1, 2.5]]), ogc.GraphError, "holds 2.5"),
    ]:
        with pytest.raises(error, match=message):
            program.f(*arguments)
