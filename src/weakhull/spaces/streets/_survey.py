"""What a user should know of a network of streets: its components, and its loose ends."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints, counted
from weakhull.spaces.streets._noding import components
from weakhull.spaces.streets._streets import Streets

_NEAR = 1 / 100  # of the reach: within this of another street, a loose end may be a fault


class Survey(NamedTuple):
    sizes: Ints  # the vertices in each component, the largest first
    loose: Ints  # the vertices with one street, those nearest to another street first
    places: Floats  # of those
    gaps: Floats  # infinite if no other street is near
    components: Ints  # as positions in `sizes`
    unit: str

    @property
    def is_sound(self) -> bool:
        return len(self.sizes) == 1 and not np.isfinite(self.gaps).any()

    def text(self) -> str:
        """Sentences, of which the first lacks its opening "The"."""
        text = f"streets form {counted(len(self.sizes), 'component')} of {self.sizes.sum():,} junctions"
        if len(self.sizes) > 1:
            text += f", and the largest has {self.sizes[0]:,}"
        if self.is_sound or not len(self.loose):
            return f"{text}."
        x, y = self.places[0].tolist()
        text += f". {counted(len(self.loose), 'end is', 'ends are')} loose, as at ({x:.7g}, {y:.7g})"
        if np.isfinite(self.gaps[0]):
            text += f", which is {self.gaps[0]:.3g}{self.unit} from another street"
        return f"{text}."


def survey(streets: Streets) -> Survey:
    tails, heads, _ = streets.edges
    lines = streets.lines
    degrees = np.bincount(np.append(tails, heads), minlength=streets.count)
    labels = components(streets.count, tails, heads)
    sizes = np.bincount(labels, degrees > 0).astype(np.int64)
    by_size = np.argsort(-sizes, kind="stable")
    street = np.zeros(streets.count, np.int64)
    street[tails] = street[heads] = np.arange(len(tails))
    loose = np.flatnonzero(degrees == 1)
    # A short spur is near the street that it starts from, which is no fault.
    radii = np.minimum(
        lines.ground.in_frame(lines.lengths[street[loose]]) / 2, min(lines.reach, 1000) * _NEAR
    )
    feet = lines.within(streets.positions[loose], radii)
    gaps = np.full(len(loose), np.inf)
    feet = feet.take(lines.line_of(feet.positions) != street[loose][feet.points])
    np.minimum.at(gaps, feet.points, feet.distances)
    ranks = np.argsort(by_size)[labels[loose]]
    order = np.lexsort([-ranks, gaps])
    loose = loose[order]
    return Survey(
        sizes[by_size][sizes[by_size] > 0],
        loose,
        streets.positions[loose],
        gaps[order],
        ranks[order],
        lines.ground.unit,
    )
