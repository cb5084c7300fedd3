"""A quick run of the fuzz targets, without atheris. `make fuzz` is the long one."""

import random

import numpy as np
import pytest
from fuzz import run, seeds, targets
from fuzz.targets import TARGETS, graph_input
from ogc.graphs.formats import options

MUTANTS = 60


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(options, "_FREE_VERTICES", run.FREE_VERTICES)
    monkeypatch.setattr(targets, "_is_lowered", lambda text: False)


def test_the_runner_knows_every_target():
    assert tuple(TARGETS) == run.NAMES


@pytest.mark.parametrize("name", TARGETS)
def test_seeds_and_mutants_give_a_result_or_an_error(name):
    target, rng = TARGETS[name], random.Random(0)
    starts = target.seeds()
    accepted = [seed for seed in starts if target.run(seed)]
    assert len(accepted) > len(starts) * 2 / 3
    mutants = [target.mutate(*rng.choices(accepted, k=2), rng) for _ in range(MUTANTS)]
    assert set(map(target.run, mutants)) == {True, False}


def test_an_angle_that_overflows_in_degrees_is_refused():
    content = seeds.graphit_map().replace(np.float64(0.5).tobytes(), np.float64(1e308).tobytes())
    assert not TARGETS["graphs"].run(graph_input(".bin", content))


def test_a_byte_order_mark_inside_a_file_is_no_word():
    assert TARGETS["graphs"].run(graph_input(".graph", "2 1\n\ufeff 2\n1\n".encode()))
