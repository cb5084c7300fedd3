"""The comparison as a chart: how many times as long as ogc each peer takes."""

from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

_MARKERS = "osD^vP*Xh<"


class Row(NamedTuple):
    job: str
    graph: str
    contender: str
    seconds: float
    ratio: float
    """To ogc's median over the same queries."""
    runs: int
    preparation: float | None
    sets: int | None


def draw(rows: list[Row], path: Path) -> None:
    peers = [row for row in rows if not row.contender.startswith("ogc")]
    lines = list(dict.fromkeys(row[:2] for row in peers))
    figure = Figure(figsize=(8, 1.5 + 0.35 * len(lines)), layout="constrained")
    axes = figure.add_subplot(xscale="log")
    for name, marker in zip(dict.fromkeys(row.contender for row in peers), _MARKERS, strict=False):
        mine = [row for row in peers if row.contender == name]
        heights = [lines.index(row[:2]) for row in mine]
        axes.scatter([row.ratio for row in mine], heights, label=name, marker=marker, zorder=3)
    axes.axvline(1, color="black", label="ogc")
    axes.set_yticks(range(len(lines)), [f"{job}, {graph}" for job, graph in lines])
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter("{x:g}x")
    axes.set_xlabel("time, as a multiple of ogc's")
    axes.grid(alpha=0.3, which="both")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)
