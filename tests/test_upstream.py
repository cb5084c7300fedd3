"""Upstream MLIR as an outside judge of every stage. `make upstream` runs this on every program."""

import io
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from ogc.frontend.irgen import translate
from ogc.frontend.source import Source
from ogc.lowering.conversions.text import TextTarget
from ogc.lowering.pipeline import PIPELINE, run_through
from xdsl.context import Context

ROOT = Path(__file__).parents[1]
PROGRAMS = sorted([*ROOT.glob("apps/*.gt"), *ROOT.glob("examples/*.gt")])
REQUIRED = bool(os.environ.get("OGC_TEST_UPSTREAM"))


def accepted(text, *command):
    ended = subprocess.run(command, input=text, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr[:2000]
    return ended.stdout


def generic(module):
    module.verify()
    TextTarget(print_generic_format=True).emit(Context(), module, text := io.StringIO())
    return text.getvalue()


@pytest.mark.skipif(
    not REQUIRED and not (shutil.which("mlir-opt") and shutil.which("mlir-translate")),
    reason="mlir-opt and mlir-translate are not on the PATH",
)
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_mlir_reads_every_stage_and_translates_the_last(path):
    module = translate(Source.read(path)).module
    accepted(generic(module), "mlir-opt", "--allow-unregistered-dialect")
    for step in PIPELINE:
        run_through(module, step)
        accepted(generic(module), "mlir-opt", "--allow-unregistered-dialect")
    assert "define " in accepted(generic(module), "mlir-translate", "--mlir-to-llvmir")
