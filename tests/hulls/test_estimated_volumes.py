"""Estimated volumes are true to their stated error."""

import itertools
import json
import math

import numpy as np
import pytest

import weakhull as wh
from weakhull.spaces._fenced import FencedRegion
from weakhull.spaces._measured import MeasuredRegion

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def hull_of(kind, random):
    cloud = random.normal(size=(60, 4))
    if kind == "simplex":
        return wh.hull(wh.Polytopes(), random.normal(size=(9, 8)) * 10.0 ** np.arange(8) + 1e6, math.inf)
    if kind == "mixture":
        return wh.hull(wh.Polytopes(), random.dirichlet([1] * 5, 60), math.inf)
    if kind == "blocks":
        return wh.hull(wh.Polytopes(), np.vstack([cloud, cloud / 3 + 30, [[-50] * 4]]), 8)
    tight = wh.hull(wh.Polytopes(), np.vstack([cloud, cloud + np.array([12, 0, 0, 0])]), 4)
    others = random.uniform(-20, 30, (25, 4))
    return tight.widened(others[~tight.contains(others)])


@pytest.mark.parametrize("kind", ["simplex", "mixture", "blocks", "widened"])
def test_estimates_scatter_around_the_volume_as_their_error_says(kind, monkeypatch):
    hulls = [hull_of(kind, np.random.default_rng(seed)) for seed in range(6)]
    exact = [hull.volume for hull in hulls]
    for region in (MeasuredRegion, FencedRegion):
        monkeypatch.setattr(region, "is_quick", lambda *_: False)
    values, errors = np.transpose([hull.estimate_volume(10_000) for hull in hulls])
    assert (errors < 0.2 * values).all()
    assert 0.1 < np.abs((values - exact) / errors).max() < 3.5


def test_a_lone_far_corner_does_not_hide_from_the_estimate():
    pyramid = np.array([*((*corner, 0) for corner in itertools.product((0, 1), repeat=7)), np.eye(8)[-1]])
    for seed in range(8):
        turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(8, 8)))[0]
        value, error = wh.hull(wh.Polytopes(), pyramid @ turn, math.inf).estimate_volume(8000)
        assert abs(value - 1 / 8) < 3.5 * error < value / 2


def test_a_quick_volume_is_exact():
    assert wh.hull(wh.Boxes(), [[0, 0], [2, 3]], 9).estimate_volume() == (6, 0)
    with pytest.raises(wh.InputError, match="samples is 0"):
        wh.hull(wh.Boxes(), [[0]], 9).estimate_volume(0)


def test_the_command_estimates_what_would_take_long(run):
    rows = "a,b,c,d,e,f,g\n" + "".join(",".join(row) + "\n" for row in itertools.product("02", repeat=7))
    facts = json.loads(run("hull - --space polytopes --theta 2 --json", stdin=rows).stdout)
    assert facts["volume"] is None
    assert abs(facts["volume_estimate"] - 128) < 3 * facts["volume_error"] < 10
    assert "volume about 12" in run("hull - --space polytopes --theta 2", stdin=rows).stdout
