"""A model of SSSP on more cores than this machine has.

A real search runs on that many threads, and its calls of the runtime pass through counters. Only
the thread that has done least may claim work, so the work is divided as if each had a core.
The busiest thread of each step, and the barriers and serial parts between, make the longest chain.
"""

import argparse
import ctypes
import math
import os
import sys
import threading
from collections.abc import Callable
from ctypes import c_bool, c_int64, c_uint, c_void_p
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measuring import APPS, Workload, table, timed
from ogc.runtime import jit, native  # pyright: ignore[reportMissingImports]

import ogc

# Work is counted in arcs.
_PER_ENTRY, _PER_CLAIM, _PER_VERTEX_SWEPT, _PER_VERTEX_FILLED = 8, 100, 1, 0.125
_SECONDS_PER_LINE = 50e-9
"""Assumed: a cache line's way from core to core, with no two of them overlapping."""
_LONG_ROW, _STATIC = 4096, 0


def _array(address: int, type_: Any, count: int) -> np.ndarray:
    return np.ctypeslib.as_array((type_ * count).from_address(address))


class Counter:
    def __init__(self) -> None:
        self.runtime, self.lock, self.hooks = native.library(), threading.Lock(), dict[str, Any]()
        word, at = c_int64, c_void_p
        self._hook("GOMP_parallel", self._region, None, at, at, c_uint, c_uint)
        self._hook("ogc_team_barrier", self._barrier, None)
        self._hook("ogc_adapt_begin_round", self._begin_round, None, at, word, at)
        self._hook("ogc_buckets_claim", self._claim_entries, c_bool, at, at, word, at)
        self._hook("ogc_adapt_take_own", self._take_own, c_bool, at, at, word, at)
        self._hook("ogc_claim", self._claim_vertices, c_bool, at, at, word, word, at)
        self._hook("ogc_claim_row", self._claim_row, c_bool, at, word, at)

    def _hook(self, name: str, hook: Callable[..., Any], result: Any, *parameters: Any) -> None:
        signature = ctypes.CFUNCTYPE(result, *parameters)
        real = signature((name.replace("GOMP", "ogc"), self.runtime))
        self.hooks[name] = signature(lambda *given: hook(lambda: real(*given), *given))

    def start(self, threads: int) -> None:
        self.threads, self.work, self.chain, self.lines, self.highest = threads, 0.0, 0.0, 0, 0
        self.teams, self.whole_graph = list[int](), None
        self.turns = [threading.Condition(self.lock) for _ in range(threads)]
        self._begin_step(1)

    def _begin_step(self, size: int) -> None:
        self.size, self.clocks, self.claiming = size, [0.0] * size, set(range(size))
        self.in_pieces = self.arrived = 0

    def _end_step(self) -> None:
        self.work += sum(self.clocks) + self.in_pieces
        self.chain += max(self.clocks) + self.in_pieces / self.size
        self.lines += self.size if self.size > 1 else 0  # each member arrives at the barrier
        self._begin_step(self.size)

    def _region(self, real: Callable[[], None], _: int, __: int, size: int, ___: int) -> None:
        self._begin_step(size)
        real()
        self._end_step()
        self.lines += 2 * self.threads * (size > 1)

    def _barrier(self, real: Callable[[], None]) -> None:
        with self.lock:
            self.arrived += 1
            if self.arrived == self.size:
                self._end_step()
        real()

    def _begin_round(self, real: Callable[[], None], queue: int, _: int, edges: int) -> None:
        graph, pointer = native.Edges.from_address(edges), queue
        for _ in range(3):  # to its buckets, their priorities, and those's data
            pointer = c_int64.from_address(pointer).value
        self.distances = _array(pointer, ctypes.c_int32, graph.num_vertices)
        self.offsets = _array(graph.offsets, ctypes.c_uint32, graph.num_vertices + 1)
        self.whole_graph = self.offsets if self.whole_graph is None else self.whole_graph
        if self.runtime.ogc_thread_id() == 0:
            self.teams.append(self.size)
            # Thread 0 has read each shard's offer and sample, and a thief looks at each shard.
            self.lines += 3 * self.threads * (self.size > 1)
        real()

    def _next(self) -> int:
        return min(self.claiming, key=self.clocks.__getitem__)

    def _in_turn(self, claim: Callable[[], bool], cost: Callable[[], float]) -> bool:
        thread = self.runtime.ogc_thread_id()
        if thread not in self.claiming:
            return claim()
        with self.lock:
            self.turns[thread].wait_for(lambda: self._next() == thread)
        work = _PER_CLAIM + cost() if claim() else None
        with self.lock:
            if work is None:
                self.claiming.remove(thread)
            else:
                self.clocks[thread] += work
            if self.claiming:
                self.turns[self._next()].notify()
        return work is not None

    def _cost_of_entries(self, span: int) -> float:
        items, begin, end = _array(span, c_int64, 3).tolist()
        vertices, queued = _array(items, ctypes.c_int32, 2 * end)[2 * begin :].reshape(-1, 2).T
        live = vertices[self.distances[vertices] == queued]
        self.highest = max(self.highest, queued.max(initial=0))
        degrees = self.offsets[live + 1] - self.offsets[live]
        is_own = degrees <= (_LONG_ROW if self.size > 1 else math.inf)
        return _PER_ENTRY * (end - begin) + int(degrees[is_own].sum())

    def _claim_entries(self, real: Callable[[], bool], span: int, *_: int) -> bool:
        return self._in_turn(real, lambda: self._cost_of_entries(span))

    def _take_own(self, real: Callable[[], bool], span: int, *_: int) -> bool:
        if found := real():
            self.clocks[self.runtime.ogc_thread_id()] += _PER_CLAIM + self._cost_of_entries(span)
        return found

    def _claim_vertices(self, real: Callable[[], bool], span: int, *given: int) -> bool:
        def cost() -> float:
            _, begin, end = _array(span, c_int64, 3).tolist()
            if given[2] == _STATIC or self.whole_graph is None:
                return _PER_VERTEX_FILLED * (end - begin)
            is_beyond_window = self.distances[begin:end] > self.highest
            degrees = np.diff(self.whole_graph[begin : end + 1])[is_beyond_window]
            return _PER_VERTEX_SWEPT * (end - begin) + int(
                (degrees + _PER_ENTRY)[degrees > 0].sum()
            )

        return self._in_turn(real, cost)

    def _claim_row(self, real: Callable[[], bool], piece: int, *_: int) -> bool:
        if found := real():
            first, last = _array(piece, c_int64, 2).tolist()
            with self.lock:
                self.in_pieces += _PER_CLAIM + last - first
        return found


def _counted_search(counter: Counter) -> Callable[..., Any]:
    link = jit.link
    hooks = {name: ctypes.cast(hook, c_void_p).value for name, hook in counter.hooks.items()}
    jit.link = lambda code, needed, given, exports: link(code, needed, {**given, **hooks}, exports)
    try:
        return ogc.compile(APPS / "sssp.gt").sssp
    finally:
        jit.link = link


def _seconds_on_one_and_two(search: Callable[..., Any]) -> list[float]:
    turns = [[timed(partial(search, threads=count))[0] for count in (1, 2)] for _ in range(9)]
    return [median(seconds) for seconds in zip(*turns, strict=True)]


def main() -> None:
    if os.environ.get("OMP_DYNAMIC") != "false":  # teams would shrink; it is read as ogc loads
        os.execve(sys.executable, sys.orig_argv, {**os.environ, "OMP_DYNAMIC": "false"})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("graphs", nargs="*", default=["road", "social"])
    parser.add_argument("--cores", type=int, nargs="+", default=[2, 8, 64])
    args = parser.parse_args()
    plain, counter, rows = ogc.compile(APPS / "sssp.gt").sssp, Counter(), list[list[Any]]()
    counted = _counted_search(counter)
    for name in args.graphs:
        _, graph, ((source, _), *_) = Workload.read(args.folder, name)
        expected = plain(graph, source)
        alone, paired = _seconds_on_one_and_two(partial(plain, graph, source))
        least_work = 0.0
        for cores in (1, *args.cores):
            counter.start(cores)
            if not np.array_equal(counted(graph, source, threads=cores), expected):
                raise SystemExit(f"the counted search on {cores} threads went wrong")
            least_work = least_work or counter.work
            running, waiting = alone * counter.chain / least_work, counter.lines * _SECONDS_PER_LINE
            rows.append(
                [
                    *(f"`{name}`", cores, len(counter.teams), round(median(counter.teams))),
                    *(f"{counter.work / 1e6:.1f}", f"{counter.chain / 1e6:.2f}"),
                    f"{waiting / (running + waiting):.0%}",
                    f"{alone / (running + waiting):.1f}",
                    f"{alone / paired:.1f}" if cores == 2 else "",
                ]
            )
            print(rows[-1], flush=True)
    header = ("graph", "cores", "rounds", "median team", "work", "longest chain")
    print(table((*header, "time between steps", "modelled speed-up", "measured"), rows))


if __name__ == "__main__":
    main()
