"""The analyses on their own, and the schedules that they refuse."""

import pytest
from language.support import PRELUDE, build, marked_line
from ogc.dialects import graph
from ogc.frontend.irgen import translate
from ogc.frontend.source import Source
from ogc.lowering.analysis import conflicts
from ogc.lowering.analysis.conflicts import End
from ogc.lowering.analysis.constant_sum import constant_sum
from ogc.lowering.analysis.ordered_loops import (
    counts_rounds,
    eager_loop,
    watches_rounds,
)
from ogc.lowering.pipeline import PREPARATION, run_through
from ogc.lowering.rewriting import find

import ogc

RELAX = "pq.updatePriorityMin(d, p[s] + w);"
PEEL = "pq.updatePrioritySum(d, -1, pq.getCurrentPriority());"
BOTH = "lock source and target"


def loop(body=RELAX, *, test="true", first="", middle="", last="", coarse="false"):
    return f"""
    const p : Ints = 0; const x : Ints = 0; const y : Ints = 0; const n : int; const pq : Queue;
    func touch(v : Vertex) end
    func peek(v : Vertex) -> r : int if v > 0 r = peek(v - 1) + p[v]; end end
    func f[k : int](s : Vertex, d : Vertex, w : int)
        {body}
    end
    export func go(g : Graph)
        n = 0;
        var k = 0;
        pq = new priority_queue{{Vertex}}(int)({coarse}, "lower_first", p);
        while not pq.finished() and {test}
            {first}
            var ready = pq.dequeueReadySet();
            {middle}
            #s1# g.from(ready).applyUpdatePriority(f[k]);
            {last}
            delete ready;
        end
        #s2# g.getVertices().apply(touch);
    end
    """


def prepared(text):
    module = translate(Source("test", PRELUDE + text)).module
    run_through(module, PREPARATION[-1])
    return find(module, graph.ApplyUpdatePriorityOp)[0]


def protection(apply, owner):
    found = conflicts.analyze(apply, owner)
    if found.serial_because:
        return "serial"
    if found.locked:
        return "lock " + " and ".join(end.name.lower() for end in found.locked)
    return "atomic" if "written" in found.contention.values() else "none"


@pytest.mark.parametrize(
    ("body", "push", "pull"),
    [
        ("x[d] += w;", "atomic", "none"),
        ("x[s] += w;", "none", "atomic"),
        (RELAX, "atomic", "none"),
        ("n += 1;", "none", "none"),
        ("x[d] = 1; y[d] = 2;", "atomic", "none"),
        ("x[d] += 1; y[d] max= w;", "atomic", "none"),
        ("x[d] = x[d] + 1;", "lock target", "none"),
        ("x[s] = x[s] + 1;", "none", "lock source"),
        ("x[d] = s; y[d] = w;", "lock target", "none"),
        ("if writeMin(x, d, w) y[d] = s; end", "lock target", "none"),
        ("x[d] = 0; x[d] += 1;", "lock target", "none"),
        ("x[d] += 3; x[d] max= 10;", "lock target", "none"),
        ("if w > 0 x[d] = 1; y[d] = 1; else x[d] = 2; y[d] = 2; end", "lock target", "none"),
        ("if writeMin(x, d, x[s] + w) y[d] = s; end", "lock target", "none"),
        ("if writeMin(x, d, x[s] + w) y[d] = y[s]; end", BOTH, BOTH),
        ("if writeMin(x, d, x[s] + w) y[d] = x[s]; end", BOTH, BOTH),
        ("if writeMin(x, d, x[s] + w) y[d] min= y[s]; end", BOTH, BOTH),
        ("if writeMin(x, s, x[d] + w) y[s] = y[d]; end", BOTH, BOTH),
        ("x[d] += 1; y[d] += 1; n += x[s] - y[s];", BOTH, BOTH),
        ("if writeMin(x, d, x[s] + w) pq.updatePriorityMin(d, x[s]); end", "atomic", "none"),
        ("x[d] += 1; y[d] += 1; n += x[w] - y[w];", "serial", "serial"),
        ("x[w] += 1; y[w] += 1; n += x[s] - y[s];", "serial", "serial"),
        ("n = n + 1;", "serial", "serial"),
        ("n += 1; x[d] = n;", "serial", "serial"),
        ("x[s] = x[s] + 1; x[d] = x[d] + 1;", "serial", "serial"),
        ("x[y[d]] = x[y[d]] + 1;", "serial", "serial"),
        ("print s;", "serial", "serial"),
    ],
)
def test_conflicts(body, push, pull):
    apply = prepared(loop(body))
    assert (protection(apply, End.SOURCE), protection(apply, End.TARGET)) == (push, pull)


@pytest.mark.parametrize(
    ("text", "repeats"),
    [
        (loop(), False),
        (loop(PEEL), False),
        (loop(last="x[0] = 1;"), False),
        (loop(last="p[0] = 1;"), True),
        (loop(last="pq.updatePriorityMax(0, 9);"), True),
        (loop("pq.updatePriority(d, w);"), True),
        (loop("pq.updatePrioritySum(d, w);"), True),
    ],
    ids=range(7),
)
def test_deduplication(text, repeats):
    assert (prepared(text).vertices.owner.may_repeat is not None) == repeats


@pytest.mark.parametrize(
    ("text", "fuses"),
    [
        (loop(), True),
        (loop(PEEL), True),
        (loop("pq.updatePrioritySum(d, -1, k);", middle="k = pq.getCurrentPriority();"), True),
        (loop(test="not pq.finishedVertex(3)"), True),
        (loop(test="pq.getNextPriority() < 9"), True),
        (loop(test="pq.getCurrentPriority() < 9"), False),
        (loop(test="p[3] > 9"), False),
        (loop(RELAX + "n += 1;", test="n < 9"), False),
        (loop(RELAX + "x[d] min= x[s] + 1;"), False),
        (loop(last="k += 1;"), False),
        (loop(first="print 1;"), False),
        (loop(last="if p[3] < 9 break; end"), False),
    ],
    ids=range(12),
)
def test_eager_and_fused(text, fuses):
    ordered = eager_loop(prepared(text))
    assert isinstance(ordered, graph.OrderedLoopOp)
    assert (not counts_rounds(ordered) and not watches_rounds(ordered)) == fuses


def test_constant_sum():
    assert constant_sum(prepared(loop(PEEL))).step == -1
    computed = constant_sum(prepared(loop("pq.updatePrioritySum(d, -1, n * 2 + 1);")))
    assert [op.kind.data for op in computed.threshold] == ["mul", "add"]
    assert constant_sum(prepared(loop("if w > 0 pq.updatePrioritySum(d, 2 * 3); end"))).step == 6


HERE = " % here"
STALE = loop("pq.updatePrioritySum(d, -1, k);" + HERE, first="k = pq.getCurrentPriority();")
ILLEGAL = [
    ("eager_no_fusion", loop(last="print ready.size();" + HERE), "uses it otherwise"),
    ("eager_no_fusion", loop(last="g.getVertices().apply(touch);" + HERE), "parallel step"),
    ("eager_no_fusion", loop(middle="p[0] = 5;" + HERE), "could change the ready set"),
    ("eager_no_fusion", loop(middle="if n > 0 break; end" + HERE), "every round"),
    ("eager_no_fusion", loop(last="print peek(1);" + HERE), "recursive function"),
    ("eager_no_fusion", loop("pq.updatePriorityMax(d, w);" + HERE), "later bucket"),
    ("eager_no_fusion", loop("pq.updatePrioritySum(d, -1);" + HERE), "may change a ready vertex"),
    ("eager_no_fusion", STALE, "may change a ready vertex"),
    ("eager_no_fusion", loop("p[d] min= w;" + HERE), "without its queue"),
    ("eager_with_fusion", loop(last="print 1;" + HERE), "would miss some"),
    ("eager_with_fusion", loop(test="p[3] > 9" + HERE), "run past this test"),
    ("eager_with_fusion", loop(RELAX + "x[d] min= x[s];" + HERE), "mixes the rounds"),
    ("lazy_constant_sum", loop(RELAX + HERE), "not an updatePrioritySum of a constant"),
    ("lazy_constant_sum", loop("pq.updatePrioritySum(d, w);" + HERE), "of a constant"),
    ("lazy_constant_sum", loop(PEEL + PEEL + HERE), "exactly one"),
    ("lazy_constant_sum", loop("pq.updatePrioritySum(d, -1, w);" + HERE), "same for every edge"),
    ("lazy_constant_sum", loop(f"if p[d] > 0 {PEEL} end" + HERE), "reads priorities"),
    ("lazy_constant_sum", loop(f"if peek(d) > 0 {PEEL} end" + HERE), "recursive function"),
    ("lazy_constant_sum", loop(f"if {PEEL[:-1]} n += 1; end" + HERE), "result of this update"),
]


@pytest.mark.parametrize(("strategy", "text", "reason"), ILLEGAL, ids=range(len(ILLEGAL)))
def test_illegal_strategies(strategy, text, reason):
    with pytest.raises(ogc.CompileError, match=f"{strategy} is illegal for 's1': .*{reason}") as e:
        build(text, f'program->configApplyPriorityUpdate("s1", "{strategy}");')
    assert e.value.line == marked_line(text)
    assert "<schedule>:1:42: asked for here" in e.value.excerpt


@pytest.mark.parametrize(
    ("body", "command", "reason"),
    [
        (RELAX, 'configApplyPriorityUpdateDelta("s1", 4)', "forbids coarsening"),
        (RELAX, 'configApplyPriorityUpdateDelta("s1", "argv[2]")', "forbids coarsening"),
        (RELAX, 'configApplyPriorityUpdateDelta("s1", 0)', "must be a positive number"),
        (RELAX, 'configApplyPriorityUpdate("s3", "lazy")', "label 's3' is unknown.*s1, s2"),
        (RELAX, 'configApplyPriorityUpdate("s2", "lazy")', "needs an applyUpdatePriority"),
        (RELAX, 'configApplyPriorityUpdate("s1", "lasy")', "did you mean 'lazy'"),
        (RELAX, 'configApplyDirection("s2", "DensePull")', "needs an apply over edges"),
        (RELAX, 'configNumBucket("s1", 4)', "did you mean 'configNumBuckets'"),
        ("n = n + 1;", 'configApplyParallelization("s1", "static-vertex-parallel")', "use \\+="),
    ],
)
def test_illegal_commands(body, command, reason):
    with pytest.raises(ogc.CompileError, match=reason) as caught:
        build(loop(body), f"program->{command};")
    assert caught.value.line > 0


def test_a_fractional_delta_needs_float_priorities():
    with pytest.raises(ogc.CompileError, match="priorities are whole numbers"):
        build(loop(coarse="true"), ogc.Schedule(delta=0.5))


@pytest.mark.parametrize(
    "command",
    [
        'configApplyNumSSG("s1", "fixed-vertex-count", 4)',
        'configApplyNUMA("s1", "static-parallel")',
        'configApplyDenseVertexSet("s1", "bitvector", "src-vertexset", "DensePull")',
        'fuseFields({"x", "y"})',
    ],
)
def test_cache_and_numa_commands_only_warn(command):
    with pytest.warns(UserWarning, match=r"<schedule>:1:10: \w+ has no effect"):
        build("func main() end", f"program->{command};")
