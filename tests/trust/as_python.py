"""A generated ordered program as a Python function, as its user would write it.

Its functions become the bodies of loops, and its filters their first tests.
"""

import re
from dataclasses import replace
from itertools import chain

from ogc.frontend import syntax as ast
from ogc.frontend.parser import parse
from ogc.frontend.source import Source
from trust.programs import TYPES
from trust.side_effects import Side

_DTYPES = dict(zip(TYPES, ["int32", "int64", "uint32", "float32", "float64"], strict=True))
_METHODS = {
    "getBestPriority": "best_priority",
    "getCurrentPriority": "current_priority",
    "finished": "finished",
    "finishedVertex": "finished",
    "updatePriorityMax": "update_max",
    "updatePriorityMin": "update_min",
    "updatePrioritySum": "update_sum",
}
_HEAD = """import numpy as np
import ogc

P = np.{dtype}

@ogc.jit
def run_it(g, a, starts: set[ogc.Vertex], target: ogc.Vertex, room, b=None):
    n = g.num_vertices
    x, mark, done = np.full(n, {null}, P), np.zeros(n, int), np.zeros(n, bool)
    side = np.full({side})
    total = count = rounds = 0
"""


def _indented(lines):
    return [f"    {line}" for line in lines or ["pass"]]


class _Writer:
    def __init__(self, generated):
        self.type, self.is_whole = generated.type, generated.type not in ("float", "double")

    def expression(self, node):
        match node:
            case ast.Literal(_, value) | ast.Name(_, value):
                return str(value)
            case ast.Unary(_, operator, operand):
                return f"({operator} {self.expression(operand)})"
            case ast.Binary(_, operator, left, right):
                return f"({self.expression(left)} {operator} {self.expression(right)})"
            case ast.Index(_, base, [index]):
                return f"{self.expression(base)}[{self.expression(index)}]"
            case ast.Call(_, ast.Name(_, "mod"), [left, right]):
                return self.expression(ast.Binary(None, "%", left, right))
            case ast.Call(_, ast.Name(_, "largest" | "smallest" as end)):
                if self.is_whole:
                    return f"np.iinfo(P).{'max' if end == 'largest' else 'min'}"
                return "np.inf" if end == "largest" else "-np.inf"
            case ast.Call(_, ast.Name(_, name), arguments):
                return f"{name}({', '.join(map(self.expression, arguments))})"
        arguments = list(map(self.expression, node.arguments))
        if node.method == "updatePrioritySum" and self.is_whole:  # the weights may be floats
            arguments[1] = f"int({arguments[1]})"
        return f"pq.{_METHODS[node.method]}({', '.join(arguments)})"

    def block(self, statements):
        return [line for node in statements for line in self.statement(node)]

    def statement(self, node):
        match node:
            case ast.Declaration(_, name, type_, value):
                return [f"{name} = {type_.name}({self.expression(value)})"]
            case ast.Assignment(_, target, "min=" | "max=" as operator, value):
                place = self.expression(target)
                return [f"{place} = {operator[:3]}({place}, {self.expression(value)})"]
            case ast.Assignment(_, target, operator, value):
                return [f"{self.expression(target)} {operator} {self.expression(value)}"]
            case ast.If(_, test, then, []):
                return [f"if {self.expression(test)}:", *_indented(self.block(then))]
            case ast.For(_, counter, _, last, body):
                return [f"for {counter.name} in range({last.value}):", *_indented(self.block(body))]
            case ast.Return(_, []):
                return ["continue"]
        return [self.expression(node.value)]

    def test(self, text, vertex):
        tree = parse(Source("<test>", f"const yes = {text};")).globals[0].value
        for node in ast.walk(tree):
            if isinstance(node, ast.Name) and node.name == "v":
                node.name = vertex
        return [f"if not {self.expression(tree)}:", "    continue"]


def python_text(generated):
    side = generated.side or Side()
    if side.form not in ("number", "one place"):  # Python computes with rows place by place
        generated = replace(generated, side=side._replace(form="loop"))
    tree, writer = parse(Source("<program>", generated.text())), _Writer(generated)
    bodies = {function.name: function.body for function in tree.functions}
    constants = {node.name: writer.expression(node.value) for node in tree.globals if node.value}
    length = "g.num_edges" if side.index == "e" else "n"
    shape = f"({length}, {side.length})" if side.length else length
    head = _HEAD.format(
        dtype=_DTYPES[generated.type],
        null=constants["x"],
        side=f"{shape}, {constants['side']}, np.{_DTYPES[side.type]}",
    )

    on_edge = []
    for test, vertex in ((generated.sources, "src"), (generated.targets, "dst")):
        on_edge += writer.test(test, vertex) if test else []
    on_edge += writer.block(bodies["on_edge"])
    names = ["src", "dst", "w" if generated.weight == "int" else "weight"] + [
        "e"
    ] * generated.numbered
    ready = {"buckets": "pq.pop()", "apply": "{pq.pop_vertex()}", "walk": "pq.pop_vertex()"}
    steps = [
        [f"for {', '.join(names)} in g.out_edges(ready, numbers={generated.numbered}):"],
        _indented(on_edge),
    ]
    if generated.step:
        # The marks are whole, and `.gt` converts a priority without being asked.
        own = [
            re.sub(r"(?<=[ (])x\[v\]", "int(x[v])", line)
            for line in writer.block(bodies["own_step"])
        ]
        step = ["for v in ogc.apply(ready):", *_indented(own)]
        steps.insert(0 if generated.step.is_before else 2, step)
    counts_rounds = "rounds" in generated.between and generated.takes != "walk"
    round_ = [
        f"ready = {ready[generated.takes]}",
        *chain(*steps),
        *["rounds += 1"] * counts_rounds,
    ]

    loop = next(node for node in bodies["run_it"] if isinstance(node, ast.While))
    order = "lower_first" if generated.sign > 0 else "higher_first"
    start = "starts" if generated.lists_starts else None
    reached = f"len({{v for u, v in g.out_edges() if x[u] != {constants['x']}}})"
    body = [
        f"for v in {'g.vertices()' if generated.peels else 'starts'}:",
        *_indented(writer.block(bodies["begin"])),
        f"pq = ogc.Queue(x, {start}, order={order!r}, coarsen={generated.coarsens})",
        f"while {writer.expression(loop.condition)}:",
        *_indented(round_),
        f"return x, side, total, mark, count, {reached if generated.counts_next else 0}",
    ]
    return head + "\n".join(_indented(body)) + "\n"
