"""The blocks of a model in a graph as GeoJSON features: for each, its vertices and the edges that it uses."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, ForCommands, InputError, Option, counted, warn
from weakhull.basics._axes import WGS84, axes_among
from weakhull.basics._documents import Document
from weakhull.exports._graphs import graph_in, places_of
from weakhull.exports._positions import positions_of
from weakhull.protocols._abilities import Original
from weakhull.protocols._model import Model


class _Courses(NamedTuple):
    positions: Floats  # of each vertex, or NaN
    course: Callable[[int], Floats]  # of an edge
    crs: str
    of_streets: bool


def _from_attributes(graph: Any) -> Floats | None:
    nodes = list(graph.nodes.values())
    if not nodes or not (axes := axes_among(list(map(str, nodes[0])))):
        return None
    return np.array([[own.get(axis, math.nan) for axis in axes[:2]] for own in nodes], float)


def _line(geometry: Any) -> Floats | None:
    """From a Shapely line, or from well-known text."""
    found = re.fullmatch(r"(?i)LINESTRING ?Z? ?\((.*)\)", str(geometry))
    return np.array([point.split()[:2] for point in found[1].split(",")], float) if found else None


def _without_streets(model: Model, graph: Any, positions: Any) -> _Courses:
    """Edges are straight, unless the graph gives them a `geometry`. Of parallel ones, the shortest is drawn."""
    space = graph_in(model)
    ends = space._edge_list()[0]
    known = np.full((len(space._point_names()) + 1, 2), math.nan)
    crs = model.notes.crs or ""
    if graph is None:
        graph = space._original()
    if hasattr(graph, "nodes"):
        graph = Original(graph, list(graph), _from_attributes(graph))
    courses: dict[frozenset[int], list[Any]] = {}
    if isinstance(graph, Original):
        places = [-1 if place is None else place for place in places_of(space, list(graph.names))]
        known[places] = math.nan if graph.positions is None else graph.positions
        crs = crs or graph.crs
        place = dict(zip(graph.graph, places, strict=True))
        for a, b, geometry in graph.graph.edges(data="geometry"):
            courses.setdefault(frozenset((place[a], place[b])), []).append(geometry)
    placed = known[:-1]
    if positions is not None:
        placed = positions_of(space, positions)
        crs = ""
    elif model.notes.positions is not None:
        placed = positions_of(space, model.notes.positions)

    def course(edge: int) -> Floats:
        lines = map(_line, courses.get(frozenset(ends[edge].tolist()), [None]))
        options = [placed[ends[edge]] if line is None else line for line in lines]
        return min(options, key=lambda line: np.hypot(*np.diff(line, axis=0).T).sum())

    return _Courses(placed, course, crs, False)


def cut_at_antimeridian(line: Floats, crs: str) -> list[list[list[float]]]:
    """The parts of a line. In degrees, GeoJSON's readers would else draw its step across 180° around the globe."""
    if crs != WGS84 or not (np.abs(np.diff(line[:, 0])) > 180).any():
        return [line.tolist()]
    parts = [[line[0].tolist()]]
    for (x, y), (next_x, next_y) in pairwise(line.tolist()):
        if abs(next_x - x) > 180:
            edge = math.copysign(180, x)
            width = next_x + 2 * edge - x
            crossing = y + (next_y - y) * (edge - x) / width if width else y
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_x, next_y])
    return parts


def features_in_graph(model: Model, graph: Any, positions: Any) -> tuple[list[Document], str]:
    """Also gives their coordinate system, which is empty if it is not known."""
    space = graph_in(model)
    if (streets := space._street_map()) and positions is None and model.notes.positions is None:
        drawing = _Courses(streets.positions, streets.courses.block, streets.crs, True)
    else:
        drawing = _without_streets(model, graph, positions)
    if not (is_placed := np.asarray(np.isfinite(drawing.positions).all(axis=1))).any():
        raise InputError(
            "The vertices have no coordinates.",
            advice="Give positions"
            + ForCommands(", or pass " + Option("coordinates") + " to learn, hull or fit")
            + ".",
        )
    index = {point: place for place, point in enumerate(space._point_names())}
    ways = model.ways(drawing.of_streets)
    assert ways is not None
    features = []
    lacking = set[int]()
    for block, part in enumerate(model.parts()):
        members = np.array([index[name] for name in part.block])
        lacking.update(members[~is_placed[members]].tolist())
        lines = [line for line in map(drawing.course, ways.block(block)) if np.isfinite(line).all()]
        pieces = [piece for line in lines for piece in cut_at_antimeridian(line, drawing.crs)]
        points = drawing.positions[members[is_placed[members]]].tolist()
        for what, kind, coordinates, count in (
            ("vertices", "MultiPoint", points, len(points)),
            ("edges", "MultiLineString", pieces, len(lines)),
        ):
            properties = {"block": block, **part.properties, "part": what, "count": count}
            geometry = {"type": kind, "coordinates": coordinates}
            if coordinates:
                features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    if lacking:
        warn(
            f"{counted(len(lacking), 'vertex', 'vertices')} of the blocks have no coordinates, and are left out."
        )
    return features, drawing.crs
