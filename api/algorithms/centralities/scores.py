"""What the results of the centralities have in common."""

from typing import Any, ClassVar

import numpy as np

from ....graphs import Graph, labels_of
from ....graphs.to_frames import Kept, LabelColumn, data_frame
from ...display import figures
from ...display.text import counted, figure, printable
from ...running.stats import Stats

Columns = dict[str, np.ndarray]


class Scores:
    """A score for each of some vertices, or edges."""

    _name: ClassVar[str]

    def __init__(
        self, graph: Graph, vertices: np.ndarray | None, scores: np.ndarray, stats: Stats, /
    ) -> None:
        self._graph: Graph | None = graph
        self._labels, self._vertices = labels_of(graph), vertices
        self.scores, self.stats = scores, stats

    def _keys(self) -> Columns:
        """The positions that say what each score is of."""
        every = self._vertices is None
        return {"vertex": np.arange(len(self._labels)) if every else self._vertices}  # pyright: ignore[reportReturnType]

    def _attributes(self) -> dict[str, str]:
        """That of each column of numbers."""
        return {self._name: "scores"}

    def _draw(self, axes: Any) -> None:
        figures.vertex_scores(axes, self._graph, self._keys()["vertex"], self.scores, self._name)

    def to_pandas(self) -> Any:
        """A table with a row for each score, and the columns that the command writes."""
        keys = {name: LabelColumn(self._labels, column) for name, column in self._keys().items()}
        values = {name: Kept(self, attribute) for name, attribute in self._attributes().items()}
        return data_frame({**keys, **values})

    def plot(self, ax: Any = None) -> Any:
        """Draw the scores on a map, or else their distribution. It gives matplotlib's axes."""
        with figures.drawing(ax, self._name.capitalize()) as axes:
            self._draw(axes)
        return axes

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_graph": None}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {summary_of(self)}>"


def columns_of(result: Scores) -> tuple[Columns, Columns]:
    """Those of labels, and those of numbers."""
    keys = {name: result._labels.take(column) for name, column in result._keys().items()}
    return keys, {name: getattr(result, held) for name, held in result._attributes().items()}


def summary_of(result: Scores) -> str:
    keys, scores = list(result._keys().values()), result.scores
    text = counted(len(scores), *(("edge", "edges") if keys[1:] else ("vertex", "vertices")))
    if not len(scores):
        return text
    best = scores.argmax()
    ends = result._labels.take(np.array([column[best] for column in keys])).tolist()
    place = " to ".join(printable(end, 28) for end in ends)
    return f"{text}, the highest {figure(scores[best])} {'from' if keys[1:] else 'at'} {place}"
