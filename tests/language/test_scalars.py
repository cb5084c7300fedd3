"""Numbers, control flow, functions and the outside world, against plain Python."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from language.support import INT_MAX, build, sample

import ogc

EXPRESSIONS = {
    "a + b * 2 - -a": -7 + 4 + -7,
    "a / b": -3,
    "mod(a, b)": -1,
    "a / 2.0": -3.5,
    "int(x)": -2,
    "int64(big) * big": INT_MAX**2,
    "u + 1": 2**32,
    "u > a": 1,
    "float(0.1) == 0.1": 0,
    "float(x / 3)": float(np.float32(-2.75 / 3)),
    "double(a) / b": -3.5,
    "true + true": 2,
    "bool(a) and not bool(0)": 1,
    "a < 0 xor b < 0": 1,
    "not a == b": 1,
    "b == 2 or 1 / (b - 2) == 0": 1,
    "b != 2 and 1 / (b - 2) == 0": 0,
    "abs(a) + abs(x)": 9.75,
    "min(a, x) + max(a, b)": -5,
    "largest(uint) - smallest(int)": 2**32 - 1 + 2**31,
    "1 / 0.0": math.inf,
    "1 / -0.0": -math.inf,
    "1 / -zero": -math.inf,
    "1.5e3 + .5": 1500.5,
    '"abc" < "abd"': 1,
    'atoi("-12") + atof("0.5")': -11.5,
    "pow(b, 10)": 1024,
    "atan2(x, b)": math.atan2(-2.75, 2),
    "floor(x) * 100 + ceil(x) * 10 + round(x)": -323,
    "fabs(x)": 2.75,
    **{
        f"{name}(b / 3.0)": getattr(math, name)(2 / 3)
        for name in ["sin", "cos", "tan", "asin", "acos", "atan", "exp", "log", "log2", "sqrt"]
    },
    "log10(1000 * b)": math.log10(2000),
}

PROGRAM = """
const zero : double = 0;
const calls : int = 10;
export func evaluate(a : int, b : int, x : double, u : uint, big : int)
    PRINTS
end
export func loops(n : int) -> (total : int64, steps : int)
    for i in -2:n
        if i == 3 total += 100; elif mod(i, 2) == 0 total -= i; else total += 2 * i; end
        var j = 0;
        while true
            j += 1;
            if j > i break; end
            if j == 5 steps += 100; break; end
            steps += 1;
        end
        if total > 150
            if i > 0 break; end
        end
        steps max= 2;
    end
end
export func fibonacci(n : int) -> a : int64
    var b : int64 = 1;
    for i in 0:n var sum = a + b; a = b; b = sum; end
end
func is_even(n : int) -> even : bool calls += 1; even = n == 0 or is_odd(n - 1); end
func is_odd(n : int) -> odd : bool odd = n != 0 and is_even(n - 1); end
export func parity(n : int) -> (even : bool, count : int) even = is_even(n); count = calls; end
export func scopes(calls : int) -> result : int
    if calls > 0 var calls = 5; result = calls; end
    result += calls;
end
export func same(a : bool, b : uint, c : int64, d : float)
        -> (p : bool, q : uint, r : int64, s : float)
    p = a; q = b; r = c; s = d;
end
export func scaled(x : vector{Vertex}(double), keep : vector{Vertex}(bool), by : double)
        -> (y : vector{Vertex}(double), again : vector{Vertex}(double))
    for v in 0:keep.sum() x[v] = x[v] * by; end
    y = x; again = x;
end
export func members(x : Ints, given : Set) -> (size : int, back : Set)
    size = given.size(); back = given;
end
func main()
    %{ a comment
       of two lines %}
    startTimer();
    print argc, argv[1], atoi(argv[2]) + 1, 0.1, float(0.1), true, "a\\tb";
    var seconds = stopTimer();
    print seconds >= 0;
end
""".replace("PRINTS", "\n".join(f"print {text};" for text in EXPRESSIONS))


@pytest.fixture(scope="module")
def program():
    return build(PROGRAM)


def test_expressions(program, capsys):
    program.evaluate(-7, 2, -2.75, 2**32 - 1, INT_MAX)
    printed = dict(zip(EXPRESSIONS, capsys.readouterr().out.split(), strict=True))
    for text, expected in EXPRESSIONS.items():
        if isinstance(expected, int):
            assert printed[text] == str(expected), text
        else:
            tolerance = 1e-7 if text.startswith("float") else 1e-14
            assert float(printed[text]) == pytest.approx(expected, rel=tolerance), text


def loops(n):
    total = steps = 0
    for i in range(-2, n):
        total += 100 if i == 3 else -i if i % 2 == 0 else 2 * i
        steps += max(i, 0) if i < 5 else 104
        if total > 150 and i > 0:
            break
        steps = max(steps, 2)
    return total, steps


def test_control_flow(program):
    for n in (-5, 0, 4, 9, 100):
        assert program.loops(n) == loops(n)
    assert program.fibonacci(80) == 23416728348467685
    assert (program.scopes(2), program.scopes(-1)) == (7, -1)


def test_recursion_and_fresh_globals(program):
    assert [program.parity(n) for n in (6, 7, 6)] == [(True, 14), (False, 14), (True, 14)]


def test_main(program, capsys):
    program.run("two words", 41)
    assert capsys.readouterr().out == "3\ntwo words\n42\n0.1\n0.1\n1\na\tb\n1\n"


def test_scalars_cross_unchanged(program):
    values = (True, 2**32 - 1, -(2**63), 0.25)
    assert program.same(*values) == values
    assert program.same(True, 1, d=2, c=3) == (True, 1, 3, 2.0)


def test_arrays_are_not_changed(program):
    x = np.arange(8.0)
    y, again = program.scaled(x[::2], [True, True, True, False], 10)
    assert y.tolist() == again.tolist() == [0, 20, 40, 6]
    assert not np.shares_memory(y, again)
    assert program.scaled(x, np.ones(8, bool), 2)[0].tolist() == list(range(0, 16, 2))
    assert x.tolist() == list(range(8))


def test_sets_from_python(program):
    for given in ([3, 1, 3], {1, 3}, iter([3, 1]), {1: 0, 3: 0}.keys(), range(1, 4, 2)):
        size, back = program.members([0] * 4, given)
        assert (size, back.tolist()) == (2, [1, 3])
    assert program.members([0], [])[0] == 0


def test_bad_arguments(program):
    for call, error, message in [
        (lambda: program.same(True, -1, 0, 0), ogc.GraphError, "does not fit in uint"),
        (lambda: program.same(True, 1.5, 0, 0), TypeError, "must be an integer"),
        (lambda: program.same(True), TypeError, r"takes the arguments \(a, b, c, d\)"),
        (lambda: program.scaled([1, 2], [True], 1), ogc.GraphError, "has 1 vertices"),
        (lambda: program.members([0.5], []), ogc.GraphError, "holds 0.5"),
        (lambda: program.members([0, 0], [2]), ogc.GraphError, "holds 2"),
        (lambda: program.members([0, 0], [False, True]), TypeError, "flatnonzero"),
        (lambda: program.fibonaci(1), AttributeError, "did you mean 'fibonacci'"),
    ]:
        with pytest.raises(error, match=message):
            call()


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_extern(tmp_path):
    (tmp_path / "mix.c").write_text(
        "double mix(int a, unsigned b, long long c, float d, _Bool e, const char *s)"
        "{ return (double)a + b + c + d + e + s[0]; }"
        "unsigned top(void) { return -1; } _Bool odd(int v) { return v & 1; }"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "mix.c", "-o", "mix.so"], cwd=tmp_path, check=True)
    text = """
    extern func mix(a : int, b : uint, c : int64, d : float, e : bool, s : string) -> r : double;
    extern func top() -> r : uint;
    extern func odd(v : Vertex) -> r : bool;
    extern func labs(x : int64) -> r : int64;
    export func use(g : Graph) -> (r : double, odds : Set)
        r = mix(-1, top(), 5000000000, 0.5, true, "A") + labs(-2);
        odds = g.getVertices().where(odd);
    end
    """
    given = sample()
    total, odds = build(text, link=tmp_path / "mix.so").use(given.graph)
    assert total == -1 + (2**32 - 1) + 5e9 + 0.5 + 1 + 65 + 2
    assert odds.tolist() == list(range(1, given.n, 2))
    with pytest.raises(ogc.CompileError, match="no library defines the extern func"):
        build(text)
