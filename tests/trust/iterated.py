"""A generated ordered program as the body of a `par_for`, with a start for each iteration.

Its globals become private, and reach its functions as captures. Only `total` stays shared.
"""

import re

_PRIVATE = {
    "x": "vector{Vertex}(P)",
    "side": "Side",
    "seen": "vector{Vertex}(int)",
    "mark": "vector{Vertex}(int64)",
    "done": "vector{Vertex}(bool)",
    "count": "list{int64}",
    "room": "int",
    "pq": "priority_queue{Vertex}(P)",
}
_CAPTURES = {
    "begin": ("x", "room"),
    "is_set": ("x",),
    "reaches": ("x",),
    "visit": ("seen",),
    "own_step": ("x", "mark", "done", "count"),
    "on_edge": ("x", "side", "mark", "done", "pq"),
}
# The results are copied, since a vector that leaves its iteration is not recycled.
_ENTRY = """export func run_all(g : edgeset{{Edge}}(Vertex, Vertex, W),
        given : vector{{Vertex}}(int), all_starts : list{{vertexset{{Vertex}}}},
        targets : list{{Vertex}}, rooms : list{{int}}, given_b : vector{{Edge}}(int))
        -> (priorities : list{{P}}, sides : list{{Item}}, sum : int64, marks : list{{int64}},
            counts : list{{int64}}, nexts : list{{int}})
    edges = g;
    a = given;
    {shared}
    par_for turn in 0:targets.size()
        var starts = all_starts[turn];
        var target = targets[turn];
        var room = rooms[turn];
        var count : list{{int64}} = {{0}};
        {declarations}
        {search}
        for v in 0:x.size() priorities.append(x[v]); marks.append(mark[v]); end
        for at in 0:side.size() sides.append(side[at]); end
        counts.append(count[0]);
        nexts.append({next});
    end
    sum = total;
end
"""


def iterated(text):
    vectors = rf"^const ((?:{'|'.join(_PRIVATE)}) : (?:vector|Side).*)"
    declarations = re.findall(vectors, text, re.MULTILINE)
    text = re.sub(rf"^const ({'|'.join(_PRIVATE)}) .*\n", "", text, flags=re.MULTILINE)
    text = re.sub(r"\bcount\b", "count[0]", text)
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
        next=next_,
    )
