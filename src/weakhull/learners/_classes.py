"""From a learner that tells one class from the rest to blocks for all classes, and their default rule."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from weakhull.basics import Ints, progress
from weakhull.engines._threads import in_threads
from weakhull.learners._training import Training
from weakhull.selection._choice import Standing, choose, errors

B = TypeVar("B")
T = TypeVar("T")


class Task(NamedTuple):
    """To find the blocks of one class."""

    own: int
    other: int | None = None  # the only other class, if the blocks may be of that instead

    def owner(self, is_own: bool) -> int:
        return self.own if is_own or self.other is None else self.other


class Arrangement(NamedTuple, Generic[T]):
    """Blocks with one choice of a default rule."""

    answer: T
    predicted: Ints  # for the training rows
    size: int


def fit_classes(
    data: Training,
    positive: int | None,
    fit: Callable[[Task], list[tuple[int, B]]],
    arrange: Callable[[list[tuple[int, B]], int | None], Arrangement[T]],
    may_have_default: bool = True,
) -> T:
    """`fit` gives blocks, each after its class. `arrange` takes such blocks, and the class of the default rule.

    Of two classes, one has the blocks and the other is the default rule. Of more, any may be the default rule, or none.
    """
    present = np.flatnonzero(data.totals * data.class_weights).tolist()
    if len(present) < 2:
        return arrange([], int((data.totals * data.class_weights).argmax())).answer
    if len(present) == 2:
        first, second = present
        task = Task(second, first) if positive is None else Task(positive)
        blocks = fit(task)
        owner = blocks[0][0] if blocks else task.own
        return arrange(blocks, first if owner == second else second).answer

    blocks = []
    with progress("Fitting classes", len(present)) as report:
        for done, found in enumerate(in_threads(fit, list(map(Task, present))), 1):
            blocks += found
            report(done)
    options = []
    if len({own for own, _ in blocks}) > 1:
        options.append(arrange(blocks, None))
    if may_have_default or not options:
        options += [arrange([one for one in blocks if one[0] != rest], rest) for rest in present]
    rows = data.sample()._replace(weights=data.costs)
    standings = [Standing(errors(one.predicted, rows), one.size) for one in options]
    return options[choose(standings, rows)].answer
