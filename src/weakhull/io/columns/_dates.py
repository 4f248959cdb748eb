"""Dates and times as people and programs write them."""

import numpy as np
import pyarrow.compute as pc

from weakhull.basics import Array, Bools, Floats, InputError, Ints, Message, Option
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import Parsed
from weakhull.io.columns._written import Spellings, Written
from weakhull.protocols._forms import MICROSECONDS, Form

_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
MONTH_OF = {name: place for place, full in enumerate(_MONTHS, 1) for name in (full, full[:3])} | {"sept": 9}
_NAME = f"(?:{'|'.join(MONTH_OF)})"
_CLOCK = r"(?P<hour>\d{1,6}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,](?P<part>\d{1,6})\d*)?)?"
_CLOCK += r"[ \x{202f}]?(?:(?P<half>[ap])\.?m\.?)?"
# As pandas and Python write a duration, its sign belongs to the days alone.
_SPAN = r"(?:(?P<before>-?)(?P<days>\d{1,6}) days?,? \+?|(?P<minus>-?))" + _CLOCK
_ZONE = r" ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_LAYOUTS = (
    *(
        rf"\d{{4}}{mark}\d\d?{mark}\d\d?|\d\d?{mark}\d\d?{mark}\d{{4}}|\d\d{mark}\d\d{mark}\d\d"
        for mark in ("-", "/", r"\. ?")
    ),
    r"\d\d?/\d\d?/\d\d|\d{4}-\d\d",
    rf"{_DAY}[-./ ]*{_NAME}[-./, ]*(?:\d\d){{1,2}}|{_NAME}[-./ ]+(?:{_DAY}[-/, ]+\d\d)(?:\d\d)?",
    rf"{_NAME}[-./ ]+\d{{4}}|\d{{4}}[-/ ]{_NAME}[-/ ]\d\d?",
)
_DATE = rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<day>{'|'.join(_LAYOUTS)})(?:(?:t|,? +|:){_CLOCK}{_ZONE})?"
_FIELDS = rf"(?P<a>\d+|{_NAME})(?:st|nd|rd|th)?[-./ ]*(?P<b>\d+|{_NAME})(?:st|nd|rd|th)?[-./, ]*(?P<c>\d*)"
_ORDERS = "dmy", "mdy", "ymd"
_FIRST_OF_THE_1900S = 69  # among years of two digits, as in POSIX

DATE, CLOCK = f"(?i:{_DATE})", f"(?i:{_SPAN})"


def _time_of_day(parts: dict[str, Texts]) -> tuple[Ints, Bools]:
    """In microseconds; and which are possible."""
    hour, minute, second = (arrow.whole_numbers(parts[name]) for name in ("hour", "minute", "second"))
    has_half = arrow.lengths(parts["half"]) > 0
    sound = ~has_half | ((hour >= 1) & (hour <= 12))
    hour = np.where(has_half, hour % 12 + 12 * arrow.among(parts["half"], ["p"]), hour)
    return ((hour * 60 + minute) * 60 + second) * 10**6 + arrow.whole_numbers(
        pc.utf8_rpad(parts["part"], 6, "0")
    ), sound


def zone_offsets(zones: Texts) -> Ints:
    codes, spellings = arrow.distinct(zones)
    digits = [
        zone.replace(":", "").ljust(5, "0") if zone[:1] in ("+", "-") else "+0000"
        for zone in spellings.to_pylist()
    ]
    minutes = [int(one[0] + "1") * (int(one[1:3]) * 60 + int(one[3:])) for one in digits]
    return np.array(minutes, np.int64)[codes] * 60_000_000


def full_years(years: Ints, digits: Array) -> Ints:
    return np.where(digits == 2, years + np.where(years < _FIRST_OF_THE_1900S, 2000, 1900), years)


def _readings(days: Texts) -> tuple[dict[str, Floats], Bools]:
    """The days since 1970 under each order, or NaN; and which cells show their order by their layout."""
    fields = list(arrow.groups(days, _FIELDS).values())
    named = np.array([arrow.matching(field, _NAME) for field in fields])
    sizes = np.where(named, 0, [arrow.lengths(field) for field in fields])
    values = np.zeros(sizes.shape, np.int64)
    for place, field in enumerate(fields):
        values[place, ~named[place]] = arrow.whole_numbers(arrow.take(field, ~named[place]))
        values[place, named[place]] = [MONTH_OF[name] for name in arrow.take(field, named[place]).to_pylist()]
    # A month alone stands for its first day. "Jul 2023" is put in the order of "2023-07".
    no_day = arrow.lengths(fields[2]) == 0
    turned = no_day & named[0]
    for array in (named, sizes, values):
        array[:2, turned] = array[1::-1, turned]
    values[2, no_day] = 1
    found = {}
    for order in _ORDERS:
        d, m, y = map(order.index, "dmy")
        year = full_years(values[y], sizes[y])
        month = ((year - 1970) * 12 + values[m] - 1).astype("M8[M]")
        first = month.astype("M8[D]")
        length = (month + 1).astype("M8[D]") - month.astype("M8[D]")
        sound = (sizes[y] == sizes.max(axis=0)) & (year > 0) & ~named[d] & ~named[y] & (sizes[y] > 1)
        sound &= (values[m] >= 1) & (values[m] <= 12) & (values[d] >= 1) & (values[d] <= length.astype(int))
        found[order] = np.where(sound, first.astype(np.int64) + values[d] - 1, np.nan)
    return found, (sizes[0] == 4) | named[0] | (named[1] & (sizes[2] == 4))


class Clocks(Written):
    noun = "a time such as 13:45"

    def __init__(self, spellings: Spellings) -> None:
        cells = pc.utf8_lower(spellings.cells)
        micros, sound = _time_of_day(parts := arrow.groups(cells, _SPAN))
        days = (
            arrow.whole_numbers(parts["days"])
            * MICROSECONDS["date"]
            * (1 - 2 * arrow.lengths(parts["before"]))
        )
        self._micros = days + np.where(arrow.lengths(parts["minus"]), -micros, micros)
        self.fits = sound & arrow.matching(cells, CLOCK)

    def read(self) -> Parsed:
        return Parsed(
            np.where(self.fits, self._micros / MICROSECONDS["clock"], np.nan), ~self.fits, Form("clock")
        )


class Dates(Written):
    noun = "a date like the others"

    def __init__(self, spellings: Spellings) -> None:
        self._spellings = spellings
        origin = spellings.origin
        parts = arrow.groups(pc.utf8_lower(spellings.cells), _DATE)
        micros, sound = _time_of_day(parts)
        sound &= micros <= MICROSECONDS["date"]
        self._micros = micros - zone_offsets(parts["zone"])
        self._is_zoned = arrow.lengths(parts["zone"]) > 0
        self._is_timed = arrow.lengths(parts["hour"]) > 0
        codes, days = arrow.distinct(parts["day"])
        found, is_plain = _readings(days)
        plain = np.fmax.reduce(list(found.values()))
        self._days = {
            order: np.where(sound, np.where(is_plain, plain, found[order])[codes], np.nan)
            for order in _ORDERS
        }
        self._is_plain = is_plain[codes]
        counts = {order: int(np.isfinite(values).sum()) for order, values in self._days.items()}
        best = [order for order in _ORDERS if counts[order] == max(counts.values())]
        given = origin.options.date_order or origin.date_orders.get(spellings.column)
        # Years of two digits come last, unless that cannot be.
        self._orders = [given] if given else [order for order in best if order != "ymd"] or best
        self.fits = np.isfinite(self._days[self._orders[0]])
        self.is_sure = bool((np.isfinite(plain)[codes] & sound).all())

    def read(self) -> Parsed:
        spellings = self._spellings
        order = self._orders[0]
        days = self._days[order]
        form = Form("date", "UTC" if self._is_zoned.any() else "")
        for other in self._orders[1:]:
            if (differs := self.fits & (days != self._days[other]) & np.isfinite(self._days[other])).any():
                cell = int(differs.argmax())
                first, second = (Form("date").text(self._days[one][cell]) for one in (order, other))
                raise InputError(
                    f"In {spellings.place}, {spellings.quoted(cell)} could be {first} or {second}.",
                    advice="Pass "
                    + Option("date_order", order)
                    + " for the first, or "
                    + Option("date_order", other)
                    + " for the second.",
                )
        if form.unit and (bare := self.fits & self._is_timed & ~self._is_zoned).any():
            raise InputError(
                f"In {spellings.place}, {spellings.quoted(self._is_zoned.argmax())} has a time zone and "
                f"{spellings.quoted(bare.argmax())} has none.",
                advice="Write all with a zone, or all without.",
            )
        micros = np.nan_to_num(days).astype(np.int64) * MICROSECONDS["date"] + self._micros
        values = np.where(self.fits, micros / MICROSECONDS["date"], np.nan)
        if (guessed := self.fits & ~self._is_plain).any() and not spellings.origin.options.date_order:
            if len(self._orders) == 1:
                spellings.origin.date_orders[spellings.column] = order
            notice = Message(
                f"In {spellings.place}, {spellings.quoted(guessed.argmax())} is read as "
                f"{form.text(values[guessed.argmax()])}.",
                advice="If that is wrong, pass " + Option("date_order") + ".",
                column=spellings.column,
            )
            spellings.origin.tell_once("order", spellings.column, notice)
        return Parsed(values, ~self.fits, form)
