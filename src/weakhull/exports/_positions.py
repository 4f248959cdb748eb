"""Positions in the plane for the points of a finite space, such that distances look about right."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError
from weakhull.protocols._abilities import HasEdges, HasMatrix, ListsPoints

_PIVOTS = 40
_SMALL = 1200  # components up to this size are refined against all their distances
_CAREFUL = 100  # this many of the largest components are laid out; the rest become little rings


def positions_of(space: ListsPoints, given: Any = None) -> Floats:
    """Those given, checked; or else the space's own; or else a layout."""
    if given is not None:
        return _checked(given, space._point_names())
    if isinstance(space, HasEdges):
        streets = space._street_map()
        return streets.positions if streets else _of_graph(space.adjacency())
    assert isinstance(space, HasMatrix)
    points = space._made_from()
    return points.copy() if points is not None and points.shape[1] == 2 else _of_matrix(space._matrix)


def _checked(positions: Any, names: list[Any]) -> Floats:
    if isinstance(positions, Mapping):
        positions = [positions.get(name, (np.nan, np.nan)) for name in names]
    placed = np.asarray(positions, float)
    if placed.shape != (len(names), 2):
        raise InputError(
            f"The positions have shape {placed.shape}.",
            advice=f"Give a dict from vertex to (x, y), or {len(names)} rows of two numbers in the order of the "
            "space's vertices.",
        )
    return placed


def _of_matrix(matrix: Floats) -> Floats:
    def distances_from(row: int) -> Floats:
        return np.asarray(np.minimum(matrix[row], 2 * matrix[row][matrix[row] < math.inf].max()))

    return _scaling(len(matrix), distances_from)


def _scaling(count: int, distances_from: Callable[[int], Floats]) -> Floats:
    """Pivot multidimensional scaling, which needs the distances from only a few points."""
    if count < 2:
        return np.zeros((count, 2))
    rows = []
    nearest = np.full(count, math.inf)
    for _ in range(min(_PIVOTS, count)):
        rows.append(distances_from(int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = (np.array(rows).T / (np.max(rows) or 1)) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    left, strength, _ = np.linalg.svd(squares, full_matrices=False)
    strength[strength < 1e-12 * strength[0]] = 0  # points on a line
    return np.asarray(left[:, :2] * np.sqrt(strength[:2]))


def _refined(positions: Floats, distances: Floats) -> Floats:
    """Stress majorisation, which parts the vertices that scaling puts on one spot."""
    from scipy.spatial.distance import cdist

    distances = distances / (distances.max() or 1)
    weights = 1 / np.maximum(distances, 1e-3) ** 2
    np.fill_diagonal(weights, 0)
    positions = positions / (np.ptp(positions) or 1) + np.random.default_rng(0).normal(
        0, 1e-3, positions.shape
    )
    for _ in range(80):
        push = weights * distances / np.maximum(cdist(positions, positions), 1e-9)
        pulled = (weights - push) @ positions + push.sum(axis=1)[:, None] * positions
        positions = pulled / weights.sum(axis=1)[:, None]
    return positions


def _of_component(adjacency: Any) -> Floats:
    from scipy.sparse.csgraph import dijkstra

    positions = _scaling(adjacency.shape[0], lambda vertex: dijkstra(adjacency, indices=vertex))
    return _refined(positions, dijkstra(adjacency)) if len(positions) <= _SMALL else positions


def _of_graph(adjacency: Any) -> Floats:
    """Components go on shelves, the largest first, each with an area in proportion to its size."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(adjacency, directed=False)[1]
    components = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    positions = np.zeros((len(labels), 2))
    shelf = 1.15 * math.sqrt(len(labels))
    x = y = height = 0.0
    for rank, members in enumerate(sorted(filter(len, components), key=len, reverse=True)):
        angles = np.arange(len(members)) * 2 * math.pi / len(members)
        part = np.column_stack([np.cos(angles), np.sin(angles)])
        if rank < _CAREFUL and len(members) > 3:
            part = _of_component(adjacency[members][:, members])
        part = (part - part.min(axis=0)) / (np.ptp(part, axis=0).max() or 1) * math.sqrt(len(members))
        width, depth = np.ptp(part, axis=0) + 1
        if x and x + width > shelf:
            x = 0.0
            y = y + height
            height = 0.0
        positions[members] = part * (1, -1) + (x, -y)
        x = x + width
        height = max(height, depth)
    return positions
