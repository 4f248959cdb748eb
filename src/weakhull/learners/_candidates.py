"""The ways to learn a classifier's rules that suit a space and a table. A new learner is one more line here."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.hulls._noise import MANY_BLOCKS
from weakhull.learners._areas import TrainingPoints, fitted_areas, hull_areas, no_areas, pieces_by_class
from weakhull.learners._decision_list import decision_list, empty_list
from weakhull.learners._draft import Draft
from weakhull.learners._polytopes import dense_rules, no_faces, sparse_rules
from weakhull.learners._pure import pure_rules
from weakhull.learners._training import LARGE, Settings, Training
from weakhull.learners._widened import widened_hulls
from weakhull.protocols._choices import DECISION_LIST, DENSE, HULL, LIKELIHOOD
from weakhull.spaces._blockwise import BlockSpace


class Candidate(NamedTuple):
    learner: str
    learn: Callable[[Training, Settings], Draft]


def candidates(space: BlockSpace, data: Training, settings: Settings) -> list[Candidate]:
    """The first is taken if no rows are held out. A learner that the user names has no rival."""
    if space._traits.width == 2:
        found = [Candidate(LIKELIHOOD, partial(_fitted_areas, space))]
        found += _hulls(hull_areas, space, data, settings)
    elif space._traits.widens:
        found = [Candidate(LIKELIHOOD, partial(sparse_rules, is_slanted=True)), Candidate(DENSE, dense_rules)]
        if settings.learner == HULL or _are_points(data, settings):
            found += _hulls(widened_hulls, space, data, settings)
    else:
        found = [
            Candidate(DECISION_LIST, decision_list),
            Candidate(LIKELIHOOD, partial(sparse_rules, is_slanted=False)),
            Candidate(HULL, pure_rules),
        ]
        # On so many rows the list has enough to go by. The others take several times as long, and the likelihood
        # longer with every class.
        if settings.learner == "auto" and not is_truth_table(data):
            if len(data.classes) * len(data.class_weights) > 2 * LARGE:
                found = [one for one in found if one.learner != LIKELIHOOD]
            if len(data.classes) > LARGE:
                found = [one for one in found if one.learner != HULL]
    return [one for one in found if settings.learner in ("auto", one.learner)]


def guessing(space: BlockSpace) -> Candidate:
    """No rule at all, in the form that the space's first learner gives that."""
    if space._traits.width == 2:
        return Candidate(LIKELIHOOD, lambda data, settings: no_areas(TrainingPoints(space, data), settings))
    if space._traits.widens:
        return Candidate(LIKELIHOOD, no_faces)
    return Candidate(DECISION_LIST, lambda data, _: empty_list(data))


def _fitted_areas(space: BlockSpace, data: Training, settings: Settings) -> Draft:
    return fitted_areas(TrainingPoints(space, data), settings)


def _are_points(data: Training, settings: Settings) -> bool:
    """Whether the rows can have a hull of polytopes."""
    return len(data.table) <= min(MOST_AXES, settings.max_terms or MOST_AXES) and all(
        cells.kind == "number" and cells.adds_up and not cells.missing.any() for cells in data.table.values()
    )


def _hulls(
    learn: Callable[[TrainingPoints, Settings, int | None], Draft],
    space: BlockSpace,
    data: Training,
    settings: Settings,
) -> list[Candidate]:
    """With a hull for every class; and with the class that is in most pieces as the default rule."""

    def with_default(rest: int | None) -> Candidate:
        return Candidate(HULL, lambda known, own: learn(TrainingPoints(space, known), own, rest))

    if settings.learner not in ("auto", HULL):
        return []
    if settings.learner == HULL and settings.positive is not None:
        return [with_default(1 - settings.positive)]
    if settings.learner == HULL and not settings.max_rules:
        return [with_default(None)]
    pieces = pieces_by_class(TrainingPoints(space, data))
    most = max(pieces, key=lambda own: (pieces[own], data.totals[own]))
    # A class in more pieces than all others together only lies around them.
    surrounds = pieces[most] > max(sum(pieces[own] for own in pieces if own != most), MANY_BLOCKS)
    rests: list[int | None] = [most, None]
    if settings.positive is not None:
        rests = [1 - settings.positive]
    elif surrounds or (
        space._traits.widens and len(pieces) == 2
    ):  # widening leaves nothing to the nearest rule
        rests = [most]
    if settings.learner == "auto":
        rests = [rest for rest in rests if all(pieces[own] < math.inf for own in pieces if own != rest)]
    return list(map(with_default, rests))


def is_truth_table(data: Training) -> bool:
    """Whether the rows are a whole truth table: the columns are bits, and each combination is there with one label."""
    bits = [np.unique(cells.values, return_inverse=True) for cells in data.table.values()]
    varying = [codes for values, codes in bits if len(values) > 1]
    if any(len(values) > 2 for values, _ in bits) or 2 ** len(varying) > len(data.classes):
        return False
    rows = sum((codes << place for place, codes in enumerate(varying)), np.zeros_like(data.classes))
    return (
        len(np.unique(rows))
        == len(np.unique(rows * len(data.class_weights) + data.classes))
        == 2 ** len(varying)
    )
