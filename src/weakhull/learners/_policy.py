"""Which learner makes a classifier's rules. All of that choice is here: a new learner is a candidate in this file.

Candidates are compared by `choose`, on their errors and their size. A learner that the user names is obeyed.
"""

import math
from collections.abc import Iterator

import numpy as np

from weakhull.basics import Floats, Ints, progress, warn
from weakhull.basics._tuning import SELECTION
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.engines.regions._fit import one_blas_thread
from weakhull.hulls._consistent import ConsistentWalk, LearnSettings
from weakhull.hulls._noise import OneClass
from weakhull.hulls._selection import DECISION_LIST, HULL, LIKELIHOOD, Candidate, choose
from weakhull.learners._areas import TrainingPoints, fitted_areas, hull_areas
from weakhull.learners._decision_list import decision_list, plain_list
from weakhull.learners._draft import Draft
from weakhull.learners._polytopes import PolytopeLearner
from weakhull.learners._printing import Sketch
from weakhull.learners._pure import pure_rules
from weakhull.learners._training import FEW_ROWS, Settings, Training
from weakhull.rules._tests import count_bounds
from weakhull.spaces._blockwise import BlockSpace

_FOLDS = 5
_HELD_OUT_ROWS = 1000  # in all; of a smaller table, every row once


def best_draft(space: BlockSpace, data: Training, settings: Settings) -> Draft:
    if space._traits.width == 2:
        return _best_areas(TrainingPoints(space, data), settings)
    if space._traits.widens or settings.learner == LIKELIHOOD:
        with one_blas_thread():
            return _best_polytopes(space, data, settings)
    return _best_boxes(data, settings)


def _best_areas(points: TrainingPoints, settings: Settings) -> Draft:
    if settings.learner == HULL:
        return hull_areas(points, settings)
    fitted = fitted_areas(points, settings)
    if settings.learner == LIKELIHOOD:
        return fitted
    data = points.data
    smallest_class = int(np.where(data.totals > 0, data.totals, np.inf).argmin())
    if _are_clean(points, fitted.predict(data.table), fitted.classes.tolist() or [smallest_class]):
        return hull_areas(points, settings)
    return fitted


def _are_clean(points: TrainingPoints, predicted: Ints, owners: list[int]) -> bool:
    """Whether `learn(noise="auto")` would take the paper's hulls, against fitted blocks of these classes."""
    if not np.isin(owners, points.voted).all():  # equal rows outvote a class everywhere, so it has no hull
        return False
    space = points.space
    lead = 0.0
    for own in sorted(set(owners)):
        is_own = points.data.classes == own
        inside, outside = points.rows[is_own], points.rows[~is_own]
        examples = OneClass(space, inside, outside, space.tau)
        is_inside = np.append(predicted[is_own], predicted[~is_own])[examples.origins] == own
        rival = Candidate(LIKELIHOOD, None, int((is_inside != examples.is_positive).sum()), owners.count(own))
        region = ConsistentWalk(space, inside, outside, LearnSettings(noise="auto")).region()
        hull = examples.without_strays(region, rival, is_inside)
        lead += rival.score - hull.score if hull else -math.inf
    return lead >= 0


def _best_polytopes(space: BlockSpace, data: Training, settings: Settings) -> Draft:
    learner = PolytopeLearner(data, settings)
    if settings.learner == HULL:
        return learner.printed(learner.widened(TrainingPoints(space, data)))
    fitted = learner.fitted(is_slanted=space._traits.norm == 2)
    if settings.learner == LIKELIHOOD or not _are_points(data):
        return learner.printed(fitted)
    return learner.printed(choose([fitted, _widened_if_clean(learner, space, data, fitted)]))


def _are_points(data: Training) -> bool:
    """Whether the rows can have a hull of polytopes."""
    return len(data.table) <= MOST_AXES and all(
        cells.kind == "number" and cells.adds_up and not cells.missing.any() for cells in data.table.values()
    )


def _widened_if_clean(
    learner: PolytopeLearner, space: BlockSpace, data: Training, rival: Candidate[Sketch]
) -> Candidate[Sketch] | None:
    """Round regions with exact labels need many faces, each of which the likelihood finds too costly."""
    guessing = data.costs.sum() - (data.totals * data.class_weights).max()
    if not guessing or (growth := rival.score / SELECTION.growth / guessing) < 1:
        return None
    sketch = rival.answer
    owners = [block.owner for block in sketch.blocks]
    if not owners:
        owners = [own for own in np.flatnonzero(data.totals).tolist() if own != sketch.otherwise]
    points = TrainingPoints(space, data)
    if not _are_clean(points, sketch.predicted(), owners):
        return None
    found = learner.widened(points, sketch.otherwise, sorted(set(owners)))
    return found if found.size <= growth * max(rival.size, 1) else None


def _best_boxes(data: Training, settings: Settings) -> Draft:
    if settings.learner == DECISION_LIST:
        return decision_list(data, settings)[0]
    if settings.learner != HULL:
        return choose(_box_candidates(data, settings)).answer
    rules = pure_rules(data, settings)
    if not len(rules):
        warn(
            "No pure rule is that short.", advice="Raise max_conditions, or let the data choose the learner."
        )
    return rules


def _on_training_rows(rules: Draft, data: Training) -> Candidate[Draft]:
    size: float = sum(map(count_bounds, rules.tests))
    if rules.otherwise is not None:
        size += SELECTION.default_rule
    return Candidate(str(rules.learner), rules, rules.errors(data), size)


def _box_candidates(data: Training, settings: Settings) -> Iterator[Candidate[Draft]]:
    """A decision list for noisy labels, and pure rules for clean ones."""
    exactly = settings._replace(min_support=settings.min_support or 1)
    if _is_truth_table(data):
        exact = _on_training_rows(pure_rules(data, exactly._replace(max_rows=None)), data)
        if not exact.errors:  # else the limits on rules forbid it
            yield exact
            return
    rules, looks_clean = decision_list(data, settings)
    listed = _on_training_rows(rules, data)
    if data.weights.sum() < FEW_ROWS:
        yield listed
        # Few rows can be told apart in many ways, but only a real pattern in about one rule a class.
        for spare, tried in (1, exactly), (0, settings):
            pure = pure_rules(data, tried)
            if len(pure) <= len(data.class_weights) + len(rules) + spare:
                yield _on_training_rows(pure, data)
    elif not listed.errors:
        yield listed
        yield _on_training_rows(pure_rules(data, exactly), data)
    elif looks_clean:
        # Pure rules fit any training rows, so only held-out rows can judge them.
        of_list, of_pure = _held_out_errors(data, settings)
        pure = pure_rules(data, settings, of_pure)
        yield Candidate(
            DECISION_LIST, rules, of_list, SELECTION.held_out_rule * len(rules) + SELECTION.default_rule
        )
        yield Candidate(HULL, pure, of_pure, SELECTION.held_out_rule * len(pure))
    else:
        yield listed


def _held_out_errors(data: Training, settings: Settings) -> Floats:
    """Of a decision list and of pure rules, by cross-validation, and scaled to the whole table."""
    fold = data.folds(_FOLDS)
    errors = np.zeros(2)
    if not fold.any():  # all rows are equal, so nothing can be held out
        return errors
    folds = min(math.ceil(_FOLDS * _HELD_OUT_ROWS / len(fold)), fold.max() + 1)
    with progress("Comparing learners", folds) as report:
        for one in range(folds):
            known, unseen = data.take(fold != one), data.take(fold == one)
            errors += plain_list(known, settings).errors(unseen), pure_rules(known, settings).errors(unseen)
            report(one + 1)
    return np.asarray(errors * data.weights.sum() / data.weights[fold < folds].sum())


def _is_truth_table(data: Training) -> bool:
    """Whether the columns are bits, and each combination is there with one label. Then nothing is left to guess."""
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
