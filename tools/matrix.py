"""The command that writes a matrix of distances."""

import argparse
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from ..api.algorithms.many.jobs import positions_or_all, searchable
from ..api.algorithms.matrix.rows import NO_PATH, Matrix
from ..api.display.text import counted
from ..api.graphs import atomic_output
from . import many, options, progress, tables
from .rows import ROWS_AT_ONCE, Table, delimited, delimited_pairs, parquet

_HEADER = ("source", "target", "distance")

Blocks = Iterable[tuple[slice, Any]]


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "matrix",
        "distances from many sources to many targets",
        "roads.gr --sources homes.txt --targets clinics.txt --limit 50000 -o reach.csv",
        "roads.gr --sources homes.txt --limit 5000 --sparse -o near.npz",
        "roads.gr --sources depots.txt --scheduler tcp://10.0.0.5:8786 -o all.npy",
    )
    many.add_list(parser, "sources", many.LIST_OF_VERTICES, required=True)
    many.add_list(parser, "targets", "likewise (default: all vertices)")
    meaning = "leave out the pairs with no path; -o FILE.npz then saves a SciPy matrix"
    parser.add_argument("--sparse", action="store_true", help=meaning)
    many.add_shared(parser)
    parser.set_defaults(run=_matrix)


def _pairs(blocks: Blocks) -> Iterator[Table]:
    """A few cells at a time, with the numbers of their rows and columns for labels."""
    for part, block in blocks:
        is_dense = isinstance(block, np.ndarray)
        cells = block.ravel() if is_dense else block.data
        for first in range(0, len(cells), ROWS_AT_ONCE):
            values = cells[first : first + ROWS_AT_ONCE]
            at = np.arange(first, first + len(values))
            if is_dense:
                rows, columns = np.divmod(at, block.shape[1])
            else:
                rows = block.indptr.searchsorted(at, "right") - 1
                columns = block.indices[at]
            finite = values != NO_PATH if values.dtype.kind == "u" else None
            yield Table(_HEADER, rows + part.start, values, finite, targets=(columns,))


def _labelled(pieces: Iterable[Table], sources: np.ndarray, targets: np.ndarray) -> Iterator[Table]:
    """The first has no rows, so that a matrix without any still has its columns."""
    yield Table(_HEADER, sources[:0], np.empty(0), targets=(targets[:0],))
    for piece in pieces:
        yield piece._replace(labels=sources[piece.labels], targets=(targets[piece.targets[0]],))


def _npy(shape: tuple[int, int], blocks: Blocks) -> Iterator[bytes]:
    header = {"descr": np.dtype(float).str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(start := BytesIO(), header)
    yield start.getvalue()
    for _, block in blocks:
        yield from (piece.tobytes() for piece in np.array_split(block, block.size // 2**17 + 1))


def _matrix(args: argparse.Namespace) -> None:
    suffix = tables.suffix_of(args.output)
    if args.sparse and suffix == ".npy":
        args.refuse_usage("a .npy file cannot hold a sparse matrix, but a .npz file can")
    with many.prepared(args, args.sources, args.targets) as (graph, client):
        sources, targets = (many.read_list(args, role, graph) for role in ("sources", "targets"))
        assert sources is not None
        targets = positions_or_all(graph, None) if targets is None else targets
        started, graph = time.perf_counter(), searchable(graph, args.limit)
        matrix = Matrix(graph, args.limit, args.sparse, client=client, **options.running(args))
        if args.sparse and suffix == ".npz":
            _save_sparse(matrix.whole(sources, targets), Path(args.output))
        elif tables.previews(args.output):
            _preview(replace(matrix, exact=True), sources, targets)
        else:
            is_text = suffix not in (".npy", *tables.PARQUET)
            _write(replace(matrix, exact=is_text), sources, targets, args.output)
    if sys.stdout.isatty():
        pairs = counted(len(sources) * len(targets), "pair", "pairs")
        print(f"{pairs} of a source and a target", file=sys.stderr)
    if args.stats:
        print(f"% seconds: {time.perf_counter() - started:.6f}", file=sys.stderr)


def _save_sparse(found: Any, path: Path) -> None:
    from scipy.sparse import save_npz

    with progress.stage(f"writing {path.name}"), atomic_output(path) as file:
        save_npz(file, found, compressed=False)


def _write(matrix: Matrix, sources: np.ndarray, targets: np.ndarray, output: str | None) -> None:
    labels = matrix.graph.labels
    with tables.destination(output) as (suffix, stream):
        with closing(matrix.streamed(sources, targets)) as blocks:
            if suffix == ".npy":
                pieces = _npy((len(sources), len(targets)), blocks)
            elif suffix in tables.PARQUET:
                pieces = parquet(_labelled(_pairs(blocks), labels[sources], labels[targets]))
            else:
                names, separator = (labels[sources], labels[targets]), tables.separator_for(suffix)
                pieces = delimited_pairs(_HEADER, _pairs(blocks), *names, separator)
            for piece in pieces:
                progress.write_bytes(stream, piece)


def _preview(matrix: Matrix, sources: np.ndarray, targets: np.ndarray) -> None:
    """What would not be shown is not searched for."""
    most, pairs, labels = (
        tables.ROWS_ON_A_TERMINAL,
        len(sources) * len(targets),
        matrix.graph.labels,
    )
    if not matrix.sparse:
        targets = targets[:most]
        sources = sources[: most // len(targets)]
    shown, count = list[Table](), 0
    with closing(matrix.streamed(sources, targets, most)) as blocks:
        for table in _pairs(blocks):
            shown.append(table.rows(slice(most - count)))
            if (count := count + len(table.values)) > most:
                break
    lines = [("\t".join(_HEADER) + "\n").encode()]
    for table in shown:
        ends = labels[sources[table.labels]], labels[targets[table.targets[0]]]
        first, second = map(tables.for_a_terminal, ends)
        lines += list(delimited(table._replace(labels=first, targets=(second,)), "\t"))[1:]
    progress.write_bytes(sys.stdout.buffer, b"".join(lines))
    if not matrix.sparse:
        tables.say_more_rows(pairs - count)
    elif count > most:
        print("... more rows; -o FILE saves them all", file=sys.stderr)
