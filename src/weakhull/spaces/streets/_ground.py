"""How far apart coordinates are on the ground."""

import math

import numpy as np

from weakhull.basics import Floats
from weakhull.engines.blocks._arcs import RADIUS
from weakhull.files._crs import MOST_STRETCH, measure_of, stretch_at

_METRES = 1000 * RADIUS  # in a radian of the globe


class Ground:
    """The coordinate system of some points, and a flat *frame* for them in which straight lines stay straight.

    The frame is in metres; or, if the system is not known, in the unit of the coordinates.
    """

    def __init__(self, crs: str, points: Floats) -> None:
        self.crs = crs
        self.is_degrees = bool(crs) and measure_of(crs).is_degrees
        self.unit = " m" if crs else ""  # follows a distance in the frame
        self._origin = np.median(points, axis=0) if len(points) else np.zeros(2)
        self.stretch = stretch_at(crs, self._origin)[0] if crs and not self.is_degrees else 1.0
        if self.is_degrees:
            self._origin[0] = points[len(points) // 2, 0] if np.ptp(points[:, 0]) > 180 else self._origin[0]
            self._scale = math.radians(_METRES) * np.array([self._squeeze(self._origin[None])[0], 1])
        else:
            self._scale = np.full(2, measure_of(crs).metres / self.stretch if crs else 1.0)

    @property
    def origin(self) -> Floats:
        """Of the frame. The ground of this one point is the same."""
        return np.asarray(self._origin)

    @staticmethod
    def _squeeze(points: Floats) -> Floats:
        return np.asarray(np.cos(np.radians(points[:, 1])).clip(1e-3))

    def steps(self, starts: Floats, ends: Floats) -> Floats:
        """From points to points, in coordinates. On the globe they go the short way round."""
        steps = ends - starts
        if self.is_degrees:
            steps[:, 0] -= 360 * np.round(steps[:, 0] / 360)
        return steps

    def frame(self, points: Floats) -> Floats:
        return np.asarray(self.steps(self._origin[None], points) * self._scale)

    def widths(self, points: Floats) -> Floats:
        """What a unit of the frame's first axis is worth at each point. Away from the middle of a map, it is not 1."""
        if self.is_degrees:
            return np.asarray(self._squeeze(points) / self._squeeze(self._origin[None]))
        return np.ones(len(points))

    def lengths(self, starts: Floats, ends: Floats) -> Floats:
        """In metres if the coordinates are degrees, and else in their own unit."""
        if not self.is_degrees:
            return np.asarray(np.hypot(*(ends - starts).T))
        east, north = np.sin(np.radians(ends - starts) / 2).T
        squeeze = np.cos(np.radians(starts[:, 1])) * np.cos(np.radians(ends[:, 1]))
        return np.asarray(2 * _METRES * np.arcsin(np.sqrt((north**2 + squeeze * east**2).clip(0, 1))))

    @property
    def length_unit(self) -> str:
        """Follows one of `lengths` in text."""
        if not self.crs:
            return ""
        is_metre = self.is_degrees or measure_of(self.crs).metres == 1
        unit = " m" if is_metre else f" ({measure_of(self.crs).unit})"
        return f"{unit} on the map" if abs(self.stretch - 1) > MOST_STRETCH else unit

    def in_frame(self, lengths: Floats) -> Floats:
        """`lengths` in the unit of the frame."""
        return lengths if self.is_degrees else lengths * self._scale[0]

    def holds(self, points: Floats) -> Floats:
        """Which points are places at all."""
        return np.asarray((np.abs(points) <= ((360, 90) if self.is_degrees else 1e100)).all(axis=1))
