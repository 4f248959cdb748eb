"""From the bins of a box to bounds on the numbers themselves: as exact as the data asks, and otherwise short."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints, short_number
from weakhull.engines.rules._grid import ANY, MISSING, Coded, Grid, listed, rows_in
from weakhull.engines.rules._search import BoxList

_INDIFFERENT = 0.3  # nats, which a bound may lose in order to be a shorter number
_BINS = ~(ANY << MISSING)

Gains = Callable[[Ints], Floats]  # of a box from taking each of these rows; NaN for a row that it cannot take


class Sharp(NamedTuple):
    """A box with bounds on its ordered columns, and the grid's rows that it holds."""

    box: Ints
    bounds: dict[int, tuple[float, float]]
    rows: Ints


def sharpen_list(
    grid: Grid, columns: Sequence[Coded], origins: Ints, found: BoxList, losses: Floats
) -> tuple[list[Sharp], Ints]:
    """The rules with bounds, and each row's rule. The last goes first, so that a row's next rule is known."""
    rules, following = list[Sharp](), np.full(len(origins), len(found.boxes))

    def gains(rule: int, rows: Ints) -> Floats:
        saved = losses[following[rows], grid.classes[rows]] - losses[rule, grid.classes[rows]]
        return np.where(found.owner[rows] >= rule, saved * grid.weights[rows], math.nan)

    for rule in reversed(range(len(found.boxes))):
        rules.insert(
            0, sharpen(grid, columns, origins, found.boxes[rule], partial(gains, rule), _INDIFFERENT)
        )
        following[rules[0].rows] = rule
    return rules, following


def sharpen(
    grid: Grid, columns: Sequence[Coded], origins: Ints, box: Ints, gains: Gains, slack: float
) -> Sharp:
    """Move each bound to where the rows inside gain most. `origins` are the grid's rows in `columns`."""
    ranged = np.flatnonzero(grid.ordered & (box != ANY) & (box & _BINS != 0)).tolist()
    bounds: dict[int, tuple[float, float]] = {}

    def rows_meeting(skipped: int) -> Ints:
        rows = listed(rows_in(grid, np.where(np.isin(np.arange(len(box)), [*bounds, skipped]), ANY, box)))
        for column in bounds.keys() - {skipped}:
            numbers, (lower, upper) = np.asarray(columns[column].numbers)[origins[rows]], bounds[column]
            rows = rows[((numbers >= lower) & (numbers <= upper)) | (np.isnan(numbers) & (box[column] < 0))]
        return rows

    for column in ranged:
        rows = rows_meeting(column)
        bins = int(box[column] & _BINS)
        own = np.asarray(columns[column].numbers)
        gain = gains(rows)
        numbers = own[origins[rows]]
        codes = grid.codes[rows, column]
        low = (bins & -bins).bit_length() - 1
        high = bins.bit_length() - 1
        voters = ~np.isnan(gain + numbers)
        lower, upper = -math.inf, math.inf
        if high < grid.sizes[column] - 1:
            near = voters & (codes >= low)
            upper = _cut(numbers[near], gain[near], slack, own[columns[column].codes == high])
        if low > 0:
            near = voters & (numbers <= upper)
            lower = min(
                0.0 - _cut(-numbers[near], gain[near], slack, -own[columns[column].codes == low]), upper
            )
        bounds[column] = lower, upper
    return Sharp(box, bounds, rows_meeting(-1))


def _cut(numbers: Floats, gains: Floats, slack: float, last_bin: Floats) -> float:
    """A short upper bound, in the stretch around the best in which no cut loses more than `slack`."""
    distinct, places = np.unique(numbers, return_inverse=True)
    if len(distinct) < 2:
        return float(last_bin.max())
    totals = np.cumsum(np.bincount(places, gains))[:-1]
    best, poor = int(totals.argmax()), np.flatnonzero(totals < totals.max() - slack)
    first, last = poor[poor < best].max(initial=-1) + 1, poor[poor > best].min(initial=len(totals))
    return short_number(float(distinct[first]), float(distinct[last]))
