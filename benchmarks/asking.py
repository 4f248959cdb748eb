"""`ask` in the study's graphs, against random labels, S² and harmonic propagation."""

import numpy as np
from scipy.sparse import eye_array
from scipy.sparse.csgraph import dijkstra, laplacian
from scipy.sparse.linalg import splu

import weakhull as wh
from benchmarks.vertices import paper_task

TASKS, BATCH, BUDGETS = 60, 10, (20, 40, 80, 120, 200)


def by_hull(graph, truth, known):
    everyone = np.arange(len(graph))
    positives, negatives = known[truth[known]], known[~truth[known]]
    return wh.learn(graph, positives, negatives).contains(everyone) if len(positives) else everyone < 0


def harmonic(graph, truth, known):
    """Each vertex's share of positive. In a component with no label it is 0."""
    matrix, shares = laplacian(graph.adjacency()).tocsr(), truth.astype(float)
    rest = np.setdiff1d(np.arange(len(graph)), known)
    solver = splu((matrix[rest][:, rest] + 1e-9 * eye_array(len(rest))).tocsc())
    shares[rest] = solver.solve(-matrix[rest][:, known] @ shares[known])
    return shares


def at_random(graph, truth, known, random):
    return random.choice(np.setdiff1d(np.arange(len(graph)), known), BATCH, replace=False)


def asked(graph, truth, known, random):
    return wh.ask(graph, known[truth[known]], known[~truth[known]], count=BATCH)


def least_sure(graph, truth, known, random):
    """One question at a time, after a random start that has both classes."""
    if len(set(truth[known])) < 2:
        return at_random(graph, truth, known, random)
    return np.abs(harmonic(graph, truth, known) - 0.5).argmin(keepdims=True)


def s_squared(graph, truth, known, random):
    """Halve the shortest path between unlike labels, with edges between such labels cut. Or a random vertex."""
    side = np.zeros(len(graph))
    side[known] = 2 * truth[known] - 1
    edges = graph.adjacency().tocoo()
    edges.data[side[edges.row] * side[edges.col] < 0] = 0
    edges.eliminate_zeros()
    if len(set(side[known])) == 2:
        lengths, before, _ = dijkstra(
            edges, indices=np.flatnonzero(side > 0), min_only=True, return_predecessors=True
        )
        vertex = np.where(side < 0, lengths, np.inf).argmin()
        if side[vertex] < 0 and lengths[vertex] < np.inf:
            for _ in range(int(lengths[vertex]) // 2):
                vertex = before[vertex]
            return [vertex]
    return at_random(graph, truth, known, random)[:1]


def curve(choose, graph, truth, random):
    """For each budget, the error of the hull and of harmonic propagation."""
    known = np.empty(0, int)
    for budget in BUDGETS:
        while len(known) < budget:
            known = np.append(known, choose(graph, truth, known, random))
        own = known[:budget]
        yield (
            np.mean(by_hull(graph, truth, own) != truth),
            np.mean((harmonic(graph, truth, own) > 0.5) != truth),
        )


def run():
    random = np.random.default_rng(0)
    for family in ("Delaunay", "grid"):
        tasks = [paper_task(family, 1, random)[:2] for _ in range(TASKS)]
        for name, choose, learners in (
            ("**`ask`**", asked, [0]),
            ("at random", at_random, [0]),
            ("S²", s_squared, [1, 0]),
            ("least sure by harmonic", least_sure, [1, 0]),
        ):
            errors = np.mean(
                [list(curve(choose, graph, truth > 0, random)) for graph, truth in tasks], axis=0
            )
            for learner in learners:
                yield {"graphs": family, "questions": name, "learner": ("`learn`", "harmonic")[learner]} | {
                    f"{budget} labels": f"{error:.1%}"
                    for budget, error in zip(BUDGETS, errors[:, learner], strict=True)
                }
