import heapq

import networkx as nx
import numpy as np
import pytest
from ogc.api.algorithms.shipped import source_of
from scipy.sparse import csr_array
from support import random_edges

import ogc


def core_numbers(src, dst, n):
    simple = nx.empty_graph(n)
    simple.add_edges_from((u, v) for u, v in zip(src.tolist(), dst.tolist(), strict=True) if u != v)
    cores = nx.core_number(simple)
    return [cores[v] for v in range(n)]


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_cores_agree_with_networkx(threads):
    for seed in range(6):
        src, dst, _ = random_edges(seed, 500, 400 * 2**seed, skew=seed % 3)
        graph = ogc.Graph.from_edges(src, dst, num_vertices=500)
        assert ogc.kcore(graph, threads=threads).cores.tolist() == core_numbers(src, dst, 500)


def test_a_graph_without_vertices_has_no_cores():
    assert ogc.kcore(ogc.Graph.from_edges([], [])).cores.tolist() == []


def test_unordered_cores_agree_with_networkx():
    src, dst, _ = random_edges(0, 400, 3000, skew=1)
    apart = src != dst
    graph = ogc.Graph.from_edges(src[apart], dst[apart], num_vertices=400, directed=False)
    program = ogc.compile(source_of("kcore_unordered").text)
    assert program.kcore(graph).tolist() == core_numbers(src, dst, 400)


def greedy_cost(sets, costs):
    """Of sequential greedy, which takes the first of equally good sets."""
    heap = sorted((costs[s] / len(members), s) for s, members in enumerate(sets) if members)
    covered, total = set(), 0
    while heap:
        price, s = heapq.heappop(heap)
        count = len(sets[s] - covered)
        if count and costs[s] / count > price:
            heapq.heappush(heap, (costs[s] / count, s))
        elif count:
            covered |= sets[s]
            total += costs[s]
    return total


def random_sets(seed, count=150, elements=200):
    rng = np.random.default_rng(seed)
    return [set(rng.integers(0, elements, rng.integers(0, 25)).tolist()) for _ in range(count)]


def check_cover(sets, cover):
    chosen = [sets[s] for s in cover.sets]
    times = np.bincount([e for members in chosen for e in members])
    assert set().union(*chosen) == set().union(*sets)
    assert all((times[list(members)] == 1).any() for members in chosen), "a set is redundant"


@pytest.mark.parametrize("seed", range(6))
def test_a_cover_is_minimal_cheap_and_the_same_on_any_threads(seed):
    sets = random_sets(seed)
    costs = np.random.default_rng(seed).integers(1, 50, len(sets)) if seed % 2 else None
    covers = [ogc.set_cover(sets, costs=costs, threads=threads) for threads in (1, 2, 7)]
    check_cover(sets, covers[0])
    assert all(cover.sets.tolist() == covers[0].sets.tolist() for cover in covers)
    each = np.ones(len(sets), int) if costs is None else costs
    assert covers[0].cost == each[covers[0].sets].sum() <= 1.03 * greedy_cost(sets, each)


def intervals(count, length):
    return [set(range(first, first + length)) for first in range(count)]


@pytest.mark.parametrize(("count", "length"), [(30_000, 2), (6000, 7), (8000, 40)])
@pytest.mark.parametrize("rise", [0, 1 / 700])
def test_a_long_chain_is_covered_as_cheaply_as_by_sequential_greedy(count, length, rise):
    sets, costs = intervals(count, length), 2 + rise * np.arange(count)
    covers = [ogc.set_cover(sets, costs=costs, threads=threads) for threads in (1, 3)]
    assert set().union(*(sets[s] for s in covers[0].sets)) == set().union(*sets)
    assert covers[0].sets.tolist() == covers[1].sets.tolist()
    assert covers[0].cost <= 1.01 * greedy_cost(sets, costs.tolist())


def chain(count):
    return intervals(count, 4)


def redundant_singles(count):
    """Greedy takes each set of one element, and then a dearer pair that holds it too."""
    return [{e} for e in range(count // 4)] + [{e // 3, -1 - e // 3} for e in range(count // 4 * 3)]


@pytest.mark.parametrize("make", [chain, redundant_singles])
def test_with_rising_costs_the_rounds_grow_with_the_logarithm(make):
    def rounds(count):
        costs = np.linspace(1, 9, count) * np.where(np.arange(count) < count // 4, 1, 3)
        return ogc.set_cover(make(count), costs=costs).stats.rounds

    assert rounds(40_000) < 2 * rounds(4000) < 4000


def test_free_sets_and_no_sets():
    assert ogc.set_cover([[1, 2], [1], [2], []], costs=[1, 0, 0, 0]).sets.tolist() == [1, 2]
    assert ogc.set_cover([]).cost == 0


def test_an_element_that_no_set_covers_is_named():
    with pytest.raises(ogc.GraphError, match="element 1"):
        ogc.set_cover(csr_array(np.array([[1, 0, 1]])))


def test_on_a_graph_each_vertex_covers_its_out_neighbours():
    graph = ogc.Graph.from_edges(["hub", "hub", "a"], ["a", "b", "b"])
    assert ogc.set_cover(graph).sets.tolist() == ["hub"]


def test_a_cover_of_large_sets_that_overlap():
    """No element has a sole holder, and recounting wastes enough for the graph to be pruned."""
    rng = np.random.default_rng(0)
    sets = [set((rng.random(size) ** 4 * 400).astype(int)) for size in rng.integers(5, 600, 400)]
    sets += sets
    cover = ogc.set_cover(sets, threads=3)
    assert set().union(*(sets[i] for i in cover.sets)) == set().union(*sets)
    assert cover.cost <= 1.03 * greedy_cost(sets, [1] * len(sets))


def test_redundant_sets_of_one_cost_are_dropped_in_order():
    for seed in range(8):
        src, dst, _ = random_edges(seed, 2000, 8000)
        graph = ogc.Graph.from_edges(src, dst, num_vertices=2000, directed=False)
        costs = np.random.default_rng(seed).integers(0, 3, 2000)
        sets = ogc.set_cover(graph, costs=costs, threads=7).sets
        assert sets.tolist() == ogc.set_cover(graph, costs=costs, threads=1).sets.tolist()
        members = csr_array((np.ones(2 * len(src)), (np.r_[src, dst], np.r_[dst, src]))) > 0
        times = members[sets].sum(axis=0)
        assert np.array_equal(times > 0, members.sum(axis=0) > 0)
        assert (members[sets] @ (times == 1)).all()
