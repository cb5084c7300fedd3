"""Generated programs against a serial reference, under generated schedules."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ogc.api.running.compiler import choices_of
from ogc.api.running.schedules import plan_for, program_source
from ogc.dialects.schedule import format_schedule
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

PLAIN = ["relaxes", "peels", "runs each once", "relaxes", "stops early"]
BATCHES = (
    [PLAIN] * 22 + [["carries"], ["nears null"]] * 4
    if SOAK
    else [PLAIN, PLAIN, ["carries"], ["nears null"]]
)
PROGRAMS_PER_BATCH = 20 if SOAK else 4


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
        run = partial(program.run_it, edges.graph(np.int32), a, starts, target, threads=threads)
        inputs, room = (edges, a.tolist(), starts.tolist()), 0
        if generated.nears_null:
            room = generated.least_room(*inputs, target)
            if room > 1:
                with pytest.raises(ogc.ExecutionError, match="overflows"):
                    run(room - 1)
        priorities, sides, *totals = run(room)
        expected = generated.answer(*inputs, room)
        if generated.stops_early:
            assert priorities[target] == expected[0][target]
        elif generated.carried:
            choices = generated.carried_choices(*inputs, sides.tolist())
            assert (priorities.tolist(), *totals) == (expected[0], *expected[2:])
            assert all(side in allowed for side, allowed in zip(sides, choices, strict=True))
        else:
            assert (priorities.tolist(), sides.tolist(), *totals) == expected
        tally["generated cases"] += 1

    agrees()
    tally["generated programs"] += 1


@pytest.mark.parametrize("batch", range(len(BATCHES)))
def test_programs(batch, monkeypatch, tally, capsys):
    for i, generated in enumerate(samples(programs(BATCHES[batch]), PROGRAMS_PER_BATCH, batch)):
        capsys.readouterr()  # so that a failure shows only its own program
        check_program(generated, batch * PROGRAMS_PER_BATCH + i, monkeypatch, tally)
