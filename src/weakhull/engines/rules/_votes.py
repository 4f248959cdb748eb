"""Votes by a list of boxes. Unlike neighbours, it is not misled by units or by columns that do not matter."""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._votes import Votes
from weakhull.engines.rules._bounds import sharpen_list
from weakhull.engines.rules._grid import binned, new_grid
from weakhull.engines.rules._search import STRICT, Search


def vote_by_rules(points: Floats, classes: Ints, n_classes: int) -> Votes:
    rows, weights = np.arange(len(points)), 1 / np.sqrt(np.bincount(classes)[classes])
    columns = [binned(numbers, weights) for numbers in points.T]
    search = Search(new_grid(columns, rows, classes, np.ones(len(rows))), n_classes, STRICT)
    found = search.run()
    owner = sharpen_list(search.grid, columns, rows, found, search.losses(found))[1]
    counts = np.zeros((owner.max() + 1, n_classes))
    np.add.at(counts, (owner, classes), 1)
    shares = counts[owner] / counts[owner].sum(axis=1, keepdims=True)
    return Votes(shares, shares)
