"""`weakhull fit`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Literal

import numpy as np

from weakhull.basics import Array, Floats, InputError, counted
from weakhull.basics._documents import Document
from weakhull.estimators._classifier import WeaklyConvexClassifier
from weakhull.estimators._settings import checked_settings, greater_label
from weakhull.estimators._vertex_classifier import VertexClassifier
from weakhull.files._options import Notify, split
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table
from weakhull.jobs._folds import CrossValidation, cross_validation
from weakhull.jobs._options import LearningOptions, numbers_by_name
from weakhull.jobs._outputs import check_picture, result_files
from weakhull.jobs._report import Report
from weakhull.jobs._scores import classifier_score_lines, classifier_scores
from weakhull.jobs._space_lines import setting_lines
from weakhull.jobs._summary import listing_of, more_line
from weakhull.jobs.inputs._examples import Examples, for_rules, on_the_globe, row_weights, scale_for
from weakhull.jobs.inputs._sources import read_examples
from weakhull.jobs.inputs._vertices import with_positions
from weakhull.protocols._choices import HULL, Noise, Outside, Strategy, Weighting
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model

_SHOWN = 40
_FOR_TABLES = "max_rules", "max_conditions", "max_terms", "class_weight", "learner", "monotone", "weighting"


@dataclass(frozen=True, kw_only=True)
class FitOptions(LearningOptions):
    """None stands for a flag that was not given."""

    cv: int | None = None
    strategy: Strategy = "local"
    outside: Outside | None = None
    noise: Noise | None = None
    min_support: int | None = None
    max_rules: int | None = None
    max_conditions: int | None = None
    max_terms: int | None = None
    class_weight: str | None = None
    learner: Literal["auto", "likelihood", "dense", "decision-list", "hull"] | None = None
    monotone: str | None = None
    weighting: Weighting | None = None
    background: str | None = None

    @property
    def on_vertices(self) -> bool:
        return self.space.traits.rules == "vertices"

    @property
    def positives(self) -> Sequence[str]:
        """As --positive gives them. --at-least and --at-most name an outcome, but ask for no rules of one class."""
        return () if self.file.choice.outcomes else self.file.choice.positive


def run(options: FitOptions, notify: Notify) -> Report:
    check_picture(options.picture)
    _check_settings(options)
    examples, labels = _read(options, notify)
    if options.positives:
        examples, labels = _with_one_positive(examples, labels, options.positives)
    monotone = _directions(examples.table, labels, options)
    y = labels.texts[examples.rows]
    weights = row_weights(examples, options.file.choice)
    _check_classes(y, labels)
    folds = cross_validation(examples, examples.rows, y, options.cv, options.file.choice)

    classifier: VertexClassifier | WeaklyConvexClassifier
    with examples.naming_lines(rows=examples.rows):
        if options.on_vertices:
            classifier = _fit_vertices(examples, labels, folds, options)
        else:
            classifier = _fit_table(examples, labels, weights, monotone, folds, options)
    model = as_model(classifier)
    model = model.noted(with_positions(examples.notes, model, options.picture, options.file.read, notify))
    points = examples.points(examples.rows)
    facts = model.facts() | {"n_rows": len(y)} | classifier_scores(classifier, points, y, weights)

    view = View(points, labels=y, listing=listing_of(examples.table, examples.rows))
    files = examples.files | result_files(model, options.output, options.picture, view, notify)
    if options.as_json:
        return Report(files=files, facts=facts)
    lines = [
        *_rule_lines(model, facts, options),
        *_learner_lines(facts, monotone or {}, options.file.choice.outcomes),
        *classifier_score_lines(facts, classifier.held_out_, bool(options.positives)),
    ]
    return Report(files=files, lines=lines)


def _check_settings(options: FitOptions) -> None:
    if options.on_vertices:
        if options.positives:
            raise InputError(
                "--positive is for tables.",
                advice="For one class in a graph, run weakhull learn.",
                option="positive",
            )
        if options.file.choice.sample_weight or any(
            getattr(options, name) is not None for name in _FOR_TABLES
        ):
            listed = ", ".join(f"--{name.replace('_', '-')}" for name in _FOR_TABLES)
            raise InputError(f"{listed} and --sample-weight are for tables.", advice="Drop them.")
    elif options.background is not None:
        raise InputError(
            "--background is for a graph or a metric space.", advice="Drop it.", option="background"
        )


def _read(options: FitOptions, notify: Notify) -> tuple[Examples, Labels]:
    if options.on_vertices:
        examples, labels = read_examples(options, notify)
    else:
        # A widened hull needs its rows as points: no text, and no missing value.
        traits = options.space.traits
        as_points = traits.widens and checked_settings(_unfitted(options), traits).learner == HULL
        examples, labels = read_examples(options, notify, partial(for_rules, as_points=as_points))
    assert labels is not None
    return examples, labels


def _with_one_positive(examples: Examples, labels: Labels, wanted: Sequence[str]) -> tuple[Examples, Labels]:
    """The labels as two classes. The notes name the positive one."""
    is_wanted, names = labels.find_all(wanted)
    notes = examples.notes.covering(names)
    others = [name for name in labels.names if name not in names]
    positive = str(notes.positive)
    other = others[0] if len(others) == 1 else f"not {positive}"
    both = sorted([positive, other])
    codes = np.where(labels.codes < 0, -1, np.where(is_wanted, both.index(positive), both.index(other)))
    return replace(examples, notes=notes), Labels(codes, both, labels.place)


def _directions(table: Table, labels: Labels, options: FitOptions) -> dict[str, float] | None:
    """--monotone, turned to speak of the greater label where the user speaks of the positive outcome."""
    if options.monotone is None:
        return None
    directions = numbers_by_name(options.monotone, "monotone")
    outcomes = options.file.choice.outcomes
    sign = -1 if outcomes and greater_label(labels.names) != outcomes[0] else 1
    return {table.resolve(name): sign * direction for name, direction in directions.items()}


def _check_classes(y: Array, labels: Labels) -> None:
    count = len(np.unique(y))
    if not len(y) or (count > 20 and count > len(y) / 2):
        raise InputError(
            f"There are {counted(count, 'label')} among {counted(len(y), 'row')} in {labels.place}, so these "
            "are not classes.",
            advice="Give --label a column with a few values. For a number, add --at-least or --at-most.",
            option="label",
        )


def _unfitted(options: FitOptions) -> WeaklyConvexClassifier:
    """With the settings that can be told before the table is read. Of `monotone`, that is whether it is given."""
    return WeaklyConvexClassifier(
        strategy=options.strategy,
        outside=options.outside or "nearest",
        noise=options.noise,
        min_support=options.min_support,
        max_rules=options.max_rules,
        max_conditions=options.max_conditions,
        max_terms=options.max_terms,
        learner=options.learner or "auto",
        monotone=options.monotone,
        weighting=options.weighting or "auto",
    )


def _fit_table(
    examples: Examples,
    labels: Labels,
    weights: Floats | None,
    monotone: dict[str, float] | None,
    folds: CrossValidation,
    options: FitOptions,
) -> WeaklyConvexClassifier:
    class_weight = _class_weights(options.class_weight, labels)
    scale = scale_for(examples.table, options.space)

    def fit_in(space: str) -> WeaklyConvexClassifier:
        classifier = _unfitted(options)
        classifier.set_params(space=space, scale=scale, class_weight=class_weight, monotone=monotone)
        classifier.set_params(cv=folds.cv, positive=examples.notes.positive)
        return classifier.fit(
            examples.typed(examples.rows), labels.texts[examples.rows], weights, folds.groups
        )

    return on_the_globe(fit_in, options.space.name, examples.table.notify)


def _fit_vertices(
    examples: Examples, labels: Labels, folds: CrossValidation, options: FitOptions
) -> VertexClassifier:
    background: str | None
    if options.background is None or options.background == "auto":
        background = "auto"
    elif options.background == "none":
        background = None
    else:
        background = labels.names[labels.find(options.background)]
    classifier = VertexClassifier(
        examples.space,
        options.strategy,
        options.outside or "nearest",
        noise=0.0 if options.noise is None else options.noise,
        min_support=1 if options.min_support is None else options.min_support,
        background=background,
        cv=folds.cv,
    )
    return classifier.fit(examples.points(examples.rows), labels.texts[examples.rows], folds.groups)


def _class_weights(text: str | None, labels: Labels) -> dict[str, float] | str | None:
    if text is None or text == "balanced":
        return text
    try:
        pairs = [(name, float(weight)) for name, weight in (pair.rsplit("=", 1) for pair in split(text))]
    except ValueError:
        raise InputError(
            f"--class-weight is {text!r}.",
            advice="Give balanced, or weights such as yes=5,no=1.",
            option="class_weight",
        ) from None
    return {labels.names[labels.find(name)]: weight for name, weight in pairs}


def _rule_lines(model: Model, facts: Document, options: FitOptions) -> Iterator[str]:
    of_what = f" of {model.notes.label}" if options.file.choice.outcomes else ""
    yield f"{model.headline()}{of_what}, from {counted(facts['n_rows'], 'row')}.{model.remark}"
    yield from setting_lines(model, options)
    yield ""
    rules = model.paragraphs()
    default = [] if model.otherwise is None else rules.pop()
    yield from chain(*rules[:_SHOWN])
    if len(rules) > _SHOWN:
        yield more_line(len(rules) - _SHOWN)
    yield from default
    yield ""
    if len(rules) == 1 and model.parts()[0].label == model.otherwise:
        yield "No rule changes the class. This one marks where the odds differ most from those of the other rows."
    if rules and options.positives:
        yield f"A rate is the share of {model.notes.positive} in a rule's rows, and a lift its ratio to that in all."
    if rules:
        yield _coverage_line(model, facts["coverage"], options.outside == "abstain")


def _coverage_line(model: Model, coverage: float, abstains: bool) -> str:
    if model.traits.is_finite:
        covered = f"The blocks cover {coverage:.1%} of the {model.traits.point_noun[1]}"
    else:
        covered = f"The rules cover {coverage:.1%} of the rows"
    if coverage >= 1:
        return f"{covered}."
    if abstains:
        fate = "get no class"
    elif model.otherwise is None:
        fate = f"get the class of the nearest {'block' if model.traits.is_finite else 'rule'}"
    elif model.traits.is_finite:
        fate = "go to the background, or to a block that is near"
    else:
        fate = f"get the class {model.otherwise} from the default rule"
    return f"{covered}; the rest {fate}."


def _learner_lines(facts: Document, monotone: Mapping[str, float], outcomes: Sequence[str]) -> Iterator[str]:
    """`monotone` speaks of the greater label, but the user of the first of the `outcomes`, if there are any."""
    if learner := facts.get("learner"):
        yield f"Learner: {learner}."
    for name, direction in monotone.items():
        if direction:
            greater = greater_label(facts["classes"])
            label = outcomes[0] if outcomes else greater
            change = "less likely" if (direction > 0) == (label == greater) else "likelier"
            yield f"A higher {name} never makes the class {label} {change}."
