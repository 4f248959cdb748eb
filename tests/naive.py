"""The definitions, written to be obviously right and not to be quick. Nothing here imports weakhull."""

import itertools
import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np


def within(length, theta):
    return length < math.inf and length <= theta * (1 + 1e-9)


def exact(point):
    return tuple(Fraction(value) for value in point)


class Boxes:
    """A block is (lower, upper). With 0 and 1 for coordinates, these are subcubes too."""

    def singleton(self, point):
        return tuple(point), tuple(point)

    def distance(self, a, b):
        sides = zip(*map(exact, (*a, *b)), strict=True)
        return float(sum(max(a_low - b_high, b_low - a_high, 0) for a_low, a_high, b_low, b_high in sides))

    def join(self, a, b):
        return tuple(map(min, a[0], b[0])), tuple(map(max, a[1], b[1]))

    def contains(self, block, point):
        return all(low <= value <= high for low, high, value in zip(*block, point, strict=True))


def cross(a, b, c):
    (ax, ay), (bx, by), (cx, cy) = exact(a), exact(b), exact(c)
    return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)


def squared_to_segment(a, b, point):
    (ax, ay), (bx, by), (x, y) = exact(a), exact(b), exact(point)
    along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 or 1)
    along = min(max(along, 0), 1)
    return (ax + along * (bx - ax) - x) ** 2 + (ay + along * (by - ay) - y) ** 2


def root(fraction):
    """The nearest float; the upper one in a tie."""
    with localcontext(prec=60):
        return float((Decimal(fraction.numerator) / fraction.denominator).sqrt() * (1 + Decimal("1e-40")))


def edges(polygon):
    return list(zip(polygon, polygon[1:] + polygon[:1], strict=True))


def extreme_points(points):
    """By gift wrapping: the next vertex is the farthest of those that leave nothing on their right."""
    points = sorted(set(points))
    ring = points[:1]
    while len(points) > 1:
        here, best = ring[-1], None
        for point in points:
            side = cross(here, best, point) if best else -1
            if point != here and (side < 0 or (side == 0 and squared_to_segment(here, best, point) > 0)):
                best = point
        if best == ring[0]:
            break
        ring.append(best)
    return tuple(ring)


class Polygons:
    """A block is its extreme points, counter-clockwise from the least."""

    def singleton(self, point):
        return (tuple(point),)

    def distance(self, p, q):
        crossing = any(
            cross(a, b, c) * cross(a, b, d) < 0 and cross(c, d, a) * cross(c, d, b) < 0
            for (a, b), (c, d) in itertools.product(edges(p), edges(q))
        )
        if crossing or self.contains(p, q[0]) or self.contains(q, p[0]):
            return 0.0
        pairs = [*itertools.product(edges(p), q), *itertools.product(edges(q), p)]
        return root(min(squared_to_segment(a, b, point) for (a, b), point in pairs))

    def join(self, p, q):
        return extreme_points(p + q)

    def contains(self, block, point):
        if len(block) < 3:
            return squared_to_segment(block[0], block[-1], point) == 0
        return all(cross(a, b, point) >= 0 for a, b in edges(block))


def close(space, blocks, theta):
    """Join any two blocks within θ until there are none."""
    done, waiting = [], sorted(set(blocks))
    while waiting:
        block = waiting.pop()
        near = next((other for other in done if within(space.distance(block, other), theta)), None)
        if near is None:
            done.append(block)
        else:
            done.remove(near)
            waiting.append(space.join(block, near))
    return sorted(done)


def hull(space, points, theta):
    return close(space, map(space.singleton, points), theta)


def chain(space, points, tau):
    """Algorithm 1 without its negatives: each level with its blocks."""
    steps = [(tau, hull(space, points, tau))]
    while len(blocks := steps[-1][1]) > 1:
        theta = min(space.distance(a, b) for a, b in itertools.combinations(blocks, 2))
        steps.append((theta, close(space, blocks, theta)))
    return steps


def compression_bound(kept, size, doubt):
    """The root of Campi and Garatti's equation, term by term."""

    def left_side(share):
        terms = (
            math.comb(m, kept) / math.comb(size, kept) * (1 - share) ** (m - size) for m in range(kept, size)
        )
        return doubt / size * sum(terms)

    low, high = kept / size, 1.0
    for _ in range(45 if kept < size else 0):
        middle = (low + high) / 2
        low, high = (middle, high) if left_side(middle) < 1 else (low, middle)
    return high


def holds(space, blocks, point):
    return any(space.contains(block, point) for block in blocks)


def learn(steps, inside, negatives, allowed=0):
    """From a chain, (θ, limit, blocks, the negatives that enter at the limit); None for "No"."""
    answer, before = None, []
    for theta, blocks in steps:
        entered = [place for place, point in enumerate(negatives) if inside(blocks, point)]
        if len({negatives[place] for place in entered}) > allowed:
            return answer and (
                answer[0],
                theta,
                answer[2],
                [place for place in entered if place not in before],
            )
        answer, before = (theta, math.inf, blocks, []), entered
    return answer


def join_locally(space, blocks, positives, negatives, noise=Fraction(0)):
    """Always join the nearest pair that may be joined, along with the blocks that then lie inside."""
    live = {
        rank: (block, sum(space.contains(block, point) for point in set(positives)))
        for rank, block in enumerate(blocks)
    }
    while True:
        pairs = sorted(
            (space.distance(live[a][0], live[b][0]), a, b) for a, b in itertools.combinations(sorted(live), 2)
        )
        for _, a, b in pairs:
            joined = space.join(live[a][0], live[b][0])
            wrong = sum(space.contains(joined, point) for point in set(negatives))
            if wrong <= noise * (wrong + live[a][1] + live[b][1]):
                parts = [rank for rank in live if space.join(joined, live[rank][0]) == joined]
                live[min(parts)] = joined, sum([live.pop(rank)[1] for rank in parts])
                break
        else:
            return sorted(live.values())


def graph_distances(count, edges_with_lengths):
    """By Floyd and Warshall."""
    matrix = np.full((count, count), math.inf)
    for a, b, length in edges_with_lengths:
        matrix[a, b] = matrix[b, a] = min(matrix[a, b], length)
    np.fill_diagonal(matrix, 0)
    for via in range(count):
        matrix = np.minimum(matrix, matrix[:, [via]] + matrix[via])
    return matrix


def interval(matrix, x, y, epsilon=0):
    if matrix[x, y] == math.inf:
        return set()
    return set(np.flatnonzero(matrix[x] + matrix[y] <= (matrix[x, y] + epsilon) * (1 + 1e-9)).tolist())


def one_step(matrix, points, theta, epsilon=0):
    pairs = itertools.combinations_with_replacement(points, 2)
    return set().union(*(interval(matrix, x, y, epsilon) for x, y in pairs if within(matrix[x, y], theta)))


def parts(matrix, points, theta):
    """The θ-connected parts of a set."""
    found = []
    for x in points:
        near = [part for part in found if any(within(matrix[x, y], theta) for y in part)]
        found = [part for part in found if part not in near] + [{x}.union(*near)]
    return sorted(tuple(sorted(part)) for part in found)


def finite_hull(matrix, points, theta, epsilon=0):
    """The least fixed point of the definition, as its blocks."""
    points = set(points)
    while (more := one_step(matrix, points, theta, epsilon)) != points:
        points = more
    return parts(matrix, points, theta)


def finite_chain(matrix, points, tau, epsilon=0):
    """The hull at τ and at every distance beyond, without those at which nothing changes."""
    steps, tried = [(tau, finite_hull(matrix, points, tau, epsilon))], tau
    for theta in np.unique(matrix[matrix < math.inf]).tolist():
        if not within(theta, tried):
            tried, blocks = theta, finite_hull(matrix, set().union(*steps[-1][1]), theta, epsilon)
            if blocks != steps[-1][1]:
                steps.append((theta, blocks))
    return steps


def join_finite_locally(matrix, blocks, theta, positives, negatives, noise=0, epsilon=0):
    """Always join the nearest pair that may be joined, at the least θ that keeps both whole and connects them."""
    live = {rank: (set(block), theta, len(set(block) & set(positives))) for rank, block in enumerate(blocks)}
    while True:
        pairs = itertools.combinations(sorted(live), 2)
        lengths = sorted((matrix[np.ix_(list(live[a][0]), list(live[b][0]))].min(), a, b) for a, b in pairs)
        for length, a, b in (pair for pair in lengths if pair[0] < math.inf):
            level, support = max(live[a][1], live[b][1], length), live[a][2] + live[b][2]
            joined = set().union(*finite_hull(matrix, live[a][0] | live[b][0], level, epsilon))
            if (wrong := len(joined & set(negatives))) <= noise * (wrong + support):
                live[a] = joined, level, support
                del live[b]
                break
        else:
            return sorted(tuple(sorted(members)) for members, *_ in live.values())


def hull_number(matrix, theta=math.inf):
    everything = range(len(matrix))
    for size in range(len(matrix) + 1):
        for some in itertools.combinations(everything, size):
            if sum(map(len, finite_hull(matrix, some, theta))) == len(matrix):
                return size


def box_holds(box, codes):
    """Whether each column's word has the bit of a row's code."""
    return all(int(word) >> int(code) & 1 for word, code in zip(box, codes, strict=True))


def box_units(word, size, members, ordered):
    """How many times a condition costs its column's price, and how many bounds it has."""
    if word == -1:
        return 0, 0
    held = [int(word) >> code & 1 for code in range(size)]
    if ordered:
        return (2, 2) if any(held) and not held[0] and not held[-1] else (1, 1)
    listed = min(
        sum(count for count, one in zip(members, held, strict=False) if one == side) for side in (0, 1)
    )
    return 1 + max(listed - 1, 0) / 2, 1


def box_score(grid, goal, eligible, box):
    """What `climb` raises."""
    rows = [row for row, codes in enumerate(grid.codes) if eligible[row] and box_holds(box, codes)]
    counts = [sum(grid.weights[row] for row in rows if grid.classes[row] == own) for own in set(grid.classes)]
    worth = sum(grid.weights[row] * goal.worth[goal.owner[row], grid.classes[row]] for row in rows)
    likelihood = sum(count * math.log(count / sum(counts)) for count in counts if count)
    units = [box_units(*one)[0] for one in zip(box, grid.sizes, grid.members, grid.ordered, strict=True)]
    return (
        worth
        + goal.likelihood * likelihood
        - goal.accuracy * (sum(counts) - max(counts))
        - units @ goal.penalties
    )
