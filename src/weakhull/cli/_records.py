"""From the values of the shared flags to the records that jobs take, with the checks on which go together.

Each function takes its flags out of `given`. The rest are the command's own, and go into its job's options by name,
so a flag that no record has is an error, and is never passed over.
"""

import math
from dataclasses import fields, replace
from typing import Any, TypeVar

import click

from weakhull.files._options import READING_FLAGS, ColumnChoice, ReadOptions, StreetOptions
from weakhull.jobs._options import DataFile, Picture, SpaceOptions, StudyOptions

Given = dict[str, Any]  # as click passes them
R = TypeVar("R", ColumnChoice, Picture, SpaceOptions, StudyOptions)


def _take(record: type[R], given: Given) -> R:
    """A command that lacks one of the record's flags leaves its default."""
    return record(**{one.name: given.pop(one.name) for one in fields(record) if one.name in given})


def take_study(given: Given) -> StudyOptions:
    return _take(StudyOptions, given)


def take_picture(given: Given) -> Picture:
    return _take(Picture, given)


def take_reading(given: Given) -> ReadOptions:
    values = {name: given.pop(name) for name in READING_FLAGS}
    return ReadOptions(**{name: value for name, value in values.items() if value != ()})


def take_file(given: Given, needs_positive: bool = False) -> DataFile:
    return _with_positive(_take_file(given), needs_positive)


def take_learning(given: Given, needs_positive: bool = False) -> tuple[DataFile, SpaceOptions, Picture]:
    file = _take_file(given)
    space = _take(SpaceOptions, given)
    _check_space(space, file.choice)
    return _with_positive(file, needs_positive), space, take_picture(given)


def _take_file(given: Given) -> DataFile:
    read = take_reading(given)
    choice = _take(ColumnChoice, given)
    limits = [limit for limit in (choice.at_least, choice.at_most) if limit is not None]
    if not all(map(math.isfinite, limits)) or limits != sorted(limits):
        raise click.UsageError(
            "--at-least and --at-most take finite numbers, and the first must not be greater."
        )
    if choice.cv_groups and choice.cv_order:
        raise click.UsageError("--cv-groups and --cv-order make different folds. Give one of them.")
    if (choice.cv_groups or choice.cv_order) and given.get("cv") == 0:
        raise click.UsageError("--cv 0 makes no folds. Drop it, or drop --cv-groups and --cv-order.")
    return DataFile(given.pop("file"), read, choice)


def _with_positive(file: DataFile, is_needed: bool) -> DataFile:
    """If the label is a number, the positive label is the name of the outcome within its limits."""
    choice = file.choice
    if choice.outcomes and choice.positive:
        raise click.UsageError("--at-least and --at-most say which rows are positive. Drop --positive.")
    if choice.outcomes:
        return replace(file, choice=replace(choice, positive=choice.outcomes[:1]))
    if is_needed and not choice.positive:
        raise click.UsageError(
            "Missing option '--positive'. If the label is a number, give --at-least or --at-most."
        )
    return file


def _check_space(space: SpaceOptions, choice: ColumnChoice) -> None:
    """A flag that would do nothing is a mistake."""
    rows_are_names = space.matrix or (space.graph and choice.vertex)
    if choice.exclude and rows_are_names:
        raise click.UsageError("Vertices have no features. Drop --exclude.")
    if space.graph and (space.space or space.matrix):
        raise click.UsageError("--graph is a space of its own. Drop --space and --matrix.")
    if (space.streets != StreetOptions() or space.loose_ends or space.graph_where) and not space.graph:
        raise click.UsageError(
            "--tolerance, --max-distance, --join-crossings, --loose-ends, --graph-crs and --graph-where "
            "need --graph."
        )
    if space.lonlat and space.space not in (None, "polygons", "sphere"):
        raise click.UsageError("--lonlat works with polygons only. Drop --space.")
    if (space.weight or space.ends or space.isolated) and not space.graph:
        raise click.UsageError("--weight, --ends and --isolated need --graph.")
    if (space.matrix or space.metric or space.epsilon or space.check) and space.traits.source != "metric":
        raise click.UsageError("--matrix, --metric, --epsilon and --check need --space metric.")
    if space.drop_unknown and (space.isolated or not (space.graph or space.matrix)):
        raise click.UsageError("--drop-unknown needs --graph or --matrix, and does not go with --isolated.")
    if space.rounding is not None and not (space.matrix or space.metric == "precomputed"):
        raise click.UsageError("--rounding needs --matrix or --metric precomputed.")
    if space.matrix and space.metric not in (None, "precomputed"):
        raise click.UsageError("--matrix gives the distances. Drop --metric.")
    if choice.features and rows_are_names:
        raise click.UsageError("Vertices have no --features. To place them in a picture, use --coordinates.")
    if space.scale and not space.traits.takes_scale:
        raise click.UsageError("--scale works with boxes and polytopes only.")
    if choice.categorical and not space.traits.mixes_kinds:
        raise click.UsageError("--categorical works with boxes and polytopes only.")
