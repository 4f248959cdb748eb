"""Blocks as shapes in the plane, for GIS tools."""

from abc import ABC, abstractmethod
from typing import Any, Self

from weakhull.basics import Floats
from weakhull.basics._documents import Document
from weakhull.protocols._pickling import Picklable, State


def to_shapely(geometry: Document) -> Any:
    """A GeoJSON geometry as a Shapely one."""
    from shapely.geometry import shape

    return shape(geometry)


def geometry(outline: list[list[float]]) -> Document:
    """The GeoJSON geometry with these counter-clockwise vertices."""
    if len(outline) == 1:
        return {"type": "Point", "coordinates": outline[0]}
    if len(outline) == 2:
        return {"type": "LineString", "coordinates": outline}
    return {"type": "Polygon", "coordinates": [[*outline, outline[0]]]}


class Planar(Picklable, ABC):
    """A block that compares by value and, with two coordinates, is a GeoJSON geometry."""

    @classmethod
    def _unchecked(cls, points: Floats) -> Self:
        """A block from an engine, which is sound: a hull may have a million."""
        block = object.__new__(cls)
        block._hold(points)
        return block

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls._unchecked(state["points"])

    @abstractmethod
    def _hold(self, points: Floats) -> None:
        """Keep a read-only copy of the points that define the block."""

    @abstractmethod
    def _key(self) -> tuple[float, ...]: ...

    @abstractmethod
    def _outline(self) -> list[list[float]]:
        """The extreme points, counter-clockwise."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Planar) and type(other) is type(self) and other._key() == self._key()

    def __hash__(self) -> int:
        return hash(self._key())

    @property
    def __geo_interface__(self) -> Document:
        return geometry(self._outline())

    def to_shapely(self) -> Any:
        """The block, for Shapely.

        Returns
        -------
        shapely.Geometry
            A Point, a LineString or a Polygon.

        Raises
        ------
        InputError
            It is not a shape in the plane.
        """
        return to_shapely(self.__geo_interface__)
