"""Dates that are known only to a year, a month or an interval, as ISO 8601 and Darwin Core write them."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

Period = tuple[float, float]
"""Its first and its last microsecond, counted from 1970. A time without a zone is taken as UTC."""

PARTIAL = r"\d{4}|\d{4}-[^/]+/.+|\d{4}/\d{4}.*"  # no reader of dates takes these
_CALENDAR = re.compile(r"\d{4}(-\d\d){0,2}")


def _one(text: str) -> Period:
    if _CALENDAR.fullmatch(text):
        start = np.datetime64(text)
        first, after = (int(one.astype("M8[us]").astype(np.int64)) for one in (start, start + 1))
        return first, after - 1
    if not re.match(r"\d{4}-\d\d-\d\d[T ]", text):
        raise ValueError(text)
    time = datetime.fromisoformat(text)
    instant = round(time.replace(tzinfo=time.tzinfo or UTC).timestamp() * 1e6)
    return instant, instant


def period_of(text: str) -> Period | None:
    """The end of an interval may leave out what it shares with the start, as in 2007-11-13/15."""
    start, _, end = text.partition("/")
    if not _CALENDAR.match(end):
        end = start[: len(start) - len(end)] + end
    with suppress(ValueError):
        first, last = _one(start)[0], _one(end)[1]
        return (first, last) if first <= last else None
    return None
