"""`weakhull plot`."""

from dataclasses import dataclass

import numpy as np

from weakhull.basics import InputError
from weakhull.files._options import Notify, split
from weakhull.io.tables._features import groups_in
from weakhull.jobs._options import DataFile, Picture
from weakhull.jobs._outputs import check_picture, result_files
from weakhull.jobs._report import Report
from weakhull.jobs._summary import listing_of
from weakhull.jobs.inputs._queries import read_queries, saved_labels, tell_caution
from weakhull.jobs.inputs._vertices import with_positions
from weakhull.model_files._load import load
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model


@dataclass(frozen=True)
class PlotOptions:
    model: str
    picture: Picture
    file: DataFile
    truth: bool = False


def run(options: PlotOptions, notify: Notify) -> Report:
    file = options.file
    picture = options.picture
    check_picture(picture)
    model = as_model(load(options.model))
    _check_wishes(model, options)
    model = model.noted(with_positions(model.notes, model, picture, file.read, notify))
    view = View() if file.path is None else _view(model, file, notify)
    if file.path:
        tell_caution(model, file, "draw", notify)
    if options.truth:
        view = View(truth=view.points)
    return Report(files=result_files(model, None, picture, view, notify))


def _check_wishes(model: Model, options: PlotOptions) -> None:
    if (options.picture.coordinates or options.truth) and not model.traits.is_finite:
        raise InputError(
            "--coordinates and --truth are for models in a graph or a metric space.",
            option="truth" if options.truth else "coordinates",
        )
    if options.truth and not (model.one_class and options.file.path):
        raise InputError(
            "--truth needs a hull from learn or hull, and a FILE with the true labels.", option="truth"
        )
    if options.truth and options.picture.is_page:
        raise InputError(
            "--truth is for still pictures.", advice="End the name in .png, .svg or .pdf.", option="truth"
        )


def _view(model: Model, file: DataFile, notify: Notify) -> View:
    _, queries = read_queries(model, file, notify, is_drawn=True)
    table = queries.table
    choice, labels, rows = saved_labels(model, file.choice, queries)
    if model.kind == "hulls":
        if labels and choice.positive:
            rows = rows[labels.find_all(choice.positive)[0][rows]]
        by = model.notes.by or ""
        has_groups = by and (by in table.columns or set(split(by)) <= set(table.columns))
        labels = groups_in(table, by) if has_groups else None
    if labels is None:
        return View(queries.points(rows), listing=listing_of(table, rows))
    if not model.one_class:
        return View(queries.points(rows), labels=labels.texts[rows], listing=listing_of(table, rows))
    is_positive = labels.find_all(choice.positive)[0][rows]
    inside, outside = rows[is_positive], rows[~is_positive]
    listing = listing_of(table, np.append(inside, outside))
    return View(queries.points(inside), queries.points(outside), listing=listing)
