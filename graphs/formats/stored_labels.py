"""The labels in an `.ogc` file. They are data only: reading them runs no code, as pickle would."""

import json
from typing import Any, NamedTuple

import numpy as np

from ...errors import GraphError
from ..labels import Labels, ObjectLabels, RangeLabels, SortedLabels

_RANGE, _INTEGERS, _JSON = range(3)
_SCALARS = (str, int, float, type(None))


class StoredLabels(NamedTuple):
    kind: int
    first: int
    data: np.ndarray  # of bytes


def store_labels(labels: Labels) -> tuple[StoredLabels, list[str]]:
    """The labels as a file holds them, and what that loses."""
    if isinstance(labels, RangeLabels):
        return StoredLabels(_RANGE, labels.first, np.empty(0, np.uint8)), []
    if isinstance(labels, SortedLabels):
        return StoredLabels(_INTEGERS, 0, labels.array().astype("<i8").view(np.uint8)), []
    as_text: set[str] = set()

    def plain(label: Any) -> Any:
        if isinstance(label, np.generic):
            label = label.item()
        if isinstance(label, tuple):
            return tuple(map(plain, label))
        if isinstance(label, _SCALARS):
            return label
        as_text.add(type(label).__name__)
        return str(label)

    names = [plain(label) for label in labels.array().tolist()]
    if as_text and len(set(names)) < len(names):
        raise GraphError("two labels that must be written as text would be the same")
    data = np.frombuffer(json.dumps(names, separators=(",", ":")).encode(), np.uint8)
    lost = [f"labels of the type {name} (they become text)" for name in sorted(as_text)]
    return StoredLabels(_JSON, 0, data), lost


def restore_labels(stored: StoredLabels, count: int) -> Labels:
    kind, first, data = stored
    if kind == _RANGE and first + count <= 2**63:
        return RangeLabels(first, count)
    if kind == _INTEGERS and len(data) == 8 * count > 0:
        ids = data.view("<i8")
        if (ids[1:] > ids[:-1]).all():
            return SortedLabels(ids)
    if kind == _JSON and (names := _distinct_names(data.tobytes())) is not None:
        if len(names) == count:
            return ObjectLabels(names)
    raise GraphError(f"the file is damaged: it does not hold {count:,} distinct labels")


def _distinct_names(text: bytes) -> list[Any] | None:
    try:
        names = json.loads(text)
        if not isinstance(names, list):
            return None
        if list in set(map(type, names)):
            names = list(map(_with_tuples, names))
        return names if len(set(names)) == len(names) else None
    except (ValueError, TypeError, RecursionError):
        return None


def _with_tuples(label: Any) -> Any:
    return tuple(map(_with_tuples, label)) if isinstance(label, list) else label
