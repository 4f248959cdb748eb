"""Feasibility problems on the unit cube. Each is a function that says which rows are feasible."""

import numpy as np


def _below_quantile(value, share, width, random):
    limit = np.quantile(value(random.random((20_000, width))), share)
    return lambda rows: value(rows) <= limit


def ellipsoids(width, random, count=2):
    """Tilted ones, which fill 10 to 30% of the cube, and may touch each other or its sides."""
    centres = random.uniform(0.2, 0.8, (count, width))
    maps = np.linalg.qr(random.normal(size=(count, width, width))).Q * random.uniform(
        0.6, 1.4, (count, 1, width)
    )

    def value(rows):
        return np.min(
            [np.linalg.norm((rows - c) @ m, axis=1) for c, m in zip(centres, maps, strict=True)], axis=0
        )

    return _below_quantile(value, random.uniform(0.1, 0.3), width, random)


def ellipsoid(width, random):
    return ellipsoids(width, random, 1)


def constraints(width, random):
    """Two more linear limits than there are columns."""
    centre, normals = random.uniform(0.3, 0.7, width), random.normal(size=(width, width + 2))
    normals /= np.linalg.norm(normals, axis=0)
    return _below_quantile(
        lambda rows: ((rows - centre) @ normals).max(axis=1), random.uniform(0.1, 0.3), width, random
    )


def branin(width, random):
    """The three valleys of Branin's function. Further columns each add a parabola."""
    centre = random.uniform(0.3, 0.7, width - 2)

    def value(rows):
        x, y = 15 * rows[:, 0] - 5, 15 * rows[:, 1]
        valley = (y - 5.1 / (4 * np.pi**2) * x**2 + 5 / np.pi * x - 6) ** 2
        return (
            valley + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 60 * ((rows[:, 2:] - centre) ** 2).sum(axis=1)
        )

    return _below_quantile(value, random.uniform(0.1, 0.2), width, random)


PROBLEMS = ellipsoid, constraints, ellipsoids, branin
