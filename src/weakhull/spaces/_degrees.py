"""What the spaces on the globe share: their points are (longitude, latitude) in degrees."""

from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, warn
from weakhull.basics._axes import WGS84, north_is_first
from weakhull.basics._documents import Document
from weakhull.protocols._drawing import Plane
from weakhull.protocols._space import Region, Space
from weakhull.protocols._traits import Constraints
from weakhull.spaces._blockwise import BlockSpace
from weakhull.spaces._polygons import Polygon, PolygonTraits
from weakhull.spaces.inputs._coordinates import Coordinates, finite_floats

_SAG_IN_PICTURES = 1e-3  # of a block's size


def recogniser(aliases: Floats, corners: Floats) -> Callable[[Array], Array]:
    """A function that puts each corner in the place of its alias."""
    moved = (aliases != corners).any(axis=1)
    keys, first = np.unique(aliases[moved] @ (1, 1j), return_index=True)

    def recognise(rows: Array) -> Array:
        place = np.searchsorted(keys[:-1], asked := rows @ (1, 1j))
        return np.where((keys[place] == asked)[:, None], corners[moved][first[place]], rows)

    return recognise if len(keys) else lambda rows: rows


class GlobeTraits(PolygonTraits):
    unit, fixed_crs = " km", WGS84

    def on_units(self) -> str:
        east, north = (f"column {name}" if name.isdigit() else name for name in self.kinds())
        is_evident = (east.lower(), north.lower()) == ("longitude", "latitude")
        return "Distances are in km." + f" The longitude is {east}, and the latitude is {north}." * (
            not is_evident
        )

    def volume_noun(self) -> str:
        return "km²"

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        return np.asarray(
            (np.abs(np.column_stack([columns[name] for name in self.kinds()])) <= (360, 90)).all(axis=1)
        )

    def cover(self, block: Any) -> Document:
        return dict(block._covering())

    def sql(self, block: Polygon, writer: Any) -> list[str]:
        raise InputError(
            "Plain SQL cannot project longitudes and latitudes.", advice="Export GeoJSON or WKT instead."
        )

    def constraints(self, block: Polygon) -> Constraints:
        raise InputError(
            "Edges on the globe are not linear in degrees.", advice="For a solver, use the space 'polygons'."
        )

    def plane(self, shown: list[int]) -> Plane:
        return Plane(["longitude", "latitude"], True, map="globe")

    def placed(self, rows: Array) -> Floats:
        return np.asarray(self.space._shown(rows))

    def outlines(self, region: Region, shown: list[int]) -> list[Floats]:
        return [region.block(index)._drawn(_SAG_IN_PICTURES) for index in range(len(region))]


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
        return {**super()._document(), **({"latitude_first": True} if self._came_north_first else {})}

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        space._came_north_first = document.get("latitude_first") is True
        return space
