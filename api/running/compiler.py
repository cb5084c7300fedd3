"""Source text to object code. This is the only part of the API that imports xDSL."""

from collections.abc import Generator, Mapping
from contextlib import contextmanager

from xdsl.context import Context

from ...dialects import graph
from ...errors import CompileError
from ...frontend.irgen import translate
from ...frontend.plan import Plan
from ...frontend.source import Source
from ...lowering.choices import Choices, legal_choices
from ...lowering.conversions.export import export
from ...lowering.conversions.func_to_llvm import EXTERN_PREFIX
from ...lowering.conversions.lower_entries import WRAPPER_PREFIX
from ...lowering.emit.record import recorded
from ...lowering.pipeline import LowerToLLVM
from ...lowering.rewriting import LoweringError, find, functions
from ...runtime import jit
from ...runtime.cache import Entry
from .headroom import headroom


@contextmanager
def with_excerpts(source: Source, plan: Plan) -> Generator[None]:
    """Show the source of an error from lowering, and the command that asked for the illegal."""
    try:
        yield
    except LoweringError as error:
        excerpt = source.excerpt(error.line, error.column)
        choice = plan.choice(*error.setting) if error.setting else None
        if choice and choice.place:
            excerpt += f"\n{choice.place}: asked for here\n{choice.place.excerpt}"
        file = error.file or source.name
        raise CompileError(error.message, file, error.line, error.column, excerpt) from None
    except RecursionError:
        raise CompileError("the program is nested too deeply to compile", source.name) from None


def choices_of(source: Source, aliases: Mapping[str, str]) -> dict[str, Choices]:
    with headroom(), with_excerpts(source, Plan()):
        return legal_choices(translate(source, Plan(), aliases)[0])


def build(source: Source, plan: Plan, aliases: Mapping[str, str]) -> Entry:
    with with_excerpts(source, plan):
        module, entries = translate(source, plan, aliases)
        declarations = {name: op.location for name, op in functions(module).items()}
        applies = find(module, graph.Apply)
        labels = [apply.label_text for apply in applies]
        for apply in () if jit.has_fast_gathers() else applies:
            apply.schedule = graph.ScheduleAttr.of({"vectorize": 0, **apply.settings})
        LowerToLLVM().apply(Context(), module)
    code, needed = jit.compile_object(export(module))
    externs = {
        name: name.removeprefix(EXTERN_PREFIX) for name in needed if name.startswith(EXTERN_PREFIX)
    }
    manifest = {
        "needed": needed,
        "externs": {
            symbol: [name, declarations[name].line.data, declarations[name].column.data]  # pyright: ignore[reportAttributeAccessIssue]
            for symbol, name in externs.items()
        },
        "entries": {
            name: {
                "symbol": WRAPPER_PREFIX + name,
                "parameters": [
                    [node.name, *type_]
                    for node, type_ in zip(
                        signature.node.parameters, signature.parameters, strict=True
                    )
                ],
                "results": signature.results,
            }
            for name, signature in entries.items()
        },
        "applies": sorted(
            recorded(module),
            key=lambda ran: ("priority_update" not in ran, labels.index(str(ran["label"]))),
        ),
    }
    return Entry(manifest, code)
