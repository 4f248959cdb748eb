"""The points of a GeoDataFrame or GeoSeries as two columns, without importing GeoPandas."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weakhull.basics import InputError, warn
from weakhull.basics._axes import WGS84, axes_among
from weakhull.files._crs import axis_names, checked_crs
from weakhull.protocols._forms import Form, Forms


def _geometry_of(points: Any) -> Any:
    is_geo = any(kind.__name__ in ("GeoDataFrame", "GeoSeries") for kind in type(points).__mro__)
    return getattr(points, "geometry", None) if is_geo else None


def without_geometry(
    points: Any, columns: Sequence[str] | None, forms: Forms, crs: str | None, alone: bool
) -> Any:
    """Points in GeoPandas's classes as a dict of columns, and any others as they are.

    A model that has `columns` and `forms` gets the geometry under its own names, in the coordinate system `crs`.
    With `alone`, the frame's other columns are left out.
    """
    if (geometry := _geometry_of(points)) is None:
        return points
    others = {str(name): points[name] for name in getattr(points, "columns", ()) if name != geometry.name}
    names = [name for name, form in forms.items() if form.kind == "place"]
    if columns and not names:
        axes = axes_among(columns)
        if all(name in others for name in columns) or not (axes or alone):
            return others
        names = list(axes[:2] if axes else columns)
    is_absent = np.asarray(geometry.isna() | geometry.is_empty)
    if (wrong := np.asarray(geometry.geom_type != "Point") & ~is_absent).any():
        raise InputError(
            f"Row {wrong.argmax()} has a geometry of type {geometry.geom_type.iloc[wrong.argmax()]}, and only points "
            "are read. Convert it to a point, such as its centroid."
        )
    own = "" if geometry.crs is None else checked_crs(geometry.crs.to_string(), "The GeoDataFrame")
    if crs and own and crs != own:
        geometry, own = geometry.to_crs(checked_crs(crs, "The model")), crs
    elif crs and crs != WGS84 and not own:
        warn("The geometry has no CRS. It is taken to be in the model's.")
    placed = zip(names or axis_names(own), (geometry.x, geometry.y), strict=True)
    found = {name: Form("place", own).tagged(np.asarray(values, float)) for name, values in placed}
    return found if alone else found | {name: cells for name, cells in others.items() if name not in found}
