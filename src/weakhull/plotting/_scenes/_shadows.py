"""Blocks that have more columns than a picture."""

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.plotting._scenes._axes import pairs_of
from weakhull.plotting._scenes._scene import MOST_COLUMNS, Scene
from weakhull.protocols._drawing import View

_BLOCKS, _ROWS = 20, 500  # the most by which a pair of columns is judged


def as_shadows(scene: Scene, view: View, outside: Bools) -> None:
    """`outside` are the points in no block. Unless the user chose columns, those come first that hide the fewest."""
    width = len(scene.points.names)
    rows = scene.points.places[outside]
    scene.outside = outside
    scene.caveat = f"The outlines are shadows of blocks in {width} columns. " + (
        "Pale points are in no block." if len(outside) else "A point within one may lie outside its block."
    )
    if view.columns is None and len(rows):
        rows = rows[:: len(rows) // _ROWS + 1]
        pieces = scene.pieces.first(_BLOCKS)
        pairs = pairs_of(min(width, MOST_COLUMNS))
        scene.columns = min(pairs, key=lambda pair: _within(pieces.outlines(pair), rows[:, pair]))


def _within(rings: list[Floats], points: Floats) -> int:
    """How many points are in or on any of these convex rings, which may turn either way."""
    held = np.zeros(len(points), bool)
    for ring in filter(len, rings):
        sides = np.roll(ring, -1, axis=0) - ring
        ways = points[:, None] - ring
        turns = sides[:, 0] * ways[..., 1] - sides[:, 1] * ways[..., 0]
        slack = 1e-9 * np.ptp(ring, axis=0).prod()
        is_between = ((ring.min(axis=0) <= points) & (points <= ring.max(axis=0))).all(axis=1)
        held |= is_between & ((turns >= -slack).all(axis=1) | (turns <= slack).all(axis=1))
    return int(held.sum())
