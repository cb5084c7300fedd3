"""`par_for`: what iterations may share, what is their own, and what makes them run in order.

A line that ends in `% in order` is one that `--stats` must name, and it must name no other.
"""

import math
from collections import Counter

import numpy as np
import pytest
from language.support import INT_MAX, THREADS, build, marked_line, sample
from ogc.frontend.plan import Plan
from trust.sharing import verify_sharing

import ogc

GIVEN = sample(300, 1500)
COUNTS = (0, 1, 3, 300)
"""Three iterations are too few for seven threads."""


def plain(found):
    if isinstance(found, tuple | list):
        return [plain(each) for each in found]
    return np.asarray(found).tolist()


def padded(items, fill=0):
    return [*items, *[fill] * (GIVEN.n - len(items))]


def check(text, **answers):
    """Each exported function takes a graph and a count, and its answer takes the count."""
    program = build(text)
    verify_sharing(program._executable.source, Plan())
    for name, answer in answers.items():
        for count in COUNTS:
            for threads in THREADS:
                found = getattr(program, name)(GIVEN.graph, count, threads=threads)
                assert plain(found) == plain(answer(count)), (name, count, threads)
    remarks = program._executable._compiled.missed
    in_order = {remark["line"] for remark in remarks if remark["label"] == "a par_for"}
    lines = enumerate(text.splitlines(), 1)
    assert in_order == {f"line {at}" for at, line in lines if line.endswith("% in order")}


def test_iterations_read_store_and_use_their_own_elements():
    def shifted(n):
        return padded([0] * (n > 1) + [2 * i + 1 for i in range(n - 1)]), [*range(n + 7)[::-1]]

    check(
        """
        const scale : int = 3;
        export func own(g : Graph, n : int) -> (x : Ints, rows : list{vector[3](int64)})
            x = 1;
            rows = new list{vector[3](int64)}(n, 5);
            par_for i in 0:n
                x[i] = x[i] * scale + g.getOutDegree(i);
                rows[i] = rows[i] * x[i];
                if writeMin(x, i, 6) rows[i][1] = -1; end
            end
        end
        export func shifted(g : Graph, n : int) -> (x : Ints, back : list{int})
            x = 0;
            back = new list{int}(n + 7);
            par_for i in 0:n - 1 x[i + 1] = x[i + 1] + 2 * i + 1; end
            var array : vector[4](int) = 1;
            par_for i in 0:4 array[i] = array[i] * i; end
            x[299] += array.sum() - 6;
            par_for i in -7:n back[n - 1 - i] = back[n - 1 - i] + i + 7; end
        end
        export func members(g : Graph, n : int) -> x : Ints
            x = 1;
            var odd = new Set(0);
            for i in 0:n odd.addVertex(mod(299 - 2 * i + 600, 300)); end
            par_for v in odd x[v] = x[v] + v; end
            par_for v in g.getVertices() x[v] = x[v] * 2; end
        end
        export func stored(g : Graph, n : int) -> (seen : vector{Vertex}(bool), any : bool,
                                                   cells : list{double}, array : vector[4](uint))
            seen = false;
            cells = new list{double}(2 * n);
            par_for i in 0:n
                for u in g.neighbors(i) seen[u] = true; end
                if i > 1 any = true; end
                for j in 0:2 cells[2 * i + j] = i + 0.5 * j; end
                array[mod(i, 4)] = 1 + mod(i, 4);
            end
        end
        export func items(g : Graph, n : int) -> (a : int, b : int, c : int64)
            var rows : list{list{int}};
            for i in 0:n rows.append({i, 0}); end
            par_for x in {1, 2, 3, n} a += x; end
            var pairs = new list{vector[2](int)}(n, 4);
            par_for pair in pairs b += pair.sum(); end
            par_for row in rows row[1] += 2; rows[0][1] += 1; end
            for row in rows c += row.sum(); end
        end
        export func ranges(g : Graph, n : int)
                -> (wide : list{int64}, high : list{uint}, none : int)
            par_for i in largest(int64) - n:largest(int64) wide.append(i); end
            par_for i in smallest(int64):smallest(int64) + n wide.append(i); end
            par_for i in uint(4000000000):uint(4000000000 + n) high.append(i); end
            par_for i in n:0 none += 1; end
            par_for i in 0:-n none += 1; end
            par_for i in largest(int64):smallest(int64) none += 1; end
        end
        export func as_a_name(g : Graph, n : int) -> par_for : int
            par_for = n;
            par_for i in 0:n par_for += 1; end
            par_for min= 400;
        end""",
        own=lambda n: (
            padded([min(x, 6) for x in grown(n)], 1),
            [[5 * x, -1 if x > 6 else 5 * x, 5 * x] for x in grown(n)],
        ),
        shifted=shifted,
        members=lambda n: [2 + 2 * v * (v % 2 == 1 and v > 299 - 2 * n) for v in range(300)],
        stored=lambda n: (
            [v in {dst for src, dst, _ in GIVEN.edges if src < n} for v in range(300)],
            n > 2,
            [i / 2 for i in range(2 * n)],
            [(k + 1) * (k < n) for k in range(4)],
        ),
        items=lambda n: (6 + n, 8 * n, sum(range(n)) + 3 * n),
        ranges=lambda n: (
            [*range(2**63 - 1 - n, 2**63 - 1), *range(-(2**63), n - 2**63)],
            [*range(4 * 10**9, 4 * 10**9 + n)],
            0,
        ),
        as_a_name=lambda n: min(2 * n, 400),
    )


def grown(n):
    degrees = Counter(src for src, _, _ in GIVEN.edges)
    return [3 + degrees[v] for v in range(n)]


def test_iterations_reduce_into_every_kind_of_storage():
    def into(n, start, fold, term):
        x = [start] * GIVEN.n
        for src, dst, weight in GIVEN.edges:
            x[dst] = fold(x[dst], term(weight)) if src < n else x[dst]
        return x

    def summed(n, start=0, term=lambda weight: weight):
        return into(n, start, lambda old, new: old + new, term)

    check(
        """
        const calls : int64 = 5;
        func count(v : Vertex) calls += 1; end
        func spread[x : Ints](src : Vertex, dst : Vertex, w : int) x[dst] += w; end
        export func scalars(g : Graph, n : int) -> (a : int, b : int64, c : uint, d : float,
                e : double, f : int, h : uint, k : double)
            c = 1000;
            f = 7;
            h = 4000000000;
            par_for i in 0:n
                a -= i; c -= 1; d += 0.5; e min= -i; f max= i; h min= 4000000000 - i; k max= -1;
                new Set(3).apply(count);
            end
            b = calls;
        end
        export func extremes(g : Graph, n : int) -> (a : bool, b : double, c : float, d : int)
            var unknown : double = 0;
            d = -2000000000;
            par_for i in 0:n
                unknown += sqrt(1 - i); b += INFINITY; c min= -INFINITY; d += 7000000;
            end
            a = unknown != unknown;
        end
        export func vectors(g : Graph, n : int)
                -> (x : Ints, low : vector{Vertex}(float), left : vector{Vertex}(uint),
                    pairs : vector{Vertex}(vector[2](int)), flow : vector{Edge}(int64))
            x = 0; low = 40; left = 9999; pairs = 0; flow = 1;
            par_for v in 0:n
                var one = new Set(0);
                one.addVertex(v);
                g.from(one).apply(spread[x]);
                for u, w, e in g.neighbors(v)
                    low[u] min= w; left[u] -= w; pairs[u] += {1, w}; flow[e] += w;
                end
            end
        end
        func tally(counts : vector[5](int), n : int)
            par_for i in 0:n counts[mod(i, 5)] += 1; end
        end
        export func arrays(g : Graph, n : int) -> (small : vector[5](int), large : int64)
            tally(small, n);
            var table : vector[3000](vector[2](int64)) = 1;
            par_for i in 0:n
                var own : vector[3000](int64) = i;
                table[mod(7 * i, 50)][1] += own[i];
            end
            for row in table large += row.sum(); end
        end
        func twice(a : Ints, b : Ints, n : int) par_for i in 0:n a[0] += 1; b[0] += 2; end end
        export func aliased(g : Graph, n : int) -> x : Ints
            x = 0;
            twice(x, x, n);
            par_for i in 0:n
                var either : Ints = 0;
                if mod(i, 2) == 0 either = x; end
                either[1] += 1;
                x[1] += 1;
            end
        end""",
        scalars=lambda n: (
            *(-sum(range(n)), 5 + 3 * n, 1000 - n, n / 2, min(0, 1 - n), max(7, n - 1)),
            *(4 * 10**9 - max(n - 1, 0), 0),
        ),
        extremes=lambda n: (n > 2, n and math.inf, n and -math.inf, 7 * 10**6 * n - 2 * 10**9),
        vectors=lambda n: (
            summed(n),
            into(n, 40, min, int),
            summed(n, 9999, lambda weight: -weight),
            [*zip(summed(n, 0, lambda weight: 1), summed(n), strict=True)],
            [1 + weight * (src < n) for src, _, weight in GIVEN.edges],
        ),
        arrays=lambda n: ([len(range(k, n, 5)) for k in range(5)], 6000 + sum(range(n))),
        aliased=lambda n: padded([3 * n, n + (n + 1) // 2]),
    )


def test_appends_are_joined_in_order_and_containers_may_leave_in_a_list():
    def arcs(n):
        return [(src, dst) for src, dst, _ in GIVEN.edges if src < n]

    check(
        """
        const ends : list{vector[2](int)};
        func note(src : Vertex, dst : Vertex) ends.append({src, dst}); end
        export func appended(g : Graph, n : int)
                -> (x : list{int}, flags : list{bool}, pairs : list{vector[2](int)})
            x = {-1};
            var same = x;
            par_for i in 0:n
                for j in 0:mod(i, 3) x.append(i); same.append(j); end
                flags.append(mod(i, 7) == 0);
                var one = new Set(0);
                one.addVertex(i);
                g.from(one).apply(note);
            end
            pairs = ends;
        end
        export func escaped(g : Graph, n : int)
                -> (vectors : list{Ints}, lists : list{list{int64}}, last : list{float})
            var nothing : list{float};
            var slot : list{list{float}} = {nothing};
            for i in 0:n lists.append({}); end
            par_for i in 0:n
                var x : Ints = i;
                var dropped : Ints = 9;
                if mod(i, 50) == 0 vectors.append(x); vectors.append(x); end
                x[0] = dropped[0];
                var own : list{int64} = {i};
                lists[i] = own;
                own.append(-i);
                slot[0] = {0.5};
            end
            par_for i in 0:n var x : Ints = 77; var y : list{int64} = {7, 7}; x[1] = y[0]; end
            last = slot[0];
        end
        export func nested(g : Graph, n : int) -> (rows : list{list{int}}, sums : list{int64})
            par_for i in 0:n
                var own : list{list{int}};
                par_for j in 0:mod(i, 6)
                    own.append({i, j});
                    var kept : list{int} = {j, i};
                    rows.append(kept);
                    own.append(kept);
                end
                var sum : int64 = 0;
                par_for row in own sum += row.sum(); end
                sums.append(sum);
            end
        end""",
        appended=lambda n: (
            [-1, *(k for i in range(n) for j in range(i % 3) for k in (i, j))],
            [i % 7 == 0 for i in range(n)],
            arcs(n),
        ),
        escaped=lambda n: (
            [padded([9], i) for i in range(0, n, 50) for _ in range(2)],
            [[i, -i] for i in range(n)],
            [0.5] * (n > 0),
        ),
        nested=lambda n: (
            [[j, i] for i in range(n) for j in range(i % 6)],
            [sum(2 * (i + j) for j in range(i % 6)) for i in range(n)],
        ),
    )


def test_anything_else_runs_in_order(capsys):
    def lagged(n):
        return padded([1] + [i + 2 for i in range(min(n, 299))], 1)

    check(
        """
        export func chained(g : Graph, n : int) -> (x : Ints, last : int, mixed : int, firsts : int)
            x = 1;
            par_for i in 0:min(n, 299) x[i + 1] = x[i] + 1; end % in order
            par_for i in 0:n last = mod(3 * last + i, 1000); end % in order
            par_for i in 0:n mixed += 3; mixed min= 2 * i; end % in order
            var low : Ints = 1;
            par_for i in 0:n if writeMin(low, mod(i, 5), 0) firsts += i; end end % in order
        end
        export func repeated(g : Graph, n : int) -> x : Ints
            x = 0;
            par_for v in new list{int}(n, 2) x[v] = x[v] + 1; end % in order
        end
        export func lists(g : Graph, n : int) -> (x : list{int}, y : list{int}, z : list{list{int}})
            par_for i in 0:n x.append(x.size()); end % in order
            par_for i in 0:n / 2 y.append(x.pop()); end % in order
            par_for item in y y.append(item); end % in order
            z = {{}, {}};
            par_for i in 0:n z[mod(i, 2)].append(i); end % in order
        end
        export func sets(g : Graph, n : int) -> (s : Set, all : list{Set}, last : Set)
            s = new Set(0);
            last = new Set(1);
            par_for i in 0:n s.addVertex(299 - i); end % in order
            par_for i in 0:min(n, 4) all.append(new Set(i)); end % in order
            par_for i in 0:n delete last; last = new Set(i); end % in order
            var doomed : list{Set};
            for i in 0:n doomed.append(new Set(i)); end
            par_for each in doomed delete each; var own = new Set(2); end % in order
        end
        export func queued(g : Graph, n : int) -> order : list{int}
            var x : Ints = largest(int);
            var pq = new Queue(false, "lower_first", x);
            par_for i in 0:n pq.updatePriorityMin(i, -i); end % in order
            while not pq.finished() order.append(pq.dequeueVertex()); end
        end
        export func built(g : Graph, n : int) -> arcs : int
            var kept = g;
            var none : vector{Vertex}(bool) = false;
            par_for i in 0:min(n, 3) arcs += new Graph({i}, {0}, {1}).size(); end % in order
            par_for i in 0:min(n, 3) kept = kept.withoutEdgesTo(none); end % in order
            arcs += kept.size();
        end
        export func printed(g : Graph, n : int) -> seconds : bool
            par_for i in 0:min(n, 9) var x : Ints = i; print x[i]; end % in order
            par_for i in 0:n startTimer(); end % in order
            seconds = n == 0 or stopTimer() >= 0;
        end""",
        chained=lambda n: (
            lagged(n),
            sum(i * 3 ** (n - 1 - i) for i in range(n)) % 1000,
            max(2 * n - 2, 0),
            sum(range(min(n, 5))),
        ),
        repeated=lambda n: padded([0, 0, n]),
        lists=lambda n: (
            [*range(n - n // 2)],
            [*range(n)[::-1][: n // 2]] * 2,
            [[*range(0, n, 2)], [*range(1, n, 2)]],
        ),
        sets=lambda n: (
            [*range(300 - n, 300)],
            [[*range(i)] for i in range(min(n, 4))],
            [*range(n - 1 if n else 1)],
        ),
        queued=lambda n: [*range(n)[::-1]],
        built=lambda n: min(n, 3) + len(GIVEN.edges),
        printed=lambda n: True,
    )
    expected = [str(i) for n in COUNTS for _ in THREADS for i in range(min(n, 9))]
    assert capsys.readouterr().out.split() == expected


def test_nesting_recursion_applies_and_ordered_loops():
    def peeled(n):
        return [(min(n, 40) - v) * 1000 + v * (v - 1) // 2 for v in range(min(n, 40))]

    check(
        """
        extern func labs(x : int64) -> y : int64;
        export func nested(g : Graph, n : int) -> (total : int64, x : Ints, order : list{int})
            x = 0;
            par_for i in 0:n
                var row : int = 0;
                par_for j in 0:20
                    var own : Ints = 1;
                    par_for k in 0:j own[k] = own[k] + k; row += own[k]; total += labs(-1); end
                    if j < 2 order.append(2 * i + j); end
                end
                x[i] = row;
            end
        end
        func leaves(depth : int) -> count : int
            if depth == 0 return 1; end
            par_for i in 0:3 count += leaves(depth - 1); end
        end
        func bump(x : Ints, depth : int)
            if depth == 0 return; end
            par_for i in 0:30 x[i] = x[i] + 1; bump(x, depth - 1); end % in order
        end
        const visits : int64 = 0;
        func visit(depth : int)
            if depth > 0 par_for i in 0:30 visits += 1; visit(depth - 1); end end % in order
        end
        func inc[x : Ints](v : Vertex) x[v] += 1; end
        func fill(g : Graph, x : Ints, depth : int)
            if depth > 0 g.getVertices().apply(inc[x]); fill(g, x, depth - 1); end
        end
        export func recursive(g : Graph, n : int) -> (a : int, x : Ints, b : int64, c : int64)
            x = 0;
            bump(x, min(n, 4));
            visit(min(n, 4));
            par_for i in 0:n var own : Ints = 0; fill(g, own, mod(i, 4)); c += own.sum(); end
            return leaves(min(n, 7)), x, visits, c;
        end
        func triangle[x : Ints](v : Vertex)
            var sum : int = 0;
            par_for i in 0:v sum += i; end
            x[v] = sum;
        end
        export func applied(g : Graph, n : int) -> x : Ints
            x = 0;
            new Set(n).apply(triangle[x]);
        end
        func nothing(src : Vertex, dst : Vertex) end
        export func in_rounds(g : Graph, n : int) -> out : list{int}
            var x : Ints = largest(int);
            for v in 0:min(n, 40) x[v] = v; end
            var pq = new Queue(false, "lower_first", x);
            while not pq.finished()
                var ready = pq.dequeueReadySet();
                var now = pq.getCurrentPriority();
                var sum : int = 0;
                par_for v in 0:min(n, 40)
                    var own : vector[2](int) = {x[v], 1000};
                    sum += own[int(x[v] >= now)];
                end
                out.append(sum);
                g.from(ready).applyUpdatePriority(nothing);
            end
        end
        export func left_early(g : Graph, n : int) -> total : int
            for round in 0:9
                par_for i in 0:n
                    for j in 0:9 if j == 2 break; end total += 1; end
                end
                if round == 2 return; end
            end
        end""",
        nested=lambda n: (190 * n, padded([1330] * n), [*range(2 * n)]),
        recursive=lambda n: (
            3 ** min(n, 7),
            padded([sum(30**k for k in range(min(n, 4)))] * 30),
            sum(30 ** (k + 1) for k in range(min(n, 4))),
            sum(i % 4 for i in range(n)) * 300,
        ),
        applied=lambda n: padded([v * (v - 1) // 2 for v in range(n)]),
        in_rounds=peeled,
        left_early=lambda n: 6 * n,
    )


def test_what_an_iteration_declares_starts_anew():
    def pruned(n):
        arcs = sorted((dst, src, weight, e) for e, (src, dst, weight) in enumerate(GIVEN.edges))
        return [arc for i in range(min(n, 20)) for arc in arcs if arc[0] != i]

    check(
        """
        export func fresh(g : Graph, n : int) -> sums : list{double}
            par_for i in 0:n
                var a : Ints;
                var b : vector{Vertex}(bool) = true;
                var c : vector{Vertex}(vector[3](float)) = 0.5;
                var d : vector{Vertex}(int64) = mod(i, 40);
                var e : vector{Edge}(uint) = 2;
                var l : list{int};
                var array : vector[4](int);
                var s = new Set(0);
                var sum = a.sum() + b.sum() + d.sum() + e.sum() + l.size() + array.sum() + s.size();
                var halves : double = 0;
                for v in 0:300 halves += c[v].sum(); end
                sums.append(sum + halves);
                a[i] = 1; b[299 - i] = false; d[i] max= 99; e[i] += 1; l.append(i); array += 1;
                c[i] += 1; c[299 - i][2] = 7; s.addVertex(i);
                if mod(i, 3) == 0 delete a; delete s; delete l; end
            end
        end
        export func queues(g : Graph, n : int) -> firsts : list{int}
            par_for i in 0:n
                var x : Ints = largest(int);
                var y : vector{Vertex}(double) = -INFINITY;
                var low = new Queue(false, "lower_first", x);
                var high = new priority_queue{Vertex}(double)(false, "higher_first", y);
                firsts.append(low.estimatedSize() + high.estimatedSize());
                for v in i:300
                    low.updatePriority(v, 100000 * v - 5000000);
                    high.updatePriorityMax(v, -v);
                end
                firsts.append(low.dequeueVertex());
                firsts.append(high.dequeueReadySet().size());
                if mod(i, 2) == 0 delete low; end
            end
        end
        export func graphs(g : Graph, n : int) -> arcs : list{vector[4](int)}
            par_for i in 0:min(n, 20)
                var dropped : vector{Vertex}(bool) = false;
                dropped[i] = true;
                var back = g.withoutEdgesTo(dropped).transpose().transpose().transpose();
                for v in 0:300 for u, w, e in back.neighbors(v) arcs.append({v, u, w, e}); end end
            end
        end""",
        fresh=lambda n: [750 + 300 * (i % 40) + 2 * len(GIVEN.edges) for i in range(n)],
        queues=lambda n: [k for i in range(n) for k in (0, i, 1)],
        graphs=pruned,
    )


FAILING = """
    func deep(n : int) -> d : int d = deep(n + 1) + 1; end % deep
    func relax[x : Ints, pq : Queue](src : Vertex, dst : Vertex, w : int)
        pq.updatePriorityMin(dst, x[src] + w); % search
    end
    export func f(g : Graph, n : int, fault : int) -> (total : int, kept : list{Ints})
        var shared : Ints = 0;
        var unmade : Set;
        if fault != 7 unmade = new Set(0); end
        par_for i in 0:n
            var x : Ints = largest(int);
            var bad = (i == n - 1) * fault;
            kept.append(x);
            x[i] = 0;
            if bad == 1 x[0] = largest(int) - 9; end
            var pq = new Queue(true, "lower_first", x, (bad != 1) * i);
            while not pq.finished()
                g.from(pq.dequeueReadySet()).applyUpdatePriority(relax[x, pq]);
            end
            shared[i - (bad == 2) * 999] += 1; % vertex
            total += 1 + (fault == 3) * (largest(int) / (n - 1)); % total
            if bad == 4 delete x; end
            total += x[i] * 0 + unmade.size() * 0; % use
            par_for j in 0:3 var own = 1 / (bad - 5 + j * 9); end % inner
            if bad == 6 deep(0); end
        end
        par_for i in 0:(fault == 8) * 3000000000 end % many
    end"""


def test_an_error_has_its_place_and_leaves_the_program_fit():
    program, lines = build(FAILING), FAILING.splitlines()
    faults = {
        1: ("overflow", "search"),
        2: ("out of range", "vertex"),
        3: ("overflow", "total|use"),
        4: ("after it is deleted", "use"),
        5: ("by zero", "inner"),
        6: ("too deep", "deep"),
        7: ("before it is made", "use"),
        8: (f"at most {INT_MAX} iterations", "many"),
    }
    for threads in THREADS:
        for count in (3, 40):
            for fault, (message, marks) in faults.items():
                with pytest.raises(ogc.ExecutionError, match=message) as caught:
                    program.f(GIVEN.graph, count, fault, threads=threads)
                assert lines[caught.value.line - 1].split("% ")[-1] in marks.split("|")
            assert program.f(GIVEN.graph, count, 0, threads=threads)[0] == count
        assert program.f(GIVEN.graph, 0, 7, threads=threads)[0] == 0


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("while true par_for i in 0:3\n if i > 1 break; end % here\n end end", "cannot leave"),
        ("par_for i in 0:3\n for j in 0:3 return; end % here\n end", "cannot leave"),
        ("par_for i in 0:3\n i = 2; % here\n end", "belongs to its loop"),
        ("par_for i in 0:3 var own : int; end\n print own; % here\n", "own"),
        ("par_for u in g.neighbors(0) end % here\n", "cannot run over neighbours"),
        ("par_for x in 0:2.5 end % here\n", "takes integers"),
        ("par_for x in 7 end % here\n", "a loop runs over"),
    ],
)
def test_mistakes(body, message):
    text = f"export func f(g : Graph) {body} end"
    with pytest.raises(ogc.CompileError, match=message) as caught:
        build(text)
    assert caught.value.line == marked_line(text)
