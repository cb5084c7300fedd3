"""The options that several commands share."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from ..api import graphs
from ..api.graphs import FORMATS, SET_FORMATS, Graph, SetSystem
from ..api.running.stats import Stats, schedule_text, searches_in_lanes
from ..errors import Error
from . import progress


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not '{text}'")
    return int(text)


def number(text: str) -> int | float:
    """Whole numbers stay exact, as far as distances do."""
    return int(text) if text.isdecimal() and len(text) <= 20 else float(text)


def png_file(text: str) -> str:
    if not text.lower().endswith(".png"):
        raise argparse.ArgumentTypeError(f"expected a name that ends in .png, not '{text}'")
    return text


def add_command(commands: Any, name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog="examples:" + "".join(f"\n  ogc {name} {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(refuse_usage=parser.error)
    return parser


def add_graph(parser: argparse.ArgumentParser, metavar: str = "GRAPH") -> None:
    parser.add_argument("graph", metavar=metavar, help="a graph file, or - for standard input")
    add = add_reading(parser).add_argument
    add("--coords", metavar="FILE", help="a DIMACS .co file, or a table of vertex, lat and lon")
    add("--coords-columns", nargs=3, metavar=("VERTEX", "LAT", "LON"), help="that table's columns")


def add_reading(parser: argparse.ArgumentParser, *, of_sets: bool = False) -> Any:
    formats = ", ".join([*SET_FORMATS, *FORMATS] if of_sets else FORMATS)
    ends, weights = (("SET", "ELEMENT"), "costs") if of_sets else (("SOURCE", "TARGET"), "weights")
    group = parser.add_argument_group("reading")
    add = group.add_argument
    add("--format", metavar="F", help=f"one of {formats} (default: tell from the file)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--directed", action="store_true", help="let every row go from its source to its target")
    add("--undirected", action="store_true", help="let every edge be travelled both ways")
    add = group.add_mutually_exclusive_group().add_argument
    add("--weight", metavar="COLUMN", help=f"the name or number of the column with the {weights}")
    add("--unweighted", action="store_true", help=f"take all {weights} as 1")
    add = group.add_argument
    if not of_sets:
        meaning = "turn every edge round, so that distances are to the sources and not from them"
        add("--reverse", action="store_true", help=meaning)
        add(
            "--multigraph",
            action=argparse.BooleanOptionalAction,
            help="keep every edge, numbered by its row (default: only if an .ogc file says so)",
        )
    add("--columns", nargs=2, metavar=ends, help="the names or numbers of these columns in a table")
    add("--decimal", metavar="MARK", choices=(".", ","), help="a table's decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1251")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    return group


def _rebinding(text: str) -> tuple[str, str]:
    name, equals, type_ = text.partition("=")
    if not (name and equals and type_):
        raise argparse.ArgumentTypeError(f"expected NAME=TYPE, such as Weight=double, not '{text}'")
    return name, type_


def add_types(parser: argparse.ArgumentParser) -> None:
    meaning = "rebinds one of the program's types"
    parser.add_argument(
        "--type", metavar="NAME=TYPE", action="append", type=_rebinding, default=[], help=meaning
    )


def add_link(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--link", metavar="LIB.so", action="append", default=[], help="defines extern functions"
    )


def add_threads(group: Any) -> None:
    group.add_argument(
        "--threads", metavar="N", type=positive, help="default: usable cores, or OMP_NUM_THREADS"
    )


def add_running(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("running")
    add = group.add_argument
    add("--schedule", metavar="FILE", help="a schedule file (default: ogc picks a schedule)")
    add_threads(group)
    add(
        "--stats", action="store_true", help="report time, rounds, the schedule, and what it missed"
    )


def add_output(parser: argparse.ArgumentParser, plot: str | None = None) -> None:
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help="save the result as .tsv, .csv, .parquet or .npy")
    if plot:
        add("--plot", metavar="FILE.png", type=png_file, help=f"draw {plot}")


def check_destination(path: str | None, *inputs: str | None) -> None:
    """Refuse before the work is done, and never replace an input."""
    if path is None or path == "-":
        return
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path or ".") or path.endswith("/"):
        raise Error(f"{path or '.'}: cannot write: this is a directory")
    if not os.path.exists(path) and not os.path.isdir(folder):
        raise Error(f"{path}: cannot write: there is no directory {folder}")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise Error(f"{path}: cannot write: permission denied")
    if os.path.isfile(path) and any(
        name and os.path.isfile(name) and os.path.samefile(name, path) for name in inputs
    ):
        raise Error(f"{path}: cannot write: this file is an input of the command")


def _reading(args: argparse.Namespace, *, needs_weights: bool) -> graphs.Options:
    directed = args.directed if args.directed or args.undirected else None
    # Unneeded weights must not make the user choose between columns.
    unweighted = args.unweighted or (not needs_weights and args.weight is None)
    weight = False if unweighted else args.weight
    multigraph = getattr(args, "multigraph", None)
    return graphs.Options(directed, weight, args.columns, args.decimal, args.sheet, multigraph)


def read_graph(args: argparse.Namespace, path: str, *, needs_weights: bool = True) -> Graph:
    return read_with_account(args, path, needs_weights=needs_weights)[0]


def read_with_account(
    args: argparse.Namespace, path: str, *, needs_weights: bool = True
) -> tuple[Graph, dict[str, str]]:
    """The graph, and how its file was read."""
    reading = _reading(args, needs_weights=needs_weights)
    coords = (getattr(args, name, None) for name in ("coords", "coords_columns"))
    with progress.reading(path), graphs.advising_flags():
        graph = graphs.read_graph(path, reading, args.format, args.encoding, *coords)
    if args.reverse:  # the rows of a result then come as they would from a file of such edges
        graph = graph.reverse() if graph.multigraph else graphs.without_numbers(graph.reverse())
    return graph, reading.account


def read_sets(args: argparse.Namespace, path: str) -> SetSystem:
    if (args.directed or args.undirected) and args.format in SET_FORMATS:
        flag = "--directed" if args.directed else "--undirected"
        args.refuse_usage(f"{flag} is for graphs, not for the format {args.format}")
    reading = _reading(args, needs_weights=not getattr(args, "unicost", False))
    with progress.reading(path), graphs.advising_flags():
        return graphs.read_sets(path, reading, args.format, args.encoding)


def running(args: argparse.Namespace) -> dict[str, Any]:
    schedule = None if args.schedule is None else Path(args.schedule)
    return {"schedule": schedule, "threads": args.threads}


def report(args: argparse.Namespace, stats: Stats) -> None:
    """As comments and a schedule, so that the report can be saved and given to --schedule."""
    if args.stats:
        figures = {
            "seconds": f"{stats.seconds:.6f}",
            "rounds": stats.rounds,
            "threads": stats.threads,
        }
        if in_lanes := searches_in_lanes(stats):
            figures["searches in lanes"] = in_lanes
        sys.stderr.writelines(f"% {name}: {value}\n" for name, value in figures.items())
        sys.stderr.writelines(f"% {line}\n" for line in stats.missed)
        sys.stderr.write(schedule_text(stats))
