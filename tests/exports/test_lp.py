"""The LP export, as HiGHS reads and solves it."""

import itertools

import highspy
import numpy as np
import pandas as pd
import pytest
from solving import is_feasible, optimum, solver

import weakhull as wh


def vertices(block):
    return (
        block.vertices
        if hasattr(block, "vertices")
        else np.array(list(itertools.product(*zip(block.lower, block.upper, strict=True))))
    )


@pytest.mark.parametrize("is_widened", [False, True])
@pytest.mark.parametrize(
    ("space", "width"), [(wh.Boxes("range"), 3), (wh.Polygons(), 2), (wh.Polytopes("range"), 4)]
)
def test_the_optimum_is_the_best_vertex_and_the_feasible_points_are_the_hull(
    space, width, is_widened, tmp_path
):
    random, names = np.random.default_rng(0), list("abcd")[:width]
    unit = random.random((700, width))
    inside = (np.linalg.norm(unit - 0.25, axis=1) < 0.1 * width) | (
        np.linalg.norm(unit - 0.78, axis=1) < 0.09 * width
    )
    sizes = np.array([3, 5, 0.01, 2000])[:width]
    points = pd.DataFrame(unit * sizes + np.array([-1e5, 0, 1, 0])[:width], columns=names)
    hull = wh.learn(space, points[inside], points[~inside], strategy="local")
    hull = hull.widened(points[~inside]) if is_widened else hull
    corners = np.vstack([vertices(block) for block in hull.blocks])
    for goal, best in (("maximize", np.max), ("minimize", np.min)):
        costs = random.normal(size=width) / sizes
        highs = solver(wh.export(hull, "lp", **{goal: dict(zip(names, costs, strict=True))}), tmp_path)
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(best(corners @ costs), rel=0, abs=1e-5)
    assert (
        sum(kind == highspy.HighsVarType.kInteger for kind in highs.getLp().integrality_) == hull.n_blocks > 1
    )
    near = np.vstack(
        [
            hull.deepest_points[:6],
            points[~inside][:6],
            hull.nearest_point(points[:12]) + random.normal(0, 0.01, (12, width)) * sizes,
        ]
    )
    near = near[np.abs(hull.margin(near)) > 1e-4]
    assert [is_feasible(highs, names, point) for point in near] == hull.contains(near).tolist()
    assert 0 < hull.contains(near).sum() < len(near)


@pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")
@pytest.mark.parametrize(
    ("sizes", "offset"),
    [*(([10.0**power] * 3, 0) for power in (-15, -7, -3, 6, 9, 15)), ([1e-7, 1e9, 1], 0), ([9, 9, 9], 1e9)],
)
@pytest.mark.parametrize(
    ("space", "width"), [(wh.Boxes("range"), 3), (wh.Polygons(), 2), (wh.Polytopes("range"), 3)]
)
def test_the_best_vertex_is_found_at_every_scale(space, width, sizes, offset, tmp_path):
    random, sizes = np.random.default_rng(0), np.array(sizes[:width])
    unit = random.random((200, width))
    inside = np.minimum(*(np.linalg.norm(unit - centre, axis=1) for centre in (0.25, 0.75))) < 0.1 * width
    tight = wh.learn(space, unit[inside] * sizes + offset, unit[~inside] * sizes + offset)
    for hull in (tight, tight.widened(unit[~inside] * sizes + offset)):
        corners = np.vstack([vertices(block) for block in hull.blocks])
        for costs in (random.normal(size=width) / sizes, random.normal(size=width) * sizes.min() / sizes):
            found = optimum(hull, {f"x{axis}": cost for axis, cost in enumerate(costs)}, tmp_path)
            best = corners[((corners - offset) @ costs).argmax()]
            assert (found - best) / sizes == pytest.approx(0, abs=1e-5)


def test_a_scale_beyond_solvers_is_refused():
    with pytest.raises(wh.InputError, match="spans about 8e-31 in x0"):
        wh.export(wh.hull(wh.Boxes(), [[0], [7e-31]], 1), "lp")


def test_bits_stay_whole(tmp_path):
    hull = wh.hull(wh.Hamming(), ["00000", "00011", "11100"], 2)
    highs, names = solver(wh.export(hull, "lp"), tmp_path), [f"x{bit}" for bit in range(5)]
    points = list(itertools.product([0, 1], repeat=5))
    assert [is_feasible(highs, names, point) for point in points] == hull.contains(points).tolist()
    assert not is_feasible(highs, names, [0, 0, 0, 0.5, 0])


def test_any_column_name_becomes_a_variable(tmp_path):
    names = ["temp (°C)", "temp C", "2", "free", "inflow", "温度", "block_0", "a\nEnd"]
    hull = wh.hull(wh.Boxes(), dict.fromkeys(names, (0, 1)), 8)
    highs = solver(
        wh.export(hull, "lp", maximize={name: 2**place for place, name in enumerate(names)}), tmp_path
    )
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(255)


def test_what_cannot_be_written(run):
    run("learn airports.csv --label state --positive MI --lonlat -o map.json")
    assert "not linear in degrees" in run("export map.json --format lp", 2).stderr
    run("learn airports.csv --label state --positive MI -o box.json")
    assert "Did you mean 'latitude'" in run("export box.json --format lp --maximize lat=2", 2).stderr
    assert (
        "objective: + 1 latitude - 2 longitude"
        in run("export box.json --format lp --minimize latitude,longitude=-2").stdout
    )
    with pytest.raises(wh.InputError, match="Export a hull"):
        wh.export(wh.WeaklyConvexClassifier().fit([[0], [1]], [0, 1]), "lp")


def test_a_field_far_from_0_has_no_bounds_that_would_close_the_usual_gap(tmp_path):
    """With them, Gurobi stopped at the first point that it found, up to 400 m short."""
    points = np.random.default_rng(5).random((60, 2)) * 400 + 5.4e6
    text = wh.export(
        wh.hull("polygons", {"east": points[:, 0], "north": points[:, 1]}, 48), "lp", maximize={"north": 1}
    )
    assert " north free" in text
    highs = solver(text, tmp_path)
    highs.setOptionValue("mip_rel_gap", 1e-4)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(points[:, 1].max(), abs=1e-3)


@pytest.mark.parametrize("name", ["scenario", "PWLObj", "GenCons"])
def test_gurobis_keywords_are_no_names(name):
    assert f"<= x_{name} <=" in wh.export(wh.hull("boxes", {name: [0, 1]}, 2), "lp")
