"""Dates in a pattern that their file declares, in the letters of Java's SimpleDateFormat, such as dd.MM.yy."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weakhull.basics import Bools, Ints
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._dates import MONTH_OF, full_years, zone_offsets

_TOKEN = re.compile(r"'(?:[^']|'')*'|([A-Za-z])\1*|.")
# Y, D and h have meanings of their own in Java, but people write them for y, d and H.
_FIELD_OF = {
    letter: field
    for field, letters in {
        "year": "yY",
        "month": "ML",
        "day": "dD",
        "hour": "Hh",
        "minute": "m",
        "second": "s",
        "part": "S",
        "half": "a",
        "weekday": "E",
        "zone": "zZX",
    }.items()
    for letter in letters
}
_WORDS = {
    "half": "am|pm",
    "weekday": r"\pL+",
    "zone": r"z|utc|gmt|(?:gmt)?[-+]\d\d(?::?\d\d)?",
}


def _expression(pattern: str) -> str | None:
    """The pattern in RE2, for lower-case cells. None if it has a letter that is not read, or a field twice."""
    tokens = list(_TOKEN.finditer(pattern))
    fields = [_FIELD_OF.get(token[1], "unknown") if token[1] else "" for token in tokens]
    named = [field for field in fields if field]
    if "unknown" in named or not named or len(set(named)) < len(named):
        return None
    parts = []
    for token, field, following in zip(tokens, fields, [*fields[1:], ""], strict=True):
        size = len(token[0])
        if not field:
            literal = token[0][1:-1].replace("''", "'") or "'" if token[0][0] == "'" else token[0]
            parts.append("".join(f"\\x{{{ord(letter):x}}}" for letter in literal.lower()))
            continue
        if field in _WORDS:
            own = _WORDS[field]
        elif field == "month" and size > 2:
            own = "|".join(MONTH_OF)
        elif following and following not in _WORDS:  # only its width tells where it ends
            own = rf"\d{{{min(size, 9)}}}"
        elif field == "year":
            own = r"\d{4}|\d\d" if size < 3 else r"\d{4}"
        else:
            own = r"\d{1,9}" if field == "part" else r"\d{1,3}"
        parts.append(f"(?P<{field}>{own})")
    return "".join(parts)


def _whole(cells: Texts) -> Ints:
    """Digits, or the names of months."""
    codes, spellings = arrow.distinct(cells)
    return np.array([MONTH_OF.get(one) or int(one or 0) for one in spellings.to_pylist()], np.int64)[codes]


def _days(parts: dict[str, Texts], count: int) -> tuple[Ints, Bools]:
    """Since 1970, and which are possible. Without a month, the day is counted in its year."""
    year, month, day = (
        _whole(parts[name]) if name in parts else np.full(count, default)
        for name, default in (("year", 1970), ("month", 1), ("day", 1))
    )
    year = full_years(year, arrow.lengths(parts["year"])) if "year" in parts else year
    first = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = first.astype("M8[D]") + day - 1
    sound = (month >= 1) & (month <= 12) & (day >= 1) & (days < first + (1 if "month" in parts else 12))
    return days.astype(np.int64), sound & (year >= 1) & (year <= 9999)


def _microseconds(parts: dict[str, Texts], count: int) -> tuple[Ints, Bools]:
    """Since midnight in UTC, and which are possible."""
    hour, minute, second = (
        _whole(parts[name]) if name in parts else np.zeros(count, np.int64)
        for name in ("hour", "minute", "second")
    )
    sound = (hour < 24) & (minute < 60) & (second < 60)
    if "half" in parts:
        hour = np.where(hour > 12, hour, hour % 12 + 12 * arrow.among(parts["half"], ["pm"]))
    micros = ((hour * 60 + minute) * 60 + second) * 10**6
    if "part" in parts:  # up to three digits count milliseconds
        micros += arrow.whole_numbers(pc.utf8_rpad(pc.utf8_lpad(parts["part"], 3, "0"), 9, "0")) // 1000
    if "zone" in parts:
        micros -= zone_offsets(pc.replace_substring(parts["zone"], "gmt", ""))
    return micros, sound


def iso_dates(cells: Texts, pattern: str) -> tuple[Texts, Bools] | None:
    """The cells, in ISO 8601 where they fit the pattern, and which do. None if the pattern is not understood."""
    if (expression := _expression(pattern)) is None:
        return None
    codes, spellings = arrow.distinct(cells)
    lower = pc.utf8_lower(arrow.trimmed(spellings))
    count = len(spellings)
    parts = arrow.groups(lower, expression)
    days, is_day = _days(parts, count)
    micros, is_time = _microseconds(parts, count)
    fits = arrow.matching(lower, expression) & is_day & is_time
    stamps = arrow.of_numbers(np.where(fits, days * 86_400_000_000 + micros, 0)).cast(pa.timestamp("us"))
    texts = pc.replace_substring(arrow.as_texts(stamps), ".000000", "")
    if not parts.keys() & {"year", "month", "day"}:
        texts = pc.utf8_slice_codeunits(texts, len("1970-01-01 "))
    elif "zone" in parts:
        texts = pc.binary_join_element_wise(texts, arrow.text("Z"), arrow.text(""))
    elif not micros[fits].any():
        texts = pc.utf8_slice_codeunits(texts, 0, len("1970-01-01"))
    return arrow.at(arrow.joined([texts, spellings]), codes + count * ~fits[codes]), fits[codes]
