"""The rows of FILE as measured runs."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, InputError
from weakhull.design._process import Brief
from weakhull.design._results import read_results
from weakhull.design._specs import read_specs
from weakhull.files._options import Notify, split
from weakhull.hulls._design_report import Specification
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._bounds import BOUND
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import read_features, with_booleans, without_excluded
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table
from weakhull.jobs._options import DataFile, StudyOptions
from weakhull.jobs.inputs._examples import Examples


class RunsInFile(NamedTuple):
    table: Table
    columns: dict[str, Array]
    brief: Brief

    def naming_lines(self) -> AbstractContextManager[None]:
        return _naming_lines(self.table)


def _naming_lines(table: Table) -> AbstractContextManager[None]:
    rows = np.arange(table.n_rows)
    return Examples(table, None, rows, {}).naming_lines(runs=rows)


def given_values(text: str | None, option: str = "given") -> dict[str, str]:
    pairs = [pair.partition("=") for pair in split(text)]
    if not all(sign for _, sign, _ in pairs):
        raise InputError(
            f"--{option} is {text!r}.",
            advice="Give a value for each name, as in catalyst=B,hours=2.5.",
            option=option,
        )
    return {name.strip(): value.strip() for name, _, value in pairs}


def read_runs(
    file: DataFile, study: StudyOptions, settings: Sequence[str] | None, notify: Notify
) -> RunsInFile:
    """`settings` is None if the user names none. Then every column is read, for the guess."""
    specifications = read_specs(study.spec)
    given = given_values(study.given)
    named = {*(one.column for one in specifications), *(settings or ()), *given, *file.choice.named()}
    table = read_table(
        file.path or "-", file.read, notify, Expectation({one for one in named if not one.isdigit()})
    )
    specifications = read_specs([one._replace(column=table.resolve(one.column)) for one in specifications])
    given = {table.resolve(name): value for name, value in given.items()}
    features = (
        None if settings is None else without_excluded(table, file.choice, list(map(table.resolve, settings)))
    )
    wanted = without_excluded(table, file.choice, table.columns) if features is None else features
    responses = response_columns(table, specifications)
    columns = {}
    for name in dict.fromkeys([*wanted, *given, *responses]):
        if name in responses:
            columns[name] = responses[name]
        elif (
            features is None
            and name not in given
            and table.kind(name) not in ("number", "boolean", "category")
        ):
            columns[name] = np.full(table.n_rows, "", object)  # it is only to be named as ignored
        else:
            kinds = {name: table.measure(name)}
            if (
                kinds[name] == "boolean" and not table.parsed(name).bad.any()
            ):  # the levels 0 and 1 of a setting
                kinds[name] = "number"
            columns |= with_booleans(read_features(table, kinds, np.arange(table.n_rows))[0], kinds)
    return RunsInFile(table, columns, Brief(specifications, features, given, lost=study.lost))


def response_columns(table: Table, specifications: Sequence[Specification]) -> dict[str, Array]:
    """Numbers where the cells are numbers, and otherwise their text."""
    columns = {}
    for one in specifications:
        cells: Any = np.array(table.names(one.column), object)
        cells[table.missing(one.column)] = None
        if not one.passing:
            is_bound = arrow.matching(arrow.trimmed(table.text(one.column)), BOUND)
            others = np.flatnonzero(~is_bound)
            values, is_bad, _ = table.take(others).parsed(one.column)
            cells[others[~is_bad]] = values[~is_bad].tolist()
            for row in np.flatnonzero(is_bound).tolist():
                if table.has_decimal_commas or table.separator == ";":
                    cells[row] = cells[row].replace(",", ".")
        columns[one.column] = cells
    return columns


def verdicts(table: Table, specifications: Sequence[Specification], lost: str) -> Labels:
    """Whether each run met all specifications. One that may or may not have has no label."""
    with _naming_lines(table):
        results = read_results(response_columns(table, specifications), specifications, lost)
    codes = np.where(results.failed, 0, np.where(results.passed, 1, -1))
    return Labels(codes, ["fail", "pass"], f"the specifications in {table.name}")
