"""The command that runs a user's program."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ..api.program import compile, run_main
from . import options


def register(commands: Any) -> None:
    parser = options.add_command(commands, "run", "run a program's main", "sssp.gt roads.wel 0")
    parser.add_argument("program", metavar="PROGRAM.gt")
    parser.add_argument("words", metavar="ARG", nargs="*", help="argv[1] and on; -- ends options")
    parser.add_argument(
        "--link", metavar="LIB.so", action="append", default=[], help="defines extern functions"
    )
    options.add_reading(parser)
    options.add_running(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    program = compile(
        Path(args.program), schedule=options.running(args)["schedule"], link=args.link
    )
    stats = run_main(program, args.words, args.threads, partial(options.read_graph, args))
    options.report(args, stats)
