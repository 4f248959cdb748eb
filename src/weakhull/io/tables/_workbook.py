"""Reading one sheet of an xlsx workbook."""

import datetime
import io
import warnings
import zipfile
from typing import Any

from weakhull.basics import InputError, Message, Option, require
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._spelling import chosen, listed, shown
from weakhull.files._xml import check_xml
from weakhull.io.columns._origin import Reading, Rows, TableOrigin, number_text, rows_of
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._orange import OrangeHeader
from weakhull.io.tables._sheet_layout import as_shown, fill_merged, layout_of
from weakhull.io.tables._survey import SAMPLE_ROWS, Record, Surveyor, fitted
from weakhull.protocols._forms import clock_text


def read_workbook(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Read the sheet that the options name, or else the first visible one that holds a table."""
    data = source.read_all(limits.MAX_DOCUMENT_BYTES)
    with parsing(source.name, "an xlsx workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they concern styles and extensions, never values
        has_formulas = _check_archive(data, source.name)
        openpyxl = require("openpyxl", "excel", "Reading an xlsx workbook")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        title, records = _chosen_sheet(book, source.name, options, notify)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            layout = layout_of(archive.read(book[title]._worksheet_path))  # noqa: SLF001  openpyxl has no public name for it
        if has_formulas:
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            records = _with_uncomputed(records, _records(formulas[title], source.name, options))
    width = max((len(record.cells) for record in records), default=0)
    _check_cells(source.name, width * len(records))
    for record in records:
        record.cells.extend([""] * (width - len(record.cells)))
    extent = Surveyor(source.name, "row", options, expected, notify).extent(records[:SAMPLE_ROWS])
    records = [record for record in records if extent.start is not None and record.place >= extent.start]
    fill_merged(records, layout)
    if expected.empty_rows and records:
        first = extent.header_end if extent.start == extent.first else extent.header_end + 1
        places = range(first, records[-1].place + 1)
        _check_cells(source.name, width * len(places))
        filled = dict(records)
        records = [Record(place, filled.get(place) or [""] * width) for place in places]
    n_empty = records[-1].place - records[0].place + 1 - len(records) if records else 0
    records, columns = as_shown(records, extent, layout, source.name, options, notify)
    rows = rows_of(
        [fitted(record, extent, source.name, "row") for record in records],
        [record.place for record in records],
        len(extent.keep),
    )
    header = extent.header and [extent.header[place] for place in columns]
    origin = TableOrigin(source.name, header, len(columns), "row", options, notify, extent.first, typed=True)
    if orange := extent.orange:
        OrangeHeader([orange.types[one] for one in columns], [orange.flags[one] for one in columns]).declare(
            origin
        )
    origin.tell_left_out(n_empty, "empty row")
    return origin, iter([Rows([rows.cells[place] for place in columns], rows.places)])


def _check_archive(data: bytes, name: str) -> bool:
    """Refuse an archive that is no workbook or is past the limits. Say if a formula lacks its result."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(
                f"{name} is a zip archive but no xlsx workbook.", advice="Unpack it, or save it as CSV."
            )
        size = sum(member.file_size for member in archive.infolist())
        limits.check_expansion(name, len(data), size)
        if size > limits.MAX_DOCUMENT_BYTES:
            raise limits.past_limit(
                f"Unpacked, {name}", limits.MAX_DOCUMENT_BYTES, "bytes", "Save it as CSV."
            )
        uncomputed = False
        for member in archive.infolist():
            if member.filename.endswith((".xml", ".rels")):
                part = archive.read(member)
                check_xml(part, name)
                uncomputed |= any(
                    end in part for end in (b"</f><v/>", b"</f><v />", b"</f><v></v>", b"</f></c>")
                )
        return uncomputed


def _chosen_sheet(book: Any, name: str, options: ReadOptions, notify: Notify) -> tuple[str, list[Record]]:
    titles = [sheet.title for sheet in book.worksheets]
    if options.sheet is not None:
        title = chosen(options.sheet, titles, name, "sheet")
        return title, _records(book[title], name, options)
    best = None
    for sheet in book.worksheets:
        records = _records(sheet, name, options) if sheet.sheet_state == "visible" else []
        is_table = sum(sum(map(bool, record.cells)) > 1 for record in records) > 1
        if is_table or (records and best is None):
            best = sheet.title, records
        if is_table:
            break
    if best is None:
        raise InputError(
            f"{name} has no visible sheet with anything on it.",
            advice="Pass " + Option("sheet") + ", or check the file.",
        )
    if len(titles) > 1:
        notify(
            Message(
                f"{name} has the sheets {listed(titles)}, and {shown(best[0])} is read.",
                advice="To change, pass " + Option("sheet") + ".",
            )
        )
    return best


def _records(sheet: Any, name: str, options: ReadOptions) -> list[Record]:
    sheet.reset_dimensions()  # some programs state too small a range, which would cut the table short
    records = []
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > limits.MAX_SHEET_ROWS:
            raise limits.past_limit(name, limits.MAX_SHEET_ROWS, "rows in a sheet", "Save it as CSV.")
        count += len(values)
        _check_cells(name, count)
        if number > (options.skip_lines or 0) and any(value is not None for value in values):
            cells = [_text(value, options) for value in values]
            if "".join(cells).strip():
                records.append(Record(number, cells))
    return records


def _with_uncomputed(records: list[Record], formulas: list[Record]) -> list[Record]:
    """Show a formula that was saved with no result as its text, so that it is a bad cell and not a missing one."""
    results = dict(records)
    return [
        Record(place, [a or b for a, b in zip(results.get(place, cells), cells, strict=True)])
        for place, cells in formulas
    ]


def _check_cells(name: str, count: int) -> None:
    if count > limits.MAX_SHEET_CELLS:
        raise limits.past_limit(name, limits.MAX_SHEET_CELLS, "cells in a sheet", "Save it as CSV.")


def _text(value: object, options: ReadOptions) -> str:
    if isinstance(value, float):
        return number_text(value, options)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return clock_text(value // datetime.timedelta(microseconds=1))
    return "" if value is None else str(value)
