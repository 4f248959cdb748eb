"""The flags that several commands share."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import click

from weakhull.basics import InputError
from weakhull.files._options import ColumnChoice, ReadOptions, split
from weakhull.protocols._registry import SPACES, traits_named

if TYPE_CHECKING:
    from weakhull.protocols._traits import Traits

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


class _Spaces(click.Choice):  # type: ignore[type-arg]
    """The spaces that are registered when the flag is read, but for those that other flags choose."""

    def __init__(self) -> None:
        self.case_sensitive = True

    @property
    def choices(self) -> list[str]:  # type: ignore[override]
        return [name for name in SPACES if name not in ("lonlat", "graph", "custom")]


def positive(help: str, required: bool = False) -> Decorator:
    return click.option(
        "--positive", metavar="VALUE", multiple=True, required=required, help=f"{help} Repeatable."
    )


def _share_or_auto(_: click.Context, __: click.Parameter, text: str | None) -> float | str | None:
    try:
        return text if text in (None, "auto") else float(str(text))
    except ValueError:
        raise click.BadParameter("Give a share such as 0.05, or auto.") from None


def numbers_by_name(text: str, flag: str) -> dict[str, float]:
    """From a text such as a=2,b=-1. A name alone stands for 1."""
    pairs = (one.rsplit("=", 1) if "=" in one else (one, "1") for one in split(text))
    try:
        return {name.strip(): float(value) for name, value in pairs}
    except ValueError:
        raise InputError(f"{flag} is {text!r}. Give a number for each name, as in age=10,dose=0.5.") from None


def noise(help: str, default: str | None = None) -> Decorator:
    return click.option("--noise", metavar="SHARE|auto", default=default, callback=_share_or_auto, help=help)


reading = _together(
    click.option("--encoding", metavar="NAME", help="The files' encoding, if it cannot be told."),
    click.option(
        "--delimiter", metavar="CHAR", help="What separates the cells of FILE: a mark, tab or space."
    ),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option(
        "--header/--no-header", default=None, help="Whether the first row of FILE names the columns."
    ),
    click.option("--skip-lines", type=int, metavar="N", help="Lines above the table in FILE."),
    click.option(
        "--sheet", metavar="NAME", help="The sheet of a workbook, the layer of a map, or the file in a zip."
    ),
    click.option(
        "--missing",
        multiple=True,
        metavar="TEXT",
        help="A cell that means 'no value'. Repeatable; replaces NA, NaN, NULL and the like.",
    ),
    click.option(
        "--case", type=click.Choice(["keep", "fold"]), help="For labels that differ only in letter case."
    ),
    click.option("--quotes/--no-quotes", default=None, help="Whether double quotes may enclose a cell."),
    click.option(
        "--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="For dates such as 01/02/2023."
    ),
    click.option(
        "--unit", multiple=True, metavar="A=N B", help="Convert a unit, as in 'g=0.001 kg'. Repeatable."
    ),
)

vertex = click.option(
    "--vertex", metavar="COL", help="The column of FILE that names vertices; by default the first."
)
cv = click.option(
    "--cv",
    type=click.IntRange(0),
    metavar="FOLDS",
    is_flag=False,
    flag_value=5,
    help="Score by cross-validation; 0 for none.  [default: 5 up to 2,000 rows, or if given]",
)
outside = click.option(
    "--outside",
    type=click.Choice(["nearest", "abstain"]),
    help="For a row in no block: the class of the otherwise or the nearest block, or an empty prediction.",
)
features = click.option(
    "--features", metavar="A,B,...", help="The columns to use; by default all that suit the space."
)
drop_missing = click.option("--drop-missing", is_flag=True, help="Leave out the rows that lack a feature.")
results = _together(
    click.option("-o", "--output", metavar="MODEL", help="Write the model to this JSON file."),
    click.option(
        "--plot", metavar="PICTURE", help="Draw the result to this PNG, SVG or PDF file, or to an HTML page."
    ),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the summary."),
)
for_rules = _together(
    click.option("--categorical", metavar="A,B,...", help="Read these columns as categories."),
    click.option(
        "--max-conditions", type=int, metavar="N", help="The most in a rule. A range counts as two."
    ),
    click.option("--sample-weight", metavar="COL", help="The column with the weight of each row."),
    click.option(
        "--weighting",
        type=click.Choice(["auto", "counts", "importance"]),
        help="Whether a weight counts rows, or says how much a row matters, as in a survey.  "
        "[default: auto, counts if all are whole]",
    ),
)
drawing = _together(
    click.option("--columns", metavar="A,B", help="The two columns to draw."),
    click.option("--coordinates", metavar="FILE", help="Where to draw vertices: a table of vertex, x, y."),
)

edge_columns = _together(
    click.option("--weight", metavar="COL", help="The column or attribute of EDGES with the lengths."),
    click.option(
        "--ends", metavar="A,B", help="The columns of EDGES with the vertices, if they cannot be told."
    ),
)

learning = _together(
    click.option("--space", type=_Spaces(), help="The kind of blocks.  [default: boxes]"),
    features,
    click.option("--lonlat", is_flag=True, help="Polygons on longitude and latitude, with θ in kilometres."),
    click.option(
        "--scale",
        metavar="range|std|A=N,...",
        help="For boxes and polytopes: the length in each column that counts as a distance of 1.",
    ),
    drop_missing,
    results,
    drawing,
    click.option(
        "--graph", metavar="EDGES", help="Work in this graph: an edge list, or a file such as GraphML."
    ),
    edge_columns,
    vertex,
    click.option("--isolated", is_flag=True, help="Take a name that is on no edge as a vertex of its own."),
    click.option(
        "--drop-unknown", is_flag=True, help="Leave out the rows whose name is not in EDGES or DISTANCES."
    ),
    click.option("--matrix", metavar="DISTANCES", help="Work in the metric space of these distances."),
    click.option(
        "--rounding",
        type=float,
        metavar="UNIT",
        help="To what the distances were rounded; 0 if they are exact.",
    ),
    click.option(
        "--metric",
        metavar="NAME",
        help="For --space metric: a SciPy metric, or 'precomputed' if FILE is the matrix.  [default: euclidean]",
    ),
    click.option("--epsilon", metavar="E", help="For --space metric: the slack ε, or 'auto'.  [default: 0]"),
    click.option(
        "--check",
        type=click.Choice(["sample", "full", "none"]),
        help="How much of the triangle inequality to test.  [default: sample]",
    ),
    reading,
    click.option(
        "--graph-header/--graph-no-header", default=None, help="As --header, for EDGES or DISTANCES."
    ),
    click.option("--graph-sheet", metavar="NAME", help="As --sheet, for EDGES or DISTANCES."),
    click.option("--graph-delimiter", metavar="CHAR", help="As --delimiter, for EDGES or DISTANCES."),
    click.option(
        "--graph-skip-lines", type=int, metavar="N", help="As --skip-lines, for EDGES or DISTANCES."
    ),
)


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

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Flags":
        read = {one.name: given.pop(one.name) for one in fields(ReadOptions)}
        return cls(
            read=ReadOptions(**{**read, "missing": read["missing"] or None, "unit": read["unit"] or None}),
            **given,
        )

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
                f"--scale is {self.scale!r}. Give range, std, or lengths such as age=10,dose=0.5."
            ) from None
        return units if len(units) > 1 else units[0]

    @property
    def traits(self) -> "type[Traits]":
        return traits_named(self.space_name)

    def __post_init__(self) -> None:
        """A flag that would do nothing is a mistake, and is not passed over."""
        if self.graph and (self.space or self.lonlat or self.matrix):
            raise click.UsageError("--graph is a space of its own. Drop --space, --lonlat and --matrix.")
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
        if self.features and (self.graph or self.matrix):
            raise click.UsageError(
                "Vertices have no --features. To place them in a picture, use --coordinates."
            )
        if self.scale and not self.traits.takes_scale:
            raise click.UsageError("--scale works with boxes and polytopes only.")
        if self.categorical and not self.traits.mixes_kinds:
            raise click.UsageError("--categorical works with boxes and polytopes only.")
