"""Outline each `omp.parallel` into a function, and call OpenMP's GNU entry points."""

from xdsl.context import Context
from xdsl.dialects import func, omp
from xdsl.dialects.builtin import ModuleOp, i32
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.passes import ModulePass

from ...dialects import rt
from ...dialects.builder import Builder
from ...dialects.control_flow import named
from ..emit import memory
from ..rewriting import Rules, captured, enclosing, error_at, is_constant, move, walk

RULES = Rules()


@RULES.replaces(omp.BarrierOp)
def _barrier(b: Builder, op: omp.BarrierOp) -> None:
    b.call("ogc_team_barrier")


@RULES.replaces(omp.MasterOp)
def _master(b: Builder, op: omp.MasterOp) -> None:
    with b.if_(b.compare(b.value(rt.ThreadOp()), "==", 0)):
        move(b, list(op.region.ops)[:-1])


@RULES.replaces(omp.ParallelOp)
def _parallel(b: Builder, op: omp.ParallelOp) -> None:
    host, module = enclosing(op, func.FuncOp), enclosing(op, ModuleOp)
    if host is None or module is None or list(op.operands) != [op.num_threads]:
        raise error_at(
            op, "only an omp.parallel in a function, with just num_threads, is supported"
        )
    size = op.operands[0]
    op.operands = []
    outside = captured(op)
    passed = [value for value in outside if not is_constant(value)]
    captures = memory.scratch(b, len(passed) + 1)

    body = Block(arg_types=[rt.ptr])
    inner, copies = Builder(body, op.location), dict[SSAValue, SSAValue]()
    for i, value in enumerate(passed):
        memory.store(b, memory.offset(b, captures, i), value.type, value)
        copies[value] = memory.load(inner, memory.offset(inner, body.args[0], i), value.type)
    for value in outside:
        if value not in copies and isinstance(value.owner, Operation):
            copies[value] = inner.value(value.owner.clone())
    inside = set(walk(op))
    for old, new in copies.items():
        old.replace_uses_with_if(named(new, old.name_hint), lambda use: use.operation in inside)
    move(inner, list(op.region.ops)[:-1])
    inner.insert(func.ReturnOp())
    name = f"{host.sym_name.data}.parallel.{len(module.ops)}"
    module.body.block.add_op(func.FuncOp(name, ([rt.ptr], []), Region(body)))

    outlined = b.value(rt.FunctionOp(name))
    team = b.call("ogc_team_begin", outlined, captures)
    member = b.call("ogc_team_member")
    b.call("GOMP_parallel", member, team, b.cast(size, i32), b.constant(0, i32))
    b.call("ogc_team_end")


class ConvertOmpToGomp(ModulePass):
    name = "convert-omp-to-gomp"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        RULES.apply(op)
