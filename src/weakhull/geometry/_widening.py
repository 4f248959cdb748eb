"""The planes that part a convex block from the negatives around it, each halfway.

The block is first made round, so that a long one is not fenced in by the negatives along its sides. Then the nearest
negative gets a plane, the negatives behind that are dropped, and so on.
"""

from collections.abc import Callable

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._tolerance import TOLERANCE
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import Faces, doubts

_BATCH = 2000  # negatives that are measured at a time; their planes drop nearly all others
_BATCH_OF_POINT = 128  # around a single point, their order is known beforehand
_SHRUNK = 1 - 1e-7  # so that a negative on the very edge still has a direction


def _rounding_map(vertices: Floats, extent: Floats) -> Floats:
    """Few vertices say little about a shape, and are trusted less."""
    count, width = vertices.shape
    centred = (vertices - vertices.mean(axis=0)) / extent  # np.cov misreads a single row in NumPy 2.0
    variances, axes = np.linalg.eigh(centred.T @ centred / count)
    floor = max(variances.mean(), 0) * max((width / count) ** 2 / 4, 1e-6)
    return np.asarray(axes / np.sqrt(np.abs(variances) + (floor or 1)) / extent[:, None])


def _coarse(lengths: Floats) -> Floats:
    """Keys to sort by, under which lengths that differ by rounding alone are equal."""
    digits, exponents = np.frexp(lengths)
    return np.asarray(np.ldexp((digits / TOLERANCE).round(), exponents))


def _nearest(places: Floats, negatives: Floats, count: int) -> Ints:
    """So many, in order. Only those that may be among them are sorted."""
    squares = np.einsum("ij,ij->i", places, places)
    last = min(count, len(places)) - 1
    near = np.flatnonzero(squares <= np.partition(squares, last)[last] * (1 + 4 * TOLERANCE))
    order = np.argsort(keys := _coarse(squares[near]))
    return near[order if np.diff(keys[order]).all() else np.lexsort((*negatives[near].T, keys))][:count]


def fence(
    vertices: Floats,
    cells: PointCells,
    halfway: Callable[[Floats, Floats], float] = lambda foot, negative: 0.5,
) -> tuple[Faces, bool]:
    """Faces that keep out every negative; and whether they hold the whole block.

    They do unless a negative is within rounding error of it. `halfway` gives the share of the way from a point of
    the block to a negative at which their plane stands.
    """
    width = vertices.shape[1]
    centre = vertices.mean(axis=0)
    extent = np.ptp(np.vstack([vertices, cells.corners]), axis=0)
    rounding = _rounding_map(vertices - centre, np.where(extent > 1e-300, extent, 1))
    body = Shapes((vertices - centre) @ rounding * _SHRUNK, np.array([0, len(vertices)], np.int64))
    largest = np.abs(centre) + extent
    count = _BATCH if len(vertices) > 1 else _BATCH_OF_POINT
    normals: list[Floats] = []
    offsets: list[float] = []
    behind: list[float] = []
    is_whole = True
    left = cells.points[cells.nearest(centre, rounding, count)]
    while len(left):
        batch = left[_nearest((left - centre) @ rounding, left, count)]
        ways = (batch - centre) @ rounding
        if len(vertices) > 1:
            ways -= PolytopeLayout(np.ones(width)).feet(body, np.zeros(len(batch), np.int64), ways)
        waiting = np.argsort(_coarse(lengths := np.linalg.norm(ways, axis=1)), kind="stable")
        while len(waiting):
            one = waiting[0]
            normal = rounding @ ways[one] if lengths[one] > 1e-12 else rounding[:, 0]
            normal = normal / np.hypot.reduce(normal, initial=0)
            heights = vertices @ normal
            negative = batch[one]
            doubt = float(doubts(largest, normal))
            inner, outer = heights.max(), negative @ normal
            offset = min(
                inner + (outer - inner) * halfway(vertices[heights.argmax()], negative), outer - 3 * doubt
            )
            normals.append(normal)
            offsets.append(offset)
            is_whole &= bool(offset > inner + doubt)
            # A negative that is tied with the plane gets one of its own, in whatever units it was given.
            behind.append(offset + doubt + TOLERANCE * max(outer - offset, 0))
            waiting = waiting[batch[waiting] @ normal <= behind[-1]]
        left = cells.points[cells.below(Faces(np.array(normals), np.array(behind)))]
        for normal, height in zip(normals, behind, strict=True):
            left = left[left @ normal <= height]
    return Faces(np.reshape(normals, (-1, width)), np.array(offsets)), is_whole
