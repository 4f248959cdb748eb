"""A polygon around each corner of a block, such that their convex hull is the block, grown by a distance."""

import math

import numpy as np

from weakhull.basics import Floats
from weakhull.engines.blocks._arcs import RADIUS, in_degrees, units

SIDES = 64  # of the polygon around a disc, whose area is then 0.08% too large


def _directions(sides: int) -> tuple[Floats, Floats]:
    """To the corners of the polygon whose sides touch the unit circle, also where the axes meet it."""
    turns = (np.arange(sides) + 0.5) * 2 * math.pi / sides
    stretch = (1 + 1e-9) / math.cos(math.pi / sides)  # rounding must not cut into the circle
    return np.cos(turns)[:, None] * stretch, np.sin(turns)[:, None] * stretch


def around_in_plane(points: Floats, radius: float) -> Floats:
    """For each point, `SIDES` corners."""
    return np.asarray(points[:, None] + radius * np.hstack(_directions(SIDES)))


def around_on_sphere(degrees: Floats, radius: float, sides: int = SIDES) -> Floats:
    """For each place, itself and the corners. A radius beyond a quarter turn gives corners that span the sphere."""
    ups = units(degrees)
    across, along = _directions(sides)
    angle = min(radius / RADIUS, 2.0)
    easts = np.cross(np.eye(3)[np.abs(ups).argmin(axis=1)], ups)
    easts /= np.linalg.norm(easts, axis=1, keepdims=True)
    outwards = easts[:, None] * across + np.cross(ups, easts)[:, None] * along
    corners = in_degrees((ups[:, None] * math.cos(angle) + outwards * math.sin(angle)).reshape(-1, 3))
    return np.concatenate([degrees[:, None], corners.reshape(len(degrees), sides, 2)], axis=1)
