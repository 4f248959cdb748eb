"""`weakhull tradeoff`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from weakhull.basics import InputError, counted, printable
from weakhull.basics._documents import Document
from weakhull.estimators._tradeoff import Tradeoff, tradeoff
from weakhull.files._options import Notify
from weakhull.jobs._folds import cross_validation
from weakhull.jobs._options import DataFile, LearningOptions, Picture
from weakhull.jobs._outputs import check_picture, model_file, still_picture
from weakhull.jobs._report import Report
from weakhull.jobs._space_lines import rules_line
from weakhull.jobs.inputs._examples import for_rules, row_weights
from weakhull.jobs.inputs._sources import read_examples
from weakhull.protocols._choices import Weighting
from weakhull.protocols._model import as_model


@dataclass(frozen=True)
class TradeoffOptions:
    file: DataFile
    pick: int | None = None
    coverage: float | None = None
    precision: float | None = None
    cv: int | None = None
    max_conditions: int | None = None
    weighting: Weighting | None = None
    output: str | None = None
    plot: str | None = None
    as_json: bool = False

    @property
    def picks(self) -> bool:
        return any(value is not None for value in (self.pick, self.coverage, self.precision))


def run(options: TradeoffOptions, notify: Notify) -> Report:
    in_boxes = LearningOptions(options.file, picture=Picture(options.plot), output=options.output)
    _check(options, in_boxes)
    examples, labels = read_examples(in_boxes, notify, for_rules)
    assert labels is not None
    has_label, names = labels.find_all(options.file.choice.positive)
    positive = " or ".join(names)
    folds = cross_validation(
        examples, examples.rows, has_label[examples.rows], options.cv, options.file.choice
    )
    found = tradeoff(
        examples.typed(examples.rows),
        np.where(has_label, positive, labels.texts)[examples.rows],
        positive,
        max_conditions=options.max_conditions,
        sample_weight=row_weights(examples, options.file.choice),
        weighting=options.weighting or "auto",
        cv=folds.cv,
        groups=folds.groups,
    )

    picked = None
    files = {}
    if options.picks:
        picked = found.find(options.pick, coverage=options.coverage, precision=options.precision)
        files = model_file(as_model(found.pick(picked)).noted(examples.notes), options.output)
    concept = examples.notes.covering(names).concept
    if options.plot:
        title = f"One rule for {printable(concept)}: coverage against precision"
        files[options.plot] = still_picture(
            options.plot, lambda ax: found.plot(picked, ax=ax).set_title(title, parse_math=False), notify
        )
    if options.as_json:
        return Report(files=files, facts=_facts(found, len(examples.rows), picked))
    return Report(files=files, lines=list(_lines(found, len(examples.rows), picked, concept)))


def _check(options: TradeoffOptions, in_boxes: LearningOptions) -> None:
    if in_boxes.picture.is_page:
        raise InputError(
            "The trade-off is a still picture.", advice="End its name in .png, .svg or .pdf.", option="plot"
        )
    check_picture(in_boxes.picture)
    if options.output and not options.picks:
        raise InputError(
            "-o saves one rule.", advice="Choose it with --pick, --coverage or --precision.", option="output"
        )


def _facts(found: Tradeoff, n_rows: int, picked: int | None) -> Document:
    points = [
        {
            "rule": " and ".join(map(str, rule.conditions)),
            "coverage": coverage,
            "precision": rule.precision,
            "held_out_coverage": None if math.isnan(held[0]) else held[0],
            "held_out_precision": None if math.isnan(held[1]) else held[1],
            "n_rows": rule.support,
        }
        for rule, coverage, held in zip(found.rules, found.coverage, found.held_out, strict=True)
    ]
    return {"n_rows": n_rows, "base_rate": found.base_rate, "points": points, "picked": picked}


def _lines(found: Tradeoff, n_rows: int, picked: int | None, concept: str) -> Iterator[str]:
    rules = counted(len(found.rules), "rule")
    rows = counted(n_rows, "row")
    yield f"{rules} for {concept}, which holds for {found.base_rate:.1%} of the {rows}."
    yield rules_line(as_model(found.pick(0)))
    yield "Coverage is the share of the positives that a rule finds. Precision is the positive share of its rows."
    yield ""
    yield from str(found).splitlines()
    yield ""
    yield "Under 'held out' are the coverage and the precision in cross-validation. Expect those on new rows."
    if picked is None:
        yield "To keep a rule, pass --pick POINT and -o."
    else:
        coverage, precision = found.held_out[picked]
        yield f"Picked point {picked}: {found.rules[picked]}"
        yield f"On held-out rows, its coverage is {coverage:.2f} and its precision {precision:.2f}."
