"""The engines for polytopes and for the sphere, against their slow twins and against Qhull."""

import itertools
import math
from unittest.mock import Mock

import naive
import naive_solids
import numpy as np
import pytest
from scipy.spatial import ConvexHull

import weakhull as wh
from weakhull.engines.blocks import _polytopes as polytopes
from weakhull.engines.blocks._layout import Shapes

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def rows(array):
    return list(map(tuple, np.asarray(array, float).tolist()))


def corners(hull):
    return sorted(tuple(sorted(rows(block.vertices))) for block in hull.blocks)


def awkward(kind, random, count, width):
    lattice = random.integers(-2, 3, (count, width)).astype(float)
    if kind == "flat":  # in a tilted plane or line
        return lattice @ (random.integers(-2, 3, (width, 2)) @ random.integers(-2, 3, (2, width)))
    return {
        "random": random.normal(size=(count, width)),
        "lattice": lattice,
        "tenths": lattice / 10 + 0.3,
        "far off": lattice + 1e7,
        "uneven": lattice * 10.0 ** np.linspace(-150, 140, width),
        "tiny": lattice * 5e-324,
    }[kind]


def assert_same_chain(space, twin, points, others):
    steps, chain = naive.chain(twin, points, 0), wh.chain(space, points)
    assert chain.levels.tolist() == pytest.approx([theta for theta, _ in steps], rel=1e-9)
    assert [corners(chain.at(theta)) for theta in chain.levels] == [blocks for _, blocks in steps]
    entry = [
        next(
            (
                level
                for level, (_, blocks) in zip(chain.levels, steps, strict=True)
                if naive.holds(twin, blocks, one)
            ),
            math.inf,
        )
        for one in others
    ]
    assert chain.entry(others).tolist() == entry
    theta, blocks = steps[len(steps) // 2]
    distances = [min(twin.distance(block, (one,)) for block in blocks) for one in others]
    assert wh.hull(space, points, theta).distance(others) == pytest.approx(distances, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("kind", ["random", "lattice", "tenths", "flat", "far off"])
@pytest.mark.parametrize("width", [1, 2, 3, 4, 8])
def test_the_chain_of_polytopes_equals_the_twin(kind, width):
    for seed in range(3):
        random = np.random.default_rng(seed)
        points, scale = (
            rows(awkward(kind, random, 14, width)),
            random.integers(1, 4, width) + 1 if seed else 1,
        )
        assert_same_chain(wh.Polytopes(scale), naive_solids.Polytopes(scale), points[:7], points[7:])


@pytest.mark.parametrize("kind", ["random", "lattice", "tenths", "flat", "far off", "uneven", "tiny"])
@pytest.mark.parametrize("width", [3, 5, 8])
def test_membership_is_exact(kind, width):
    """On combinations of vertices that rounding puts on either side of a face, and on their neighbouring floats."""
    random = np.random.default_rng(width)
    vertices = awkward(kind, random, width + 1 + (width < 8), width)
    pairs = [
        vertices[random.choice(len(vertices), size, replace=False)].mean(axis=0)
        for size in (2, 2, 3, 4, width)
    ]
    queries = rows(
        [*pairs, *(np.nextafter(one, one + random.normal(size=width) * 1e140) for one in pairs[:3])]
    )
    apart = 1e3 * np.eye(width) if kind == "flat" else vertices[:0]  # or all would be taken in the flat
    hull = wh.hull(wh.Polytopes(), np.vstack([vertices, apart]), 500 if len(apart) else math.inf)
    cone = [(*vertex, 1) for vertex in rows(vertices)]
    expected = [in_simplices(cone, (*query, 1)) for query in queries]
    assert hull.contains(queries).tolist() == (hull.distance(queries) == 0).tolist() == expected


def in_simplices(rays, ray):
    """As `in_cone`, which would try every subset: the largest independent ones are enough."""
    for size in range(min(len(rays), len(ray)), 0, -1):
        subsets = [some for some in itertools.combinations(rays, size) if naive_solids._solved(some, some[0])]
        if subsets:
            return any(min(naive_solids._solved(some, ray) or [-1]) >= 0 for some in subsets)
    return False


@pytest.mark.parametrize(("width", "count"), [(3, 3000), (4, 800), (6, 150)])
def test_vertices_and_membership_agree_with_qhull(width, count):
    points, others = np.random.default_rng(0).normal(size=(2, count, width))
    hull, qhull = wh.hull(wh.Polytopes(), points, 1.5 + width / 3).extend(points[:1]), ConvexHull(points)
    whole = wh.chain(wh.Polytopes(), points).at(math.inf)
    assert corners(whole) == [tuple(sorted(rows(points[qhull.vertices])))]
    assert (
        whole.contains(others).tolist()
        == (np.c_[others, np.ones(count)] @ qhull.equations.T < 0).all(axis=1).tolist()
    )
    assert whole.volumes == pytest.approx([qhull.volume])
    assert hull.contains(points).all()


@pytest.mark.parametrize("step", [1, 0.1])
def test_a_lattice_keeps_its_corners_alone(step):
    grid = np.array(list(itertools.product(range(9), repeat=3)))
    cube = wh.hull(wh.Polytopes(), grid * step, step)
    assert corners(cube) == [tuple(itertools.product([0, 8 * step], repeat=3))]
    wedge = wh.learn(wh.Polytopes(), grid[grid.sum(axis=1) <= 8], grid[grid.sum(axis=1) > 8])
    assert corners(wedge) == [((0, 0, 0), (0, 0, 8), (0, 8, 0), (8, 0, 0))]
    assert wedge.contains(grid).tolist() == (grid.sum(axis=1) <= 8).tolist()


@pytest.mark.parametrize("strategy", ["global", "local"])
def test_in_the_plane_polytopes_are_polygons(strategy):
    """Also in a tilted plane of three dimensions, and under a scale, where the engine is another."""
    points = np.random.default_rng(0).integers(300, size=(4000, 2))
    inside = (np.sin(points[:, 0] / 25) * np.cos(points[:, 1] / 40) > 0.3) & (points.sum(axis=1) % 97 > 0)

    def learned(space, data):
        return wh.learn(space, data[inside], data[~inside], strategy=strategy)

    plane = learned(wh.Polygons(), points)
    for other, factor in ((learned(wh.Polytopes(), points), 1), (learned(wh.Polytopes(0.5), points), 2)):
        assert [block.vertices.tolist() for block in other.blocks] == [
            block.vertices.tolist() for block in plane.blocks
        ]
        assert (other.theta, other.theta_limit, other.blockers) == (
            factor * plane.theta,
            factor * plane.theta_limit,
            plane.blockers,
        )
    tilted = learned(wh.Polytopes(), points @ [[5, 0, 0], [0, 3, 4]])
    assert corners(tilted) == sorted(
        tuple(sorted(rows(np.array(one) @ [[5, 0, 0], [0, 3, 4]]))) for one in corners(plane)
    )


def places(kind, random, count):
    if kind == "graticule":  # with poles, opposite places, and many on one great circle
        found = np.column_stack([random.integers(-4, 4, count) * 45, random.integers(-2, 3, count) * 45])
        return np.where(np.abs(found[:, 1:]) == 90, found * (0, 1), found)
    centre, size = {
        "world": ((0, 0), 179),
        "seam": ((180, 10), 30),
        "pole": ((0, 80), 179),
        "small": ((11, 48), 0.01),
    }[kind]
    found = centre + random.uniform(-1, 1, (count, 2)) * (size, min(size, 89 - centre[1]))
    return np.column_stack([(found[:, 0] + 180) % 360 - 180, found[:, 1]])


@pytest.mark.parametrize("kind", ["world", "seam", "pole", "small", "graticule"])
def test_the_chain_on_the_sphere_equals_the_twin(kind):
    for seed in range(8):
        points = rows(places(kind, np.random.default_rng(seed), 14))
        assert_same_chain(wh.Sphere(), naive_solids.Sphere(), points[: 4 + seed % 4], points[8:])


@pytest.mark.parametrize(
    ("space", "twin"), [(wh.Polytopes(), naive_solids.Polytopes()), (wh.Sphere(), naive_solids.Sphere())]
)
def test_the_local_strategy_equals_the_twin(space, twin):
    for seed in range(4):
        points = rows(
            np.random.default_rng(seed).uniform(-40, 40, (150, 2 + isinstance(space, wh.Polytopes)))
        )
        positives, negatives = points[:9], points[9 : 150 if len(points[0]) == 3 else 30]
        start = corners(wh.learn(space, positives, negatives))
        expected = [block for block, _ in naive.join_locally(twin, start, positives, negatives)]
        assert corners(wh.learn(space, positives, negatives, strategy="local")) == expected


@pytest.mark.parametrize(
    ("space", "width"), [(wh.Polytopes(), 3), (wh.Polytopes("std"), 5), (wh.Sphere(), 2)]
)
def test_many_points_in_any_order_and_in_parts(space, width):
    random = np.random.default_rng(0)
    points = (random.normal(size=(3000, width)) * 4 + random.integers(3, size=(3000, 1)) * 20).round(1)
    chain, shuffled = wh.chain(space, points), wh.chain(space, random.permutation(points))
    assert chain.levels.tolist() == shuffled.levels.tolist()
    for theta in chain.levels[[len(chain.levels) // 3, -6]]:
        hull = chain.at(theta)
        assert hull == shuffled.at(theta) == wh.hull(hull.space, points[:1000], theta).extend(points[1000:])
        for block in np.argsort([-len(block.vertices) for block in hull.blocks])[:3]:
            one = wh.hull(hull.space, hull.blocks[block].vertices, math.inf)
            assert (one.distance(points[hull.block_of(points) != block]) > theta).all()


@pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")
@pytest.mark.parametrize("width", [3, 4])
@pytest.mark.parametrize("kind", ["sphere", "ball", "lattice", "shaken lattice", "twins", "far", "flat"])
def test_qhull_changes_no_vertex(kind, width, monkeypatch):
    random = np.random.default_rng(width)
    normal, lattice = random.normal(size=(400, width)), random.integers(0, 5, (400, width)) / 10
    sphere = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    points = {
        "sphere": sphere,
        "ball": sphere * random.random((400, 1)) ** 0.1,
        "lattice": lattice,
        "shaken lattice": lattice + normal * 10.0 ** random.integers(-17, -8, (400, 1)),
        "twins": np.vstack([sphere[:200], sphere[:200] * (1 + 1e-15 * normal[:200].round())]),
        "far": sphere * 10.0 ** np.arange(width) + 1e7,
        "flat": np.column_stack([sphere[:, 1:], np.zeros(400)]),
    }[kind]
    space, layout = wh.Polytopes(), polytopes.PolytopeLayout(np.ones(width))
    whole = layout.index(Shapes(points, np.array([0, 400])))
    expected = wh.hull(space, points, math.inf).blocks[0].vertices
    monkeypatch.setattr(polytopes, "sure_and_doubtful", spy := Mock(wraps=polytopes.sure_and_doubtful))
    monkeypatch.setattr(polytopes.PolytopeLayout, "many", 10)
    assert layout.shapes(whole, np.array([0])).points.tolist() == expected.tolist()
    assert spy.call_count == 1


def test_qhull_changes_no_vertex_of_points_that_nearly_coincide():
    for seed in range(200):
        random, layout, found = (
            np.random.default_rng(seed),
            polytopes.PolytopeLayout(np.ones(3 + seed % 2)),
            [],
        )
        shaking = random.normal(size=(400, 3 + seed % 2)) * 10.0 ** (
            random.integers(-17, -9) + random.integers(4, size=(400, 1))
        )
        points = random.integers(0, 5, shaking.shape) / 10 + shaking
        for layout.many in (10, 400):
            found.append(
                layout.shapes(layout.index(Shapes(points, np.array([0, 400]))), np.array([0])).points.tolist()
            )
        assert found[0] == found[1]


def test_nearly_level_facets_leave_few_points_to_the_exact_test():
    normal = np.random.default_rng(12).normal(size=(16_000, 3))
    sure, doubtful = polytopes.sure_and_doubtful(normal / np.linalg.norm(normal, axis=1, keepdims=True))
    assert len(doubtful) < 100
    assert len(sure) + len(doubtful) == len(normal)


def test_a_polytope_whose_points_are_mostly_vertices_has_no_others():
    normal = np.random.default_rng(0).normal(size=(2500, 3))
    sphere = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    (block,) = wh.hull(wh.Polytopes(), np.vstack([sphere, sphere[:300] / 2]), 1).blocks
    assert sorted(block.vertices.tolist()) == sorted(sphere.tolist())
