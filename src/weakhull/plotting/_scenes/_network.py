"""Where the points and the edges of a finite space are drawn."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._wording import size_text
from weakhull.exports._positions import positions_of
from weakhull.plotting._maps import KM_A_DEGREE
from weakhull.plotting._scenes._axes import ground_unit
from weakhull.protocols._abilities import HasEdges, ListsPoints, StreetMap

if TYPE_CHECKING:
    from weakhull.engines.blocks._layout import Shapes


class Network(NamedTuple):
    positions: Floats
    edges: Ints | None  # two vertices each; None in a metric space
    axes: Sequence[str] = ()
    streets: "Shapes | None" = None  # to draw in place of the edges
    squeeze: float = 1.0  # what a unit across is worth in units upwards
    scale: tuple[str, float] | None = (
        None  # for a scale bar on streets: a unit, and how many a step across is
    )

    def lines(self) -> tuple[Floats, Ints]:
        """The points of a graph's streets or else its edges, and where each line starts and the last ends."""
        assert self.edges is not None
        return self.streets or (
            self.positions[self.edges].reshape(-1, 2),
            np.arange(0, self.edges.size + 1, 2),
        )


def network_of(space: ListsPoints, given: Any = None) -> Network:
    """At the positions given, or else at the space's own."""
    positions = positions_of(space, given)
    if not isinstance(space, HasEdges):
        features = space._features()
        has_own_axes = given is None and len(features.kinds) == 2
        return Network(positions, None, (features.names or ()) if has_own_axes else ())
    edges = space._edge_list()[0]
    if given is not None or (streets := space._street_map()) is None:
        return Network(positions, edges)
    squeeze = math.cos(math.radians(streets.courses.points[0, 1])) if streets.is_degrees else 1.0
    squeeze = max(squeeze, 0.01)
    scale = (
        (" m", 1000 * KM_A_DEGREE * squeeze) if streets.is_degrees else (ground_unit(space) or " units", 1.0)
    )
    return Network(positions, edges, (), streets.courses, squeeze, scale)


def streets_text(length: float, streets: StreetMap) -> str:
    return f"{size_text(length)}{streets.length_unit or ' units'} of streets"
