"""`weakhull plot`."""

import numpy as np

from weakhull.basics import InputError
from weakhull.cli._console import notify
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_flags, wants_page, write_results
from weakhull.cli._summary import listing_of
from weakhull.cli.inputs._queries import read_queries, saved_labels
from weakhull.cli.inputs._vertices import with_positions
from weakhull.model_files._load import load
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model


def run(path: str, flags: Flags, truth: bool) -> None:
    check_flags(flags, path)
    model = as_model(load(path))
    if (flags.coordinates or truth) and not model.space.is_finite:
        raise InputError("--coordinates and --truth are for models in a graph or a metric space.")
    if truth and not (model.one_class and flags.file):
        raise InputError("--truth needs a hull from learn or hull, and a FILE with the true labels.")
    if truth and wants_page(flags):
        raise InputError("--truth is for still pictures.", advice="End the name in .png, .svg or .pdf.")
    model.notes = with_positions(model.notes, model, flags)
    view = View() if flags.file is None else _examples(model, flags)
    if model.caution and flags.file:
        notify(model.caution + " To draw only the rows that fit, pass --where." * (not flags.read.where))
    write_results(flags, model, View(truth=view.points) if truth else view)


def _examples(model: Model, flags: Flags) -> View:
    queries, saved = read_queries(model, flags, is_drawn=True)[1], model.notes
    flags, labels, rows = saved_labels(model, flags, queries)
    if model.kind == "hulls":
        rows = rows[labels.find_all(flags.positive)[0][rows]] if labels and flags.positive else rows
        labels = queries.table.labels(saved.by) if saved.by in queries.table.columns and saved.by else None
    if labels is None or not model.one_class:
        return View(
            queries.points(rows),
            labels=labels and labels.texts[rows],
            listing=listing_of(queries.table, rows),
        )
    positive = labels.find_all(flags.positive)[0][rows]
    listing = listing_of(queries.table, np.append(rows[positive], rows[~positive]))
    return View(queries.points(rows[positive]), queries.points(rows[~positive]), listing=listing)
