"""The box of greatest volume inside a convex polytope."""

import numpy as np

from weakhull.basics import Floats
from weakhull.geometry._faces import Faces, box_faces, deepest

_FIRST_FACES = 100  # in the program; the others join if they are broken
_HAIR = 1e-9


def inner_box(faces: Faces, lower: Floats, upper: Floats, centre: Floats | None) -> tuple[Floats, Floats]:
    """Of a polytope between two corners, and around a centre inside it if one is given.

    A box lies within a face if its centre is below it by its half-widths times the sizes of the face's factors. So
    this is a convex program: the greatest sum of the logs of the half-widths, under linear constraints.
    """
    is_open = upper > lower
    start = (
        deepest(faces, lower, upper, 1 / np.where(is_open, upper - lower, 1))[0] if centre is None else centre
    )
    ranges = (upper - lower)[is_open]
    walls = faces.plus(box_faces(lower, upper))
    normals = walls.normals[:, is_open] * ranges
    lengths = np.abs(normals).sum(axis=1)
    room = ((walls.offsets - walls.normals @ start) / np.where(lengths > 0, lengths, 1))[lengths > 0].clip(0)
    normals = normals[lengths > 0] / lengths[lengths > 0, None]
    # A centre on a face leaves no width in the columns of that face.
    is_free = ~(np.abs(normals[room <= _HAIR]) > _HAIR).any(axis=0)
    shift, half = np.zeros((2, len(ranges)))
    if is_free.any():
        cuts = (room > _HAIR) & normals[:, is_free].any(axis=1)
        shift[is_free], half[is_free] = _solved(
            normals[cuts][:, is_free], room[cuts], may_move=centre is None
        )
    middle, reach = start.copy(), np.zeros(len(start))
    middle[is_open] += shift * ranges
    reach[is_open] = half * ranges
    return np.maximum(middle - reach, lower), np.minimum(middle + reach, upper)


def _solved(normals: Floats, room: Floats, may_move: bool) -> tuple[Floats, Floats]:
    """The way to the box's centre, and its half-widths."""
    from scipy.optimize import minimize

    width = normals.shape[1]
    # Each column counts in the half-width that it could have alone, which suits the solver's tolerances.
    units = 1 / (np.abs(normals) / room[:, None]).max(axis=0)
    rows = np.hstack([normals * may_move, np.abs(normals)]) * np.tile(units, 2) / room[:, None]
    found = start = np.append(np.zeros(width), np.full(width, 0.9 / width))
    used = np.argsort(room, kind="stable")[:_FIRST_FACES]
    while True:
        found = minimize(
            lambda box: (-np.log(box[width:]).sum(), np.append(np.zeros(width), -1 / box[width:])),
            start,
            jac=True,
            method="SLSQP",
            bounds=[(-1e6, 1e6)] * width + [(1e-9, 1e6)] * width,
            constraints={
                "type": "ineq",
                "fun": lambda box, own=rows[used]: 1 - own @ box,
                "jac": lambda box, own=rows[used]: -own,
            },
            options={"ftol": 1e-12, "maxiter": 500},
        ).x
        heights = rows @ found
        if (
            not len(broken := np.setdiff1d(np.argsort(-heights)[:_FIRST_FACES], used))
            or heights[broken].max() <= 1
        ):
            break
        used = np.union1d(used, broken)
    shift, half = np.split(found / max(heights.max(), 1) * np.tile(units, 2), 2)
    return shift * may_move, half * (1 - _HAIR)
