"""The road networks of transport research: metadata in angle brackets, and a table of links."""

import re
from collections.abc import Sequence
from typing import Any

from ..warning import warn
from .layout import Column, split_fields
from .options import check_count
from .source import Source
from .table import Table, TextTable
from .table_top import Top
from .text import Block, Text, blank_comments

_METADATA = re.compile(r"<([A-Z ]+)>\s*([0-9]{0,18}).*")
_USUAL_COLUMNS = ["init_node", "term_node", "capacity", "length", "free_flow_time"]


def recognises(source: Source) -> bool:
    return any(line.startswith("<END OF METADATA>") for line in source.head_lines[:40])


class _Links(TextTable):
    promised = 0

    def read(self, columns: Sequence[Column]) -> list[Any]:
        found = super().read(columns)
        count = sum(map(len, found[0])) if isinstance(found[0], list) else len(found[0])
        check_count(self.promised, min(count, self.promised), "links")
        return found


def open_links(source: Source) -> Table:
    text = Text(source)
    above = text.skip_comments("<~")
    metadata = {m[1]: int(m[2] or 0) for line in above if (m := _METADATA.fullmatch(line))}
    if (first := metadata.get("FIRST THRU NODE", 1)) > 1:
        warn(f"the file bars routes through the zones below node {first}, but ogc allows them")
    text.rewrite(
        lambda blocks: (Block(blank_comments(d, "~").replace(b";", b""), at) for d, at in blocks)
    )
    rows = [row for line in text.upcoming(200) if (row := split_fields(line, None))]
    if not rows:
        raise source.error("the file holds no links")
    width = len(rows[0])
    last = above[-1].strip("~; \t") if above else ""
    headers = (list(filter(None, split_fields(last, mark))) for mark in ("\t", None))
    header = next((names for names in headers if len(names) == width), _USUAL_COLUMNS[:width])
    links = _Links(text, Top(None, width, header, rows, [], True), None)
    links.promised = metadata.get("NUMBER OF LINKS", 0)
    return links
