"""Points in small cells, so that each of many blocks can pass over those that are far from it."""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.blocks._order import spatial_order
from weakhull.geometry._faces import Faces

_SIZE = 32
_SLACK = 1e-12  # more than the relative rounding error of a bound


class PointCells:
    """Both questions give rows of `points`, ascending. They may give too many, but miss none."""

    def __init__(self, points: Floats) -> None:
        self.points = points
        order = spatial_order(points)
        self._rows = np.pad(order, (0, -len(order) % _SIZE), constant_values=-1).reshape(-1, _SIZE)
        members = points[np.where(self._rows < 0, self._rows[:, :1], self._rows)]
        lower, upper = members.min(axis=1), members.max(axis=1)
        self.corners = np.vstack([lower.min(axis=0), upper.max(axis=0)]) if len(points) else points
        self._centres = lower / 2 + upper / 2
        self._halves = upper / 2 - lower / 2 + _SLACK * np.maximum(-lower, upper)

    def _within(self, cells: Ints) -> Ints:
        rows = self._rows[cells].ravel()
        return np.sort(rows[rows >= 0])

    def nearest(self, centre: Floats, mapping: Floats, count: int) -> Ints:
        """So many, by the length of `(point − centre) @ mapping`."""
        lengths = np.linalg.norm((self._centres - centre) @ mapping, axis=1)
        radii = np.linalg.norm(self._halves @ np.abs(mapping), axis=1)
        last = count // _SIZE + 1  # one cell may be nearly empty
        reach = np.partition(lengths + radii, last)[last] if last < len(radii) else np.inf
        return self._within(np.flatnonzero(lengths - radii <= reach * (1 + 1e-6)))

    def below(self, faces: Faces) -> Ints:
        """Those within all of these."""
        least = self._centres @ faces.normals.T - self._halves @ np.abs(faces.normals.T)
        return self._within(np.flatnonzero((least <= faces.offsets).all(axis=1)))
