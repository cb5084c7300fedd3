"""The commands on a terminal. Tests wait for text to appear, and never time it."""

import math
import os
import pty
import re
import select
import signal
import subprocess
import sys
import termios
import threading
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

import pytest
from ogc.api.display import progress as display
from ogc.graphs.formats.progress import report_reading
from ogc.tools import progress
from ogc.tools.cli import main

import ogc

OGC = Path(sys.executable).with_name("ogc")
PATIENCE = 120


class Terminal:
    def __init__(self):
        self.master, self.slave = pty.openpty()
        self.received = b""

    def wait_for(self, text):
        while text.encode() not in self.received:
            assert select.select([self.master], [], [], PATIENCE)[0], self.received
            self.received += os.read(self.master, 1 << 16)

    def wait_for_progress(self, total):
        """By then the imports are over, which could swallow a Ctrl-C."""
        while not re.search(rf"[1-9][0-9,]* of {total}".encode(), self.received):
            self.received = b""
            self.wait_for(f" of {total}")

    def screen(self):
        """The lines that a person is left with."""
        os.write(self.slave, b"\0")
        self.wait_for("\0")
        self.received = self.received.replace(b"\0", b"")
        lines = []
        for line in self.received.decode().split("\r\n"):
            shown = ""
            for text in line.split("\r"):
                before, erased, after = text.partition("\x1b[K")
                shown = before + after if erased else text + shown[len(text) :]
            lines.append(shown)
        return "\n".join(lines).splitlines()

    @contextmanager
    def attached(self):
        with open(self.slave, "w", buffering=1, closefd=False) as stream:
            with redirect_stdout(stream), redirect_stderr(stream):
                yield

    @contextmanager
    def running(self, *words):
        streams = {"stdin": subprocess.PIPE, "stdout": self.slave, "stderr": self.slave}
        with subprocess.Popen([OGC, *words], **streams) as process:
            try:
                yield process
            finally:
                process.kill()


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    terminal = Terminal()
    yield terminal
    os.close(terminal.master)
    os.close(terminal.slave)


def test_a_quick_command_shows_the_first_rows_and_a_summary(terminal, monkeypatch):
    monkeypatch.setattr(display, "QUIET_SECONDS", math.inf)
    ogc.Graph.from_edges(range(99), range(1, 100)).save("path.el")
    with terminal.attached():
        assert main(["sssp", "path.el", "--source", "1"]) == 0
    assert terminal.screen() == [
        "vertex\tdistance",
        "0\tinf",
        *(f"{vertex}\t{vertex - 1}" for vertex in range(1, 20)),
        "... 80 more rows; -o FILE saves them all",
        "99 of 100 vertices reached, the farthest at 98",
    ]
    assert b"\x1b" not in terminal.received


def test_names_cannot_steer_the_terminal(terminal):
    ogc.Graph.from_edges(["a"], ["\x1b[2J"]).save("odd.ogc")
    with terminal.attached():
        assert main(["sssp", "odd.ogc", "--source", "a"]) == main(["info", "odd.ogc"]) == 0
    assert "\\x1b[2J\t1" in terminal.screen() and b"\x1b[2J" not in terminal.received


def test_a_load_shows_its_share_of_the_bytes(terminal, monkeypatch):
    monkeypatch.setattr(display, "QUIET_SECONDS", 0)
    with terminal.attached(), progress.reading("maps/usa.gr"):
        report_reading(50_000_000, 200_000_000)
        terminal.wait_for("reading usa.gr  25% [=====               ] 50.0MB of 200MB")
    assert terminal.screen() == []


def test_the_line_fits_a_narrow_terminal(terminal, monkeypatch):
    monkeypatch.setattr(display, "QUIET_SECONDS", 0)
    termios.tcsetwinsize(terminal.slave, (24, 20))
    with terminal.attached(), progress.stage("a title that is much too long"):
        terminal.wait_for("\x1b[K")
    assert "a title" in terminal.received.decode()
    assert max(map(len, terminal.received.replace(b"\x1b[K", b"").split(b"\r"))) < 20


def test_output_wipes_the_line_first(terminal, monkeypatch):
    monkeypatch.setattr(display, "QUIET_SECONDS", 0)
    with terminal.attached(), progress.stage("running"), progress.sharing_stdout():
        terminal.wait_for("running")
        print(42)
    assert terminal.screen() == ["42"]


def test_nothing_is_shown_without_a_terminal(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(display, "QUIET_SECONDS", 0)
    monkeypatch.setattr(display, "_FRAME_SECONDS", 0)
    assert main(["generate", "road", "-o", str(tmp_path / "roads.wsg")]) == 0
    assert capsys.readouterr() == ("", "")


def test_an_error_replaces_the_line(terminal):
    with terminal.running("info", "-") as process:
        process.stdin.write(b"p sp 2 100000\n" + b"a 1 2 3\n" * 50_000)
        process.stdin.flush()
        terminal.wait_for("reading standard input")
        terminal.wait_for("kB")
        process.stdin.close()
        assert process.wait(PATIENCE) == 1
    (line,) = terminal.screen()
    assert line.startswith("ogc: error: standard input") and "truncated" in line


def test_the_line_moves_during_native_code_and_goes_on_ctrl_c(terminal):
    Path("spin.gt").write_text("func main()\n    while (1)\n    end\nend\n")
    with terminal.running("run", "spin.gt") as process:
        terminal.wait_for("/ running spin.gt 00:")
        terminal.wait_for("- running spin.gt 00:")
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
    assert terminal.screen() == []


ENDLESS = """
import ogc, numpy
ring = ogc.Graph.from_edges(numpy.arange(50_000), (numpy.arange(50_000) + 1) % 50_000)
ogc.closeness(ring, numpy.zeros(10**7, int))
"""
CONTRACTING = """
import ogc
from ogc.api.display import progress
progress.QUIET_SECONDS = 0
roads = ogc.graphs.road(300_000)
while True:
    ogc.contract(roads)
"""


@contextmanager
def interrupted_afterwards(terminal, script):
    with subprocess.Popen([sys.executable, "-c", script], stderr=terminal.slave) as process:
        try:
            yield
            process.send_signal(signal.SIGINT)
            terminal.wait_for("KeyboardInterrupt")
        finally:
            process.kill()


def test_a_call_from_python_counts_its_searches_and_stops_on_ctrl_c(terminal):
    with interrupted_afterwards(terminal, ENDLESS):
        terminal.wait_for("finding closeness")
        terminal.wait_for_progress("10,000,000")
    assert not [line for line in terminal.screen() if "10,000,000" in line]


def test_contracting_counts_its_vertices_and_stops_on_ctrl_c(terminal):
    with interrupted_afterwards(terminal, CONTRACTING):
        terminal.wait_for("contracting")
        terminal.wait_for_progress("300,000")
    assert not [line for line in terminal.screen() if "300,000" in line]


def test_a_notebook_gets_one_output_that_ends_empty(monkeypatch, capsys):
    shown, drawn = [], threading.Event()

    def update(bundle, **options):
        shown.append(bundle["text/plain"])
        drawn.set()
        return SimpleNamespace(update=update)

    shell = SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=update))
    monkeypatch.setattr(display, "QUIET_SECONDS", 0)
    with display.stage("searching", lambda: (1500, 6000)):
        assert drawn.wait(PATIENCE)
    assert "searching  25% [=====               ] 1,500 of 6,000" in shown[0] and shown[-1] == ""
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(("flags", "rest"), [([], "180 more"), (["--sparse"], "more")])
def test_a_matrix_shows_its_first_pairs(terminal, monkeypatch, flags, rest):
    monkeypatch.setattr(display, "QUIET_SECONDS", math.inf)
    ogc.Graph.from_edges(range(99), range(1, 100)).save("path.el")
    Path("s.txt").write_text("0\n1\n")
    with terminal.attached():
        assert main(["matrix", "path.el", "--sources", "s.txt", *flags]) == 0
    assert terminal.screen() == [
        "source\ttarget\tdistance",
        *(f"0\t{vertex}\t{vertex}" for vertex in range(20)),
        f"... {rest} rows; -o FILE saves them all",
        "200 pairs of a source and a target",
    ]
