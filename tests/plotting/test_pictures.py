"""What the pictures hold."""

import io
import itertools

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from scipy.spatial.distance import pdist, squareform

import weakhull as wh
from weakhull import plotting
from weakhull.plotting import _style as style


@pytest.fixture(autouse=True)
def _rendered_and_closed():
    yield
    for number in plt.get_fignums():
        plt.figure(number).savefig(io.BytesIO(), dpi=30)
    plt.close("all")


def marks(ax, label):
    (found,) = [one for one in ax.collections if one.get_label().startswith(label)]
    return found.get_offsets().tolist()


@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polygons()])
def test_a_learned_hull_is_framed_and_shows_what_stops_it(space):
    positives, negatives = [[0, 0], [1, 0], [0, 1], [6, 0], [6, 1]], [[900, 900], [3, 0.5]]
    ax = plt.subplots()[1]
    assert plotting.plot_hull(wh.learn(space, positives, negatives), positives, negatives, ax=ax) is ax
    assert ax.get_xlim()[0] < 0 < 6 < ax.get_xlim()[1] < 10
    assert len(ax.collections[0].get_paths()) == 2
    assert marks(ax, "the negative that stops it") == [[3, 0.5]]
    assert ax.lines[0].get_xydata().max(axis=0).tolist() == [6, 1]


def test_any_two_columns_with_names_that_are_not_mathematics():
    table = {"a": [0, 1], r"$\broken$": [2, 3], "_c": [4, 5]}
    found = wh.hull(wh.Boxes(), table, 9)
    ax = plotting.plot_hull(found, table, columns=["_c", 1])
    assert marks(ax, "positive") == [[4, 2], [5, 3]]
    assert ax.get_ylabel() == r"\$\broken\$"
    with pytest.raises(wh.InputError, match="no column 'd'"):
        plotting.plot_hull(found, columns=["a", "d"])


def test_lines_points_terms_and_nothing():
    assert plotting.plot_hull(wh.hull(wh.Boxes(), [[1], [2], [7]], 1)).get_title() == "2 boxes at θ = 1"
    assert plotting.plot_hull(wh.hull(wh.Polygons(), [[3, 3]], 1)).get_xlim()[0] < 3
    assert plotting.plot_hull(wh.hull(wh.Polygons(), [], 1)).get_title() == "no polygons"
    assert plotting.plot_hull(wh.hull(wh.Hamming(), ["100", "101"], 2)).images[0].get_array().tolist() == [
        [2, 0, 1]
    ]


@pytest.mark.parametrize(
    ("far", "title"),
    [([], "1 polygon"), ([[9, 9]], "2 blocks"), ([[9, 9], [9, 8], [9, 7]], "2 blocks")],
)
def test_a_title_calls_no_point_or_segment_a_polygon(far, title):
    assert wh.hull("polygons", [[0, 0], [1, 0], [0, 1], *far], 2).plot().get_title() == f"{title} at θ = 2"


def test_chains():
    points = [[0, 0], [1, 0], [5, 0]]
    found = wh.chain(wh.Polygons(), points)
    assert plotting.plot_chain(found).lines[0].get_xydata()[:3].tolist() == [[0, 3], [1, 2], [4, 1]]
    assert [ax.get_title()[0] for ax in plotting.plot_hulls(found, [0, 2, 9], points)] == ["3", "2", "1"]
    assert plotting.plot_chain(wh.chain("sphere", points)).get_xlabel() == "θ in km"
    with pytest.raises(wh.InputError, match="not both"):
        found.at(1).plot(columns=[0, 1], positions={})
    panels = plt.subplots(1, 2)[1]
    assert plotting.plot_hulls(wh.chain(wh.Graph(nx.path_graph(9)), [0, 8]), [1, 8], ax=panels) == list(
        panels
    )


def test_a_graph_against_the_truth():
    found = wh.hull(wh.Graph(nx.path_graph(6)), [1, 3], 2)
    ax = plotting.plot_graph(
        found, [1, 3], [5], positions={vertex: (vertex, 0) for vertex in range(6)}, truth=[2, 3, 4]
    )
    outcomes = ["true positive", "false positive", "false negative", "true negative", "negative example"]
    assert [[x for x, _ in marks(ax, label)] for label in outcomes] == [[2, 3], [1], [4], [0, 5], [5]]


@pytest.mark.parametrize("side", [8, 40])
def test_a_layout_follows_distances_and_parts_components(side):
    graph = nx.disjoint_union_all([nx.grid_2d_graph(side, side), nx.path_graph(5), nx.empty_graph(3)])
    places = plotting.layout(wh.Graph(graph))
    assert (
        np.corrcoef(pdist(places[: side**2]), pdist(list(itertools.product(range(side), repeat=2))))[0, 1]
        > 0.97
    )
    assert squareform(pdist(places))[: side**2, side**2 :].min() >= 0.99


def test_classifiers():
    X, y = {"a": [0, 1, 8, 9], "kind": list("uvuv"), "b": [0, 1, 0, 1]}, ["$x", "$x", "_y", "_y"]
    ax = plotting.plot_classifier(wh.WeaklyConvexClassifier().fit(X, y), X, columns=["a", "b"])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [r"\$x", " _y"]
    assert marks(ax, " _y") == [[8, 0], [9, 1]]
    model = wh.VertexClassifier(nx.path_graph(5)).fit([0, 2, 4], list("aab"))
    assert len(marks(plotting.plot_classifier(model, [0, 2, 4]), "labelled")) == 3


@pytest.mark.parametrize("layout", [None, "constrained"])
@pytest.mark.parametrize("panels", [1, 2])
def test_the_legend_fits_any_figure(layout, panels):
    figure, axes = plt.subplots(1, panels, figsize=(8, 4), layout=layout, squeeze=False)
    examples = [[0, 0], [1, 1], [4, 4]], [[3, 3]]
    ax = plotting.plot_hull(wh.learn(wh.Boxes(), *examples), *examples, ax=axes[0, 0])
    figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert figure.bbox.count_contains(box.corners()) == 4
    assert not box.overlaps(ax.xaxis.label.get_window_extent())


def test_each_function_says_what_it_draws():
    with pytest.raises(wh.InputError, match="plot_hull draws a Hull, and this is a Chain"):
        plotting.plot_hull(wh.chain(wh.Boxes(), [[0]]))
    with pytest.raises(wh.InputError, match="Wrap other graphs"):
        plotting.layout([(0, 1)])


def test_rules_open_as_bars_and_are_drawn_only_in_columns_that_they_test():
    random = np.random.default_rng(0)
    X = {
        "age": random.integers(1, 80, 900),
        "fare": random.random(900),
        "deck": random.choice(list("ABC"), 900),
    }
    y = np.where(((X["deck"] == "B") | (X["age"] < 15)) ^ (random.random(900) < 0.1), "saved", "lost")
    model = wh.WeaklyConvexClassifier(learner="decision-list").fit(X, y)
    table, ax = model.rule_table(), model.plot(X, y)
    widths = np.reshape([bar.get_width() for bar in ax.patches], (2, -1))
    assert widths.max(axis=0) == pytest.approx([row["precision"] for row in table])
    assert not ax.collections
    assert ax.get_title() == "1 rule, and one for all other rows"
    (regions,) = (
        one
        for one in model.plot(X, y, columns=["age", "fare"]).collections
        if isinstance(one, PolyCollection)
    )
    assert len(regions.get_paths()) == sum("age" in row["conditions"] for row in table) < len(table)
    for path in regions.get_paths():
        assert path.get_extents().intervaly.tolist() == [X["fare"].min(), X["fare"].max()]


def test_a_small_answer_in_a_large_graph_fills_the_picture():
    grid = nx.grid_2d_graph(100, 100)
    found = wh.hull(wh.Graph(grid), [(50, 50), (54, 55)], 20)
    left, right = found.plot(positions={vertex: vertex for vertex in grid}).get_xlim()
    assert 45 < left < 50 < 54 < right < 60


def test_regions_lie_above_their_negatives():
    ax = wh.hull("polygons", [[0, 0], [1, 0], [0, 1]], 9).plot(None, [[0.2, 0.2], [1, 1]])
    assert marks(ax, "negative inside") == [[0.2, 0.2]]
    assert ax.collections[0].zorder > max(one.zorder for one in ax.collections[1:])


@pytest.mark.parametrize(("height", "aspect"), [(10, 1), (0.1, "auto")])
def test_distances_are_true_unless_that_leaves_a_strip(height, aspect):
    assert wh.hull("polygons", [[0, 0], [20, 0], [9, height]], 99).plot().get_aspect() == aspect


def test_shadows_open_on_the_most_telling_columns_and_fade_what_is_outside():
    corners = [[0, 0, 0, 0], [9, 9, 9, 9]]
    positives, negatives = [*corners, [1, 2, 3, 20]], [[0, 0, 12, 5], [9, 9, -3, 5], [4, 4, 4, 4]]
    ax = wh.hull("boxes", corners, 99).plot(positives, negatives)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x2", "x3")
    drawn = {one.get_label(): one for one in ax.collections}
    assert drawn["positive"].get_offsets().tolist() == [[0, 0], [9, 9]]
    assert marks(ax, "positive outside") == [[3, 20]]
    assert to_hex(drawn["positive outside"].get_facecolor()[0]) == "#a4b9d0"
    assert marks(ax, "negative inside") == [[4, 4]]


def test_a_graph_marks_the_negatives_inside():
    found = wh.hull(wh.Graph(nx.path_graph(6)), [1, 3], 2)
    ax = plotting.plot_graph(found, [1, 3], [2, 5], positions={vertex: (vertex, 0) for vertex in range(6)})
    assert (marks(ax, "negative inside"), marks(ax, "negative example")) == ([[2, 0]], [[5, 0]])


@pytest.mark.parametrize("width", [5, 8])
def test_metres_are_plain_numbers_that_do_not_collide(width):
    points = np.random.default_rng(0).random((40, 2)) * 3500 + [698_200, 3_158_000]
    figure, ax = plt.subplots(figsize=(width, 7), layout="constrained")
    plotting.plot_hull(wh.hull("polygons", points, np.inf, cover=[0.5, 0.95]), points, ax=ax)
    figure.draw_without_rendering()
    assert "3160000" in [label.get_text() for label in ax.get_yticklabels()]
    assert ax.yaxis.get_offset_text().get_text() == ""
    for axes in (ax, *ax.child_axes):
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert len(boxes) > 1
        assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))


def test_colours_are_named_without_points():
    X, y = {"a": [0, 1, 0, 8, 9, 9], "b": [0, 0, 1, 8, 8, 9]}, list("uuuvvv")
    for ax in (
        wh.hull("polygons", X, 9, by=y).plot(),
        wh.WeaklyConvexClassifier("polygons").fit(X, y).plot(columns=["a", "b"]),
    ):
        assert [text.get_text() for text in ax.get_legend().get_texts()] == ["u", "v"]
        keys = [to_hex(key.get_facecolor()[0]) for key in ax.get_legend().legend_handles]
        assert keys == style.hex_colours(np.arange(2))


def test_labels_in_place_of_negatives_get_the_hint_of_learn():
    points = [[0, 0], [1, 1], [5, 5]]
    with pytest.raises(wh.InputError, match="look like labels"):
        wh.hull("boxes", points, 2).plot(points, [True, False, True])
