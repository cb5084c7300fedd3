"""All that generated code knows of the C runtime: its structs, constants and functions.

The verifier holds the IR to this, and `tests/test_runtime_interface.py` holds the C code to it.
"""

from collections.abc import Iterator
from enum import Flag, IntEnum, auto
from typing import NamedTuple

from xdsl.dialects.builtin import StringAttr, f64, i1, i32, i64
from xdsl.ir import Attribute
from xdsl.utils.str_enum import StrEnum

from ..graph.types import VertexSetType
from .types import StructType, ptr, string

NO_KEY = 2**63 - 1
NOT_STARTED = -(2**63)
"""The current key of buckets that were never opened."""
LONG_ROW = 4096
"""A row with more arcs than this is divided among threads."""
RUN_SHIFT = 7
"""A recycled vector has a flag for each run of 2**RUN_SHIFT elements."""


class Balance(IntEnum):
    STATIC = 0
    DYNAMIC = 1
    EDGE_AWARE = 2


class Number(IntEnum):
    """The kinds of priority."""

    SIGNED = 0
    UNSIGNED = 1
    REAL = 2


class Failure(StrEnum):
    """Why a check stops the program. The runtime numbers them in this order."""

    MISUSE = auto()
    OVERFLOW = auto()


class Field(NamedTuple):
    struct: str
    name: str
    word: int
    type: Attribute
    varies: bool
    """Whether it may change while threads run a work loop."""


STRUCTS: dict[str, "Struct"] = {}


class Struct:
    """The leading 64-bit words of a struct, in order. `words` is its size, if code makes room."""

    def __init__(
        self, name: str, /, *, varying: tuple[str, ...] = (), words: int = 0, **fields: Attribute
    ) -> None:
        self.name, self.type, self.words = name, StructType(StringAttr(name)), words
        self.fields = {
            field: Field(name, field, word, type_, field in varying)
            for word, (field, type_) in enumerate(fields.items())
        }
        STRUCTS[name] = self

    def __getattr__(self, field: str) -> Field:
        if field not in vars(self).get("fields", ()):
            raise AttributeError(field)
        return self.fields[field]

    def __iter__(self) -> Iterator[Field]:
        return iter(self.fields.values())


CALL = Struct("call", status=i64, num_vertices=i64, globals=ptr, num_edges=i64, varying=("status",))
LIST = Struct("list", tail=ptr, end=ptr, begin=ptr, varying=("tail", "end", "begin"), words=3)
SPAN = Struct(
    "span",
    items=ptr,
    begin=i64,
    end=i64,
    limit=i64,
    taken=i64,
    varying=("items", "begin", "end", "limit", "taken"),
    words=5,
)
EDGES = Struct(
    "edges",
    offsets=ptr,
    offset_shift=i64,
    targets=ptr,
    weights=ptr,
    num_arcs=i64,
    numbers=ptr,
    num_edges=i64,
    shares_numbers=i64,
    num_vertices=i64,
)
VECTOR = Struct("vector", data=ptr, length=i64, capacity=i64, varying=("length", "capacity"))
"""Also a list, whose `data` varies too."""
SET = Struct("set", items=ptr, count=i64, varying=("items", "count"))
SHARD = Struct("shard", ring=ptr)
BUCKETS = Struct(
    "buckets",
    priorities=VECTOR.type,
    current=i64,
    base=i64,
    size=i64,
    mask=i64,
    delta=i64,
    shift=i64,
    shards=ptr,
    queued=ptr,
)
RESCAN = Struct("rescan", bound=i64)
LAZY = Struct("lazy", counts=ptr, buffers=ptr)
QUEUE = Struct("queue", buckets=BUCKETS.type, rescan=RESCAN.type, lazy=LAZY.type)
WINDOW = Struct("window", end=i64, varying=("end",), words=7)
LEVELS = Struct("levels", priority=i64, varying=("priority",), words=7)
LANES = Struct(
    "lanes",
    priorities=ptr,
    results=ptr,
    batch=ptr,
    sources=ptr,
    pile=ptr,
    keys=ptr,
    ready=ptr,
    reached=ptr,
    unranked=i64,
    waiting=i64,
    lowest=i64,
    varying=("unranked", "waiting", "lowest"),
)


class Trait(Flag):
    NONE = 0
    UNSEEN = auto()
    """It may stop the program, but does nothing else by which that could tell how often it ran."""
    LOCATED = auto()
    """It takes the call's place in the source, as one more argument, for its errors."""
    PRIVATE = auto()
    """Its result points to memory that only this thread uses."""
    TIMER = auto()
    RARE = auto()
    NO_RETURN = auto()


class Function(NamedTuple):
    parameters: tuple[Attribute, ...]
    result: Attribute | None
    traits: Trait


def _takes(
    *parameters: Attribute, gives: Attribute | None = None, traits: Trait = Trait.NONE
) -> Function:
    return Function(parameters, gives, traits)


_UNSEEN, _LOCATED, _PRIVATE, _RARE = Trait.UNSEEN, Trait.LOCATED, Trait.PRIVATE, Trait.RARE
_STOPS = _UNSEEN | _RARE | Trait.NO_RETURN
_list, _span, _edges, _vector, _set = LIST.type, SPAN.type, EDGES.type, VECTOR.type, SET.type
_buckets, _queue, _window, _levels = BUCKETS.type, QUEUE.type, WINDOW.type, LEVELS.type
_lanes, _set_handle = LANES.type, VertexSetType()

FUNCTIONS = {
    # call.c, stack.c, deferred.c
    "ogc_current_call": _takes(gives=CALL.type),
    "ogc_make_globals": _takes(i64),
    "ogc_count_round": _takes(),
    "ogc_vertex_count": _takes(gives=i64, traits=_LOCATED),
    "ogc_assume_vertices": _takes(i64),
    "ogc_check_stack": _takes(traits=_UNSEEN | _LOCATED),
    "ogc_stop": _takes(traits=_STOPS),
    "ogc_fail": _takes(i64, string, i64, i64, traits=_STOPS | _LOCATED),
    "ogc_defer_failure": _takes(
        _queue, ptr, i32, i64, i64, string, i64, i64, traits=_UNSEEN | _RARE | _LOCATED
    ),
    "ogc_has_deferred": _takes(gives=i1, traits=_UNSEEN),
    "ogc_raise_deferred": _takes(_queue, i64),
    # host.c
    "ogc_load": _takes(string, i64, gives=_edges, traits=_LOCATED),
    "ogc_build": _takes(_vector, _vector, _vector, i64, gives=_edges, traits=_LOCATED),
    "ogc_export_edges": _takes(_edges, i64, gives=i64),
    "ogc_transpose": _takes(_edges, i64, gives=_edges),
    "ogc_knob": _takes(i64, _edges, gives=i64),
    "ogc_argc": _takes(gives=i64, traits=_UNSEEN),
    "ogc_argv": _takes(i64, gives=string, traits=_UNSEEN | _LOCATED),
    "ogc_atoi": _takes(string, gives=i64, traits=_UNSEEN | _LOCATED),
    "ogc_atof": _takes(string, gives=f64, traits=_UNSEEN | _LOCATED),
    "ogc_compare_strings": _takes(string, string, gives=i64, traits=_UNSEEN),
    "ogc_start_timer": _takes(traits=Trait.TIMER),
    "ogc_stop_timer": _takes(gives=f64, traits=Trait.TIMER | _LOCATED),
    "ogc_print_string": _takes(string),
    "ogc_print_integer": _takes(i64),
    "ogc_print_real": _takes(f64, i64),
    # memory.c, vectors.c, recycling.c
    "ogc_list_reserve": _takes(_list, i64),
    "ogc_list_append": _takes(_list, i64, gives=ptr, traits=_RARE | _PRIVATE),
    "ogc_marks": _takes(gives=ptr),
    "ogc_push_local": _takes(i64, gives=ptr, traits=_UNSEEN | _PRIVATE),
    "ogc_pop_local": _takes(traits=_UNSEEN),
    "ogc_vector_new": _takes(i64, i64, gives=_vector),
    "ogc_vector_grow": _takes(_vector, i64, traits=_RARE),
    "ogc_vector_recycled": _takes(i64, i64, i64, i64, gives=_vector),
    "ogc_flag_run": _takes(ptr, i64, traits=_RARE | _UNSEEN),
    "ogc_vector_borrow": _takes(ptr, i64, i64, gives=_vector),
    "ogc_vector_copy": _takes(ptr, i64, i64, gives=_vector),
    "ogc_vector_export": _takes(_vector, gives=ptr),
    "ogc_export_list": _takes(_vector, gives=ptr),
    "ogc_vector_delete": _takes(_vector),
    # sets.c
    "ogc_set_new": _takes(i64, gives=_set_handle, traits=_LOCATED),
    "ogc_set_range": _takes(i64, i64, gives=_set_handle, traits=_LOCATED),
    "ogc_set_import": _takes(ptr, gives=_set_handle),
    "ogc_set_gather": _takes(gives=_set_handle),
    "ogc_set_resolve": _takes(_set_handle, gives=_set, traits=_LOCATED),
    "ogc_set_flags": _takes(_set, gives=ptr),
    "ogc_set_add": _takes(_set, i64),
    "ogc_set_sort": _takes(_set),
    "ogc_set_work": _takes(_set, _edges, i64, gives=i64),
    "ogc_set_list": _takes(_set, gives=_vector),
    "ogc_export_set": _takes(_set, gives=ptr),
    "ogc_set_delete": _takes(_set),
    # gather.c
    "ogc_gathered": _takes(gives=_list, traits=_PRIVATE),
    "ogc_gathered_weights": _takes(gives=_list, traits=_PRIVATE),
    "ogc_gathered_numbers": _takes(gives=_list, traits=_PRIVATE),
    "ogc_as_bits": _takes(ptr, gives=ptr),
    "ogc_edges_begin": _takes(_edges, gives=_edges),
    "ogc_edges_end": _takes(_edges, i64, i64),
    # team.c, and OpenMP's own
    "ogc_team_size": _takes(i64, gives=i32),
    "ogc_team_begin": _takes(ptr, ptr, gives=ptr),
    "ogc_team_member": _takes(gives=ptr),
    "ogc_team_end": _takes(),
    "ogc_team_barrier": _takes(),
    "ogc_thread_id": _takes(gives=i64),
    "ogc_thread_count": _takes(gives=i64),
    "ogc_claim": _takes(_span, ptr, i64, i64, _edges, gives=i1),
    "ogc_claim_alone": _takes(_span, ptr, i64, gives=i1),
    "ogc_locks": _takes(gives=ptr),
    "ogc_lock": _takes(ptr, ptr),
    "ogc_unlock": _takes(ptr, ptr),
    "GOMP_parallel": _takes(ptr, ptr, i32, i32),
    # queue.c, buckets/
    "ogc_queue_new": _takes(_vector, i64, i64, i64, i64, i64, gives=_queue),
    "ogc_queue_delete": _takes(_queue),
    "ogc_buckets_reserve": _takes(_buckets, SHARD.type, i64, gives=ptr, traits=_RARE | _PRIVATE),
    "ogc_buckets_lowest": _takes(_buckets, gives=i64),
    "ogc_buckets_backlog": _takes(_buckets, gives=i64),
    "ogc_buckets_open": _takes(_buckets, gives=i64),
    "ogc_buckets_announce": _takes(_buckets, gives=i64),
    "ogc_buckets_begin_round": _takes(_buckets, i64, _edges),
    "ogc_buckets_end_round": _takes(_buckets),
    "ogc_buckets_team_size": _takes(_buckets, _edges, gives=i32),
    "ogc_buckets_claim": _takes(_span, _buckets, i64, _edges, gives=i1),
    "ogc_buckets_claim_alone": _takes(_span, _buckets, gives=i1),
    # iterations.c, appends.c
    "ogc_has_too_few_iterations": _takes(i64, gives=i1, traits=_UNSEEN),
    "ogc_par_for_begin": _takes(i64, i64, gives=i32),
    "ogc_par_for_enter": _takes(),
    "ogc_claim_iterations": _takes(_span, gives=i1),
    "ogc_vector_escapes": _takes(_vector, _vector),
    "ogc_end_iteration": _takes(i64),
    "ogc_par_for_leave": _takes(),
    "ogc_par_for_end": _takes(),
    "ogc_own_list": _takes(_vector, gives=_vector, traits=_PRIVATE),
    # reached.c
    "ogc_reached": _takes(_queue, gives=_set_handle),
    "ogc_reached_in_order": _takes(_queue, gives=_vector),
    # heap.c
    "ogc_heap_begin": _takes(_queue),
    "ogc_heap_push": _takes(_queue, i32),
    "ogc_heap_advance": _takes(_queue, gives=i1),
    "ogc_heap_next": _takes(_queue, gives=i32),
    "ogc_heap_open": _takes(_queue, gives=i64),
    "ogc_heap_take": _takes(_queue, gives=i32, traits=_LOCATED),
    "ogc_heap_best": _takes(_queue, gives=i32),
    "ogc_heap_lowest": _takes(_queue, gives=i64),
    "ogc_heap_size": _takes(_queue, gives=i64),
    "ogc_heap_put_back": _takes(_queue),
    # optimizations/
    "ogc_lazy_begin": _takes(_queue),
    "ogc_share_row": _takes(ptr, i64, gives=i1, traits=_RARE),
    "ogc_claim_row": _takes(ptr, i64, _edges, gives=i1),
    "ogc_fusion_take_own": _takes(_span, _queue, i64, _edges, gives=i1),
    "ogc_fusion_take_early": _takes(_span, _queue, i64, gives=i1),
    "ogc_adapt_begin": _takes(_queue, i64),
    "ogc_adapt_open": _takes(_queue, gives=i64),
    "ogc_adapt_announce": _takes(_queue, gives=i64),
    "ogc_adapt_begin_round": _takes(_queue, i64, _edges),
    "ogc_adapt_end_round": _takes(_queue),
    "ogc_adapt_take_own": _takes(_span, _queue, i64, _edges, gives=i1),
    "ogc_rescan_begin": _takes(_queue, i64),
    "ogc_rescan_is_due": _takes(_queue, gives=i1),
    "ogc_rescan_refill": _takes(_queue),
    "ogc_rescan_end": _takes(_queue),
    "ogc_rescan_backlog": _takes(_queue, gives=i64),
    "ogc_window_begin": _takes(_window, _queue, _edges, f64),
    "ogc_window_of_sums": _takes(_window, ptr, i64),
    "ogc_window_pauses": _takes(_window, gives=i1),
    "ogc_window_round": _takes(_window, gives=_edges),
    "ogc_window_close": _takes(_window, gives=i1),
    "ogc_levels_begin": _takes(_levels, _queue, _edges, i64, ptr, i64, i64, i64),
    "ogc_levels_pauses": _takes(_levels, gives=i1),
    "ogc_levels_take": _takes(_levels, gives=i1),
    "ogc_claim_batch": _takes(_span, gives=i1),
    "ogc_own_lanes": _takes(i64, i64, gives=_lanes, traits=_PRIVATE),
    "ogc_lanes_should_plan": _takes(_lanes, _edges, i64, gives=i1),
    "ogc_lanes_plan": _takes(_lanes, _edges, i64),
    "ogc_lanes_begin": _takes(_lanes, i64, gives=i1),
    "ogc_lanes_queue": _takes(_lanes, ptr, i64),
    "ogc_lanes_select": _takes(_lanes, i64, gives=i64),
    "ogc_lanes_reached": _takes(_lanes, gives=i64),
    "ogc_lanes_finish": _takes(_lanes),
    "ogc_lane_of": _takes(_lanes, i64, gives=i64),
    "ogc_lanes_copy": _takes(_lanes, i64, _vector),
}
