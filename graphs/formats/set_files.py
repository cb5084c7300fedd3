"""Set systems in files: the two layouts of OR-Library, one set a line, or any graph."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...errors import GraphError, suggesting_options
from ..labels import Labels, RangeLabels
from ..sets import SetSystem, as_set_system, build_set_system, require_covered
from ..warning import warn
from . import dense, matrix_market, neighbour_lists, set_tables
from .advice import setting
from .amounts import is_amount
from .foreign import refuse_known
from .layout import split_fields
from .names import number_names, numbers_in
from .options import Options, size_fault
from .registry import TABLE_FORMATS, Format, detect, format_named, settle_format
from .source import FileError, Source, StrPath, open_source
from .table_top import MOST_TITLE_ROWS
from .text import Text
from .words import Lines, list_delimiter, read_lists

SET_FORMATS = ("orlib-elements", "orlib-sets", "lines")


@suggesting_options
def load_sets(
    path: StrPath,
    *,
    format: str | None = None,
    weight: str | int | None = None,
    columns: Sequence[str | int] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> SetSystem:
    """Read a set system. `format` is one of `SET_FORMATS` or of the graph formats.

    In a table, `columns` is the set and the element, and `weight` is the column of the sets' costs,
    or False for none. The other options are those of `load`.
    """
    return read_sets(path, Options(None, weight, columns, decimal, sheet), format, encoding)


def read_sets(
    path: StrPath, options: Options, format: str | None, encoding: str | None
) -> SetSystem:
    chosen = None if format in (None, *SET_FORMATS) else format_named(str(format), SET_FORMATS)
    options = replace(options, is_format_named=format is not None)
    with open_source(path, encoding) as source:
        chosen = chosen if format else _detect(source, options)
        if chosen is not None:
            settle_format(chosen, options)
            return _read_as(chosen, source, options)
        if options.weight or options.columns or options.decimal or options.sheet:
            raise GraphError(f"columns and their options apply to tables, not to {format}")
        refuse_known(source)
        system = _read_words(source, format)
        is_unicost = options.weight is False and system.costs is not None
        return as_set_system(system, np.ones(system.num_sets, np.int64) if is_unicost else None)


def _detect(source: Source, options: Options) -> Format | None:
    """None for a file of lines or of OR-Library."""
    found = detect(source)
    if found is not None and found.name in ("lgl", "adjlist"):  # sets may look just like these
        is_named = source.suffix in found.shared_suffixes or neighbour_lists.has_colons(source)
        found = found if is_named else None
    if found is not None and found.name not in ("csv", "tsv"):
        return found
    is_asked = options.columns or options.weight or options.decimal or options.directed is not None
    if is_asked or _is_table(source.head_lines[:200], by_name=found is not None):
        return found or format_named("snap")
    return None


def _is_table(top: list[str], *, by_name: bool) -> bool:
    """Whether such lines are rows of a table, or else each a set."""
    lines = [line for line in top if not line.startswith("#")]
    delimiter = list_delimiter(lines) or ("\t" if by_name and "\t" in "".join(lines) else None)
    rows = [row for line in lines if (row := split_fields(line, delimiter))]
    if len(rows) < 2:
        return by_name
    widths = set(map(len, rows))
    # A title, or a last field that is empty, makes even the rows of a table differ.
    widest = [row for row in rows[:MOST_TITLE_ROWS] if len(row) == max(widths)]
    if widest and (delimiter or len(widths) == 1):
        header = widest[0]
        is_words = not any(map(is_amount, header))
        if set_tables.is_header(header, Options()) and (by_name or max(map(len, header)) > 1):
            return True
        if delimiter and is_words and 2 * sum(is_amount(row[-1]) for row in rows) >= len(rows):
            return True
    if len(widths) == 1 and (by_name or (len(rows[0]) > 2 and dense.are_marks(rows))):
        return True
    if by_name and not all(map(is_amount, rows[0])):
        _warn_of_lines("file is named like a table")
    elif delimiter and widths == {2}:
        _warn_of_lines("lines are all pairs")
    elif widths == {3} and all(is_amount(row[2]) for row in rows):
        if not all(map(is_amount, rows[0])) or any(row[2] == "inf" for row in rows):
            _warn_of_lines("lines all have two names and a number")
    return False


def _warn_of_lines(doubt: str) -> None:
    warn(
        f"each line was read as a set, though the {doubt}; {setting('format', 'lines')} says so, "
        f"and {setting('format', 'csv')} that each row is a set and one element"
    )


def _read_as(chosen: Format, source: Source, options: Options) -> SetSystem:
    is_table = chosen.name in TABLE_FORMATS and chosen.name != "counted"
    if is_table and not (chosen.name == "json" and b'"nodes"' in source.head):
        return set_tables.read(source, options)
    if options.weight:
        raise GraphError(f"only a table has a column of costs, but the format is {chosen.name}")
    if chosen.name == "mtx":
        return _from_matrix(matrix_market.read_matrix(source, Options(), square=False), options)
    # Weights are read where there is no choice of them, since an infinite one is no edge.
    options = replace(
        options, weight=None if chosen.name in ("dimacs", "wel") else False, multigraph=False
    )
    if chosen.name in ("adjlist", "lgl") and options.directed is None:
        options = replace(options, directed=True)
    return as_set_system(chosen.read(source, options))


def _from_matrix(matrix: matrix_market.Matrix, options: Options) -> SetSystem:
    """A square one is a graph. In any other each row is a set, as in a sparse matrix."""
    (num_sets, num_elements), owners, members, values, _ = matrix
    if num_sets == num_elements:
        return as_set_system(matrix_market.as_graph(matrix, options))
    if values is not None:
        owners, members = (ends[(values != 0) & (values != np.inf)] for ends in (owners, members))
    require_covered(members, num_elements, first_label=1)
    return build_set_system(RangeLabels(1, num_sets), num_elements, owners, members)


def _read_words(source: Source, format: str | None) -> SetSystem:
    pieces, lines = read_lists(Text(source))
    words = None if format == "lines" else numbers_in(pieces)
    if format in _LAYOUTS:
        if words is None:
            raise source.error(
                "an OR-Library file holds only numbers, but this one has other words"
            )
        return _LAYOUTS[format](words, lines)
    if words is not None and list_delimiter(source.head_lines[:200]) is None:
        if found := _try_both_layouts(words, lines):
            return found
    elements, (members,) = number_names(pieces)
    if format is None and words is None:
        _warn_of_named_lines(members, lines)
    return _one_set_a_line(elements, members, lines)


def _warn_of_named_lines(members: np.ndarray, lines: Lines) -> None:
    """If the first word of each line occurs nowhere else, then every set is needed."""
    widths, counts = lines.widths[lines.widths > 0], np.bincount(members)
    if len(widths) > 2 and widths.min() > 1 and counts.max() > 1:
        if (counts[members[np.cumsum(widths) - widths]] == 1).all():
            warn(
                "the first word of each line was read as an element, but may be the name of its "
                f"set; {setting('format', 'adjlist')} says that it is, and "
                f"{setting('format', 'lines')} that it is not"
            )


def _one_set_a_line(elements: Labels, members: np.ndarray, lines: Lines) -> SetSystem:
    """A blank line is an empty set, so that a set's position tells its line."""
    widths = np.trim_zeros(lines.widths, "b")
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
            "the file fits both layouts of OR-Library; give "
            + " or ".join(setting("format", name) for name in _LAYOUTS)
        )
    if not fitting and _resembles_or_library(words, lines):
        raise GraphError(
            "this looks like a damaged OR-Library file; if it has one set a line, give "
            + setting("format", "lines")
            + "".join(f"\n  as {name}: {fault}" for name, fault in faults.items())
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
