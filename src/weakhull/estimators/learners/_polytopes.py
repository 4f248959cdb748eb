"""Rules that are widened polytopes. A class that surrounds the others gets none, and becomes the otherwise."""

import functools
import math
from typing import cast

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.estimators._rule_lists import PolygonRules
from weakhull.estimators.learners._areas import owned, selected, true_areas, with_otherwise
from weakhull.estimators.learners._pure import hulls, majority
from weakhull.estimators.learners._training import Settings, Training
from weakhull.spaces._blockwise import BlockRegion, BlockSpace

_SAMPLE = 2000  # rows of a class, and of the others, by which to judge whether it surrounds them
_SURROUNDS = 0.1  # the share of the others that its convex hull must hold


def _background(space: BlockSpace, points: Floats, classes: Ints) -> int | None:
    shares = {}
    for own in np.unique(classes).tolist():
        mine, others = (
            rows[:: len(rows) // _SAMPLE + 1] for rows in (points[classes == own], points[classes != own])
        )
        inside = BlockRegion(space, space._convex_hull(mine)).block_of(others) >= 0
        shares[own] = (inside.sum() / max(len(others), 1), int((classes == own).sum()))
    most = max(share for share, _ in shares.values())
    # Wrong labels make every class reach everywhere. The largest is then the likeliest background.
    return (
        max(shares, key=lambda own: (shares[own][0] >= 0.7 * most, shares[own][1]))
        if most >= _SURROUNDS
        else None
    )


def polytope_rules(
    space: BlockSpace, data: Training, names: list[str], settings: Settings, judge: bool
) -> PolygonRules:
    """With `judge`, strays are set aside, and one class may become the otherwise."""
    space, points = space._bind({name: data.table[name].tagged for name in names}, "rows")
    distinct, voted = majority(points, data.classes, data.worth)
    rest = _background(space, points[distinct], voted[distinct]) if judge or settings.max_rules else None
    wanted = [own for own in np.unique(voted).tolist() if own != rest]
    found = true_areas(space, points, data, wanted) if judge else {}
    truth = data.classes if found else voted
    if found:  # what a widened block adds to the others must be more than chance
        settings = settings._replace(min_support=math.ceil(math.log(len(points))))
    if missed := [own for own in wanted if own not in found]:
        found |= hulls(space, points[distinct], voted[distinct], settings, missed)
    tight = selected(*owned(space, found), points, data, truth, settings._replace(max_rules=None))[0]
    region, owners = cast(BlockRegion, tight.areas._region), tight.classes
    if len(owners):
        parts = []
        for own in np.unique(owners):
            blocks, others = region.take(np.flatnonzero(owners == own)), points[truth != own]
            parts.append(blocks.widened(others[blocks.block_of(others) < 0]))
        region, owners = cast(BlockRegion, functools.reduce(lambda a, b: a.plus(b), parts)), np.sort(owners)
    rules, first = selected(region, owners, points, data, truth, settings)
    return rules if rest is None and len(rules.classes) else with_otherwise(rules, data, first)
