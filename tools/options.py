"""The options that several commands share."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

from ..api.executable import Stats, schedule_text
from ..graphs import FORMATS, Graph, load


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not '{text}'")
    return int(text)


def number(text: str) -> int | float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def add_command(commands: Any, name: str, summary: str, example: str) -> argparse.ArgumentParser:
    return commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"example:\n  ogc {name} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--format", metavar="F", help=f"one of {', '.join(FORMATS)} (default: tell from the file)")
    add("--undirected", action="store_true", help="let every edge be travelled both ways")
    add("--weight", metavar="COLUMN", help="the column or attribute that holds the weights")


def add_running(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--schedule", metavar="FILE", help="a schedule file (default: ogc picks a schedule)")
    add("--threads", metavar="N", type=positive, help="default: all cores, or OMP_NUM_THREADS")
    add("--stats", action="store_true", help="report time, rounds and the schedule that ran")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="save as TSV, .csv or .npy")


def read_graph(args: argparse.Namespace, path: str) -> Graph:
    read = partial(
        load, format=args.format, weight=args.weight, coords=getattr(args, "coords", None)
    )
    return read(path, directed=False if args.undirected else None)


def running(args: argparse.Namespace) -> dict[str, Any]:
    return {"schedule": args.schedule and Path(args.schedule), "threads": args.threads}


def report(args: argparse.Namespace, stats: Stats) -> None:
    """As comments and a schedule, so that the report can be saved and given to --schedule."""
    if args.stats:
        sys.stdout.flush()
        figures = {
            "seconds": f"{stats.seconds:.6f}",
            "rounds": stats.rounds,
            "threads": stats.threads,
        }
        sys.stderr.writelines(f"% {name}: {value}\n" for name, value in figures.items())
        sys.stderr.write(schedule_text(stats))
