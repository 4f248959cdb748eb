"""What the paper proves, as properties of the results."""

import itertools
import math

import naive
import numpy as np
from cases import cases, graph_space, graphs, plain, subsets
from hypothesis import given
from hypothesis import strategies as st

import weakhull as wh

thetas = st.sampled_from([2, 2.5, 3, 5, 8])


def spanning(hull):
    return [point for block in plain(hull) for point in block]


@given(cases(), thetas)
def test_the_hull_is_a_closure_operator(case, theta):
    small, large = (
        wh.hull(case.space, case.positives, theta),
        wh.hull(case.space, case.positives + case.negatives, theta),
    )
    assert small.contains(case.positives).all()
    assert large.contains(spanning(small)).all()
    inner = [
        point for point, inside in zip(case.negatives, small.contains(case.negatives), strict=True) if inside
    ]
    assert wh.hull(case.space, case.positives + inner, theta) == small
    assert small.extend(spanning(small)) == small


@given(cases(), thetas)
def test_blocks_are_more_than_theta_apart(case, theta):
    blocks = plain(wh.hull(case.space, case.positives, theta))
    assert (
        min((case.twin.distance(a, b) for a, b in itertools.combinations(blocks, 2)), default=math.inf)
        > theta
    )


@given(cases(), thetas, thetas)
def test_each_block_lies_in_one_block_at_a_larger_theta(case, theta, more):
    larger = wh.hull(case.space, case.positives, theta + more)
    for block in plain(wh.hull(case.space, case.positives, theta)):
        (holder,) = set(larger.block_of(list(block)).tolist())
        assert holder >= 0


@given(cases())
def test_the_chain_ends_in_the_convex_hull(case):
    found, points = wh.chain(case.space, case.positives), np.array(case.positives)
    corners = tuple(points.min(axis=0).tolist()), tuple(points.max(axis=0).tolist())
    expected = naive.extreme_points(case.positives) if isinstance(case.space, wh.Polygons) else corners
    assert plain(found.at(found.levels[-1])) == [expected]
    assert (np.diff(found.n_blocks) < 0).all()


@given(graphs(), thetas, thetas, st.data())
def test_graph_hulls_are_closed_separated_and_monotone(graph, theta, more, data):
    space, matrix, points = (
        graph_space(*graph),
        naive.graph_distances(*graph),
        data.draw(subsets(graph[0], 1)),
    )
    found = wh.hull(space, points, theta)
    members = sum(found.blocks, ())
    assert set(points) <= set(members)
    assert wh.hull(space, members, theta) == found
    assert found.contains(sum(wh.hull(space, points[:2], theta).blocks, ())).all()
    assert wh.hull(space, points, theta + more).contains(members).all()
    assert all(matrix[np.ix_(a, b)].min() > theta for a, b in itertools.combinations(found.blocks, 2))
