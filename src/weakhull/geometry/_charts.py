"""Flat coordinates in which a space's blocks are convex, so that their faces can be fitted there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.engines.blocks._arcs import in_degrees, units
from weakhull.geometry._faces import Faces

_GOLDEN = (1 + 5**0.5) / 2
_HELD, _SHOWN = 0.5, 0.25  # cosines: one chart serves the positives within 60°, and shows the rows within 75°


class Chart(NamedTuple):
    rows: Ints  # those that it shows
    points: Floats
    frame: Floats | None = None  # on the sphere: east, north and up, where the chart touches it

    def places(self, points: Floats) -> Floats:
        """As rows of the space."""
        if self.frame is None:
            return points
        return in_degrees(np.column_stack([points, np.ones(len(points))]) @ self.frame)

    def lifted(self, faces: Faces) -> Faces:
        """Faces in the chart, as faces with the same sides on `Geometry.located`."""
        if self.frame is None:
            return faces
        normals = np.column_stack([faces.normals, -faces.offsets]) @ self.frame
        return Faces(normals, np.zeros(len(normals)))


def frame_at(up: Floats) -> Floats:
    east = np.cross((0, 0, 1), up) if up[:2].any() else np.array([1.0, 0, 0])
    east /= np.linalg.norm(east)
    return np.array([east, np.cross(up, east), up])


def gnomonic_charts(degrees: Array, is_positive: Bools) -> Iterator[Chart]:
    """One around the positives; or, if they lie too far apart, one at each corner of an icosahedron near some."""
    vectors = units(degrees)
    own = vectors[is_positive]
    centres = own.sum(axis=0, keepdims=True) / np.linalg.norm(own.sum(axis=0)).clip(1e-300)
    if (own @ centres[0]).min() < _HELD:
        corners = [
            np.roll((0, a, b), turn) for a in (1, -1) for b in (_GOLDEN, -_GOLDEN) for turn in range(3)
        ]
        centres = np.array(corners) / np.hypot(1, _GOLDEN)
        centres = centres[np.unique((own @ centres.T).argmax(axis=1))]
    for frame in map(frame_at, centres):
        turned = vectors @ frame.T
        rows = np.flatnonzero(turned[:, 2] > _SHOWN)
        yield Chart(rows, turned[rows, :2] / turned[rows, 2:], frame)
