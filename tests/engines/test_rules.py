"""The search for rules, and the votes of neighbours, against their definitions."""

import math

import naive
import networkx as nx
import numpy as np
import pytest

import weakhull as wh
from weakhull.engines.closure._nearby import nearby
from weakhull.engines.rules._bounds import sharpen_list
from weakhull.engines.rules._climb import Goal, climb, new_room, penalty_of
from weakhull.engines.rules._grid import ANY, MISSING, Coded, binned, decide, listed, new_grid, rows_in, tally
from weakhull.engines.rules._search import STRICT, ListSearch
from weakhull.engines.rules._seeds import Seeds

SEEDS = pytest.mark.parametrize("seed", range(25))


def table(seed, count=130):
    """Two number columns and two categories, some with missing values, and three classes that depend on them."""
    random = np.random.default_rng(seed)
    numbers = random.integers([[7], [99 if count > 200 else 9]], size=(2, count)).astype(float)
    numbers[0, random.random(count) < 0.15 * (seed % 2)] = np.nan
    columns = [binned(values, np.ones(count)) for values in numbers]
    for size in (2, 5):
        codes = np.where(random.random(count) < 0.1 * (seed % 3), MISSING, random.integers(size, size=count))
        columns.append(Coded(codes, random.integers(1, 3, size)))
    truth = (numbers[0] > 2) * 1 + (numbers[1] > numbers[1].mean()) * (columns[3].codes % 2)
    classes = np.where(random.random(count) < 0.2, random.integers(3, size=count), truth)
    return columns, new_grid(columns, np.arange(count), classes, random.uniform(0.3, 2, count)), random


@SEEDS
def test_sets_of_rows(seed):
    _, grid, random = table(seed)
    boxes = np.where(random.random((4, 4)) < 0.5, ANY, random.integers(-(2**63), 2**63 - 1, (4, 4)))
    met = np.array([[naive.box_holds(box, codes) for codes in grid.codes] for box in boxes])
    sets = np.array([rows_in(grid, box) for box in boxes])
    assert [listed(rows).tolist() for rows in sets] == [np.flatnonzero(row).tolist() for row in met]

    owner, counts, taken = np.empty(len(grid.codes), np.int64), np.zeros((4, 3)), np.zeros((4, 3))
    decide(grid, sets[:3], owner, counts)
    tally(grid, sets[3], owner, taken)
    assert owner.tolist() == [[*column, True].index(True) for column in met[:3].T.tolist()]
    for sums, rows in ((counts, True), (taken, met[3])):
        wanted = [
            [grid.weights[(owner == at) & (grid.classes == own) & rows].sum() for own in range(3)]
            for at in range(4)
        ]
        np.testing.assert_allclose(sums, wanted)


def single_changes(grid, column, word):
    """Every condition that the climb promises to have tried in place of this one."""
    size, missing = int(grid.sizes[column]), [0, -(2**63)][: 1 + int(grid.incomplete[column])]
    yield ANY
    if not grid.ordered[column]:
        yield from (word ^ bit for bit in (*(1 << code for code in range(size)), *missing[1:]))
        return
    held = [code for code in range(size) if word >> code & 1] or range(size)
    ends = [(held[0], high) for high in range(held[0], size)] + [
        (low, held[-1]) for low in range(held[-1] + 1)
    ]
    yield from (
        sum(1 << code for code in range(low, high + 1)) | bit for low, high in ends for bit in missing
    )


@SEEDS
def test_a_climb_ends_where_no_change_of_one_column_gains(seed):
    _, grid, random = table(seed)
    region = np.array([ANY, ANY, ANY, ~2])
    eligible = [naive.box_holds(region, codes) for codes in grid.codes]
    fit, most = (1.0, 0.5) if seed % 4 else (0.0, 0.0), [1, 2, 99][seed % 3]
    worth = random.uniform(0.3, 1.9, (2, 3)) - (seed % 4 == 0)
    goal = Goal(
        rows_in(grid, region), random.integers(2, size=130), worth, *fit, random.uniform(0.2, 2, 4), most
    )

    def bounds(box):
        return sum(
            naive.box_units(*one)[1] for one in zip(box, grid.sizes, grid.members, grid.ordered, strict=True)
        )

    start = Seeds(grid, random).around(seed)
    assert naive.box_holds(start, grid.codes[seed])
    climb(grid, goal, box := start.copy(), new_room(grid, 3))
    score = naive.box_score(grid, goal, eligible, box)
    assert bounds(box) <= most
    assert bounds(start) > most or score >= naive.box_score(grid, goal, eligible, start)
    assert -penalty_of(grid, goal.penalties, box) == pytest.approx(
        naive.box_score(grid, goal, [False] * 130, box)
    )
    for column in range(4):
        for word in single_changes(grid, column, int(box[column])):
            other = np.where(np.arange(4) == column, word, box)
            assert bounds(other) > most or naive.box_score(grid, goal, eligible, other) <= score + 1e-4


@pytest.mark.parametrize("seed", range(8))
def test_every_rule_of_a_list_pays_and_keeps_its_rows_as_bounds(seed):
    columns, grid, _ = table(seed, 600)
    search = ListSearch(grid, 3, STRICT)
    found = search.run()

    def likelihood(boxes):
        owner = np.array(
            [[*(naive.box_holds(box, row) for box in boxes), True].index(True) for row in grid.codes]
        )
        cells = [
            [grid.weights[(owner == at) & (grid.classes == own)].sum() for own in range(3)]
            for at in set(owner)
        ]
        return sum(count * math.log(count / sum(counts)) for counts in cells for count in counts if count)

    assert len(found.boxes) >= 2
    for rule in range(len(found.boxes)):
        loss = likelihood(found.boxes) - likelihood(np.delete(found.boxes, rule, 0))
        assert loss > search.penalty(found._replace(boxes=found.boxes[[rule]]))

    for box, bounds, rows in sharpen_list(grid, columns, np.arange(600), found, search.losses(found))[0]:
        inside = np.array(
            [naive.box_holds(np.where(np.isin(range(4), [*bounds]), ANY, box), row) for row in grid.codes]
        )
        for column, (lower, upper) in bounds.items():
            numbers = columns[column].numbers
            inside &= np.where(np.isnan(numbers), box[column] < 0, (lower <= numbers) & (numbers <= upper))
        assert rows.tolist() == np.flatnonzero(inside).tolist()


@SEEDS
def test_the_nearest_examples_in_a_graph(seed):
    random, graph = np.random.default_rng(seed), nx.gnm_random_graph(30, 32, seed)
    space = wh.Graph(list(graph.edges), random.integers(1, 9, 32) if seed % 2 else None, vertices=range(30))
    vertices = random.integers(30, size=14)
    found, distances = (
        nearby(space._network, space._read(vertices, ""), 6),
        space.distances()[vertices][:, vertices],
    )
    for example, others in enumerate(found):
        wanted = np.sort(np.delete(distances[example], example))[:6]
        assert np.where(others < 0, np.inf, distances[example, others]).tolist() == wanted.tolist()
        assert len({example, *others[others >= 0]}) == 1 + (others >= 0).sum()
