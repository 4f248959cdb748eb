"""Rules that are areas: the blocks of each class's hull, in the plane or on a map."""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._votes import Votes
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.estimators._rule_lists import PolygonRules
from weakhull.estimators.learners._paying import add_otherwise, smoothed
from weakhull.estimators.learners._pure import hulls, majority, select
from weakhull.estimators.learners._training import FEW_ROWS, Settings, Training
from weakhull.hulls._hull import Hull
from weakhull.hulls._strays import Judge
from weakhull.spaces._blockwise import BlockRegion, BlockSpace, shapes_of

_RULE_PRICE = 3.0  # in rows predicted wrongly


def area_rules(
    space: BlockSpace, data: Training, names: list[str], settings: Settings, judge: bool
) -> PolygonRules:
    """With `judge`, strays are set aside, and one class may become the otherwise."""
    space, points = space._bind({name: data.table[name].tagged for name in names}, "rows")
    distinct, voted = majority(points, data.classes, data.worth)
    found = true_areas(space, points, data, np.unique(data.classes).tolist()) if judge else {}
    is_noisy = bool(found)
    if missed := [own for own in np.unique(voted).tolist() if own not in found]:
        found |= hulls(space, points[distinct], voted[distinct], settings, missed)
    truth = data.classes if is_noisy else voted
    rules, first = selected(*owned(space, found), points, data, truth, settings)
    is_minimal = len(rules.classes) == len(found) and not is_noisy and len(points) < FEW_ROWS
    if settings.max_rules or (judge and not is_minimal):
        # Where its hull is many blocks, a class is better left as the background of the others. That costs the
        # slivers along their hulls: about one row in two for each corner, beyond what the nearest rule gets wrong.
        rest = max(found, key=lambda own: (found[own].size, data.totals[own]))
        others, met = selected(
            *owned(space, found | {rest: found[rest].take(first[:0])}), points, data, truth, settings
        )
        slivers = len(shapes_of(others.areas._region).points) / 2
        wrong = data.worth[np.append(others.classes, rest)[met] != data.classes].sum() + slivers
        before = (
            data.worth[rules.labels()[rules.decide(data.table)] != data.classes].sum()
            if len(rules.classes)
            else np.inf
        )
        if wrong + _RULE_PRICE * len(others.classes) < before + _RULE_PRICE * len(rules.classes):
            return with_otherwise(others, data, met)
    return rules


def with_otherwise(rules: PolygonRules, data: Training, first: Ints) -> PolygonRules:
    add_otherwise(
        rules, data, first, smoothed(data, data.counts(first, len(rules.classes) + 1, data.weights))
    )
    rules.classes = rules.shares[:-1].argmax(axis=1) if rules.shares is not None else rules.classes
    return rules


def true_areas(space: BlockSpace, points: Floats, data: Training, wanted: list[int]) -> dict[int, Shapes]:
    """The areas of these classes, or nothing if the labels are clean."""
    if (data.totals > 0).sum() < 2:
        return {}
    size = len(data.stakes)
    # A class's votes count as much as its rows do on average.
    stakes = np.bincount(data.classes, data.worth, size) / np.bincount(data.classes, minlength=size).clip(1)
    wide, close = (
        one * stakes / (one @ stakes)[:, None].clip(1e-12) for one in space._vote(points, data.classes, size)
    )
    regions = {
        own: Judge(
            space, points, data.classes == own, Votes(wide[:, own], close[:, own]), space.tau, data.worth
        ).region()
        for own in wanted
    }
    return {own: shapes_of(region) for own, region in regions.items() if region is not None}


def owned(space: BlockSpace, found: dict[int, Shapes]) -> tuple[BlockRegion, Ints]:
    """The blocks of all classes, and the class of each."""
    classes = sorted(found)
    owners = np.repeat(classes, [found[own].size for own in classes])
    return BlockRegion(space, concatenate([found[own] for own in classes])), owners


def selected(
    region: BlockRegion, owners: Ints, points: Floats, data: Training, truth: Ints, settings: Settings
) -> tuple[PolygonRules, Ints]:
    """The rules that add something, and for each row the first that it meets, or their number."""
    space, (lowers, uppers) = region.space, region.boxes() if len(region) else (points[:0], points[:0])
    places = space._geometry().located(points)
    ordered = places[by_x := np.argsort(places[:, 0])]
    xs = ordered[:, 0].copy()

    def rows_of(rule: int) -> Ints:
        lower, upper = lowers[rule], uppers[rule]
        strip = slice(np.searchsorted(xs, lower[0]), np.searchsorted(xs, upper[0], side="right"))
        near: Ints = by_x[strip][((ordered[strip] >= lower) & (ordered[strip] <= upper)).all(axis=1)]
        return (
            near
            if (lower == upper).all()
            else near[region.take(np.array([rule])).block_of(points[near]) >= 0]
        )

    kept, first = select(owners, rows_of, data, truth, settings)
    rules = PolygonRules(
        dict.fromkeys(space._columns or (), "number"), owners[kept], data.counts(first, len(kept) + 1)[:-1]
    )
    rules.areas = Hull(space, region.take(kept), 0.0, _strategy="local", _complete=False)
    return rules, first
