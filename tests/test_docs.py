"""Runs the examples of each page in order, in a folder that holds a copy of the sources they read.

A block that is marked with a file name is saved. A `python` block is run, as a doctest if it has
prompts. In a `console` block each command must print what follows it, where ... matches anything.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ogc.dialects import reference
from xdsl.context import Context
from xdsl.dialects import arith, builtin, llvm
from xdsl.parser import Parser

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(\w+)(?: (\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def examples(page):
    found = BLOCK.findall(page.read_text())
    return [block for block in found if block[1] or block[0] in ("python", "console")]


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if examples(page)]


def run_console(text):
    for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, expected = step.partition("\n")
        done = subprocess.run(
            command, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), (
            f"$ {command}\n{done.stdout}"
        )
        assert done.returncode == 0 or "error" in expected, command


def run_python(text, names):
    if ">>>" not in text:
        (file := Path(f"example{len(list(Path().glob('example*.py')))}.py")).write_text(text)
        exec(compile(text, file.resolve(), "exec"), names)  # ogc.jit reads the file
        return
    test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    for folder in ("apps", "examples", "dialects"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, file, text in examples(page):
        if file:
            Path(file).write_text(text)
        elif language == "console":
            run_console(text)
        else:
            run_python(text, names)


OPS = [op for dialect in reference.DIALECTS.values() for op in dialect.operations]


def test_the_reference_of_the_dialects_is_up_to_date():
    assert (ROOT / "docs/dialects.md").read_text() == reference.page(), "run `make docs`"


@pytest.mark.parametrize("op", OPS, ids=lambda op: op.name)
def test_the_example_of_an_op_parses_as_that_op(op):
    context = Context()
    own = [dialect for dialect in reference.DIALECTS.values() if dialect.name != "llvm"]
    for dialect in (builtin.Builtin, arith.Arith, llvm.LLVM, *own):
        context.load_dialect(dialect)
    parser = Parser(context, reference.description_and_example(op)[1])
    assert isinstance(parser.parse_operation(), op)
    assert parser.parse_optional_operation() is None


def anchors(page):
    titles = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
        for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)
