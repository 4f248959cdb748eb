"""How the flags that several commands share are declared and described."""

from collections.abc import Callable
from typing import Any

import click

from weakhull.cli._paths import Input, Output
from weakhull.protocols._registry import SPACES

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


def label(help: str, required: bool = False) -> Decorator:
    return click.option("--label", "--target", "label", metavar="COL", required=required, help=help)


def positive(help: str) -> Decorator:
    return click.option("--positive", metavar="VALUE", multiple=True, help=f"{help} Repeatable.")


def _share_or_auto(_: click.Context, __: click.Parameter, text: str | None) -> float | str | None:
    try:
        return text if text in (None, "auto") else float(str(text))
    except ValueError:
        raise click.BadParameter("Give a share such as 0.05, or auto.") from None


def shares(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[float, ...]:
    try:
        words = [word.strip() for text in texts for word in text.split(",")]
        found = [float(f"{word[:-1]}e-2" if word.endswith("%") else word) for word in words]
    except ValueError:
        found = [0.0]
    if not all(0 < share <= 1 for share in found):
        raise click.BadParameter(
            "Give a share above 0 and up to 1, such as 0.95 or 95%, or several, as in 0.5,0.95."
        )
    return tuple(found)


def if_given(context: click.Context, flag: click.Parameter, value: float) -> float | None:
    is_default = context.get_parameter_source(str(flag.name)) is click.core.ParameterSource.DEFAULT
    return None if is_default else value


def joined(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> str | None:
    return ",".join(texts) if texts else None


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
        "--hidden", type=click.Choice(["keep", "skip"]), help="For a workbook's hidden rows and columns."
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
    click.option(
        "--where",
        multiple=True,
        metavar="CONDITION",
        help="Take only the rows that meet it, as in 'year >= 2020' or 'species in fox,owl'. Repeatable.",
    ),
)

vertex = click.option(
    "--vertex", metavar="COL", help="The column of FILE that names vertices; by default the first."
)
cv_order = click.option(
    "--cv-order",
    metavar="COL",
    help="Learn from the earlier rows by this date or number, and hold out later ones.",
)
cv = _together(
    click.option(
        "--cv",
        type=click.IntRange(0),
        metavar="FOLDS",
        is_flag=False,
        flag_value=5,
        help="The folds of held-out rows; 0 for none.  [default: 5, of which a large table uses fewer]",
    ),
    click.option(
        "--cv-groups",
        metavar="COL",
        help="Hold out the rows with one value together, such as those of a patient.",
    ),
    cv_order,
)
outside = click.option(
    "--outside",
    type=click.Choice(["nearest", "abstain"]),
    help="For a row in no block: the class of the default rule or the nearest block, or an empty prediction.",
)
features = _together(
    click.option(
        "--features", metavar="A,B,...", help="The columns to use; by default all that suit the space."
    ),
    click.option("--exclude", metavar="A,B,...", multiple=True, callback=joined, help="Columns not to use."),
)
limits = _together(
    click.option(
        "--at-least",
        type=float,
        metavar="NUMBER",
        help="If the label is a number: the least that is positive.",
    ),
    click.option(
        "--at-most",
        type=float,
        metavar="NUMBER",
        help="If the label is a number: the greatest that is positive.",
    ),
)


def specs(required: bool) -> Decorator:
    return _together(
        click.option(
            "--spec",
            metavar="CONDITION",
            multiple=True,
            required=required,
            help="What a measured run must meet, as in 'yield >= 70', '400 <= elongation <= 600' or 'stable == yes'. "
            "Repeatable.",
        ),
        click.option(
            "--probability",
            type=float,
            default=0.95,
            show_default=True,
            help="With which a new run is to meet all specifications.",
        ),
        click.option("--given", metavar="A=VALUE,...", help="Fix these settings. A category must be fixed."),
        click.option(
            "--lost",
            type=click.Choice(["skip", "fail"]),
            default="skip",
            show_default=True,
            help="Whether a missing response says nothing, or means that the run failed.",
        ),
    )


drop_missing = click.option("--drop-missing", is_flag=True, help="Leave out the rows that lack a feature.")


def csv_output(metavar: str, help: str) -> Decorator:
    return click.option("-o", "--output", type=Output("table", takes_dash=True), metavar=metavar, help=help)


def as_json(replaced: str = "summary") -> Decorator:
    return click.option(
        "--json", "as_json", is_flag=True, help=f"Print one JSON object in place of the {replaced}."
    )


def written(output: str, help: str, has_page: bool = True) -> Decorator:
    kind = Output("model") if output == "MODEL" else Output("table", takes_dash=True)
    page = ", or to an HTML page" if has_page else ""
    return _together(
        click.option("-o", "--output", type=kind, metavar=output, help=help),
        click.option(
            "--plot",
            type=Output("picture"),
            metavar="PICTURE",
            help=f"Draw the result to this PNG, SVG or PDF file{page}.",
        ),
        as_json(),
    )


results = written("MODEL", "Write the model to this JSON file.")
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
    click.option(
        "--coordinates", type=Input(), metavar="FILE", help="Where to draw vertices: a table of vertex, x, y."
    ),
)

edge_columns = _together(
    click.option("--weight", metavar="COL", help="The column or attribute of EDGES with the lengths."),
    click.option(
        "--ends", metavar="A,B", help="The columns of EDGES with the vertices, if they cannot be told."
    ),
)

_streets = _together(
    click.option(
        "--tolerance",
        type=click.FloatRange(0),
        metavar="METRES",
        help="Streets meet across a gap this wide.  [default: 0.1]",
    ),
    click.option(
        "--join-crossings", is_flag=True, help="Streets meet where they cross without sharing a point."
    ),
    click.option(
        "--max-distance",
        type=click.FloatRange(0),
        metavar="METRES",
        help="A place that is farther from every street gets no answer.  [default: 1000]",
    ),
    click.option(
        "--graph-crs", metavar="CRS", help="The streets' coordinate system, such as EPSG:25832; or none."
    ),
    click.option(
        "--loose-ends",
        type=Output("table"),
        metavar="CSV",
        help="Write the streets' loose ends here, the most suspect first.",
    ),
)


def spaces(outputs: Decorator) -> Decorator:
    return _together(
        click.option("--space", type=_Spaces(), help="The kind of blocks.  [default: boxes]"),
        features,
        click.option(
            "--lonlat",
            is_flag=True,
            help="Polygons on longitude and latitude, with θ in kilometres. With --graph: streets in true metres.",
        ),
        click.option(
            "--scale",
            metavar="range|std|A=N,...",
            help="For boxes and polytopes: the length in each column that counts as a distance of 1.",
        ),
        drop_missing,
        outputs,
        drawing,
        click.option(
            "--graph",
            type=Input(),
            metavar="EDGES",
            help="Work in this graph: an edge list, or a file such as GraphML.",
        ),
        edge_columns,
        _streets,
        vertex,
        click.option(
            "--isolated", is_flag=True, help="Take a name that is on no edge as a vertex of its own."
        ),
        click.option(
            "--drop-unknown", is_flag=True, help="Leave out the rows whose name is not in EDGES or DISTANCES."
        ),
        click.option(
            "--matrix", type=Input(), metavar="DISTANCES", help="Work in the metric space of these distances."
        ),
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
        click.option(
            "--epsilon", metavar="E", help="For --space metric: the slack ε, or 'auto'.  [default: 0]"
        ),
        click.option(
            "--check",
            type=click.Choice(["sample", "full", "none"]),
            help="How much of the triangle inequality to test.  [default: sample]",
        ),
        reading,
        click.option(
            "--graph-header/--graph-no-header", default=None, help="As --header, for EDGES or DISTANCES."
        ),
        click.option("--graph-where", multiple=True, metavar="CONDITION", help="As --where, for EDGES."),
        click.option("--graph-sheet", metavar="NAME", help="As --sheet, for EDGES or DISTANCES."),
        click.option("--graph-delimiter", metavar="CHAR", help="As --delimiter, for EDGES or DISTANCES."),
        click.option(
            "--graph-skip-lines", type=int, metavar="N", help="As --skip-lines, for EDGES or DISTANCES."
        ),
    )


learning = spaces(results)
