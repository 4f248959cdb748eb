"""`design_space` on made-up processes, beside a plain quadratic with Monte Carlo, and dside."""

import contextlib
import io
import itertools
import time
import warnings

import numpy as np
import pandas as pd
from scipy.stats import qmc
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

import weakhull as wh
from benchmarks.processes import Process

PROBABILITY = 0.9
SIZES = (3, 20), (3, 60), (4, 40), (4, 200), (5, 50), (5, 200)
DRAWS = 6


def ours(runs, specs, names, probability):
    """Each method gives a test for settings, and its number of faces."""
    try:
        found = wh.design_space(runs, specs, features=names, probability=probability)
    except wh.NoDesignSpace:
        return lambda settings: np.zeros(len(settings), bool), np.nan
    return found.contains, sum(len(block.halfspaces()[1]) for block in found.blocks)


def monte_carlo(runs, specs, names, probability):
    """As the field's programs do: 500 draws of normal noise around each quadratic. Too few runs get a plane."""
    known = np.column_stack([runs[name] for name in names])
    centre, unit = known.mean(axis=0), known.std(axis=0)
    degree = 2 if len(known) > (len(names) + 1) * (len(names) + 2) // 2 + 2 else 1
    noise = np.random.default_rng(0).normal(size=(len(specs), 500))

    def contains(settings):
        passes = np.ones((len(settings), 500), bool)
        for (name, (low, high)), draws in zip(specs.items(), noise, strict=True):
            model = make_pipeline(PolynomialFeatures(degree), LinearRegression(fit_intercept=False))
            residuals = runs[name] - model.fit((known - centre) / unit, runs[name]).predict(
                (known - centre) / unit
            )
            error = np.sqrt(residuals @ residuals / (len(known) - model[1].rank_))
            values = model.predict((settings - centre) / unit)[:, None] + error * draws
            passes &= (values >= low) & (values <= high)
        return passes.mean(axis=1) >= probability

    return contains, np.nan


def alpha_shape(runs, specs, names, probability):
    """dside, as its authors use it: around the Sobol points at which a surrogate meets the specifications.

    The surrogate is a Gaussian process. It gets limits that are drawn in by its noise, which dside itself ignores.
    """
    import dside
    from scipy.special import ndtri

    pd.options.future.infer_string = False  # it keeps booleans in a column of text
    known = np.column_stack([runs[name] for name in names])
    table = pd.DataFrame(qmc.Sobol(len(names), seed=0).random(2048), columns=names)
    limits = {}
    for name, (low, high) in specs.items():
        kernel = ConstantKernel() * RBF(np.ones(len(names)), (0.15, 15)) + WhiteKernel(0.1)
        model = GaussianProcessRegressor(
            kernel, normalize_y=True, n_restarts_optimizer=3, random_state=0
        ).fit(known, runs[name])
        table[name] = model.predict(table[names].to_numpy())
        room = ndtri(probability) * np.sqrt(model.kernel_.k2.noise_level) * runs[name].std()
        limits[name] = [max(low + room, -1e20), min(high - room, 1e20)]
    with contextlib.redirect_stdout(io.StringIO()):
        space = dside.DSI(table)
        space.screen(limits)
        space.find_DSp(names)
    sides = np.sort(space.shp["simplices"], axis=1)[:, list(itertools.combinations(range(4), 3))].reshape(
        -1, 3
    )
    n_outer = int((np.unique(sides, axis=0, return_counts=True)[1] == 1).sum())
    return lambda settings: np.asarray(space.inside3D(settings.tolist()), bool), n_outer


METHODS = {"**`design_space`**": ours, "quadratic, Monte Carlo": monte_carlo, "dside": alpha_shape}


def figures(method, process, runs, settings):
    start = time.process_time()
    contains, faces = method(runs, process.specs, process.names, PROBABILITY)
    seconds = time.process_time() - start
    is_inside = contains(settings)
    chances = process.chances(settings)
    inside = chances[is_inside] if is_inside.any() else np.array([np.nan])
    is_empty = 0 * inside[0]  # NaN, which the means pass over
    found = is_inside[chances >= PROBABILITY].mean()
    return found, (inside < PROBABILITY).mean() + is_empty, (inside < 0.5).mean() + is_empty, faces, seconds


def row(name, sizes, values):
    found, below, bad, faces, seconds = np.nanmean(values, axis=0)
    return {
        "settings, runs": sizes,
        "method": name,
        "safe set found": f"{found:.0%}",
        "region below 0.9": f"{below:.1%}",
        "region below 0.5": f"{bad:.1%}",
        "faces": "" if np.isnan(faces) else f"{faces:,.0f}",
        "seconds": "" if name.startswith("quadratic") else f"{seconds:.1f}",
    }


def run(seed=100, draws=DRAWS):
    """dside takes at most three settings."""
    warnings.simplefilter("ignore")
    everything = {name: [] for name in METHODS}
    for width, count in SIZES:
        random = np.random.default_rng([seed, width, count])
        processes = [Process(width, random) for _ in range(draws)]
        tasks = [(one, one.latin_runs(count, random), random.random((10_000, width))) for one in processes]
        for name, method in METHODS.items():
            if width == 3 or name != "dside":
                values = [figures(method, *task) for task in tasks]
                everything[name] += values
                yield row(name, f"{width}, {count}", values)
    for name, values in everything.items():
        if name != "dside":
            yield row(name, "**all**", values)
