"""Reading features from GeoPackage, shapefile, GPX and KML, through pyogrio.

GDAL opens whatever a name or a file refers to. So it gets a checked copy, under a plain name in an empty folder.
"""

import re
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Callable
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weakhull.basics import Bools, InputError, Message, Notice, Option, counted, require
from weakhull.files import _limits as limits
from weakhull.files._archives import companion
from weakhull.files._crs import check_no_file, checked_crs, names_a_file
from weakhull.files._formats import xml_root
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._spelling import chosen, listed, shown
from weakhull.files._xml import xml_text
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Reading, Rows, TableOrigin, stored_texts, unused
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._places import from_binary, line_texts, point_texts, with_geometry, with_lines

# Columns that GDAL gives every such file. They say how to draw a point, or merely count the points.
_OF_KML = "tessellate", "extrude", "visibility", "drawOrder", "icon", "altitudeMode"
_OF_GPX = "track_seg_point_id", "route_point_id"
_GPX_TEXTS = "name", "cmt", "desc", "src", "sym", "type"
# A time in GPX is in UTC unless it says otherwise. To a date in KML, GDAL adds a time.
_TIMES = {
    "GPX": {"time": (r"(T[\d:.]+)$", r"\1Z")},
    "KML": dict.fromkeys(("timestamp", "begin", "end"), ("T00:00:00$", "")),
}
_GPX_POINTS = "waypoints", "track_points", "route_points"
_SCHEMA_LINK = re.compile(r"""\s[\w:]*(?:schemaLocation|SchemaLocation)\s*=\s*(?:"[^"]*"|'[^']*')""")
_TIME_TAGS = {"GPX": "time", "KML": "(?:kml:)?(?:when|begin|end)"}
_FULL_TIME = r"\d{4}-(?:0[1-9]|1[0-2])-(?:[0-2]\d|3[01])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?"


class _Job(NamedTuple):
    source: Source
    options: ReadOptions
    notify: Notify
    folder: Path
    wanted: str  # the kind of geometry


class _Copy(NamedTuple):
    path: Path
    layers: list[str] | None = None  # those that may be read; by default all
    encoding: str | None = None


def _copied(source: Source, path: Path) -> Path:
    with path.open("wb") as stream:
        while piece := source.read():
            stream.write(piece)
            limits.check_table(source.name, 0, stream.tell())
    return path


def _copy_geopackage(job: _Job) -> _Copy:
    name = job.source.name
    path = _copied(job.source, job.folder / "data.gpkg")
    with companion(job.source, ".gpkg-wal") as log:  # the latest changes, while a program has the file open
        if log:
            _copied(log, job.folder / "data.gpkg-wal")
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        # A view or a virtual table can run any query, or name another file.
        tables = {
            row[0]
            for row in database.execute(
                "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
            )
        }
        if "gpkg_contents" not in tables:
            raise InputError(
                f"{name} is an SQLite database but no GeoPackage.", advice="Export the table as CSV."
            )
        every = [
            row[0]
            for row in database.execute("SELECT name FROM sqlite_master WHERE type IN ('view', 'table')")
        ]
        for other in set(every) - tables:
            if not other.startswith("rtree_"):
                job.notify(f"{name}: {shown(other)} is a view or a virtual table, and is not read.")
        database.execute("PRAGMA writable_schema = ON")
        database.execute(
            "DELETE FROM sqlite_master WHERE type IN ('view', 'trigger') OR (type = 'table' AND rootpage = 0)"
        )
        database.commit()
    with closing(sqlite3.connect(path)) as database:  # anew, so that the triggers are forgotten
        _check_systems(database, name, {table.lower() for table in tables})
    return _Copy(path, sorted(tables))


def _check_systems(database: sqlite3.Connection, name: str, tables: set[str]) -> None:
    """Refuse a coordinate system that names a file. If it has an EPSG code or is not in use, erase its definition."""
    if not tables >= {"gpkg_spatial_ref_sys", "gpkg_geometry_columns"}:
        return
    database.execute("PRAGMA trusted_schema = OFF")
    database.text_factory = lambda data: data.decode(errors="replace")
    known = {row[1].lower() for row in database.execute("PRAGMA table_xinfo(gpkg_spatial_ref_sys)")}
    for column in known & {"definition", "definition_12_063"}:
        systems = database.execute(
            f"SELECT rowid, CAST({column} AS TEXT), upper(organization) IS NOT 'EPSG' "
            "AND srs_id IN (SELECT srs_id FROM gpkg_geometry_columns) FROM gpkg_spatial_ref_sys"
        )
        for row, definition, is_needed in systems.fetchall():
            if is_needed:
                check_no_file(definition or "", name)
            elif names_a_file(definition or ""):
                erase = f"UPDATE OR ABORT gpkg_spatial_ref_sys SET {column} = 'undefined' WHERE rowid IS ?"
                database.execute(erase, [row])
    database.commit()


def _copy_shapefile(job: _Job) -> _Copy:
    name = job.source.name
    path = _copied(job.source, job.folder / "data.shp")
    if 2 * struct.unpack(">i", job.source.head[24:28])[0] > path.stat().st_size:
        raise InputError(f"{name} is cut short.", advice="Copy or download it again.")
    for suffix in (".shx", ".dbf", ".prj", ".cpg"):
        with companion(job.source, suffix) as part:
            if part:
                _copied(part, path.with_suffix(suffix))
            elif suffix in (".shx", ".dbf"):
                raise InputError(
                    f"{name} is a shapefile that lacks its {suffix} file.",
                    advice="Put that beside it, or name their zip.",
                )
            elif suffix == ".prj":
                job.notify(f"{name} has no .prj file, so its coordinates are taken as they are.")
    if path.with_suffix(".prj").exists():
        check_no_file(path.with_suffix(".prj").read_text("latin-1"), name)
    encoding = job.options.encoding
    if not encoding and not path.with_suffix(".cpg").exists():  # GDAL would take UTF-8 for Latin-1
        table = path.with_suffix(".dbf").read_bytes()
        records = table[int.from_bytes(table[8:10], "little") :]
        encoding = "UTF-8" if len(records.decode("utf-8", "ignore").encode()) == len(records) else None
    return _Copy(path, None, encoding)


def _copy_xml(job: _Job, form: str) -> Path:
    text = xml_text(job.source, form, job.options, job.notify)
    if link := re.search(r"<(?:\w+:)?NetworkLink[\s>]", text):
        raise InputError(
            f"{job.source.name}, line {text.count(chr(10), 0, link.start()) + 1} links to another file, which "
            "is not opened.",
            advice="Name that file, or delete the link.",
        )
    # GDAL chooses a driver by the start of a file, and some drivers fetch the schemas that it names.
    text = _with_plain_times(text, job, _TIME_TAGS[form])
    prologue = re.match(rf"[\s\ufeff]*{xml_root(form.lower())}", text)
    assert prologue is not None
    start, end = text.rindex("<", 0, prologue.end()), prologue.end() - 1
    root = text[start:end] + "\n" * text.count("\n", 0, start)
    body = _SCHEMA_LINK.sub("", text[end:])
    path = job.folder / f"data.{form.lower()}"
    path.write_text(f"<?xml version='1.0' encoding='UTF-8'?>{root}{body}", "utf-8")
    return path


def _with_plain_times(text: str, job: _Job, tag: str) -> str:
    """GDAL takes a time in any but the full form for none, or drops its zone. KML allows a year or month alone."""
    unread: list[int] = []

    def rewritten(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        time = found[2].strip().upper().replace(" UTC", "Z")
        if re.fullmatch(r"\d{4}(-\d\d)?", time):
            time += "-01" * ((10 - len(time)) // 3)
        try:
            time = datetime.fromisoformat(time).isoformat()
        except ValueError:
            if time:
                unread.append(found.start())
            time = ""
        return found[1] + "\n" * found[2].count("\n") + ">" + time

    plain = re.sub(rf"(?s)<!\[CDATA\[.*?\]\]>|(<{tag})>(?!{_FULL_TIME}<)([^<]+)", rewritten, text)
    if unread:
        job.notify(
            f"{job.source.name}, line {text.count(chr(10), 0, unread[0]) + 1}: a time is not like "
            f"2023-07-01T12:00:00Z, and is taken as missing ({counted(len(unread), 'such time')})."
        )
    return plain


def _copy_gpx(job: _Job) -> _Copy:
    return _Copy(_copy_xml(job, "GPX"), list(_GPX_POINTS))


def _copy_kml(job: _Job) -> _Copy:
    return _Copy(_copy_xml(job, "KML"))


def _layers(copy: _Copy, job: _Job, form: str) -> tuple[dict[str, pa.Table], Any]:
    """The layer that is asked for, or the first with points; of KML, all folders. And the facts of one of them."""
    name = job.source.name
    pyogrio = require("pyogrio", "gis", f"Reading {form}")
    kinds = {
        title: kind or ""
        for title, kind in pyogrio.list_layers(copy.path)
        if title in (copy.layers or [title])
    }
    titles = sorted(kinds, key=lambda title: job.wanted not in kinds[title])
    if job.options.sheet is not None and form != "a shapefile":
        titles = [chosen(job.options.sheet, list(kinds), name, "layer")]
    found: dict[str, pa.Table] = {}
    facts = None
    for title in titles:
        info = pyogrio.read_info(copy.path, layer=title, force_feature_count=True)
        limits.check_columns(name, len(info["fields"]))
        limits.check_table(name, info["features"] * (len(info["fields"]) + 2))
        if info["features"] and found and form != "KML":
            job.notify(
                Message(
                    f"{name} has the layers {listed(list(kinds))}, and {shown(*found)} is read.",
                    advice="To change, pass " + Option("sheet") + ".",
                )
            )
            break
        if info["features"]:
            facts, found[title] = pyogrio.raw.read_arrow(
                copy.path, layer=title, encoding=copy.encoding, datetime_as_string=True
            )
    if not found:
        raise InputError(f"{name} has no features.", advice="Check that it is the right file.")
    return found, facts


def _reader(
    form: str, make_copy: Callable[[_Job], _Copy], junk: tuple[str, ...] = ()
) -> Callable[..., Reading]:
    def read(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
        with parsing(source.name, form), tempfile.TemporaryDirectory() as folder:
            notices: list[Notice] = []  # our own may be warnings too, and must not be caught with GDAL's
            job = _Job(source, options, notices.append, Path(folder), "Line" if expected.edges else "Point")
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", RuntimeWarning)
                layers, facts = _layers(make_copy(job), job, form)
            remarks = (
                str(one.message).replace(folder, "") for one in caught if one.category is RuntimeWarning
            )
            for notice in dict.fromkeys([*notices, *(f"{source.name}: {remark}" for remark in remarks)]):
                notify(notice)
            geometry = facts["geometry_name"] or "wkb_geometry"
            table = _one_table(layers, geometry, junk)
            header = [column for column in table.column_names if column != geometry]
            origin = TableOrigin(source.name, header, len(header), "feature", options, notify, typed=True)
            places = np.arange(1, table.num_rows + 1)
            cells = [stored_texts(table[column].combine_chunks(), source.name, options) for column in header]
            origin.note_types([table[column].combine_chunks() for column in header])
            for place, column in enumerate(header):
                if column in _TIMES.get(form, ()):
                    cells[place] = pc.replace_substring_regex(cells[place], *_TIMES[form][column])
            if form == "GPX":
                origin.declared = {column: "text" for column in header if column in _GPX_TEXTS}
            if geometry not in table.column_names:
                return origin, iter([Rows(cells, places)])
            crs = checked_crs(facts["crs"], source.name) if facts["crs"] else ""
            if expected.edges:
                return with_lines(origin, Rows(cells, places), line_texts(table[geometry]), crs)
            shapes = table[geometry].combine_chunks()
            if form == "KML" and not (is_kept := _without_paths(shapes, source.name, notify)).all():
                shapes, places = arrow.take(shapes, is_kept), places[is_kept]
                cells = [arrow.take(column, is_kept) for column in cells]
            rows = Rows([*point_texts(shapes, places, origin, expected), *cells], places)
            return with_geometry(origin, iter([rows]), crs, expected)

    return read


def _without_paths(geometry: Any, name: str, notify: Notify) -> Bools:
    """The rows to keep. A tracker's KML has its fixes, and lines that merely connect them."""
    import shapely

    dimensions = shapely.get_dimensions(from_binary(geometry))
    if not ((dimensions == 0).any() and (dimensions == 1).any()):
        return np.ones(len(dimensions), bool)
    notify(
        f"{name} has points, so its {counted(int((dimensions == 1).sum()), 'line is', 'lines are')} left out."
    )
    return np.asarray(dimensions != 1)


def _one_table(layers: dict[str, pa.Table], geometry: str, junk: tuple[str, ...]) -> pa.Table:
    """The layers below each other. Where a format has a fixed set of columns, those that are not used go."""
    tables = list(layers.values())
    if len(tables) > 1:
        name = unused("folder", {column for table in tables for column in table.column_names})
        tables = [
            table.append_column(name, arrow.texts([title] * table.num_rows))
            for title, table in layers.items()
        ]
    table = pa.concat_tables(tables, promote_options="permissive")
    used = (
        column
        for column in table.column_names
        if column == geometry
        or not junk
        or (column not in junk and table[column].null_count < table.num_rows)
    )
    return table.select(list(used))


read_geopackage = _reader("a GeoPackage", _copy_geopackage)
read_shapefile = _reader("a shapefile", _copy_shapefile)
read_gpx = _reader("GPX", _copy_gpx, _OF_GPX)
read_kml = _reader("KML", _copy_kml, _OF_KML)
