"""Timing schedules against the default's. A machine's speed drifts, so they always take turns."""

import random
import statistics
import time
from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

from ...errors import Error
from ...frontend.plan import Plan
from ...runtime.cancelling import Cancelled, cancel_after
from ..running.stats import Stats, own_seconds
from .subjects import Subject

K = TypeVar("K", bound=Hashable)

_FAR_SLOWER = 3
_HICCUP_SECONDS = 0.02
_CLEARLY_SLOWER = 1.4
_MOST_TURNS = 200
_ATTEMPTS = 4


class WrongResult(Exception):
    pass


class Stopwatch:
    """Each run is checked against the default's answer, and none outlasts the deadline."""

    def __init__(self, subject: Subject, deadline: float, seconds_for_queries: float) -> None:
        """Runs the default, on as many of the queries as fit the time."""
        self._subject, self.deadline = subject, deadline
        self._chance = random.Random(0)
        self._answers: list[Any] = []
        self._seconds: list[float] = []
        patience = max(self.remaining(), 1.0)
        for index, query in enumerate(subject.queries):
            try:
                self._answers.append(self._patiently(query, None, patience)[0])
                # The second run finds the graph prepared.
                answer, self.default = self._patiently(query, None, patience)
            except Cancelled:
                if index:
                    break
                raise Error("the default schedule does not finish within the time limit") from None
            if not subject.agree(self._answers[index], answer):
                raise Error("the result changes from run to run, so no schedule can be checked")
            self._seconds.append(own_seconds(self.default))
            if sum(self._seconds) > seconds_for_queries or (patience := self.remaining()) <= 0:
                break

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def _patiently(self, query: Any, plan: Plan | None, seconds: float) -> tuple[Any, Stats]:
        """Compiling and preparing the graph do not count against the `seconds`."""
        attempts = _ATTEMPTS
        while True:
            try:
                with cancel_after(seconds):
                    return self._subject.run(query, plan)
            except Cancelled as cancelled:
                attempts -= 1
                out_of_time = plan is not None and self.remaining() < seconds
                if cancelled.seconds > seconds / 2 or not attempts or out_of_time:
                    raise

    def _checked(self, index: int, answer: Any, stats: Stats) -> Stats:
        if not self._subject.agree(self._answers[index], answer):
            raise WrongResult
        return stats

    def _time(self, plan: Plan | None, turn: int) -> float:
        index = turn % len(self._seconds)
        stats = self._checked(index, *self._subject.run(self._subject.queries[index], plan))
        if plan is None:
            self._seconds[index] = own_seconds(stats)
        return own_seconds(stats)

    def warm_up(self, plan: Plan) -> Stats:
        """Raises `Cancelled` for a schedule that is far slower than the default."""
        allowed = min(_FAR_SLOWER * self._seconds[0] + _HICCUP_SECONDS, self.remaining())
        return self._checked(0, *self._patiently(self._subject.queries[0], plan, allowed))

    def race(self, plans: Mapping[K, Plan], seconds: float) -> dict[K, list[float]]:
        """The time of each as a multiple of the default's, turn by turn. Stragglers drop out."""
        ratios: dict[K, list[float]] = {key: [] for key in plans}
        running, end = list(plans), time.monotonic() + seconds
        try:
            with cancel_after(max(self.remaining(), 0)):
                for turn in range(_MOST_TURNS):
                    order: list[K | None] = [None, *running]
                    self._chance.shuffle(order)
                    times = {
                        key: self._time(None if key is None else plans[key], turn) for key in order
                    }
                    for key in running:
                        ratios[key].append(times[key] / times[None])
                    running = _still_in(running, ratios) if turn else running
                    if not running or time.monotonic() > end:
                        break
        except Cancelled:
            pass
        return ratios


def _still_in(running: list[K], ratios: Mapping[K, list[float]]) -> list[K]:
    lead = min(1.0, *(statistics.median(ratios[key]) for key in running))
    return [key for key in running if min(ratios[key]) < _CLEARLY_SLOWER * lead]
