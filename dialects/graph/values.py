"""Operations on scalars, globals and vectors."""

from typing import ClassVar

from xdsl.dialects.builtin import (
    AnyFloatConstr,
    FlatSymbolRefAttr,
    IntegerAttr,
    IntegerType,
    SymbolRefAttr,
    UnitAttr,
    i1,
    i32,
)
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    VarConstraint,
    attr_def,
    base,
    irdl_op_definition,
    operand_def,
    opt_attr_def,
    opt_operand_def,
    result_def,
    traits_def,
)
from xdsl.traits import MemoryReadEffect, Pure
from xdsl.utils.exceptions import VerifyException

from .attributes import Arithmetic, ArithmeticAttr, Contention, ContentionAttr, Update, UpdateAttr
from .types import RefType, VectorType, element_of, scalar_of, value_type


def verify_element(op: Operation, container: SSAValue, *values: SSAValue | None) -> None:
    expected = value_type(element_of(container))
    for value in values:
        if value is not None and value.type != expected:
            raise VerifyException(f"{op.name}: expected {expected}, got {value.type}")


def verify_fill(op: Operation, container: SSAValue, fill: SSAValue | None) -> None:
    """One number fills every place of arrays too."""
    expected = value_type(scalar_of(element_of(container)))
    if fill is not None and fill.type != expected:
        raise VerifyException(f"{op.name}: expected {expected}, got {fill.type}")


@irdl_op_definition
class CheckedOp(IRDLOperation):
    """Integer arithmetic that stops the program on overflow or division by zero.

    %sum = graph.checked add %dist, %weight : i32
    """

    name = "graph.checked"
    T: ClassVar = VarConstraint("T", base(IntegerType))
    kind = attr_def(ArithmeticAttr)
    lhs = operand_def(T)
    rhs = operand_def(T)
    result = result_def(T)
    assembly_format = "$kind $lhs `,` $rhs attr-dict `:` type($result)"

    def __init__(self, kind: Arithmetic, lhs: SSAValue, rhs: SSAValue) -> None:
        super().__init__(
            operands=[lhs, rhs], result_types=[lhs.type], attributes={"kind": ArithmeticAttr(kind)}
        )


@irdl_op_definition
class RemainderOp(IRDLOperation):
    """The exact remainder of two floats, with the sign of the first, as C's `fmod` gives it.

    %wait = graph.remainder %time, %period : f64
    """

    name = "graph.remainder"
    T: ClassVar = VarConstraint("T", AnyFloatConstr)
    lhs = operand_def(T)
    rhs = operand_def(T)
    result = result_def(T)
    traits = traits_def(Pure())
    assembly_format = "$lhs `,` $rhs attr-dict `:` type($result)"

    def __init__(self, lhs: SSAValue, rhs: SSAValue) -> None:
        super().__init__(operands=[lhs, rhs], result_types=[lhs.type])


@irdl_op_definition
class NarrowOp(IRDLOperation):
    """Convert a number to an integer type, and stop the program if it does not fit.

    %small = graph.narrow %wide to i32 : i64 -> i32
    """

    name = "graph.narrow"
    value = operand_def()
    target = attr_def(IntegerType)
    result = result_def(IntegerType)
    assembly_format = "$value `to` $target attr-dict `:` type($value) `->` type($result)"

    def __init__(self, value: SSAValue, target: Attribute) -> None:
        super().__init__(
            operands=[value], result_types=[value_type(target)], attributes={"target": target}
        )

    def verify_(self) -> None:
        if self.result.type != value_type(self.target):
            raise VerifyException(f"narrowing to {self.target} cannot give {self.result.type}")


@irdl_op_definition
class VertexOp(IRDLOperation):
    """An integer as a vertex. Stops the program if there is no such vertex.

    %v = graph.vertex %number : i64
    """

    name = "graph.vertex"
    value = operand_def(IntegerType)
    result = result_def(i32)
    assembly_format = "$value attr-dict `:` type($value)"

    def __init__(self, value: SSAValue) -> None:
        super().__init__(operands=[value], result_types=[i32])


@irdl_op_definition
class GlobalOp(IRDLOperation):
    """The storage of a global. Each call of the program has its own, which starts as zero.

    %limit = graph.global @limit : !graph.ref<i32>
    """

    name = "graph.global"
    variable = attr_def(FlatSymbolRefAttr)
    result = result_def(RefType)
    traits = traits_def(Pure())
    assembly_format = "$variable attr-dict `:` type($result)"

    def __init__(self, variable: str, element: Attribute) -> None:
        super().__init__(
            result_types=[RefType(element)], attributes={"variable": SymbolRefAttr(variable)}
        )


@irdl_op_definition
class NewVectorOp(IRDLOperation):
    """A vector filled with one value, or with none where the next op writes every element.

    A `recycled` one may reuse the storage of an earlier call.

        %dist = graph.new_vector(%infinity : f64) : !graph.vector<f64>
    """

    name = "graph.new_vector"
    fill = opt_operand_def()
    recycled = opt_attr_def(UnitAttr)
    result = result_def(VectorType)
    assembly_format = "(`(` $fill^ `:` type($fill) `)`)? attr-dict `:` type($result)"

    def __init__(self, element: Attribute, fill: SSAValue | None) -> None:
        super().__init__(operands=[fill], result_types=[VectorType(element)])

    def verify_(self) -> None:
        verify_fill(self, self.result, self.fill)


@irdl_op_definition
class ElementsOp(IRDLOperation):
    """The storage of a vector. Stops the program if the vector is not made yet, or deleted.

    %elements = graph.elements %dist : !graph.vector<i32> -> !graph.ref<i32>
    """

    name = "graph.elements"
    vector = operand_def(VectorType)
    result = result_def(RefType)
    assembly_format = "$vector attr-dict `:` type($vector) `->` type($result)"

    def __init__(self, vector: SSAValue) -> None:
        super().__init__(operands=[vector], result_types=[RefType(element_of(vector))])

    def verify_(self) -> None:
        if element_of(self.vector) != element_of(self.result):
            raise VerifyException("a vector and its storage must hold the same type")


class MemoryAccess(IRDLOperation):
    """An access to memory, with what the analyses found out about it.

    `contention` is absent where no other thread touches the element. Accesses that may alias have
    the same `place`. A write to a `recycled` vector must be flagged, so that it can be undone.
    """

    place = opt_attr_def(IntegerAttr)
    recycled = opt_attr_def(UnitAttr)
    contention = opt_attr_def(ContentionAttr)

    def contend(self, contention: Contention | None) -> None:
        if contention is not None:
            self.contention = ContentionAttr(contention)

    @property
    def contended(self) -> Contention | None:
        return self.contention.data if self.contention else None


class Access(MemoryAccess):
    ref = operand_def(RefType)
    index = opt_operand_def(i32)

    @property
    def global_op(self) -> GlobalOp | None:
        """The global that it accesses, if it is one."""
        return self.ref.owner if isinstance(self.ref.owner, GlobalOp) else None


@irdl_op_definition
class LoadOp(Access):
    """Read the element at an index or, with none, a global or a local.

    %old = graph.load %dist[%v] : !graph.ref<i32> -> i32
    """

    name = "graph.load"
    result = result_def()
    traits = traits_def(MemoryReadEffect())
    assembly_format = "$ref `[` $index `]` attr-dict `:` type($ref) `->` type($result)"

    def __init__(self, ref: SSAValue, index: SSAValue | None = None) -> None:
        super().__init__(operands=[ref, index], result_types=[value_type(element_of(ref))])

    def verify_(self) -> None:
        verify_element(self, self.ref, self.result)


class Write(Access):
    """`tracked` adds the vertex to the result of the enclosing apply, if the write takes effect."""

    value = operand_def()
    tracked = opt_attr_def(UnitAttr)

    def verify_(self) -> None:
        verify_element(self, self.ref, self.value)


@irdl_op_definition
class StoreOp(Write):
    """Write the element at an index or, with none, a global or a local.

    graph.store %dist[%v], %new : !graph.ref<i32>, i32
    """

    name = "graph.store"
    assembly_format = "$ref `[` $index `]` `,` $value attr-dict `:` type($ref) `,` type($value)"

    def __init__(self, ref: SSAValue, index: SSAValue | None, value: SSAValue) -> None:
        super().__init__(operands=[value, ref, index])


@irdl_op_definition
class ReduceOp(Write):
    """`+=`, `min=` or `max=`. The result says whether it took effect; a sum always does.

    A `partial` one goes to its thread's own copy of the storage, until its `graph.par_for` ends.

        %changed = graph.reduce min %dist[%v], %new : !graph.ref<i32>, i32
    """

    name = "graph.reduce"
    kind = attr_def(UpdateAttr)
    partial = opt_attr_def(UnitAttr)
    changed = result_def(i1)
    assembly_format = (
        "$kind $ref `[` $index `]` `,` $value attr-dict `:` type($ref) `,` type($value)"
    )

    def __init__(
        self, kind: Update, ref: SSAValue, index: SSAValue | None, value: SSAValue
    ) -> None:
        super().__init__(
            operands=[value, ref, index], result_types=[i1], attributes={"kind": UpdateAttr(kind)}
        )

    def verify_(self) -> None:
        super().verify_()
        if self.kind.data is Update.SET:
            raise VerifyException("a reduction is a sum, a min or a max")


@irdl_op_definition
class DeleteOp(IRDLOperation):
    """Free a vector, a list, a vertex set or a queue. Any later use of it stops the program.

    graph.delete %ready : !graph.vertexset
    """

    name = "graph.delete"
    handle = operand_def()
    assembly_format = "$handle attr-dict `:` type($handle)"

    def __init__(self, handle: SSAValue) -> None:
        super().__init__(operands=[handle])


@irdl_op_definition
class NullOp(IRDLOperation):
    """A handle to nothing: the value of a variable that is not assigned yet.

    %pq = graph.null : !graph.queue<i32>
    """

    name = "graph.null"
    result = result_def()
    traits = traits_def(Pure())
    assembly_format = "attr-dict `:` type($result)"

    def __init__(self, handle_type: Attribute) -> None:
        super().__init__(result_types=[handle_type])


@irdl_op_definition
class PrintOp(IRDLOperation):
    """Write a number or a string, and a line break.

    graph.print %total : i64
    """

    name = "graph.print"
    value = operand_def()
    assembly_format = "$value attr-dict `:` type($value)"

    def __init__(self, value: SSAValue) -> None:
        super().__init__(operands=[value])
