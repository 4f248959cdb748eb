"""A safe region as slices through a set point, with its operating box and the runs nearby."""

from itertools import combinations
from typing import Any

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.geometry._faces import Faces, box_faces
from weakhull.geometry._rings import ring_between
from weakhull.hulls._largest_box import largest_box
from weakhull.plotting._scenes._scene import Section, Sections
from weakhull.protocols._blocks import faces_of_block, kept_faces

_MOST_ROWS = 3  # of slices in three columns, each through another block


def has_sections(hull: Any) -> bool:
    features = hull._space._features()
    n_free = len(features.flat.free) if features.flat else len(features.kinds)
    if hull._origin.design:
        return n_free > 1
    return bool(
        hull._origin.probability and hull._space._traits.shape == "polytope" and n_free > 2 and hull.n_blocks
    )


def sections_of(hull: Any, runs: Floats, passed: Bools, columns: list[int] | None) -> Sections:
    """Of every pair of free columns, unless two are chosen. Without `runs`, a design space shows its own."""
    space, region, design = hull._space, hull._region, hull._origin.design
    flat = space._features().flat
    if design:
        lower, upper, edges, own_runs, own_passed = design._sketches
        centre = np.array(list(design.set_point.values()))
        runs, passed = (runs, passed) if len(runs) else (own_runs, own_passed)
        box = largest_box(space, region, centre) if region.holds(centre[None])[0] else None
    else:
        lower, upper = region.fenced[0].box
        edges = []
        box = largest_box(space, region, None)
        centre = box[0] / 2 + box[1] / 2
    free = flat.free.tolist() if flat else list(range(len(centre)))
    if columns and not set(columns) <= set(free):
        columns = None  # a mixture's last share follows from the others
    pairs = [(columns[0], columns[1])] if columns else list(combinations(free, 2))
    centres = [centre]
    if len(pairs) == 3:
        others = np.delete(np.arange(len(region)), region.block_of(centre[None]).clip(0))[: _MOST_ROWS - 1]
        centres += list(region.take(others).deepest_points()) if len(others) else []
    ways = np.eye(len(centre))
    if flat:
        ways[flat.free] = flat.basis
    blocks = [kept_faces(block) or faces_of_block(block) for block in hull.blocks]
    ranges = np.where(upper > lower, upper - lower, 1)

    def section(row: int, pair: tuple[int, int]) -> Section:
        through = centres[row]
        shown = list(pair)
        rest = [column for column in free if column not in pair]

        def cut(faces: Faces) -> Floats:
            normals = faces.normals @ ways[shown].T
            slacks = faces.offsets - faces.normals @ through + 1e-9 * (np.abs(faces.normals) @ ranges)
            sides = Faces(normals, slacks + normals @ through[shown]).without_constants()
            return np.empty((0, 2)) if sides is None else ring_between(sides, lower[shown], upper[shown])

        own_edges = [
            (edge.response, edge.line if edge.columns == pair else edge.line[:, ::-1])
            for edge in edges
            if row == 0 and set(edge.columns) == set(pair)
        ]
        distances = np.linalg.norm((runs - through)[:, rest] / ranges[rest], axis=1)
        return Section(row, pair, cut(box_faces(lower, upper)), list(map(cut, blocks)), own_edges, distances)

    return Sections(
        [section(row, pair) for row in range(len(centres)) for pair in pairs],
        np.array(centres),
        (lower, upper),
        box,
        [row["specification"] for row in design.responses] if design else [],
        runs,
        passed,
    )
