"""Find and read the files that a program includes. A cache hit needs them too, for its key."""

import os
from dataclasses import replace
from importlib import import_module
from itertools import pairwise

from ..errors import CompileError
from .lexer import Token, split_schedule, tokenize
from .limits import MAX_INCLUDED_FILES, MAX_TOKENS
from .parsed import Parsed
from .source import Source


def shipped_folder() -> str:
    """`apps/`."""
    return import_module("..apps", __package__).__path__[0]


def with_includes(source: Source, root: str = "") -> Source:
    """A path counts from the including file's folder, or else names a shipped file.

    The source's own name counts from `root`.
    """
    if isinstance(source, Parsed) or source.includes or "include" not in source.text:
        return source
    return _Includes(root).resolve(source, [])


class _Includes:
    def __init__(self, root: str) -> None:
        self._root, self._tokens = root, 0
        self._seen: set[str] = set()

    def _identity(self, name: str) -> str:
        return os.path.realpath(os.path.join(self._root, name))

    def resolve(self, source: Source, chain: list[str]) -> Source:
        """`chain` names the files through which this one is included."""
        tokens, _ = split_schedule(tokenize(source))
        self._tokens += len(tokens) - 1
        if self._tokens > MAX_TOKENS:
            raise tokens[0].place.error(f"the program has more than {MAX_TOKENS} tokens")
        paths = [b for a, b in pairwise(tokens) if a.text == "include" and b.kind == "string"]
        found = tuple(self._include(path, [*chain, source.name]) for path in paths)
        return replace(source, includes=found)

    def _include(self, path: Token, chain: list[str]) -> Source | None:
        name = os.path.join(os.path.dirname(chain[-1]), str(path.literal))
        if not os.path.exists(self._identity(name)) and path.literal in os.listdir(
            shipped_folder()
        ):
            name = os.path.join(shipped_folder(), str(path.literal))
        identity, open_files = self._identity(name), list(map(self._identity, chain))
        if identity in open_files:
            cycle = " -> ".join([*chain[open_files.index(identity) :], name])
            raise path.place.error(f"these files include each other in a cycle: {cycle}")
        if identity in self._seen:
            return None
        if len(self._seen) == MAX_INCLUDED_FILES:
            raise path.place.error(f"the program includes more than {MAX_INCLUDED_FILES} files")
        self._seen.add(identity)
        if not os.path.isfile(identity):
            raise path.place.error(f"cannot include '{name}': there is no such file")
        try:
            text = Source.read(identity).text
        except CompileError as error:
            raise path.place.error(f"cannot include '{name}': {error.message}") from None
        return self.resolve(Source(name, text), chain)
