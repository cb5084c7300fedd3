"""What the commands that run many searches have in common."""

import argparse
from collections.abc import Generator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from ..api.algorithms.many.blocks import require_dask
from ..api.graphs import Graph, advising_flags, read_vertices
from . import options, plots, progress

LIST_OF_VERTICES = "one vertex a line, or a table of vertices or of lat and lon"


def add_list(
    parser: argparse.ArgumentParser, role: str, meaning: str, *, required: bool = False
) -> None:
    parser.add_argument(f"--{role}", metavar="FILE", required=required, help=meaning)
    meaning = f"the name or number of that of the {role}, or two as in lat,lon"
    parser.add_argument(f"--{role}-column", metavar="COLUMN", help=meaning)


def add_shared(
    parser: argparse.ArgumentParser, plot: str | None = None, *, has_limit: bool = True
) -> None:
    add = parser.add_argument
    if has_limit:
        meaning = "search no farther than this distance"
        add("--limit", metavar="D", type=options.number, help=meaning)
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    options.add_graph(parser)
    options.add_running(parser)
    options.add_output(parser, plot)


def check_delivery(args: argparse.Namespace, *lists: str | None) -> None:
    if [args.graph, *lists].count("-") > 1:
        args.refuse_usage("only one file can come from standard input")
    plot = getattr(args, "plot", None)
    for path in (args.output, plot):
        options.check_destination(path, args.graph, args.coords, args.schedule, *lists)
    if plot:
        plots.require_matplotlib()


@contextmanager
def prepared(args: argparse.Namespace, *lists: str | None) -> Generator[tuple[Graph, Any]]:
    """The graph and Dask's client, if any, once it is clear that the results can be delivered."""
    check_delivery(args, *lists)
    with ExitStack() as stack:
        client = None
        if args.scheduler is not None:
            require_dask()
            from ..api.algorithms.many.cluster import connected

            with progress.stage(f"connecting to {args.scheduler}"):
                client = stack.enter_context(connected(args.scheduler))
        yield options.read_graph(args, args.graph), client


def read_list(args: argparse.Namespace, role: str, graph: Graph) -> np.ndarray | None:
    """As positions."""
    if (path := getattr(args, role)) is None:
        return None
    with advising_flags():
        column = getattr(args, f"{role}_column")
        return read_vertices(path, graph, args.encoding, column=column, role=role)
