"""The command that runs a user's program."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

from ..api.running.program import compile, run_main
from . import options, progress


def register(commands: Any) -> None:
    parser = options.add_command(
        commands, "run", "run a program's main", "apps/sssp.gt roads.gr 0 --stats"
    )
    parser.add_argument("program", metavar="PROGRAM.gt")
    parser.add_argument(
        "words", metavar="ARG", nargs="*", default=[], help="argv[1] and on; -- ends options"
    )
    options.add_link(parser)
    options.add_types(parser)
    options.add_reading(parser)
    options.add_running(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    path = Path(args.program)
    with progress.stage(f"compiling {path.name}"):
        schedule = options.running(args)["schedule"]
        program = compile(path, schedule=schedule, link=args.link, types=dict(args.type))
    with progress.stage(f"running {path.name}"), progress.sharing_stdout():
        stats = run_main(program, args.words, args.threads, partial(options.read_graph, args))
    sys.stdout.flush()
    options.report(args, stats)
