"""`ask`: what holds in every space, and that its questions teach more than random ones."""

import csv
import io
import json
import math
from collections import defaultdict
from contextlib import nullcontext
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from intervals import Intervals
from scipy.spatial.distance import pdist

import weakhull as wh
from weakhull.basics import listening
from weakhull.hulls import _asking

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def task(name, random):
    """A space, 60 distinct candidates, and their labels."""
    rows = random.random((60, 3))
    labels, plane = rows[:, 0] < 0.4, rows[:, :2]
    if name == "hamming":
        bits = random.permutation(256)[:60, None] >> np.arange(8) & 1
        return wh.Hamming(), bits, bits[:, 0] > 0
    if name == "graph":
        graph = wh.Graph(nx.disjoint_union(nx.path_graph(50), nx.empty_graph(10)))
        return graph, (order := random.permutation(60)), order < 20
    return {
        "boxes": (wh.Boxes("range"), rows, labels),
        "polygons": (wh.Polygons(), plane, labels),
        "polytopes": (wh.Polytopes(), rows, labels),
        "sphere": (wh.Sphere(), 40 * plane, labels),
        "lonlat": (wh.LonLat(), plane, labels),
        "metric": (wh.FiniteMetric.from_points(rows), np.arange(60), labels),
        "own": (Intervals(), rows[:, 0], labels),
    }[name]


@pytest.mark.parametrize("noise", [0, "auto"])
@pytest.mark.parametrize("name", "boxes polygons polytopes sphere lonlat hamming graph metric own".split())  # noqa: SIM905
def test_a_loop_from_no_labels_asks_about_each_point_once(name, noise):
    space, points, labels = task(name, np.random.default_rng(0))
    candidates, known = np.concatenate([points, points[:20]]), np.empty(0, int)
    for count in (1, 4, 25, 99, 1):
        examples = points[known[labels[known]]], points[known[~labels[known]]]
        found = wh.ask(space, *examples, candidates, count, noise=noise)
        assert found.tolist() == wh.ask(space, *examples, candidates, count, noise=noise).tolist()
        assert len(found) == min(count, 60 - len(known))
        known = np.append(known, found % 60)
    assert sorted(known) == list(range(60))


@pytest.mark.parametrize("size", [1e-100, 1, 1e100])
@pytest.mark.parametrize("name", ["boxes", "polygons", "polytopes", "hamming", "sphere", "lonlat"])
def test_the_nearest_source_is_the_one_that_the_engine_finds(name, size):
    space, points, _ = task(name, np.random.default_rng(1))
    space, rows = space._bind(points * size if "poly" in name or name == "boxes" else points, "points")
    nearest, lengths = space._nearest_among(rows[:9], rows)
    table = np.array([space._hull_of(rows[[one]], 0).nearest(rows)[1] for one in range(9)])
    np.testing.assert_allclose(lengths, table.min(axis=0), rtol=1e-12)
    np.testing.assert_allclose(lengths, table[nearest, np.arange(60)], rtol=1e-12)


def test_new_settings_meet_the_conditions_of_where(run):
    line = "ask - --label result --positive good --ranges heat=20:80 --where line==B --where 'year > 2000'"
    result = run(line, stdin="line,year,heat,result\nA,2020,30,bad\nB,2021,30,good\n")
    assert [(row["line"], row["year"]) for row in rows_of(result)] == [("B", "")]
    assert "Fill in 'year'" in result.stderr


def test_rare_distinct_points_are_found_beyond_the_sample(monkeypatch):
    monkeypatch.setattr(_asking, "_WEIGHED", 10)
    monkeypatch.setattr(_asking, "_POOL", 10)
    candidates = np.append(np.tile([0.0, 5.0], 500), [7, 8, 9])[:, None]
    assert sorted(candidates[wh.ask(wh.Boxes(), [[0]], None, candidates, 5), 0]) == [5, 7, 8, 9]


def test_eighty_questions_beat_two_hundred_random_labels():
    errors, random = [], np.random.default_rng(5)
    for seed in range(6):
        graph = wh.study.delaunay_graph(2000, seed=seed).space
        truth = wh.study.planted_vertices(graph, 20, 15, seed=seed).hull.contains(graph.vertices)
        known = np.empty(0, int)
        for _ in range(8):
            known = np.append(known, wh.ask(graph, known[truth[known]], known[~truth[known]], count=10))
        hulls = (
            wh.learn(graph, one[truth[one]], one[~truth[one]]) for one in (known, random.choice(2000, 200))
        )
        errors.append([(hull.contains(graph.vertices) != truth).mean() for hull in hulls])
    assert np.less(*np.mean(errors, axis=0))


@pytest.mark.parametrize("count", [1, 10])
def test_questions_sharpen_an_edge_and_find_a_second_block(count):
    rows = np.random.default_rng(0).random((3000, 2))
    discs = [np.hypot(*(rows - centre).T) < radius for centre, radius in ((0.25, 0.2), (0.8, 0.12))]
    truth, known = discs[0] | discs[1], discs[0].argmax(keepdims=True)
    while len(known) < 100:
        examples = rows[known[truth[known]]], rows[known[~truth[known]]]
        known = np.append(known, wh.ask(wh.Polygons(), *examples, rows, count))
    hull = wh.learn(wh.Polygons(), rows[known[truth[known]]], rows[known[~truth[known]]])
    assert hull.n_blocks == 2
    assert hull.contains(rows[discs[0]]).mean() > 0.75


def test_a_batch_is_spread_out():
    asked = np.sort(wh.ask(wh.Graph(nx.path_graph(1000)), [], [], count=5))
    assert np.diff(asked).min() > 80


@pytest.mark.parametrize("count", [3, 5, 10, 20])
def test_a_first_batch_has_no_twins(count):
    places = wh.read_table(Path(__file__).parents[2] / "examples" / "airports.csv")
    places = np.column_stack([places["longitude"], places["latitude"]])
    assert pdist(places[wh.ask("sphere", None, None, places, count)]).min() > 3  # degrees


def test_ranges_give_new_round_settings_whatever_the_units():
    ranges = {"heat": (20, 80), "dose": (0.1, 0.3, 0.1), "fixed": (3, 3)}
    first = wh.ask(wh.Polytopes(), None, None, count=8, ranges=ranges)
    assert ((first >= [20, 0.1, 3]) & (first <= [80, 0.3, 3])).all()
    assert (set(first[:, 1]), first[:, 0].tolist()) == ({0.1, 0.2, 0.3}, first[:, 0].round(2).tolist())
    named = [dict(zip(reversed(ranges), part.T[::-1], strict=True)) for part in (first[:1], first[1:])]
    second = wh.ask(wh.Polytopes(), *named, count=8, ranges=ranges)
    assert len(np.unique(np.vstack([first, second]), axis=0)) == 16
    units = np.array([1000, 1, 1])
    scaled = wh.ask(
        wh.Polytopes(),
        first[:1] * units,
        first[1:] * units,
        count=8,
        ranges=[(2e4, 8e4), (0.1, 0.3, 0.1), (3, 3)],
    )
    assert scaled / units == pytest.approx(second)
    assert sorted(wh.ask(wh.Boxes(), [[1]], [[2]], count=9, ranges=[(0, 3, 1)])[:, 0]) == [0, 3]


@pytest.mark.parametrize(
    ("space", "settings", "message"),
    [
        (wh.Boxes(), {}, "Give the candidates"),
        (wh.Boxes(), {"candidates": []}, "no candidates"),
        (wh.Boxes(), {"candidates": [[1]], "count": 0}, "count is 0"),
        (wh.Boxes(), {"candidates": [[math.nan]]}, "candidates"),
        (wh.Boxes(), {"candidates": [[1]], "ranges": [(0, 1)]}, "not both"),
        (wh.Boxes(), {"ranges": {"a": (2, 1)}}, "column 'a' is"),
        (wh.Boxes(), {"ranges": {"a": (0, math.inf)}}, "column 'a' is"),
        (wh.Boxes(), {"ranges": (0, 1)}, "column 0 is 0"),
        (wh.Boxes(), {"ranges": [(0, 1, 0)]}, "step above 0"),
        (wh.Boxes(), {"ranges": {}}, "one for each column"),
        (wh.Hamming(), {"ranges": [(0, 1)]}, "takes no ranges"),
    ],
)
def test_bad_input_is_named(space, settings, message):
    with pytest.raises(wh.InputError, match=message):
        wh.ask(space, [], [], **settings)


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_the_command_lists_the_best_rows_first_with_their_lines(run, tmp_path):
    points = np.random.default_rng(0).random((200, 2)).round(3)
    labels = np.where(np.arange(200) < 30, np.where(points[:, 0] < 0.5, "yes", "no"), "")
    text = "x,y,found\n" + "".join(f"{x},{y},{label}\n" for (x, y), label in zip(points, labels, strict=True))
    line = "ask - --label found --positive yes --space polygons --count 4"
    expected = 30 + wh.ask(wh.Polygons(), points[labels == "yes"], points[labels == "no"], points[30:], 4)
    result = run(f"{line} --plot asked.png", stdin=text)
    assert [(int(row["line"]), float(row["x"])) for row in rows_of(result)] == [
        (row + 2, points[row, 0]) for row in expected
    ]
    assert (tmp_path / "asked.png").stat().st_size
    hull, rest = wh.learn(wh.Polygons(), points[labels == "yes"], points[labels == "no"]), points[30:]
    lengths = hull.distance(rest), wh.hull(wh.Polygons(), points[labels == "no"], 0).distance(rest)
    undecided = np.mean((lengths[0] > 0) & (lengths[0] <= lengths[1]))
    assert json.loads(run(f"{line} --json", stdin=text).stdout)["undecided"] == undecided
    assert f"{undecided:.1%} are undecided" in result.stderr


def test_the_command_keeps_a_sheet_of_settings_going(run):
    flags = "--ranges 'heat=20:80,dose=1:5:1' --label result --positive good --count 3"
    first = run(f"ask {flags}").stdout
    assert run(f"ask - {flags}", stdin="heat,dose,result\n").stdout == first
    for sheet in (first, first.replace(",\n", ",bad\n"), first.replace(",\n", ",good\n", 1)):
        new = run(f"ask - {flags}", stdin=sheet).stdout.splitlines()
        assert (new[0], len(set(new + first.splitlines()))) == ("heat,dose,result", 7)
    assert "Did you mean" in run(f"ask - {flags}", 2, first.replace(",\n", ",goood\n")).stderr


def test_the_command_asks_about_all_vertices_of_a_graph(run):
    line = "ask - --label club --positive Officer --graph karate-friendships.csv --count 40 --plot asked.png"
    found = rows_of(run(line, stdin="member,club\n1,Hi\n34,Officer\n"))
    assert sorted(int(row["member"]) for row in found) == list(range(2, 34))


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("ask", 2, "Give a FILE"),
        ("ask trials.csv", 2, "--label and --positive"),
        ("ask trials.csv --label result --positive good", 2, "Every row"),
        ("ask --ranges a=1", 2, "column 'a' is"),
        ("ask --ranges a=1:2,a=3:4", 2, "each column once"),
        ("ask --ranges a=1:2 --plot a.html", 2, "still pictures"),
        ("ask trials.csv --label result --positive good --ranges heat=1:2", 2, "heat"),
        ("ask - --label y --positive a", 3, "line 3"),
    ],
)
def test_the_command_names_bad_input(run, line, status, message):
    assert message in run(line, status, "x,y\n1,a\n1,b\n2,\n").stderr


def test_new_settings_can_be_pasted_into_a_sheet_with_decimal_commas(run):
    line, sheet = (
        "ask - --label r --positive good --ranges t=150:250 --ranges p=1:10",
        "t;p;r\n190,5;4,1;good\n240;9,5;bad\n",
    )
    new = run(line, stdin=sheet).stdout.splitlines()[1]
    assert "1 positive, 2 negatives (bad, pending)" in run(line, stdin=f"{sheet}{new}pending\n").stderr


def test_places_may_have_the_latitude_first(run):
    found = rows_of(run("ask --lonlat --ranges latitude=40:50,longitude=100:120 --plot asked.png"))
    assert 100 <= float(found[0]["longitude"]) <= 120


def test_likely_slips_are_named():
    with pytest.warns(wh.WeakHullWarning, match="column 'p', every labelled point lies outside"):
        wh.ask(wh.Boxes(), [[190, 4]], [[240, 9]], ranges={"p": (1, 10), "t": (150, 250)})
    with pytest.raises(wh.InputError, match="step is wider"):
        wh.ask(wh.Boxes(), None, None, ranges={"a": [1, 2, 5]})
    with pytest.raises(wh.InputError, match="count="):
        wh.ask(wh.Graph([(0, 1), (1, 2)]), [0], [2], 1)


def test_a_rounded_label_is_not_asked_about_again():
    found = wh.ask(wh.Boxes(), np.float32([[0.3]]), np.float32([[0.1]]), ranges=[(0, 0.3, 0.1)], count=9)
    assert sorted(found[:, 0]) == [0, 0.2]


def test_a_hull_that_has_fallen_apart_is_named():
    turns = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    with pytest.warns(wh.WeakHullWarning, match="fallen apart.*polygons or polytopes"):
        wh.ask("boxes", ring, 1.02 * ring[::2] + 1e-3, [[0, 0], [2, 2]])


@pytest.mark.parametrize(("seen", "wanted"), [("unsafe", "safe"), ("valid", "Invalid")])
def test_the_opposite_of_the_positive_label_is_no_slip(seen, wanted, run):
    result = run(f"ask - --label result --positive {wanted}", stdin=f"x,result\n1,{seen}\n5,\n")
    assert [row["x"] for row in rows_of(result)] == ["5"]
    assert "Did you mean" not in result.stderr


def test_a_graph_starts_from_a_header_alone(run):
    line = "ask - --label club --positive Officer --graph karate-friendships.csv --count 3"
    assert len(rows_of(run(line, stdin="member,club\n"))) == 3


def test_only_a_tau_that_can_be_lowered_is_advised(run):
    bits = "a,b,f\n0,0,1\n1,1,1\n0,1,0\n1,0,\n"
    said = run("ask - --label f --positive 1 --space hamming", 3, bits).stderr
    assert ("tau" in said, "weakhull fit" in said) == (False, True)
    assert "Lower --tau" in run("learn - --label f --positive 1 --space hamming --tau 3", 3, bits).stderr


def test_a_batch_reports_its_progress():
    reports = defaultdict(list)
    with listening(lambda job, total: nullcontext(reports[job, total].append)):
        wh.ask("boxes", [[0]], [[9]], [[2], [4], [6]], count=3)
    assert reports["Choosing questions", 3] == [1, 2, 3]
