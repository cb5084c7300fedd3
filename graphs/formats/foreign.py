"""Formats that ogc knows by sight and does not read."""

import re

from .source import Source

_COMMENTS = r"(?:\s++|/\*.*?\*/|(?://|#)[^\n]*+)*+"
# Each is matched at the start of the file.
_SIGNS = {
    "a Graphviz DOT file": _COMMENTS + r"(strict\s+)?(di)?graph\b[^\n{]*+\s*+\{",
    "a LEDA graph": _COMMENTS + r"LEDA\.GRAPH",
    "a graph6 or sparse6 file": r">>(graph6|sparse6|digraph6)<<",
    "a UCINET DL file": r"(?i:dl\b[\s,]*+n[rc]?\s*+=)",
    "a GUESS GDF file": r"nodedef>",
    "a Tulip file": r"\(tlp\b",
    "a Harwell-Boeing matrix": r"[^\n]*+\n[ 0-9]++\n[RPIC][SUHZR][AE] ++[0-9]",
    "an SVG drawing": r"(?=<).{0,1000}?<svg\b",
    "an HTML page or table": r"(?i:<(!doctype html|html|table)\b)",
    "XML, but neither GraphML nor GEXF": r"<\?xml\b|<\w+>\s*+<.*</",
    "LaTeX": r"\s*+\\(documentclass|begin)\b",
    "a Markdown table": r"\|[^\n]*+\n\|[-:| ]++\n",
    "a drawing in text": r"[╙╟]── ",
    "a NumPy .npy array": r".NUMPY",
    "an Arrow or Feather file": r"ARROW1\0",
    "a Python pickle": r"\x80[\x02-\x05]",
    "an SQLite database": r"SQLite format 3\0",
    "a Git LFS pointer, not the file that it stands for": r"version \S+git-lfs",
}


def refuse_known(source: Source) -> None:
    start = source.head[:4096]
    text = start.decode("latin-1") if source.is_binary else "\n".join(source.head_text)[:4096]
    for name, sign in _SIGNS.items():
        if re.match(sign, text, re.DOTALL):
            raise source.error(
                f"this is {name}, which ogc does not read; save the data as CSV or GraphML"
            )
