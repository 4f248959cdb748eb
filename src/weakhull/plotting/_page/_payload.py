"""An exhibit as the JSON that page.js draws."""

import math

import numpy as np

from weakhull.basics import Floats, Ints, rounded
from weakhull.basics._documents import Document
from weakhull.plotting import _maps as maps
from weakhull.plotting._page._frames import Frame
from weakhull.plotting._page._sampling import MOST_CELLS, rows_of, sample
from weakhull.protocols._exhibits import Exhibit, Ladder, Piece, Points, Step

# Okabe and Ito's colours, which colour-blind readers can tell apart, less the black and vermilion of errors.
_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#f0e442"]
_SYMBOLS = ["circle", "square", "diamond", "cross", "x"]  # which Plotly also has in 3-D
_LOOKS = {"positive": ("#0072b2", "circle"), "negative": ("#6b6b6b", "x")}
_MOST_CORNERS, _MOST_EDGES, _MOST_LEVELS = 1000, 100_000, 2000


def _groups(exhibit: Exhibit) -> list[Document]:
    groups = []
    for own, name in enumerate(exhibit.points.groups):
        look = _COLOURS[own % len(_COLOURS)], _SYMBOLS[own % len(_SYMBOLS)]
        colour, symbol = look if exhibit.decider is not None else _LOOKS.get(name, ("#b5b5b5", "circle"))
        is_quiet = exhibit.decider is None and name not in _LOOKS
        groups.append({"name": name, "colour": colour, "symbol": symbol, "quiet": is_quiet})
    return groups


def _piece(piece: Piece, frame: Frame, place_of: Ints) -> Document:
    made: Document = {"text": piece.text, "facts": piece.facts, "group": piece.group, "uses": piece.uses}
    if piece.box is not None:
        made["box"] = [frame.numbers(sides, column) for column, sides in enumerate(piece.box.T)]
    if piece.rings:
        made["rings"] = {
            f"{across},{up}": [
                [frame.numbers(copy[:, 0], across), frame.numbers(copy[:, 1], up)]
                for copy in frame.copies(ring[:: len(ring) // _MOST_CORNERS + 1])
            ]
            for (across, up), ring in piece.rings.items()
        }
    if piece.mesh:
        corners = [frame.numbers(values, column) for column, values in enumerate(piece.mesh.corners.T)]
        made["mesh"] = {"corners": corners, "triangles": piece.mesh.triangles.tolist()}
    if piece.members is not None:
        made["members"] = place_of[piece.members][place_of[piece.members] >= 0].tolist()
    return made


def _step(step: Step) -> Document:
    return step._asdict() | {"theta": step.theta if math.isfinite(step.theta) else None}


def _ladder(ladder: Ladder, chosen: Ints) -> Document:
    levels, counts, (start, limit) = ladder.levels, ladder.counts, ladder.marked
    last = max(1.1 * levels[-1], 1.1 * start if math.isfinite(start) else 0) or 1.0
    # The late levels, at which few blocks are left, are the ones that show as steps.
    late = np.geomspace(1, len(levels), _MOST_LEVELS).round().astype(int)
    kept = np.unique(np.append(len(levels) - late, np.linspace(0, len(levels) - 1, _MOST_LEVELS).astype(int)))
    caption = (
        f"The line marks θ = {rounded(start)}{ladder.unit}."
        if start == limit
        else f"The band marks the learned range: {rounded(start)} ≤ θ < {rounded(limit)}{ladder.unit}."
        if math.isfinite(limit)
        else f"The band marks the learned range: θ ≥ {rounded(start)}{ladder.unit}."
    )
    return {
        "steps": list(map(_step, ladder.steps)),
        "enters": np.searchsorted([step.theta for step in ladder.steps], ladder.entry[chosen]).tolist(),
        "ownStep": ladder.own_step,
        "x": [*levels[kept].tolist(), last],
        "y": [*counts[kept].tolist(), int(counts[-1])],
        "marked": [min(start, last), min(limit, last)],
        "axis": "θ" + f" in{ladder.unit}" * bool(ladder.unit),
        "caption": caption,
    }


def _lines(points: Points, frame: Frame, is_whole: bool, notes: list[str]) -> Floats:
    """Coastlines or edges, as one path with breaks."""
    if frame.is_map:
        notes.append(f"{maps.CREDIT}.")
        return frame.coastlines()
    if (edges := points.edges) is not None:
        if is_whole and len(edges) <= _MOST_EDGES:
            return np.hstack([points.places[edges], np.full((len(edges), 1, 2), np.nan)]).reshape(-1, 2)
        notes.append(f"The {len(edges):,} edges are too many to draw.")
    return np.empty((0, 2))


def payload(exhibit: Exhibit, lead: str) -> Document:
    points, ladder, frame, notes = exhibit.points, exhibit.ladder, Frame(exhibit), list(exhibit.notes)
    count, notable = len(points.group), exhibit.wrong
    if ladder:
        notable = notable | (ladder.entry <= min(ladder.marked[1], ladder.levels[-1]))
    chosen, place_of = sample(points, notable, len(exhibit.columns) > 2), np.full(count, -1)
    place_of[chosen], places = np.arange(len(chosen)), frame.placed(points.places[chosen])
    if len(chosen) < count:
        notes.append(
            f"The page has a sample of {len(chosen):,} of the {count:,} points. Its figures count all."
        )
    if lacking := int((~np.isfinite(points.places)).any(axis=1).sum()):
        notes.append(f"A point is not drawn where it lacks a coordinate; {lacking:,} lack one.")
    if frame.leaves_out(places):
        notes.append("The picture opens on the regions. Zoom out to see the points further away.")
    lines = _lines(points, frame, len(chosen) == count, notes)
    return {
        "title": lead + exhibit.title,
        "notes": notes,
        "names": points.plane.axes,
        "axes": list(map(frame.axis, range(places.shape[1]))),
        "aspect": frame.aspect,
        "columns": exhibit.columns,
        "lines": [frame.numbers(values, column) for column, values in enumerate(lines.T)]
        if len(lines)
        else None,
        "isMap": frame.is_map,
        "isNetwork": points.is_network,
        "colours": _COLOURS,
        "groups": _groups(exhibit),
        "places": [frame.numbers(values, column) for column, values in enumerate(places.T)],
        "group": points.group[chosen].tolist(),
        "header": list(points.listing.columns[:MOST_CELLS]),
        "rows": rows_of(points, chosen),
        "wrong": np.flatnonzero(exhibit.wrong[chosen]).tolist(),
        "decider": None if exhibit.decider is None else exhibit.decider[chosen].tolist(),
        "pieces": [_piece(piece, frame, place_of) for piece in exhibit.pieces],
        "own": _step(exhibit.own),
        "ladder": ladder and _ladder(ladder, chosen),
    }
