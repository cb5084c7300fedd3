"""The attributes of the package."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import ogc

ROOT = Path(__file__).parents[1]
# Not the hidden folder .ogc-x, nor a file such as ogc.h.
NAME = re.compile(r"(?<![\w./-])ogc(?:\.[A-Za-z_]\w+)+")


def documented_names():
    pages = ["README.md", "docs/*.md", "api/**/*.py", "graphs/**/*.py", "examples/*.py"]
    texts = (path.read_text() for pattern in pages for path in ROOT.glob(pattern))
    return sorted({name for text in texts for name in NAME.findall(text)})


def test_each_documented_name_is_there_after_a_bare_import():
    names = documented_names()
    assert "ogc.graphs.road" in names
    # Loading one name sets others as a side effect, so each is tried in a child of its own.
    code = (
        "import os, sys, numpy, ogc\n"
        "for name in sys.argv[1:]:\n"
        "    if os.fork() == 0:\n"
        "        eval(name)\n"
        "        os._exit(0)\n"
        "    assert os.wait()[1] == 0, name\n"
    )
    subprocess.run([sys.executable, "-c", code, *names], check=True)


def test_results_are_of_public_classes():
    graph = ogc.graphs.road(9)
    assert type(ogc.sssp(graph, 0)) is ogc.ShortestPaths
    assert type(ogc.ppsp(graph, 0, 1)) is ogc.Route
    assert type(ogc.kcore(graph)) is ogc.Cores
    assert type(ogc.set_cover(graph)) is ogc.Cover
    assert type(ogc.kcore(graph).stats) is ogc.Stats
    assert ogc.GraphWarning is ogc.graphs.GraphWarning


def test_all_that_is_listed_loads():
    assert [name for name in dir(ogc) if not hasattr(ogc, name)] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert ogc.__version__ == project["version"]
