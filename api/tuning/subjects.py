"""What is tuned: a shipped algorithm or a user's program, with the queries to time it on."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...errors import CompileError, GraphError, choices
from ...frontend import types
from ...frontend.plan import Plan
from ...frontend.source import Source
from ...graphs import Graph, adjacency, as_set_system, labels_at, load, program_arcs, with_hierarchy
from ..algorithms.centralities.betweenness import betweenness
from ..algorithms.centralities.closeness import closeness
from ..algorithms.cores import kcore
from ..algorithms.covers import set_cover
from ..algorithms.routes import astar, ppsp
from ..algorithms.shipped import expect_graph
from ..algorithms.shortest_paths import sssp, wbfs
from ..jit.function import JitFunction, bind, run_function
from ..running.arguments import Signature
from ..running.defaults import sampled_arcs
from ..running.executable import Executable, Libraries
from ..running.recipes import Recipe
from ..running.schedules import program_source
from ..running.stats import Stats

_SAMPLED_QUERIES = 4
_SAMPLED_SOURCES = 256
_TOLERANCE = 1e-4
"""For a program's floats, whose sums depend on the order of their terms."""


class Subject(NamedTuple):
    queries: Sequence[Sequence[Any]]
    run: Callable[[Sequence[Any], Plan | None], tuple[Any, Stats]]
    agree: Callable[[Any, Any], bool]


class Algorithm(NamedTuple):
    function: Callable[..., Any]
    vertices_per_query: int
    answer: str


ALGORITHMS = {
    "sssp": Algorithm(sssp, 1, "distances"),
    "wbfs": Algorithm(wbfs, 1, "distances"),
    "ppsp": Algorithm(ppsp, 2, "distance"),
    "astar": Algorithm(astar, 2, "distance"),
    "betweenness": Algorithm(betweenness, 1, "scores"),
    "closeness": Algorithm(closeness, 1, "scores"),
    "kcore": Algorithm(kcore, 0, "cores"),
    "setcover": Algorithm(set_cover, 0, "sets"),
    "set_cover": Algorithm(set_cover, 0, "sets"),
}


def is_algorithm(name: object) -> bool:
    """Or else it is a program. A bare word that names no file was meant to be an algorithm."""
    if not isinstance(name, str) or name in ALGORITHMS:
        return isinstance(name, str)
    if name.replace("-", "_").isidentifier() and not os.path.exists(name):
        raise CompileError(f"'{name}' is no algorithm and no file{choices(name, ALGORITHMS)}")
    return False


def _sampled_vertices(graph: Graph, count: int) -> list[Any]:
    """Starts of edges, since a search from elsewhere would be over at once."""
    arcs = adjacency(graph)
    if not arcs.num_arcs:
        raise GraphError("the graph has no edge, so there is nothing to tune")
    sample = np.resize(np.roll(sampled_arcs(arcs), -1), count)
    return labels_at(graph, [arcs.source_of(arc) for arc in sample.tolist()])


def algorithm_subject(
    name: str, graph: Any, vertices: Sequence[Any], threads: int | None
) -> Subject:
    function, each, answer = ALGORITHMS[name]
    if function is set_cover:
        graph = as_set_system(graph)
    else:  # a schedule is that of a plain search, so the default to beat must be one too
        graph = with_hierarchy(expect_graph(graph), None)
    if len(vertices) % each if each else vertices:
        wanted = "a source and a target for each query" if each else "no arguments"
        raise GraphError(f"{name} is tuned with {wanted}")
    queries: list[Sequence[Any]] = [()]
    if answer == "scores":  # one call has all the sources, as in use
        count = min(graph.num_vertices, _SAMPLED_SOURCES)
        queries = [(list(vertices or _sampled_vertices(graph, count)),)]
    elif each:
        vertices = vertices or _sampled_vertices(graph, each * _SAMPLED_QUERIES)
        queries = [vertices[first : first + each] for first in range(0, len(vertices), each)]

    def run(query: Sequence[Any], plan: Plan | None) -> tuple[Any, Stats]:
        result = function(graph, *query, schedule=plan, threads=threads)
        return getattr(result, answer), result.stats

    return Subject(queries, run, _arrays_agree if answer == "scores" else np.array_equal)


class Call(NamedTuple):
    """How to call a user's program."""

    graph: Graph
    arguments: Sequence[Any]
    function: str | None = None
    link: Libraries = ()
    graph_path: str = "<graph>"
    """What `main` gets as `argv[1]`."""
    reader: Callable[[str], Graph] = load
    types: Mapping[str, str] | None = None


def program_subject(program: str | os.PathLike[str], call: Call, threads: int | None) -> Subject:
    call = call._replace(graph=expect_graph(call.graph))
    source, executables = program_source(program), dict[str, Executable]()

    def compiled(plan: Plan) -> Executable:
        if plan.shape not in executables:
            executables[plan.shape] = Executable(Recipe(source, plan, call.types or {}), call.link)
        return executables[plan.shape]

    @cache
    def read(path: str) -> Graph:
        return call.graph if path == call.graph_path else call.reader(path)

    default = Plan()
    signatures = compiled(default).signatures
    entry = _entry(source, list(signatures), call.function)
    values, argv = [], [call.graph_path, *call.arguments]
    if entry != "main":
        values, argv = _values(entry, signatures[entry], [call.graph, *call.arguments]), []

    def run(_: Sequence[Any], plan: Plan | None) -> tuple[Any, Stats]:
        printed, plan = bytearray(), plan or default
        results, stats = compiled(plan).call(
            entry, values, plan, threads=threads, argv=argv, reader=read, output=printed
        )
        return (printed, _as_arrays(results)), stats

    return Subject([()], run, _outputs_agree)


def function_subject(
    function: JitFunction[Any], arguments: Sequence[Any], threads: int | None
) -> Subject:
    call, default = bind(function, arguments, {}), Plan()

    def run(_: Sequence[Any], plan: Plan | None) -> tuple[Any, Stats]:
        printed = bytearray()
        results, stats = run_function(function, call, plan or default, threads, printed)
        return (printed, _as_arrays(results)), stats

    return Subject([()], run, _outputs_agree)


def _entry(source: Source, entries: list[str], wanted: str | None) -> str:
    if wanted is None and len(entries) == 1:
        return entries[0]
    if (name := wanted or "main") not in entries:
        raise CompileError(
            f"name the function to tune, as there is no '{name}'{choices(name, entries)}",
            source.name,
        )
    return name


def _values(entry: str, signature: Signature, given: list[Any]) -> list[Any]:
    """Words from a command line become what the parameters need."""
    if len(given) != len(signature.names):
        raise GraphError(f"{entry} takes the arguments ({', '.join(signature.names)})")
    values = []
    for name, type_, value in zip(signature.names, signature.types, given, strict=True):
        try:
            if isinstance(value, str) and type_ == types.BOOL:
                value = bool(("false", "true").index(value))
            elif isinstance(value, str) and type_ != types.STRING:
                value = float(value) if type_ in types.REALS else int(value)
        except ValueError:
            raise GraphError(f"'{name}' is of type {type_}, which {value!r} is not") from None
        values.append(value)
    return values


def _as_arrays(result: Any) -> list[np.ndarray]:
    if isinstance(result, list):
        return [np.array(len(result)), *(array for item in result for array in _as_arrays(item))]
    if isinstance(result, Graph):
        rows = program_arcs(result, numbered=False).rows()
        return [array for array in rows if array is not None]
    return [np.asarray(result)]


def _outputs_agree(a: tuple[bytearray, list[np.ndarray]], b: Any) -> bool:
    return all(map(_arrays_agree, a[1], b[1])) and (a[0] == b[0] or _prints_agree(a[0], b[0]))


def _arrays_agree(a: np.ndarray, b: np.ndarray) -> bool:
    if a.dtype.kind != "f" or a.shape != b.shape:
        return np.array_equal(a, b)
    return np.allclose(a, b, rtol=_TOLERANCE, atol=0, equal_nan=True)


def _prints_agree(a: bytearray, b: bytearray) -> bool:
    ours, theirs = a.splitlines(), b.splitlines()
    differing = [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]]
    if len(ours) != len(theirs) or any((x + y).replace(b"-", b"").isdigit() for x, y in differing):
        return False
    try:
        return _arrays_agree(*np.array([[float(x), float(y)] for x, y in differing]).T)
    except ValueError:
        return False
