"""The geometry of a GeoDataFrame, a GeoSeries or Shapely's objects as points, without importing GeoPandas."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, warn
from weakhull.basics._axes import WGS84, axes_among
from weakhull.files._crs import axis_names, checked_crs, converted
from weakhull.protocols._forms import Form, Forms

_STEP = 0.25  # degrees between the corners of an edge on the globe, at most


@dataclass(frozen=True)
class Places:
    """Points in a coordinate system, which is empty if it is not known."""

    points: Floats
    crs: str


@dataclass(frozen=True)
class Corners(Places):
    """The corners of some shapes."""

    parts: Ints  # for each corner, its connected part. They count from 0, and ascend.
    rows: Ints  # and its shape


@dataclass(frozen=True)
class Geometries:
    """Shapely's geometries, one a row, with None where a row has none."""

    shapes: Array
    crs: str

    def __len__(self) -> int:
        return len(self.shapes)

    def take(self, rows: Ints) -> "Geometries":
        return Geometries(self.shapes[rows], self.crs)

    def first_shape(self) -> int | None:
        """The first row that is more than a point."""
        import shapely

        is_more = shapely.get_num_coordinates(self.shapes) > 1
        return int(is_more.argmax()) if is_more.any() else None

    def places(self) -> Places:
        """One point of each; NaN if it has none."""
        import shapely

        is_more = shapely.get_num_coordinates(self.shapes) > 1
        shapes = self.shapes.copy()
        points = np.full((len(self), 2), np.nan)
        shapes[is_more] = shapely.get_geometry(shapely.extract_unique_points(shapes[is_more]), 0)
        found, rows = shapely.get_coordinates(shapes, return_index=True)
        points[rows] = found
        return Places(points, self.crs)

    def parts(self) -> tuple[Array, Ints]:
        """The single points, lines and polygons, each with its row."""
        import shapely

        parts = self.shapes
        rows = np.arange(len(self))
        while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
            parts, owners = shapely.get_parts(parts, return_index=True)
            rows = rows[owners]
        is_there = shapely.get_num_coordinates(parts) > 0
        return parts[is_there], rows[is_there]

    def corners(self, on_globe: bool) -> Corners:
        """A row without geometry gets one corner that is NaN, for the space to refuse."""
        import shapely

        parts, rows = self.parts()
        is_area = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
        parts[is_area] = shapely.get_exterior_ring(parts[is_area])
        points, owners = shapely.get_coordinates(parts, return_index=True)
        if on_globe and self.crs in ("", WGS84):
            points, owners = _along_edges(points, owners)
        lacking = np.setdiff1d(np.arange(len(self)), rows)
        points = np.vstack([points, np.full((len(lacking), 2), np.nan)])
        owners = np.append(owners, len(parts) + np.arange(len(lacking)))
        return Corners(points, self.crs, owners, np.append(rows, lacking)[owners])


def _along_edges(degrees: Floats, owners: Ints) -> tuple[Floats, Ints]:
    """More corners on edges that are straight in degrees. An edge goes the short way round, unless it spans all."""
    steps = np.diff(degrees, axis=0, append=degrees[-1:]) * (np.diff(owners, append=-1) == 0)[:, None]
    steps[~(np.abs(steps) <= 720).all(axis=1)] = 0
    if (is_long := (np.abs(steps[:, 0]) > 180) & (np.abs(steps[:, 0]) < 350)).any():
        east = degrees[is_long.argmax(), 0]
        warn(
            f"An edge from longitude {east:g} to {east + steps[is_long.argmax(), 0]:g} is taken the short way, "
            "across the antimeridian.",
            advice="For the long way, give it a corner in between.",
        )
    steps[:, 0] -= np.copysign(360, steps[:, 0]) * ((np.abs(steps[:, 0]) > 180) & (np.abs(steps[:, 0]) < 360))
    counts = np.ceil(np.abs(steps).max(axis=1, initial=0) / _STEP).astype(np.int64).clip(1)
    edges = np.repeat(np.arange(len(degrees)), counts)
    shares = (np.arange(len(edges)) - (np.cumsum(counts) - counts)[edges]) / counts[edges]
    points = degrees[edges] + steps[edges] * shares[:, None]
    points[:, 0] -= np.copysign(360, points[:, 0]) * ((np.abs(points[:, 0]) > 360) & (shares > 0))
    return points, owners[edges]


def is_geo(points: Any) -> bool:
    is_of_geopandas = any(kind.__name__ in ("GeoDataFrame", "GeoSeries") for kind in type(points).__mro__)
    return is_of_geopandas and getattr(points, "geometry", None) is not None


def geometries_of(points: Any) -> Geometries | None:
    """None unless the points are GeoPandas's or Shapely's."""
    if isinstance(points, Geometries):
        return points
    if is_geo(points):
        crs = points.geometry.crs
        return Geometries(
            np.asarray(points.geometry, object),
            checked_crs(crs.to_string(), "The GeoDataFrame") if crs else "",
        )
    if (shapely := sys.modules.get("shapely")) is None:
        return None
    listed = [points] if isinstance(points, shapely.Geometry) else points
    is_flat = isinstance(listed, list | tuple) or (isinstance(listed, np.ndarray) and listed.ndim == 1)
    if is_flat and len(listed) and isinstance(listed[0], shapely.Geometry):
        shapes = np.fromiter(listed, object)
        return Geometries(shapes, "") if shapely.is_valid_input(shapes).all() else None
    return None


def other_columns(points: Any) -> dict[str, Any]:
    """Those of a GeoDataFrame beside its geometry."""
    names = getattr(points, "columns", ()) if is_geo(points) else ()
    return {str(name): points[name] for name in names if name != points.geometry.name}


def points_of(geometries: Geometries) -> Places:
    if (row := geometries.first_shape()) is not None:
        raise InputError(
            f"Row {row} has a geometry of type {geometries.shapes[row].geom_type}, and only points are read "
            "here.",
            advice="Convert it to a point, such as its centroid. Whole shapes go into hull, chain, learn and "
            "contains, with no other coordinates beside them.",
            row=row,
        )
    return geometries.places()


def geometry_names(points: Any, columns: Sequence[str] | None, forms: Forms, alone: bool) -> list[str] | None:
    """A model's names for the geometry's axes: none if it has yet to get some, and None if it reads no geometry."""
    names = [name for name, form in forms.items() if form.kind == "place"]
    if names or not columns:
        return names
    axes = axes_among(columns)
    if set(columns) <= set(other_columns(points)) or not (axes or alone):
        return None
    return list(axes[:2] if axes else columns)


def without_geometry(
    points: Any, columns: Sequence[str] | None, forms: Forms, crs: str | None, alone: bool
) -> Any:
    """Points that are geometries as a dict of columns, and any others as they are.

    A model that has `columns` and `forms` gets the geometry under its own names, in the coordinate system `crs`.
    With `alone`, the frame's other columns are left out.
    """
    given = points if isinstance(points, Places) else geometries_of(points)
    if given is None:
        return points
    others = other_columns(points)
    if (names := geometry_names(points, columns, forms, alone or not others)) is None:
        return others
    places = given if isinstance(given, Places) else points_of(given)
    values = places.points
    own = places.crs
    if crs and own and crs != own:
        values = converted(values, own, crs, "The geometry")
        own = crs
    elif crs and crs != WGS84 and not own:
        warn("The geometry has no CRS. It is taken to be in the model's.")
    placed = zip(names or axis_names(own), values.T, strict=True)
    found = {name: Form("place", own).tagged(axis) for name, axis in placed}
    return found if alone else found | {name: cells for name, cells in others.items() if name not in found}
