"""Reading GeoJSON points as a table: their coordinates, then their properties."""

import json
import re
from typing import Any

from weakhull.basics import InputError
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parse_json
from weakhull.files._spelling import folded, shown
from weakhull.io.columns._origin import Origin, Reading, number_text, rows_of, unused
from weakhull.io.tables._header import Expectation


def read_geojson(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Read a FeatureCollection or one Feature. A feature with no geometry has empty coordinates."""
    name = source.name
    document = parse_json(source.read_all(limits.MAX_DOCUMENT_BYTES), name, options.encoding)
    kind = document.get("type") if isinstance(document, dict) else None
    features = [document] if kind == "Feature" else document.get("features") if kind else None
    if not isinstance(features, list):
        raise InputError(
            f"{name} is JSON but no GeoJSON FeatureCollection. Give GeoJSON points, or a CSV file."
        )
    points = [_point(feature, f"{name}, feature {number}") for number, feature in enumerate(features, 1)]
    keys = list(dict.fromkeys(key for _, properties in points for key in properties))
    limits.check_columns(name, len(keys))
    if len(keys) * len(points) > limits.MAX_SHEET_CELLS:
        raise limits.past_limit(name, limits.MAX_SHEET_CELLS, "cells", "Keep fewer properties, or use CSV.")
    projected = document.get("crs") and not re.search("CRS84|4326", str(document["crs"]))
    axes = ["x", "y"] if projected else ["longitude", "latitude"]
    header = list(axes)
    for key in list(keys):
        if folded(key) not in axes:
            header.append(key)
        elif all(properties.get(key) == xy[axes.index(folded(key))] for xy, properties in points):
            keys.remove(key)  # a copy of the coordinate, which a conversion from CSV leaves behind
        else:
            header.append(unused(f"{key}_property", set(keys)))
            notify(
                f"{name}: the property {shown(key)} differs from the geometry, and is "
                f"{shown(header[-1])} here."
            )
    rows = [
        [_text(value, options) for value in (*xy, *map(properties.get, keys))] for xy, properties in points
    ]
    origin = Origin(name, header, len(header), "feature", options, notify, typed=True)
    return origin, iter([rows_of(rows, range(1, len(rows) + 1), len(header))])


def _point(feature: Any, place: str) -> tuple[list[Any], dict[str, Any]]:
    if not isinstance(feature, dict) or "geometry" not in feature:
        raise InputError(f"{place} is not a GeoJSON Feature with a geometry. Mend or delete it.")
    geometry, properties = feature["geometry"], feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f"{place} has properties that are not a JSON object. Mend or delete it.")
    if "id" in feature:
        properties = {"id": feature["id"]} | properties
    if geometry is None:
        return [None, None], properties
    kind, position = (
        (geometry.get("type"), geometry.get("coordinates")) if isinstance(geometry, dict) else ("", 0)
    )
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind != "Point":
        raise InputError(
            f"{place} has a geometry of type {shown(str(kind))}, and only points are read. "
            "Convert it to a point, such as its centroid."
        )
    if position == []:
        return [None, None], properties
    if not isinstance(position, list) or len(position) < 2 or not set(map(type, position)) <= {int, float}:
        raise InputError(f"{place} has the coordinates {shown(str(position))}. Give it two numbers.")
    return position[:2], properties


def _text(value: object, options: ReadOptions) -> str:
    if isinstance(value, float):
        return number_text(value, options)
    return "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
