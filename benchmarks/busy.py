"""SSSP with the default threads against one thread, beside processes that only spin."""

import argparse
import statistics
import subprocess
import sys
from collections.abc import Generator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from measuring import Contender, Workload, interleaved, table, timed

import ogc


@contextmanager
def spinning(count: int) -> Generator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            command = [sys.executable, "-S", "-uc", "print()\nwhile True: pass"]
            process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
            stack.callback(process.kill)
            assert process.stdout is not None and process.stdout.readline()
        yield


def _row(workload: Workload, busy: int, repeats: int) -> list[object]:
    def search(threads: int | None) -> Contender:
        graph = workload.graph
        return lambda query: timed(lambda: ogc.sssp(graph, query[0], threads=threads).distances)

    contenders = {"one": search(1), "default": search(None)}
    interleaved(contenders, workload.queries[:2], np.array_equal)
    with spinning(busy):
        seconds = interleaved(contenders, workload.queries * repeats, np.array_equal)
    # A short search may fit into one time slice or miss several, which a median would hide.
    one, default = map(statistics.mean, seconds.values())
    return [workload.stem.name, busy, one, default, f"{default / one:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds NAME.wsg and NAME.queries")
    parser.add_argument("--busy", type=int, nargs="+", default=[20, 8, 2, 1, 0])
    args = parser.parse_args()
    rows = []
    for name, repeats in (("road", 1), ("new-york", 10)):
        workload = Workload.read(args.folder, name)
        rows += [_row(workload, busy, repeats) for busy in args.busy]
    print(table(("graph", "busy processes", "one thread", "default threads", "ratio"), rows))


if __name__ == "__main__":
    main()
