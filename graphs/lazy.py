"""Attributes that are computed on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_T = TypeVar("_T")


class cached_property(Generic[_T]):
    """Threads that race may both compute it, but they all get the same object.

    Before Python 3.12, that of `functools` holds one lock for all instances. Threads then take
    turns, and a child that is forked meanwhile waits for ever.
    """

    def __init__(self, compute: Callable[[Any], _T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _T:
        if instance is None:
            return self  # pyright: ignore[reportReturnType]
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))
