"""The commands that run a shipped algorithm."""

import argparse
import sys
from typing import Any

import numpy as np

from ..api.cores import kcore
from ..api.covers import costs_of, set_cover
from ..api.routes import astar, ppsp, steps_of
from ..api.shortest_paths import exact_distances, sssp, wbfs
from ..graphs import FORMATS, SET_FORMATS, as_set_system, load, load_sets, parse_label
from . import options
from .tables import Table, show


def register(commands: Any) -> None:
    for search, summary in (
        (sssp, "distances from one or more sources"),
        (wbfs, "distances by weighted breadth-first search, for small whole weights"),
    ):
        parser = _command(commands, search.__name__, summary, "roads.gr --source 1")
        parser.add_argument(
            "--source", metavar="V", action="append", required=True, help="repeatable"
        )
        parser.add_argument("--limit", metavar="D", type=options.number, help="search no farther")
        parser.set_defaults(run=_distances, search=search)

    for search, summary, more in (
        (ppsp, "a shortest route between two vertices", ""),
        (astar, "a shortest route, guided by coordinates", " --coords roads.co"),
    ):
        parser = _command(
            commands, search.__name__, summary, f"roads.gr --source 1 --target 9{more}"
        )
        parser.add_argument("--source", metavar="V", required=True)
        parser.add_argument("--target", metavar="V", required=True)
        parser.set_defaults(run=_route, search=search)

    _command(commands, "kcore", "the core number of each vertex", "friends.csv").set_defaults(
        run=_cores
    )

    parser = options.add_command(commands, "setcover", "a cheap set cover", "scp41.txt --unicost")
    parser.add_argument("file", metavar="FILE", help="sets, or a graph; - for standard input")
    parser.add_argument("--unicost", action="store_true", help="let every set cost 1")
    parser.add_argument(
        "--format", metavar="F", help=f"one of {', '.join([*SET_FORMATS, *FORMATS])}"
    )
    parser.add_argument("--undirected", action="store_true", help="read a graph's edges both ways")
    options.add_running(parser)
    options.add_output(parser)
    parser.set_defaults(run=_cover)


def _command(commands: Any, name: str, summary: str, example: str) -> argparse.ArgumentParser:
    parser = options.add_command(commands, name, summary, example)
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or - for standard input")
    options.add_reading(parser)
    parser.add_argument(
        "--coords", metavar="FILE", help="the latitude and longitude of each vertex"
    )
    options.add_running(parser)
    options.add_output(parser)
    return parser


def _distances(args: argparse.Namespace) -> None:
    graph = options.read_graph(args, args.graph)
    sources = [parse_label(graph, word) for word in args.source]
    paths = args.search(graph, sources, limit=args.limit, **options.running(args))
    distances, finite = exact_distances(paths)
    reached = distances[finite]
    summary = (
        f"{len(reached):,} of {len(finite):,} vertices reached, the farthest at {reached.max()}"
    )
    show(
        Table(("vertex", "distance"), graph.labels, distances, summary, finite, per_vertex=True),
        args.output,
    )
    options.report(args, paths.stats)


def _route(args: argparse.Namespace) -> None:
    graph = options.read_graph(args, args.graph)
    ends = parse_label(graph, args.source), parse_label(graph, args.target)
    route = args.search(graph, *ends, **options.running(args))
    positions, distances = steps_of(route)
    if not distances:
        print(f"ogc: there is no path from {args.source} to {args.target}", file=sys.stderr)
    summary = f"distance {route.distance}, over {max(len(distances) - 1, 0):,} edges"
    values = np.array(distances, object)
    show(Table(("vertex", "distance"), graph.labels[positions], values, summary), args.output)
    options.report(args, route.stats)


def _cores(args: argparse.Namespace) -> None:
    graph = options.read_graph(args, args.graph)
    result = kcore(graph, **options.running(args))
    summary = f"the largest core number is {result.cores.max(initial=0)}"
    show(
        Table(("vertex", "core"), graph.labels, result.cores, summary, per_vertex=True), args.output
    )
    options.report(args, result.stats)


def _cover(args: argparse.Namespace) -> None:
    if args.undirected:
        sets = as_set_system(load(args.file, format=args.format, directed=False, weight=False))
    else:
        sets = load_sets(args.file, format=args.format)
    costs = np.ones(sets.num_sets, np.int64) if args.unicost else None
    cover = set_cover(sets, costs=costs, **options.running(args))
    summary = f"{len(cover.sets):,} sets, at a cost of {cover.cost}"
    show(Table(("set", "cost"), cover.sets, costs_of(cover), summary), args.output)
    options.report(args, cover.stats)
