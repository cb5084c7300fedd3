"""The tuner. Which schedule wins is a matter of speed, and so is left to the benchmark."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from language.support import PRELUDE, build, distances, sample
from ogc.api.algorithms.shipped import source_of
from ogc.api.running.compiler import choices_of
from ogc.api.tuning import subjects, tune_subject
from ogc.api.tuning.space import Space
from ogc.frontend.source import Source
from ogc.runtime.cancelling import Cancelled, cancel_after
from ogc.tools.cli import main
from support import random_graph

import ogc

ROOT = Path(__file__).parents[1]
UNLABELLED = """
const p : Ints = INT_MAX;
const pq : Queue;
func relax(src : Vertex, dst : Vertex, w : int) pq.updatePriorityMin(dst, p[src] + w); end
export func search(g : Graph, source : Vertex) -> out : Ints
    startTimer();
    p[source] = 0;
    pq = new priority_queue{Vertex}(int)(true, "lower_first", p, source);
    while not pq.finished() g.from(pq.dequeueReadySet()).applyUpdatePriority(relax); end
    out = p;
    print stopTimer();
end
"""


@pytest.fixture(autouse=True)
def short_races(monkeypatch):
    monkeypatch.setattr("ogc.api.tuning.timing._MOST_TURNS", 4)


@pytest.mark.parametrize(
    ("source", "strategies", "numbers"),
    [
        (source_of("sssp"), "eager_with_fusion eager_no_fusion lazy", "delta adapt window pull"),
        (source_of("wbfs"), "eager_with_fusion eager_no_fusion lazy", "window pull"),
        (source_of("both_ways"), "eager_with_fusion eager_no_fusion lazy", "delta recycle"),
        (source_of("kcore"), "eager_with_fusion eager_no_fusion lazy lazy_constant_sum", "rescan"),
        (source_of("setcover"), "lazy", "recycle"),
        (
            Source.read(ROOT / "examples/widest.gt"),
            "eager_with_fusion eager_no_fusion lazy",
            "delta window",
        ),
    ],
    ids=lambda value: getattr(value, "name", "")[-12:],
)
def test_the_space_comes_from_the_analyses(source, strategies, numbers):
    legal = choices_of(source, {}, "wbfs" if source.name == "wbfs.gt" else None)["s1"]
    assert {strategy for strategy, _ in legal.loops} == set(strategies.split())
    special = {"delta", "adapt", "window", "pull", "rescan", "recycle"}
    assert legal.numbers & special == set(numbers.split())


@pytest.mark.skipif(not os.environ.get("OGC_SOAK"), reason="`make soak` compiles them all")
@pytest.mark.parametrize("name", ["sssp", "astar", "kcore", "setcover"])
def test_every_move_is_legal_and_its_file_is_too(name):
    coords = np.random.default_rng(0).uniform(0, 1, (300, 2))
    graph, _ = random_graph(1, weights=(500, 1000), directed=False, coords=coords)
    subject = subjects.algorithm_subject(name, graph, [], 2)
    expected, stats = subject.run(subject.queries[0], None)
    space = Space(stats)
    for move in space.first_moves():
        point = space.moved(space.start, *move)
        answer, ran = subject.run(subject.queries[0], space.plan(point))
        again, _ = subject.run(subject.queries[0], str(space.schedule(point, ran)))
        assert np.array_equal(answer, expected) and np.array_equal(again, expected)


def test_numbers_are_tuned_without_compiling(monkeypatch):
    graph, expected = random_graph(0, n=2000, m=10000)
    ogc.sssp(graph, 0)
    monkeypatch.setattr("ogc.api.algorithms.shipped.Executable", None)
    tuning = ogc.tune("sssp", graph, trials=12, time_limit=600)
    assert [trial.outcome for trial in tuning.trials].count("measured") >= 6
    assert len({trial.schedule.delta for trial in tuning.trials}) >= 3
    assert tuning.trials[0].schedule.delta == ogc.sssp(graph, 0).stats.schedule.delta
    monkeypatch.undo()
    for schedule in (tuning.schedule, str(tuning.trials[1].schedule)):
        paths = ogc.sssp(graph, 0, schedule=schedule)
        np.testing.assert_array_equal(paths.distances, expected(0))
    assert paths.stats.schedule.delta == tuning.trials[1].schedule.delta


def test_a_program_needs_no_label_and_may_print_its_time(capsys):
    given = sample()
    tuning = ogc.tune(PRELUDE + UNLABELLED, given.graph, "0", trials=3, time_limit=600)
    assert {trial.outcome for trial in tuning.trials} <= {"measured", "cancelled"}
    assert capsys.readouterr().out == ""
    text = str(tuning.trials[-1].schedule)
    assert 'configApplyPriorityUpdateDelta("", ' in text
    assert build(UNLABELLED, text).search(given.graph, 0).tolist() == distances(given)


def tampered(change):
    """SSSP, with `change(answer)` in place of each answer but the default's."""
    graph, _ = random_graph(0, n=2000, m=10000)
    honest = subjects.algorithm_subject("sssp", graph, [0], None)

    def run(query, plan):
        answer, stats = honest.run(query, plan)
        return answer if plan is None else change(answer), stats

    return tune_subject(honest._replace(run=run), time.monotonic(), 600, 3, lambda trial: None)


def test_a_wrong_result_never_wins():
    with pytest.warns(UserWarning, match="changes the result"):
        tuning = tampered(lambda answer: answer + 1)
    assert "measured" not in [trial.outcome for trial in tuning.trials[1:]]
    assert (tuning.schedule, tuning.speedup) == (tuning.trials[0].schedule, 1)


def test_an_endless_trial_is_cancelled():
    endless = build("export func spin() while true end end")
    tuning = tampered(lambda answer: endless.spin())
    assert [trial.outcome for trial in tuning.trials] == ["measured", "cancelled", "cancelled"]
    with pytest.raises(Cancelled), cancel_after(0):
        endless.spin()
    with pytest.raises(ogc.Error, match="does not finish within the time limit"):
        ogc.tune(PRELUDE + "func main() while true end end", sample().graph, time_limit=0.1)


def test_printed_floats_may_differ_in_their_last_digits():
    def agree(a, b):
        return subjects._outputs_agree((bytearray(a), []), (bytearray(b), []))

    assert agree(b"x\n0.30000001\n", b"x\n0.3\n")
    assert not any(agree(b"1000000\n", other) for other in (b"1000001\n", b"", b"x\n", b"0.5\n"))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["ssp"], {}, "did you mean 'sssp'"),
        (["ppsp", 1], {}, "a source and a target"),
        (["kcore", 1], {}, "no arguments"),
        (["sssp", 10**6], {}, "1000000"),
        (["sssp"], {"trials": 0}, "trials must be"),
        (["sssp"], {"time_limit": float("nan")}, "time_limit must be"),
        ([PRELUDE + "func main() print 1; end"], {}, "nothing to tune"),
        ([PRELUDE + UNLABELLED], {}, r"takes the arguments \(g, source\)"),
        ([PRELUDE + UNLABELLED, "x"], {}, "'source' is of type"),
    ],
)
def test_bad_requests(arguments, options, message):
    with pytest.raises(ogc.Error, match=message):
        ogc.tune(arguments[0], sample().graph, *arguments[1:], **options)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(ogc.Error, match="extra 'tune'"):
        ogc.tune("sssp", sample().graph)


def test_the_command_tunes_a_program(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sample().graph.save("g.ogc")
    program = str(ROOT / "examples/widest.gt")
    tune = ["tune", program, "g.ogc", "0", "--trials", "2", "--time-limit", "600", "-o", "s.gt"]
    assert main([*tune, "--plot", "trials.png"]) == 0
    assert "trial  2/2" in capsys.readouterr().err
    assert Path("trials.png").read_bytes().startswith(b"\x89PNG")
    main(["run", program, "g.ogc", "0"])
    expected = capsys.readouterr().out
    assert main(["run", program, "g.ogc", "0", "--schedule", "s.gt"]) == 0
    assert capsys.readouterr().out == expected != ""


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    graph, expected = random_graph(0, n=2000, m=10000)
    graph.save(tmp_path / "g.ogc")
    command = [Path(sys.executable).with_name("ogc"), "tune", "sssp", "g.ogc", "-o", "s.gt"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert "trial  1/40" in process.stderr.readline()
        assert "trial  2/40" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    paths = ogc.sssp(graph, 0, schedule=tmp_path / "s.gt")
    np.testing.assert_array_equal(paths.distances, expected(0))
