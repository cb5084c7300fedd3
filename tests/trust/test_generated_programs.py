"""Generated programs against a serial reference, under generated schedules."""

import numpy as np
import pytest
from hypothesis import given, note, seed
from hypothesis import strategies as st
from ogc.api.compiler import choices_of
from ogc.api.schedules import plan_for, program_source
from ogc.frontend.schedule import format_schedule
from ogc.runtime import execute
from trust.generated import (
    SERIAL_BELOW,
    SOAK,
    THREADS,
    code_settings,
    edge_lists,
    examples,
    with_numbers,
)
from trust.programs import HEAVIEST, programs
from trust.sharing import verify_sharing

import ogc

CASES_PER_PROGRAM = 30


def check_case(draw, generated, code):
    edges, schedule = draw(edge_lists(HEAVIEST)), format_schedule({"s1": draw(with_numbers(code))})
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    a, starts = (
        rng.integers(0, 10, edges.n),
        np.unique(rng.integers(0, edges.n, rng.integers(1, 4))),
    )
    target = rng.integers(edges.n)
    program = ogc.compile(generated.text(), schedule=schedule)
    found = program.run_it(edges.graph(np.int32), a, starts, target, threads=draw(THREADS))
    expected = generated.answer(edges, a.tolist(), starts.tolist())
    if generated.stops_early:
        assert found[0][target] == expected[0][target]
    else:
        assert (found[0].tolist(), found[1].tolist(), *found[2:]) == expected


@pytest.mark.parametrize("batch", range(20 if SOAK else 2))
def test_programs(batch, monkeypatch, tally):
    tried = set()

    @seed(batch)
    @examples(quick=7, soak=40, shrink=False)
    @given(programs(), st.data())
    def agrees(generated, data):
        if generated in tried:  # Hypothesis likes to vary only what it drew last
            return
        source = program_source(generated.text())
        note(source.text)
        code = data.draw(code_settings(choices_of(source, {})["s1"]))
        verify_sharing(source, plan_for(source, format_schedule({"s1": code})))
        for _ in range(CASES_PER_PROGRAM):
            monkeypatch.setattr(execute, "SERIAL_BELOW", data.draw(SERIAL_BELOW))
            check_case(data.draw, generated, code)
        tried.add(generated)
        tally.update({"generated programs": 1, "generated cases": CASES_PER_PROGRAM})

    agrees()
