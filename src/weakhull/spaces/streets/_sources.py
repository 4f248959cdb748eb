"""From geometries, and the columns beside them, to lines; and from a user's places to the lines' coordinates."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, Message, Option, Text, counted, message_of
from weakhull.basics._axes import WGS84, axes_among
from weakhull.engines.blocks._layout import Shapes
from weakhull.files._crs import MOST_STRETCH, checked_crs, converted, crs_name, measure_of
from weakhull.files._edge_columns import NO, Cells, flags_in
from weakhull.files._options import Notify, StreetOptions
from weakhull.spaces.inputs._coordinates import named_columns, read_coordinates
from weakhull.spaces.inputs._geometry import Geometries, geometries_of, points_of
from weakhull.spaces.streets._ground import Ground
from weakhull.spaces.streets._lines import Lines
from weakhull.spaces.streets._noding import Levels, Noding, noded

TOLERANCE = 0.1  # metres
MAX_DISTANCE = 1000.0  # metres
_TYPICAL = 100.0  # metres in a line of the median length, which sets the scale where the unit is not known
_AT_GROUND = NO | {"building_passage"}
_ASTRAY = 10.0  # metres between two ends that have one name


def _layers(cells: Cells, count: int) -> Ints:
    """As OpenStreetMap has them. A layer that is no small whole number is something else, such as a file's name."""
    layers = np.zeros(count, np.int64)
    for key, layer in (("tunnel", -1), ("bridge", 1)):
        if (column := cells(key)) is not None:
            layers[flags_in(column, _AT_GROUND)] = layer
    for key in ("level", "zlevel", "layer"):
        for row, cell in enumerate(() if (column := cells(key)) is None else column):
            if found := re.fullmatch(r"\s*([-+]?[1-9])(\.0)?\s*", str(cell)):
                layers[row] = int(found[1])
    return layers


def _look_like_degrees(shapes: Shapes) -> bool:
    """A network that is small for its distance from the origin, and has short steps."""
    points = shapes.points
    steps = np.hypot(*np.diff(shapes.points, axis=0).T)[np.diff(shapes.owners) == 0]
    is_far = np.abs(np.median(points, axis=0)).max() > np.ptp(points, axis=0).max()
    return bool((np.abs(points) <= (180, 90)).all() and is_far and np.median(steps) < 0.1)


class LineTable(NamedTuple):
    """The lines of a table. A row may have several."""

    lines: Lines
    rows: Ints
    heights: Floats
    tolerance: float
    join_crossings: bool
    is_told_how: bool  # whether the user has said how lines meet

    def row_lengths(self) -> Floats:
        return np.asarray(np.bincount(self.rows, self.lines.lengths), float)

    def noded(self, cells: Cells) -> tuple[Noding, Ints, Floats]:
        """Also gives each street's row, and its share of that row's length."""
        levels = Levels(self.heights, _layers(cells, self.rows[-1] + 1)[self.rows])
        network = noded(self.lines, levels, self.tolerance, self.join_crossings)
        parents = network.pieces.parents
        totals = self.row_lengths()[self.rows]
        of_row = np.divide(self.lines.lengths, totals, out=np.ones(len(totals)), where=totals > 0)
        return network, self.rows[parents], network.pieces.shares * of_row[parents]

    def misfit(self, ends: Ints) -> float:
        """The share of the lines whose named ends are not where the names' other lines end. Those are no junctions."""
        lines = self.between(ends)
        own = np.stack([lines.framed[lines.firsts], lines.framed[lines.lasts]], axis=1)
        places = np.empty((ends.max() + 1, 2))
        places[ends] = own
        if len(np.unique(own.reshape(-1, 2), axis=0)) < ends.size == len(np.unique(ends)):
            return 1.0  # lines touch, and no names do
        unit = 1.0 if lines.ground.crs else float(np.median(lines.lengths)) / _TYPICAL
        return float((np.abs(places[ends] - own).max(axis=(1, 2)) > _ASTRAY * unit).mean())

    def goes_by(self, ends: Ints, columns: Sequence[str], name: str, notify: Notify) -> bool:
        """Whether two columns that are named like ends say how the lines meet. They may be cross streets."""
        misfit = 0.0 if self.is_told_how else self.misfit(ends)
        both = " and ".join(map(repr, columns))
        if self.is_told_how or misfit > 0.25:
            cause = (
                (Option("tolerance") + " or " + Option("join_crossings", True) + " is given")
                if self.is_told_how
                else "they do not fit the lines' ends"
            )
            notify(f"{name}: the lines themselves say where they meet, and not {both}, since " + cause + ".")
            return False
        if misfit:
            notify(
                Message(
                    f"{name}: {both} say how lines meet, but at {counted(round(misfit * len(ends)), 'line')} "
                    "one name stands for places far apart.",
                    advice="To go by the lines themselves, pass " + Option("tolerance", 0.1) + ".",
                )
            )
        return True

    def between(self, ends: Ints) -> Lines:
        """One line a row, from the first of its named ends to the second, whichever way it was drawn."""
        starts = self.lines.shapes.starts[np.searchsorted(self.rows, np.arange(len(ends) + 1))]
        lines = self.lines.like(Shapes(self.lines.points, starts))
        places = np.unique(
            np.stack([lines.shapes.firsts, lines.shapes.lasts], 1) @ (1, 1j), return_inverse=True
        )[1]
        # A vertex is at the place that most of its edges have for an end. A line is turned if that fits better.
        codes = ends[:, :, None] * (places.max() + 1) + places.reshape(-1, 1, 2)
        _, which, counts = np.unique(codes, return_inverse=True, return_counts=True)
        votes = counts[which].reshape(codes.shape)
        return lines.turned(votes[:, 0, 1] + votes[:, 1, 0] > votes[:, 0, 0] + votes[:, 1, 1])


def drawing_of(
    geometries: Geometries, options: StreetOptions, name: str, where: Callable[[int], str], notify: Notify
) -> LineTable:
    """`where` words a row's place for an error."""
    import shapely

    parts, rows = geometries.parts()
    points, owners = shapely.get_coordinates(parts, include_z=True, return_index=True)
    is_wrong = np.bincount(rows, minlength=len(geometries)) == 0
    is_wrong[rows[shapely.get_dimensions(parts) != 1]] = True
    is_wrong[rows[owners[~(np.abs(points[:, :2]) < 1e100).all(axis=1)]]] = True
    if is_wrong.any() or not len(parts):
        raise InputError(
            f"{where(int(is_wrong.argmax())) if len(is_wrong) else name} is not a line of two points or more, "
            "and a network is read from lines alone.",
            advice="Mend or delete it.",
        )
    shapes = Shapes(points[:, :2] + 0.0, np.append(0, np.cumsum(np.bincount(owners))))
    crs = geometries.crs
    if options.crs is not None:
        crs = "" if options.crs.lower() == "none" else checked_crs(options.crs, name)
    elif not crs and (options.lonlat or _look_like_degrees(shapes)):
        crs = WGS84
        notify(
            Message(
                f"{name} names no coordinate system, and is taken as longitude and latitude.",
                advice="If it is not, pass " + Option("crs") + " with its EPSG code, or with none.",
            )
        )
    if options.lonlat and crs and not measure_of(crs).is_degrees:
        shapes = shapes._replace(points=converted(shapes.points, crs, WGS84, name))
        crs = WGS84
    if (
        crs
        and measure_of(crs).is_degrees
        and (beyond := ~(np.abs(shapes.points) <= (360, 90)).all(axis=1)).any()
    ):
        notify(
            Message(
                f"{where(int(rows[owners[beyond.argmax()]]))} is not in degrees, so the coordinates are taken "
                "as they are.",
                advice="To name their system, pass " + Option("crs") + " with its EPSG code.",
            )
        )
        crs = ""
    ground = Ground(crs, shapes.points)
    unit = 1.0 if crs else float(np.median(Lines(shapes, ground, 0).lengths)) / _TYPICAL
    reach = MAX_DISTANCE * unit if options.max_distance is None else options.max_distance
    tolerance = TOLERANCE * unit if options.tolerance is None else options.tolerance
    is_told_how = options.join_crossings or options.tolerance is not None
    return LineTable(
        Lines(shapes, ground, reach), rows, points[:, 2], tolerance, options.join_crossings, is_told_how
    )


def remarks_on_lengths(ground: Ground) -> list[Message]:
    """For lengths that were measured along the lines, where they are not true metres."""
    if not ground.crs or ground.is_degrees:
        return []
    is_stretched = abs(ground.stretch - 1) > MOST_STRETCH
    measure = measure_of(ground.crs)
    if not is_stretched and measure.metres == 1:
        return []
    system = crs_name(ground.crs)
    if is_stretched:
        system += f", which makes them {ground.stretch:.3g} times their true size here"
    advice = "For true metres, pass " + Option("lonlat", True) + "."
    return [Message(f"The unit of lengths is the {measure.unit} of {system}.", advice)]


def remark_on_noding(network: Noding) -> Message:
    """Where lines do not meet."""
    sentences = []
    advice: Text = ""
    if network.overpasses:
        sentences.append(f"At {counted(network.overpasses, 'point')}, heights or layers keep lines apart.")
    if network.crossings:
        sentences.append(
            f"At {counted(network.crossings, 'point')}, lines cross without meeting, as on a bridge."
        )
        advice = "To join them, pass " + Option("join_crossings", True) + "."
    return Message(" ".join(sentences), advice=advice)


def lines_of_networkx(graph: Any, options: StreetOptions, name: str, notify: Notify) -> Lines | None:
    """One for each of `graph.edges`, if it is laid out as OSMnx does: with a `crs`, and an x and a y for each node."""
    import shapely

    nodes = graph.nodes
    if (
        not (graph.graph.get("crs") or options.crs)
        or not graph.size()
        or any({"x", "y"} - set(own) for own in nodes.values())
    ):
        return None
    try:
        edges = list(graph.edges(data="geometry"))
        ends = np.array([[[nodes[end][axis] for axis in "xy"] for end in edge[:2]] for edge in edges], float)
        shapes = shapely.linestrings(ends)
        for place, (*_, line) in enumerate(edges):
            if isinstance(line, shapely.Geometry) or (isinstance(line, str) and line):
                shapes[place] = shapely.from_wkt(line) if isinstance(line, str) else line
        crs = "" if options.crs else checked_crs(str(graph.graph["crs"]).removeprefix("+init="), name)
        drawing = drawing_of(Geometries(shapes, crs), options, name, lambda edge: f"Edge {edge}", notify)
    except (ValueError, TypeError, shapely.errors.ShapelyError) as error:
        lead = f"{name}: the edges are not taken as streets, so only names of vertices are known. "
        notify(message_of(error).after(lead))
        return None
    number = {node: place for place, node in enumerate(graph)}
    return drawing.between(np.array([[number[end] for end in edge[:2]] for edge in edges], np.int64))


def in_system(places: Floats, own: str, crs: str) -> Floats:
    """Places in the system `crs`. If either system is not known, they stay as they are."""
    return converted(places, own, crs, "The places") if own and crs and own != crs else places


def places_among(points: Any, crs: str, may_be_pairs: bool) -> Floats | None:
    """The coordinates of points that are places; None for names of vertices."""
    if (geometries := geometries_of(points)) is not None:
        return in_system(points_of(geometries).points, geometries.crs, crs)
    if (columns := named_columns(points)) is not None:
        if (axes := axes_among(columns)) is None:
            return None
        values = read_coordinates({name: columns[name] for name in axes[:2]}, "places", 2, None).values
        return in_system(values.astype(float), WGS84 if axes.in_degrees else "", crs)
    is_listed = (
        isinstance(points, list | tuple) and len(points) and np.shape(np.asarray(points[0], object)) == (2,)
    )
    if may_be_pairs and (is_listed or getattr(points, "shape", ())[1:] == (2,)):
        given: Array = read_coordinates(points, "places", 2, None).values
        return given.astype(float)
    return None
