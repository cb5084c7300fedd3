"""The commands that score every vertex, or every edge."""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

from ..api.algorithms.centralities.accessibility import DECAYS, accessibility
from ..api.algorithms.centralities.betweenness import betweenness
from ..api.algorithms.centralities.closeness import closeness
from ..api.algorithms.centralities.scores import Scores, columns_of, summary_of
from ..api.display.text import figure
from ..api.graphs import Graph, advising_flags, read_amounts
from . import many, options, plots, progress
from .algorithms import caption_for, deliver
from .rows import Table

Score = Callable[..., Scores]


def register(commands: Any) -> None:
    parser = _add(
        commands,
        _betweenness,
        "betweenness",
        "how many shortest paths pass through each vertex",
        "roads.gr --coords roads.co --edges --limit 20000 --plot busy.png",
        "friends.csv --undirected -o brokers.csv",
    )
    parser.add_argument("--edges", action="store_true", help="score the edges")
    _add(
        commands,
        _closeness,
        "closeness",
        "how near each vertex is to the others",
        "roads.gr --limit 20000 -o near.csv",
    )
    add = _add(
        commands,
        _accessibility,
        "accessibility",
        "how much there is within reach of each vertex",
        "roads.gr --amounts jobs.csv --limit 20000 --decay linear -o jobs_in_reach.csv",
    ).add_argument
    add("--amounts", metavar="FILE", help="a table of vertex and amount (default: 1 for each)")
    add("--amounts-columns", nargs=2, metavar=("VERTEX", "AMOUNT"), help="that table's columns")
    add("--decay", choices=DECAYS, help="count an amount less, the farther it is")


def _add(commands: Any, score: Score, name: str, *about: str) -> argparse.ArgumentParser:
    parser = options.add_command(commands, name, *about)
    many.add_list(parser, "sources", f"search only from these: {many.LIST_OF_VERTICES}")
    many.add_shared(parser, "the scores on a map, or else their distribution")
    parser.set_defaults(run=_run, score=score, name=name, amounts=None)
    return parser


def _betweenness(args: argparse.Namespace, graph: Graph, **settings: Any) -> Scores:
    return betweenness(graph, edges=args.edges, **settings)


def _closeness(args: argparse.Namespace, graph: Graph, **settings: Any) -> Scores:
    return closeness(graph, **settings)


def _accessibility(args: argparse.Namespace, graph: Graph, **settings: Any) -> Scores:
    amounts = np.ones(graph.num_vertices)
    if args.amounts is not None:
        with progress.reading(args.amounts), advising_flags():
            amounts = read_amounts(
                args.amounts,
                graph,
                args.encoding,
                columns=args.amounts_columns,
                decimal=args.decimal,
            )
    return accessibility(graph, amounts, decay=args.decay, **settings)


def _run(args: argparse.Namespace) -> None:
    if getattr(args, "decay", None) and args.limit is None:
        args.refuse_usage("--decay needs --limit")
    with many.prepared(args, args.sources, args.amounts) as (graph, client):
        listed = many.read_list(args, "sources", graph)
        settings = {"limit": args.limit, "client": client, **options.running(args)}
        sources = None if listed is None else graph.labels[listed]
        with progress.stage(f"finding {args.name}"):
            result = args.score(args, graph, sources=sources, **settings)
    summary = summary_of(result)
    if args.plot:
        within = "" if args.limit is None else f" within {figure(args.limit)}"
        caption = caption_for(args, args.name.capitalize() + within, summary)
        with plots.picture(args.plot, caption) as axes:
            result.plot(axes)
    keys, values = columns_of(result)
    (labels, *targets), (scores, *more) = keys.values(), values.values()
    table = Table((*keys, *values), labels, scores, None, True, tuple(targets), tuple(more))
    deliver(args, table, summary, result.stats)
