"""The volumes, depths and nearest points of a region of convex blocks, from its space's geometry."""

import functools
from abc import abstractmethod

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.geometry._faces import Faces
from weakhull.geometry._flats import Flat
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._sampling import sampled_volume
from weakhull.protocols._space import Cornered
from weakhull.spaces._columnar import CoordinateSpace

_NUDGES = 2.0 ** np.arange(-52, -15, 3)  # shares of the way to a block's middle


class MeasuredSpace(CoordinateSpace):
    _flat: Flat | None = None  # in which its examples lie
    _grain: Floats | None = None  # for each column, how near a block a point counts as inside

    @abstractmethod
    def _geometry(self) -> Geometry: ...


class MeasuredRegion(Cornered):
    space: MeasuredSpace

    @functools.cached_property
    def _geometry(self) -> Geometry:
        return self.space._geometry()

    def boxes(self) -> tuple[Floats, Floats]:
        """Around each block, in the coordinates of `Geometry.located`."""
        return self._geometry.boxes(self.shapes)

    def _faces(self, block: int) -> Faces:
        return self._geometry.faces(self.shapes.block(block))

    def _depths_in(self, block: int, rows: Array) -> Floats:
        return self._geometry.depths(self.shapes.block(block), rows)

    def _middle(self, block: int) -> Array:
        return self._geometry.middle(self.shapes.block(block))

    def _deepest(self, block: int) -> Array:
        return self._geometry.deepest(self.shapes.block(block))

    def _feet(self, owners: Ints, rows: Array) -> Array:
        return self._geometry.feet(self.shapes, owners, rows)

    def _measure(self) -> Floats:
        return self._geometry.volumes(self.shapes)

    @functools.cached_property
    def _volumes(self) -> Floats:
        return self._measure() if len(self) else np.empty(0)

    def volumes(self) -> Array:
        return self._volumes.copy()

    def _union(self) -> float:
        return self._geometry.union(self.shapes, self._volumes)

    def volume(self, may_overlap: bool) -> float:
        return self._union() if may_overlap and len(self) > 1 else float(self._volumes.sum())

    def _spanning(self, block: int) -> Floats:
        """Points that span a block, or more than it."""
        return self.shapes.block(block)

    def estimated_volume(self, may_overlap: bool, samples: int) -> tuple[float, float]:
        if self.space._traits.shape != "polytope" or self.is_quick(may_overlap):
            return super().estimated_volume(may_overlap, samples)
        blocks = [self._spanning(block) for block in range(len(self))]
        flat = self.space._flat
        if not flat:
            return sampled_volume(blocks, self.block_of, samples)
        value, error = sampled_volume(
            [block[:, flat.free] for block in blocks],
            lambda places: self.block_of(flat.lifted(places)),
            samples,
        )
        return value * flat.stretch, error * flat.stretch

    def is_quick(self, may_overlap: bool = False) -> bool:
        return self._geometry.is_quick(self.shapes, may_overlap)

    def depths(self, rows: Array, may_overlap: bool) -> Floats:
        depths = np.zeros(len(rows))
        holders = self.block_of(rows)
        order = np.argsort(holders, kind="stable")
        starts = np.searchsorted(holders[order], np.arange(len(self) + 1))
        places = self._geometry.located(rows)
        lower, upper = self.boxes()
        for block in range(len(self)) if may_overlap else np.unique(holders):
            own = order[starts[block] : starts[block + 1]]
            if may_overlap and (lower[block] < upper[block]).any():
                earlier = order[: starts[block]]
                own = np.append(
                    own,
                    earlier[((places[earlier] >= lower[block]) & (places[earlier] <= upper[block])).all(1)],
                )
            if len(own):
                depths[own] = np.maximum(depths[own], self._depths_in(block, rows[own]))
        return depths

    def deepest_points(self) -> Array:
        points = [self._deepest(block) for block in range(len(self))]
        return self.space._shown(np.array(points)) if points else np.empty((0, self.space._width or 0))

    def _holds_as_shown(self, rows: Array) -> Array:
        shown = self.space._shown(rows)
        return self.block_of(self.recognised(self.space._reread(shown))) >= 0

    def nearest_points(self, rows: Array) -> Array:
        """Rounding may leave a foot just outside. It is then nudged inwards, which fails only in a flat block."""
        owners, distances = self.nearest(rows)
        feet = rows.copy()
        wrong = np.flatnonzero(distances > 0)
        if len(wrong):
            feet[wrong] = self._feet(owners[wrong], rows[wrong])
            wrong = wrong[~self._holds_as_shown(feet[wrong])]
        middles = {block: self._middle(block) for block in np.unique(owners[wrong]).tolist()}
        targets = np.array([middles[block] for block in owners[wrong].tolist()])
        for share in _NUDGES if len(wrong) else ():
            moved = self._geometry.towards(feet[wrong], targets, share)
            is_in = self._holds_as_shown(moved)
            feet[wrong[is_in]] = moved[is_in]
            if not len(wrong := wrong[~is_in]):
                break
            targets = targets[~is_in]
        return self.space._shown(feet)
