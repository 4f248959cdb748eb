"""Model files: exact round trips, files of released versions, and damaged ones."""

import json
import math
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from intervals import Intervals
from tables import mixed

import weakhull as wh
from weakhull.protocols import _envelope as _model_file

SAVED = Path(__file__).parent / "models"
POINTS = np.random.default_rng(0).random((24, 2)) * 3
BITS = (np.random.default_rng(0).random((24, 70)) < 0.02) ^ (np.arange(24) % 3 == 0)[:, None]
GRID = nx.grid_2d_graph(4, 5)


def samples():
    """One model of each kind, with points to ask it about."""
    X, y = mixed(0, 60)
    frame, rows = {"x": POINTS[:, 0], "y": POINTS[:, 1]}, list(range(24))
    roads = wh.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("e", "f")], [0.1, 0.2, 0, 1])
    cloud = wh.FiniteMetric.from_points(frame, "cityblock", 0.1)
    return {
        "boxes": (
            wh.learn(wh.Boxes(), {name: column[:12] for name, column in frame.items()}, POINTS[12:]),
            frame,
        ),
        "polygons": (wh.learn(wh.Polygons(), POINTS[:12], POINTS[12:], strategy="local"), POINTS),
        "hamming": (wh.hull(wh.Hamming(), BITS[:8], 4), BITS),
        "lonlat": (wh.hull(wh.LonLat(), POINTS[:8] + (178, 0), math.inf), POINTS[8:] + (178, 0)),
        "empty": (wh.hull(wh.Boxes(), [], 1), POINTS),
        "graph": (wh.learn(wh.Graph(GRID), [(0, 0), (1, 1), (3, 4)], [(2, 3)]), list(GRID)),
        "weighted-graph": (wh.learn(roads, ["a", "c"], []), roads.vertices),
        "metric-points": (wh.hull(cloud, range(6), 1), rows),
        "metric-matrix": (wh.hull(wh.FiniteMetric(roads.distances()), [0, 2], 1), rows[:6]),
        "custom": (wh.learn(Intervals(), [1, 2, 9], [5]), rows),
        "classifier": (
            wh.WeaklyConvexClassifier().fit(X[:40], y[:40]),
            X[30:].astype(object).where(X.notna(), None).to_dict("list"),
        ),
        "polygon-classifier": (
            wh.WeaklyConvexClassifier("polygons").fit(POINTS[:16], POINTS[:16, 0] > 1.5),
            POINTS,
        ),
        "vertex-classifier": (wh.VertexClassifier(GRID).fit([(0, 0), (1, 1), (3, 4)], [7, 7, 8]), list(GRID)),
    }


KINDS = [path.name.removesuffix(".answers.json") for path in sorted((SAVED / "1").glob("*.answers.json"))]


@pytest.fixture(scope="module")
def models():
    return samples()


def answers(model, points):
    if isinstance(model, wh.Hull):
        facts = [model.theta, model.theta_limit, list(model.blockers), model.strategy, model.n_blocks]
        return {"exact": [*facts, model.block_of(points).tolist()], "close": model.distance(points).tolist()}
    close = model.predict_proba(points).ravel().tolist() if hasattr(model, "predict_proba") else []
    return {
        "exact": [model.predict(points).tolist(), model.covers(points).tolist(), model.coverage_],
        "close": close,
    }


def test_every_kind_of_model_has_a_saved_file(models):
    assert sorted(models) == sorted(KINDS)


@pytest.mark.parametrize("kind", KINDS)
def test_a_round_trip_is_exact(kind, models, tmp_path):
    model, points = models[kind]
    model.save(tmp_path / "first.json")
    loaded = wh.load(tmp_path / "first.json", space=Intervals())
    assert answers(loaded, points) == answers(model, points)
    assert wh.export(loaded, "rules") == wh.export(model, "rules")
    loaded.save(tmp_path / "second.json")
    assert (tmp_path / "second.json").read_bytes() == (tmp_path / "first.json").read_bytes()


@pytest.mark.parametrize(
    "path", sorted(SAVED.glob("*/*.answers.json")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_files_of_released_versions_give_their_old_answers(path):
    """These files are never written again: a new format version adds a folder."""
    recorded = json.loads(path.read_text())
    found = answers(wh.load(str(path).replace(".answers", ""), space=Intervals()), recorded["points"])
    assert found["exact"] == recorded["exact"]
    assert found["close"] == pytest.approx(recorded["close"], rel=1e-9)


def test_a_loaded_space_still_works():
    assert wh.hull(wh.load(SAVED / "1/weighted-graph.json").space, ["e", "f"], 1).blocks == [("e", "f")]
    assert (
        wh.load(SAVED / "1/metric-points.json").extend([0]).n_blocks
        == wh.load(SAVED / "1/metric-points.json").n_blocks
    )
    with pytest.raises(wh.InputError, match="not the whole matrix"):
        wh.load(SAVED / "1/metric-matrix.json").extend([1])
    with pytest.raises(wh.InputError, match=r"space of your own \(Intervals\)"):
        wh.load(SAVED / "1/custom.json")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-40], "cut short"),
        (lambda text: "", "cannot be read as JSON"),
        (lambda text: "[1]", "not a weakhull model"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "newer.*Upgrade"),
        (lambda text: text.replace('"lower": [0.', '"lower": [-0.', 1), "edited.*checksum"),
        (lambda text: text.replace('"metadata": {}', '"metadata": {"a": NaN}'), "checksum"),
        (lambda text: "[" * 10**6, "nesting"),
    ],
)
def test_cut_edited_foreign_and_newer_files_are_refused(change, message, tmp_path):
    (tmp_path / "model.json").write_text(change((SAVED / "1/boxes.json").read_text()))
    with pytest.raises(wh.InputError, match=message):
        wh.load(tmp_path / "model.json")


def test_reformatting_is_no_edit(tmp_path):
    document = json.loads((SAVED / "1/boxes.json").read_text())
    (tmp_path / "model.json").write_text(
        json.dumps(document, indent=4, sort_keys=True), "utf-16", newline="\r\n"
    )
    assert wh.load(tmp_path / "model.json") == wh.load(SAVED / "1/boxes.json")


@pytest.mark.parametrize(
    "ring",
    [
        [[0, 0], [0, 1], [1, 0]],
        [[1, 0], [0, 1], [0, 0]],
        [[0, 0], [1, 0], [2, 0]],
        [[0, 0], [0, 0]],
        [[0, 2], [6, 2], [1, -2], [3, 4], [5, -2]],
        [],
    ],
)
def test_a_polygon_must_be_canonical(ring, tmp_path):
    document = json.loads((SAVED / "1/polygons.json").read_text()) | {"blocks": [{"vertices": ring}]}
    (tmp_path / "model.json").write_text(json.dumps(document | {"sha256": _model_file.checksum(document)}))
    with pytest.raises(wh.InputError, match=r"a polygon|no vertices"):
        wh.load(tmp_path / "model.json")


@settings(max_examples=600)
@given(st.sampled_from([kind for kind in KINDS if kind != "custom"]), st.randoms(use_true_random=True))
def test_a_wrong_field_under_a_right_checksum_never_crashes(tmp_path_factory, kind, random):
    document = holder = json.loads((SAVED / f"1/{kind}.json").read_text())
    while True:
        key = random.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not isinstance(holder[key], dict | list) or not holder[key] or random.random() < 0.15:
            break
        holder = holder[key]
    holder[key] = random.choice(
        [None, -1, 0, 3, 10**30, 10**400, 1e308, -0.5, "x", "inf", True, [], [[]], [1, "a"], {}]
    )
    if random.random() < 0.15:
        del holder[key]
    path = tmp_path_factory.getbasetemp() / "wrong.json"
    path.write_text(json.dumps(document | {"sha256": _model_file.checksum(document)}))
    points = json.loads((SAVED / f"1/{kind}.answers.json").read_text())["points"]
    try:
        model = wh.load(path)
        outcome = answers(model, points), wh.export(model, "rules")
    except wh.InputError as error:
        outcome = str(error)
    assert outcome


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path, model = tmp_path / "model.json", wh.hull(wh.Boxes(), [[0]], 1)
    path.write_text("old")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", lambda _: (_ for _ in ()).throw(OSError(28, "No space left on device")))
        with pytest.raises(wh.InputError, match="No space left"):
            model.save(path)
    model.metadata["when"] = object()
    with pytest.raises(wh.InputError, match="cannot be saved"):
        model.save(path)
    assert [(one.name, one.read_text()) for one in tmp_path.iterdir()] == [("model.json", "old")]
