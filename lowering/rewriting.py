"""What the passes share: tables of rewrite rules, questions about nesting, and located errors."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from xdsl.dialects import arith, func
from xdsl.dialects.builtin import FileLineColLoc, ModuleOp
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from ..dialects import graph
from ..dialects.builder import Builder
from ..dialects.control_flow import named
from ..errors import CompileError

Op = TypeVar("Op", bound=Operation)
Rule = Callable[[Builder, Op], Sequence[SSAValue] | SSAValue | None]
_MOST_TRACED_OPS = 1000


def walk(root: Operation | Region | Block) -> list[Operation]:
    """As xDSL's `walk`, whose nested generators would take a seventh of a compilation."""
    found: list[Operation] = []

    def visit(block: Block) -> None:
        op = block.first_op
        while op is not None:
            found.append(op)
            for region in op.regions:
                for inner in region.blocks:
                    visit(inner)
            op = op.next_op

    if isinstance(root, Operation):
        found.append(root)
        blocks = [block for region in root.regions for block in region.blocks]
    else:
        blocks = root.blocks if isinstance(root, Region) else [root]
    for block in blocks:
        visit(block)
    return found


def children(op: Operation) -> list[Operation]:
    return [inner for region in op.regions for block in region.blocks for inner in block.ops]


def find(root: Operation | Region | Block, kind: type[Op]) -> list[Op]:
    return [op for op in walk(root) if kind in type(op).__mro__]  # pyright: ignore[reportReturnType]


def replace(op: Operation, results: Sequence[SSAValue] = ()) -> None:
    """The new values take the names of the old ones."""
    for old, new in zip(op.results, results, strict=True):
        old.replace_all_uses_with(named(new, old.name_hint))
    erase(op)


def erase(op: Operation) -> None:
    op.detach()
    op.erase()


def move(b: Builder, ops: Iterable[Operation]) -> None:
    for op in list(ops):
        op.detach()
        b.insert(op)


def copy(b: Builder, ops: Iterable[Operation], values: dict[SSAValue, SSAValue]) -> None:
    """`values` says what to use in place of what, and learns of the copies' results."""
    for op in ops:
        b.insert(op.clone(values))


class Rules:
    """Rewrite patterns as one function for each kind of op, which builds the op's replacement."""

    def __init__(self, *others: "Rules") -> None:
        self._rules: dict[type[Operation], Rule[Any]] = {}
        for other in others:
            self._rules.update(other._rules)

    def replaces(self, *kinds: type[Op]) -> Callable[[Rule[Op]], Rule[Op]]:
        def register(rule: Rule[Op]) -> Rule[Op]:
            self._rules.update(dict.fromkeys(kinds, rule))
            return rule

        return register

    def apply(self, module: ModuleOp) -> None:
        """Until no op is left that has a rule."""
        while ops := [op for op in walk(module) if type(op) in self._rules]:
            for op in ops:
                results = self._rules[type(op)](Builder(op), op)
                replace(op, [results] if isinstance(results, SSAValue) else results or ())


def rewrite(module: ModuleOp, pattern: RewritePattern, *kinds: type[Operation]) -> None:
    """Offer a pattern each op of these kinds that is there now, outer ones first.

    Unlike xDSL's walker, this lets a pattern edit nested ops, and lets errors pass unchanged.
    """
    for op in walk(module):
        if type(op) in kinds and op.parent is not None:
            pattern.match_and_rewrite(op, PatternRewriter(op))


def is_traceable(op: Operation) -> bool:
    """Whether it is small enough for an analysis that recurses from a value to its operands."""
    return len(walk(op)) <= _MOST_TRACED_OPS


def functions(module: ModuleOp) -> dict[str, func.FuncOp]:
    return {op.sym_name.data: op for op in module.ops if isinstance(op, func.FuncOp)}


def ancestors(op: Operation) -> Iterator[Operation]:
    while (parent := op.parent_op()) is not None:
        yield (op := parent)


def enclosing(op: Operation, kind: type[Op]) -> Op | None:
    return next((parent for parent in ancestors(op) if isinstance(parent, kind)), None)


def module_of(op: Operation) -> ModuleOp:
    module = enclosing(op, ModuleOp)
    assert module is not None
    return module


def defined_in(value: SSAValue, scope: Operation) -> bool:
    return value.owner is not scope and scope.is_ancestor(value.owner)


def captured(scope: Operation) -> list[SSAValue]:
    """The values from outside that an op, or anything in it, uses."""
    ops = walk(scope)
    inside = {*ops[1:], *(op.parent for op in ops[1:])}
    used = dict.fromkeys(value for op in ops for value in op.operands)
    return [value for value in used if value.owner not in inside]


def dominates(value: SSAValue, op: Operation) -> bool:
    """Whether the op could use the value."""
    maker = value.owner
    for at in (op, *ancestors(op)):
        if at.parent is maker or (isinstance(maker, Operation) and maker.is_before_in_block(at)):
            return True
    return False


def is_constant(value: SSAValue) -> bool:
    return isinstance(value.owner, arith.ConstantOp)


def hoist(scope: Operation, may_move: Callable[[Operation], bool]) -> None:
    """Move before `scope` the ops in it that need nothing from inside it, and merge equal ones."""
    assert scope.parent is not None
    moved: dict[object, Operation] = {}
    ops = walk(scope)[1:]
    inside: set[Operation | Block | None] = {*ops, *(op.parent for op in ops)}
    for op in ops:
        if op.regions or any(value.owner in inside for value in op.operands) or not may_move(op):
            continue
        inside.remove(op)
        details = (*op.attributes.items(), *op.properties.items())
        twin = moved.setdefault((op.name, *op.operands, *op.result_types, *details), op)
        op.detach()
        if twin is op:
            scope.parent.insert_op_before(op, scope)
        else:
            for result, kept in zip(op.results, twin.results, strict=True):
                result.replace_all_uses_with(kept)
            op.erase()


def _file_number(op: Operation, at: FileLineColLoc) -> int:
    """0, unless the op comes from an included file."""
    module = enclosing(op, ModuleOp)
    files: Any = module.attributes.get(graph.SOURCES, ()) if module else ()
    return next((i for i, name in enumerate(files) if name == at.filename), 0)


def packed_position(op: Operation) -> int:
    """As the runtime's `ogc_where`."""
    if not isinstance(at := op.location, FileLineColLoc):
        return 0
    return at.line.data << 32 | _file_number(op, at) << 24 | at.column.data


def line_in_words(op: Operation) -> str:
    if not isinstance(at := op.location, FileLineColLoc):
        return "line 0"
    file = f" of {os.path.basename(at.filename.data)}" if _file_number(op, at) else ""
    return f"line {at.line.data}{file}"


def line_of(op: Operation) -> str:
    return f" ({line_in_words(op)})" if isinstance(op.location, FileLineColLoc) else ""


class LoweringError(CompileError):
    """Lowering sees no source text, so whoever has it adds the excerpt."""

    setting: tuple[str, str] | None = None
    """The label and the name of the schedule's setting that is at fault."""


def error_at(op: Operation, message: str) -> LoweringError:
    at = op.location
    if isinstance(at, FileLineColLoc):
        return LoweringError(message, at.filename.data, at.line.data, at.column.data)
    return LoweringError(message)
