"""Whatever is learned, in any space, saves, loads and gives the same answers."""

import io
import math
import pickle
import warnings
from contextlib import suppress
from pathlib import Path

import kinds
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import released
from tables import mixed

import weakhull as wh

HERE = Path(__file__).parent
SEEDS = range(4)


def table(random, width):
    """Numbers of any size and few digits, in which a column may be constant, a share, or another in a new unit."""
    count = random.choice([4, 12, 40])
    rows = (random.normal(size=(count, width)) * 10.0 ** random.integers(-1, 4, width)).round(1)
    kind = random.choice(["plain", "constant", "shares", "converted", "converted"])
    if kind == "constant":
        rows[:, 0] = 0.3
    if kind == "shares":
        rows = (abs(rows) + 0.1) / (abs(rows) + 0.1).sum(axis=1, keepdims=True)
    if kind == "converted":
        rows[:, 1] = rows[:, 0] * random.choice([1.8, 2.54, -0.45359237, 1 / 3]) + 32
    return rows[random.integers(count, size=count + 4)]


def examples(name, random):
    """A space, and points of it."""
    if name == "graph":
        graph = nx.gnm_random_graph(30, 36, int(random.integers(1000)))
        return wh.Graph(list(graph.edges), random.integers(0, 9, 36) / 10, vertices=range(30)), np.arange(30)
    if name == "metric":
        return wh.FiniteMetric.from_points(points := table(random, 3), epsilon=0.1), np.arange(len(points))
    if name == "hamming":
        return wh.Hamming(), random.integers(2, size=(20, 9))
    if name in ("sphere", "lonlat"):
        return name, (random.normal(size=(25, 2)) + random.uniform(-1, 1, 2) * (176, 70)).round(2)
    if name == "polygons":
        return name, table(random, 2)
    space = {"boxes": wh.Boxes, "polytopes": wh.Polytopes}[name]
    return space(random.choice([None, "range"])), table(random, random.integers(2, 5))


def models(name, random):
    """Each with the points to ask it about. A job that refuses these examples gives none."""
    space, points = examples(name, random)
    key = points if points.ndim == 1 else points[:, -1]
    y = (key > np.median(key)) ^ (random.random(len(key)) < 0.1)
    inside, outside = points[y], points[~y]
    if points.ndim == 1:
        classifier = wh.VertexClassifier(space, background=None)
    else:
        classifier = wh.WeaklyConvexClassifier(
            name, learner=str(random.choice(["auto", "hull", "likelihood"]))
        )
    jobs = [
        lambda: wh.learn(space, inside, outside, noise="auto"),
        lambda: wh.learn(space, inside, outside, strategy="local", noise=0.3, min_support=2),
        lambda: wh.hull(space, inside, 2).widened(outside),
        lambda: wh.hull(space, points, math.inf, by=y, cover=[0.5, 1]),
        lambda: classifier.fit(points, y),
    ]
    if name in ("polygons", "lonlat", "sphere"):
        jobs.append(lambda: wh.hull(space, points, 3, buffer=0.5))
    if name == "polytopes":
        jobs.append(lambda: classifier.region(True, 0.6))
    for job in jobs:
        with suppress(wh.WeakHullError):
            yield job(), points


def assert_round_trips(model, points, path):
    before = released.answers(model, points)
    model.save(path)
    for again in (wh.load(path), pickle.loads(pickle.dumps(model))):
        np.testing.assert_equal(released.answers(again, points) | {"texts": 0}, before | {"texts": 0})


@pytest.fixture(autouse=True)
def _quietly():
    with warnings.catch_warnings(action="ignore"):
        yield


@pytest.mark.parametrize(
    "name", ["boxes", "polygons", "polytopes", "sphere", "lonlat", "hamming", "graph", "metric"]
)
def test_what_is_learned_in_a_space_opens_again(name, tmp_path):
    found = [one for seed in SEEDS for one in models(name, np.random.default_rng(seed))]
    assert len(found) >= 2 * len(SEEDS)
    for model, points in found:
        assert_round_trips(model, points, tmp_path / "model.json")


@pytest.mark.parametrize("space", ["boxes", "polytopes"])
@pytest.mark.parametrize("seed", range(3))
def test_rules_for_a_mixed_table_open_again(space, seed, tmp_path):
    X, y = mixed(seed, 80)
    assert_round_trips(wh.WeaklyConvexClassifier(space).fit(X, y), X, tmp_path / "model.json")


def test_a_column_beside_itself_in_another_unit_gives_a_flat_that_opens(tmp_path):
    for seed in range(60):
        celsius, other = np.random.default_rng(seed).uniform(-10, 35, (2, 12)).round(1)
        hull = wh.hull("polytopes", np.column_stack([celsius, celsius * 1.8 + 32, other]), math.inf)
        hull.save(tmp_path / "model.json")
        assert wh.load(tmp_path / "model.json") == hull


def test_a_released_file_whose_flat_has_a_rounded_pivot_opens():
    rows = pd.read_csv(HERE / "temperatures.csv")
    fresh = wh.WeaklyConvexClassifier("polytopes").fit(rows.drop(columns="label"), rows["label"])
    assert wh.load(HERE / "temperatures.json").predict(rows).tolist() == fresh.predict(rows).tolist()


def test_a_new_pickle_names_no_class_of_ours():
    class Strict(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("weakhull") or (module, name) == ("weakhull.pickles", "restore")
            return super().find_class(module, name)

    for thing, _ in kinds.objects().values():
        assert type(Strict(io.BytesIO(pickle.dumps(thing))).load()) is type(thing)
