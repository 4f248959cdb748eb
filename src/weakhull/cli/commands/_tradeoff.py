"""`weakhull tradeoff`."""

from typing import Any

import numpy as np

from weakhull.basics import InputError, counted, printable
from weakhull.cli._console import say, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_flags, wants_page, write_files
from weakhull.cli._summary import setting_of
from weakhull.cli.inputs._examples import for_rules, row_weights
from weakhull.cli.inputs._sources import read_examples
from weakhull.estimators._tradeoff import tradeoff
from weakhull.protocols._model import as_model


def run(
    flags: Flags, max_conditions: int | None, weighting: Any, point: int | None, **least: float | None
) -> None:
    if wants_page(flags):
        raise InputError("The trade-off is a still picture.", advice="End its name in .png, .svg or .pdf.")
    check_flags(flags)
    picks = any(value is not None for value in (point, *least.values()))
    if flags.output and not picks:
        raise InputError("-o saves one rule.", advice="Choose it with --pick, --coverage or --precision.")
    examples, labels = read_examples(flags, for_rules)
    assert labels is not None
    has_label, names = labels.find_all(flags.positive)
    X, positive = examples.points(examples.rows), " or ".join(names)
    y = np.where(has_label, positive, labels.texts)[examples.rows]
    found = tradeoff(
        X,
        y,
        positive,
        max_conditions=max_conditions,
        sample_weight=row_weights(examples, flags),
        weighting=weighting,
    )
    picked, model = found.find(point, **least) if picks else None, None
    if picked is not None:
        model = as_model(found.pick(picked))
        model.notes = examples.notes
    concept, rows = examples.notes.covering(names).concept, counted(len(y), "row")
    title = f"One rule for {printable(concept)}: coverage against precision"
    write_files(flags, model, lambda ax: found.plot(picked, ax=ax).set_title(title, parse_math=False))

    if flags.as_json:
        points = [
            {
                "rule": " and ".join(map(str, rule.conditions)),
                "coverage": coverage,
                "precision": rule.precision,
                "held_out_coverage": held[0],
                "held_out_precision": held[1],
                "n_rows": rule.support,
            }
            for rule, coverage, held in zip(found.rules, found.coverage, found.held_out, strict=True)
        ]
        say_json({"n_rows": len(y), "base_rate": found.base_rate, "points": points, "picked": picked})
        return
    say(
        f"{counted(len(found.rules), 'rule')} for {concept}, which holds for {found.base_rate:.1%} of the {rows}."
    )
    say(setting_of(as_model(found.pick(0)).space, flags, "boxes"))
    say(
        "Coverage is the share of the positives that a rule finds. Precision is the positive share of its rows."
    )
    say()
    for line in str(found).splitlines():
        say(line)
    say()
    say(
        "Under 'held out' are the coverage and the precision in 5-fold cross-validation. Expect those on new rows."
    )
    if picked is None:
        say("To keep a rule, pass --pick POINT and -o.")
    else:
        say(f"Picked point {picked}: {found.rules[picked]}")
        say(
            "On held-out rows, its coverage is {:.2f} and its precision {:.2f}.".format(
                *found.held_out[picked]
            )
        )
