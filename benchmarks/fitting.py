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
        forest = RandomForestClassifier(100, n_jobs=-1, random_state=0)
        theirs = seconds(partial(forest.fit, X[:ROWS], y[:ROWS]), 1)
        for space in "boxes", "polytopes":
            model = wh.WeaklyConvexClassifier(space).fit(X[:1000], y[:1000])
            half, whole = (partial(model.fit, X[:rows], y[:rows]) for rows in (ROWS // 2, ROWS))
            memory = f"{megabytes(half):.0f} / {megabytes(whole):.0f}"
            yield {
                **ratio_row(f"{space}, {name}", "100-tree forest", seconds(whole, 1), theirs),
                "MB: half the rows / all": memory,
                "accuracy: ours / forest": " / ".join(
                    f"{one.score(X[ROWS:], y[ROWS:]):.3f}" for one in (model, forest)
                ),
                "rules": len(model.blocks_),
            }
