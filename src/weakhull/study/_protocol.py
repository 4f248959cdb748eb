"""The paper's experiment on graphs: which graphs are drawn, and what is measured on each."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Bools, listening
from weakhull.hulls._learn import learn_quietly
from weakhull.study._concepts import Concept, planted_vertices
from weakhull.study._diameter import diameter
from weakhull.study._graphs import EmbeddedGraph, delaunay_graph, grid_graph

FAMILIES = ("grid", "delaunay", "weighted-delaunay")
SIZES = (2500, 5625, 10_000)
REPEATS = 25
REMOVED_PERCENT = (0, 20, 40)
GENERATORS = (10, 20, 30, 40)
THETAS = (10, 15, 20, 25, 30)
EXAMPLES = tuple(range(10, 101, 10))
BALANCE = (0.25, 0.75)
TASK_COLUMNS = (
    "examples_per_class",
    "precision",
    "recall",
    "accuracy",
    "baseline",
    "learned_theta",
    "learned_blocks",
)

Row = dict[str, Any]


class Trial(NamedTuple):
    """One graph with its target. These numbers alone seed it, so no other trial can change its results."""

    family: str
    size: int
    periodic: int
    removed_percent: int
    generators: int
    theta: int
    repeat: int
    seed: int


class Outcome(NamedTuple):
    graph: Row
    tasks: list[Row]  # none if the target is out of balance


def trials(families: Sequence[str], sizes: Sequence[int], repeats: int, seed: int) -> Iterator[Trial]:
    for family, size in product(families, sizes):
        shapes = product((0, 1), REMOVED_PERCENT) if family == "grid" else [(0, 0)]
        for shape, generators, theta, repeat in product(shapes, GENERATORS, THETAS, range(repeats)):
            yield Trial(family, size, *shape, generators, theta, repeat, seed)


def is_balanced(share: float) -> bool:
    return BALANCE[0] <= share <= BALANCE[1]


def run_trial(trial: Trial) -> Outcome:
    """Draw the graph and its target. If that is balanced, learn it from each number of examples."""
    key = (FAMILIES.index(trial.family), *trial[1:-1])
    rng = np.random.default_rng(np.random.SeedSequence(trial.seed, spawn_key=key))
    with listening(None):  # the study reports progress by the graph
        graph = _draw(trial, rng)
        count, edges = len(graph.positions), len(graph.edges)
        unit = 1.0 if graph.lengths is None else float(graph.lengths.mean())
        concept = planted_vertices(graph.space, trial.generators, trial.theta * unit, seed=rng)
        truth = concept.hull.contains(np.arange(count))
        kept = is_balanced(truth.mean())
        facts = {
            "vertices": count,
            "edges": edges,
            "density": edges / math.comb(count, 2),
            "positives": int(truth.sum()),
            "target_blocks": concept.hull.n_blocks,
            "kept": int(kept),
            "diameter": _diameter(trial, graph) / unit if kept else None,
        }
        return Outcome(facts, [_task(concept, truth, examples, unit, rng) for examples in EXAMPLES if kept])


def _side(trial: Trial) -> int:
    return round(math.sqrt(trial.size))


def _draw(trial: Trial, rng: np.random.Generator) -> EmbeddedGraph:
    if trial.family == "grid":
        return grid_graph(
            _side(trial), periodic=bool(trial.periodic), removed=trial.removed_percent / 100, seed=rng
        )
    return delaunay_graph(trial.size, weighted=trial.family == "weighted-delaunay", seed=rng)


def _diameter(trial: Trial, graph: EmbeddedGraph) -> float:
    # All vertices of a whole torus are alike, so bounds on eccentricities would rule out none of them.
    if trial.periodic and not trial.removed_percent:
        return 2 * (_side(trial) // 2)
    return diameter(graph.space)


def _task(concept: Concept, truth: Bools, examples: int, unit: float, rng: np.random.Generator) -> Row:
    learned = learn_quietly(concept.hull.space, *concept.examples(examples, examples, seed=rng)).hull
    return {
        "examples_per_class": examples,
        **scores(learned.contains(np.arange(len(truth))), truth),
        "learned_theta": learned.theta / unit,
        "learned_blocks": learned.n_blocks,
    }


def scores(predicted: Bools, truth: Bools) -> Row:
    hits, positives = int((predicted & truth).sum()), int(truth.sum())
    return {
        "precision": hits / int(predicted.sum()),
        "recall": hits / positives,
        "accuracy": int((predicted == truth).sum()) / len(truth),
        "baseline": max(positives, len(truth) - positives) / len(truth),
    }
