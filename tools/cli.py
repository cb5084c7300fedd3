"""`ogc`: the command line."""

import argparse
import sys
from collections.abc import Sequence

from . import algorithms, graph_files, programs
from .console import run_command


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *unused: object) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        from importlib.metadata import version

        print(f"ogc {version('ogc')}")
        parser.exit()


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "ogc", description="Ordered graph algorithms, compiled to parallel native code."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in (algorithms, programs, graph_files):
        module.register(commands)
    if words[:1] != ["run"]:
        return parser.parse_args(words)
    # A program's arguments may stand between ogc's options, and anything goes after "--".
    end = words.index("--") if "--" in words else len(words)
    args = commands.choices["run"].parse_intermixed_args(words[1:end])
    args.words += words[end + 1 :]
    return args


def main(argv: Sequence[str] | None = None) -> int:
    args = _parse(list(sys.argv[1:] if argv is None else argv))
    return run_command("ogc", lambda: args.run(args))
