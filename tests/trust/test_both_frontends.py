"""Generated programs, each as `.gt` text and as a Python function, under one legal schedule."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from jit.interpreter import module_of
from ogc.api.jit.function import bind
from ogc.api.running.compiler import choices_of
from ogc.api.running.schedules import plan_for, program_source
from ogc.dialects.schedule import format_schedule
from trust.as_python import python_text
from trust.generated import SOAK, THREADS, code_settings, edge_lists, examples, samples
from trust.programs import HEAVIEST, TYPES, with_negative_weights
from trust.sharing import verify_sharing
from trust.test_generated_programs import KINDS, check_case, draw_inputs

import ogc

BATCHES = list(KINDS) * 4 if SOAK else ["plain", "edge vectors", "steps"]
PROGRAMS_PER_BATCH = 17 if SOAK else 1


def arguments_for(generated, edges, rng):
    (inputs,), graph = draw_inputs(edges, rng, 1), edges.graph(TYPES[generated.weight])
    a, b = (np.array(each, np.int32) for each in (inputs.a, inputs.b))
    return inputs, lambda room: (
        graph,
        a,
        inputs.starts,
        inputs.target,
        room,
        *[b] * generated.numbered,
    )


def check_program(generated, number, path):
    text, python = generated.text(), python_text(generated)
    print(text, python, sep="\n")
    function, schedule = module_of(path, python).run_it, None
    graphs = edge_lists(HEAVIEST) | edge_lists(HEAVIEST, multigraph=True)
    if generated.may_rise:
        graphs |= graphs.map(with_negative_weights)
    some = next(each for each in samples(graphs, 9, number) if each.arcs)
    sample = arguments_for(generated, some, np.random.default_rng(0))[1](0)
    source = bind(function, sample, {}).program
    # A constant test may have left the function no update, and so nothing to schedule.
    if generated.takes != "walk" and "update_priority" in function.ir(*sample):
        # What the text may have, the function may have too, or it would refuse the schedule.
        (code,) = samples(code_settings(choices_of(program_source(text), {})["s1"]), 1, number)
        schedule = format_schedule({"s1": code})
    print(schedule)
    verify_sharing(source, plan_for(source, schedule))
    program = ogc.compile(text, schedule=schedule).run_it
    function = ogc.jit(function, schedule=schedule)
    is_decided = not (generated.stops_early or generated.bound or generated.carried)

    @examples(quick=10, soak=15)
    @given(graphs.filter(lambda each: each.arcs), st.integers(0, 2**32), THREADS)
    def agree(edges, seed, threads):
        inputs, arguments = arguments_for(generated, edges, np.random.default_rng(seed))
        results = []

        def run(form, room):
            results.append(form(*arguments(room), threads=threads))
            return results[-1]

        for form in (program, function):
            check_case(generated, lambda room, form=form: run(form, room), inputs)
        for ours, theirs in zip(*results, strict=True):
            assert np.asarray(ours).dtype == np.asarray(theirs).dtype
            assert not is_decided or np.array_equal(ours, theirs)

    agree()


@pytest.mark.parametrize(("batch", "kind"), list(enumerate(BATCHES, 300)))
def test_they_agree(batch, kind, tmp_path, tally, capsys):
    for i, generated in enumerate(samples(KINDS[kind], PROGRAMS_PER_BATCH, batch)):
        capsys.readouterr()  # so that a failure shows only its own program
        check_program(generated, batch * PROGRAMS_PER_BATCH + i, tmp_path / f"program{i}.py")
        tally["programs in both frontends"] += 1
