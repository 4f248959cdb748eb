"""`weakhull predict`."""

import io

import numpy as np

from weakhull.cli._console import notify
from weakhull.cli._options import Flags
from weakhull.cli._outputs import check_flags, deliver
from weakhull.cli.inputs._queries import read_queries
from weakhull.cli.inputs._vertices import point_names
from weakhull.io.tables._write_csv import write_csv, write_table
from weakhull.model_files._load import load
from weakhull.protocols._model import as_model


def run(path: str, flags: Flags, outside: str | None) -> None:
    check_flags(flags, path)
    model, result = as_model(load(path)), io.BytesIO()
    if flags.file is None and model.space.is_finite:
        everyone = model.predict(model.space.points(), outside, notify)
        write_csv(result, ["vertex", "prediction"], [point_names(model, model.notes), everyone])
    else:
        queries = read_queries(model, flags)
        predictions = np.full(queries.table.n_rows, "", object)
        if len(queries.rows):
            predictions[queries.rows] = model.predict(queries.points(queries.rows), outside, notify)
        write_table(result, queries.table, {"prediction": predictions.tolist()})
    deliver(flags.output, result.getvalue())
