"""Hulls of many groups against GeoPandas, and a covered share against the plain hull."""

import math
from functools import partial

import geopandas
import numpy as np
import pandas as pd

import weakhull as wh
from benchmarks.measure import race

GROUPS, SIZE = 10_000, 100
DISSOLVE = "`dissolve(...).convex_hull.area`"


def grouped(random):
    """Normal clouds, with their rows shuffled."""
    group = random.permutation(np.repeat(np.arange(GROUPS), SIZE))
    x, y = (random.uniform(-40, 40, (GROUPS, 2))[group] + random.normal(0, 0.3, (len(group), 2))).T
    return pd.DataFrame({"x": x, "y": y, "species": np.array([f"species {n}" for n in range(GROUPS)])[group]})


def homes(random, count):
    """Three normal clouds, and 2% of uniform strays."""
    points = np.array([[0, 0], [9, 2], [4, 8]])[random.integers(0, 3, count)] + random.normal(size=(count, 2))
    points[: count // 50] = random.uniform(-10, 20, (count // 50, 2))
    return points


def run():
    random = np.random.default_rng(0)
    table = grouped(random)
    frame = geopandas.GeoDataFrame(table[["species"]], geometry=geopandas.points_from_xy(table.x, table.y))

    def theirs():
        return frame.dissolve("species").convex_hull.area

    def ours(space, points, theta):
        return wh.hull(space, points, theta, by="species").table()

    assert np.allclose([row["volume"] for row in ours(wh.Polygons(), table, math.inf)], theirs())
    for job, *arguments in (
        ("10⁴ groups of 100, θ = ∞", wh.Polygons(), table, math.inf),
        ("the same from the GeoDataFrame", wh.Polygons(), frame, math.inf),
        ("the same at a finite θ", wh.Polygons(), table, 0.2),
        ("the same with `LonLat`, θ = ∞", wh.LonLat(), table, math.inf),
    ):
        yield race(job, DISSOLVE, partial(ours, *arguments), theirs)
    points = homes(random, 10**6)
    for space, theta in [(wh.Polygons(), theta) for theta in (math.inf, 3, 0.3, 0.03)] + [
        (wh.Boxes(), 0.3),
        (wh.Sphere(), 30),
    ]:
        plain = partial(wh.hull, space, points, theta)
        job = f"`cover=0.95`, 10⁶ points, `{space!r}`, θ = {theta:g}".replace("inf", "∞")
        yield race(job, "the plain hull", partial(plain, cover=0.95), plain)
