"""What the passes share: tables of rewrite rules, questions about nesting, and located errors."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from xdsl.dialects import arith, func
from xdsl.dialects.builtin import FileLineColLoc, ModuleOp
from xdsl.ir import Block, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from ..dialects import graph
from ..dialects.builder import Builder
from ..errors import CompileError

Op = TypeVar("Op", bound=Operation)
Rule = Callable[[Builder, Op], Sequence[SSAValue] | SSAValue | None]
_MOST_TRACED_OPS = 1000


class Rules(RewritePattern):
    """A pattern made of one function for each kind of op, which builds the op's replacement."""

    def __init__(self) -> None:
        self._rules: dict[type[Operation], Rule[Any]] = {}

    def replaces(self, *kinds: type[Op]) -> Callable[[Rule[Op]], Rule[Op]]:
        def register(rule: Rule[Op]) -> Rule[Op]:
            self._rules.update(dict.fromkeys(kinds, rule))
            return rule

        return register

    def covers(self, op: Operation) -> bool:
        return type(op) in self._rules

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter) -> None:
        if rule := self._rules.get(type(op)):
            results = rule(Builder(op), op)
            rewriter.replace(op, [], [results] if isinstance(results, SSAValue) else results or [])


def rewrite(module: ModuleOp, pattern: RewritePattern, *, once: bool = False) -> None:
    """Apply a pattern until it matches nothing, or `once` to each op that is there now.

    Unlike xDSL's walker, this lets a pattern edit nested ops, and lets errors pass unchanged.
    """
    changed = True
    while changed:
        changed = False
        for op in list(module.body.walk()):
            if op.parent is not None and (not isinstance(pattern, Rules) or pattern.covers(op)):
                rewriter = PatternRewriter(op)
                pattern.match_and_rewrite(op, rewriter)
                changed |= rewriter.has_done_action and not once


def find(root: Operation | Block, kind: type[Op]) -> list[Op]:
    return [op for op in root.walk() if isinstance(op, kind)]


def is_traceable(op: Operation) -> bool:
    """Whether it is small enough for an analysis that recurses from a value to its operands."""
    return sum(1 for _ in op.walk()) <= _MOST_TRACED_OPS


def functions(module: ModuleOp) -> dict[str, func.FuncOp]:
    return {op.sym_name.data: op for op in module.ops if isinstance(op, func.FuncOp)}


def ancestors(op: Operation) -> Iterator[Operation]:
    while (parent := op.parent_op()) is not None:
        yield (op := parent)


def enclosing(op: Operation, kind: type[Op]) -> Op | None:
    return next((parent for parent in ancestors(op) if isinstance(parent, kind)), None)


def defined_in(value: SSAValue, scope: Operation) -> bool:
    return value.owner is not scope and scope.is_ancestor(value.owner)


def captured(scope: Operation) -> list[SSAValue]:
    """The values from outside that an op, or anything in it, uses."""
    used = dict.fromkeys(value for op in scope.walk() for value in op.operands)
    return [value for value in used if not defined_in(value, scope)]


def is_constant(value: SSAValue) -> bool:
    return isinstance(value.owner, arith.ConstantOp)


def hoist(scope: Operation, may_move: Callable[[Operation], bool]) -> None:
    """Move before `scope` the ops in it that need nothing from inside it, and merge equal ones."""
    assert scope.parent is not None
    moved: dict[object, Operation] = {}
    for op in list(scope.walk())[1:]:
        if op.regions or not may_move(op) or any(defined_in(v, scope) for v in op.operands):
            continue
        details = (*op.attributes.items(), *op.properties.items())
        twin = moved.setdefault((op.name, *op.operands, *op.result_types, *details), op)
        op.detach()
        if twin is op:
            scope.parent.insert_op_before(op, scope)
        else:
            for result, kept in zip(op.results, twin.results, strict=True):
                result.replace_all_uses_with(kept)
            op.erase()


def line_of(op: Operation) -> str:
    at = op.location
    return f" (line {at.line.data})" if isinstance(at, FileLineColLoc) else ""


class LoweringError(CompileError):
    """Lowering sees no source text, so whoever has it adds the excerpt."""

    setting: tuple[str, str] | None = None
    """The label and the name of the schedule's setting that is at fault."""


def error_at(op: Operation, message: str) -> LoweringError:
    at = op.location
    if isinstance(at, FileLineColLoc):
        return LoweringError(message, at.filename.data, at.line.data, at.column.data)
    return LoweringError(message)


def illegal(
    apply: graph.Apply, setting: str, reason: str, at: Operation | None = None
) -> LoweringError:
    subject = f"'{apply.label_text}'" if apply.label else "this apply"
    value = apply.settings[setting]
    asked = value if isinstance(value, str) and "[" not in value else f"{setting} {value}"
    error = error_at(at or apply, f"{asked} is illegal for {subject}: {reason}")
    error.setting = (apply.label_text, setting)
    return error
