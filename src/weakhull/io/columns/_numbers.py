"""Numbers as people write them: with either decimal mark, thousands separators and any minus sign."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from weakhull.files._options import DecimalMark, ReadOptions
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.protocols._forms import Form

SAMPLE_CELLS = 1000

MINUS = "\u2212\u2013\u2012\uff0d"
SEPARATORS = " '\u2019\u00a0\u2009\u202f"


def _grammar(mark: str, other: str) -> str:
    lead = "[1-9][0-9]{0,2}"
    indian = f"[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}}"
    whole = f"[0-9]+|{lead}(?:[{other}][0-9]{{3}})+|{lead}(?:[{SEPARATORS}][0-9]{{3}})+|{indian}"
    return f"[-+{MINUS}]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+{MINUS}]?[0-9]+)?"


GRAMMAR: dict[DecimalMark, str] = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
ANY_NUMBER = f"{GRAMMAR['point']}|{GRAMMAR['comma']}"
_ANY_NUMBER = re.compile(ANY_NUMBER)
_TWO_READINGS = f"[-+{MINUS}]?[1-9][0-9]{{0,2}}[.,][0-9]{{3}}"
_PLAIN = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


class Parsed(NamedTuple):
    """Cells as floats, NaN where missing or bad; and which of them are bad."""

    values: NDArray[np.float64]
    bad: NDArray[np.bool_]
    form: Form | None = None


def is_number(cell: str) -> bool:
    """Whether a trimmed cell is a number under either decimal mark."""
    return _ANY_NUMBER.fullmatch(cell) is not None


def shown_mark(cells: Texts) -> DecimalMark | None:
    """The decimal mark that most cells need in order to be numbers, if any cell needs one."""
    cells = arrow.trimmed(cells)
    point, comma = (int(arrow.matching(cells, GRAMMAR[mark]).sum()) for mark in ("point", "comma"))
    if point == comma:
        return None
    return "point" if point > comma else "comma"


def two_readings(cells: Texts) -> NDArray[np.bool_]:
    """Which cells, like 1,234, are a different number under each decimal mark."""
    return arrow.matching(arrow.trimmed(cells), _TWO_READINGS)


def parse_numbers(cells: Texts, mark: DecimalMark, options: ReadOptions) -> Parsed:
    """Read `cells` as correctly rounded floats. An infinite one is bad."""
    # A user's token for "missing" may itself be a number, such as -999.
    values = _cast(cells) if mark == "point" and options.missing is None else None
    if values is not None and np.isfinite(values).all():
        return Parsed(values, np.zeros(len(cells), bool))
    cells = arrow.trimmed(cells)
    present = ~arrow.among(cells, options.missing_tokens)
    values = np.full(len(cells), np.nan)
    values[present] = _values(cells if present.all() else arrow.take(cells, present), mark)
    bad = present & ~np.isfinite(values)
    values[bad] = np.nan
    return Parsed(values, bad)


def _values(cells: Texts, mark: DecimalMark) -> NDArray[np.float64]:
    if mark == "point":
        values = _cast(cells)
    elif arrow.containing(cells, ".").any():
        values = None
    else:
        values = _cast(pc.replace_substring(cells, ",", "."))
    if values is not None:
        return values
    good = arrow.matching(cells, GRAMMAR[mark])
    digits = pc.replace_substring(arrow.take(cells, good), "," if mark == "point" else ".", "")
    digits = pc.replace_substring(digits, ",", ".")
    if not arrow.matching(digits, _PLAIN).all():
        digits = pc.replace_substring_regex(digits, f"[{SEPARATORS}]", "")
        digits = pc.replace_substring_regex(digits, f"[{MINUS}]", "-")
    values = np.full(len(cells), np.nan)
    values[good] = arrow.to_numpy(digits.cast(pa.float64()), np.float64)
    return values


def _cast(cells: Texts) -> NDArray[np.float64] | None:
    with suppress(pa.ArrowInvalid):
        cells[:SAMPLE_CELLS].cast(pa.float64())  # Arrow pays for every failing cell, so fail on a few first
        return arrow.to_numpy(cells.cast(pa.float64()), np.float64)
    return None
