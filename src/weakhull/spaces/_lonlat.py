"""Convex polygons on the globe, by way of a map that is centred on the positives."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, warn
from weakhull.basics._axes import WGS84, north_is_first
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.protocols._scenes import Plane
from weakhull.protocols._space import Region
from weakhull.spaces import _flat_map as flat_map
from weakhull.spaces._blockwise import read_only
from weakhull.spaces._flat_map import Centre
from weakhull.spaces._polygons import Polygon, Polygons, PolygonTraits
from weakhull.spaces.inputs._coordinates import Coordinates, finite_floats

_RADIUS = 6371.0  # km
_STRETCH = 0.02  # a map that stretches distances by more than this earns a warning


class MapPolygon(Polygon):
    """A block of `LonLat`. Its vertices are (longitude, latitude), and its edges are straight on the map."""

    def __init__(self, on_map: Floats, centre: Centre) -> None:
        self._hold(flat_map.to_degrees(centre, on_map))
        self._on_map, self._centre = read_only(on_map), centre

    def _key(self) -> tuple[float, ...]:
        return (*self._centre, *super()._key())

    @property
    def __geo_interface__(self) -> Document:
        if len(self.vertices) == 1:
            return super().__geo_interface__
        return flat_map.geometry(self._centre, self._on_map, False)


class LonLatTraits(PolygonTraits):
    name, unit, streams, fixed_crs = "lonlat", " km", False, WGS84

    def remarks(self) -> list[str]:
        east, north = (f"column {name}" if name.isdigit() else name for name in self.kinds())
        return [f"The longitude is {east}, and the latitude is {north}."]

    def cover(self, block: MapPolygon) -> Document:
        return flat_map.geometry(block._centre, block._on_map, True)

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        return np.asarray(
            (np.abs(np.column_stack([columns[name] for name in self.kinds()])) <= (360, 90)).all(axis=1)
        )

    def middle(self, block: Polygon) -> Floats:
        longitudes, middle = block.vertices[:, 0], super().middle(block)
        if np.ptp(longitudes) > 180:
            middle[0] = (np.unwrap(longitudes, period=360).mean() + 180) % 360 - 180
        return middle

    def sql(self, block: Polygon, writer: Any) -> list[str]:
        raise InputError("Plain SQL cannot project longitudes and latitudes. Export GeoJSON or WKT instead.")

    def plane(self, shown: list[int]) -> Plane:
        return Plane([f"km {('east', 'north')[at]} of the centre {self.space.centre}" for at in shown], True)


class LonLat(Polygons):
    """Polygons over (longitude, latitude) in degrees, with θ and distances in kilometres. Needs the `geo` extra.

    Columns with names like `decimalLatitude`, `start_lon` or `x` and `y` may come in either order. A plain array
    is always (longitude, latitude).

    Points go onto an azimuthal equidistant map of the WGS 84 ellipsoid, which has no seam at the antimeridian
    or the poles. It stretches distances by under 0.5% within 1,000 km of its centre, and 2% within 2,200 km.

    Parameters
    ----------
    centre : (float, float), optional
        The map's centre as (longitude, latitude). The default is the middle of the points that span the hull.

    Raises
    ------
    InputError
        The centre is not a place on the globe.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.hull(wh.LonLat(), [[179.5, 0], [-179.5, 0], [170, 0]], theta=200)
    <Hull of 2 polygons at θ = 200 km>
    """

    _traits = LonLatTraits
    _came_north_first = False

    def __init__(self, centre: Centre | None = None) -> None:
        given = np.asarray((0, 0) if centre is None else centre)
        if given.shape != (2,) or given.dtype.kind not in "iuf" or not (np.abs(given) <= (360, 90)).all():
            raise InputError(f"centre is {centre!r}. Give (longitude, latitude) in degrees.")
        self.centre = None if centre is None else (float(centre[0]), float(centre[1]))

    def __repr__(self) -> str:
        return f"LonLat(centre={self.centre})"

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
                f"{self._columns[1]!r} came first. If it does here too, swap the columns, or pass the data frame."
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
        if len(matrix.values):
            bound.centre = self.centre or flat_map.middle(self._degrees(matrix))
        return bound

    def _bind(self, points: Any, role: str) -> tuple[Self, Array]:
        bound, rows = super()._bind(points, role)
        self._check_spread(rows, role)
        return bound, rows

    def _plain(self) -> Polygons:
        return Polygons()

    def _in_parts(self) -> bool:
        return self.centre is not None

    def _extend(self, region: Region, rows: Array, theta: float) -> Region:
        self._check_spread(rows, "points")
        return super()._extend(region, rows, theta)

    def _check_spread(self, rows: Array, role: str) -> None:
        angle = float(np.hypot(*rows.T).max(initial=1e-9)) / _RADIUS
        if angle > math.pi / 2:
            raise InputError(
                f"The {role} lie up to {angle * _RADIUS:,.0f} km from the map's centre, which is more than one map can "
                "show. Learn each continent on its own."
            )
        if (stretch := angle / math.sin(angle) - 1) > _STRETCH:
            warn(
                f"The {role} lie up to {angle * _RADIUS:,.0f} km from the map's centre, where it stretches "
                f"distances by up to {stretch:.0%}."
            )

    def _encode(self, matrix: Coordinates) -> Array:
        return flat_map.to_map(self.centre or (0.0, 0.0), self._degrees(matrix))

    def _recogniser(self, corners: Array) -> Callable[[Array], Array]:
        """A block's `vertices` have ten decimals, so those of points with more lie a hair off their corners."""
        centre = self.centre or (0.0, 0.0)
        shown = flat_map.to_map(centre, flat_map.to_degrees(centre, corners))
        moved = (shown != corners).any(axis=1)
        keys, first = np.unique(shown[moved] @ (1, 1j), return_index=True)

        def recognise(rows: Array) -> Array:
            place = np.searchsorted(keys[:-1], asked := rows @ (1, 1j))
            return np.where((keys[place] == asked)[:, None], corners[moved][first[place]], rows)

        return recognise if len(keys) else lambda rows: rows

    def _block(self, points: Array) -> Polygon:
        return MapPolygon(points, self.centre or (0.0, 0.0))

    def _document(self) -> Document:
        order = {"latitude_first": True} if self._came_north_first else {}
        return {**super()._document(), "centre": self.centre and list(self.centre), **order}

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        space._came_north_first = document.get("latitude_first") is True
        if (centre := field(document, "centre", list, None)) is not None:
            lon, lat = numbers(centre, "the centre's coordinates", (2,)).tolist()
            expect(abs(lon) <= 360 and abs(lat) <= 90, "the centre is not on the globe")
            space.centre = lon, lat
        return space
