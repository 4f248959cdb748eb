"""What the spaces on the globe share: their points are (longitude, latitude) in degrees."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Floats, warn
from weakhull.basics._axes import WGS84, north_is_first
from weakhull.basics._documents import Document
from weakhull.protocols._space import Space
from weakhull.spaces._blockwise import BlockSpace
from weakhull.spaces._polygons import Polygons
from weakhull.spaces.inputs._coordinates import Coordinates, finite_floats

ON_THE_GLOBE = replace(Polygons._traits, unit=" km", fixed_crs=WGS84)


def recogniser(aliases: Floats, corners: Floats) -> Callable[[Array], Array]:
    """A function that puts each corner in the place of its alias."""
    moved = (aliases != corners).any(axis=1)
    keys, first = np.unique(aliases[moved] @ (1, 1j), return_index=True)

    def recognise(rows: Array) -> Array:
        place = np.searchsorted(keys[:-1], asked := rows @ (1, 1j))
        return np.where((keys[place] == asked)[:, None], corners[moved][first[place]], rows)

    return recognise if len(keys) else lambda rows: rows


class GlobeSpace(BlockSpace):
    _came_north_first = False
    _nearest_among = Space._nearest_among  # only the engine measures kilometres

    def _coordinates(
        self, points: Any, role: str, width: int | None, columns: tuple[str, ...] | None
    ) -> Coordinates:
        matrix = super()._coordinates(points, role, width, columns)
        if matrix.columns and north_is_first(matrix.columns):
            return matrix._replace(
                values=matrix.values[:, ::-1], columns=matrix.columns[::-1], is_turned=True
            )
        if self._came_north_first and self._columns and not matrix.columns and len(matrix.values):
            warn(
                f"The {role} have no column names, and are read as (longitude, latitude). In training, "
                f"{self._columns[1]!r} came first.",
                advice="If it does here too, swap the columns, or pass the data frame.",
            )
        return matrix

    def _degrees(self, matrix: Coordinates) -> Floats:
        degrees = finite_floats(matrix)
        matrix.refuse(
            np.abs(degrees) > (360, 90),
            "Give longitude first and then latitude, in degrees: within ±360 and ±90.",
        )
        return degrees

    def _like(self, matrix: Coordinates) -> Self:
        bound = super()._like(matrix)
        bound._came_north_first = matrix.is_turned
        return bound

    def _document(self) -> Document:
        document = super()._document()
        if self._came_north_first:
            document["latitude_first"] = True
        return document

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        space._came_north_first = document.get("latitude_first") is True
        return space
