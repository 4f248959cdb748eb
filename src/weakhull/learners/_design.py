"""A mixed table as the terms that a face may have: numbers, and conditions that count as 1 or 0."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import rel_entr

from weakhull.basics import Bools, Floats, short_number
from weakhull.columns._cells import Cells, Columns, count_rows
from weakhull.engines.regions._fit import Standardised
from weakhull.engines.regions._problem import Language
from weakhull.protocols._conditions import Condition
from weakhull.protocols._inequalities import Term, column_of
from weakhull.rules._depths import Span
from weakhull.rules._tests import term_values

_MOST_LEVELS = 30  # of a category, the commonest, that are each a term
_POOLED_FROM = 4  # values, from which on a set of them is a term too


def spans_of(table: Columns) -> dict[str, Span]:
    spans = {}
    for name, cells in table.items():
        if cells.kind == "number":
            known = cells.values[~cells.missing] if not cells.missing.all() else np.zeros(1)
            least, low, high, most = np.quantile(known, [0, 0.45, 0.55, 1], method="nearest").tolist()
            median = short_number(low, high) if high > low else low
            if not (low % 1 or high % 1):  # a count has no typical value of 9.5
                median = float(math.floor(median))
            spans[name] = Span(least, median, most)
    return spans


def _pooled(name: str, cells: Cells, labels: Bools, weights: Floats) -> Iterator[tuple[Term, float]]:
    """The set of values that best parts the labels, with a surcharge for the sets that it was chosen among.

    It is a run of the values in the order of their rates, as Fisher (1958) shows in "On grouping for maximum
    homogeneity". There is none if naming the set takes more nats than it explains, as with a column of names.
    """
    size = len(cells.levels)
    rate = np.average(labels, weights=weights)
    rows, excess = (
        np.bincount(cells.values + 1, one, size + 1)[1:] for one in (weights, weights * (labels - rate))
    )
    order = np.argsort(excess / (rows + 1), kind="stable")
    below, gained = np.cumsum(rows[order])[:-1], np.cumsum(excess[order])[:-1]
    count = 1 + int(
        ((gained - excess.sum() * below / rows.sum()) ** 2 / (below * (rows.sum() - below) + 1)).argmax()
    )
    sides = np.array([[rows[side].sum(), excess[side].sum()] for side in (order[:count], order[count:])])
    shares = (rate + sides[:, 1] / sides[:, 0].clip(1e-300)).clip(0, 1)
    explained = sides[:, 0] @ (rel_entr(shares, rate) + rel_entr(1 - shares, 1 - rate))
    surcharge = math.log(math.comb(size, count))
    fewer = min(order[:count], order[count:], key=len)
    if len(fewer) > 1 and explained > surcharge + math.log(size + 1):
        values = tuple(cells.levels[code] for code in np.sort(fewer))
        yield Condition(name, values=values), surcharge


def _terms(name: str, cells: Cells, labels: Bools, weights: Floats) -> Iterator[tuple[Term, float]]:
    known = cells.values[~cells.missing]
    if 0 < len(known) < len(cells.values):
        yield Condition(name, values=(), missing=True), 0.0
    if not len(known) or not np.ptp(known):
        return
    if cells.kind == "number":
        yield name, 0.0
    elif len(cells.levels) == 2:
        yield Condition(name, values=cells.levels[1:]), 0.0
    else:
        for code in np.sort(np.argsort(-np.bincount(known), kind="stable")[:_MOST_LEVELS]):
            yield Condition(name, values=(cells.levels[code],)), 0.0
        if len(cells.levels) >= _POOLED_FROM:
            yield from _pooled(name, cells, labels, weights)


class Design:
    """The design matrix for telling one class from the rest."""

    def __init__(self, table: Columns, medians: Mapping[str, float], labels: Bools, weights: Floats) -> None:
        found = [one for name, cells in table.items() for one in _terms(name, cells, labels, weights)]
        self.terms = [term for term, _ in found]
        self._surcharges = np.array([extra for _, extra in found])
        self._table = table
        values = (term_values(term, table, medians) for term in self.terms)
        self.columns = Standardised.of(values, len(self.terms), count_rows(table))

    def language(self, is_slanted: bool) -> Language:
        """A time or a rank is never part of a sum, which no one could read."""
        places = {name: place for place, name in enumerate(self._table)}
        names = list(map(column_of, self.terms))
        stand_alone = [not self._table[name].adds_up for name in names]
        return Language(
            np.array([places[name] for name in names], int),
            np.array(stand_alone, bool) | (not is_slanted),
            np.array([isinstance(term, Condition) for term in self.terms], bool),
            self._surcharges,
        )

    def signs(self, monotone: Mapping[str, int]) -> Floats:
        is_free = (isinstance(term, Condition) and term.missing for term in self.terms)
        pairs = zip(self.terms, is_free, strict=True)
        return np.array([0.0 if free else monotone.get(column_of(term), 0) for term, free in pairs], float)
