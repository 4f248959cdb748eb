"""Examples that lie in a flat: shares with a constant sum, a constant column, and columns that repeat others."""

import itertools
import json
import math
import pickle

import dask.array as da
import numpy as np
import pytest
from solving import optimum

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

CORNERS, MIDDLE = (
    np.array([[0.7, 0.1, 0.2], [0.1, 0.7, 0.2], [0.1, 0.1, 0.8]]),
    np.array([[0.33, 0.33, 0.34]]),
)


def recipes(seed, parts, count=150):
    """Whole per cent, so that many lie on one line. Two groups are good."""
    random = np.random.default_rng(seed)
    step = (1, 5)[seed % 2]
    points = np.unique(
        step * random.multinomial(100 // step, random.dirichlet(np.ones(parts), count)), axis=0
    )
    centres = 100 * np.eye(parts)[:2] * 0.6 + 40 / parts
    is_good = np.linalg.norm(points[:, None] - centres, axis=2).min(axis=1) < 9 * parts
    return points[is_good], points[~is_good]


@pytest.mark.parametrize("total", [1, 100])
def test_a_negative_among_three_mixtures(total):
    with pytest.warns(wh.WeakHullWarning, match=rf"flat: x0 \+ x1 \+ x2 = {total}\."):
        hull = wh.learn(wh.Polytopes(), CORNERS * total, MIDDLE * total)
    assert (hull.n_blocks, hull.blockers) == (3, (0,))
    whole = wh.hull(wh.Polytopes(), CORNERS * total, math.inf)
    asked = np.array(
        [*MIDDLE, [0.4, 0.4, 0.2], [1 / 3] * 3, [0.3333333333] * 3, [0.333] * 3, [0.4, 0.41, 0.19]]
    )
    assert whole.contains(asked * total).tolist() == [True] * 4 + [False] * 2
    assert whole.volume == pytest.approx(0.72 * 3**0.5 / 4 * total**2)
    assert whole.deepest_points / total == pytest.approx(np.array([[0.3, 0.3, 0.4]]))
    margins = whole.margin(np.array([[0.3, 0.3, 0.4], [0.4, 0.4, 0.5]]) * total) / total
    assert margins == pytest.approx([0.06**0.5, -(0.03**0.5)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("space", "parts"), [(wh.Polygons(), 2), (wh.Polytopes(), 3), (wh.Polytopes(), 4)])
def test_per_cent_and_fractions_give_the_same_hulls_widened_regions_and_optima(space, parts, seed, tmp_path):
    good, bad = recipes(seed, parts)
    random, strategy = np.random.default_rng(seed), ("global", "local")[seed // 2]
    asked = np.vstack([100 * random.dirichlet(np.ones(parts), 60), 100 * random.random((10, parts))])
    costs = dict(zip([f"x{part}" for part in range(parts)], random.normal(size=parts), strict=False))
    answers = []
    for unit in (1, 100):
        tight = wh.learn(space, good / unit, bad / unit, strategy=strategy)
        answers.append([tight.theta * unit, *(block.vertices * unit for block in tight.blocks)])
        for hull in (tight, tight.widened(bad / unit)):
            assert hull.contains(good / unit).all()
            assert not hull.contains(np.vstack([bad, asked[60:]]) / unit).any()
            best, nearest = optimum(hull, costs, tmp_path), hull.nearest_point(asked / unit)
            corners = np.vstack([block.vertices for block in hull.blocks])
            assert best * unit == pytest.approx(
                corners[(corners @ [*costs.values()]).argmax()] * unit, abs=1e-4
            )
            assert hull.contains(np.vstack([nearest, hull.deepest_points])).all()
            assert np.linalg.norm(nearest - asked / unit, axis=1) == pytest.approx(
                hull.distance(asked / unit)
            )
            assert corners.sum(axis=1) * unit == pytest.approx(100)
            answers[-1] += [hull.volumes * unit ** (parts - 1), hull.volume * unit ** (parts - 1)]
            answers[-1] += [hull.margin(asked / unit) * unit, best * unit]
    for in_per_cent, in_fractions in zip(*answers, strict=True):
        assert in_fractions == pytest.approx(in_per_cent, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("scale", [None, "range"])
def test_a_constant_column_changes_nothing(scale, tmp_path):
    random = np.random.default_rng(0)
    points, asked = random.random((300, 3)), random.random((50, 3))
    is_good = np.linalg.norm(points - 0.5, axis=1) < 0.35
    fixed = np.where(random.random(300) < 0.5, 0.3, 0.1 + 0.2)
    wider = np.insert(points, 1, fixed, axis=1)
    with pytest.warns(wh.WeakHullWarning, match="flat: x1 = 0.3"):
        flat = wh.learn(wh.Polytopes(scale), wider[is_good], wider[~is_good])
    plain = wh.learn(wh.Polytopes(scale), points[is_good], points[~is_good])
    for own, other in ((flat, plain), (flat.widened(wider[~is_good]), plain.widened(points[~is_good]))):
        assert own.contains(wider).tolist() == is_good.tolist()
        assert own.volumes == pytest.approx(other.volumes)
        assert own.margin(np.insert(asked, 1, 0.3, axis=1)) == pytest.approx(other.margin(asked))
        assert own.deepest_points == pytest.approx(np.insert(other.deepest_points, 1, 0.3, axis=1))
        assert own.distance(own.deepest_points + np.array([0, 2, 0, 0])) == pytest.approx(2)
        assert optimum(own, {"x0": 1, "x1": 1}, tmp_path)[1] == pytest.approx(0.3)


def test_several_equations_among_columns_of_other_sizes():
    random = np.random.default_rng(0)
    shares, celsius = random.dirichlet(np.ones(3), 200), random.uniform(20, 90, 200)
    table = dict(zip("abc", shares.T, strict=True)) | {
        "C": celsius,
        "F": 1.8 * celsius + 32,
        "Pa": 0 * celsius + 1e5,
    }
    with pytest.warns(wh.WeakHullWarning, match=r"a \+ b \+ c = 1 and .*C - .*F = .* and Pa = 100000"):
        hull = wh.hull(wh.Polytopes("range"), table, math.inf)
    assert hull.contains([[0.3, 0.3, 0.4, 50, 122, 1e5], [0.3, 0.3, 0.4, 50, 123, 1e5]]).tolist() == [
        True,
        False,
    ]


def test_what_is_no_flat(recwarn):
    cube = np.array(list(itertools.product([0, 1], repeat=3)))
    for points in (
        cube + 1e9,
        cube * [1e-9, 1, 1e9],
        np.vstack([cube, [1e12] * 3]),
        cube[[0, 3, 4]] * [1, 2, 5],
    ):
        wh.hull(wh.Polytopes(1), points, math.inf)
    assert not recwarn


@pytest.mark.parametrize("rounded", [lambda x: x.round(3), np.float32, lambda x: (100 * x).round(1)])
def test_coarsely_rounded_shares_are_pointed_out(rounded):
    with pytest.warns(wh.WeakHullWarning, match="x0, x1, x2 look like rounded shares"):
        wh.hull(wh.Polytopes(), rounded(np.random.default_rng(0).dirichlet(np.ones(3), 50)), 0)


def test_shares_with_ten_digits_keep_their_zeros():
    shares = np.random.default_rng(0).dirichlet(np.ones(4), 60) * (np.arange(240).reshape(60, 4) % 7 > 0)
    shares = (shares / shares.sum(axis=1, keepdims=True)).round(10)
    hull = wh.hull(wh.Polytopes(), shares, math.inf)
    assert hull.contains(shares).all()
    assert (hull.blocks[0].vertices.min(), hull.volume > 0) == (0, True)


def test_only_the_corners_of_many_mixtures_are_vertices():
    points = np.vstack([np.eye(4), np.random.default_rng(0).dirichlet(np.ones(4), 4000)])
    assert wh.hull(wh.Polytopes(), points, 0.3).blocks[0].vertices.tolist() == np.eye(4)[::-1].tolist()


def test_a_flat_is_saved(tmp_path):
    good, bad = (part / 100 for part in recipes(0, 3))
    tight, asked = wh.learn(wh.Polytopes(), good, bad), np.vstack([good, bad, bad * 1.01])
    for hull in (tight, tight.widened(bad)):
        hull.save(path := tmp_path / "model.json")
        assert json.loads(path.read_text())["version"] == 3
        for again in (wh.load(path), pickle.loads(pickle.dumps(hull))):
            assert again == hull
            assert again.margin(asked).tolist() == hull.margin(asked).tolist()
            assert again.deepest_points.tolist() == hull.deepest_points.tolist()


def test_other_ways_to_a_hull_find_the_flat():
    good, bad = (part / 100 for part in recipes(1, 3))
    learned = wh.learn(wh.Polytopes(), good, bad)
    assert wh.learn(wh.Polytopes(), da.from_array(good, 9), da.from_array(bad, 30)) == learned
    assert wh.learn(wh.Polytopes(), good[::-1], bad[::-1]) == learned
    assert wh.chain(wh.Polytopes(), good).entry(bad).min() == learned.theta_limit
    assert wh.hull(wh.Polytopes(), good[:2], learned.theta).extend(good[2:]) == learned


def test_points_off_the_flat():
    triangle = wh.hull(wh.Polytopes(), CORNERS, 1)
    assert wh.learn(wh.Polytopes(), CORNERS, [*MIDDLE, [0.5, 0.5, 0.5]]).n_blocks == 3
    assert triangle.extend([[9, 9, 9]]).contains([*MIDDLE, [9, 9, 9]]).all()
    assert triangle.widened([[0, 0, 0], [1, 1, 1]]).contains([*MIDDLE, [0.35] * 3]).all()
    assert not triangle.widened([[1, 0, 0], [0, 1, 0], [1, 1, 1]]).contains([[0.35] * 3]).any()


@pytest.mark.parametrize(("space", "parts"), [(wh.Polygons(), 2), (wh.Polytopes(), 3)])
def test_fitted_regions_stay_in_the_flat(space, parts, tmp_path):
    random = np.random.default_rng(0)
    points = random.dirichlet(np.ones(parts), 600)
    truth = np.abs(points[:, 0] - 0.4) < 0.2
    is_good = truth ^ (random.random(600) < 0.05)
    hull = wh.learn(space, points[is_good], points[~is_good], noise="auto")
    assert (hull.contains(points) == truth).mean() > 0.95
    assert not hull.contains(points * 1.001).any()
    assert optimum(hull, {"x0": 1, "x1": 2}, tmp_path).sum() == pytest.approx(1)


def test_the_command_line_names_the_flat(run, tmp_path):
    (tmp_path / "mix.csv").write_text("a,b,c,y\n.7,.1,.2,ok\n.1,.7,.2,ok\n.1,.1,.8,ok\n.33,.33,.34,no\n")
    result = run("learn mix.csv --label y --positive ok --space polytopes --widen --plot mix.png")
    assert "flat: a + b + c = 1" in result.stderr
    assert "3 blocks hold" in result.stdout
    assert "In all: area" in result.stdout


def test_a_classifiers_region_stays_in_the_flat(tmp_path):
    points = np.random.default_rng(0).dirichlet(np.ones(3), 500)
    wh.WeaklyConvexClassifier("polytopes").fit(points, points[:, 0] > 2 * points[:, 1]).save(tmp_path / "m")
    model = wh.load(tmp_path / "m")
    with pytest.warns(wh.WeakHullWarning, match=r"flat: x0 \+ x1 \+ x2 = 1"):
        safe = model.region(True, 0.9)
    assert safe.contains(points).tolist() == (model.predict_proba(points)[:, 1] >= 0.9).tolist()
    assert (safe.deepest_points.sum(), optimum(safe, {"x0": 1, "x2": 1}, tmp_path).sum()) == pytest.approx(
        (1, 1)
    )
    assert model.region(True, 0.9, given={"x2": 0.25}).blocks[0].vertices.sum(axis=1) == pytest.approx(0.75)
    with pytest.raises(wh.InputError, match="fix all the other columns"):
        model.region(True, 0.9, given={"x1": 0.1, "x2": 0.25})
