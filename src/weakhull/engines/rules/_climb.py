"""Improving one box, one column at a time, until no change of a column raises its score.

The score is what the box's rows are worth, plus how well one prediction fits them, less the penalty of its bounds.
Only a row that breaks no other condition can enter or leave when one column changes. So one pass over those
rows gives a histogram for every column, from which the best change is read off.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.jit._decorators import busy_kernel, inline, kernel, step
from weakhull.engines.jit._lanes import lowest_bit
from weakhull.engines.rules._grid import ANY, CODES, MISSING, Grid, rows_meeting, span, without_lowest_bit

_LEAST_GAIN = 1e-6  # more than rounding, so that the climb ends
_FURTHER_VALUE = 0.5  # of a bound's penalty, for each value after the first in a category's list


class Goal(NamedTuple):
    eligible: Ints  # the set of rows that count
    owner: Ints  # for each row, its line of `worth`
    worth: Floats  # [owner, class]: what a row of weight 1 adds to the score of a box that takes it
    likelihood: float  # how much the log-likelihood of the box's rows counts, under their own class shares
    accuracy: float  # and how much each row that is not of their largest class counts against it
    penalties: Floats  # of a bound on each column
    most_bounds: int


class Room(NamedTuple):
    """Memory for one climb at a time. In the last axis of the sums, the classes come first and the worth last."""

    meeting: Ints  # [column]: the set of rows that meet its condition
    used: Ints  # the columns that have a condition
    histogram: Floats  # [column, code]
    sums: Floats


def new_room(grid: Grid, n_classes: int) -> Room:
    width, words = len(grid.sizes), grid.below.shape[2]
    histogram = np.empty((width, CODES, n_classes + 1))
    return Room(
        np.empty((width, words), np.int64), np.empty(width, np.int64), histogram, np.empty(n_classes + 1)
    )


@inline
def count_bounds(grid: Grid, column: int, condition: int) -> int:
    """A range has two, and any other condition one."""
    if condition == ANY:
        return 0
    is_inner = condition & 1 == 0 and (condition >> (grid.sizes[column] - 1)) & 1 == 0
    return 2 if grid.ordered[column] and is_inner and condition << 1 != 0 else 1


@inline
def _units(grid: Grid, column: int, condition: int) -> float:
    """How many times a condition costs its column's penalty."""
    if grid.ordered[column] or condition == ANY:
        return float(count_bounds(grid, column, condition))
    inside, outside = 0, 0
    for code in range(grid.sizes[column]):
        inside += grid.members[column, code] * ((condition >> code) & 1)
        outside += grid.members[column, code] * ((~condition >> code) & 1)
    listed = inside if inside < outside else outside
    return 1.0 + _FURTHER_VALUE * (listed - 1 if listed else 0)


@kernel
def penalty_of(grid: Grid, penalties: Floats, box: Ints) -> float:
    total = 0.0
    for column in range(len(box)):
        total += penalties[column] * _units(grid, column, box[column])
    return total


@busy_kernel
def climb(grid: Grid, goal: Goal, box: Ints, room: Room) -> None:
    """Change the box in place. One that starts with too many bounds loses the least useful first."""
    for column in range(len(box)):
        if box[column] != ANY:
            rows_meeting(grid, column, box[column], room.meeting[column])
    while True:
        used, spare = 0, goal.most_bounds
        for column in range(len(box)):
            room.used[used] = column
            used += box[column] != ANY
            spare -= count_bounds(grid, column, box[column])
        _fill_histograms(grid, goal, room, used)
        best, best_condition, best_gain = -1, ANY, _LEAST_GAIN if spare >= 0 else -math.inf
        for column in range(len(box)):
            own = count_bounds(grid, column, box[column])
            if own == 0 and spare <= 0:
                continue
            if spare < 0:
                condition = ANY
            elif grid.ordered[column]:
                condition = _best_range(grid, goal, room, column, box[column], spare + own)
            else:
                condition = _best_values(grid, goal, room, column, box[column])
            if condition != box[column]:
                gain = _score_of(grid, goal, room, column, condition)
                gain -= _score_of(grid, goal, room, column, box[column])
                if gain > best_gain:
                    best, best_condition, best_gain = column, condition, gain
        if best < 0:
            return
        box[best] = best_condition
        rows_meeting(grid, best, best_condition, room.meeting[best])


@inline
def _note(grid: Grid, goal: Goal, histogram: Floats, rows: int, word: int, first: int, stop: int) -> None:
    """Add the rows in one word of a set to the histograms of some columns."""
    last = np.uint64(histogram.shape[2] - 1)
    while rows:
        row = np.uint64(64 * word + lowest_bit(rows))
        rows = without_lowest_bit(rows)
        own, weight = np.uint64(grid.classes[row]), grid.weights[row]
        worth = weight * goal.worth[np.uint64(goal.owner[row]), own]
        for column in range(np.uint64(first), np.uint64(stop)):
            code = grid.codes[row, column]
            histogram[column, code, own] += weight
            histogram[column, code, last] += worth


@step
def _fill_histograms(grid: Grid, goal: Goal, room: Room, used: int) -> None:
    """For each column, the sums by code of the rows that meet the conditions on all other columns."""
    histogram = room.histogram
    for column in range(len(histogram)):
        for code in range(grid.sizes[column] + 1):
            _clear(histogram[column, code if code < grid.sizes[column] else MISSING])
    for word in range(len(goal.eligible)):
        once, twice = 0, ~goal.eligible[word]
        for column in room.used[:used]:
            twice |= once & ~room.meeting[column, word]
            once |= ~room.meeting[column, word]
        _note(grid, goal, histogram, ~(once | twice), word, 0, len(histogram))
        for column in room.used[: used if once & ~twice else 0]:
            _note(grid, goal, histogram, ~(room.meeting[column, word] | twice), word, column, column + 1)


@inline
def _clear(sums: Floats) -> None:
    for place in range(len(sums)):
        sums[place] = 0.0


@inline
def _add(sums: Floats, more: Floats, sign: float) -> bool:
    """Whether that changed anything."""
    total = 0.0
    for place in range(len(sums) - 1):
        total += more[place]
        sums[place] += sign * more[place]
    sums[-1] += sign * more[-1]
    return total > 0


@inline
def _score(goal: Goal, sums: Floats) -> float:
    logs, total, largest = 0.0, 0.0, 0.0
    for count in sums[: len(sums) - 1]:
        if count > 1e-9:
            logs, total = logs + count * math.log(count), total + count
            largest = count if count > largest else largest
    fit = goal.likelihood * (logs - total * math.log(total)) - goal.accuracy * (total - largest)
    score: float = sums[-1] + (fit if total else 0.0)
    return score


@step
def _score_of(grid: Grid, goal: Goal, room: Room, column: int, condition: int) -> float:
    """The box's score with this condition on a column, but for the penalty of the others. Leaves its sums."""
    _clear(room.sums)
    for place in range(grid.sizes[column] + 1):
        code = place if place < grid.sizes[column] else MISSING
        if (condition >> code) & 1:
            _add(room.sums, room.histogram[column, code], 1.0)
    score: float = _score(goal, room.sums) - goal.penalties[column] * _units(grid, column, condition)
    return score


@step
def _best_range(grid: Grid, goal: Goal, room: Room, column: int, present: int, most: int) -> int:
    """The best of the ranges that keep one end of the present one, with missing values and without."""
    top, histogram = grid.sizes[column] - 1, room.histogram[column]
    best, best_score, low, high = ANY, _score_of(grid, goal, room, column, ANY), top, 0
    for code in range(top + 1):
        if (present >> code) & 1:
            low, high = code if code < low else low, code
    low, high = (low, high) if low <= high else (0, top)
    for missing in range(1 + grid.incomplete[column]):
        for upwards in range(2):
            score = _score_of(grid, goal, room, column, missing << MISSING)
            if missing and score > best_score + _LEAST_GAIN:
                best, best_score = missing << MISSING, score
            unpenalised = _score(goal, room.sums)
            for steps in range(top - low + 1 if upwards else high + 1):
                code = low + steps if upwards else high - steps
                if _add(room.sums, histogram[code], 1.0):
                    unpenalised = _score(goal, room.sums)
                condition = (span(low, code) if upwards else span(code, high)) | missing << MISSING
                bounds = count_bounds(grid, column, condition)
                score = unpenalised - goal.penalties[column] * bounds
                if score > best_score + _LEAST_GAIN and bounds <= most:
                    best, best_score = condition, score
    return best


@step
def _best_values(grid: Grid, goal: Goal, room: Room, column: int, present: int) -> int:
    """Put in or take out the one value that gains most, again and again: from the present ones, and from none."""
    size, histogram = grid.sizes[column], room.histogram[column]
    best, best_score = ANY, _score_of(grid, goal, room, column, ANY)
    for condition in (present, 0):
        score = _score_of(grid, goal, room, column, condition)
        score = score if condition else -math.inf
        while True:
            chosen = -1
            for place in range(size + grid.incomplete[column]):
                code = place if place < size else MISSING
                sign = 1.0 - 2 * ((condition >> code) & 1)
                _add(room.sums, histogram[code], sign)
                toggled = _score(goal, room.sums) - goal.penalties[column] * _units(
                    grid, column, condition ^ 1 << code
                )
                _add(room.sums, histogram[code], -sign)
                if toggled > score + _LEAST_GAIN:
                    chosen, score = code, toggled
            if chosen < 0:
                break
            _add(room.sums, histogram[chosen], 1.0 - 2 * ((condition >> chosen) & 1))
            condition ^= 1 << chosen
        if score > best_score + _LEAST_GAIN:
            best, best_score = condition, score
    return best
