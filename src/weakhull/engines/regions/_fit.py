"""Fitting a union of polytopes to a table of any size: where the search starts, and on which rows it runs."""

import functools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.basics._tuning import LIKELIHOOD
from weakhull.engines.regions._link import Link
from weakhull.engines.regions._neighbours import Neighbours
from weakhull.engines.regions._newton import TrainingRows
from weakhull.engines.regions._problem import Language, Problem
from weakhull.engines.regions._search import RegionSearch
from weakhull.engines.regions._union import Union

# Each round has a strictness and a number of searches that go on. Strict rounds take the large gains first.
_ROUNDS = (3.0, 4), (1.5, 2), (1.0, 1)
_LAST_ROUNDS = 4  # at most
_FIRST_ROWS, _LATER_ROWS = 8_000, 20_000  # of a larger table
_FARTHEST = 1e3  # standard deviations. A row is as sure there as anywhere beyond.


class Standardised(NamedTuple):
    """Columns as the search takes them."""

    values: Array  # float32 [column, row], and a last column of 1
    centres: Floats
    units: Floats

    @classmethod
    def of(cls, columns: Iterable[Floats], count: int, rows: int) -> "Standardised":
        """The wildest hundredth at each end has no say in a column's unit. A column of two values spans 2."""
        values = np.ones((count + 1, rows), np.float32)
        centres = np.zeros(count)
        units = np.ones(count)
        for place, column in enumerate(columns):
            lowest, low, high, highest = np.quantile(column, [0, 0.01, 0.99, 1], method="nearest")
            bulk = _without_codes(column.clip(low, high) if high > low else column)
            is_binary = ((column == lowest) | (column == highest)).all()
            centres[place] = bulk.mean()
            # For a normal column, this is its standard deviation. A long tail raises it less.
            spread = (highest - lowest) / 2 if is_binary else 1.25 * np.abs(bulk - np.median(bulk)).mean()
            units[place] = max(spread, 1e-300) if highest > lowest else 1
            values[place] = (column - centres[place]).clip(
                *np.array([-1, 1]) * _FARTHEST * units[place]
            ) / units[place]
        return cls(values, centres, units)

    def in_own_units(self, faces: Floats) -> Floats:
        factors = faces[:, :-1] / self.units
        return np.column_stack([factors, faces[:, -1] - factors @ self.centres])


def _without_codes(column: Floats) -> Floats:
    """A value such as 999999999 may fill any share of the rows, but it is only one of the distinct values."""
    low, high = np.quantile(np.unique(column), [0.25, 0.75])
    return np.asarray(column[np.abs(column - (low + high) / 2) <= _FARTHEST * (high - low)])


class FittedUnion(NamedTuple):
    blocks: list[Floats]  # [face, column], with the constant last, in the columns' own units
    link: Link
    label: bool  # of the class inside


@functools.cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_blas_thread() -> Any:
    """A context. The matrices are small, and sums must not depend on the number of cores."""
    return _libraries().limit(limits=1, user_api="blas")


def fit_regions(
    columns: Standardised,
    labels: Bools,
    weights: Floats,
    language: Language,
    signs: Floats | None = None,
    *,
    either_class: bool = False,
    is_drawn: bool = False,
) -> FittedUnion:
    """The union whose depth best explains the labels. It has no block if they look like chance.

    `signs` has 1 for a column in which the probability of True may only rise, and -1 where it may only fall.
    With `either_class` the rows inside may be those labelled False. If it `is_drawn`, faces are cheaper.
    """
    totals = np.bincount(labels, weights, 2)
    if not (totals.all() and np.ptp(columns.values[:-1], axis=1).any()):
        return FittedUnion([], Link(), True)
    weights = weights * min(LIKELIHOOD.most_evidence / totals.min(), 1)
    signs = np.zeros(len(columns.values)) if signs is None else np.append(signs, 0.0)
    whole = Problem(TrainingRows(columns.values, labels.astype(np.uint8), weights, signs), language)
    first = _case_control_sample(whole)
    search, is_flipped = _race(first, either_class)
    whole = whole.flipped() if is_flipped else whole
    if first.rows.values is not whole.rows.values:
        sample = _local_case_control_sample(pilot := _carried(search.union, whole))
        search = RegionSearch(Union.of(sample, pilot.link, pilot.faces), Neighbours(sample))
    _settle(search)
    if is_drawn:
        search = _as_shapes(search)
    search.drop_idle()
    union = (
        search.union if search.union.problem.rows.values is columns.values else _carried(search.union, whole)
    )
    return FittedUnion(list(map(columns.in_own_units, union.faces)), union.link, not is_flipped)


def _race(problem: Problem, either_class: bool) -> tuple[RegionSearch, bool]:
    """Searches from a plane, from the hull's blocks and from a box. After each round, the worst are given up."""
    neighbours, searches = Neighbours(problem), []
    for own in [problem, problem.flipped()][: 1 + either_class]:
        for start in RegionSearch.add_plane, RegionSearch.add_groups, RegionSearch.add_peeled:
            start(search := RegionSearch(Union(own, Link()), neighbours))
            search.union = search.union.relinked()
            searches.append(search)
    for strictness, survivors in _ROUNDS:
        for search in searches:
            old = search.union
            search.sweep(strictness)
            search.union = search.union if search.union.blocks else old  # a weak pattern cannot pay more
        searches = sorted(searches, key=lambda one: one.union.score())[:survivors]
    return searches[0], searches[0].union.problem is not problem


def _settle(search: RegionSearch) -> None:
    for _ in range(_LAST_ROUNDS):
        before = search.union.score()
        search.sweep(1.0)
        if search.union.score() > before - 1 - search.union.size / 100:
            break


def _as_shapes(search: RegionSearch) -> RegionSearch:
    """Who looks at a shape minds its blocks, and hardly its faces."""
    old, strictness = search.union.problem, LIKELIHOOD.shape_strictness
    problem = Problem(
        old.rows, old.language._replace(block=LIKELIHOOD.shape_block / strictness), old.row_orders
    )
    search = RegionSearch(Union.of(problem, search.union.link, search.union.faces), search.neighbours)
    for _ in range(2):
        search.polish(strictness)
    return search


def _sample(problem: Problem, chances: Floats, weights: Floats) -> Problem:
    """Systematic sampling: the rows are sorted, so this covers them more evenly than independent draws."""
    order = np.argsort(problem.rows.labels, kind="stable")
    kept = np.sort(order[np.diff(np.floor(np.cumsum(chances[order]) + 0.5), prepend=0) > 0])
    values, labels, _, signs = problem.rows
    return Problem(
        TrainingRows(np.ascontiguousarray(values[:, kept]), labels[kept], weights[kept], signs),
        problem.language,
    )


def _case_control_sample(problem: Problem) -> Problem:
    """A rare class stays whole, and fills up to a quarter of the sample."""
    labels = problem.rows.labels
    if len(labels) <= _FIRST_ROWS:
        return problem
    chances = np.maximum(_FIRST_ROWS / len(labels), _FIRST_ROWS / 4 / np.bincount(labels)).clip(max=1)
    return _sample(problem, chances[labels], problem.rows.weights / problem.rows.weights.mean())


def _local_case_control_sample(union: Union) -> Problem:
    """Mostly the rows that the union is unsure of, or wrong about, weighted to stand for all.

    See Fithian and Hastie (2014), "Local case-control sampling: efficient subsampling in imbalanced data sets".
    """
    rows = union.problem.rows
    expected = union.link.probabilities(union.depths) if union.blocks else union.problem.base_rate
    surprises = np.abs(rows.labels - expected)
    surprises += surprises.mean() / 4
    rate = _LATER_ROWS / surprises.sum()
    chances = (rate * surprises).clip(max=1)
    # Sampling adds a variance of 1 / rate to that of the labels, which must not pass for evidence.
    evidence = min(1, rate / (1 + rate) / rows.weights.mean()) if chances.min() < 1 else 1
    return _sample(union.problem, chances, rows.weights / chances * evidence)


def _carried(union: Union, problem: Problem) -> Union:
    """The same terms, fitted to other rows."""
    return Union.of(problem, union.link, union.faces).refitted(10).relinked().refitted(10)
