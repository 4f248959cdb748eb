"""Warnings about a table that a classifier can fit, but that is likely not what its user meant."""

import numpy as np

from weakhull.basics import Array, warn
from weakhull.columns._cells import Cells
from weakhull.learners._training import FEW_ROWS, Training

_MANY_CLASSES = 20
_TELLING_COLUMNS = 3  # the first of a training table, which tell most of the labels


def _gives_away(cells: Cells, data: Training) -> bool:
    """Whether each class has one stretch of a column's numbers, or values of a category, to itself."""
    values = np.unique(cells.values, return_inverse=True)[1]
    pairs = np.unique(values * len(data.stakes) + data.classes)
    if len(pairs) > values.max() + 1:
        return False
    if cells.kind == "number":
        return bool(np.count_nonzero(np.diff(pairs % len(data.stakes))) < np.count_nonzero(data.totals))
    return bool(np.bincount(values).min() > 1)  # values of single rows would give any label away


def remark_on(data: Training, labels: Array) -> None:
    if len(labels) > _MANY_CLASSES and all(
        str(label).lstrip("-").removesuffix(".0").isdigit() for label in labels
    ):
        warn(
            f"The labels are {len(labels):,} whole numbers, and each is taken as a class of its own.",
            advice="If they measure something, cut them into a few ranges first.",
        )
    if len(data.table) > 1 and len(data.classes) >= FEW_ROWS and np.count_nonzero(data.totals) > 1:
        for name in list(data.table)[:_TELLING_COLUMNS]:
            if _gives_away(data.table[name], data):
                warn(
                    f"Column {name!r} alone gives the class of every row.",
                    advice="If the label was made from it, or it is known only afterwards, leave it out.",
                    column=name,
                )
