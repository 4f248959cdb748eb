"""`largest_box` against a search of all boxes on a grid."""

import itertools
import math

import numpy as np
import pytest

import weakhull as wh


def corners(lower, upper):
    return np.array(list(itertools.product(*zip(lower, upper, strict=True))))


def largest_on_a_grid(block, steps, centre=None):
    """A box lies in a convex block if its corners do."""
    normals, offsets = block.halfspaces()
    spans = [np.array(list(itertools.combinations(np.linspace(0, 1, steps), 2)))] * normals.shape[1]
    if centre is not None:
        spans = [middle + np.linspace(0, 0.5, steps)[:, None] * [-1, 1] for middle in centre]
    boxes = np.array(list(itertools.product(*spans)))
    fits = np.ones(len(boxes), bool)
    for ends in itertools.product((0, 1), repeat=len(spans)):
        fits &= (boxes[:, range(len(spans)), ends] @ normals.T <= offsets).all(axis=1)
    return np.diff(boxes[fits]).prod(axis=1).max(initial=0)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("space", "width", "steps"), [("polygons", 2, 25), ("polytopes", 3, 9)])
def test_no_box_is_larger(space, width, steps, seed):
    points = np.random.default_rng(seed).random((12 * width, width))
    found = wh.hull(space, points, math.inf)
    block = wh.hull("polytopes", points, math.inf).blocks[0]
    for centre in (None, points.mean(axis=0)):
        box = found.largest_box(centre)
        assert found.contains(corners(box.lower, box.upper)).all()
        assert np.prod(box.upper - box.lower) >= largest_on_a_grid(block, steps, centre) * (1 - 1e-6) > 0
    assert (box.lower + box.upper) / 2 == pytest.approx(centre)


def test_the_largest_of_several_blocks_is_taken():
    found = wh.hull("boxes", [[0, 0], [1, 1], [10, 10], [12, 11]], 3)
    assert found.largest_box().lower.tolist() == [10, 10]
    assert found.largest_box([0.25, 0.5]).upper == pytest.approx([0.5, 1])


def test_a_set_point_outside_is_refused():
    with pytest.raises(wh.InputError, match="outside"):
        wh.hull("boxes", [[0, 0], [1, 1]], 3).largest_box([2, 2])
