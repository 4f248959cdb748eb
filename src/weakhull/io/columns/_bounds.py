"""Marks among numbers: a bound such as <0.05, and the dots with which SAS, Stata and statistics offices write a gap."""

from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from weakhull.basics import Ints, Message, Option, Text, counted, number
from weakhull.files._options import DecimalMark
from weakhull.files._spelling import shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import ANY_NUMBER, Parsed, parse_numbers
from weakhull.io.columns._origin import TableOrigin

_SIGN = "[<>≤≥]=? ?"
_GAP = r"\.[A-Za-z_]?|\.\.\.?|…|:"
BOUND = f"{_SIGN}(?:{ANY_NUMBER})"
MARK = f"{BOUND}|{_GAP}"


def without_signs(cells: Texts) -> Texts:
    """Each bound as its limit."""
    return pc.replace_substring_regex(arrow.trimmed(cells), f"^{_SIGN}", "")


def with_marks_read(
    parsed: Parsed,
    cells: Texts,
    mark: DecimalMark,
    column: str,
    origin: TableOrigin,
    where: Callable[[int], str],
) -> Parsed:
    """A result below detection is half of its limit, as is usual. Any other strict bound is half a digit beyond it."""
    values = parsed.values.copy()
    bad = parsed.bad.copy()
    cells = arrow.trimmed(cells)

    def tell(topic: str, rows: Ints, reading: str, advice: Text) -> None:
        cell = shown(cells[int(rows[0])].as_py())
        notice = Message(
            f"Column {shown(column)} of {origin.name} has a {topic} in {counted(len(rows), 'cell')}. "
            f"{cell} ({where(rows[0])}) is {reading}.",
            advice="If that is wrong, " + advice + ".",
            row=rows[0],
            column=column,
        )
        origin.tell_once(topic, column, notice)

    if len(gaps := np.flatnonzero(bad & arrow.matching(cells, _GAP))):
        bad[gaps] = False
        tell(
            "mark",
            gaps,
            "taken as missing",
            "use weakhull fit with " + Option("categorical", column, is_quoted=True),
        )
    if len(rows := np.flatnonzero(bad & arrow.matching(cells, BOUND))):
        bounds = arrow.at(cells, rows)
        limits, bad[rows], _ = parse_numbers(without_signs(bounds), mark, origin.options)
        is_below = arrow.matching(bounds, "[<≤].*")
        is_strict = arrow.matching(bounds, "[<>][^=].*")
        decimals = arrow.lengths(pc.replace_substring_regex(bounds, r"^[^.,]*[.,]?|[eE].*", ""))
        beyond = limits + is_strict * np.where(is_below, -0.5, 0.5) * 10.0**-decimals
        values[rows] = np.where(is_below & (limits > 0), limits / 2, beyond)
        reading = f"read as {values[rows[0]]:.12g}"
        if is_below[0] and limits[0] > 0:
            reading = f"read as half of its limit, {number(limits[0] / 2)}"
        tell("bound", rows, reading, "pass " + Option("missing", bounds[0].as_py(), is_quoted=True))
    return Parsed(values, bad)
