"""Finds the line that the parsers refused, and says what is wrong with it."""

import re
from collections.abc import Sequence

from .amounts import is_amount
from .layout import INTEGER, NUMBER, Column, Layout, leaves_quote_open, split_fields
from .source import FileError, Source
from .text import INNER_BREAK, Block, quoted
from .units import MISSING


def explain(source: Source, block: Block, layout: Layout, columns: Sequence[Column]) -> FileError:
    number = block.first_line
    for data in block.data.split(b"\n")[:-1]:
        line = data.decode(errors="replace")
        start = line.lstrip(" \t" + (layout.delimiter or ""))[:1]
        if start and start not in layout.comments and (fault := _fault(line, layout, columns)):
            return source.error(fault, number)
        number += 1 + data.count(INNER_BREAK)
    return source.error(f"cannot parse lines {block.first_line} to {number - 1}")


def _fault(line: str, layout: Layout, columns: Sequence[Column]) -> str | None:
    fields = split_fields(line, layout.delimiter)
    if layout.tag and fields[:1] != [layout.tag]:
        return f"expected a line that starts with '{layout.tag}', not {quoted(line)}"
    if layout.delimiter:
        if leaves_quote_open(line, layout.delimiter):
            return f"a quotation mark is not closed in {quoted(line)}"
        fields += [""] * (layout.width - len(fields))
    if len(fields) != layout.width:
        return f"expected {layout.width} fields but found {len(fields)} in {quoted(line)}"
    for column in columns:
        if column.kind == "text" or (column.blank and fields[column.index] in MISSING):
            continue
        if not fields[column.index]:
            return f"the {column.what} is missing in {quoted(line)}"
        if fault := _field_fault(column, fields[column.index], layout.decimal_marks):
            return f"the {column.what} {fault}"
    return None


def _field_fault(column: Column, field: str, marks: str) -> str | None:
    if column.kind == "name":
        return None
    if column.notation:
        fits = re.match(column.notation, field)
        return None if fits else f"{quoted(field)} is not in the unit or the form of the first rows"
    if column.kind == "amount":
        style = f" with the decimal mark '{marks}'" if len(marks) == 1 else ""
        return None if is_amount(field, marks) else f"{quoted(field)} is not a number{style}"
    if column.kind != "integer":
        return None if NUMBER.fullmatch(field) else f"{quoted(field)} is not a number"
    if not INTEGER.fullmatch(field):
        return f"{quoted(field)} is not an integer"
    if int(field) not in column.bounds:
        return f"{field} is outside the range {column.bounds.start} to {column.bounds.stop - 1}"
    return None
