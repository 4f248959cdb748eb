"""The cells that the reading flags speak of, and a notice for each flag that matches none."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pyarrow.compute as pc

from weakhull.basics import Option
from weakhull.files._options import DEFAULT_MISSING, ReadOptions
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._dates import DATE
from weakhull.io.columns._numbers import SAMPLE_CELLS, parse_numbers, two_readings
from weakhull.io.columns._origin import Rows, TableOrigin

_NUMERAL = r"[-+\x{2212}]?(?:0|[1-9][0-9]*)(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]+)?"  # but no code such as 007


def _value(token: str) -> float | None:
    with suppress(ValueError):
        if arrow.matching(arrow.texts([token]), _NUMERAL)[0]:
            return float(token.replace(",", "."))
    return None


def _spellings(cells: Texts, tokens: dict[str, float], options: ReadOptions) -> dict[str, str]:
    """The token for which each cell stands, as -999.00 does for -999."""
    cells = arrow.take(cells, arrow.matching(cells, _NUMERAL))
    thousands = "." if options.decimal == "comma" else ","
    cells = arrow.take(cells, ~(two_readings(cells) & arrow.containing(cells, thousands)))
    values = parse_numbers(pc.replace_substring(cells, ",", "."), "point", ReadOptions()).values
    return {
        spelling: token
        for token, value in tokens.items()
        for spelling in arrow.take(cells, values == value).unique().to_pylist()
    }


def _has_dates(cells: Texts) -> bool:
    return bool(arrow.matching(arrow.take(cells, arrow.lengths(cells) > 0)[:SAMPLE_CELLS], DATE).any())


def with_flags_matched(origin: TableOrigin, parts: Iterator[Rows], given: ReadOptions) -> Iterator[Rows]:
    """Pass on the parts. Before each, the origin learns how it spells the numbers that mean "no value"."""
    tokens = {token.strip() for token in given.missing or ()} - {"", *DEFAULT_MISSING}
    numbers = {token: value for token in tokens if (value := _value(token)) is not None}
    units = set(given.conversions()) - {""}
    lacks_dates = given.date_order is not None
    for part in parts:
        for column in part.cells if tokens or numbers or units or lacks_dates else ():
            cells = arrow.trimmed(column)
            spellings = _spellings(cells, numbers, origin.options) if numbers else {}
            if spellings:
                missing = dict.fromkeys([*(origin.options.missing or ()), *spellings])
                origin.options = replace(origin.options, missing=tuple(missing))
            tokens -= set(spellings.values())
            tokens = {token for token in tokens if not arrow.among(cells, [token]).any()}
            units = {unit for unit in units if not arrow.matching(cells, _with_unit(unit)).any()}
            lacks_dates = lacks_dates and not _has_dates(cells)
        yield part
    unmatched = [Option("missing", token, is_quoted=True) for token in sorted(tokens)]
    unmatched += [Option("unit", f"{unit}=...", is_quoted=True) for unit in sorted(units)]
    if lacks_dates:
        unmatched.append(Option("date_order", given.date_order))
    for option in unmatched:
        origin.notify(option + f" matches no cell of {origin.name}.")


def _with_unit(unit: str) -> str:
    return rf".*\d\PL?\Q{unit}\E\)?|[^\d]?\Q{unit}\E.*\d.*"
