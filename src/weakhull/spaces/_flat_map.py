"""The azimuthal equidistant map on which `LonLat` works, and the way from a shape on it back to degrees."""

import functools
import math
from typing import Any

import numpy as np

from weakhull.basics import Floats, require
from weakhull.basics._documents import Document

_PIECE = 25.0  # km; GeoJSON joins vertices by lines that are straight in degrees, so long edges are cut up
_MOST_SAG = (
    0.05  # km by which the middle of such a line may miss the edge; near a pole this asks for more cuts
)
_MARGIN = 0.001  # km around a block in its covering shape
_DIGITS = 10  # of a degree: undoes the rounding of the way to the map and back

Centre = tuple[float, float]


@functools.lru_cache(maxsize=16)
def _projection(centre: Centre) -> Any:
    pyproj = require("pyproj", "geo", "Learning on longitude and latitude")
    return pyproj.Proj(proj="aeqd", lon_0=centre[0], lat_0=centre[1], ellps="WGS84", units="km")


def _project(centre: Centre, points: Floats, inverse: bool) -> Floats:
    # As lists: pyproj would take an array of one number for a scalar.
    x, y = (column.tolist() if len(points) == 1 else column for column in points.T)
    return np.asarray(np.column_stack(_projection(centre)(x, y, inverse=inverse)) + 0.0)


def to_map(centre: Centre, degrees: Floats) -> Floats:
    """One place is one point on the map, however it is written."""
    degrees = degrees.copy()
    degrees[:, 0] -= 360 * ((degrees[:, 0] >= 180).astype(int) - (degrees[:, 0] < -180))
    degrees[np.abs(degrees[:, 1]) == 90, 0] = 0
    return _project(centre, degrees, False)


def to_degrees(centre: Centre, points: Floats) -> Floats:
    return _project(centre, points, True).round(_DIGITS) + 0.0


def middle(degrees: Floats) -> Centre:
    """The middle of the points' bounding box in space, which has no seam and ignores repeats."""
    lon, lat = np.radians(degrees).T
    places = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    x, y, z = places.min(axis=1) + places.max(axis=1)
    return round(math.degrees(math.atan2(y, x)), 2), round(math.degrees(math.atan2(z, math.hypot(x, y))), 2)


def _traced(centre: Centre, path: Floats, most_sag: float) -> Floats:
    """A path in degrees, with no jump at the antimeridian, and with enough vertices to follow it closely."""
    for _ in range(40):
        outline = to_degrees(centre, path)
        outline[:, 0] += 360 * np.round((np.unwrap(outline[:, 0], period=360) - outline[:, 0]) / 360)
        halfway = (path[:-1] + path[1:]) / 2
        sag = _project(centre, (outline[:-1] + outline[1:]) / 2, False) - halfway
        if not len(cuts := np.flatnonzero(np.hypot(*sag.T) > most_sag)):
            break
        path = np.insert(path, cuts + 1, halfway[cuts], axis=0)
    return outline


def geometry(centre: Centre, corners: Floats, covering: bool) -> Document:
    """A segment or polygon as RFC 7946 asks: counter-clockwise, and cut at the antimeridian."""
    shapely = require("shapely", "geo", "Writing GeoJSON on the globe")
    if covering:
        grown = shapely.MultiPoint(corners).convex_hull.buffer(_MARGIN, quad_segs=2)
        corners = shapely.get_coordinates(grown)[:-1][:: 1 if grown.exterior.is_ccw else -1]
    closed = len(corners) > 2
    path = shapely.LineString(np.vstack([corners, corners[: int(closed)]])).segmentize(_PIECE)
    outline = _traced(centre, shapely.get_coordinates(path), _MARGIN / 2 if covering else _MOST_SAG)
    return cut_at_antimeridian(outline, closed)


def cut_at_antimeridian(outline: Floats, closed: bool) -> Document:
    """`outline` has no jump in longitude. If it is closed and yet ends a turn further on, it goes round a pole."""
    shapely = require("shapely", "geo", "Writing GeoJSON on the globe")
    if closed and abs(turned := outline[-1, 0] - outline[0, 0]) > 180:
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
