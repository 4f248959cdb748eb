"""A geometry as two columns of a table, in the coordinate system that is wanted. Shapes are kept beside it."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weakhull.basics import Array, Floats, InputError, Ints, Message, Option
from weakhull.basics._axes import likeliest_axes
from weakhull.files._crs import axis_names, checked_crs, converted
from weakhull.files._spelling import folded, shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import parse_numbers
from weakhull.io.columns._origin import Reading, Rows, TableOrigin, number_texts, unused
from weakhull.io.tables._header import Expectation
from weakhull.spaces.inputs._geometry import Geometries

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_WKT_START = re.compile(r"(?i)\s*(SRID=\d+;)?(MULTI)?POINT\s?[ZM]*\s?(\(|EMPTY)")
_SHAPE_START = re.compile(
    r"(?i)\s*(SRID=\d+;)?(?=((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s?[ZM]*\s?(\(|EMPTY))"
)
_WKT = (
    rf"(?i) *(?:SRID=(?P<srid>\d+);)?(?:MULTI)?POINT ?[ZM]* ?"
    rf"(?:\(+ *(?P<x>{_NUMBER}) +(?P<y>{_NUMBER})(?: +{_NUMBER}){{0,2}} *\)+|EMPTY) *"
)


def first_points(shapes: Array, places: Ints, origin: TableOrigin, expected: Expectation) -> Floats:
    """One point of each of Shapely's geometries. Those that are more than a point are kept in the origin."""
    import shapely

    for row in np.flatnonzero(shapely.get_num_coordinates(shapes) > 1).tolist():
        if expected.shapes == "refused":
            raise InputError(
                f"{origin.name}, {origin.unit} {places[row]} has a geometry of type "
                f"{shown(shapes[row].geom_type)}, and only points are read here.",
                advice="Convert it to a point, such as its centroid. Whole shapes go into hull, learn and "
                "predict with polygons; in Python, as a GeoDataFrame. A network is read with "
                + Option("graph")
                + ".",
            )
        origin.shapes[int(places[row])] = shapes[row]
    return Geometries(shapes, "").places().points


def point_texts(geometry: Any, places: Ints, origin: TableOrigin, expected: Expectation) -> list[Texts]:
    """The x and y of an Arrow column of geometries, which are well-known binary, or structs of a point."""
    if isinstance(geometry, pa.ExtensionArray):
        geometry = geometry.storage
    if pa.types.is_struct(geometry.type):
        values = np.array([part.to_pylist() for part in geometry.flatten()[:2]], float).T
    else:
        values = first_points(from_binary(geometry), places, origin, expected)
    return [number_texts(axis, origin.options) for axis in values.reshape(-1, 2).T]


def from_binary(geometry: Any) -> Array:
    import shapely

    return np.asarray(shapely.from_wkb(np.array(geometry.to_pylist(), object)))


def line_texts(geometry: Any) -> list[str]:
    """An Arrow column of well-known binary as well-known text, with every digit."""
    import shapely

    return [line or "" for line in shapely.to_wkt(from_binary(geometry), rounding_precision=-1)]


def with_lines(origin: TableOrigin, rows: Rows, lines: list[str], crs: str) -> Reading:
    """A table with its geometry as a last column of well-known text, for the reader of networks."""
    header = [*(origin.header or []), unused("geometry", set(origin.header or []))]
    return replace(origin, header=header, width=len(header), crs=crs), iter(
        [Rows([*rows.cells, arrow.texts(lines)], rows.places)]
    )


def _first(parts: Iterator[Rows]) -> tuple[Rows | None, Iterator[Rows]]:
    """The first part that has rows, and the parts again."""
    first = next((part for part in parts if len(part.places)), None)
    return first, itertools.chain([] if first is None else [first], parts)


def _in_system(cells: list[Texts], crs: str, target: str, origin: TableOrigin) -> list[Texts]:
    if crs == target:
        return cells
    points = np.column_stack(
        [parse_numbers(axis, origin.options.decimal or "point", origin.options).values for axis in cells]
    )
    return [number_texts(axis, origin.options) for axis in converted(points, crs, target, origin.name).T]


def _target(crs: str, expected: Expectation, origin: TableOrigin) -> str:
    target = crs and (expected.crs or crs)
    if target != crs:
        origin.notify(f"The places in {origin.name} are converted from {shown(crs)} to {shown(target)}.")
    return target


def with_geometry(origin: TableOrigin, parts: Iterator[Rows], crs: str, expected: Expectation) -> Reading:
    """Name the columns x and y, which each part has before those of `origin`."""
    first, parts = _first(parts)
    target = _target(crs, expected, origin)
    axes = axis_names(target)
    own = origin.header or []
    header = list(axes)
    kept = []
    for position, name in enumerate(own, 2):
        if folded(name) in axes:
            axis = axes.index(folded(name))
            if first is None or arrow.joined([first.cells[position]]).equals(
                arrow.joined([first.cells[axis]])
            ):
                continue  # a copy of the coordinate, which a conversion from CSV leaves behind
            header.append(unused(f"{name}_property", set(own)))
            origin.notify(
                f"{origin.name}: the property {shown(name)} differs from the geometry, and is {shown(header[-1])} here."
            )
        else:
            header.append(name)
        kept.append(position)
    if index := header[2:3] == [""]:  # a data frame's, which is known by coming first
        header.insert(0, header.pop(2))

    def arranged(part: Rows) -> Rows:
        others = [part.cells[position] for position in kept]
        place = _in_system(list(part.cells[:2]), crs, target, origin)
        return Rows([*others[:index], *place, *others[index:]], part.places)

    placed = replace(
        origin, header=header, width=len(header), axes=(index + 0, index + 1), crs=target, shapes_crs=crs
    )
    return placed, map(arranged, parts)


def _wkt_start(cells: Texts, start: re.Pattern[str]) -> re.Match[str] | None:
    """The start of the first geometry, if at least half of the first cells are such."""
    found = [start.match(cell) for cell in cells[:50].to_pylist() if cell]
    return next(filter(None, found), None) if 2 * found.count(None) <= len(found) else None


def _from_texts(cells: list[str], srid: str) -> Array:
    """None for a cell that is no geometry in that system."""
    import shapely

    starts = zip(cells, map(_SHAPE_START.match, cells), strict=True)
    texts = [
        cell[start.end() :] if start and (start[1] or "")[5:-1] == srid else None for cell, start in starts
    ]
    with np.errstate(invalid="ignore"):
        return np.asarray(shapely.from_wkt(np.array(texts, object), on_invalid="ignore"))


def with_wkt_points(origin: TableOrigin, parts: Iterator[Rows], expected: Expectation) -> Reading:
    """Add the coordinates of the first column of points in well-known text, unless the table has its own."""
    first, parts = _first(parts)
    kinds = [_WKT_START, _SHAPE_START] if expected.shapes == "wanted" else [_WKT_START]
    starts = (
        (place, _wkt_start(cells, kind))
        for kind in kinds
        for place, cells in enumerate(first.cells if first else ())
    )
    position, start = next(((place, found) for place, found in starts if found), (0, None))
    if start is None or origin.axes or likeliest_axes(origin.columns):
        return origin, parts
    srid = (start[1] or "")[5:-1]
    crs = checked_crs(f"EPSG:{srid}", origin.name) if srid.strip("0") else ""
    target = _target(crs, expected, origin)
    names = [unused(name, set(origin.columns)) for name in axis_names(target)]
    origin.notify(
        Message(
            f"The {'points' if start.re is _WKT_START else 'shapes'} in column "
            f"{shown(origin.columns[position])} of {origin.name} give the columns {' and '.join(names)}.",
            column=origin.columns[position],
        )
    )

    def extended(part: Rows) -> Rows:
        cells = pc.replace_substring(part.cells[position], "\u00a0", " ")
        found = arrow.groups(cells, _WKT)
        is_point = arrow.matching(cells, _WKT)
        is_sound = (is_point & arrow.among(found["srid"], [srid])) | arrow.among(
            arrow.trimmed(cells), origin.options.missing_tokens
        )
        if not is_sound.all() and expected.shapes != "refused":
            rows = np.flatnonzero(~is_sound)
            shapes = _from_texts(arrow.at(cells, rows).to_pylist(), srid)
            is_sound[rows] = np.not_equal(shapes, np.array(None))
            for axis, values in zip(
                "xy", first_points(shapes, part.places[rows], origin, expected).T, strict=True
            ):
                texts = np.array(found[axis].to_pylist(), object)
                texts[rows] = ["" if value != value else repr(value) for value in values.tolist()]
                found[axis] = arrow.texts(texts.tolist())
        if not is_sound.all():
            row = int(is_sound.argmin())
            raise InputError(
                f"{origin.name}, {origin.unit} {part.places[row]}: {shown(cells[row].as_py())} is not one "
                "point like those above it. Only points are read, and in one coordinate system.",
                advice="Convert it, or empty the cell.",
            )
        place = [
            pc.replace_substring(found[axis], ".", ",") if origin.options.decimal == "comma" else found[axis]
            for axis in "xy"
        ]
        return Rows([*part.cells, *_in_system(place, crs, target, origin)], part.places)

    width = origin.width + 2
    placed = replace(origin, width=width, axes=(width - 2, width - 1), crs=target, shapes_crs=crs, derived=2)
    placed.columns = [*origin.columns, *names]
    placed.marks = dict.fromkeys(names, "point")
    return placed, map(extended, parts)
