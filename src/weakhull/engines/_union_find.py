"""Disjoint sets, as an array of parents in which a root is its own parent."""

import numpy as np

from weakhull.basics import Ints
from weakhull.engines.jit._decorators import inline


@inline
def find(parent: Ints, member: int) -> int:
    """The root of a member's set."""
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member


def roots(parent: Ints) -> Ints:
    """The root of every member's set."""
    while not np.array_equal(above := parent[parent], parent):
        parent = above
    return parent
