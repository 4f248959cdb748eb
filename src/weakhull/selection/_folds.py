"""The one maker of folds. Rows that are not independent of each other are held out together."""

import math
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, Option, counted, some, warn

DEFAULT_FOLDS = 5
# Unless the user names a number of folds, the work is bounded: no more folds are used once so many rows are held out,
# and so many of them outside the largest class.
_ENOUGH_ROWS = 3000
_ENOUGH_RARE = 100


class Fold(NamedTuple):
    known: Ints
    held: Ints


class FoldRequest(NamedTuple):
    """What the user asked for. The rows are the user's."""

    n_folds: int | None = None  # 0 for no folds, and None for the default
    groups: Ints | None = None  # a number for each row
    splits: tuple[Fold, ...] | None = None  # of a splitter

    def apart(self, n_rows: int) -> Ints:
        """Rows with different numbers may be in different folds, so they must not be merged."""
        if self.splits is not None:
            return np.arange(n_rows)
        return np.zeros(n_rows, np.int64) if self.groups is None else self.groups


class Sample(NamedTuple):
    """Labelled rows, as far as folds and standard errors need them."""

    classes: Ints
    weights: Floats
    units: Ints  # the same number for rows that are not independent
    draws: Ints  # the independent rows that each stands for

    def take(self, rows: Array) -> "Sample":
        return Sample(self.classes[rows], self.weights[rows], self.units[rows], self.draws[rows])

    def mean(self, values: Array) -> float:
        return float(self.weights @ values / (self.weights.sum() or 1))

    def _variance(self, deviations: Array) -> float:
        """Of a weighted mean, in which each unit adds one term."""
        terms = np.bincount(self.units, self.weights * deviations / np.sqrt(self.draws))
        return float(terms @ terms / (self.weights.sum() or 1) ** 2)

    @property
    def size(self) -> float:
        """The number of independent rows that say as much (Kish 1965, "Survey sampling")."""
        return 1 / variance if (variance := self._variance(np.ones(len(self.units)))) else 0.0

    def standard_error(self, values: Array) -> float:
        """Of their mean."""
        if (size := self.size) < 1 + 1e-9:
            return math.inf
        return math.sqrt(self._variance(values - self.mean(values)) * size / (size - 1))


class Folds(NamedTuple):
    sample: Sample
    splits: list[Fold]  # none, if nothing can or may be held out

    @property
    def held(self) -> Ints:
        """The rows of all folds, in turn."""
        return np.concatenate([np.empty(0, np.int64), *(fold.held for fold in self.splits)])

    def counts(self, repeats: Ints) -> Floats:
        """The rows that each of `held` stands for. One that a splitter holds out twice counts half each time."""
        held = self.held
        return np.asarray(repeats[held] / np.bincount(held)[held])


def fold_request(cv: Any, groups: Any, X: Any, y: Array) -> FoldRequest:
    """From the arguments of that name. A splitter gets X and y."""
    codes = None if groups is None else _group_codes(groups, len(y))
    if cv is None:
        return FoldRequest(None, codes)
    if isinstance(cv, Integral) and not isinstance(cv, bool) and (cv == 0 or int(cv) >= 2):
        return FoldRequest(int(cv), codes)
    if isinstance(cv, str) or not (hasattr(cv, "split") or isinstance(cv, Iterable)):
        raise InputError(
            f"cv is {cv!r}.",
            advice="Give two folds or more, 0 for none, or a splitter of scikit-learn.",
            option="cv",
        )
    try:
        pairs = cv
        if hasattr(cv, "split"):
            rows_like = X if hasattr(X, "shape") else np.zeros((len(y), 1))  # a dict's length is not its rows
            pairs = cv.split(rows_like, y) if groups is None else cv.split(rows_like, y, groups)
        rows = np.arange(len(y))
        splits = tuple(Fold(rows[_positions(known)], rows[_positions(held)]) for known, held in pairs)
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"cv cannot split these rows: {error}", advice="Mend it, or give a number of folds.", option="cv"
        ) from None
    if not splits or any(len(np.intersect1d(*fold)) for fold in splits):
        raise InputError(
            "cv gives no fold, or tests rows that it trains on.",
            advice="Give a splitter, or a list of pairs of training rows and other rows.",
            option="cv",
        )
    return FoldRequest(len(splits), codes, splits)


def _positions(rows: Any) -> Array:
    return np.asarray(rows) if len(rows) else np.empty(0, np.int64)


def _group_codes(groups: Any, count: int) -> Ints:
    names = np.asarray(groups, object)
    if names.shape != (count,):
        raise InputError(
            f"groups has the shape {names.shape}.",
            advice=f"Give one name for each of the {count:,} rows.",
            option="groups",
        )
    texts = names.astype(str)
    is_text = np.array([isinstance(name, str) for name in names], bool)
    if (is_missing := np.isin(texts, ("None", "nan", "<NA>", "NaT")) & ~is_text).any():
        raise InputError(
            f"Row {is_missing.argmax()} has no group.",
            advice="Give it a name of its own, or drop it.",
            row=is_missing.argmax(),
            option="groups",
        )
    return np.unique(texts, return_inverse=True)[1]


def forward_splits(order: Array, count: int) -> list[Fold]:
    """Each fold learns from all earlier rows, and holds out the next ones. Rows of one time stay together."""
    ranks = np.searchsorted(np.sort(order), order)
    periods = np.unique(ranks * (count + 1) // len(order), return_inverse=True)[1]
    return [
        Fold(np.flatnonzero(periods < period), np.flatnonzero(periods == period))
        for period in range(1, periods.max() + 1)
    ]


def are_recurring(columns: Iterable[Array], equal: Ints, classes: Ints) -> bool:
    """Whether most new rows will equal one of these, as on a small grid. Then equal rows are no copies.

    It goes by the chance of drawing one of these rows, if each column were drawn on its own. Unless their labels show
    that equal rows are separate cases, a column may also take the values between those seen.
    """
    firsts = np.unique(equal, return_index=True)[1]
    if len(firsts) == len(equal):
        return False
    may_be_copies = len(np.unique(equal * (classes.max() + 1) + classes)) == len(firsts)
    chances = np.ones(len(firsts))
    for column in columns:
        values, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        chances *= counts[codes[firsts]] / len(equal)
        if may_be_copies and len(gaps := np.diff(values[np.isfinite(values)].astype(float))):
            chances *= gaps.min() / np.median(gaps)
    return bool(chances.sum() > 0.5)


def make_folds(request: FoldRequest, rows: Sample, origins: Ints, needs_two_classes: bool = True) -> Folds:
    """`rows` are in an order of their own, so that the user's does not matter. `origins` has that of the user.

    Their units are the rows that are copies of each other. The user's groups take the place of those.
    """
    if request.groups is not None:
        units = np.unique(request.groups[origins], return_inverse=True)[1]
        rows = rows._replace(units=units, draws=np.ones_like(rows.draws))
    if request.n_folds == 0:
        return Folds(rows, [])
    if request.splits is not None:
        splits = [
            Fold(np.flatnonzero(np.isin(origins, known)), np.flatnonzero(np.isin(origins, held)))
            for known, held in request.splits
        ]
    else:
        splits = list(_stratified(rows, request.n_folds or DEFAULT_FOLDS))
    splits = [fold for fold in splits if len(fold.known) and len(fold.held)]
    if request.n_folds is None:
        splits = list(_bounded(splits, rows.classes))
    if needs_two_classes and len(_testable(splits, rows.classes)) < 2:
        splits = []
    return Folds(rows, splits)


def _testable(splits: list[Fold], classes: Ints) -> set[int]:
    """The classes that some fold both learns and tests."""
    return {own for known, held in splits for own in np.intersect1d(classes[known], classes[held]).tolist()}


def _stratified(rows: Sample, count: int) -> Iterator[Fold]:
    """The units are dealt out class by class, so that each fold has its share of every class."""
    _, units = np.unique(rows.units, return_inverse=True)
    mean_classes = np.bincount(units, rows.classes) / np.bincount(units)
    turns = np.lexsort([np.random.default_rng(0).random(len(mean_classes)), mean_classes]).argsort()
    folds = turns[units] % count
    for fold in range(min(count, len(turns))):
        yield Fold(np.flatnonzero(folds != fold), np.flatnonzero(folds == fold))


def _bounded(splits: list[Fold], classes: Ints) -> Iterator[Fold]:
    is_rare = classes != np.bincount(classes).argmax()
    n_held = 0
    n_rare = 0
    for fold in splits:
        yield fold
        n_held += len(fold.held)
        n_rare += int(is_rare[fold.held].sum())
        if n_held >= _ENOUGH_ROWS and n_rare >= _ENOUGH_RARE:
            return


def remark_on_folds(folds: Folds, request: FoldRequest, labels: list[Any]) -> None:
    classes = folds.sample.classes
    present = np.unique(classes)
    if request.n_folds == 0 or len(present) < 2:
        return
    if not folds.splits:
        if request.groups is not None and not folds.sample.units.any():
            cause = "All rows are in one group"
        else:
            cause = "The folds would not both learn and test two classes"
        warn(
            f"{cause}, so nothing could be tested on held-out rows. Do not rely on the result for new rows.",
            advice="Give more rows or groups of each class. To do without that test, pass "
            + Option("cv", 0)
            + ".",
        )
        return
    if request.splits is None and len(folds.splits) < (request.n_folds or 0):
        warn(
            f"There are too few distinct rows or groups for {request.n_folds:,} folds, so "
            f"{counted(len(folds.splits), 'fold')} were made.",
            option="cv",
        )
    lacking = {own for fold in folds.splits for own in np.setdiff1d(present, classes[fold.known]).tolist()}
    untested = set(np.setdiff1d(present, classes[folds.held]).tolist())
    if lacking | untested:
        names = some([repr(labels[own]) for own in sorted(lacking | untested)])
        fault = "Some fold trains on no row" if lacking else "No fold holds out a row"
        warn(
            f"{fault} of the class {names}, so the held-out figures say little about it.",
            advice="Give more rows or groups of it, or merge it with another class.",
            option="cv",
        )
