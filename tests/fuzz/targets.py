"""The parsers as functions of bytes. Anything but a result or an `ogc.Error` is a fault.

An input starts with a few bytes that choose the options, and the rest is the text or the file.
"""

import atexit
import gzip
import re
import shutil
import tempfile
import warnings
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import llvmlite.binding as llvm
import numpy as np
from fuzz import mutations, seeds
from ogc.api.running.arguments import spelt_types
from ogc.api.running.compiler import with_excerpts
from ogc.api.running.headroom import headroom
from ogc.errors import CompileError, Error
from ogc.frontend.irgen import translate
from ogc.frontend.lexer import tokenize
from ogc.frontend.plan import Plan, parse_plan
from ogc.frontend.source import Source
from ogc.graphs import FORMATS, SET_FORMATS, GraphWarning, adjacency, load, load_sets, program_arcs
from ogc.graphs.access import hierarchy_of, labels_of
from ogc.graphs.formats import read_coords, read_pairs, read_vertices
from ogc.graphs.formats import source as reading
from ogc.lowering.conversions.export import export
from ogc.lowering.pipeline import run_through

# Lowering takes tens of times as long as the front end, so only one input in this many gets it.
LOWERED_ONE_IN = 16
SUFFIXES = (
    *(".txt", ".ogc", ".csv", ".tsv", ".mtx", ".graph", ".metis", ".gr", ".el", ".wel", ".sg"),
    *(".wsg", ".e", ".v", ".properties", ".graphml", ".bin", ".parquet"),
)
ENCODINGS = (None, "utf-8", "cp1251", "utf-16", "gbk", "utf-7", "utf-32", "idna")
OPTIONS = (
    {},
    *({"format": name} for name in FORMATS),
    *({"encoding": name} for name in ENCODINGS[1:]),
    *({"weight": column} for column in (False, "weight", 1, 4)),
    *({"directed": directed} for directed in (False, True)),
    *({"decimal": mark} for mark in ".,"),
    *({"columns": pair} for pair in ((2, 1), (1, 3), ("from", "to"))),
    {"multigraph": False},
    *({"multigraph": True, **more} for more in ({}, {"weight": False})),
    *({"multigraph": True, "directed": directed} for directed in (False, True)),
)
SIDE_READERS = ("coords", "vertices", "sets", "pairs")
SCHEDULED = ("apps/sssp.gt", "apps/kcore.gt", "examples/reliable.gt", "examples/bfs.gt")
_compiled_shapes = set()


class Target(NamedTuple):
    read: Callable[..., None]
    num_choices: int
    seeds: Callable[[], list[bytes]]
    words: list[bytes]

    def run(self, data):
        """Whether the input was accepted."""
        choices = data[: self.num_choices].ljust(self.num_choices, b"\0")
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", GraphWarning)
            warnings.filterwarnings("ignore", ".* (has no|have an) effect")
            try:
                self.read(*choices, data[self.num_choices :])
            except Error as error:
                assert str(error)
                return False
        return True

    def mutate(self, data, other, rng):
        count = self.num_choices
        choices = bytearray(data[:count].ljust(count, b"\0"))
        if count and rng.random() < 0.1:
            choices[rng.randrange(count)] = rng.choice([0, rng.randrange(256)])
        return bytes(choices) + mutations.mutate(data[count:], other[count:], self.words, rng)


def _pick(options, byte):
    return options[byte % len(options)]


def _is_lowered(text):
    return zlib.crc32(text) % LOWERED_ONE_IN == 0


def _compile(source, plan, aliases=None, *, lower):
    with headroom(), with_excerpts(source, plan or Plan()):
        module = translate(source, plan, aliases).module
        module.verify()
        if lower:
            run_through(module)
            llvm.parse_assembly(str(export(module))).verify()


@cache
def _includable():
    """A folder with files to include, some of which are wrong."""
    (folder := _folder() / "programs").joinpath("deep").mkdir(parents=True)
    for name, text in seeds.INCLUDED.items():
        (folder / name).write_text(text, errors="surrogateescape")
    return folder


def _reads_elsewhere(text):
    """A mutated path must not lead out of that folder."""
    return re.search(rb'"/|\.\./\.\.|"\.\.', text)


def _program(text, aliases=None, *, lower=None):
    if _reads_elsewhere(text):
        return
    try:
        source = Source.decode(str(_includable() / "fuzzed.gt"), text)
        _compile(source, None, aliases, lower=_is_lowered(text) if lower is None else lower)
    except CompileError as error:
        assert error.line or error.message.startswith("the schedule sets"), "it has no place"
        raise


def _included(text):
    if not _reads_elsewhere(text):
        (_includable() / "edited.gt").write_bytes(text)
        _program(
            seeds.DATA_PROGRAM.replace("lib.gt", "edited.gt").encode(), lower=_is_lowered(text)
        )


def _type(name, text):
    aliases = spelt_types({_pick(("Weight", "Graph"), name): text.decode(errors="replace")})
    _program(seeds.DATA_PROGRAM.encode(), aliases, lower=_is_lowered(text))


def _schedule(program, text):
    plan = parse_plan(tokenize(Source.decode("fuzzed.schedule", text)))
    # Compiling is slow, and plans of one shape compile alike.
    path = _pick(SCHEDULED, program)
    if (path, plan.shape) not in _compiled_shapes:
        _compile(Source.read(seeds.ROOT / path), plan, lower=_is_lowered(text))
        _compiled_shapes.add((path, plan.shape))


@cache
def _folder():
    folder = tempfile.mkdtemp(prefix="ogc-fuzz-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _written(suffix, content):
    path = _folder() / f"fuzzed{suffix}"
    path.unlink(missing_ok=True)  # an earlier graph may still map it
    path.write_bytes(content)
    return path


def _with_right_checksum(content):
    words = np.frombuffer(content, "<u8", len(content) // 8)[:-1]
    return words.tobytes() + words.sum().tobytes()


def _check_rows(arcs, num_targets):
    """Native code trusts these."""
    assert arcs.offsets[0] == 0 and arcs.offsets[-1] == len(arcs.targets)
    assert (arcs.offsets[:-1] <= arcs.offsets[1:]).all()
    assert ((arcs.targets >= 0) & (arcs.targets < num_targets)).all()
    assert arcs.weights is None or len(arcs.weights) == len(arcs.targets)


def _graph(suffix, option, packing, content):
    suffix = _pick(SUFFIXES, suffix)
    if suffix in seeds.GRAPHALYTICS:
        for sibling in seeds.GRAPHALYTICS.items():
            _written(*sibling)
    if content.startswith(b"\x89OGC") and packing % 8 != 1:
        content = _with_right_checksum(content)
    if packing % 4 == 3:  # hides the size from the reader
        content = gzip.compress(content, 1)
    # An input is smaller than a chunk, so it would never be cut in the middle of a row.
    chunk = 61 if packing % 3 == 2 else reading.CHUNK_BYTES
    with mock.patch.object(reading, "CHUNK_BYTES", chunk):
        graph = load(_written(suffix, content), **_pick(OPTIONS, option))
    _check_rows(adjacency(graph), graph.num_vertices)
    assert len(graph.labels) == graph.num_vertices == len(adjacency(graph).offsets) - 1
    assert graph.coords is None or graph.coords.shape == (graph.num_vertices, 2)
    if graph.multigraph:
        arcs = program_arcs(graph, numbered=True)
        _check_rows(arcs, graph.num_vertices)
        assert len(arcs.numbers) == arcs.num_arcs and arcs.num_edges == graph.num_edges
        assert ((arcs.numbers >= 0) & (arcs.numbers < arcs.num_edges)).all()
    if hierarchy := hierarchy_of(graph):
        assert sorted(hierarchy.vertices) == list(range(graph.num_vertices))
        for side in hierarchy.sides:
            _check_rows(side, graph.num_vertices)


_graphs = cache(seeds.graphs)


def _side_file(reader, variant, encoding, content):
    path, graph = _written(".txt", content), _pick(_graphs(), variant)
    encoding = _pick(ENCODINGS, encoding)
    match _pick(SIDE_READERS, reader):
        case "coords":
            coords = read_coords(path, labels_of(graph), encoding)
            assert coords.shape == (graph.num_vertices, 2) and np.isfinite(coords).all()
        case "vertices":
            positions = read_vertices(path, graph, encoding)
            assert 0 <= positions.min() <= positions.max() < graph.num_vertices
        case "pairs":
            positions = np.stack(read_pairs(path, graph, encoding))
            assert ((positions >= 0) & (positions < graph.num_vertices)).all()
        case _:
            sets = load_sets(path, format=_pick((None, *SET_FORMATS), variant), encoding=encoding)
            assert repr(sets)


def graph_input(suffix, content, **option):
    return bytes([SUFFIXES.index(suffix), OPTIONS.index(option), 0]) + content


def side_input(reader, variant, content, encoding=None):
    return bytes([SIDE_READERS.index(reader), variant, ENCODINGS.index(encoding)]) + content


def _graph_seeds():
    files = seeds.graph_files()
    return [graph_input(*file, **option) for option in ({}, {"multigraph": True}) for file in files]


def _type_seeds():
    weights = [b"int", b"uint", b"int64", b"float", b"double"]
    graphs = [b"edgeset{Edge}(Vertex, Vertex, %s)" % weight for weight in [b"Weight", *weights]]
    return [*(b"\0" + text for text in weights), *(b"\1" + text for text in graphs)]


def _schedule_seeds():
    return [bytes([i % len(SCHEDULED)]) + text for i, text in enumerate(seeds.schedules())]


TARGETS = {
    "programs": Target(_program, 0, seeds.programs, seeds.PROGRAM_WORDS),
    "includes": Target(_included, 0, seeds.included_files, seeds.PROGRAM_WORDS),
    "types": Target(_type, 1, _type_seeds, seeds.TYPE_WORDS),
    "schedules": Target(_schedule, 1, _schedule_seeds, seeds.SCHEDULE_WORDS),
    "graphs": Target(_graph, 3, _graph_seeds, seeds.FILE_WORDS),
    "side-files": Target(
        _side_file, 3, lambda: [side_input(*file) for file in seeds.side_files()], seeds.FILE_WORDS
    ),
}
