"""The numbers that were chosen by trial, and the data that they were chosen on.

They weigh one answer against another. Numbers that only bound the work of a search stand beside that search.
docs/performance.md reports on other splits and draws than those named here.
"""

from typing import NamedTuple


class Selection(NamedTuple):
    """For choosing among learners. Costs are in errors on the training rows.

    Chosen on KEEL's 43 tables, the 14 noisy tables and the 14 region sets (splits 0 to 2), the states of
    examples/airports.csv, and planted discs and ellipsoids (draws 0 to 2).
    """

    # The cost of each condition; or of each block, where blocks are shapes.
    part: float = 0.4
    # A default rule describes no class, and counts as so many conditions against pure rules, which describe all.
    default_rule: float = 7.0
    # Where errors are counted on held-out rows, each rule counts as so many conditions, whatever its length.
    held_out_rule: float = 1.25
    # The cost of a block that is there for one lone example; and the most of its neighbours that share its label,
    # beyond the share of all labels that are strays.
    lone: float = 2.75
    lone_vote: float = 0.1
    # As shares of the errors of guessing. Pure rules are tried if a forest makes at most the first; or, where no
    # forest is asked, if the decision list makes at most the second.
    clean: float = 0.35
    clean_without_forest: float = 0.02
    # A widened hull may have n times the faces of the fitted regions, if their score is n times this share.
    growth: float = 0.013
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


SELECTION = Selection()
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
