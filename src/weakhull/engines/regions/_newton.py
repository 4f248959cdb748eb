"""Fisher scoring for the faces of one block, while the other blocks stay as they are.

A row's depth in a block is the least value of its faces, so each row bears on one face alone. The information matrix
therefore has one small square for each face. Magnani and Boyd (2009), "Convex piecewise-linear fitting", do the same
for least squares.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats
from weakhull.engines.jit._decorators import busy_kernel, inline, step

REACH = 10.0  # the depth beyond which a probability no longer changes, on either side
KNOTS = 640  # of the table of the link, on each side

_HALVINGS = 5
_DAMPING = 5.0  # times the ridge
_SETTLED = 0.02  # nats. A step that gains less is the last.
_HOPE = 4.0  # times the last gain: the most that further steps are expected to gain


class TrainingRows(NamedTuple):
    values: Array  # float32 [column, row], standardised; the last column is all 1
    labels: Array  # uint8
    weights: Floats
    signs: Floats  # for each column, 1 or -1 if its factor must have that sign, and otherwise 0


class Prior(NamedTuple):
    """A face of t terms with the factors w costs `strength · t/2 · log(1 + |w|² / (t · spread))`.

    This is a ridge that loosens as the face gets sharper, which clean labels need.
    """

    strength: float
    spread: float


class NewtonState(NamedTuple):
    """The faces of a block, where they put each row, and the memory in which they are improved."""

    faces: Floats  # [face, column]. A factor of 0 stays 0.
    depths: Array  # float32
    deciding: Array  # int32: for each row, the first face with the least value
    rival: Array  # float32: for each row, its depth in the other blocks
    before: Floats  # the faces
    terms: Array  # [face, term]: the columns in use
    sizes: Array  # their number, for each face
    system: Floats  # [face, term, term]: the information, with the gradient as one more row
    heights: Array  # float32, of one face
    row: Floats


def new_fit(faces: Floats, rival: Array) -> NewtonState:
    count, most = len(faces), int(np.count_nonzero(faces[:, :-1], axis=1).max()) + 1
    return NewtonState(
        faces.copy(),
        np.empty_like(rival),
        np.empty(len(rival), np.int32),
        rival,
        np.empty_like(faces),
        np.empty((count, most), np.int64),
        np.empty(count, np.int64),
        np.empty((count, most + 1, most)),
        np.empty_like(rival),
        np.empty(most),
    )


@inline
def _look_up(link: Floats, label: int, depth: float, what: int) -> float:
    """`link` is [label, knot, what]: the loss, its slope, and the information."""
    place = (min(max(depth, -REACH), REACH) + REACH) * (KNOTS / REACH)
    knot = np.uint64(place)
    low = link[label, knot, what]
    return float(low + (place - knot) * (link[label, knot + np.uint64(1), what] - low))


@step
def _place_rows(rows: TrainingRows, fit: NewtonState) -> None:
    heights, depths, deciding, constant = fit.heights, fit.depths, fit.deciding, len(rows.values) - 1
    for row in range(len(depths)):
        depths[row] = math.inf
    for face in range(len(fit.faces)):
        offset = np.float32(fit.faces[face, constant])
        for row in range(len(depths)):
            heights[row] = offset
        size = 0
        for column in range(constant):
            if fit.faces[face, column] != 0:
                factor, values = np.float32(fit.faces[face, column]), rows.values[column]
                for row in range(len(depths)):
                    heights[row] += factor * values[row]
                fit.terms[face, size] = column
                size += 1
        fit.terms[face, size] = constant
        fit.sizes[face] = size + 1
        for row in range(len(depths)):
            is_lower = heights[row] < depths[row]
            deciding[row] = np.int32(face) if is_lower else deciding[row]
            depths[row] = heights[row] if is_lower else depths[row]


@inline
def _mean_square(fit: NewtonState, face: int) -> float:
    total = 0.0
    for term in range(fit.sizes[face] - 1):
        total += fit.faces[face, fit.terms[face, term]] ** 2
    return total / max(fit.sizes[face] - 1, 1)


@step
def _objective(rows: TrainingRows, link: Floats, prior: Prior, fit: NewtonState) -> float:
    _place_rows(rows, fit)
    total = 0.0
    for row in range(len(fit.depths)):
        total += rows.weights[row] * _look_up(link, rows.labels[row], max(fit.depths[row], fit.rival[row]), 0)
    for face in range(len(fit.faces)):
        total += (
            prior.strength * (fit.sizes[face] - 1) / 2 * math.log1p(_mean_square(fit, face) / prior.spread)
        )
    return total


@step
def _sum_information(rows: TrainingRows, link: Floats, prior: Prior, fit: NewtonState) -> None:
    """Into the lower triangle of each face's system."""
    system, values = fit.system, fit.row
    for face in range(len(system)):
        size, ridge = fit.sizes[face], prior.strength / (prior.spread + _mean_square(fit, face))
        for first in range(size):
            for second in range(first):
                system[face, first, second] = 0
            # Damping keeps a face of few rows from leaping, which would cut short the step of all.
            system[face, first, first] = _DAMPING * ridge
            system[face, size, first] = ridge * fit.faces[face, fit.terms[face, first]] * (first < size - 1)
    for row in range(len(fit.depths)):
        depth = fit.depths[row]
        if abs(depth) < REACH and depth > fit.rival[row]:
            own, weight = np.uint32(fit.deciding[row]), rows.weights[row]
            slope = weight * _look_up(link, rows.labels[row], depth, 1)
            information, size = weight * _look_up(link, 0, depth, 2), np.uint64(fit.sizes[own])
            for first in range(size):
                values[first] = rows.values[np.uint64(fit.terms[own, first]), row]
                system[own, size, first] += slope * values[first]
                weighted = information * values[first]
                for second in range(first + np.uint64(1)):
                    system[own, first, second] += weighted * values[second]


@step
def _solve(system: Floats, size: int) -> float:
    """By Cholesky's method, in place: the last row becomes the step. Returns the gain that it promises."""
    for first in range(size + 1):
        for second in range(min(first + 1, size)):
            rest = system[first, second]
            for term in range(second):
                rest -= system[first, term] * system[second, term]
            system[first, second] = (
                math.sqrt(max(rest, 1e-12)) if first == second else rest / system[second, second]
            )
    promise = 0.0
    for first in range(size):
        promise += system[size, first] ** 2 / 2
    for first in range(size - 1, -1, -1):
        for term in range(first + 1, size):
            system[size, first] -= system[term, first] * system[size, term]
        system[size, first] /= system[first, first]
    return promise


@step
def _move(rows: TrainingRows, fit: NewtonState, length: float) -> None:
    """From the faces before. A factor stops just short of a sign that it may not have."""
    for face in range(len(fit.faces)):
        size = fit.sizes[face]
        for term in range(size):
            column = fit.terms[face, term]
            old = fit.before[face, column]
            new = old - length * fit.system[face, size, term]
            is_barred = term < size - 1 and (new == 0 or new * rows.signs[column] < 0)
            fit.faces[face, column] = math.copysign(1e-9, old) if is_barred else new


@busy_kernel
def improve(
    rows: TrainingRows, link: Floats, prior: Prior, fit: NewtonState, steps: int, goal: float
) -> float:
    """Take up to so many steps, or until `goal` is out of reach. Returns the loss of all rows, plus the prior."""
    least, length = _objective(rows, link, prior, fit), 1.0
    for _ in range(steps):
        _sum_information(rows, link, prior, fit)
        promise = 0.0
        for face in range(len(fit.faces)):
            promise += _solve(fit.system[face], fit.sizes[face])
            for column in range(fit.faces.shape[1]):
                fit.before[face, column] = fit.faces[face, column]
        if promise < _SETTLED:
            break
        now = least
        for attempt in range(_HALVINGS + 1):
            _move(rows, fit, length if attempt < _HALVINGS else 0.0)
            now = _objective(rows, link, prior, fit)
            if now < least:
                break
            length /= 2
        gain, least = least - now, now
        if gain < _SETTLED or least - max(_HOPE * gain, promise) > goal:
            break
        longest = 2.0 if gain > promise else 1.0  # sharp faces need longer steps than Newton's
        length = min(2 * length, longest)
    return least
