"""The values of the shared flags, and which of them go together."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import click

from weakhull.basics import InputError
from weakhull.files._options import READING_FLAGS, ColumnChoice, ReadOptions, StreetOptions, split
from weakhull.protocols._registry import traits_named

if TYPE_CHECKING:
    from weakhull.protocols._traits import Traits


def numbers_by_name(text: str, flag: str) -> dict[str, float]:
    """From a text such as a=2,b=-1. A name alone stands for 1."""
    pairs = (one.rsplit("=", 1) if "=" in one else (one, "1") for one in split(text))
    try:
        return {name.strip(): float(value) for name, value in pairs}
    except ValueError:
        raise InputError(
            f"{flag} is {text!r}.", advice="Give a number for each name, as in age=10,dose=0.5."
        ) from None


@dataclass(frozen=True)
class Flags(ColumnChoice):
    """The shared flags as given. A command that lacks one leaves its default."""

    read: ReadOptions = field(default_factory=ReadOptions)
    file: str | None = None
    space: str | None = None
    lonlat: bool = False
    scale: str | None = None
    output: str | None = None
    plot: str | None = None
    columns: str | None = None
    coordinates: str | None = None
    as_json: bool = False
    graph: str | None = None
    weight: str | None = None
    ends: str | None = None
    isolated: bool = False
    drop_unknown: bool = False
    rounding: float | None = None
    graph_sheet: str | None = None
    set_aside: str | None = None
    matrix: str | None = None
    metric: str | None = None
    epsilon: str | None = None
    check: str | None = None
    graph_header: bool | None = None
    graph_delimiter: str | None = None
    graph_skip_lines: int | None = None
    graph_where: tuple[str, ...] = ()
    graph_crs: str | None = None
    tolerance: float | None = None
    max_distance: float | None = None
    join_crossings: bool = False
    loose_ends: str | None = None

    @classmethod
    def of(cls, given: dict[str, Any], needs_positive: bool = False) -> "Flags":
        read: Any = {name: None if (one := given.pop(name)) == () else one for name in READING_FLAGS}
        flags = cls(read=ReadOptions(**read), **given)
        if flags.outcomes and flags.positive:
            raise click.UsageError("--at-least and --at-most say which rows are positive. Drop --positive.")
        if needs_positive and not (flags.positive or flags.outcomes):
            raise click.UsageError(
                "Missing option '--positive'. If the label is a number, give --at-least or --at-most."
            )
        return replace(flags, positive=flags.outcomes[:1]) if flags.outcomes else flags

    @property
    def streets(self) -> StreetOptions:
        lonlat = self.lonlat and bool(self.graph)
        return StreetOptions(self.tolerance, self.max_distance, self.join_crossings, self.graph_crs, lonlat)

    @property
    def space_name(self) -> str:
        if self.graph or (self.lonlat and self.space != "sphere"):
            return "graph" if self.graph else "lonlat"
        return self.space or ("metric" if self.matrix or self.metric else "boxes")

    @property
    def scale_given(self) -> Any:
        """As a space takes it."""
        if self.scale in (None, "range", "std"):
            return self.scale
        if "=" in str(self.scale):
            return numbers_by_name(str(self.scale), "--scale")
        try:
            units = [float(one) for one in split(self.scale)]
        except ValueError:
            raise InputError(
                f"--scale is {self.scale!r}.", advice="Give range, std, or lengths such as age=10,dose=0.5."
            ) from None
        return units if len(units) > 1 else units[0]

    @property
    def traits(self) -> "type[Traits]":
        return traits_named(self.space_name)

    def __post_init__(self) -> None:
        """A flag that would do nothing is a mistake, and is not passed over."""
        bounds = [limit for limit in (self.at_least, self.at_most) if limit is not None]
        if not all(map(math.isfinite, bounds)) or bounds != sorted(bounds):
            raise click.UsageError(
                "--at-least and --at-most take finite numbers, and the first must not be greater."
            )
        if self.exclude and (self.matrix or (self.graph and self.vertex)):
            raise click.UsageError("Vertices have no features. Drop --exclude.")
        if self.graph and (self.space or self.matrix):
            raise click.UsageError("--graph is a space of its own. Drop --space and --matrix.")
        if (self.streets != StreetOptions() or self.loose_ends or self.graph_where) and not self.graph:
            raise click.UsageError(
                "--tolerance, --max-distance, --join-crossings, --loose-ends, --graph-crs and --graph-where "
                "need --graph."
            )
        if self.lonlat and self.space not in (None, "polygons", "sphere"):
            raise click.UsageError("--lonlat works with polygons only. Drop --space.")
        if (self.weight or self.ends or self.isolated) and not self.graph:
            raise click.UsageError("--weight, --ends and --isolated need --graph.")
        if (self.matrix or self.metric or self.epsilon or self.check) and self.traits.source != "metric":
            raise click.UsageError("--matrix, --metric, --epsilon and --check need --space metric.")
        if self.drop_unknown and (self.isolated or not (self.graph or self.matrix)):
            raise click.UsageError(
                "--drop-unknown needs --graph or --matrix, and does not go with --isolated."
            )
        if self.rounding is not None and not (self.matrix or self.metric == "precomputed"):
            raise click.UsageError("--rounding needs --matrix or --metric precomputed.")
        if self.matrix and self.metric not in (None, "precomputed"):
            raise click.UsageError("--matrix gives the distances. Drop --metric.")
        if self.features and (self.matrix or (self.graph and self.vertex)):
            raise click.UsageError(
                "Vertices have no --features. To place them in a picture, use --coordinates."
            )
        if self.scale and not self.traits.takes_scale:
            raise click.UsageError("--scale works with boxes and polytopes only.")
        if self.categorical and not self.traits.mixes_kinds:
            raise click.UsageError("--categorical works with boxes and polytopes only.")
