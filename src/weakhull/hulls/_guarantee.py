"""What an exact hull promises of new examples."""

from dataclasses import asdict, dataclass
from dataclasses import field as dataclass_field
from typing import Self

from weakhull.basics import counted
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.basics._wording import at_most, percent
from weakhull.protocols._pickling import Picklable, State


@dataclass(frozen=True)
class Guarantee(Picklable):
    """Upper bounds on how often a hull is wrong on new examples. `Hull.guarantee` makes these.

    Each bound holds with the confidence by itself. Printing gives them as a sentence, with their assumption.

    Parameters
    ----------
    missed : float
        At most this share of new positives lies outside.
    let_in : float or None
        At most this share of new negatives lies inside. None without negatives.
    error : float or None
        At most this share of all new examples is wrong, if the classes are as common as before. None without
        negatives.
    support : list of int
        The positions of some positives that give the same hull. The fewer, the lower the bounds.
    confidence : float
        The chance that the examples were not so unlucky that a bound fails.
    n_positives, n_negatives : int
        The examples that back it. Copies of a point count as one.
    theta_was_given : bool
        Whether the hull is from `hull`. It then assumes that θ was chosen without looking at these points.
    """

    missed: float
    let_in: float | None
    error: float | None
    support: list[int] = dataclass_field(repr=False, hash=False)
    confidence: float
    n_positives: int
    n_negatives: int
    theta_was_given: bool

    def __str__(self) -> str:
        return " ".join(sentences_of(self))

    def _claim(self) -> str:
        lead = f"With {percent(self.confidence)} confidence"
        missed = f"misses at most {at_most(self.missed)} of new positives"
        if self.let_in is None or self.error is None:
            return f"{lead}, it {missed}."
        return (
            f"{lead} each, it {missed}, lets in at most {at_most(self.let_in)} of new negatives, "
            f"and is wrong on at most {at_most(self.error)} of both together."
        )

    def _assumption(self) -> str:
        examples = counted(self.n_positives, "positive")
        if self.n_negatives:
            examples += f" and {counted(self.n_negatives, 'negative')}"
        theta = ", and that θ was chosen without looking at them" if self.theta_was_given else ""
        return (
            f"That assumes that the {examples} are independent draws from the same source as new ones{theta}."
        )

    def _state(self) -> State:
        return asdict(self)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls(**state)


def sentences_of(guarantee: Guarantee) -> tuple[str, str]:
    return guarantee._claim(), guarantee._assumption()


def write_guarantee(guarantee: Guarantee) -> Document:
    return asdict(guarantee)


def read_guarantee(document: Document) -> Guarantee:
    guarantee = Guarantee(
        missed=field(document, "missed", float),
        let_in=field(document, "let_in", float, None),
        error=field(document, "error", float, None),
        support=numbers(field(document, "support", list), "the support", (None,), 2**63 - 1).tolist(),
        confidence=field(document, "confidence", float),
        n_positives=field(document, "n_positives", int),
        n_negatives=field(document, "n_negatives", int),
        theta_was_given=field(document, "theta_was_given", bool),
    )
    shares = guarantee.missed, guarantee.let_in or 0, guarantee.error or 0, guarantee.confidence
    expect(all(0 <= share <= 1 for share in shares), "a share of the guarantee is out of range")
    return guarantee
