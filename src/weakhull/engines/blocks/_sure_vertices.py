"""Letting Qhull sort the points of a large polytope, so that only the doubtful ones need the exact test.

That test takes time in proportion to all vertices. Qhull works in floats, and errs where it merges facets that are
nearly level. So it gets slightly shaken points, which need no merging, and its word counts only with a wide margin.
"""

from typing import Any

import numpy as np

from weakhull.basics import Bools, Floats, Ints

QHULL_AXES = 4  # beyond this, Qhull's faces are too many
_SAFETY = 50  # the margin, in units of the shaking
_ROUNDS = 6  # of looking for points near the surface
_AT_ONCE = 1 << 22  # products of points and directions


def sure_and_doubtful(points: Floats) -> tuple[Ints, Ints]:
    """The points that are surely vertices, and those that may be. All others are surely inside."""
    from scipy.spatial import QhullError

    own, ranges = points - points[0], np.ptp(points, axis=0)
    own /= np.where(ranges > 0, ranges, 1)
    try:
        hull, margin = _shaken_hull(own)
        is_outer = _outer(own, hull, margin)
    except QhullError:
        return np.arange(0), np.arange(len(points))
    sure = _standing_out(own, hull, np.setdiff1d(np.flatnonzero(is_outer), hull.simplices), margin)
    is_outer[sure] = False
    return sure, np.flatnonzero(is_outer)


def _shaken_hull(points: Floats) -> tuple[Any, float]:
    """And a length that is far greater than the shaking, which shows in how far the corners lie off their facets."""
    from scipy.spatial import ConvexHull

    hull = ConvexHull(points, qhull_options="QJ")
    heights = np.einsum("fcj,fj->fc", points[hull.simplices], hull.equations[:, :-1]) + hull.equations[:, -1:]
    return hull, _SAFETY * max(float(np.abs(heights).max()), 1e-11)


def _outer(points: Floats, hull: Any, margin: float) -> Bools:
    """Points that hold all the rest, even when those are pushed away from the centre by more than the margin."""
    is_outer = np.isin(np.arange(len(points)), hull.simplices)
    centre = points[is_outer].mean(axis=0)
    depth = -(hull.equations[:, :-1] @ centre + hull.equations[:, -1]).max()
    for _ in range(_ROUNDS if depth > 100 * margin else 0):
        if is_outer.all():
            break
        push = np.where(is_outer, 0, 2 * margin / depth)[:, None]
        pushed, needed = _shaken_hull(points + push * (points - centre))
        if is_outer[pushed.simplices].all() and needed < 2 * margin:
            return is_outer
        is_outer[pushed.simplices], margin = True, max(margin, needed)
    return np.ones(len(points), bool)


def _standing_out(points: Floats, hull: Any, others: Ints, margin: float) -> Ints:
    """The vertices that lead their neighbours, and these other points, in the mean direction of their facets."""
    facets, ways = hull.simplices, np.zeros(points.shape)
    for corner in facets.T:
        np.add.at(ways, corner, hull.equations[:, :-1])
    ways /= np.linalg.norm(ways, axis=1, keepdims=True).clip(1e-300)
    is_sure = np.isin(np.arange(len(points)), facets)
    for shift in range(1, facets.shape[1]):
        vertices, neighbours = facets.ravel(), np.roll(facets, shift, axis=1).ravel()
        leads = np.einsum("ij,ij->i", points[vertices] - points[neighbours], ways[vertices])
        is_sure[vertices[leads < margin]] = False
    sure = np.flatnonzero(is_sure)
    for part in np.array_split(others, len(others) * len(sure) // _AT_ONCE + 1):
        rivals = (ways[sure] @ points[part].T).max(axis=1, initial=-np.inf)
        sure = sure[np.einsum("ij,ij->i", ways[sure], points[sure]) > rivals + margin]
    return sure
