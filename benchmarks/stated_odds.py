"""Whether what a classifier states holds on new rows, from 20 training rows up."""

import numpy as np

import weakhull as wh
from benchmarks import learners, noisy

SIZES = {20: 30, 60: 20, 200: 10, 1000: 3}  # with the number of draws
NEW = 2000


def pure_noise(count, random):
    X = random.normal(size=(count + NEW, random.choice([3, 10, 50])))
    return X, random.integers(2, size=len(X))


def a_noisy_plane(count, random):
    X = random.normal(size=(count + NEW, 6))
    return X, random.logistic(size=len(X)) < X @ random.normal(size=6)


def each_row_thrice(count, random):
    """Of that plane."""
    X, y = a_noisy_plane(count, random)
    rows = np.append(np.repeat(np.arange(count), 3), np.arange(count, count + NEW))
    return X[rows], y[rows]


def a_small_grid(count, random):
    X = random.integers(4, size=(count + NEW, 2))
    return X, (X >= 1).all(axis=1) ^ (random.random(len(X)) < 0.2)


def real_tables(count, random):
    """Those of over 3,000 rows among the ones that nothing was tuned on."""
    large = [table for table in noisy.tables() if len(table[1]) >= max(SIZES) + NEW]
    X, y = large[random.integers(len(large))]
    rows = random.permutation(len(y))[: count + NEW]
    return X.iloc[rows], y[rows]


SITUATIONS = pure_noise, a_noisy_plane, each_row_thrice, a_small_grid, real_tables


def trial(situation, space, count, seed):
    """The stated probability less the accuracy; whether the interval holds; and the same gap for the rules."""
    X, y = situation(count, np.random.default_rng([29, count, seed]))
    model = wh.WeaklyConvexClassifier(space).fit(X[:-NEW], y[:-NEW])
    accuracy = model.score(X[-NEW:], y[-NEW:])
    low, high = model.held_out_.accuracy_interval
    pairs = list(zip(model.rule_table(), model.rule_table(X[-NEW:], y[-NEW:]), strict=False))
    rows = sum(new["rows"] for _, new in pairs)
    gaps = [
        sum(old[key] * new["rows"] - new["correct"] for old, new in pairs) / rows
        for key in ("precision", "expected")
    ]
    return [model.predict_proba(X[-NEW:]).max(axis=1).mean() - accuracy, low <= accuracy <= high, *gaps]


def run():
    for situation in SITUATIONS:
        for space in "boxes", "polytopes":
            row = {"data": situation.__name__.replace("_", " "), "space": space}
            every = []
            for count, draws in SIZES.items():
                found = learners.in_parallel(
                    trial, [(situation, space, count, seed) for seed in range(draws)]
                )
                row[f"{count:,} rows"] = f"{np.mean(found, axis=0)[0]:+.3f}"
                every += found
            _, holds, precision, expected = np.mean(every, axis=0)
            yield row | {
                "interval holds": f"{holds:.0%}",
                "rules: precision": f"{precision:+.2f}",
                "rules: expected": f"{expected:+.2f}",
            }
