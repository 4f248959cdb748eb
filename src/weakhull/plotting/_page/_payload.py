"""A scene as the JSON that page.js draws."""

import math

import numpy as np

from weakhull.basics import Floats, Ints, rounded
from weakhull.basics._documents import Document
from weakhull.plotting import _maps as maps
from weakhull.plotting import _style as style
from weakhull.plotting._page._sampling import MOST_CELLS, rows_of, sample
from weakhull.plotting._page._viewport import Viewport
from weakhull.plotting._scenes._axes import pairs_of
from weakhull.plotting._scenes._scene import MOST_COLUMNS, Ladder, Paint, Pieces, PointGroup, Scene, Step

_SYMBOLS = ["circle", "square", "diamond", "cross", "x"]
_MOST_CORNERS = 1000
_MOST_EDGES = 100_000
_MOST_LEVELS = 2000
_MOST_SLICES = 12
_MOST_IN_SPACE = 300  # corners, and else directions in which to keep the outermost
_DRAWN = {0: 200, 1: 1000, 2: 1000, 3: 200}  # the most blocks of a step, by the number of columns
_DRAWN_IN_MORE, _DRAWN_WITHOUT_SLIDER = 50, 5000


def _rings(rings: dict[tuple[int, int], Floats], frame: Viewport) -> Document:
    return {
        f"{across},{up}": [
            [frame.numbers(copy[:, 0], across), frame.numbers(copy[:, 1], up)]
            for copy in frame.copies(ring[:: len(ring) // _MOST_CORNERS + 1])
        ]
        for (across, up), ring in rings.items()
        if len(ring)
    }


def _outermost(corners: Floats) -> Floats:
    """Enough of them to show the shadow on any three columns."""
    if len(corners) <= _MOST_IN_SPACE:
        return corners
    random = np.random.default_rng(0)
    width = corners.shape[1]
    is_used = random.permuted(np.tile(np.arange(width) < 3, (_MOST_IN_SPACE * (width - 2), 1)), axis=1)
    ways = random.normal(size=is_used.shape) * is_used / np.ptp(corners, axis=0).clip(1e-300)
    return np.asarray(corners[np.unique([(corners @ way).argmax() for way in ways])])


def _pieces(pieces: Pieces, columns: list[int], frame: Viewport, place_of: Ints) -> list[Document]:
    made: list[Document] = [{"text": text, "facts": facts} for text, facts in pieces.words()]
    for piece, (bounded, count) in zip(made, pieces.tested() or (), strict=False):
        piece |= {"uses": bounded, "tests": count}
    if (members := pieces.members()) is not None:
        for piece, own in zip(made, members, strict=True):
            piece["members"] = place_of[own][place_of[own] >= 0].tolist()
    elif columns and (boxes := pieces.boxes()) is not None:
        for piece, box in zip(made, boxes[:, :, columns], strict=True):
            piece["box"] = [frame.numbers(sides, column) for column, sides in enumerate(box.T)]
    elif columns:
        outlines = {(pair[0], pair[-1]): pieces.outlines(pair) for pair in pairs_of(len(columns)) or [[0]]}
        for place, piece in enumerate(made):
            piece["rings"] = _rings({pair: rings[place] for pair, rings in outlines.items()}, frame)
        for piece, corners in zip(made, (len(columns) > 2 and pieces.corners()) or (), strict=False):
            piece["corners"] = [
                frame.numbers(own, column) for column, own in enumerate(_outermost(corners).T)
            ]
    return made


def _step(step: Step, first: int = 0) -> Document:
    return step._asdict() | {
        "theta": step.theta if math.isfinite(step.theta) else None,
        "pieces": [first + piece for piece in step.pieces],
        "colours": style.hex_colours(np.array(step.colours, int)),
    }


def _caption(ladder: Ladder) -> str:
    start, limit = ladder.marked
    if ladder.own_step is None:
        return "The number of blocks at each θ of the slider."
    if start == limit:
        return f"The line marks θ = {rounded(start)}{ladder.unit}."
    if math.isfinite(limit):
        return f"The band marks the learned range: {rounded(start)} ≤ θ < {rounded(limit)}{ladder.unit}."
    return f"The band marks the learned range: θ ≥ {rounded(start)}{ladder.unit}."


def _ladder(ladder: Ladder, chosen: Ints, first: int) -> Document:
    levels = ladder.levels
    counts = ladder.counts
    start, limit = ladder.marked
    last = max(1.1 * levels[-1], 1.1 * start if math.isfinite(start) else 0) or 1.0
    # The late levels, at which few blocks are left, are the ones that show as steps.
    late = np.geomspace(1, len(levels), _MOST_LEVELS).round().astype(int)
    kept = np.unique(np.append(len(levels) - late, np.linspace(0, len(levels) - 1, _MOST_LEVELS).astype(int)))
    return {
        "steps": [_step(step, first) for step in ladder.steps],
        "enters": np.searchsorted([step.theta for step in ladder.steps], ladder.entry[chosen]).tolist(),
        "ownStep": ladder.own_step,
        "x": [*levels[kept].tolist(), last],
        "y": [*counts[kept].tolist(), int(counts[-1])],
        "marked": [min(start, last), min(limit, last)],
        "axis": f"θ in{ladder.unit}" if ladder.unit else "θ",
        "caption": _caption(ladder),
    }


def _lines(scene: Scene, frame: Viewport, is_whole: bool) -> Floats | None:
    """The shores of the land or the edges, as one path with breaks."""
    if (land := frame.land()) is not None:
        scene.notes.append(f"{maps.CREDIT}.")
        return np.vstack([np.empty((0, 2)), *(part for ring in land for part in (ring, [[np.nan] * 2]))])
    if scene.paint and (edges := scene.paint.network.edges) is not None:
        if is_whole and len(edges) <= _MOST_EDGES:
            points, starts = scene.paint.network.lines()
            return np.insert(points, starts[1:], np.nan, axis=0)
        scene.notes.append(f"The {len(edges):,} edges are too many to draw.")
    return None


def _add_streets(pieces: list[Document], paint: Paint, frame: Viewport) -> None:
    streets = paint.network.streets
    if streets and (ways := paint.ways()) and len(ways.points) <= _MOST_EDGES:
        for way, piece in zip(ways.points.tolist(), paint.way_pieces[ways.owners].tolist(), strict=True):
            if piece < len(pieces):
                line = [frame.numbers(values, column) for column, values in enumerate(streets.block(way).T)]
                pieces[piece].setdefault("streets", []).append(list(zip(*line, strict=True)))


def _symbol(position: int, role: str) -> str:
    if role == "class":
        return _SYMBOLS[position % len(_SYMBOLS)]
    return "x" if role == "negative" else "circle"


def _group(position: int, group: PointGroup, is_network: bool) -> Document:
    """Among grey edges, grey negatives would be lost."""
    colour = "#222222" if is_network and group.role == "negative" else group.colour
    return group._asdict() | {"colour": colour, "symbol": _symbol(position, group.role)}


def _offered(scene: Scene) -> list[int]:
    """All columns, or else those to show first and the earliest others."""
    if (count := len(scene.points.names)) > MOST_COLUMNS:
        scene.notes.append(f"Of the {count:,} number columns, {MOST_COLUMNS} can be drawn.")
    return sorted(list(dict.fromkeys([*scene.columns, *range(count)]))[:MOST_COLUMNS])


def payload(scene: Scene) -> Document:
    points = scene.points
    notes = scene.notes
    columns = _offered(scene)
    most = _DRAWN.get(len(columns), _DRAWN_IN_MORE)
    frame = Viewport(scene, columns)
    ladder = scene.ladder(most)
    count = len(points.group)
    notable = points.wrong
    if ladder:
        notable = notable | (ladder.entry <= min(ladder.marked[1], ladder.levels[-1]))
    chosen = sample(points, notable, scene.paint is not None)
    place_of = np.full(count, -1)
    place_of[chosen] = np.arange(len(chosen))
    places = frame.placed(points.places[chosen][:, columns])
    if len(chosen) < count:
        notes.append(
            f"The page has a sample of {len(chosen):,} of the {count:,} points. Its figures count all."
        )
    if lacking := int((~np.isfinite(points.places)).any(axis=1).sum()):
        notes.append(f"A point is not drawn where it lacks a coordinate; {lacking:,} lack one.")
    if frame.leaves_out(places):
        notes.append("The picture opens on the regions. Zoom out to see the points further away.")
    own = scene.pieces.first(most if ladder else _DRAWN_WITHOUT_SLIDER)
    lines = _lines(scene, frame, len(chosen) == count)
    pieces = [
        piece
        for some in (own, *(ladder.pieces if ladder else ()))
        for piece in _pieces(some, columns, frame, place_of)
    ]
    for piece, (centre, rings) in zip(pieces, scene.slices(_MOST_SLICES), strict=False):
        piece["slice"] = {"centre": centre.tolist(), "rings": _rings(rings, frame)}
    for piece, counts in zip(pieces, scene.bars.counts.tolist() if scene.bars else (), strict=False):
        piece["counts"] = counts
    wholes = scene.wholes()
    owners = np.repeat(np.arange(len(wholes)), [whole.n_pieces for whole in wholes])
    for piece, owner in zip(pieces, owners.tolist(), strict=False):
        piece["whole"] = owner
    holders = scene.holders()
    if scene.paint:
        _add_streets(pieces[: len(own)], scene.paint, frame)
    label = "" if ladder is None else "The result"
    result = Step(
        ladder.marked[0] if ladder else 0,
        label,
        scene.status,
        [*range(len(own))],
        own.colours.tolist(),
        len(scene.pieces),
    )
    return {
        "title": scene.title,
        "notes": notes,
        "caution": scene.caution,
        "caveat": scene.caveat,
        "caption": scene.bars and scene.bars.caption,
        "opensOnBars": scene.opens_on_bars,
        "names": [points.names[column] for column in columns],
        "width": len(points.names),
        "axes": list(map(frame.axis, range(len(columns)))),
        "aspect": frame.aspect,
        "columns": list(map(columns.index, scene.columns if len(scene.columns) <= 3 else scene.columns[:2])),
        "lines": None
        if lines is None
        else [frame.numbers(values, column) for column, values in enumerate(lines.T)],
        "pale": style.PALE,
        "tint": style.TINT if scene.is_layered else None,
        "isMap": frame.is_map,
        "isNetwork": scene.paint is not None,
        "colours": {"land": style.LAND, "water": style.WATER, "wrong": style.WRONG},
        "groups": [_group(own, group, scene.paint is not None) for own, group in enumerate(points.groups)],
        "places": [frame.numbers(values, column) for column, values in enumerate(places.T)],
        "group": points.group[chosen].tolist(),
        "header": list(points.listing.columns[:MOST_CELLS]),
        "rows": rows_of(points, chosen),
        "wrong": np.flatnonzero(points.wrong[chosen]).tolist(),
        "outside": None if scene.outside is None else np.flatnonzero(scene.outside[chosen]).tolist(),
        "decider": None if scene.decider is None else scene.decider[chosen].tolist(),
        "holder": None if holders is None else holders[chosen].tolist(),
        "wholes": [{"text": whole.text, "facts": whole.facts} for whole in wholes],
        "pieces": pieces,
        "own": _step(result),
        "ladder": ladder and _ladder(ladder, chosen, len(own)),
    }
