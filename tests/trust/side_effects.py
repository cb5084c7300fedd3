"""What an ordered program writes beside its priorities: for each edge and each ready vertex."""

from operator import add, sub
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

_HIGH = 2_000_000
"""Above any sum of terms, and exact as a float."""

# Statements that may run more than once for an edge, and those that may not. Each has the value of
# its target at first, and how it folds a term in.
_REPEATABLE = {
    "{0} min= {1};": (_HIGH, np.minimum),
    "{0} max= {1};": (0, np.maximum),
    "if {0} < {1} {0} = {1}; end": (0, np.maximum),
    "{0} = 7;": (0, lambda old, term: 7),
}
_ONCE = {
    "{0} += {1};": (0, add),
    "{0} -= {1};": (_HIGH, sub),
    "{0} = {0} + {1};": (0, add),
}
_FOLDS = _REPEATABLE | _ONCE
_INDICES = {"src": 0, "dst": 1, "e": 3}
_PLACE_BY_PLACE = ["loop", "one place"]
_AT_ONCE = ["whole", "whole", "local", "call"]


class Side(NamedTuple):
    """Folds a term into `side`. Place i of an array gets the term's distance from i."""

    statement: str = "{0} max= {1};"
    index: str = "dst"
    term: str = "0"
    type: str = "int64"
    length: int = 0
    form: str = "number"

    def declarations(self):
        item = f"vector[{self.length}]({self.type})" if self.length else self.type
        lines = [
            f"type Item = {item};",
            f"type Side = vector{{{'Edge' if self.index == 'e' else 'Vertex'}}}(Item);",
            f"const side : Side = {_FOLDS[self.statement][0]};",
        ]
        if self.form in _AT_ONCE:
            lines.append(f"const ramp : Item = {{{', '.join(map(str, range(self.length)))}}};")
        if self.form == "call":
            lines.append(f"func fold(to : Item, by : Item) {self.statement.format('to', 'by')} end")
        return "\n".join(lines)

    def text(self):
        target, fold = f"side[{self.index}]", self.statement.format
        whole = f"abs(ramp - {self.term})"
        return {
            "number": fold(target, self.term),
            "whole": fold(target, whole),
            "local": f"var own : Item = {whole}; {fold(target, 'own')}",
            "call": f"fold({target}, {whole});",
            "loop": f"for i in 0:{self.length} {fold(f'{target}[i]', f'abs(i - {self.term})')} end",
            "one place": fold(f"{target}[mod(src, {self.length})]", self.term),
        }[self.form]

    def answer(self, count, run, term):
        at_first, fold = _FOLDS[self.statement]
        sides = np.full((count, self.length) if self.length else count, at_first)
        for edge in run:
            at, value = edge[_INDICES[self.index]], term(*edge)
            if self.form == "one place":
                at = at, edge[0] % self.length
            elif self.length:
                value = abs(np.arange(self.length) - value)
            sides[at] = fold(sides[at], value)
        return sides.tolist()


@st.composite
def sides(draw, term, once, numbered, arrays):
    statement = draw(st.sampled_from([*_ONCE] * 3 * once + [*_REPEATABLE]))
    index = draw(st.sampled_from(["e", "e"] * numbered + ["dst", "dst", "src"]))
    if not arrays:
        return Side(statement, index, draw(term))
    return Side(
        statement,
        index,
        draw(term),
        draw(st.sampled_from(["int", "float", "int64", "double"])),
        draw(st.sampled_from([4, 3, 8, 1, 2, 16, 17, 32, 33])),
        draw(st.sampled_from(_AT_ONCE * ("if" not in statement) + _PLACE_BY_PLACE)),
    )


# Each gives `mark[v]` and `count` from what they were, `a[v]` and `x[v]`. A vertex's last visit has
# its final priority.
_ANY_ROUNDS = {
    "mark[v] = x[v];": lambda mark, count, a, x: (x, count),
    "mark[v] = a[v] + 1;": lambda mark, count, a, x: (a + 1, count),
    "if a[v] > 4 return; end mark[v] = x[v];": lambda mark, count, a, x: (x * (a <= 4), count),
    "mark[v] = 1; count max= a[v];": lambda mark, count, a, x: (1, max(count, a)),
}
_KNOWN_ROUNDS = {
    "mark[v] += x[v] + 1;": lambda mark, count, a, x: (mark + x + 1, count),
    "mark[v] = mark[v] + 2; count += x[v];": lambda mark, count, a, x: (mark + 2, count + x),
    "if x[v] > a[v] mark[v] += 1; end": lambda mark, count, a, x: (mark + (x > a), count),
}
_COPIES = {
    "mark[v] = x[v];": ("x[src]", "mark[src]"),
    "mark[v] = a[v] + 1;": ("a[src]", "(mark[src] - 1)"),
}
_KNOWN_ORDER = {"count += 1; mark[v] = count;": lambda mark, count, a, x: (count + 1, count + 1)}


class Step(NamedTuple):
    """An apply on the ready set, before or after the ordered one."""

    statement: str
    is_before: bool
    flags: bool
    """It flags its vertex as done, and no edge into such a vertex runs."""
    feeds: bool
    """The edges read from `mark` what it has just copied there."""

    def fed(self, on_edge):
        original, copy = _COPIES.get(self.statement, ("", ""))
        return on_edge.replace(original, copy) if self.feeds and self.is_before else on_edge

    def text(self):
        return "done[v] = true; " * self.flags + self.statement

    def answer(self, a, visits):
        marks, count = [0] * len(a), 0
        visit = (_ANY_ROUNDS | _KNOWN_ROUNDS | _KNOWN_ORDER)[self.statement]
        for v, priority in visits:
            marks[v], count = visit(marks[v], count, a[v], priority)
        return marks, count


def steps(once, singly):
    statements = [*_KNOWN_ORDER] * 3 * singly + [*_KNOWN_ROUNDS] * once + [*_ANY_ROUNDS]
    flags = st.booleans() if once else st.just(False)
    return st.builds(Step, st.sampled_from(statements), st.booleans(), flags, st.booleans())
