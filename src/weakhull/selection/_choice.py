"""The one policy by which an answer is chosen: the smallest wins, unless another is clearly better.

This is the one-standard-error rule of Breiman, Friedman, Olshen and Stone (1984), "Classification and regression
trees", on paired differences.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, listening, progress
from weakhull.basics._tuning import CHOOSING
from weakhull.engines._threads import in_threads
from weakhull.engines.jit._budget import expect_again
from weakhull.selection._folds import Fold, Folds, Sample

_HOPELESS = 2.0  # standard errors behind, at which a candidate need not be tried on further folds
_THREADED_ROWS = 5000


class Standing(NamedTuple):
    losses: Floats  # of each row
    size: float


def _lead(first: Standing, second: Standing, rows: Sample) -> tuple[float, float]:
    """By how much the mean loss of the first is less, and how much of that may be chance.

    The standard error is tiny where two answers nearly agree, and may be 0 on a handful of rows. So on all rows
    together, a lead must also be a nat or an error; and ten of them for an answer that is ten times as large.
    """
    if not rows.size:  # no row has any weight
        return 0.0, math.inf
    differences = second.losses - first.losses
    least = max(first.size / max(second.size, 1), 1) / rows.size
    return rows.mean(differences) - 1e-12, max(rows.standard_error(differences), least)


def choose(standings: Sequence[Standing], rows: Sample, of_guessing: float = math.inf) -> int:
    """The position of the winner. Of equally small ones it is the better, and then the first.

    On few rows little is beyond chance. So a lead is also clear if it is a good share of the mean loss `of_guessing`.
    """

    def is_beaten(one: Standing) -> bool:
        leads = (_lead(other, one, rows) for other in standings)
        return any(lead > min(chance, CHOOSING.clear_lead * of_guessing) for lead, chance in leads)

    good = [place for place, one in enumerate(standings) if not is_beaten(one)]
    return min(good, key=lambda place: (standings[place].size, round(rows.mean(standings[place].losses), 12)))


def _is_hopeless(one: Standing, other: Standing, rows: Sample) -> bool:
    lead, chance = _lead(other, one, rows)
    return lead > _HOPELESS * chance and lead * rows.size > _HOPELESS**2


class Attempt(NamedTuple):
    """What a candidate says of held-out rows, after it has learned from the others."""

    answers: Array  # one entry a row
    size: float


Contender = Callable[[Fold], Attempt | None]
"""It gives None if it does not suit the data."""


def race(
    contenders: Sequence[Contender],
    folds: Folds,
    losses: Callable[[Array, Sample], Floats],
    *,
    until_decided: bool = False,
    is_threaded: bool = False,
) -> dict[int, Attempt]:
    """Try each on the folds. Gives, by position, those that stayed to the end, with their answers for `folds.held`.

    `until_decided` ends the race once one is left, whose answers are then for fewer rows. It `is_threaded` if the
    contenders may run side by side.
    """
    trials: dict[int, list[Attempt]] = {place: [] for place in range(len(contenders))}
    done = 0
    with (
        progress("Cross-validating", len(folds.splits)) as report,
        listening(None),
        warnings.catch_warnings(action="ignore"),
    ):
        while done < len(folds.splits) and len(trials) > int(until_decided):
            # A lone contender has nobody to lose to, so its folds can share the threads.
            batch = folds.splits[done:] if len(trials) == 1 and done else [folds.splits[done]]
            tasks = [(place, fold) for fold in batch for place in trials]
            is_large = is_threaded and len(batch[0].known) >= _THREADED_ROWS
            found = in_threads(lambda task: contenders[task[0]](task[1]), tasks, is_large)
            for (place, _), trial in zip(tasks, found, strict=True):
                if trial is None:
                    trials.pop(place, None)
                elif place in trials:
                    trials[place].append(trial)
            if not done:
                expect_again(len(folds.splits))
            done += len(batch)
            report(done)
            if len(trials) > 1 and done < len(folds.splits):
                rows = folds.sample.take(folds._replace(splits=folds.splits[:done]).held)
                trials = _with_hope(trials, rows, losses)
    return {place: _joined(own) for place, own in trials.items()}


def _joined(trials: list[Attempt]) -> Attempt:
    return Attempt(
        np.concatenate([one.answers for one in trials]), float(np.mean([one.size for one in trials]))
    )


def _with_hope(
    trials: dict[int, list[Attempt]], rows: Sample, losses: Callable[[Array, Sample], Floats]
) -> dict[int, list[Attempt]]:
    joined = {place: _joined(own) for place, own in trials.items()}
    standings = {place: Standing(losses(one.answers, rows), one.size) for place, one in joined.items()}
    return {
        place: trials[place]
        for place, one in standings.items()
        if not any(_is_hopeless(one, other, rows) for other in standings.values())
    }


def winner(
    trials: dict[int, Attempt],
    folds: Folds,
    losses: Callable[[Array, Sample], Floats],
    of_guessing: float = math.inf,
) -> int:
    """Of those that `race` gives."""
    if len(trials) == 1:
        return min(trials)
    rows = folds.sample.take(folds.held)
    standings = [Standing(losses(one.answers, rows), one.size) for one in trials.values()]
    return list(trials)[choose(standings, rows, of_guessing)]


def errors(predicted: Array, rows: Sample) -> Floats:
    """The losses of answers that are classes."""
    return np.asarray(predicted != rows.classes, float)
