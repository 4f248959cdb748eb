"""Slices of polytopes."""

from typing import Any

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.geometry._faces import Faces
from weakhull.geometry._rings import ring_between
from weakhull.hulls._widening import safest_point
from weakhull.plotting._scenes._axes import pairs_of
from weakhull.plotting._scenes._outlines import corners_of
from weakhull.plotting._scenes._scene import Slice
from weakhull.protocols._blocks import KeptAsFaces, Sided, faces_of_block
from weakhull.protocols._space import Region

_RAYS = 72
_HALVINGS = 10


def slices_of(hull: Any, order: Ints, most: int) -> list[Slice]:
    """Of the first blocks in that order. In a flat, such as a mixture's, a slice would be a line."""
    features = hull._space._features()
    if hull._space._traits.shape != "polytope" or len(features.kinds) < 3 or features.flat:
        return []
    found = []
    for block in order[:most].tolist():
        own = hull._region.take(np.array([block]))
        (corners,) = corners_of(own)
        if hull._origin.tight:
            centre = safest_point(hull._origin.tight, hull._region, block)
        else:
            centre = own.deepest_points()[0] if own.is_quick() else corners.mean(axis=0)
        pairs = pairs_of(len(centre))
        if isinstance(own.block(0), KeptAsFaces):
            rings = _cuts(own.block(0), centre, pairs)
        else:
            rings = _traced(own, centre, np.ptp(corners, axis=0), pairs)
        found.append(
            Slice(centre, {(across, up): ring for (across, up), ring in zip(pairs, rings, strict=True)})
        )
    return found


def _cuts(block: Sided, centre: Floats, pairs: list[list[int]]) -> list[Floats]:
    """The outline along each pair of columns through a point."""
    faces = faces_of_block(block)
    slacks = faces.offsets - faces.normals @ centre
    lower, upper = block.vertices.min(axis=0), block.vertices.max(axis=0)
    rings = []
    for pair in pairs:
        normals = faces.normals[:, pair]
        sides = Faces(normals, slacks + normals @ centre[pair]).without_constants()
        rings.append(np.empty((0, 2)) if sides is None else ring_between(sides, lower[pair], upper[pair]))
    return rings


def _traced(block: Region, centre: Floats, extent: Floats, pairs: list[list[int]]) -> list[Floats]:
    """By asking which points along some rays are inside, since a tight block can have far too many faces."""
    angles = np.linspace(0, 2 * np.pi, _RAYS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    ways = np.vstack([circle @ np.diag(extent)[pair] for pair in pairs])
    lengths = np.zeros((len(ways), 1))  # no block reaches farther than the diagonal of its extent
    for step in 1.5 / 2.0 ** np.arange(1, _HALVINGS + 1):
        lengths[block.block_of(centre + (lengths + step) * ways) >= 0] += step
    ends = np.split(centre + lengths * ways, len(pairs))
    return [own[:, pair] for pair, own in zip(pairs, ends, strict=True)]
