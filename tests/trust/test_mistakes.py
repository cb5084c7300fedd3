"""A mistake in an ordered loop is the same located error under every strategy and optimization."""

import pytest
from language.support import INT_MAX, build, distances, sample

import ogc

PROGRAM = """
const x : Ints = INT_MAX;
const other : Ints = 0;
const pq : Queue;
func deep(n : int) -> r : int if n > 0 r = deep(n + 1) + deep(n + 2); end end % too deep
func relax[far : int, zero : int, huge : int, endless : int](s : Vertex, d : Vertex, w : int)
    var gap = other[d + far * (d == 77)]; % out of range
    gap += 0 / (d - zero); % division by zero
    gap += deep(d == endless);
    var new_x = x[s] + w + gap + huge * (d == 77); % overflows int
    pq.updatePriorityMin(d, new_x);
end
export func search(g : Graph, far : int, zero : int, huge : int, endless : int, gone : int)
        -> r : Ints
    x[0] = 0;
    if gone != 1
        pq = new priority_queue{Vertex}(int)(true, "lower_first", x, 0);
    end
    if gone == 2 delete pq; end
    while not pq.finished() % before it is made or after it is deleted
        #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(relax[far, zero, huge, endless]);
    end
    r = x;
end
"""
RIGHT = {"far": 0, "zero": -1, "huge": 0, "endless": -1, "gone": 0}
MISTAKES = [
    ({"far": 400}, "out of range"),
    ({"far": -78}, "out of range"),
    ({"far": 2**30}, "out of range"),
    ({"zero": 77}, "division by zero"),
    ({"huge": INT_MAX}, "overflows int"),
    ({"endless": 77}, "too deep"),
    ({"gone": 1}, "before it is made"),
    ({"gone": 2}, "after it is deleted"),
]


@pytest.mark.parametrize("recurses", [False, True])
@pytest.mark.parametrize(
    "settings",
    [{}, {"priority_update": "lazy", "direction": "SparsePush-DensePull"}],
    ids=["default", "lazy"],
)
def test_mistakes(settings, recurses):
    """Without the recursive call, the edges are screened with vectors first."""
    text = PROGRAM if recurses else PROGRAM.replace("gap += deep(d == endless);", "")
    program, given = build(text, ogc.Schedule(**settings)), sample()
    for threads in (1, 5):
        for mistake, message in MISTAKES:
            if "endless" in mistake and not recurses:
                continue
            with pytest.raises(ogc.ExecutionError, match=message) as caught:
                program.search(given.graph, **RIGHT | mistake, threads=threads)
            assert message in text.split("\n")[caught.value.line - 1].partition("%")[2]
        assert program.search(given.graph, **RIGHT, threads=threads).tolist() == distances(given)
