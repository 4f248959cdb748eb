"""Rules that are areas, in the plane or on the globe: regions fitted by likelihood, and the paper's hulls."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weakhull.basics import Ints
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.hulls._consistent import ConsistentWalk, LearnSettings
from weakhull.hulls._likelihood import FittedBlock, fitted_blocks, together
from weakhull.hulls._noise import is_in_pieces
from weakhull.learners._classes import Arrangement, Task, fit_classes
from weakhull.learners._draft import Draft, smoothed
from weakhull.learners._pure import hulls, majority, select
from weakhull.learners._training import Settings, Training
from weakhull.protocols._choices import HULL, LIKELIHOOD
from weakhull.rules._areas import Areas
from weakhull.rules._odds import graded
from weakhull.spaces._blockwise import BlockRegion, BlockSpace, shapes_of


class TrainingPoints:
    """The training rows as points of a space. `voted` has the majority's class for rows that are equal."""

    def __init__(self, space: BlockSpace, data: Training) -> None:
        self.data = data
        self.space, self.rows = space._bind({name: data.table[name].tagged for name in data.names}, "rows")
        self.distinct, self.voted = majority(self.rows, data.classes, data.costs)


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
    data = points.data

    def fit(task: Task) -> list[tuple[int, FittedBlock]]:
        if task.other is not None and data.totals[task.other] < data.totals[task.own]:
            task = Task(task.other, task.own)  # on the globe, charts are laid around the class that is fitted
        blocks = fitted_blocks(
            points.space,
            points.rows,
            data.classes == task.own,
            data.evidence,
            either_class=task.other is not None,
            most_blocks=settings.max_rules or math.inf,
        )
        return [(task.owner(block.label), block) for block in blocks]

    def arrange(blocks: list[tuple[int, FittedBlock]], otherwise: int | None) -> Arrangement[Draft]:
        draft = _graded_areas(points, blocks, otherwise, settings)
        return Arrangement(draft, draft.predict(data.table), len(draft))

    return fit_classes(data, settings.positive, fit, arrange)


def no_areas(points: TrainingPoints, settings: Settings) -> Draft:
    return _graded_areas(points, [], None, settings)


def _graded_areas(
    points: TrainingPoints, found: list[tuple[int, FittedBlock]], otherwise: int | None, settings: Settings
) -> Draft:
    data, space = points.data, points.space
    owners = np.array([own for own, _ in found], int)
    blocks = [block for _, block in found]
    region = BlockRegion(space, shapes_of(together(space, [block.region for block in blocks])))
    selected = _selected(region, owners, points, data.classes, settings)
    kept = [blocks[place] for place in selected.places]
    totals = data.totals * data.class_weights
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


def pieces_by_class(points: TrainingPoints) -> dict[int, float]:
    """The blocks of each class's hull, or infinity where it has fallen to pieces."""
    rows = points.rows[points.distinct]
    classes = points.voted[points.distinct]
    pieces = {}
    for own in np.unique(classes).tolist():
        inside, outside = rows[classes == own], rows[classes != own]
        count = len(ConsistentWalk(points.space, inside, outside, LearnSettings(noise="auto")).region())
        pieces[own] = math.inf if is_in_pieces(count, len(inside)) else count
    return pieces


def hull_areas(points: TrainingPoints, settings: Settings, rest: int | None) -> Draft:
    """The blocks of each class's hull. The `rest` has none, and is the default rule."""
    data, distinct = points.data, points.distinct
    wanted = [own for own in np.unique(points.voted).tolist() if own != rest]
    found = dict(hulls(points.space, points.rows[distinct], points.voted[distinct], settings, wanted))
    selected = _selected_hulls(found, points, settings)
    if rest is None:
        return selected.draft(HULL)
    shares = smoothed(data, data.counts(selected.first, len(selected.classes) + 1, data.weights))
    return selected.draft(HULL).with_default_rule(data, shares)


def _selected_hulls(found: dict[int, Shapes], points: TrainingPoints, settings: Settings) -> Selected:
    classes = sorted(found)
    owners = np.repeat(np.array(classes, np.int64), [found[own].size for own in classes])
    shapes = [found[own] for own in classes] or [shapes_of(points.space._no_blocks())]
    region = BlockRegion(points.space, concatenate(shapes))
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
