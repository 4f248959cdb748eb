"""The shadow of a polytope on two or three of its axes, for pictures."""

import numpy as np

from weakhull.basics import Floats
from weakhull.geometry._faces import Frame, qhull
from weakhull.protocols._drawing import Mesh


def _rim(points: Floats, own: Floats) -> Floats:
    """The corners, in order, of points that span at most a plane, in which they have the coordinates `own`."""
    if own.shape[1] == 2:
        return np.asarray(points[qhull(own).vertices])
    return points[[own.argmin(), own.argmax()]] if own.shape[1] else points[:1]


def _own(points: Floats) -> Floats:
    frame = Frame.of(points)
    return np.asarray((points - frame.centre) @ frame.along)


def outline_of(points: Floats) -> Floats:
    return points if len(points) <= 3 else _rim(points, _own(points))


def mesh_of(points: Floats) -> Mesh:
    if len(points) > 3 and (own := _own(points)).shape[1] == 3:
        used, triangles = np.unique(qhull(own).simplices, return_inverse=True)
        return Mesh(points[used], triangles.reshape(-1, 3))
    rim = points if len(points) <= 3 else _rim(points, own)
    second = np.arange(1, len(rim) - 1)
    return Mesh(rim, np.column_stack([0 * second, second, second + 1]))
