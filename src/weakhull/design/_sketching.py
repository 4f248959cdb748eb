"""What a design space keeps for its pictures: the edge of each specification in each slice, and the nearby runs."""

from itertools import combinations

import numpy as np

from weakhull.basics import Floats
from weakhull.design._domain import Domain
from weakhull.design._process import Process
from weakhull.design._results import RunResults
from weakhull.hulls._design_report import Edge, Sketches

_GRID = 41  # places along each side of a slice
_MOST_RUNS = 300


def sketches_of(
    process: Process, domain: Domain, results: RunResults, set_point: Floats, probability: float
) -> Sketches:
    factors = process.factors
    runs = factors.runs[:, : factors.n_open]
    # Runs with another value of a given category are not in this picture.
    has_other_level = (factors.runs[:, factors.n_open :] != factors.fixed)[
        :, factors.is_category[factors.n_open :]
    ]
    rows = np.flatnonzero((results.passed | results.failed) & ~has_other_level.any(axis=1))
    centre = domain.places(set_point[None])
    distances = np.linalg.norm(domain.places(runs[rows]) - centre, axis=1)
    rows = rows[np.lexsort([results.passed[rows], *runs[rows].T, distances])[:_MOST_RUNS]]
    edges = [
        edge
        for pair in combinations(range(len(domain.free)), 2)
        for edge in _edges(process, domain, centre, pair, probability)
    ]
    return Sketches(domain.lower, domain.upper, edges, runs[rows], results.passed[rows])


def _edges(
    process: Process, domain: Domain, centre: Floats, pair: tuple[int, int], probability: float
) -> list[Edge]:
    from contourpy import contour_generator
    from scipy.special import ndtri

    grid = np.meshgrid(*np.tile(np.linspace(0, 1, _GRID), (2, 1)))
    places = np.tile(centre, (_GRID**2, 1))
    places[:, pair] = np.reshape(grid, (2, -1)).T
    columns = domain.free[list(pair)]
    is_outside = domain.walls.depths(places) < -1e-9
    edges = []
    for response, chances in enumerate(process.each_chance(domain.settings(places))):
        # On this scale the chance is nearly straight between two places of the grid.
        heights = np.ma.array(ndtri(chances.clip(1e-12, 1 - 1e-12)), mask=is_outside).reshape(_GRID, _GRID)
        for line in contour_generator(*grid, heights, line_type="Separate").lines(float(ndtri(probability))):
            shown = domain.lower[columns] + np.round(line, 4) * domain.ranges[list(pair)]
            edges.append(Edge(response, (int(columns[0]), int(columns[1])), shown))
    return edges
