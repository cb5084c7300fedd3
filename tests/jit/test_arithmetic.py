"""Generated expressions against the Python interpreter, with operands of both signs."""

import ast
import math
import random

import pytest
from jit.interpreter import module_of
from ogc.errors import NumberOverflow
from trust.generated import SOAK

import ogc

BATCHES, EXPRESSIONS, CASES = (40, 60, 200) if SOAK else (1, 40, 60)
WHOLE = """({i} + {i}); ({i} - {i}); ({i} * {i}); ({i} // {i}); ({i} % {i}); divmod({i}, {i})[1]
    (-{i}); abs({i}); min({i}, {i}); max({i}, {i}, {i}); ({i} ** 2); (~(+{i})); ({i} or {i})
    ({i} & {i}); ({i} | {i}); ({i} ^ {i}); ({i} if {t} else {i}); ({t} + {t}); ({i} // {i})
    ({i} ** (c % 70)); ({i} << b % 70); ({i} >> {i} % 70 - 1); int({f}); round({f}); ({i} % {i})
    math.floor({f})"""
REAL = """({f} + {n}); ({n} - {f}); ({f} * {n}); ({s} / {s}); ({f} / {n}); ({f} // {n})
    ({n} // {f}); ({f} % {n}); ({n} % {f}); (-{f}); abs({f}); ({f} if {t} else {f}); float({i})
    math.sqrt({f}); math.fmod({f}, {f}); max({f}, {f}); ({f} and {f})"""
TESTS = """({i} < {i}); ({i} <= {i} < {i}); ({f} > {s} != {s}); ({i} == {i}); (not {n})
    ({t} and {t}); ({t} or not {t}); ({i} in (0, -1, {i}))"""
FORMS = {"i": WHOLE, "f": REAL, "t": TESTS}
LEAVES = {
    "i": ["a", "b", "c", "a", "b", "c", "2", "(-3)", "7", "0", "(-1)"],
    "f": ["x", "y", "x", "y", "0.5", "(-0.1)", "3.0"],
    "t": ["(a < b)", "(x >= y)"],
}
ENDS = [2**63 - 1, -(2**63), 2**31, -(2**31), 2**31 - 1, 2**62, -(2**53) - 1]


class Operands(dict):
    """Gives `format` a fresh expression for each field."""

    def __init__(self, rng, depth):
        self.rng, self.depth = rng, depth

    def __missing__(self, kind):
        if kind == "s":  # a float holds it exactly
            return f"({self['i']} % 1001 - 500)"
        kind = self.rng.choice("if") if kind == "n" else kind
        if self.depth == 0 or self.rng.random() < 0.15:
            return self.rng.choice(LEAVES[kind])
        form = self.rng.choice(FORMS[kind].replace("\n", ";").split(";")).strip()
        return form.format_map(Operands(self.rng, self.depth - 1))


def fitting(value):
    for each in value if isinstance(value, tuple) else [value]:
        if isinstance(each, int) and not -(2**63) <= each < 2**63:
            raise OverflowError
    return value


class Checking(ast.NodeTransformer):
    """Python's own meaning, but for integers that need more than 64 bits."""

    def generic_visit(self, node):
        super().generic_visit(node)
        if not isinstance(node, ast.BinOp | ast.UnaryOp | ast.Call):
            return node
        return ast.Call(ast.Name("fitting", ast.Load()), [node], [])


def checked(text):
    tree = Checking().visit(ast.parse(f"lambda a, b, c, x, y: {text}", mode="eval"))
    code = compile(ast.fix_missing_locations(tree), "<expression>", "eval")
    return eval(code, {"fitting": fitting, "math": math})


def draw_arguments(rng):
    wholes = [rng.choice(ENDS) if rng.random() < 0.04 else rng.randint(-40, 40) for _ in "abc"]
    scales = [1, 1, 1, 0.1, 0.25, 1 / 3, 1e-9, 1e17]
    return *wholes, *(rng.randint(-40, 40) * float(rng.choice(scales)) for _ in "xy")


@pytest.mark.parametrize("batch", range(BATCHES))
def test_expressions(batch, tmp_path, tally, capsys):
    rng, lines = random.Random(batch), []
    kinds = rng.choices("iifft", k=EXPRESSIONS)
    # With `a` in it, no expression is left to Python itself.
    texts = [f"{Operands(rng, 3)[kind]} if a == a else {LEAVES[kind][0]}" for kind in kinds]
    for i, (kind, text) in enumerate(zip(kinds, texts, strict=True)):
        lines += [f"    if which == {i}:", f"        {kind} = {text}"]
    head = ["import math, ogc", "@ogc.jit", "def compute(which, a, b, c, x, y):"]
    text = "\n".join([*head, "    i, f, t = 0, 0.0, False", *lines, "    return i, f, t"])
    compute = module_of(tmp_path / "expressions.py", text).compute
    for which, (kind, expression) in enumerate(zip(kinds, map(checked, texts), strict=True)):
        for arguments in (draw_arguments(rng) for _ in range(CASES)):
            try:
                expected = expression(*arguments)
            except (ArithmeticError, ValueError) as error:
                capsys.readouterr()
                print(texts[which], arguments)
                with pytest.raises(ogc.ExecutionError) as caught:
                    compute(which, *arguments)
                assert caught.value.line == 6 + 2 * which, (texts[which], arguments)
                assert isinstance(caught.value, NumberOverflow) == isinstance(error, OverflowError)
                tally["arithmetic errors"] += 1
            else:
                found = compute(which, *arguments)["ift".index(kind)]
                assert found == expected, (texts[which], arguments)
                tally["arithmetic results"] += 1
    assert tally["arithmetic errors"]
