"""What both kinds of `ask` share: the ranges of new settings, and those settings as rows for FILE."""

import io
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from weakhull.basics import Floats, InputError, counted, some
from weakhull.files._options import split
from weakhull.hulls._new_settings import SettingRanges
from weakhull.io.columns._table import Table
from weakhull.io.columns._where import required_cells
from weakhull.io.tables._write_csv import write_csv

ToLabel = dict[str, list[str]]  # the cells of the rows to label, by column


def parsed_ranges(text: str | None, mixture: str | None) -> SettingRanges | None:
    if not text:
        return None
    pairs = [one.rpartition("=") for one in split(text)]
    try:
        ranges = {
            name.strip(): tuple(map(_limit, limits.split(":"))) for name, _, limits in pairs if name.strip()
        }
    except ValueError:
        ranges = {}
    if not ranges or len(ranges) < len(pairs):
        raise InputError(
            f"--ranges is {text!r}.",
            advice="Name each column once, with its least and greatest value and if you wish a step or log, as in "
            "heat=20:80,minutes=10:60:5,dose=0.01:10:log.",
            option="ranges",
        )
    return SettingRanges.read(ranges, mixture and _parts_and_sum(mixture))


def _limit(text: str) -> float | str:
    return "log" if text.strip() == "log" else float(text)


def _parts_and_sum(text: str) -> tuple[list[str], float] | str:
    """Or the text itself, for the refusal."""
    parts, _, total = text.rpartition("=")
    try:
        return [part.strip() for part in parts.split("+")], float(total)
    except ValueError:
        return text


def rows_for(
    table: Table,
    settings: Mapping[str, Floats],
    results: Collection[str | None],
    given: Mapping[str, str],
    where: Sequence[str],
) -> ToLabel:
    """In the columns of the table, with the cells that are given or that --where demands. The `results` are empty."""
    rows = setting_rows(settings, table.own_columns, table.has_decimal_commas)
    count = len(next(iter(settings.values())))
    fixed = {table.resolve(name): cell for name, cell in (required_cells(where) | dict(given)).items()}
    spare = [name for name in rows if name not in (*settings, *results)]
    for name in spare:
        if name in fixed:
            rows[name] = [fixed[name]] * count
            if not fixed[name]:
                table.notify(f"Fill in {name!r} in the new rows, or else --where may leave them out.")
    if others := [name for name in spare if name not in fixed]:
        table.notify(f"Ignored {counted(len(others), 'column')} with no range: {some(others, 12)}.")
    return rows


def setting_rows(settings: Mapping[str, Floats], columns: list[str], has_commas: bool = False) -> ToLabel:
    mark = "," if has_commas else "."
    cells = {
        name: [np.format_float_positional(value, trim="-").replace(".", mark) for value in column]
        for name, column in settings.items()
    }
    count = len(next(iter(cells.values())))
    return {name: cells.get(name, [""] * count) for name in columns}


def as_csv(rows: ToLabel, separator: str) -> bytes:
    stream = io.BytesIO()
    write_csv(stream, list(rows), list(rows.values()), separator=separator)
    return stream.getvalue()


def as_records(rows: ToLabel) -> list[dict[str, str]]:
    return [dict(zip(rows, row, strict=True)) for row in zip(*rows.values(), strict=True)]
