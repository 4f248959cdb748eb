"""What ties widened blocks to the tight ones that they grew from."""

from typing import cast

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import box_faces
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import BlockRegion
from weakhull.spaces._fenced import FencedRegion


def needed_blocks(tight: BlockRegion, wide: Region) -> Ints:
    """The widened blocks to keep, in order. Each tight block lies within one of them, and none can be spared.

    A block whose vertices all lie in other blocks, but not in any one of them, comes first. So it is the first
    block to hold some vertex.
    """
    vertices = tight.shapes.points
    owners = tight.shapes.owners
    sizes = np.diff(tight.shapes.starts)
    if isinstance(wide, FencedRegion):  # their boxes are all the whole range
        cells = PointCells(vertices)
        bounds = [block.faces for block in wide.fenced]
    else:
        cells = PointCells(tight._geometry.located(vertices))
        bounds = list(map(box_faces, *cast(BlockRegion, wide).boxes()))
    held, covered = list[Ints](), list[Ints]()
    for block, faces in enumerate(bounds):
        near = cells.below(faces)
        near = near[owners[near] != block]
        inside = near[wide.take(np.array([block])).block_of(vertices[near]) >= 0] if len(near) else near
        held.append(np.append(inside, np.arange(*tight.shapes.starts[block : block + 2])))
        blocks, counts = np.unique(owners[held[-1]], return_counts=True)
        covered.append(blocks[counts == sizes[blocks]])
    covers = np.bincount(np.concatenate(covered))
    is_kept = np.ones(len(wide), bool)
    for block in np.argsort(list(map(len, held)), kind="stable"):
        if (covers[covered[block]] > 1).all():
            covers[covered[block]] -= 1
            is_kept[block] = False
    kept = np.flatnonzero(is_kept)
    holders = np.bincount(np.concatenate([held[block] for block in kept]))
    return kept[np.argsort([(holders[held[block]] == 1).any() for block in kept], kind="stable")]


def safest_point(tight: BlockRegion, wide: BlockRegion, block: int) -> Array:
    """The point of a tight block that lies deepest in its widened block, as users write points."""
    own = tight.take(np.array([block]))
    vertices = tight.shapes.block(block)
    point = wide._deepest(block)
    if own.block_of(point[None])[0] < 0:
        best = wide._geometry.deepest_among(vertices, wide._faces(block))
        tried = tight.space._reread(own.nearest_points(np.array([best, point])))
        tried = np.vstack(
            [tried[own.block_of(tried) >= 0], vertices]
        )  # rounding may leave a thin block no other
        point = tried[wide._depths_in(block, tried).argmax()]
    return np.asarray(tight.space._shown(point[None])[0])
