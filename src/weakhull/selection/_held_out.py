"""A classifier's evidence: how it did on rows that it had not seen."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, Ints, counted
from weakhull.basics._documents import Document, expect, list_field
from weakhull.basics._documents import field as field_of
from weakhull.basics._tuning import CHOOSING
from weakhull.protocols._pickling import Picklable, State
from weakhull.selection._backing import Backing, backing
from weakhull.selection._folds import Folds, Sample

_Z = 1.96
_LEVELS = sorted([*(step / 100 for step in range(1, 100)), 0.975, 0.995, 0.999])  # of regions

Tally = tuple[tuple[float, Backing], ...]
"""For one class: each probability from which on the held-out rows inside are others, with their backing."""


@dataclass(frozen=True)
class HeldOut(Picklable):
    """How a classifier did on held-out rows. Each was predicted by a model that was fitted to other rows.

    The same rows chose the learner and set the probabilities, so the figures flatter it a little.

    Attributes
    ----------
    folds : int
        The number of folds that were used.
    rows : int
        The number of rows that they held out.
    accuracy : float
        The share of those that were predicted rightly, by their weights.
    accuracy_interval : (float, float)
        At 95% confidence. It allows for groups and for copies of a row.
    baseline_accuracy : float
        That of always guessing the largest class.
    auc : float or None
        The area under the ROC curve, where chance has 0.5; for more than two classes, the mean over each against the
        rest. None without probabilities, or if the rows are all of one class.
    log_loss, baseline_log_loss : float or None
        In nats; and that of always stating the shares of the classes.
    fold_accuracies : tuple of float
        For each fold.
    recall, precision : tuple
        For each class in `classes_`; None where no row has it, or is given it.
    """

    folds: int
    rows: int
    accuracy: float
    accuracy_interval: tuple[float, float]
    baseline_accuracy: float
    auc: float | None
    log_loss: float | None
    baseline_log_loss: float | None
    fold_accuracies: tuple[float, ...] = field(repr=False)
    recall: tuple[float | None, ...] = field(repr=False)
    precision: tuple[float | None, ...] = field(repr=False)
    _tallies: tuple[Tally, ...] = field(repr=False)

    def __str__(self) -> str:
        low, high = self.accuracy_interval
        lines = [
            f"On {counted(self.rows, 'held-out row')}, in {counted(self.folds, 'fold')}:",
            f"  accuracy  {self.accuracy:6.1%}  (guessing: {self.baseline_accuracy:.1%}; "
            f"95% interval: {low:.1%} to {high:.1%})",
        ]
        if self.auc is not None:
            lines.append(f"  AUC       {self.auc:6.3f}  (guessing: 0.5)")
        if self.log_loss is not None:
            lines.append(
                f"  log loss  {self.log_loss:6.3f}  (guessing: {self.baseline_log_loss:.3f}; less is better)"
            )
        return "\n".join(lines)

    def _backing(self, own: int, probability: float) -> Backing:
        """Between two levels it is that of the lower, whose region holds this one."""
        tally = self._tallies[own]
        return next((found for level, found in reversed(tally) if level <= probability), tally[0][1])

    def _figures(self) -> Document:
        figures = {one.name: getattr(self, one.name) for one in fields(self) if one.name != "_tallies"}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in figures.items()}

    def _state(self) -> State:
        regions = [[[level, *found] for level, found in tally] for tally in self._tallies]
        return self._figures() | {"regions": regions}

    @classmethod
    def _from_state(cls, state: State) -> "HeldOut":
        """It is also the form in a model file."""
        interval = list_field(state, "accuracy_interval", float)
        regions = list_field(state, "regions", list)
        forms = [[type(row) is list and list(map(type, row)) for row in tally] for tally in regions]
        is_sound = all(own and own == [[float, int, int, float]] * len(own) for own in forms)
        expect(is_sound and len(interval) == 2, "the held-out figures are not valid")
        return cls(
            folds=field_of(state, "folds", int),
            rows=field_of(state, "rows", int),
            accuracy=field_of(state, "accuracy", float),
            accuracy_interval=(interval[0], interval[1]),
            baseline_accuracy=field_of(state, "baseline_accuracy", float),
            auc=field_of(state, "auc", float, None),
            log_loss=field_of(state, "log_loss", float, None),
            baseline_log_loss=field_of(state, "baseline_log_loss", float, None),
            fold_accuracies=tuple(list_field(state, "fold_accuracies", float)),
            recall=tuple(list_field(state, "recall", float, None)),
            precision=tuple(list_field(state, "precision", float, None)),
            _tallies=tuple(tuple((level, Backing(*found)) for level, *found in tally) for tally in regions),
        )


def read_held_out(state: Any, n_classes: int) -> HeldOut | None:
    if state is None:
        return None
    found = HeldOut._from_state(state)
    fits = len(found.recall) == len(found.precision) == n_classes and len(found._tallies) in (0, n_classes)
    expect(fits, "the held-out figures do not fit the labels")
    return found


class Predictions(NamedTuple):
    """For the rows of `Folds.held`."""

    predicted: Ints  # -1 where the model abstains
    probabilities: Floats | None = None
    class_weights: Floats | None = None  # if the probabilities are weighted
    has_regions: bool = False


def held_out(answers: Predictions, folds: Folds, repeats: Ints, n_classes: int) -> HeldOut:
    """`repeats` has, for each row of the folds' sample, the rows that it stands for."""
    rows = folds.sample.take(folds.held)
    counts = folds.counts(repeats)
    is_right = answers.predicted == rows.classes
    numbers = np.repeat(np.arange(len(folds.splits)), [len(fold.held) for fold in folds.splits])

    def accuracy_among(chosen: Bools) -> float | None:
        return rows.take(chosen).mean(is_right[chosen]) if chosen.any() else None

    auc = log_loss = baseline = None
    tallies = []
    if (probabilities := answers.probabilities) is not None:
        auc = _mean_auc(probabilities, rows)
        weighted = rows
        if answers.class_weights is not None:
            weighted = rows._replace(weights=rows.weights * answers.class_weights[rows.classes])
        shares = np.bincount(rows.classes, weighted.weights) / (weighted.weights.sum() or 1)
        log_loss = weighted.mean(-np.log(probabilities[np.arange(len(counts)), rows.classes]))
        baseline = weighted.mean(-np.log(shares[rows.classes].clip(1e-300))) + 0.0
        if answers.has_regions:
            tallies = [_tally(probabilities[:, own], own, rows, counts) for own in range(n_classes)]
    return HeldOut(
        folds=len(folds.splits),
        rows=round(counts.sum()),
        accuracy=rows.mean(is_right),
        accuracy_interval=_interval(is_right, rows),
        baseline_accuracy=float(np.bincount(rows.classes, rows.weights).max() / rows.weights.sum()),
        auc=auc,
        log_loss=log_loss,
        baseline_log_loss=baseline,
        fold_accuracies=tuple(accuracy_among(numbers == fold) or 0.0 for fold in range(len(folds.splits))),
        recall=tuple(accuracy_among(rows.classes == own) for own in range(n_classes)),
        precision=tuple(accuracy_among(answers.predicted == own) for own in range(n_classes)),
        _tallies=tuple(tallies),
    )


def _interval(is_right: Bools, rows: Sample) -> tuple[float, float]:
    """Wilson's (1927), for as many independent rows as would have the same standard error."""
    share = min(rows.mean(is_right), 1.0)
    error = rows.standard_error(is_right.astype(float))
    size = rows.size
    if error > 1e-9:
        independent = rows._replace(units=np.arange(len(is_right))).size
        size = min(max(share * (1 - share) / error**2, size), independent)
    size /= CHOOSING.variance_of_folds
    middle = (share + _Z**2 / 2 / size) / (1 + _Z**2 / size)
    reach = _Z * math.sqrt(share * (1 - share) / size + _Z**2 / 4 / size**2) / (1 + _Z**2 / size)
    return max(min(middle - reach, share), 0.0), min(max(middle + reach, share), 1.0)


def _mean_auc(probabilities: Floats, rows: Sample) -> float | None:
    from sklearn.metrics import roc_auc_score

    present = np.unique(rows.classes)
    if len(present) < 2:
        return None
    areas = [
        roc_auc_score(rows.classes == own, probabilities[:, own], sample_weight=rows.weights)
        for own in (present[1:] if probabilities.shape[1] == 2 else present)
    ]
    return float(np.mean(areas))


def _tally(probabilities: Floats, own: int, rows: Sample, repeats: Floats) -> Tally:
    tally = []
    before = -1
    for level in _LEVELS:
        inside = np.flatnonzero(probabilities >= level)
        if len(inside) != before:
            found = backing(rows.take(inside), repeats[inside], rows.classes[inside] == own)
            tally.append((level, found._replace(lower_bound=math.floor(1e4 * found.lower_bound) / 1e4)))
        before = len(inside)
    return tuple(tally)
