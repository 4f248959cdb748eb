"""Where rules are blocks of a space, such as polygons: a row meets the rule whose block holds it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.columns._cells import Columns
from weakhull.geometry._faces import Faces
from weakhull.protocols._forms import tagged
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import BlockSpace


class Areas(NamedTuple):
    space: BlockSpace
    region: Region  # one block a rule
    # If they were fitted by likelihood: each rule's faces on `Geometry.located`, and the training rows' range there.
    faces: Sequence[Faces] = ()
    extent: tuple[Floats, Floats] | None = None

    def points(self, table: Columns) -> Floats:
        columns = {name: tagged(cells.values, self.space._forms.get(name)) for name, cells in table.items()}
        return self.region.recognised(self.space._read(columns, "rows"))

    def meeting(self, rule: int, table: Columns) -> Ints:
        return np.flatnonzero(self.region.take(np.array([rule])).block_of(self.points(table)) >= 0)

    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        nearest, distances = self.region.take(rules).nearest(self.points(table))
        return rules[nearest], distances

    def depths(self, table: Columns) -> Iterator[Floats]:
        """In each rule."""
        places = self.space._geometry().located(self.points(table))
        return (faces.depths(places) for faces in self.faces)
