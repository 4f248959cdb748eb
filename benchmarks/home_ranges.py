"""What 95% ranges hold of unseen fixes on real tracks, and their areas, beside the kernel range."""

import math
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import weakhull as wh

SHARE = 0.95
SPLITS = 10
CELLS = 150  # along each side of a kernel's grid


def kernel(known, unseen, is_forward):
    """Worton's, at the reference bandwidth: the least area with 95% of the density. Gives the share and the area."""
    width = math.sqrt(known.var(axis=0, ddof=1).mean()) * len(known) ** (-1 / 6)

    def density(places):
        return np.exp(-cdist(places, known, "sqeuclidean") / (2 * width**2)).sum(axis=1)

    lower, upper = known.min(axis=0) - 4 * width, known.max(axis=0) + 4 * width
    grid = np.stack(np.meshgrid(*np.linspace(lower, upper, CELLS).T), axis=2).reshape(-1, 2)
    heights = np.sort(density(grid))[::-1]
    count = np.searchsorted(np.cumsum(heights), SHARE * heights.sum()) + 1
    return (density(unseen) >= heights[count - 1]).mean(), count * np.prod((upper - lower) / (CELLS - 1))


def convex(known, unseen, is_forward):
    found = wh.hull("polygons", known, math.inf, cover=SHARE)
    return found.score(unseen).found, found.volume


def holding(known, unseen, is_forward):
    found = wh.hull("polygons", known, holds=SHARE, order=np.arange(len(known)) if is_forward else None)
    return found.score(unseen).found, found.volume


def holding_at_random(known, unseen, is_forward):
    return holding(known, unseen, False)


def figures(method, tracks, is_forward):
    """With 70% of each track to learn from. The area is a geometric mean, as a multiple of the kernel's."""
    random = np.random.default_rng(1)
    shares, ratios = [], []
    for track in tracks:
        for _ in range(1 if is_forward else SPLITS):
            parts = np.split(track if is_forward else random.permutation(track), [round(0.7 * len(track))])
            share, area = method(*parts, is_forward)
            shares.append(share)
            ratios.append(area / kernel(*parts, is_forward)[1])
    return f"{np.mean(shares):.1%}", f"{np.exp(np.log(ratios).mean()):.2f}"


def run():
    if "WEAKHULL_DATA" not in os.environ:
        raise SystemExit("Set WEAKHULL_DATA to a folder with maps/tracks.csv.gz, which has animal, x and y.")
    warnings.simplefilter("ignore", wh.WeakHullWarning)
    table = pd.read_csv(Path(os.environ["WEAKHULL_DATA"]) / "maps" / "tracks.csv.gz")
    tracks = [own[["x", "y"]].to_numpy(float) for _, own in table.groupby("animal")]
    for name, method, has_random in (
        ("**`holds=0.95`**", holding_at_random, True),
        ("the same with `order`", holding, False),
        ("convex polygon, `cover=0.95`", convex, True),
        ("kernel", kernel, True),
    ):
        held, area = figures(method, tracks, False) if has_random else ("", "")
        later, later_area = figures(method, tracks, True)
        yield {
            "95% range": name,
            "fixes at random: held": held,
            "area": area,
            "later fixes: held": later,
            "area then": later_area,
        }
