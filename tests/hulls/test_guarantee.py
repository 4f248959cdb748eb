"""The bounds of `Hull.guarantee` against known truths, its support against the twins, and `Hull.score`."""

import json
import math
import pickle

import cases
import dask.array as da
import geopandas
import naive
import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from line import Line
from scipy.stats import binom, binomtest

import weakhull as wh
from weakhull.hulls import _support
from weakhull.selection._shares import compression_bound

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


class Intervals:
    """Its blocks keep the points that they were joined from, and do not compare by value."""

    tau = 0

    class Block:
        def __init__(self, members):
            self.members = np.array(members)

    def singleton(self, point):
        return self.Block([point])

    def distance(self, a, b):
        return max(a.members.min() - b.members.max(), b.members.min() - a.members.max(), 0)

    def join(self, a, b):
        return self.Block([*a.members, *b.members])

    def contains(self, block, point):
        return block.members.min() <= point <= block.members.max()


def two_discs(count, seed=0, width=2):
    points = np.random.default_rng(seed).random((count, width))
    is_inside = np.min([np.linalg.norm(points - centre, axis=1) for centre in (0.25, 0.75)], axis=0) < 0.22
    return points[is_inside], points[~is_inside]


@pytest.mark.parametrize(
    ("kept", "size", "bound"), [(0, 100, 0.0439), (10, 1000, 0.0217), (100, 10_000, 0.0134)]
)
def test_the_bound_has_its_known_values(kept, size, bound):
    assert round(compression_bound(kept, size, 0.05), 4) == bound


@given(st.integers(1, 25), st.integers(0, 25), st.sampled_from([0.5, 0.05, 0.001]))
def test_the_bound_solves_its_equation(size, kept, doubt):
    assume(kept <= size)
    assert compression_bound(kept, size, doubt) == pytest.approx(naive.compression_bound(kept, size, doubt))


def learned(case):
    try:
        return wh.learn(case.space, case.positives, case.negatives)
    except wh.NoConsistentHull:
        assume(False)


@given(cases.cases())
def test_the_support_gives_the_hull_and_none_of_it_can_be_spared(case):
    hull = learned(case)
    support = [case.positives[row] for row in hull.guarantee(case.positives, case.negatives).support]
    theta = max(hull.theta, hull.theta_limit * (1 - 2e-9))
    assert sorted(naive.hull(case.twin, support, theta)) == sorted(cases.plain(hull))
    for place, point in enumerate(support):
        others = naive.hull(case.twin, support[:place] + support[place + 1 :], theta)
        assert not naive.holds(case.twin, others, point)


@given(cases.graphs(), st.data())
def test_the_same_in_a_graph(graph, data):
    points = data.draw(cases.subsets(graph[0], 1, 10))
    theta = data.draw(st.sampled_from([1, 2, 3, 7, math.inf]))
    matrix = naive.graph_distances(*graph)
    rows = wh.hull(cases.graph_space(*graph), points, theta).guarantee(points).support
    support = [points[row] for row in rows]
    whole = naive.finite_hull(matrix, points, theta)
    assert naive.finite_hull(matrix, support, theta) == whole
    for place in range(len(support)):
        assert naive.finite_hull(matrix, support[:place] + support[place + 1 :], theta) != whole


def population(name):
    """A space, and all points that can be drawn in it with their places in the unit square."""
    random = np.random.default_rng(1)
    places = random.random((3000, 2))
    match name:
        case "boxes on a grid":
            return "boxes", places.round(1), places.round(1)
        case "scaled boxes":
            return wh.Boxes("range"), places * (1, 500), places
        case "polytopes":
            return name, np.column_stack([places, random.random(3000)]), places
        case "sphere" | "lonlat":
            return name, places * 10 + (175, 50), places
        case "hamming":
            codes = random.integers(0, 16, (3000, 2))  # each bit thrice, so that neighbours are beyond τ
            return name, np.tile(np.unpackbits(codes.astype(np.uint8), axis=1), 3), codes / 16
        case "graph" | "metric":
            graph = wh.Graph(nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(11, 22)))
            places = np.column_stack(np.divmod(np.arange(len(graph)), 12)) / 12
            return (
                graph if name == "graph" else wh.FiniteMetric(graph.distances()),
                np.arange(len(graph)),
                places,
            )
        case "streets":
            lines = [[(0, at), (900, at)] for at in range(0, 901, 300)]
            lines += [np.flip(line, axis=1) for line in lines]
            graph = wh.Graph(
                geopandas.GeoSeries(shapely.linestrings(lines), crs=27700), "length", join_crossings=True
            )
            along = np.column_stack([places[:, 0], (3 * places[:, 1]).round() / 3])
            along[::2] = along[::2, ::-1]
            return graph, along * 900, along
        case "own":
            return Intervals(), places[:300, 0], np.column_stack([places[:300, 0], np.full(300, 0.35)])
    return name, places, places


TRUTHS = {
    "a box": lambda x, y: (x < 0.5) & (y < 0.5),
    "a wave": lambda x, y: y < 0.4 + 0.25 * np.sin(9 * x),
}
SPACES = (
    "boxes|boxes on a grid|scaled boxes|polygons|polytopes|sphere|lonlat|hamming|graph|metric|streets|own"
)


@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize("name", SPACES.split("|"))
def test_each_bound_fails_no_more_often_than_its_confidence_allows(name, truth):
    """At a low confidence, so that a few draws can tell. The last check shows that the bounds say something."""
    space, points, places = population(name)
    labels = TRUTHS[truth](*places.T)
    random = np.random.default_rng(2)
    draws = 12 if name in ("streets", "own") else 30
    failures, errors = [], []
    for _ in range(draws):
        rows = random.integers(len(points), size=30 if name == "own" else 100)
        examples = points[rows[labels[rows]]], points[rows[~labels[rows]]]
        hull = wh.learn(space, *examples)
        guarantee = hull.guarantee(*examples, confidence=0.8)
        is_wrong = hull.contains(points) != labels
        true = is_wrong[labels].mean(), is_wrong[~labels].mean(), is_wrong.mean()
        failures.append(np.greater(true, (guarantee.missed, guarantee.let_in, guarantee.error)))
        errors.append(guarantee.error)
    assert np.sum(failures, axis=0).max() <= binom.ppf(0.999, draws, 0.2)
    assert np.mean(errors) < 0.6


def test_the_bounds_are_nearly_reached():
    """An interval of n uniform points misses a share that is Beta(2, n − 1), and lets in what it holds."""
    random = np.random.default_rng(0)
    failures = []
    for _ in range(300):
        positives, negatives = random.random((40, 1)), random.uniform(0.5, 3, (40, 1))
        hull = wh.hull("boxes", positives, math.inf)
        guarantee = hull.guarantee(positives, negatives, confidence=0.5)
        missed, let_in = 1 - hull.volume, (positives.max() - 0.5) / 2.5
        failures.append(
            (missed > guarantee.missed, let_in > guarantee.let_in, (missed + let_in) / 2 > guarantee.error)
        )
    assert (np.mean(failures, axis=0) < 0.5).all()
    assert (np.mean(failures, axis=0)[:2] > 0.01).all()


def test_the_values_for_two_boxes():
    points = np.random.default_rng(0).random((1000, 2))
    labels = (np.abs(points - 0.15).max(axis=1) < 0.15) | (np.abs(points - 0.85).max(axis=1) < 0.15)
    examples = points[labels], points[~labels]
    guarantee = wh.learn("boxes", *examples).guarantee(*examples)
    assert len(guarantee.support) == 8
    assert guarantee.missed == compression_bound(8, labels.sum(), 1 - 0.95)
    assert guarantee.let_in == pytest.approx(1 - 0.05 ** (1 / (~labels).sum()))
    assert guarantee.error == compression_bound(9, 1000, 1 - 0.95)
    assert "is wrong on at most 2.1% of both together. That assumes" in str(guarantee)
    assert pickle.loads(pickle.dumps(guarantee)) == guarantee


@pytest.mark.parametrize("space", ["polygons", "lonlat", "sphere", wh.Boxes("range"), wh.Polytopes("range")])
def test_the_support_alone_is_learned_as_the_same_hull_in_any_order(space):
    positives, negatives = two_discs(600)
    hull = wh.learn(space, positives, negatives)
    support = positives[hull.guarantee(positives, negatives).support]
    assert wh.learn(space, support, negatives) == hull
    assert np.array_equal(positives[::-1][hull.guarantee(positives[::-1], negatives).support][::-1], support)


def test_the_points_that_centre_a_map_are_in_the_support():
    around_the_pole = [[0, 80], [120, 80], [-120, 80], [50, 89]]
    assert wh.hull("lonlat", around_the_pole, math.inf).guarantee(around_the_pole).support == [0, 1, 2, 3]
    assert wh.hull(wh.LonLat((9, 88)), around_the_pole, math.inf).guarantee(around_the_pole).support == [
        0,
        1,
        2,
    ]


def test_without_time_to_search_the_support_is_larger_but_sound(monkeypatch):
    positives, negatives = two_discs(2000)
    hull = wh.learn("boxes", positives, negatives)
    least = len(hull.guarantee(positives, negatives).support)
    monkeypatch.setattr(_support, "_LEAST_BUDGET", 0)
    support = hull.guarantee(positives, negatives).support
    assert len(support) > least
    assert wh.learn("boxes", positives[support], negatives) == hull


def test_copies_add_nothing_but_draws_from_a_small_grid_do():
    positives, negatives = two_discs(300)
    hull = wh.learn("polygons", positives, negatives)
    once = hull.guarantee(positives, negatives)
    thrice = hull.guarantee(np.tile(positives, (3, 1)), np.tile(negatives, (3, 1)))
    assert (thrice.missed, thrice.let_in, thrice.error) == (once.missed, once.let_in, once.error)
    cells = np.random.default_rng(0).integers(0, 4, (500, 2))
    assert wh.hull("boxes", cells, 1).guarantee(cells).n_positives == 500
    assert wh.hull("boxes", cells, 1).guarantee(np.repeat(cells[:30], 50, axis=0)).n_positives == 30


def test_a_hull_with_a_given_theta_says_what_it_assumes():
    points = [[0], [1], [2], [9]]
    guarantee = wh.hull(Line(), points * 2, 2).guarantee(points * 2)
    assert (guarantee.let_in, guarantee.error, len(guarantee.support)) == (None, None, 3)
    assert "θ was chosen without looking at them" in str(guarantee)
    assert "θ" not in str(wh.hull(Line(), points, math.inf).guarantee(points))


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda P, N: wh.learn("polygons", P, N, strategy="local"), "joined locally"),
        (lambda P, N: wh.learn("polygons", P, N, noise=0.5), "noise was allowed"),
        (lambda P, N: wh.learn("polygons", P, N, noise="auto", learner="likelihood"), "noisy labels"),
        (lambda P, N: wh.learn("polygons", P, N).widened(N), "widened"),
        (lambda P, N: wh.learn(wh.Boxes("std"), P, N), "'std' moves"),
        (lambda P, N: wh.hull("polygons", P, 1, cover=0.9), "only a share"),
        (lambda P, N: wh.hull("polygons", P, 1, buffer=0.1), "buffered"),
        (lambda P, N: wh.hull("polygons", P, holds=0.9), "chosen on held-out points"),
        (lambda P, N: wh.learn("polygons", P[:20], N), "of the positives is outside"),
        (lambda P, N: wh.learn("polygons", [*P, (-0.01, 0.25)], N), "their own hull is smaller"),
        (lambda P, N: wh.learn("polygons", P, [*N, (P[P[:, 0] < 0.5].mean(axis=0))]), "do not"),
        (lambda P, N: wh.learn("polygons", P, []), "not learned from these"),
    ],
)
def test_what_the_theory_does_not_cover_is_refused(make, reason, tmp_path):
    examples = two_discs(200)
    make(*examples).save(tmp_path / "hull.json")
    for hull in make(*examples), wh.load(tmp_path / "hull.json"):
        with pytest.raises(wh.InputError, match=f"{reason}.*use score"):
            hull.guarantee(*examples)


def test_other_bad_input():
    positives, negatives = two_discs(200)
    hull = wh.learn("polygons", positives, negatives)
    squares = geopandas.GeoSeries([shapely.box(0, 0, 1, 1)])
    for job, message in (
        (lambda: hull.guarantee(positives, negatives, confidence=95), "0.95 is 95%"),
        (lambda: hull.guarantee([]), "no positives"),
        (lambda: hull.guarantee(da.from_array(positives)), "compute"),
        (lambda: wh.hull("polygons", squares, 1).guarantee(squares), "lines or polygons"),
        (lambda: hull.score([], None), "no example"),
    ):
        with pytest.raises(wh.InputError, match=message):
            job()


def test_a_score_has_exact_intervals():
    hull = wh.learn("polygons", *two_discs(100)).widened(two_discs(100)[1])
    positives, negatives = two_discs(500, seed=1)
    score = hull.score(positives, negatives, confidence=0.9)
    for share, interval, points in (
        (score.found, score.found_interval, positives),
        (score.let_in, score.let_in_interval, negatives),
    ):
        exact = binomtest(int(hull.contains(points).sum()), len(points))
        assert (share, *interval) == pytest.approx((exact.statistic, *exact.proportion_ci(0.9)))
    assert (hull.score(positives).let_in, hull.score(None, negatives).found_interval) == (None, None)
    assert pickle.loads(pickle.dumps(score)) == score


MICHIGAN = "learn airports.csv --label state --positive MI --features longitude,latitude --space sphere"


def test_the_command_prints_and_saves_the_guarantee(run):
    result = run(f"{MICHIGAN} -o model.json")
    places, is_inside = wh.read_table(
        "airports.csv", label="state", positive="MI", features=["longitude", "latitude"]
    )
    hull = wh.load("model.json")
    assert hull.saved_guarantee == hull.guarantee(places[is_inside], places[~is_inside])
    assert pickle.loads(pickle.dumps(hull)).saved_guarantee == hull.saved_guarantee
    assert str(hull.saved_guarantee) in " ".join(result.stdout.split())
    assert "fallen apart" not in result.stderr
    facts = json.loads(run(f"{MICHIGAN} --json").stdout)["guarantee"]
    assert facts["missed"] == hull.saved_guarantee.missed
    assert len(facts["support_lines"]) == len(facts["support"])
    assert hull.extend([[0, 0]]).saved_guarantee is None
    assert "Let in 0 of 3,270 negatives: 0.0% (95% interval" in run("score model.json airports.csv").stdout
    assert json.loads(run("score model.json airports.csv --json").stdout)["found_interval"][1] == 1


@pytest.mark.parametrize("flags", ["--strategy local", "--widen", "--noise 0.1", "--cv-groups iata"])
def test_the_command_claims_nothing_where_the_theory_does_not_hold(run, flags):
    assert json.loads(run(f"{MICHIGAN} {flags} --json").stdout)["guarantee"] is None


def test_the_share_in_the_warning_of_a_hull_that_fell_apart_is_missed():
    random = np.random.default_rng(0)
    positives, negatives, new = random.random((3, 300, 2))
    with pytest.warns(wh.WeakHullWarning, match=r"may miss (9\d|100)% of new positives"):
        assert wh.learn("boxes", positives, negatives).score(new).found < 0.1
