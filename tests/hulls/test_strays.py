"""`learn(noise="auto")`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from intervals import Intervals
from sklearn.datasets import load_iris
from sklearn.metrics.pairwise import haversine_distances

import weakhull as wh
from weakhull.study import delaunay_graph, planted_boxes

DISCS = np.array([[0.25, 0.3], [0.7, 0.25], [0.55, 0.72]]), np.array([0.15, 0.12, 0.18])


def in_discs(points):
    return (np.linalg.norm(points[:, None] - DISCS[0], axis=2) < DISCS[1]).any(axis=1)


def task(name):
    """A space, some of its points with their true labels, and more points to test on."""
    random = np.random.default_rng(0)
    if name == "polygons":
        points, unseen = random.random((2, 6000, 2))
        return wh.Polygons(), points, in_discs(points), unseen, in_discs(unseen)
    if name == "boxes":
        concept = planted_boxes(4, 3, 0.2, seed=0)
        return wh.Boxes(), *concept.sample(4000, seed=1), *concept.sample(4000, seed=2)
    graph = delaunay_graph(3000, seed=0)
    vertices = np.arange(len(graph.positions))
    truth = wh.hull(graph.space, vertices[in_discs(graph.positions)], 3).contains(vertices)
    known = random.choice(vertices, 1200, replace=False)
    return graph.space, known, truth[known], vertices, truth


@pytest.mark.parametrize("share", [0, 0.02, 0.15])
@pytest.mark.parametrize(("name", "accuracy"), [("polygons", 0.975), ("boxes", 0.975), ("graph", 0.94)])
def test_the_true_regions_and_the_strays_are_found(name, accuracy, share):
    space, points, truth, unseen, unseen_truth = task(name)
    flipped = np.random.default_rng(1).random(len(truth)) < share
    labels = truth ^ flipped
    hull = wh.learn(space, points[labels], points[~labels], noise="auto")
    assert 3 <= hull.n_blocks <= 4
    assert np.mean(hull.contains(unseen) == unseen_truth) > accuracy

    aside = np.zeros(len(points), bool)
    aside[np.flatnonzero(labels)[list(hull.set_aside.positives)]] = True
    aside[np.flatnonzero(~labels)[list(hull.set_aside.negatives)]] = True
    assert aside.tolist() == (hull.contains(points) != labels).tolist()
    assert (aside != flipped).sum() <= max(0.3 * flipped.sum(), len(points) / 1000)
    assert wh.learn(space, points[labels][::-1], points[~labels][::-1], noise="auto") == hull


@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polygons()])
def test_labels_that_are_all_chance_have_no_region(space):
    positives, negatives = np.random.default_rng(0).random((2, 1500, 2))
    hull = wh.learn(space, positives, negatives, noise="auto")
    assert (hull.n_blocks, len(hull.set_aside.positives), hull.set_aside.negatives) == (0, 1500, ())


def test_one_stray_and_a_small_true_region():
    points = np.random.default_rng(0).random((4000, 2))
    island, stray = np.argsort(np.hypot(*(points - 0.92).T))[:7], np.hypot(*(points - DISCS[0][0]).T).argmin()
    labels = in_discs(points) | np.isin(np.arange(4000), island)
    labels[stray] = False
    hull = wh.learn(wh.Polygons(), points[labels], points[~labels], noise="auto")
    assert (hull.n_blocks, hull.set_aside) == (4, ((), ((~labels[:stray]).sum(),)))
    assert wh.learn(wh.Polygons(), points[labels], points[~labels], noise="auto", min_support=8).n_blocks == 3


@pytest.mark.parametrize("state", ["MI", "TX", "RI", "DC", "HI", "WV"])
def test_a_state_stays_whole_but_for_a_few_airports_on_its_border(state):
    table = pd.read_csv(Path(__file__).parents[2] / "examples/airports.csv").dropna()
    places, inside = table[["longitude", "latitude"]], table.state == state
    examples = wh.Polygons(), places[inside], places[~inside]
    assert wh.learn(*examples, noise="auto", learner="hull").set_aside == ((), ())
    assert len(wh.learn(*examples, noise="auto").set_aside.positives) <= inside.sum() / 8


@pytest.mark.parametrize("kind", ["own", "matrix", "line"])
def test_a_point_with_both_labels_is_no_refusal(kind):
    space = {"own": Intervals(), "matrix": wh.FiniteMetric.from_points(np.c_[:60]), "line": wh.Boxes()}[kind]
    shaped = (lambda points: np.c_[points]) if kind == "line" else list
    hull = wh.learn(space, shaped([*range(30), 50]), shaped([12, *range(30, 60)]), noise="auto")
    assert (hull.n_blocks, hull.set_aside) == (1, ((30,), (0,)))


def test_tiny_inputs():
    assert wh.learn(wh.Boxes(), [[0]], [], noise="auto").n_blocks == 1
    assert wh.learn(wh.Polygons(), [[0, 0]], [[1, 1]], noise="auto").set_aside == ((), ())
    assert sum(map(len, wh.learn(wh.Polygons(), [[0, 0]], [[0, 0]], noise="auto").set_aside)) == 1
    with pytest.raises(wh.InputError, match="Give 'auto'"):
        wh.learn(wh.Boxes(), [[0]], [], noise="atuo")


def test_the_command_names_the_way_out_and_lists_the_strays(run):
    points = np.random.default_rng(0).random((1500, 2)).round(4)
    flipped = np.random.default_rng(1).random(1500) < 0.05
    pd.DataFrame(points, columns=["x", "y"]).assign(kind=in_discs(points) ^ flipped).to_csv(
        "map.csv", index=False
    )
    line = "learn map.csv --label kind --positive true --space polygons"
    assert "--noise auto" in run(line).stderr
    assert "--noise auto" in run("learn - --label kind --positive a", 3, "x,kind\n1,a\n1,b\n").stderr
    assert "needs --noise auto" in run(f"{line} --set-aside strays.csv", 2).stderr

    said = run(f"{line} --noise auto --set-aside strays.csv -o model.json --plot map.png").stdout
    strays = pd.read_csv("strays.csv")
    assert said.startswith("3 blocks")
    assert f"Set aside as strays, on the wrong side of the edge: {len(strays)} rows" in said
    assert strays[["x", "y"]].to_numpy().tolist() == points[strays.line - 2].tolist()
    assert flipped[strays.line - 2].mean() > 0.9
    assert json.loads(run(f"{line} --noise auto --json").stdout)["set_aside"] == strays.line.tolist()
    assert sum(map(len, wh.load("model.json").set_aside)) == len(strays)


def test_a_fuzzy_edge_gives_one_block():
    random = np.random.default_rng(0)
    points = random.normal(size=(4000, 2))
    labels = (points**4).sum(axis=1) ** 0.25 + random.logistic(0, 0.08, 4000) < 0.9
    hull = wh.learn(wh.Polygons(), points[labels], points[~labels], noise="auto")
    assert (hull.n_blocks, hull.learner, hull.volume) == (1, "likelihood", pytest.approx(3.0, rel=0.06))


@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polytopes()])
def test_rare_clean_positives_are_kept(space):
    points = np.random.default_rng(0).standard_t(4, (4000, 5))
    labels = (points[:, 0] > 1.2) & (points[:, 1] > 0.8)
    hull = wh.learn(space, points[labels], points[~labels], noise="auto")
    assert (hull.n_blocks, hull.set_aside) == (1, ((), ()))


@pytest.mark.parametrize(
    ("space", "centres"),
    [
        ("lonlat", [[10, 50], [25, 45]]),
        ("sphere", [[180, 10], [-165, 20]]),
        ("sphere", [[0, 88], [170, -20], [-40, -10]]),
    ],
)
def test_caps_on_the_globe(space, centres):
    random, is_wide = np.random.default_rng(0), len(centres) > 2
    places = np.column_stack(
        [random.uniform(-180, 180, 5000), np.degrees(np.arcsin(random.uniform(-1, 1, 5000)))]
    )
    if not is_wide:
        places = (centres[0] + random.uniform([-10, -15], [25, 20], (5000, 2)) + 180) % 360 - 180
    away = haversine_distances(np.radians(places[:, ::-1]), np.radians(centres)[:, ::-1])
    truth = np.degrees(away.min(axis=1)) < (28 if is_wide else 4.5)
    labels = truth ^ (random.random(5000) < 0.05)
    own = {"lonlat": wh.LonLat, "sphere": wh.Sphere}[space]()
    hull = wh.learn(own, places[labels], places[~labels], noise="auto")
    model = wh.WeaklyConvexClassifier(space).fit(places, labels)
    assert (hull.n_blocks, len(model.blocks_), model.learner_) == (len(centres), len(centres), "likelihood")
    assert min(np.mean(hull.contains(places) == truth), model.score(places, truth)) > 0.985


def test_the_learner_can_be_named(tmp_path):
    points = np.random.default_rng(0).random((1500, 2))
    examples = wh.Polygons(), points[in_discs(points)], points[~in_discs(points)]
    assert wh.learn(*examples, noise="auto", learner="hull") == wh.learn(*examples)
    assert wh.learn(*examples, noise="auto", cv=0).learner == "likelihood"
    wh.learn(*examples, noise="auto", learner="likelihood").save(tmp_path / "hull.json")
    assert wh.load(tmp_path / "hull.json").learner == "likelihood"
    with pytest.raises(wh.InputError, match="Pass noise='auto'"):
        wh.learn(*examples, learner="likelihood")
    with pytest.raises(wh.InputError, match="likelihood"):
        wh.learn(*examples, noise="auto", learner="votes")


@pytest.mark.filterwarnings("error")
def test_confetti_is_never_silent(run):
    iris = load_iris(as_frame=True).frame
    X, is_virginica = iris.drop(columns="target"), iris.target == 2
    with pytest.warns(wh.WeakHullWarning, match="46 blocks.*noise='auto'"):
        wh.learn(wh.Boxes(), X[is_virginica], X[~is_virginica])
    assert wh.learn(wh.Boxes(), X[is_virginica], X[~is_virginica], noise="auto").n_blocks <= 2
    assert wh.learn(wh.Boxes(), X[iris.target == 0], X[iris.target > 0]).n_blocks == 1

    iris.to_csv("iris.csv", index=False)
    line = "learn iris.csv --label target --positive 2"
    plain, fitted = (json.loads(run(f"{line} --json {more}").stdout) for more in ("", "--noise auto"))
    assert plain["cv_positives_found"] < 0.3 < 0.6 < fitted["cv_positives_found"]
    assert plain["cv_negatives_inside"] < 0.05
    assert "On held-out rows" in run(line).stdout
    assert "held-out" not in run(f"{line} --cv 0").stdout


def test_copies_of_a_row_do_not_raise_the_held_out_share(run):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.random((200, 3)), columns=list("abc")).assign(y=random.integers(2, size=200))
    pd.concat([table] * 4).to_csv("copies.csv", index=False)
    found = json.loads(run("learn copies.csv --label y --positive 1 --json").stdout)
    assert found["cv_positives_found"] < 0.1
