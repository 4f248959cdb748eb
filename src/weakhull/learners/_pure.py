"""Rules for clean labels: one hull a class, simplified, and thinned to the rules that add something."""

import heapq
import math
from collections.abc import Callable, Iterator

import numpy as np

from weakhull.basics import Array, Floats, Ints, progress
from weakhull.columns._cells import Cells, Columns, take
from weakhull.engines.blocks._layout import Shapes
from weakhull.hulls._consistent import LearnSettings
from weakhull.hulls._learn import learn_quietly
from weakhull.learners._draft import Draft, smoothed
from weakhull.learners._embedding import Embedding, class_counts
from weakhull.learners._simplify import simplify
from weakhull.learners._training import Settings, Training
from weakhull.protocols._choices import HULL
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.rules._cores import Cores
from weakhull.rules._tests import count_bounds, matching
from weakhull.spaces._blockwise import BlockSpace, shapes_of
from weakhull.spaces._boxes import Boxes


def majority(points: Array, classes: Ints, weights: Floats | None = None) -> tuple[Ints, Ints]:
    """One row for each distinct point, in an order of the points' own, and each row's class after a vote.

    A tie goes to the larger class.
    """
    keys = np.ascontiguousarray(points + 0).reshape(len(points), -1)
    _, firsts, same = np.unique(
        keys.view(f"V{keys.strides[0]}")[:, 0], return_index=True, return_inverse=True
    )
    by_size = np.argsort(-np.bincount(classes), kind="stable")
    return firsts, by_size[class_counts(same, classes, weights=weights)[:, by_size].argmax(axis=1)][same]


def _sample(rows: Ints, classes: Ints, most: int | None) -> Ints:
    """At most so many rows, taken from the largest classes first, so that rare ones stay whole."""
    if most is None or len(rows) <= most:
        return rows
    rows = np.random.default_rng(0).permutation(rows)
    turn = np.empty(len(rows), np.int64)
    for own in np.unique(classes):
        mine = classes[rows] == own
        turn[mine] = np.arange(mine.sum())
    return rows[np.argsort(turn, kind="stable")[:most]]


def hulls(
    space: BlockSpace, points: Floats, classes: Ints, settings: Settings, wanted: list[int]
) -> Iterator[tuple[int, Shapes]]:
    """Of each class against the others. The points are in the engine's form already."""
    plain = space._plain()
    as_asked = LearnSettings(strategy=settings.strategy, noise=settings.noise)
    for own in wanted:
        mine = classes == own
        found = learn_quietly(plain, points[mine], points[~mine], as_asked).hull
        yield own, shapes_of(found._region)


def select(
    owners: Ints, rows_of: Callable[[int], Ints], data: Training, voted: Ints, settings: Settings
) -> tuple[Ints, Ints]:
    """Again and again, keep the rule that decides the most rows, if enough more of them rightly than wrongly.

    Returns the rules kept, and for each row the first that it meets, or their number. A class's first rule needs
    to gain only one row.
    """
    first = np.full(len(voted), -1)
    kept: list[int] = []
    seen = set()
    # By the rows that each decided when last counted.
    queue = [(-math.inf, rule) for rule in range(len(owners))]
    while queue and len(kept) < (settings.max_rules or math.inf):
        rule = heapq.heappop(queue)[1]
        rows = (met := rows_of(rule))[first[met] < 0]
        size = int(data.repeats[rows].sum())
        if queue and (-size, rule) > queue[0]:
            heapq.heappush(queue, (-size, rule))
            continue
        gain = (
            data.repeats[rows]
            * data.class_weights[voted[rows]]
            @ np.where(voted[rows] == owners[rule], 1, -1)
        )
        gain /= data.class_weights[owners[rule]] or 1
        least = (settings.min_support or 2) if owners[rule] in seen else 1
        if gain >= least - 1e-9 or (size and not kept):
            first[rows] = len(kept)
            kept.append(rule)
            seen.add(owners[rule])
    return np.array(kept, np.int64), np.where(first < 0, len(kept), first)


def _side(name: str, cells: Cells) -> Condition:
    known = cells.values[~cells.missing]
    missing = bool(cells.missing.any())
    if cells.kind != "number":
        return Condition(name, values=tuple(cells.levels[code] for code in np.unique(known)), missing=missing)
    if len(known):
        return Condition(name, float(known.min()), float(known.max()), missing=missing)
    return Condition(name, missing=missing)


def _simplified(
    boxes: list[Conjunction], table: Columns, right: Array, sizes: Ints, noise: float
) -> Iterator[Conjunction]:
    """The largest boxes go first. Once widened, they leave many of the others nothing to add."""
    left = np.flatnonzero(right)
    with progress("Simplifying rules", len(boxes)) as report:
        for done, box in enumerate(np.argsort(-sizes, kind="stable")):
            if len(matching(boxes[box], table, left)):
                rule = simplify(boxes[box], table, right, noise)
                left = np.setdiff1d(left, matching(rule, table, left), assume_unique=True)
                yield rule
            report(done)


def pure_rules(data: Training, settings: Settings) -> Draft:
    embedding = Embedding(data.table, data.classes)
    points = embedding.points(data.table)
    distinct, voted = majority(points, data.classes, data.costs)
    chosen = _sample(distinct, voted, settings.max_rows)
    sample = take(data.table, chosen)
    found: list[Conjunction] = []
    owners = []
    wanted = [own for own in np.unique(voted[chosen]).tolist() if settings.positive in (None, own)]
    for own, shapes in hulls(Boxes(), points[chosen], voted[chosen], settings, wanted):
        boxes = embedding.conjunctions(shapes.firsts, shapes.lasts)
        mine = np.flatnonzero(voted[chosen] == own)
        sizes = np.array([len(matching(box, sample, mine)) for box in boxes])
        for rule in _simplified(boxes, data.table, voted == own, sizes, settings.noise):
            if count_bounds(rule) <= (settings.max_conditions or math.inf):
                found.append(rule)
                owners.append(own)
    classes = np.array(owners, np.int64)
    kept, _ = select(classes, lambda rule: matching(found[rule], data.table), data, voted, settings)
    rules = [found[rule] for rule in kept]
    classes = classes[kept]

    # A column that no rule uses has no say in which rule is nearest, so that a prediction can do without it.
    scales = {side.column: embedding.scales[side.column] for rule in rules for side in rule}
    pairs = zip(rules, classes, strict=True)
    members = [matching(rule, data.table, np.flatnonzero(voted == own)) for rule, own in pairs]
    draft = Draft(learner=HULL, classes=classes, tests=rules, geometry=cores_of(data, members, scales))
    if not rules:  # all were too long
        return draft.with_default_rule(data, smoothed(data, data.totals[None]))
    return draft


def cores_of(data: Training, members: list[Ints], scales: dict[str, float] | None = None) -> Cores:
    """The least box around each set of rows. A column without a scale counts for no distance."""
    boxes = [tuple(_side(name, cells) for name, cells in take(data.table, rows).items()) for rows in members]
    return Cores(boxes, dict.fromkeys(data.table, 0.0) | (scales or {}))
