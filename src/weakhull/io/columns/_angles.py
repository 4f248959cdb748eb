"""Longitudes and latitudes with a hemisphere, or in degrees, minutes and seconds."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weakhull.basics import Floats, Message, counted
from weakhull.basics._axes import is_degrees, is_latitude
from weakhull.files._spelling import shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import MINUS, SAMPLE_CELLS, Parsed
from weakhull.io.columns._origin import TableOrigin
from weakhull.io.columns._written import Spellings, Written

_FRACTION = r"(?:[.,]\d+)?"
_DEGREE = "(?:[°º˚]|deg|d)"
_MINUTE = "['′’´m]"
_SECOND = "(?:[\"″”s]|''|′′|’’)"
_SIXTY = rf"[0-5]?\d{_FRACTION}"
_ANGLE = (
    rf"(?P<before>[NSEW]?) ?(?P<sign>[-+{MINUS}]?)(?P<degrees>\d{{1,3}}{_FRACTION})"
    rf"(?:(?: ?{_DEGREE} ?|[-: ])(?P<minutes>{_SIXTY})"
    rf"(?:(?: ?{_MINUTE} ?|[-: ])(?P<seconds>{_SIXTY})(?: ?{_SECOND})?|{_MINUTE})?| ?{_DEGREE})?"
    r" ?(?P<after>[NSEW]?)"
)
_PLAIN = rf"[-+{MINUS}]?[\d.,]+(?: ?{_DEGREE})?"
_SIDES = {True: ("n|north", "s|south"), False: ("e|east", "w|west")}
_NAMES_A_SIDE = re.compile(r"(?i).*(\bn\W?s\b|\b[ew]\W?[ew]\b|hemi|lat|lon|lng|north|east).*")


def are_angles(sample: Texts, column: str) -> bool:
    """Whether some cells are more than a number of degrees. Without the sign °, the column's name must say so."""
    fits = arrow.matching(sample, _ANGLE)
    is_telling = fits & ~arrow.matching(sample, _PLAIN)
    if not is_degrees(column):
        is_telling &= arrow.matching(sample, ".*[°º˚].*")
    return bool(is_telling.any() and fits.mean() >= 0.5)


def _floats(cells: Texts) -> Floats:
    digits = pc.utf8_lpad(pc.replace_substring(cells, ",", "."), 1, "0")
    return arrow.to_numpy(digits.cast(pa.float64()), np.float64)


class Angles(Written):
    noun = "an angle like the others"
    is_sure = True

    def __init__(self, spellings: Spellings) -> None:
        parts = arrow.groups(spellings.cells, _ANGLE)
        has = {name: arrow.lengths(part) > 0 for name, part in parts.items()}
        degrees, minutes, seconds = (_floats(parts[name]) for name in ("degrees", "minutes", "seconds"))
        is_minus = arrow.matching(parts["sign"], f"[-{MINUS}]")
        is_back = arrow.among(parts["before"], ["S", "W"]) | arrow.among(parts["after"], ["S", "W"])
        self._values = (degrees + minutes / 60 + seconds / 3600) * np.where(is_minus | is_back, -1, 1) + 0.0
        is_contrary = (has["before"] & has["after"]) | (is_minus & (has["before"] | has["after"]) & ~is_back)
        has_early_fraction = (has["minutes"] & (degrees % 1 > 0)) | (has["seconds"] & (minutes % 1 > 0))
        self.fits = has["degrees"] & ~is_contrary & ~has_early_fraction

    def read(self) -> Parsed:
        return Parsed(np.where(self.fits, self._values, np.nan), ~self.fits)


def in_hemispheres(values: Floats, column: str, table: Mapping[str, Texts], origin: TableOrigin) -> Floats:
    """Degrees with the signs that another column gives them, as N and S or as E and W."""
    forward, back = _SIDES[is_latitude(column)]
    _remark_on_minutes(values, column, table, origin)
    place = list(table).index(column)
    # The nearest comes first, and of two the later.
    for _, name in sorted(
        (abs(own - place - 0.25), name) for own, name in enumerate(table) if name != column
    ):
        if not _NAMES_A_SIDE.fullmatch(name.replace("_", " ")):
            continue
        cells = arrow.trimmed(table[name])
        if not arrow.matching(cells[:SAMPLE_CELLS], f"(?i){forward}|{back}").any():
            continue
        is_back = arrow.matching(cells, f"(?i){back}")
        if is_back.any():
            notice = f"Column {shown(name)} of {origin.name} gives the hemisphere of {shown(column)}."
            origin.tell_once("hemisphere", column, notice)
        is_untold = is_back.any() & ~is_back & ~arrow.matching(cells, f"(?i){forward}") & (values > 0)
        if is_untold.any():
            notice = (
                f"Column {shown(name)} of {origin.name} has no hemisphere in {counted(int(is_untold.sum()), 'row')}, "
                f"so {shown(column)} is taken as missing there."
            )
            origin.tell_once("no hemisphere", column, notice)
        return np.where(is_untold, np.nan, np.where(is_back, -np.abs(values), values)) + 0.0
    if re.search(rf"(?i)[\W_]({back})\W*$", column) and not re.search(rf"(?i)[\W_]({forward})[\W_]", column):
        return _by_heading(values, column, origin)
    return values


def _by_heading(values: Floats, column: str, origin: TableOrigin) -> Floats:
    """`Latitude (S)` names a hemisphere, but `lat_south` may be the southern edge of a box."""
    if (values < 0).any():
        return values
    place = f"Column {shown(column)} of {origin.name}"
    if re.search(r"(?i)[(\[°º]|deg", column):
        origin.tell_once(
            "hemisphere", column, f"{place} names its hemisphere, so its numbers are taken as negative."
        )
        return -values + 0.0
    advice = "If they lie south of the equator or west of Greenwich, write them with a minus."
    origin.tell_once("hemisphere", column, Message(f"{place} has positive numbers, which stay so.", advice))
    return values


def _remark_on_minutes(values: Floats, column: str, table: Mapping[str, Texts], origin: TableOrigin) -> None:
    for name in table:
        is_minutes = re.search(r"(?i)min(ute)?s?\W*$", name) and is_degrees(name) and name != column
        if is_minutes and is_latitude(name) == is_latitude(column) and not (values % 1 > 0).any():
            notice = Message(
                f"Column {shown(column)} of {origin.name} has whole degrees, and the minutes in "
                f"{shown(name)} are not added.",
                advice="Write both in one column, as in 33°47.9'S.",
                column=column,
            )
            origin.tell_once("minutes", column, notice)
