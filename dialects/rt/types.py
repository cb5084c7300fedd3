"""The types of the `rt` dialect. All become plain pointers in the end."""

from xdsl.dialects.builtin import StringAttr
from xdsl.dialects.llvm import LLVMPointerType
from xdsl.ir import Attribute, ParametrizedAttribute, TypeAttribute
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer


@irdl_attr_definition
class PointerType(ParametrizedAttribute, TypeAttribute):
    """An address of anything."""

    name = "rt.ptr"


@irdl_attr_definition
class StructType(ParametrizedAttribute, TypeAttribute):
    """The address of one of the runtime's structs: `!rt.struct<queue>` is C's `ogc_queue *`."""

    name = "rt.struct"
    struct: StringAttr

    @classmethod
    def parse_parameters(cls, parser: AttrParser) -> list[Attribute]:
        with parser.in_angle_brackets():
            return [StringAttr(parser.parse_identifier())]

    def print_parameters(self, printer: Printer) -> None:
        printer.print_string(f"<{self.struct.data}>")


ptr = PointerType()
string = LLVMPointerType()
"""As C has them, and as version 1 of the `graph` dialect spells them."""
