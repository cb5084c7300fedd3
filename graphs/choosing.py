"""The vertices that a caller names, one or many."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import GraphError
from .frames import as_list, column_names
from .labels import Labels, ObjectLabels
from .warning import warn


def chosen_positions(labels: Labels, chosen: Any) -> int | np.ndarray:
    """Of a label, or of a collection of them. A tuple may be a label, as in NetworkX's grids."""
    if type(chosen) in (int, str):
        return labels.position(chosen)
    if (names := column_names(chosen)) is not None:
        if len(names) != 1:
            listed = ", ".join(map(str, names))
            raise GraphError(f"expected vertices, not a table; pass one of its columns: {listed}")
        chosen = chosen[names[0]]
    elif isinstance(chosen, dict):
        warn("the keys of a dict were taken for the vertices; pass its .keys() or its .values()")
    if isinstance(chosen, Iterable) and not isinstance(chosen, str | bytes | tuple):
        if not isinstance(chosen, np.ndarray):
            return labels.positions(_listed(chosen))
        if chosen.ndim:
            return labels.positions(chosen)
        chosen = chosen.item()
    try:
        return labels.position(chosen)
    except GraphError:
        if not isinstance(chosen, tuple) or isinstance(labels, ObjectLabels):
            raise
        return labels.positions(list(chosen))


def _listed(column: Any) -> Any:
    """A long column of integers should not become Python objects."""
    is_integers = getattr(getattr(column, "dtype", None), "kind", "") == "i"
    return np.asarray(column) if is_integers else as_list(column)
