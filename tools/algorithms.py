"""The commands that run a shipped algorithm."""

import argparse
from typing import Any

from ..api.shortest_paths import exact_distances, sssp
from ..graphs import parse_label
from . import options
from .tables import Table, show


def register(commands: Any) -> None:
    parser = _command(commands, "sssp", "distances from one or more sources", "roads.gr --source 1")
    parser.add_argument("--source", metavar="V", action="append", required=True, help="repeatable")
    parser.add_argument("--limit", metavar="D", type=options.number, help="search no farther")
    parser.set_defaults(run=_distances, search=sssp)


def _command(commands: Any, name: str, summary: str, example: str) -> argparse.ArgumentParser:
    parser = options.add_command(commands, name, summary, example)
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or - for standard input")
    options.add_reading(parser)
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
    show(Table(("vertex", "distance"), graph.labels, distances, summary, finite), args.output)
    options.report(args, paths.stats)
