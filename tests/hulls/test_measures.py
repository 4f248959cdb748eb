"""Volumes, margins, nearest points, widened hulls and suggested values of θ."""

import itertools
import json
import math
import pickle

import networkx as nx
import numpy as np
import pytest
import shapely
from scipy.spatial import ConvexHull

import weakhull as wh
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import Faces

SPACES = {
    "boxes": (wh.Boxes(), 3),
    "polygons": (wh.Polygons(), 2),
    "lonlat": (wh.LonLat(), 2),
    "sphere": (wh.Sphere(), 2),
    "segments": (wh.Polytopes(), 1),
    "scaled polygons": (wh.Polytopes([1, 3]), 2),
    "polytopes": (wh.Polytopes([1, 2, 3]), 3),
    "polytopes in 4-D": (wh.Polytopes(), 4),
}


def sample(width, count, seed=0):
    points = np.random.default_rng(seed).random((count, width)) * 10
    return points, (np.linalg.norm(points - 2.7, axis=1) < 1 + width / 2) | (
        np.linalg.norm(points - 7.5, axis=1) < 1 + width / 2
    )


@pytest.fixture(scope="module", params=list(itertools.product(SPACES, ["tight", "widened"])), ids=" ".join)
def learned(request):
    space, width = SPACES[request.param[0]]
    points, inside = sample(width, 500)
    hull = wh.learn(space, points[inside], points[~inside], strategy="local")
    return hull if request.param[1] == "tight" else hull.widened(points[~inside]), points, inside


def between(hull, a, b):
    return np.array(
        [wh.hull(hull.space, [one], 0).distance([other])[0] for one, other in zip(a, b, strict=True)]
    )


def test_it_is_consistent_and_saved_whole(learned, tmp_path):
    hull, points, inside = learned
    hull.save(tmp_path / "model.json")
    for copy in (hull, wh.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(hull))):
        assert copy.contains(points).tolist() == inside.tolist()
        assert (copy, repr(copy), str(copy)) == (hull, repr(hull), str(hull))


def test_the_volume_is_the_share_of_random_points_inside(learned):
    hull, points, _ = learned
    whole = (
        110.9**2 * 100
        if hull.space in (wh.Sphere(),) or isinstance(hull.space, wh.LonLat)
        else 10 ** points.shape[1]
    )
    share = hull.contains(sample(points.shape[1], 60_000, 1)[0]).mean()
    assert hull.volume / whole == pytest.approx(
        share, abs=4 * math.sqrt(share / 60_000) + 0.004 * share * (whole > 1e5)
    )
    assert hull.volumes.max() <= hull.volume * (1 + 1e-9) <= hull.volumes.sum() * (1 + 1e-8)


def test_the_nearest_point_is_inside_and_at_the_distance(learned):
    hull, points, inside = learned
    nearest = hull.nearest_point(points)
    assert nearest[inside] == pytest.approx(points[inside], abs=1e-9)
    assert hull.contains(nearest)[hull.volumes[hull.nearest_block(points)] > 0].all()
    assert between(hull, points[:40], nearest[:40]) == pytest.approx(
        hull.distance(points[:40]), rel=1e-6, abs=1e-7
    )


def test_no_outside_point_is_nearer_than_the_margin(learned):
    hull, points, inside = learned
    others = sample(points.shape[1], 20_000, 2)[0] * 1.2 - 1
    others, margins = others[~hull.contains(others)], hull.margin(points)
    assert margins[~inside].tolist() == (-hull.distance(points[~inside])).tolist()
    assert (wh.hull(hull.space, others, 0).distance(points[inside]) >= margins[inside] - 1e-9).all()
    deepest = hull.margin(hull.deepest_points)
    assert (deepest[hull.block_of(points[inside])] >= margins[inside] - 1e-6).mean() > 0.9
    assert deepest.max() >= margins.max() - 1e-6 > 0


def test_known_margins_and_deepest_points():
    corner = wh.hull(wh.Polytopes(), np.vstack([np.zeros(3), np.eye(3)]), 2)
    radius = 1 / (3 + math.sqrt(3))
    assert corner.deepest_points == pytest.approx(np.full((1, 3), radius))
    assert corner.margin([[0.1, 0.2, 0.3], [0, 0.1, 0.1], [-2, 0, 0]]) == pytest.approx(
        [0.1, 0, -2], abs=1e-12
    )
    strip = wh.hull(wh.Polygons(), [[0, 0], [10, 0], [0, 2], [10, 2]], 10)
    assert strip.deepest_points == pytest.approx(np.array([[5, 1]]))
    octant = wh.hull(wh.Sphere(), [[0, 0], [90, 0], [0, 90]], math.inf)
    assert octant.deepest_points == pytest.approx(np.array([[45, math.degrees(math.atan(0.5**0.5))]]))
    assert octant.margin([[45, 1]]) == pytest.approx([111.195], rel=1e-5)


@pytest.mark.parametrize("width", [3, 4, 5])
def test_half_spaces_and_volumes_are_qhulls(width):
    points, inside = sample(width, 1500)
    hull = wh.learn(wh.Polytopes(), points[inside], points[~inside], strategy="local")
    for model in (hull, hull.widened(points[~inside])):
        block = model.blocks[model.volumes.argmax()]
        normals, offsets = block.halfspaces()
        assert model.volumes.max() == pytest.approx(
            ConvexHull(block.vertices, qhull_options="QJ").volume, rel=1e-5
        )
        own = wh.hull(wh.Polytopes(), block.vertices, math.inf)
        assert (points @ normals.T <= offsets).all(axis=1).tolist() == own.contains(points).tolist()
    assert len(offsets) < 80


def test_a_flat_polytope_has_opposite_faces_and_no_volume():
    square = wh.hull(wh.Polytopes(), [[0, 0, 0], [1, 0, 1], [0, 1, 0], [1, 1, 1], [9, 0, 0]], 2)
    normals, offsets = square.blocks[0].halfspaces()
    queries = np.array([[0.5, 0.5, 0.5], [0.5, 0.5, 0.501], [0.5, 0.5, 0.499], [2, 0.5, 2]])
    assert (queries @ normals.T <= offsets).all(axis=1).tolist() == [True, False, False, False]
    assert (len(offsets), square.volume, square.margin(square.deepest_points)[0]) == (
        6,
        0,
        pytest.approx(0, abs=1e-12),
    )


def test_overlaps_count_once():
    points = np.random.default_rng(3).random((600, 2))
    inside = np.abs(np.hypot(*(points - 0.5).T) - 0.3) < 0.12
    for space in (wh.Polygons(), wh.Boxes()):
        hull = wh.learn(space, points[inside], points[~inside], strategy="local").widened(points[~inside])
        assert hull.volume == pytest.approx(shapely.union_all(hull.to_shapely().geoms).area)
        assert hull.volume < 0.97 * hull.volumes.sum()


@pytest.mark.parametrize("step", [1, 0.1])
@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polytopes()])
@pytest.mark.parametrize("width", [2, 3, 4])
def test_widening_on_lattices(space, width, step):
    """In tenths, negatives lie within rounding error of faces."""
    grid = np.array(list(itertools.product(range(1, 6), repeat=width)))
    inside = (grid.sum(axis=1) < 3 * width) | ((grid.sum(axis=1) == 3 * width) & (grid[:, 0] % 2 == 1))
    wide = wh.learn(space, grid[inside] * step, grid[~inside] * step, strategy="local").widened(
        grid[~inside] * step
    )
    assert (
        wide.contains(grid * step).tolist() == inside.tolist() == (wide.distance(grid * step) == 0).tolist()
    )


def test_a_negative_a_hair_from_a_flat_polytope(tmp_path):
    ends, negatives = [[0.1, 0.1, 0.7], [0.3, 0.7, 0.1]], [[0.2, 0.4, 0.4], [0, 0, 0], [1, 1, 1]]
    tight = wh.hull(wh.Polytopes(), ends, 2)
    tight.widened(negatives).save(tmp_path / "model.json")
    assert not tight.contains(negatives).any()
    assert wh.load(tmp_path / "model.json").contains([*ends, *negatives]).tolist() == [True] * 2 + [False] * 3


def test_widening_goes_halfway_and_cannot_be_extended():
    cube = wh.hull(wh.Polytopes(), list(itertools.product([0, 2], repeat=3)), 2).widened(
        [[6, 1, 1], [1, 1, 1]]
    )
    assert (cube.volume, repr(cube)) == (pytest.approx(16), "<Hull of 1 polytope, widened>")
    assert wh.hull(wh.Sphere(), [[0, 0]], 0).widened([[40, 0]]).blocks[0].vertices == pytest.approx(
        np.array([[0, 0], [20, 0]])
    )
    with pytest.raises(wh.InputError, match="cannot be extended"):
        cube.extend([[0, 0, 0]])


def test_in_a_graph():
    hull = wh.hull(wh.Graph(nx.path_graph("abcdefghij"), vertices=["z"]), list("bdi"), 2)
    assert (hull.volumes.tolist(), hull.volume, hull.deepest_points.tolist()) == ([3, 1], 4, ["c", "i"])
    assert hull.margin(list("bcfz")).tolist() == [1, 2, -2, -math.inf]
    assert hull.nearest_point(list("cfgz")).tolist() == ["c", "d", "i", None]
    assert hull.widened(["h"]).blocks == [tuple("abcde"), tuple("ij")]


def test_among_bits():
    hull = wh.hull(wh.Hamming(), ["00000", "00011", "11100"], 2)
    assert (hull.volumes.tolist(), hull.nearest_point(["10010"]).tolist()) == ([4, 1], [[0, 0, 0, 1, 0]])
    for ask in (hull.margin, hull.widened):
        with pytest.raises(wh.InputError, match="A subcube"):
            ask(["00000", "11111"])
    bits = np.array(list(itertools.product([0, 1], repeat=8)))
    terms = [
        [{"1": 1, "0": 0}.get(bit, free) for bit in term]
        for term in ("11----00", "--11--00", "0000111-")
        for free in (0, 1)
    ]
    local = wh.learn(wh.Hamming(), terms, bits[[1, 2, 3, 4, 255]], strategy="local", tau=2)
    assert local.volume == local.contains(bits).sum()


def test_suggestions_are_the_widest_steps(run):
    chain = wh.chain(wh.Boxes(), [[0], [1], [3], [13], [43]])
    assert [one[1:] for one in chain.suggest(2)] == [(10, 30, 2), (2, 10, 3)]
    assert all(chain.at(one.theta).n_blocks == one.n_blocks for one in chain.suggest())
    assert [one.n_blocks for one in wh.chain(wh.Boxes(), [[0], [1]]).suggest()] == [2, 1]
    with pytest.raises(wh.InputError, match="Try 20 for 2 blocks, 6 for 3 blocks"):
        wh.hull(wh.Boxes(), [[0], [1], [3], [13], [43]])
    line = "hull airports.csv --label state --positive HI --lonlat"
    best = json.loads(run(f"{line} --json").stdout)["suggestions"][0]
    assert json.loads(run(f"{line} --theta {best['theta']} --json").stdout)["n_blocks"] == best["n_blocks"]
    assert "without --theta. Try" in run(f"{line} -o model.json", 2).stderr


def test_the_summary_and_predictions_have_the_measures(run):
    said = run("learn airports.csv --label state --positive MI --lonlat --widen -o mi.json").stdout
    hull = wh.load("mi.json")
    assert f"In all: {hull.volume:,.0f} km², counting overlaps once." in said
    header, row = run(
        "predict mi.json --margin --nearest", stdin="longitude,latitude\n-90,40\n"
    ).stdout.split()
    assert header == "longitude,latitude,prediction,margin,nearest_longitude,nearest_latitude"
    assert list(map(float, row.split(",")[3:])) == [
        *hull.margin([[-90, 40]]),
        *hull.nearest_point([[-90, 40]])[0],
    ]


def _giving_up(*arguments, **keywords):
    raise RuntimeError("Maximum number of iterations reached.")


@pytest.mark.parametrize("broken", [_giving_up, lambda system, *_, **__: (np.eye(system.shape[1])[0], 0)])
def test_distances_to_a_widened_block_survive_a_faulty_solver(broken, monkeypatch):
    random = np.random.default_rng(0)
    positives, negatives = random.normal(0, 0.3, (30, 3)), random.normal(0, 3, (200, 3))
    negatives = negatives[np.linalg.norm(negatives, axis=1) > 2]
    widened = wh.learn(wh.Polytopes(), positives, negatives).widened(negatives)
    tight = wh.hull(wh.Polytopes(), widened.blocks[0].vertices, math.inf)
    monkeypatch.setattr("scipy.optimize.nnls", broken)
    assert widened.distance(negatives) == pytest.approx(tight.distance(negatives), abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_cells_miss_no_point(seed):
    random = np.random.default_rng(seed)
    width, count = random.integers(1, 5), random.integers(1, 70)
    points = random.integers(12, size=(random.integers(1, 2000), width)) * 0.1 + 1e6 * (seed % 2)
    cells, mapping, centre = PointCells(points), random.normal(size=(width, width)), points[0]
    lengths = np.linalg.norm((points - centre) @ mapping, axis=1)
    nearest = np.flatnonzero(lengths <= np.sort(lengths)[:count].max())
    assert set(nearest) <= set(cells.nearest(centre, mapping, count))
    below = np.flatnonzero((points @ mapping.T <= (offsets := (points @ mapping.T)[0])).all(axis=1))
    assert set(below) <= set(cells.below(Faces(mapping, offsets)))


@pytest.mark.parametrize(("space", "width"), [("boxes", 3), ("polygons", 2), ("polytopes", 3)])
def test_widening_by_cells_equals_widening_against_all_negatives(space, width, monkeypatch):
    random = np.random.default_rng(0)
    points, tests = random.uniform(-1, 1, (2, 1500, width))
    is_inside = (np.linalg.norm(points, axis=1) < 0.7) ^ (random.random(1500) < 0.02)
    tight = wh.hull(space, points[is_inside], 0.06)
    found = tight.widened(points[~is_inside])
    for question in ("nearest", "below"):
        monkeypatch.setattr(PointCells, question, lambda cells, *_: np.arange(len(cells.points)))
    assert found.block_of(tests).tolist() == tight.widened(points[~is_inside]).block_of(tests).tolist()
