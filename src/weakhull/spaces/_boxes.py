"""Axis-aligned boxes: the blocks of R^d under the Manhattan distance."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weakhull.basics import Array, Floats, InputError, NotPlanar, column_text, number, printable
from weakhull.basics._documents import expect, field, numbers
from weakhull.engines.blocks._boxes import BoxLayout, ScaledBoxLayout, between
from weakhull.engines.blocks._layout import Layout, Shapes, shapes_from
from weakhull.geometry._boxes import BoxGeometry
from weakhull.geometry._geometry import Geometry
from weakhull.protocols._blocks import conditions_of
from weakhull.protocols._conditions import in_forms
from weakhull.protocols._features import default_names
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Region
from weakhull.protocols._traits import Traits
from weakhull.spaces._blockwise import BlockRegion, read_only
from weakhull.spaces._planar import Planar
from weakhull.spaces._scaled import ScaledSpace
from weakhull.spaces.inputs._coordinates import LARGEST, Coordinates, finite_floats, read_coordinates


class Box(Planar):
    """The closed box between two corners.

    Parameters
    ----------
    lower, upper : array-like
        The least and the greatest value in each column. Both are kept as read-only attributes.

    Raises
    ------
    InputError
        The corners differ in length, are not finite, or cross.

    Examples
    --------
    >>> Box([0, 2], [1, 2]).rule(["age", "dose"])
    '0 <= age <= 1 and dose == 2'
    """

    __match_args__ = ("lower", "upper")

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        corners = finite_floats(read_coordinates([lower, upper], "corners", None, None))
        if (crossed := corners[0] > corners[1]).any():
            raise InputError(
                f"In column {crossed.argmax()}, lower is above upper.", advice="Swap those two bounds."
            )
        self._hold(corners)

    def _hold(self, points: Floats) -> None:
        self.lower: Floats = read_only(points[0])
        self.upper: Floats = read_only(points[1])

    def _state(self) -> State:
        return {"points": np.array([self.lower, self.upper])}

    def _key(self) -> tuple[float, ...]:
        return (*self.lower.tolist(), *self.upper.tolist())

    def __repr__(self) -> str:
        return f"Box(lower={self.lower.tolist()}, upper={self.upper.tolist()})"

    def rule(self, columns: Sequence[str] | None = None) -> str:
        """The box as a conjunction of exact bounds.

        Parameters
        ----------
        columns : sequence of str, optional
            The name of each column. The default is x0, x1, ...

        Returns
        -------
        str
            One bound or range for each column.

        Raises
        ------
        ValueError
            There are more or fewer names than columns.
        """
        names = map(column_text, columns or default_names(len(self.lower)))
        return " and ".join(
            f"{name} == {number(low)}" if low == high else f"{number(low)} <= {name} <= {number(high)}"
            for name, low, high in zip(names, self.lower, self.upper, strict=True)
        )

    def _outline(self) -> list[list[float]]:
        if len(self.lower) != 2:
            raise NotPlanar(
                f"A box of {len(self.lower)} columns is not a shape in the plane.",
                advice="Learn on two columns.",
            )
        (left, bottom), (right, top) = self.lower.tolist(), self.upper.tolist()
        return list(map(list, dict.fromkeys([(left, bottom), (right, bottom), (right, top), (left, top)])))


class Boxes(ScaledSpace):
    """R^d with the Manhattan distance. A hull is a union of boxes, and prints as rules.

    Parameters
    ----------
    scale : {"range", "std"}, number, sequence or dict, optional
        For columns in different units: the length in each that counts as a distance of 1. "range" and "std" take
        it from the distinct points that span the hull. A dict goes by name, and leaves the other columns at 1.
        θ, distances and margins are in the scaled units; blocks, points and volumes stay in the original ones.
        In a hull's `space`, the attribute `scale` has the numbers that were used.

    Raises
    ------
    InputError
        `scale` is none of those.

    Examples
    --------
    >>> import weakhull as wh
    >>> print(wh.hull(wh.Boxes(), {"age": [20, 21, 60], "dose": [1, 3, 2]}, theta=5))
    20 <= age <= 21 and 1 <= dose <= 3
    age == 60 and dose == 2
    """

    _block_type: Box
    _traits = Traits(
        "boxes",
        shape="box",
        block_noun=("box", "boxes"),
        source="columns",
        takes_scale=True,
        streams=True,
        rules="conditions",
        mixes_kinds=True,
        takes_missing=True,
    )

    @property
    def _layout(self) -> Layout:
        return BoxLayout() if self._units is None else ScaledBoxLayout(self._weights)

    def _geometry(self) -> Geometry:
        return BoxGeometry(self._weights)

    def _region_of_widened(self, grown: list[Any], old: BlockRegion, negatives: Array) -> Region:
        return BlockRegion(self, shapes_from(grown, negatives[:0]))

    def _encode(self, matrix: Coordinates) -> Array:
        return self._floats(matrix, LARGEST)

    def _block(self, points: Array) -> Box:
        return Box._unchecked(points)

    def _describe(self, block: Box) -> str:
        conditions = in_forms(conditions_of(block, self._features()), self._forms)
        return printable(" and ".join(map(str, conditions)))

    def _write_shapes(self, shapes: Shapes) -> list[Any]:
        corners = zip(shapes.firsts.tolist(), shapes.lasts.tolist(), strict=True)
        return [{"lower": lower, "upper": upper} for lower, upper in corners]

    def _read_shapes(self, blocks: list[Any]) -> Shapes:
        lower, upper = (
            numbers([field(block, key, list) for block in blocks], "the corners", (None, self._width or 1))
            for key in ("lower", "upper")
        )
        sound = (lower >= -LARGEST) & (lower <= upper) & (upper <= LARGEST)
        expect(sound.all(), "a box has impossible corners")
        return between(lower, upper)
