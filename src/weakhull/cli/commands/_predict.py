"""`weakhull predict`."""

import io
from typing import Any

import numpy as np

from weakhull.basics import InputError, number
from weakhull.cli._console import notify
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_flags, deliver
from weakhull.cli.inputs._queries import read_queries
from weakhull.cli.inputs._vertices import point_names
from weakhull.io.tables._write_csv import write_csv, write_table
from weakhull.model_files._load import load
from weakhull.protocols._model import Model, as_model


def run(path: str, flags: Flags, outside: str | None, margin: bool, nearest: bool, proba: bool) -> None:
    check_flags(flags, path)
    model, result = as_model(load(path)), io.BytesIO()
    if (margin or nearest) and not model.one_class:
        raise InputError(
            "--margin and --nearest are for a single hull, from learn or hull.", advice="Drop them."
        )
    if proba and model.kind != "classifier":
        instead = "Try --margin." if model.one_class else "Drop it."
        raise InputError(f"--proba is for rules from weakhull fit on a table. {instead}")
    if flags.file is None and model.space.is_finite:
        added = _answers(model, model.space.points(), outside, margin, nearest, proba)
        write_csv(result, ["vertex", *added], [point_names(model, model.notes), *added.values()])
    else:
        (model, queries), added = read_queries(model, flags), {}
        if (margin or nearest) and queries.table.has_shapes and not isinstance(queries.cells, dict):
            raise InputError(
                f"--margin and --nearest are for points, and {queries.table.name} has lines or polygons."
            )
        for name, answers in _answers(
            model, queries.points(queries.rows), outside, margin, nearest, proba, len(queries.rows)
        ).items():
            cells = np.full(queries.table.n_rows, "", object)
            cells[queries.rows] = answers
            added[name] = cells.tolist()
        write_table(result, queries.table, added)
    deliver(flags.output, result.getvalue())


def _answers(
    model: Model, points: Any, outside: str | None, margin: bool, nearest: bool, proba: bool, count: int = 1
) -> dict[str, list[str]]:
    """The columns to add."""
    added = model.answers(points, outside, notify) if count or model.takes_shapes else {"prediction": []}
    if proba:
        shares = model.subject.predict_proba(points) if count else np.empty((0, len(model.labels)))
        for label, own in zip(model.labels, shares.T, strict=True):
            added[f"probability_{label}"] = [f"{share:.6g}" for share in own]
    if margin:
        added["margin"] = list(map(number, model.subject.margin(points)))
    if nearest and model.space.is_finite:
        names = dict(zip(model.space.points(), point_names(model, model.notes), strict=True))
        found = model.subject.nearest_point(points)
        added["nearest"] = [names.get(point, "") for point in found]
        if streets := model.space.streets():
            places = dict(zip(names, streets.positions.tolist(), strict=True))
            for axis, name in enumerate(("longitude", "latitude") if streets.ground.is_degrees else "xy"):
                added[f"nearest_{name}"] = [
                    "" if point is None else number(places[point][axis]) for point in found
                ]
    elif nearest:
        for name, values in zip(
            model.space.kinds(), model.subject.nearest_point(points).T.tolist(), strict=True
        ):
            form = model.space.forms().get(name)
            added[f"nearest_{name}"] = list(map(form.text if form and form.is_time else number, values))
    return added
