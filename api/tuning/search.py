"""The order of the trials: one setting at a time from the default, and then Optuna's choice."""

import math
import random
import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from itertools import chain

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution

from ...errors import Error
from ...runtime.cancelling import Cancelled
from .results import Trial, Tuning
from .space import Point, Space
from .timing import Stopwatch, WrongResult

_SHARE_OF_TRIALS, _SHARE_OF_FINALS = 0.4, 0.2
_FINALISTS = 5
_REAL_GAIN = 0.97
"""A trial becomes the base for the next ones only if it is faster by more than noise."""
_FINAL_GAIN = 0.99
_COMPILE_SECONDS = 3.0
"""Assumed until a longer compilation is seen."""
_WORST_SCORE = 4.0
_FREE_SETTINGS = 3
_PATIENCE = 24
"""Suggestions in a row that were tried already, after which the space counts as exhausted."""


class Search:
    def __init__(self, watch: Stopwatch, seconds: float, report: Callable[[Trial], None]) -> None:
        self._watch, self._seconds, self._report = watch, seconds, report
        self._space = space = Space(watch.default)
        if not space.dimensions:
            raise Error("there is nothing to tune: the run reaches no apply over edges or a queue")
        self._distributions: dict[str, BaseDistribution] = {
            f"{label}:{name}": IntDistribution(0, len(values) - 1)
            if dimension.is_ladder
            else CategoricalDistribution(range(len(values)))
            for dimension in space.dimensions
            for label, name, values, _ in [dimension]
        }
        self._study = _quiet_study()
        self._best, self._trials = space.start, dict[Point, Trial]()
        self._compiled, self._compile_seconds = {space.plan(space.start).shape}, _COMPILE_SECONDS
        self._record(space.start, Trial(space.schedule(space.start, watch.default), 1, "measured"))

    def run(self, trials: int) -> Tuning:
        try:
            for point in chain(self._one_at_a_time(), self._suggested()):
                if len(self._trials) >= trials or self._spare_seconds() <= 0:
                    break
                self._try(point, self._seconds * _SHARE_OF_TRIALS / trials)
            winner, relative_time = self._finals()
        except KeyboardInterrupt:
            return self._result(self._best, self._trials[self._best].relative_time, True)
        return self._result(winner, relative_time, False)

    def _result(self, winner: Point, relative_time: float, interrupted: bool) -> Tuning:
        trials = list(self._trials.values())
        return Tuning(self._trials[winner].schedule, 1 / relative_time, trials, interrupted)

    def _spare_seconds(self) -> float:
        return self._watch.remaining() - self._seconds * _SHARE_OF_FINALS

    def _can_try(self, point: Point) -> bool:
        """A compilation cannot be cut short, so it starts only if it will surely end in time."""
        if point in self._trials or self._space.plan(point).shape in self._compiled:
            return point not in self._trials
        return min(self._spare_seconds(), self._watch.remaining() / 1.5) > self._compile_seconds

    def _one_at_a_time(self) -> Iterator[Point]:
        """Along a ladder, it goes on for as long as that gains."""
        space = self._space
        for axis, first in space.first_moves():
            dimension = space.dimensions[axis]
            onward = (
                range(first, len(dimension.values))
                if first > dimension.start
                else range(first, -1, -1)
            )
            for index in onward if dimension.is_ladder else [first]:
                if self._can_try(point := space.moved(self._best, axis, index)):
                    yield point
                if self._best != point:
                    break

    def _suggested(self) -> Iterator[Point]:
        """A few settings at once. If all were free, one of them would always spoil the trial."""
        names, chance, in_vain = list(self._distributions), random.Random(0), 0
        while in_vain < _PATIENCE and self._spare_seconds() > 0:
            free = chance.sample(names, min(_FREE_SETTINGS + in_vain // 4, len(names)))
            best = zip(names, self._best, strict=True)
            self._study.enqueue_trial({name: index for name, index in best if name not in free})
            suggestion = self._study.ask(self._distributions)
            point = tuple(suggestion.params[name] for name in names)
            # The point that is really tried is added in its place.
            self._study.tell(suggestion, state=optuna.trial.TrialState.FAIL)
            point = point if self._can_try(point) else self._space.with_code_of(point, self._best)
            in_vain = 0 if self._can_try(point) else in_vain + 1
            if not in_vain:
                yield point

    def _try(self, point: Point, seconds: float) -> None:
        plan, start = self._space.plan(point), time.monotonic()
        ran, relative_time = None, math.inf
        try:
            ran = self._watch.warm_up(plan)
            warm_seconds = time.monotonic() - start
            ratios = self._watch.race({point: plan}, seconds)[point]
            relative_time = statistics.median(ratios) if ratios else math.inf
            outcome = "measured" if ratios else "cancelled"
        except (Cancelled, WrongResult, Error, MemoryError) as problem:
            warm_seconds = time.monotonic() - start
            outcome = {Cancelled: "cancelled", WrongResult: "wrong"}.get(type(problem), "failed")
        if plan.shape not in self._compiled:
            self._compile_seconds = max(self._compile_seconds, warm_seconds)
            self._compiled.add(plan.shape)
        self._record(point, Trial(self._space.schedule(point, ran), relative_time, outcome))

    def _record(self, point: Point, trial: Trial) -> None:
        self._trials[point] = trial
        if trial.relative_time < _REAL_GAIN * self._trials[self._best].relative_time:
            self._best = point
        if trial.outcome == "wrong":
            warnings.warn(f"{trial.schedule!r} changes the result, and is left out", stacklevel=1)
        self._study.add_trial(
            optuna.trial.create_trial(
                params=dict(zip(self._distributions, point, strict=True)),
                distributions=self._distributions,
                value=math.log(min(trial.relative_time, _WORST_SCORE)),
            )
        )
        self._report(trial)

    def _finals(self) -> tuple[Point, float]:
        """The quickest trials were also the luckiest, so only their new times count."""
        start = self._space.start
        ranked = sorted(self._trials, key=lambda point: self._trials[point].relative_time)
        finalists = dict.fromkeys([self._best, *ranked[: ranked.index(start)]])
        plans = {point: self._space.plan(point) for point in list(finalists)[:_FINALISTS]}
        plans.pop(start, None)
        seconds = min(self._seconds * _SHARE_OF_FINALS, 0.9 * self._watch.remaining())
        try:
            ratios = self._watch.race(plans, seconds) if plans else {}
        except (WrongResult, Error):
            warnings.warn("a finalist went wrong, so the default stays", stacklevel=1)
            return start, 1
        times = {point: statistics.median(each) for point, each in ratios.items() if each}
        winner = min(times, key=times.__getitem__, default=start)
        return (winner, times[winner]) if times.get(winner, 1) < _FINAL_GAIN else (start, 1)


def _quiet_study() -> optuna.Study:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        return optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0, n_startup_trials=1))
    finally:
        optuna.logging.set_verbosity(verbosity)
