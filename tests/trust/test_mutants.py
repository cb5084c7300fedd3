"""The checks can fail: each test breaks the lowering, and expects one of them to notice."""

import sys

import numpy as np
import pytest
from language.support import PRELUDE
from ogc.api.algorithms.shipped import source_of
from ogc.api.running.schedules import program_source
from ogc.frontend.plan import Plan
from ogc.lowering.analysis import conflicts, sharing
from ogc.lowering.emit import lists, memory, parallel
from ogc.lowering.strategies import lower_par_fors
from trust.generated import Edges
from trust.programs import Generated, Inputs
from trust.sharing import verify_sharing

import ogc


def expect_a_race(app, strategy):
    with pytest.raises(ogc.CompileError, match="races with"):
        verify_sharing(source_of(app), Plan.of(ogc.Schedule(priority_update=strategy)))


@pytest.mark.parametrize("strategy", ["eager_with_fusion", "lazy"])
def test_an_analysis_that_asks_for_no_atomics(monkeypatch, strategy):
    monkeypatch.setattr(conflicts, "analyze", lambda apply, owner: conflicts.Conflicts())
    expect_a_race("sssp", strategy)


def test_an_update_without_its_atomic(monkeypatch):
    update = memory.update
    monkeypatch.setattr(memory, "update", lambda *given: update(*given[:3], None, given[4]))
    expect_a_race("sssp", "eager_with_fusion")


def test_a_deduplication_without_its_atomic(monkeypatch):
    append_once = lists.append_once
    monkeypatch.setattr(
        lists, "append_once", lambda *given, contended: append_once(*given, contended=False)
    )
    expect_a_race("sssp", "lazy")


@pytest.mark.parametrize(
    ("strategy", "builder", "which"),
    [
        ("eager_no_fusion", "build", 0),
        ("eager_no_fusion", "build", 1),
        ("lazy", "_region", 0),
        ("lazy_constant_sum", "_region", 0),
    ],
)
def test_a_missing_barrier(monkeypatch, strategy, builder, which):
    barrier, built = parallel.barrier, []

    def all_but_one(b):
        built.append(sys._getframe(1).f_code.co_name)
        if built[-1] != builder or built.count(builder) != which + 1:
            barrier(b)

    monkeypatch.setattr(parallel, "barrier", all_but_one)
    expect_a_race("kcore", strategy)


def expect_a_race_of_iterations(monkeypatch, body, *mutation):
    source = program_source(f"""{PRELUDE}
        const count : int;
        func recurse(x : Ints, i : int) if i > 0 x[i] = 1; recurse(x, i - 1); end end
        export func f(x : Ints, items : list{{int}}, s : Set, array : vector[9](int))
            var pq = new Queue(false, "lower_first", new Ints(0));
            par_for i in 1:9 {body} end
        end""")
    verify_sharing(source, Plan())
    monkeypatch.setattr(*mutation)
    with pytest.raises(ogc.CompileError, match="races with"):
        verify_sharing(source, Plan())


@pytest.mark.parametrize(
    "body",
    [
        "count += 1;",
        "x[0] = i;",
        "x[i] = x[i - 1];",
        "x[i / 2] += 1;",
        "x[items[i]] = x[items[i]] + 1;",
        "array[i] = array[0];",
        "for j in 0:2 x[i + j] += 1; end",
        "for v in s x[v] += 1; end",
        "var own : Ints = 0; if i == 3 own = x; end own[0] += 1;",
        "var own : list{Ints} = {x}; own[0][0] += 1;",
        "recurse(x, i);",
        "items.append(i);",
        "s.addVertex(i);",
        "pq.dequeueReadySet();",
        "print i;",
    ],
)
def test_an_analysis_that_sees_nothing_shared(monkeypatch, body):
    expect_a_race_of_iterations(monkeypatch, body, sharing, "analyze", lambda *_: sharing.Sharing())


def test_a_merge_of_partial_results_without_its_atomic(monkeypatch):
    update = memory.update
    mutation = memory, "update", lambda *given: update(*given[:3], None, given[4])
    expect_a_race_of_iterations(monkeypatch, "x[0] min= i;", *mutation)


def test_a_reduction_without_its_partial_result(monkeypatch):
    mutation = lower_par_fors.Partial, "begin", lambda self: setattr(self, "merge", lambda: None)
    expect_a_race_of_iterations(monkeypatch, "count += i;", *mutation)


def test_appends_without_lists_of_their_own(monkeypatch):
    mutation = lower_par_fors, "_append_to_own_lists", lambda b, loop: None
    expect_a_race_of_iterations(monkeypatch, "items.append(i);", *mutation)


def test_no_deduplication(monkeypatch, tmp_path):
    generated, edges = (
        Generated(counts_next=True),
        Edges(4, [(0, 1, 1), (0, 2, 1), (1, 2, 1)], True),
    )

    def agrees(cache):
        monkeypatch.setenv("OGC_CACHE_DIR", str(tmp_path / cache))
        found = ogc.compile(generated.text()).run_it(edges.graph(np.int32), [0] * 4, [0], 0, 0)
        return found[-1] == generated.answer(Inputs(edges, [0] * 4, [], [0])).next

    assert agrees("whole")
    monkeypatch.setattr(lists, "append_once", lambda *given, contended: lists.append(*given[:3]))
    assert not agrees("broken")
