"""`ogc.tune`."""

import math
import numbers
import os
import time
from collections.abc import Callable, Mapping
from typing import Any

from ...errors import GraphError, require_extra, suggesting_options
from ..jit import JitFunction
from ..running.arguments import spelt_types
from ..running.executable import Libraries
from .results import Trial, Tuning
from .subjects import (
    Call,
    Subject,
    algorithm_subject,
    function_subject,
    is_algorithm,
    program_subject,
)
from .timing import Stopwatch

_RUNS_PER_TRIAL = 6


def require_optuna() -> None:
    require_extra("the tuner", "optuna", "tune")


@suggesting_options
def tune(
    program: str | os.PathLike[str] | JitFunction[Any],
    graph: Any,
    *arguments: Any,
    time_limit: float = 60,
    trials: int = 40,
    threads: int | None = None,
    function: str | None = None,
    link: Libraries = (),
    types: Mapping[str, Any] | None = None,
) -> Tuning:
    """Search for the fastest schedule of a shipped algorithm or of your own on one graph.

    An algorithm takes the vertices of its queries as `arguments`, or picks some. A function with
    `@ogc.jit` is called with the graph and the arguments. A `.gt` program's `main` gets the graph
    as `argv[1]` and then the arguments, and so does the exported `function`.
    Ctrl-C ends the search, and gives the best schedule so far.
    """
    started = time.monotonic()
    require_optuna()
    if not (isinstance(time_limit, numbers.Real) and 0 < float(time_limit) < math.inf):
        raise GraphError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
    if not (isinstance(trials, numbers.Integral) and int(trials) >= 1):
        raise GraphError(f"trials must be a positive whole number, not {trials!r}")
    if isinstance(program, JitFunction):
        if function or link or types:
            raise TypeError("function=, link= and types= are for .gt programs")
        subject = function_subject(program, [graph, *arguments], threads)
    elif is_algorithm(program):
        subject = algorithm_subject(str(program), graph, arguments, threads)
    else:
        call = Call(graph, arguments, function, link, types=spelt_types(types))
        subject = program_subject(program, call, threads)
    return tune_subject(subject, started, float(time_limit), int(trials), lambda trial: None)


def tune_subject(
    subject: Subject, started: float, seconds: float, trials: int, report: Callable[[Trial], None]
) -> Tuning:
    """`started` is when the `seconds` began, by `time.monotonic`."""
    from .search import Search

    watch = Stopwatch(subject, started + seconds, seconds / trials / _RUNS_PER_TRIAL)
    return Search(watch, seconds, report).run(trials)
