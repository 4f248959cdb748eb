"""`weakhull learn`."""

import math
from typing import Any

import numpy as np

from weakhull.basics import Ints, NoConsistentHull, counted, rounded
from weakhull.cli import _summary as summary
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._held_out import held_out, say_held_out
from weakhull.cli._outputs import check_flags, write_results
from weakhull.cli._refusals import by_lines
from weakhull.cli.inputs._examples import on_the_globe
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import with_positions
from weakhull.hulls._consistent import LearnSettings
from weakhull.hulls._hull import Hull
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._learn import learn_quietly
from weakhull.hulls._noise import count_confetti
from weakhull.hulls._selection import HULL
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import places
from weakhull.protocols._drawing import View
from weakhull.protocols._traits import Traits

_NEARLY_ALL = 0.75
_LISTED = 100  # blockers in the JSON


def run(flags: Flags, tau: float | None, widen: bool, folds: int | None, **settings: Any) -> None:
    check_flags(flags)
    examples, labels = read_examples(flags)
    assert labels is not None
    (has_label, names), table = labels.find_all(flags.positive), examples.table
    is_positive = has_label[examples.rows]
    inside, outside = examples.rows[is_positive], examples.rows[~is_positive]
    positives, negatives = examples.points(inside), examples.points(outside)
    try:
        with examples.naming_lines(positives=inside, negatives=outside):
            found, distinct = on_the_globe(
                lambda space: learn_quietly(
                    space, positives, negatives, LearnSettings(tau, **settings), in_flat=True
                ),
                examples.space,
            )
    except NoConsistentHull as refusal:
        raise by_lines(refusal, table, inside, outside, examples.notes, flags) from None
    wide = found.widened(negatives) if widen else found
    model = HullModel(wide)

    def again(own: Any, others: Any) -> Hull:
        space = (
            found.space if model.space.fixed_crs else examples.space
        )  # the sphere may have taken a map's place
        hull = learn_quietly(space, own, others, LearnSettings(tau, **settings), in_flat=True).hull
        return hull.widened(others) if widen else hull

    scores = held_out(examples, inside, outside, folds, len(model.space.points()), again)
    model.notes = with_positions(examples.notes.covering(names), model, flags)
    aside = np.sort(
        np.append(inside[list(found.set_aside.positives)], outside[list(found.set_aside.negatives)])
    )
    strays = {flags.set_aside: summary.rows_as_csv(table, aside)} if flags.set_aside else None
    view = View(positives, negatives, listing=summary.listing_of(table, np.append(inside, outside)))
    write_results(flags, model, view, strays)

    support, blockers = summary.support_of(wide, positives), outside[list(found.blockers)]
    wrong = int(found.contains(negatives).sum()) if settings["noise"] else 0
    n_held = int(wide.contains(positives).sum())
    _note_confetti(found, distinct, table, blockers)
    if flags.as_json:
        rows = [
            {
                "line": int(table.places[row]),
                "row": dict(zip(table.own_columns, table.cells(row), strict=True)),
            }
            for row in blockers[:_LISTED]
        ]
        result = (
            model.facts()
            | summary.volume_facts(model)
            | {"theta_limit": found.theta_limit if len(blockers) else None}
        )
        result |= {"strategy": found.strategy, "n_positives": len(inside), "n_negatives": len(outside)}
        result |= {"n_left_out": table.n_rows - len(examples.rows), "n_positives_inside": n_held}
        result |= {"set_aside": table.places[aside].tolist()} if settings["noise"] == "auto" else {}
        result |= scores | {"learner": found.learner}
        result |= {"extrapolated": _extrapolated(found, model)} if widen else {}
        say_json(result | {"n_negatives_inside": wrong, "n_blockers": len(blockers), "blockers": rows})
        return
    held = "all" if n_held == len(inside) else f"{n_held:,} of the"
    say(
        f"{counted(wide.n_blocks, 'block')} {'holds' if wide.n_blocks == 1 else 'hold'} {held} "
        f"{counted(len(inside), 'positive')} ({model.notes.concept}) "
        f"and {f'{wrong:,}' if wrong else 'none'} of the {counted(len(outside), 'negative')}."
    )
    if len(aside):
        share = len(aside) / len(examples.rows)
        say(
            f"Set aside as strays, on the wrong side of the edge: {counted(len(aside), 'row')} ({share:.1%}), "
            f"on {places(table, aside)}."
        )
        if len(aside) > 3 and not flags.set_aside:
            say("To look at them all, pass --set-aside strays.csv.")
    elif found.learner == HULL:
        _say_range(found, model.space, table, blockers)
    if settings["noise"] == "auto":
        say(
            f"Learner: {found.learner}.{' No label looks wrong, so no row was set aside.' * (not len(aside))}"
        )
    if widen:
        _say_widened(found, wide, model)
    say_held_out(scores)
    summary.say_remarks(model, flags)
    summary.list_blocks(model, support, "positives")


def _extrapolated(tight: Hull, wide: HullModel) -> float | None:
    """The share of the widened hull that lies outside the tight one, if that is quick to find."""
    before, after = ((model.volumes() or (None, None))[1] for model in (HullModel(tight), wide))
    return max(1 - before / after, 0) if before is not None and after and math.isfinite(after) else None


def _say_widened(tight: Hull, wide: Hull, model: HullModel) -> None:
    spared, share = tight.n_blocks - wide.n_blocks, _extrapolated(tight, model)
    say(
        "Each block was then widened halfway to the negatives."
        + f" Others grew over {spared:,} of the {tight.n_blocks:,}, which {'is' if spared == 1 else 'are'} left out."
        * bool(spared)
    )
    part = "What was added" if share is None else f"{share:.0%} of the widened hull"
    say(f"{part} is extrapolated: it lies outside the tight hull, where no positive has been seen.")


def _note_confetti(found: Hull, support: Ints, table: Table, blockers: Ints) -> None:
    """Name the way out where many blocks are tiny. `support` has the distinct positives of each."""
    is_stopped, singles = len(blockers) > 0 and found.strategy == "global", int((support == 1).sum())
    # Strays around one large block are no sign of a hull that was stopped early.
    if is_stopped and singles >= max(_NEARLY_ALL * len(support), support.sum() / 4, 3):
        notify(
            f"Nearly all blocks are single points, because the negative on {summary.row_text(table, blockers[0])} "
            "lies between two close positives and stops every block. Check its label. "
            "If the classes overlap or labels may be wrong, pass --noise auto; if not, try --strategy local."
        )
    elif tiny := count_confetti(support):
        notify(
            f"The hull has fallen apart: {tiny:,} of its {len(support):,} blocks hold fewer than five positives each. "
            "If the classes overlap or labels may be wrong, pass --noise auto."
        )


def _say_range(found: Hull, space: Traits, table: Table, blockers: Ints) -> None:
    unit = space.unit
    if not len(blockers):
        say(f"This is the hull for all θ >= {rounded(found.theta)}{unit}: no negative stops it.")
        return
    limit = rounded(found.theta_limit or 0) + unit
    if found.theta_limit == found.theta:
        first = summary.row_text(table, blockers[0])
        say(
            f"No θ keeps every negative out: the hull holds {first} from the start. Blocks joined where they could."
        )
        return
    if found.strategy == "local":
        say(f"One θ for all blocks must stay below {limit}; these went on joining where they could.")
    else:
        say(f"This is the hull for {rounded(found.theta)} <= θ < {limit}.")
    least = "at least " * space.is_finite  # the closure stops at the first that it meets
    more = f", and {least}{counted(len(blockers) - 1, 'more negative')}" if len(blockers) > 1 else ""
    say(f"At θ = {limit} it would take in {summary.row_text(table, blockers[0])}{more}.")
