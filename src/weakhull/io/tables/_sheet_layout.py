"""The merged cells of a sheet, and its hidden rows and columns. openpyxl skips them when it only reads."""

import io
from bisect import bisect_left
from typing import NamedTuple
from xml.etree import ElementTree

from weakhull.basics import Message, Option, counted, some
from weakhull.files._options import Notify, ReadOptions
from weakhull.io.tables._survey import Extent, Record


class SheetLayout(NamedTuple):
    merged: list[tuple[int, range]]  # the first column of each, from 0, and its rows
    hidden_rows: set[int]
    hidden_columns: list[range]  # from 0


def layout_of(xml: bytes) -> SheetLayout:
    from openpyxl.utils.cell import range_boundaries

    layout = SheetLayout([], set(), [])
    if not any(sign in xml for sign in (b"mergeCell", b'hidden="1', b'hidden="t')):
        return layout
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        is_hidden = element.get("hidden") in ("1", "true")
        if tag == "row":
            row = int(element.get("r", row + 1))
            if is_hidden:
                layout.hidden_rows.add(row)
        elif tag == "col" and is_hidden:
            layout.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif tag == "mergeCell":
            left, top, _, bottom = range_boundaries(element.attrib["ref"])
            layout.merged.append((left - 1, range(top, bottom + 1)))
        element.clear()
    return layout


def fill_merged(records: list[Record], layout: SheetLayout) -> None:
    """A cell that is merged down has its value in each of its rows. `records` are the rows of data, all as wide."""
    places = [record.place for record in records]
    for column, rows in layout.merged:
        own = records[bisect_left(places, rows.start) : bisect_left(places, rows.stop)]
        if own and own[0].place == rows.start and column < len(own[0].cells):
            for record in own[1:]:
                record.cells[column] = own[0].cells[column]


def as_shown(
    records: list[Record],
    extent: Extent,
    layout: SheetLayout,
    name: str,
    options: ReadOptions,
    notify: Notify,
) -> tuple[list[Record], list[int]]:
    """The rows that are to be read, and the columns, by their positions among those of the table."""
    rows = [record.place for record in records if record.place in layout.hidden_rows]
    columns = [
        place
        for place, column in enumerate(extent.keep)
        if any(column in span for span in layout.hidden_columns)
    ]
    hidden = []
    if rows:
        hidden.append(f"{counted(len(rows), 'hidden row')} ({some(rows)})")
    if columns:
        names = [extent.header[place] if extent.header else str(place + 1) for place in columns]
        hidden.append(f"{counted(len(columns), 'hidden column')} ({some(names)})")
    if hidden and options.hidden is None:
        advice = "To leave them out, pass " + Option("hidden", "skip") + "."
        notify(Message(f"{name} has {' and '.join(hidden)}. They are read like the others.", advice))
    every = range(len(extent.keep))
    if options.hidden != "skip":
        return records, list(every)
    notify(f"{name}: left out {' and '.join(hidden)}." if hidden else f"{name} has no hidden row or column.")
    shown = [record for record in records if record.place not in layout.hidden_rows]
    return shown, [place for place in every if place not in columns]
