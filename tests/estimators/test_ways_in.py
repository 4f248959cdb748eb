"""One table gives one model, whether it comes as a file, from `read_table`, or from pandas, Polars, Arrow or Dask."""

import io
import json
import warnings
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from tables import in_sqlite, meets

import weakhull as wh
from weakhull import WeaklyConvexClassifier as Classifier

CASES = Path(__file__).parent / "cases"
GRADES = ["none", "primary", "upper", "college", "master"]
KINDS = {
    "whole": lambda steps: pd.array(steps - 7, "Int64"),
    "double": lambda steps: steps / 3,
    "single": lambda steps: (steps / 10).astype(np.float32),
    "boolean": lambda steps: pd.array(steps > 9, "boolean"),
    "text": lambda steps: np.array(list("uvwxy"))[steps // 4],
    "category": lambda steps: pd.Categorical(np.array(list("uvwxy"))[steps // 4], list("yxwvuz")),
    "ordered": lambda steps: pd.Categorical.from_codes(steps // 4, GRADES, ordered=True),
    "duration": lambda steps: pd.to_timedelta(steps * 190 - 400, "min"),
    "moment": lambda steps: pd.Timestamp("2023-02-27") + pd.to_timedelta(steps * 410, "min"),
    "zoned": lambda steps: (
        pd.Timestamp("2023-03-24", tz="Europe/Berlin") + pd.to_timedelta(steps * 410, "min")
    ),
    "day": lambda steps: (pd.Timestamp("2023-02-27") + pd.to_timedelta(steps, "D")).date,
    "time": lambda steps: (pd.Timestamp("2023-02-27") + pd.to_timedelta(steps * 61, "min")).time,
}
pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def meets_all(rule, row):
    return all(meets(one, row) for one in rule.conditions)


def frames(path):
    """The features and the labels of a Parquet file, by each way that Python has."""
    frame, polars, arrow = pd.read_parquet(path), pl.read_parquet(path), pq.read_table(path)
    if "ordered" in polars.columns:  # which Polars calls an Enum, and does not read from pandas' files
        polars = polars.with_columns(pl.col("ordered").cast(pl.String).cast(pl.Enum(GRADES)))
    backed = pd.read_parquet(path, dtype_backend="pyarrow")
    return {
        "read_table": wh.read_table(path, label="y"),
        "pandas": (frame.drop(columns="y"), frame.y),
        "pandas on Arrow": (backed.drop(columns="y"), backed.y),
        "Polars": (polars.drop("y"), polars["y"]),
        "Arrow": (arrow.drop_columns("y"), arrow["y"]),
    }


@pytest.mark.parametrize("seed", range(6))
def test_all_ways_give_one_model_that_answers_through_each_other(run, seed):
    random, space = np.random.default_rng(seed), ("boxes", "polytopes")[seed % 2]
    names = list(KINDS)[seed // 2 :: 3]
    steps = random.integers(0, 20, (len(names), 400))
    table = pd.DataFrame({name: KINDS[name](own) for name, own in zip(names, steps, strict=True)})
    table = table.mask(random.random(table.shape) < 0.04)
    table["y"] = (((steps[0] > 11) & (steps[1] > 7)) | ((steps[2] < 12) & (steps[3] < 8))).astype(int)
    table.to_parquet("table.parquet")
    run(f"fit table.parquet --label y --space {space} --cv 0 -o file.json")
    ways, text = frames("table.parquet"), wh.load("file.json").to_text()
    assert all(name in text for name in names)
    for way, (X, y) in ways.items():
        model = Classifier(space, cv=0).fit(X, y)
        assert model.to_text() == text, way
    model.save("python.json")
    wanted, accuracy = model.predict(X).astype(str).tolist(), model.score(X, y)
    assert accuracy > 0.9
    for name in "file.json", "python.json":
        model = wh.load(name)
        for way, (X, y) in ways.items():
            assert (model.predict(X).astype(str).tolist(), model.score(X, y)) == (wanted, accuracy), way
        assert model.predict(dd.read_parquet("table.parquet")).compute().astype(str).tolist() == wanted
        said = run(f"predict {name} table.parquet").stdout
        assert pd.read_csv(io.StringIO(said), dtype=str).prediction.tolist() == wanted
        # As text, a table has lost its types.
        as_text = pd.read_csv(
            io.StringIO(said.replace("'-", "-")), dtype={"single": np.float32}, float_precision="round_trip"
        )
        assert model.predict(as_text).astype(str).tolist() == wanted


@pytest.mark.parametrize("name", ["single", "duration", "zoned", "day", "time"])
def test_a_hull_holds_its_own_points_by_every_way(run, name):
    pd.DataFrame({name: KINDS[name](np.arange(20)), "y": "a"}).to_parquet("table.parquet")
    ways = [X for X, _ in frames("table.parquet").values()]
    run(f"hull table.parquet --features {name} --theta 0 -o hull.json")
    for hull in wh.load("hull.json"), *(wh.hull(wh.Boxes(), X, 0) for X in ways):
        assert hull.n_blocks == 20
        assert all(hull.contains(X).all() for X in ways)
        assert hull.contains(dd.read_parquet("table.parquet")).compute().all()


def test_nulls_in_an_arrow_dictionary_are_missing():
    arrow, frame = (
        pq.read_table(CASES / "null-category.parquet"),
        pd.read_parquet(CASES / "null-category.parquet"),
    )
    model = Classifier().fit(arrow.select(["plan"]), arrow["y"])
    assert model.to_text() == Classifier().fit(frame[["plan"]], frame.y).to_text()
    assert "missing" in model.to_text()
    with pytest.raises(wh.InputError, match="has no label"):
        Classifier().fit(arrow.select(["y"]), arrow["plan"])


@pytest.mark.parametrize(("name", "label"), [("int-labels", "y"), ("spaced", "band")])
def test_a_model_from_a_file_scores_its_data_frame(run, name, label):
    result = json.loads(run(f"fit {CASES}/{name}.csv --label {label} -o model.json --json").stdout)
    table = pd.read_csv(CASES / f"{name}.csv")
    assert wh.load("model.json").score(table, table[label]) == result["training_accuracy"] > 0.9


def test_other_readers_spell_categories_otherwise(run):
    rows = [
        f"{code},{answer},{code == '007' and answer == 'yes'}\n"
        for code in ("007", "012")
        for answer in ("yes", "no")
    ]
    Path("table.csv").write_text("code,answer,y\n" + "".join(rows * 9))
    run("fit table.csv --label y -o model.json")
    frame, texts = pd.read_csv("table.csv"), pd.read_csv("table.csv", dtype=str)
    assert wh.load("model.json").score(frame, frame.y) == 1
    model = Classifier().fit(texts[["code", "answer"]], texts.y)
    assert model.score(*wh.read_table("table.csv", label="y")) == 1
    with pytest.warns(wh.WeakHullWarning, match="only values that no rule knows: '7'"):
        assert model.predict({"code": "7", "answer": "yes"}).tolist() == ["False"]


def test_ordered_categories_keep_their_order(run):
    assert (
        "edu >= college"
        in run(f"fit {CASES}/ordered.parquet --label y --plot page.html -o model.json").stdout
    )
    model = wh.load("model.json")
    assert model.predict({"edu": ["master", "primary"]}).tolist() == ["1", "0"]
    with pytest.warns(wh.WeakHullWarning, match="'guru' has no rank"):
        model.predict({"edu": ["master", "guru"]})
    ages = np.arange(100)
    X, y = pd.DataFrame({"age": pd.cut(ages, [-1, 9, 30, 60, 99])}), pd.cut(ages, [-1, 30, 99])
    binned = Classifier().fit(X, y)
    assert "(-1, 30]: age <= '(9, 30]'" in binned.to_text()
    assert binned.score(X, y) == 1


@pytest.mark.parametrize("name", ["duration-s", "duration-ms"])
def test_durations_in_parquet(name):
    assert wh.read_table(CASES / f"{name}.parquet")["wait"].astype("m8[h]").astype(int).tolist() == [1, 2]


def test_stray_text_among_numbers_is_named():
    table = pd.read_csv(CASES / "stray-text.csv")
    with pytest.warns(wh.WeakHullWarning, match=r"'\?' in row 0, '\?' in row 1"):
        Classifier().fit(table[["age"]], table.y)


@pytest.mark.parametrize(
    "leak", [lambda y: y * 7.5, lambda y: np.where(y, 1, np.nan), lambda y: np.where(y, "p", "q")]
)
def test_a_column_that_gives_the_label_away(leak):
    X = pd.DataFrame(np.random.default_rng(0).random((200, 2)), columns=["a", "b"]).assign(
        name=[*map(hex, range(200))]
    )
    y = (X.a + X.b > 1).to_numpy()
    with warnings.catch_warnings(action="error"):
        Classifier(max_rules=1).fit(X.astype({"name": "category"}), y)  # or else it is an identifier
    with pytest.warns(wh.WeakHullWarning, match="'paid' alone gives the class"):
        Classifier().fit(X.assign(paid=leak(y)), y)


def test_a_label_that_is_a_quantity():
    with pytest.warns(wh.WeakHullWarning, match="40 whole numbers"):
        Classifier(max_rules=1).fit({"x": np.arange(120)}, np.arange(120) // 3)


def test_an_explanation_names_the_rules_that_go_before(tmp_path):
    random = np.random.default_rng(0)
    X = pd.DataFrame({"a": random.integers(0, 2, 2000) > 0, "b": random.choice(list("uvw"), 2000)})
    X["c"] = random.random(2000)
    y = np.select([X.a, X.b == "u", X.c > 0.5], ["p", "q", "r"], "s")
    Classifier(learner="decision-list").fit(X, y).save(tmp_path / "model.json")
    model = wh.load(tmp_path / "model.json")
    explained = model.explain(X)
    assert explained == [model.blocks_[rule] for rule in model.apply(X)]
    assert any(" and not (" in str(rule) for rule in explained)
    for rule in {str(rule): rule for rule in explained if not rule.is_otherwise}.values():
        alone = [
            meets_all(rule, row) and not any(meets_all(other, row) for other in rule.unless)
            for row in X.to_dict("records")
        ]
        assert set(y[alone]) == {rule.label}


@pytest.mark.parametrize("learner", ["hull", "decision-list", "likelihood"])
@pytest.mark.parametrize("values", [range(10), [0, 2, 4, 6, 8]])
def test_bounds_on_whole_numbers_are_whole_and_do_not_touch(learner, values):
    kids = np.repeat(values, 20)
    sides = [
        one
        for rule in Classifier(learner=learner).fit({"kids": kids}, kids > 4).blocks_
        for one in rule.conditions
    ]
    assert {str(one) for one in sides} <= {"kids <= 4", "kids >= 5", "kids <= 5", "kids >= 6"}
    assert sides
    assert {one.lower for one in sides}.isdisjoint(one.upper for one in sides)


def test_one_whole_number():
    m = np.repeat(np.arange(-12, 0), 20)
    assert (
        str(Classifier(learner="decision-list").fit({"m": m}, m == -8).blocks_[0].conditions[0]) == "m == -8"
    )


def test_durations_as_pandas_writes_them(run):
    table = pd.DataFrame({"wait": KINDS["duration"](np.arange(20)), "y": np.arange(20) > 1})
    table.to_csv("table.csv", index=False)
    assert "-1 days +17:20:00" in Path("table.csv").read_text()
    assert (wh.read_table("table.csv")["wait"] == table.wait).all()
    assert Classifier().fit(table[["wait"]], table.y).score(pd.read_csv("table.csv"), table.y) == 1


def test_a_known_value_never_means_missing(run):
    X, y = pd.DataFrame({"market": ["NA", "EU", None] * 20}), ["a", "b", "b"] * 20
    Classifier().fit(X, y).save("model.json")
    X.to_parquet("table.parquet")
    assert pd.read_csv(io.StringIO(run("predict model.json table.parquet").stdout)).prediction.tolist() == y


@pytest.mark.parametrize("labels", [(2, 10), ("-1", "+1")])
def test_monotone_speaks_of_the_greater_number(run, labels):
    x = np.linspace(0, 1, 100)
    pd.DataFrame({"x": x, "y": np.where(x > 0.5, labels[1], labels[0])}).to_csv("table.csv", index=False)
    said = run("fit table.csv --label y --monotone x=1 --cv 0").stdout
    assert f"never makes the class {labels[1]} less likely" in said
    assert "Accuracy: 100.0%" in said
    assert "in the given directions" in run("fit table.csv --label y --monotone x=-1 --cv 0").stdout


def test_sql_takes_padded_text_trimmed_too():
    model = Classifier(outside="abstain").fit({"v": [" a", "b"] * 5}, ["p", "q"] * 5)
    table = pd.DataFrame({"v": ["a", " a", "b"]})
    assert in_sqlite(model.to_sql(), table) == model.predict(table).tolist() == ["p", "p", "q"]
