"""The block engine against SciPy, quitefastmst and Shapely."""

import math
from functools import partial

import numpy as np
import quitefastmst
import shapely
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

import weakhull as wh
from benchmarks.measure import race


def board(count, random):
    """Positives in 16 separate cells of an 8 × 8 board, and negatives in the other 48."""
    points = random.random((5 * count, 2)) * 8
    inside = (points.astype(int) % 2 == 0).all(axis=1)
    return points[inside][:count], points[~inside][:count]


def box_clusters(count, random, width=16):
    centres = random.uniform(0.2, 0.8, (5, width))
    return centres[random.integers(5, size=count)] + random.normal(0, 0.05, (count, width)), random.random(
        (count, width)
    )


def bit_clusters(count, random, width=128):
    """Five subcubes, each with half its bits free."""
    centres, free, cluster = (
        random.random((5, width)) < 0.5,
        random.random((5, width)) < 0.5,
        random.integers(5, size=count),
    )
    noise = random.random((2, count, width)) < 0.5
    return np.where(free[cluster], noise[0], centres[cluster]), noise[1]


def neighbours(points):
    return cKDTree(points).query(points, k=2)


def membership(random):
    """1,000 polygons, one in each cell of a board, and uniform points."""
    corners = np.array([(x, y) for x in range(40) for y in range(25)])
    cells = [wh.hull(wh.Polygons(), corner + 0.72 * random.random((30, 2)), math.inf) for corner in corners]
    edges = np.vstack([shapely.get_coordinates(cell.to_shapely().segmentize(0.2)) for cell in cells])
    hull, points = wh.hull(wh.Polygons(), edges, 0.25), random.random((10**6, 2)) * (40, 25)
    assert hull.n_blocks == 1000
    tree, geometries = shapely.STRtree(hull.to_shapely().geoms), shapely.points(points)
    name, query = "`STRtree.query`, points and tree ready", partial(tree.query, geometries, "intersects")
    return race("`contains`, 10⁶ points in 1,000 polygons", name, partial(hull.contains, points), query)


def run():
    random = np.random.default_rng(0)
    for power, count in (("⁵", 10**5), ("⁶", 10**6)):
        examples = board(count, random)
        for name, space in (("2-D boxes", wh.Boxes()), ("polygons", wh.Polygons())):
            ours, theirs = partial(wh.learn, space, *examples), partial(neighbours, examples[0])
            yield race(f"`learn`, {name}, 10{power} + 10{power}", "`cKDTree(P).query(P, k=2)`", ours, theirs)
    ours, theirs = (
        lambda: wh.chain(wh.Boxes(), examples[0]).levels,
        partial(quitefastmst.mst_euclid, examples[0]),
    )
    yield race("`chain`, 2-D boxes, 10⁶", "`quitefastmst.mst_euclid`", ours, theirs)
    for name, space, examples, metric in (
        ("16-D boxes", wh.Boxes(), box_clusters(10**4, random), "cityblock"),
        ("128 bits", wh.Hamming(), bit_clusters(10**4, random), "hamming"),
    ):
        ours, theirs = partial(wh.learn, space, *examples), partial(pdist, examples[0], metric)
        yield race(f"`learn`, {name}, 10⁴ + 10⁴", f"`pdist`, {metric}", ours, theirs)
    yield membership(random)
