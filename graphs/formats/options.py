"""What the caller of `load` asked for, and the checks on a header that all readers share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import GraphError
from ..csr import MAX_ARCS, MAX_VERTICES
from ..graph import as_flag
from .text import Text, quoted

# Vertices without edges cost memory but no space in the file, so their number is bounded.
_FREE_VERTICES = 2**26
_VERTICES_PER_EDGE = 64


@dataclass(frozen=True)
class Options:
    directed: bool | None = None
    weight: str | int | bool | None = None  # a column's name or number; False for no weights
    columns: Sequence[str | int] | None = None  # those of the source and the target
    decimal: str | None = None
    sheet: str | None = None
    multigraph: bool | None = None  # None is what an .ogc file says, and False for any other
    is_format_named: bool = False
    # Readers note here how they read the file: its format, and the columns that they took.
    account: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise GraphError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.multigraph is not None:
            as_flag(self.multigraph, "multigraph")
        pair = self.columns
        if pair is not None and not (isinstance(pair, list | tuple) and len(pair) == 2):
            raise GraphError(f"columns must be a pair, the source and the target, not {pair!r}")

    def is_directed(self, file_says: bool = True) -> bool:
        return file_says if self.directed is None else self.directed

    def keeps_weights(self, file_has_them: bool) -> bool:
        """Settle `weight` for a format that has no columns to choose from."""
        if self.weight is None or self.weight is False:
            return file_has_them and self.weight is None
        if not file_has_them:
            raise GraphError(f"there is no column {self.weight!r}: the file has no weights")
        if self.weight != "weight":
            raise GraphError(f"there is no column {self.weight!r}: the only one is 'weight'")
        return True


def is_plausible(num_vertices: int, num_edges: int) -> bool:
    return num_vertices <= min(MAX_VERTICES, max(_FREE_VERTICES, _VERTICES_PER_EDGE * num_edges))


def size_fault(num_vertices: int, num_edges: int) -> str | None:
    """Why a header with these counts is refused, if it is."""
    if not 0 <= num_vertices <= MAX_VERTICES:
        return f"the header promises {num_vertices:,} vertices; the limit is {MAX_VERTICES:,}"
    if not 0 <= num_edges <= MAX_ARCS:
        return f"the header promises {num_edges:,} edges; the limit is {MAX_ARCS:,}"
    return None


def header_counts(text: Text, words: list[str], form: str) -> list[int]:
    """The `words` of the current line as counts. `form` shows what the line should look like."""
    if not all(word.isascii() and word.isdigit() and len(word) <= 30 for word in words):
        raise bad_header(text, form)
    return [int(word) for word in words]


def bad_header(text: Text, form: str) -> GraphError:
    line = text.peek()
    found = "the end of the file" if line is None else quoted(line)
    return text.error(f"expected the header '{form}', but found {found}")


def check_sizes(text: Text, num_vertices: int, num_edges: int) -> None:
    """Refuse the counts of the current line if they are absurd."""
    if fault := size_fault(num_vertices, num_edges):
        raise text.error(fault)
    if not is_plausible(num_vertices, num_edges):
        raise text.error(
            f"the header promises {num_vertices:,} vertices for only {num_edges:,} edges; beyond "
            f"{_FREE_VERTICES:,} vertices the limit is {_VERTICES_PER_EDGE} for each edge"
        )


def check_count(promised: int, found: int, what: str) -> None:
    if found != promised:
        cause = "the file is truncated: " if found < promised else ""
        raise GraphError(f"{cause}the header promises {promised:,} {what}, but there are {found:,}")
