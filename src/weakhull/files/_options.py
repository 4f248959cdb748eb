"""What a user can say about a file, where the file does not say it itself."""

import csv
import io
import math
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal

from weakhull.basics import Bools, Floats, InputError, Notice, Option, _arguments, number

Notify = Callable[[Notice], None]


PathOrDash = str | os.PathLike[str]
"""A file's path, or "-" for standard input."""

DecimalMark = Literal["point", "comma"]

DEFAULT_MISSING = ("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NULL", "null", "?")

ONE_COLUMN = "\x1f"
"""The delimiter of a file that has none: a control character that text does not hold."""

_DELIMITER_NAMES = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "pipe": "|",
    "space": " ",
    "none": ONE_COLUMN,
}
_DELIMITER_NAMES |= {"\\t": "\t", "whitespace": " "}
_CONVERSION = re.compile(r" *([^=]*?) *= *([0-9]*\.?[0-9]+(?:e[-+]?[0-9]+)?)? *((?:[^-=\d .][^=]*?)?) *")


@dataclass(frozen=True)
class StreetOptions:
    """How lines become a graph. Distances are in metres, unless the coordinate system is not known.

    Attributes:
        tolerance: The widest gap across which the end of a line meets another line.
        max_distance: The greatest distance from a street at which a place still lies on it.
        join_crossings: Whether lines meet where they merely cross.
        crs: The lines' coordinate system, in place of the file's own; or "none".
        lonlat: Whether to convert them to degrees, so that lengths are true metres.
    """

    tolerance: float | None = None
    max_distance: float | None = None
    join_crossings: bool = False
    crs: str | None = None
    lonlat: bool = False

    def __post_init__(self) -> None:
        for name in ("tolerance", "max_distance"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _arguments.length(getattr(self, name), name))
        if self.tolerance == math.inf:
            raise InputError(
                "tolerance is inf.", advice="Give the widest gap between lines that meet, such as 0.5."
            )

    def need_none(self, name: str) -> None:
        """For a graph that has no streets."""
        if self != StreetOptions():
            raise InputError(
                f"{name} has no lines, and "
                + Option("tolerance")
                + ", "
                + Option("max_distance")
                + ", "
                + Option("join_crossings", True)
                + ", "
                + Option("crs")
                + " and "
                + Option("lonlat", True)
                + " are for streets.",
                advice="Drop them.",
            )


@dataclass(frozen=True)
class ReadOptions:
    """The reading flags of the command line. None leaves the matter to the file.

    Attributes:
        encoding: A Python codec name. A byte-order mark in the file wins over it.
        delimiter: One character, or comma, semicolon, tab, pipe, space or none.
        decimal: The decimal mark. The other mark then separates thousands.
        header: Whether the first row names the columns.
        skip_lines: How many lines stand above the table.
        sheet: The name of a sheet, a layer or a file in a zip; or its number from 1.
        missing: The cells that mean "no value", in place of `DEFAULT_MISSING`. An empty cell always does.
        case: Whether labels that differ only in letter case are kept apart or folded into one.
        quotes: Whether double quotes may enclose a cell, or are text like any other.
        date_order: The order of day, month and year in dates that do not show it.
        unit: Texts like "g=0.001 kg", which say what one unit is worth in another.
        where: Conditions like "year >= 2020", which a row must all meet.
        hidden: What becomes of the hidden rows and columns of a workbook.
        streets: For a graph. Its fields are flags of their own.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: DecimalMark | None = None
    header: bool | None = None
    skip_lines: int | None = None
    sheet: str | int | None = None
    missing: tuple[str, ...] | None = None
    case: Literal["keep", "fold"] | None = None
    quotes: bool | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    unit: tuple[str, ...] | None = None
    where: tuple[str, ...] | None = None
    hidden: Literal["keep", "skip"] | None = None
    streets: StreetOptions = field(default_factory=StreetOptions)

    def __post_init__(self) -> None:
        if self.encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), self.encoding)  # unlike codecs.lookup, refuses zlib and hex
            except (LookupError, ValueError):
                raise InputError(
                    Option("encoding", self.encoding, is_quoted=True) + " is not known.",
                    advice="Use a name such as utf-8, utf-16 or cp1252.",
                ) from None
        mark = self.separator
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0'):
            raise InputError(
                Option("delimiter", self.delimiter, is_quoted=True) + " cannot separate cells.",
                advice="Give one punctuation mark, or one of comma, semicolon, tab, pipe, space and none.",
            )
        if self.decimal not in (None, "point", "comma"):
            raise InputError(Option("decimal") + f" takes point or comma, not {self.decimal!r}.")
        if self.case not in (None, "keep", "fold"):
            raise InputError(Option("case") + f" takes keep or fold, not {self.case!r}.")
        if self.hidden not in (None, "keep", "skip"):
            raise InputError(Option("hidden") + f" takes keep or skip, not {self.hidden!r}.")
        if self.skip_lines is not None and self.skip_lines < 0:
            raise InputError(Option("skip_lines") + f" takes 0 or more, not {self.skip_lines}.")
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise InputError(Option("date_order") + f" takes dmy, mdy or ymd, not {self.date_order!r}.")
        self.conversions()

    def conversions(self) -> dict[str, tuple[float, str]]:
        """For each unit that is to be converted, the factor and the new unit. A bare number has the unit ""."""
        found = {}
        for text in self.unit or ():
            if not (parts := _CONVERSION.fullmatch(text)) or not 0 < float(parts[2] or 1) < math.inf:
                raise InputError(
                    Option("unit", text, is_quoted=True) + " cannot be read.",
                    advice="Say what one unit is worth, as in 'g=0.001 kg'.",
                )
            found[parts[1]] = float(parts[2] or 1), parts[3]
        return found

    def need_no_where(self, name: str) -> None:
        if self.where:
            raise InputError(
                Option("where") + f" picks the rows of a table, and {name} is not read as one.",
                advice="Drop it.",
            )

    @property
    def gives_layout(self) -> bool:
        """Whether the user says how text is laid out, and so means it to be read as delimited."""
        return self.skip_lines is not None or self.delimiter is not None

    @property
    def separator(self) -> str | None:
        """The character that `delimiter` stands for. A space means any run of spaces and tabs."""
        return self.delimiter and _DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)

    @property
    def missing_tokens(self) -> tuple[str, ...]:
        """Every cell that means "no value", the empty one first."""
        return ("", *(DEFAULT_MISSING if self.missing is None else (token.strip() for token in self.missing)))


@dataclass(frozen=True)
class ColumnChoice:
    """What a user says the columns of a table are for."""

    label: str | None = None
    positive: Sequence[str] = ()
    features: str | Sequence[str] | None = None
    categorical: str | Sequence[str] | None = None
    vertex: str | None = None
    drop_missing: bool = False
    sample_weight: str | None = None
    by: str | None = None
    exclude: str | Sequence[str] | None = None
    # With either of these, the label is a number, and the positives are within them.
    at_least: float | None = None
    at_most: float | None = None
    cv_groups: str | None = None
    cv_order: str | None = None

    @property
    def outcomes(self) -> list[str]:
        """The labels of the positives and of the negatives, if they are made from numbers."""
        low, high = (None if limit is None else number(limit) for limit in (self.at_least, self.at_most))
        if low and high:
            return [f"{low} to {high}", f"outside {low} to {high}"]
        if low:
            return [f"at least {low}", f"below {low}"]
        if high:
            return [f"at most {high}", f"above {high}"]
        return []

    def is_beyond(self, values: Floats) -> Bools:
        """Which numbers of an array are outside the limits."""
        lower, upper = (math.nan if limit is None else limit for limit in (self.at_least, self.at_most))
        return (values < lower) | (values > upper)

    def named(self) -> set[str]:
        """The columns that are asked for: evidence that a first row is a header. Numbers are not."""
        given = (
            self.label,
            self.vertex,
            self.sample_weight,
            self.by,
            *split(self.by),
            self.cv_groups,
            self.cv_order,
            *split(self.features),
            *split(self.exclude),
        )
        return {name for name in given if name and not name.isdigit()}


def split(names: str | Sequence[str] | None) -> list[str]:
    """A list of names. In a flag's value they have commas between, and one that holds a comma is quoted."""
    listed = next(csv.reader([names], skipinitialspace=True), []) if isinstance(names, str) else names
    return [str(name) for name in ([] if listed is None else listed) if name != ""]


READING_FLAGS = tuple(one.name for one in fields(ReadOptions) if one.name != "streets")
