"""What polygons and polytopes share: if their examples lie in a flat, they work in that flat."""

import copy
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from weakhull.basics import Array, Floats, warn
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.engines._tolerance import TOLERANCE
from weakhull.engines.blocks._wolfe import ROUNDING
from weakhull.geometry._charts import Chart
from weakhull.geometry._faces import Faces, box_faces
from weakhull.geometry._flats import SAMPLE, Flat, flat_of, sets_of
from weakhull.geometry._polytopes import Fenced
from weakhull.protocols._abilities import FindsFlats
from weakhull.protocols._features import Features, default_names
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import BlockRegion, BlockSpace, shapes_of
from weakhull.spaces.inputs._coordinates import Coordinates
from weakhull.spaces.inputs._rounding import SINGLE, guess_rounding

# Of a column's largest value: well over what rounding leaves between a point and its flat.
_GRAIN = 32 * ROUNDING


class RoundedShares(NamedTuple):
    parts: list[int]
    total: int


def rounded_shares(rows: Floats) -> RoundedShares | None:
    """Columns whose sum is 1 or 100 only to within their last digits, if there are such."""
    sample = rows[:: len(rows) // SAMPLE + 1]
    for parts in sets_of(range(rows.shape[1])) if len(rows) > rows.shape[1] + 1 else ():
        total = round(float(rows[0, parts].sum()), 1)
        if (total == 1 or abs(total - 100) <= len(parts)) and (shares := sample[:, parts]).min() >= 0:
            total = 1 if total == 1 else 100
            slack = guess_rounding(shares).slack
            allowed = len(parts) * slack.absolute / 3 + total * max(slack.relative, SINGLE.relative)
            misses = np.abs(shares.sum(axis=1) - total)
            if TOLERANCE * total < misses.max() <= allowed < np.ptp(shares, axis=0).min() / len(parts):
                return RoundedShares(parts, total)
    return None


class EuclideanSpace(BlockSpace, FindsFlats):
    """Points keep all their columns, so distances and vertices are the user's own.

    Floats cannot lie exactly in a tilted flat. So there a block also holds what is within a *grain* of it. The grain
    outlasts the flat, for the sake of the blocks that were made in it.
    """

    _takes_flats = True
    _only_shares = False  # whether it takes no other flat than that of columns with a constant sum

    def _like(self, matrix: Coordinates) -> Self:
        bound = super()._like(matrix)
        bound._flat = bound._grain = None
        return bound

    def _features(self) -> Features:
        return replace(super()._features(), flat=self._flat)

    def _in_flat(self, rows: Array) -> Array:
        return self._flat.snapped(rows) if self._flat else rows

    def _read(self, points: Any, role: str) -> Array:
        return self._in_flat(super()._read(points, role))

    def _reread(self, values: Array) -> Array:
        return self._in_flat(super()._reread(values))

    def _with_flat(self, flat: Flat | None, rows: Array) -> Self:
        bound = copy.copy(self)
        bound._flat = flat
        if flat and flat.is_tilted:
            sizes = np.abs(rows).max(axis=0)
            bound._grain = _GRAIN * np.where(sizes > 0, sizes, 1).clip(1e-100)
        return bound

    def _spanned_by(self, positives: Array, negatives: Array) -> tuple[Self, Array, Array]:
        """The flat of all examples, or else that of the positives."""
        if not self._takes_flats or not len(positives):
            return self, positives, negatives
        flat = flat_of(positives, self._only_shares)
        examples = positives
        width = positives.shape[1]
        if len(negatives) and (flat or len(np.unique(positives[: 2 * width], axis=0)) <= width):
            examples = np.vstack([positives, negatives])
            flat = flat_of(examples, self._only_shares) or flat
        names = self._columns or default_names(width)
        if flat is None:
            if shares := rounded_shares(examples):
                warn(
                    f"The columns {', '.join(names[part] for part in shares.parts)} look like rounded shares. Their "
                    "sum varies a little, so blocks are thin slabs that mixtures of the same runs may miss.",
                    advice="Divide each row's shares by their sum, in double precision, or leave one of the "
                    "columns out.",
                )
            return self, positives, negatives
        warn(
            f"The examples lie in a flat: {flat.text(names)}. The hull is taken in that flat. "
            "It holds no point off it, and its volumes and margins are measured in it."
        )
        return (
            self._with_flat(flat, examples[flat.holds(examples)]),
            flat.snapped(positives),
            flat.snapped(negatives),
        )

    def _with_room_for(self, region: Region, rows: Array, is_widening: bool) -> tuple[Self, Region, Array]:
        """New points must all lie in the flat. A hull is widened in its flat unless most negatives lie off it."""
        space = self
        held = self._flat.holds(rows) if self._flat else np.zeros(len(rows), bool)
        if not (region.is_fenced or held.all() or (is_widening and 2 * held.sum() >= len(held))):
            examples = np.vstack([shapes_of(region).points, rows])
            space = self._with_flat(None, examples)._spanned_by(examples, rows[:0])[0]
            region = BlockRegion(space, shapes_of(region))
            rows = space._in_flat(rows)
        return space, region, rows[space._flat.holds(rows)] if space._flat and is_widening else rows

    def _bounded(
        self, faces: Faces, lower: Floats, upper: Floats, members: Array, chart: Chart | None = None
    ) -> Region:
        if self._flat is None:
            return super()._bounded(faces, lower, upper, members, chart)
        corners = Fenced(box_faces(lower, upper).plus(faces), members).corners(self._flat)
        return BlockRegion(self, self._convex_hull(np.vstack([members, corners])))

    def _document(self) -> Document:
        flat = {"flat": self._flat.document()} if self._flat else {}
        return {
            **super()._document(),
            **flat,
            **({} if self._grain is None else {"grain": self._grain.tolist()}),
        }

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        if "flat" in document:
            space._flat = Flat.read(field(document, "flat", dict), space._width or 0)
        if "grain" in document:
            space._grain = numbers(field(document, "grain", list), "the grains", (space._width or 0,))
            expect((space._grain > 0).all(), "a grain is out of range")
        return space
