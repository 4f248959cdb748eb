"""The azimuthal equidistant map on which `LonLat` works, and the way from a shape on it back to degrees."""

import functools
import math
from typing import Any

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._documents import Document
from weakhull.engines._threads import in_threads
from weakhull.spaces._tracing import (
    DIGITS,
    MARGIN,
    MOST_SAG,
    PIECE,
    cut_at_antimeridian,
    one_spelling,
    traced,
)

Centre = tuple[float, float]

_WORTH_A_THREAD = 20_000  # points


@functools.lru_cache(maxsize=16)
def _projection(centre: Centre) -> Any:
    import pyproj

    lon, lat = centre
    if centre != (round(lon, 2), round(lat, 2)):
        return pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="km")
    # This is far quicker to make. It has the very same numbers unless `Proj` would round the centre.
    return pyproj.Transformer.from_pipeline(f"+proj=aeqd +lon_0={lon} +lat_0={lat} +ellps=WGS84 +units=km")


def _project(centre: Centre, points: Floats, inverse: bool) -> Floats:
    # As lists: pyproj would take an array of one number for a scalar.
    x, y = (column.tolist() if len(points) == 1 else column for column in points.T)
    projected = _projection(centre).transform(x, y, direction="INVERSE" if inverse else "FORWARD")
    return np.asarray(np.column_stack(projected) + 0.0)


def to_map(centre: Centre, degrees: Floats) -> Floats:
    """One place is one point on the map, however it is written."""
    return _project(centre, one_spelling(degrees), False)


def to_maps(centres: list[Centre], degrees: Floats, starts: Ints) -> Floats:
    """`to_map` for each run of points, with its own centre."""
    degrees = one_spelling(degrees)
    ends = starts.tolist()

    def project(runs: Ints) -> list[Floats]:
        return [_project(centres[run], degrees[ends[run] : ends[run + 1]], False) for run in runs.tolist()]

    halves = in_threads(project, np.array_split(np.arange(len(centres)), 2), len(degrees) > _WORTH_A_THREAD)
    return np.vstack([rows for half in halves for rows in half])


def to_degrees(centre: Centre, points: Floats) -> Floats:
    return _project(centre, points, True).round(DIGITS) + 0.0


def _in_space(degrees: Floats) -> Floats:
    """One row an axis."""
    lon, lat = np.radians(degrees).T
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def middle(degrees: Floats) -> Centre:
    """The middle of the points' bounding box in space, which has no seam and ignores repeats."""
    return middles(degrees, np.zeros(1, np.int64))[0]


def middles(degrees: Floats, starts: Ints) -> list[Centre]:
    """Of the runs of points that start at these rows."""
    places = _in_space(degrees)
    sums = np.minimum.reduceat(places, starts, axis=1) + np.maximum.reduceat(places, starts, axis=1)
    return [
        (round(math.degrees(math.atan2(y, x)), 2), round(math.degrees(math.atan2(z, math.hypot(x, y))), 2))
        for x, y, z in sums.T.tolist()
    ]


def outermost(degrees: Floats) -> Ints:
    """The points that decide their `middle`."""
    places = _in_space(degrees)
    return np.union1d(places.argmin(axis=1), places.argmax(axis=1))


def outline(centre: Centre, corners: Floats, most_sag: float, piece: float = PIECE) -> Floats:
    there, back = functools.partial(to_degrees, centre), functools.partial(_project, centre, inverse=False)
    return traced(corners, there, back, most_sag, piece)


def geometry(centre: Centre, corners: Floats, covering: bool) -> Document:
    """A segment or polygon as RFC 7946 asks."""
    if covering:
        import shapely

        grown = shapely.MultiPoint(corners).convex_hull.buffer(MARGIN, quad_segs=2)
        corners = shapely.get_coordinates(grown)[:-1][:: 1 if grown.exterior.is_ccw else -1]
    return cut_at_antimeridian(
        outline(centre, corners, MARGIN / 2 if covering else MOST_SAG), len(corners) > 2
    )
