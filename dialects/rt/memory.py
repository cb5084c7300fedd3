"""Addresses and accesses. An address is an `!rt.ptr`, an `!rt.struct` or a `!graph.ref`."""

from enum import auto
from typing import ClassVar, Self

from xdsl.dialects.builtin import I64, IntegerAttr, IntegerType, UnitAttr, i1, i64
from xdsl.dialects.utils import EnumAttribute
from xdsl.ir import Attribute, Data, SpacedOpaqueSyntaxAttribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    VarConstraint,
    attr_def,
    base,
    eq,
    irdl_attr_definition,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    result_def,
    traits_def,
)
from xdsl.parser import AttrParser, Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryReadEffect, Pure
from xdsl.utils.exceptions import VerifyException
from xdsl.utils.str_enum import StrEnum

from ...errors import choices
from ..graph.types import RefType
from .interface import CALL, STRUCTS, Field
from .types import StructType, ptr, string

_ADDRESS = eq(ptr) | base(StructType) | base(RefType) | eq(string)


class Exchange(StrEnum):
    SWAP = auto()
    ADD = auto()


@irdl_attr_definition
class ExchangeAttr(EnumAttribute[Exchange], SpacedOpaqueSyntaxAttribute):
    """What an `rt.exchange` leaves in memory: its value, or the sum."""

    name = "rt.exchange"


@irdl_attr_definition
class FieldAttr(Data[Field], SpacedOpaqueSyntaxAttribute):
    """A field that the runtime's interface declares, such as `buckets.delta`."""

    name = "rt.field"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Field:
        start = parser.pos
        if parser.parse_optional_integer() == CALL.num_vertices.word:
            return CALL.num_vertices  # the one that version 1 of the `graph` dialect reads
        fields = {f"{field.struct}.{field.name}": field for s in STRUCTS.values() for field in s}
        if (name := parser.parse_identifier()) not in fields:
            parser.raise_error(f"the runtime has no field '{name}'{choices(name, fields)}", start)
        return fields[name]

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"{self.data.struct}.{self.data.name}")


class FieldAccess(IRDLOperation):
    struct = operand_def(StructType)
    field = attr_def(FieldAttr)
    result = result_def()

    def __init__(self, struct: SSAValue, field: Field, result: Attribute) -> None:
        super().__init__(
            operands=[struct], result_types=[result], attributes={"field": FieldAttr(field)}
        )

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        struct = parser.parse_unresolved_operand()
        with parser.in_square_brackets():
            field = FieldAttr.parse_parameter(parser)
        parser.parse_punctuation(":")
        holder = parser.resolve_operand(struct, STRUCTS[field.struct].type)
        return cls(holder, field, parser.parse_type())

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_operand(self.struct)
        with printer.in_square_brackets():
            self.field.print_parameter(printer)
        printer.print_string(" : ")
        printer.print_attribute(self.result.type)

    def verify_(self) -> None:
        if self.struct.type != STRUCTS[self.field.data.struct].type:
            raise VerifyException(f"{self.struct.type} has no field '{self.field.data.name}'")


@irdl_op_definition
class FieldOp(FieldAccess):
    """Read a field that does not change during a work loop. A pointer may be read as a ref.

    %delta = rt.field %buckets[buckets.delta] : i64
    """

    name = "rt.field"
    traits = traits_def(MemoryReadEffect())

    def verify_(self) -> None:
        super().verify_()
        field, type_ = self.field.data, self.result.type
        if field.varies:
            raise VerifyException(f"'{field.name}' may change; load it through rt.member")
        if type_ != field.type and not (field.type == ptr and isinstance(type_, RefType)):
            raise VerifyException(f"'{field.name}' has the type {field.type}")


@irdl_op_definition
class MemberOp(FieldAccess):
    """The address of a field.

    %tail = rt.member %list[list.tail] : !rt.ptr
    """

    name = "rt.member"
    traits = traits_def(Pure())


@irdl_op_definition
class AllocaOp(IRDLOperation):
    """Stack space, in 64-bit words. Inside a parallel region, each thread has its own.

    %is_open = rt.alloca 1 : !graph.ref<i1>
    """

    name = "rt.alloca"
    words = attr_def(IntegerAttr[I64])
    result = result_def(_ADDRESS)
    assembly_format = "$words attr-dict `:` type($result)"

    def __init__(self, words: int, result: Attribute) -> None:
        super().__init__(result_types=[result], attributes={"words": IntegerAttr(words, i64)})


@irdl_op_definition
class NullOp(IRDLOperation):
    """The address of nothing.

    %no_edges = rt.null : !rt.struct<edges>
    """

    name = "rt.null"
    result = result_def(_ADDRESS)
    traits = traits_def(Pure())
    assembly_format = "attr-dict `:` type($result)"

    def __init__(self, result: Attribute) -> None:
        super().__init__(result_types=[result])


@irdl_op_definition
class OffsetOp(IRDLOperation):
    """The address that lies `index` elements of `size` bytes after `base`.

    %address = rt.offset %dist[%v * 4] : !graph.ref<i32> -> !rt.ptr
    """

    name = "rt.offset"
    base = operand_def(_ADDRESS)
    index = operand_def(i64)
    size = attr_def(IntegerAttr[I64])
    result = result_def(_ADDRESS)
    traits = traits_def(Pure())
    assembly_format = "$base `[` $index `*` $size `]` attr-dict `:` type($base) `->` type($result)"

    def __init__(self, base: SSAValue, index: SSAValue, size: int, result: Attribute = ptr) -> None:
        super().__init__(
            operands=[base, index],
            result_types=[result],
            attributes={"size": IntegerAttr(size, i64)},
        )


@irdl_op_definition
class AddressOp(IRDLOperation):
    """An address as a number.

    %number = rt.address %dist : !graph.ref<i32>
    """

    name = "rt.address"
    pointer = operand_def(_ADDRESS)
    result = result_def(i64)
    traits = traits_def(Pure())
    assembly_format = "$pointer attr-dict `:` type($pointer)"

    def __init__(self, pointer: SSAValue) -> None:
        super().__init__(operands=[pointer], result_types=[i64])


class Access(IRDLOperation):
    """An `atomic` one is relaxed. An `unaligned` one is aligned to 4 bytes only."""

    address = operand_def(_ADDRESS)
    atomic = opt_attr_def(UnitAttr)
    unaligned = opt_attr_def(UnitAttr)


@irdl_op_definition
class LoadOp(Access):
    """Read memory.

    %old = rt.load %address {atomic} : !rt.ptr -> i32
    """

    name = "rt.load"
    result = result_def()
    assembly_format = "$address attr-dict `:` type($address) `->` type($result)"

    def __init__(self, address: SSAValue, result: Attribute, *, atomic: bool = False) -> None:
        attributes = {"atomic": UnitAttr() if atomic else None}
        super().__init__(operands=[address], result_types=[result], attributes=attributes)


@irdl_op_definition
class StoreOp(Access):
    """Write memory.

    rt.store %address, %new : !rt.ptr, i32
    """

    name = "rt.store"
    value = operand_def()
    assembly_format = "$address `,` $value attr-dict `:` type($address) `,` type($value)"

    def __init__(self, address: SSAValue, value: SSAValue, *, atomic: bool = False) -> None:
        attributes = {"atomic": UnitAttr() if atomic else None}
        super().__init__(operands=[value, address], attributes=attributes)


@irdl_op_definition
class ExchangeOp(IRDLOperation):
    """Change memory in one atomic step, and give the value from before.

    %before = rt.exchange add %address, %one : !rt.ptr, i32
    """

    name = "rt.exchange"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    kind = attr_def(ExchangeAttr)
    address = operand_def(_ADDRESS)
    value = operand_def(T)
    result = result_def(T)
    assembly_format = "$kind $address `,` $value attr-dict `:` type($address) `,` type($value)"

    def __init__(self, kind: Exchange, address: SSAValue, value: SSAValue) -> None:
        super().__init__(
            operands=[address, value],
            result_types=[value.type],
            attributes={"kind": ExchangeAttr(kind)},
        )


@irdl_op_definition
class CompareAndSwapOp(IRDLOperation):
    """Write `desired` if `expected` is there. Gives what was found, and whether it was replaced.

    %found, %swapped = rt.compare_and_swap %address, %old, %new : !rt.ptr, i32
    """

    name = "rt.compare_and_swap"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    address = operand_def(_ADDRESS)
    expected = operand_def(T)
    desired = operand_def(T)
    found = result_def(T)
    swapped = result_def(i1)
    assembly_format = (
        "$address `,` $expected `,` $desired attr-dict `:` type($address) `,` type($expected)"
    )

    def __init__(self, address: SSAValue, expected: SSAValue, desired: SSAValue) -> None:
        super().__init__(operands=[address, expected, desired], result_types=[expected.type, i1])


@irdl_op_definition
class PrefetchOp(IRDLOperation):
    """Ask for a cache line that will be read soon. It never fails.

    rt.prefetch %address : !rt.ptr
    """

    name = "rt.prefetch"
    address = operand_def(_ADDRESS)
    assembly_format = "$address attr-dict `:` type($address)"

    def __init__(self, address: SSAValue) -> None:
        super().__init__(operands=[address])
