"""A column of dates, times, angles or amounts, read as numbers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Ints
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._amounts import AMOUNT, Amounts
from weakhull.io.columns._angles import Angles, are_angles
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._dates import CLOCK, DATE, Clocks, Dates
from weakhull.io.columns._numbers import SAMPLE_CELLS, Parsed
from weakhull.io.columns._origin import TableOrigin
from weakhull.io.columns._written import Spellings, Written


class Formed(NamedTuple):
    written: Written
    codes: Ints  # each row's position among the distinct cells, or -1 if it has no value

    @property
    def bad(self) -> Bools:
        return np.asarray(np.append(~self.written.fits, False)[self.codes])

    def read(self) -> Parsed:
        values, bad, form = self.written.read()
        return Parsed(np.append(values, np.nan)[self.codes], np.append(bad, False)[self.codes], form)


def formed(
    cells: Texts, column: str, others: Sequence[Texts], origin: TableOrigin, where: Callable[[int], str]
) -> Formed | None:
    """None unless at least half of the cells are dates, times, angles or amounts."""
    cells = arrow.trimmed(cells)
    rows = np.flatnonzero(~arrow.among(cells, origin.options.missing_tokens))
    sample = arrow.at(cells, rows[:: 1 + len(rows) // SAMPLE_CELLS])
    if not len(rows) or 2 * arrow.matching(sample, r".*\d.*").sum() < len(sample):
        return None
    shares = {pattern: arrow.matching(sample, pattern).mean() for pattern in (DATE, CLOCK, AMOUNT)}
    best = max(shares, key=shares.__getitem__)
    is_angle = are_angles(sample, column)
    if shares[best] < 0.5 and not is_angle:
        return None
    own, distinct = arrow.distinct(arrow.at(cells, rows))
    codes = np.full(len(cells), -1)
    codes[rows] = own
    spellings = Spellings(distinct, column, origin, others, lambda cell: where(int((codes == cell).argmax())))
    written: Written
    if is_angle:
        written = Angles(spellings)
    elif best == DATE:
        written = Dates(spellings)
    elif best == CLOCK:
        written = Clocks(spellings)
    else:
        written = Amounts(spellings, np.bincount(own))
    return Formed(written, codes) if written.fits[own].mean() >= 0.5 else None
