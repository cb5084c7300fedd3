# pyright: reportMissingImports=false, reportAttributeAccessIssue=false
"""Peers that build a hierarchy. Their answers are put in ogc's terms after the clock stops.

RoutingKit is a C++ library, so it needs a driver that is built elsewhere. That is started as
`DRIVER GRAPH THREADS` in a temporary folder, and stays alive until its input ends. It reads one
command a line, and answers each with a line whose first word is the seconds that the work took,
without the reading and writing of files.

    build WAY             Build from nothing, and keep the result under that name. WAY is `ch`;
                          `cch`, which is ordered by inertial flow and customized; or `perfect`,
                          the CH that a perfect witness search makes of such a CCH.
    matrix WAY ENDS OUT   Write the distances from each source to each target, row by row.
    pairs WAY ENDS OUT    Write the distance from each source to the target in the same place.

The files are arrays without gaps, of little-endian uint32 unless stated. Vertices count from 0.

    GRAPH   the numbers of vertices and of arcs; the tails; the heads; the weights; and as float32
            the latitudes, then the longitudes
    ENDS    the numbers of sources and of targets; the sources; the targets
    OUT     the distances, with 2**31 - 1 where there is no path
"""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from libraries import matrix_of
from measuring import Contender, Workload, better_of_two

WAYS = {"ch": "RoutingKit CH", "cch": "RoutingKit CCH", "perfect": "RoutingKit CH from CCH"}
_NO_PATH = 2**31 - 1


class Ends(NamedTuple):
    sources: np.ndarray
    targets: np.ndarray

    def __repr__(self) -> str:
        return f"{len(self.sources):,} sources and {len(self.targets):,} targets"


class Roads:
    """A connected, undirected graph with whole weights and coordinates, as the peers take it."""

    def __init__(self, workload: Workload) -> None:
        if (coords := workload.graph.coords) is None:
            raise SystemExit(f"the peers need coordinates, as latlon in {workload.stem}.npz")
        self.matrix, self.count = matrix_of(workload), workload.graph.num_vertices
        arcs = self.matrix.tocoo()
        self.tails, self.heads, self.weights = np.array([arcs.row, arcs.col, arcs.data], "<u4")
        self.latitudes, self.longitudes = np.ascontiguousarray(coords.T, "<f4")

    def lengths(self, paths: list[Any], ends: Ends) -> np.ndarray:
        """Equally short routes may differ, so each is checked to be one, and its edges added up."""
        lengths = []
        for path, source, target in zip(map(np.asarray, paths), *ends, strict=True):
            weights = self.matrix[path[:-1], path[1:]] if len(path) > 1 else np.empty(0)
            if (*path[:1], *path[-1:]) != (source, target) or not weights.all():
                raise SystemExit(f"this is no route from {source} to {target}: {path}")
            lengths.append(weights.sum())
        return np.array(lengths)


class RoutingKit:
    def __init__(self, process: "subprocess.Popen[str]", folder: Path) -> None:
        self._process, self._folder, self._built = process, folder, set[str]()

    @staticmethod
    @contextmanager
    def started(driver: Path, roads: Roads, threads: int) -> Iterator["RoutingKit"]:
        with tempfile.TemporaryDirectory() as folder:
            sizes = np.array([roads.count, len(roads.tails)], "<u4")
            arrays = roads.tails, roads.heads, roads.weights, roads.latitudes, roads.longitudes
            Path(folder, "graph").write_bytes(b"".join(part.tobytes() for part in (sizes, *arrays)))
            command, pipe = [driver.resolve(), "graph", str(threads)], subprocess.PIPE
            with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=folder) as child:
                yield RoutingKit(child, Path(folder))

    def _ask(self, command: str) -> float:
        assert self._process.stdin and self._process.stdout
        print(command, file=self._process.stdin, flush=True)
        if not (words := self._process.stdout.readline().split()):
            raise SystemExit(f"RoutingKit's driver did not answer {command!r}")
        return float(words[0])

    def build(self, way: str) -> float:
        self._built.add(way)
        return self._ask(f"build {way}")

    def query(self, job: str, way: str, ends: Ends, trials: int = 2) -> tuple[float, np.ndarray]:
        """`job` is matrix or pairs. The best trial counts. What is not built yet is built first."""
        if way not in self._built:
            self.build(way)
        sizes = [len(ends.sources), len(ends.targets)]
        np.concatenate([sizes, *ends]).astype("<u4").tofile(self._folder / "ends")
        seconds = min(self._ask(f"{job} {way} ends out") for _ in range(trials))
        found = np.fromfile(self._folder / "out", "<u4").reshape(sizes if job == "matrix" else -1)
        return seconds, np.where(found == _NO_PATH, np.inf, found)


class Pandarm:
    """It rounds lengths to thousandths, which leaves whole ones as they are."""

    def __init__(self, roads: Roads, threads: int) -> None:
        os.environ["OMP_NUM_THREADS"] = str(threads)  # Read as it loads, so it is imported late.
        import pandarm
        import pandas as pd

        once = roads.tails < roads.heads
        places = (pd.Series(degrees) for degrees in (roads.longitudes, roads.latitudes))
        ends = (pd.Series(end[once].astype(np.int64)) for end in (roads.tails, roads.heads))
        weights = pd.DataFrame(roads.weights[once])
        self._roads, self._network = roads, pandarm.Network(*places, *ends, weights, crs=4326)

    def pairs(self, ends: Ends) -> tuple[float, np.ndarray]:
        seconds, lengths = better_of_two(lambda: self._network.shortest_path_lengths(*ends))
        return seconds, np.array(lengths)

    def routes(self, ends: Ends) -> tuple[float, np.ndarray]:
        seconds, paths = better_of_two(lambda: self._network.shortest_paths(*ends))
        return seconds, self._roads.lengths(paths, ends)


def pyroutingkit_routes(roads: Roads, threads: int) -> dict[str, Contender]:
    """It takes one pair a call. So it runs in a plain loop, and on threads with a metric each."""
    import pyroutingkit

    topology = pyroutingkit.CCHTopology()
    topology.build(roads.tails, roads.heads, roads.latitudes, roads.longitudes, roads.count)
    metrics = [pyroutingkit.CCHMetric(topology) for _ in range(threads)]
    for metric in metrics:
        metric.customize(roads.weights, threads)

    def in_a_loop(metric: Any, pairs: np.ndarray) -> list[Any]:
        return [metric.query(source, target)[1] for source, target in pairs.tolist()]

    def on_threads(pairs: np.ndarray) -> list[Any]:
        with ThreadPoolExecutor(threads) as pool:
            shares = pool.map(in_a_loop, metrics, np.array_split(pairs, threads))
            return [path for share in shares for path in share]

    def contender(is_threaded: bool) -> Contender:
        def contend(ends: Ends) -> tuple[float, np.ndarray]:
            pairs = np.column_stack(ends)
            seconds, paths = better_of_two(
                lambda: on_threads(pairs) if is_threaded else in_a_loop(metrics[0], pairs)
            )
            return seconds, roads.lengths(paths, ends)

        return contend

    return {"pyroutingkit": contender(False), f"pyroutingkit on {threads} threads": contender(True)}
