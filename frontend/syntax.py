"""The syntax tree that both readers give: the parser of `.gt` text, and that of Python functions.

A tree from Python names no types. They are inferred from those of a call's arguments.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from .source import Place


@dataclass
class Node:
    place: Place


@dataclass
class TypeName(Node):
    """`int`, `edgeset{Edge}(Vertex, Vertex, int)`, `list{int}` or `vector[4](int)`."""

    name: str
    element: Name | None
    arguments: list[TypeName]
    length: Expression | None = None


class Expression(Node):
    @cached_property
    def height(self) -> int:
        """The most operators and calls between it and a name or a literal."""
        lists = (part if isinstance(part, list) else [part] for part in vars(self).values())
        operands = [each for part in lists for each in part if isinstance(each, Expression)]
        return max((operand.height + 1 for operand in operands), default=0)


@dataclass
class Literal(Expression):
    value: bool | int | float | str


@dataclass
class Listed(Expression):
    """`{1, 2, 3}`"""

    items: list[Expression]


@dataclass
class Name(Expression):
    name: str
    is_last: bool = False
    """Whether the variable is known to have no use after this one."""


@dataclass
class Unary(Expression):
    operator: str
    operand: Expression


@dataclass
class Binary(Expression):
    operator: str
    left: Expression
    right: Expression


@dataclass
class Index(Expression):
    """An element of a vector, or a function with its captured values."""

    base: Expression
    indices: list[Expression]


@dataclass
class Call(Expression):
    function: Expression
    arguments: list[Expression]


@dataclass
class MethodCall(Expression):
    receiver: Expression
    method: str
    arguments: list[Expression]


@dataclass
class New(Expression):
    type: TypeName
    arguments: list[Expression]


@dataclass
class Operation(Expression):
    """An operator or a built-in function, with the meaning that it has in Python."""

    name: str
    operands: list[Expression]


@dataclass
class Tupled(Expression):
    items: list[Expression]


@dataclass
class Computed(Expression):
    """A value that takes statements to compute, such as that of a comprehension."""

    statements: list[Statement]
    value: Expression


class Statement(Node):
    pass


@dataclass
class Declaration(Statement):
    name: str
    type: TypeName | None
    value: Expression | None


@dataclass
class Assignment(Statement):
    target: Expression
    operator: str
    value: Expression


@dataclass
class Unpack(Statement):
    """Declares a variable for each item of a tuple."""

    names: list[Name]
    value: Expression


@dataclass
class Evaluate(Statement):
    value: Expression


@dataclass
class Labelled(Statement):
    label: str
    statement: Statement


@dataclass
class If(Statement):
    condition: Expression
    then: list[Statement]
    otherwise: list[Statement]


@dataclass
class While(Statement):
    condition: Expression
    body: list[Statement]


@dataclass
class For(Statement):
    counter: Name
    first: Expression
    last: Expression
    body: list[Statement]


@dataclass
class ForNeighbors(Statement):
    names: list[Name]
    edges: Expression
    vertex: Expression
    body: list[Statement]


@dataclass
class ForEach(Statement):
    name: Name
    items: Expression
    body: list[Statement]


@dataclass
class ParFor(Statement):
    loop: For | ForEach


@dataclass
class Traversal(Statement):
    """An apply with its function in place, or a serial loop over the edges of one vertex."""

    over: str
    """`out_edges`, `in_edges` or `vertices`."""
    graph: Expression | None
    vertices: Expression | None
    names: list[Name]
    """Of the vertex, or of the source, the target, and perhaps the weight and the edge."""
    body: list[Statement]
    label: str = ""


@dataclass
class Selection(Expression):
    """The set of the vertices, or the targets of the edges, that pass a test."""

    traversal: Traversal
    test: Expression


class Break(Statement):
    pass


class Continue(Statement):
    pass


@dataclass
class Return(Statement):
    values: list[Expression]


@dataclass
class Print(Statement):
    values: list[Expression]


@dataclass
class Delete(Statement):
    value: Expression


@dataclass
class Parameter(Node):
    name: str
    type: TypeName | None


@dataclass
class Function(Node):
    """An `extern` function has no body."""

    name: str
    captures: list[Parameter]
    parameters: list[Parameter]
    results: list[Parameter]
    body: list[Statement] | None
    exported: bool


@dataclass
class Alias(Node):
    name: str
    type: TypeName


@dataclass
class Module:
    elements: list[Name]
    aliases: list[Alias]
    globals: list[Declaration]
    functions: list[Function]


def may_leave(node: Statement, exits: tuple[type[Statement], ...] = (Break, Return)) -> bool:
    """Whether the statement can take one of these exits from the loop or the function around it."""
    match node:
        case If():
            return any(may_leave(inner, exits) for inner in (*node.then, *node.otherwise))
        case Labelled():
            return may_leave(node.statement, exits)
        case While() | For() | ForNeighbors() | ForEach() | Traversal():
            return Return in exits and any(may_leave(inner, (Return,)) for inner in node.body)
    return isinstance(node, exits)


def as_written(name: str) -> str:
    """The reader of Python tells variables of one name apart by what follows a `$`."""
    return name.partition("$")[0]


def assigned_names(tree: object) -> set[str]:
    return {
        node.target.name
        for node in walk(tree)
        if isinstance(node, Assignment) and isinstance(node.target, Name)
    }


def walk(tree: object) -> Iterator[Node]:
    pending = [tree]
    while pending:
        item = pending.pop()
        if isinstance(item, Node):
            yield item
            pending.extend(vars(item).values())
        elif isinstance(item, list):
            pending.extend(item)
