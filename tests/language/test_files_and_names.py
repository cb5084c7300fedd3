"""`include`, `types=`, `return`, and the words that stay free as names."""

import pickle

import numpy as np
import pytest
from language.support import build
from ogc.tools.cli import main

import ogc


def write(folder, **files):
    for name, text in files.items():
        path = folder / f"{name.replace('_', '/')}.gt"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)


def test_an_included_file_is_read_once_and_is_a_part_of_the_cache_key(tmp_path):
    write(
        tmp_path,
        lib_base="element Vertex end const base : int = 5; func main() print 1; end",
        lib_more='include "base.gt"; const more : int = base + 1;',
        top="""element Vertex end include "lib/more.gt"; include "./lib/../lib/base.gt";
            export func f() -> r : int return base * more; end func main() end""",
    )
    program = ogc.compile(tmp_path / "top.gt")
    assert program.f() == 30
    write(tmp_path, lib_base="const base : int = 7;")
    assert ogc.compile(tmp_path / "top.gt").f() == 56
    assert pickle.loads(pickle.dumps(program)).f() == 30


def test_errors_name_the_included_file(tmp_path):
    top = 'include "lib.gt"; export func f(x : int) -> y : int return inverse(x); end'
    write(tmp_path, top=top, lib="func inverse(x : int) -> y : int\n  y = 1 / x;\nend")
    with pytest.raises(ogc.ExecutionError, match="division by zero") as caught:
        ogc.compile(tmp_path / "top.gt").f(0)
    error = caught.value
    assert (error.file, error.line, error.column) == (str(tmp_path / "lib.gt"), 2, 9)
    assert "y = 1 / x" in error.excerpt
    applies = """element Vertex end func drop[s : vertexset{Vertex}](v : Vertex)
        delete s;
        end
        func inverse(x : int) -> y : int var s = new vertexset{Vertex}(); s.apply(drop[s]); end"""
    for lib, excerpt in [("\nconst x = unknown;", "unknown"), (applies, "delete s")]:
        write(tmp_path, lib=lib)
        with pytest.raises(ogc.CompileError, match=r"lib\.gt:2:") as caught:
            ogc.compile(tmp_path / "top.gt")
        assert excerpt in caught.value.excerpt


@pytest.mark.parametrize(
    ("lib", "message"),
    [
        ('\ninclude "top.gt";', r"cycle: .*top\.gt -> .*lib\.gt -> .*top\.gt"),
        ('\ninclude "lib.gt";', "cycle"),
        ('\ninclude "gone.gt";', "no such file"),
        ('\ninclude ".";', "no such file"),
        ("\ninclude lib;", "in double quotes"),
        ("type T = int;\ntype T = int;", "already a type"),
        ("func f() end\nfunc f() end", "already a function"),
    ],
)
def test_bad_includes(tmp_path, lib, message):
    write(tmp_path, top='include "lib.gt";', lib=lib)
    with pytest.raises(ogc.CompileError, match=message) as caught:
        ogc.compile(tmp_path / "top.gt")
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "lib.gt"), 2)


def test_a_shipped_program_is_included_with_another_schedule(tmp_path, capsys):
    (tmp_path / "g.wel").write_text("0 1 5\n1 2 2\n")
    text = 'include "sssp.gt"; schedule: program->configApplyPriorityUpdate("s1", "lazy");'
    assert ogc.compile(text).run(tmp_path / "g.wel", 0).schedule.priority_update == "lazy"
    assert capsys.readouterr().out.split() == ["0", "5", "7"]


HALVES = """type T = int; type Unused = bool;
    export func run(x : T) -> y : T return x / 2; end
    func main() print run(5); end"""


@pytest.mark.parametrize(
    ("type_", "given", "expected"),
    [
        ("int", 5, 2),
        ("double", 5, 2.5),
        (np.float32, 5, 2.5),
        (int, 2**41, 2**40),
        ("vector[2](float)", [1, 3], [0.5, 1.5]),
    ],
)
def test_types_are_rebound_and_an_export_may_be_called_run(type_, given, expected):
    text = HALVES.partition("func main")[0]
    program = ogc.compile(text, types={"T": type_})
    for copy in (program, pickle.loads(pickle.dumps(program))):
        assert np.asarray(copy.run(x=given, threads=1)).tolist() == expected


def test_the_command_rebinds_types_and_runs_main(tmp_path, capsys):
    write(tmp_path, halves=HALVES)
    assert main(["run", str(tmp_path / "halves.gt"), "--type", "T=double"]) == 0
    assert capsys.readouterr().out == "2.5\n"


@pytest.mark.parametrize(
    ("types", "error", "message"),
    [
        ({"t": "int"}, ogc.CompileError, "no 'type t' to rebind .*T, Unused"),
        ({"T": "doubel"}, ogc.CompileError, "did you mean 'double'"),
        ({"T": "int; func f() end"}, ogc.CompileError, "the end of the type"),
        ({"T": "true"}, ogc.CompileError, "expected a name"),
        ({"T": np.int8}, TypeError, "such as 'double'"),
        (["T"], TypeError, "must be a dict"),
    ],
)
def test_bad_types(types, error, message):
    with pytest.raises(error, match=message):
        ogc.compile(HALVES, types=types)


def test_return_leaves_all_loops():
    program = build("""
        export func f(n : int) -> (a : int, b : int)
            a = -1;
            if n < 0 return; end
            for i in 1:9
                while true
                    b += 1;
                    if b > 9 b = 0; break; elif i * b == n return b, i; end
                end
            end
            return a - 1, a;
        end""")
    for n in range(-1, 80):
        pairs = [(b, i) for i in range(1, 9) for b in range(1, 10) if i * b == n]
        assert program.f(n) == (pairs[0] if pairs else (-1, 0) if n < 0 else (-2, -1))


def test_the_new_words_are_still_names():
    program = build("""
        type list = int;
        const include : list = 2;
        func atomicAdd(x : list) -> return : int return = x; return += include; end
        export func f(g : Graph) -> dequeueVertex : int
            var return : Ints = 1;
            return[0] = atomicAdd(3);
            dequeueVertex = return.sum();
        end""")
    assert program.f(ogc.Graph.from_edges([0], [1])) == 6


def test_without_any_graph_the_first_set_gives_the_vertices():
    program = ogc.compile("""element Vertex end
        const x : vector{Vertex}(int) = 3;
        func add(v : Vertex) x[v] += v; end
        export func f(n : int) -> y : vector{Vertex}(int)
            new vertexset{Vertex}(n).apply(add);
            return x;
        end""")
    assert program.f(4).tolist() == [3, 4, 5, 6]
