"""The candidates for rules that are areas, in the plane or on the globe: fitted regions, and the paper's hulls."""

import math
from collections.abc import Iterator

import numpy as np

from weakhull.basics import Ints
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.estimators._grading import graded
from weakhull.estimators._rule_lists import PolygonRules
from weakhull.estimators.learners._decision_list import add_otherwise, smoothed
from weakhull.estimators.learners._pure import hulls, majority, select
from weakhull.estimators.learners._training import Settings, Training
from weakhull.hulls._hull import Hull
from weakhull.hulls._likelihood import FittedBlock, fitted_blocks, together
from weakhull.hulls._noise import Examples
from weakhull.hulls._selection import HULL, LIKELIHOOD, Candidate, choose
from weakhull.spaces._blockwise import BlockRegion, BlockSpace, shapes_of


class Points:
    """The training rows as points of a space. `voted` has the majority's class for rows that are equal."""

    def __init__(self, space: BlockSpace, data: Training, names: list[str]) -> None:
        self.data = data
        self.space, self.rows = space._bind({name: data.table[name].tagged for name in names}, "rows")
        self.distinct, self.voted = majority(self.rows, data.classes, data.worth)

    def are_clean(self, predicted: Ints, owners: list[int]) -> bool:
        """Whether `learn(noise="auto")` would take the paper's hulls, against fitted blocks of these classes."""
        lead, classes = 0.0, self.data.classes
        if not np.isin(owners, self.voted).all():  # equal rows outvote a class everywhere, so it has no hull
            return False
        for own in sorted(set(owners)):
            examples = Examples(
                self.space, self.rows[classes == own], self.rows[classes != own], self.space.tau
            )
            is_inside = (
                np.append(predicted[classes == own], predicted[classes != own])[examples.origins] == own
            )
            rival = Candidate(
                LIKELIHOOD, None, int((is_inside != examples.is_positive).sum()), owners.count(own)
            )
            hull = examples.without_strays(rival, is_inside)
            lead += rival.score - hull.score if hull else -math.inf
        return lead >= 0


def area_rules(
    space: BlockSpace, data: Training, names: list[str], settings: Settings
) -> tuple[str, PolygonRules]:
    points = Points(space, data, names)
    if settings.learner == HULL:
        return HULL, hull_rules(points, settings)
    fitted = choose(_fitted(points, settings)).answer
    owners = fitted.classes.tolist() or [int(np.where(data.totals > 0, data.totals, np.inf).argmin())]
    if settings.learner == "auto" and points.are_clean(fitted.labels()[fitted.decide(data.table)], owners):
        return HULL, hull_rules(points, settings)
    return LIKELIHOOD, fitted


def _candidate(
    learner: str, rules: PolygonRules, data: Training, slivers: float = 0
) -> Candidate[PolygonRules]:
    errors = data.errors(rules.labels()[rules.decide(data.table)])
    return Candidate(learner, rules, errors + slivers, len(rules.classes))


def _fitted(points: Points, settings: Settings) -> Iterator[Candidate[PolygonRules]]:
    """Every class may have its regions, or one may be the default rule. Of two, one always is."""
    data, most = points.data, settings.max_rules or math.inf
    present = np.flatnonzero(data.totals * data.stakes).tolist()
    is_pair, found = len(present) == 2, list[tuple[int, FittedBlock]]()
    for own in sorted(present, key=data.totals.__getitem__)[: 1 if is_pair else None]:
        labels = data.classes == own
        blocks = fitted_blocks(
            points.space, points.rows, labels, data.evidence, either_class=is_pair, most_blocks=most
        )
        found += [(own if block.label else sum(present) - own, block) for block in blocks]
    for rest in [*present, *[-1] * (len({own for own, _ in found}) > 1)]:
        owners, blocks = (
            np.array([own for own, _ in found if own != rest], int),
            [one for own, one in found if own != rest],
        )
        region = together(points.space, [block.region for block in blocks])
        rules, kept, first = _selected(
            BlockRegion(points.space, shapes_of(region)), owners, points, data.classes, settings
        )
        rest = rest if len(kept) else int((data.totals * data.stakes).argmax())
        if rest >= 0:
            rules.rest, rules.left = rest, data.counts(first, len(kept) + 1)[-1]
        rules.grading = graded(
            rules.classes, [blocks[one].link for one in kept], data.totals * data.stakes, rest >= 0
        )
        places = points.space._geometry().located(points.rows)
        rules.depth_functions, rules.extent = (
            [blocks[one].faces for one in kept],
            (places.min(axis=0), places.max(axis=0)),
        )
        yield _candidate(LIKELIHOOD, rules, data)


def hull_rules(points: Points, settings: Settings, wanted: list[int] | None = None) -> PolygonRules:
    """The blocks of these classes' hulls. By default all have one, but a class in many pieces may be the rest."""
    data, distinct = points.data, points.distinct
    found = dict(hulls(points.space, points.rows[distinct], points.voted[distinct], settings, wanted))
    rules = _selected(*_owned(points.space, found), points, points.voted, settings)[0]
    is_whole = len(rules.classes) == len(found)
    if wanted or len(found) < 2 or not (settings.max_rules or (settings.learner == "auto" and not is_whole)):
        return rules
    rest = max(found, key=lambda own: (found[own].size, data.totals[own]))
    others, _, first = _selected(
        *_owned(points.space, {own: found[own] for own in found if own != rest}),
        points,
        points.voted,
        settings,
    )
    add_otherwise(
        others, data, first, smoothed(data, data.counts(first, len(others.classes) + 1, data.weights))
    )
    # A tight hull misses new rows along its edge, which the nearest rule would get right: about one for two corners.
    # The same holds between the many blocks of one class.
    slivers = (
        len(shapes_of(others.areas._region).points) - len(shapes_of(rules.areas._region).points) / 2
    ) / 2
    return choose([_candidate(HULL, rules, data), _candidate(HULL, others, data, slivers)]).answer


def _owned(space: BlockSpace, found: dict[int, Shapes]) -> tuple[BlockRegion, Ints]:
    """The blocks of all classes, and the class of each."""
    classes = sorted(found)
    owners = np.repeat(classes, [found[own].size for own in classes])
    return BlockRegion(space, concatenate([found[own] for own in classes])), owners


def _selected(
    region: BlockRegion, owners: Ints, points: Points, truth: Ints, settings: Settings
) -> tuple[PolygonRules, Ints, Ints]:
    """The rules that add something, their places in the region, and each row's first rule, or their number."""
    space, data, rows = region.space, points.data, points.rows
    lowers, uppers = region.boxes() if len(region) else (rows[:0], rows[:0])
    places = space._geometry().located(rows)
    ordered = places[by_x := np.argsort(places[:, 0])]
    xs = ordered[:, 0].copy()

    def rows_of(rule: int) -> Ints:
        lower, upper = lowers[rule], uppers[rule]
        strip = slice(np.searchsorted(xs, lower[0]), np.searchsorted(xs, upper[0], side="right"))
        near: Ints = by_x[strip][((ordered[strip] >= lower) & (ordered[strip] <= upper)).all(axis=1)]
        return (
            near if (lower == upper).all() else near[region.take(np.array([rule])).block_of(rows[near]) >= 0]
        )

    kept, first = select(owners, rows_of, data, truth, settings)
    rules = PolygonRules(
        dict.fromkeys(space._columns or (), "number"), owners[kept], data.counts(first, len(kept) + 1)[:-1]
    )
    rules.areas = Hull(space, region.take(kept), 0.0, _strategy="local", _complete=False)
    return rules, kept, first
