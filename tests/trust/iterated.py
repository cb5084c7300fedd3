"""A generated ordered program as the body of a `par_for`, with a start for each iteration.

Its globals become private, and reach its functions as captures. Only `total` stays shared. Each
iteration shifts the data in `a` by its number, and sums up the vertices that it has reached.
"""

import re
from typing import NamedTuple

import numpy as np

_PRIVATE = {
    "x": "vector{Vertex}(P)",
    "side": "Side",
    "seen": "vector{Vertex}(int)",
    "mark": "vector{Vertex}(int64)",
    "done": "vector{Vertex}(bool)",
    "count": "list{int64}",
    "room": "int",
    "turn": "int",
    "pq": "priority_queue{Vertex}(P)",
}
_CAPTURES = {
    "from_test": ("turn",),
    "to_test": ("turn",),
    "begin": ("x", "room", "turn"),
    "is_set": ("x",),
    "reaches": ("x",),
    "visit": ("seen",),
    "own_step": ("x", "mark", "done", "count", "turn"),
    "on_edge": ("x", "side", "mark", "done", "pq", "turn"),
}
# The results are copied, since a vector that leaves its iteration is not recycled.
_ENTRY = """export func run_all(g : edgeset{{Edge}}(Vertex, Vertex, W),
        given : vector{{Vertex}}(int), all_starts : list{{vertexset{{Vertex}}}},
        sources : list{{Vertex}}, targets : list{{Vertex}}, rooms : list{{int}},
        given_b : vector{{Edge}}(int))
        -> (priorities : list{{P}}, sides : list{{Item}}, sum : int64, marks : list{{int64}},
            counts : list{{int64}}, nexts : list{{int}}, folds : list{{double}})
    edges = g;
    a = given;
    {shared}
    par_for turn in 0:targets.size()
        var starts = all_starts[turn];
        var source = sources[turn];
        var target = targets[turn];
        var room = rooms[turn];
        var count : list{{int64}} = {{0}};
        {declarations}
        {search}
        var fold : double = 0;
        for v in pq.{reached}()
            if v != target fold = fold * 0.9 + a[v] / (abs(double(x[v])) + 0.3 + turn); end
        end
        folds.append(fold);
        for v in 0:x.size() priorities.append(x[v]); marks.append(mark[v]); end
        for at in 0:side.size() sides.append(side[at]); end
        counts.append(count[0]);
        nexts.append({next});
    end
    sum = total;
end
"""


class Iterated(NamedTuple):
    from_one: bool
    """Each search has one source, as lanes need."""
    in_order: bool
    """It sums up in the order of priority."""

    def text(self, once):
        vectors = rf"^const ((?:{'|'.join(_PRIVATE)}) : (?:vector|Side).*)"
        declarations = re.findall(vectors, once, re.MULTILINE)
        text = re.sub(rf"^const ({'|'.join(_PRIVATE)}) .*\n", "", once, flags=re.MULTILINE)
        text = re.sub(r"\ba\[\w+\]", r"mod(\g<0> + turn, 10)", text)
        text = re.sub(r"\bcount\b", "count[0]", text)
        if self.from_one:
            text = text.replace("starts.apply(begin)", "begin(source)")
            text = text.replace(", starts)", ", source)")
        for name, captures in _CAPTURES.items():
            typed = ", ".join(f"{each} : {_PRIVATE[each]}" for each in captures)
            text = re.sub(rf"(?<!func )\b{name}\b", f"{name}[{', '.join(captures)}]", text)
            text = text.replace(f"func {name}(", f"func {name}[{typed}](")
        functions, _, entry = text.partition("export func")
        parts = r"given_room;\s*(b = given_b;)?(.*)return x, .*count\[0\], (.*);"
        shared, search, next_ = re.search(parts, entry, re.DOTALL).groups("")
        return functions + _ENTRY.format(
            shared=shared,
            declarations=" ".join(f"var {each}" for each in declarations),
            search=search.replace("pq = new", "var pq = new"),
            reached="getReachedInOrder" if self.in_order else "getReached",
            next=next_,
        )

    def as_seen(self, inputs, turn):
        starts = inputs.starts[:1] if self.from_one else inputs.starts
        return inputs._replace(a=[(each + turn) % 10 for each in inputs.a], starts=starts)

    def fold(self, inputs, turn, x, sign):
        """From the priorities that the iteration has found."""
        limits = np.finfo(x.dtype) if x.dtype.kind == "f" else np.iinfo(x.dtype)
        reached = np.flatnonzero(x < limits.max if sign > 0 else x > limits.min).tolist()
        x, fold = x.tolist(), 0.0
        for v in sorted(reached, key=lambda v: sign * x[v] * self.in_order):
            if v != inputs.target:
                fold = fold * 0.9 + inputs.a[v] / (abs(float(x[v])) + 0.3 + turn)
        return fold
