"""Graphs that a program builds from lists keep each edge under its number, wherever it goes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from trust.generated import SOAK, THREADS, edge_lists, examples
from trust.programs import TYPES

import ogc

PROGRAM = """element Vertex end
element Edge end
type W = int;
type Graph = edgeset{Edge}(Vertex, Vertex, W);
func note[ends : vector{Edge}(vector[3](double))](src : Vertex, dst : Vertex, w : W, e : Edge)
        -> heavy : bool
    ends[e] = {src, dst, w};
    return w > 1;
end
func arcs_of(g : Graph) -> arcs : list{vector[4](double)}
    for u in g.getVertices()
        for v, w, e in g.neighbors(u) arcs.append({u, v, w, e}); end
    end
end
export func run(sources : list{int}, targets : list{int}, weights : list{W})
        -> (views : list{Graph}, arcs : list{list{vector[4](double)}},
            ends : list{vector{Edge}(vector[3](double))}, reached : list{vertexset{Vertex}})
    var g = new Graph(sources, targets, weights);
    sources.clear();
    delete weights;
    var closed = new vector{Vertex}(bool)(false);
    for v in g.getVertices() closed[v] = mod(v, 3) == 1; end
    views = {g, g.transpose(), g.withoutEdgesTo(closed), g.withoutEdgesTo(closed).transpose(),
             g.transpose().withoutEdgesTo(closed)};
    for view in views
        arcs.append(arcs_of(view));
        ends.append(new vector{Edge}(vector[3](double))(-1));
        #s1# reached.append(view.apply(note[ends[ends.size() - 1]]));
    end
end
"""


def views_of(arcs):
    def transposed(arcs):
        return [[v, u, w, e] for u, v, w, e in arcs]

    def pruned(arcs):
        return [arc for arc in arcs if arc[1] % 3 != 1]

    return arcs, transposed(arcs), pruned(arcs), transposed(pruned(arcs)), pruned(transposed(arcs))


@pytest.mark.parametrize("direction", ["SparsePush", "DensePull"])
@pytest.mark.parametrize("weight", TYPES if SOAK else ["uint"])
def test_each_view_of_a_built_graph(weight, direction, tally):
    schedule = ogc.Schedule(direction=direction)
    program = ogc.compile(PROGRAM, schedule=schedule, types={"W": weight})

    @examples(quick=30, soak=300)
    @given(edge_lists(3, multigraph=True), THREADS)
    def agrees(edges, threads):
        columns = ([arc[i] for arc in edges.arcs] for i in range(3))
        found = zip(*program.run(*columns, threads=threads), strict=True)
        expected = views_of([[*arc, e] for e, arc in enumerate(edges.arcs)])
        for (graph, arcs, ends, reached), view in zip(found, expected, strict=True):
            by_number = {arc[3]: arc[:3] for arc in view}
            assert graph.num_vertices == 1 + max((max(arc[:2]) for arc in edges.arcs), default=-1)
            assert graph.to_pandas().values.tolist() == list(by_number.values())
            assert sorted(arcs.tolist()) == sorted(view)
            assert ends.tolist() == [by_number.get(e, [-1] * 3) for e in range(len(edges.arcs))]
            assert reached.tolist() == sorted({v for _, v, w, _ in view if w > 1})
        tally["generated cases"] += 1

    agrees()

    @examples(quick=30, soak=300)
    @given(st.lists(st.lists(st.integers(-1, 3), max_size=2), min_size=3, max_size=3))
    def refuses(columns):
        sources, targets, weights = columns
        if len(set(map(len, columns))) > 1 or -1 in sources + targets:
            with pytest.raises(
                ogc.ExecutionError, match=r"there are \d .* but \d|no vertex"
            ) as stop:
                program.run(sources, targets, np.abs(np.array(weights, int)))
            assert "new Graph" in stop.value.excerpt

    refuses()
