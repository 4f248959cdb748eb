"""How a hull does on examples that it has not seen."""

from dataclasses import asdict, dataclass
from typing import Self

from weakhull.basics import counted
from weakhull.basics._wording import percent
from weakhull.protocols._pickling import Picklable, State
from weakhull.selection._shares import exact_interval


@dataclass(frozen=True)
class Score(Picklable):
    """The shares of new examples that lie inside a hull, with exact intervals. `Hull.score` makes these.

    The intervals are Clopper and Pearson's, for independent examples. A class without examples has None for both.

    Parameters
    ----------
    n_positives, n_found : int
        The positives, and those of them that are inside.
    n_negatives, n_let_in : int
        The same for the negatives.
    confidence : float
        Of each interval.
    """

    n_positives: int
    n_found: int
    n_negatives: int
    n_let_in: int
    confidence: float

    @property
    def found(self) -> float | None:
        """The share of the positives that are inside."""
        return self.n_found / self.n_positives if self.n_positives else None

    @property
    def let_in(self) -> float | None:
        """The share of the negatives that are inside."""
        return self.n_let_in / self.n_negatives if self.n_negatives else None

    @property
    def found_interval(self) -> tuple[float, float] | None:
        """The least and the greatest that `found` may be on all new positives."""
        return self._interval(self.n_found, self.n_positives)

    @property
    def let_in_interval(self) -> tuple[float, float] | None:
        """The least and the greatest that `let_in` may be on all new negatives."""
        return self._interval(self.n_let_in, self.n_negatives)

    def _interval(self, count: int, total: int) -> tuple[float, float] | None:
        return exact_interval(count, total, 1 - self.confidence) if total else None

    def _line(self, verb: str, count: int, total: int, noun: str) -> str:
        low, high = exact_interval(count, total, 1 - self.confidence)
        return (
            f"{verb} {count:,} of {counted(total, noun)}: {count / total:.1%} "
            f"({percent(self.confidence)} interval: {low:.1%} to {high:.1%})."
        )

    def __str__(self) -> str:
        lines = []
        if self.n_positives:
            lines.append(self._line("Found", self.n_found, self.n_positives, "positive"))
        if self.n_negatives:
            lines.append(self._line("Let in", self.n_let_in, self.n_negatives, "negative"))
        return "\n".join(lines)

    def _state(self) -> State:
        return asdict(self)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls(**state)
