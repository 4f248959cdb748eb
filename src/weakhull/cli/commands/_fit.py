"""`weakhull fit`."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from weakhull.basics import Array, InputError, counted
from weakhull.cli._console import say, say_json
from weakhull.cli._flags import Flags, numbers_by_name
from weakhull.cli._outputs import check_flags, write_results
from weakhull.cli._scores import held_out_splits, say_scores, scores
from weakhull.cli._summary import listing_of, say_more, say_remarks
from weakhull.cli.inputs._examples import for_rules, on_the_globe, row_weights, scale_for
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import with_positions
from weakhull.estimators._classifier import WeaklyConvexClassifier
from weakhull.estimators._settings import checked_settings, greater_label
from weakhull.estimators._vertex_classifier import VertexClassifier
from weakhull.files._options import split
from weakhull.hulls._selection import HULL
from weakhull.io.columns._labels import Labels
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model

_SHOWN = 40
_FOR_TABLES = "max_rules", "max_conditions", "class_weight", "learner", "monotone", "weighting"


def run(flags: Flags, folds: int | None, settings: dict[str, Any]) -> None:
    check_flags(flags)
    on_vertices = flags.traits.rules == "vertices"
    if on_vertices and (flags.sample_weight or settings.keys() & _FOR_TABLES):
        listed = ", ".join(f"--{name.replace('_', '-')}" for name in _FOR_TABLES)
        raise InputError(f"{listed} and --sample-weight are for tables.", advice="Drop them.")
    if "background" in settings and not on_vertices:
        raise InputError("--background is for a graph or a metric space.", advice="Drop it.")
    as_points = (
        flags.traits.widens
        and checked_settings(WeaklyConvexClassifier(**settings), flags.traits).learner == HULL
    )
    examples, labels = read_examples(flags, None if on_vertices else partial(for_rules, as_points=as_points))
    assert labels is not None
    if "monotone" in settings:
        directions = numbers_by_name(settings["monotone"], "--monotone").items()
        sign = -1 if flags.outcomes and greater_label(labels.names) != flags.outcomes[0] else 1
        settings["monotone"] = {
            examples.table.resolve(name): sign * direction for name, direction in directions
        }
    X, y, weights = examples.points(examples.rows), labels.texts[examples.rows], row_weights(examples, flags)
    _check_classes(y, labels)
    splits = held_out_splits(examples, y, folds, len(examples.space) if on_vertices else 0)
    if settings.get("class_weight", "balanced") != "balanced":
        settings["class_weight"] = _class_weights(settings["class_weight"], labels)
    if (name := settings.get("background", "auto")) != "auto":
        settings["background"] = None if name == "none" else labels.names[labels.find(name)]
    with examples.naming_lines(rows=examples.rows):
        if on_vertices:
            classifier: Any = VertexClassifier(examples.space, **settings).fit(X, y)
        else:
            make = partial(WeaklyConvexClassifier, **settings, scale=scale_for(examples.table, flags))
            classifier = on_the_globe(
                lambda name: make(space=name).fit(X, y, weights), flags.space_name, lambda: "sphere"
            )
    model = as_model(classifier)
    model.notes = with_positions(examples.notes, model, flags)
    result = model.facts() | {"n_rows": len(y)} | scores(classifier, examples, y, weights, splits)
    write_results(flags, model, View(X, labels=y, listing=listing_of(examples.table, examples.rows)))
    if flags.as_json:
        say_json(result)
    else:
        _say_rules(model, flags, result, classifier.outside == "abstain")
        _say_how(result, settings.get("monotone", {}), flags.outcomes)
        say_scores(result)


def _check_classes(y: Array, labels: Labels) -> None:
    count = len(np.unique(y))
    if not len(y) or (count > 20 and count > len(y) / 2):
        raise InputError(
            f"There are {counted(count, 'label')} among {counted(len(y), 'row')} in {labels.place}, so these "
            "are not classes.",
            advice="Give --label a column with a few values. For a number, add --at-least or --at-most.",
        )


def _class_weights(text: str, labels: Labels) -> dict[str, float]:
    try:
        pairs = [(name, float(weight)) for name, weight in (pair.rsplit("=", 1) for pair in split(text))]
    except ValueError:
        raise InputError(
            f"--class-weight is {text!r}.", advice="Give balanced, or weights such as yes=5,no=1."
        ) from None
    return {labels.names[labels.find(name)]: weight for name, weight in pairs}


def _say_how(result: dict[str, Any], monotone: dict[str, float], outcome: Sequence[str]) -> None:
    """`monotone` speaks of the greater label, but the user of the `outcome`, if there is one."""
    if learner := result.get("learner"):
        say(f"Learner: {learner}.")
    for name, direction in monotone.items():
        if direction:
            label = next(iter(outcome), greater := greater_label(result["classes"]))
            change = "less likely" if (direction > 0) == (label == greater) else "likelier"
            say(f"A higher {name} never makes the class {label} {change}.")


def _say_rules(model: Model, flags: Flags, result: dict[str, Any], abstains: bool) -> None:
    of_what = f" of {model.notes.label}" * bool(flags.outcomes)
    say(f"{model.headline()}{of_what}, from {counted(result['n_rows'], 'row')}.{model.remark}")
    say_remarks(model, flags)
    say()
    lines = model.paragraphs()
    last = [] if model.otherwise is None else lines.pop()
    for line in chain(*lines[:_SHOWN]):
        say(line)
    say_more(len(lines) - _SHOWN)
    for line in (*last, ""):
        say(line)
    if len(lines) == 1 and model.parts()[0].label == model.otherwise:
        say(
            "No rule changes the class. This one marks where the odds differ most from those of the other rows."
        )
    if lines:
        fate = (
            "get no class"
            if abstains
            else f"get the class of the nearest {'block' if model.space.is_finite else 'rule'}"
            if not last
            else f"get the class {model.otherwise} from the default rule"
        )
        if last and model.space.is_finite and not abstains:
            fate = "go to the background, or to a block that is near"
        noun = model.space.point_noun[1] if model.space.is_finite else "rows"
        parts, rest = (
            "blocks" if model.space.is_finite else "rules",
            f"; the rest {fate}" * (result["coverage"] < 1),
        )
        say(f"The {parts} cover {result['coverage']:.1%} of the {noun}{rest}.")
