"""IR to text and back, without the losses of xDSL's own printer and parser."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects import arith, func, llvm, scf
from xdsl.dialects.builtin import FileLineColLoc, ModuleOp, VectorType
from xdsl.frontend.mlir import MLIRFrontend
from xdsl.ir import Attribute, Operation, Region
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.syntax_printer import SyntaxPrinter
from xdsl.targets.mlir import MLIRTarget

from ...dialects import graph, rt
from ..rewriting import find
from .names import name_values
from .version1 import upgrade

_NO_FAST_MATH = (arith.FastMathFlagsAttr("none"), llvm.FastMathAttr(None))
_MAY_FAIL = (
    *(graph.CheckedOp, graph.NarrowOp, graph.VertexOp, graph.ReduceOp, graph.Scheduled),
    *(graph.LoadEdgesOp, graph.NewSetOp, graph.NewVectorOp, graph.NumVerticesOp),
    *(graph.BoundsCheck, rt.CheckOp, rt.WorkLoopOp),
)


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

    def parse_region(self, arguments: Sequence[Parser.Argument] | None = None) -> Region:
        """With `--print-debuginfo`, xDSL prints a location before the regions of `scf.while`."""
        self.parse_optional_location()
        return super().parse_region(arguments)


def _may_report_its_place(op: Operation) -> bool:
    """Whether its location can end up in an error, and so is a part of the code."""
    if isinstance(op, rt.CallOp):
        return op.calls(rt.Trait.LOCATED)
    if isinstance(op, func.FuncOp) or graph.ANY_ORDER in op.attributes:
        return True
    if isinstance(op, scf.WhileOp):
        return bool(find(op, graph.DequeueOp))
    if isinstance(op, graph.LoadOp | graph.StoreOp) or op.dialect_name() not in ("graph", "rt"):
        return False
    return isinstance(op, _MAY_FAIL) or any(isinstance(t, graph.HANDLES) for t in op.operand_types)


def _has_lossy_form(op: Operation) -> bool:
    """The custom form of `llvm.store` has no ordering, and that of `llvm.fcmp` no vectors."""
    if isinstance(op, llvm.StoreOp):
        return bool(op.ordering and op.ordering.value.data)
    return isinstance(op, llvm.FCmpOp) and isinstance(op.lhs.type, VectorType)


class _Printer(Printer):
    def _print_op_properties(self, properties: dict[str, Attribute]) -> None:
        """Some builds of `mlir-opt` confuse the two fastmath attributes, so defaults go unsaid."""
        said = {name: value for name, value in properties.items() if value not in _NO_FAST_MATH}
        super()._print_op_properties(said)

    def print_op(self, op: Operation) -> None:
        asked = self.print_generic_format
        self.print_generic_format = asked or _has_lossy_form(op)
        super().print_op(op)
        self.print_generic_format = asked
        if not self.print_debuginfo and isinstance(op.location, FileLineColLoc):
            if _may_report_its_place(op):
                self.print_string(" ")
                self.print_attribute(op.location)


class _SyntaxPrinter(_Printer, SyntaxPrinter):
    pass


@dataclass(frozen=True)
class TextFrontend(MLIRFrontend):
    def parse(self, ctx: Context, input: IO[bytes], input_name: str = "input") -> ModuleOp:
        # A stray byte is harmless in a comment, and the lexer reports it anywhere else.
        text = input.read().decode("utf-8-sig", errors="replace")
        module = _Parser(ctx, text.encode(), input_name).parse_module(not self.no_implicit_module)
        upgrade(module)
        return module


@dataclass(frozen=True)
class TextTarget(MLIRTarget):
    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        printer = (_SyntaxPrinter if self.syntax_highlight else _Printer)(
            stream=output,
            print_generic_format=self.print_generic_format,
            print_properties_as_attributes=self.print_properties_as_attributes,
            print_debuginfo=self.print_debuginfo,
        )
        name_values(module)
        printer.print_op(module)
        printer.print_metadata(ctx.loaded_dialects)
        output.write("\n")
