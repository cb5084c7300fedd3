"""Source text to LLVM IR. This is the only part of the API that imports xDSL."""

from collections.abc import Generator, Mapping
from contextlib import contextmanager
from io import StringIO

from xdsl.context import Context

from ...dialects import graph
from ...errors import CompileError
from ...frontend.includes import with_includes
from ...frontend.irgen import Translation, translate
from ...frontend.plan import Plan
from ...frontend.source import Source
from ...lowering.analysis.numbering import uses_edge_numbers
from ...lowering.choices import Choices, legal_choices
from ...lowering.conversions.export import export
from ...lowering.conversions.func_to_llvm import EXTERN_PREFIX
from ...lowering.conversions.lower_entries import WRAPPER_PREFIX
from ...lowering.conversions.text import TextTarget
from ...lowering.pipeline import PREPARATION, run_through
from ...lowering.remarks import KNOBS, MISSED, SCHEDULES, notes
from ...lowering.rewriting import LoweringError, find, functions, packed_position
from .headroom import headroom
from .recipes import Lowered, Recipe


@contextmanager
def with_excerpts(source: Source, plan: Plan) -> Generator[None]:
    """Show the source of an error from lowering, and the command that asked for the illegal."""
    try:
        yield
    except LoweringError as error:
        excerpt = with_includes(source).file(error.file).excerpt(error.line, error.column)
        choice = plan.choice(*error.setting) if error.setting else None
        if choice and choice.place:
            excerpt += f"\n{choice.place}: asked for here\n{choice.place.excerpt}"
        file = error.file or source.name
        message = source.reworded(error.message)
        raise CompileError(message, file, error.line, error.column, excerpt) from None
    except RecursionError:
        raise CompileError("the program is nested too deeply to compile", source.name) from None


def _translate(recipe: Recipe) -> Translation:
    module, entries = translate(recipe.source, recipe.plan, recipe.aliases)
    defined = functions(module)
    for name in [name for name in entries if recipe.only_entry not in (None, name)]:
        del entries[name], defined[name].attributes[graph.ENTRY]
    return Translation(module, entries)


def choices_of(
    source: Source, aliases: Mapping[str, str], only_entry: str | None = None
) -> dict[str, Choices]:
    with headroom(), with_excerpts(source, Plan()):
        return legal_choices(_translate(Recipe(source, Plan(), aliases, only_entry)).module)


def ir_text(recipe: Recipe) -> str:
    with with_excerpts(recipe.source, recipe.plan):
        TextTarget().emit(Context(), _translate(recipe).module, text := StringIO())
    return text.getvalue()


def lower(recipe: Recipe) -> Lowered:
    source = recipe.source
    with with_excerpts(source, recipe.plan):
        module, entries = _translate(recipe)
        defined, applies = functions(module), find(module, graph.Apply)
        externs = {name: packed_position(op) for name, op in defined.items() if op.is_declaration}
        labels = [apply.label_text for apply in applies]
        run_through(module, PREPARATION[-1])  # which drops what the entries do not reach
        numbered = uses_edge_numbers(module)
        run_through(module)
    manifest = {
        "externs": {EXTERN_PREFIX + name: [name, where] for name, where in externs.items()},
        "entries": {
            name: {
                "symbol": WRAPPER_PREFIX + name,
                "parameters": [
                    [node.name, type_, node.place.packed(source)]
                    for node, type_ in zip(
                        signature.node.parameters, signature.parameters, strict=True
                    )
                ],
                "results": signature.results,
            }
            for name, signature in entries.items()
        },
        "applies": sorted(
            notes(module, SCHEDULES),
            key=lambda ran: ("priority_update" not in ran, labels.index(str(ran["label"]))),
        ),
        "numbered": numbered,
        "missed": notes(module, MISSED),
        "knobs": notes(module, KNOBS),
    }
    return Lowered(manifest, export(module))
