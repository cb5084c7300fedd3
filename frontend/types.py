"""The types of the algorithm language."""

from typing import Any, NamedTuple


class Type(NamedTuple):
    """A scalar has only a kind. A container holds `element`s, and an array `length` of them."""

    kind: str
    element: "Type | None" = None
    length: int = 0

    @staticmethod
    def from_json(parts: list[Any]) -> "Type":
        kind, element, length = parts
        return Type(kind, element and Type.from_json(element), length)

    def __str__(self) -> str:
        if self.kind == "list":
            return f"list{{{self.element}}}"
        name = {"array": f"vector[{self.length}]", "edge_vector": "vector{Edge}"}.get(self.kind)
        return f"{name or self.kind}({self.element})" if self.element else self.kind

    @property
    def item(self) -> "Type":
        return self.element or NOTHING

    @property
    def depth(self) -> int:
        return 1 + self.element.depth if self.element else 0

    @property
    def shape(self) -> tuple[int, ...]:
        """The lengths of an array and of the arrays in it; nothing for any other type."""
        return (self.length, *self.item.shape) if self.length else ()

    @property
    def scalar(self) -> "Type":
        """What an array holds in the end. Any other type is its own."""
        return self.item.scalar if self.length else self

    def of_scalar(self, scalar: "Type") -> "Type":
        """The same shape, with another type in the end."""
        return self._replace(element=self.item.of_scalar(scalar)) if self.length else scalar


BOOL, INT, UINT, INT64 = Type("bool"), Type("int"), Type("uint"), Type("int64")
FLOAT, DOUBLE, STRING = Type("float"), Type("double"), Type("string")
VERTEX, EDGE, VERTEXSET, NOTHING = Type("Vertex"), Type("Edge"), Type("vertexset"), Type("nothing")
# Only inference gives these. Each is stored as an `int`.
INT32 = Type("int32")
"""NumPy's, which stays 32 bits wide in arithmetic."""
VERTEX_COUNT, EDGE_COUNT = Type("num_vertices"), Type("num_edges")
UNKNOWN = Type("unknown")
"""What a list holds until something is put in it."""
_LIKE_INT = (VERTEX, EDGE, INT32, VERTEX_COUNT, EDGE_COUNT, UNKNOWN)
INTEGERS = (INT, UINT, INT64, *_LIKE_INT)
REALS = (FLOAT, DOUBLE)
NUMBERS = (*INTEGERS, *REALS)
SCALARS = (BOOL, *NUMBERS)


def stored(type_: Type) -> Type:
    """In a container, a vertex or an edge is an `int`."""
    if type_.element:
        return Type(type_.kind, stored(type_.element), type_.length)
    return INT if type_ in _LIKE_INT else type_


def limits(type_: Type) -> tuple[int, int] | tuple[float, float]:
    if type_ in REALS:
        return float("-inf"), float("inf")
    if type_ == UINT:
        return 0, 2**32 - 1
    return (-(2**63), 2**63 - 1) if type_ == INT64 else (-(2**31), 2**31 - 1)


def common(a: Type, b: Type) -> Type:
    """The type in which two numbers are combined. An `int64` holds every `int` and `uint`."""
    for wide in (DOUBLE, FLOAT):
        if wide in (a, b):
            return wide
    return INT64 if {a, b} & {UINT, INT64} else INT
