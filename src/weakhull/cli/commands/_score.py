"""`weakhull score`."""

import io
from typing import Any, cast

import numpy as np

from weakhull.basics import InputError, counted, some
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_flags, deliver
from weakhull.cli._scores import by_class, say_classes
from weakhull.cli.inputs._queries import read_queries, saved_labels
from weakhull.estimators._rule_tables import class_codes
from weakhull.hulls._hull_model import HullModel
from weakhull.io.tables._write_csv import write_csv
from weakhull.model_files._load import load
from weakhull.protocols._model import Model, as_model

_SHOWN = 40
Rows = list[dict[str, Any]]


def run(path: str, flags: Flags) -> None:
    check_flags(flags, path)
    model = as_model(load(path))
    if model.kind == "hulls":
        raise InputError(
            "The hulls of groups have no score.", advice="To see which hold each row, run weakhull predict."
        )
    if flags.file is None and model.kind != "classifier":
        raise InputError(
            "Only rules keep their figures from training.", advice="Give a FILE with labelled rows."
        )
    result: dict[str, Any] = {"rules": model.table()} if flags.file is None else _scores(model, flags)
    rows: Rows = (
        result.get("rules")
        or result.get("blocks")
        or [{"class": label, **own} for label, own in result.get("per_class", {}).items()]
    )
    if flags.output:
        cells = [["" if row[name] is None else str(row[name]) for row in rows] for name in rows[0]]
        write_csv(stream := io.BytesIO(), list(rows[0]), cells)
        deliver(flags.output, stream.getvalue())
        if flags.output == "-":
            return
        notify(f"Wrote {flags.output}.")
    if flags.as_json:
        say_json(result)
        return
    if flags.file is None:
        say(f"{model.headline()}, on the training rows.")
    else:
        guess = f"Always guessing {result['largest_class']} gives {result['largest_class_share']:.1%}."
        say(f"Accuracy: {result['accuracy']:.1%} on {counted(result['n_rows'], 'row')}. {guess}")
        positive = f", and a row is positive if it is {result['positive']}" if model.one_class else ""
        say(f"The label is {result['label']}{positive}.")
    columns = f", on {some(list(model.space.kinds()), 12)}" * bool(model.space.kinds())
    say(f"Space: {model.space_name}{columns}.")
    if "class" not in rows[0]:
        _say_table(rows)
    if flags.file is not None:
        say_classes(result["per_class"], "On these rows")
    elif rows[0]["recall"] is None:
        say(
            "Recall is not known, since the model keeps no count of the rows that met no rule. For that, give a FILE."
        )


def _scores(model: Model, flags: Flags) -> dict[str, Any]:
    model, queries = read_queries(model, flags)
    flags, labels, rows = saved_labels(model, flags, queries)
    if labels is None:
        known = f"has no column {model.notes.label!r}" if model.notes.label else "needs a column of labels"
        raise InputError(
            f"{queries.table.name} {known}.", advice="Name the one with the true labels, with --label."
        )
    if not len(rows):
        raise InputError(f"{queries.table.name} has no labelled row that the model can judge.")
    if model.caution:
        notify(model.caution + " To score only the rows that fit, pass --where." * (not flags.read.where))
    points, result = queries.points(rows), dict[str, Any](label=flags.label)
    if model.one_class:
        is_positive, classes = labels.find_all(flags.positive)[0][rows], ["negative", "positive"]
        truth, predicted = is_positive.astype(int), model.subject.contains(points).astype(int)
        if is_positive.all() or not is_positive.any():
            kind = "negative" if is_positive.any() else "positive"
            notify(f"No row is {kind} by {labels.place}. If that is a surprise, check --label.")
        result["positive"] = " or ".join(flags.positive)
        sides = (queries.points(rows[side]) for side in (is_positive, ~is_positive))
        result["blocks"] = _blocks(cast(HullModel, model), int(truth.sum()), *sides)
    else:
        truth, classes = class_codes(model.subject, labels.texts[rows], len(rows))
        known_as = {label: own for own, label in enumerate(classes)}
        predicted = np.array([known_as.get(label, -1) for label in model.subject.predict(points).tolist()])
        if unknown := classes[len(model.labels) :]:
            notify(f"The model does not know the class {unknown[0]!r}, so such rows count as errors.")
        if model.kind == "classifier":
            result["rules"] = model.subject.rule_table(points, labels.texts[rows])
    names = np.array([*map(str, classes), None], object)
    figures = by_class(names[truth], names[predicted], np.ones(len(rows)), names[:-1].tolist())
    return {"n_rows": len(rows), "accuracy": float(np.mean(truth == predicted)), **figures, **result}


def _blocks(model: HullModel, n_positives: int, positives: Any, negatives: Any) -> Rows:
    correct, texts = model.support(positives).tolist(), model.summary()
    rows = (model.support(negatives) + correct).tolist()
    return [
        {
            "block": block,
            "conditions": text,
            "rows": rows[block],
            "correct": correct[block],
            "precision": correct[block] / rows[block] if rows[block] else None,
            "recall": correct[block] / n_positives if n_positives else None,
        }
        for block, text in enumerate(texts)
    ]


def _say_table(rows: Rows) -> None:
    noun = next(iter(rows[0]))
    shown = rows[: _SHOWN - 1] + rows[-1:] if len(rows) > _SHOWN else rows
    say()
    say(f"{noun:>5}     rows  precision  recall")
    for row in shown:
        precision, recall = (
            "-" if row[key] is None else f"{row[key]:.1%}" for key in ("precision", "recall")
        )
        lead = "" if row.get("label") is None else f"{row['label']}: "
        say(f"{row[noun]:5}  {row['rows']:7,}  {precision:>9}  {recall:>6}  {lead}{row['conditions']}")
    if len(rows) > len(shown):
        say(f"{len(rows) - len(shown):,} more are left out. To get all as CSV, pass -o.")
