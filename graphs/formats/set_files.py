"""Set systems in files: the two layouts of OR-Library, one set a line, or any graph."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...errors import GraphError
from ..labels import RangeLabels
from ..sets import SetSystem, as_set_system, build_set_system, require_covered
from .names import number_names, numbers_in
from .options import Options, size_fault
from .registry import detect, format_named
from .source import FileError, StrPath, open_source
from .text import Text
from .words import Lines, read_names

SET_FORMATS = ("orlib-elements", "orlib-sets", "lines")


def load_sets(
    path: StrPath, *, format: str | None = None, encoding: str | None = None
) -> SetSystem:
    """Read a set system. `format` is one of `SET_FORMATS` or of the graph formats."""
    as_graph = None if format in (None, *SET_FORMATS) else format_named(str(format), SET_FORMATS)
    with open_source(path, encoding) as source:
        if format is None:
            as_graph = detect(source)
        if as_graph is not None:
            return as_set_system(as_graph.read(source, Options(weight=False)))
        pieces, lines = read_names(Text(source), "#")
        if format == "lines":
            return _one_set_a_line(pieces, lines)
        words = numbers_in(pieces)
        if format is None:
            found = None if words is None else _try_both_layouts(words, lines)
            return found or _one_set_a_line(pieces, lines)
        if words is None:
            raise source.error(
                "an OR-Library file holds only numbers, but this one has other words"
            )
        return _LAYOUTS[format](words, lines)


def _one_set_a_line(pieces: list[Any], lines: Lines) -> SetSystem:
    """A blank line is an empty set, so that a set's position tells its line."""
    widths = np.trim_zeros(lines.widths, "b")
    elements, (members,) = number_names(pieces)
    owners = np.repeat(np.arange(len(widths)), widths)
    return build_set_system(RangeLabels(0, len(widths)), len(elements), owners, members)


def _try_both_layouts(words: np.ndarray, lines: Lines) -> SetSystem | None:
    """A layout fits if it accounts for every word; hardly any other file does so by chance."""
    fitting, faults = [], {}
    for name, read in _LAYOUTS.items():
        try:
            fitting.append(read(words, lines))
        except FileError as fault:
            faults[name] = str(fault).removeprefix(lines.source.name).lstrip(",: ")
    if len(fitting) > 1:
        raise GraphError(
            "the file fits both layouts of OR-Library; give the format orlib-elements or orlib-sets"
        )
    if not fitting and _resembles_or_library(words, lines):
        raise GraphError(
            "this looks like a damaged OR-Library file; if it has one set a line, give the format "
            "'lines'" + "".join(f"\n  as {name}: {fault}" for name, fault in faults.items())
        )
    return fitting[0] if fitting else None


def _resembles_or_library(words: np.ndarray, lines: Lines) -> bool:
    """Two counts, and then lines that repeat a cost or count their own elements, as no set does."""
    widths = lines.widths[lines.widths > 0][:1000]
    if len(widths) < 2 or widths[0] != 2:
        return False
    rows = [row.tolist() for row in np.split(words[: widths.sum()], np.cumsum(widths)[:-1])[1:]]
    repeating = any(len(set(row)) < len(row) for row in rows)
    self_counting = sum(len(row) > 2 and row[1] == len(row) - 2 for row in rows)
    return repeating or (self_counting > 2 and 2 * self_counting > len(rows))


def _by_element(words: np.ndarray, lines: Lines) -> SetSystem:
    """Every set's cost, and then for each element a count and the sets that hold it."""
    num_elements, num_sets = _read_counts(words, lines)
    _, counts, at = _walk_records(words, lines, 2 + num_sets, num_elements, 0, "elements")
    owners = lines.integers(words, at, range(1, num_sets + 1), "set") - 1
    members = np.repeat(np.arange(num_elements), counts)
    return _build(num_elements, owners, members, words[2 : 2 + num_sets])


def _by_set(words: np.ndarray, lines: Lines) -> SetSystem:
    """For each set its cost, a count and its elements."""
    num_elements, num_sets = _read_counts(words, lines)
    starts, counts, at = _walk_records(words, lines, 2, num_sets, 1, "sets")
    members = lines.integers(words, at, range(1, num_elements + 1), "element") - 1
    return _build(num_elements, np.repeat(np.arange(num_sets), counts), members, words[starts])


_LAYOUTS: dict[str, Callable[[np.ndarray, Lines], SetSystem]] = {
    "orlib-elements": _by_element,
    "orlib-sets": _by_set,
}


def _read_counts(words: np.ndarray, lines: Lines) -> list[int]:
    if len(words) < 2:
        raise lines.source.error("expected the counts of elements and of sets")
    counts = lines.integers(words, slice(2), range(1, 2**62), "count").tolist()
    if fault := size_fault(max(counts), 0):
        raise lines.error_at(0, fault.replace("vertices", "sets or elements"))
    return counts


def _walk_records(
    words: np.ndarray, lines: Lines, at: int, num_records: int, lead: int, what: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Follow records of `lead` words, a count and that many items, to the end of the file.

    Returns where each record starts, its count, and the indices of all the items.
    """
    starts = []
    while len(starts) < num_records and at + lead < len(words):
        count = words.item(at + lead)
        if not (0 <= count < 2**62 and count == int(count)):
            raise lines.error_at(at + lead, f"{count} is not a count")
        starts.append(at)
        at += lead + 1 + int(count)
    if len(starts) < num_records or at > len(words):
        raise lines.source.error(
            f"the file is truncated: it ends within its {num_records:,} {what}"
        )
    if at < len(words):
        raise lines.error_at(at, f"the file goes on after its {num_records:,} {what}")
    first = np.array(starts)
    counts = np.diff(first, append=at) - (lead + 1)
    headers_so_far = (lead + 1) * np.arange(1, num_records + 1)
    return first, counts, first[0] + np.arange(counts.sum()) + np.repeat(headers_so_far, counts)


def _build(
    num_elements: int, owners: np.ndarray, members: np.ndarray, costs: np.ndarray
) -> SetSystem:
    require_covered(members, num_elements, first_label=1)
    return build_set_system(RangeLabels(1, len(costs)), num_elements, owners, members, costs)
