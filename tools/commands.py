"""From the words of an `ogc` command line to the command that they name."""

import argparse
import re
from difflib import get_close_matches
from itertools import takewhile

from ..errors import choices
from . import algorithms, centralities, graph_files, matrix, pairs, programs, tuning

_VERTEX_OPTIONS = ("--source", "--target")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *unused: object) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        from importlib.metadata import version

        print(f"ogc {version('ogc')}")
        parser.exit()


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "ogc",
        description="Ordered graph algorithms, compiled to parallel native code.",
        epilog="'ogc COMMAND --help' lists a command's options, with examples.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in (algorithms, pairs, matrix, centralities, programs, tuning, graph_files):
        module.register(commands)
    if not words:
        parser.exit(2, parser.format_help())
    if words[0] not in commands.choices:
        if not words[0].startswith("-"):
            parser.error(f"there is no command '{words[0]}'{choices(words[0], commands.choices)}")
        return parser.parse_args(words)
    command = commands.choices[words[0]]
    _refuse_misspelt_options(command, words[1:])
    if words[0] not in ("run", "tune"):
        if any(word.startswith("-") and word.endswith("=--") for word in words):
            command.error("-- cannot be the value of an option")  # argparse would pass on a list
        return command.parse_args(_with_vertices_attached(words[1:]))
    # A program's arguments may stand between ogc's options, and anything goes after "--".
    end = words.index("--") if "--" in words else len(words)
    args = command.parse_intermixed_args(words[1:end])
    args.words += words[end + 1 :]
    return args


def _refuse_misspelt_options(command: argparse.ArgumentParser, words: list[str]) -> None:
    """argparse would rather complain that the option which was meant is missing."""
    known = [name for name in command._option_string_actions if name.startswith("--")]
    if "-h" in words or "--help" in words:
        return
    for word in takewhile("--".__ne__, words):
        name = word.partition("=")[0]
        if re.fullmatch(r"--\S+", name) and " " not in word and name not in known:
            near = get_close_matches(name[2:], [option[2:] for option in known], n=1)
            meant = f" (did you mean --{near[0]}?)" if near else ""
            command.error(f"unrecognized arguments: {name}{meant}")


def _with_vertices_attached(words: list[str]) -> list[str]:
    """argparse would take a vertex such as `-1e3` or `-x` for an option."""
    attached: list[str] = []
    for word in words:
        if attached and attached[-1] in _VERTEX_OPTIONS and not word.startswith("--"):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def run(words: list[str]) -> None:
    args = _parse(words)
    args.run(args)
