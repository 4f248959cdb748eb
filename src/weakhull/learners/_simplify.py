"""Making a box readable: drop the bounds that exclude nothing, and widen the rest to short numbers."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints, short_number
from weakhull.columns._cells import Cells, Columns
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.rules._tests import holds

_DEPTH = 4  # a wrong row that breaks more bounds than this is too far off to say which of them matter


def simplify(box: Conjunction, table: Columns, right: Bools, noise: float) -> Conjunction:
    """A wider rule that takes in no further wrong row, unless `noise` allows it and it is no less precise."""
    bounds = [bound for condition in box for bound in _bounds(condition)]
    kept = [bounds[place] for place in _needed(bounds, table, right, noise)]
    breaks = [~holds(bound, table[bound.column]) for bound in kept]
    broken = sum(breaks, np.zeros(len(right), np.min_scalar_type(len(kept))))
    for move in (_past_right_rows, _into_gap):  # the first settles which training rows meet the rule
        for place, bound in enumerate(kept):
            cells, others = table[bound.column], broken - breaks[place]
            rows = np.flatnonzero(others == 0)
            kept[place] = _moved(bound, cells.take(rows), right[rows], move)
            breaks[place] = ~holds(kept[place], cells)
            broken = others + breaks[place]
    merged: dict[str, Condition] = {}
    for bound in kept:
        other = merged.get(bound.column, bound)
        merged[bound.column] = replace(
            bound, lower=max(bound.lower, other.lower), upper=min(bound.upper, other.upper)
        )
    return tuple(merged.values())


def _bounds(condition: Condition) -> list[Condition]:
    """Parts of a condition that can be dropped one by one. For a number, the first only keeps out missing values."""
    if condition.values is not None:
        return [condition]
    present = Condition(condition.column, missing=condition.missing)
    return [present, replace(present, lower=condition.lower), replace(present, upper=condition.upper)]


def _bits(flags: Bools) -> Array:
    packed = np.packbits(flags)
    return np.append(packed, np.zeros(-len(packed) % 8, np.uint8)).view(np.uint64)


def _count(bits: Array) -> Ints:
    return np.asarray(np.bitwise_count(bits).sum(axis=-1, dtype=np.int64))


def _needed(bounds: list[Condition], table: Columns, right: Bools, noise: float) -> list[int]:
    """Drop one bound at a time, always the one that stands between the rule and the fewest near misses."""
    breaks = np.array([_bits(~holds(bound, table[bound.column])) for bound in bounds])
    good, bad, prior = _bits(right), _bits(~right), right.mean()
    excluded = _count(breaks & bad)
    kept = np.flatnonzero(_count(breaks))
    while len(kept):
        own, more = breaks[kept], breaks[kept]
        at_least = []  # the rows that break at least one bound, at least two, and so on
        for _ in range(_DEPTH + 1):
            running = np.bitwise_or.accumulate(more, axis=0)
            at_least.append(np.bitwise_or.reduce(more, axis=0))
            more = own[len(own) - len(more) + 1 :] & running[:-1]
        misses = [_count(own & (bad & ~beyond)) for beyond in at_least[1:]]
        hits, errors = _count(good & ~at_least[0]), _count(bad & ~at_least[0])
        new_hits, new_errors = hits + _count(own & (good & ~at_least[1])), errors + misses[0]
        allowed = misses[0] == 0
        if noise:
            tolerable = new_errors <= max(noise, errors / (hits + errors)) * (new_hits + new_errors)
            allowed |= tolerable & (
                (new_hits + prior) / (new_hits + new_errors + 1) >= (hits + prior) / (hits + errors + 1)
            )
        if not allowed.any():
            break
        cost = sum(count / 3**depth for depth, count in enumerate(misses)) + excluded[kept] / (
            3**_DEPTH * len(right)
        )
        kept = np.delete(kept, np.where(allowed, cost, math.inf).argmin())
    return list(kept.tolist())


def _moved(
    bound: Condition, cells: Cells, right: Bools, move: Callable[[float, Floats, Bools], float]
) -> Condition:
    """Move a bound out towards the wrong rows, given the rows that meet all the other bounds."""
    if bound.values is None:
        if bound.upper < math.inf:
            return replace(bound, upper=move(bound.upper, cells.values, right))
        if bound.lower > -math.inf:
            return replace(bound, lower=0.0 - move(-bound.lower, -cells.values, right))
        return bound
    if cells.kind == "number" or move is _into_gap:
        return bound
    clean = {
        cells.levels[code] for code in np.setdiff1d(cells.values[right], cells.values[~right]) if code >= 0
    }
    values = set(bound.values) - clean if bound.negated else set(bound.values) | clean
    return replace(bound, values=tuple(level for level in cells.levels if level in values))


def _past_right_rows(upper: float, values: Floats, right: Bools) -> float:
    outer = values[~right & (values > upper)].min(initial=math.inf)
    return float(values[values < outer].max(initial=upper)) if outer < math.inf else math.inf


def _into_gap(upper: float, values: Floats, right: Bools) -> float:
    outer = float(values[values > upper].min(initial=math.inf))
    return short_number(upper, outer) if outer < math.inf else upper
