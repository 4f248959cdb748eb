"""One convex polytope, as users see it."""

import numpy as np
from numpy.typing import ArrayLike

from weakhull.basics import Floats, InputError, NotPlanar, counted, flag_hint
from weakhull.geometry._faces import faces_of
from weakhull.protocols._pickling import State
from weakhull.protocols._registry import space_class
from weakhull.spaces._blockwise import read_only
from weakhull.spaces._planar import Planar


class Polytope(Planar):
    """A closed convex polytope, which may be flat, or a single point.

    Parameters
    ----------
    vertices : array-like of shape (n, d)
        Points that span it. The read-only attribute keeps its extreme points, in lexicographic order; in the plane,
        counter-clockwise from the least.

    Raises
    ------
    InputError
        There is no point, a coordinate is not finite, or there are more than 8 columns.

    Examples
    --------
    >>> Polytope([[0, 0, 0], [2, 2, 2], [1, 1, 1]])
    Polytope(vertices=[[0.0, 0.0, 0.0], [2.0, 2.0, 2.0]])
    """

    __match_args__ = ("vertices",)

    def __init__(self, vertices: ArrayLike) -> None:
        space, rows = space_class("polytopes")()._bind(vertices, "vertices")
        if not len(rows):
            raise InputError("A polytope has at least one vertex.", advice="Give some points.")
        self._hold(space._convex_hull(rows).points)

    def _hold(self, points: Floats) -> None:
        self.vertices: Floats = read_only(points)

    def _state(self) -> State:
        return {"points": self.vertices}

    def _key(self) -> tuple[float, ...]:
        return (self.vertices.shape[1], *self.vertices.ravel().tolist())

    def __repr__(self) -> str:
        return f"Polytope(vertices={self.vertices.tolist()})"

    def halfspaces(self) -> tuple[Floats, Floats]:
        """The polytope as the points x with `normals @ x <= offsets`, in the columns' own units.

        These are floats, rounded outwards, where membership is exact. Faces can be far more than vertices: a hundred
        vertices in six dimensions have thousands. A widened hull's blocks have few.

        Returns
        -------
        normals : numpy.ndarray of shape (faces, d)
            Unit vectors that point outwards. A flat polytope has two opposite ones for each dimension that it lacks.
        offsets : numpy.ndarray of shape (faces,)
            One for each.

        Examples
        --------
        >>> Polytope([[1], [4]]).halfspaces()[1].tolist()
        [4.0, -1.0]
        """
        faces = faces_of(self.vertices)
        order = np.lexsort(-faces.normals.T[::-1])
        return faces.normals[order], faces.offsets[order]

    def _in_brief(self) -> tuple[str, Floats]:
        """A few words, and the place that follows them."""
        count = len(self.vertices)
        words = {1: "a point at", 2: "a segment around"}.get(
            count, f"{counted(count, 'vertex', 'vertices')} around"
        )
        return words, self.vertices.mean(axis=0)

    def _in_words(self) -> str:
        words, middle = self._in_brief()
        return f"{words} ({', '.join(f'{value:.6g}' for value in middle)})"

    def _outline(self) -> list[list[float]]:
        if (width := self.vertices.shape[1]) != 2:
            raise NotPlanar(
                f"A polytope of {counted(width, 'column')} is not a shape in the plane.",
                advice="Learn on two, or fix the others of a classifier's region with `given`"
                + flag_hint("given")
                + ".",
            )
        return list(self.vertices.tolist())
