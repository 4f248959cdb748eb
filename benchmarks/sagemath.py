"""Convex hulls and hull numbers against SageMath's. Every answer is checked against Sage's."""

import math
from functools import partial
from statistics import median

import networkx as nx
import numpy as np

import weakhull as wh
from benchmarks.measure import figure, seconds
from weakhull.study import delaunay_graph


def convexity(edges):
    from sage.all__sagemath_graphs import Graph

    return Graph([tuple(map(int, edge)) for edge in edges]).convexity_properties()


def row(job, ours, theirs):
    return {
        "job": job,
        "ours": figure(ours),
        "SageMath": figure(theirs),
        "times as fast": figure(theirs / ours),
    }


def hulls(random):
    edges, made = delaunay_graph(2500, seed=random).edges, {}
    draws = [random.choice(edges.max(), 6, replace=False).tolist() for _ in range(15)]
    wh.hull(wh.Graph(edges), draws[0], math.inf), convexity([(0, 1)])
    our_setup = seconds(lambda: made.update(ours=wh.Graph(edges)), 2)
    their_setup = seconds(lambda: made.update(theirs=convexity(edges)), 2)
    for points in draws:
        assert wh.hull(made["ours"], points, math.inf).blocks[0] == tuple(sorted(made["theirs"].hull(points)))
    ours = median(seconds(partial(wh.hull, made["ours"], points, math.inf)) for points in draws)
    theirs = median(seconds(partial(made["theirs"].hull, points)) for points in draws)
    yield row("one convex hull among 2,500 vertices, with the set-up", our_setup + ours, their_setup + theirs)
    yield row("each further hull", ours, theirs)


def numbers(name, graphs):
    lists, found = (
        [np.array(graph.edges) for graph in graphs if len(graph) > 2 and nx.is_connected(graph)],
        [],
    )
    ours = seconds(lambda: found.append([wh.hull_number(edges) for edges in lists]), 2)
    theirs = seconds(lambda: found.append([convexity(edges).hull_number() for edges in lists]), 2)
    assert found[0] == found[-1]
    return row(f"hull numbers of {len(lists)} {name}", ours, theirs)


def run():
    yield from hulls(np.random.default_rng(0))
    yield numbers("graphs of the NetworkX atlas, up to 7 vertices", nx.graph_atlas_g())
    for size, degree in ((30, 4), (100, 6), (300, 8)):
        graphs = (nx.gnp_random_graph(size, degree / size, seed) for seed in range(30))
        yield numbers(f"random graphs of {size} vertices", graphs)
    graphs = (nx.Graph(delaunay_graph(100, seed=seed).edges.tolist()) for seed in range(10))
    yield numbers("Delaunay graphs of 100 vertices", graphs)
