"""What the reader of Python and the type checker both know of an `Operation`."""

from . import types

ELEMENT_TYPES = {
    "bool": types.BOOL,
    "int32": types.INT32,
    "uint32": types.UINT,
    "int64": types.INT64,
    "float32": types.FLOAT,
    "float64": types.DOUBLE,
}
"""By NumPy's names, each of which is also the operation that converts to it."""

_OF_ONE = """
    acos acosh asin asinh atan atanh cbrt ceil cos cosh degrees erf erfc exp exp2 expm1 fabs floor
    isfinite isinf isnan log log10 log1p log2 radians sin sinh sqrt tan tanh trunc
"""
_OF_TWO = "atan2 copysign fmod gcd hypot pow"
MATHS: dict[str, int] = {**dict.fromkeys(_OF_ONE.split(), 1), **dict.fromkeys(_OF_TWO.split(), 2)}
"""The functions of `math`, with the number of their arguments."""

QUEUE_METHODS = {
    "best_priority": "getBestPriority",
    "current_priority": "getCurrentPriority",
    "estimated_size": "estimatedSize",
    "finished": "finished",
    "next_priority": "getNextPriority",
    "pop": "dequeueReadySet",
    "pop_vertex": "dequeueVertex",
    "reached": "getReached",
    "reached_in_order": "getReachedInOrder",
    "update": "updatePriority",
    "update_max": "updatePriorityMax",
    "update_min": "updatePriorityMin",
    "update_sum": "updatePrioritySum",
}
"""Their names in the `.gt` language."""
