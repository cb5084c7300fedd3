"""The tokens of both languages, and a cursor over them."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from ..errors import CompileError
from .limits import MAX_TOKENS, MAX_WORD_LENGTH
from .source import Place, Source

T = TypeVar("T")

_TOKEN = re.compile(
    r"""(?P<space>\s+|%\{.*?%\}|%(?!\{)[^\n]*)
    |(?P<real>(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)
    |(?P<integer>[0-9]+)
    |(?P<name>[A-Za-z_][A-Za-z0-9_]*)
    |(?P<string>"(?:[^"\\\n\0]|\\[^\n\0])*+")
    |(?P<label>\#[ ]*[A-Za-z0-9_]+[ ]*\#)
    |(?P<symbol>->|[-+=!<>]=|[-+*/=<>(){}\[\],.:;])""",
    re.VERBOSE | re.DOTALL,
)
_HINTS = {
    '"': "this string has no closing quote",
    "#": "a label is written #name#, and a comment starts with %",
    "%": "this comment has no closing %}",
    "&": "write 'and' instead of '&&'",
    "|": "write 'or' instead of '||'",
    "!": "write 'not' instead of '!'",
    "^": "write pow(a, b) for a power, and 'xor' for exclusive or",
    "'": "a string takes double quotes",
}
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}


class Token(NamedTuple):
    kind: str
    text: str
    place: Place

    def __str__(self) -> str:
        return "the end of the file" if self.kind == "eof" else f"'{self.text[:40]}'"

    @property
    def literal(self) -> int | float | str:
        if self.kind == "string":
            return re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[0]), self.text[1:-1])
        return int(self.text) if self.kind == "integer" else float(self.text)


def tokenize(source: Source) -> list[Token]:
    text, tokens = source.text, []
    position, line, line_start = 0, 1, 0
    while True:
        place = Place(source, line, position - line_start + 1)
        if position == len(text):
            return [*tokens, Token("eof", "", place)]
        match = _TOKEN.match(text, position)
        if match is None:
            character = text[position]
            raise place.error(_HINTS.get(character, f"unexpected character {character!r}"))
        if match.lastgroup != "space":
            if len(tokens) == MAX_TOKENS:
                raise place.error(f"the text has more than {MAX_TOKENS} tokens")
            if len(match[0]) > MAX_WORD_LENGTH and match.lastgroup != "string":
                raise place.error(f"this is longer than {MAX_WORD_LENGTH} characters")
            tokens.append(Token(match.lastgroup or "", match[0], place))
        elif "\n" in match[0]:
            line += match[0].count("\n")
            line_start = position + match[0].rindex("\n") + 1
        position = match.end()


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._position = 0

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._position + ahead, len(self._tokens) - 1)]

    def next(self) -> Token:
        token = self.peek()
        self._position += 1
        return token

    def at(self, *texts: str) -> bool:
        return self.peek().text in texts

    def accept(self, text: str) -> bool:
        found = self.at(text)
        self._position += found
        return found

    def expect(self, text: str) -> Token:
        if self.at(text):
            return self.next()
        previous = self._tokens[max(self._position - 1, 0)]
        if text == ";" and previous.place.line < self.peek().place.line:
            after = previous.place._replace(column=previous.place.column + len(previous.text))
            raise after.error(f"expected ';' after {previous}")
        raise self.unexpected(f"'{text}'")

    def unexpected(self, wanted: str) -> CompileError:
        return self.peek().place.error(f"expected {wanted}, found {self.peek()}")

    def listed(self, opening: str, item: Callable[[], T], closing: str) -> list[T]:
        self.expect(opening)
        items: list[T] = []
        while not self.accept(closing):
            if items and not self.accept(","):
                raise self.unexpected(f"',' or '{closing}'")
            items.append(item())
        return items


def split_schedule(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """The algorithm's tokens and those of its `schedule:` section, each with an end."""
    for i, token in enumerate(tokens[:-2]):
        opens = tokens[i + 1].text == ":" and tokens[i + 2].text in ("program", "")
        if token.text == "schedule" and opens:
            return [*tokens[:i], Token("eof", "", token.place)], tokens[i:]
    return tokens, tokens[-1:]
