"""Reading the core table of a Darwin Core archive, as its meta.xml describes it."""

import codecs
import csv
import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pyarrow.compute as pc

from weakhull.basics import InputError, Option
from weakhull.files import _limits as limits
from weakhull.files._decoding import marked_encoding, whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._spelling import shown
from weakhull.files._xml import xml_text
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._date_patterns import iso_dates
from weakhull.io.columns._origin import Reading, Rows, TableOrigin
from weakhull.io.tables._delimited import read_delimited
from weakhull.io.tables._header import Expectation

_DATE_TERM = re.compile(r"(?:^d|D)ate(?![a-z])|^(?:modified|created)$")


def read_darwin_core(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """`source` is the archive's meta.xml. The columns are named by their terms."""
    with parsing(source.name, "a Darwin Core description"):
        core = ElementTree.fromstring(xml_text(source, "XML", options, notify)).find("{*}core")
        if core is None:
            raise InputError(
                f"{source.name} does not name a core file.",
                advice="Choose the table with " + Option("sheet") + ".",
            )
        table = _core_file(source, core)
        layout = _layout(core, options, source.name)
        fields = [
            (int(one.get("index") or -1), re.split("[/#]", one.get("term", "id"))[-1], one.get("default", ""))
            for one in (*core.findall("{*}id"), *core.findall("{*}field"))
        ]
    titles = _titles(table, layout)
    enclosure = core.get("fieldsEnclosedBy", '"')[-1:] if layout.quotes else ""
    is_swapped = enclosure not in ("", '"')
    if is_swapped:  # the parser knows double quotes only, so the two marks change places while it works
        text = whole_text(table, layout.encoding, notify).translate(
            {ord(enclosure): '"', ord('"'): enclosure}
        )
        table = Source(table.name, io.BytesIO(text.encode()))
        layout = replace(layout, encoding="utf-8")
    own, parts = read_delimited(table, layout, replace(expected, every_column=True), notify)

    header = [title.strip(enclosure) for title in titles] if len(titles) == own.width else [""] * own.width
    defaults = [""] * own.width
    for index, term, default in fields:
        if 0 <= index < own.width:
            header[index], defaults[index] = term, default
        elif default:
            header.append(term)
            defaults.append(default)
        elif index >= 0:
            notify(f"{source.name} puts {shown(term)} at index {index}, but {own.name} has no such column.")
    origin = replace(own, header=header, width=len(header), is_darwin_core=True)
    parts = (_completed(part, defaults, enclosure if is_swapped else "", own.name) for part in parts)
    return origin, _with_dates(parts, origin, core.get("dateFormat", ""))


def _core_file(source: Source, core: ElementTree.Element) -> Source:
    if source.archive is None:
        raise InputError(
            f"{source.name} describes a Darwin Core archive.", advice="Name the zip, or the table itself."
        )
    files = [(one.text or "").strip() for one in core.findall("{*}files/{*}location")]
    if len(files) != 1:
        raise InputError(
            f"{source.name} names {len(files)} core files.",
            advice="Choose one table with " + Option("sheet") + ".",
        )
    folder = posixpath.dirname(source.name.removeprefix(f"{source.archive.name}/"))
    members = {posixpath.normpath(member): member for member in source.archive.members}
    if (
        member := members.get(posixpath.normpath(posixpath.join(folder, files[0].replace("\\", "/"))))
    ) is None:
        raise InputError(
            f"{source.name} names {shown(files[0])}, which is not in the zip.",
            advice="Add it, or name that file.",
        )
    return source.archive.open(member)


def _layout(core: ElementTree.Element, options: ReadOptions, name: str) -> ReadOptions:
    if re.sub(r"\\[nr]|\s", "", end := core.get("linesTerminatedBy", "")):
        raise InputError(
            f"{name} says that rows end in {shown(end)}.", advice="Save the table with one row a line."
        )
    return replace(
        options,
        encoding=options.encoding or codecs.lookup(core.get("encoding") or "utf-8").name,
        delimiter=options.delimiter or core.get("fieldsTerminatedBy", ","),
        quotes=core.get("fieldsEnclosedBy") != "" if options.quotes is None else options.quotes,
        header=False,
        skip_lines=int(core.get("ignoreHeaderLines") or 0),
    )


def _titles(table: Source, layout: ReadOptions) -> list[str]:
    """The cells of the last ignored line. It may be a remark, or else names the columns that have no term."""
    start = table.start.decode(marked_encoding(table.head) or layout.encoding or "utf-8", "replace")
    lines = re.split("\r\n?|\n", start.removeprefix("\ufeff"))
    above = layout.skip_lines or 0
    if not "".join(lines[above:]).strip() and table.peek(len(table.start)) is not None:
        raise InputError(
            f"{table.name} has no records.", advice="Check that it is the right file, and whole."
        )
    return next(csv.reader(lines[:above][-1:], delimiter=layout.separator or ","), [])


def _completed(part: Rows, defaults: list[str], enclosure: str, name: str) -> Rows:
    """With the default in each empty cell, and a column for each constant."""
    count = len(part.places)
    limits.check_expansion(name, sum(one.nbytes for one in part.cells), count * sum(map(len, defaults)))
    given = [_swapped(cells, enclosure) for cells in part.cells] if enclosure else list(part.cells)
    columns = given + [arrow.texts([""] * count) for _ in defaults[len(given) :]]
    for index, default in enumerate(defaults):
        if default:
            rows = np.where(arrow.blank(columns[index]), count, np.arange(count))
            columns[index] = arrow.at(arrow.joined([columns[index], arrow.texts([default])]), rows)
    return Rows(columns, part.places)


def _swapped(cells: Texts, enclosure: str) -> Texts:
    for old, new in ((enclosure, "\r"), ('"', enclosure), ("\r", '"')):  # decoded text holds no \r
        cells = pc.replace_substring(cells, old, new)
    return cells


def _with_dates(parts: Iterator[Rows], origin: TableOrigin, pattern: str) -> Iterator[Rows]:
    """The standard calls `dateFormat` a hint. So a date in another layout stays, and --date-order overrules it."""
    pattern = pattern if "h" in pattern.lower() else pattern.upper()
    order = "".join(dict.fromkeys(re.findall("[dmy]", pattern.lower())))
    is_used = pattern and not pattern.startswith("YYYY-MM-DD") and origin.options.date_order in (None, order)
    dated = [index for index, name in enumerate(origin.columns) if is_used and _DATE_TERM.search(name)]
    if order in ("dmy", "mdy", "ymd"):
        origin.date_orders |= {origin.columns[index]: order for index in dated}
    for part in parts:
        columns = list(part.cells)
        for index in dated:
            if found := iso_dates(columns[index], pattern):
                columns[index] = found[0]
            else:
                origin.tell_once(
                    "pattern", "", f"{origin.name}: the date format {shown(pattern)} is not read."
                )
        yield Rows(columns, part.places)
