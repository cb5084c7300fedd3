"""The command that writes a matrix of distances."""

import argparse
import sys
import time
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from io import BytesIO
from typing import Any

import numpy as np

from ..api.algorithms.matrix.rows import NO_PATH, as_floats
from ..api.algorithms.matrix.searches import Searches, gains_by_reversing, require_dask
from ..api.graphs import Graph, advising_flags, read_vertices
from . import options, progress, tables
from .rows import Table, delimited_pairs
from .text import counted

_HEADER = ("source", "target", "distance")
_HELD_CELLS = 1 << 24
"""A matrix that is searched from its targets is held whole, so it must be no larger than this."""


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "matrix",
        "distances from many sources to many targets",
        "roads.gr --sources homes.txt --targets clinics.txt --limit 50000 -o reach.csv",
        "roads.gr --sources depots.txt --scheduler tcp://10.0.0.5:8786 -o all.npy",
    )
    add = parser.add_argument
    add("--sources", metavar="FILE", required=True, help="one vertex a line, or a table")
    add("--targets", metavar="FILE", help="likewise (default: all vertices)")
    for role in ("sources", "targets"):
        add(f"--{role}-column", metavar="COLUMN", help=f"the name or number of that of the {role}")
    add("--limit", metavar="D", type=options.number, help="search no farther than this distance")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    options.add_graph(parser)
    options.add_running(parser)
    options.add_output(parser)
    parser.set_defaults(run=_matrix)


def _blocks(
    graph: Graph, sources: np.ndarray, targets: np.ndarray | None, **settings: Any
) -> Generator[np.ndarray]:
    """The rows, in the order of the sources."""
    reverse = targets is not None and len(sources) * len(targets) <= _HELD_CELLS
    reverse = reverse and gains_by_reversing(graph, sources, targets)
    starts, ends = (targets, sources) if reverse and targets is not None else (sources, targets)
    searches, columns = Searches(graph, starts, ends, reverse=reverse, exact=True, **settings), []
    with progress.stage("searching", unit="") as advance, closing(searches.blocks()) as blocks:
        for part, block in blocks:
            advance(part.stop, len(starts))
            if reverse:
                columns.append(block)
            else:
                yield block
    if reverse:
        whole = np.concatenate(columns).T
        yield from np.array_split(whole, min(whole.size // 2**16 + 1, len(whole)))


def _tables(labels: np.ndarray, blocks: Iterator[np.ndarray]) -> Iterator[Table]:
    first = 0
    for block in blocks:
        finite = block != NO_PATH if block.dtype.kind == "u" else None
        yield Table(
            ("source", "distance"), labels[first : (first := first + len(block))], block, finite
        )


def _npy(shape: tuple[int, int], blocks: Iterator[np.ndarray]) -> Iterator[bytes]:
    header = {"descr": np.dtype(float).str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(start := BytesIO(), header)
    yield start.getvalue()
    yield from (as_floats(block).tobytes() for block in blocks)


def _matrix(args: argparse.Namespace) -> None:
    if [args.graph, args.sources, args.targets].count("-") > 1:
        args.refuse_usage("only one file can come from standard input")
    options.check_destination(args.output, args.graph, args.sources, args.targets, args.schedule)
    with ExitStack() as stack:
        client = None
        if args.scheduler is not None:
            require_dask()
            from ..api.algorithms.matrix.cluster import connected

            with progress.stage(f"connecting to {args.scheduler}"):
                client = stack.enter_context(connected(args.scheduler))
        graph = options.read_graph(args, args.graph)
        sources = _read_list(args, "sources", graph)
        targets = None if args.targets is None else _read_list(args, "targets", graph)
        _write(args, graph, sources, targets, client)


def _read_list(args: argparse.Namespace, role: str, graph: Graph) -> np.ndarray:
    path, column = getattr(args, role), getattr(args, f"{role}_column")
    with advising_flags():
        return read_vertices(path, graph, args.encoding, column=column, role=role)


def _write(
    args: argparse.Namespace,
    graph: Graph,
    sources: np.ndarray,
    targets: np.ndarray | None,
    client: Any,
) -> None:
    started = time.perf_counter()
    rows, columns = (
        graph.labels[sources],
        graph.labels if targets is None else graph.labels[targets],
    )
    pairs = len(rows) * len(columns)
    if tables.previews(args.output):  # what would not be shown is not searched for
        rows, columns = tables.for_a_terminal(rows), tables.for_a_terminal(columns)
        sources = sources[: tables.ROWS_ON_A_TERMINAL // len(columns)]
        targets = np.arange(len(columns)) if targets is None else targets[: len(columns)]
    settings = {"limit": args.limit, "client": client, **options.running(args)}
    with tables.destination(args.output) as (suffix, stream):
        with closing(_blocks(graph, sources, targets, **settings)) as blocks:
            if suffix == ".npy":
                pieces = _npy((len(rows), len(columns)), blocks)
            else:
                separator = tables.separator_for(suffix)
                pieces = delimited_pairs(_HEADER, _tables(rows, blocks), columns, separator)
            for piece in pieces:
                progress.write_bytes(stream, piece)
    tables.say_more_rows(pairs - len(sources) * len(columns))
    if sys.stdout.isatty():
        print(f"{counted(pairs, 'pair', 'pairs')} of a source and a target", file=sys.stderr)
    if args.stats:
        print(f"% seconds: {time.perf_counter() - started:.6f}", file=sys.stderr)
