"""A *support* of a hull: a few of its points that have the same hull.

The points come in batches that grow, and those outside the hull so far are kept. Then kept points are dropped
again, wherever the others hold them. Both steps are safe to cut short, since the support is then only larger.
"""

import math

import numpy as np

from weakhull.basics import Array, Bools, Ints
from weakhull.hulls._repeats import keys_of
from weakhull.protocols._space import Cornered, Region, Space

# In the steps of `Space._effort`: what any hull costs, and what a search may always take.
_OVERHEAD = 100
_LEAST_BUDGET = 100_000
_FIRST_BATCH = 8


def support_of(space: Space, region: Region, rows: Array, theta: float) -> Ints:
    """The positions of some rows that have the same hull at θ as all. `region` is a hint of what that is.

    It takes about the work of one hull of all rows at most. If that is enough, no row of the support can be spared.
    """
    search = _SupportSearch(space, rows, theta)
    vertices = _vertices_among(space, region, rows)
    kept = search.gathered(vertices, _likeliest_first(space, region, rows))
    return np.sort(search.pruned(kept, np.isin(kept, vertices), region.block_of(rows[kept])))


def _vertices_among(space: Space, region: Region, rows: Array) -> Ints:
    """One row for each vertex of a polygon or a polytope. No support can do without those."""
    if not isinstance(region, Cornered) or space._traits.shape not in ("polygon", "polytope"):
        return np.empty(0, np.int64)
    keys = keys_of(rows)
    found = np.flatnonzero(np.isin(keys, keys_of(region.shapes.points)))
    return found[np.unique(keys[found], return_index=True)[1]]


def _likeliest_first(space: Space, region: Region, rows: Array) -> Ints:
    """The rows on the rim of the region, and then the others as if at random."""
    order = np.argsort(keys_of(rows))
    if space._traits.is_finite:
        return order[np.argsort(region.depths(rows[order], False), kind="stable")]
    if isinstance(region, Cornered) and space._traits.shape == "box":
        on_faces = sum(
            np.isin(own, bounds) for own, bounds in zip(rows.T, region.shapes.points.T, strict=True)
        )
        return order[np.argsort(-np.asarray(on_faces, np.int16)[order], kind="stable")]
    return order


class _SupportSearch:
    def __init__(self, space: Space, rows: Array, theta: float) -> None:
        self._space = space
        self._rows = rows
        self._theta = theta
        self._budget = max(space._effort(len(rows)) + _OVERHEAD, _LEAST_BUDGET)

    def _hulls_left(self, count: int) -> int:
        """Of so many points each."""
        return self._budget // (self._space._effort(count) + _OVERHEAD)

    def _hull_of(self, chosen: Ints) -> Region:
        self._budget -= self._space._effort(len(chosen)) + _OVERHEAD
        return self._space._hull_of(self._rows[chosen], self._theta)

    def gathered(self, kept: Ints, waiting: Ints) -> Ints:
        """These and enough of the waiting rows for their hull to hold all."""
        size = max(len(kept), _FIRST_BATCH)
        region = self._hull_of(kept) if len(kept) else None
        while len(waiting):
            # A batch is twice the last, or more if the hulls that are left would not reach the end so.
            rounds = self._hulls_left(len(kept) + _FIRST_BATCH) + 1
            size = math.ceil(size * max((len(waiting) / size) ** (1 / max(rounds, 1)), 2))
            batch, waiting = waiting[:size], waiting[size:]
            if region is not None:
                batch = batch[region.block_of(self._rows[batch]) < 0]
            kept = np.append(kept, batch)
            if len(batch) and len(waiting) and self._hulls_left(len(kept)) > 0:
                region = self._hull_of(kept)
        return kept

    def pruned(self, kept: Ints, is_needed: Bools, blocks: Ints) -> Ints:
        """Each block tries to drop all its rows, then a half at a time, and so on down to single ones.

        Blocks are too far apart to help each other, so one hull judges a trial in each.
        """
        is_kept = np.ones(len(kept), bool)
        is_needed = is_needed | (np.bincount(blocks + 1)[blocks + 1] == 1)
        n_parts = 1
        while len(open_rows := np.flatnonzero(is_kept & ~is_needed)):
            owners = blocks[open_rows] + 1
            counts = np.bincount(owners)
            places = np.argsort(np.argsort(owners, kind="stable")) - (np.cumsum(counts) - counts)[owners]
            parts = places * np.minimum(counts[owners], n_parts) // counts[owners]
            for part in range(parts.max() + 1):
                if self._hulls_left(int(is_kept.sum())) < 1:
                    return kept[is_kept]
                tried = open_rows[parts == part]
                is_kept[tried] = False
                lost = tried
                if is_kept.any():
                    lost = tried[self._hull_of(kept[is_kept]).block_of(self._rows[kept[tried]]) < 0]
                is_kept[tried] = np.isin(blocks[tried], blocks[lost])
            is_needed[open_rows[counts[owners] <= n_parts]] = True  # each was tried alone
            n_parts *= 2
        return kept[is_kept]
