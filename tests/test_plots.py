import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from ogc.api.display.sheet import Sheet
from ogc.graphs import road
from ogc.tools.cli import main
from PIL import Image
from support import random_graph

import ogc

TOWNS = ["$a_{$", "b", "c"], ["b", "c", "$\\x$"], [5, 7, 1]
PLACES = [(60, 10), (61, 11), (60.5, 10), (60.5, 12)]  # in the order of the labels


@pytest.fixture
def draw(tmp_path, monkeypatch, capsys):
    """Runs a command on a graph, and gives the axes that it saved."""
    monkeypatch.chdir(tmp_path)
    figures, save = [], Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda figure, *a, **k: (figures.append(figure), save(figure, *a, **k))
    )

    def draw(graph, line, err=""):
        graph.save("$g_{$.ogc")
        assert main([*line.split(), "$g_{$.ogc", "--plot", "out.png"]) == 0
        printed = capsys.readouterr()
        assert printed.out.startswith("vertex\t") and printed.err == err
        with Image.open("out.png") as image:
            assert image.format == "PNG" and 400 < min(image.size) <= max(image.size) < 1400
        return figures[-1].axes[0]

    return draw


def heights(axes):
    return [bar.get_height() for bar in axes.patches]


def texts(axes):
    return [text.get_text() for text in axes.texts]


def test_the_bars_count_the_reached_vertices(draw):
    graph, expected = random_graph(0, m=600, weights=(1, 4))
    distances = expected(0)
    assert np.isinf(distances).any()
    counts = np.bincount(distances[np.isfinite(distances)].astype(int))
    assert heights(draw(graph, "sssp --source 0")) == counts.tolist()


@pytest.mark.parametrize("scale", [1e-320, 1.0, 1e307])
def test_distances_of_any_size(draw, scale):
    graph = ogc.Graph.from_edges([0, 0, 0], [1, 2, 3], np.array([0.1, 10.5, 10.5]) * scale)
    bars = heights(draw(graph, "sssp --source 0"))
    assert (bars[0], bars[-1], sum(bars)) == (2, 2, 4)


def test_cores(draw):
    triangle_with_tail = [0, 1, 2, 2], [1, 2, 0, 3]
    assert heights(draw(ogc.Graph.from_edges(*triangle_with_tail), "kcore")) == [0, 1, 3]
    dots = draw(ogc.Graph.from_edges(*triangle_with_tail, coords=PLACES), "kcore").collections[1]
    a, b, c, tail = map(tuple, dots.get_facecolor())
    assert a == b == c != tail


def test_scores(draw):
    graph = ogc.Graph.from_edges(*TOWNS, coords=PLACES)
    dots = draw(graph, "betweenness").collections[1]
    first, last, b, c = dots.get_facecolor()[:, :3].sum(axis=1)
    assert first == last > b == c
    assert heights(draw(ogc.Graph.from_edges(*TOWNS), "accessibility")) == [0, 1, 1, 1, 1]


def test_a_result_draws_itself():
    found = ogc.betweenness(ogc.Graph.from_edges(*TOWNS, coords=PLACES), edges=True)
    (lines, _), axes = found.plot(Figure().add_subplot()).collections, Figure().add_subplot()
    assert lines.get_segments()[np.argmax(lines.get_linewidth())].tolist() == [
        [10, 60.5],
        [12, 60.5],
    ]
    assert pickle.loads(pickle.dumps(found)).plot(axes) is axes
    assert heights(axes) == [0, 0, 0, 2, 1]


def test_every_result_with_a_plot_draws_itself():
    def drawn(result):
        return result.plot(Figure().add_subplot())

    graph = ogc.Graph.from_edges(*TOWNS, coords=PLACES)
    paths, route, cores = ogc.sssp(graph, "b", limit=7), ogc.ppsp(graph, "b", "c"), ogc.kcore(graph)
    is_grey = np.ptp(drawn(paths).collections[1].get_facecolor()[:, :3], axis=1) < 0.1
    assert is_grey.tolist() == [True, True, False, False]
    assert drawn(route).lines[0].get_xydata().tolist() == [[10, 60.5], [12, 60.5]]
    assert len(drawn(cores).collections[1].get_offsets()) == 4
    assert heights(drawn(ogc.sssp(graph, []))) == []
    paths, route, cores = pickle.loads(pickle.dumps((paths, route, cores)))
    assert heights(drawn(paths)) == [1, 0, 0, 0, 0, 0, 0, 1]
    assert drawn(route).lines[0].get_xdata().tolist() == [0, 7]
    assert heights(drawn(cores)) == [0, 4]

    trials = [ogc.Trial(ogc.Schedule(), *each) for each in [(1, "measured"), (np.inf, "failed")]]
    tuning = ogc.Tuning(ogc.Schedule(), 1, trials, False)
    assert [line.get_label() for line in drawn(tuning).lines[2:]] == ["measured", "failed"]
    assert tuning.to_pandas().relative_time.tolist() == [1, np.inf]


def test_a_route_without_coordinates_shows_its_steps(draw):
    axes = draw(ogc.Graph.from_edges(*TOWNS), "ppsp --source $a_{$ --target $\\x$")
    assert [tick.get_text() for tick in axes.get_yticklabels()] == ["$a_{$", "b", "c", "$\\x$"]
    assert axes.lines[0].get_xdata().tolist() == [0, 5, 12, 13]


def test_a_route_on_a_map(draw):
    axes = draw(ogc.Graph.from_edges(*TOWNS, coords=PLACES), "ppsp --source b --target $\\x$")
    assert axes.lines[0].get_xydata().tolist() == [[10, 60.5], [12, 60.5], [10, 60]]
    assert {"b", "$\\x$"} < set(texts(axes))


@pytest.mark.parametrize("coords", [None, PLACES])
def test_no_path(draw, coords):
    graph = ogc.Graph.from_edges(*TOWNS, coords=coords)
    axes = draw(graph, "ppsp --source c --target b", "ogc: there is no path from c to b\n")
    assert "$g_{$.ogc: no path" in texts(axes)


def test_unreached_vertices_are_grey(draw):
    axes = draw(ogc.Graph.from_edges(*TOWNS, coords=PLACES), "sssp --source b")
    is_grey = np.ptp(axes.collections[1].get_facecolor()[:, :3], axis=1) < 0.1
    assert is_grey.tolist() == [False, True, False, False]


@pytest.mark.parametrize("count", [0, 1])
@pytest.mark.parametrize("has_coords", [False, True])
def test_graphs_without_edges(draw, count, has_coords):
    coords = np.full((count, 2), 90) if has_coords else None
    draw(ogc.Graph.from_edges([], [], num_vertices=count, coords=coords), "kcore")


def test_a_large_map_is_an_image_that_is_darkest_at_the_source(draw):
    graph = road(20_000)
    axes = draw(graph, f"sssp --source {graph.labels[graph.coords.sum(axis=1).argmin()]}")
    image = axes.images[0].get_array()
    rows, columns = np.nonzero(image[..., 3])
    brightness = image[rows, columns, :3].sum(axis=1)
    assert np.corrcoef(rows + columns, brightness)[0, 1] > 0.8


def test_an_edge_across_the_date_line_is_short_and_unbroken():
    graph = ogc.Graph.from_edges([0], [1], coords=[(-17, 179.5), (-17, -179.5)])
    sheet = Sheet(graph, np.arange(2))
    assert 1 < sheet.high[0] - sheet.low[0] < 2
    rows, columns = np.nonzero(sheet.raster(np.zeros(2, np.int8))[1])
    assert len(set(rows)) == 1 and set(np.diff(columns)) == {1} and len(columns) > 600


def test_edges_that_would_blot_out_the_map_are_left_out():
    coords = np.random.default_rng(0).uniform(-50, 50, (1000, 2))
    graph, _ = random_graph(0, n=1000, m=100_000, coords=coords)
    _, cover = Sheet(graph, np.arange(1000)).raster(np.zeros(1000, np.int8))
    assert 990 < cover.sum() <= 1000


def test_missing_characters_give_one_warning(draw):
    warning = "ogc: warning: out.png: the font lacks some characters of the names\n"
    draw(ogc.Graph.from_edges(["東京"], ["大阪"]), "sssp --source 東京", warning)


def test_the_missing_extra_is_named_before_the_graph_is_read(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["kcore", "missing.gr", "--plot", "out.png"]) == 1
    assert 'pip install ".[plot]"' in capsys.readouterr().err
    assert not Path("out.png").exists()
