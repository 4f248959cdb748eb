"""The time and memory of the classifier, against a random forest on the same cores."""

from functools import partial

from sklearn.datasets import make_classification
from sklearn.ensemble import RandomForestClassifier

import weakhull as wh
from benchmarks.measure import megabytes, ratio_row, seconds

ROWS = 100_000


def run():
    for name, settings in (
        ("2 classes, 1% noise", {}),
        ("2 classes, 8 telling columns, 5% noise", {"n_informative": 8, "flip_y": 0.05}),
        ("5 classes, 10 telling columns, 1% noise", {"n_informative": 10, "n_classes": 5}),
    ):
        X, y = make_classification(ROWS + 20_000, 20, random_state=0, **settings)
        models = wh.WeaklyConvexClassifier(), RandomForestClassifier(100, n_jobs=-1, random_state=0)
        ours, forest = (partial(model.fit, X[:ROWS], y[:ROWS]) for model in models)
        models[0].fit(X[:1000], y[:1000])
        half, memory = megabytes(partial(models[0].fit, X[: ROWS // 2], y[: ROWS // 2])), megabytes(ours)
        row = ratio_row(f"100,000 × 20, {name}", "100-tree forest", seconds(ours, 1), seconds(forest, 1))
        scores = " / ".join(f"{model.score(X[ROWS:], y[ROWS:]):.3f}" for model in models)
        yield {
            **row,
            "MB: half the rows / all": f"{half:.0f} / {memory:.0f}",
            "accuracy: ours / forest": scores,
            "rules": len(models[0].blocks_),
        }
