"""Bounds on dates and times in SQL. A column may have a type for them, or be ISO 8601 text."""

from collections.abc import Callable
from fractions import Fraction

from weakhull.exports._sql_dialects import Standard
from weakhull.protocols._forms import MICROSECONDS, Form

Caution = Callable[[str], None]


def _with_seconds(text: str) -> str:
    return text if text.count(":") >= 2 else f"{text}:00"


def _moment(form: Form, value: float) -> str:
    """With a date, hours, minutes and seconds."""
    text = form.text(value).removesuffix(" UTC")
    return _with_seconds(text if ":" in text else f"{text} 00:00")


def _date_bound(dialect: Standard, cell: str, sign: str, form: Form, value: float, caution: Caution) -> str:
    text = _moment(form, value)
    if dialect.engine == "sqlite":  # which reads all of ISO 8601, but only to the millisecond
        if form.unit:
            return f"JULIANDAY({cell}) {sign} JULIANDAY({dialect.text(text)})"
    elif dialect.engine == "mysql":
        if form.unit:
            caution("must be in UTC, with no zone in its text, and so must the connection be")
        return f"CAST({cell} AS DATETIME(6)) {sign} CAST({dialect.text(text)} AS DATETIME(6))"
    elif dialect.engine:
        kind, literal = ("TIMESTAMPTZ", text + "+00:00") if form.unit else ("TIMESTAMP", text)
        return f"{dialect.cast(cell, kind)} {sign} {dialect.cast(dialect.text(literal), kind)}"
    elif form.unit:
        caution("must have a type for times with a zone. For text, and so for SQLite, name the dialect")
        return f"{cell} {sign} {dialect.text(text + '+00:00')}"
    # Texts of one moment differ only in their last zeros. None sorts before the shortest or after the longest.
    if sign == ">=":
        text = text.removesuffix(":00").removesuffix(" 00:00")
    else:
        if "." not in text:
            text += "."
        text = text.ljust(len("2000-01-01 00:00:00.123456789"), "0")
    return f"REPLACE({dialect.cast(cell, 'TEXT')}, 'T', ' ') {sign} {dialect.text(text)}"


def _microseconds(dialect: Standard, cell: str) -> str:
    """Of a text such as -26:10:00.5, by the few functions that SQLite, DuckDB and PostgreSQL share."""
    text = dialect.cast(cell, "TEXT")
    rest = f"LTRIM({text}, '-0123456789')"
    parts = (
        f"SUBSTR({text}, 1, LENGTH({text}) - LENGTH({rest}))",
        f"SUBSTR({rest}, 2, 2)",
        f"'0' || SUBSTR({rest}, 5)",
    )
    hours, minutes, seconds = (dialect.cast(part, "DOUBLE PRECISION") for part in parts)
    size = f"ROUND((ABS({hours}) * 3600 + {minutes} * 60 + {seconds}) * 1000000)"
    return f"(CASE WHEN {text} LIKE '-%' THEN -1 ELSE 1 END) * {size}"


def _clock_bound(dialect: Standard, cell: str, sign: str, form: Form, value: float, caution: Caution) -> str:
    text = form.text(value)
    literal = dialect.text(_with_seconds(text))
    if dialect.engine in ("postgres", "duckdb"):
        caution("must be an interval, a time of day, or text such as 26:10:00. A plain number is misread")
        text = dialect.cast(cell, "TEXT")
        text = f"REGEXP_REPLACE({text}, '^(-?[0-9]+:[0-9]+)$', '\\1:00')"  # DuckDB needs the seconds
        return f"CAST({text} AS INTERVAL) {sign} CAST({literal} AS INTERVAL)"
    if dialect.engine == "mysql":
        caution("must be a time, or text such as 26:10:00, within 838 hours")
        return f"CAST({cell} AS TIME(6)) {sign} CAST({literal} AS TIME(6))"
    if dialect.engine in ("", "sqlite"):
        others = "" if dialect.engine else ", or a time of day. For a column of intervals, name the dialect"
        caution(f"must be text such as 26:10:00{others}")
        return f"{_microseconds(dialect, cell)} {sign} {round(Fraction(value) * MICROSECONDS['clock'])}"
    caution("must be a time of day, below 24 hours")
    return f"{dialect.cast(cell, 'TIME')} {sign} {dialect.cast(literal, 'TIME')}"


def time_bound(dialect: Standard, cell: str, sign: str, form: Form, value: float, caution: Caution) -> str:
    """`caution` is told what the column must be like, where an engine cannot read all of its forms."""
    return (_date_bound if form.kind == "date" else _clock_bound)(dialect, cell, sign, form, value, caution)
