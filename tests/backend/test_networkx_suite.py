"""NetworkX's own tests, with every call forced onto the backend."""

import os
import re
import subprocess
import sys

import networkx as nx

MODULES = (
    "networkx.algorithms.shortest_paths",
    "networkx.algorithms.tests.test_core",
    "networkx.algorithms.centrality.tests.test_betweenness_centrality",
    "networkx.algorithms.centrality.tests.test_closeness_centrality",
    "networkx.algorithms.centrality.tests.test_harmonic_centrality",
)


def test_networkx_passes_its_own_tests(tmp_path):
    environment = {**os.environ, "NETWORKX_TEST_BACKEND": "ogc", "NETWORKX_FALLBACK_TO_NX": ""}
    environment.pop("PYTEST_ADDOPTS", None)
    options, least = ["-q", "-p", "no:cacheprovider"], 138
    if nx.__version__.startswith("3.4"):  # this one awaits a warning from what ogc does not offer
        options, least = [*options, "-k", "not test_k_corona_multigraph"], 126
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "--pyargs", *MODULES],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-5000:]
    assert int(re.search(r"(\d+) passed", done.stdout)[1]) >= least


def test_importing_networkx_loads_nothing_heavy():
    code = (
        "import sys, networkx as nx\n"
        "assert 'ogc' in nx.single_source_dijkstra.backends\n"
        "print([m for m in ('numpy', 'xdsl', 'llvmlite') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
