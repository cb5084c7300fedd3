"""Tells the tables and columns of pandas, polars and pyarrow, without importing any of them."""

import sys
from typing import Any, NamedTuple

import numpy as np

from .labels import as_label_array


class Keys(NamedTuple):
    """What a pandas index says of the rows."""

    values: np.ndarray
    may_be_row_numbers: bool
    """Integers without a name, such as sorting or filtering a table leaves behind."""

    @property
    def is_default(self) -> bool:
        return self.may_be_row_numbers and is_counting(self.values)


def is_counting(numbers: np.ndarray) -> bool:
    return np.array_equal(numbers, np.arange(len(numbers)))


def index_of(value: Any) -> Any:
    """That of a Series or a DataFrame; None for anything else."""
    pandas = sys.modules.get("pandas")
    return value.index if pandas and isinstance(value, (pandas.Series, pandas.DataFrame)) else None


def keys_of(index: Any) -> Keys:
    values = as_label_array(index if index.dtype.kind == "i" else index.tolist())
    return Keys(values, index.name is None and values.dtype.kind == "i")


def column_names(value: Any) -> list[Any] | None:
    """Those of a table or of an array of records; None for anything else."""
    if isinstance(value, np.ndarray):
        return None if value.dtype.names is None else list(value.dtype.names)
    for attribute in ("column_names", "columns"):
        if hasattr(type(value), attribute) and hasattr(type(value), "shape"):
            return list(getattr(value, attribute))
    return None


def as_list(values: Any) -> list[Any]:
    """Iterating over a pyarrow column would give scalars that equal no Python value."""
    return values.to_pylist() if hasattr(type(values), "to_pylist") else list(values)
