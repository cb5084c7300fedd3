"""The command that finds the routes of many pairs."""

import argparse
from typing import Any

import numpy as np

from ..api.algorithms.pairs import Routes, routes, summary_of
from ..api.graphs import Graph, adjacency, advising_flags, read_pairs
from . import many, options, progress, tables
from .algorithms import deliver
from .rows import Table

_HEADER = ("source", "target", "distance")


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "routes",
        "shortest routes between many pairs of vertices",
        "roads.gr --pairs journeys.csv -o distances.csv",
        "roads.gr --pairs journeys.csv --pairs-columns home work --paths",
    )
    add = parser.add_argument
    add(
        "--pairs",
        metavar="FILE",
        required=True,
        help="a table of sources and their targets, or of their places",
    )
    add("--pairs-columns", nargs=2, metavar=("SOURCE", "TARGET"), help="that table's columns")
    add("--paths", action="store_true", help="add a column with the vertices of each route")
    many.add_shared(parser, has_limit=False)
    parser.set_defaults(run=_routes)


def _routes(args: argparse.Namespace) -> None:
    if args.paths and tables.suffix_of(args.output) == ".npy":
        args.refuse_usage("a .npy file cannot hold the paths, but a .csv or .tsv file can")
    with many.prepared(args, args.pairs) as (graph, client):
        with progress.reading(args.pairs), advising_flags():
            ends = read_pairs(args.pairs, graph, args.encoding, columns=args.pairs_columns)
        sources, targets = (graph.labels[positions] for positions in ends)
        with progress.stage("finding routes"):
            found = routes(graph, sources, targets, client=client, **options.running(args))
    finite = np.isfinite(found.distances)
    table = Table(_HEADER, sources, _exact(graph, found, finite), finite, targets=(targets,))
    if args.paths:
        table = table._replace(header=(*_HEADER, "path"), path=lambda row: found[row].path)
    deliver(args, table, summary_of(found), found.stats)


def _exact(graph: Graph, found: Routes, finite: np.ndarray) -> np.ndarray:
    """Whole distances as integers, as far as they fit."""
    weights = adjacency(graph).weights
    if weights is not None and weights.dtype.kind == "f":
        return found.distances
    is_exact = found.distances < 2**53
    rounded = np.flatnonzero(finite & ~is_exact)
    large = [found[index].distance for index in rounded.tolist()]
    if float in map(type, large):
        return found.distances
    whole = np.where(is_exact, found.distances, 0).astype(np.uint64)
    whole[rounded] = np.array(large, np.uint64)
    return whole
