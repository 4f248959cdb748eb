"""Single rules for one class of interest, from the widest to the most precise."""

import copy
import math
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from weakhull.basics import (
    Bools,
    Floats,
    InputError,
    _arguments,
    counted,
    printable,
    progress,
    warn,
)
from weakhull.columns._cells import count_rows, take
from weakhull.columns._reading import read_training_columns
from weakhull.engines.rules._frontier import best_boxes
from weakhull.engines.rules._grid import new_grid
from weakhull.estimators._classifier import WeaklyConvexClassifier
from weakhull.estimators._inputs import (
    against_the_rest,
    are_counts,
    columns_of,
    read_weights,
    remark_on_dates,
)
from weakhull.learners._coding import Coding
from weakhull.learners._decision_list import listed
from weakhull.learners._draft import finished, smoothed
from weakhull.learners._training import Training, arranged
from weakhull.protocols._choices import Weighting
from weakhull.protocols._conditions import Conjunction
from weakhull.protocols._model import in_plotting
from weakhull.protocols._pickling import Picklable, State
from weakhull.rules._rule import Rule
from weakhull.rules._tests import count_bounds, matching
from weakhull.selection._backing import Backing, backing
from weakhull.selection._folds import Folds, fold_request, make_folds, remark_on_folds
from weakhull.spaces.inputs._geometry import without_geometry

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATES = 32

_NOTABLY = 1.02


@dataclass(frozen=True)
class Tradeoff(Picklable):
    """Rules that trade coverage for precision, widest first. `tradeoff` makes these, and printing one shows a table.

    Attributes
    ----------
    rules : tuple of Rule
        Each stands alone. Its `precision` is the share of positives among the rows that meet it.
    coverage : tuple of float
        For each rule, the share of all positives that meet it.
    held_out : tuple of (float, float)
        The coverage and precision that rules made in the same way had on held-out rows. They are NaN if there
        were none.
    base_rate : float
        The share of positives among all rows, which is the precision of having no rule.
    """

    rules: tuple[Rule, ...]
    coverage: tuple[float, ...]
    held_out: tuple[tuple[float, float], ...]
    base_rate: float
    _models: tuple[WeaklyConvexClassifier, ...] = field(repr=False, compare=False)
    _backings: tuple[Backing, ...] = field(default=(), repr=False, compare=False)

    def pick(
        self, point: int | None = None, *, coverage: float | None = None, precision: float | None = None
    ) -> WeaklyConvexClassifier:
        """One of the rules, as a classifier. Give one of the three arguments.

        Parameters
        ----------
        point : int, optional
            The rule's number in the table, from 0.
        coverage : float, optional
            Take the most precise rule that covers at least this share of the positives.
        precision : float, optional
            Take the widest rule that is at least this precise on the training rows. If the held-out rows do not back
            that at 95% confidence, there is a warning.

        Returns
        -------
        WeaklyConvexClassifier
            It gives the positive label to the rows that meet the rule, and can be saved, exported and drawn.

        Raises
        ------
        InputError
            No rule is as asked.
        """
        return copy.deepcopy(self._models[self.find(point, coverage=coverage, precision=precision)])

    def find(
        self, point: int | None = None, *, coverage: float | None = None, precision: float | None = None
    ) -> int:
        """The number of the rule that `pick` takes.

        Parameters
        ----------
        point, coverage, precision : optional
            As for `pick`.

        Returns
        -------
        int
            Its position in `rules`.

        Raises
        ------
        InputError
            No rule is as asked.
        """
        if [point, coverage, precision].count(None) != 2:
            raise InputError("Give one of a point's number, a least coverage and a least precision.")
        every = range(len(self.rules))
        if coverage is not None:
            least = _arguments.length(coverage, "coverage")
            fitting = [one for one in every if self.coverage[one] >= least][-1:]
        elif precision is not None:
            fitting = [
                one for one in every if self.rules[one].precision >= _arguments.length(precision, "precision")
            ]
        else:
            fitting = [one for one in every if one == _arguments.whole(point, "point", 0)]
        if not fitting:
            raise InputError(
                f"No rule is as asked. The points are 0 to {every[-1]}, with coverage up to {self.coverage[0]:.3f} "
                f"and precision up to {self.rules[-1].precision:.3f}."
            )
        if precision is not None:
            self._remark_on_precision(fitting[0], precision)
        return fitting[0]

    def _remark_on_precision(self, point: int, precision: float) -> None:
        if not self._backings or self._backings[point].lower_bound >= precision:  # an older pickle has none
            return
        if math.isnan(self.held_out[point][1]):
            warn(
                f"No rows were held out, so nothing backs the precision {precision:g}.", advice="Allow folds."
            )
            return
        backed = [one for one, found in enumerate(self._backings) if found.lower_bound >= precision]
        warn(
            f"The precision {precision:g} of point {point} is not backed: {self._backings[point]}.",
            advice=f"The widest rule that backs it is point {backed[0]}."
            if backed
            else "No rule backs it, so ask for less, or give more rows.",
        )

    def table(self) -> list[dict[str, Any]]:
        """The rules and their figures, which `pandas.DataFrame` takes.

        Returns
        -------
        list of dict
            For each rule its `point`, `conditions`, `rows`, `coverage` and `precision`, and its `held_out_coverage`
            and `held_out_precision`.
        """
        return [
            {
                "point": point,
                "conditions": " and ".join(rule._tests()),
                "rows": rule.support,
                "coverage": self.coverage[point],
                "precision": rule.precision,
                "held_out_coverage": self.held_out[point][0],
                "held_out_precision": self.held_out[point][1],
            }
            for point, rule in enumerate(self.rules)
        ]

    def plot(self, picked: int | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw precision against coverage, as `plotting.plot_tradeoff` does.

        Parameters
        ----------
        picked, ax : optional
            As for that function.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Raises
        ------
        InputError
            The arguments do not fit it.
        """
        return cast("Axes", in_plotting(":plot_tradeoff")(self, picked, ax=ax))

    def _state(self) -> State:
        return {one.name: getattr(self, one.name) for one in fields(self)}

    @classmethod
    def _from_state(cls, state: State) -> "Tradeoff":
        return cls(**state)

    def _repr_html_(self) -> str:
        return str(in_plotting("._notebook:of_tradeoff")(self))

    def __repr__(self) -> str:
        return f"<Tradeoff of {counted(len(self.rules), 'rule')} for {self.rules[0].label!r}>"

    def __str__(self) -> str:
        lines = ["point  coverage  precision    held out     rows  rule"]
        for point, (rule, coverage, held) in enumerate(
            zip(self.rules, self.coverage, self.held_out, strict=True)
        ):
            figures = (
                f"{coverage:8.2f}  {rule.precision:9.2f}  {held[0]:4.2f}, {held[1]:4.2f}  {rule.support:7,}"
            )
            lines.append(
                printable(f"{point:5}  {figures}  {' and '.join(map(str, rule.conditions)) or 'always'}")
            )
        return "\n".join(lines)


def tradeoff(
    X: Any,
    y: Any,
    positive: Any,
    *,
    max_conditions: int | None = None,
    sample_weight: Any = None,
    weighting: Weighting = "auto",
    cv: Any = None,
    groups: Any = None,
) -> Tradeoff:
    """Single rules for one class, from those that cover most of it to those that hold little else.

    This is the job of PRIM in scenario discovery. For each of many exchange rates between a positive gained and a
    negative taken in, it finds the box that gains most. A rule is left out if another beats it on both counts.

    Parameters
    ----------
    X : rows
        As for `WeaklyConvexClassifier.fit`.
    y : array-like
        The label of each row.
    positive : object
        The label of interest.
    max_conditions : int, optional
        The most conditions in a rule. A range counts as two.
    sample_weight : array-like, optional
        As for `WeaklyConvexClassifier.fit`.
    weighting : {"auto", "counts", "importance"}, default "auto"
        As for `WeaklyConvexClassifier`.
    cv, groups : optional
        As for `WeaklyConvexClassifier` and its `fit`.

    Returns
    -------
    Tradeoff
        Print it, draw it with `plotting.plot_tradeoff`, and `pick` a rule from it.

    Raises
    ------
    InputError
        No row, or every row, has the label; or X, y or a setting is not valid.

    Examples
    --------
    >>> import weakhull as wh
    >>> X, y = wh.read_table("examples/penguins.csv", label="species", missing="NA")
    >>> print(wh.tradeoff(X, y, "Gentoo", max_conditions=1).pick(coverage=0.99).blocks_[0])
    Gentoo: (flipper_length_mm >= 207 or missing)  [131 rows, precision 0.939]
    """
    most = 1 << 30 if max_conditions is None else _arguments.whole(max_conditions, "max_conditions")
    columns, named = columns_of(without_geometry(X, None, {}, None, False))
    blank = WeaklyConvexClassifier(max_rules=1, max_conditions=max_conditions, weighting=weighting)
    table = read_training_columns(columns, {}, named)
    labels, classes = blank._read_labels(y, count_rows(table))
    request = fold_request(cv, groups, X, labels[classes])
    labels, classes, own = against_the_rest(positive, labels, classes)
    names = labels[[1 - own, own]].tolist()
    weights = read_weights(sample_weight, None, labels, classes)[0]
    is_counted = are_counts(weights, weighting)
    mine = (classes == own).astype(np.int64)
    data = arranged(table, mine, weights, np.ones(2), is_counted, request.apart(len(classes)))
    if not data.totals.all():
        raise InputError(
            f"{'Every' if data.totals[1] else 'No'} row with a weight has the label {names[1]!r}."
        )
    folds = make_folds(request, data.sample(), data.origins)
    remark_on_folds(folds, request, names)
    # With a rate of r, a box takes in rows as long as more than r in r + 1 of them are positive.
    rates = np.geomspace(
        min(data.totals[1] / data.totals[0], 1) / 8, 20 * max(data.totals[1] / data.totals[0], 1), _RATES
    )
    found = _rules(data, rates, most)

    taken = _taken(found, data)
    chosen = _unbeaten(taken, list(map(count_bounds, found)))

    models = tuple(_as_model(copy.copy(blank), found[one], data, names, named) for one in chosen)
    remark_on_dates([model._rules for model in models], request)
    held = folds.sample.take(folds.held)
    is_positive = held.classes == 1
    figures = []
    backings = []
    for inside in _held_out(data, folds, rates, most)[chosen]:
        precision = held.take(inside).mean(is_positive[inside])
        figures.append((held.take(is_positive).mean(inside[is_positive]), precision))
        backings.append(backing(held.take(inside), folds.counts(data.repeats)[inside], is_positive[inside]))
    return Tradeoff(
        rules=tuple(model.blocks_[0] for model in models),
        coverage=tuple((taken[chosen, 1] / data.totals[1]).tolist()),
        held_out=tuple(figures) if folds.splits else ((math.nan, math.nan),) * len(chosen),
        base_rate=float(data.totals[1] / data.totals.sum()),
        _models=models,
        _backings=tuple(backings),
    )


def _rules(data: Training, rates: Floats, most: int) -> list[Conjunction]:
    coding = Coding(data)
    grid = new_grid(coding.columns, np.arange(len(data.classes)), data.classes, data.weights)
    return list(map(coding.conditions, best_boxes(grid, coding.columns, rates, most)))


def _taken(rules: list[Conjunction], data: Training) -> Floats:
    """The weight of the negatives and of the positives that meet each rule."""
    met = (matching(rule, data.table) for rule in rules)
    return np.array([np.bincount(data.classes[rows], data.weights[rows], 2) for rows in met])


def _held_out(data: Training, folds: Folds, rates: Floats, most: int) -> Bools:
    """[rate, row of `folds.held`]: whether it meets the rule that the other rows give."""
    inside = [np.empty((len(rates), 0), bool)]
    with progress("Cross-validating", len(folds.splits)) as report:
        for done, fold in enumerate(folds.splits, 1):
            met = np.zeros((len(rates), len(fold.held)), bool)
            if (known := data.take(fold.known)).totals.all():
                table = take(data.table, fold.held)
                for own, rule in zip(met, _rules(known, rates, most), strict=True):
                    own[matching(rule, table)] = True
            inside.append(met)
            report(done)
    return np.hstack(inside)


def _unbeaten(taken: Floats, lengths: list[int]) -> list[int]:
    """By falling coverage, the rules that are notably more precise than all before them. Of equals, the shortest."""
    chosen = list[int]()
    best = 0.0
    precision = taken[:, 1] / taken.sum(axis=1).clip(1e-300)
    for one in np.lexsort([np.array(lengths), -precision, -taken[:, 1]]).tolist():
        if precision[one] > best and (not chosen or precision[one] >= min(best * _NOTABLY, precision.max())):
            chosen.append(one)
            best = precision[one]
    return chosen


def _as_model(
    model: WeaklyConvexClassifier, rule: Conjunction, data: Training, labels: list[Any], named: bool
) -> WeaklyConvexClassifier:
    """`labels` are those of the negatives and of the positives. A classifier has them sorted."""
    classes, places = np.unique(labels, return_inverse=True)
    data = data._replace(classes=places[data.classes])
    first = np.ones(len(data.classes), np.int64)
    first[matching(rule, data.table)] = 0
    shares = smoothed(data, data.counts(first, 2, data.weights))
    draft = listed(data, [rule], places[1:], first).with_default_rule(data, shares)
    draft = replace(draft, otherwise=int(places[0]))  # even if most other rows are positive too
    return model._take_rules(finished(draft, data), None, data, classes, named)
