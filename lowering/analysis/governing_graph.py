"""The graph that an apply will run on, as seen from the place where its queue is made.

A queue needs its delta from the start, and the default is drawn from that graph's weights.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from xdsl.dialects import func
from xdsl.ir import Operation, SSAValue

from ...dialects import graph
from ..rewriting import dominates, enclosing, find, module_of, walk
from .aliases import flows
from .calls import CallGraph


def _run_after(start: Operation, calls: CallGraph) -> Iterator[Operation]:
    """The rest of its function in the order of the text, with what that calls."""
    ops = walk(enclosing(start, func.FuncOp) or start)
    for op in ops[ops.index(start) + 1 :]:
        yield op
        if isinstance(op, func.CallOp):
            yield from calls.ops_called_from(op)


def _variable(access: graph.Access) -> object:
    return access.global_op and access.global_op.variable


def governing_graph(apply: graph.Apply, maker: Operation) -> SSAValue | graph.GlobalOp | None:
    """A value that the maker can use, or the global that holds one. None if it comes only later."""
    calls = CallGraph(module_of(maker))
    between = list(takewhile(lambda op: op is not apply, _run_after(maker, calls)))
    sources: dict[SSAValue, list[SSAValue]] = defaultdict(list)
    for op in dict.fromkeys([*between, *walk(module_of(maker))]):  # the nearest sources first
        for values, holders in flows(op, calls.functions):
            for value, holder in zip(values, holders, strict=True):
                sources[holder].append(value)
    stores = [op for op in between if isinstance(op, graph.StoreOp)]

    wanted = [apply.edges] if apply.edges else [op.edges for op in find(apply, graph.WeightOp)]
    for value in wanted:
        op, earlier = value.owner, sources[value]
        if dominates(value, maker):
            return value
        if isinstance(op, graph.TransposeOp | graph.PruneOp):
            earlier = [op.edges]
        elif isinstance(op, graph.LoadOp) and op.global_op:
            earlier = [store.value for store in stores if _variable(store) == _variable(op)]
            if not earlier:
                return op.global_op
        wanted += [each for each in dict.fromkeys(earlier) if each not in wanted]
    return None
