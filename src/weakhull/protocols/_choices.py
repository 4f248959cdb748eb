"""The types of arguments that choose among names, and of blocks, so that a type checker can catch a slip."""

from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeVar

SpaceName = Literal["boxes", "polygons", "polytopes", "sphere", "lonlat", "hamming"]
Strategy = Literal["global", "local"]
Outside = Literal["nearest", "abstain"]
Noise = float | Literal["auto"]
Weighting = Literal["auto", "counts", "importance"]

if TYPE_CHECKING:  # only a checker knows defaults of type variables before Python 3.13
    import typing_extensions

    Block = typing_extensions.TypeVar("Block", default=Any, covariant=True)
else:
    Block = TypeVar("Block", covariant=True)


class _BuiltIn(Protocol[Block]):
    @property
    def _block_type(self) -> Block: ...


class _Own(Protocol[Block]):
    def singleton(self, point: Any, /) -> Block: ...


SpaceOf = _BuiltIn[Block] | _Own[Block] | SpaceName

# The learners, as users name them.
HULL = "hull"
LIKELIHOOD = "likelihood"
DENSE = "dense"
DECISION_LIST = "decision-list"
VOTES = "votes"
