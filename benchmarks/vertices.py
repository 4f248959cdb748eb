"""Vertex classification against harmonic label propagation and the nearest labelled vertex."""

import numpy as np
from scipy.sparse.csgraph import dijkstra, laplacian
from scipy.sparse.linalg import splu

import weakhull as wh
from benchmarks.networks import largest_component, shared
from weakhull.study import delaunay_graph, grid_graph, planted_vertices

TASKS = {10: 120, 40: 30, 100: 30}  # by the examples a class; with few, results vary most
METHODS = ("plain hull", "`VertexClassifier`", "with `background=None`", "harmonic", "nearest labelled")


def harmonic(adjacency, known, classes):
    """Each vertex's scores are the mean of its neighbours'. Solved exactly, on a connected graph."""
    rest, matrix = np.setdiff1d(np.arange(adjacency.shape[0]), known), laplacian(adjacency).tocsr()
    scores = splu(matrix[rest][:, rest].tocsc()).solve(
        -matrix[rest][:, known] @ np.eye(classes.max() + 1)[classes]
    )
    return scores.argmax(axis=1)


def accuracies(graph, truth, known):
    """On the vertices without a label."""
    adjacency, rest = graph.adjacency(), np.setdiff1d(np.arange(len(graph)), known)
    plain = (
        wh.learn(graph, known[truth[known] == 1], known[truth[known] == 0]).contains(rest)
        if truth.max() == 1
        else None
    )
    predictions = [
        plain,
        *(
            wh.VertexClassifier(graph, **settings).fit(known, truth[known]).predict(rest)
            for settings in ({}, {"background": None, "cv": 0})
        ),
        harmonic(adjacency, known, truth[known]),
        truth[dijkstra(adjacency, indices=known, min_only=True, return_predecessors=True)[2][rest]],
    ]
    return [np.nan if predicted is None else np.mean(predicted == truth[rest]) for predicted in predictions]


def paper_task(family, count, random):
    """As in the paper's study, at 2,500 vertices."""
    while True:
        removed = random.choice([0, 0.2, 0.4])
        drawn = (
            grid_graph(50, periodic=random.random() < 0.5, removed=removed, seed=random)
            if family == "grid"
            else delaunay_graph(2500, seed=random)
        )
        concept = planted_vertices(
            drawn.space, random.choice([10, 20, 30, 40]), random.choice([10, 15, 20, 25, 30]), seed=random
        )
        truth = concept.hull.contains(drawn.space.vertices).astype(int)
        if 0.25 <= truth.mean() <= 0.75:
            return drawn.space, truth, np.unique(concept.examples(count, count, seed=random))


def labelled(edges, names, labels):
    """The largest component, renumbered from 0, and its classes."""
    matrix, kept = largest_component(edges)
    label_of = dict(zip(names, labels, strict=True))
    return wh.Graph(matrix), np.unique([label_of[name] for name in kept], return_inverse=True)[1]


def real_graphs():
    for name, edges, labels in (
        ("e-mail", "email-Eu-core.txt", "email-Eu-core-department-labels.txt"),
        ("Cora", "cora-edges.txt", "cora-labels.txt"),
    ):
        yield name, *labelled(np.loadtxt(shared(edges), int), *np.loadtxt(shared(labels), int).T)
    streets, districts = (wh.read_table(shared(f"berlin-{name}.csv")) for name in ("streets", "districts"))
    edges = np.column_stack([streets["source"], streets["target"]]).astype(int)
    yield "Berlin", *labelled(edges, districts["node"].astype(int), districts["district"])


def row(task, results):
    means = ("" if np.isnan(mean) else f"{mean:.3f}" for mean in np.mean(results, axis=0))
    return {"task": task, **dict(zip(METHODS, means, strict=True))}


def run():
    random = np.random.default_rng(200)  # the background's constants were chosen on the seeds 0 and 100
    for family in ("Delaunay", "grid"):
        for count, tasks in TASKS.items():
            yield row(
                f"{family}, {count} a class",
                [accuracies(*paper_task(family, count, random)) for _ in range(tasks)],
            )
    for name, graph, truth in real_graphs() if shared("") else ():
        for count in (100, 300):
            samples = [random.choice(len(graph), count, replace=False) for _ in range(10)]
            yield row(
                f"{name}, {count} labelled in all", [accuracies(graph, truth, known) for known in samples]
            )
