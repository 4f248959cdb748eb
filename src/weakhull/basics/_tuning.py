"""The numbers that were chosen by trial, and the data that they were chosen on.

They weigh one answer against another. Numbers that only bound the work of a search stand beside that search.
docs/performance.md reports on other splits and draws than those named here.
"""

from typing import NamedTuple


class Choosing(NamedTuple):
    """For held-out rows. Chosen on the noisy tables, the region sets and 18 of KEEL's tables (split 0), on 5 to 40 rows
    a class from 14 tables, and on made-up tables of 20 to 300 rows, with and without a pattern.
    """

    # A lead of this share of the loss of guessing is clear, however few the rows are.
    clear_lead: float = 0.04
    # The nats that the best stretch may gain by chance. One that gains just so much is halved.
    chance_gain: float = 1.5
    # And the nats that a floor must add to that.
    floor_gain: float = 3.0
    # Rows without any pattern that are imagined among the held-out ones, so that few rows never give certainty.
    doubtful_rows: float = 0.4
    # Folds share their training rows, so their mean varies this much more than that of independent rows. Without it,
    # the 95% interval of the accuracy held in 89% of the draws of benchmarks/stated_odds.py.
    variance_of_folds: float = 1.5


class Smoothing(NamedTuple):
    """For the decision list. Chosen on KEEL's 43 tables and the 14 noisy tables (splits 0 to 2)."""

    # The nats by which a forest must beat a decision list of one rule, for chance not to explain it.
    clearly: float = 12.0


class Likelihood(NamedTuple):
    """For regions that are fitted by likelihood. Costs are in nats.

    Chosen on the 14 region sets, the 12 noisy tables of two classes and five of KEEL's tables (splits 0 to 7), and on
    planted discs (draws 0 to 2).
    """

    # The penalty of a term is the first, plus the second times the log of the number of terms to choose from.
    term: float = 0.6
    term_by_choice: float = 0.38
    # In terms: what a block costs, what a face costs, what it costs more if it is a sum of several columns, and
    # more again if any of those is a category, which reads better as a face of its own.
    block: float = 1.0
    face: float = 1.0
    mixing: float = 1.0
    condition_in_sum: float = 3.0
    # See `Prior`.
    ridge_strength: float = 0.25
    ridge_spread: float = 0.05
    # Rows with the right label, which are imagined on each side when the floors are fitted.
    clean_rows: float = 30.0
    # Rows of the smaller class. More make the faces surer, but no more numerous.
    most_evidence: float = 10_000.0
    # The share of its penalty that a face costs if it is drawn, and not printed; and the terms that a block then costs.
    shape_strictness: float = 0.2
    shape_block: float = 10.0
    # What making one number short may cost.
    rounding: float = 0.15
    # With many classes: the share of its rows that a rule may leave to the nearest, and their greatest depth.
    rim: float = 0.15
    rim_depth: float = 2.5


class Voting(NamedTuple):
    """For strays in a space without coordinates. Chosen on planted regions with up to 20% of the labels flipped."""

    # How far a clear vote is from even, as a share of the way from one class's usual vote to the other's.
    doubt: float = 0.2
    # The share of its closest neighbours that vouches for a positive.
    sure: float = 0.75
    # A block must gain the log of the number of examples, plus the first, plus the second times the rate of strays:
    # among many strays, a block can pick its way.
    evidence: float = 3.0
    evidence_by_noise: float = 40.0
    # The shares of negatives that a block may take in, to swallow the slivers beside it.
    merging: tuple[float, ...] = (0.01, 0.04)


class RangeChoice(NamedTuple):
    """The candidates for a range that holds a share. Chosen on the tracks of six animals, and on made-up clouds."""

    # Beside ∞, θ is the extent of the points over each of these.
    parts_of_extent: tuple[int, ...] = (2, 4, 8, 16, 32)
    # Beside 1, the cover is the share times each of these.
    covers: tuple[float, ...] = (0.95, 0.8)
    # Each step down in θ must save this share of the area, over the number of points that the range is to hold.
    charge_a_step: float = 2.0
    # The held-out points that the best candidate holds by luck, if it holds few. It is none if it holds nearly all.
    # Without these two, ranges for 50% of new points held 37% of them, from 20 points.
    lucky_points: float = 5.0


class Designing(NamedTuple):
    """For a design space. Chosen on made-up processes and on concrete, in draws of their own."""

    # A model's error is widened by the held-out runs whose forecast is within about so many errors of a limit. All
    # others together count as so many runs.
    near_a_limit: float = 2.0
    other_runs: float = 8.0
    # The share of the allowed risk that the faces leave unused.
    spare: float = 0.04
    # A block has at most so many faces, with those of the ranges; but it may always have so many slanted ones.
    most_faces: int = 25
    slanted_faces: int = 12
    # The share of the safe set that twice the faces must add, and that a further block must.
    worth_more_faces: float = 0.03
    least_gain: float = 0.2
    most_blocks: int = 3
    # The share of fresh probes that may fall short of the probability, unless a block is strict. It is strict if
    # that keeps the second share of what it would hold otherwise.
    corners: float = 0.007
    strict_share: float = 0.85
    # By how much rounding a factor may move a face, beside the block's width.
    rounding: float = 0.02


CHOOSING = Choosing()
DESIGN = Designing()
HOLDING = RangeChoice()
SMOOTHING = Smoothing()
LIKELIHOOD = Likelihood()
VOTES = Voting()


class Asking(NamedTuple):
    """For `ask`. Chosen on the study's graphs, feasibility problems, discs and a DNF, in draws of their own."""

    # A point's doubt is w ** rise · (1 − w) ** fall, scaled to at most 1. w is 0 at the hull, and 1 at a negative.
    rise: float = 3.0
    fall: float = 5.0
    # Every point has so much more. More finds a new block sooner, and edges later.
    least_doubt: float = 0.2
    # The power with which a question's own doubt counts, beside that of the points around it.
    own: float = 2.0


ASKING = Asking()
