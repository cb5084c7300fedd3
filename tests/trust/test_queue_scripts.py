"""Random mixes of all that a queue can do, against a model that searches all its vertices."""

import random

import pytest
from ogc.dialects.schedule import format_schedule
from trust import queue_scripts
from trust.generated import SOAK, Edges
from trust.programs import TYPES

import ogc

BATCHES, PROGRAMS_PER_BATCH, CASES = (10, 40, 200) if SOAK else (1, 10, 25)
UPDATES = ["min", "max", "set", "remove", "add", "lower"]
QUESTIONS = ["vertex", "drain", "bucket", "best", "finished", "passed"]
RARE = {"drain": 0.05, "bucket": 0.4, "remove": 0.3}


def priorities_of(type_, rng):
    """Few distinct ones, so that they tie and return. Their sums are exact, and never null."""
    scales = [1, 1, 5, 1000] + [2**33] * (type_ in ("int64", "double"))
    scale, least = rng.choice(scales), 1 if type_ == "uint" else rng.choice([0, -8])
    numbers = [scale * rng.randint(least, 12) for _ in range(rng.choice([2, 6, 40]))]
    if type_ in ("float", "double"):
        return [number / 4 for number in numbers] + [0.0, -0.0] * (least < 0)
    return numbers


def check_case(run, names, type_, sign, delta, lists_starts, rng):
    n, values = rng.choice([1, 3, 8, 40, 300]), priorities_of(type_, rng)
    null, share = queue_scripts.null_of(type_, sign), rng.choice([0, 0.5, 1, 1])
    x = [rng.choice(values) if rng.random() < share else null for _ in range(n)]
    starts = [v for v in range(n) if x[v] != null and (not lists_starts or rng.random() < 0.6)]
    edges = Edges(n, [(v % n, rng.randrange(n), 1) for v in range(3 * n)], True, multigraph=True)
    model = queue_scripts.Queue(x, starts, edges.rows(), null, sign, delta)
    script, given, fails = [], [], False
    weights = [rng.choice([1, 1, 4]) * RARE.get(name, 1) for name in names]
    for name in rng.choices(names, weights, k=rng.choice([4, 15, 60, 400])):
        fails = name == "vertex" and not model.queued
        if fails and rng.random() < 0.97:
            fails = False
            continue
        script.append([names.index(name), v := rng.randrange(n)])
        given.append(p := rng.choice(values))
        if fails:
            break
        getattr(model, name)(v, p)
    print(f"{x=} {starts=} {given=}", [(names[i], v) for i, v in script])
    arguments = edges.graph(int), x, starts, script, given
    if fails:
        with pytest.raises(ogc.ExecutionError, match="empty queue"):
            run(*arguments)
    else:
        found = [each.tolist() for each in run(*arguments, threads=rng.choice([1, 3]))]
        assert found == [model.told, model.priorities, model.x]


def check_program(seed, outcomes):
    rng = random.Random(seed)
    type_, sign = list(TYPES)[seed % 5], (1, -1)[seed % 2]
    coarsens, lists_starts = rng.random() < 0.6, rng.random() < 0.5
    names = ["offer", *rng.sample(UPDATES, rng.choice([0, 1, 1, 2, 6]))]
    names += rng.sample(QUESTIONS, rng.choice([2, 3, 6]))
    text = queue_scripts.text(names, sign, coarsens, lists_starts)
    deltas = [1, 2, 16, 2**40, *([0.5] if type_ in ("float", "double") else [3, 1000])]
    print(text, type_)
    for _ in range(CASES):
        settings = {"num_buckets": rng.choice([1, 2, 7, 1024])}
        settings |= {"delta": rng.choice(deltas)} if coarsens else {}
        settings = {"priority_update": "heap"} if seed % 3 == 2 else settings
        print(settings)
        schedule = format_schedule({"s1": settings})
        run = ogc.compile(text, schedule=schedule, types={"P": type_}).run
        check_case(run, names, type_, sign, settings.get("delta"), lists_starts, rng)
        outcomes["generated cases"] += 1
    outcomes["generated programs"] += 1


@pytest.mark.parametrize("batch", range(BATCHES))
def test_scripts(batch, tally, capsys):
    for i in range(PROGRAMS_PER_BATCH):
        capsys.readouterr()  # so that a failure shows only its own program
        check_program(batch * PROGRAMS_PER_BATCH + i, tally)
