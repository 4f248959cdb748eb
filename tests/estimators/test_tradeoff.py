"""Coverage against precision."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from tables import in_sqlite

import weakhull as wh


def runs(seed, rows=900):
    """Failures grow likelier towards one corner."""
    random = np.random.default_rng(seed)
    X = pd.DataFrame(random.random((rows, 5)), columns=list("abcde"))
    return X, np.where(X.a + X.b + random.normal(0, 0.12, rows) > 1.4, "failed", "fine")


@pytest.fixture(scope="module")
def trade():
    return wh.tradeoff(*runs(0), "failed")


def test_each_point_has_the_figures_of_its_rule(trade):
    (X, y), (unseen, truth) = runs(0), runs(1, 20_000)
    precisions = [rule.precision for rule in trade.rules]
    assert np.diff(trade.coverage).max() < 0 < np.diff(precisions).min()
    assert min(trade.coverage[0], precisions[-1]) > 0.95
    errors = []
    for point, rule in enumerate(trade.rules):
        model = trade.pick(point)
        met, new = model.predict(X) == "failed", model.predict(unseen) == "failed"
        assert (met[y == "failed"].mean(), (y[met] == "failed").mean()) == (
            trade.coverage[point],
            rule.precision,
        )
        assert in_sqlite(model.to_sql(), X) == ["failed" if one else None for one in met]
        errors.append(
            np.subtract(
                trade.held_out[point], (new[truth == "failed"].mean(), (truth[new] == "failed").mean())
            )
        )
    assert np.abs(errors).mean() < 0.06


def test_picking(trade):
    wide, sure = trade.find(coverage=0.7), trade.find(precision=0.8)
    assert trade.coverage[wide] >= 0.7 > trade.coverage[wide + 1]
    assert trade.rules[sure].precision >= 0.8 > trade.rules[sure - 1].precision
    for asked, message in (
        ({}, "Give one of"),
        ({"point": 99}, "points are 0 to"),
        ({"precision": 1.1}, "No rule"),
    ):
        with pytest.raises(wh.InputError, match=message):
            trade.pick(**asked)
    ax = wh.plotting.plot_tradeoff(trade, wide, ax=Figure().subplots())
    assert ax.collections[-1].get_offsets().tolist() == [[trade.coverage[wide], trade.rules[wide].precision]]


def test_labels_and_limits():
    X, y = runs(0)
    found = wh.tradeoff(X, (y == "failed") + 2 * (X.c > 0.9), 1, max_conditions=1)
    assert {len(rule.conditions) for rule in found.rules} <= {0, 1}
    assert set(found.pick(coverage=0.5).predict(X)) == {"1", "not 1"}
    with pytest.raises(wh.InputError, match=r"No row has the label 'fail'\. Did you mean 'failed'"):
        wh.tradeoff(X, y, "fail")


def test_the_command(run, trade):
    X, y = runs(0)
    X.assign(outcome=y).to_csv("runs.csv", index=False)
    line = "tradeoff runs.csv --label outcome --positive Failed"
    assert str(trade) in run(f"{line} --coverage 0.7 -o rule.json --plot trade.svg").stdout
    assert wh.load("rule.json").blocks_ == trade.pick(coverage=0.7).blocks_
    assert "picked" in Path("trade.svg").read_text()
    assert [point["coverage"] for point in json.loads(run(f"{line} --json").stdout)["points"]] == list(
        trade.coverage
    )
    assert "Choose it with --pick" in run(f"{line} -o rule.json", 2).stderr
