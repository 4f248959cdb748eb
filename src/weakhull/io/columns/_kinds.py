"""What sort of values a column holds."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from weakhull.basics import Message, Option
from weakhull.basics._axes import is_degrees
from weakhull.columns._guesses import (
    are_mostly_numbers,
    are_mostly_unique,
    are_strays,
    counts_rows,
    is_named_as_identifier,
    names_rows,
)
from weakhull.files._options import DEFAULT_MISSING, DecimalMark
from weakhull.files._spelling import are_booleans, listed, shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._bounds import MARK
from weakhull.io.columns._formed import Formed
from weakhull.io.columns._numbers import ANY_NUMBER, SAMPLE_CELLS, parse_numbers
from weakhull.io.columns._origin import TableOrigin

Kind = Literal["number", "boolean", "category", "identifier", "empty"]


_NUMBER_LIKE = f"{ANY_NUMBER}|[-+]?(?i:inf|infinity)"
# Whoever writes $5, 5% or (5) means a number, and should hear why it is not read as one.
DECORATED = f"[-(]?[$€£¥]? ?(?:{ANY_NUMBER})[ \u00a0]?[%$€£¥)-]?"


def kind_of(cells: Texts, position: int, origin: TableOrigin, formed: Callable[[], Formed | None]) -> Kind:
    """Judge the column at `position`. A few stray cells do not change the kind: they are errors in it."""
    column = origin.columns[position]
    if origin.header is not None and not "".join(origin.header[: position + 1]).strip():
        return "identifier"  # a data frame's index, whose values may repeat
    declared = origin.declared.get(column)
    if position in origin.axes:
        return "number"
    if column in origin.orders:
        return "category"
    named_as_id = is_named_as_identifier(column)
    numbers = None if named_as_id or declared in ("category", "text") else _clean_numbers(cells, origin)
    if numbers is not None and not np.isin(numbers, (0, 1)).all():
        if position == 0 and origin.width > 1 and counts_rows(column, numbers):
            return "identifier"
        if declared:
            return "number"
        if not _are_padded_codes(cells, column, origin):
            _tell_of_merged_codes(cells, column, origin)
            return "number"
    codes, values = arrow.distinct(arrow.trimmed(cells))
    present = ~arrow.among(values, origin.options.missing_tokens)
    counts = np.bincount(codes)[present]
    values = arrow.take(values, present)
    total = int(counts.sum())
    if total == 0:
        return "empty"
    if names_rows(column, len(values), total):
        return "identifier"
    as_text: Kind = "identifier" if are_mostly_unique(len(values), total) else "category"
    if declared == "text":
        return as_text
    if are_booleans(values[:64].to_pylist()):
        return "boolean"
    if declared == "category":
        return "category"
    if declared == "number":
        formed()  # they may be dates
        return "number"
    numeric = int(counts[arrow.matching(values, f"{_NUMBER_LIKE}|{DECORATED}")].sum())
    if numeric:
        numeric += int(counts[arrow.matching(values, MARK)].sum())
    if found := formed():
        strays = int(found.bad.sum())
        if not strays or (found.written.is_sure and strays <= max(2, total // 5)):
            return "number"
        notice = Message(
            f"Column {shown(column)} of {origin.name} is taken as text, because "
            f"{shown(cells[int(found.bad.argmax())].as_py())} is not {found.written.noun}.",
            advice="If it means 'no value', name it with " + Option("missing") + ".",
            column=column,
        )
        origin.tell_once("mixed", column, notice)
    elif are_strays(total - numeric, total):
        if not _are_padded_codes(values, column, origin):
            return "number"
    elif are_mostly_numbers(total - numeric, total) or _are_mostly_numerals(values):
        words = arrow.take(values, ~arrow.matching(values, f"{_NUMBER_LIKE}|{DECORATED}|{MARK}"))[
            :3
        ].to_pylist()
        advice = "If they mean 'no value', name them with " + Option("missing")
        advice += ", which replaces the usual ones." if set(words) & set(DEFAULT_MISSING) else "."
        notice = Message(
            f"Column {shown(column)} of {origin.name} is taken as text: {total - numeric:,} of its "
            f"{total:,} values are not numbers, such as {listed(words)}.",
            advice,
            column=column,
        )
        origin.tell_once("mixed", column, notice)
    return as_text


def _are_mostly_numerals(values: Texts) -> bool:
    """Of the distinct cells, as where one word stands for most results."""
    return bool(arrow.matching(values, _NUMBER_LIKE).mean() > 0.8)


def are_numbers(cells: Texts, column: str, origin: TableOrigin) -> bool:
    """Whether most cells are numbers, and not codes."""
    numeric = arrow.matching(arrow.trimmed(cells), f"{_NUMBER_LIKE}|{MARK}").sum()
    present = (~arrow.among(arrow.trimmed(cells), origin.options.missing_tokens)).sum()
    return bool(2 * numeric > present) and not _are_padded_codes(cells, column, origin)


def _clean_numbers(cells: Texts, origin: TableOrigin) -> NDArray[np.float64] | None:
    """The values, if all are numbers or missing: the common case, which needs no table of distinct cells."""
    mark: DecimalMark = "comma" if arrow.containing(cells[:SAMPLE_CELLS], ",").any() else "point"
    if parse_numbers(cells[:SAMPLE_CELLS], mark, origin.options).bad.any():
        return None
    values, bad, _ = parse_numbers(cells, mark, origin.options)
    return None if bad.any() else values[~np.isnan(values)]


def _are_padded_codes(cells: Texts, column: str, origin: TableOrigin) -> bool:
    """Digits with leading zeros, like 007, a postcode or the diagnosis 038.11, name things; they do not measure them.

    A program that pads measurements gives them all the same number of decimals.
    """
    if not (arrow.starting(cells, " ") | (arrow.starting(cells, "0") & ~arrow.starting(cells, "0."))).any():
        return False  # the common case, at a tenth of the cost
    is_padded = arrow.matching(cells, " *0[0-9]+(?:[.][0-9]+)? *")
    if not is_padded.any() or arrow.matching(cells, " *-[0-9].*|.*,.*").any():
        return False
    numerals = arrow.trimmed(arrow.take(cells, arrow.matching(cells, " *[0-9]+(?:[.][0-9]+)? *")))
    decimals = np.unique(arrow.lengths(pc.replace_substring_regex(numerals, "^[0-9]+", "")))
    if not decimals.any():
        return True
    if is_degrees(column):
        return False
    are_codes = len(decimals) > 1
    first = cells[int(is_padded.argmax())].as_py()
    place = f"Column {shown(column)} of {origin.name} has leading zeros, as in {shown(first)}"
    if are_codes:
        notice = Message(
            f"{place}, and is taken as codes.",
            "If they are numbers, write them without those.",
            column=column,
        )
    else:
        notice = _read_as_numbers(place, column)
    origin.tell_once("padded", column, notice)
    return are_codes


def _tell_of_merged_codes(cells: Texts, column: str, origin: TableOrigin) -> None:
    """The versions 1.1 and 1.10 are one number. Only a sample is searched, in which such codes would repeat."""
    if is_degrees(column):
        return
    rows = np.random.default_rng(0).choice(len(cells), min(len(cells), SAMPLE_CELLS), replace=False)
    sample = arrow.trimmed(arrow.at(cells, rows))
    decimals = arrow.take(sample, arrow.matching(sample, "[0-9]+[.]0*[1-9][0-9]*"))
    spellings = set(decimals.to_pylist())
    for spelling in sorted(spellings):
        if spelling + "0" in spellings:
            place = f"Column {shown(column)} of {origin.name} has both {spelling} and {spelling}0"
            origin.tell_once("merged", column, _read_as_numbers(place, column))
            return


def _read_as_numbers(place: str, column: str) -> Message:
    advice = "If they are codes, use weakhull fit with " + Option("categorical", column, is_quoted=True) + "."
    return Message(f"{place}, and is read as numbers.", advice, column=column)
