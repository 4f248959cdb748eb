"""Reading GeoJSON features as a table: their coordinates, then their properties."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from weakhull.basics import InputError
from weakhull.basics._axes import WGS84
from weakhull.files import _limits as limits
from weakhull.files._crs import checked_crs
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._spelling import shown
from weakhull.io.columns._origin import Reading, TableOrigin, number_text, rows_of
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._places import first_points, with_geometry, with_lines


def read_features(
    features: list[Any], crs: Any, name: str, options: ReadOptions, expected: Expectation, notify: Notify
) -> Reading:
    """`crs` is the member of that name, if there is one. A feature with no geometry has empty coordinates."""
    read = _line if expected.edges else _point
    points = [
        _parts(feature, f"{name}, feature {number}", read) for number, feature in enumerate(features, 1)
    ]
    keys = keys_of([properties for _, properties in points], name)
    origin = TableOrigin(name, keys, len(keys), "feature", options, notify, typed=True)
    if shaped := [row for row, (cells, _) in enumerate(points) if len(cells) == 1 and not expected.edges]:
        shapes = np.fromiter((points[row][0][0] for row in shaped), object)
        for row, first in zip(
            shaped, first_points(shapes, np.array(shaped) + 1, origin, expected).tolist(), strict=True
        ):
            points[row][0][:] = [None if axis != axis else axis for axis in first]
    rows = [
        [cell_text(value, options) for value in (*xy, *map(properties.get, keys))]
        for xy, properties in points
    ]
    if expected.edges:
        properties = rows_of([row[1:] for row in rows], range(1, len(rows) + 1), len(keys))
        return with_lines(origin, properties, [row[0] for row in rows], _crs(crs, name))
    parts = iter([rows_of(rows, range(1, len(rows) + 1), len(keys) + 2)])
    return with_geometry(origin, parts, _crs(crs, name), expected)


def keys_of(objects: list[dict[str, Any]], name: str) -> list[str]:
    """The columns of a table that has these objects as its rows."""
    keys = list(dict.fromkeys(key for one in objects for key in one))
    limits.check_columns(name, len(keys))
    limits.check_filled(name, len(keys) * len(objects))
    return keys


def _crs(member: Any, name: str) -> str:
    """The `crs` of the GeoJSON of 2008."""
    if not member:
        return WGS84
    properties = member.get("properties") if isinstance(member, dict) else {"name": member}
    given = properties if isinstance(properties, dict) else {}
    if declared := given.get("name") or ("code" in given and f"EPSG:{given['code']}"):
        return checked_crs(str(declared), name)
    raise InputError(
        f"{name} does not name its coordinate system, and links are not followed.",
        advice="Give it an EPSG code.",
    )


def _parts(
    feature: Any, place: str, read: Callable[[Any, str], list[Any]]
) -> tuple[list[Any], dict[str, Any]]:
    if not isinstance(feature, dict) or "geometry" not in feature:
        raise InputError(f"{place} is not a GeoJSON Feature with a geometry.", advice="Mend or delete it.")
    geometry = feature["geometry"]
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f"{place} has properties that are not a JSON object.", advice="Mend or delete it.")
    if "id" in feature:
        properties = {"id": feature["id"]} | properties
    return read(geometry, place), properties


def _line(geometry: Any, place: str) -> list[Any]:
    """As well-known text, which the reader of networks checks."""
    if geometry is None:
        return [""]
    kind, lines = (
        (geometry.get("type"), geometry.get("coordinates")) if isinstance(geometry, dict) else (None, None)
    )
    try:
        lines = [lines] if kind == "LineString" else lines or ()
        width = 3 if all(len(point) > 2 and point[2] is not None for line in lines for point in line) else 2
        parts = [
            ", ".join(" ".join(map(repr, [x, y, *rest][:width])) for x, y, *rest in line or ())
            for line in lines
        ]
    except (TypeError, ValueError):
        parts = []
    if kind not in ("LineString", "MultiLineString") or not parts:
        raise InputError(
            f"{place} is not a line, and a network is read from lines alone.", advice="Mend or delete it."
        )
    return [f"LINESTRING ({parts[0]})" if len(parts) == 1 else f"MULTILINESTRING (({'), ('.join(parts)}))"]


def _shape(geometry: Any, place: str) -> Any:
    import shapely

    try:
        return shapely.geometry.shape(geometry)
    except (
        shapely.errors.ShapelyError,
        AttributeError,
        IndexError,
        KeyError,
        RecursionError,
        TypeError,
        ValueError,
    ):
        raise InputError(
            f"{place} has a geometry that is not valid GeoJSON.", advice="Mend or delete it."
        ) from None


def _point(geometry: Any, place: str) -> list[Any]:
    """Its two coordinates; or, if it is more than a point, itself for Shapely."""
    if geometry is None:
        return [None, None]
    kind, position = (
        (geometry.get("type"), geometry.get("coordinates")) if isinstance(geometry, dict) else ("", 0)
    )
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind = "Point"
        position = position[0]
    if kind != "Point":
        return [_shape(geometry, place)]
    if position == []:
        return [None, None]
    if not isinstance(position, list) or len(position) < 2 or not set(map(type, position)) <= {int, float}:
        raise InputError(
            f"{place} has the coordinates {shown(str(position))}.", advice="Give it two numbers."
        )
    return position[:2]


def cell_text(value: object, options: ReadOptions) -> str:
    if isinstance(value, float):
        return number_text(value, options)
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
