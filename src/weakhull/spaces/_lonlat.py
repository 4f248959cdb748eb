"""Convex polygons on the globe, by way of a map that is centred on the positives."""

import functools
import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, require, warn
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.protocols._scenes import Plane
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import read_only
from weakhull.spaces._polygons import LATITUDES, LONGITUDES, Polygon, Polygons, PolygonTraits
from weakhull.spaces.inputs._coordinates import Coordinates, finite_floats

_RADIUS = 6371.0  # km
_STRETCH = 0.02  # a map that stretches distances by more than this earns a warning
_PIECE = 25.0  # km; GeoJSON joins vertices by lines that are straight in degrees, so long edges are cut up
_DIGITS = 10  # of a degree: undoes the rounding of the way to the map and back

Centre = tuple[float, float]


@functools.lru_cache(maxsize=16)
def _projection(centre: Centre) -> Any:
    pyproj = require("pyproj", "geo", "Learning on longitude and latitude")
    return pyproj.Proj(proj="aeqd", lon_0=centre[0], lat_0=centre[1], ellps="WGS84", units="km")


def _project(centre: Centre, points: Floats, inverse: bool = False) -> Floats:
    # As lists: pyproj would take an array of one number for a scalar.
    x, y = (column.tolist() if len(points) == 1 else column for column in points.T)
    result = np.column_stack(_projection(centre)(x, y, inverse=inverse))
    return np.asarray((result.round(_DIGITS) if inverse else result) + 0.0)


def _middle(degrees: Floats) -> Centre:
    """The middle of the points' bounding box in space, which has no seam and ignores repeats."""
    lon, lat = np.radians(degrees).T
    places = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    x, y, z = places.min(axis=1) + places.max(axis=1)
    return round(math.degrees(math.atan2(y, x)), 2), round(math.degrees(math.atan2(z, math.hypot(x, y))), 2)


class MapPolygon(Polygon):
    """A block of `LonLat`. Its vertices are (longitude, latitude), and its edges are straight on the map."""

    def __init__(self, on_map: Floats, centre: Centre) -> None:
        self._hold(_project(centre, on_map, inverse=True))
        self._on_map, self._centre = read_only(on_map), centre

    def _key(self) -> tuple[float, ...]:
        return (*self._centre, *super()._key())

    @property
    def __geo_interface__(self) -> Document:
        """As RFC 7946 asks: counter-clockwise, and cut at the antimeridian."""
        if len(self.vertices) == 1:
            return super().__geo_interface__
        shapely = require("shapely", "geo", "Writing GeoJSON on the globe")
        closed = len(self.vertices) > 2
        path = shapely.LineString(np.vstack([self._on_map, self._on_map[: int(closed)]])).segmentize(_PIECE)
        outline = _project(self._centre, shapely.get_coordinates(path), inverse=True)
        outline[:, 0] += 360 * np.round((np.unwrap(outline[:, 0], period=360) - outline[:, 0]) / 360)
        if closed and abs(turned := outline[-1, 0] - outline[0, 0]) > 180:  # round a pole
            pole = math.copysign(90, turned)
            outline = np.vstack([outline, [outline[-1, 0], pole], [outline[0, 0], pole]])
        whole = shapely.make_valid(shapely.Polygon(outline)) if closed else shapely.LineString(outline)
        parts = []
        for shift in (-360, 0, 360):
            piece = whole.intersection(shapely.box(shift - 180, -90, shift + 180, 90))
            moved = shapely.transform(piece, lambda points, by=shift: (points - (by, 0)).round(_DIGITS))
            parts += [
                part
                for part in shapely.get_parts(moved)
                if shapely.get_dimensions(part) == shapely.get_dimensions(whole) and not part.is_empty
            ]
        cut = shapely.union_all(shapely.make_valid(parts)) if len(parts) != 1 else parts[0]
        return dict(require("shapely.ops", "geo", "Writing GeoJSON").orient(cut).__geo_interface__)


class LonLatTraits(PolygonTraits):
    name, unit, streams = "lonlat", " km", False

    @classmethod
    def check_features(cls, columns: list[str]) -> None:
        super().check_features(columns)
        if columns[0].lower() in LATITUDES and columns[1].lower() in LONGITUDES:
            raise InputError(f"--lonlat takes longitude first. Pass --features {columns[1]},{columns[0]}.")

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        return np.asarray((np.abs(np.column_stack(list(columns.values()))) <= (360, 90)).all(axis=1))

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

    Columns named latitude and longitude may come in either order.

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
        first, second = (name.strip().lower() for name in matrix.columns or ("", ""))
        if first.startswith("lat") and second.startswith(("lon", "lng")):
            return Coordinates(matrix.values[:, ::-1], matrix.columns and matrix.columns[::-1], role)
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
        if len(matrix.values):
            bound.centre = self.centre or _middle(self._degrees(matrix))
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
        degrees = self._degrees(matrix)
        # One place must be one point on the map, however it is written.
        degrees[:, 0] -= 360 * ((degrees[:, 0] >= 180).astype(int) - (degrees[:, 0] < -180))
        degrees[np.abs(degrees[:, 1]) == 90, 0] = 0
        return _project(self.centre or (0.0, 0.0), degrees)

    def _block(self, points: Array) -> Polygon:
        return MapPolygon(points, self.centre or (0.0, 0.0))

    def _document(self) -> Document:
        return {**super()._document(), "centre": self.centre and list(self.centre)}

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        if (centre := field(document, "centre", list, None)) is not None:
            lon, lat = numbers(centre, "the centre's coordinates", (2,)).tolist()
            expect(abs(lon) <= 360 and abs(lat) <= 90, "the centre is not on the globe")
            space.centre = lon, lat
        return space
