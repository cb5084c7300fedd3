"""IR to text and back, without the losses of xDSL's own printer and parser."""

from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects import llvm
from xdsl.dialects.builtin import ModuleOp
from xdsl.frontend.mlir import MLIRFrontend
from xdsl.ir import Operation
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.syntax_printer import SyntaxPrinter
from xdsl.targets.mlir import MLIRTarget


class _Parser(Parser):
    def parse_optional_str_literal(self) -> str | None:
        """xDSL prints a string beyond ASCII with escapes, and then reads that as bytes."""
        start = self.pos
        if (data := self.parse_optional_bytes_literal()) is None:
            return super().parse_optional_str_literal()
        try:
            return data.decode()
        except UnicodeDecodeError:
            self._resume_from(start)
            return None


class _Printer(Printer):
    def print_op(self, op: Operation) -> None:
        """The custom form of `llvm.store` leaves out its ordering."""
        asked = self.print_generic_format
        if isinstance(op, llvm.StoreOp) and op.ordering and op.ordering.value.data:
            self.print_generic_format = True
        super().print_op(op)
        self.print_generic_format = asked


class _SyntaxPrinter(_Printer, SyntaxPrinter):
    pass


@dataclass(frozen=True)
class TextFrontend(MLIRFrontend):
    def parse(self, ctx: Context, input: IO[bytes], input_name: str = "input") -> ModuleOp:
        # A stray byte is harmless in a comment, and the lexer reports it anywhere else.
        text = input.read().decode("utf-8-sig", errors="replace")
        return _Parser(ctx, text.encode(), input_name).parse_module(not self.no_implicit_module)


@dataclass(frozen=True)
class TextTarget(MLIRTarget):
    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        printer = (_SyntaxPrinter if self.syntax_highlight else _Printer)(
            stream=output,
            print_generic_format=self.print_generic_format,
            print_properties_as_attributes=self.print_properties_as_attributes,
            print_debuginfo=self.print_debuginfo,
        )
        printer.print_op(module)
        printer.print_metadata(ctx.loaded_dialects)
        output.write("\n")
