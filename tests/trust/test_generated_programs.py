"""Generated programs against a serial reference, under generated schedules."""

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
from trust.programs import HEAVIEST, TYPES, Answer, Inputs, programs, with_negative_weights
from trust.sharing import verify_sharing

import ogc

PLAIN = ["relaxes", "peels", "runs each once", "relaxes", "stops early", "stops at a bound"]
WHOLE = ["relaxes", "peels", "runs each once", "peels by weight"]
KINDS = {
    "plain": programs(PLAIN),
    "carries": programs(["carries"]),
    "nears null": programs(["nears null"]),
    "edge vectors": programs(WHOLE, always=["numbered"]),
    "arrays": programs(WHOLE, always=["arrays"]),
    "steps": programs(WHOLE, always=["step"]),
    "by weight": programs(["peels by weight"]),
    "best priority": programs(["takes singly", "stops at a bound"]),
}
BATCHES = [*KINDS, "plain", "plain", "steps"] * 4 if SOAK else list(KINDS)
PROGRAMS_PER_BATCH = 20 if SOAK else 4


def check_case(generated, run, inputs):
    if generated.nears_null:
        inputs = inputs._replace(room=generated.least_room(inputs))
        if inputs.room > 1:
            with pytest.raises(ogc.ExecutionError, match="overflows"):
                run(inputs.room - 1)
    found = Answer(*(np.asarray(result).tolist() for result in run(inputs.room)))
    expected = generated.answer(inputs)
    if generated.stops_early:
        assert found.priorities[inputs.target] == expected.priorities[inputs.target]
    elif generated.bound is not None and not generated.once:
        cut, beyond = min if generated.sign > 0 else max, generated.bound + generated.sign
        assert [cut(p, beyond) for p in found[0]] == [cut(p, beyond) for p in expected[0]]
    elif generated.carried:
        choices = generated.carried_choices(inputs, found.sides)
        assert found == expected._replace(sides=found.sides)
        assert all(side in allowed for side, allowed in zip(found.sides, choices, strict=True))
    else:
        assert found == expected


def check_program(generated, number, monkeypatch, tally):
    source, code = program_source(generated.text()), {}
    print(source.text)
    if generated.takes != "walk":
        (code,) = samples(code_settings(choices_of(source, {})["s1"]), 1, number)
    print(code)

    def schedule(settings):
        return format_schedule({"s1": settings}) if settings else None

    verify_sharing(source, plan_for(source, schedule(code)))
    graphs = edge_lists(HEAVIEST) | edge_lists(HEAVIEST, multigraph=True)
    if generated.may_rise:
        graphs |= graphs.map(with_negative_weights)

    @examples(quick=25, soak=40)
    @given(graphs, st.integers(0, 2**32), with_numbers(code), THREADS, SERIAL_BELOW)
    def agrees(edges, inputs_seed, settings, threads, serial_below):
        monkeypatch.setattr(execute, "SERIAL_BELOW", serial_below)
        rng = np.random.default_rng(inputs_seed)
        a, b = rng.integers(0, 10, edges.n), rng.integers(0, 10, len(edges.table()))
        starts = np.unique(rng.integers(0, edges.n, rng.integers(1, 4)))
        target, graph = rng.integers(edges.n), edges.graph(TYPES[generated.weight])
        program = ogc.compile(source.text, schedule=schedule(settings))

        def run(room):
            on_edges = [b] * generated.numbered
            return program.run_it(graph, a, starts, target, room, *on_edges, threads=threads)

        check_case(generated, run, Inputs(edges, a.tolist(), b.tolist(), starts.tolist(), target))
        tally["generated cases"] += 1

    agrees()
    tally["generated programs"] += 1


@pytest.mark.parametrize(("batch", "kind"), list(enumerate(BATCHES)))
def test_programs(batch, kind, monkeypatch, tally, capsys):
    for i, generated in enumerate(samples(KINDS[kind], PROGRAMS_PER_BATCH, batch)):
        capsys.readouterr()  # so that a failure shows only its own program
        check_program(generated, batch * PROGRAMS_PER_BATCH + i, monkeypatch, tally)
