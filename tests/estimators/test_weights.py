"""Weights and repeated rows: what they mean, and that no copy of a row informs that row's held-out score."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import weakhull as wh
from weakhull import WeaklyConvexClassifier as Classifier
from weakhull.columns._cells import equal_rows
from weakhull.columns._reading import read_columns
from weakhull.learners._coding import Coding
from weakhull.learners._out_of_bag import out_of_bag
from weakhull.learners._training import arranged

CASES = Path(__file__).parent / "cases"
ROWS = 150
CHANCE = 0.5 + 3 * 0.5 / np.sqrt(
    ROWS * 0.75
)  # three standard errors; uneven weights leave 3/4 of the evidence


def random_labels(seed, way):
    """A table with the label y and the weight w, in which each row counts up to six times."""
    random = np.random.default_rng(seed)
    table = pd.DataFrame(random.integers(0, 99, (ROWS, 3)), columns=list("abc"))
    table = table.assign(y=random.permutation(["no", "yes"] * (ROWS // 2)), w=random.integers(2, 7, ROWS))
    if way == "counts":
        return table
    return (
        table.loc[table.index.repeat(table.w)]
        .assign(w=1 if way == "repeats" else 0.5)
        .sample(frac=1, random_state=0)
    )


@pytest.mark.parametrize(("seed", "way"), list(enumerate(["counts", "repeats", "weighted repeats"])))
def test_on_random_labels_no_held_out_figure_beats_chance(run, seed, way):
    (table := random_labels(seed, way)).to_csv("table.csv", index=False)
    common = "table.csv --label y --features a,b,c --json"
    fitted = json.loads(run(f"fit {common} --sample-weight w --min-support 1").stdout)
    assert fitted["training_accuracy"] == 1
    assert fitted["cv_accuracy"] < CHANCE
    for space in "--space boxes --strategy local", "--space metric --epsilon 0":
        learned = json.loads(run(f"learn {common} --positive yes {space}").stdout)
        assert (1 + learned["cv_positives_found"] - learned["cv_negatives_inside"]) / 2 < CHANCE

    traded = json.loads(run(f"tradeoff {common} --positive yes --sample-weight w").stdout)
    assert traded["points"][-1]["precision"] > 0.9
    for point in traded["points"]:
        found = max(point["held_out_coverage"] * ROWS / 2 * 0.75, 1)
        assert point["held_out_precision"] < traded["base_rate"] + 3 * 0.5 / np.sqrt(found)

    columns, labels = read_columns(dict(table[list("abc")]), {}), table.y.eq("yes").to_numpy(int)
    data = arranged(
        columns,
        labels,
        table.w.to_numpy(float),
        np.ones(2),
        way != "weighted repeats",
        np.zeros(len(labels), int),
    )
    assert 1 - out_of_bag(data, Coding(data)).errors / data.weights.sum() < CHANCE


def test_copies_do_not_make_ordinary_points_novel():
    points, new = np.random.default_rng(0).random((2, 300, 2))
    model = wh.WeaklyConvexNovelty(contamination=0.1).fit(np.repeat(points, 5, axis=0))
    assert 0.02 < (model.predict(new) == -1).mean() < 0.25


@pytest.mark.parametrize("seed", range(3))
def test_equal_rows_are_those_with_the_same_cells(seed):
    cells = np.random.default_rng(seed).choice([0.0, 1.0, np.nan], (60, 3))
    rows = [tuple(row) for row in np.nan_to_num(cells, nan=2)]
    wanted = [sorted(set(rows)).index(row) for row in rows]
    assert equal_rows(read_columns(dict(zip("abc", cells.T, strict=True)), {})).tolist() == wanted


def test_copies_are_named_but_not_the_rows_that_recur_on_a_grid(run):
    random = np.random.default_rng(0)
    for cells, are_copies in (
        (np.tile(random.random((81, 4)) * 2, (4, 1)), True),
        (random.integers(0, 3, (324, 4)), False),
    ):
        pd.DataFrame(cells, columns=list("abcd")).assign(y=cells[:, :2].sum(axis=1) > 2).to_csv(
            "few.csv", index=False
        )
        assert ("324 rows are only" in run("fit few.csv --label y --learner hull").stderr) == are_copies


def test_the_tradeoff_with_whole_weights(run):
    line = f"tradeoff {CASES}/weights-tradeoff.csv --label y --positive yes --sample-weight w --json"
    found = json.loads(run(line).stdout)
    assert all(abs(point["held_out_precision"] - found["base_rate"]) < 0.12 for point in found["points"])


@pytest.mark.parametrize("space", ["boxes", "polytopes"])
@pytest.mark.parametrize(("name", "rules"), [("weights-noise", 0), ("weights-one-rule", 1)])
def test_survey_weights_as_importance(run, space, name, rules):
    line = (
        f"fit {CASES}/{name}.csv --label y --features a,b,c --sample-weight w --space {space} --cv 0 --json"
    )
    result = run(f"{line} --weighting importance")
    assert (json.loads(result.stdout)["n_blocks"], result.stderr) == (rules, "")


def test_whole_weights_that_multiply_the_evidence_get_a_warning():
    X, y = {"x": [0, 1, 8, 9]}, list("aabb")
    with pytest.warns(wh.WeakHullWarning, match="4 rows count as 40.*weighting='importance'"):
        assert Classifier().fit(X, y, [10] * 4).blocks_[0].support == 20
    with warnings.catch_warnings(action="error"):
        assert Classifier(weighting="counts").fit(X, y, [10] * 4).blocks_[0].support == 20
        assert Classifier(weighting="importance").fit(X, y, [10] * 4).blocks_[0].support == 2
        assert Classifier().fit(X, y, [1, 2, 1, 2]).blocks_[0].support == 3
    with pytest.raises(wh.InputError, match=r"0\.5 is no count"):
        Classifier(weighting="counts").fit(X, y, [1, 0.5, 1, 1])
    with pytest.raises(wh.InputError, match="weighting"):
        Classifier(weighting="survey").fit(X, y)


@pytest.mark.parametrize("space", ["boxes", "polytopes"])
def test_a_count_is_that_many_rows_at_any_size(space):
    random = np.random.default_rng(0)
    X = random.random((300, 2))
    y = (X.sum(axis=1) > 1) ^ (random.random(300) < 0.1)
    weighted = Classifier(space, weighting="counts").fit(X, y, np.full(300, 101))
    assert weighted.to_text() == Classifier(space).fit(np.tile(X, (101, 1)), np.tile(y, 101)).to_text()


def test_precision_goes_by_weight(run):
    said = run(f"fit {CASES}/weights-fraction.csv --label y --sample-weight w -o model.json").stdout
    assert "yes: group == q  [100 rows, precision 0.702" in said
    assert wh.load("model.json").blocks_[0].precision == pytest.approx(0.702, abs=5e-4)


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_only_the_ratios_of_importance_matter(seed):
    random = np.random.default_rng(seed)
    X = random.random((150, 3))
    y, weights = (X[:, 0] + X[:, 1] > 1) ^ (random.random(150) < 0.1), random.integers(1, 30, 150)
    assert (
        len({Classifier(weighting="importance").fit(X, y, weights * by).to_text() for by in (0.1, 3, 100)})
        == 1
    )
