"""Mistakes are reported with their place, when compiling and when running."""

import pytest
from language.support import THREADS, build, marked_line, sample

import ogc

CONTEXT = """
const g : Graph;
const x : Ints = 0;
const pq : Queue;
func edge(s : Vertex, d : Vertex) end
func vertex(v : Vertex) end
"""

STATEMENTS = {
    "var a = 1 var b = 2;": "expected ';'",
    "var a = b;": "unknown name 'b'",
    "var a : flaot = 1;": "did you mean 'float'",
    'var a : int = "one";': "expected int, found string",
    "var a : int = 3000000000;": "does not fit in int",
    "var a : uint = -1;": "does not fit in uint",
    "var a = 1; var a = 2;": "already declared",
    "var a = vertex(0);": "gives no value",
    "if 1 < 2 < 3 end": "do not chain",
    "if true && true end": "write 'and'",
    "if 0.5 end": "expected bool, found double",
    "break;": "outside a loop",
    "return 1;": "has no result, not 1",
    "for i in 0:3 i = 1; end": "cannot be assigned",
    "for i in 0:1.5 end": "takes integers",
    'print "open;': "no closing quote",
    "%{ open": "no closing %}",
    "print x;": "cannot print vector",
    "print x[0.5];": "expected a vertex",
    "print sqr(2);": "did you mean 'sqrt'",
    "print mod(1.5, 2);": "takes integers",
    "x[0] == 1;": "value is not used",
    "vertex(1, 2);": "takes 1 argument, not 2",
    "g.apply(vertex);": "must take",
    "g.apply(edge[1]);": "captures 0 values",
    "g.from(vertex).apply(edge);": "needs a bool result",
    "g.where(vertex);": "takes vertices",
    "g.applyUpdatePriorityExtern(edge);": "Write the step as a function",
    "pq.dequeueReadyset();": "did you mean 'dequeueReadySet'",
    'pq = new priority_queue{Vertex}(int)(true, "lowest_first", x);': "did you mean 'lower_first'",
    'var q = new priority_queue{Vertex}(float)(true, "lower_first", x);': "expected vector.float",
    "par_for i in 0:3 break; end": "cannot leave a par_for",
}
APPLIED = {
    "g.apply(edge);": "cannot start another apply",
    "var y : Ints = 0;": "cannot make a vector",
    "pq.dequeueReadySet();": "cannot dequeue",
    "delete x;": "cannot delete",
    "pq.updatePriorityMin(d, 1); x[s] = 0;": "both update priorities and write",
    "pq.updatePriorityMin(d, 1);": "cannot track a priority update",
}


def check_refused(text, message):
    with pytest.raises(ogc.CompileError, match=message) as caught:
        build(text)
    assert (caught.value.line, caught.value.file) == (marked_line(text), "<program>")
    assert caught.value.column > 0 and "^" in caught.value.excerpt


@pytest.mark.parametrize(("statement", "message"), STATEMENTS.items())
def test_bad_statements(statement, message):
    check_refused(f"{CONTEXT}func main()\n{statement} % here\nend", message)


@pytest.mark.parametrize(("statement", "message"), APPLIED.items())
def test_bad_applied_functions(statement, message):
    text = f"""{CONTEXT}func f(s : Vertex, d : Vertex)\n{statement} % here\nend
    func main()
        pq = new priority_queue{{Vertex}}(int)(true, "lower_first", x);
        g.applyModified(f, x);
    end"""
    check_refused(text, message)


@pytest.mark.parametrize("again", ["", "if v > 0 keep = f(v - 1); end"])
def test_edge_filters_change_nothing(again):
    text = f"""{CONTEXT}func f(v : Vertex) -> keep : bool {again}
    x[v] = 1; % here
    end func main() g.to(f).apply(edge); end"""
    check_refused(text, "cannot change anything")


FAILING = """
const x : Ints = 0;
const unmade : Set;
const pq : Queue;
func deep(n : int) -> r : int r = deep(n + 1) + x[n - n]; x[0] = r; end % too deep
func lose(s : Set) -> r : int delete x; delete s; end
func skip[n : int](s : Vertex, d : Vertex) end
export func serial(g : Graph, case : int, one : int) -> r : int
    var s = new vertexset{Vertex}(1);
    if case == 0 r = INT_MAX + one; % 2147483647 + 1 overflows int
    elif case == 1 r = 1 / (one - 1); % division by zero
    elif case == 2 r = INT_MIN / -one; % -2147483648 / -1 overflows int
    elif case == 3 r = x[-one]; % vertex -1 is out of range
    elif case == 4 r = 1e10 * one; % does not fit in int
    elif case == 5 r = uint(-one); % -1 overflows uint
    elif case == 6 r = atoi(argv[one]); % argv[1] is missing
    elif case == 7 r = atoi("1x"); % '1x' is not an integer
    elif case == 8 r = unmade.size(); % set is used before it is made
    elif case == 9 delete s; r = s.size(); % or after it is deleted
    elif case == 10 delete x; r = x[0]; % vector is used after it is deleted
    elif case == 11 r = pq.finished(); % queue is used before it is made
    elif case == 12 r = stopTimer(); % before startTimer
    elif case == 13 r = deep(0);
    elif case == 14
        x = INT_MAX;
        pq = new priority_queue{Vertex}(int)(true, "lower_first", x, 0); % null priority
    elif case == 15 x[lose(s)] = 1; % vector is used after it is deleted
    elif case == 16 x[0] += lose(s); % vector is used after it is deleted
    elif case == 17 g.to(s).apply(skip[lose(s)]); % or after it is deleted
    else r = 7;
    end
end
func locked[bad : int](s : Vertex, d : Vertex)
    x[d] = x[d] + (d - bad) / (d - bad); % division by zero in a locked step
end
export func parallel(g : Graph, bad : int) -> r : int64
    #p# g.apply(locked[bad]); r = x.sum();
end
func relax[bad : int](s : Vertex, d : Vertex)
    pq.updatePriorityMin(d, x[s] + (d - bad) / (d - bad)); % division by zero in an eager step
end
export func eager(g : Graph, bad : int, last : int) -> r : int
    x = INT_MAX; x[0] = 0;
    pq = new priority_queue{Vertex}(int)(true, "lower_first", x, 0);
    while not pq.finished()
        #e# g.from(pq.dequeueReadySet()).applyUpdatePriority(relax[bad]);
        var left = 1 / (pq.getCurrentPriority() - last); % division by zero between rounds
    end
    r = x[0] + 1;
end
schedule:
program->configApplyDirection("p", "SparsePush")
->configApplyPriorityUpdate("e", "eager_with_fusion");
"""
GIVEN = sample()


@pytest.fixture(scope="module")
def program():
    return build(FAILING)


def comment_at(error):
    return FAILING.split("\n")[error.line - 1].partition("% ")[2]


@pytest.mark.parametrize("case", range(18))
def test_serial_failures(program, case):
    with pytest.raises(ogc.ExecutionError) as caught:
        program.serial(GIVEN.graph, case, 1)
    assert comment_at(caught.value) and comment_at(caught.value) in caught.value.message
    assert program.serial(GIVEN.graph, 99, 1) == 7


@pytest.mark.parametrize("threads", THREADS)
def test_failures_among_threads(program, threads):
    for function, bad, good, result, where in [
        (program.parallel, [200], [-1], len(GIVEN.edges), "in a locked step"),
        (program.eager, [200, -1], [-1, -1], 1, "in an eager step"),
        (program.eager, [-1, 2], [-1, -1], 1, "between rounds"),
    ]:
        for _ in range(3):
            with pytest.raises(ogc.ExecutionError) as caught:
                function(GIVEN.graph, *bad, threads=threads)
            assert comment_at(caught.value) == f"{caught.value.message} {where}"
            assert function(GIVEN.graph, *good, threads=threads) == result
