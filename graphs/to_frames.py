"""Tables for pandas, of edges and of results."""

from importlib.util import find_spec
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import Error
from .labels import Labels, ObjectLabels

_HELD: WeakKeyDictionary[object, dict[str, tuple[np.ndarray, Any]]] = WeakKeyDictionary()


class LabelColumn(NamedTuple):
    """The labels at some positions, of which -1 is a blank. Without any, it is all labels."""

    labels: Labels
    positions: np.ndarray | None = None

    def array(self) -> np.ndarray:
        """A new one, which means nothing at the blanks."""
        every = self.positions is None
        return self.labels.take(np.arange(len(self.labels)) if every else self.positions)  # pyright: ignore[reportArgumentType]


class Kept(NamedTuple):
    """A column that a result keeps as well, under the name of this attribute."""

    result: object
    attribute: str


def data_frame(columns: dict[str, np.ndarray | LabelColumn | Kept]) -> Any:
    """It takes over the plain arrays."""
    if find_spec("pandas") is None:
        raise Error("to_pandas needs pandas; install it with pip install pandas")
    import pandas

    return pandas.DataFrame(
        {name: _converted(pandas, column) for name, column in columns.items()}, copy=False
    )


def _converted(pandas: Any, column: np.ndarray | LabelColumn | Kept) -> Any:
    if isinstance(column, Kept):
        return _shared(pandas, column)
    if not isinstance(column, LabelColumn):
        return column
    labels, positions = column
    if positions is None:
        return column.array()
    is_blank = positions < 0
    if not isinstance(labels, ObjectLabels):
        values = column.array()
        return pandas.arrays.IntegerArray(values, is_blank) if is_blank.any() else values
    if len(positions) < len(labels) and not is_blank.any():
        return column.array()
    # pandas converts each string that it is given, so it gets the distinct ones.
    return pandas.Series(labels.array()).array.take(positions, allow_fill=True)


def _shared(pandas: Any, column: Kept) -> Any:
    """While the result holds a Series of the array, pandas copies that before writing to it."""
    array = getattr(column.result, column.attribute)
    copies_on_write = int(pandas.__version__.partition(".")[0]) >= 3
    if not (copies_on_write or pandas.options.mode.copy_on_write is True):
        return array.copy()
    held = _HELD.setdefault(column.result, {})
    if column.attribute not in held or held[column.attribute][0] is not array:
        held[column.attribute] = array, pandas.Series(array, copy=False)
    return held[column.attribute][1]
