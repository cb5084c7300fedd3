"""The names of the vertices, and the way from a name to a position and back."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any
from unicodedata import normalize

import numpy as np

from ..errors import GraphError, choices
from .arrays import frozen
from .csr import check_vertex_count, fits
from .lazy import cached_property

_MASK_HINT = "; a boolean mask is not a list of vertices, but graph.labels[mask] is"


class Labels(ABC):
    """The distinct labels of the vertices, in the order of their positions."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def array(self) -> np.ndarray: ...

    @abstractmethod
    def find(self, label: Any) -> int | None: ...

    def take(self, positions: np.ndarray) -> np.ndarray:
        return self.array()[positions]

    def position(self, label: Any) -> int:
        found = self.find(label)
        if found is None:
            plain = label.item() if isinstance(label, np.generic) else label
            hint = _MASK_HINT if isinstance(plain, bool) else self._hint(plain)
            raise GraphError(f"the graph has no vertex {plain!r}{hint}")
        return found

    def positions(self, labels: Iterable[Any]) -> np.ndarray:
        return np.fromiter(map(self.position, labels), np.int32)

    @abstractmethod
    def parse(self, text: str) -> Any:
        """The label that is written as `text`, or else something that `position` refuses."""

    @abstractmethod
    def _hint(self, label: Any) -> str: ...


class _IntegerLabels(Labels):
    @abstractmethod
    def _guess(self, ids: np.ndarray) -> np.ndarray:
        """Positions that are right for those of `ids` that are labels."""

    def positions(self, labels: Iterable[Any]) -> np.ndarray:
        ids = labels if isinstance(labels, np.ndarray) else as_label_array(labels)
        if ids.dtype.kind != "i" or ids.ndim != 1 or not len(self):
            return super().positions(ids)
        found = np.clip(self._guess(ids.astype(np.int64, copy=False)), 0, len(self) - 1)
        unknown = self.take(found) != ids
        if unknown.any():
            self.position(ids[unknown.argmax()])
        return found.astype(np.int32)

    def parse(self, text: str) -> Any:
        try:
            return int(text)
        except ValueError:
            return text

    def _hint(self, label: Any) -> str:
        if not len(self):
            return " (it has no vertices)"
        low, high = self.take(np.array([0, len(self) - 1])).tolist()
        if high - low + 1 == len(self):
            return f" (its vertices are the integers {low} to {high})"
        return f" (its vertices are {len(self):,} of the integers from {low} to {high})"


class RangeLabels(_IntegerLabels):
    """Consecutive integers, which take no memory until someone asks for the array."""

    def __init__(self, first: int, count: int) -> None:
        check_vertex_count(count)
        self.first = first
        self.count = count

    def __len__(self) -> int:
        return self.count

    def __reduce__(self) -> tuple[Any, ...]:
        return RangeLabels, (self.first, self.count)

    @cached_property
    def _array(self) -> np.ndarray:
        return frozen(self.take(np.arange(self.count)))

    def array(self) -> np.ndarray:
        return self._array

    def find(self, label: Any) -> int | None:
        number = _as_integer(label)
        if number is not None and 0 <= number - self.first < self.count:
            return number - self.first
        return None

    def take(self, positions: np.ndarray) -> np.ndarray:
        return np.add(positions, self.first, dtype=np.int64)

    def _guess(self, ids: np.ndarray) -> np.ndarray:
        return ids - self.first


class SortedLabels(_IntegerLabels):
    """Ascending integers with gaps."""

    def __init__(self, ids: np.ndarray) -> None:
        self._ids = frozen(ids.astype(np.int64))

    def __len__(self) -> int:
        return len(self._ids)

    def __reduce__(self) -> tuple[Any, ...]:
        return SortedLabels, (self._ids,)

    def array(self) -> np.ndarray:
        return self._ids

    def find(self, label: Any) -> int | None:
        number = _as_integer(label)
        if number is None or not int(self._ids[0]) <= number <= int(self._ids[-1]):
            return None
        found = int(self._ids.searchsorted(number))
        return found if self._ids[found] == number else None

    def _guess(self, ids: np.ndarray) -> np.ndarray:
        return self._ids.searchsorted(ids)


class ObjectLabels(Labels):
    """Strings, or any other hashable values."""

    def __init__(self, names: Sequence[Any]) -> None:
        self._names = frozen(np.fromiter(names, object, len(names)))

    def __len__(self) -> int:
        return len(self._names)

    def __reduce__(self) -> tuple[Any, ...]:
        return ObjectLabels, (self._names.tolist(),)

    @cached_property
    def _index(self) -> dict[Any, int]:
        return {name: position for position, name in enumerate(self._names)}

    @cached_property
    def _by_text(self) -> dict[str, Any]:
        return {str(name): name for name in self._names}

    def array(self) -> np.ndarray:
        return self._names

    def find(self, label: Any) -> int | None:
        try:
            return self._index.get(label)
        except TypeError:  # not hashable
            return None

    def parse(self, text: str) -> Any:
        for spelling in (text, normalize("NFC", text)):
            if spelling in self._index:
                return spelling
        return self._by_text.get(text, text)

    def _hint(self, label: Any) -> str:
        if not isinstance(label, str) and str(label) in self._index:
            return f" (it has the string '{label}')"
        # The search for a near match compares with every name.
        return choices(str(label), self._by_text) if len(self) <= 10_000 else ""


def _as_integer(label: Any) -> int | None:
    if type(label) is int:
        return label
    if isinstance(label, float | np.floating):
        return int(label) if float(label).is_integer() else None
    try:
        return None if isinstance(label, bool) else operator.index(label)
    except TypeError:
        return None


def as_label_array(labels: Any) -> np.ndarray:
    """Signed integers if all of `labels` are whole numbers, or else Python objects."""
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise GraphError(f"expected a sequence of vertices, not {labels!r}")
    if hasattr(labels, "__array__"):
        array = np.asarray(labels)
        if array.ndim != 1:
            raise GraphError(f"the vertices must be one-dimensional, not of shape {array.shape}")
        if array.dtype.kind == "i":
            return array.astype(np.int32 if array.itemsize <= 4 else np.int64, copy=False)
        whole = array.dtype.kind == "f" and bool((array == np.floor(array)).all())
        if (whole or array.dtype.kind == "u") and fits(array, np.int64):
            return array.astype(np.int64)
        labels = array.tolist()
    values = list(labels)
    kinds = set(map(type, values))
    if all(issubclass(kind, int | np.integer) and kind is not bool for kind in kinds):
        with suppress(OverflowError):
            return np.fromiter(map(int, values), np.int64, len(values))
    if any(issubclass(kind, np.generic) for kind in kinds):
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
    return np.fromiter(values, object, len(values))
