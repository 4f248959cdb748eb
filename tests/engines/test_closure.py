"""The closure engine against the definition of weak convexity."""

import itertools
import math

import naive
import networkx as nx
import numpy as np
import pytest
from cases import graph_space, graphs, subsets
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

import weakhull as wh
from weakhull.engines import _threads
from weakhull.engines.closure import _graph_pairs, _graph_walk, _pockets, _walls

thetas = st.sampled_from([0, 1, 2, 3, 4, 6, 9, 40, math.inf])


@st.composite
def spaces(draw):
    """(space, matrix, ε, unit): the space's lengths are `unit` times those of the matrix and of ε."""
    count, edges = draw(graphs())
    matrix, unit = naive.graph_distances(count, edges), draw(st.sampled_from([1, 0.1]))
    if draw(st.integers(0, 2)):
        return graph_space(count, edges, unit), matrix, 0, unit
    epsilon = draw(st.sampled_from([0, 0, 1, 2]))
    return wh.FiniteMetric(graph_space(count, edges, unit).distances(), epsilon * unit), matrix, epsilon, unit


@pytest.mark.usefixtures("pairing")
@given(spaces(), thetas, st.data())
def test_hull_and_its_queries_equal_the_twin(drawn, theta, data):
    (space, matrix, epsilon, unit), everything = drawn, range(len(drawn[1]))
    points, theta = data.draw(subsets(len(matrix), 1)), max(theta, epsilon)
    expected, found = naive.finite_hull(matrix, points, theta, epsilon), wh.hull(space, points, theta * unit)
    assert list(found.blocks) == expected
    assert found.block_of(everything).tolist() == [
        next((at for at, block in enumerate(expected) if z in block), -1) for z in everything
    ]
    lengths = np.array([matrix[list(block)].min(axis=0) for block in expected])
    assert found.distance(everything) == pytest.approx(lengths.min(axis=0) * unit)
    if unit == 1:
        assert (
            found.nearest_block(everything).tolist()
            == np.where(lengths.min(axis=0) < math.inf, lengths.argmin(axis=0), -1).tolist()
        )
    assert wh.hull(space, points[:2], theta * unit).extend(points[2:]) == found


@pytest.fixture(
    params=[
        "singly",
        "two at a time",
        "behind walls",
        "bold from the start",
        "in pockets",
        "pockets and balls",
    ]
)
def pairing(request, monkeypatch):
    if request.param == "bold from the start":
        new, tally = _graph_pairs.new_graph_walk, np.array([(0, 1e9)], _graph_walk._TALLY)
        monkeypatch.setattr(
            _graph_pairs, "new_graph_walk", lambda *given: new(*given)._replace(tally=tally.copy())
        )
    if request.param in ("two at a time", "behind walls"):
        monkeypatch.setattr(_graph_pairs, "WIDE", 0)
        monkeypatch.setattr(_graph_pairs, "_TRUST", -1 if request.param == "behind walls" else 2)
        monkeypatch.setattr(_walls, "_DEPTH", 1)
    monkeypatch.setattr(_pockets, "is_small_world", lambda network: "pockets" in request.param)
    if request.param == "pockets and balls":
        monkeypatch.setattr(_pockets, "_FIRST_CREDIT", -1)


@pytest.mark.usefixtures("pairing")
@given(spaces(), st.data())
def test_chain_and_learn_equal_the_twin(drawn, data):
    space, matrix, epsilon, unit = drawn
    positives, negatives = data.draw(subsets(len(matrix), 1)), data.draw(subsets(len(matrix), 0, 3))
    steps, found = naive.finite_chain(matrix, positives, epsilon, epsilon), wh.chain(space, positives)
    assert found.levels == pytest.approx([theta * unit for theta, _ in steps])
    assert found.n_blocks.tolist() == [len(blocks) for _, blocks in steps]
    assert [list(found.at(theta * unit).blocks) for theta, _ in steps] == [blocks for _, blocks in steps]
    entry = [
        next((theta for theta, blocks in steps if z in sum(blocks, ())), math.inf) for z in range(len(matrix))
    ]
    assert found.entry(range(len(matrix))) == pytest.approx(np.array(entry) * unit)

    expected = naive.learn(steps, lambda blocks, z: z in sum(blocks, ()), negatives)
    if expected is None:
        with pytest.raises(wh.NoConsistentHull):
            wh.learn(space, positives, negatives)
        return
    learned = wh.learn(space, positives, negatives)
    assert (learned.theta, learned.theta_limit) == pytest.approx((expected[0] * unit, expected[1] * unit))
    assert list(learned.blocks) == expected[2]
    assert set(learned.blockers) <= set(expected[3])
    assert bool(learned.blockers) == bool(expected[3])

    local = wh.learn(space, positives, negatives, strategy="local")
    assert local.contains(positives).all()
    assert not local.contains(negatives).any()
    assert local.n_blocks <= learned.n_blocks
    assert local == wh.learn(space, positives[::-1], negatives[::-1], strategy="local")


@given(spaces(), thetas, st.data())
def test_notions_of_convexity_equal_the_twin(drawn, theta, data):
    space, matrix, epsilon, unit = drawn
    points, theta = data.draw(subsets(len(matrix), 2, 9)), max(theta, epsilon)
    assert set(wh.interval(space, *points[:2])) == naive.interval(matrix, *points[:2], epsilon)
    closure = naive.one_step(matrix, points, theta, epsilon)
    assert set(wh.geodetic_closure(space, points, theta * unit)) == closure
    same = (
        naive.one_step(matrix, points, 0) if isinstance(space, wh.Graph) else set(points)
    )  # ends of zero-length edges
    assert wh.decomposition(space, points, theta * unit) == naive.parts(matrix, same, theta)
    answer = wh.is_convex(space, points, theta * unit)
    assert bool(answer) == (closure == same)
    if not answer:
        x, y, z = answer.violation
        assert {x, y} <= same
        assert naive.within(matrix[x, y], theta)
        assert z in naive.interval(matrix, x, y, epsilon) - same


@given(
    st.integers(0, 2**32), st.sampled_from([0, 0.01, 0.05, 0.2]), st.sampled_from(["euclidean", "chebyshev"])
)
def test_point_clouds_equal_the_twin(seed, epsilon, metric):
    points = np.random.default_rng(seed).random((12, 2))
    steps = naive.finite_chain(cdist(points, points, metric), range(4), epsilon, epsilon)
    found = wh.chain(wh.FiniteMetric.from_points(points, metric, epsilon), range(4))
    assert [(theta, list(found.at(theta).blocks)) for theta in found.levels] == steps


@pytest.mark.parametrize("theta", [2, 3, 7])
def test_a_block_of_the_cycle_is_not_convex(theta):
    cycle = wh.Graph(nx.cycle_graph(2 * theta + 3))
    (block,) = wh.hull(cycle, [0, 2, theta + 2], theta).blocks
    assert block == tuple(range(theta + 3))
    assert wh.is_convex(cycle, block, theta)
    assert not wh.is_convex(cycle, block)
    assert wh.hull(cycle, block, math.inf).blocks == [tuple(range(2 * theta + 3))]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("space", "graph"), [(wh.Hamming(), nx.hypercube_graph(9)), (wh.Boxes(), nx.grid_2d_graph(40, 30))]
)
def test_cubes_and_grids_agree_with_the_block_engine(space, graph, seed):
    vertices, network = list(graph), wh.Graph(graph)
    points = [vertices[place] for place in np.random.default_rng(seed).choice(len(vertices), 4 + 3 * seed)]
    expected, found = wh.chain(space, points, 2), wh.chain(network, points, 2)
    assert found.levels.tolist() == expected.levels.tolist()
    assert found.n_blocks.tolist() == expected.n_blocks.tolist()
    assert found.entry(vertices).tolist() == expected.entry(vertices).tolist()


def larger_graph(family, random):
    if family == "delaunay":
        triangles = Delaunay(random.random((500, 2))).simplices
        return nx.Graph(
            pair for triangle in triangles.tolist() for pair in itertools.combinations(triangle, 2)
        )
    if family == "social":
        return nx.disjoint_union(
            nx.powerlaw_cluster_graph(450, 2, 0.9, seed=int(random.integers(99))), nx.cycle_graph(5)
        )
    if family == "small world":
        return nx.watts_strogatz_graph(400, 4, 0.02, seed=random)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(24, 20, periodic=family == "torus"))
    graph.remove_edges_from([edge for edge in graph.edges if random.random() < 0.25])
    return graph


@pytest.mark.usefixtures("pairing")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("weights", ["hops", "tenths", "reals"])
@pytest.mark.parametrize("family", ["delaunay", "small world", "social", "grid", "torus"])
def test_graphs_agree_with_their_distance_matrices(family, weights, seed):
    random = np.random.default_rng(seed)
    graph = larger_graph(family, random)
    for *_, data in graph.edges(data=True):
        data["weight"] = random.integers(1, 6) / 10 if weights == "tenths" else random.random() + 0.2
    network = wh.Graph(graph, weight=None if weights == "hops" else True)
    points, everything = random.choice(len(graph), 12), range(len(graph))
    expected, found = (
        wh.chain(wh.FiniteMetric(network.distances(), check="none"), points),
        wh.chain(network, points),
    )
    assert found.levels == pytest.approx(expected.levels, rel=1e-12)
    assert found.n_blocks.tolist() == expected.n_blocks.tolist()
    assert found.entry(everything) == pytest.approx(expected.entry(everything), rel=1e-12)
    theta = found.levels[len(found.levels) // 2]
    assert wh.hull(network, points, theta).blocks == expected.at(theta).blocks
    negatives = np.flatnonzero(~expected.at(theta).contains(everything))
    learned, entry = wh.learn(network, points, negatives), expected.entry(negatives)
    assert learned.theta_limit == pytest.approx(entry.min(initial=math.inf))
    assert entry[list(learned.blockers)] == pytest.approx(learned.theta_limit)


@pytest.mark.parametrize("seed", range(5))
def test_a_graph_learns_the_same_on_any_number_of_threads(seed, monkeypatch):
    random = np.random.default_rng(seed)
    network, examples = wh.Graph(larger_graph("delaunay", random)), random.permutation(500)
    alone = wh.learn(network, examples[:6], examples[6:8])
    monkeypatch.setattr(_graph_pairs, "WIDE", 30)
    results = []
    for threads in (1, 2):
        monkeypatch.setattr(_threads, "thread_count", lambda threads=threads: threads)
        found = wh.learn(network, examples[:6], examples[6:8])
        assert (found.blocks, found.theta, found.theta_limit) == (
            alone.blocks,
            alone.theta,
            alone.theta_limit,
        )
        results.append(found.blockers)
    assert results[0] == results[1]


@given(spaces(), st.sampled_from([0, 0, 0.25]), st.data())
def test_the_local_strategy_equals_the_twin(drawn, noise, data):
    space, matrix, epsilon, _ = drawn
    places = [vertex for vertex in range(len(matrix)) if matrix[vertex].argmin() == vertex]
    chosen = data.draw(st.permutations(places))[: data.draw(st.integers(1, 10))]
    positives, negatives = chosen[: len(chosen) * 2 // 3 + 1], chosen[len(chosen) * 2 // 3 + 1 :]
    start = naive.learn(
        naive.finite_chain(matrix, positives, epsilon, epsilon),
        lambda blocks, z: z in sum(blocks, ()),
        negatives,
    )
    if start is not None:
        expected = naive.join_finite_locally(matrix, start[2], start[0], positives, negatives, noise, epsilon)
        assert sorted(wh.learn(space, positives, negatives, strategy="local", noise=noise).blocks) == expected


@given(spaces(), thetas, st.data())
def test_extreme_vertices_are_those_that_a_hull_can_do_without(drawn, theta, data):
    space, matrix, epsilon, unit = drawn
    hull = wh.hull(space, data.draw(subsets(len(matrix), 1)), max(theta, epsilon) * unit)
    for block, extremes in zip(hull.blocks, hull.extreme_vertices, strict=True):
        others = {z: [x for x in block if matrix[x, z] > 0] for z in block}
        assert extremes == tuple(
            z for z in block if z not in naive.one_step(matrix, others[z], max(theta, epsilon), epsilon)
        )


@pytest.mark.parametrize("longest", [1, 5])
@pytest.mark.parametrize("family", ["clustered", "regular", "rewired"])
def test_pockets_equal_balls_where_searches_run_out_of_credit(family, longest, monkeypatch):
    random = np.random.default_rng(longest)
    drawn = {
        "clustered": lambda: nx.powerlaw_cluster_graph(900, 2, 0.8, seed=1),
        "regular": lambda: nx.random_regular_graph(4, 900, seed=1),
        "rewired": lambda: nx.watts_strogatz_graph(900, 6, 0.2, seed=1),
    }[family]()
    edges = np.array(drawn.edges)
    lengths = random.integers(1, longest + 1, len(edges)) if longest > 1 else None
    points, results = random.choice(900, 25, replace=False), []
    for by_pockets in (True, False):
        monkeypatch.setattr(_pockets, "is_small_world", lambda network, answer=by_pockets: answer)
        graph = wh.Graph(edges, lengths)
        found = wh.chain(graph, points)
        hulls = [wh.hull(graph, points, theta).blocks for theta in (3, 3 * longest, math.inf)]
        results.append((found.levels.tolist(), found.entry(range(900)).tolist(), hulls))
    assert results[0] == results[1]


@pytest.mark.parametrize("seed", range(12))
def test_walls_change_no_result(seed, monkeypatch):
    random = np.random.default_rng(seed)
    drawn = (
        wh.study.delaunay_graph(1500, weighted=seed % 4 == 1, seed=random)
        if seed % 2
        else wh.study.grid_graph(40, periodic=seed % 4 == 2, removed=0.3, seed=random)
    )
    points, results = random.choice(1400, random.integers(3, 12), replace=False), []
    monkeypatch.setattr(_graph_pairs, "WIDE", 0)
    monkeypatch.setattr(_walls, "_DEPTH", 1 + seed % 3)
    monkeypatch.setattr(_graph_pairs, "_WALL_LIFE", seed % 5)
    for trust in (2, -1):
        monkeypatch.setattr(_graph_pairs, "_TRUST", trust)
        found = wh.chain(drawn.space, points)
        hull = wh.hull(drawn.space, points, np.median(found.levels))
        results.append((found.entry(drawn.space.vertices), hull.blocks))
    np.testing.assert_allclose(results[0][0], results[1][0], 1e-9)
    assert results[0][1] == results[1][1]
