"""Where a climb starts: the box hull of a row and its nearest of the same class, in a few columns."""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.rules._grid import ANY, MISSING, Grid

_MOST_COLUMNS = 6
_SAMPLE = 1000  # rows among which the nearest are sought


def information(codes: Ints, classes: Ints, weights: Floats | None = None) -> float:
    """The mutual information of a column and the class."""
    width = int(classes.max()) + 1
    counts = np.bincount(codes * width + classes, weights, (int(codes.max()) + 1) * width).reshape(-1, width)
    shares = counts / counts.sum()
    chance, seen = np.outer(shares.sum(axis=1), shares.sum(axis=0)), shares > 0
    return max(float(np.sum(shares[seen] * np.log(shares[seen] / chance[seen]))), 0.0)


class Seeds:
    def __init__(self, grid: Grid, random: np.random.Generator) -> None:
        self._grid, self._random = grid, random
        self._by_class = {
            own: np.flatnonzero(grid.classes == own) for own in np.unique(grid.classes).tolist()
        }
        coarseness = np.where(grid.ordered, -(-grid.sizes // 8), 1)
        told = [
            information(own // by, grid.classes, grid.weights)
            for own, by in zip(grid.codes.T, coarseness, strict=True)
        ]
        # A column that tells nothing alone may tell much with another, so each keeps a chance.
        chances = np.sqrt(np.divide(told, max(told) or 1) + 0.02)
        self._chances = chances / chances.sum()

    def around(self, row: int) -> Ints:
        grid = self._grid
        random = self._random
        width = len(self._chances)
        count = random.integers(min(2, width), min(_MOST_COLUMNS, width) + 1)
        columns, same = random.choice(width, count, False, self._chances), self._by_class[grid.classes[row]]
        same = same if len(same) <= _SAMPLE else same[random.integers(len(same), size=_SAMPLE)]
        codes, ordered = grid.codes[np.append(row, same)][:, columns].astype(np.int64), grid.ordered[columns]
        apart = np.abs(codes - codes[0])
        distances = np.where(ordered, np.minimum(apart / grid.sizes[columns], 1), apart > 0).sum(axis=1)
        near = codes[np.argsort(distances, kind="stable")[: int(2 ** random.uniform(1.5, 5))]]
        held, box = np.bitwise_or.reduce(1 << near, axis=0), np.full(width, ANY)
        ranges = (ANY << near.min(axis=0)) & ~(ANY << (np.where(near == MISSING, -1, near).max(axis=0) + 1))
        box[columns] = held | ranges * ordered
        return box
