"""Values whose types are inferred: how they convert, how they are indexed, and who frees them.

Python has no `delete`. A variable frees its container at the end of its block and when it gets
another, unless something else may hold that too. All that is left lasts until the call ends.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from xdsl.ir import Block

from ....dialects import graph
from ....dialects.builder import constant_of
from ... import syntax as ast
from ... import types
from ...source import Place
from ...types import BOOL, EDGE, INT, INTEGERS, NOTHING, REALS, SCALARS, VERTEX, VERTEXSET, Type
from .. import cells, sequences
from ..scope import Cell, Local, Program, Several, Value, ir_type
from ..statements import Statements
from .sites import Inference, Site, Traced, joined

SEQUENCES = ("array", "edge_vector", "list", "vector")
FREED = ("edge_vector", "list", "priority_queue", "vector", "vertexset")
_KIND_BY_INDEX = {VERTEX: "vector", EDGE: "edge_vector"}
_NOUNS = {
    "array": "a row",
    "edge_vector": "an array over the edges",
    "edgeset": "a graph",
    "list": "a list or a plain array",
    "nothing": "None",
    "priority_queue": "a queue",
    "vector": "an array over the vertices",
    "vertexset": "a set",
    "double": "a float",
    "float": "a float32",
    "int32": "an int32",
    "uint": "a uint32",
    "unknown": "a value whose type only a later line shows",
    "Edge": "an edge",
}


def described(type_: Type) -> str:
    """In Python's words."""
    if type_.kind in SEQUENCES and type_.depth < 3 and type_.item != types.UNKNOWN:
        return f"{_NOUNS[type_.kind]} with {described(type_.item)} for an item"
    is_plain_integer = type_ in INTEGERS and type_ != VERTEX
    return _NOUNS.get(type_.kind, "an int" if is_plain_integer else f"a {type_.kind.lower()}")


@dataclass
class Built(ast.Expression):
    """Hands a value that is built already to what takes an expression."""

    value: Value


class Values(Statements):
    def __init__(
        self,
        inference: Inference,
        key: Hashable,
        function: ast.Function,
        program: Program,
        block: Block,
        place: Place,
    ) -> None:
        """`key` tells this function with these types of parameters from all others."""
        super().__init__(program, block, place)
        self.inference, self.key, self.node = inference, key, function
        self.reassigned = ast.assigned_names(function.body)
        self.owners: set[str] = set()
        """The variables that have got a container which nothing else held."""
        self.priorities: set[str] = set()
        """Those of queues that end before them. Only a `return` can hand such an array on."""

    def site(self, name: Hashable) -> Site:
        return self.inference.sites[self.key, name]

    def built(self, value: Value, node: ast.Node | None = None) -> Built:
        return Built(node.place if node else self.place, value)

    def expression(self, node: ast.Expression) -> Value:
        return node.value if isinstance(node, Built) else super().expression(node)

    def scalar(self, node: ast.Expression) -> Value:
        """A number or a bool."""
        if (value := self.expression(node)).type not in SCALARS:
            advice = "; loop over its items" if value.type.kind in SEQUENCES else ""
            raise node.place.error(f"expected a number, found {described(value.type)}{advice}")
        return value

    def number(self, node: ast.Expression, *, or_array: bool = False) -> Value:
        return super().number(
            node if or_array else self.built(self.scalar(node), node), or_array=or_array
        )

    def zero(self, type_: Type) -> Value:
        """What a variable holds before it is assigned, which no read can see."""
        if type_.kind == "list":
            return Value(type_, self.b.value(graph.NullOp(ir_type(type_))))
        return super().zero(type_)

    def known_integer(self, value: Value) -> int | None:
        number = constant_of(value.ir) if value.type in INTEGERS else None
        return None if number is None else int(number)

    def convert(self, value: Value, target: Type) -> Value:
        if value.type == target:
            return value
        if target == BOOL:
            return self._truth(value)
        if value.type in REALS and target in INTEGERS:
            raise self.place.error(
                "this float would lose its fraction in an array of integers; make the array with "
                "dtype=float, or write int(...)"
            )
        if isinstance(value, Several) and target.shape:
            return self.convert(self.storable(value), target)
        if target.kind in FREED and types.stored(value.type) == types.stored(target):
            return replace(value, type=target)
        if not (value.type in SCALARS and target in SCALARS) and not target.shape:
            raise self.place.error(f"expected {described(target)}, found {described(value.type)}")
        return super().convert(value, target)

    def cast(self, value: Value, target: Type) -> Value:
        """As `int(x)` does, or NumPy to what is assigned to an element."""
        if value.type in REALS and target in INTEGERS:
            return super().convert(value, target)
        if value.type.shape and value.type.shape == target.shape:
            return self.elementwise(target.scalar, lambda x: self.cast(x, target.scalar), value)
        return self.convert(value, target)

    def _truth(self, value: Value) -> Value:
        b = self.b
        if value.type in INTEGERS:
            return super().convert(value, BOOL)
        if value.type in REALS:
            return Value(BOOL, b.compare(value.ir, "!=", 0))
        if value.type.kind == "priority_queue":
            return Value(BOOL, b.not_(b.value(graph.FinishedOp(value.ir))))
        if value.type.kind not in ("list", "vertexset"):
            raise self.place.error(f"{described(value.type)} is neither true nor false")
        holds = b.compare(self.length(value).ir, ">", 0)
        self.release(value)
        return Value(BOOL, holds)

    def length(self, value: Value) -> Value:
        if isinstance(value, Several):
            return self.constant(len(value.items), INT)
        if value.type == VERTEXSET:
            return Value(INT, self.b.value(graph.SetSizeOp(value.ir)))
        if value.type.kind not in SEQUENCES:
            advice = {"edgeset": "; use num_vertices", "priority_queue": "; write 'while queue'"}
            what = described(value.type)
            raise self.place.error(f"{what} has no length{advice.get(value.type.kind, '')}")
        counts = {"vector": types.VERTEX_COUNT, "edge_vector": types.EDGE_COUNT}
        return replace(sequences.size(self, value), type=counts.get(value.type.kind, INT))

    def storable(self, value: Value) -> Value:
        """A tuple that is kept becomes a row, whose numbers have one type."""
        if value.type == NOTHING:
            raise self.place.error("this gives no value")
        if not isinstance(value, Several):
            return value
        items, item = list(map(self.storable, value.items)), types.UNKNOWN
        for each in items:
            item = item and joined(item, each.type)
        if not items or item is None or item.scalar not in SCALARS:
            raise self.place.error("only a tuple of numbers can be kept; unpack it, as in 'a, b ='")
        row = Type("array", item, len(items))
        return self.typed(ast.Listed(self.place, list(map(self.built, items))), row)

    def kept(self, node: ast.Expression) -> Value:
        """For a place that holds on to it. It is temporary if nothing else does."""
        with self.at(node):
            return self.handed_on(node, self.expression(node))

    def handed_on(self, node: ast.Expression, value: Value) -> Value:
        if isinstance(node, ast.Name) and value.type.kind in FREED:
            if node.is_last and node.name in self.owners - self.priorities:
                self.site(node.name).learn(is_moved=True)
                return replace(value, temporary=True)
            self.site(node.name).learn(is_shared=True)
        return value

    def local(self, name: str) -> Local:
        found = self.find(name)
        assert isinstance(found, Local)
        return found

    def over(self, array: Type, kind: str) -> None:
        """Note that the program takes this for an array over the vertices, or over the edges."""
        if isinstance(array, Traced) and array.origin.goes_by_use:
            self.inference.settle(array.origin, kind)

    def changes(self, container: Value) -> None:
        if isinstance(container.type, Traced) and not container.type.is_copy:
            container.type.origin.written_at = container.type.origin.written_at or self.place

    def element(self, base: ast.Expression, indices: Sequence[ast.Expression]) -> Cell | Value:
        whole, index = self.expression(base), self.expression(indices[0])
        if whole.type.kind not in SEQUENCES and not isinstance(whole, Several):
            raise base.place.error(f"{described(whole.type)} cannot be indexed")
        if index.type not in INTEGERS:
            advice = "; write int(...), or divide with //" if index.type in REALS else ""
            problem = f"an index must be an integer, not {described(index.type)}{advice}"
            raise indices[0].place.error(problem)
        position = self.known_integer(index)
        if isinstance(whole, Several):
            if position is not None and -len(whole.items) <= position < len(whole.items):
                return whole.items[position]
            whole = self.storable(whole)
        if kind := _KIND_BY_INDEX.get(index.type):
            self.over(whole.type, kind)
        if index.constant is not None and index.constant < 0:
            index = self.arithmetic("+", self.length(whole), index)
        return super().element(self.built(whole, base), [self.built(index, indices[0])])

    def item_of(self, sequence: Value, at: Value) -> Value:
        found = self.element(self.built(sequence), [self.built(at)])
        return cells.read(self, found) if isinstance(found, Cell) else found
