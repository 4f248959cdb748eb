"""Flags that people guess, and `weakhull score`."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

import weakhull as wh


@pytest.mark.parametrize("command", ["learn", "fit --cv 0", "tradeoff"])
@pytest.mark.parametrize(
    ("flags", "query"),
    [
        ("--at-least 5000", "5000 <= m"),
        ("--at-most 3500", "m <= 3500"),
        ("--at-least 4000 --at-most 4500", "4000 <= m <= 4500"),
    ],
)
def test_limits_make_the_positives(command, flags, query, run):
    table = pd.read_csv("penguins.csv").dropna(subset="body_mass_g").rename(columns={"body_mass_g": "m"})
    line = (
        f"{command} penguins.csv --target body_mass_g {flags} --features bill_length_mm,bill_depth_mm --json"
    )
    facts, count = (
        json.loads(run(line + " --noise auto --cv 0" * (command == "learn")).stdout),
        len(table.query(query)),
    )
    counts = [own["rows"] for own in facts.get("per_class", {}).values()]
    assert count in (facts.get("n_positives"), round(facts.get("base_rate", 0) * len(table)), *counts)


def test_a_model_remembers_its_limits_and_monotone_means_the_positives(run):
    line = "fit penguins.csv --label body_mass_g --at-least 5000 --features flipper_length_mm --cv 0"
    trained = json.loads(run(f"{line} --monotone flipper_length_mm=1 -o m.json --json").stdout)
    assert (
        json.loads(run("score m.json penguins.csv --json").stdout)["accuracy"]
        == trained["training_accuracy"]
        > 0.9
    )


def test_excluded_columns_are_not_used(run):
    facts = json.loads(run("hull trials.csv --theta 9 --exclude minutes --json").stdout)
    assert facts["features"] == ["temperature", "pressure"]
    assert wh.read_table("trials.csv", exclude=["minutes"]).dtype.names == (
        "temperature",
        "pressure",
        "result",
    )


def test_probabilities_and_scores_are_those_of_python(run):
    run("fit loans.csv --label outcome --cv 0 -o m.json")
    model, table = wh.load("m.json"), pd.read_csv("loans.csv")[:300]
    text = table.to_csv(index=False)
    predicted = pd.read_csv(io.StringIO(run("predict m.json - --proba", stdin=text).stdout))
    assert predicted[["probability_default", "probability_repaid"]].to_numpy() == pytest.approx(
        model.predict_proba(table), 1e-5
    )
    facts = json.loads(run("score m.json - --json", stdin=text).stdout)
    assert (facts["accuracy"], facts["rules"]) == (
        model.score(table, table["outcome"]),
        model.rule_table(table, table["outcome"]),
    )
    pd.testing.assert_frame_equal(
        pd.read_csv(io.StringIO(run("score m.json -o -").stdout)), pd.DataFrame(model.rule_table())
    )


def test_hulls_and_classes_of_vertices_are_scored(run):
    run("learn - --label y --positive a -o h.json", stdin="x,y\n0,a\n2,a\n5,b\n")
    facts = json.loads(run("score h.json - --json", stdin="X,Y\n1,a\n1.5,b\n3,a\n9,b\n").stdout)
    assert (facts["accuracy"], facts["blocks"][0]["rows"], facts["blocks"][0]["recall"]) == (0.5, 2, 0.5)
    assert "--margin" in run("predict h.json - --proba", 2, "x\n1\n").stderr
    assert "--label" in run("score h.json -", 2, "x\n1\n").stderr
    run("fit karate-members.csv --label club --graph karate-friendships.csv -o v.json")
    assert "Accuracy: 100.0% on 34 rows" in run("score v.json karate-members.csv").stdout


@pytest.mark.parametrize(
    ("line", "says"),
    [
        (
            "hull trials.csv --theta 9",
            "Space: boxes, on temperature, pressure, minutes. Distances are in the columns' own",
        ),
        ("hull foxes.csv --lonlat --theta 1", "Space: lonlat, on longitude, latitude. Distances are in km."),
        (
            "hull penguins.csv --by species --features body_mass_g --drop-missing",
            "Space: boxes, on body_mass_g.",
        ),
        ("hull karate-members.csv --graph karate-friendships.csv --theta 1", "Distances count edges."),
        (
            "tradeoff trials.csv --label result --positive good",
            "Space: boxes, on temperature, pressure, minutes.",
        ),
    ],
)
def test_a_summary_names_the_space_the_columns_and_the_unit(line, says, run):
    assert says in run(line).stdout


def test_help_has_the_common_flags_first(run):
    text = run("learn --help").stdout
    places = [
        text.index(part) for part in ("Common options:", "  --label", "  --tau", "Graphs:", "  --encoding")
    ]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--label minutes --at-least 500", "from 10 to 90"),
        ("--label minutes --at-least 50 --at-most 20", "must not be greater"),
        ("--label minutes --at-least 50 --positive 50", "Drop --positive"),
        ("--label result --at-least 1", "line 2"),
        ("--label result", "--at-least"),
        ("--label result --positive good --exclude minuts", "Did you mean"),
        ("--label result --positive good --exclude temperature,pressure --exclude minutes", "no column"),
    ],
)
def test_slips_are_named(flags, says, run):
    assert says in run(f"learn trials.csv {flags}", 2).stderr


def test_python_scores_numbers_by_the_saved_limits_and_names_unknown_labels(run):
    line = "fit trials.csv --label minutes --at-least 50 --cv 0 -o m.json --json"
    expected, model, table = (
        json.loads(run(line).stdout)["training_accuracy"],
        wh.load("m.json"),
        pd.read_csv("trials.csv"),
    )
    assert model.score(table, table["minutes"]) == model.score(table, table["minutes"] >= 50) == expected
    assert sum(row["correct"] for row in model.rule_table(table, table["minutes"])) == round(
        expected * len(table)
    )
    with pytest.warns(wh.WeakHullWarning, match="No label is one of the model's classes"):
        assert model.score(table, table["result"]) == 0


def test_a_region_with_fixed_columns_says_so_wherever_it_is_applied(run):
    run("fit trials.csv --label result --space polytopes --cv 0 -o m.json")
    run("region m.json --positive good --given minutes=60 -o r.json")
    for line in ("predict r.json trials.csv", "score r.json trials.csv", "export r.json --format sql"):
        assert "holds only where minutes" in run(line).stderr


def test_rules_for_a_number_name_their_space_and_need_no_class_for_a_region(run):
    rows = "".join(f"{x},{x % 7},{x + 9 * (x % 3)}\n" for x in range(90))
    said = run("fit - --label y --at-most 50 --monotone x=-1 --cv 0 -o m.json", stdin=f"x,z,y\n{rows}").stdout
    assert "Space: boxes" in said
    assert "A higher x never makes the class at most 50 likelier." in said
    assert "the probability of y at most 50 is 0.9" in run("region m.json --probability 0.9 -o r.json").stdout
    assert "No row is positive" in run("score r.json -", stdin="x,z,y\n1,1,70\n").stderr


def test_a_small_graph_is_cross_validated_and_has_no_probabilities(run):
    assert (
        "5-fold" in run("fit karate-members.csv --label club --graph karate-friendships.csv -o v.json").stdout
    )
    assert run("predict v.json --proba", 2).stderr.startswith("Error: --proba is for rules")


def test_blocks_that_overlap_each_count_a_row(run):
    run("learn trials.csv --label result --positive good --scale range --widen --cv 0 -o m.json")
    table, hull = pd.read_csv("trials.csv"), wh.load("m.json")
    good = table[table.result == "good"][list(hull.columns)].to_numpy()
    counts = [int(((box.lower <= good) & (good <= box.upper)).all(axis=1).sum()) for box in hull.blocks]
    assert sum(counts) > len(good)
    blocks = json.loads(run("score m.json trials.csv --json").stdout)["blocks"]
    assert [block["correct"] for block in blocks] == counts
    said = run("learn trials.csv --label result --positive good --scale range --widen --cv 0").stdout
    assert f"hold all {len(good)} positives" in said
    assert said.split("volume\n")[1].split()[1] == str(max(counts))


@pytest.mark.parametrize(("period", "is_useless"), [(2, True), (60, False)])
def test_learn_says_when_held_out_rows_do_no_better_than_chance(period, is_useless, run):
    text = "x,y\n" + "".join(f"{x},{'ab'[x % period < period / 2]}\n" for x in range(60))
    said = run("learn - --label y --positive a", stdin=text).stdout
    assert ("no better than chance" in said) == is_useless


def test_groups_with_no_volume_point_to_the_columns(run):
    text = "name,age,x,y\n" + "".join(f"{'ab'[row % 2]},{row % 2},{row},{row**2 % 7}\n" for row in range(12))
    assert "Every size is 0" in run("hull - --by name --theta inf", stdin=text).stdout
    assert "Every size is 0" not in run("hull - --by name --theta inf --features x,y", stdin=text).stdout


def test_summaries_on_streets_name_the_unit_and_the_place(run):
    streets = Path(__file__).parents[2] / "examples" / "streets.geojson"
    said = run(f"hull deliveries.csv --graph '{streets}' --weight length --theta inf").stdout
    assert "Distances are lengths along the streets, in m." in said
    assert " vertices around (" in said


def test_ranges_are_in_the_units_of_the_file(run):
    text = "heat,result\n20 °C,good\n70 °C,bad\n"
    assert (
        "training" not in run("ask - --label result --positive good --ranges heat=20:80", stdin=text).stderr
    )
    with pytest.raises(wh.InputError, match="'lat' of the ranges is 100"):
        wh.ask("sphere", None, None, ranges={"lon": (0, 10), "lat": (0, 100)})
