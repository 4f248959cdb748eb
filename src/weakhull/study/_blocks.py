"""Planting a given number of boxes, polygons or subcubes that are more than θ apart."""

from functools import partial

import numpy as np
from scipy.spatial.distance import cdist, pdist
from scipy.special import softmax

from weakhull.basics import Array, Floats, InputError, _arguments
from weakhull.hulls._chain import checked_theta
from weakhull.hulls._spanning import hull
from weakhull.spaces._boxes import Boxes
from weakhull.spaces._hamming import Hamming
from weakhull.spaces._polygons import Polygons
from weakhull.study._concepts import Concept
from weakhull.study._seeds import Seed, generator

_CLEAR = 1 + 1e-6  # blocks stay this many times θ apart, well beyond the tolerance for ties
_LEAST_THETA = 1e-4
_INSET = 1e-3  # centres keep off the walls, so that a block can grow to every side
_RAYS = 8


def planted_boxes(dimension: int, n_blocks: int, theta: float, *, seed: Seed = None) -> Concept:
    """So many random boxes in the unit cube, more than θ apart. Together they fill at most half of it.

    Parameters
    ----------
    dimension : int
        The dimension d of the cube.
    n_blocks : int
        The number of boxes.
    theta : float
        The blocks are more than this far apart.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated.

    Returns
    -------
    Concept
        The target, from which examples can be drawn.

    Raises
    ------
    InputError
        An argument is out of range, or so many blocks do not fit so far apart.

    Examples
    --------
    >>> planted_boxes(3, 4, theta=0.2, seed=0).hull
    <Hull of 4 boxes at θ = 0.2>
    """
    dimension = _arguments.whole(dimension, "dimension")
    theta = _continuous(theta)
    rng = generator(seed)
    centres = _centres(rng, n_blocks, dimension, theta, "cityblock")
    side = (0.5 / n_blocks) ** (1 / dimension)
    slack = pdist(centres, "cityblock").min() - _CLEAR * theta if n_blocks > 1 else np.inf
    start = min(_INSET, side / 4, slack / (4 * dimension))
    lower, upper = centres - start, centres + start
    for step in np.geomspace(side / 2, side / 20, 12):
        _widen(lower, upper, step * rng.random((n_blocks, dimension, 2)), theta, 0, rng)
    generators = _paths(lower, upper, (upper - lower).sum(axis=1), theta)
    cube = partial(_in_boxes, np.zeros((1, dimension)), np.ones((1, dimension)))
    return Concept(hull(Boxes(), generators, theta), generators, cube, partial(_in_boxes, lower, upper))


def planted_dnf(n_variables: int, n_blocks: int, theta: float, *, seed: Seed = None) -> Concept:
    """A random DNF with so many terms, any two of which conflict in more than θ variables.

    No literal can be dropped without bringing two terms too near, or giving one more than its part of half
    of all points.

    Parameters
    ----------
    n_variables : int
        The number n of variables.
    n_blocks : int
        The number of terms.
    theta : float
        The blocks are more than this far apart.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated.

    Returns
    -------
    Concept
        The target, from which examples can be drawn.

    Raises
    ------
    InputError
        An argument is out of range, or so many blocks do not fit so far apart.

    Examples
    --------
    >>> planted_dnf(20, 3, theta=4, seed=0).hull
    <Hull of 3 subcubes at θ = 4>
    """
    n_variables, rng = _arguments.whole(n_variables, "n_variables"), generator(seed)
    theta = checked_theta(Hamming(), theta, "theta")
    lower = _centres(rng, n_blocks, n_variables, theta, "cityblock", binary=True)
    upper = lower.copy()
    _widen(lower, upper, np.ones((n_blocks, n_variables, 2)), theta, 1, rng)
    # A subcube is the hull of its least point and that point's neighbours in it.
    terms, variables = np.nonzero(upper > lower)
    neighbours = lower[terms]
    neighbours[np.arange(len(terms)), variables] = 1
    generators = np.vstack([lower, neighbours]).astype(np.uint8)
    cube = partial(_in_subcubes, np.zeros((1, n_variables)), np.ones((1, n_variables)))
    return Concept(hull(Hamming(), generators, theta), generators, cube, partial(_in_subcubes, lower, upper))


def planted_polygons(n_blocks: int, theta: float, *, seed: Seed = None) -> Concept:
    """So many random convex polygons in the unit square, more than θ apart.

    Parameters
    ----------
    n_blocks : int
        The number of polygons.
    theta : float
        The blocks are more than this far apart.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated.

    Returns
    -------
    Concept
        The target, from which examples can be drawn.

    Raises
    ------
    InputError
        An argument is out of range, or so many blocks do not fit so far apart.

    Examples
    --------
    >>> planted_polygons(5, theta=0.1, seed=0).hull
    <Hull of 5 polygons at θ = 0.1>
    """
    theta, rng = _continuous(theta), generator(seed)
    centres = _centres(rng, n_blocks, 2, theta, "euclidean")
    angles = (np.arange(_RAYS) + rng.random((n_blocks, _RAYS))) * 2 * np.pi / _RAYS
    rays = np.stack([np.cos(angles), np.sin(angles)], axis=2)
    room = np.array([_room(centres, block, rays[block], theta) for block in range(n_blocks)])
    lengths = room * rng.uniform(0.7, 0.99, room.shape)
    tips = (centres[:, None] + lengths[..., None] * rays).reshape(-1, 2)
    generators = _paths(np.repeat(centres, _RAYS, axis=0), tips, lengths.ravel(), theta)
    target = hull(Polygons(), generators, theta)
    rings = [block.vertices for block in target.blocks]
    triangles = np.array([ring[[0, last - 1, last]] for ring in rings for last in range(2, len(ring))])
    square = partial(_in_boxes, np.zeros((1, 2)), np.ones((1, 2)))
    return Concept(target, generators, square, partial(_in_triangles, triangles))


def _continuous(theta: float) -> float:
    value = _arguments.length(theta, "theta")
    if value < _LEAST_THETA:
        raise InputError(
            f"theta is {value:g}, but a block takes about 1/θ generators.",
            advice=f"Give at least {_LEAST_THETA}: the target is then convex for every smaller θ too.",
        )
    return value


def _centres(
    rng: np.random.Generator, n_blocks: int, dimension: int, theta: float, metric: str, binary: bool = False
) -> Floats:
    """Points more than θ apart: uniform if those fit, and else remote ones from ever nearer the walls."""
    n_blocks, most = _arguments.whole(n_blocks, "n_blocks"), 0
    for shape in (1, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01):
        pool = rng.beta(shape, shape, (2000 + 10 * min(n_blocks, 10_000), dimension))
        pool = pool.round() if binary else _INSET + (1 - 2 * _INSET) * pool
        chosen, nearest = [0], cdist(pool[:1], pool, metric)[0]
        while len(chosen) < n_blocks and (free := nearest > _CLEAR * theta).any():
            chosen.append(int(free.argmax() if shape == 1 else nearest.argmax()))
            nearest = np.minimum(nearest, cdist(pool[chosen[-1:]], pool, metric)[0])
        if len(chosen) == n_blocks:
            return pool[chosen]
        most = max(most, len(chosen))
    raise InputError(
        f"n_blocks is {n_blocks:,}, but a random search found room for only {most:,} that are more than θ = "
        f"{theta:g} apart.",
        advice="Ask for fewer blocks, or lower theta.",
    )


def _widen(
    lower: Floats, upper: Floats, steps: Floats, theta: float, grain: int, rng: np.random.Generator
) -> None:
    """In random order, move each pair of faces out by its steps, unless the box gets too large or too near.

    `grain` is 1 where the only coordinates are 0 and 1, and 0 in the continuous cube.
    """
    count, dimension = lower.shape
    for block, axis in zip(*np.divmod(rng.permutation(count * dimension), dimension), strict=True):
        for side, (corner, sign) in enumerate([(lower, -1), (upper, 1)]):
            before = corner[block, axis]
            corner[block, axis] = min(max(before + sign * steps[block, axis, side], 0), 1)
            gaps = np.maximum(np.maximum(lower - upper[block], lower[block] - upper), 0).sum(axis=1)
            volume = np.prod((upper[block] - lower[block] + grain) / (1 + grain))
            if volume > 0.5 / count or (np.delete(gaps, block) <= _CLEAR * theta).any():
                corner[block, axis] = before


def _room(centres: Floats, block: int, rays: Floats, theta: float) -> Floats:
    """How far each ray runs in the square before it is θ/2 from the border of the centre's Voronoi cell.

    That part of a cell is convex, and more than θ from the like part of any other.
    """
    others = np.delete(centres, block, axis=0) - centres[block]
    distances = np.hypot(*others.T)
    normals = np.vstack([others / distances[:, None], np.eye(2), -np.eye(2)])
    offsets = np.concatenate([(distances - _CLEAR * theta) / 2, 1 - centres[block], centres[block]])
    return np.asarray(1 / (rays @ normals.T / offsets).max(axis=1))


def _paths(starts: Floats, ends: Floats, lengths: Floats, theta: float) -> Floats:
    """Points along each segment, less than θ from one to the next."""
    counts = (lengths / theta).astype(int) + 2
    return np.vstack([np.linspace(*segment) for segment in zip(starts, ends, counts, strict=True)])


def _in_boxes(lower: Floats, upper: Floats, rng: np.random.Generator, count: int) -> Floats:
    blocks = rng.choice(len(lower), count, p=softmax(np.log(upper - lower).sum(axis=1)))
    return rng.uniform(lower[blocks], upper[blocks])


def _in_subcubes(lower: Floats, upper: Floats, rng: np.random.Generator, count: int) -> Array:
    blocks = rng.choice(len(lower), count, p=softmax(np.log(2) * (upper - lower).sum(axis=1)))
    bits = rng.integers(2, size=(count, lower.shape[1]), dtype=np.uint8)
    return np.asarray(bits & upper.astype(np.uint8)[blocks] | lower.astype(np.uint8)[blocks])


def _in_triangles(triangles: Floats, rng: np.random.Generator, count: int) -> Floats:
    areas = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1]))
    chosen = triangles[rng.choice(len(triangles), count, p=areas / areas.sum())]
    return np.asarray(np.einsum("ij,ijk->ik", rng.dirichlet(np.ones(3), count), chosen))
