"""The options that several jobs share. A field has the name of its flag."""

from dataclasses import dataclass, field

from weakhull.basics import InputError
from weakhull.basics._atomic import suffix_of
from weakhull.files._options import ColumnChoice, ReadOptions, StreetOptions, split
from weakhull.protocols._registry import traits_named
from weakhull.protocols._traits import Traits

Scale = str | float | list[float] | dict[str, float] | None


@dataclass(frozen=True)
class DataFile:
    """FILE: how to read it, and what its columns are for."""

    path: str | None = None
    read: ReadOptions = field(default_factory=ReadOptions)
    choice: ColumnChoice = field(default_factory=ColumnChoice)


@dataclass(frozen=True)
class SpaceOptions:
    """Which space to work in, and the second file that a graph or a metric comes from."""

    space: str | None = None
    lonlat: bool = False
    scale: str | None = None

    graph: str | None = None
    weight: str | None = None
    ends: str | None = None
    isolated: bool = False
    drop_unknown: bool = False

    tolerance: float | None = None
    max_distance: float | None = None
    join_crossings: bool = False
    graph_crs: str | None = None
    loose_ends: str | None = None

    matrix: str | None = None
    rounding: float | None = None
    metric: str | None = None
    epsilon: str | None = None
    check: str | None = None

    graph_header: bool | None = None
    graph_where: tuple[str, ...] = ()
    graph_sheet: str | None = None
    graph_delimiter: str | None = None
    graph_skip_lines: int | None = None

    @property
    def name(self) -> str:
        if self.graph:
            return "graph"
        if self.lonlat and self.space != "sphere":
            return "lonlat"
        if self.space:
            return self.space
        return "metric" if self.matrix or self.metric else "boxes"

    @property
    def traits(self) -> Traits:
        return traits_named(self.name)

    @property
    def streets(self) -> StreetOptions:
        lonlat = self.lonlat and bool(self.graph)
        return StreetOptions(self.tolerance, self.max_distance, self.join_crossings, self.graph_crs, lonlat)

    def parsed_scale(self) -> Scale:
        """As a space takes it."""
        if not self.scale:
            return None
        if self.scale in ("range", "std"):
            return self.scale
        if "=" in self.scale:
            return numbers_by_name(self.scale, "scale")
        try:
            units = [float(one) for one in split(self.scale)]
        except ValueError:
            raise InputError(
                f"--scale is {self.scale!r}.",
                advice="Give range, std, or lengths such as age=10,dose=0.5.",
                option="scale",
            ) from None
        return units if len(units) > 1 else units[0]


@dataclass(frozen=True)
class Picture:
    """Where to draw the result, if at all, and how."""

    plot: str | None = None
    columns: str | None = None
    coordinates: str | None = None

    @property
    def is_page(self) -> bool:
        return suffix_of(self.plot or "") in ("html", "htm")


@dataclass(frozen=True)
class LearningOptions:
    """What `hull`, `learn`, `fit` and `ask` all take."""

    file: DataFile
    space: SpaceOptions = SpaceOptions()
    picture: Picture = Picture()
    output: str | None = None
    as_json: bool = False


@dataclass(frozen=True)
class StudyOptions:
    """What `design` and `ask` are told of the runs."""

    spec: tuple[str, ...] = ()
    probability: float = 0.95
    given: str | None = None
    lost: str = "skip"


def numbers_by_name(text: str, option: str) -> dict[str, float]:
    """From a text such as a=2,b=-1. A name alone stands for 1."""
    pairs = (one.rsplit("=", 1) if "=" in one else (one, "1") for one in split(text))
    try:
        return {name.strip(): float(value) for name, value in pairs}
    except ValueError:
        raise InputError(
            f"--{option} is {text!r}.",
            advice="Give a number for each name, as in age=10,dose=0.5.",
            option=option,
        ) from None
