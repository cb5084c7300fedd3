"""No edit leaves old code running: not in the cache, nor in a process or a notebook."""

import os
import subprocess
import sys
import types

import numpy as np
import pytest
from jit.interpreter import module_of

import ogc

FILES = {
    "settings.py": "OFFSET = 100\n",
    "library.py": """import ogc
BONUS = 20
@ogc.jit
def inner(x):
    return x + BONUS
@ogc.jit
def callee(x):
    return inner(x) * 1
""",
    "script.py": """import sys, ogc, settings
from library import callee
SCALE = 2
@ogc.jit
def compute(x):
    return callee(SCALE * x) + settings.OFFSET + 0
print(compute(3), "xdsl" in sys.modules)
""",
}


def run(folder, file=None, old="", new=""):
    """Each edit keeps the file's size and its time."""
    for name, text in FILES.items():
        (folder / name).write_text(text.replace(old, new) if name == file else text)
        os.utime(folder / name, (1e9, 1e9))
    command = [sys.executable, "-B", "script.py"]
    return subprocess.check_output(command, cwd=folder, text=True).split()


@pytest.fixture(scope="module")
def compiled_once(tmp_path_factory, private_cache):
    folder = tmp_path_factory.mktemp("project")
    assert run(folder)[0] == "126"
    return folder


def test_a_second_process_imports_no_compiler(compiled_once):
    assert run(compiled_once) == ["126", "False"]
    assert run(compiled_once, "script.py", "SCALE = 2", "SCALE = 2  # no change") == [
        "126",
        "False",
    ]


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("script.py", "+ 0", "+ 1", "127"),
        ("settings.py", "100", "300", "326"),
        ("library.py", "x + BONUS", "x - BONUS", "86"),
    ],
    ids=["the function", "a constant", "a callee's callee"],
)
def test_an_edit_between_processes(compiled_once, file, old, new, expected):
    assert run(compiled_once, file, old, new)[0] == expected


def test_changes_within_a_process(tmp_path):
    library = module_of(tmp_path / "library.py", FILES["library.py"])
    options, table, scale = types.SimpleNamespace(limits={"least": 0}), np.array([1000]), 1

    @ogc.jit
    def compute(x):
        return max(library.callee(x) * scale, options.limits["least"]) + table[0]

    assert compute(1) == 1021
    scale = 1.0
    assert repr(compute(1)) == "1021.0"
    library.BONUS = 30
    assert compute(1) == 1031
    options.limits["least"] = 50
    assert compute(1) == 1050
    table[0] = 2000
    assert compute(1) == 2050
    edited = FILES["library.py"].replace("x + BONUS", "x * BONUS")
    library.inner = module_of(tmp_path / "library.py", edited).inner
    assert compute(9) == 2180
    del library.callee
    with pytest.raises(ogc.CompileError, match="no attribute 'callee'"):
        compute(1)


def test_a_function_keeps_the_text_that_python_read(tmp_path):
    inner = module_of(tmp_path / "library.py", FILES["library.py"]).inner
    (tmp_path / "library.py").write_text(FILES["library.py"].replace("x + BONUS", "x - 1"))
    assert inner(1) == 21


CELLS = [
    "import numpy as np, ogc\nSTEP = 1\n%env OGC_EXAMPLE=1",
    """@ogc.jit
def hops(graph, source: ogc.Vertex):
    depth = np.full(graph.num_vertices, np.inf)
    depth[source] = 0
    queue = ogc.Queue(depth, source)
    while queue:
        for u, v in graph.out_edges(queue.pop()):
            queue.update_min(v, step(depth[u]))
    return depth
%time line = ogc.Graph.from_edges(["a", "b"], ["b", "c"])""",
    "@ogc.jit\ndef step(depth):\n    return depth + STEP",
    "hops(line, 'a').tolist()",
    "@ogc.jit\ndef step(depth):\n    return depth + 1 / (STEP - depth)",
    "hops(line, 'a').tolist()",
]


def test_a_notebook_in_a_jupyter_kernel(tmp_path, monkeypatch):
    from jupyter_client import KernelManager

    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    kernel, shown = KernelManager(kernel_name="python3"), []

    def note(message):
        content = message["content"]
        if message["msg_type"] in ("execute_result", "error"):
            shown.append(content.get("evalue") or content["data"]["text/plain"])

    kernel.start_kernel()
    client = kernel.blocking_client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        for cell in CELLS:
            client.execute_interactive(cell, output_hook=note, timeout=300)
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    result, error = shown
    assert result == "[0.0, 1.0, 2.0]"
    assert ":3:22: division by zero\n    3 |     return depth + 1 / (STEP - depth)" in error
