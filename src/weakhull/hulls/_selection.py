"""The one step by which a learner is chosen: candidates, one score, one choice.

The score estimates the errors on new examples: those on the training examples, and a cost for each part that was
fitted to them. This is the cost-complexity of Breiman, Friedman, Olshen and Stone (1984), "Classification and
regression trees".
"""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from weakhull.basics._tuning import SELECTION

T = TypeVar("T")

HULL = "hull"
LIKELIHOOD = "likelihood"
DECISION_LIST = "decision-list"
VOTES = "votes"


class Candidate(NamedTuple, Generic[T]):
    learner: str
    answer: T
    errors: float
    size: float  # its conditions; or its blocks, where those are shapes

    @property
    def score(self) -> float:
        return self.errors + SELECTION.part * self.size


def choose(candidates: Iterable[Candidate[T] | None]) -> Candidate[T]:
    """The first of those with the least score. A learner that does not suit the data offers None."""
    return min(filter(None, candidates), key=lambda candidate: round(candidate.score, 9))
