"""A distance matrix in a process of its own: by another ogc, or under a cap on memory."""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

_SCRIPT = """
import pickle, re, resource, sys, time
if cap := int(sys.argv[2]):
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
import ogc
sources, options = pickle.load(sys.stdin.buffer)
ogc.distance_matrix(ogc.load(sys.argv[1]), sources[:32], **options)  # compiles
graph, start = ogc.load(sys.argv[1]), time.perf_counter()
matrix = ogc.distance_matrix(graph, sources, **options)
seconds = time.perf_counter() - start
# getrusage would count the parent's peak too.
kib = dict(re.findall(r"(Vm\\w+):\\s+(\\d+)", open("/proc/self/status").read()))
peaks = 1024 * int(kib["VmHWM"]), 1024 * int(kib["VmPeak"])
pickle.dump((seconds, matrix, *peaks), sys.stdout.buffer)
"""


class Outcome(NamedTuple):
    seconds: float
    matrix: Any
    resident_bytes: int
    mapped_bytes: int


def matrix_apart(
    path: Path, sources: list[int], python: str = sys.executable, cap: int = 0, **options: Any
) -> Outcome:
    # With -I, neither the current folder nor PYTHONPATH can give it a different ogc.
    command = [python, "-I", "-c", _SCRIPT, path, str(cap)]
    request = pickle.dumps((sources, options))
    child = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=False)
    if child.returncode:
        raise SystemExit(f"the matrix by {python} ended with status {child.returncode}")
    return Outcome(*pickle.loads(child.stdout))
