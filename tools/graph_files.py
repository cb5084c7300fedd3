"""The commands that make or describe graph files."""

import argparse
import warnings
from typing import Any

from ..graphs import GraphWarning, kronecker, road
from . import options


def register(commands: Any) -> None:
    parser = options.add_command(
        commands, "generate", "write a random graph", "road --vertices 100000 -o roads.gr"
    )
    add = parser.add_argument
    add("kind", choices=("road", "kronecker"))
    add("--vertices", metavar="N", type=options.positive, default=100_000, help="road: the size")
    add("--scale", metavar="S", type=options.positive, default=16, help="kronecker: 2^S vertices")
    add(
        "--edge-factor",
        metavar="K",
        type=options.positive,
        default=16,
        help="kronecker: edges for each vertex",
    )
    add(
        "--max-weight",
        metavar="W",
        type=options.positive,
        default=1000,
        help="kronecker: the bound on weights",
    )
    add("--seed", type=int, default=0)
    add("--coords", metavar="FILE.co", help="road: also write the coordinates")
    add("-o", "--output", metavar="OUT", required=True, help="the extension gives the format")
    parser.set_defaults(run=_generate)


def _generate(args: argparse.Namespace) -> None:
    if args.kind == "road":
        graph = road(args.vertices, seed=args.seed)
    else:
        graph = kronecker(
            args.scale, edge_factor=args.edge_factor, max_weight=args.max_weight, seed=args.seed
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GraphWarning)  # nothing of the user's is lost
        graph.save(args.output)
        if args.coords:
            graph.save(args.coords)
