"""Blocks as they are drawn: their outlines on one or two columns, and their surfaces in three."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.geometry._faces import Frame, qhull
from weakhull.plotting._scenes._axes import flat
from weakhull.protocols._blocks import Curved, bounds_of
from weakhull.protocols._space import Cornered, Region, Space

_SAG = 1e-3  # of a block's size, by which its outline on the globe may miss an edge


class Mesh(NamedTuple):
    corners: Floats
    triangles: Ints  # of corners; none for a point or a segment


def corners_of(region: Region) -> list[Floats]:
    """Of each polygon or polytope."""
    if isinstance(region, Cornered):
        return list(map(region.shapes.block, range(len(region))))
    return [region.block(index).vertices for index in range(len(region))]


def boxes_of(space: Space, region: Region) -> Floats:
    """The lower and the upper corner of each box."""
    if isinstance(region, Cornered):
        return np.stack([region.shapes.firsts, region.shapes.lasts], axis=1)
    boxes = [bounds_of(region.block(index)) for index in range(len(region))]
    return np.reshape(boxes, (len(region), 2, len(space._features().kinds)))


def outlines_of(space: Space, region: Region, shown: list[int]) -> list[Floats]:
    if not len(region):
        return []
    if isinstance(region.block(0), Curved):
        return [region.block(index)._drawn(_SAG) for index in range(len(region))]
    if space._traits.shape == "polygon":
        return [corners[:, shown] for corners in corners_of(region)]
    if space._traits.shape == "polytope":
        return [_shadow(flat(corners, shown)) for corners in corners_of(region)]
    boxes = boxes_of(space, region)
    height = 0, 0.25 if len(shown) == 1 else 0.0
    return rectangles(flat(boxes[:, 0], shown) - height, flat(boxes[:, 1], shown) + height)


def rectangles(lower: Floats, upper: Floats) -> list[Floats]:
    corners = np.stack([lower, upper], axis=1)
    return list(np.stack([corners[:, [0, 1, 1, 0], 0], corners[:, [0, 0, 1, 1], 1]], axis=2))


def _rim(points: Floats, own: Floats) -> Floats:
    """The corners, in order, of points that span at most a plane, in which they have the coordinates `own`."""
    if own.shape[1] == 2:
        return np.asarray(points[qhull(own).vertices])
    return points[[own.argmin(), own.argmax()]] if own.shape[1] else points[:1]


def _own(points: Floats) -> Floats:
    frame = Frame.of(points)
    return np.asarray((points - frame.centre) @ frame.along)


def _shadow(points: Floats) -> Floats:
    return points if len(points) <= 3 else _rim(points, _own(points))


def mesh_of(points: Floats) -> Mesh:
    if len(points) > 3 and (own := _own(points)).shape[1] == 3:
        used, triangles = np.unique(qhull(own).simplices, return_inverse=True)
        return Mesh(points[used], triangles.reshape(-1, 3))
    rim = points if len(points) <= 3 else _rim(points, own)
    second = np.arange(1, len(rim) - 1)
    return Mesh(rim, np.column_stack([0 * second, second, second + 1]))
