"""The kernels behind `cover`, groups and streets, against their definitions."""

import math

import naive
import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

import weakhull as wh
from weakhull.engines.blocks._convex_hull import convex_hulls
from weakhull.engines.blocks._layout import shapes_from

SHARES = [0.1, 0.5, 0.95, 1.0]


def set_aside(distances, theta, share):
    """The definition, with NumPy's own quantile."""
    scores = (np.minimum(distances, theta) ** 2).mean(axis=1)
    return tuple(np.flatnonzero(scores > np.quantile(scores, share) * (1 + 1e-9)).tolist())


def check(space, points, distances, theta):
    found = wh.hull(space, points, theta, cover=SHARES)
    for share in SHARES:
        aside = set_aside(distances, theta, share)
        assert found[share].set_aside.positives == aside
        kept = np.delete(points, list(aside), axis=0)
        assert found[share] == wh.hull(found[share].space, kept, theta)


def clumps(random, count, width):
    points = random.normal(0, 10, (4, width))[random.integers(0, 4, count)] + random.normal(
        size=(count, width)
    )
    return points.round() if random.random() < 0.4 else points  # with repeats and ties


@pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("space", "metric", "width"),
    [(wh.Polygons(), "euclidean", 2), (wh.Boxes(), "cityblock", 1), (wh.Boxes(), "cityblock", 4)],
)
def test_cover_in_coordinates_equals_the_twin(space, metric, width, seed):
    random = np.random.default_rng(seed)
    points = clumps(random, [1, 2, 17, 300, 1500, 2500][seed % 6], width) + 1e6 * (seed % 2)
    for theta in (0.3, 2, 15, math.inf):
        check(space, points, cdist(points, points, metric), theta)


@pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")
@pytest.mark.parametrize("seed", range(6))
def test_cover_on_the_sphere_equals_the_twin(seed):
    points = (clumps(np.random.default_rng(seed), 700, 2) * (1 + 2 * (seed % 3), 2) + (170, 0)).clip(
        (-360, -89), (360, 89)
    )
    east, north = np.radians(points).T
    vectors = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    distances = 2 * 6371.0088 * np.arcsin((cdist(vectors, vectors) / 2).clip(max=1))
    for theta in (200, 3000, math.inf):
        check(wh.Sphere(), points, distances, theta)


def test_cover_counts_a_scale_and_bits():
    random = np.random.default_rng(0)
    points, bits = clumps(random, 400, 3), (random.random((300, 70)) < 0.1).astype(int)
    check(wh.Boxes([1, 10, 0.5]), points, cdist(points / (1, 10, 0.5), points / (1, 10, 0.5), "cityblock"), 6)
    check(wh.Hamming(), bits, cdist(bits, bits, "cityblock"), 11)


@pytest.mark.parametrize("seed", range(8))
def test_cover_in_finite_spaces_equals_the_twin(seed):
    random = np.random.default_rng(seed)
    edges = np.vstack([np.column_stack([np.arange(59), np.arange(1, 60)]), random.integers(0, 60, (25, 2))])
    graph = wh.Graph(edges, random.integers(0, 5, len(edges)) if seed % 2 else None)
    points, distances = random.integers(0, 60, 40), graph.distances()
    for theta in (2, 6, math.inf):
        check(graph, points, distances[points][:, points], theta)
        if not seed % 2:
            check(wh.FiniteMetric(distances), points, distances[points][:, points], theta)


def test_cover_sets_aside_first_what_cannot_be_reached():
    graph = wh.Graph([(vertex, vertex + 1) for vertex in range(30)] + [(40, 41)])
    assert wh.hull(graph, [0, 15, 30, 40, 41], math.inf, cover=0.6).set_aside.positives == (3, 4)


@pytest.mark.parametrize("seed", range(10))
def test_convex_hulls_equal_the_twin(seed):
    random, twin = np.random.default_rng(seed), naive.Polygons()
    runs = [random.integers(0, 5, (size, 2)) / 10 for size in random.integers(1, 25, 20)]
    found = convex_hulls(shapes_from(runs, np.empty((0, 2))))
    for place, run in enumerate(runs):
        block = twin.singleton(tuple(run[0]))
        for point in run[1:]:
            block = twin.join(block, twin.singleton(tuple(point)))
        assert tuple(map(tuple, found.block(place).tolist())) == block


@pytest.mark.parametrize("seed", range(10))
def test_an_edge_is_shortest_if_its_ends_are_that_far_apart(seed):
    random = np.random.default_rng(seed)
    edges = random.integers(0, 20, (60, 2))
    graph = wh.Graph(edges, random.integers(1, 9, 60) / 10, vertices=range(20))
    tails, heads, lengths = graph._edges
    expected = dijkstra(graph.adjacency())[tails, heads] > lengths - 1e-12
    assert graph._are_shortest(graph._edges).tolist() == expected.tolist()
    assert 0 < expected.sum() < len(expected)
