"""From a labelled table to a rule list: one hull a class, simplified, and thinned to the rules that pay."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints, progress
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.estimators._columns import Cells, Columns, take
from weakhull.estimators._embedding import Embedding, class_counts
from weakhull.estimators._rule_lists import BoxRules, PolygonRules
from weakhull.estimators._rules import matching
from weakhull.estimators._simplify import simplify
from weakhull.hulls._hull import Hull
from weakhull.hulls._learn import learn
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.spaces._blockwise import BlockRegion, shapes_of
from weakhull.spaces._boxes import Boxes
from weakhull.spaces._polygons import Polygons


class Settings(NamedTuple):
    strategy: str
    noise: float
    min_support: int
    max_rows: int | None


def majority(points: Array, classes: Ints) -> tuple[Ints, Ints]:
    """One row for each distinct point, in an order of the points' own, and each row's class after a vote.

    A tie goes to the larger class.
    """
    keys = np.ascontiguousarray(points + 0).reshape(len(points), -1)
    _, firsts, same = np.unique(
        keys.view(f"V{keys.strides[0]}")[:, 0], return_index=True, return_inverse=True
    )
    by_size = np.argsort(-np.bincount(classes), kind="stable")
    return firsts, by_size[class_counts(same, classes)[:, by_size].argmax(axis=1)][same]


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


def _hulls(
    space: Boxes | Polygons, points: Floats, classes: Ints, settings: Settings
) -> Iterator[tuple[int, Shapes]]:
    for own in np.unique(classes).tolist():
        mine = classes == own
        found = learn(space, points[mine], points[~mine], strategy=settings.strategy, noise=settings.noise)
        yield own, shapes_of(found._region)


def _select(
    owners: Ints, rows_of: Callable[[int], Ints], classes: Ints, voted: Ints, min_support: int
) -> tuple[Ints, Ints, Ints]:
    """By falling support, keep each rule that decides enough more rows rightly than wrongly.

    Returns the rules kept, and the class counts of the rows that each meets and decides. A class's first
    rule needs to gain only one row.
    """
    width = int(classes.max()) + 1
    met = np.array([np.bincount(classes[rows_of(rule)], minlength=width) for rule in range(len(owners))])
    free, kept, decided, seen = np.ones(len(classes), bool), list[int](), [], set()
    for rule in np.argsort(-met.sum(axis=1), kind="stable").tolist():
        rows = rows_of(rule)
        rows = rows[free[rows]]
        gain = 2 * int((voted[rows] == owners[rule]).sum()) - len(rows)
        if gain >= (min_support if owners[rule] in seen else 1) or not kept:
            kept.append(rule)
            decided.append(np.bincount(classes[rows], minlength=width))
            seen.add(owners[rule])
            free[rows] = False
    return np.array(kept), met[kept], np.array(decided)


def _side(name: str, cells: Cells) -> Condition:
    known, missing = cells.values[~cells.missing], bool(cells.missing.any())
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


def induce_boxes(table: Columns, classes: Ints, settings: Settings) -> BoxRules:
    embedding = Embedding(table, classes)
    points = embedding.points(table)
    distinct, voted = majority(points, classes)
    chosen = _sample(distinct, voted, settings.max_rows)
    sample, rules, owners = take(table, chosen), list[Conjunction](), list[int]()
    for own, shapes in _hulls(Boxes(), points[chosen], voted[chosen], settings):
        boxes = embedding.conjunctions(shapes.firsts, shapes.lasts)
        mine = np.flatnonzero(voted[chosen] == own)
        sizes = np.array([len(matching(box, sample, mine)) for box in boxes])
        rules += _simplified(boxes, table, voted == own, sizes, settings.noise)
        owners += [own] * (len(rules) - len(owners))

    kept, met, decided = _select(
        np.array(owners), lambda rule: matching(rules[rule], table), classes, voted, settings.min_support
    )
    result = BoxRules(
        {name: cells.kind for name, cells in table.items()}, np.array(owners)[kept], met, decided
    )
    result.conditions, result.cores, result.scales = [rules[rule] for rule in kept], [], embedding.scales
    for own, rule in zip(result.classes, result.conditions, strict=True):
        rows = matching(rule, table, np.flatnonzero(voted == own))
        result.cores.append(tuple(_side(name, cells) for name, cells in take(table, rows).items()))
    return result


def induce_polygons(space: Polygons, table: Columns, classes: Ints, settings: Settings) -> PolygonRules:
    space, points = space._bind({name: cells.values for name, cells in table.items()}, "rows")
    distinct, voted = majority(points, classes)
    hulls = dict(_hulls(Polygons(), points[distinct], voted[distinct], settings))
    owners = np.repeat(list(hulls), [shapes.size for shapes in hulls.values()])
    region = BlockRegion(space, concatenate(list(hulls.values())))
    by_x = np.argsort(points[:, 0])
    xs, ys = points[by_x].T.copy()

    def rows_of(rule: int) -> Ints:
        one = region.take(np.array([rule]))
        (left, bottom), (right, top) = one.shapes.points.min(axis=0), one.shapes.points.max(axis=0)
        strip = slice(np.searchsorted(xs, left), np.searchsorted(xs, right, side="right"))
        near: Ints = by_x[strip][(ys[strip] >= bottom) & (ys[strip] <= top)]
        return near if len(one.shapes.points) == 1 else near[one.block_of(points[near]) >= 0]

    kept, met, decided = _select(owners, rows_of, classes, voted, settings.min_support)
    result = PolygonRules(dict.fromkeys(table, "number"), owners[kept], met, decided)
    result.areas = Hull(space, region.take(kept), 0.0, _strategy="local", _complete=False)
    return result
