"""A program that was not read from `.gt` text, and so comes with its syntax tree."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from . import syntax as ast
from .operations import QUEUE_METHODS
from .source import Source
from .types import Type

_IN_PYTHON = {
    **{gt: python for python, gt in QUEUE_METHODS.items()},
    "pq.updatePriority": "queue.update",
    "a function that is applied": "a parallel loop over edges or vertices",
    "a list or a vector; an array, such as vector[8](int), can be local": "a list or an array",
    "a vector": "an array",
    "apply": "parallel loop",
    "an apply": "a parallel loop",
    "par_for": "prange",
    "min= or max=": "x = min(x, ...) or x = max(x, ...)",
}
# A name in quotes is the user's own.
_GT_WORDS = re.compile("|".join(rf"(?<![\w']){re.escape(words)}(?!\w)" for words in _IN_PYTHON))


class Argument(NamedTuple):
    """What a call passes, as far as the code depends on it."""

    type: Type
    goes_by_use: bool = False
    """An array that is over the vertices or the edges if the program indexes it by those."""
    is_python_list: bool = False
    """Its items have no fixed type, as those of an array have."""


@dataclass(frozen=True, kw_only=True)
class Parsed(Source):
    """The text serves only to show errors. `includes` are the files of the other functions."""

    functions: list[ast.Function] = field(compare=False, repr=False)
    """The first is the entry."""
    digest: str
    """Of those trees, which hold every constant that they use."""
    arguments: tuple[Argument, ...] = ()
    num_globals: int = 0
    """How many of every function's last parameters stand for global arrays and graphs."""

    @property
    def ingredients(self) -> list[str]:
        """Without the files' names, since a notebook's cells have new ones in each process."""
        return [self.digest, repr(self.arguments)]

    def reworded(self, message: str) -> str:
        return _GT_WORDS.sub(lambda found: _IN_PYTHON[found[0]], message)
