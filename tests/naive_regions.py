"""The steps by which faces are fitted, from their definitions. Nothing here imports weakhull."""

import math

import numpy as np

REACH = 10


def probability(depth, low, high):
    """A logistic curve from `low` to 1 - `high`, which is a half at 0 and constant beyond the reach."""
    odds = math.exp(min(max(depth, -REACH), REACH)) * (0.5 - low) / (0.5 - high)
    return low + (1 - low - high) * odds / (1 + odds)


def loss(depth, label, link):
    inside = probability(depth, *link)
    return -math.log(inside if label else 1 - inside)


def mean_square(face):
    return np.mean([factor**2 for factor in face[:-1] if factor])


def objective(points, labels, weights, link, prior, faces, rival):
    """A point has a last coordinate of 1."""
    depths = [
        max(min(face @ point for face in faces), other) for point, other in zip(points, rival, strict=True)
    ]
    total = sum(w * loss(depth, y, link) for depth, y, w in zip(depths, labels, weights, strict=True))
    strength, spread = prior
    return total + sum(
        strength * np.count_nonzero(face[:-1]) / 2 * math.log(1 + mean_square(face) / spread)
        for face in faces
    )


def scoring_step(points, labels, weights, link, prior, faces, rival, damping):
    """What Fisher scoring takes away from the faces. The derivatives are differences."""
    change, small = np.zeros_like(faces), 1e-5
    for place, face in enumerate(faces):
        used, ridge = [*np.flatnonzero(face[:-1]), len(face) - 1], prior[0] / (prior[1] + mean_square(face))
        information, gradient = damping * ridge * np.eye(len(used)), ridge * np.append(face[used[:-1]], 0)
        for point, label, weight, other in zip(points, labels, weights, rival, strict=True):
            depth = face @ point
            if np.argmin(faces @ point) == place and other < depth and abs(depth) < REACH:
                inside = probability(depth, *link)
                rise = (probability(depth + small, *link) - inside) / small
                information += weight * rise**2 / inside / (1 - inside) * np.outer(point[used], point[used])
                slope = (loss(depth + small, label, link) - loss(depth, label, link)) / small
                gradient += weight * slope * point[used]
        change[place, used] = np.linalg.solve(information, gradient)
    return change


def stepwise(information, right, penalties, signs, chosen):
    """The terms and their factors, after taking in or out the best one for as long as that gains."""

    def factors(terms):
        terms = sorted(terms)
        return dict(zip(terms, np.linalg.solve(information[np.ix_(terms, terms)], right[terms]), strict=True))

    def value(terms):
        return sum(factor * right[term] / 2 - penalties[term] for term, factor in factors(terms).items())

    def gain(term):
        if chosen == {term}:
            return 0
        if factors(chosen | {term})[term] * signs[term] < 0:
            return math.inf if term in chosen else -math.inf
        return value(chosen ^ {term}) - value(chosen)

    for _ in range(8 * len(right)):
        if gain(best := max(range(len(right)), key=gain)) <= 1e-9:
            break
        chosen = chosen ^ {best}
    return factors(chosen)
