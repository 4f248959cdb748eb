"""The settings that a design space may hold: those within the ranges of the runs, and in their flat.

A *place* has one coordinate from 0 to 1 for each setting that is free to vary.
"""

import math

import numpy as np

from weakhull.basics import Bools, Floats, Option
from weakhull.design._factors import Factors
from weakhull.geometry._faces import Faces, box_faces, deepest
from weakhull.geometry._flats import Flat, section_for_region
from weakhull.geometry._polytopes import Fenced

_BETWEEN = 0.3  # of the way from one run to another: how far a place near a run lies from it
_STEPS = 20  # of a random walk, after which it has forgotten its start


class Domain:
    def __init__(self, factors: Factors) -> None:
        width = factors.n_open
        self.names = factors.names[:width]
        self.lower, self.upper = factors.lower[:width], factors.upper[:width]
        self.flat = _section(factors)
        self.free = self.flat.free if self.flat else np.arange(width)
        self._origin = self.lower[self.free]
        self.ranges = (self.upper - self.lower)[self.free]
        box = Fenced(box_faces(self.lower, self.upper), np.empty((0, width))).within(self.flat).faces
        self.walls = Faces(box.normals * self.ranges, box.offsets - box.normals @ self._origin)
        self._runs = self.places(factors.runs[:, :width])

    def places(self, settings: Floats) -> Floats:
        return np.asarray((settings[:, self.free] - self._origin) / self.ranges)

    def settings(self, places: Floats) -> Floats:
        values = self._origin + places * self.ranges
        return self.flat.lifted(values) if self.flat else values

    def in_settings(self, faces: Faces) -> Faces:
        """With normals of length 1."""
        normals = faces.normals / self.ranges
        normals *= np.abs(faces.normals) > 1e-9 * np.abs(faces.normals).max(
            axis=1, keepdims=True
        )  # not mere rounding
        lifted = Faces(
            normals @ np.eye(len(self.names))[self.free] + 0.0, faces.offsets + normals @ self._origin
        )
        return lifted.weighted(np.ones(len(self.names)))

    def holds(self, places: Floats) -> Bools:
        return np.asarray(self.walls.depths(places) >= 0)

    def even(self, count: int, random: np.random.Generator) -> Floats:
        """So many places, evenly spread. A mixture may fill so little of its box that they must be walked to."""
        from scipy.stats import qmc

        places = qmc.Sobol(len(self.free), seed=random).random_base2(math.ceil(math.log2(count)))[:count]
        if (is_inside := self.holds(places)).all():
            return np.asarray(places)
        starts = np.vstack([places[is_inside], deepest(self.walls, *_unit_box(len(self.free)))[0]])
        return walked(self.walls, starts[np.arange(count) % len(starts)], random)

    def near_runs(self, count: int, random: np.random.Generator) -> Floats:
        """Up to so many places. Real runs may fill little of their box, and new ones are like them."""
        runs = self._runs[np.lexsort(self._runs.T)]
        own, one, other = runs[random.integers(len(runs), size=(3, count))]
        places = (own + _BETWEEN * random.random((count, 1)) * (one - other)).clip(1e-6, 1 - 1e-6)
        return np.asarray(places[self.holds(places)])


def walked(faces: Faces, places: Floats, random: np.random.Generator) -> Floats:
    """Hit and run (Smith 1984): from each place to a random point of a random chord, again and again."""
    for _ in range(_STEPS):
        ways = random.normal(size=places.shape)
        room = (faces.offsets - places @ faces.normals.T).clip(1e-12)
        rates = ways @ faces.normals.T / room
        places = places + ways * random.uniform(1 / rates.min(axis=1), 1 / rates.max(axis=1))[:, None]
    return places


def _unit_box(width: int) -> tuple[Floats, Floats, Floats]:
    """Its corners and weights."""
    return np.zeros(width), np.ones(width), np.ones(width)


def _section(factors: Factors) -> Flat | None:
    if factors.flat is None:
        return None
    lying = f"The runs lie in a flat: {factors.flat.text(factors.names)}."
    is_open = np.arange(len(factors.names)) < factors.n_open
    advice = "Fix fewer columns with " + Option("given") + "."
    return section_for_region(factors.flat, is_open, factors.fixed, lying, advice)
