"""Generate a road-like graph, and solve it with and without bucket fusion."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import ogc

VERTICES = 1_000_000
REPEATS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "roads.wsg")
        command = [Path(sys.executable).with_name("ogc"), "generate", "road"]
        subprocess.run([*command, "--vertices", str(VERTICES), "-o", path], check=True)
        graph = ogc.load(path)
    print(graph)

    expected = ogc.sssp(graph, 0)
    print(expected, "\n")
    print(f"{'strategy':<20}{'rounds':>8}{'seconds':>10}")
    for strategy in ("eager_with_fusion", "eager_no_fusion"):
        schedule = ogc.Schedule(priority_update=strategy)
        runs = [ogc.sssp(graph, 0, schedule=schedule) for _ in range(REPEATS)]
        if not all(np.array_equal(run.distances, expected.distances) for run in runs):
            sys.exit(f"{strategy} gave other distances")
        best = min((run.stats for run in runs), key=lambda stats: stats.seconds)
        print(f"{strategy:<20}{best.rounds:>8}{best.seconds:>10.4f}")


if __name__ == "__main__":
    main()
