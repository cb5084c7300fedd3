"""Programs at the limits compile and run, and those beyond them are refused with a place."""

import inspect
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from language.support import PRELUDE, build
from ogc.frontend.limits import (
    MAX_CHAIN,
    MAX_FUNCTIONS,
    MAX_NESTING,
    MAX_SOURCE_BYTES,
    MAX_TOKENS,
    MAX_WORD_LENGTH,
)

import ogc

GRAPH = ogc.Graph.from_edges([0], [1], [1])
NESTED, CHAINED = f"nested more than {MAX_NESTING}", f"chains more than {MAX_CHAIN}"
LONG = f"longer than {MAX_WORD_LENGTH}"
ROOM = MAX_NESTING - 2  # the function's block and the statement's expression take two levels


def exported(body, top=""):
    return f"{top} export func f(g : Graph, a : int) -> r : int\n{body}\nend"


def relaxing(body, top=""):
    """The body computes `r` from the source's priority `a`, for each edge of an ordered loop."""
    search = """x = INT_MAX; x[0] = a;
        pq = new priority_queue{Vertex}(int)(true, "lower_first", x, 0);
        while not pq.finished() g.from(pq.dequeueReadySet()).applyUpdatePriority(relax); end
        r = x[1];"""
    relax = f"""var x : Ints; var pq : Queue; {top}
        func relax(s : Vertex, d : Vertex)
            var a = x[s]; var r = 0; {body} pq.updatePriorityMin(d, r);
        end"""
    return exported(search, relax)


def calls(count, body="r = NEXT(a);"):
    """The functions c0 to c`count`, of which each calls the next and the last gives `a`."""
    bodies = [*(body.replace("NEXT", f"c{i + 1}") for i in range(count)), "r = a;"]
    return "".join(f"func c{i}(a : int) -> r : int {each} end " for i, each in enumerate(bodies))


def elifs(n):
    return f"if a < 0 {'elif a < 0 ' * (n - 1)} else r = a; end"


def chains_in_chains(n):
    return f"r = {'(' * 10}a{(' + 0' * (n // 10) + ')') * 10}{' + 0' * (n % 10)};"


# A body of any size that gives 1 for an `a` of 1, its largest size, and the refusal of the next.
SHAPES = {
    "blocks": (lambda n: f"{'if a ' * n} r = a; {'end ' * n}", ROOM, NESTED),
    "loops": (lambda n: f"{'while not r ' * n} r = a; {'end ' * n}", ROOM, NESTED),
    "elifs": (elifs, ROOM, NESTED),
    "breaks": (lambda n: f"while a {'if r break; end ' * n} r = a; end", ROOM - 1, NESTED),
    "labels": (lambda n: f"{'#s# ' * n} r = a;", ROOM, NESTED),
    "parentheses": (lambda n: f"r = {'(' * n}a{')' * n};", ROOM, NESTED),
    "arguments": (lambda n: f"r = {'abs(' * n}a{')' * n};", ROOM, NESTED),
    "negations": (lambda n: f"r = {'-' * n}a;", ROOM, NESTED),
    "nots": (lambda n: f"r = {'not ' * n}a;", ROOM, NESTED),
    "operators": (lambda n: f"r = a{' or a' * n};", MAX_CHAIN, CHAINED),
    "chains in chains": (chains_in_chains, MAX_CHAIN, CHAINED),
    "methods": (lambda n: f"r = g{'.transpose()' * (n - 1)}.size();", MAX_CHAIN, CHAINED),
    "a name": (lambda n: f"var {'v' * n} = a; r = {'v' * n};", MAX_WORD_LENGTH, LONG),
    "a number": (lambda n: f"r = {'1':0>{n}};", MAX_WORD_LENGTH, LONG),
}


def check_refused(text, message, line, schedule=None):
    with pytest.raises(ogc.CompileError, match=message) as caught:
        build(text, schedule)
    assert caught.value.line == line and "^" in caught.value.excerpt


@pytest.mark.parametrize(("body", "largest", "message"), SHAPES.values(), ids=SHAPES)
def test_the_largest_runs_and_any_larger_is_refused(body, largest, message):
    assert build(exported(body(largest))).f(GRAPH, 1) == 1
    for size in (largest + 1, 5000):
        check_refused(exported(body(size)), message, 2)


def test_deep_types_and_indices_are_refused():
    check_refused(exported(f"var v : {'vector{Vertex}(' * 5000}int{')' * 5000};"), NESTED, 2)
    check_refused(exported(f"r = a{'[0]' * 5000};"), CHAINED, 2)


def test_the_number_of_functions():
    assert build(exported("r = c0(a);", calls(MAX_FUNCTIONS - 2))).f(GRAPH, 1) == 1
    check_refused(exported("r = a;", calls(MAX_FUNCTIONS - 1) + "\n"), "1000 functions", 2)


def test_the_size_of_a_program():
    text = exported('r = "" < "TEXT";')
    room = MAX_SOURCE_BYTES - len(PRELUDE + text) + len("TEXT")
    assert build(text.replace("TEXT", "x" * room)).f(GRAPH, 1) == 1
    with pytest.raises(ogc.CompileError, match=f"longer than {MAX_SOURCE_BYTES} bytes"):
        build(text.replace("TEXT", "x" * (room + 1)))
    assert build(exported("r = a" + ";" * (MAX_TOKENS - 100))).f(GRAPH, 1) == 1
    check_refused(exported(";" * MAX_TOKENS), f"more than {MAX_TOKENS} tokens", 2)


def test_the_size_of_a_schedule():
    text = exported("#s1# g.apply(edge); r = a;", "func edge(s : Vertex, d : Vertex) end")
    command = '->configApplyDirection("s1", "DensePull")'
    most = (MAX_TOKENS - 2) // 7
    assert build(text, f"program\n{command * most};").f(GRAPH, 1) == 1
    check_refused(text, f"more than {MAX_TOKENS} tokens", 2, f"program\n{command * (most + 1)};")
    check_refused(text, LONG, 2, f'program\n->configNumBuckets("s1", {"9" * 5000});')
    check_refused(text, "expected a number", 2, f"program\n->fuseFields({'{' * 5000});")


def test_the_limits_on_inlining():
    deep = f"{'if a ' * 30} r = NEXT(a); {'end ' * 30}"
    assert build(relaxing("r = c0(a);", calls(3, deep))).f(GRAPH, 1) == 1
    check_refused(relaxing("r = c0(a);", calls(4, deep)), "over 100 levels deep", 1)
    doubling = "r = NEXT(a) + NEXT(a);"
    check_refused(relaxing("r = c0(a);", calls(40, doubling)), "exceeds 20000 operations", 1)


@pytest.mark.parametrize("steps", [950, 3000])
def test_a_long_chain_of_values_in_an_ordered_loop(steps):
    assert build(relaxing("r = a;" + "r = min(r, a);" * steps)).f(GRAPH, 1) == 1


def test_a_value_with_exponentially_many_paths_to_it():
    steps = "r = min(r, r);" * 60
    assert build(relaxing(f"r = a; {steps}")).f(GRAPH, 1) == 1
    count = f"func count(s : Vertex, d : Vertex) var r = d; {steps} if r > 0 n[d] += 1; end end"
    text = exported("g.apply(count); r = n[1];", f"var n : Ints = 0; {count}")
    assert build(text, ogc.Schedule(vectorize=64)).f(GRAPH, 1) == 1


def test_a_write_with_exponentially_many_calls_that_lead_to_it():
    top = calls(60, "if a < 0 r = NEXT(a) + NEXT(a); end").replace("r = a;", "x[0] = a;")
    text = relaxing("r = a;", top).replace("x = INT_MAX;", "x = INT_MAX; r = c0(a);")
    assert build(text).f(GRAPH, 1) == 1


def test_compiling_from_deep_in_the_stack_of_a_thread():
    deepest = f"{'if a ' * (ROOM - 1)} r = a{' + 0' * MAX_CHAIN}; {'end ' * (ROOM - 1)}"
    limit = sys.getrecursionlimit()

    def descend(frames):
        return descend(frames - 1) if frames else build(exported(deepest)).f(GRAPH, 1)

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(lambda: descend(limit - len(inspect.stack(0)) - 60)).result() == 1
    assert sys.getrecursionlimit() == limit
