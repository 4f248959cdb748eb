"""Rules that are areas, in the plane or on the globe: regions fitted by likelihood, and the paper's hulls."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weakhull.basics import Ints
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.hulls._likelihood import FittedBlock, fitted_blocks, together
from weakhull.hulls._selection import HULL, LIKELIHOOD, Candidate, choose
from weakhull.learners._draft import Draft, smoothed
from weakhull.learners._pure import hulls, majority, select
from weakhull.learners._training import Settings, Training
from weakhull.rules._areas import Areas
from weakhull.rules._odds import graded
from weakhull.spaces._blockwise import BlockRegion, BlockSpace, shapes_of


class TrainingPoints:
    """The training rows as points of a space. `voted` has the majority's class for rows that are equal."""

    def __init__(self, space: BlockSpace, data: Training) -> None:
        self.data = data
        self.space, self.rows = space._bind({name: data.table[name].tagged for name in data.names}, "rows")
        self.distinct, self.voted = majority(self.rows, data.classes, data.worth)


class Selected(NamedTuple):
    """Those of some blocks that add something, in the order in which they are tried."""

    region: BlockRegion
    classes: Ints
    places: Ints  # among all the blocks
    first: Ints  # for each training row, the first that holds it, or their number

    def draft(self, learner: str) -> Draft:
        areas = Areas(self.region.space, self.region)
        return Draft(learner=learner, classes=self.classes, tests=[()] * len(self.classes), geometry=areas)


def fitted_areas(points: TrainingPoints, settings: Settings) -> Draft:
    """Every class may have its regions, or one may be the default rule. Of two, one always is."""
    data = points.data
    present = np.flatnonzero(data.totals * data.stakes).tolist()
    found = list(_fitted_blocks(points, present, settings))
    fallbacks: list[int | None] = [*present]
    if len({own for own, _ in found}) > 1:
        fallbacks.append(None)
    drafts = (_graded_areas(points, found, otherwise, settings) for otherwise in fallbacks)
    return choose(Candidate(LIKELIHOOD, one, one.errors(data), len(one)) for one in drafts).answer


def _fitted_blocks(
    points: TrainingPoints, present: list[int], settings: Settings
) -> Iterator[tuple[int, FittedBlock]]:
    """Each with its class."""
    data = points.data
    is_pair = len(present) == 2
    by_size = sorted(present, key=data.totals.__getitem__)
    for own in by_size[:1] if is_pair else by_size:
        blocks = fitted_blocks(
            points.space,
            points.rows,
            data.classes == own,
            data.evidence,
            either_class=is_pair,
            most_blocks=settings.max_rules or math.inf,
        )
        for block in blocks:
            yield own if block.label else by_size[1], block


def _graded_areas(
    points: TrainingPoints, found: list[tuple[int, FittedBlock]], otherwise: int | None, settings: Settings
) -> Draft:
    data, space = points.data, points.space
    owners = np.array([own for own, _ in found if own != otherwise], int)
    blocks = [block for own, block in found if own != otherwise]
    region = BlockRegion(space, shapes_of(together(space, [block.region for block in blocks])))
    selected = _selected(region, owners, points, data.classes, settings)
    kept = [blocks[place] for place in selected.places]
    totals = data.totals * data.stakes
    if not kept:
        otherwise = int(totals.argmax())
    places = space._geometry().located(points.rows)
    extent = places.min(axis=0), places.max(axis=0)
    return replace(
        selected.draft(LIKELIHOOD),
        geometry=Areas(space, selected.region, [block.faces for block in kept], extent),
        otherwise=otherwise,
        odds=graded(selected.classes, [block.link for block in kept], totals, otherwise is not None),
    )


def hull_areas(points: TrainingPoints, settings: Settings, wanted: list[int] | None = None) -> Draft:
    """The blocks of these classes' hulls. By default all have one, but a class in many pieces may be the rest."""
    data, distinct = points.data, points.distinct
    found = dict(hulls(points.space, points.rows[distinct], points.voted[distinct], settings, wanted))
    every = _selected_hulls(found, points, settings)
    is_whole = len(every.classes) == len(found)
    may_have_default = settings.max_rules or (settings.learner == "auto" and not is_whole)
    if wanted or len(found) < 2 or not may_have_default:
        return every.draft(HULL)
    rest = max(found, key=lambda own: (found[own].size, data.totals[own]))
    others = _selected_hulls({own: found[own] for own in found if own != rest}, points, settings)
    shares = smoothed(data, data.counts(others.first, len(others.classes) + 1, data.weights))
    by_nearest, by_default = every.draft(HULL), others.draft(HULL).with_default_rule(data, shares)
    # A tight hull misses new rows along its edge, which the nearest rule would get right: about one for two corners.
    # The same holds between the many blocks of one class.
    slivers = (len(others.region.shapes.points) - len(every.region.shapes.points) / 2) / 2
    candidates = [
        Candidate(HULL, by_nearest, by_nearest.errors(data), len(by_nearest)),
        Candidate(HULL, by_default, by_default.errors(data) + slivers, len(by_default)),
    ]
    return choose(candidates).answer


def _selected_hulls(found: dict[int, Shapes], points: TrainingPoints, settings: Settings) -> Selected:
    classes = sorted(found)
    owners = np.repeat(classes, [found[own].size for own in classes])
    region = BlockRegion(points.space, concatenate([found[own] for own in classes]))
    return _selected(region, owners, points, points.voted, settings)


def _selected(
    region: BlockRegion, owners: Ints, points: TrainingPoints, truth: Ints, settings: Settings
) -> Selected:
    rows = points.rows
    lowers, uppers = region.boxes() if len(region) else (rows[:0], rows[:0])
    places = region.space._geometry().located(rows)
    by_x = np.argsort(places[:, 0])
    ordered = places[by_x]
    xs = ordered[:, 0].copy()

    def rows_of(rule: int) -> Ints:
        lower, upper = lowers[rule], uppers[rule]
        strip = slice(np.searchsorted(xs, lower[0]), np.searchsorted(xs, upper[0], side="right"))
        near: Ints = by_x[strip][((ordered[strip] >= lower) & (ordered[strip] <= upper)).all(axis=1)]
        if (lower == upper).all():
            return near
        return near[region.take(np.array([rule])).block_of(rows[near]) >= 0]

    kept, first = select(owners, rows_of, points.data, truth, settings)
    return Selected(region.take(kept), owners[kept], kept, first)
