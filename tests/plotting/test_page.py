"""The interactive page, in a real browser. Each test also fails on a console error or a request."""

import io
import itertools
import os
import re
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from engines import program
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.image import imread

import weakhull as wh
from weakhull.plotting import _style as style
from weakhull.plotting import explore_classifier, explore_hull
from weakhull.plotting._page import _sampling

IN_FIREFOX = os.environ.get("WEAKHULL_BROWSER") == "firefox"
NASTY = '</script><img src=x onerror="console.error(1)"><b>{{data}}&amp;'
RANDOM = np.random.default_rng(4)
POSITIVES = np.vstack([RANDOM.normal(centre, 0.5, (9, 3)) for centre in (0, 4, 9)]).round(2)
NEGATIVES = np.array([[2, 2, 2], [6.5, 6.5, 6.5], [6, 6.2, 6], [9, 0, 0]])


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        if IN_FIREFOX:
            path = program("firefox-esr", "firefox", package="firefox-esr")
            yield playwright.firefox.launch(channel="moz-firefox", executable_path=path)
        else:
            path = program("chromium", "chromium-browser", "google-chrome", package="chromium")
            yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


class Tab:
    def __init__(self, page, frame):
        self.page, self.frame = page, frame
        self.settle()

    def settle(self):
        self.frame.wait_for_selector("body[aria-busy=false]")

    def text(self, selector):
        return self.frame.inner_text(selector)

    def slide(self, step):
        self.frame.fill("#slider", str(step))
        self.settle()
        return float(re.match(r"θ = ([\d.]+)", self.text("#status"))[1])

    def steps(self):
        return range(int(self.frame.get_attribute("#slider", "max")) + 1)

    def choose(self, place):
        self.frame.locator("#pieces button").nth(place).press("Enter")
        self.settle()

    def shapes(self, *names):
        """Each outline that is drawn, as the set of its corners."""
        shapes = self.frame.evaluate("picture.layout.shapes ?? []")
        assert self.frame.locator("#picture .shapelayer path").count() == len(shapes)
        paths = [
            ring for one in shapes if one["name"] in names for ring in re.findall("M(.*?)Z", one["path"])
        ]
        return sorted(corners(corner.split(",") for corner in ring.split("L")) for ring in paths)

    def pixel(self, x, y):
        box = self.frame.locator("#picture .nsewdrag").bounding_box()
        (left, right), (bottom, top) = self.ranges()
        return box["x"] + box["width"] * (x - left) / (right - left), box["y"] + box["height"] * (top - y) / (
            top - bottom
        )

    def ranges(self):
        return self.frame.evaluate("[picture._fullLayout.xaxis.range, picture._fullLayout.yaxis.range]")

    def expect_tip(self, text):
        self.frame.locator("#tip:not([hidden])", has_text=text).wait_for()

    def hover(self, x, y, text):
        self.page.mouse.move(*self.pixel(x, y), steps=2)
        self.expect_tip(text)


def corners(points):
    return sorted({(round(float(x), 4), round(float(y), 4)) for x, y in points})


@pytest.fixture
def show(browser, tmp_path):
    """Open a page, or the file of that name."""
    faults, pages = [], []

    def opened(page, **screen):
        if not isinstance(page, str):
            page.save(tmp_path / "page.html")
        address = (tmp_path / (page if isinstance(page, str) else "page.html")).as_uri()
        pages.append(tab := browser.new_page(**screen))
        tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(error.stack))
        tab.on("request", lambda request: request.url == address or faults.append(request.url))
        tab.goto(address)
        return Tab(tab, tab.frames[-1])

    yield opened
    for page in pages:
        page.close()
    assert faults == []


def outline(block):
    is_box = isinstance(block, wh.Box)
    return corners(
        itertools.product(*zip(block.lower, block.upper, strict=True)) if is_box else block.vertices
    )


@pytest.mark.parametrize("space", [wh.Polygons(), wh.Boxes()])
def test_the_slider_shows_the_chain(space, show):
    inside, outside = POSITIVES[:, :2], NEGATIVES[:, :2]
    hull, chain = wh.learn(space, inside, outside), wh.chain(space, inside)
    tab = show(explore_hull(hull, inside, outside))
    assert "no negative inside. This is the result." in tab.text("#status")
    assert tab.frame.evaluate("[curve.layout.shapes[0].x0, curve.layout.shapes[0].x1]") == [
        hull.theta,
        hull.theta_limit,
    ]
    assert len(tab.steps()) == len(chain.levels) > 10
    for step, theta in enumerate(chain.levels):
        assert tab.slide(step) == pytest.approx(theta, 1e-6)
        assert tab.shapes("areas", "dots") == sorted(outline(block) for block in chain.at(theta).blocks)
        assert tab.shapes("lit") == sorted(
            corners([point]) for point in outside[chain.at(theta).contains(outside)]
        )
    assert tab.shapes("lit")
    tab.frame.click("#result")
    assert tab.shapes("areas", "dots") == sorted(outline(block) for block in hull.blocks)


@pytest.mark.parametrize(("negative", "is_shown"), [(2.5, True), (40, False)])
def test_a_negative_is_in_the_first_view_or_the_page_says_so(negative, is_shown, show):
    inside, outside = [[0, 0], [1, 1]], [[negative, 0]]
    tab = show(explore_hull(wh.learn(wh.Boxes(), inside, outside), inside, outside))
    assert (tab.ranges()[0][1] > negative) == is_shown
    assert ("Zoom out" in tab.text("#notes")) != is_shown


def test_a_city_opens_on_the_answer_and_not_on_the_world(show):
    city = [13.4, 52.5] + 0.01 * POSITIVES[:, :2]
    outside = [[13.42, 52.52], [-74, 40.7], [139.7, 35.7]]
    tab = show(explore_hull(wh.learn("sphere", city, outside), city, outside))
    lower, upper = np.transpose(tab.ranges())
    assert ((lower < city) & (city < upper)).all()
    assert upper[1] - lower[1] < 3 * np.ptp(city[:, 1])


def test_a_map_from_the_command_line(run, show):
    run("learn airports.csv --label state --positive MI --space sphere --strategy local --plot mi.html")
    tab = show("mi.html")
    assert tab.text("#status").startswith("The result: ")
    assert "Natural Earth" in tab.text("#notes")
    assert len(tab.frame.evaluate("picture.data[0].x")) > 1000
    filled = tab.frame.locator("#picture .scatterlayer .js-fill").first
    assert filled.evaluate("(land) => getComputedStyle(land).fill") == "rgb(245, 242, 234)"
    tab.hover(-86.92448056, 45.38620833, "name: Washington Island")
    tab.expect_tip("line 276 (negative)")
    tab.hover(-84.9, 43.9, "km²")


def test_keys_and_fingers_on_a_narrow_screen(show):
    inside = POSITIVES[:, :2]
    page = explore_hull(wh.hull(wh.Polygons(), inside, 2), inside)
    tab = show(page, viewport={"width": 360, "height": 700}, has_touch=True)
    assert tab.frame.evaluate("document.documentElement.scrollWidth") <= 360
    # Playwright cannot tap in a stock Firefox.
    tap = tab.page.mouse.click if IN_FIREFOX else tab.page.touchscreen.tap
    tap(*tab.pixel(*inside[inside[:, 0].argmax()]))
    tab.expect_tip(f"row {inside[:, 0].argmax()} of the positives")
    tab.frame.press("#slider", "End")
    assert "1 block" in tab.text("#status")
    left, right = tab.ranges()[0]
    tab.frame.press("#picture", "+")
    tab.frame.press("#picture", "ArrowRight")
    zoomed = tab.ranges()
    assert sum(zoomed[0]) / 2 == pytest.approx(left + 0.58 * (right - left), 0.02)
    assert np.ptp(zoomed[0]) == pytest.approx(0.8 * (right - left), 0.05)
    tab.slide(0)
    assert tab.ranges() == zoomed
    tab.frame.press("#picture", "0")
    assert tab.ranges()[0] == pytest.approx([left, right], abs=0.3)


def test_three_dimensions_and_a_choice_of_columns(show):
    chain = wh.chain(wh.Polytopes(), POSITIVES)
    tab = show(explore_hull(wh.learn(wh.Polytopes(), POSITIVES, NEGATIVES), POSITIVES, NEGATIVES))
    tab.slide(tab.steps()[-1])
    box, whole = tab.frame.locator("#space").bounding_box(), chain.at(np.inf)
    assert whole.contains(NEGATIVES).any()
    tab.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    tab.expect_tip("27 positives, volume")
    tab.frame.uncheck("#solid")
    tab.frame.select_option("#across", "2")
    tab.settle()
    assert tab.shapes("areas") == [outline(wh.hull(wh.Polygons(), POSITIVES[:, [2, 1]], np.inf).blocks[0])]


def ball_in_five_columns():
    points = np.random.default_rng(0).random((3000, 5)).round(3)
    is_inside = np.linalg.norm(points - 0.5, axis=1) < 0.45
    return points[is_inside], points[~is_inside]


def test_the_view_in_space_follows_the_chosen_columns(show):
    inside, outside = ball_in_five_columns()
    tab = show(
        explore_hull(wh.learn("boxes", inside * [1, 1, 1, 1, 0.01], outside + 9), inside * [1, 1, 1, 1, 0.01])
    )
    tab.frame.check("#solid")
    pictures = []
    for column in "242":
        tab.frame.select_option("#depth", column)
        tab.settle()
        pictures.append(tab.frame.evaluate("space.toDataURL()"))
    assert pictures[0] == pictures[2] != pictures[1]


@pytest.mark.parametrize("space", ["polytopes", "boxes"])
def test_a_shadow_is_named_and_a_slice_has_only_nearby_rows(space, show):
    inside, outside = ball_in_five_columns()
    hull = wh.hull(space, inside, 9)
    tab = show(explore_hull(hull, inside, outside, columns=[0, 1]))
    assert "shadows of blocks in 5 columns" in tab.text("#caveat")
    tab.frame.check("#slice")
    tab.settle()
    assert tab.text("#caveat").startswith("A slice")
    shown = tab.frame.evaluate("picture.data.flatMap((one) => one.customdata ?? [])")
    points, (ring,) = np.vstack([inside, outside]), tab.shapes("chosen areas")
    if space == "boxes":
        lower, upper = hull.blocks[0].lower[2:], hull.blocks[0].upper[2:]
        assert (
            sorted(shown)
            == np.flatnonzero(((points[:, 2:] >= lower) & (points[:, 2:] <= upper)).all(1)).tolist()
        )
    else:
        centre = hull.deepest_points[0]
        assert 60 <= len(shown) < 70
        assert np.abs(points[shown] - centre)[:, 2:].max() < 0.2
        assert np.abs(hull.margin([[*corner, *centre[2:]] for corner in ring])).max() < 0.003


def test_the_slice_of_a_widened_block_has_its_corners(show):
    inside, outside = np.eye(4)[:, :3] + 1, [[0, 0, 0], [9, 9, 9], [9, 0, 0], [0, 9, 3]]
    hull = wh.hull("polytopes", inside, 9).widened(outside)
    tab = show(explore_hull(hull, inside, outside))
    tab.frame.check("#slice")
    tab.settle()
    (ring,), (normals, offsets) = tab.shapes("chosen areas"), hull.blocks[0].halfspaces()
    heights = np.array([[*corner, hull.deepest_points[0, 2]] for corner in ring]) @ normals.T - offsets
    assert ((np.abs(heights) < 1e-3).sum(axis=1) >= 2).all()
    assert "learned range" not in tab.text("#counting")
    assert not tab.frame.evaluate("curve.layout.shapes[1].visible")
    tab.slide(1)
    assert tab.frame.evaluate("curve.layout.shapes[1].visible")


def test_blocks_have_the_colours_of_the_still_picture_and_choosing_one_zooms(show):
    inside = [[0, 0], [1, 1], [50, 50], [51, 50], [51, 51], [90, 0], [91, 0], [91, 1], [90, 1]]
    hull = wh.hull("polygons", inside, 2)
    (regions,), tab = (
        hull.plot(inside, ax=Figure().subplots()).collections[:1],
        show(explore_hull(hull, inside)),
    )
    still = zip(map(to_hex, regions.get_edgecolor()), regions.get_paths(), strict=True)
    assert {colour: path.vertices[:, 0].min() for colour, path in still} == {
        one["line"]["color"]: float(re.match(r"M(\d+)", one["path"])[1])
        for one in tab.frame.evaluate("picture.layout.shapes")
    }
    tab.choose(1)
    assert 49 < tab.ranges()[0][0] < 50 < 51 < tab.ranges()[0][1] < 52
    tab.choose(1)
    assert np.ptp(tab.ranges()[0]) > 91


def test_each_of_many_groups_keeps_its_colour_and_is_named(show):
    groups = np.repeat(np.arange(40), 3)
    points = np.column_stack([groups % 8, groups // 8]) + np.tile([[0, 0], [0.5, 0], [0, 0.5]], (40, 1))
    hulls = wh.hull("polygons", points, np.inf, by=groups)
    tab = show(explore_hull(hulls, points))
    shapes = tab.frame.evaluate("picture.layout.shapes.map((one) => [one.line.color, one.path])")
    colours = tab.frame.evaluate(
        "picture.data.slice(1).map((one) => [one.marker.color, `M${one.x[0]},${one.y[0]}L`])"
    )
    assert all(dict(shapes)[colour].startswith(corner) for colour, corner in colours)
    ax = wh.plotting.plot_hull(hulls, points, by=groups, ax=Figure().subplots())
    assert {text.get_text() for text in ax.texts} >= set(map(str, range(40)))


def test_a_rule_is_not_charged_with_rows_that_meet_no_rule(show):
    model = wh.WeaklyConvexClassifier(min_support=1).fit([[0, 0], [1, 1], [8, 8], [9, 9]], list("aabb"))
    X = np.array([[0, 0], [9, 9], [np.nan, np.nan]])
    assert model.covers(X).tolist() == [True, True, False]
    tab = show(explore_classifier(model, X, ["a", "b", "c"]))
    assert tab.text("#pieces").count("decides 1 row, with 0 errors") == 2
    assert "3 rows, with 1 error. That includes 1 row and 1 error outside all rules" in tab.text("#status")


def test_a_rule_on_a_category_has_a_bar_and_no_region(show):
    X = pd.DataFrame({"age": np.arange(300) % 70, "fare": np.arange(300) % 11, "deck": list("ABC") * 100})
    y = (X["deck"] == "B") ^ (np.random.default_rng(0).random(300) < 0.1)
    tab = show(
        explore_classifier(model := wh.WeaklyConvexClassifier(learner="decision-list").fit(X, y), X, y)
    )
    widths = [
        one.bounding_box()["width"] for one in tab.frame.locator("#pieces li:first-child .shares span").all()
    ]
    assert max(widths) / sum(widths) == pytest.approx(model.blocks_[0].precision, abs=0.01)
    assert not tab.frame.is_visible("#picture")
    tab.choose(0)
    assert (tab.frame.is_visible("#picture"), tab.frame.is_visible("#decided")) == (False, True)


def test_a_graph(show):
    graph, positions = wh.Graph(nx.cycle_graph(12)), {vertex: (vertex, vertex % 3) for vertex in range(12)}
    inside, chain = [0, 2, 6], wh.chain(graph, [0, 2, 6])
    tab = show(explore_hull(wh.learn(graph, inside, [4]), inside, [4], positions=positions))
    for step in tab.steps():
        members = set().union(*chain.at(tab.slide(step)).blocks)
        assert tab.shapes("dots", "lit") == sorted(corners([positions[vertex]]) for vertex in members)
        assert len(tab.shapes("lit")) == (4 in members)
    tab.hover(*positions[4], "vertex 4 (negative)")
    assert "halo: in a block" in tab.text("#legend")


def test_choosing_a_rule_shows_its_rows_and_errors(run, show):
    run("fit loans.csv --label outcome --cv 0 -o loans.json --plot loans.html")
    model, table, tab = wh.load("loans.json"), pd.read_csv("loans.csv"), show("loans.html")
    decided = model.apply(table) == 1
    wrong = decided & (model.predict(table) != table["outcome"])
    tab.choose(1)
    assert f"decides {decided.sum()} rows, with {wrong.sum()} errors" in tab.text("#status")
    assert tab.frame.locator("#decided tr td:first-child").all_inner_texts() == [
        f"line {row + 2}" for row in (*np.flatnonzero(wrong), *np.flatnonzero(decided & ~wrong))
    ]
    chosen = tab.frame.evaluate(
        "picture.data.flatMap((one) => (one.selectedpoints ?? []).map((at) => one.customdata[at]))"
    )
    assert sorted(chosen) == np.flatnonzero(decided).tolist()
    assert len(tab.shapes("lit")) == wrong.sum()
    assert "late_payments" in tab.frame.text_content("#picture .xtitle")


def test_the_users_text_stays_text(show):
    X = pd.DataFrame({NASTY: POSITIVES[:, 0], "y": POSITIVES[:, 1], "note": NASTY})
    y = np.where(POSITIVES[:, 0] > 2, NASTY, "plain")
    tab = show(explore_classifier(wh.WeaklyConvexClassifier().fit(X, y), X, y, columns=[0, 1]))
    assert tab.frame.text_content("#picture .xtitle") == NASTY
    tab.hover(*POSITIVES[POSITIVES[:, 0].argmax(), :2], f"note: {NASTY}")
    tab.choose(0)
    assert all(NASTY in tab.text(part) for part in ("#legend", "#pieces", "#decided"))
    assert tab.frame.locator("body img, body b").count() == 0


def test_samples_are_declared_and_a_notebook_shows_the_page(show, monkeypatch, tmp_path):
    monkeypatch.setattr(_sampling, "_MOST", 500)
    points = np.random.default_rng(0).random((1400, 2))
    (tmp_path / "cell.html").write_text(
        explore_hull(wh.hull(wh.Boxes(), points, 0.01), points)._repr_html_(), "utf-8"
    )
    tab = show("cell.html")
    assert re.search(r"(?s)The slider has \d+ of them.*sample of 500 of the 1,400 points", tab.text("#notes"))
    tab.slide(0)
    assert "1,400 blocks. The first 1,000 are shown" in tab.text("#status")


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        ("hull airports.csv --label state --positive AK --lonlat --plot x.html", "km"),
        ("hull loans.csv --features income --theta 3 --plot x.html", "income"),
        ("learn bits.csv --label f --positive 1 --space hamming --plot x.html", "subcube"),
        ("fit bits.csv --label f --space hamming --plot x.html", "decides"),
        ("fit karate-members.csv --label club --graph karate-friendships.csv --plot x.html", "Officer"),
        ("fit trials.csv --label result --space polytopes --scale range --cv 0 --plot x.html", "* minutes"),
        ("fit penguins.csv --label species --cv 0 -o m.json; plot m.json -o x.html", "in training"),
        ("hull trials.csv --theta 9 -o m.json; plot m.json -o x.html", "no slider"),
        (
            "hull stops.csv --metric precomputed --theta 5 -o m.json; plot m.json stops.csv -o x.html",
            "Harbour",
        ),
    ],
)
def test_every_kind_of_model(lines, says, run, show):
    Path("bits.csv").write_text("a,b,c,d,f\n1,1,0,0,1\n1,1,1,0,1\n0,0,1,1,0\n0,0,0,1,0\n")
    for line in lines.split(";"):
        run(line)
    tab = show("x.html")
    assert says in tab.text("body")
    tab.choose(0)
    assert tab.frame.get_attribute("#pieces button", "aria-pressed") == "true"


def test_refusals_name_the_way_out(run, monkeypatch):
    assert (
        "still picture"
        in run("tradeoff loans.csv --label outcome --positive default --plot x.html", 2).stderr
    )
    with pytest.raises(wh.InputError, match="Use explore_hull"):
        explore_classifier(wh.hull(wh.Boxes(), [[0]], 1))
    monkeypatch.setitem(sys.modules, "plotly", None)
    assert "'html' extra" in run("hull loans.csv --theta 1 --plot x.html", 2).stderr


def test_a_region_for_given_values_says_so(run, show):
    run("fit trials.csv --label result --space polytopes --learner likelihood --cv 0 -o m.json")
    run("region m.json --positive good --probability 0.5 --given minutes=30 -o r.json")
    caution = "This region holds only where minutes = 30."
    told = run("plot r.json trials.csv -o r.html").stderr
    assert caution in told
    assert "pass --where" in told
    assert "pass --where" not in run("plot r.json trials.csv --where 'minutes > 29' -o r.png").stderr
    assert caution in show("r.html").text("#caution")
    assert caution in wh.load("r.json").plot(ax=Figure().subplots()).texts[-1].get_text()


def test_blocks_that_overlap_each_count_all_their_positives(show):
    points = np.random.default_rng(0).random((300, 2)) * [12, 1]
    hull = wh.hull("polygons", [[x, y] for x in (0, 2, 4, 6, 9) for y in (0, 1)], 1, buffer=2.5)
    counts = [
        shapely.intersects_xy(block, *points.T).sum() for block in map(shapely.geometry.shape, hull.blocks)
    ]
    assert sum(counts) > 1.5 * len(points)
    listed = re.findall(r"(\d+) positives", show(explore_hull(hull, points)).text("#pieces"))
    assert list(map(int, listed)) == sorted(counts, reverse=True)


def test_shadows_fade_the_rows_outside_and_a_box_has_no_diagonals(show):
    ends = [[0, 0, 0, 0], [9, 9, 9, 9]]
    inside, outside = [*ends, [1, 2, 3, 20]], [[0, 0, 12, 5], [9, 9, -3, 5]]
    tab = show(explore_hull(wh.hull("boxes", ends, 99), inside, outside))

    def rows(colour):
        traces = tab.frame.evaluate("picture.data.slice(1).map((one) => [one.marker.color, one.customdata])")
        return dict(traces).get(colour)

    assert [tab.frame.input_value(side) for side in ("#across", "#up")] == ["2", "3"]
    assert (rows(style.POSITIVE), rows("#a4b9d0")) == ([0, 1], [2])
    tab.slide(1)
    assert (rows(style.POSITIVE), rows("#a4b9d0")) == ([0, 1, 2], None)
    tab.frame.click("#result")
    tab.frame.check("#solid")
    tab.settle()
    last_stroke = """() => {
      let path, last;
      const pen = { beginPath: () => (path = []), lineTo: (...end) => path.push(end), stroke: () => (last = path) };
      Object.assign(space.getContext("2d"), pen);
      space.ondblclick();
      return last;
    }"""
    across, up = np.diff(np.reshape(tab.frame.evaluate(last_stroke), (-1, 2, 2)), axis=1)[:, 0].T
    assert len(set(np.abs([across, up]).T[np.hypot(across, up) > 1].round()[:, 0])) == 3  # one for each axis


def test_the_colour_of_a_place_tells_the_prediction(show):
    X = np.random.default_rng(0).random((1500, 2))
    y = np.select(list(np.abs(X.T - 0.5) < 0.1), ["a", "b"], "c")  # two bands that cross
    y = np.where(np.arange(1500) % 20, y, np.roll(y, 1))
    model = wh.WeaklyConvexClassifier(learner="decision-list").fit(X, y)
    places = np.array([[0.52, 0.52], [0.52, 0.85], [0.85, 0.52]])
    ax = model.plot(columns=[0, 1], ax=Figure().subplots())
    assert sum(path.contains_point(places[0]) for path in ax.collections[0].get_paths()) > 1
    colours = style.tints(style.colours(3), 0.2)[np.searchsorted(model.classes_, model.predict(places))]
    (canvas := FigureCanvasAgg(ax.figure)).draw()
    still = np.asarray(canvas.buffer_rgba())[::-1] / 255
    tab = show(explore_classifier(model, columns=[0, 1]))
    page = imread(io.BytesIO(tab.page.screenshot()))
    for place, colour in zip(places, colours, strict=True):
        for pixels, (x, y) in ((still, ax.transData.transform(place)), (page, tab.pixel(*place))):
            assert pixels[int(y), int(x), :3] == pytest.approx(colour[:3], abs=0.01)


def test_the_results_streets_are_drawn(run, show):
    streets = Path(__file__).parents[2] / "examples" / "streets.geojson"
    run(
        f"learn deliveries.csv --label on_time --positive yes --graph {streets} --weight length --plot x.html -o x.json"
    )
    tab, ax = show("x.html"), wh.load("x.json").plot(ax=Figure().subplots())
    (still,) = (one.get_segments() for one in ax.collections if hasattr(one, "get_segments"))
    paths = tab.frame.evaluate(
        "picture.layout.shapes.filter((one) => one.name === 'streets').map((one) => one.path)"
    )
    drawn = np.array(re.findall(r"[ML]([^,]+),([^ML]+)", "".join(paths)), float)
    assert np.sort(drawn, axis=0) == pytest.approx(np.sort(np.vstack(still), axis=0), abs=1e-6)


def test_a_chosen_rule_is_framed_and_counts_its_undrawn_rows(show):
    age = np.append(np.arange(1000.0), [np.nan] * 70)
    X, y = {"age": age, "fare": np.arange(1070) % 7}, np.where(age >= 40, "old", "young")
    model = wh.WeaklyConvexClassifier(learner="decision-list").fit(X, y)
    tab = show(explore_classifier(model, X, y))
    tab.choose([rule.label for rule in model.blocks_].index("young"))
    assert "Not drawn, for lack of age: 70 of its 110 rows" in tab.text("#caveat")
    left, right = tab.ranges()[0]
    assert -10 < left < 0 < 39 < right < 50


def test_metres_are_plain_numbers(show):
    points = POSITIVES[:, :2] * 400 + [698_000, 3_158_000]
    assert "3,160,000" in show(explore_hull(wh.hull("polygons", points, 999))).frame.text_content("#picture")


TRIALS = "--label result --positive good --space polytopes --scale range"


def test_a_tip_names_the_block_that_holds_the_row_and_not_a_shadow(run, show):
    run(f"learn trials.csv {TRIALS} --widen --plot x.html -o x.json")
    tab, table = show("x.html"), pd.read_csv("trials.csv")
    row = table.iloc[375 - 2]
    assert not wh.load("x.json").contains(table)[row.name]
    assert tab.frame.evaluate("""() => {
        const canvas = document.getElementById("space");
        const { left, top, width, height } = canvas.getBoundingClientRect();
        const tips = new Set();
        for (let x = 0.3; x < 0.7; x += 0.02) for (let y = 0.3; y < 0.7; y += 0.02) {
            const place = { clientX: left + x * width, clientY: top + y * height };
            canvas.dispatchEvent(new PointerEvent("pointermove", place));
            const text = document.getElementById("tip").textContent;
            if (text.includes("(negative)")) tips.add(text.split("\\n").at(-1));
        }
        return [...tips];
    }""") == ["in no block"]
    tab.frame.uncheck("#solid")
    tab.settle()
    tab.hover(row.temperature, row.pressure, "line 375 (negative)")
    tab.expect_tip("in no block")
    good = table[table.result == "good"].sort_values("temperature").iloc[0]
    tab.hover(good.temperature, good.pressure, "positives, volume")

    tab.frame.select_option("#up", label="minutes")
    tab.settle()
    tab.frame.press("#picture", "+")
    tab.frame.click("#picture [data-val=reset]")
    low, high = tab.ranges()[1]
    assert 0 < low < 15 < 85 < high < 100


def test_a_slices_caption_has_the_digits_of_its_column(run, show):
    table = pd.read_csv("trials.csv")
    table.assign(pressure=table.pressure + 1010).to_csv("high.csv", index=False)
    run(f"learn high.csv {TRIALS} --columns temperature,minutes --plot x.html")
    tab = show("x.html")
    tab.frame.check("#slice")
    tab.settle()
    assert re.search(r"pressure = 101[2-8]\.\d,", tab.text("#caveat"))


def test_a_range_is_chosen_with_all_its_parts(run, show):
    run("hull foxes.csv --lonlat --by fox --theta 0.6 --cover 0.5,0.75,0.95 --plot x.html")
    tab = show("x.html")
    entries = tab.frame.locator("#pieces button").all_inner_texts()
    assert len(entries) == 9
    tab.choose(entries.index("Birch 95%\n2 parts, 1.075 km²"))
    parts = tab.shapes("chosen areas")
    lower, upper = np.transpose(tab.ranges())
    assert len(parts) == 2
    assert ((lower < np.vstack(parts)) & (np.vstack(parts) < upper)).all()


def test_every_group_can_be_chosen(run, show):
    run("hull airports.csv --by state --space sphere --theta 300 --plot x.html")
    names = {text.split("\n")[0] for text in show("x.html").frame.locator("#pieces button").all_inner_texts()}
    assert names == set(pd.read_csv("airports.csv").state.dropna())


def test_the_result_comes_back_whole(run, show):
    run("learn airports.csv --label state --positive MI --space polygons --plot x.html")
    tab = show("x.html")
    first = np.array(tab.ranges())
    tab.choose(1)
    assert np.ptp(tab.ranges()[1]) < 0.8 * np.ptp(first[1])
    tab.slide(3)
    tab.frame.click("#result")
    tab.settle()
    assert np.array(tab.ranges()) == pytest.approx(first, abs=0.1)


def test_of_rows_at_one_place_the_chosen_rules_error_is_named(show):
    table = pd.DataFrame({"a": [1, 2, 3, 7, 8, 9] * 20, "b": [1, 2, 3] * 40, "kind": ["x"] * 60 + ["y"] * 60})
    labels = np.where((table.a > 5) & (table.kind == "x"), "bad", "good")
    labels[4] = "good"
    model = wh.WeaklyConvexClassifier(positive="bad").fit(table, labels)
    tab = show(explore_classifier(model, table, labels, columns=["a", "b"]))
    tab.choose(int(model.apply(table)[4]))
    tab.hover(8, 2, "row 4 (good)")


def test_streets_have_units_dark_negatives_and_a_pinch(run, show):
    streets = Path(__file__).parents[2] / "examples" / "streets.geojson"
    run(
        f"learn deliveries.csv --label on_time --positive yes --graph {streets} --weight length --plot x.html"
    )
    tab = show("x.html")
    assert re.match(r"θ = [\d.]+ m: .*; 12,482 m of streets", tab.text("#status"))
    markers = tab.frame.evaluate("picture.data.slice(1).map((one) => one.marker)")
    assert max(markers, key=lambda marker: marker["size"])["color"] == "#222222"
    width, box = np.ptp(tab.ranges()[0]), tab.frame.locator("#picture .nsewdrag").bounding_box()
    tab.frame.evaluate(
        """([x, y]) => [["touchstart", 30], ["touchmove", 60]].forEach(([name, reach]) => {
            const touches = [-reach, reach].map((side) => ({ clientX: x + side, clientY: y }));
            const event = Object.assign(new Event(name, { bubbles: true }), { touches });
            picture.querySelector(".nsewdrag").dispatchEvent(event);
        })""",
        [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2],
    )
    assert np.ptp(tab.ranges()[0]) == pytest.approx(width / 2, 0.02)
