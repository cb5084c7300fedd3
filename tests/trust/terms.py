"""Expressions over an edge and data that never changes, written so that Python can read them too.

`a` is a vector over the vertices, and `b` one over the edges.
"""

import math
from functools import cache

from hypothesis import strategies as st

_OF_VERTEX = ["a[v]", "mod(v, 3)", "mod(a[v] + v, 7)", "abs(a[v] - 5)"]
_OF_EDGE = ["b[e]", "b[e]", "mod(e, 4)"]
_PAIR = ["({} + {})", "min({}, {})", "max({}, {})", "abs({} - {})", "({} * {})"]
FILTER = st.sampled_from(["a[v] != 3", "mod(v, 5) > 0", "a[v] > 1 or v < 4"])


def filled(templates, *parts):
    return st.builds(str.format, st.sampled_from(templates), *parts)


def _at(vertex):
    return st.sampled_from([each.replace("v", vertex) for each in _OF_VERTEX])


def terms(numbered):
    """Whole numbers up to about a thousand, which are negative only if the weight is."""
    own = [st.sampled_from(_OF_EDGE)] * numbered
    leaf = st.one_of(*own, st.just("w"), st.integers(0, 9).map(str), _at("src"), _at("dst"))
    return st.one_of(*own, st.just("w"), leaf, filled(_PAIR, leaf, leaf))


def tests(term):
    test = filled(["{} < {}", "{} >= {}", "{} != {}", "mod({} + {}, 2) == 0"], term, term)
    return test | filled(["({} or {})", "({} and not {})"], test, test)


@cache
def _code(expression):
    return compile(f"lambda src=0, dst=0, w=0, e=0, p=0, v=0: {expression}", "<term>", "eval")


def function(expression, a, b):
    return eval(_code(expression), {"a": a, "b": b, "mod": lambda x, y: int(math.fmod(x, y))})
