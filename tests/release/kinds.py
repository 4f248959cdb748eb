"""An object of every kind that a user can save or pickle, each with points to ask it about."""

import math
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from intervals import Intervals
from tables import mixed

import weakhull as wh

EXAMPLES = Path(__file__).parents[2] / "examples"


def objects():
    return _models() | _hulls() | _classifiers() | _chains() | _parts()


def _models():
    random = np.random.default_rng(0)
    points, bits, rows = (
        (random.random((24, 2)) * 3).tolist(),
        random.integers(2, size=(24, 9)).tolist(),
        range(24),
    )
    east, path = [x > 1.5 for x, _ in points], wh.Graph(nx.path_graph(24))
    cloud = wh.FiniteMetric.from_points(points, epsilon=0.1)
    X, y = mixed(0, 90)
    table = X[50:].astype(object).where(X.notna(), None).to_dict("list")
    classifier = wh.WeaklyConvexClassifier
    solid, flipped = random.random((400, 3)).round(3), random.random(400) < 0.04
    ball, disc = (np.linalg.norm(solid[:, :width] - 0.5, axis=1) < 0.35 for width in (3, 2))
    plane, few = solid[:, :2], solid[:40].tolist()
    flat, tight = plane[:40].tolist(), wh.learn(wh.Polytopes("range"), solid[ball], solid[~ball])
    many, labels = mixed(1, 600)
    return {
        "boxes": (wh.learn(wh.Boxes(), points[:12], points[12:]), points),
        "polygons": (wh.learn(wh.Polygons(), points[:12], points[12:], strategy="local"), points),
        "lonlat": (wh.hull(wh.LonLat(), points[:8], math.inf), points[8:]),
        "hamming": (wh.hull(wh.Hamming(), bits[:5], 2), bits),
        "graph": (wh.learn(path, [0, 2, 9], [5]), [*rows]),
        "metric": (wh.hull(cloud, rows[:6], 1), [*rows]),
        "chain": (wh.chain(wh.Polygons(), points[:12]), points),
        "rules": (classifier().fit(X[:60], y[:60]), table),
        "abstaining-rules": (
            classifier(outside="abstain", noise=0.1, min_support=3).fit(X[:60], y[:60]),
            table,
        ),
        "bit-rules": (classifier("hamming").fit(bits[:16], [row[0] & row[1] for row in bits[:16]]), bits),
        "polygon-rules": (classifier("polygons").fit(points[:16], east[:16]), points),
        "map-rules": (classifier("lonlat").fit(points[:16], east[:16]), points[16:]),
        "vertices": (wh.VertexClassifier(path).fit([0, 3, 18], ["a", "a", "b"]), [*rows]),
        "metric-vertices": (wh.VertexClassifier(cloud).fit(rows[:8], east[:8]), [*rows]),
        "clusters": (wh.WeaklyConvexClustering().fit(points[:16]), points),
        "polygon-clusters": (wh.WeaklyConvexClustering("polygons", 0.5).fit(points[:16]), points),
        "metric-clusters": (wh.WeaklyConvexClustering("metric").fit(points), points),
        "novelty": (wh.WeaklyConvexNovelty().fit(points[:16]), points),
        "polygon-novelty": (wh.WeaklyConvexNovelty("polygons").fit(points[:16]), points),
        "bit-novelty": (wh.WeaklyConvexNovelty("hamming").fit(bits[:8]), bits),
        "scaled-boxes": (wh.hull(wh.Boxes([1, 2]), points[:12], 0.5), points),
        "polytopes": (tight, few),
        "widened": (tight.widened(solid[~ball]), few),
        "sphere": (wh.hull(wh.Sphere(), points[:8], 150), points[8:]),
        "strays": (
            wh.learn(wh.Polygons(), plane[disc ^ flipped], plane[disc == flipped], noise="auto"),
            flat,
        ),
        "decision-list": (classifier(max_rules=4, class_weight="balanced").fit(many, labels), table),
        "one-rule": (wh.tradeoff(many, labels, labels[0]).pick(coverage=0.3), table),
        "polytope-rules": (classifier("polytopes").fit(solid, ball), few),
        "flat-polytope-rules": (classifier("polytopes").fit(plane, disc), flat),
        "noisy-polygon-rules": (classifier("polygons").fit(plane, disc ^ flipped), flat),
        "sphere-rules": (classifier("sphere").fit(plane, disc), flat),
        "background": (wh.VertexClassifier(path, background="b").fit([0, 9, 12, 20], [*"baab"]), [*rows]),
    }


def _points(count, width):
    return (np.random.default_rng(width).random((count, width)) * 3).round(3)


def _streets():
    """A graph of streets, places on them, and which of those were on time."""
    places, on_time = wh.read_table(EXAMPLES / "deliveries.csv", label="on_time", positive="yes")
    points = np.column_stack([places["longitude"], places["latitude"]])
    return wh.read_graph(EXAMPLES / "streets.geojson", weight="length"), points, on_time


def _hulls():
    plane, solid = _points(60, 2), _points(120, 3)
    points, groups = plane.tolist(), ["fox", "owl", "elk"] * 20
    shares = solid / solid.sum(axis=1, keepdims=True)
    is_west, is_flipped = plane[:, 0] < 1.5, np.arange(200) % 23 == 0
    streets, places, on_time = _streets()
    path, is_middle = wh.Graph(nx.path_graph(200)), (abs(np.arange(200) - 100) < 40) ^ is_flipped
    boxes = wh.learn("boxes", plane[is_west], plane[~is_west])
    return {
        "covered": (wh.hull("polygons", plane, math.inf, cover=0.8), points),
        "buffered": (wh.hull("polygons", plane[:20], 0.6, buffer=0.1), points),
        "covered-buffered": (wh.hull("lonlat", plane, math.inf, cover=0.5, buffer=5), points),
        "groups": (wh.hull("polygons", plane, 1, by=groups), points),
        "map-groups": (wh.hull("lonlat", plane, math.inf, by=groups, cover=[0.5, 0.9]), points),
        "nested": (wh.hull("boxes", plane, 2, cover=[0.5, 1]), points),
        "vertex-groups": (wh.hull(path, [1, 4, 9, 300], 5, by=[*"aabc"]), [*range(12)]),
        "mixture": (wh.hull("polytopes", shares[:30], math.inf), shares[:60].tolist()),
        "widened-boxes": (boxes.widened(plane[~is_west]), points),
        "widened-graph": (wh.learn(path, [2, 4], [11]).widened([11]), [*range(12)]),
        "supported": (wh.learn("boxes", plane[:40], plane[40:], min_support=2), points),
        "tolerant": (wh.learn("boxes", plane[:50], plane[50:], noise=0.1), points),
        "fitted-polytopes": (
            wh.learn(
                "polytopes",
                solid[:90] / 2,
                solid[solid.max(axis=1) > 1.3],
                noise="auto",
                learner="likelihood",
            ),
            solid[:40].tolist(),
        ),
        "voted": (
            wh.learn(
                path, np.flatnonzero(is_middle), np.flatnonzero(~is_middle), noise="auto", learner="votes"
            ),
            [*range(0, 200, 7)],
        ),
        "streets": (wh.learn(streets, places[on_time], places[~on_time]), places[:30].tolist()),
        "own": (wh.learn(Intervals(), [1, 2, 4, 11, 13, 30], [8, 40]), [*range(15)]),
    }


def _classifiers():
    classifier, (streets, places, on_time) = wh.WeaklyConvexClassifier, _streets()
    trials, loans = pd.read_csv(EXAMPLES / "trials.csv")[:400], pd.read_csv(EXAMPLES / "loans.csv")[:500]
    results, outcomes = trials.pop("result"), loans.pop("outcome")
    process = classifier("polytopes", learner="likelihood").fit(trials, results)
    runs, applicants = trials[:30].to_dict("list"), loans[:30].to_dict("list")
    grades = pd.Categorical(["low", "mid", "high"] * 20, ["low", "mid", "high"], ordered=True)
    plane = _points(300, 2)
    thirds = np.digitize(plane[:, 0], [1, 2])
    return {
        "region": (process.region("good", 0.8), runs),
        "given-region": (process.region("good", 0.8, given={"minutes": 60}), runs),
        "sums": (classifier("polytopes").fit(loans, outcomes), applicants),
        "monotone": (classifier(monotone={"debt_ratio": -1}).fit(loans, outcomes), applicants),
        "weighted": (classifier().fit(loans, outcomes, np.linspace(0.5, 2, 500)), applicants),
        "ranks": (classifier().fit({"grade": grades}, grades != "low"), {"grade": ["low", "high"]}),
        "widened-rules": (
            classifier(wh.Polytopes("std"), learner="hull").fit(plane, thirds),
            plane[:30].tolist(),
        ),
        "three-classes": (classifier("polytopes").fit(plane, thirds), plane[:30].tolist()),
        "no-rule": (classifier("polytopes").fit(plane, np.arange(300) % 2), plane[:30].tolist()),
        "street-vertices": (wh.VertexClassifier(streets).fit(places, on_time), places[:30].tolist()),
        "tradeoff": (wh.tradeoff(loans[:200], outcomes[:200], "default", max_conditions=2), applicants),
        "polytope-clusters": (
            wh.WeaklyConvexClustering(wh.Polytopes("range")).fit(plane[:30]),
            plane[:30].tolist(),
        ),
    }


def _chains():
    plane, solid, bits = _points(20, 2), _points(20, 3), (_points(20, 9) > 1.5).astype(int)
    cloud = wh.FiniteMetric.from_points(plane, epsilon=0.1)
    return {
        "box-chain": (wh.chain(wh.Boxes("range"), plane[:10]), plane.tolist()),
        "polytope-chain": (wh.chain("polytopes", solid[:10]), solid.tolist()),
        "map-chain": (wh.chain("lonlat", plane[:10]), plane.tolist()),
        "sphere-chain": (wh.chain("sphere", plane[:10]), plane.tolist()),
        "bit-chain": (wh.chain("hamming", bits[:5]), bits.tolist()),
        "graph-chain": (wh.chain(wh.Graph(nx.grid_2d_graph(4, 5).edges), [(0, 0), (2, 3), (3, 4)]), None),
        "metric-chain": (wh.chain(cloud, range(6)), [*range(20)]),
        "own-chain": (wh.chain(Intervals(), [1, 2, 4, 11]), [*range(15)]),
    }


def _parts():
    """What has no answers but its text: spaces, blocks, rules, and estimators before `fit`."""
    plane, solid = _points(20, 2), _points(20, 3)
    days = np.arange("2024-01-01", "2024-03-01", dtype="M8[D]")
    dated = wh.WeaklyConvexClassifier().fit({"day": days}, np.arange(60) > 30)
    parts = {
        "spaces": [
            *(wh.Boxes([1, 2]), wh.Polygons(), wh.Polytopes("range"), wh.Sphere(), wh.LonLat((9, 47))),
            *(wh.Hamming(), wh.Graph(nx.path_graph(5)), wh.FiniteMetric.from_points(plane)),
        ],
        "blocks": [
            *(
                wh.hull(space, plane, math.inf).blocks[0]
                for space in ("boxes", "polygons", "lonlat", "sphere")
            ),
            wh.hull("polytopes", solid, math.inf).blocks[0],
            wh.hull("polytopes", solid, math.inf).widened(solid + 4).blocks[0],
            wh.hull("hamming", ["110", "100"], 2).blocks[0],
            wh.hull("boxes", {"day": days}, 2).blocks[0],
        ],
        "dated-rules": dated.blocks_,
        "results": [
            wh.chain("boxes", plane).suggest(1),
            wh.hull("boxes", plane, 1, cover=0.8).set_aside,
            wh.hull("boxes", plane, 2).blocks,
            wh.is_convex(wh.Graph(nx.path_graph(5)), [0, 2]),
            wh.Inequality((1.0, 2.0), ("x", wh.Condition("sex", values=("f",))), lower=3),
        ],
        "unfitted": [wh.WeaklyConvexClassifier(wh.LonLat(), max_rules=3), wh.WeaklyConvexNovelty("polygons")],
    }
    return {name: (part, None) for name, part in parts.items()}
