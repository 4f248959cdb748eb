"""Maps have degrees and coastlines, and polytopes a view in perspective or of each pair of columns."""

import itertools
import math

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import weakhull as wh
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._outlines import mesh_of
from weakhull.plotting._solids import edges_of


def drawn(hull, *points, **options):
    ax = wh.plotting.plot_hull(hull, *points, ax=Figure(layout="constrained").subplots(), **options)
    ax.figure.draw_without_rendering()
    return ax


@pytest.mark.parametrize("space", [wh.Sphere(), wh.LonLat()])
def test_a_map_across_the_antimeridian_is_whole_and_has_fijis_coast(space):
    islands = [[177, -17], [-179, -16], [-178.5, -19], [179, -19.5]]
    ax = drawn(wh.hull(space, islands, math.inf), islands)
    assert 4 < np.ptp(ax.get_xlim()) < 8
    assert {"178°E", "180°", "179°W"} <= {label.get_text() for label in ax.get_xticklabels()}
    shore = ax.patches[0].get_path().vertices
    assert np.nanmin(np.hypot((shore[:, 0] - 178.44 + 180) % 360 - 180, shore[:, 1] + 18.14)) < 0.1  # Suva


def test_plain_degrees_get_a_coast_and_other_columns_none():
    points = {"lon": [9.0, 12], "lat": [53.0, 56]}
    assert len(drawn(wh.hull(wh.Boxes(), points, 9)).patches) == 1
    assert not drawn(wh.hull(wh.Boxes(), dict(zip("ab", points.values(), strict=True)), 9)).patches


def test_the_land_is_filled_but_not_at_the_scale_of_a_town():
    ax = drawn(wh.hull("sphere", [[-92, 40], [-80, 49]], 0))
    ax.figure.set_canvas(canvas := FigureCanvasAgg(ax.figure))
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    ohio, lake = (
        pixels[*ax.transData.transform(place).astype(int)[::-1]] for place in ((-83, 40), (-87, 43))
    )
    assert [to_hex(ohio / 255), to_hex(lake / 255)] == [style.LAND, style.WATER]
    assert not drawn(wh.hull("sphere", [[4.88, 52.36], [4.92, 52.38]], 9)).patches


def test_a_block_round_the_pole_reaches_the_top_of_the_map():
    ax = drawn(wh.hull(wh.Sphere(), [[0, 70], [120, 70], [-120, 70]], math.inf))
    (blocks,) = (one for one in ax.collections if isinstance(one, PolyCollection))
    assert (np.ptp(ax.get_xlim()), ax.get_ylim()[1]) == (360, 90)
    assert all(
        any(path.contains_point((x, 88)) for path in blocks.get_paths())
        for x in np.linspace(*ax.get_xlim(), 11)[1:-1] + 1
    )


@pytest.mark.parametrize(("width", "panels"), [(1, 0), (2, 0), (3, 1), (5, 10)])
def test_polytopes(width, panels):
    positives, negatives = np.random.default_rng(0).random((2, 40, width)) + [[[0]], [[0.8]]]
    hull = wh.learn(wh.Polytopes(), positives, negatives)
    for model in (hull, hull.widened(negatives), wh.hull(wh.Polytopes(), positives, 0.3)):
        ax = drawn(model, positives, negatives)
        assert len(ax.child_axes) == panels
        assert any("shadows" in text.get_text() for text in ax.texts) == (width > 3)
        assert "positive" in [text.get_text() for text in ax.get_legend().get_texts()]
    if width > 2:
        assert drawn(hull, columns=[2, 0]).get_xlabel() == "x2"


@pytest.mark.parametrize(("heights", "count"), [((0, 1), 12), ((0,), 4)])
def test_a_cube_or_a_square_has_no_diagonals(heights, count):
    edges = edges_of(mesh_of(np.array(list(itertools.product((0.0, 1), (0, 1), heights)))))
    assert np.abs(edges[:, 0] - edges[:, 1]).sum(axis=1).tolist() == [1] * count
