"""Blocks in the plane as well-known text."""

from typing import Any

from weakhull.basics import number
from weakhull.exports._shapes import geometries
from weakhull.protocols._model import Model


def _coordinates(nested: Any) -> str:
    if isinstance(nested[0], float):
        return " ".join(map(number, nested))
    return f"({', '.join(map(_coordinates, nested))})"


def write_wkt(model: Model, covering: bool = False) -> str:
    shapes = []
    for geometry in geometries(model, covering):
        coordinates = [geometry["coordinates"]] if geometry["type"] == "Point" else geometry["coordinates"]
        shapes.append(f"{geometry['type'].upper()} {_coordinates(coordinates)}")
    return f"GEOMETRYCOLLECTION ({', '.join(shapes)})" if shapes else "GEOMETRYCOLLECTION EMPTY"
