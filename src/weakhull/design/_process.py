"""The runs of a study, and the models of all its responses together."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import (
    Bools,
    Floats,
    InputError,
    Option,
    Row,
    _arguments,
    counted,
    listening,
    progress,
    some,
    warn,
)
from weakhull.columns._cells import Columns, take
from weakhull.design._factors import Factors, choose_settings, fixed_values, read_settings, with_exact_shares
from weakhull.design._responses import ChanceModel, MeasuredResponse, TooFewRuns, fewest_runs
from weakhull.design._results import RunResults, read_results, remark_on_results
from weakhull.design._surfaces import GAUSSIAN_PROCESS, QUADRATIC
from weakhull.design._verdicts import PassOrFail
from weakhull.files._options import split
from weakhull.hulls._design_report import LOST, Specification
from weakhull.spaces.inputs._coordinates import named_columns


class Brief(NamedTuple):
    """What the user says of the runs."""

    specifications: list[Specification]
    features: str | Sequence[str] | None = None
    given: Mapping[str, Any] | None = None
    model: str | Mapping[str, str] = "auto"
    lost: str = "skip"

    def model_of(self, response: str) -> str:
        name = self.model.get(response, "auto") if isinstance(self.model, Mapping) else self.model
        return _arguments.one_of(name, "model", ("auto", QUADRATIC, GAUSSIAN_PROCESS))


class Study(NamedTuple):
    settings: Columns
    fixed: dict[str, float]
    results: RunResults


def read_study(runs: Any, brief: Brief, remarks: bool = False) -> Study:
    if (columns := named_columns(runs)) is None:
        raise InputError("The runs need named columns.", advice="Give a data frame, or a dict of columns.")
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError(
            "The columns of the runs differ in length.", advice="Give each a value for every run."
        )
    lost = _arguments.one_of(brief.lost, "lost", ("skip", "fail"))
    results = read_results(columns, brief.specifications, lost)
    responses = [one.column for one in brief.specifications]
    if isinstance(brief.model, Mapping) and (unknown := brief.model.keys() - set(responses)):
        raise InputError(
            Option("model") + f" names {min(unknown)!r}, which has no specification.",
            advice=f"Name one of {some(responses, 12)}.",
        )
    if remarks:
        remark_on_results(results, lost)
    given = dict(brief.given or {})
    names = choose_settings(columns, responses, given) if brief.features is None else split(brief.features)
    table = read_settings(columns, list(dict.fromkeys([*names, *given])), responses)
    if len(table) == len(given):
        raise InputError(
            "No column of numbers is left to be a setting.",
            advice="Name some with " + Option("features") + ".",
        )
    is_whole = ~np.any([cells.missing for cells in table.values()], axis=0)
    if not is_whole.all():
        first = int(is_whole.argmin())
        warn(
            f"Left out {counted(int((~is_whole).sum()), 'run')} with a missing setting. "
            + Row(first, "runs")
            + " is the first.",
            row=first,
        )
    table = take(table, is_whole)
    return Study(table, fixed_values(table, given) if is_whole.any() else {}, results.take(is_whole))


def measured_study(runs: Any, brief: Brief) -> Study:
    """For a design space: without the runs and the settings that say nothing."""
    study = read_study(runs, brief, remarks=True)
    if len(rows := np.flatnonzero(~study.results.is_blank)) < 2:
        raise InputError(
            f"There are too few runs for any model: {counted(len(rows), 'has', 'have')} a result.",
            advice="Make more runs. `ask` proposes some.",
        )
    table = take(study.settings, rows)
    constant = [name for name, cells in table.items() if name not in study.fixed and not np.ptp(cells.values)]
    if len(constant) + len(study.fixed) == len(table):
        raise InputError("All runs have the same settings.", advice="Vary them.")
    if constant:
        warn(
            f"Left out {some(constant)}, which never varied. The region holds only at the value that the runs had."
        )
    table = with_exact_shares({name: cells for name, cells in table.items() if name not in constant})
    return without_copies(Study(table, study.fixed, study.results.take(rows)))


def without_copies(study: Study) -> Study:
    """Replicates differ by noise. Rows that agree in every measurement would make that noise look small."""
    measured = [one for one in study.results.responses if not one.specification.passing]
    if not measured:
        return study
    readings = [bounds for one in study.results.responses for bounds in (one.lower, one.upper)]
    cells = np.column_stack([*(one.values for one in study.settings.values()), *readings])
    rows = np.sort(np.unique(np.nan_to_num(cells, nan=1e300), axis=0, return_index=True)[1])
    if len(rows) < len(cells):
        warn(
            f"Left out {counted(len(cells) - len(rows), 'run')} with the very settings and results of another."
        )
    return Study(take(study.settings, rows), study.fixed, study.results.take(rows))


class Process:
    """The responses are taken to err independently, so their chances multiply."""

    def __init__(self, factors: Factors, results: RunResults, brief: Brief) -> None:
        self.factors = factors
        inputs = factors.inputs(factors.runs)
        numeric = np.flatnonzero(inputs.min(axis=0) < 0)  # a category's inputs are 0 or 1
        if (count := len(np.unique(inputs, axis=0))) < fewest_runs(inputs.shape[1]):
            raise TooFewRuns(
                f"There are too few runs for any model: they are at {counted(count, 'distinct setting')}, and "
                f"{fewest_runs(inputs.shape[1])} are needed at the least.",
                advice="Make more runs, or vary fewer settings.",
            )
        self.models: list[ChanceModel] = []
        with progress("Modelling responses", len(results.responses)) as report, listening(None):
            for readings in results.responses:
                specification = readings.specification
                if specification.passing:
                    known = np.flatnonzero(readings.is_known)
                    self.models.append(
                        PassOrFail(inputs, readings.passed, known, specification.column, str(specification))
                    )
                else:
                    self.models.append(
                        MeasuredResponse(inputs, readings, numeric, brief.model_of(specification.column))
                    )
                report(len(self.models))
        if results.is_lost.any():
            self.models.append(PassOrFail(inputs, ~results.is_lost, np.arange(len(inputs)), LOST, LOST))

    def each_chance(self, settings: Floats) -> Floats:
        """A row for each model."""
        inputs = self.factors.at(settings)
        return np.array([model.chances(inputs) for model in self.models])

    def chances(self, settings: Floats) -> Floats:
        return np.asarray(self.each_chance(settings).prod(axis=0))

    def reach(self, settings: Floats, probability: float) -> Bools:
        """Whether each chance is at least so high. That is often settled by the first models."""
        inputs = self.factors.at(settings)
        chances = np.ones(len(settings))
        for model in self.models:
            if len(rows := np.flatnonzero(chances >= probability)):
                chances[rows] *= model.chances(inputs[rows])
        return chances >= probability
