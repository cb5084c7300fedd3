"""Generated functions against the interpreter. They reuse names, jump, and pass containers about.

So a variable with the wrong scope or type shows, and so does a container that is freed too soon.
"""

import random

import pytest
from jit.interpreter import as_lists, interpreted, module_of
from trust.generated import SOAK

import ogc

BATCHES, PROGRAMS_PER_BATCH = (10, 30) if SOAK else (1, 3)
GRAPH = ogc.Graph.from_edges([0, 0, 1, 2, 3, 3], [1, 2, 2, 3, 0, 4], [4, 1, 2, 7, 1, 3])
HEAD = """import numpy as np, ogc
@ogc.jit
def same(container):
    return container
@ogc.jit
def doubled(items, extra):
    made = [2 * item % 11 for item in items]
    if extra > 5:
        return made
    made.append(extra)
    return made
@ogc.jit
def both(graph, fill):
    array, items = np.full(graph.num_vertices, fill), [fill]
    return array, items
@ogc.jit
def keep(store, array):
    store.append(array)
@ogc.jit
def work(graph, a, b):
    c, x, xs, ys, trace, store = 1, 0, [1], [2, 3], [], []
    p, q = np.zeros(graph.num_vertices, int), np.ones(graph.num_vertices, int)
"""
NUMBER = """{n}; {n}; {n}; 3; ({i} + {i}) % 7; {n} * {n} % 5; len({l}); {l}[-1]; {v}[{n} % 5]
    {v}.sum() % 9; ({i} if {t} else {i}); sum({n} for {n} in {l}) % 7; max({l}); ({n} or {n})"""
FORMS = {
    "i": NUMBER,
    "t": "{i} < {i}; {i} % 2; 1 < {i} <= 4; {n} in {l}; any({n} > 3 for {n} in {l})",
    "L": """[{i}]; [{i}, {i}]; {l}; {l}.copy(); same({l}); doubled({l}, {i}); {l}[::-1]
        [{i} for {n} in {l}]; ({l} if {t} else [{i}]); both(graph, {i})[1]""",
    "V": """np.full(graph.num_vertices, {i}); {v}; {v}.copy(); same({v}); both(graph, {i})[0]
        ({v} if {t} else {v}.copy())""",
    "S": """{n} = {i}; {n} = {i}; {n} += {i} % 3; {n}, {n} = {i}, {i}; {n} = max({n}, {i}); x = {i}
        x += {i} / 2; trace.append(x); trace.append({i}); trace.append({i}); {l} = {L}; {l} = {L}
        {l}[0] = {i}; {l}, {l} = {l}, {L}; {v} = {V}; {v} = {V}; {v}[{n} % 5] += {i}
        {v}, {l} = both(graph, {i}); keep(store, {v}); store.append({V})
        trace.append(ogc.Queue({v}).pop_vertex())""",
    "B": """if {t}:; if {t}:; for {n} in range({i} % 4):; for {n} in {l}:; for {n} in {L}:
        for _, {n}, {n} in graph.out_edges({n} % 5):; for {n}, {n} in enumerate({l}):""",
}
NAMES = {"n": ["a", "b", "c"], "l": ["xs", "ys"], "v": ["p", "q"]}


class Parts(dict):
    """Gives `format` a fresh part for each field."""

    def __init__(self, rng, depth=3):
        self.rng, self.depth = rng, depth

    def __missing__(self, kind):
        if kind in NAMES or (kind == "i" and self.depth <= 0):
            return self.rng.choice(NAMES.get(kind, NAMES["n"]))
        form = self.rng.choice(FORMS[kind].replace("\n", ";").split(";")).strip()
        return form.format_map(Parts(self.rng, self.depth - 1))


def block(rng, depth, in_loop):
    lines, parts = [], Parts(rng)
    for _ in range(rng.randint(1, 4) if depth else 9):
        if depth < 3 and rng.random() < 0.35:
            head = parts["B"]
            is_loop = head.startswith("for")
            lines += [head, *block(rng, depth + 1, in_loop or is_loop)]
            if not is_loop and rng.random() < 0.4:
                lines += ["else:", *block(rng, depth + 1, in_loop)]
        elif depth and rng.random() < 0.15:
            jump = rng.choice(["break", "continue", "continue"] * in_loop + ["RETURN"])
            lines += [f"if {parts['t']}:", f"    {jump}"]
        else:
            lines.append(parts["S"])
    return [f"    {line}" for line in lines]


def program(rng):
    """It returns only some of its variables, so that others are free to end early."""
    kept = rng.sample(["a", "b", "c", "x", "xs", "ys", "p", "q"], rng.randint(0, 4))
    text = "\n".join([*block(rng, 0, False), "    RETURN\n"])
    return HEAD + text.replace("RETURN", f"return trace, store, {', '.join(kept)}")


@pytest.mark.parametrize("batch", range(BATCHES))
def test_programs(batch, tmp_path, tally, capsys):
    for i in range(PROGRAMS_PER_BATCH):
        capsys.readouterr()  # so that a failure shows only its own program
        rng = random.Random(batch * PROGRAMS_PER_BATCH + i)
        print(text := program(rng))
        work = module_of(tmp_path / f"program{i}.py", text).work
        for a, b in ((rng.randrange(9), rng.randrange(9)) for _ in range(8)):
            assert as_lists(work(GRAPH, a, b)) == as_lists(interpreted(work)(GRAPH, a, b)), (a, b)
        tally["generated Python functions"] += 1
