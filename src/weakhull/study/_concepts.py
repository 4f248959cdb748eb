"""Planted target concepts, and labelled samples of them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from weakhull.basics import Array, Bools, InputError, _arguments, counted
from weakhull.hulls._hull import Hull
from weakhull.hulls._spanning import hull
from weakhull.spaces._graph import Graph
from weakhull.study._seeds import Seed, generator

Draw = Callable[[np.random.Generator, int], Array]

_MOST_DRAWS = 10**6  # in a row that all miss the class, before it counts as too rare


@dataclass(frozen=True, eq=False)
class Concept:
    """A θ-convex target, with the uniform distribution on its domain. The `planted_*` functions make these.

    Attributes
    ----------
    hull : Hull
        The target. It gives the `space`, `theta` and `blocks`, and the true labels through `contains`.
    generators : numpy.ndarray
        The points whose hull it is.
    """

    hull: Hull
    generators: Array = field(repr=False)
    _anywhere: Draw = field(repr=False)
    _inside: Draw = field(repr=False)

    def sample(self, count: int, *, seed: Seed = None) -> tuple[Array, Bools]:
        """Draw independent uniform points of the domain.

        Parameters
        ----------
        count : int
            How many.
        seed : int or numpy.random.Generator, optional
            For a result that can be repeated.

        Returns
        -------
        points : numpy.ndarray
            One row, or one vertex, each.
        labels : numpy.ndarray of bool
            Whether each is in the target.

        Raises
        ------
        InputError
            `count` is not a whole number from 0 up.
        """
        points = self._anywhere(generator(seed), _arguments.whole(count, "count", 0))
        return points, self.hull.contains(points)

    def examples(self, positives: int, negatives: int, *, seed: Seed = None) -> tuple[Array, Array]:
        """Draw independent uniform points of the target, and of the rest of the domain.

        Parameters
        ----------
        positives, negatives : int
            How many of each.
        seed : int or numpy.random.Generator, optional
            For a result that can be repeated.

        Returns
        -------
        positives, negatives : numpy.ndarray
            The points, ready for `learn`.

        Raises
        ------
        InputError
            A count is not valid, or one of the classes is too rare to draw from.
        """
        positives = _arguments.whole(positives, "positives", 0)
        negatives = _arguments.whole(negatives, "negatives", 0)
        inside = self._sift(self._inside, rng := generator(seed), positives, True)
        return inside, self._sift(self._anywhere, rng, negatives, False)

    def _sift(self, draw: Draw, rng: np.random.Generator, count: int, label: bool) -> Array:
        found = [draw(rng, 0)]
        missing = count
        misses = 0
        while missing:
            if misses >= _MOST_DRAWS:
                raise InputError(
                    f"None of {misses:,} random points was {'inside' if label else 'outside'} the target. "
                    "Plant one with another theta or seed, or call sample(), which takes any class."
                )
            points = draw(rng, max(4 * missing, min(misses, 2**14)))
            found.append(points[self.hull.contains(points) == label][:missing])
            missing -= len(found[-1])
            misses = 0 if len(found[-1]) else misses + len(points)
        return np.concatenate(found)


def _among(vertices: Array, rng: np.random.Generator, count: int) -> Array:
    return vertices[rng.integers(len(vertices), size=count)]


def planted_vertices(space: Graph, n_generators: int, theta: float, *, seed: Seed = None) -> Concept:
    """The θ-convex hull of some distinct vertices, drawn uniformly.

    Parameters
    ----------
    space : Graph
        Where to plant it.
    n_generators : int
        How many vertices to draw.
    theta : float
        The θ of their hull.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated.

    Returns
    -------
    Concept
        The target, from which examples can be drawn.

    Raises
    ------
    InputError
        `space` is not a `Graph`, or has too few vertices.

    Examples
    --------
    >>> from weakhull.study import grid_graph
    >>> concept = planted_vertices(grid_graph(30).space, 10, theta=6, seed=0)
    >>> positives, negatives = concept.examples(20, 20, seed=0)
    >>> bool(concept.hull.contains(positives).all()), bool(concept.hull.contains(negatives).any())
    (True, False)
    """
    if not isinstance(space, Graph):
        raise InputError(
            f"space is a {type(space).__name__}, not a Graph.",
            advice="Give weakhull.Graph(...), or the .space of a generated graph.",
        )
    if _arguments.whole(n_generators, "n_generators") > len(space):
        raise InputError(
            f"n_generators is {n_generators}, but the graph has {counted(len(space), 'vertex', 'vertices')}.",
            advice="Give at most that many.",
        )
    vertices = space._vertices.names
    generators = vertices[generator(seed).choice(len(vertices), n_generators, replace=False)]
    target = hull(space, generators, theta)
    return Concept(
        target, generators, partial(_among, vertices), partial(_among, vertices[target.contains(vertices)])
    )
