"""Dates and times of NumPy, pandas, Polars, Arrow and Python as numbers."""

import datetime
import re
from typing import Any

import numpy as np

from weakhull.basics import Array, Floats, InputError, warn
from weakhull.protocols._forms import MICROSECONDS, Form, form_of

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d[\d:.]*(Z|[-+][\d:]+)?)?")
_CLOCK = re.compile(r"(?:(-?\d{1,6}) days?,? \+?|(-?))(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_TIMES = datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64


def is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType") or bool(value != value)


def in_form(column: Any, cells: Array, name: str) -> tuple[Array, Form | None]:
    """A column's cells, as numbers if they are dates or times; and its form. `cells` is `column` as an array."""
    if (form := form_of(column)) and cells.dtype.kind != "m":
        return _numbers(cells, form, name) if cells.dtype.kind == "M" else cells, form
    kind = getattr(column, "dtype", getattr(column, "type", None))
    is_zoned = bool(getattr(kind, "tz", None) or getattr(kind, "time_zone", None))
    if is_zoned:
        cells = np.asarray(column, f"M8[{getattr(kind, 'unit', 'us')}]")
    elif cells.dtype.kind in "OU" and (found := _of_objects(cells, name)):
        cells, is_zoned = found
    if cells.dtype.kind not in "mM":
        return cells, None
    zone = "UTC" if is_zoned else ""
    form = Form("date", zone) if cells.dtype.kind == "M" else Form("clock")
    return _numbers(cells, form, name), form


def _numbers(times: Array, form: Form, name: str) -> Floats:
    micros = times.astype(f"{times.dtype.kind}8[us]")
    values = np.where(np.isnat(times), np.nan, micros.view(np.int64) / MICROSECONDS[form.kind])
    if ((micros != times) & ~np.isnat(times)).any() and len(np.unique(values)) < len(np.unique(times)):
        warn(
            f"Column {name!r} has times less than a microsecond apart, which are taken as equal.", column=name
        )
    return values


def as_time(cell: Any) -> Any:
    if type(cell).__name__ == "Period":
        return cell.start_time
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        try:
            return datetime.datetime.fromisoformat(cell)
        except ValueError:
            return None
    if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell)):
        span = datetime.timedelta(hours=int(clock[3]), minutes=int(clock[4]), seconds=float(clock[5] or 0))
        return -span if clock[2] else span + datetime.timedelta(int(clock[1] or 0))
    if isinstance(cell, datetime.time):
        return datetime.datetime.combine(datetime.date.min, cell, None) - datetime.datetime.min
    return cell if isinstance(cell, _TIMES) else None


def _of_objects(cells: Array, name: str) -> tuple[Array, bool] | None:
    """If all are dates or times, or ISO 8601 texts of them: those in NumPy's types, and whether they had zones."""
    times: list[Any] = []
    for cell in cells.flat:
        if hasattr(cell, "__len__") and not isinstance(cell, str):
            return None
        if is_missing(cell):
            times.append(None)
        elif (time := as_time(cell)) is None:
            return None
        else:
            times.append(time)
    present = [time for time in times if time is not None]
    spans = {isinstance(time, datetime.timedelta | np.timedelta64) for time in present}
    zones = {getattr(time, "tzinfo", None) is not None for time in present}
    if len(spans) != 1:
        return None
    if len(zones) > 1:
        raise InputError(
            f"Column {name!r} has times with a time zone and times without.",
            advice="Give all of them one.",
            column=name,
        )
    if True in zones:
        times = [time and time.astimezone(datetime.UTC).replace(tzinfo=None) for time in times]
    return np.array(times, "m8[us]" if True in spans else "M8[us]").reshape(cells.shape), True in zones
