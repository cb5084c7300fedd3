"""Ctrl-C. The programs raise the signal themselves, in the middle of work that has no end."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from functools import partial

import numpy as np
import pytest
from ogc.runtime.cancelling import Cancelled, cancel_after
from trust.children import SECONDS, in_child

import ogc

ENDLESS = """
element Vertex end
element Edge end
type Graph = edgeset{Edge}(Vertex, Vertex);
extern func raise(signal : int) -> status : int;
extern func write(file : int, text : string, count : int64) -> written : int64;
const graph : Graph;
const turn : vector{Vertex}(int64) = 0;
const pq : priority_queue{Vertex}(int64);
const file : int;

func press(now : bool) if now raise(2); end end

export func while_loop()
    var i : int64 = 0;
    while (1) press(i == 99); i += 1; end
end

export func for_loop()
    for i in 0:largest(int64) press(i == 99); end
end

func branch(depth : int, first : bool)
    press(first and depth == 0);
    if depth > 0 branch(depth - 1, first); branch(depth - 1, false); end
end
export func recursion() branch(200, true); end

export func printing()
    for i in 0:largest(int64) print i; press(i == 2); end
end

func spin(v : Vertex)
    for i in 0:largest(int64) press(v == 0 and i == 99); end
end
export func inside_an_apply(g : Graph) g.getVertices().apply(spin); end

func walk(v : Vertex)
    for a in graph.neighbors(v) for b in graph.neighbors(a) for c in graph.neighbors(b)
        for d in graph.neighbors(c) for e in graph.neighbors(d) for f in graph.neighbors(e)
            press(v + a + b + c + d + e + f == 0);
            turn[f] += 1;
        end end end
    end end end
end
export func neighbours(g : Graph) graph = g; g.getVertices().apply(walk); end

func pass_on(src : Vertex, dst : Vertex)
    press(turn[src] > 99);
    pq.updatePriority(dst, turn[src] + 1);
end
export func ordered_loop(g : Graph)
    pq = new priority_queue{Vertex}(int64)(false, "lower_first", turn);
    while not pq.finished()
        g.from(pq.dequeueReadySet()).applyUpdatePriority(pass_on);
    end
end

export func many_iterations() par_for i in 0:largest(int) press(i == 99); end end

export func long_iterations()
    par_for i in 0:9
        var own : list{int} = {i};
        par_for j in 0:2 for k in 0:largest(int64) press(i + j == 0 and k == 99); end end
    end
end

type Queue = priority_queue{Vertex}(int64);
func fall[x : vector{Vertex}(int64), own : Queue](src : Vertex, dst : Vertex)
    own.updatePriorityMin(dst, x[src] - 1);
end
export func endless_searches(g : Graph)
    par_for i in 0:64
        var x : vector{Vertex}(int64) = largest(int64);
        x[i] = 0;
        var own = new Queue(false, "lower_first", x, i);
        press(i == 0);
        while not own.finished()
            g.from(own.dequeueReadySet()).applyUpdatePriority(fall[x, own]);
        end
    end
end

func note(v : Vertex) press(v == 0); write(file, "v", 1); end
export func static_share(g : Graph, notes : int)
    file = notes;
    #s1# g.getVertices().apply(note);
end

export func once() -> done : bool press(true); for i in 0:99 done = true; end end
export func answer() -> n : int n = 42; end

schedule:
program->configApplyParallelization("s1", "static-vertex-parallel");
"""


def interrupt_each_kind_of_run():
    program = ogc.compile(ENDLESS)
    complete = ogc.Graph.from_edges(*np.indices((200, 200)).reshape(2, -1))
    ring = ogc.Graph.from_edges(range(1000), np.roll(range(1000), 1))
    runs = {
        "while_loop": [],
        "for_loop": [],
        "recursion": [],
        "printing": [],
        "inside_an_apply": [ring],
        "neighbours": [complete],
        "ordered_loop": [complete],
        "many_iterations": [],
        "long_iterations": [],
        "endless_searches": [ring],
    }
    for name, arguments in runs.items():
        for threads in (1, 3):
            with pytest.raises(KeyboardInterrupt):
                getattr(program, name)(*arguments, threads=threads)
            assert program.answer() == 42
    with tempfile.TemporaryFile() as notes:
        many = ogc.Graph.from_edges([], [], num_vertices=100_000)
        with pytest.raises(KeyboardInterrupt):
            program.static_share(many, notes.fileno(), threads=1)
        assert 0 < os.fstat(notes.fileno()).st_size < 10_000
    with pytest.raises(KeyboardInterrupt):  # Python has its handler back
        signal.raise_signal(signal.SIGINT)


def test_ctrl_c_stops_every_kind_of_long_run_and_keeps_its_output():
    ogc.compile(ENDLESS)
    assert in_child(interrupt_each_kind_of_run).split() == ["0", "1", "2"] * 2


def cancel_iterations():
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    program = ogc.compile(ENDLESS)
    ring = ogc.Graph.from_edges(range(1000), np.roll(range(1000), 1))
    for threads in (1, 3):
        for run in (program.long_iterations, partial(program.endless_searches, ring)):
            with pytest.raises(Cancelled), cancel_after(0.02):
                run(threads=threads)
    print(program.answer())


def test_a_cancellation_stops_a_par_for():
    assert in_child(cancel_iterations) == "42\n"


def interrupt_what_is_not_listening():
    program, heard = ogc.compile(ENDLESS), []
    worker = threading.Thread(target=lambda: heard.append(program.once()))
    with pytest.raises(KeyboardInterrupt):
        worker.start()
        while True:
            pass
    worker.join()
    signal.signal(signal.SIGINT, lambda *unused: heard.append("handler"))
    heard.append(program.once())
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(*heard, program.once())


def test_another_thread_or_handler_lets_the_call_finish():
    assert in_child(interrupt_what_is_not_listening) == "True handler True True\n"


def command(*words, before=""):
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
{before}
from ogc.tools.cli import main
sys.exit(main())
"""
    line = [sys.executable, "-P", "-c", script, *words]
    ended = subprocess.run(line, capture_output=True, text=True, timeout=SECONDS)
    return ended.returncode, ended.stdout, ended.stderr


@pytest.mark.parametrize("module", ["argparse", "numpy", "datetime", "xdsl.ir"])
def test_ctrl_c_during_an_import_exits_130(module, tmp_path):
    (program := tmp_path / "new.gt").write_text("func main() print 130; end")
    hook = f"""sys.addaudithook(
        lambda event, details: event == "import" and details[0] == "{module}"
        and signal.raise_signal(signal.SIGINT))"""
    assert command("run", program, before=hook) == (130, "", "")


def test_ctrl_c_during_a_run_exits_130(tmp_path):
    (program := tmp_path / "endless.gt").write_text(
        "extern func raise(signal : int) -> status : int;"
        "func main() print 1; print 2; raise(2); while (1) end end"
    )
    assert command("run", program) == (130, "1\n2\n", "")
