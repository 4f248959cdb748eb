"""Letting Qhull sort the points of a large polytope, so that only the doubtful ones need the exact test.

That test takes time in proportion to all vertices. Qhull works in floats, so its word counts only with a wide margin.
"""

import numpy as np

from weakhull.basics import Floats, Ints

QHULL_AXES = 4  # beyond this, Qhull's faces are too many
_MARGIN = 1e-9  # in units of the points' ranges


def sure_and_doubtful(points: Floats) -> tuple[Ints, Ints]:
    """The points that are surely vertices, and those that may be. All others are surely inside."""
    from scipy.spatial import ConvexHull, QhullError

    own, ranges = points - points[0], np.ptp(points, axis=0)
    try:
        hull = ConvexHull(own := own / np.where(ranges > 0, ranges, 1), qhull_options=f"Qc U{_MARGIN}")
    except QhullError:  # they are flat, or nearly
        return np.arange(0), np.arange(len(points))
    facets, ways = hull.simplices, np.zeros(points.shape)
    for corner in facets.T:
        np.add.at(ways, corner, hull.equations[:, :-1])
    ways /= np.linalg.norm(ways, axis=1, keepdims=True).clip(1e-300)
    # A vertex is sure if it stands out from all its neighbours, and no point is nearly in one of its facets.
    is_doubtful = np.zeros(len(points), bool)
    is_doubtful[hull.coplanar[:, 0]] = is_doubtful[facets[hull.coplanar[:, 1]]] = True
    for shift in range(1, facets.shape[1]):
        vertices, neighbours = facets.ravel(), np.roll(facets, shift, axis=1).ravel()
        leads = np.einsum("ij,ij->i", own[vertices] - own[neighbours], ways[vertices])
        is_doubtful[vertices[leads < 4 * _MARGIN]] = True
    return np.setdiff1d(facets, np.flatnonzero(is_doubtful)).astype(np.int64), np.flatnonzero(is_doubtful)
