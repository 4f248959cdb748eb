"""`weakhull predict`."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np

from weakhull.basics import InputError, number
from weakhull.files._options import Notify
from weakhull.io.tables._write_csv import write_csv, write_table
from weakhull.jobs._options import DataFile
from weakhull.jobs._report import Report, data_report
from weakhull.jobs.inputs._examples import Examples
from weakhull.jobs.inputs._queries import read_queries
from weakhull.jobs.inputs._vertices import point_names
from weakhull.model_files._load import load
from weakhull.protocols._abilities import points_of, street_map_of
from weakhull.protocols._choices import Outside
from weakhull.protocols._model import Model, as_model

Added = dict[str, list[str]]  # the cells of the new columns, by name


@dataclass(frozen=True)
class PredictOptions:
    model: str
    file: DataFile
    outside: Outside | None = None
    proba: bool = False
    margin: bool = False
    nearest: bool = False
    output: str | None = None


def run(options: PredictOptions, notify: Notify) -> Report:
    model = as_model(load(options.model))
    _check_wishes(model, options)
    stream = io.BytesIO()
    if options.file.path is None and model.traits.is_finite:
        points = points_of(model.space)
        added = _answers(model, points, len(points), options, notify)
        write_csv(stream, ["vertex", *added], [point_names(model, model.notes), *added.values()])
    else:
        model, queries = read_queries(model, options.file, notify)
        write_table(stream, queries.table, _for_every_row(model, queries, options))
    return data_report(stream.getvalue(), options.output)


def _check_wishes(model: Model, options: PredictOptions) -> None:
    if (options.margin or options.nearest) and not model.one_class:
        raise InputError(
            "--margin and --nearest are for a single hull, from learn or hull.",
            advice="Drop them.",
            option="margin" if options.margin else "nearest",
        )
    if options.proba and model.kind != "classifier":
        raise InputError(
            "--proba is for rules from weakhull fit on a table.",
            advice="Try --margin." if model.one_class else "Drop it.",
            option="proba",
        )


def _for_every_row(model: Model, queries: Examples, options: PredictOptions) -> Added:
    """The cells are empty in the rows that cannot be judged."""
    table = queries.table
    rows = queries.rows
    if (options.margin or options.nearest) and table.has_shapes and not isinstance(queries.cells, dict):
        raise InputError(
            f"--margin and --nearest are for points, and {table.name} has lines or polygons.",
            option="margin" if options.margin else "nearest",
        )
    added = {}
    for name, answers in _answers(model, queries.points(rows), len(rows), options, table.notify).items():
        cells = np.full(table.n_rows, "", object)
        cells[rows] = answers
        added[name] = cells.tolist()
    return added


def _answers(model: Model, points: Any, count: int, options: PredictOptions, notify: Notify) -> Added:
    added: Added = {"prediction": []}
    if count or model.takes_shapes:
        added = model.answers(points, options.outside, notify)
    if options.proba:
        shares = model.subject.predict_proba(points) if count else np.empty((0, len(model.labels)))
        for label, own in zip(model.labels, shares.T, strict=True):
            added[f"probability_{label}"] = [f"{share:.6g}" for share in own]
    if options.margin:
        added["margin"] = list(map(number, model.subject.margin(points)))
    if options.nearest:
        added |= _nearest_members(model, points) if model.traits.is_finite else _nearest_places(model, points)
    return added


def _nearest_members(model: Model, points: Any) -> Added:
    names = dict(zip(points_of(model.space), point_names(model, model.notes), strict=True))
    found = model.subject.nearest_point(points)
    added = {"nearest": [names.get(point, "") for point in found]}
    if streets := street_map_of(model.space):
        places = dict(zip(names, streets.positions.tolist(), strict=True))
        for axis, name in enumerate(("longitude", "latitude") if streets.is_degrees else ("x", "y")):
            added[f"nearest_{name}"] = [
                "" if point is None else number(places[point][axis]) for point in found
            ]
    return added


def _nearest_places(model: Model, points: Any) -> Added:
    added = {}
    for name, values in zip(
        model.features.kinds, model.subject.nearest_point(points).T.tolist(), strict=True
    ):
        form = model.features.forms.get(name)
        added[f"nearest_{name}"] = list(map(form.text if form and form.is_time else number, values))
    return added
