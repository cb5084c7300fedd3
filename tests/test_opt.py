"""`ogc-opt`: every stage parses back, flags compose, and bad input gives one message."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from llvmlite import binding
from ogc.lowering.pipeline import FLAGS, PIPELINE
from ogc.tools.opt import main

TESTS = Path(__file__).parent
INPUTS = TESTS / "filecheck" / "inputs"
RELAX = INPUTS / "relax.gt"
PROGRAMS = sorted(INPUTS.glob("*.gt"))
TO_LLVM = ("--lower-to-llvm", "-t", "llvm")


@pytest.fixture
def opt(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert (status, printed.err) == (0, "")
        return printed.out

    return run


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input.mlir"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def essentials(text):
    """What printing could drop unnoticed: atomics, prefetches, strings and declarations."""
    module = binding.parse_assembly(text, binding.create_context())
    module.verify()
    pattern = r"load atomic|store atomic|cmpxchg|atomicrmw|call .*prefetch|c\".*\"$|^declare .*"
    return Counter(re.findall(pattern, text, re.MULTILINE))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_the_route_through_a_file_after_every_pass_gives_the_same_code(opt, saved, program):
    if program.stem in ("searches", "relax") and not os.environ.get("OGC_SOAK"):
        pytest.skip("`make soak` prints and parses its long IR")
    text = opt(program)
    for step in PIPELINE:
        if step.name in FLAGS:
            text = opt(saved(text), f"--{step.name}")
    assert opt(saved(text), "-t", "llvm") == opt(program, *TO_LLVM)


@pytest.mark.parametrize("name", ["examples/widest.gt", "apps/sssp.gt", "apps/kcore.gt"])
def test_going_on_from_the_fused_loop_gives_the_code_of_direct_lowering(opt, saved, name):
    program = TESTS.parent / name
    direct, fused = opt(program, *TO_LLVM), opt(program, "--lower-eager-fusion")
    assert not re.search(r"(?<!!)\bllvm\.", fused)
    assert opt(saved(fused), *TO_LLVM) == direct


def test_a_strategy_by_its_flag_keeps_an_explicit_window(opt, saved):
    schedule = saved('program->configWindow("s1", 50);', "window.schedule")
    assert "ogc_window_begin" in opt(
        RELAX, "--schedule", schedule, "--lower-eager-fusion", *TO_LLVM
    )


RELEASED_FLAGS = """
    inline-functions infer-queues simplify-applies annotate-places isolate-applies size-buckets
    adapt-buckets rescan-queues recycle-vectors prepare-applies pull-levels window-updates
    lower-eager-fusion lower-eager lower-lazy-constant-sum lower-lazy lower-applies lower-prunes
    vectorize-edges lower-queues prefetch-frontier lower-entries lower-containers lower-shares
    lower-checks convert-omp-to-gomp convert-all-scf-to-cf convert-func-to-llvm
    convert-arith-to-llvm lower-to-llvm verify-sharing
"""


def test_every_released_flag_can_come_first(opt):
    program = INPUTS / "scatter.gt"
    direct = opt(program, *TO_LLVM)
    for flag in RELEASED_FLAGS.split():
        assert opt(program, f"--{flag}", *TO_LLVM) == direct, flag


def test_only_the_pipeline_knows_the_passes():
    lowering, passes = TESTS.parent / "lowering", {type(step).__name__ for step in PIPELINE}
    for path in lowering.glob("*/*.py"):
        text = path.read_text()
        defined = set(re.findall(r"class (\w+)\(ModulePass", text))
        assert len(defined) <= 1 and passes & set(re.findall(r"\w+", text)) == defined, path


@pytest.mark.parametrize("form", ["--print-op-generic", "--print-debuginfo"])
@pytest.mark.parametrize("name", ["relax.gt", "scatter.gt", "strings.gt"])
def test_other_forms_parse_back(opt, saved, name, form):
    expected = essentials(opt(INPUTS / name, *TO_LLVM))
    for passes in ([], ["--lower-to-llvm"]):
        assert essentials(opt(saved(opt(INPUTS / name, form, *passes)), *TO_LLVM)) == expected


def test_the_inputs_hold_every_kind_of_atomic(opt):
    found = essentials(opt(INPUTS / "scatter.gt", *TO_LLVM))
    assert {"load atomic", "store atomic", "cmpxchg", "atomicrmw"} <= set(found)


def test_strings_reach_llvm_unchanged(opt, saved):
    text = opt(saved(opt(INPUTS / "strings.gt")), *TO_LLVM)
    found = {
        re.sub(rb"\\(..)", lambda code: bytes.fromhex(code[1].decode()), string).decode()
        for string in re.findall(rb'c"(.*)\\00"', text.encode())
    }
    assert {'say "hi"', "back\\slash\tand\nnewline", 'größe "≤" 🙂', "{} {0} %s", ""} <= found


def strategies(text):
    return set(re.findall(r'priority_update = "(\w+)"', text))


@pytest.mark.parametrize(
    ("arguments", "winner"),
    [
        (["--lower-lazy", "-p", "lower-eager"], "lazy"),
        (["-p", "lower-eager", "--lower-lazy"], "eager_no_fusion"),
        (["-p", "lower-lazy", "-p", "cse,lower-eager"], "lazy"),
        (["-p", "cse", "--lower-eager-fusion", "-p", "lower-lazy"], "eager_with_fusion"),
    ],
)
def test_passes_run_in_the_order_given(opt, arguments, winner):
    assert strategies(opt(RELAX, *arguments)) == {winner}


def test_schedule_replaces_the_programs_own(opt, saved):
    command = 'program->configApplyPriorityUpdate("s1", "{}");'
    program = saved(RELAX.read_text() + "schedule:\n" + command.format("lazy"), "own.gt")
    schedule = saved(command.format("eager_no_fusion"), "other.schedule")
    assert strategies(opt(program, "--lower-to-llvm")) == {"lazy"}
    replaced = opt(program, "--schedule", schedule, "--lower-to-llvm")
    assert strategies(replaced) == {"eager_no_fusion"}


def in_function(body):
    return f"func.func @f(%p: !llvm.ptr) {{\n{body}\nfunc.return\n}}"


CONVERT = ["--convert-func-to-llvm", "-t", "llvm"]
EMPTY = "builtin.module {}"
ILLEGAL = 'schedule:\nprogram->configApplyPriorityUpdate("s1", "lazy_constant_sum");'
BAD_INPUTS = {
    "syntax": ("a.gt", "func main( end", [], "a.gt:1:12"),
    "illegal schedule": ("a.gt", RELAX.read_text() + ILLEGAL, ["--lower-to-llvm"], "illegal"),
    "missing schedule": ("a.gt", "", ["--schedule", "absent.schedule"], "absent.schedule"),
    "schedule for IR": ("a.mlir", EMPTY, ["--schedule", "absent.schedule"], "needs a .gt file"),
    "extension": ("a.txt", "", [], "expected a .gt or .mlir file"),
    "unknown op": ("a.mlir", "graph.nonsense", [], "graph.nonsense"),
    "binary": ("a.mlir", b"\xff\xfe\x00\x01", [], "a.mlir"),
    "deep": ("a.mlir", "builtin.module {" * 2000, [], "nested too deeply"),
    "bad type": ("a.mlir", "%0 = graph.null : !graph.queue<i1>", [], "cannot be i1"),
    "unknown pass": ("a.mlir", EMPTY, ["-p", "nonsense"], "nonsense"),
    "unknown option": ("a.mlir", EMPTY, ["-p", "lower-lazy{a=1}"], "not found"),
    "malformed passes": ("a.mlir", EMPTY, ["-p", "cse{"], "cse{"),
    "target option": ("a.mlir", EMPTY, ["-t", "llvm{a=1}"], "not found"),
    "frontend option": ("a.mlir", EMPTY, ["-f", "mlir{a=1}"], "not found"),
    "not lowered": ("a.gt", "func main() end", ["-t", "llvm"], "run --lower-to-llvm first"),
    "unknown function": (
        "a.mlir",
        in_function("%0 = rt.function @g\nrt.prefetch %0 : !rt.ptr"),
        CONVERT,
        "named 'g'",
    ),
    "unaligned atomic": (
        "a.mlir",
        "llvm.func @f(%p: !llvm.ptr) {\n"
        "%0 = llvm.load %p atomic monotonic : !llvm.ptr -> i32\nllvm.return\n}",
        ["-t", "llvm"],
        "alignment",
    ),
    "unknown progress": (
        "a.mlir",
        'builtin.module attributes {graph.lowered_to = "lower-lasy"} {}',
        ["--lower-to-llvm"],
        "did you mean 'lower-lazy'",
    ),
    "unwritable output": ("a.mlir", EMPTY, ["-o", "absent/out.mlir"], "absent/out.mlir"),
}


@pytest.mark.parametrize("case", BAD_INPUTS)
def test_bad_input_gives_one_message(capsys, saved, case):
    name, content, arguments, message = BAD_INPUTS[case]
    assert main([str(saved(content, name)), *arguments]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("ogc-opt: error: ")
    assert printed.err.count("ogc-opt:") == 1
    assert message in printed.err


def tool(name, *arguments):
    command = [Path(sys.executable).with_name(name), *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_command_exits_with_1_on_a_missing_file(tmp_path):
    ended = tool("ogc-opt", tmp_path / "absent.gt")
    assert ended.returncode == 1
    assert ended.stderr == f"ogc-opt: error: {tmp_path}/absent.gt: No such file or directory\n"


@pytest.mark.parametrize("before", [[], ["--lower-to-llvm"]], ids=["graph", "llvm"])
def test_stock_xdsl_opt_has_the_dialects_and_passes(opt, saved, before):
    program = INPUTS / "scatter.gt"
    ended = tool("xdsl-opt", saved(opt(program, *before)), "-p", "lower-to-llvm", "-t", "ogc-llvm")
    assert ended.returncode == 0, ended.stderr
    assert essentials(ended.stdout) == essentials(opt(program, *TO_LLVM))
