"""A whole new space in one file: the line, whose blocks are intervals. docs/architecture.md walks through it."""

from typing import NamedTuple

from weakhull.protocols._traits import Traits
from weakhull.spaces._columnar import CoordinateSpace
from weakhull.spaces._own import PlainSpace
from weakhull.spaces.inputs._coordinates import finite_floats


class Stretch(NamedTuple):
    lower: float
    upper: float


class Line(CoordinateSpace, PlainSpace):
    _traits = Traits(
        "line", shape="box", block_noun=("stretch", "stretches"), unit=" m", source="columns", width=1
    )
    to_json = list
    from_json = Stretch._make

    def _encode(self, matrix):
        return finite_floats(matrix)

    def _describe(self, block):
        return f"from {block.lower:g} to {block.upper:g}"

    def singleton(self, point):
        return Stretch(float(point[0]), float(point[0]))

    def distance(self, a, b):
        return max(a.lower - b.upper, b.lower - a.upper, 0)

    def join(self, a, b):
        return Stretch(min(a.lower, b.lower), max(a.upper, b.upper))

    def contains(self, block, point):
        return block.lower <= point[0] <= block.upper
