"""A table of any kind: its header and first rows, by which a reader chooses its columns."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...errors import GraphError
from ..labels import Labels
from .amounts import MARKS
from .columns import read_columns
from .layout import Column, Layout, split_fields
from .names import number_names
from .table_top import Top, is_comment
from .text import Text
from .units import notation_of


class Table(ABC):
    header: list[str] | None
    width: int
    rows: list[list[str]]  # the first few, which are still unread
    has_more_rows: bool
    comments: Sequence[str] = ()

    @abstractmethod
    def read(self, columns: Sequence[Column]) -> list[Any]:
        """All rows, once: an array for each column, or a list of pieces for names and text."""

    @abstractmethod
    def number(self, *columns: list[Any]) -> tuple[Labels, list[np.ndarray]]:
        """The labels in columns of names that were read, and each column as positions."""

    @abstractmethod
    def fields(self, index: int) -> Iterator[tuple[int, str]]:
        """Instead of `read`: one column's text, field by field, with the number of each line."""

    def error(self, message: str) -> GraphError:
        """An error in the first row."""
        return GraphError(message)

    def sample(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def title(self, index: int) -> str:
        """What a message calls the column."""
        return repr(self.header[index]) if self.header and self.header[index] else str(index + 1)

    def amounts(self, index: int, what: str, blank: str | None = None) -> Column:
        """A column of quantities, in the notation of its first rows."""
        notation = notation_of(self.sample(index))
        return Column(index, what, "amount", blank=blank, notation=notation or None)


class TextTable(Table):
    def __init__(self, text: Text, top: Top, decimal: str | None) -> None:
        self._text = text
        self.delimiter, self.width, header, self.rows, self.comments, self.has_more_rows = top
        self.header = header and header + [""] * (self.width - len(header))
        self.decimal = decimal

    def read(self, columns: Sequence[Column]) -> list[Any]:
        # In a delimited table '#1' is a name; `read_top` has had the comments dropped.
        comments = "" if self.delimiter else "#%"
        layout = Layout(self.width, comments, self.delimiter, decimal_marks=self.decimal or MARKS)
        return read_columns(self._text, layout, columns)

    def number(self, *columns: list[Any]) -> tuple[Labels, list[np.ndarray]]:
        return number_names(*columns, escaped=self.delimiter in (",", ";"))

    def fields(self, index: int) -> Iterator[tuple[int, str]]:
        while (row := self._next_row()) is not None:
            yield self._text.line - 1, row[index] if index < len(row) else ""

    def error(self, message: str) -> GraphError:
        return self._text.error(message)

    def take_row(self) -> list[str]:
        """Remove the first row, which has turned out to be something else."""
        self._next_row()
        first = self.rows.pop(0)
        self.width = len(self.rows[0]) if self.rows else self.width
        return first

    def _next_row(self) -> list[str] | None:
        while (line := self._text.peek(stripped=False)) is not None:
            self._text.advance()
            if not is_comment(line, self.delimiter):
                if row := split_fields(line, self.delimiter):
                    return row
        return None
