"""Reading a block from outside. `Traits.shape` says what all blocks of a space have; some have more."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Protocol

import numpy as np

from weakhull.basics import Array, Floats, NotPlanar
from weakhull.basics._documents import Document
from weakhull.geometry._faces import Faces, box_faces
from weakhull.geometry._flats import Flat
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._features import Features
from weakhull.protocols._space import Space


class Bounded(Protocol):
    """A box or a subcube. With one column, the bounds may be plain numbers."""

    @property
    def lower(self) -> Array: ...

    @property
    def upper(self) -> Array: ...


class Spanned(Protocol):
    """A polygon or a polytope."""

    @property
    def vertices(self) -> Floats: ...


class Sided(Spanned, Protocol):
    """A polytope."""

    def halfspaces(self) -> tuple[Floats, Floats]: ...


class Curved(ABC):
    """A polygon on the globe, whose edges are not straight in degrees."""

    @abstractmethod
    def _covering(self) -> Document:
        """A GeoJSON geometry that holds every point of it, where `__geo_interface__` can only come close."""

    @abstractmethod
    def _drawn(self, sag: float) -> Floats:
        """Its outline in degrees, which misses an edge by at most this share of its size."""


class Constraints(NamedTuple):
    """A block as the hull of some vertices; or else as the points of a box within some faces, and in a flat."""

    vertices: Floats | None = None
    box: tuple[Floats, Floats] | None = None
    faces: Faces | None = None
    flat: Flat | None = None


class KeptAsFaces(ABC):
    """A polytope whose few faces are exact, and whose many vertices are not."""

    @abstractmethod
    def _constraints(self) -> Constraints: ...


def kept_faces(block: object) -> Faces | None:
    """Those of a polytope that is kept as faces, with its box but without the sides of a flat."""
    if isinstance(block, KeptAsFaces) and (kept := block._constraints()).box and kept.faces:
        return box_faces(*kept.box).plus(kept.faces)
    return None


def faces_of_block(block: Sided) -> Faces:
    return Faces(*block.halfspaces())


def bounds_of(block: Bounded) -> tuple[Floats, Floats]:
    return np.array(block.lower, float, ndmin=1), np.array(block.upper, float, ndmin=1)


def conditions_of(block: Bounded, features: Features) -> Conjunction:
    """One for each column, but for the free variables of a subcube."""
    lower, upper = bounds_of(block)
    conditions = []
    for (name, kind), low, high in zip(features.kinds.items(), lower.tolist(), upper.tolist(), strict=True):
        if kind != "boolean":
            conditions.append(Condition(name, low, high))
        elif low == high:
            conditions.append(Condition(name, values=(bool(low),)))
    return tuple(conditions)


def geometry_of(block: Any, space: Space | None, covering: bool = False) -> Document:
    """A block as a GeoJSON geometry."""
    if covering and isinstance(block, Curved):
        return dict(block._covering())
    if not hasattr(type(block), "__geo_interface__"):
        raise NotPlanar(
            f"The blocks of {space!r} are not shapes in the plane.",
            advice="Use polygons, or boxes of two columns.",
        )
    return dict(block.__geo_interface__)
