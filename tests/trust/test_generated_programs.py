"""Generated programs against a serial reference, under generated schedules."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ogc.api.running import executable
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
from trust.iterated import Iterated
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
IN_A_PAR_FOR = ["by weight", "arrays", "steps", "best priority"]
PURE = programs(["relaxes", "relaxes", "stops early", "nears null"]).map(
    partial(replace, side=None, step=None, between="delete ready;", coarsens=True, asks_best=False)
)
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


def draw_inputs(edges, rng, count):
    a, b = (rng.integers(0, 10, length).tolist() for length in (edges.n, len(edges.table())))
    starts = (np.unique(rng.integers(0, edges.n, rng.integers(1, 4))) for _ in range(count))
    return [Inputs(edges, a, b, each.tolist(), rng.integers(edges.n)) for each in starts]


def check_once(generated, program, edges, rng, threads):
    (inputs,), graph = draw_inputs(edges, rng, 1), edges.graph(TYPES[generated.weight])
    given, on_edges = (
        (graph, inputs.a, inputs.starts, inputs.target),
        [inputs.b] * generated.numbered,
    )
    check_case(
        generated, lambda room: program.run_it(*given, room, *on_edges, threads=threads), inputs
    )


def check_iterations(form, generated, program, edges, rng, threads):
    given = draw_inputs(edges, rng, rng.choice([1, 2, 5, 9, 20] + [40] * form.from_one))
    cases = [form.as_seen(each, turn) for turn, each in enumerate(given)]
    rooms = [generated.least_room(each) if generated.nears_null else 0 for each in cases]
    totals = [generated.answer(each).total if generated.total else 0 for each in cases]
    _, (a, *_), (b, *_), starts, targets, _ = zip(*given, strict=True)
    graph, sources = edges.graph(TYPES[generated.weight]), [each[0] for each in starts]

    @cache
    def run_all(*rooms):
        return program.run_all(graph, a, list(starts), sources, targets, rooms, b, threads=threads)

    def run(i, room):
        x, sides, total, marks, counts, nexts, folds = run_all(*rooms[:i], room, *rooms[i + 1 :])
        x, sides, marks = (np.split(each, len(cases))[i] for each in (x, sides, marks))
        assert folds[i] == form.fold(given[i], i, x, generated.sign)
        total += totals[i] - sum(totals)
        return x, sides if len(sides) else [], total, marks, counts[i], nexts[i]

    for i, inputs in enumerate(cases):
        check_case(generated, partial(run, i), inputs)


def check_program(generated, number, monkeypatch, tally, form=None):
    text, check = generated.text(), partial(check_iterations, form) if form else check_once
    source, code = program_source(form.text(text) if form else text), {}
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

    @examples(quick=10 if form else 25, soak=40)
    @given(graphs, st.integers(0, 2**32), with_numbers(code), THREADS, SERIAL_BELOW)
    def agrees(edges, inputs_seed, settings, threads, serial_below):
        monkeypatch.setattr(execute, "SERIAL_BELOW", serial_below)
        program = ogc.compile(source.text, schedule=schedule(settings))
        check(generated, program, edges, np.random.default_rng(inputs_seed), threads)
        tally["generated cases"] += 1

    agrees()
    tally["generated programs"] += 1


@pytest.mark.parametrize(("batch", "kind"), list(enumerate(BATCHES)))
def test_programs(batch, kind, monkeypatch, tally, capsys):
    for i, generated in enumerate(samples(KINDS[kind], PROGRAMS_PER_BATCH, batch)):
        capsys.readouterr()  # so that a failure shows only its own program
        number = batch * PROGRAMS_PER_BATCH + i
        check_program(generated, number, monkeypatch, tally)


@pytest.mark.parametrize(("batch", "kind"), list(enumerate(BATCHES if SOAK else IN_A_PAR_FOR, 100)))
def test_programs_in_a_par_for(batch, kind, monkeypatch, tally, capsys):
    for i, generated in enumerate(samples(KINDS[kind], PROGRAMS_PER_BATCH // 4, batch)):
        capsys.readouterr()
        form = Iterated(from_one=False, in_order=(batch + i) % 2 == 0)
        check_program(generated, batch * PROGRAMS_PER_BATCH + i, monkeypatch, tally, form)


@pytest.mark.parametrize("batch", range(200, 240 if SOAK else 202))
def test_searches_in_lanes(batch, monkeypatch, tally, capsys):
    run = execute.execute

    def counting(*given):
        outcome = run(*given)
        tally["iterations in lanes"] += outcome.request.iterations_in_lanes
        return outcome

    monkeypatch.setattr(executable, "execute", counting)
    for i, generated in enumerate(samples(PURE, 5 if SOAK else 2, batch)):
        capsys.readouterr()
        form = Iterated(from_one=True, in_order=i % 3 == 1)
        check_program(generated, batch * PROGRAMS_PER_BATCH + i, monkeypatch, tally, form)
    assert tally["iterations in lanes"]
