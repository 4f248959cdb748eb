"""What a hull is, by the way that it came about. Each kind has only the fields that mean something for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from weakhull.basics import counted, rounded
from weakhull.basics._documents import Document, expect, field, numbers, read_length, write_length
from weakhull.basics._wording import percent, rounded_down
from weakhull.engines._tolerance import as_given, reach
from weakhull.hulls._design_report import DesignReport, write_report
from weakhull.hulls._guarantee import Guarantee, read_guarantee, write_guarantee
from weakhull.hulls._held_share import HeldShare, KnownShare
from weakhull.protocols._choices import HULL, LIKELIHOOD
from weakhull.protocols._pickling import State, reduced
from weakhull.selection._backing import Backing
from weakhull.spaces._blockwise import BlockRegion


class Strays(NamedTuple):
    """The examples that `learn(noise="auto")` or `hull(cover=...)` set aside."""

    positives: tuple[int, ...] = ()
    negatives: tuple[int, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, self._asdict())

    @classmethod
    def _from_state(cls, state: State) -> "Strays":
        return cls(**state)


class Stop(NamedTuple):
    """Where `learn` had to stop: the θ at which one negative too many enters, and the negatives that enter there."""

    limit: float
    blockers: tuple[int, ...]


def _length(length: float, unit: str) -> str:
    return f"{rounded(as_given(length))}{unit}"


class Origin:
    """Here are the answers that a hull gives to a question that does not apply to its kind."""

    theta = 0.0
    stop: Stop | None = None
    strays = Strays()
    strategy = "global"
    learner = HULL
    cover: float | None = None
    kept: float | None = None  # the share of the points that the cover really took
    buffer = 0.0
    holds: float | None = None
    held_out: HeldShare = KnownShare(None)
    tight: BlockRegion | None = None
    probability: float | None = None
    backing: Backing | None = None
    guarantee: Guarantee | None = None
    design: DesignReport | None = None
    given: tuple[tuple[str, str], ...] = ()  # columns, each with its value

    inexactness = ""
    """Why it is not the plain answer of `hull` or `learn`."""

    is_hull = False
    """Whether the blocks are the whole θ-convex hull of some points. Then they are apart, and can be extended."""

    @property
    def longest_way(self) -> float:
        """The greatest θ that gives these blocks, up to which the ways between their points belong to them."""
        if not self.is_hull:
            return math.inf
        if self.stop is None:
            return as_given(self.theta)
        return max(as_given(self.theta), self.stop.limit / reach(reach(1.0)))

    @property
    def share(self) -> float | None:
        """By which nested ranges are told apart."""
        return self.holds or self.cover

    @property
    def falls_short(self) -> bool:
        """Whether held-out points back less than it was to hold."""
        return reach(self.held_out.value or 0) < self.holds if self.holds else False

    @property
    def covering(self) -> str:
        """Few points, or ties, make a cover keep another share than it was asked for."""
        if self.cover is None:
            return ""
        if self.kept is None or abs(self.kept - self.cover) < 0.02:
            return f", covering {percent(self.cover)}"
        return f", covering {self.kept:.0%} (asked for {percent(self.cover)})"

    @property
    def proviso(self) -> str:
        return " and ".join(f"{name} = {value}" for name, value in self.given)

    def words(self, unit: str) -> str:
        """To follow the number of blocks."""
        if count := len(self.strays.positives) + len(self.strays.negatives):
            return f", with {counted(count, 'example')} set aside"
        if self.learner == LIKELIHOOD:
            return ", fitted by likelihood"
        if self.strategy == "local":
            return f", joined locally from θ = {_length(self.theta, unit)}"
        if self.stop is None:
            return f" at θ = {_length(self.theta, unit)}"
        if as_given(self.stop.limit) == math.inf:
            return f" for θ ≥ {_length(self.theta, unit)}"
        return f" for {_length(self.theta, '')} ≤ θ < {_length(self.stop.limit, unit)}"


@dataclass(frozen=True, kw_only=True)
class Exact(Origin):
    """The θ-convex hull of some points. From `learn` it has a stop; its strays are negatives that no θ keeps out."""

    theta: float
    stop: Stop | None = None
    strays: Strays = Origin.strays
    guarantee: Guarantee | None = None
    held_out: HeldShare = Origin.held_out

    is_hull = True


@dataclass(frozen=True, kw_only=True)
class Relaxed(Origin):
    """The answer of `learn`, after its blocks went on joining locally, or small ones were dropped."""

    theta: float
    stop: Stop | None
    strategy: str
    strays: Strays = Origin.strays

    inexactness = "blocks of this one were joined locally or dropped"


@dataclass(frozen=True, kw_only=True)
class Covered(Origin):
    """The θ-convex hull of the most central share of the points."""

    theta: float
    cover: float
    kept: float | None
    strays: Strays
    held_out: HeldShare

    is_hull = True
    inexactness = "this one covers only a share of its points"

    def words(self, unit: str) -> str:
        return f" at θ = {_length(self.theta, unit)}{self.covering}"


@dataclass(frozen=True, kw_only=True)
class Buffered(Origin):
    """An exact or a covered hull, with all that is within a distance of it."""

    theta: float
    buffer: float
    cover: float | None
    kept: float | None
    strays: Strays
    held_out: HeldShare

    inexactness = "this one was buffered"

    def words(self, unit: str) -> str:
        return f" at θ = {_length(self.theta, unit)}{self.covering}, buffered by {_length(self.buffer, unit)}"


@dataclass(frozen=True, kw_only=True)
class Holding(Origin):
    """The range that was chosen to hold a share of new points. Its held-out share is less if they are too few."""

    holds: float
    held_out: HeldShare
    theta: float
    cover: float
    kept: float | None
    buffer: float
    strays: Strays

    inexactness = "this one was chosen on held-out points"

    def words(self, unit: str) -> str:
        backed = rounded_down(reach(self.held_out.value or 0))
        share = backed if self.falls_short else self.holds
        return (
            f" for {percent(share)} of new points (θ = {_length(self.theta, unit)}, cover {percent(self.cover)}, "
            f"buffer {_length(self.buffer, unit)})"
        )


@dataclass(frozen=True, kw_only=True)
class Widened(Origin):
    """Another hull, grown halfway to some negatives. In a space of coordinates, `tight` has what each block was."""

    theta: float
    strategy: str
    learner: str
    tight: BlockRegion | None

    inexactness = "this one was widened"

    def words(self, unit: str) -> str:
        return ", widened"


@dataclass(frozen=True, kw_only=True)
class Fitted(Origin):
    """Regions that set some examples aside. θ and the stop are those of the exact answer for all other examples."""

    learner: str
    strays: Strays
    theta: float
    stop: Stop | None

    strategy = "local"
    inexactness = "this one was fitted to noisy labels"


@dataclass(frozen=True, kw_only=True)
class Probable(Origin):
    """Where a classifier's class, or a pass in a `design`, has this probability, if other columns are as given."""

    probability: float
    given: tuple[tuple[str, str], ...]
    backing: Backing | None = None
    design: DesignReport | None = None

    strategy = "local"
    learner = LIKELIHOOD
    inexactness = "this one is where a model gives a high probability"

    def words(self, unit: str) -> str:
        given = f", given {self.proviso}" if self.given else ""
        backing = f"; {self.backing}" if self.backing and not self.design else ""
        return f", with a probability of {self.probability:g} or more{given}{backing}"


def given_texts(given: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    """For `Probable.given`."""
    return tuple((name, str(value).removesuffix(".0")) for name, value in given.items())


def write_origin(origin: Origin, metadata: Document) -> Document:
    """The fields of a hull in a model file, but for its blocks and their tight ones."""
    stop = origin.stop
    document: Document = {
        "theta": write_length(as_given(origin.theta)),
        "theta_limit": None if stop is None else write_length(as_given(stop.limit)),
        "blockers": [] if stop is None else list(stop.blockers),
        "strategy": origin.strategy,
        "complete": origin.is_hull,
        "metadata": metadata,
    }
    if any(origin.strays):
        document["set_aside"] = {side: list(rows) for side, rows in origin.strays._asdict().items()}
    if origin.cover:
        document["cover"] = origin.cover
    if origin.kept is not None:
        document["kept"] = origin.kept
    if origin.holds:
        document["holds"] = origin.holds
    if origin.held_out.value is not None:
        document["held_out"] = origin.held_out.value
    if origin.buffer:
        document["buffer"] = origin.buffer
    if isinstance(origin, Widened):
        document["widened"] = True
    if origin.learner != HULL:
        document["learner"] = origin.learner
    if origin.probability:
        document["probability"] = origin.probability
    if origin.backing:
        document["backing"] = origin.backing._asdict()
    if origin.guarantee:
        document["guarantee"] = write_guarantee(origin.guarantee)
    if origin.design:
        document["design"] = write_report(origin.design)
    if origin.given:
        document["given"] = dict(origin.given)
    return document


def _positions(holder: Any, key: str) -> tuple[int, ...]:
    return tuple(numbers(field(holder, key, list), f"the {key}", (None,), 2**63 - 1).tolist())


def _share(document: Document, key: str) -> float | None:
    if key not in document:
        return None
    share: float = field(document, key, float)
    expect(0 <= share <= 1, f"the share {key!r} is out of range")
    return share


def read_origin(document: Document, tight: BlockRegion | None) -> Origin:
    """A file does not name the kind, so the fields that it has tell."""
    theta = read_length(field(document, "theta", int, float, str), "theta")
    blockers = _positions(document, "blockers")
    limit = field(document, "theta_limit", int, float, str, None)
    stop = None if limit is None else Stop(read_length(limit, "theta_limit"), blockers)
    strategy = field(document, "strategy", str)
    expect(strategy in ("global", "local"), "the strategy is not known")
    is_hull = field(document, "complete", bool)
    learner = field(document, "learner", str) if "learner" in document else HULL
    cover = _share(document, "cover")
    kept = _share(document, "kept")
    held_out = KnownShare(_share(document, "held_out"))
    strays = Strays()
    if "set_aside" in document:
        strays = Strays(*(_positions(document["set_aside"], side) for side in Strays._fields))

    if "probability" in document:
        given = field(document, "given", dict) if "given" in document else {}
        values = tuple((name, field(given, name, str)) for name in given)
        backing = None
        if "backing" in document:
            own = field(document, "backing", dict)
            backing = Backing(
                field(own, "inside", int), field(own, "passed", int), field(own, "lower_bound", float)
            )
        design = DesignReport._from_state(field(document, "design", dict)) if "design" in document else None
        return Probable(
            probability=field(document, "probability", float), given=values, backing=backing, design=design
        )
    if document.get("widened") is True:
        return Widened(theta=theta, strategy=strategy, learner=learner, tight=tight)
    buffer = read_length(document.get("buffer", 0), "the buffer")
    if holds := _share(document, "holds"):
        return Holding(
            holds=holds,
            held_out=held_out,
            theta=theta,
            cover=cover or 1.0,
            kept=kept,
            buffer=buffer,
            strays=strays,
        )
    if buffer:
        return Buffered(theta=theta, buffer=buffer, cover=cover, kept=kept, strays=strays, held_out=held_out)
    if cover:
        return Covered(theta=theta, cover=cover, kept=kept, strays=strays, held_out=held_out)
    if learner != HULL:
        return Fitted(learner=learner, strays=strays, theta=theta, stop=stop)
    if is_hull:
        guarantee = read_guarantee(field(document, "guarantee", dict)) if "guarantee" in document else None
        return Exact(theta=theta, stop=stop, strays=strays, guarantee=guarantee, held_out=held_out)
    return Relaxed(theta=theta, stop=stop, strategy=strategy, strays=strays)


def origin_in_old_pickle(attributes: State) -> Origin:
    """Up to format 3, a hull had a loose attribute for each field of its file."""
    document = {
        "theta": write_length(float(attributes["_theta"])),
        "theta_limit": None if attributes["_limit"] is None else write_length(float(attributes["_limit"])),
        "blockers": list(attributes["_blockers"]),
        "strategy": attributes["_strategy"],
        "complete": bool(attributes["_complete"]),
        "widened": attributes.get("_is_widened"),
        "set_aside": {
            side: list(rows) for side, rows in attributes.get("_strays", Strays())._asdict().items()
        },
    }
    for key in ("cover", "buffer", "learner", "probability", "given"):
        if value := attributes.get(f"_{key}"):
            document[key] = value
    return read_origin(document, attributes.get("_tight"))
