"""Source text, and places in it."""

import codecs
import os
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import CompileError
from .limits import MAX_SOURCE_BYTES

_EXCERPT_WIDTH = 100


@dataclass(frozen=True)
class Source:
    name: str
    text: str
    includes: "tuple[Source | None, ...]" = ()
    """The file of each `include` in the text; None where an earlier one has brought it in."""

    @property
    def files(self) -> "list[Source]":
        """This one, and then all that it includes."""
        return [self, *(file for each in self.includes if each for file in each.files)]

    @property
    def ingredients(self) -> list[str]:
        """All of it that the compiled code depends on."""
        included = [
            [each and os.path.basename(each.name) for each in file.includes] for file in self.files
        ]
        return [*(file.text for file in self.files), repr(included)]

    def reworded(self, message: str) -> str:
        """The passes speak of the `.gt` language, which a program need not be written in."""
        return message

    def file(self, name: str) -> "Source":
        return next((file for file in self.files if file.name == name), self)

    @staticmethod
    def read(path: str | os.PathLike[str]) -> "Source":
        name = os.fspath(path)
        try:
            with open(name, "rb") as file:
                data = file.read(MAX_SOURCE_BYTES + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise CompileError(f"cannot read the file: {reason}", name) from None
        return Source.decode(name, data)

    @staticmethod
    def decode(name: str, data: bytes) -> "Source":
        if len(data) > MAX_SOURCE_BYTES:
            raise CompileError(f"the text is longer than {MAX_SOURCE_BYTES} bytes", name)
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # A stray byte is harmless in a comment, and the lexer reports it anywhere else.
        text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
        return Source(name, text.replace("\r\n", "\n").replace("\r", "\n"))

    def excerpt(self, line: int, column: int) -> str:
        lines = self.text.split("\n")
        if not 1 <= line <= len(lines):
            return ""
        start = max(0, column - _EXCERPT_WIDTH * 3 // 4)
        shown = lines[line - 1][start : start + _EXCERPT_WIDTH]
        shown = "".join(c if c.isprintable() else " " for c in shown)
        gutter = f"{line:>5} | "
        return f"{gutter}{shown}\n{'| ':>{len(gutter)}}{' ' * (column - 1 - start)}^"


class Place(NamedTuple):
    source: Source
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def packed(self, program: Source) -> int:
        """As the runtime's `ogc_where`."""
        file = [each.name for each in program.files].index(self.source.name)
        return self.line << 32 | file << 24 | self.column

    @property
    def excerpt(self) -> str:
        return self.source.excerpt(self.line, self.column)

    def error(self, message: str) -> CompileError:
        return CompileError(message, self.source.name, self.line, self.column, self.excerpt)
