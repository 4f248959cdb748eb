"""What the numbers in a column stand for: dates, times, amounts in a unit, ranks, or places on some map."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from weakhull.basics import Array, Floats, InputError, Option, Text, number, warn
from weakhull.basics._axes import WGS84, axes_among
from weakhull.basics._documents import Document, expect, field, list_field

MICROSECONDS = {"date": 86_400_000_000, "clock": 3_600_000_000}
"""In one unit: a date is a number of days since 1970, and a time of day or a duration is a number of hours."""

_STEPS = 86_400_000_000, 3_600_000_000, 60_000_000, 1_000_000, 1000, 1  # of a round time, in microseconds
_NOUNS = {"date": "dates", "clock": "times of day or durations", "rank": "ordered categories"}


def level_text(value: Any) -> str:
    """A category's value in a rule: in quotes, unless it is one plain word."""
    plain = isinstance(value, str) and value.replace("_", "").replace("-", "").replace(".", "").isalnum()
    return str(value) if plain else repr(value)


@dataclass(frozen=True)
class Form:
    """How a column was written.

    Attributes:
        unit: An amount's unit, a place's coordinate system, or "UTC" for dates that had a time zone.
        before, after: What stands on each side of an amount's number.
        marks: All the texts in an amount's cells that are no part of the number. Empty if units were converted.
            Or the values of an ordered category, whose *ranks* count from 0.
        decimal: An amount's decimal mark.
    """

    kind: Literal["date", "clock", "amount", "place", "category", "rank"]
    unit: str = ""
    before: str = ""
    after: str = ""
    marks: tuple[str, ...] = ()
    decimal: str = "."

    @property
    def is_time(self) -> bool:
        return self.kind in MICROSECONDS

    def tagged(self, values: Array) -> Array:
        """The values with this form in their dtype, in which it passes from a file's reader to a learner."""
        return values.astype(np.dtype(values.dtype, metadata={"form": self}), copy=True)

    def text(self, value: float) -> str:
        """A value as the column would have it."""
        if self.kind == "rank" and value in range(len(self.marks)):
            return level_text(self.marks[int(value)])
        if not self.is_time:
            sign = "-" if value < 0 else ""
            return f"{sign}{self.before}{number(abs(value))}{self.after}"
        micros = round(Fraction(value) * MICROSECONDS[self.kind])
        if self.kind == "clock":
            return clock_text(micros)
        days, rest = divmod(micros, MICROSECONDS["date"])
        day = str(np.datetime64(days, "D"))
        if self.unit:
            return f"{day} {clock_text(rest)} UTC"
        return f"{day} {clock_text(rest)}" if rest else day

    def round_bound(self, bound: float, inner: float, outer: float) -> float:
        """The roundest time near a bound that lets `inner` pass and not `outer`."""
        unit = MICROSECONDS[self.kind]
        for step in _STEPS:
            below = math.floor(Fraction(bound) * unit / step) * step
            for micros in sorted((below, below + step), reverse=outer < inner):
                if outer < micros / unit <= inner or inner <= micros / unit < outer:
                    return micros / unit
        return inner

    def document(self) -> Document:
        return {key: value for key, value in vars(self).items() if value != getattr(Form, key, None)}


def clock_text(micros: int) -> str:
    """A time of day or a duration, such as 13:45 or -26:10:00.5."""
    minutes, rest = divmod(abs(micros), 60_000_000)
    seconds = f":{rest / 1e6:09.6f}".rstrip("0").rstrip(".") if rest else ""
    sign = "-" if micros < 0 else ""
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}{seconds}"


Forms = Mapping[str, Form]
"""By a column's name. Plain numbers have none."""

AS_CATEGORY = Form("category")  # of text that the user wants left as text


def form_of(column: Any) -> Form | None:
    """The form that `Form.tagged` gave an array."""
    found: Form | None = (getattr(getattr(column, "dtype", None), "metadata", None) or {}).get("form")
    return found


def tagged(values: Array, form: Form | None) -> Array:
    return values if form is None else form.tagged(values)


def check_form(name: str, known: Form | None, given: Form | None, values: Floats) -> None:
    """Refuse a column that is not measured as it was in training. Warn where that can only be assumed."""
    if known == given or np.isnan(values).all():
        return
    before, now = (_NOUNS.get(form.kind, "numbers") if form else "numbers" for form in (known, given))
    if before != now:
        raise InputError(
            f"Column {name!r} holds {now}, but in training it held {before}.",
            advice=f"Give it {before} again.",
            column=name,
        )
    old, new = (form.unit if form else "" for form in (known, given))
    kind = next(form.kind for form in (known, given) if form)
    short = min(old, new, key=len)
    is_plural = kind == "amount" and len(short) > 1 and {old, new} == {short, short + "s"}
    if old == new or is_plural:
        return
    if old and new:
        advice: Text = "Convert it."
        if kind == "amount":
            conversion = Option("unit", f"{new}=NUMBER {old}", is_quoted=True)
            advice = "Convert it, or read the file with " + conversion + "."
        raise InputError(
            f"Column {name!r} is in {new[:60]}, but in training it was in {old[:60]}.",
            advice=advice,
            column=name,
        )
    if kind == "date":
        warn(
            f"Column {name!r} has {'a' if new else 'no'} time zone, unlike in training. Times without one are "
            "taken as UTC.",
            column=name,
        )
    elif kind == "amount" and (new or old == "%"):
        warn(
            f"Column {name!r} is {f'in {new}' if new else 'plain numbers'}, unlike in training. 24 is taken to "
            f"be the same as {(given or known or AS_CATEGORY).text(24)}.",
            column=name,
        )


def coordinate_system(columns: Mapping[str, Any] | tuple[str, ...], forms: Forms) -> str | None:
    """The one that these columns are in, if that is known."""
    declared = next((form.unit for form in forms.values() if form.kind == "place" and form.unit), None)
    return declared or (WGS84 if (axes := axes_among(columns)) and axes.in_degrees else None)


def write_forms(forms: Forms) -> Document:
    return {"forms": {name: form.document() for name, form in forms.items()}} if forms else {}


def read_forms(document: Document) -> dict[str, Form]:
    forms = {}
    for name, given in (field(document, "forms", dict) if "forms" in document else {}).items():
        expect(
            field(given, "kind", str) in ("date", "clock", "amount", "place", "rank"),
            "a column's form is not known",
        )
        texts = {
            key: field(given, key, str)
            for key in ("kind", "unit", "before", "after", "decimal")
            if key in given
        }
        forms[name] = Form(**texts, marks=tuple(list_field(given, "marks", str)) if "marks" in given else ())
    return forms
