"""Runs each file under filecheck/ through lit, or where it can, with ogc-opt in this process."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from ogc.dialects import graph, lanes, llvm_extras, rt
from ogc.lowering.pipeline import FLAGS, PIPELINE
from ogc.tools.opt import main

SUITE = Path(__file__).parent / "filecheck"
FILES = sorted(
    path
    for path in SUITE.rglob("*")
    if path.suffix in (".gt", ".mlir", ".test")
    and not {"inputs", "Output"} & {*path.relative_to(SUITE).parts}
)


ROUND_TRIPS = {
    "ROUNDTRIP": "ogc-opt %s | ogc-opt | filecheck %s",
    "GENERIC_ROUNDTRIP": "ogc-opt %s --print-op-generic | ogc-opt | filecheck %s",
}
PLAIN = re.compile(r"ogc-opt %s[\w -]*( \| ogc-opt)? \| filecheck %s[\w -]*")


def run_plain(line, path, saved, capsys):
    """Starting Python for each ogc-opt takes most of lit's time."""
    *steps, check = (step.split()[1:] for step in line.split(" | "))
    for number, arguments in enumerate(steps):
        assert main([str(saved if number else path), *arguments[1:]]) == 0
        saved.write_text(text := capsys.readouterr().out)
    command = [Path(sys.executable).with_name("filecheck"), path, *check[1:]]
    ended = subprocess.run(command, input=text, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(SUITE)))
def test_file(path, tmp_path, capsys):
    lines = [ROUND_TRIPS.get(line, line) for line in re.findall("RUN: (.*)", path.read_text())]
    if lines and all(map(PLAIN.fullmatch, lines)) and not os.environ.get("OGC_SOAK"):
        for line in lines:
            run_plain(line, path, tmp_path / "step.mlir", capsys)
        return
    lit = Path(sys.executable).with_name("lit")
    command = [lit, "--verbose", f"--param=output={tmp_path}", path]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    assert "PASS: " in ended.stdout


def lines_with(mark):
    lines = (line for path in FILES for line in path.read_text().splitlines())
    return "\n".join(line for line in lines if mark in line)


def test_every_pass_has_a_test():
    assert set(FLAGS) - set(re.findall(r"--([\w-]+)", lines_with("RUN:"))) == set()


@pytest.mark.parametrize(
    "step", [step for step in PIPELINE if step.name in FLAGS], ids=lambda step: step.name
)
def test_the_test_of_a_pass_fails_without_it(step, monkeypatch, capsys):
    path = SUITE / "passes" / f"{step.name.replace('-', '_')}.mlir"
    arguments = re.search(r"RUN: ogc-opt %s (.*) \| filecheck %s$", path.read_text(), re.MULTILINE)
    monkeypatch.setattr(type(step), "apply", lambda *given: None)
    main([str(path), *arguments[1].split()])
    command = [Path(sys.executable).with_name("filecheck"), path]
    ended = subprocess.run(command, input=capsys.readouterr().out, capture_output=True, text=True)
    assert ended.returncode == 1 and "error" in ended.stdout + ended.stderr


def test_every_op_has_a_round_trip():
    kinds = [*llvm_extras.OPERATIONS]
    for dialect in (graph.Graph, lanes.Lanes, rt.Runtime):
        kinds += dialect.operations
    text = "".join(path.read_text() for path in FILES if "ROUNDTRIP" in path.read_text())
    assert {kind.name for kind in kinds} - set(re.findall(r"\w+\.[\w.]+", text)) == set()
