"""The command that tunes a schedule."""

import argparse
import math
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..api.display.text import counted, printable
from ..api.graphs import atomic_output, parse_label
from ..api.tuning import Trial, Tuning, tune_subject
from ..api.tuning.subjects import (
    ALGORITHMS,
    Call,
    Subject,
    algorithm_subject,
    is_algorithm,
    program_subject,
)
from ..api.tuning.tuner import require_optuna
from . import options, plots, progress

_PLOT_SECONDS = 1.5


def _seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"expected a positive number of seconds, not '{text}'")
    return float(text)


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "tune",
        "search for the fastest schedule on a graph",
        "sssp roads.gr --time-limit 30 -o fast.gt",
        "examples/widest.gt roads.gr 0 -o fast.gt --plot trials.png",
    )
    add = parser.add_argument
    add("program", metavar="ALGORITHM|PROGRAM.gt", help="the name of a command, or a program")
    options.add_graph(parser)
    meaning = "the vertices of an algorithm's queries (default: a sample), or argv[2] and on"
    add("words", metavar="ARG", nargs="*", default=[], help=meaning)
    add("--function", metavar="NAME", help="an exported function to tune, in place of main")
    options.add_link(parser)
    options.add_types(parser)
    group = parser.add_argument_group("tuning")
    add = group.add_argument
    add("--time-limit", metavar="S", type=_seconds, default=60, help="in seconds (default: 60)")
    add("--trials", metavar="N", type=options.positive, default=40, help="at most (default: 40)")
    options.add_threads(group)
    add = parser.add_argument_group("output").add_argument
    add(
        "-o", "--output", metavar="SCHEDULE", required=True, help="a file, or - for standard output"
    )
    add("--plot", metavar="FILE.png", type=options.png_file, help="draw the trials")
    parser.set_defaults(run=_tune)


def _subject(args: argparse.Namespace) -> Subject:
    if not is_algorithm(args.program):
        reader = partial(options.read_graph, args)
        call = Call(
            reader(args.graph),
            args.words,
            args.function,
            args.link,
            args.graph,
            reader,
            dict(args.type),
        )
        with progress.stage(f"compiling {os.path.basename(args.program)}"):
            return program_subject(Path(args.program), call, args.threads)
    _, vertices_per_query, answer = ALGORITHMS[args.program]
    if answer == "sets":
        graph, vertices = options.read_sets(args, args.graph), args.words
    else:
        graph = options.read_graph(args, args.graph, needs_weights=vertices_per_query > 0)
        vertices = [parse_label(graph, word) for word in args.words]
    return algorithm_subject(args.program, graph, vertices, args.threads)


def _changes(trial: Trial, default: Trial) -> str:
    usual = default.schedule.by_label()
    changes = []
    for label, settings in trial.schedule.by_label().items():
        prefix = f"{label}:" if len(usual) > 1 else ""
        for name, value in settings.items():
            if usual[label].get(name) != value:
                changes.append(f"{prefix}{name}={value:{'.4g' if type(value) is float else ''}}")
    return " ".join(changes)


def _reporter(most: int) -> Callable[[Trial], None]:
    seen: list[Trial] = []

    def report(trial: Trial) -> None:
        seen.append(trial)
        result = f"{trial.relative_time:.2f}" if trial.outcome == "measured" else trial.outcome
        changes = _changes(trial, seen[0]) or "as the default"
        progress.write(sys.stderr, f"trial {len(seen):2}/{most}  {result:>9}  {changes}\n")

    return report


def _summary(tuning: Tuning) -> str:
    after = f"after {counted(len(tuning.trials), 'trial', 'trials')}"
    if tuning.speedup == 1:
        return f"{after}, none is faster than the default"
    return f"{after}, the best is {tuning.speedup:.2f} times as fast as the default"


def _tune(args: argparse.Namespace) -> None:
    started = time.monotonic()
    require_optuna()
    for path in (args.output, args.plot):
        options.check_destination(path, args.program, args.graph, args.coords)
    seconds = args.time_limit
    if args.plot:
        plots.require_matplotlib()
        seconds = max(seconds - _PLOT_SECONDS, seconds / 2)
    subject = _subject(args)
    with progress.stage("tuning"):
        tuning = tune_subject(subject, started, seconds, args.trials, _reporter(args.trials))
    text = f"% {_summary(tuning)}\n{tuning.schedule}"
    if args.output == "-":
        sys.stdout.write(text)
    else:
        with atomic_output(Path(args.output)) as file:
            file.write(text.encode())
    print(_summary(tuning), file=sys.stderr)
    if args.plot:
        names = (printable(os.path.basename(name), 30) for name in (args.program, args.graph))
        caption = plots.Caption("Tuning {} on {}".format(*names), _summary(tuning), "")
        with plots.picture(args.plot, caption) as axes:
            tuning.plot(axes)
    if tuning.interrupted:
        raise KeyboardInterrupt
