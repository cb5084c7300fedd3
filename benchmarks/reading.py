"""Times `ogc.load` against the reader of GAPBS, on text files that have no self loops.

python benchmarks/reading.py PATH/TO/sssp FILE.gr FILE.wel ...

Each load has a process of its own. ogc's time includes the imports that the load sets off, and
GAPBS's is the sum of the read and build times that it prints.
"""

import argparse
import re
import statistics
import subprocess
import sys
from pathlib import Path

from measuring import interleaved, table

LOAD = """
import resource, sys, time, ogc
start = time.perf_counter()
graph = ogc.load(sys.argv[1])
seconds = time.perf_counter() - start
print(seconds, graph.num_edges, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def measure(gapbs: Path, file: Path, rounds: int) -> list[object]:
    facts: dict[str, int] = {}

    def with_ogc(path: Path) -> tuple[float, int]:
        seconds, arcs, mebibytes = output_of(sys.executable, "-c", LOAD, path).split()
        facts.update(arcs=int(arcs), mebibytes=int(mebibytes))
        return float(seconds), int(arcs)

    def with_gapbs(path: Path) -> tuple[float, int]:
        report = output_of(gapbs, "-f", path, "-n", "0")
        seconds = sum(map(float, re.findall(r"(?:Read|Build) Time:\s*(\S+)", report)))
        return seconds, int(re.findall(r"(\d+) directed edges", report)[0])

    contenders = {"ogc": with_ogc, "GAPBS": with_gapbs}
    seconds = interleaved(contenders, [file] * rounds, lambda a, b: a == b)
    ours, theirs = map(statistics.median, seconds.values())
    return [file.name, facts["arcs"], ours, theirs, theirs / ours, facts["mebibytes"]]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time ogc.load against the reader of GAPBS.")
    parser.add_argument("gapbs", type=Path, help="the sssp program of GAPBS")
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    header = ["file", "arcs", "ogc, s", "GAPBS, s", "times as fast", "ogc's peak, MiB"]
    print(table(header, [measure(args.gapbs, file, args.rounds) for file in args.files]), end="")


if __name__ == "__main__":
    main()
