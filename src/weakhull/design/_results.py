"""What each run gave: a number, a bound such as <0.05, a pass or a fail, or nothing."""

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Option, Row, counted, some, suggestion, warn
from weakhull.design._factors import check_column
from weakhull.design._specs import NUMBER
from weakhull.files._options import DEFAULT_MISSING
from weakhull.files._spelling import TRUTH, folded
from weakhull.hulls._design_report import Specification
from weakhull.spaces.inputs._times import is_missing

_BOUND = re.compile(rf"([<>≤≥]?)=?\s*({NUMBER})")
_CRASH = re.compile(r"(?i)fail(ed|ure)?|crash(ed)?|abort(ed)?|error|diverged|time ?out")


class Readings(NamedTuple):
    """Of one response. Each value lies between two bounds, which are NaN if there is none. A pass is 1."""

    specification: Specification
    lower: Floats
    upper: Floats
    has_crashed: Bools  # whether the cell says so

    @property
    def is_known(self) -> Bools:
        return ~np.isnan(self.lower)

    @property
    def limits(self) -> tuple[float, float]:
        return (0.5, math.inf) if self.specification.passing else self.specification[1:3]

    @property
    def passed(self) -> Bools:
        return (self.lower >= self.limits[0]) & (self.upper <= self.limits[1])

    @property
    def failed(self) -> Bools:
        """A run whose bounds lie around a limit has neither passed nor failed."""
        return (self.upper < self.limits[0]) | (self.lower > self.limits[1])

    def take(self, rows: Array) -> "Readings":
        return Readings(self.specification, self.lower[rows], self.upper[rows], self.has_crashed[rows])


class RunResults(NamedTuple):
    responses: list[Readings]
    is_lost: Bools  # and counts as a failure

    @property
    def passed(self) -> Bools:
        return np.asarray(np.all([one.passed for one in self.responses], axis=0) & ~self.is_lost)

    @property
    def failed(self) -> Bools:
        return np.asarray(np.any([one.failed for one in self.responses], axis=0) | self.is_lost)

    @property
    def is_blank(self) -> Bools:
        """The runs that say nothing, as those that are still under way."""
        return np.asarray(~np.any([one.is_known for one in self.responses], axis=0) & ~self.is_lost)

    def take(self, rows: Array) -> "RunResults":
        return RunResults([one.take(rows) for one in self.responses], self.is_lost[rows])


def read_results(
    columns: Mapping[str, Any], specifications: Sequence[Specification], lost: str
) -> RunResults:
    responses = []
    for one in specifications:
        check_column(one.column, columns)
        cells = np.asarray(columns[one.column], object).tolist()
        responses.append(_verdicts(one, cells) if one.passing else _measurements(one, cells, lost))
    if lost == "fail":
        return RunResults(responses, ~np.all([one.is_known for one in responses], axis=0))
    return RunResults(responses, np.any([one.has_crashed for one in responses], axis=0))


def _is_blank(cell: Any) -> bool:
    return is_missing(cell) or (isinstance(cell, str) and cell.strip() in ("", *DEFAULT_MISSING))


def _measurements(specification: Specification, cells: list[Any], lost: str) -> Readings:
    lower, upper = np.full((2, len(cells)), math.nan)
    has_crashed = np.zeros(len(cells), bool)
    for row, cell in enumerate(cells):
        if _is_blank(cell):
            continue
        if isinstance(cell, numbers.Real) and not isinstance(cell, bool) and math.isfinite(cell):
            lower[row] = upper[row] = float(cell)
        elif bound := _BOUND.fullmatch(str(cell).strip()):
            lower[row] = -math.inf if bound[1] in ("<", "≤") else float(bound[2])
            upper[row] = math.inf if bound[1] in (">", "≥") else float(bound[2])
        elif _CRASH.fullmatch(str(cell).strip()) or (lost == "fail" and not re.search(r"\d", str(cell))):
            has_crashed[row] = True
        else:
            raise InputError(
                Row(row, "runs") + f" has {cell!r} for {specification.column!r}, which is not a number.",
                advice="Write a result below detection as in <0.05. If the run was lost, write 'failed', or leave the "
                "cell empty. For a column of pass and fail, give the value that passes.",
                row=row,
                column=specification.column,
            )
    return Readings(specification, lower, upper, has_crashed)


def _spelling(cell: Any) -> str:
    return folded(str(cell)).removesuffix(".0")


def _verdicts(specification: Specification, cells: list[Any]) -> Readings:
    name = specification.column
    words = [None if _is_blank(cell) else _spelling(cell) for cell in cells]
    seen = sorted({word for word in words if word is not None})
    if len(seen) > 5 and all(map(_BOUND.fullmatch, seen)):
        raise InputError(
            f"Column {name!r} has measurements, so '{specification}' would hardly ever hold.",
            advice="Give a least value, a greatest, or both.",
            column=name,
        )
    passing = set()
    for value in map(_spelling, specification.passing):
        alike = [
            word for word in seen if word == value or (value in TRUTH and TRUTH.get(word) == TRUTH[value])
        ]
        # It need not have been seen, unless the column has other values than one for a fail.
        if not alike and (
            len(seen) > 1 or suggestion(value, [word for word in seen if not word.endswith(value)])
        ):
            raise InputError(
                f"No run has {value!r} for {name!r}.{suggestion(value, seen)} There is {some(seen, 8)}.",
                column=name,
            )
        passing.update(alike)
    verdicts = np.array([math.nan if word is None else word in passing for word in words], float)
    return Readings(specification, verdicts, verdicts, np.zeros(len(cells), bool))


def remark_on_results(results: RunResults, lost: str) -> None:
    if count := int(results.is_lost.sum()):
        why = "lack a result" if lost == "fail" else "are marked as failed"
        warn(f"Of the runs, {count:,} {why}, and count as failures.", row=results.is_lost.argmax())
    for one in results.responses:
        name = one.specification.column
        if count := int((one.lower < one.upper).sum()):
            warn(
                f"Column {name!r} has only a bound in {counted(count, 'run')}. Its model takes each as some value "
                "beyond that bound.",
                column=name,
            )
        if (is_blank := ~one.is_known & ~results.is_lost).any():
            warn(
                f"Column {name!r} has no result in {counted(int(is_blank.sum()), 'run')}, which its model leaves out. "
                + Row(int(is_blank.argmax()), "runs")
                + " is the first.",
                advice="If such runs crashed, the region may hold settings that crash. To count them as failures, pass "
                + Option("lost", "fail")
                + ".",
                row=is_blank.argmax(),
                column=name,
            )
