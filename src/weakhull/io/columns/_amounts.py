"""Money, percentages and measurements with their unit in every cell."""

import re
from collections import Counter

import numpy as np

from weakhull.basics import Floats, InputError, Ints, Option, number
from weakhull.files._options import DEFAULT_MISSING
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._marks import decimal_mark
from weakhull.io.columns._numbers import ANY_NUMBER, MINUS, SEPARATORS, Parsed, parse_numbers, shown_mark
from weakhull.io.columns._written import Spellings, Written
from weakhull.protocols._forms import Form

_SIGNS = "$€£¥₹₩₽₺₪฿₫₴₦₱"
_CODES = (
    "USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|INR|CNY|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|RUB|KRW|Rs\\.?|kr\\.?|zł|Kč"
)
_SPACE = "[ \u00a0\u202f\u2009]?"
AMOUNT = (
    rf"(?P<sign>[-+{MINUS}(]?)(?P<before>(?:[A-Z]{{0,3}}[{_SIGNS}]|{_CODES}){_SPACE})?(?P<inner>\(?)"
    rf"(?P<number>{ANY_NUMBER})(?P<after>{_SPACE}[\pL{_SIGNS}%‰°][\pL{_SIGNS}%°/²³^·23.]{{0,15}})?(?P<close>\)?)"
)
# A word after a space is a unit if all cells have it. Only these are units without the space, or beside another:
# 1st and 2nd, or 5A and 5B, are categories.
_KNOWN = re.compile(
    rf".*[{_SIGNS}%‰°].*|{_CODES}|(?i:([kcdmµμnhMG]?(g|m|l|s|hz|pa|wh|bar|cal|mol|bps)|[kmgt](w|v|j|i?b)|k|mg/d?l"
    r"|in|inch(es)?|ft|feet|yd|mi|miles?|oz|lbs?|st(one)?s|gal|mph|km/?h|m/s|ha|acres?|psi|ppm|ppb|db|hp|rpm|bpm|mmhg|cc|px"
    r"|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|yrs?|years?|sq\.?ft|sqm)[²³23]?\.?)"
)
_LIKE_CODES = re.compile("[A-Z]|[dhsk]")  # 4G, 3D, 1990s: alone and without a space, these prove nothing


def is_unit(cell: str) -> bool:
    """Whether a cell is a unit alone, such as °C, mg/L or [s]. Capitals alone, as in M or NM, may mark a gap."""
    if cell in DEFAULT_MISSING or re.fullmatch("[A-Z]{1,2}", cell) or re.match(r"[-+<>(]?\W?\d(?!/)", cell):
        return False
    if re.fullmatch(r"\[.{0,15}\]|\(.{1,15}\)|deg(rees?)?_? ?[CFKNE]?|degrees_\w+", cell):
        return True
    return any(_KNOWN.fullmatch(part) for part in re.split("[/ ]", cell)[:3])


def _singular(unit: str, units: set[str]) -> str:
    return unit[:-1] if unit.endswith("s") and len(unit) > 2 and unit[:-1] in units else unit


class Amounts(Written):
    noun = "an amount like the others"

    def __init__(self, spellings: Spellings, counts: Ints) -> None:
        self._spellings = spellings
        self._parts = arrow.groups(spellings.cells, AMOUNT)
        (first, befores), (second, afters) = (
            arrow.distinct(self._parts[side]) for side in ("before", "after")
        )
        pairs, self._dress = np.unique(first * len(afters) + second, return_inverse=True)
        # Each way of writing a unit, as the texts before and after the number.
        self._dresses = [
            (befores[int(pair) // len(afters)].as_py(), afters[int(pair) % len(afters)].as_py())
            for pair in pairs[:100]
        ]
        self._written = [before.strip() + after.strip() for before, after in self._dresses]
        self._opens = arrow.among(self._parts["sign"], ["("]) | (arrow.lengths(self._parts["inner"]) > 0)
        self.fits = (arrow.lengths(self._parts["number"]) > 0) & (
            self._opens == (arrow.lengths(self._parts["close"]) > 0)
        )
        self._counts = np.bincount(self._dress, counts * self.fits, len(pairs))
        self.fits &= len(pairs) <= 100 and self._are_units()
        self.is_sure = any(re.search(f"[{_SIGNS}%]", unit) for unit in self._written)

    def _are_units(self) -> bool:
        units = set(self._written) - {""}
        given = self._spellings.origin.options.conversions()
        if units & given.keys():
            return True
        dressed = self._counts[np.array(self._written) != ""].sum()
        total = self._counts.sum()
        if dressed <= max(2, total // 5) and 2 * dressed < total:
            return False  # plain numbers, with a few bad cells
        is_spaced = all(not after or after[0].isspace() for _, after in self._dresses)
        if is_spaced and "" not in self._written and len({_singular(one, units) for one in units}) == 1:
            return True
        is_doubtful = not is_spaced and all(map(_LIKE_CODES.fullmatch, units))
        return all(map(_KNOWN.fullmatch, units)) and not is_doubtful

    def read(self) -> Parsed:
        spellings = self._spellings
        digits = self._parts["number"]
        origin = spellings.origin
        # Where money has these signs in front, a comma separates thousands.
        is_english = any(before.strip() in ("$", "£") for before, _ in self._dresses)
        mark = origin.options.decimal or ("point" if is_english and shown_mark(digits) != "comma" else None)
        mark = mark or decimal_mark(digits, spellings.column, spellings.others, origin, spellings.where)
        values = parse_numbers(digits, mark, origin.options).values
        values[self._opens | arrow.matching(self._parts["sign"], f"[-{MINUS}]")] *= -1
        values[~self.fits] = np.nan
        given = origin.options.conversions()
        factors, units = zip(*(given.get(unit, (1.0, unit)) for unit in self._written), strict=True)
        if is_scaled := set(factors) != {1.0}:  # 300 g are 0.3 kg, and not a hair more
            values = np.array([float(f"{value:.15g}") for value in values * np.array(factors)[self._dress]])
        unit = self._one_unit([_singular(one, set(units)) for one in units], values)
        form = self._form(unit, "." if mark == "point" else ",", is_scaled) if unit else None
        if form and np.isfinite(values).any():
            cell = int(np.isfinite(values).argmax())
            notice = (
                f"The {spellings.place} is read as numbers in {unit}: "
                f"{spellings.quoted(cell)} is {number(values[cell])}."
            )
            origin.tell_once("unit", spellings.column, notice)
        return Parsed(values + 0.0, np.isnan(values), form)

    def _one_unit(self, units: list[str], values: Floats) -> str:
        """Zero needs no unit."""
        counts: Counter[str] = Counter()
        cells: dict[str, int] = {}
        for dress, unit in enumerate(units):
            if (own := (self._dress == dress) & np.isfinite(values) & ((values != 0) | bool(unit))).any():
                counts[unit] += self._counts[dress]
                cells.setdefault(unit, int(own.argmax()))
        if len(counts) < 2:
            return next(iter(counts), "")
        main, other = sorted(counts, key=lambda unit: (not unit, -counts[unit]))[:2]
        spellings = self._spellings
        raise InputError(
            f"The {spellings.place} mixes units: {spellings.quoted(cells[main])} and "
            f"{spellings.quoted(cells[other])}.",
            advice="Say what one is worth in the other, as in "
            + Option("unit", f"{other}=NUMBER {main}", is_quoted=True)
            + ", or leave out the column.",
        )

    def _form(self, unit: str, decimal: str, is_scaled: bool) -> Form:
        own = [place for place, written in enumerate(self._written) if written.startswith(unit)]
        usual = (unit, "") if unit in _SIGNS else ("", f" {unit}")
        before, after = self._dresses[max(own, key=self._counts.__getitem__)] if own else usual
        thousands = "." if decimal == "," else ","
        marks = {part.strip() for dress in self._dresses for part in dress} - {""} | {thousands}
        marks |= {
            mark for mark in f"{SEPARATORS}{MINUS}()" if arrow.containing(self._spellings.cells, mark).any()
        }
        listed = () if is_scaled else tuple(sorted(marks, key=lambda mark: (-len(mark), mark)))
        return Form("amount", unit, before, after, listed, decimal)
