"""The rows of a table as places on streets."""

import io
from collections.abc import Sequence

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted, number
from weakhull.basics._axes import WGS84, axes_among, north_is_first
from weakhull.engines.blocks._arcs import RADIUS, units
from weakhull.files._options import Notify, split
from weakhull.io.columns._table import Table, places
from weakhull.io.tables._features import read_features
from weakhull.io.tables._write_csv import write_csv
from weakhull.spaces.streets._ground import Ground
from weakhull.spaces.streets._sources import MAX_DISTANCE, in_system
from weakhull.spaces.streets._streets import Located, Streets
from weakhull.spaces.streets._survey import survey


def place_columns(table: Table, features: str | Sequence[str] | None) -> list[str]:
    """The east and the north coordinate; or nothing, if the table has no places."""
    if features is None:
        return table.axes or list((axes_among(table.columns) or ())[:2])
    if len(names := list(map(table.resolve, split(features)))) != 2:
        raise InputError(
            "On streets, --features names the two coordinates of a place, as in --features x,y.",
            option="features",
        )
    return names[::-1] if north_is_first(names) else names


def read_places(table: Table, columns: list[str], rows: Ints | None, crs: str) -> dict[str, Floats]:
    """Degrees are converted to the system `crs`. A geometry is in that already."""
    cells = read_features(table, dict.fromkeys(columns, "number"), rows)[0]
    own = table.crs if columns == table.axes else ""
    if not own and (axes := axes_among(columns)) and axes.in_degrees:
        own = WGS84
    return dict(zip(columns, in_system(np.column_stack(list(cells.values())), own, crs).T, strict=True))


def located(
    table: Table, cells: dict[str, Floats], rows: Ints, streets: Streets, notify: Notify
) -> tuple[Located, Ints]:
    """Those of the rows that lie within reach of a street, and where."""
    found = streets.locate(np.column_stack(list(cells.values()))[rows])
    if len(near := rows[~found.is_far]):
        farthest = int(np.nanargmax(found.distances))
        distance = distance_text(found.distances[farthest], streets.ground.unit)
        notify(
            f"Each place in {table.name} lies on its nearest street. The farthest from it, on "
            f"{table.where(rows[farthest])}, is {distance} away."
        )
    return found.take(~found.is_far), near


def distance_text(distance: float, unit: str) -> str:
    return f"{distance:,.0f}{unit}" if unit else f"{distance:.4g}"


def too_far(streets: Streets) -> str:
    return f"no street is within {streets.lines.reach:,.6g}{streets.ground.unit}"


def tell_left_out(table: Table, far: Ints, streets: Streets, is_all: bool) -> None:
    if is_all:
        x, y = streets.lines.points[0].tolist()
        advice = "Check the coordinate system and the order of the columns, or raise --max-distance."
        if not streets.ground.crs:
            advice += " The streets name no system: give it with --graph-crs."
        raise InputError(
            f"Of every place in {table.name}, {too_far(streets)}. The streets are around ({x:.8g}, {y:.8g}).",
            advice=advice,
            option="max_distance",
        )
    if len(far):
        table.notify(
            f"Left out {counted(len(far), 'row')}, because {too_far(streets)}: {places(table, far)}. "
            "To keep them, raise --max-distance."
        )


def nearest_junctions(given: Floats, known: Floats, edges: Ints, crs: str) -> Ints:
    """For a model that has only its junctions: the nearest to each place, or -1 if no street can be within reach."""
    from scipy.spatial import KDTree

    ground = Ground(crs, known)
    spans = ground.in_frame(ground.lengths(*known[edges.T]))
    limit = (MAX_DISTANCE if crs else 10 * np.median(spans)) + spans.max(initial=0)
    is_place = ground.holds(given)
    given = np.where(is_place[:, None], given, 0)
    if crs == WGS84:
        given, known = (1000 * RADIUS * units(one) for one in (given, known))
    found = KDTree(known).query(given)[1]
    apart = (
        np.linalg.norm(given - known[found], axis=1)
        if crs == WGS84
        else ground.in_frame(ground.lengths(given, known[found]))
    )
    return np.where(is_place & (apart <= limit), found, -1)


def loose_ends_table(streets: Streets, names: Sequence[object]) -> bytes:
    found = survey(streets)
    axes = ["longitude", "latitude"] if streets.ground.is_degrees else ["x", "y"]
    columns = [
        [str(names[vertex]) for vertex in found.loose],
        *(list(map(number, axis)) for axis in found.places.T),
        [str(rank + 1) for rank in found.components],
        [f"{gap:.4g}" if np.isfinite(gap) else "" for gap in found.gaps],
    ]
    stream = io.BytesIO()
    write_csv(stream, ["vertex", *axes, "component", "gap"], columns)
    return stream.getvalue()
