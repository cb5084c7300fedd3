"""Contraction hierarchies: against the peers, when they pay, and what building them costs.

ogc's time is one whole call, with the code already compiled. A build runs once a turn, on a graph
that was just loaded. Of a query on what is built, the better of two trials in a row counts.
hierarchy_peers.py describes the driver of RoutingKit, and binaries.py what GAPBS must print.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property, partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from binaries import BINARIES
from hierarchy_costs import PLAIN, THREADS, break_even, growth, unlike_roads
from hierarchy_peers import WAYS, Ends, Pandarm, Roads, RoutingKit, pyroutingkit_routes
from measuring import Contender, Workload, better_of_two, interleaved, table, timed

import ogc

SIDE, PAIRS = 1000, 10_000
_DELTAS = [2**power for power in range(10, 18)]
Contest = tuple[dict[str, Contender], Sequence[Any]]
"""The contenders, with ogc first, and their queries."""


def _agree(ours: np.ndarray, theirs: np.ndarray | int) -> bool:
    if isinstance(theirs, int) and isinstance(ours, np.ndarray):
        return int(ours[np.isfinite(ours)].sum()) == theirs
    return np.array_equal(ours, theirs)


def _is_there(peer: str, found: object) -> bool:
    if not found:
        print(f"{peer} is missing, and left out.", file=sys.stderr)
    return bool(found)


class Contests:
    """The jobs on `new-york`. Each turn has sources and targets of its own, drawn at random."""

    def __init__(self, args: argparse.Namespace, stack: ExitStack) -> None:
        self.args, self.stack = args, stack
        self.workload = Workload.read(args.folder, "new-york")
        self.roads = Roads(self.workload)
        self.built = ogc.contract(self._fresh(), threads=THREADS)

    def _fresh(self) -> ogc.Graph:
        return ogc.load(self.workload.stem.with_suffix(".wsg"))

    def _drawn(self, count: int) -> list[Ends]:
        rng, vertices = np.random.default_rng(0), self.roads.count
        return [
            Ends(*rng.choice(vertices, (2, count), replace=2 * count > vertices))
            for _ in range(self.args.repeats)
        ]

    @cached_property
    def _routingkit(self) -> RoutingKit | None:
        if not _is_there("--routingkit", driver := self.args.routingkit):
            return None
        return self.stack.enter_context(RoutingKit.started(driver, self.roads, THREADS))

    @cached_property
    def _pandarm(self) -> Pandarm | None:
        return Pandarm(self.roads, THREADS) if _is_there("pandarm", find_spec("pandarm")) else None

    def _each_way(
        self, run: Callable[[RoutingKit, str, Ends], tuple[float, np.ndarray]]
    ) -> dict[str, Contender]:
        kit = self._routingkit
        return {WAYS[way]: partial(run, kit, way) for way in self.args.ways} if kit else {}

    def build(self) -> Contest:
        """What was built is checked on some pairs, after the clock stops."""

        def ours(ends: Ends) -> tuple[float, np.ndarray]:
            seconds, built = timed(partial(ogc.contract, self._fresh(), threads=THREADS))
            return seconds, ogc.routes(built, *ends, threads=THREADS).distances

        def theirs(kit: RoutingKit, way: str, ends: Ends) -> tuple[float, np.ndarray]:
            return kit.build(way), kit.query("pairs", way, ends, trials=1)[1]

        return {"ogc": ours} | self._each_way(theirs), self._drawn(SIDE)

    def fresh_matrix(self) -> Contest:
        def ours(schedule: ogc.Schedule | None, ends: Ends) -> tuple[float, np.ndarray]:
            how: dict[str, Any] = {"schedule": schedule, "threads": THREADS}
            return timed(partial(ogc.distance_matrix, self._fresh(), *ends, **how))

        def theirs(kit: RoutingKit, way: str, ends: Ends) -> tuple[float, np.ndarray]:
            building, (seconds, matrix) = kit.build(way), kit.query("matrix", way, ends, trials=1)
            return building + seconds, matrix

        turns = self._drawn(SIDE)
        both = {"ogc": partial(ours, None), "ogc with no hierarchy": partial(ours, PLAIN)}
        for contender in both.values():
            contender(turns[0])  # compiles
        return {**both, **self._each_way(theirs)}, turns

    def matrix(self) -> Contest:
        def ours(ends: Ends) -> tuple[float, np.ndarray]:
            return better_of_two(lambda: ogc.distance_matrix(self.built, *ends, threads=THREADS))

        peers = self._each_way(lambda kit, way, ends: kit.query("matrix", way, ends))
        return {"ogc": ours} | peers, self._drawn(SIDE)

    def pairs(self) -> Contest:
        def ours(ends: Ends) -> tuple[float, np.ndarray]:
            return better_of_two(lambda: ogc.routes(self.built, *ends, threads=THREADS).distances)

        peers = self._each_way(lambda kit, way, ends: kit.query("pairs", way, ends))
        if self._pandarm:
            peers["pandarm"] = self._pandarm.pairs
        return {"ogc": ours} | peers, self._drawn(PAIRS)

    def routes(self) -> Contest:
        def paths(ends: Ends) -> list[Any]:
            found = ogc.routes(self.built, *ends, threads=THREADS)
            return [found[i].path for i in range(len(found))]

        def ours(ends: Ends) -> tuple[float, np.ndarray]:
            seconds, found = better_of_two(lambda: paths(ends))
            return seconds, self.roads.lengths(found, ends)

        contenders: dict[str, Contender] = {"ogc": ours}
        if _is_there("pyroutingkit", find_spec("pyroutingkit")):
            contenders |= pyroutingkit_routes(self.roads, THREADS)
        if self._pandarm:
            contenders["pandarm"] = self._pandarm.routes
        return contenders, self._drawn(PAIRS)

    def one_to_all(self) -> Contest:
        def ours(query: tuple[int, int]) -> tuple[float, np.ndarray]:
            return better_of_two(lambda: ogc.sssp(self.built, query[0], threads=THREADS).distances)

        contenders: dict[str, Contender] = {"ogc": ours}
        if _is_there("--gapbs", self.args.gapbs):
            at = partial(BINARIES["gapbs"].contender, self.args.gapbs, self.workload)
            swept = {f"GAPBS at delta {delta:,}": at(delta, THREADS) for delta in _DELTAS}
            seconds = interleaved(swept, self.workload.queries, _agree)
            best = min(seconds, key=lambda name: median(seconds[name]))
            contenders[best] = swept[best]
        return contenders, self.workload.queries * self.args.repeats


JOBS: dict[str, tuple[str, Callable[[Contests], Contest]]] = {
    "build": ("build", Contests.build),
    "fresh-matrix": (f"{SIDE:,} x {SIDE:,} matrix from a fresh graph", Contests.fresh_matrix),
    "matrix": (f"{SIDE:,} x {SIDE:,} matrix, built", Contests.matrix),
    "pairs": (f"{PAIRS:,} pairs, built", Contests.pairs),
    "routes": (f"{PAIRS:,} pairs with their routes, built", Contests.routes),
    "one-to-all": ("one to all, built", Contests.one_to_all),
}


def _peers(args: argparse.Namespace) -> Iterator[list[object]]:
    with ExitStack() as stack:
        contests = Contests(args, stack)
        for title, contest in map(JOBS.__getitem__, args.jobs):
            runs = interleaved(*contest(contests), _agree)
            seconds = {name: median(times) for name, times in runs.items()}
            ours = seconds.pop("ogc")
            fastest_first = sorted(seconds.items(), key=lambda peer: peer[1])
            cells = (f"{name} {time:.3g} ({time / ours:.1f}x)" for name, time in fastest_first)
            yield [title, ours, "; ".join(cells)]


def _break_even(args: argparse.Namespace) -> Iterator[list[object]]:
    return break_even(args.folder / "new-york.wsg", args.repeats)


def _growth(args: argparse.Namespace) -> Iterator[list[object]]:
    return growth([args.folder / "new-york.wsg", args.folder / "road.wsg"], args.repeats)


def _unlike_roads(args: argparse.Namespace) -> Iterator[list[object]]:
    if _is_there("--enron", args.enron):
        enron = partial(ogc.load, args.enron, directed=False)
        yield from unlike_roads("`Enron`", enron, False, args.repeats)
    kronecker = partial(ogc.graphs.kronecker, args.scale)
    yield from unlike_roads(f"Kronecker, scale {args.scale}", kronecker, True, args.repeats)


TABLES: dict[str, tuple[Callable[[argparse.Namespace], Iterator[list[object]]], list[str]]] = {
    "peers": (_peers, ["job", "ogc", "peers: seconds (times ogc's)"]),
    "break-even": (_break_even, ["query", "plain", "built", "build: seconds", "queries to pay"]),
    "growth": (_growth, ["graph", "seconds", "peak extra memory", "time ratio", "memory ratio"]),
    "unlike-roads": (_unlike_roads, ["graph", "what", "plain", "contracted", "ratio"]),
}


def _tables(args: argparse.Namespace) -> Iterator[str]:
    for name in args.tables:
        (measure, header), rows = TABLES[name], []
        for row in measure(args):
            rows.append(row)
            print(table(header, rows).splitlines()[-1], file=sys.stderr, flush=True)
        yield table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds new-york.{wsg,npz,queries} and road.wsg")
    parser.add_argument("--routingkit", type=Path, metavar="PATH", help="a driver of RoutingKit")
    parser.add_argument("--gapbs", type=Path, metavar="PATH", help="the sssp program of GAPBS")
    parser.add_argument("--enron", type=Path, metavar="PATH", help="SNAP's email-Enron.txt.gz")
    parser.add_argument("--scale", type=int, default=18, help="of the Kronecker graph")
    parser.add_argument("--repeats", type=int, default=3)
    for option, names in {"--tables": [*TABLES], "--jobs": [*JOBS], "--ways": [*WAYS]}.items():
        parser.add_argument(option, nargs="+", choices=names, default=names, help="default: all")
    print("", *_tables(parser.parse_args()), sep="\n")


if __name__ == "__main__":
    main()
