"""The commands that run a shipped algorithm."""

import argparse
import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ..api.algorithms.cores import kcore
from ..api.algorithms.covers import costs_of, set_cover
from ..api.algorithms.routes import astar, draw_route, ppsp, steps_of
from ..api.algorithms.shortest_paths import exact_distances, sssp, wbfs
from ..api.display import figures
from ..api.display.text import counted, figure, printable
from ..api.graphs import Graph, labels_at, parse_label
from ..api.running.stats import Stats
from . import many, options, plots, progress
from .rows import Table
from .tables import show, suffix_of

_DISTANCES = ("vertex", "distance")


def register(commands: Any) -> None:
    _add_distances(
        commands,
        sssp,
        "distances from one or more sources",
        "roads.gr --source 1",
        "roads.gr --source 1 --source 500 --limit 20000 -o near.csv",
        "roads.gr --coords roads.co --source 40.01,-99.98 --plot distances.png",
        "roads.gr --sources clinics.txt --reverse --nearest -o all.parquet",
    )
    _add_distances(
        commands,
        wbfs,
        "distances by weighted breadth-first search, for small whole weights",
        "friends.csv --source Ada --undirected",
    )
    _add_route(
        commands,
        ppsp,
        "a shortest route between two vertices",
        "roads.gr --source 1 --target 500",
        "trips.csv --weight minutes --source Oslo --target Otta",
    )
    _add_route(
        commands,
        astar,
        "a shortest route, guided by coordinates",
        "roads.gr --coords roads.co --source 1 --target 500 --plot route.png",
    )

    parser = options.add_command(
        commands, "kcore", "the core number of each vertex", "friends.csv --plot cores.png"
    )
    _add_shared(parser, "the cores on a map, or else their distribution")
    parser.set_defaults(run=_cores)

    parser = options.add_command(commands, "setcover", "a cheap set cover", "sets.txt --unicost")
    parser.add_argument("file", metavar="FILE", help="sets, or a graph; - for standard input")
    parser.add_argument("--unicost", action="store_true", help="let every set cost 1")
    options.add_reading(parser, of_sets=True)
    options.add_running(parser)
    options.add_output(parser)
    parser.set_defaults(run=_cover)


def _add_distances(commands: Any, search: Callable[..., Any], *about: str) -> None:
    parser = options.add_command(commands, search.__name__, *about)
    add = parser.add_argument
    add(
        "--source", metavar="V", action="append", help="a vertex, or a place as LAT,LON; repeatable"
    )
    many.add_list(parser, "sources", many.LIST_OF_VERTICES)
    add("--nearest", action="store_true", help="add a column with the nearest source")
    add("--limit", metavar="D", type=options.number, help="search no farther than this distance")
    _add_shared(parser, "the distances on a map, or else their distribution")
    parser.set_defaults(run=_distances, search=search)


def _add_route(commands: Any, search: Callable[..., Any], *about: str) -> None:
    parser = options.add_command(commands, search.__name__, *about)
    for end, meaning in (("--source", "the first vertex"), ("--target", "the last vertex")):
        meaning += ", or a place as LAT,LON"
        parser.add_argument(end, metavar="V", action="append", required=True, help=meaning)
    _add_shared(parser, "the route on a map, or else its steps")
    parser.set_defaults(run=_route, search=search)


def _add_shared(parser: argparse.ArgumentParser, plot: str) -> None:
    options.add_graph(parser)
    options.add_running(parser)
    options.add_output(parser, plot)


def _prepare(args: argparse.Namespace, *, needs_weights: bool = True) -> Graph:
    """The graph, once it is clear that the results can be delivered."""
    many.check_delivery(args, getattr(args, "sources", None))
    return options.read_graph(args, args.graph, needs_weights=needs_weights)


def caption_for(args: argparse.Namespace, title: str, summary: str) -> plots.Caption:
    name = "" if args.graph == "-" else f"{printable(os.path.basename(args.graph), 36)}: "
    return plots.Caption(title, name + summary, printable(args.weight or "", 30))


def deliver(args: argparse.Namespace, table: Table, summary: str, stats: Stats) -> None:
    try:
        show(table, summary, args.output)
    except BrokenPipeError:  # the statistics are still wanted after `| head`
        options.report(args, stats)
        raise
    options.report(args, stats)


def _distances(args: argparse.Namespace) -> None:
    if not (args.source or args.sources):
        args.refuse_usage("one of the arguments --source and --sources is required")
    if args.nearest and suffix_of(args.output) == ".npy":
        args.refuse_usage("a .npy file cannot hold the nearest sources, but a .csv file can")
    graph = _prepare(args)
    named = [parse_label(graph, word) for word in args.source or ()]
    listed = many.read_list(args, "sources", graph)
    sources = list(dict.fromkeys(named + ([] if listed is None else labels_at(graph, listed))))
    with progress.stage("finding distances"):
        paths = args.search(graph, sources, limit=args.limit, **options.running(args))
    distances, finite = exact_distances(paths)
    summary = (
        f"{np.count_nonzero(finite):,} of {counted(len(finite), 'vertex', 'vertices')} reached, "
        f"the farthest at {figure(distances.max(where=finite, initial=0))}"
    )
    if args.plot:
        origin = f"the nearest of {len(sources):,} sources" if sources[1:] else sources[0]
        title = f"Distances {'to' if args.reverse else 'from'} {printable(origin, 48)}"
        caption = caption_for(args, title, summary)
        with plots.picture(args.plot, caption) as axes:
            marked = graph.positions(sources)
            figures.distances(axes, graph, paths.distances, marked, plots.axis_name(caption))
    table = Table(_DISTANCES, graph.labels, distances, finite, per_vertex=True)
    if args.nearest:
        table = table._replace(header=(*_DISTANCES, "nearest"), nearest=graph.labels[paths.nearest])
    deliver(args, table, summary, paths.stats)


def _route(args: argparse.Namespace) -> None:
    if args.source[1:] or args.target[1:]:
        args.refuse_usage("a route has one --source and one --target")
    graph = _prepare(args)
    ends = [parse_label(graph, word) for word in (*args.source, *args.target)]
    with progress.stage("finding a route"):
        route = args.search(graph, *ends, **options.running(args))
        positions, distances = steps_of(route)
    between = " to ".join(printable(end, 28) for end in ends)
    summary = f"distance {figure(route.distance)}, over "
    summary += counted(len(distances) - 1, "edge", "edges")
    if not distances:
        summary = f"there is no path from {between}"
        if not sys.stdout.isatty():  # a terminal gets the summary anyway
            print(f"ogc: {summary}", file=sys.stderr)
    # Left to itself, NumPy would round integers beyond 2^63 to floats.
    values = np.array(distances, None if max(distances, default=0) < 2**63 else object)
    if args.plot:
        caption = caption_for(args, f"Route from {between}", summary if distances else "no path")
        with plots.picture(args.plot, caption) as axes:
            draw_route(route, axes, plots.axis_name(caption))
    deliver(args, Table(_DISTANCES, graph.labels[positions], values), summary, route.stats)


def _cores(args: argparse.Namespace) -> None:
    graph = _prepare(args, needs_weights=False)
    with progress.stage("finding cores"):
        result = kcore(graph, **options.running(args))
    largest = result.cores.max(initial=0)
    summary = (
        f"the largest core number is {largest}, for {np.count_nonzero(result.cores == largest):,} "
        f"of {counted(graph.num_vertices, 'vertex', 'vertices')}"
    )
    if args.plot:
        with plots.picture(args.plot, caption_for(args, "Core numbers", summary)) as axes:
            result.plot(axes)
    table = Table(("vertex", "core"), graph.labels, result.cores, per_vertex=True)
    deliver(args, table, summary, result.stats)


def _cover(args: argparse.Namespace) -> None:
    options.check_destination(args.output, args.file, args.schedule)
    sets = options.read_sets(args, args.file)
    costs = np.ones(sets.num_sets, np.int64) if args.unicost else None
    with progress.stage("finding a cover"):
        cover = set_cover(sets, costs=costs, **options.running(args))
    summary = f"{counted(len(cover.sets), 'set', 'sets')}, at a cost of {figure(cover.cost)}"
    deliver(args, Table(("set", "cost"), cover.sets, costs_of(cover)), summary, cover.stats)
