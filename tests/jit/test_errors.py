"""Each mistake is told at its place in the user's file."""

import textwrap
import traceback

import numpy as np
import pytest
from jit.interpreter import module_of

import ogc

GRAPH = ogc.Graph.from_edges([0, 1, 1], [1, 2, 0], [1.5, 2.0, 4.0])
HEAD = """import math, heapq, ogc, numpy as np
TABLE, THING = np.arange(3), object()
def helper(x): return x
@ogc.jit
def f(g, a, n):
    x = np.zeros(g.num_vertices, int)
"""
# The caret belongs where the ¦ is.
AT_COMPILE_TIME = {
    "d = ¦{}": "a dict; use an array",
    "¦try: pass\nfinally: pass": "'try'; test with 'if'",
    "¦with a: pass": "'with'",
    "k = ¦lambda: 1": "nested function; define it outside",
    "¦global THING": "return the value instead",
    "¦del x": "leave it out",
    "¦yield n": "append to a list",
    "¦import os": "import before",
    "print(¦f'{n}')": "f-string",
    "y = a[¦1:]": "loop over a range",
    "k, ¦*rest = a": "write each item out",
    "k = ¦(i for i in a)": "make a list",
    "¦for i in a: pass\nelse: pass": "set a flag",
    "k = ¦None": "such as -1",
    "k = ¦n is a": "use == or !=",
    "k = ¦helper(n)": "call of helper; decorate it",
    "k = ¦sorted(a)": "ogc.Queue",
    "¦heapq.heappush(a, n)": "call of heapq.heappush",
    "k = ¦THING": "THING is of type object",
    "k = ¦TABEL": "unknown name 'TABEL' (did you mean 'TABLE'?)",
    "k = ¦math.sqr(n)": "no attribute 'sqr'",
    "k = ¦g.labels": "no attribute 'labels'",
    "größe = 1; k = größe + ¦a": "expected a number, found a list or a plain array",
    "k = x[n ¦/ 2]": "divide with //",
    "k = np.zeros(3, ¦np.int8)": "no arrays of int8",
    "k = np.zeros(¦(n, n))": "must be a constant",
    "k = 1\nif n: ¦k = x\nprint(k)": "'k' is an array over the vertices",
    "if n: k = 1\nreturn ¦k": "'k' may have no value",
    "for i in a: pass\nreturn ¦i": "'i' may have no value",
    "if n: ¦return\nreturn 1": "None on some paths",
    "if n: ¦return 1, 2\nreturn 1, 2, 3": "2 values here, and 3 elsewhere",
    "if ¦x: pass": "neither true nor false",
    "k = ¦g.out_edges(n)": "is for a loop",
    "for ¦e in g.out_edges(): pass": "gives 'u, v' or 'u, v, weight'",
    "for ¦u, v, w, e in g.out_edges(): pass": "numbers=True",
    "for u, v in g.out_edges(label=¦'a\"b'): pass": "only ASCII letters",
    "for u, v in g.out_edges():\n    ¦break": "runs in parallel",
    "for i in ogc.prange(n):\n    ¦return": "cannot leave",
    "for v in ¦g: pass": "graph.vertices()",
    "for u, v, w, e in g.out_edges(numbers=True): x[¦e] = 1": "expected a vertex",
    "q = ogc.Queue(¦np.zeros(n))": "a number for each vertex",
    "q = ogc.Queue(x, order=¦'lowest')": "did you mean 'lower_first'",
    "q = ogc.Queue(x, coarsen=¦n > 1)": "must be a constant",
    "q = ogc.Queue(x, ¦delta=3)": "no argument 'delta'",
    "q = ogc.Queue(x); ¦q.update_mn(0, 1)": "did you mean 'update_min'",
    "q = ogc.Queue(x); ¦q.update_min(0)": "update_min takes 2 arguments",
    "q = ogc.Queue(x); q.update_min(0, n ¦/ 2)": "would lose its fraction",
    "k = (1, 2); ¦k[0] = 3": "a tuple cannot be changed",
    "k = []; k.append(¦k)": "cannot hold",
    "k = [1]; ¦k.pop(0)": "only its last item",
    "¦a[0] = 1": "only the call's own copy of 'a'; return it",
    "¦TABLE[0] = 1": "'TABLE' is a global",
    "k = 1 ¦<< 70": "does not fit in int64",
}
IN_THE_PASSES = {
    "for u, v in g.out_edges():\n    k = ¦[u]": "a parallel loop over edges or vertices (line 7) "
    "cannot make a list or an array",
    "q = ogc.Queue(x)\nfor u, v in g.out_edges(q.pop()):\n    q.update_min(v, 1)\n    ¦x[v] = 1": (
        "use queue.update"
    ),
}
AT_RUN_TIME = {
    "k = 7 ¦// (n - n)": "division by zero",
    "k = 0.5 ¦/ (n - n)": "division by zero",
    "k = (n + 2**62) ¦* 2": "overflows int64",
    "k = x[n ¦+ 99]": "vertex",
    "k = a[-n ¦- 9]": "out of range",
    "k = ¦[i for i in a if i < -9].pop()": "empty list",
    "k = ¦math.sqrt(-n)": "negative",
    "k = ¦math.log(n - n)": "no finite result",
    "k = ¦max(i for i in a if i > 99)": "max() of an empty sequence",
    "assert ¦n < 0, '100% {} %s'": "AssertionError: 100% { } %s",
    "¦raise ValueError('größe')": "ValueError: größe",
    "for u, v in g.out_edges(): x[v] = u ¦% (n - n)": "division by zero",
    "for i in ¦range(0, 5, n - n): pass": "must not be zero",
    "¦k, j = a": "expected 2 values, found 3",
}


def written(tmp_path, marked):
    """The function, and the line and the column of the mark."""
    before, _, after = (HEAD + textwrap.indent(marked, "    ")).partition("¦")
    function = module_of(tmp_path / "user's größe.py", before + after).f
    return function, (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)


def check(error, tmp_path, place, words):
    assert words in error.message
    assert (error.file, error.line, error.column) == (str(tmp_path / "user's größe.py"), *place)
    shown, caret = str(error).split("\n")[1:3]
    line = (tmp_path / "user's größe.py").read_text().split("\n")[place[0] - 1]
    assert shown.endswith(line) and caret.index("^") == len(shown) - len(line) + place[1] - 1
    assert len(traceback.extract_tb(error.__traceback__)) == 2


@pytest.mark.parametrize(("marked", "words"), [*AT_COMPILE_TIME.items(), *IN_THE_PASSES.items()])
def test_at_compile_time(marked, words, tmp_path):
    function, place = written(tmp_path, marked)
    with pytest.raises(ogc.CompileError) as caught:
        function(GRAPH, np.arange(3), 1)
    check(caught.value, tmp_path, place, words)


def test_at_run_time(tmp_path):
    """One function has all the mistakes, and `n` chooses among them."""
    for n, (marked, words) in enumerate(AT_RUN_TIME.items(), 1):
        lines = [each if each == marked else each.replace("¦", "") for each in AT_RUN_TIME]
        body = "\n".join(f"if n == {i}:\n    {line}" for i, line in enumerate(lines, 1))
        function, place = written(tmp_path, body)
        with pytest.raises(ogc.ExecutionError) as caught:
            function(GRAPH, np.arange(3), n)
        check(caught.value, tmp_path, place, words)


def test_an_error_in_a_callee_names_its_own_file(tmp_path):
    text = "import ogc\n@ogc.jit\ndef ratio(a, b):\n    return a // b\n"
    ratio = module_of(tmp_path / "library.py", text).ratio

    @ogc.jit
    def caller(a, b):
        return ratio(a, b)

    with pytest.raises(ogc.ExecutionError, match=r"library.py:4:14: division by zero\n.*a // b"):
        caller(1, 0)
    with pytest.raises(ogc.CompileError, match=r"library.py:4:17: expected a number"):
        caller(1, [2])


def test_without_a_source_it_says_so():
    with pytest.raises(ogc.CompileError, match="no source to read for 'f'"):
        exec("@ogc.jit\ndef f(): return 1", {"ogc": ogc})
    with pytest.raises(ogc.CompileError, match="plain 'def'"):
        ogc.jit(lambda: 1)
    with pytest.raises(TypeError, match="schedule="):
        ogc.jit(ogc.Schedule())


def test_what_is_only_for_compiled_code_says_so():
    for use in (lambda: ogc.Queue([1]), lambda: ogc.prange(3), GRAPH.out_edges):
        with pytest.raises(ogc.Error, match=r"only inside a function .* @ogc.jit"):
            use()


@ogc.jit
def counts_in_two_steps(graph):
    count = 0
    for _, _ in graph.out_edges():
        count = 2 * count % 7 + 1
    return count


def test_a_variable_that_would_race_gets_one_thread_and_refuses_more():
    assert counts_in_two_steps(GRAPH, threads=2) == 7
    assert "s1 has no threads" in counts_in_two_steps.stats.missed[0]
    with pytest.raises(ogc.CompileError, match=r"write .* belongs together.*\n.*out_edges"):
        counts_in_two_steps(GRAPH, schedule=ogc.Schedule(parallelization="static-vertex-parallel"))


@ogc.jit(schedule=ogc.Schedule(priority_update="lazy", delta=100))
def avoids(graph, forbidden):
    dist = np.full(graph.num_vertices, np.inf)
    dist[0] = 0
    queue = ogc.Queue(dist, 0, coarsen=True)
    while queue:
        for u, v, w in graph.out_edges(queue.pop()):
            assert dist[u] != forbidden
            queue.update_min(v, dist[u] + w)
    return dist


def test_only_a_final_priority_fails_an_assertion():
    graph = ogc.Graph.from_edges([0, 0, 2, 1], [1, 2, 1, 3], [10.5, 1, 1, 1])
    assert avoids(graph, 10.5, threads=1).tolist() == [0, 2, 1, 3]
    with pytest.raises(ogc.ExecutionError, match=r"AssertionError: dist\[u\] != forbidden"):
        avoids(graph, 2.0, threads=1)
