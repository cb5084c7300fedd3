"""Text whose lines hold any number of words, as adjacency lists and set systems do."""

import re
from codecs import BOM_UTF8
from dataclasses import dataclass
from typing import Any

import numpy as np

from .columns import parse_table
from .decoding import decode_line
from .layout import NUMBER, Layout, split_fields
from .names import as_ids_if_possible, as_names
from .source import FileError, Source
from .text import NEWLINE, SPACE, Block, Text, blank_comments, quoted, single_spaced

_SAMPLE_LINES = 200


@dataclass(frozen=True)
class Lines:
    """The lines that are not comments: their numbers in the file, and how many words each has."""

    source: Source
    numbers: np.ndarray
    widths: np.ndarray

    def error_at(self, word: int, message: str) -> FileError:
        """An error in the line that holds the word with this index."""
        line = np.searchsorted(np.cumsum(self.widths), word, side="right")
        return self.source.error(message, int(self.numbers[line]))

    def integers(
        self, words: np.ndarray, which: slice | np.ndarray, bounds: range, what: str
    ) -> np.ndarray:
        """`words[which]`, checked to be integers within `bounds`."""
        values = words[which]
        valid = (values >= bounds.start) & (values < bounds.stop)
        if values.dtype.kind == "f":
            valid &= values == np.floor(values)
        if not valid.all():
            at = int(np.arange(len(words))[which][valid.argmin()])
            raise self.error_at(
                at,
                f"the {what} {words[at]} is not an integer "
                f"from {bounds.start} to {bounds.stop - 1}",
            )
        return values.astype(np.int64, copy=False)


def read_numbers(text: Text, comments: str) -> tuple[np.ndarray, Lines]:
    """All remaining words, as int64 if they all are integers and else as float64."""
    pieces, lines = _read(text, comments, ("int64", "float64"))
    return np.concatenate([np.empty(0, np.int64), *(piece.to_numpy() for piece in pieces)]), lines


def read_names(text: Text, comments: str) -> tuple[list[Any], Lines]:
    """All remaining words, as the pieces of a column of names."""
    pieces, lines = _read(text, comments, ("string",))
    return [as_ids_if_possible(piece) for piece in pieces if len(piece)], lines


def read_lists(text: Text) -> tuple[list[Any], Lines]:
    """The same as `read_names`, but for lines whose names may also be parted by a delimiter."""
    top = [line.strip() for line in text.upcoming(_SAMPLE_LINES)]
    delimiter = list_delimiter(top)
    if delimiter is None:
        return read_names(text, "#")
    if all(re.fullmatch(r"[0-9\s,;|]*|#.*", line) for line in top):  # ids hold no blanks
        blanked = bytes.maketrans(delimiter.encode(), b" ")
        text.rewrite(lambda blocks: (Block(data.translate(blanked), at) for data, at in blocks))
        return read_names(text, "#")
    rows, numbers = [], []
    for data, first in text.blocks():
        for number, line in enumerate(
            data.decode(errors="surrogateescape").split("\n")[:-1], first
        ):
            line = line.strip().strip("\ufeff")
            if not line.startswith("#"):
                inside = line[1:-1] if line[:1] + line[-1:] in ("[]", "{}", "()") else line
                rows.append(list(filter(None, split_fields(inside, delimiter))))
                numbers.append(number)
    lines = Lines(
        text.source, np.array(numbers, np.int64), np.array(list(map(len, rows)), np.int64)
    )
    return as_names([name for row in rows for name in row]), lines


def list_delimiter(lines: list[str]) -> str | None:
    """The sign between the names on such lines; None for blanks."""
    rows = [line for line in lines if line and not line.startswith("#")]
    spaced = [row.split() for row in rows if " " in row or "\t" in row]
    counts = {mark: sum(mark in row for row in rows) for mark in ";|,"}
    mark = max(counts, key=counts.__getitem__)
    # In '1,2 3,4' the names are pairs.
    is_inside = spaced and all(mark in word.strip(mark) for row in spaced for word in row)
    tabbed = sum("\t" in row.strip() for row in rows)
    if 2 * counts[mark] >= max(len(spaced), 1) and counts[mark] > tabbed and not is_inside:
        return mark
    has_spaced_names = any(re.search(r"[^\s0-9] \S", row) for row in rows)
    return "\t" if has_spaced_names and tabbed else None


def _read(text: Text, comments: str, types: tuple[str, ...]) -> tuple[list[Any], Lines]:
    pieces, numbers, widths = [], [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for block in text.blocks():
        # Joined files have marks inside. pyarrow would drop a leading one that counted as a word.
        data = single_spaced(block.data.replace(BOM_UTF8, b" "))
        counted = _count_words(data, comments)
        kept = np.flatnonzero(counted >= 0)
        numbers.append(kept + block.first_line)
        widths.append(counted[kept])
        word_a_line = blank_comments(data, comments).replace(b" ", b"\n")
        tables = (parse_table(word_a_line, Layout(1), {0: name}) for name in types)
        table = next((table for table in tables if table is not None), None)
        if table is None:
            raise _explain(text.source, block, comments)
        pieces.append(table["0"])
    return pieces, Lines(text.source, np.concatenate(numbers), np.concatenate(widths))


def _count_words(data: bytes, comments: str) -> np.ndarray:
    """The words in each line of single-spaced text; -1 for a comment."""
    chars = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(chars == NEWLINE)
    starts = np.concatenate([[0], ends[:-1] + 1])
    spaces = np.diff(np.flatnonzero(chars == SPACE).searchsorted(ends), prepend=0)
    is_comment = np.isin(chars[starts], list(comments.encode()))
    return np.where(is_comment, -1, spaces + (ends > starts))


def _explain(source: Source, block: Block, comments: str) -> FileError:
    for number, line in enumerate(block.data.split(b"\n"), block.first_line):
        words = [decode_line(word) for word in line.replace(BOM_UTF8, b" ").split()]
        if words and words[0][0] not in comments:
            for word in words:
                if not NUMBER.fullmatch(word):
                    return source.error(f"{quoted(word)} is not a number", number)
    return source.error("cannot parse the text from here on", block.first_line)
