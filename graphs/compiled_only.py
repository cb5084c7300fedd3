"""The methods that a graph has inside a function with `@ogc.jit`, where a vertex is a position."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import only_compiled

Vertices = int | Iterable[int] | None


class CompiledOnly:
    __slots__ = ()

    def out_edges(
        self, vertices: Vertices = None, *, numbers: bool = False, label: str = ""
    ) -> Iterator[tuple[Any, ...]]:
        """With `@ogc.jit`: loops over the edges out of one vertex, of some, or of all.

        Each is `u, v, weight`, or `u, v` if the loop names only two, and `numbers=True` adds the
        edge's number. Those of one vertex come in order. Any others run in parallel, under the
        schedule for `label`.
        """
        raise only_compiled("out_edges")

    def in_edges(
        self, vertices: Vertices = None, *, numbers: bool = False, label: str = ""
    ) -> Iterator[tuple[Any, ...]]:
        """With `@ogc.jit`: as `out_edges`, for the edges `u, v` whose `v` is among the vertices."""
        raise only_compiled("in_edges")

    def neighbors(self, vertex: int) -> Iterator[int]:
        """With `@ogc.jit`: loops over the targets of a vertex's edges, in order."""
        raise only_compiled("neighbors")

    def vertices(self) -> set[int]:
        """With `@ogc.jit`: a new set of all the vertices."""
        raise only_compiled("vertices")

    def out_degree(self, vertex: int | None = None) -> Any:
        """With `@ogc.jit`: the number of a vertex's out-edges, or a new array of them all."""
        raise only_compiled("out_degree")

    def in_degree(self, vertex: int | None = None) -> Any:
        """With `@ogc.jit`: the number of a vertex's in-edges, or a new array of them all."""
        raise only_compiled("in_degree")
