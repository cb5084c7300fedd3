"""Peers that are programs built elsewhere: their input files, their arguments and their output.

Each prints the time of every trial in its own way, and the best trial counts. Each must also print
`answer N`: the sum of the finite distances, the target's distance, the sum of the core numbers, or
the size of the cover.
"""

import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from libraries import matrix_of
from measuring import Contender, Workload
from pyarrow import csv

_TIMEOUT = 600
_NUMBER = r"([0-9.]+(?:e-?[0-9]+)?)"
_ELAPSED = rf"elapsed time:?\s+{_NUMBER}"


class Binary(NamedTuple):
    name: str
    jobs: tuple[str, ...]
    input: Callable[[Workload], Path]
    arguments: str
    """After the program's own path, with {graph}, {source}, {target} and {delta}."""
    seconds: str

    def contender(self, path: Path, workload: Workload, delta: int, threads: int) -> Contender:
        graph = self.input(workload)
        names = ("OMP_NUM_THREADS", "PARLAY_NUM_THREADS")
        environment = {**os.environ, **dict.fromkeys(names, str(threads))}

        def run(query: tuple[int, int]) -> tuple[float, int]:
            values = {"graph": graph, "source": query[0], "target": query[1], "delta": delta}
            command = [path, *(word.format(**values) for word in self.arguments.split())]
            done = subprocess.run(
                command, capture_output=True, text=True, env=environment, timeout=_TIMEOUT
            )
            printed = done.stdout + done.stderr
            trials, answer = re.findall(self.seconds, printed), re.search(r"answer (\d+)", printed)
            if done.returncode or not trials or not answer:
                raise SystemExit(f"{path} did not print a time and an answer:\n{printed[-2000:]}")
            return min(map(float, trials)), int(answer[1])

        return run


def _serialized(workload: Workload) -> Path:
    return workload.stem.with_suffix(".wsg")


def _text_file(path: Path, make: Callable[[], tuple[str, list[Any]]]) -> Path:
    if not path.exists():
        header, columns = make()
        options = csv.WriteOptions(include_header=False, delimiter=" ")
        with open(partial := path.with_suffix(".partial"), "wb") as file:
            file.write(header.encode())
            csv.write_csv(pa.table(columns, names=list("ab"[: len(columns)])), file, options)
        partial.rename(path)
    return path


def _adjacency_graph(workload: Workload) -> Path:
    def make() -> tuple[str, list[Any]]:
        matrix = matrix_of(workload)
        header = f"AdjacencyGraph\n{len(matrix.indptr) - 1}\n{matrix.nnz}\n"
        return header, [np.concatenate([matrix.indptr[:-1], matrix.indices])]

    return _text_file(Path(f"{workload.stem}_sym.adj"), make)


def _counted_edges(workload: Workload) -> Path:
    def make() -> tuple[str, list[Any]]:
        arcs = matrix_of(workload).tocoo()
        once = arcs.row < arcs.col
        return f"{workload.graph.num_vertices} {once.sum()}\n", [arcs.row[once], arcs.col[once]]

    return _text_file(workload.stem.with_suffix(".edges"), make)


BINARIES = {
    "gapbs": Binary(
        "GAPBS",
        ("SSSP", "wBFS"),
        _serialized,
        "-f {graph} -r {source} -d {delta} -n 2 -a",
        rf"Trial Time:\s+{_NUMBER}",
    ),
    "graphit-sssp": Binary(
        "GraphIt", ("SSSP", "wBFS"), _serialized, "{graph} {source} {delta}", _ELAPSED
    ),
    "graphit-ppsp": Binary(
        "GraphIt", ("PPSP",), _serialized, "{graph} {source} {target} {delta}", _ELAPSED
    ),
    "graphit-kcore": Binary("GraphIt", ("k-core",), _adjacency_graph, "{graph}", _ELAPSED),
    "graphit-setcover": Binary("GraphIt", ("set cover",), _adjacency_graph, "{graph}", _ELAPSED),
    "pkc": Binary("PKC", ("k-core",), _counted_edges, "{graph}", rf"PKC time:\s+{_NUMBER}"),
    "toggle-tree": Binary(
        "Toggle Tree", ("k-core",), _adjacency_graph, "{graph} 2", rf"time = {_NUMBER} sec"
    ),
}
