"""Blocks in the plane as a GeoJSON FeatureCollection."""

import json
import math
from typing import Any

from weakhull.basics import InputError, Option, warn
from weakhull.basics._axes import WGS84
from weakhull.basics._documents import Document
from weakhull.exports._shapes import geometries
from weakhull.files._crs import crs_name
from weakhull.protocols._abilities import street_map_of
from weakhull.protocols._model import Model


def _in_degrees(nested: Any) -> bool:
    is_position = isinstance(nested[0], float)
    return abs(nested[0]) <= 180 and abs(nested[1]) <= 90 if is_position else all(map(_in_degrees, nested))


def _every_street(model: Model) -> list[Document]:
    if not (streets := model.classed_streets()):
        raise InputError(
            Option("all_streets", True) + " is for a classifier on streets.",
            advice="Drop it, or fit one on a graph of lines.",
        )
    from weakhull.exports._vertex_shapes import cut_at_antimeridian

    features = []
    for course, facts in streets:
        pieces = cut_at_antimeridian(course, model.features.crs or "")
        geometry: Document = {"type": "MultiLineString", "coordinates": pieces}
        if len(pieces) == 1:
            geometry = {"type": "LineString", "coordinates": pieces[0]}
        features.append({"type": "Feature", "geometry": geometry, "properties": facts})
    return features


def _as_json(value: Any) -> Any:
    """A group or a class may be a number that JSON lacks."""
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def write_geojson(
    model: Model, covering: bool = False, graph: Any = None, positions: Any = None, all_streets: bool = False
) -> str:
    if all_streets:
        features, crs = _every_street(model), model.features.crs or ""
    elif model.traits.source == "graph":
        from weakhull.exports._vertex_shapes import features_in_graph

        features, crs = features_in_graph(model, graph, positions)
        if model.kind == "vertex-classifier" and street_map_of(model.space):
            warn(
                "These are only the streets that the blocks use.",
                advice="For every street with its class, pass " + Option("all_streets", True) + ".",
            )
    elif graph is not None or positions is not None:
        raise InputError("A graph and positions are for a model in a graph.", advice="Drop them.")
    else:
        shapes = zip(model.parts(), geometries(model, covering), strict=True)
        features = [
            {"type": "Feature", "geometry": geometry, "properties": {"block": place, **part.properties}}
            for place, (part, geometry) in enumerate(shapes)
        ]
        crs = model.features.crs or ""
    declared = ""
    if crs not in ("", WGS84):
        warn(
            f'The coordinates are in {crs_name(crs)}. The file says so in a "crs" member, which GDAL and QGIS read.'
        )
        declared = f'"crs": {json.dumps({"type": "name", "properties": {"name": crs}})}, '
    elif not all(_in_degrees(feature["geometry"]["coordinates"]) for feature in features):
        warn(
            "GeoJSON readers expect longitude and then latitude, in degrees. These coordinates are not, "
            "and are written as they are."
        )
    if not model.traits.is_finite and (sizes := model.volumes()):
        key = "area_km2" if model.traits.fixed_crs else "area"
        for feature, area in zip(features, sizes[0].tolist(), strict=True):
            feature["properties"][key] = area
        if model.one_class:
            declared += f'"total_{key}": {json.dumps(sizes[1])}, '
    for feature in features:
        feature["properties"] = {key: _as_json(value) for key, value in feature["properties"].items()}
    listed = ",\n".join(map(json.dumps, features))
    return f'{{"type": "FeatureCollection", {declared}"features": [\n{listed}\n]}}'
