"""Convex polygons on the globe, by way of a map that is centred on the positives."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any, Self, cast

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, flag_hint, warn
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.basics._errors import BeyondOneMap
from weakhull.engines.blocks._arcs import units
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.files._crs import MOST_STRETCH
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._rings import MapGeometry
from weakhull.protocols._abilities import FitsExamples, MapsEachGroup
from weakhull.protocols._blocks import Curved
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Region, Space
from weakhull.spaces import _flat_map as flat_map
from weakhull.spaces._blockwise import BlockRegion, read_only, shapes_of
from weakhull.spaces._degrees import ON_THE_GLOBE, GlobeSpace, recogniser
from weakhull.spaces._flat_map import Centre
from weakhull.spaces._polygons import Polygon, Polygons
from weakhull.spaces._sphere import Sphere
from weakhull.spaces._tracing import over_the_pole
from weakhull.spaces.inputs._coordinates import Coordinates

_RADIUS = 6371.0  # km


def _stretch(distance: float) -> float:
    """The share by which the map stretches lengths, so many kilometres from its centre."""
    return 1 / float(np.sinc(min(distance / _RADIUS / math.pi, 0.5))) - 1


class MapPolygon(Polygon, Curved):
    """A block of `LonLat`. Its vertices are (longitude, latitude), and its edges are straight on the map."""

    def __init__(self, on_map: Floats, centre: Centre) -> None:
        self._hold(flat_map.to_degrees(centre, on_map))
        self._on_map = read_only(on_map)
        self._centre = centre

    def _key(self) -> tuple[float, ...]:
        return (*self._centre, *super()._key())

    def _state(self) -> State:
        return {"on_map": self._on_map, "centre": self._centre}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls(state["on_map"], state["centre"])

    def _middle(self) -> Floats:
        longitudes = self.vertices[:, 0]
        middle = super()._middle()
        if np.ptp(longitudes) > 180:
            middle[0] = (np.unwrap(longitudes, period=360).mean() + 180) % 360 - 180
        return middle

    @property
    def __geo_interface__(self) -> Document:
        if len(self.vertices) == 1:
            return super().__geo_interface__
        return flat_map.geometry(self._centre, self._on_map, False)

    def _covering(self) -> Document:
        return flat_map.geometry(self._centre, self._on_map, True)

    def _drawn(self, sag: float) -> Floats:
        if len(self.vertices) == 1:
            return self.vertices
        return over_the_pole(
            flat_map.outline(
                self._centre, self._on_map, sag * np.ptp(self._on_map, axis=0).max() + 1e-6, 1000
            )
        )


class LonLat(GlobeSpace, Polygons, MapsEachGroup, FitsExamples):
    """Polygons over (longitude, latitude) in degrees, with θ and distances in kilometres.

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

    _traits = replace(ON_THE_GLOBE, name="lonlat", streams=False)
    _takes_flats = False

    def __init__(self, centre: Centre | None = None) -> None:
        given = np.asarray((0, 0) if centre is None else centre)
        if given.shape != (2,) or given.dtype.kind not in "iuf" or not (np.abs(given) <= (360, 90)).all():
            raise InputError(f"centre is {centre!r}.", advice="Give (longitude, latitude) in degrees.")
        self.centre = None if centre is None else (float(centre[0]), float(centre[1]))

    def __repr__(self) -> str:
        return f"LonLat(centre={self.centre})"

    def _like(self, matrix: Coordinates) -> Self:
        bound = super()._like(matrix)
        if len(matrix.values):
            bound.centre = self.centre or flat_map.middle(self._degrees(matrix))
        return bound

    def _bind(self, points: Any, role: str) -> tuple[Self, Array]:
        bound, rows = super()._bind(points, role)
        self._check_spread(rows, role)
        return bound, rows

    def _settled_by(self, rows: Array) -> Ints | None:
        degrees = self._shown(rows)
        return (
            flat_map.outermost(degrees) if flat_map.middle(degrees) == self.centre else np.empty(0, np.int64)
        )

    def _fits_each_group(self) -> bool:
        return self.centre is None

    def _bind_each(self, points: Any, starts: Ints) -> list[tuple[Space, Array]]:
        if len(starts) < 2 or not np.diff(starts).all():
            return []
        try:
            degrees = self._degrees(points)
        except InputError:
            return []
        centres = flat_map.middles(degrees, starts[:-1])
        rows = flat_map.to_maps(centres, degrees, starts)
        if _stretch(float(np.hypot(*rows.T).max())) > MOST_STRETCH:
            return []
        shared = self._like(points.take(starts[:0]))
        bound: list[tuple[Space, Array]] = []
        for centre, (start, stop) in zip(centres, pairwise(starts.tolist()), strict=True):
            own = copy.copy(shared)
            own.centre = centre
            bound.append((own, rows[start:stop]))
        return bound

    def _measure_all(self, regions: Sequence[Region]) -> None:
        """Each region may have a map of its own."""
        own = [cast(BlockRegion, one) for one in regions if len(one)]
        if own:
            latitudes = [(cast(LonLat, one.space).centre or (0.0, 0.0))[1] for one in own]
            rings = concatenate([one.shapes for one in own])
            of_corners = np.repeat(latitudes, [len(one.shapes.points) for one in own])
            areas = MapGeometry(of_corners).volumes(rings)
            for one, (start, stop) in zip(own, pairwise([0, *accumulate(map(len, own))]), strict=True):
                one._volumes = areas[start:stop]

    def _of_all_groups(self) -> Sphere:
        sphere = Sphere()
        vars(sphere).update({name: value for name, value in vars(self).items() if name.startswith("_")})
        return sphere

    def _extent(self, region: BlockRegion) -> tuple[Floats, Floats]:
        middle = units(np.array([self.centre or (0.0, 0.0)]))[0]
        angle = 1.01 * np.hypot(*region.shapes.points.T).max() / _RADIUS + 1e-9
        return middle - angle, middle + angle

    def _buffered(self, region: Region, radius: float) -> tuple[Self, Region]:
        space, grown = super()._buffered(region, radius)
        self._check_spread(shapes_of(grown).points, "buffered blocks")
        return space, grown

    def _plain(self) -> Polygons:
        return Polygons()

    def _geometry(self) -> Geometry:
        return MapGeometry((self.centre or (0.0, 0.0))[1])

    def _shown(self, rows: Array) -> Array:
        return flat_map.to_degrees(self.centre or (0.0, 0.0), rows)

    def _in_parts(self) -> bool:
        return self.centre is not None

    def _extend(self, region: Region, rows: Array | Shapes, theta: float) -> Region:
        self._check_spread(rows.points if isinstance(rows, Shapes) else rows, "points")
        return super()._extend(region, rows, theta)

    def _check_spread(self, rows: Array, role: str) -> None:
        angle = float(np.hypot(*rows.T).max(initial=0)) / _RADIUS
        if angle > math.pi / 2:
            finding = (
                f"{role} lie up to {angle * _RADIUS:,.0f} km from the map's centre, which is more than one "
                "map can show."
            )
            raise BeyondOneMap(f"The {finding}", advice="Use Sphere(), which has no limit.", finding=finding)
        if (stretch := _stretch(angle * _RADIUS)) > MOST_STRETCH:
            warn(
                f"The {role} lie up to {angle * _RADIUS:,.0f} km from the map's centre, where it stretches "
                f"distances by up to {stretch:.0%}. Sphere()"
                + flag_hint("space", "sphere")
                + " measures them truly."
            )

    def _encode(self, matrix: Coordinates) -> Array:
        return flat_map.to_map(self.centre or (0.0, 0.0), self._degrees(matrix))

    def _recogniser(self, corners: Array) -> Callable[[Array], Array]:
        """A block's `vertices` have ten decimals, so those of points with more lie a hair off their corners."""
        centre = self.centre or (0.0, 0.0)
        shown = flat_map.to_map(centre, flat_map.to_degrees(centre, corners))
        return recogniser(shown, corners)

    def _block(self, points: Array) -> Polygon:
        return MapPolygon(points, self.centre or (0.0, 0.0))

    def _document(self) -> Document:
        return {**super()._document(), "centre": self.centre and list(self.centre)}

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        space.centre = None
        if (centre := field(document, "centre", list, None)) is not None:
            lon, lat = numbers(centre, "the centre's coordinates", (2,)).tolist()
            expect(abs(lon) <= 360 and abs(lat) <= 90, "the centre is not on the globe")
            space.centre = lon, lat
        return space
