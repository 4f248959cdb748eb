"""Subcubes: the blocks of the Boolean cube under the Hamming distance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Floats, InputError, column_text, number, printable
from weakhull.basics._documents import expect, field
from weakhull.engines._tolerance import reach
from weakhull.engines.blocks._boxes import between
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.blocks._subcubes import SubcubeLayout, pack_bits, unpack_bits
from weakhull.geometry._boxes import SubcubeGeometry
from weakhull.geometry._geometry import Geometry
from weakhull.protocols._features import default_names
from weakhull.protocols._pickling import Picklable, State
from weakhull.protocols._traits import Traits
from weakhull.spaces._blockwise import BlockSpace, read_only
from weakhull.spaces.inputs._coordinates import Coordinates, read_coordinates


@dataclass(frozen=True)
class Subcube(Picklable):
    """A term of a DNF.

    Parameters
    ----------
    pattern : str
        A character for each variable: `0`, `1`, or `-` where it is free.

    Raises
    ------
    InputError
        The pattern is empty or has another character.

    Examples
    --------
    >>> Subcube("1-0").rule(["a", "b", "c"])
    'a & ~c'
    """

    pattern: str

    def __post_init__(self) -> None:
        if not isinstance(self.pattern, str) or not self.pattern or self.pattern.strip("01-"):
            raise InputError(
                f"The pattern is {self.pattern!r}.", advice="Give text with 0, 1 or - for each variable."
            )

    def _state(self) -> State:
        return {"pattern": self.pattern}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls(state["pattern"])

    @property
    def lower(self) -> Array:
        """The point with every free variable 0."""
        return read_only([value == "1" for value in self.pattern], np.uint8)

    @property
    def upper(self) -> Array:
        """The point with every free variable 1."""
        return read_only([value != "0" for value in self.pattern], np.uint8)

    def rule(self, columns: Sequence[str] | None = None) -> str:
        """The subcube as a conjunction of literals.

        Parameters
        ----------
        columns : sequence of str, optional
            The name of each column. The default is x0, x1, ...

        Returns
        -------
        str
            The literals, joined by `&`; "True" if there are none.

        Raises
        ------
        ValueError
            There are more or fewer names than columns.
        """
        pairs = zip(map(column_text, columns or default_names(len(self.pattern))), self.pattern, strict=True)
        literals = (name if value == "1" else f"~{name}" for name, value in pairs if value != "-")
        return " & ".join(literals) or "True"


def spelled_out(points: Any) -> Any:
    """Strings such as "0110" as rows of bits. Other points stay as they are."""
    if isinstance(points, str):
        points = [points]
    is_flat = isinstance(points, list | tuple | set) or len(getattr(points, "shape", ())) == 1
    if is_flat and all(isinstance(point, str) for point in points):
        if len(lengths := set(map(len, points))) > 1:
            raise InputError(
                f"The strings of bits have {min(lengths)} to {max(lengths)} letters.",
                advice="Give them all one length.",
            )
        return [[{"0": 0, "1": 1}.get(bit, bit) for bit in point] for point in points]
    return points


class Hamming(BlockSpace):
    """{0, 1}^n with the Hamming distance, for any n. A hull is a union of subcubes, and prints as a DNF.

    Points are rows of 0 and 1 or of booleans, or strings such as "0110".

    Examples
    --------
    >>> import weakhull as wh
    >>> print(wh.hull(wh.Hamming(), ["00000", "00011", "11100"], theta=2))
    (~x0 & ~x1 & ~x2) | (x0 & x1 & x2 & ~x3 & ~x4)
    """

    _block_type: Subcube
    _traits = Traits(
        "hamming",
        shape="subcube",
        block_noun=("subcube", "subcubes"),
        source="columns",
        column_kind="boolean",
        streams=True,
        rules="conditions",
        takes_missing=True,
    )
    _layout = SubcubeLayout()
    tau = 2.0

    def _check_theta(self, theta: float, name: str) -> None:
        if reach(theta) < 2:
            raise InputError(
                f"{name} is {number(theta)}, but the Hamming space needs at least 2. Below that its blocks need "
                "not be subcubes: the three points 00, 01 and 11 are 1-convex and connected."
            )

    def _coordinates(
        self, points: Any, role: str, width: int | None, columns: tuple[str, ...] | None
    ) -> Coordinates:
        return read_coordinates(spelled_out(points), role, width, columns)

    def _encode(self, matrix: Coordinates) -> Array:
        ones = matrix.values == 1
        matrix.refuse(
            ~ones & (matrix.values != 0),
            "The Hamming space takes only 0 and 1, or booleans. Recode that column, or use Boxes.",
        )
        return pack_bits(ones)

    def _geometry(self) -> Geometry:
        return SubcubeGeometry(np.ones(self._width or 0))

    def _shown(self, rows: Array) -> Array:
        return unpack_bits(rows, self._width or 0)

    def _numbers(self, rows: Array) -> Floats:
        return unpack_bits(rows, self._width or 0).astype(float)

    def _block(self, points: Array) -> Subcube:
        lower, upper = unpack_bits(points, self._width or 0)
        return Subcube(np.frombuffer(b"0-1", np.uint8)[lower + upper].tobytes().decode())

    def _describe(self, block: Subcube) -> str:
        return printable(block.rule(self._columns))

    def _write_shapes(self, shapes: Shapes) -> list[Any]:
        return [
            {"pattern": self._block(shapes.points[start : start + 2]).pattern} for start in shapes.starts[:-1]
        ]

    def _read_shapes(self, blocks: list[Any]) -> Shapes:
        patterns = [field(block, "pattern", str) for block in blocks]
        sound = all(len(one) == self._width and not one.strip("01-") for one in patterns)
        expect(sound, "a pattern is not valid")
        codes = np.frombuffer("".join(patterns).encode(), np.uint8).reshape(len(patterns), self._width or 1)
        return between(pack_bits(codes == ord("1")), pack_bits(codes != ord("0")))
