"""`weakhull learn`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from weakhull.basics import Ints, NoConsistentHull, counted, rounded
from weakhull.basics._documents import Document
from weakhull.files._options import Notify
from weakhull.hulls._consistent import LearnSettings
from weakhull.hulls._guarantee import sentences_of, write_guarantee
from weakhull.hulls._hull import Hull, with_guarantee
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._learn import learn_quietly
from weakhull.hulls._noise import fallen_apart
from weakhull.io.columns._table import places
from weakhull.jobs._folds import cross_validation
from weakhull.jobs._options import LearningOptions
from weakhull.jobs._outputs import check_picture, result_files
from weakhull.jobs._refusals import by_lines
from weakhull.jobs._report import Report
from weakhull.jobs._scores import hull_score_lines, hull_scores
from weakhull.jobs._space_lines import setting_lines
from weakhull.jobs._summary import block_lines, listing_of, row_text, rows_as_csv, support_of, volume_facts
from weakhull.jobs.inputs._examples import Examples, on_the_globe
from weakhull.jobs.inputs._sources import read_examples
from weakhull.jobs.inputs._vertices import with_positions
from weakhull.protocols._choices import HULL, Noise, Strategy
from weakhull.protocols._drawing import View
from weakhull.protocols._space import traits_of
from weakhull.protocols._traits import Traits

_NEARLY_ALL = 0.75
_LISTED = 100  # blockers in the JSON


@dataclass(frozen=True, kw_only=True)
class LearnOptions(LearningOptions):
    tau: float | None = None
    strategy: Strategy = "global"
    noise: Noise = 0.0
    min_support: int = 1
    learner: str = "auto"
    widen: bool = False
    cv: int | None = None
    set_aside: str | None = None


@dataclass(frozen=True)
class _HullOfRows:
    """A learned hull, beside the rows of the table that it was learned from."""

    examples: Examples
    inside: Ints  # the rows of the positives
    outside: Ints  # and of the negatives
    tight: Hull
    distinct: Ints  # the number of distinct positives in each of its blocks
    final: Hull  # the tight one, widened if that was asked for
    scores: Document

    @property
    def blockers(self) -> Ints:
        return self.outside[list(self.tight.blockers)]

    @property
    def strays(self) -> Ints:
        aside = self.tight.set_aside
        return np.sort(np.append(self.inside[list(aside.positives)], self.outside[list(aside.negatives)]))

    def n_positives_inside(self) -> int:
        return int(self.final.contains(self.examples.points(self.inside)).sum())

    def n_negatives_inside(self) -> int:
        return int(self.tight.contains(self.examples.points(self.outside)).sum())


def run(options: LearnOptions, notify: Notify) -> Report:
    check_picture(options.picture)
    examples, labels = read_examples(options, notify)
    assert labels is not None
    has_label, names = labels.find_all(options.file.choice.positive)
    is_positive = has_label[examples.rows]
    inside, outside = examples.rows[is_positive], examples.rows[~is_positive]
    learned = _learn(examples, inside, outside, options)

    model = HullModel(learned.final)
    notes = examples.notes.covering(names)
    model = model.noted(with_positions(notes, model, options.picture, options.file.read, notify))
    files = dict(examples.files)
    if options.set_aside:
        files[options.set_aside] = rows_as_csv(examples.table, learned.strays)
    listing = listing_of(examples.table, np.append(inside, outside))
    view = View(examples.points(inside), examples.points(outside), listing=listing)
    files |= result_files(model, options.output, options.picture, view, notify)

    notices = _on_confetti(learned)
    if options.as_json:
        return Report(files=files, notices=notices, facts=_facts(learned, model, options))
    return Report(files=files, notices=notices, lines=list(_lines(learned, model, options)))


def _learn(examples: Examples, inside: Ints, outside: Ints, options: LearnOptions) -> _HullOfRows:
    rows = np.append(inside, outside)
    folds = cross_validation(
        examples, rows, np.arange(len(rows)) < len(inside), options.cv, options.file.choice
    )
    settings = LearnSettings(
        tau=options.tau,
        strategy=options.strategy,
        noise=options.noise,
        min_support=options.min_support,
        learner=options.learner,
    )
    choosing = settings._replace(cv=folds.cv, groups=folds.groups) if options.noise == "auto" else settings
    positives, negatives = examples.points(inside), examples.points(outside)
    try:
        with examples.naming_lines(positives=inside, negatives=outside):
            tight, distinct = on_the_globe(
                lambda space: learn_quietly(space, positives, negatives, choosing, in_flat=True),
                examples.space,
                examples.table.notify,
            )
    except NoConsistentHull as refusal:
        raise by_lines(refusal, examples, inside, outside, options.space) from None
    if options.widen:
        final = tight.widened(negatives)
    elif folds.groups is None and not options.file.choice.cv_order:  # or the rows are not independent
        final = with_guarantee(tight, positives, negatives)
    else:
        final = tight
    # The sphere may have taken a map's place.
    space = tight.space if traits_of(final.space).fixed_crs else examples.space

    def again(some_positives: Any, some_negatives: Any) -> Hull:
        named = settings._replace(learner=tight.learner)
        hull = learn_quietly(space, some_positives, some_negatives, named, in_flat=True).hull
        return hull.widened(some_negatives) if options.widen else hull

    scores = hull_scores(examples, inside, outside, folds, again)
    return _HullOfRows(examples, inside, outside, tight, distinct, final, scores)


def _on_confetti(learned: _HullOfRows) -> list[str]:
    """Name the way out where many blocks are tiny."""
    support = learned.distinct
    blockers = learned.blockers
    is_stopped = len(blockers) > 0 and learned.tight.strategy == "global"
    singles = int((support == 1).sum())
    # Strays around one large block are no sign of a hull that was stopped early.
    if is_stopped and singles >= max(_NEARLY_ALL * len(support), support.sum() / 4, 3):
        first = row_text(learned.examples.table, blockers[0])
        return [
            f"Nearly all blocks are single points, so it may miss {singles / support.sum():.0%} of new positives. "
            f"The negative on {first} lies between two close positives and stops every block. Check its label. "
            "If the classes overlap or labels may be wrong, pass --noise auto; if not, try --strategy local."
        ]
    if finding := fallen_apart(support):
        return [f"{finding} If the classes overlap or labels may be wrong, pass --noise auto."]
    return []


def _facts(learned: _HullOfRows, model: HullModel, options: LearnOptions) -> Document:
    table = learned.examples.table
    tight = learned.tight
    blockers = learned.blockers
    facts = model.facts() | volume_facts(model)
    facts |= {
        "theta_limit": tight.theta_limit if len(blockers) else None,
        "strategy": tight.strategy,
        "n_positives": len(learned.inside),
        "n_negatives": len(learned.outside),
        "n_left_out": table.n_rows - len(learned.examples.rows),
        "n_positives_inside": learned.n_positives_inside(),
    }
    if options.noise == "auto":
        facts["set_aside"] = table.places[learned.strays].tolist()
    facts |= learned.scores
    facts["guarantee"] = _guarantee_facts(learned)
    facts["learner"] = tight.learner
    if options.widen:
        facts["extrapolated"] = _extrapolated(tight, model)
    facts["n_negatives_inside"] = learned.n_negatives_inside() if options.noise else 0
    facts["n_blockers"] = len(blockers)
    facts["blockers"] = [
        {"line": int(table.places[row]), "row": dict(zip(table.own_columns, table.cells(row), strict=True))}
        for row in blockers[:_LISTED]
    ]
    return facts


def _guarantee_facts(learned: _HullOfRows) -> Document | None:
    if (guarantee := learned.final.saved_guarantee) is None:
        return None
    lines = learned.examples.table.places[learned.inside[guarantee.support]]
    return write_guarantee(guarantee) | {"support_lines": lines.tolist()}


def _lines(learned: _HullOfRows, model: HullModel, options: LearnOptions) -> Iterator[str]:
    examples = learned.examples
    tight = learned.tight
    strays = learned.strays
    yield _headline(learned, model.notes.concept, options)
    if len(strays):
        share = len(strays) / len(examples.rows)
        yield (
            f"Set aside as strays, on the wrong side of the edge: {counted(len(strays), 'row')} ({share:.1%}), "
            f"on {places(examples.table, strays)}."
        )
        if len(strays) > 3 and not options.set_aside:
            yield "To look at them all, pass --set-aside strays.csv."
    elif tight.learner == HULL:
        yield from _range_lines(learned, model.traits)
    if options.noise == "auto":
        all_kept = "" if len(strays) else " No label looks wrong, so no row was set aside."
        yield f"Learner: {tight.learner}.{all_kept}"
    if options.widen:
        yield from _widening_lines(learned, model)
    if guarantee := learned.final.saved_guarantee:
        yield from sentences_of(guarantee)
    elif options.noise != "auto":
        yield "There is no guarantee, which takes independent points and an exact hull. Test it with weakhull score."
    yield from hull_score_lines(learned.scores)
    yield from setting_lines(model, options)
    yield from block_lines(model, support_of(learned.final, examples.points(learned.inside)), "positives")


def _headline(learned: _HullOfRows, concept: str, options: LearnOptions) -> str:
    n_held = learned.n_positives_inside()
    n_wrong = learned.n_negatives_inside() if options.noise else 0
    held = "all" if n_held == len(learned.inside) else f"{n_held:,} of the"
    wrong = f"{n_wrong:,}" if n_wrong else "none"
    return (
        f"{counted(learned.final.n_blocks, 'block holds', 'blocks hold')} {held} "
        f"{counted(len(learned.inside), 'positive')} ({concept}) "
        f"and {wrong} of the {counted(len(learned.outside), 'negative')}."
    )


def _range_lines(learned: _HullOfRows, traits: Traits) -> Iterator[str]:
    tight = learned.tight
    blockers = learned.blockers
    if not len(blockers):
        yield f"This is the hull for all θ >= {rounded(tight.theta)}{traits.unit}: no negative stops it."
        return
    first = row_text(learned.examples.table, blockers[0])
    if tight.theta_limit == tight.theta:
        yield f"No θ keeps every negative out: the hull holds {first} from the start. Blocks joined where they could."
        return
    limit = rounded(tight.theta_limit or 0) + traits.unit
    if tight.strategy == "local":
        yield f"One θ for all blocks must stay below {limit}; these went on joining where they could."
    else:
        yield f"This is the hull for {rounded(tight.theta)} <= θ < {limit}."
    least = "at least " if traits.is_finite else ""  # the closure stops at the first that it meets
    more = f", and {least}{counted(len(blockers) - 1, 'more negative')}" if len(blockers) > 1 else ""
    yield f"At θ = {limit} it would take in {first}{more}."


def _widening_lines(learned: _HullOfRows, model: HullModel) -> Iterator[str]:
    before = learned.tight.n_blocks
    line = "Each block was then widened halfway to the negatives."
    if spared := before - learned.final.n_blocks:
        line += f" Others grew over {spared:,} of the {before:,}, which {'is' if spared == 1 else 'are'} left out."
    yield line
    share = _extrapolated(learned.tight, model)
    part = "What was added" if share is None else f"{share:.0%} of the widened hull"
    yield f"{part} is extrapolated: it lies outside the tight hull, where no positive has been seen."


def _extrapolated(tight: Hull, wide: HullModel) -> float | None:
    """The share of the widened hull that lies outside the tight one, if that is quick to find."""
    _, before = HullModel(tight).volumes() or (None, None)
    _, after = wide.volumes() or (None, None)
    if before is None or not after or not math.isfinite(after):
        return None
    return max(1 - before / after, 0)
