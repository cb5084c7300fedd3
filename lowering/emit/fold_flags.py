"""Simplify the flags of a `while` loop, which xDSL's canonicalization leaves alone."""

from collections.abc import Sequence

from xdsl.dialects import scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Operation, OpResult, SSAValue

from ...dialects import graph
from ...dialects.builder import Builder, constant_of
from ...dialects.control_flow import named
from ..analysis.flags import last_op, truth_given, without_negations, yielded
from ..analysis.hoisting import is_speculable
from ..rewriting import dominates, erase, is_constant, move, replace, walk


def is_unused(op: Operation) -> bool:
    return not any(result.first_use for result in op.results)


def take_branch(branch: scf.IfOp, holds: bool) -> None:
    taken = branch.true_region if holds else branch.false_region
    *ops, end = taken.ops if taken.blocks else [None]
    move(Builder(branch), filter(None, ops))
    replace(branch, list(end.operands) if end else [])


def rebuild_while(loop: scf.WhileOp, holds: SSAValue, results: Sequence[SSAValue]) -> scf.WhileOp:
    """With another condition, and with other results. It keeps only the values that are used."""
    head, body = loop.before_region.block, loop.after_region.block
    test, end = last_op(loop.before_region), last_op(loop.after_region)
    to_round = list(zip(body.args, test.operands[1:], strict=True))
    to_results = list(zip(loop.results, results, strict=True))
    passed = list(dict.fromkeys(new for old, new in (*to_round, *to_results) if old.first_use))
    for value in passed:
        body.insert_arg(value.type, len(body.args))
    for old, new in to_round:
        if old.first_use:
            argument = body.args[len(body.args) - len(passed) + passed.index(new)]
            argument.name_hint = old.name_hint
            old.replace_all_uses_with(argument)
        body.erase_arg(old)
    test.operands = [holds, *passed]

    kept = [i for i, argument in enumerate(head.args) if argument.first_use]
    end.operands = [end.operands[i] for i in kept]
    for argument in [argument for argument in head.args if not argument.first_use]:
        head.erase_arg(argument)
    regions = [loop.detach_region(region) for region in loop.regions]
    operands, types = [loop.operands[i] for i in kept], [value.type for value in passed]
    rebuilt = Builder(loop).insert(scf.WhileOp(operands, types, *regions))
    for old, new in to_results:
        if old.first_use:
            old.replace_all_uses_with(named(rebuilt.results[passed.index(new)], old.name_hint))
    erase(loop)
    return rebuilt


def _simpler(flag: OpResult) -> SSAValue | None:
    """A constant, or another flag with at most one `not`."""
    b, truth = Builder(flag.op), truth_given({})
    if (holds := truth(flag)) is not None:
        return b.flag(holds)
    inner, negated = without_negations(flag)
    if inner is flag and isinstance(flag.op, scf.IfOp):
        then, otherwise = (yielded(flag, way, truth) for way in (True, False))
        if then is None or otherwise is None:
            return None
        inner, negated = flag.op.cond, otherwise
    elif inner is flag or (
        negated and flag.op.name == "arith.xori" and flag.op.operands[0] is inner
    ):
        return None
    return b.not_(inner) if negated else inner


def _fold(op: Operation) -> bool:
    if isinstance(op, scf.IfOp) and (holds := constant_of(op.cond)) is not None:
        take_branch(op, bool(holds))
        return True
    is_empty = isinstance(op, scf.IfOp) and all(
        len(region.ops) <= 1 for region in op.regions if region.blocks
    )
    is_global = isinstance(op, graph.LoadOp) and op.index is None
    if is_unused(op) and (is_empty or is_global or is_speculable(op)):
        erase(op)
        return True
    changed = False
    for result in op.results:
        if result.type == i1 and result.first_use and not is_constant(result):
            if (simpler := _simpler(result)) is not None:
                result.replace_all_uses_with(simpler)
                changed = True
    return changed


def _fold_arguments(loop: scf.WhileOp) -> bool:
    """Those that never change, and the flags that must hold for the body to run."""
    head, body, changed = loop.before_region.block, loop.after_region.block, False
    holds, *passed = last_op(loop.before_region).operands
    for argument, value in zip(body.args, passed, strict=True):
        for truth in (True, False) if argument.type == i1 and argument.first_use else ():
            if truth_given({value: not truth})(holds) is False:
                argument.replace_all_uses_with(Builder(loop).flag(truth))
                changed = True
    comes_back = dict(zip(body.args, passed, strict=True))
    carried = zip(head.args, loop.operands, last_op(loop.after_region).operands, strict=True)
    for argument, first, following in carried:
        is_flag = argument.type == i1 and is_constant(first)
        same = is_flag and is_constant(following) and constant_of(first) == constant_of(following)
        if argument.first_use and (same or comes_back.get(following) is argument):  # pyright: ignore[reportArgumentType]
            argument.replace_all_uses_with(first)
            changed = True
    for argument, value in zip(body.args, passed, strict=True):
        if argument.first_use and dominates(value, loop):
            argument.replace_all_uses_with(value)
            changed = True
    return changed


def _outside_applies(loop: scf.WhileOp) -> list[Operation]:
    ops = walk(loop)[1:]
    inside = {inner for op in ops if isinstance(op, graph.Apply) for inner in walk(op)}
    return [op for op in ops if op not in inside]


def fold_flags(loop: scf.WhileOp) -> scf.WhileOp:
    """Returns the loop that takes its place."""
    while True:
        changed = _fold_arguments(loop)
        for op in reversed(_outside_applies(loop)):
            changed |= loop.is_ancestor(op) and _fold(op)
        size = len(loop.operands), len(loop.results)
        holds, *passed = last_op(loop.before_region).operands
        loop = rebuild_while(loop, holds, passed)
        if not changed and size == (len(loop.operands), len(loop.results)):
            return loop
