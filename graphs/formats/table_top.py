"""Reads what stands above the rows of a table: comments, a title and the header."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..warning import warn
from .amounts import is_amount
from .layout import split_fields
from .text import Block, Text, quoted
from .tidying import with_whole_rows, without_remarks

HeaderTest = Callable[[list[str]], bool]

_DELIMITERS = "\t;,|"
_SAMPLE_LINES, MOST_TITLE_ROWS = 200, 40
_MOST_COLUMNS = 1 << 16
_REMARK = re.compile(r"$|[#%]++( |[^\t;,|]*$)")
_DECLARED_DELIMITER = re.compile(r'"?sep=([\t;,|])"?', re.I)


class Top(NamedTuple):
    delimiter: str | None
    width: int
    header: list[str] | None
    rows: list[list[str]]  # the first few, which are still unread
    comments: list[str]
    has_more_rows: bool


class _Row(NamedTuple):
    at: int  # among the lines of the sample
    line: str
    fields: list[str]


def read_top(text: Text, usual: str, is_header: HeaderTest, ends: Sequence[int] = (0, 1)) -> Top:
    """Move to the first row. `usual` is the delimiter that the file's name suggests, or ' '.

    `ends` are the columns that hold names, where no header says which.
    """
    comments = []
    while (line := text.peek()) is not None and _REMARK.match(line):
        comments += [line] if line else []
        text.advance()
    if declared := _DECLARED_DELIMITER.fullmatch((text.peek(stripped=False) or "").strip(" ")):
        text.advance()
    lines = text.upcoming(_SAMPLE_LINES)
    delimiter = declared[1] if declared else _guess_delimiter(lines, usual, is_header)
    if delimiter:
        text.rewrite(lambda blocks: with_whole_rows(blocks, delimiter))
        lines = text.upcoming(_SAMPLE_LINES)

    rows = [
        _Row(at, line, fields)
        for at, line in enumerate(lines)
        if not is_comment(line, delimiter) and (fields := split_fields(line, delimiter))
    ]
    if not rows:
        raise text.source.error("the file holds no rows, only comments and blank lines")
    if wide := next((row for row in rows if len(row.fields) > _MOST_COLUMNS), None):
        raise text.source.error(f"the row {quoted(wide.line)} has over {_MOST_COLUMNS:,} fields")
    has_more_rows = text.has_more_than(len(lines))
    if _has_unnamed_index(rows, delimiter):
        rows[0].fields.insert(0, "")
        start, has_header = 0, True
    else:
        start, has_header = _find_start(rows, delimiter, is_header, ends)
    first, body = rows[start], [row.fields for row in rows[start + has_header :]]
    comments += [line.strip() for line in lines[: first.at] if is_comment(line, delimiter)]
    header = (
        first.fields if has_header else _commented_header(comments, first, delimiter, is_header)
    )
    if start and header is None:
        warn(f"the line {quoted(rows[start - 1].line)} was taken for a title, not a row")
    for _ in range(first.at + has_header):
        text.peek()
        text.advance()
    # Joined files repeat the header. Above numbers that line cannot be a row.
    repeat = first.line.encode() if has_header and body and _has_number(body[0]) else None
    text.rewrite(lambda blocks: _only_rows(blocks, delimiter, repeat))
    width = len(first.fields)
    if has_header and delimiter:  # the last columns may have no names
        width = max(width, len(split_fields(f"{first.line}{delimiter}x", delimiter)) - 1)
    return Top(delimiter, width, header, body, comments, has_more_rows)


def _has_unnamed_index(rows: list[_Row], delimiter: str | None) -> bool:
    """Whether the header lacks a field above the rows' names, as in R and in printed pandas."""
    header, *body = rows
    if len(body) < 2 or any(len(row.fields) != len(header.fields) + 1 for row in body):
        return False
    if len({row.fields[0] for row in body}) < len(body):
        return False
    if delimiter:
        return all(row.line.startswith('"') for row in rows) and not _has_number(header.fields)
    return header.line.startswith(" " * (len(body[0].fields[0]) + 1)) and body[0].line[0] != " "


def is_comment(line: str, delimiter: str | None) -> bool:
    line = line.strip(" ")
    return bool(_REMARK.match(line)) if delimiter else line.lstrip().startswith(("#", "%"))


def _only_rows(
    blocks: Iterator[Block], delimiter: str | None, header: bytes | None
) -> Iterator[Block]:
    for data, line in blocks:
        if header and header in data:
            data = re.sub(rb"(?m)^(\xef\xbb\xbf)?%s$" % re.escape(header), b"", data)
        yield Block(without_remarks(data, delimiter) if delimiter else data, line)


def _guess_delimiter(lines: list[str], usual: str, is_header: HeaderTest) -> str | None:
    """The character between the fields; None for runs of blanks."""
    unquoted = re.sub(r'(?<![^\n\t;,| ])"(?:[^"]|"")*"', "x", "\n".join(lines)).split("\n")
    rows = [line for line in unquoted if line.strip(" " + _DELIMITERS)]
    rows = [row for row in rows if row.lstrip()[:1] not in "#%"] or rows
    body = rows[len(rows) // 2 :]
    common = [mark for mark in _DELIMITERS if 2 * sum(mark in row for row in body) >= len(body)]
    top = [line for line in lines[:MOST_TITLE_ROWS] if not is_comment(line, None)]
    for mark in common:
        if any(is_header(split_fields(line, mark)[:_MOST_COLUMNS]) for line in top):
            return mark
    if not common or all(_is_parted_by_blanks(row, usual) for row in body):
        # Only a delimiter lets fields be quoted.
        is_quoted = any(re.search(r'(^| )"[^"]+"( |$)', line) for line in top)
        return " " if is_quoted else None

    def regularity(mark: str) -> tuple[int, bool, int]:
        count, times = Counter(filter(None, (row.count(mark) for row in rows))).most_common(1)[0]
        return times, mark == "\t", count

    return max(common, key=regularity)


def _is_parted_by_blanks(row: str, usual: str) -> bool:
    """Whether any commas in the row belong to its numbers, and any tabs are only padding."""
    words = row.split()
    if len(words) < 2 or ("\t" in row and usual != " "):
        return False
    if all(map(is_amount, words)):
        return True
    if usual != " " or "\t" in row or set(words[0] + words[1]) & set(_DELIMITERS):
        return False
    return all(map(is_amount, words[:2])) or all(map(is_amount, words[2:]))


def _find_start(
    rows: list[_Row], delimiter: str | None, is_header: HeaderTest, ends: Sequence[int]
) -> tuple[int, bool]:
    """The index of the first row below any title, and whether that is a header."""
    body = [row.fields for row in rows[len(rows) // 2 :]]
    width = Counter(map(len, body)).most_common(1)[0][0]
    has_ids = all(len(fields) > 1 and all(map(is_amount, fields[:2])) for fields in body)
    filled = {row.at for row in rows}

    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        # 'u v 5' is an edge, but a wider header may well name a column after a year.
        is_edge = [at for at, field in enumerate(row.fields) if is_amount(field)] == [2]
        if not is_header(row.fields) or (is_edge and is_header(row.fields[:2])):
            continue
        below = rows[index + 1 : index + 2]
        if delimiter is None and below and len(below[0].fields) != len(row.fields):
            continue  # a sentence with 'from' and 'to' in it
        stands_apart = row.at - 1 not in filled and row.at + 1 in filled and len(row.fields[0]) > 1
        if stands_apart or all(
            sum(map(bool, above.fields)) != len(row.fields)
            or (has_ids and not _has_number(above.fields[:1]))
            for above in rows[:index]
        ):
            return index, True

    def is_title(row: _Row) -> bool:
        if _has_number(row.fields[:1]) or (len(row.fields) == width and width > 1):
            return False
        return len(row.fields) < 2 or has_ids or row.at + 1 not in filled

    start = next((index for index, row in enumerate(rows) if not is_title(row)), 0)
    first, *below = (row.fields for row in rows[start : start + 2])
    # pandas heads its index with nothing, and columns that have no names with their numbers.
    numbers = first if first[0] else first[1:]
    if below and numbers == list(map(str, range(len(numbers)))):
        if not first[0] or not any(_has_number(row.fields[:2]) for row in rows[start + 1 :]):
            return start, True
    if _has_number(first) or not below:
        return start, False
    names = [field for at, field in enumerate(below[0]) if at in ends]
    others = [field for at, field in enumerate(below[0]) if at not in ends]
    return start, all(map(is_amount, names)) or _has_number(others)


def _commented_header(
    comments: list[str], first: _Row, delimiter: str | None, is_header: HeaderTest
) -> list[str] | None:
    """The last comment, if it names each column, as SNAP's and NumPy's do."""
    for line in comments[-1:]:
        for fields in (split_fields(form, delimiter) for form in (line.lstrip("#% "), line)):
            if len(fields) == len(first.fields) and is_header(fields):
                return fields
    return None


def _has_number(fields: list[str]) -> bool:
    """'Inf' and 'Nan' do not count, since they are names too."""
    return any(is_amount(field) and not field[-1].isalpha() for field in fields)
