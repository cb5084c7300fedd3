"""A whole program without types: it is walked again until nothing more is learnt."""

import warnings
from dataclasses import replace

from xdsl.dialects import func

from ....errors import CompileError
from ... import syntax as ast
from ...parsed import Parsed
from ...type_names import TypeNames
from ...types import stored
from ..functions import define, passes_to_python
from ..scope import Program, Signature
from .sites import Inference, Revised, Site, Traced
from .statements import specialised
from .values import SEQUENCES, described


def infer(source: Parsed) -> tuple[Program, list[func.FuncOp], Signature]:
    """Also gives the entry, with the types by which the host passes its values."""
    arguments = [
        Site(each.type, grows=each.is_python_list, goes_by_use=each.goes_by_use)
        for each in source.arguments
    ]
    inference, names = Inference(source.functions), TypeNames(ast.Module([], [], [], []), {})
    names.has_edge_vectors = True
    while not (entry := _walk(inference, program := Program(names), source, arguments)):
        pass
    for type_ in entry.results:
        if not passes_to_python(type_, as_result=True):
            raise entry.node.place.error(f"{described(type_)} cannot be returned to Python")
    _check_changes(entry, arguments, source.num_globals)
    parameters, results = (list(map(stored, each)) for each in (entry.parameters, entry.results))
    externs = [define(program, f) for f in program.functions.values() if f.node.body is None]
    return (
        program,
        [*inference.built, *externs],
        replace(entry, parameters=parameters, results=results),
    )


def _walk(
    inference: Inference, program: Program, source: Parsed, arguments: list[Site]
) -> Signature | None:
    """Gives the entry, unless it has learnt something."""

    def sites() -> list[Site]:
        return [*arguments, *inference.sites.values()]

    inference.begin_walk()
    for site in sites():
        site.has_news = False
    types = tuple(Traced.of(each.type, each) for each in arguments if each.type)
    try:
        entry = specialised(inference, program, source.functions[0], types)
    except Revised:
        return None
    except CompileError:  # which may come of a type that is out of date
        if any(site.has_news for site in sites()):
            return None
        raise
    return None if any(site.has_news for site in sites()) else entry


def _check_changes(entry: Signature, arguments: list[Site], num_globals: int) -> None:
    """A call never changes its arguments, where Python's own would."""
    returned = [each.origin for each in entry.results if isinstance(each, Traced)]
    for i, (parameter, site) in enumerate(zip(entry.node.parameters, arguments, strict=True)):
        name, place = ast.as_written(parameter.name), site.written_at
        if place is None or site.type is None or site.type.kind not in SEQUENCES:
            continue
        if i >= len(arguments) - num_globals:
            raise place.error(f"'{name}' is a global, and so a constant; change {name}.copy()")
        lost = f"this changes only the call's own copy of '{name}'"
        if not entry.results:
            raise place.error(f"{lost}; return it")
        if site not in returned:
            advice = f"{lost}; return it, or begin with '{name} = {name}.copy()'"
            warnings.warn_explicit(advice, UserWarning, place.source.name, place.line)
