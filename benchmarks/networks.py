"""Graphs for the benchmarks, and the time of a breadth-first search on each."""

import os
from functools import partial

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components, reverse_cuthill_mckee

import weakhull as wh
from benchmarks.measure import seconds


def search_seconds(graph):
    """SciPy's search, on the best of three numberings: the graph's own, Cuthill–McKee's, and a search's own order."""
    own, everyone = graph.adjacency(), np.arange(len(graph))
    orders = everyone, reverse_cuthill_mckee(own, symmetric_mode=True), breadth_first_order(own, 0)[0]
    matrices = (own[order][:, order].sorted_indices() for order in orders)
    return min(seconds(partial(breadth_first_order, matrix, 0), 9) for matrix in matrices)


def largest_component(edges):
    """Its adjacency matrix, and the names of its vertices."""
    graph = wh.Graph(edges)
    component = connected_components(graph.adjacency())[1]
    kept = np.flatnonzero(component == np.bincount(component).argmax())
    return graph.adjacency()[kept][:, kept], np.array(graph.vertices)[kept]


def collaborations(size, random):
    """Cliques of 2 to 5. Each member is new with the chance 0.45, and else drawn by how often it has taken part."""
    past, edges, count = [0], [], 1
    while count < size:
        team = []
        for is_new, share in zip(
            random.random(members := random.integers(2, 6)) < 0.45, random.random(members), strict=True
        ):
            team.append(count if is_new else past[int(share * len(past))])
            count += is_new
        edges += [(a, b) for place, a in enumerate(team) for b in team[:place]]
        past += team
    return np.array(edges)


def shared(name):
    """The path of a file that may not be shipped, or None."""
    folder = os.environ.get("WEAKHULL_DATA")
    return folder and os.path.join(folder, name)
