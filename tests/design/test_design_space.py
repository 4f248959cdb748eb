"""A design space holds its probability on processes whose truth is known, and takes real runs."""

import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from scipy.stats import qmc

import weakhull as wh

CASES = Path(__file__).parents[1] / "io" / "cases"
SPECS = {"gain": (0.8, None), "waste": (None, 0.9)}
NOISE = 0.05

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def means(settings):
    a, b = settings.T
    return a + b - 0.5 * (a - 0.5) ** 2, a**2 + 0.6 * b


def true_chances(settings):
    gain, waste = means(settings)
    return ndtr((gain - 0.8) / NOISE) * ndtr((0.9 - waste) / NOISE)


def made_runs(count=30, seed=0):
    settings = qmc.LatinHypercube(2, seed=seed).random(count)
    gain, waste = means(settings) + np.random.default_rng(seed).normal(0, NOISE, (2, count))
    return pd.DataFrame({"a": settings[:, 0], "b": settings[:, 1], "gain": gain, "waste": waste})


@pytest.fixture(scope="module")
def safe():
    return wh.design_space(made_runs(), SPECS)


def test_new_runs_inside_pass_and_most_of_the_safe_set_is_found():
    settings = np.random.default_rng(1).random((5000, 2))
    chances = true_chances(settings)
    found, passing = [], []
    for seed in range(4):
        is_inside = wh.design_space(made_runs(seed=seed), SPECS, model="quadratic").contains(settings)
        found.append(is_inside[chances >= 0.95].mean())
        passing.append(chances[is_inside].mean())
        assert chances[is_inside].min() > 0.5
    assert np.mean(found) > 0.7
    assert min(passing) > 0.95


def test_the_report_has_each_models_held_out_error(safe):
    assert [row["response"] for row in safe.design.responses] == ["gain", "waste"]
    assert [row["error"] for row in safe.design.responses] == pytest.approx([NOISE] * 2, rel=0.4)
    assert safe.design.worst >= 0.95
    assert safe.contains(safe.design.set_point).all()


def test_texts_and_the_order_of_runs_change_nothing(safe):
    assert wh.design_space(made_runs()[::-1], ["gain >= 0.8", "0.9 >= waste"]) == safe


def test_it_saves_and_pickles_whole(safe, tmp_path):
    safe.save(tmp_path / "safe.json")
    for again in (wh.load(tmp_path / "safe.json"), pickle.loads(pickle.dumps(safe))):
        assert again == safe
        assert str(again.design) == str(safe.design)
        assert again.design.set_point == safe.design.set_point


def test_a_named_model_is_obeyed():
    found = wh.design_space(made_runs(), SPECS, model={"waste": "gaussian-process"})
    assert [row["model"] for row in found.design.responses] == ["quadratic", "gaussian-process"]


def test_where_nothing_is_safe_the_best_setting_is_named():
    with pytest.raises(wh.NoDesignSpace, match="No setting reaches") as refusal:
        wh.design_space(made_runs(), {"gain": (1.2, None), "waste": (None, 0.72)})
    best = np.array([list(refusal.value.best.values())])
    gain, waste = means(best)
    truth = ndtr((gain - 1.2) / NOISE) * ndtr((0.72 - waste) / NOISE)
    assert refusal.value.probability == pytest.approx(truth[0], abs=0.25)


def test_pure_noise_gets_no_region():
    runs = made_runs().assign(gain=np.random.default_rng(2).normal(0.8, 1, 30))
    with pytest.raises(wh.NoDesignSpace):
        wh.design_space(runs, {"gain": (0.8, None)}, features=["a", "b"])


def test_a_category_must_be_given():
    runs = made_runs(60)
    runs.insert(0, "line", ["old", "new"] * 30)
    runs["gain"] += 0.3 * (runs.line == "new")
    request = {"runs": runs, "specs": {"gain": (1, None)}, "features": ["line", "a", "b"]}
    with pytest.raises(wh.InputError, match="given"):
        wh.design_space(**request)
    old, new = (wh.design_space(**request, given={"line": line}) for line in ("old", "new"))
    assert old.columns == ("a", "b")
    assert [one.contains([[0.5, 0.4]])[0] for one in (old, new)] == [False, True]


@pytest.mark.parametrize(
    ("specs", "count", "cause"),
    [
        ({"gian": (1, None)}, 30, "no column 'gian'"),
        ({"gain": (2, 1)}, 30, "wrong way round"),
        (["gain is high"], 30, "cannot be read"),
        ({"gain": (None, None)}, 30, "no limit"),
        (SPECS, 4, "runs"),
    ],
)
def test_bad_requests_name_their_cause(specs, count, cause):
    with pytest.raises(wh.InputError, match=cause):
        wh.design_space(made_runs(count), specs)


def test_a_composite_design_holds_nearly_throughout(cases):
    """From 20 runs, the far corners of the box are extrapolated."""
    cases("design ccd.csv --spec 'yield >= 82' -o ccd.json")
    found = wh.load("ccd.json")
    assert found.columns == ("temp", "ph", "rpm")
    settings = np.random.default_rng(0).uniform([60, 6, 200], [100, 8, 400], (20_000, 3))
    temp, ph, rpm = settings[found.contains(settings)].T
    chances = ndtr((0.6 * (temp - 80) + 6 * (ph - 7) - ((rpm - 300) / 50) ** 2) / 1.5)
    assert (chances < 0.95).mean() < 0.02
    assert chances.min() > 0.5


def test_two_specifications_are_scored_together(cases):
    facts = json.loads(
        cases("design two-specs.csv --spec 'yield >= 70' --spec 'purity >= 90' --json -o m.json").stdout
    )
    assert facts["design"]["n_passed"] == 48
    assert list(facts["ranges"]) == ["temp", "hours"]
    score = json.loads(cases("score m.json two-specs.csv --json").stdout)
    assert score["let_in"] == 0
    assert score["found"] > 0.7


def test_another_response_is_no_setting():
    assert wh.design_space(pd.read_csv(CASES / "two-responses.csv"), {"yield": (70, None)}).columns == (
        "temp",
        "hours",
    )


@pytest.mark.parametrize("source", ["crashed-runs.csv --lost fail", "crashed-runs-word.csv"])
def test_crashes_count_as_failures(cases, source):
    cases(f"design {source} --spec 'efficiency >= 70' -o m.json")
    assert wh.load("m.json").contains([[9.5, 9.5], [8, 2]]).tolist() == [False, True]
    asked = cases(f"ask {source} --spec 'efficiency >= 70' --count 6").stdout.splitlines()[1:]
    assert sum(min(map(float, line.split(",")[:2])) > 8.5 for line in asked) <= 1


def test_a_result_below_detection_passes():
    runs = pd.read_csv(CASES / "censored-response.csv")
    is_censored = runs.impurity.str.startswith("<")
    with warnings.catch_warnings(record=True, action="always") as said:
        found = wh.design_space(runs, {"impurity": (None, 0.1)})
    assert any("only a bound in 39 runs" in str(one.message) for one in said)
    is_inside = found.contains(runs[["temp", "hours"]])
    assert is_inside[is_censored].mean() > 0.8
    assert (runs.impurity[is_inside & ~is_censored].astype(float) <= 0.1).all()


def test_a_mixture_stays_in_its_flat():
    found = wh.design_space(pd.read_csv(CASES / "mixture-runs.csv"), {"stable": "yes"}, probability=0.7)
    assert found.contains([[20, 30, 50], [20, 30, 51], [60, 25, 15]]).tolist() == [True, False, False]


def test_the_picture_has_the_edges_the_box_and_the_runs(cases):
    cases("design two-specs.csv --spec 'yield >= 70' --spec 'purity >= 90' -o m.json")
    cases("plot m.json -o m.svg")
    picture = Path("m.svg").read_text("utf-8")
    for words in ("operating ranges", "set point", "edge of purity", "run that failed"):
        assert words in picture


def test_failures_that_no_setting_causes_keep_their_rate():
    runs = made_runs(40)[["a", "b"]].assign(result=["bad"] * 3 + ["ok"] * 37)
    with pytest.raises(wh.NoDesignSpace) as refusal:
        wh.design_space(runs, {"result": "ok"})
    assert refusal.value.probability == pytest.approx(0.92, abs=0.03)


def test_a_region_from_pass_and_fail_holds_and_says_what_backs_it():
    runs = made_runs(120)
    found = wh.design_space(runs[["a", "b"]].assign(ok=runs.gain >= 0.8), {"ok": True})
    settings = np.random.default_rng(1).random((5000, 2))
    chances = ndtr((means(settings)[0] - 0.8) / NOISE)
    assert chances[found.contains(settings)].mean() > 0.97
    assert found.contains(settings)[chances > 0.95].mean() > 0.5
    assert found.backing.passed >= 0.95 * found.backing.inside > 30


def test_a_slip_of_the_pen_is_named_and_is_no_safe_place():
    runs = made_runs()
    runs.loc[runs.gain.idxmin(), "gain"] = 80
    with pytest.warns(wh.WeakHullWarning, match="a result of 80"), pytest.raises(wh.NoDesignSpace):
        wh.design_space(runs, {"gain": (0.8, None)})


def test_noise_that_grows_with_a_setting_is_allowed_for():
    random = np.random.default_rng(0)
    a, b = random.random((2, 200))
    found = wh.design_space(
        {"a": a, "b": b, "y": a + (0.01 + 0.15 * b) * random.normal(size=200)}, {"y": (0.5, None)}
    )
    a, b = found.blocks[0].vertices.T
    assert ndtr((a - 0.5) / (0.01 + 0.15 * b)).min() > 0.92


def test_the_command_takes_the_levels_0_and_1(run):
    runs = made_runs().assign(b=[0, 1] * 15)
    runs.assign(gain=runs.gain + runs.b).to_csv("levels.csv", index=False)
    assert json.loads(run("design levels.csv --spec 'gain >= 0.8' --json").stdout)["features"] == ["a", "b"]
