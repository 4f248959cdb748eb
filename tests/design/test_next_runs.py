"""`ask` for measured runs, and its ranges."""

import io

import numpy as np
import pandas as pd
import pytest

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def asked(result):
    return pd.read_csv(io.StringIO(result.stdout))


def test_questions_lie_near_the_edge():
    random = np.random.default_rng(0)
    a, b = random.random((2, 20))
    runs = {"a": a, "b": b, "y": a + b + random.normal(0, 0.03, 20)}
    new = wh.ask(runs=runs, specs={"y": (1.3, None)}, ranges={"a": (0, 1), "b": (0, 1)}, count=6)
    assert len(np.unique(new, axis=0)) == 6
    # That is 0.41 for random settings.
    assert np.abs(new.sum(axis=1) - 1.3).mean() < 0.2


@pytest.mark.parametrize(
    "goal", ["--label stable --positive yes --space polytopes", "--spec 'stable == yes'"]
)
def test_a_mixture_keeps_its_sum(cases, goal):
    new = asked(
        cases(f"ask mixture-runs.csv {goal} --ranges oil=0:100:1,water=0:100:1,soap=0:100:1 --count 6")
    )
    assert (new.oil + new.water + new.soap).tolist() == [100] * 6


def test_a_first_round_keeps_a_given_sum(run):
    new = asked(run("ask --spec 'y >= 1' --ranges a=0:1,b=0:1,c=0.2:0.5 --mixture a+b+c=1 --count 8"))
    assert (new.a + new.b + new.c).tolist() == pytest.approx([1] * 8)
    assert new.c.between(0.2, 0.5).all()


@pytest.mark.parametrize("goal", ["--label y", "--spec 'y >= 1'"])
def test_a_log_scale_reaches_every_decade(run, goal):
    new = asked(run(f"ask {goal} --ranges conc=0.001:100:log,temp=20:80 --count 20"))
    assert set(np.floor(np.log10(new.conc))) >= {-3, -2, -1, 0, 1}


@pytest.mark.parametrize(("span", "levels"), [((0.2, 0.3, 0.1), 2), ((1e6, 1000000.2, 0.1), 3)])
def test_steps_reach_the_upper_end(span, levels):
    assert len(set(wh.ask("boxes", ranges={"a": span, "b": (0, 1)}, count=20)[:, 0])) == levels
