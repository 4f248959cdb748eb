"""`weakhull score`."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from weakhull.basics import InputError, counted, some
from weakhull.basics._documents import Document
from weakhull.estimators._rule_tables import class_codes
from weakhull.files._options import Notify
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._score import Score
from weakhull.io.tables._write_csv import write_csv
from weakhull.jobs._options import DataFile
from weakhull.jobs._report import Report
from weakhull.jobs._scores import class_lines, class_scores, guessing_text, share_text
from weakhull.jobs.inputs._queries import read_queries, saved_labels, tell_caution
from weakhull.model_files._load import load
from weakhull.protocols._model import Model, as_model
from weakhull.selection._shares import exact_interval

_SHOWN = 40
_COUNTS = "n_positives", "n_found", "n_negatives", "n_let_in", "confidence"
_OF_A_SCORE = *_COUNTS, "found", "found_interval", "let_in", "let_in_interval"


@dataclass(frozen=True)
class ScoreOptions:
    model: str
    file: DataFile
    output: str | None = None
    as_json: bool = False


def run(options: ScoreOptions, notify: Notify) -> Report:
    model = as_model(load(options.model))
    has_file = options.file.path is not None
    if model.kind == "hulls":
        raise InputError(
            "The hulls of groups have no score.", advice="To see which hold each row, run weakhull predict."
        )
    if not has_file and model.kind != "classifier":
        raise InputError(
            "Only rules keep their figures from training.", advice="Give a FILE with labelled rows."
        )
    facts = _scores(model, options.file, notify) if has_file else {"rules": model.table()}
    rows = _table(facts)
    if options.output == "-":
        return Report(data=_as_csv(rows))
    files = {options.output: _as_csv(rows)} if options.output else {}
    if options.as_json:
        return Report(files=files, facts=facts)
    return Report(files=files, lines=list(_lines(model, facts, has_file)))


def _scores(model: Model, file: DataFile, notify: Notify) -> Document:
    model, queries = read_queries(model, file, notify)
    choice, labels, rows = saved_labels(model, file.choice, queries)
    if labels is None and model.one_class and model.subject.design:
        responses = some([row["response"] for row in model.subject.design.responses], 12)
        raise InputError(f"{queries.table.name} has no results.", advice=f"Add the columns {responses}.")
    if labels is None and model.one_class and not model.notes.label:
        return _share_inside(model, queries.points(rows), len(rows))
    if labels is None:
        known = f"has no column {model.notes.label!r}" if model.notes.label else "needs a column of labels"
        raise InputError(
            f"{queries.table.name} {known}.",
            advice="Name the one with the true labels, with --label.",
            column=model.notes.label,
            option="label",
        )
    if not len(rows):
        raise InputError(f"{queries.table.name} has no labelled row that the model can judge.")
    tell_caution(model, file, "score", notify)
    details: Document = {"label": choice.label}
    if model.one_class:
        classes = ["negative", "positive"]
        is_positive = labels.find_all(choice.positive)[0][rows]
        if is_positive.all() or not is_positive.any():
            kind = "negative" if is_positive.any() else "positive"
            notify(f"No row is {kind} by {labels.place}. If that is a surprise, check --label.")
        positives, negatives = queries.points(rows[is_positive]), queries.points(rows[~is_positive])
        details["positive"] = " or ".join(choice.positive)
        score = model.subject.score(positives, negatives)
        details |= {name: getattr(score, name) for name in _OF_A_SCORE}
        # Only the counts matter from here on.
        truth = np.repeat([1, 0], [score.n_positives, score.n_negatives])
        predicted = np.repeat(
            [1, 0, 1, 0],
            [
                score.n_found,
                score.n_positives - score.n_found,
                score.n_let_in,
                score.n_negatives - score.n_let_in,
            ],
        )
        details["blocks"] = _blocks(cast(HullModel, model), score.n_positives, positives, negatives)
    else:
        points = queries.points(rows)
        truth, classes = class_codes(model.subject, labels.texts[rows], len(rows))
        known_as = {label: own for own, label in enumerate(classes)}
        predicted = np.array([known_as.get(label, -1) for label in model.subject.predict(points).tolist()])
        if unknown := classes[len(model.labels) :]:
            notify(f"The model does not know the class {unknown[0]!r}, so such rows count as errors.")
        if model.kind == "classifier":
            details["rules"] = model.subject.rule_table(points, labels.texts[rows])
    names = np.array([*map(str, classes), None], object)
    figures = class_scores(names[truth], names[predicted], np.ones(len(rows)), names[:-1].tolist())
    return {"n_rows": len(rows), "accuracy": float(np.mean(truth == predicted)), **figures, **details}


def _share_inside(model: Model, points: Any, count: int) -> Document:
    """A hull that was made from unlabelled points takes all new ones as positives."""
    score = model.subject.score(points)
    blocks = _blocks(cast(HullModel, model), count, points, [])
    return {"n_rows": count, **{name: getattr(score, name) for name in _OF_A_SCORE}, "blocks": blocks}


def _blocks(model: HullModel, n_positives: int, positives: Any, negatives: Any) -> list[Document]:
    correct = model.support(positives).tolist()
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
        for block, text in enumerate(model.summary())
    ]


def _table(facts: Document) -> list[Document]:
    """A row for each rule or block, or else for each class."""
    rows: list[Document] | None = facts.get("rules") or facts.get("blocks")
    return rows or [{"class": label, **own} for label, own in facts.get("per_class", {}).items()]


def _as_csv(rows: list[Document]) -> bytes:
    cells = [["" if row[name] is None else str(row[name]) for row in rows] for name in rows[0]]
    stream = io.BytesIO()
    write_csv(stream, list(rows[0]), cells)
    return stream.getvalue()


def _lines(model: Model, facts: Document, has_file: bool) -> Iterator[str]:
    if has_file and "label" not in facts:
        yield "There is no --label, so every row counts as a positive."
        yield from str(Score(**{name: facts[name] for name in _COUNTS})).splitlines()
        return
    if has_file:
        yield f"Accuracy: {facts['accuracy']:.1%} on {counted(facts['n_rows'], 'row')}. {guessing_text(facts)}"
        positive = f", and a row is positive if it is {facts['positive']}" if model.one_class else ""
        if model.one_class and model.subject.design and facts["positive"] == "pass":
            yield f"A run is positive if {facts['label']}."
            yield _pass_rate(facts["n_found"], facts["n_let_in"])
        else:
            yield f"The label is {facts['label']}{positive}."
        if model.one_class:
            yield from str(Score(**{name: facts[name] for name in _COUNTS})).splitlines()
            yield "The intervals hold only for rows that the model was not made from."
    else:
        yield f"{model.headline()}, on the training rows."
    columns = f", on {some(list(model.features.kinds), 12)}" if model.features.kinds else ""
    yield f"Space: {model.space_name}{columns}."
    rows = _table(facts)
    if "class" not in rows[0]:
        is_ranking = model.kind == "classifier" and model.subject.positive is not None
        yield from _table_lines(rows, is_ranking)
        if is_ranking:
            yield "These rules flag rows at risk. So go by their lift, and not by the accuracy."
    if has_file:
        yield from class_lines(facts["per_class"], "On these rows")
    elif rows[0]["recall"] is None:
        yield "Recall is not known, since the model keeps no count of the rows that met no rule. For that, give a FILE."


def _pass_rate(passed: int, failed: int) -> str:
    if not (inside := passed + failed):
        return "No run is inside."
    low, high = exact_interval(passed, inside, 0.05)
    return (
        f"Inside, {passed:,} of {counted(inside, 'run')} passed: {passed / inside:.1%} "
        f"(95% interval: {low:.1%} to {high:.1%})."
    )


def _table_lines(rows: list[Document], with_lift: bool) -> Iterator[str]:
    noun = next(iter(rows[0]))
    shown = rows[: _SHOWN - 1] + rows[-1:] if len(rows) > _SHOWN else rows
    yield ""
    yield f"{noun:>5}     rows  precision  recall" + ("   lift" if with_lift else "")
    for row in shown:
        precision, recall = share_text(row["precision"]), share_text(row["recall"])
        lead = "" if row.get("label") is None else f"{row['label']}: "
        if with_lift:
            lead = f"{row['lift'] or 0:5.1f}  {lead}"
        yield f"{row[noun]:5}  {row['rows']:7,}  {precision:>9}  {recall:>6}  {lead}{row['conditions']}"
    if len(rows) > len(shown):
        yield f"{len(rows) - len(shown):,} more are left out. To get all as CSV, pass -o."
