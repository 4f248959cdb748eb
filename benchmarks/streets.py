"""Joining lines and placing points on them, at two sizes ten times apart."""

import math

import geopandas
import numpy as np
import shapely

import weakhull as wh
from benchmarks.measure import figure, megabytes, seconds

SIZES = 10**4, 10**5
BLOCK = 0.001  # degrees


def town(count, random):
    """Avenues of ten blocks each, and bent streets of one block whose ends miss the avenues by up to 2 cm."""
    side = 10 * round(math.sqrt(count / 1.1) / 10)
    starts = np.stack(np.mgrid[: side + 1, :side:10], axis=2).reshape(-1, 1, 2)
    avenues = shapely.linestrings((starts + [(0, 0), (0, 10)]) * BLOCK + (10, 50))
    starts = np.stack(np.mgrid[:side, :side], axis=2).reshape(-1, 1, 2) + (0, 0.5)
    courses = (
        starts + [(0, 0), (0.3, 0.1), (0.7, -0.1), (1, 0)] + random.uniform(-2e-4, 2e-4, (side * side, 4, 2))
    )
    lines = geopandas.GeoSeries(np.append(avenues, shapely.linestrings(courses * BLOCK + (10, 50))), crs=4326)
    return lines, random.uniform(0, side * BLOCK, (2, count, 2)) + (10, 50)


def jobs(count):
    lines, (examples, asked) = town(count, np.random.default_rng(0))
    graph = wh.Graph(lines, "length")
    assert len(wh.decomposition(graph, graph.vertices, 1000)) == 1

    def fresh():
        """Without the index that an earlier run has left behind."""
        vars(graph._streets.lines).pop("index", None)
        return wh.hull(graph, examples, 30)

    hull = fresh()
    return len(lines), {
        "joining the lines": lambda: wh.Graph(lines, "length"),
        "placing as many points, and their hull at 30 m": fresh,
        "`contains` for as many more": lambda: hull.contains(asked),
    }


def run():
    (few, small), (many, large) = map(jobs, SIZES)
    for job in small:
        times, sizes = ([measure(one[job]) for one in (small, large)] for measure in (seconds, megabytes))
        yield {
            "job": job,
            "lines": f"{few:,} and {many:,}",
            "seconds": " and ".join(map(figure, times)),
            "growth": f"{times[1] / times[0]:.0f}x",
            "MB": " and ".join(f"{size:.0f}" for size in sizes),
        }
