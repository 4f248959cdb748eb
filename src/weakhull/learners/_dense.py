"""One face over all columns, by ridge logistic regression. On few rows, no sparse choice of columns is reliable."""

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.engines.regions._fit import FittedUnion
from weakhull.engines.regions._link import Link
from weakhull.learners._design import Design

_MOST_TERMS = 200  # databases refuse far longer sums
_NEGLIGIBLE = 0.005  # of the terms' variances. The smallest terms that have no more are left out.


def dense_face(design: Design, labels: Bools, weights: Floats, most_terms: int | None) -> FittedUnion:
    """Of too many terms, the weaker half is dropped again and again, as in Guyon et al. (2002), "Gene selection"."""
    from sklearn.linear_model import LogisticRegression

    language = design.language(is_slanted=True)
    used = np.flatnonzero(~language.alone & (language.surcharges == 0))
    most = most_terms or _MOST_TERMS
    while len(used):
        values = design.columns.values[used].T.astype(float)
        model = LogisticRegression(tol=1e-3, max_iter=1000).fit(values, labels, weights)
        factors = model.coef_[0]
        variances = factors**2 * values.var(axis=0)
        rising = np.argsort(variances, kind="stable")
        is_needed = np.cumsum(variances[rising]) > _NEGLIGIBLE * variances.sum()
        if 0 < is_needed.sum() <= most:
            face = np.zeros(len(design.columns.values))
            face[used[rising[is_needed]]] = factors[rising[is_needed]]
            face[-1] = model.intercept_[0]
            return FittedUnion([design.columns.in_own_units(face[None])], Link(1e-4, 1e-4), True)
        needed = used[rising[is_needed]]
        used = np.sort(needed[-max(most, len(needed) // 2) :])
    return FittedUnion([], Link(), True)
