"""A model's blocks as geometries for maps, which have the east axis first."""

from typing import Any

from weakhull.basics import warn
from weakhull.basics._axes import axes_among, north_is_first
from weakhull.basics._documents import Document
from weakhull.protocols._model import Model


def _turned(nested: Any) -> list[Any]:
    """Mirroring turns a ring clockwise, so its order is reversed too."""
    if isinstance(nested[0], float):
        return list(nested[::-1])
    is_ring = isinstance(nested[0][0], float)
    return list(map(_turned, nested[::-1] if is_ring else nested))


def geometries(model: Model, covering: bool) -> list[Document]:
    found = model.geometries(covering)
    columns = model.features.names
    if not (columns and north_is_first(columns) and (axes := axes_among(columns))):
        return found
    warn(f"Maps have the east axis first, so {axes.east} is written before {axes.north}.")
    return [{**geometry, "coordinates": _turned(geometry["coordinates"])} for geometry in found]
