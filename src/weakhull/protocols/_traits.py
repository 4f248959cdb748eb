"""What a kind of space declares of itself. These are plain facts, known before it has seen a point."""

from dataclasses import dataclass
from typing import Literal

Shape = Literal["box", "subcube", "polygon", "polytope", "members", "rule"]
"""What exports and pictures may read of a block.

A box or a subcube has `lower` and `upper`. A polygon has `vertices`, and a polytope `halfspaces()` too. Members are
a tuple of listed points. A rule is a tuple of conditions and inequalities, and lies in no space.
"""


@dataclass(frozen=True)
class Traits:
    name: str  # in the registry, in model files and on the command line
    shape: Shape | None = None
    block_noun: tuple[str, str] = "block", "blocks"
    point_noun: tuple[str, str] = "point", "points"
    unit: str = ""  # follows a distance in text
    norm: int = 1  # 2 if distances are Euclidean

    source: Literal["columns", "graph", "metric", None] = None  # of the command line's points
    width: int | None = None  # the number of columns, if it is always the same
    column_kind: str = "number"
    fixed_crs: str | None = None  # the coordinate system of its points, if it is always the same
    takes_scale: bool = False  # whether its columns may count in units of their own
    streams: bool = False  # whether the hulls of any parts of a table can be merged

    rules: Literal["conditions", "areas", "vertices", None] = None  # what a classifier learns
    mixes_kinds: bool = False  # whether a classifier also takes booleans and categories
    takes_missing: bool = False  # and missing values
    widens: bool = False  # whether a classifier's rules are slanted faces, and its hulls are widened

    @property
    def is_finite(self) -> bool:
        """Whether it lists its points."""
        return self.shape == "members"
