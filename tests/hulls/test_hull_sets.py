"""Hull numbers and geodesic cores."""

import json
import math
import pickle

import naive
import networkx as nx
import numpy as np
import pytest
from cases import graph_space, graphs
from hypothesis import given
from hypothesis import strategies as st

import weakhull as wh
from weakhull.engines.closure._spanning_bits import smallest_spanning
from weakhull.hulls import _hull_sets


@given(graphs(8), st.sampled_from([0, 2, 3, 5, math.inf]))
def test_the_hull_number_equals_the_twin(drawn, theta):
    space, matrix = graph_space(*drawn, 0.1), naive.graph_distances(*drawn)
    found = wh.hull_set(space, theta / 10)
    assert len(found) == naive.hull_number(matrix, theta)
    assert wh.hull(space, found, theta / 10).volume == len(space)


@given(graphs(9), st.sampled_from([0, 1.9, 2, 3, math.inf]))
def test_the_search_on_bits_equals_the_twin(drawn, theta):
    count, edges = drawn[0], [(a, b, 1) for a, b, _ in drawn[1]]
    matrix, (tails, heads, _) = naive.graph_distances(count, edges), np.reshape(edges, (-1, 3)).T
    found = smallest_spanning(count, tails, heads, theta)
    assert len(found) == naive.hull_number(matrix, theta)
    assert sum(map(len, naive.finite_hull(matrix, found, theta))) == count


@pytest.mark.parametrize(
    ("count", "theta"), [(12, 2), (20, 3), (35, 2), (35, math.inf), (61, 3), (62, math.inf), (63, math.inf)]
)
def test_both_searches_agree(count, theta):
    for seed in range(5):
        graph = nx.gnp_random_graph(count, (3 + seed) / count, seed)
        nx.set_edge_attributes(graph, 1, "weight")  # only the general search takes lengths
        found = wh.hull_set(graph, theta)
        assert found == wh.hull_set(wh.Graph(graph), theta)
        assert len(found) == wh.hull_number(wh.Graph(graph, weight=True), theta)
        assert wh.hull(wh.Graph(graph), found, theta).volume == count


@pytest.mark.parametrize(
    ("graph", "number"),
    [
        (nx.empty_graph(0), 0),
        (nx.empty_graph(1), 1),
        (nx.petersen_graph(), 3),
        (nx.cycle_graph(41), 3),
        (nx.hypercube_graph(6), 2),
        (nx.complete_graph(30), 30),
        (nx.wheel_graph(21), 10),
        (nx.balanced_tree(3, 7), 3**7),
        (nx.disjoint_union_all([nx.cycle_graph(5)] * 12), 36),
    ],
    ids=[
        "empty",
        "a vertex",
        "Petersen",
        "odd cycle",
        "cube",
        "complete",
        "wheel",
        "large tree",
        "pentagons",
    ],
)
def test_known_hull_numbers(graph, number):
    assert wh.hull_number(graph) == number


def test_out_of_time_gives_true_bounds(monkeypatch):
    graph, bounds = wh.Graph(nx.wheel_graph(31)), []
    for ticks in (0, 40, 70):
        monkeypatch.setattr(_hull_sets.time, "monotonic", iter(range(10**6)).__next__)
        with pytest.raises(wh.OutOfTime, match="known to be from") as caught:
            wh.hull_number(graph, time_limit=ticks)
        monkeypatch.undo()
        error = pickle.loads(pickle.dumps(caught.value))
        assert error.lower <= 15 <= error.upper == len(error.best)
        assert wh.hull(graph, error.best, math.inf).volume == 31
        bounds.append(error.upper - error.lower)
    assert bounds[0] > bounds[-1]


def with_trees():
    """A dense middle, with a long path and many leaves on it."""
    graph = nx.complete_bipartite_graph(30, 30)
    graph.add_edges_from((leaf % 60, leaf) for leaf in range(60, 600))
    nx.add_path(graph, [0, 600, 601, 602])
    return graph


def test_the_core_is_the_intersection_of_random_hulls():
    graph, random = (
        wh.Graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))),
        np.random.default_rng(3),
    )
    hulls = (
        set(wh.hull(graph, random.choice(900, 10, replace=False), math.inf).blocks[0]) for _ in range(99)
    )
    kept = next(hulls)
    while not kept <= (drawn := next(hulls)):
        kept &= drawn
    assert wh.core(graph, seed=3) == tuple(sorted(kept))
    assert wh.core(with_trees(), seed=0) == tuple(range(60))
    assert wh.core(with_trees(), seed=0, theta=1) == ()


def test_the_core_on_the_command_line(run):
    nx.write_edgelist(nx.union(with_trees(), nx.path_graph(["a", "b"])), "edges.txt", data=False)
    result = run("core edges.txt")
    assert sorted(result.stdout.split()) == sorted(["vertex", *map(str, range(60))])
    assert "largest part, of 603 vertices" in result.stderr
    assert "Space: the graph in edges.txt. Distances count edges." in result.stderr
    assert json.loads(run("core edges.txt --theta 1 --json").stdout) == {
        "n_vertices": 605,
        "n_core": 0,
        "core": [],
    }
