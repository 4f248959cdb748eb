"""The kernels that fit faces, against their twins."""

import math

import naive_regions as naive
import numpy as np
import pytest

from weakhull.engines.regions._link import Link, likeliest_links
from weakhull.engines.regions._newton import _DAMPING, Prior, TrainingRows, improve, new_fit
from weakhull.engines.regions._stepwise import select_terms


def task(seed):
    """The twin's arguments: points, labels, weights, link, prior, faces and the depths in other blocks."""
    random = np.random.default_rng(seed)
    count, width = random.integers(5, 150), random.integers(1, 6)
    points = np.column_stack([random.normal(size=(count, width)), np.ones(count)]).astype(np.float32)
    faces = random.normal(0, 2, (random.integers(1, 4), width + 1))
    faces[:, 1:-1] *= random.random((len(faces), width - 1)) < 0.6
    labels = (points @ (faces + random.normal(size=faces.shape)).T).min(axis=1) > random.logistic(size=count)
    rival = np.where(random.random(count) < 0.3, random.normal(0, 3, count), -np.inf).astype(np.float32)
    link, prior = Link(*random.uniform(1e-4, 0.2, 2)), Prior(*random.uniform(0.05, 1, 2))
    return points, labels, random.uniform(0.2, 3, count), link, prior, faces, rival


def improved(points, labels, weights, link, prior, faces, rival, steps, signs=0.0):
    rows = TrainingRows(points.T.copy(), labels.astype(np.uint8), weights, np.zeros(points.shape[1]) + signs)
    fit = new_fit(faces, rival)
    return improve(rows, link.table(), prior, fit, steps, math.inf), fit


@pytest.mark.parametrize("seed", range(60))
def test_one_step_is_fisher_scoring_with_halving(seed):
    *given, faces, rival = task(seed)
    change, start = naive.scoring_step(*given, faces, rival, _DAMPING), naive.objective(*given, faces, rival)
    tried = (faces - change / 2**halvings for halvings in range(5))
    wanted = next((one for one in tried if naive.objective(*given, one, rival) < start), faces)
    assert improved(*given, faces, rival, 1)[1].faces == pytest.approx(wanted, abs=2e-3)


@pytest.mark.parametrize("seed", range(60))
def test_many_steps_lower_the_objective_and_keep_zeros_and_signs(seed):
    points, *given, faces, rival = task(seed)
    faces[:, 0], signs = np.abs(faces[:, 0]), np.eye(points.shape[1])[0]
    least, fit = improved(points, *given, faces, rival, seed % 12, signs)
    assert least == pytest.approx(naive.objective(points, *given, fit.faces, rival), rel=1e-4)
    assert least <= naive.objective(points, *given, faces, rival) * (1 + 1e-4)
    assert fit.depths == pytest.approx((points @ fit.faces.T).min(axis=1), abs=1e-4)
    assert fit.deciding.tolist() == (points @ fit.faces.T).argmin(axis=1).tolist()
    assert ((fit.faces != 0) == (faces != 0)).all()
    assert (fit.faces[:, 0] > 0).all()


@pytest.mark.parametrize("seed", range(100))
def test_stepwise_selection(seed):
    random = np.random.default_rng(seed)
    size = random.integers(1, 9)
    values = random.normal(size=(20, size)) + random.normal(size=(20, 1))
    information, right = values.T @ values, values.T @ random.normal(0, 3, 20)
    penalties, signs = random.uniform(0.5, 4, size), random.choice([-1.0, 0, 0, 0, 1], size)
    chosen = np.append(True, random.random(size - 1) < 0.4)
    wanted = naive.stepwise(information, right, penalties, signs, set(np.flatnonzero(chosen).tolist()))
    system = np.block([[information, right[:, None]], [right, 1]])
    select_terms(system, penalties, signs, chosen)
    assert {term: system[-1, term] for term in np.flatnonzero(chosen).tolist()} == pytest.approx(wanted)


@pytest.mark.parametrize(("low", "high"), [(0.01, 0.2), (0.15, 0.15), (0.3, 0.002)])
def test_the_floors_are_the_rates_of_wrong_labels(low, high):
    random, link = np.random.default_rng(0), Link(low, high)
    depths = random.uniform(-10, 10, 100_000)
    labels = random.random(len(depths)) < link.probabilities(depths)
    found = Link()
    for _ in range(2):
        ((_, found),) = likeliest_links(depths, labels, np.ones(len(depths)), np.ones(1), found)
    assert tuple(found) == pytest.approx((low, high), abs=0.015)
    assert link.probabilities(np.array([0, link.depth_at(0.7)])) == pytest.approx([0.5, 0.7])
    assert (link.depth_at(low), link.depth_at(1 - high)) == (-math.inf, math.inf)
