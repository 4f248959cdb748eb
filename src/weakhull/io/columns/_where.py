"""Picking the rows of a table by conditions such as `visible == true`."""

import operator
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, InputError, Message, Option, counted, suggestion
from weakhull.files._spelling import TRUTH, folded, listed, shown, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Rows, TableOrigin
from weakhull.io.columns._periods import PARTIAL, Period, period_of
from weakhull.io.columns._table import Table, places
from weakhull.protocols._forms import MICROSECONDS, form_of

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_QUOTED = r"""'[^']*'|"[^"]*"|`[^`]*`"""
_SIGN = r"==|!=|<>|<=|>=|=|<|>"
_CONDITION = re.compile(rf"(?s)\s*({_QUOTED}|[^=<>!]+?)\s*({_SIGN})\s*(.*?)\s*")
_LISTING = re.compile(rf"(?si)\s*({_QUOTED}|[^=<>!]+?)\s+((?:not\s+)?in)(?:\s+|(?=[(\[]))(.*?)\s*")
_ITEM = re.compile(rf"\s*({_QUOTED}|[^,]*?)\s*(?:,|$)")
_NUMERAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


class _Value(NamedTuple):
    text: str
    is_quoted: bool


def _value(written: str) -> _Value:
    is_quoted = re.fullmatch(_QUOTED, written) is not None
    return _Value(tidy(written[1:-1] if is_quoted else written), is_quoted)


def _has_periods(table: Table, column: str, value: _Value) -> bool:
    """Whether a column has dates, and either those or the value may be a year, a month or an interval."""
    cells = arrow.trimmed(table.text(column))
    if "-" not in value.text and not arrow.matching(cells, r"\d{4}-\d\d.*").any():
        return False
    if len(value.text) < len("2020-05-31") and arrow.matching(cells, r"\d{4}-\d\d-\d\d.*").any():
        return True
    return table.is_spare(column) or bool(arrow.matching(cells, PARTIAL).any())


class _WhereClause:
    def __init__(self, written: str) -> None:
        found = _CONDITION.fullmatch(written) or _LISTING.fullmatch(written)
        if found is None or (re.search(_SIGN, re.sub(_QUOTED, "", found[3]))):
            raise InputError(
                Option("where", written, is_quoted=True) + " cannot be read.",
                advice="Write a column, one of == != < <= > >= in, and a value, as in 'year >= 2020' or "
                "'species in fox,owl'. For several conditions, repeat " + Option("where") + ".",
            )
        self.written = written
        self.column = _value(found[1]).text
        self.sign = " ".join(found[2].lower().split())
        items = found[3][1:-1] if found[3][:1] + found[3][-1:] in ("()", "[]") else found[3]
        is_list = self.sign.endswith("in")
        self.values = list(map(_value, filter(None, _ITEM.findall(items)) if is_list else [found[3]]))
        self.unseen = set(self.values)
        self.examples: list[str] = []
        # Settled by the first part that has the value in any letter case.
        self._is_exact: dict[_Value, bool] = {}

    def holds(self, table: Table, origin: TableOrigin) -> Bools:
        column = table.resolve(self.column)
        if self.sign in _ORDERS:
            self.unseen.clear()
            if (limit := period_of(self.values[0].text)) and _has_periods(table, column, self.values[0]):
                return self._holds_throughout(table, column, limit, origin)
            return np.asarray(_ORDERS[self.sign](*self._numbers(table, column, self.values[0])))
        codes, cells = arrow.distinct(table.text(column))
        texts = [tidy(cell) for cell in cells.to_pylist()]
        is_equal = np.zeros(table.n_rows, bool)
        self.examples = self.examples or texts
        for value in self.values:
            limit = None if value.is_quoted else period_of(value.text)
            if limit and _has_periods(table, column, value):
                own = self._holds_throughout(table, column, limit, origin)
                self.unseen -= {value} if own.any() else set()
                is_equal |= own
                continue
            own = self._spelled(texts, value, origin)[codes]
            if (
                not own.any()
                and (_NUMERAL.fullmatch(value.text) is None)
                and re.match(r"\d", value.text)
                and not table.is_plain(column)
            ):
                own = np.equal(*self._numbers(table, column, value))
            elif _NUMERAL.fullmatch(value.text) and not value.is_quoted and table.kind(column) == "number":
                own |= np.equal(*self._numbers(table, column, value, strict=False))
            self.unseen -= {value} if own.any() else set()
            is_equal |= own
        return ~is_equal if self.sign in ("!=", "<>", "not in") else is_equal

    def _holds_throughout(self, table: Table, column: str, limit: Period, origin: TableOrigin) -> Bools:
        """The rows whose whole period lies on the wanted side of the limit, or else within it."""
        codes, cells = arrow.distinct(arrow.trimmed(table.text(column)))
        periods = np.full((len(cells), 2), np.nan)
        for place, cell in enumerate(cells.to_pylist()):
            if period := period_of(cell):
                periods[place] = period
            elif cell not in origin.options.missing_tokens:
                row = int((codes == place).argmax())
                raise InputError(
                    f"{table.name}, {table.where(row)}: {shown(cell)} in column {shown(column)} is no date such as "
                    "2020, 2020-05, 2020-05-31 or 2020-05-01/2020-06-30.",
                    advice="Mend it, or name it with " + Option("missing") + ".",
                    row=row,
                    column=column,
                )
        first, last = periods[codes].T
        low, high = {
            "<": (-np.inf, limit[0] - 1),
            "<=": (-np.inf, limit[1]),
            ">": (limit[1] + 1, np.inf),
            ">=": (limit[0], np.inf),
        }.get(self.sign, limit)
        is_within = (low <= first) & (last <= high)
        if len(rows := np.flatnonzero(~is_within & (first <= high) & (low <= last))):
            notice = Option("where", self.written, is_quoted=True) + (
                f" cannot judge {counted(len(rows), 'row')} whose period lies on both sides: {places(table, rows)}. "
                "Such a row counts as a missing one."
            )
            origin.tell_once("periods", self.written, notice)
        return np.asarray(is_within)

    def _spelled(self, texts: list[str], value: _Value, origin: TableOrigin) -> Bools:
        """Which of a column's distinct texts stand for the value."""
        missing = origin.options.missing_tokens
        if value.text == "" or (value.text in missing and not value.is_quoted):
            return np.array([text in missing for text in texts], bool)
        if value.text.lower() in ("true", "false", "yes", "no") and not value.is_quoted:
            return np.array([TRUTH.get(text.lower()) == TRUTH[value.text.lower()] for text in texts], bool)
        alike = np.array([folded(text) == folded(value.text) for text in texts], bool)
        if alike.any() and origin.options.case is None:
            self._is_exact.setdefault(value, value.text in texts)
        if self._is_exact.get(value) and len(
            others := sorted(set(np.array(texts, object)[alike]) - {value.text})
        ):
            notice = Option("where") + f" takes {shown(value.text)} and {shown(others[0])} for two values."
            origin.tell_once(
                "where",
                value.text,
                Message(notice, advice="To make them one, pass " + Option("case", "fold") + "."),
            )
        is_exact = self._is_exact.get(value, origin.options.case == "keep")
        return np.array([text == value.text for text in texts], bool) if is_exact else alike

    def _numbers(self, table: Table, column: str, value: _Value, strict: bool = True) -> tuple[Floats, float]:
        """A column, and the value in the same unit."""
        if table.measure(column) == "category":
            raise InputError(
                Option("where", self.written, is_quoted=True)
                + f" compares sizes, but column {shown(column)} of {table.name} holds text.",
                advice="Use ==, != or in.",
                column=column,
            )
        cells = table.numbers(column) if strict else table.parsed(column).values
        kind = form.kind if (form := form_of(cells)) else ""
        if kind == "date" and re.match(r"\d{4}-\d\d-\d\d", value.text):
            try:
                time = datetime.fromisoformat(value.text)
                return cells, round(time.replace(tzinfo=time.tzinfo or UTC).timestamp() * 1e6) / MICROSECONDS[
                    kind
                ]
            except ValueError:
                pass
        elif kind == "clock" and (clock := _CLOCK.fullmatch(value.text)):
            return cells, round(
                (int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)) * 1e6
            ) / MICROSECONDS[kind]
        elif (kind not in MICROSECONDS or np.isnan(cells).all()) and _NUMERAL.fullmatch(value.text):
            return cells, float(value.text)
        elif np.isnan(cells).all():
            return cells, 0.0
        wanted = {"date": "a date such as 2020-05-31", "clock": "a time such as 13:45"}.get(
            kind, "a plain number"
        )
        raise InputError(
            Option("where", self.written, is_quoted=True)
            + f": column {shown(column)} of {table.name} needs {wanted}.",
            column=column,
        )


def required_cells(written: Sequence[str]) -> dict[str, str]:
    """For each column that a condition tests, the one value that it allows, or "" if it allows several."""
    conditions = map(_WhereClause, written)
    return {one.column: one.values[0].text if one.sign in ("=", "==") else "" for one in conditions}


def picked(origin: TableOrigin, parts: Iterator[Rows], written: Sequence[str]) -> Iterator[Rows]:
    """The rows that meet all conditions. A missing value meets only != and not in, unless it is asked for."""
    conditions = list(map(_WhereClause, written))
    seen = 0
    kept = 0
    for rows in parts:
        table = Table(origin, rows)
        is_kept = np.ones(len(rows.places), bool)
        # A later one sees only the rows that are left, whose cells must be sound.
        for condition in conditions:
            part = table if is_kept.all() else table.take(np.flatnonzero(is_kept))
            is_kept[is_kept] = condition.holds(part, origin)
        seen += len(is_kept)
        kept += int(is_kept.sum())
        yield Rows([arrow.take(cells, is_kept) for cells in rows.cells], rows.places[is_kept])
    remarks = [
        f" Column {shown(one.column)} has no {shown(value.text)}"
        + ("." if one is conditions[0] else " in the rows that are left.")
        + (suggestion(value.text, one.examples) or f" Its values are {listed(sorted(one.examples), 6)}.")
        for one in conditions
        for value in sorted(one.unseen)[:1]
        if one.examples
    ]
    if seen and not kept:
        raise InputError(
            f"No row of {origin.name} meets "
            + Option("where")
            + f".{''.join(remarks) or ' Loosen the conditions.'}"
        )
    origin.notify(
        f"{origin.name}: " + Option("where") + f" keeps {kept:,} of {counted(seen, 'row')}.{''.join(remarks)}"
    )
