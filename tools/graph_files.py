"""The commands that make or describe graph files."""

import argparse
import warnings
from pathlib import Path
from typing import Any

from ..api.algorithms.hierarchies.contraction import contract
from ..api.display.text import printable
from ..api.graphs import WRITERS, Graph, GraphWarning, hierarchy_of, kronecker, road, split_suffixes
from ..errors import Error
from . import options, progress
from .facts import facts

_NAMES = f"a name that ends in one of {', '.join(WRITERS)}"
_KIND_OF_OPTION = {
    "vertices": "road",
    "coords": "road",
    "scale": "kronecker",
    "edge_factor": "kronecker",
    "max_weight": "kronecker",
}


def register(commands: Any) -> None:
    parser = options.add_command(
        commands, "info", "describe a graph", "roads.gr", "trips.csv --weight minutes"
    )
    options.add_graph(parser)
    parser.set_defaults(run=_info)

    parser = options.add_command(
        commands,
        "convert",
        "write a graph in another format",
        "roads.gr roads.ogc --coords roads.co",
        "trips.csv trips.gr.gz --weight minutes",
        "roads.gr contracted.ogc --contract",
    )
    options.add_graph(parser, "IN")
    parser.add_argument("output", metavar="OUT", help=_NAMES)
    group = parser.add_argument_group("contracting")
    meaning = "add a contraction hierarchy, which speeds up shortest paths; needs an .ogc file"
    group.add_argument("--contract", action="store_true", help=meaning)
    options.add_threads(group)
    parser.set_defaults(run=_convert)

    parser = options.add_command(
        commands,
        "generate",
        "write a random graph",
        "road --vertices 10000 -o roads.gr --coords roads.co",
        "kronecker --scale 12 -o social.wel",
    )
    add = parser.add_argument
    add("kind", choices=("road", "kronecker"), help="a street map, or a network with hubs")
    add("-o", "--output", metavar="OUT", required=True, help=_NAMES)
    add("--seed", type=int, default=0, help="the same seed gives the same graph (default: 0)")
    add = parser.add_argument_group("road").add_argument
    add("--vertices", metavar="N", type=options.positive, help="default: 100000")
    add("--coords", metavar="FILE.co", help="also write the coordinates")
    add = parser.add_argument_group("kronecker").add_argument
    add("--scale", metavar="S", type=options.positive, help="2^S vertices (default: 16)")
    add("--edge-factor", metavar="K", type=options.positive, help="edges per vertex (default: 16)")
    add("--max-weight", metavar="W", type=options.positive, help="weights' bound (default: 1000)")
    parser.set_defaults(run=_generate)


def _info(args: argparse.Namespace) -> None:
    graph, account = options.read_with_account(args, args.graph)
    with progress.stage("counting"):
        found = facts(graph) | {name: printable(text, 400) for name, text in account.items()}
    for name, value in found.items():
        print(f"{name:<12} {value}")


def _convert(args: argparse.Namespace) -> None:
    if args.threads is not None and not args.contract:
        args.refuse_usage("--threads needs --contract")
    _check_graph_destination(args, args.output)
    if args.contract and split_suffixes(Path(args.output))[0] != ".ogc":
        raise Error(f"{args.output}: cannot write: only an .ogc file can hold a hierarchy")
    graph = options.read_graph(args, args.graph)
    if args.contract:
        with progress.stage("contracting"):
            graph = contract(graph, threads=args.threads)
    _save(graph, args.output)
    if args.contract and hierarchy_of(graph) is None:
        message = "the graph would gain nothing from a hierarchy, and was saved without one"
        warnings.warn(f"{args.output}: {message}", stacklevel=1)


def _generate(args: argparse.Namespace) -> None:
    for name, kind in _KIND_OF_OPTION.items():
        if getattr(args, name) is not None and kind != args.kind:
            args.refuse_usage(f"--{name.replace('_', '-')} is for {kind}, not for {args.kind}")
    if args.coords is not None and split_suffixes(Path(args.coords))[0] != ".co":
        args.refuse_usage(f"--coords needs a name that ends in .co, not '{args.coords}'")
    paths = [path for path in (args.output, args.coords) if path is not None]
    for path in paths:
        _check_graph_destination(args, path)
    with progress.stage("generating"):
        if args.kind == "road":
            graph = road(args.vertices or 100_000, seed=args.seed)
        else:
            shape = {"edge_factor": args.edge_factor or 16, "max_weight": args.max_weight or 1000}
            graph = kronecker(args.scale or 16, seed=args.seed, **shape)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GraphWarning)  # nothing of the user's is lost
        for path in paths:
            _save(graph, path)


def _check_graph_destination(args: argparse.Namespace, path: str) -> None:
    if path == "-":
        args.refuse_usage("a graph goes to a file, whose extension gives the format, not to -")
    options.check_destination(path)
    if split_suffixes(Path(path))[0] not in WRITERS:
        raise Error(f"{path}: cannot write: a graph needs {_NAMES}")


def _save(graph: Graph, path: str) -> None:
    with progress.stage(f"writing {Path(path).name}"):
        graph.save(path)
