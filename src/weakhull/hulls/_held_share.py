"""How far held-out points lie from the range of the others, and so which share of new points a range holds."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints, listening
from weakhull.engines.cover._ranks import covered
from weakhull.hulls._repeats import keys_of
from weakhull.protocols._abilities import hulls_at_once
from weakhull.protocols._space import Region, Space
from weakhull.selection._folds import DEFAULT_FOLDS, Fold, FoldRequest, Sample, forward_splits, make_folds

_FEW_REPEATS = 0.02  # of the points, which could change a share by no more than that


class Core(NamedTuple):
    """The hull of the most central points."""

    region: Region
    is_kept: Bools


def region_of(space: Space, rows: Array, theta: float) -> Region:
    if len(rows) and (regions := hulls_at_once(space, [(space, rows)], theta)):
        return regions[0]
    return space._hull_of(rows, theta)


def cores_of(space: Space, rows: Array, theta: float, covers: Sequence[float]) -> list[Core]:
    """One for each share."""
    if not len(rows) or min(covers) == 1:
        return [Core(region_of(space, rows, theta), np.ones(len(rows), bool))] * len(covers)
    remoteness = space._remoteness(rows, theta, covers)
    kept = [covered(remoteness, cover) for cover in covers]
    return [Core(region_of(space, rows[is_kept], theta), is_kept) for is_kept in kept]


def fold_systems(rows: Array, order: Ints | None) -> list[list[Fold]]:
    """One list of folds; or two if many places repeat; or none if nothing can be held out.

    Repeats may be copies, or true returns, as to a den. So a share must hold both where the points at one place are
    held out together and count once, and where each point stands for itself.
    """
    keys = keys_of(rows)
    sites = np.unique(keys, return_inverse=True)[1]
    if not (by_site := _folds(sites, order)):
        return []
    if sites.max() + 1 > (1 - _FEW_REPEATS) * len(rows):
        return [by_site]
    return [by_site, _folds(np.argsort(np.argsort(keys, kind="stable")), order)]


def _folds(units: Ints, order: Ints | None) -> list[Fold]:
    """At random, or forward in time. One point of each unit is held out."""
    if order is None:
        ones = np.ones(len(units), np.int64)
        sample = Sample(ones, ones.astype(float), units, ones)
        folds = make_folds(FoldRequest(DEFAULT_FOLDS), sample, ones, needs_two_classes=False).splits
    else:
        folds = forward_splits(order, DEFAULT_FOLDS)
    return [Fold(known, held[np.unique(units[held], return_index=True)[1]]) for known, held in folds]


def held_out_distances(
    space: Space, rows: Array, folds: list[Fold], theta: float, covers: Sequence[float]
) -> Floats:
    """A row for each share, ascending: from each held-out point to the core of the others."""
    distances = [
        [core.region.nearest(rows[held])[1] for core in cores_of(space, rows[known], theta, covers)]
        for known, held in folds
    ]
    return np.sort(np.hstack(distances), axis=1)


class HeldShare:
    """The share of held-out points in a range. It takes five more hulls, so it is worked out when it is asked for."""

    value: float | None


class KnownShare(HeldShare):
    def __init__(self, value: float | None) -> None:
        self.value = value


class ShareOnFolds(HeldShare):
    def __init__(self, space: Space, rows: Array, order: Ints | None, recipe: "Recipe") -> None:
        self._space = space
        self._rows = rows.copy()
        self._order = order
        self._recipe = recipe

    @cached_property
    def value(self) -> float | None:  # type: ignore[override]
        theta, cover, radius = self._recipe
        with listening(None):
            shares = [
                float((held_out_distances(self._space, self._rows, folds, theta, [cover]) <= radius).mean())
                for folds in (fold_systems(self._rows, self._order) if len(self._rows) else [])
            ]
        return min(shares, default=None)


class Recipe(NamedTuple):
    """How a range is made from its points."""

    theta: float
    cover: float
    radius: float
