"""The C runtime is what `dialects/rt/interface.py` and the ctypes mirrors say that it is."""

import ctypes
import re
import subprocess
from pathlib import Path

import pytest
from ogc.dialects import graph, lanes, rt
from ogc.runtime import execute, native
from xdsl.dialects.builtin import f64, i1, i32, i64

C = Path(__file__).parents[1] / "runtime" / "c"
SOURCES = sorted(C.rglob("*.c"))
DEFINITION = re.compile(r"^(?!static)(\w[\w *]*?) ?\b(ogc_\w+)\(([^;{]*?)\)\s*\{", re.MULTILINE)
SCALARS = {
    "void": None,
    "bool": i1,
    "int32_t": i32,
    "unsigned": i32,
    "int64_t": i64,
    "size_t": i64,
    "double": f64,
    "ogc_where": "where",
}
OPENMP = {"GOMP_parallel": "ogc_parallel"}


def declared_as(c_type):
    """The types of the IR that may stand for one of C."""
    words = re.sub(r"\b(const|_Atomic|_Noreturn)\b", "", c_type).replace("*", " * ").split()
    if "*" not in words:
        return [SCALARS[words[0]], *[graph.VertexSetType()] * (words[0] == "int64_t")]
    if (name := words[0].removeprefix("ogc_")) in rt.STRUCTS:
        return [rt.STRUCTS[name].type]
    return [rt.ptr, rt.string] if words[0] == "char" else [rt.ptr]


@pytest.fixture(scope="module")
def definitions():
    text = "".join(path.read_text() for path in SOURCES)
    # A pointer to a function is a pointer.
    text = re.sub(r"void \(\*(ogc_\w+\(void\))\)\(void \*\)", r"void *\1", text)
    text = re.sub(r"void \(\*(\w+)\)\([^)]*\)", r"void *\1", text)
    return {name: (result, parameters) for result, name, parameters in DEFINITION.findall(text)}


@pytest.mark.parametrize("name", sorted(rt.FUNCTIONS))
def test_a_function_has_its_declared_signature(definitions, name):
    parameters, result, traits = rt.FUNCTIONS[name]
    c_result, c_parameters = definitions[OPENMP.get(name, name)]
    found = [] if c_parameters == "void" else c_parameters.split(",")
    wanted = [*parameters, *["where"] * (rt.Trait.LOCATED in traits)]
    assert len(found) == len(wanted)
    for c_type, type_ in zip([c_result, *found], [result, *wanted], strict=True):
        assert type_ in declared_as(c_type), c_type


def field_facts():
    for struct in rt.STRUCTS.values():
        name = f"ogc_{struct.name}"
        if struct.words:
            yield f"sizeof({name}) == {8 * struct.words}"
        for field in struct:
            member = f"(({name} *)0)->{field.name}"
            yield f"offsetof({name}, {field.name}) == {8 * field.word} && sizeof {member} == 8"
            if field.type == rt.ptr:
                yield f"__builtin_classify_type({member}) == __builtin_classify_type((void *)0)"
            else:
                wanted = "int64_t" if field.type == i64 else f"ogc_{field.type.struct.data} *"
                yield f"_Generic({member}, {wanted}: 1, default: 0)"


def mirror_facts():
    for name, mirror in {
        "ogc_request": native.Request,
        "ogc_edges": native.Edges,
        "ogc_edge_lists": native.EdgeLists,
    }.items():
        yield f"sizeof({name}) == {ctypes.sizeof(mirror)}"
        for field, _ in mirror._fields_:
            yield f"offsetof({name}, {field}) == {getattr(mirror, field).offset}"


def constant_facts():
    numbers = {member.name: member.value for member in (*rt.Balance, *rt.Number)}
    numbers |= {failure.name: number for number, failure in enumerate(rt.Failure)}
    mirrored = "FAILED INTERRUPTED HOST_FAILED CANCELLED MISUSE OVERFLOW"
    services = "LOAD TRANSPOSE WRITE KNOB LIGHT EVEN HEAVIEST BUILD EXPORT"
    hosts = [(name, getattr(execute, f"_{name}")) for name in f"{mirrored} {services}".split()]
    yield from (f"OGC_{name} == {number}" for name, number in (*numbers.items(), *hosts))
    yield f"OGC_NO_KEY == {rt.NO_KEY} && OGC_NOT_STARTED + 1 == {rt.NOT_STARTED + 1}"
    yield f"OGC_LANES == {lanes.WIDTH}"
    yield f"OGC_LONG_ROW == {rt.LONG_ROW}"
    yield f"OGC_RUN_SHIFT == {rt.RUN_SHIFT} && sizeof(ogc_known_knob) == {len(execute.NO_KNOBS)}"


def compiles(facts):
    # Some structs are private to their files.
    private = ("lanes", "lazy", "levels", "recycling", "rescan", "window")
    lines = [f'#include "optimizations/{name}.c"' for name in private]
    lines += [f'_Static_assert({fact}, "");' for fact in facts]
    command = ["cc", "-std=c11", "-fopenmp", "-fsyntax-only", "-I", C, "-x", "c", "-"]
    return subprocess.run(command, input="\n".join(lines), capture_output=True, text=True)


def test_every_field_and_constant_is_where_the_compiler_expects_it():
    ended = compiles([*field_facts(), *mirror_facts(), *constant_facts()])
    assert ended.returncode == 0, ended.stderr
    assert compiles(["offsetof(ogc_buckets, delta) == 0"]).returncode != 0


def test_the_bucket_queue_is_small_and_knows_no_optimization(definitions):
    files = list((C / "buckets").iterdir())
    text = "".join(path.read_text() for path in files)
    assert text.count("\n") <= 700
    assert set(re.findall(r'#include "(.*)"', text)) == {"../ogc.h", "buckets.h"}
    others = "".join(path.read_text() for path in C.glob("optimizations/*.c"))
    theirs = {name for _, name, _ in DEFINITION.findall(others)} | {"ogc_queue"}
    assert len(theirs) > 10 and not theirs & set(re.findall(r"\w+", text))
