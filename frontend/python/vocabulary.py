"""The names that a compiled function has besides Python's own, for `help` and for type checkers."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal, TypeVar, overload

from ...errors import only_compiled

_T = TypeVar("_T")


class Vertex(int):
    """Annotates a parameter that takes a vertex by its label.

    Inside the function it is a position in `graph.labels`, and so an index of every array over the
    vertices. `list[ogc.Vertex]` and `set[ogc.Vertex]` take several labels.
    """


@overload
def prange(stop: int, /) -> Iterator[int]: ...
@overload
def prange(start: int, stop: int, step: int = 1, /) -> Iterator[int]: ...
@overload
def prange(items: Iterable[_T], /) -> Iterator[_T]: ...
def prange(*bounds_or_items: Any) -> Iterator[Any]:
    """Loops over a range, a list, an array or a set in any order, on all threads.

    What an iteration assigns before it reads it is its own, arrays and queues too. Iterations that
    depend on each other run in order instead.
    """
    raise only_compiled("ogc.prange")


def apply(vertices: Iterable[int], *, label: str = "") -> Iterator[int]:
    """Loops over a set of vertices on all threads, as a loop over their edges would.

    It may update priorities and follows a schedule, which `prange` does not. A read of what another
    iteration writes may see the value from before or after that.
    """
    raise only_compiled("ogc.apply")


class Queue:
    """A priority queue of vertices, inside a function with `@ogc.jit`.

    It orders them by their elements of `priorities`, an array over the vertices that it shares with
    the function. From then on, change that array by the updates below: an assignment queues
    nothing. `start` is a vertex, or a set or a list of them. Without it, the queue begins with each
    vertex whose priority is not null. Null is infinity or the largest number of the array's type,
    and under `higher_first` the other end.

    `coarsen=True` lets vertices of nearby priorities share a bucket, which gives the threads more
    to do. It suits an algorithm in which a vertex that improves may simply run again.

    A queue is true while it holds a vertex. An update that changes a priority queues the vertex,
    even one that was popped before, and each update returns whether it did.
    """

    def __init__(
        self,
        priorities: Any,
        start: int | Iterable[int] | None = None,
        *,
        order: Literal["lower_first", "higher_first"] = "lower_first",
        coarsen: bool = False,
    ) -> None:
        raise only_compiled("ogc.Queue")

    def __bool__(self) -> bool:
        """Whether it holds a vertex."""
        ...

    def pop(self) -> set[int]:
        """Removes the first bucket, and gives its vertices. The set is empty if there is none."""
        ...

    def pop_vertex(self) -> int:
        """Removes and gives one vertex of the best priority, the lowest if several have it."""
        ...

    def update_min(self, vertex: int, priority: Any) -> bool:
        """Lowers the vertex's priority to this one, if it is higher."""
        ...

    def update_max(self, vertex: int, priority: Any) -> bool:
        """Raises the vertex's priority to this one, if it is lower."""
        ...

    def update_sum(self, vertex: int, change: Any, threshold: Any = None) -> bool:
        """Adds to the vertex's priority, unless that is null.

        A negative change stops at `threshold`, and leaves alone a priority at or below it.
        """
        ...

    def update(self, vertex: int, priority: Any) -> bool:
        """Sets the vertex's priority, and queues it even if that is unchanged. Null removes it."""
        ...

    def finished(self, vertex: int | None = None) -> bool:
        """Whether the queue is empty, or the vertex's priority lies before its first bucket.

        In a loop over a set's edges: whether it lies before the current bucket.
        """
        ...

    def best_priority(self) -> Any:
        """The best priority in the queue, however wide the buckets are. Null if it is empty."""
        ...

    def current_priority(self) -> Any:
        """The first priority that the bucket which was last popped can hold."""
        ...

    def next_priority(self) -> Any:
        """The first priority that the bucket which `pop` would remove can hold, or null."""
        ...

    def estimated_size(self) -> int:
        """The number of entries, stale ones included. It depends on the schedule."""
        ...

    def reached(self) -> set[int]:
        """The vertices whose priority is not null, queued or not."""
        ...

    def reached_in_order(self) -> list[int]:
        """The same as a list: the best priority first, and equal ones in ascending order."""
        ...
