"""A whole new space in one file: the line, whose blocks are intervals. docs/architecture.md walks through it."""

import numpy as np

from weakhull.protocols._conditions import Condition
from weakhull.protocols._drawing import rectangles
from weakhull.protocols._traits import Traits
from weakhull.spaces._columnar import CoordinateSpace
from weakhull.spaces._own import PlainSpace
from weakhull.spaces.inputs._coordinates import finite_floats


class LineTraits(Traits):
    name, block_noun, unit, width = "line", ("stretch", "stretches"), " m", 1
    source, picture = "columns", "plane"

    def describe(self, block):
        return f"from {block[0]:g} to {block[1]:g}"

    def conditions(self, block):
        return (Condition(*self.kinds(), *block),)

    def outlines(self, region, shown):
        ends = np.reshape([region.block(index) for index in range(len(region))], (-1, 2))
        return rectangles(ends[:, :1] * (1, 0) - (0, 0.25), ends[:, 1:] * (1, 0) + (0, 0.25))


class Line(CoordinateSpace, PlainSpace):
    _traits = LineTraits
    to_json, from_json = list, tuple

    def _encode(self, matrix):
        return finite_floats(matrix)

    def singleton(self, point):
        return float(point[0]), float(point[0])

    def distance(self, a, b):
        return max(a[0] - b[1], b[0] - a[1], 0)

    def join(self, a, b):
        return min(a[0], b[0]), max(a[1], b[1])

    def contains(self, block, point):
        return block[0] <= point[0] <= block[1]
