"""Rules that are all for one class, the riskiest first."""

from dataclasses import replace

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.learners._draft import Draft, smoothed
from weakhull.learners._training import Training
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._depths import Depths
from weakhull.rules._odds import Grading


def riskiest_first(draft: Draft, data: Training, positive: int) -> Draft:
    """Of two classes. Each rule in turn is the one with the highest rate among the rows that are left."""
    owners = draft.odds.owners if isinstance(draft.odds, Grading) else draft.classes
    met = {rule: draft.meeting(rule, data.table) for rule in np.flatnonzero(owners == positive).tolist()}
    is_positive = data.classes == positive
    first = np.full(len(data.classes), -1)
    order: list[int] = []
    while met := {rule: rows[first[rows] < 0] for rule, rows in met.items() if (first[rows] < 0).any()}:
        rates = {
            rule: np.average(is_positive[rows], weights=data.weights[rows]) for rule, rows in met.items()
        }
        best = max(met, key=lambda rule: (rates[rule], len(met[rule])))
        first[met.pop(best)] = len(order)
        order.append(best)
    first[first < 0] = len(order)

    kept = np.array(order, np.int64)
    if isinstance(draft.odds, Grading) and order:
        odds: Grading | Floats = Grading(
            owners[kept], [draft.odds.links[rule] for rule in order], draft.odds.leftover
        )
    elif isinstance(draft.odds, Grading):
        odds = Grading(kept, [], data.totals * data.class_weights / data.costs.sum())
    else:
        weighted = smoothed(data, data.counts(first, len(order) + 1, data.weights)) * data.class_weights
        odds = weighted / weighted.sum(axis=1, keepdims=True)
    return replace(
        draft,
        classes=np.full(len(order), positive),
        tests=[draft.tests[rule] for rule in order],
        geometry=_taken(draft.geometry, kept),
        otherwise=1 - positive,
        odds=odds,
        positive=positive,
    )


def _taken(geometry: Cores | Depths | Areas, rules: Ints) -> Cores | Depths | Areas:
    if isinstance(geometry, Cores):
        return geometry._replace(boxes=[geometry.boxes[rule] for rule in rules])
    if isinstance(geometry, Depths):
        return geometry._replace(
            faces=[geometry.faces[rule] for rule in rules],
            slacks=[geometry.slacks[rule] for rule in rules],
            centres=[geometry.centres[rule] for rule in rules],
        )
    faces = [geometry.faces[rule] for rule in rules] if geometry.faces else ()
    return geometry._replace(region=geometry.region.take(rules), faces=faces)
