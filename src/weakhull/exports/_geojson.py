"""Blocks in the plane as a GeoJSON FeatureCollection."""

import json
from typing import Any

from weakhull.basics import warn
from weakhull.protocols._model import Model


def _in_degrees(nested: Any) -> bool:
    is_position = isinstance(nested[0], float)
    return abs(nested[0]) <= 180 and abs(nested[1]) <= 90 if is_position else all(map(_in_degrees, nested))


def write_geojson(model: Model) -> str:
    features: list[dict[str, Any]] = [
        {"type": "Feature", "geometry": model.space.geometry(block), "properties": {"block": place, **more}}
        for place, (_, block, more) in enumerate(model.parts())
    ]
    if not all(_in_degrees(feature["geometry"]["coordinates"]) for feature in features):
        warn(
            "GeoJSON readers expect longitude and then latitude, in degrees. These coordinates are not, "
            "and are written as they are."
        )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(map(json.dumps, features)) + "\n]}"
