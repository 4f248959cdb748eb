"""The blocks of a model in a graph as GeoJSON features: for each, its vertices and its edges."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, counted, warn
from weakhull.basics._axes import axes_among
from weakhull.basics._documents import Document
from weakhull.exports._graphs import places_of
from weakhull.protocols._model import Model
from weakhull.protocols._traits import Original


def _from_attributes(graph: Any) -> Floats | None:
    nodes = list(graph.nodes.values())
    if not nodes or not (axes := axes_among(list(map(str, nodes[0])))):
        return None
    return np.array([[own.get(axis, math.nan) for axis in axes[:2]] for own in nodes], float)


def _line(geometry: Any) -> list[list[float]] | None:
    """From a Shapely line, or from well-known text."""
    found = re.fullmatch(r"(?i)LINESTRING ?Z? ?\((.*)\)", str(geometry))
    return [list(map(float, point.split()[:2])) for point in found[1].split(",")] if found else None


def features_in_graph(model: Model, graph: Any, positions: Any) -> list[Document]:
    """Edges are straight, unless the graph gives them a `geometry`."""
    (ends, _), points = model.space.edges(), model.space.points()
    graph, known = model.space.original() if graph is None else graph, np.full((len(points) + 1, 2), math.nan)
    if hasattr(graph, "nodes"):
        graph = Original(graph, list(graph), _from_attributes(graph))
    paths = {}
    if isinstance(graph, Original):
        places = [-1 if place is None else place for place in places_of(model, list(graph.names))]
        known[places] = math.nan if graph.positions is None else graph.positions
        place = dict(zip(graph.graph, places, strict=True))
        paths = {
            frozenset((place[a], place[b])): line for a, b, line in graph.graph.edges(data="geometry") if line
        }
    positions = model.notes.positions if positions is None else positions
    placed = (
        known[:-1]
        if positions is None
        else model.space.network(
            positions if isinstance(positions, Mapping) else np.array(positions, float)
        ).positions
    )
    if not (is_placed := np.asarray(np.isfinite(placed).all(axis=1))).any():
        raise InputError(
            "The vertices have no coordinates. Give positions, or pass --coordinates to learn, hull or fit."
        )
    index, holders = {point: place for place, point in enumerate(points)}, defaultdict(set)
    members = [[index[name] for name in part.block] for part in model.parts()]
    for block, own in enumerate(members):
        for vertex in own:
            holders[vertex].add(block)
    lines = defaultdict(list)
    for a, b in ends[is_placed[ends].all(axis=1)].tolist():
        for block in holders.get(a, set()) & holders.get(b, set()):
            lines[block].append(_line(paths.get(frozenset((a, b)))) or placed[[a, b]].tolist())
    if lacking := int((~is_placed[list(holders)]).sum()):
        warn(f"{counted(lacking, 'vertex', 'vertices')} of the blocks have no coordinates, and are left out.")
    features = []
    for block, (part, own) in enumerate(zip(model.parts(), members, strict=True)):
        shown = [vertex for vertex in own if is_placed[vertex]]
        for what, kind, coordinates in (
            ("vertices", "MultiPoint", placed[shown].tolist()),
            ("edges", "MultiLineString", lines[block]),
        ):
            properties = {"block": block, **part.properties, "part": what, "count": len(coordinates)}
            geometry = {"type": kind, "coordinates": coordinates}
            features += [{"type": "Feature", "geometry": geometry, "properties": properties}] * bool(
                coordinates
            )
    return features
