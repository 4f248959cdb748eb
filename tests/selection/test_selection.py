"""Folds, the choice among candidates, calibration and bounds, each against its definition."""

import numpy as np
import pytest
from scipy import stats

from weakhull.selection._backing import Backing, lower_bound, rows_needed
from weakhull.selection._calibration import fitted_to, neutral
from weakhull.selection._choice import Standing, choose
from weakhull.selection._folds import FoldRequest, Sample, are_recurring, forward_splits, make_folds


def sample(classes, units=None):
    count = len(classes)
    return Sample(
        np.array(classes), np.ones(count), np.arange(count) if units is None else units, np.ones(count, int)
    )


@pytest.mark.parametrize("seed", range(10))
def test_folds_share_out_every_class_and_split_no_group(seed):
    random = np.random.default_rng(seed)
    groups = random.integers(40, size=300)
    classes = groups % 3
    folds = make_folds(FoldRequest(4, groups), sample(classes), np.arange(300))
    assert sorted(folds.held) == list(range(300))
    for known, held in folds.splits:
        assert not set(groups[known]) & set(groups[held])
        assert len(known) + len(held) == 300
        assert set(np.bincount(np.unique(groups[held]) % 3)) <= {3, 4}


def test_a_large_table_uses_fewer_folds_unless_a_class_is_rare_or_a_number_is_named():
    rows = np.arange(20_000)

    def count(request, classes):
        return len(make_folds(request, sample(classes), rows).splits)

    assert count(FoldRequest(), rows % 2) == 1
    assert count(FoldRequest(), (rows < 100).astype(int)) == count(FoldRequest(5), rows % 2) == 5


def test_forward_folds_learn_only_from_earlier_rows():
    days = np.random.default_rng(0).integers(30, size=200)
    splits = forward_splits(days, 4)
    assert len(splits) == 4
    assert all(days[known].max() < days[held].min() for known, held in splits)
    assert len(splits[-1].known) + len(splits[-1].held) == 200


def test_rows_recur_on_a_grid_and_are_copies_elsewhere():
    random = np.random.default_rng(0)

    def recur(rows, labels=None):
        equal = np.unique(rows, axis=0, return_inverse=True)[1]
        return are_recurring(rows.T, equal, equal % 2 if labels is None else labels)

    assert recur(random.integers(4, size=(200, 2)))
    assert recur(np.repeat([[1], [10], [100]], 20, 0), random.integers(2, size=60))
    for width in 1, 2:
        assert not recur(np.repeat(random.random((40, width)), 5, 0))


def test_a_standard_error_is_the_usual_one_and_copies_do_not_lower_it():
    values = np.random.default_rng(0).normal(size=50)
    assert sample([0] * 50).standard_error(values) == pytest.approx(stats.sem(values))
    copies = sample([0] * 150, np.repeat(np.arange(50), 3))
    assert copies.standard_error(np.repeat(values, 3)) == pytest.approx(stats.sem(values))


@pytest.mark.parametrize(
    ("only_small", "only_large", "winner"), [(0, 0, 1), (12, 10, 1), (30, 10, 0), (0, 9, 1)]
)
def test_the_smallest_wins_unless_another_is_clearly_better(only_small, only_large, winner):
    """The numbers are the rows that only one of them gets wrong."""
    rows = np.arange(400)
    large = Standing((rows < only_large).astype(float), 6)
    small = Standing((rows >= 400 - only_small).astype(float), 3)
    assert choose([large, small], sample([0] * 400)) == winner


@pytest.mark.parametrize("boldness", [0.5, 1, 3])
def test_the_stretch_undoes_too_bold_or_too_timid_odds(boldness):
    random = np.random.default_rng(0)
    odds = random.normal(size=20_000) * 2
    classes = (random.logistic(size=20_000) < odds).astype(int)
    stated = stats.logistic.cdf(np.outer(odds * boldness, [-1, 1]))
    found = fitted_to(neutral(np.bincount(classes).astype(float)), stated, sample(classes))
    assert found.stretch == pytest.approx(1 / boldness, rel=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_calibration_changes_no_prediction_and_can_be_inverted(seed):
    random = np.random.default_rng(seed)
    width = 2 + seed % 3
    calibration = neutral(random.integers(1, 99, width).astype(float))._replace(
        stretch=random.uniform(0.02, 3), floor=[0, 0.2][seed % 2]
    )
    fitted = random.dirichlet(np.ones(width) / 2, 500)
    found = calibration.applied(fitted)
    assert found.argmax(axis=1).tolist() == fitted.argmax(axis=1).tolist()
    np.testing.assert_allclose(found.sum(axis=1), 1)
    for probability in 0.2, 0.6, 0.9:
        is_inside = fitted[:, 0] >= calibration.least_fitted(0, probability)
        assert (found[is_inside, 0] >= probability).all()
        assert width > 2 or (found[~is_inside, 0] < probability).all()


@pytest.mark.parametrize(("passed", "inside"), [(0, 5), (1, 9), (59, 59), (58, 58), (190, 200)])
def test_the_lower_bound_is_the_exact_binomial_one(passed, inside):
    exact = stats.binomtest(passed, inside, alternative="greater").proportion_ci().low
    assert lower_bound(passed / inside, inside) == pytest.approx(exact, abs=1e-9)


def test_the_rows_that_a_claim_would_take():
    assert "59 rows" in rows_needed(Backing(0, 0, 0.0), 0.95, 30)
    assert "about 310 rows" in rows_needed(Backing(6, 6, lower_bound(1, 6)), 0.95, 30)
    assert "unlikely to help" in rows_needed(Backing(100, 90, lower_bound(0.9, 100)), 0.95, 300)


def test_a_few_rows_that_defy_sure_odds_get_a_floor_and_spare_the_stretch():
    random = np.random.default_rng(0)
    odds = random.normal(size=2000)
    classes = (random.logistic(size=2000) < odds).astype(int)
    odds[:100] = random.choice([-15, 15], 100)
    classes[:100] = np.arange(100) % 4 == 0
    stated = stats.logistic.cdf(np.outer(odds, [-1, 1]))
    found = fitted_to(neutral(np.bincount(classes).astype(float)), stated, sample(classes))
    assert found.floor > 0
    assert found.applied(stats.logistic.cdf([[-1.0, 1.0]]))[0, 1] == pytest.approx(0.73, abs=0.06)
