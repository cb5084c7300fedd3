"""The words of the runtime's structs that generated code reads. runtime/c asserts the same."""

from enum import IntEnum


class Call(IntEnum):
    STATUS = 0
    NUM_VERTICES = 1
    GLOBALS = 2


class List(IntEnum):
    TAIL = 0
    END = 1
    BEGIN = 2


class Span(IntEnum):
    ITEMS = 0
    BEGIN = 1
    END = 2
    LIMIT = 3


class Edges(IntEnum):
    OFFSETS = 0
    OFFSET_SHIFT = 1
    TARGETS = 2
    WEIGHTS = 3
    NUM_ARCS = 4


class Vector(IntEnum):
    DATA = 0


class Set(IntEnum):
    ITEMS = 0
    COUNT = 1


class Queue(IntEnum):
    PRIORITIES = 0
    CURRENT = 1
    BASE = 2
    SIZE = 3
    MASK = 4
    DELTA = 5
    SHIFT = 6
    SHARDS = 7
    QUEUED = 8
    COUNTS = 9
    BOUND = 10


class Shard(IntEnum):
    RING = 0
    CHANGED = 1


class Balance(IntEnum):
    STATIC = 0
    DYNAMIC = 1
    EDGE_AWARE = 2


NO_KEY = 2**63 - 1
RUN_SHIFT = 7
"""A recycled vector has a flag for each run of 2**RUN_SHIFT elements."""
