"""Generated programs over lists and arrays, against a model of the language in Python."""

import random
import re
from collections import Counter
from copy import deepcopy

import numpy as np
import pytest
from trust.generated import SOAK
from trust.model import LIMITS, Array, Handle, Stop, Undecided
from trust.serial_programs import SerialProgram

import ogc

BATCHES, PROGRAMS_PER_BATCH = (20, 40) if SOAK else (2, 5)
CASES = 12
LENGTHS = {"Vertex": 3, "Edge": 4}
GRAPH = ogc.Graph.from_edges([0, 0, 2, 1], [1, 1, 2, 0], multigraph=True)


def argument(type_, rng, extremes):
    """`extremes` is the chance of a number near an end of its type."""
    if isinstance(type_, Array):
        return [argument(type_.item, rng, extremes) for _ in range(type_.length)]
    if isinstance(type_, Handle):
        length = LENGTHS.get(type_.over) or rng.choice([0 if extremes else 4, 1, 2, 3, 5, 16, 17])
        return [argument(type_.item, rng, extremes) for _ in range(length)]
    if type_ not in LIMITS:
        return rng.random() < 0.5 if type_ == "bool" else rng.randint(-20, 40) / 4
    least, most = LIMITS[type_]
    if rng.random() < extremes:
        return rng.choice([least, least + 2, most // 2, most - 2, most])
    return max(least, rng.randint(-2, 9))


def check_program(seed, outcomes):
    generated, rng = SerialProgram(seed), random.Random(seed)
    print(generated.text)
    program = ogc.compile(generated.text)
    for case in range(CASES):
        extremes = 0.05 if case % 4 == 3 else 0
        arguments = [argument(each.type, rng, extremes) for each in generated.parameters]
        try:
            expected = generated.answer(deepcopy(arguments))
        except Undecided:
            outcomes["undecided"] += 1
        except Stop as stop:
            line, pattern = stop.args
            print(arguments, "stop at", line, pattern)
            with pytest.raises(ogc.ExecutionError) as caught:
                program.run(GRAPH, *arguments)
            assert caught.value.line == line and re.search(pattern, caught.value.message)
            outcomes["errors"] += 1
        else:
            print(arguments)
            assert [
                np.asarray(each).tolist() for each in program.run(GRAPH, *arguments)
            ] == expected
            outcomes["results"] += 1


@pytest.mark.parametrize("batch", range(BATCHES))
def test_programs(batch, tally, capsys):
    outcomes = Counter()
    for i in range(PROGRAMS_PER_BATCH):
        capsys.readouterr()  # so that a failure shows only its own program
        check_program(batch * PROGRAMS_PER_BATCH + i, outcomes)
    assert outcomes["results"] and outcomes["errors"]
    tally["generated programs"] += PROGRAMS_PER_BATCH
    tally["generated cases"] += outcomes["results"] + outcomes["errors"]
