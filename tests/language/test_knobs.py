"""A default is drawn from the graph that the loop runs on, whatever other graphs there are."""

import numpy as np
import pytest
from language.support import build, distances, sample
from ogc.errors import NumberOverflow

import ogc

COMMON = """
const p : Ints; const pq : Queue; const edges : Graph;
func f(s : Vertex, d : Vertex, w : int) pq.updatePriorityMin(d, p[s] + w); end
func start()
    p = new vector{Vertex}(int)(INT_MAX); p[0] = 0;
    pq = new priority_queue{Vertex}(int)(true, "lower_first", p, 0);
end
func search(g : Graph)
    while not pq.finished() #s1# g.from(pq.dequeueReadySet()).applyUpdatePriority(f); end
end
"""
USED, OTHER = "var used : Graph = load(argv[1]);", "var other : Graph = load(argv[2]);"
PRUNE = "var few = used.withoutEdgesTo(new vector{Vertex}(bool)());"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("graphs") / f"{name}.ogc" for name in ("light", "heavy")]
    for path, scale in zip(paths, (1, 100_000), strict=True):
        sample(weights=lambda rng, size, scale=scale: rng.integers(1, 50, size) * scale).graph.save(
            path
        )
    return paths


def delta_of(main, *files):
    return build(f"{COMMON} func main() {main} end").run(*files).schedule.delta


@pytest.mark.parametrize(
    "main",
    [
        f"{USED} {OTHER} start(); search(used);",
        f"{OTHER} {USED} start(); search(used);",
        f"{USED} {OTHER} edges = other; start(); edges = used; search(edges);",
        f"{USED} edges = used; {OTHER} start(); search(edges); edges = other;",
        f"{USED} {OTHER} start(); search(used.transpose().transpose());",
        f"{USED} {OTHER} {PRUNE} start(); search(few);",
        f"{USED} {OTHER} start(); search(other); start(); search(used);",
    ],
    ids=range(7),
)
def test_another_graph_does_not_move_delta(files, main):
    light, heavy = files
    alone = [ogc.sssp(ogc.load(path), 0).stats.schedule.delta for path in files]
    assert alone[1] > 1000 * alone[0]
    assert [delta_of(main, light, heavy), delta_of(main, heavy, light)] == alone


def test_a_queue_that_precedes_its_graph_adapts(files):
    stats = build(f"{COMMON} func main() {OTHER} start(); {USED} search(used); end").run(*files)
    assert stats.schedule.delta == 1 and stats.schedule.adapt > 0


def test_answers_are_not_kept_for_a_graph_that_may_go(files):
    text = f"{COMMON} export func go(first : Graph, g : Graph) start(); search(g); end"
    compiled, first = build(text), ogc.load(files[0])
    for path in files * 2:
        graph = ogc.load(path)
        _, stats = compiled._executable.call("go", [first, graph], compiled._plan, threads=1)
        assert stats.schedule.delta == ogc.sssp(graph, 0).stats.schedule.delta


def test_a_search_widens_by_the_kind_of_an_error_and_not_by_its_words():
    chain = ogc.Graph.from_edges(np.arange(99), np.arange(1, 100), np.full(99, 2**26))
    assert ogc.sssp(chain, 0).distances[-1] == 99 * 2**26
    failing = build("""
        export func add(a : int) -> b : int b = a + a; end
        export func parse(text : string) -> b : int b = atoi(text); end""")
    with pytest.raises(NumberOverflow):
        failing.add(2**30)
    with pytest.raises(ogc.ExecutionError, match="overflows") as raised:
        failing.parse("overflows")
    assert not isinstance(raised.value, NumberOverflow)


@pytest.mark.parametrize("schedule", [None, ogc.Schedule(window=20), ogc.Schedule(pull=4)])
@pytest.mark.parametrize(
    "pruning", ["", ".withoutEdgesTo(new vector{Vertex}(bool)())"], ids=["whole", "pruned"]
)
def test_a_transpose_that_an_earlier_call_has_made(pruning, schedule):
    text = f"""{COMMON} export func go(g : Graph) -> found : Ints
        var back = g.transpose(){pruning}; start(); search(back); found = p;
    end"""
    compiled, given = build(text, schedule), sample()
    turned = given._replace(edges=[(dst, src, weight) for src, dst, weight in given.edges])
    for _ in range(3):
        assert compiled.go(given.graph).tolist() == distances(turned)
