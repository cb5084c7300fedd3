"""Generated programs against a serial reference, under generated schedules."""

import numpy as np
import pytest
from hypothesis import given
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
    samples,
    with_numbers,
)
from trust.programs import HEAVIEST, programs
from trust.sharing import verify_sharing

import ogc

BATCHES, PROGRAMS_PER_BATCH = (26, 20) if SOAK else (2, 6)


def check_program(generated, number, monkeypatch, tally):
    source = program_source(generated.text())
    (code,) = samples(code_settings(choices_of(source, {})["s1"]), 1, number)
    print(source.text, code)
    verify_sharing(source, plan_for(source, format_schedule({"s1": code})))

    @examples(quick=25, soak=40)
    @given(edge_lists(HEAVIEST), st.integers(0, 2**32), with_numbers(code), THREADS, SERIAL_BELOW)
    def agrees(edges, inputs_seed, settings, threads, serial_below):
        monkeypatch.setattr(execute, "SERIAL_BELOW", serial_below)
        rng = np.random.default_rng(inputs_seed)
        a, target = rng.integers(0, 10, edges.n), rng.integers(edges.n)
        starts = np.unique(rng.integers(0, edges.n, rng.integers(1, 4)))
        program = ogc.compile(source.text, schedule=format_schedule({"s1": settings}))
        found = program.run_it(edges.graph(np.int32), a, starts, target, threads=threads)
        expected = generated.answer(edges, a.tolist(), starts.tolist())
        if generated.stops_early:
            assert found[0][target] == expected[0][target]
        else:
            assert (found[0].tolist(), found[1].tolist(), *found[2:]) == expected
        tally["generated cases"] += 1

    agrees()
    tally["generated programs"] += 1


@pytest.mark.parametrize("batch", range(BATCHES))
def test_programs(batch, monkeypatch, tally, capsys):
    for i, generated in enumerate(samples(programs(), PROGRAMS_PER_BATCH, batch)):
        capsys.readouterr()  # so that a failure shows only its own program
        check_program(generated, batch * PROGRAMS_PER_BATCH + i, monkeypatch, tally)
