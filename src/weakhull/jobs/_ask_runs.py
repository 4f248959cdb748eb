"""`weakhull ask --spec`."""

from collections.abc import Iterator
from dataclasses import dataclass

from weakhull.basics import counted
from weakhull.design._next_runs import NextRuns, next_runs
from weakhull.design._process import Brief
from weakhull.design._specs import read_specs
from weakhull.files._options import Notify, split
from weakhull.jobs._new_rows import ToLabel, as_csv, as_records, parsed_ranges, rows_for, setting_rows
from weakhull.jobs._options import DataFile, StudyOptions
from weakhull.jobs._report import Report
from weakhull.jobs.inputs._runs import given_values, read_runs


@dataclass(frozen=True)
class AskRunsOptions:
    file: DataFile
    study: StudyOptions
    count: int = 1
    ranges: str | None = None
    mixture: str | None = None
    output: str | None = None
    as_json: bool = False


def run(options: AskRunsOptions, notify: Notify) -> Report:
    path = None if options.output == "-" else options.output
    found, rows, separator = (
        _first_round(options) if options.file.path is None else _next_round(options, notify)
    )
    csv = as_csv(rows, separator)
    files = {} if path is None else {path: csv}
    if options.as_json:
        questions = as_records(rows)
        return Report(
            files=files, facts={"inside": found.safe, "undecided": found.undecided, "questions": questions}
        )
    notices = list(_progress(found, options))
    return Report(files=files, data=csv if path is None else None, notices=notices)


def _first_round(options: AskRunsOptions) -> tuple[NextRuns, ToLabel, str]:
    study = options.study
    given = given_values(study.given)
    brief = Brief(read_specs(study.spec), given=given)
    found = next_runs(
        None, brief, parsed_ranges(options.ranges, options.mixture), options.count, study.probability
    )
    columns = [*found.names, *given, *(one.column for one in brief.specifications)]
    rows = setting_rows(dict(zip(found.names, found.settings.T, strict=True)), columns)
    return found, rows | {name: [value] * len(found.settings) for name, value in given.items()}, ","


def _next_round(options: AskRunsOptions, notify: Notify) -> tuple[NextRuns, ToLabel, str]:
    ranges = parsed_ranges(options.ranges, options.mixture)
    features = options.file.choice.features
    names = ranges.names if ranges else None if features is None else split(features)
    runs = read_runs(options.file, options.study, names, notify)
    table, brief = runs.table, runs.brief
    if ranges:
        ranges = ranges._replace(names=list(map(table.resolve, ranges.names or ())))
    with runs.naming_lines():
        found = next_runs(runs.columns, brief, ranges, options.count, options.study.probability)
    settings = dict(zip(found.names, found.settings.T, strict=True))
    responses = [one.column for one in brief.specifications]
    rows = rows_for(table, settings, responses, brief.given or {}, options.file.read.where or ())
    return found, rows, table.separator


def _progress(found: NextRuns, options: AskRunsOptions) -> Iterator[str]:
    if found.safe is None:
        yield "The runs are too few for a model yet, so the new ones are spread over the ranges."
    else:
        yield (
            f"By the runs so far, {found.safe:.1%} of the settings reach a probability of "
            f"{options.study.probability:g}. Another {found.undecided:.1%} fall short, but pass more often than not."
        )
    if len(found.settings) < options.count:
        yield f"The ranges have only {counted(len(found.settings), 'such setting')}."
