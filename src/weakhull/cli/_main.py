"""The commands and their flags."""

import math
from typing import Any

import click

from weakhull._version import __version__
from weakhull.cli import _options as options
from weakhull.cli._command import Command
from weakhull.cli._flags import Flags, numbers_by_name
from weakhull.cli._interrupts import end_promptly_on_interrupt
from weakhull.cli.commands._experiment import experiment
from weakhull.exports import _export as exports


class _Group(click.Group):
    command_class = Command

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="weakhull", message="%(prog)s %(version)s")
def cli() -> None:
    """Learn a few separate convex regions from labelled examples.

    \b
    Examples:
      weakhull learn airports.csv --label state --positive MI \\
          --features longitude,latitude --space polygons --plot michigan.png
      weakhull fit penguins.csv --label species -o penguins.json
      weakhull predict penguins.json new.csv

    A FILE may be CSV, xlsx, Parquet, ARFF, GeoJSON, GeoPackage and more; compressed; or - for standard input.
    Exit status: 0 done, 2 bad input or usage, 3 no consistent hull.
    """


_strategy = click.Choice(["global", "local"])


@cli.command()
@click.argument("file")
@click.option(
    "--theta",
    type=float,
    help="Join points at most this far apart; inf gives the convex hull. Without it, some values are suggested.",
)
@options.label("With --positive, take only some rows.")
@options.positive("The label of the rows to take.")
@click.option(
    "--by", metavar="COL", help="Find one hull for each value of this column, such as each species."
)
@click.option(
    "--cover",
    metavar="SHARE,...",
    multiple=True,
    callback=options.shares,
    help="Take only this share of the points, the most central, as in 0.95. Several shares give nested hulls.",
)
@click.option("--set-aside", metavar="CSV", help="With --cover, write the rows that were set aside here.")
@click.option(
    "--buffer",
    type=click.FloatRange(0),
    default=0,
    metavar="DISTANCE",
    help="Grow polygons by this, in the unit of θ.",
)
@options.learning
def hull(theta: float | None, cover: list[float], buffer: float, **given: Any) -> None:
    """Find the θ-convex hull of some points.

    With columns for coordinates, and no picture, --by, --cover or --buffer, FILE may be larger than memory.

    \b
    Examples:
      weakhull hull airports.csv --theta 80 --lonlat --label state --positive MI
      weakhull hull fixes.csv --lonlat --theta inf --by animal --cover 0.95
      weakhull hull stops.txt --graph roads.csv --weight miles --theta 5
    """
    from weakhull.cli.commands._hull import run

    if (given["label"] is None) != (not given["positive"]):
        raise click.UsageError("--label and --positive go together. Give both, or neither to take all rows.")
    if given["set_aside"] and not cover:
        raise click.UsageError("--set-aside needs --cover.")
    run(Flags.of(given), theta, cover, buffer)


@cli.command()
@click.argument("file")
@options.label("The column with the labels.", required=True)
@options.positive("The label to cover. All others are negative.")
@options.limits
@click.option("--tau", type=float, help="The least θ to try.  [default: 0; 2 for bits; ε for a metric]")
@click.option(
    "--strategy",
    type=_strategy,
    default="global",
    show_default=True,
    help="One θ for all blocks, or go on joining wherever no negative is in the way.",
)
@options.noise(
    "The share of the examples inside that may be negative; or auto, to set wrong labels aside.", "0"
)
@click.option(
    "--set-aside", metavar="CSV", help="With --noise auto, write the rows that were set aside here."
)
@click.option("--min-support", type=int, default=1, metavar="N", help="Drop blocks of fewer positives.")
@click.option("--widen", is_flag=True, help="Then grow each block halfway to the negatives.")
@click.option(
    "--learner",
    type=click.Choice(["auto", "hull", "likelihood", "votes"]),
    default="auto",
    help="With --noise auto, name the learner that it would choose.",
)
@options.cv
@options.learning
def learn(tau: float | None, widen: bool, cv: int | None, **given: Any) -> None:
    """Cover one class, and none of the others.

    Finds the largest hull of the positives that holds no negative, and the row that stops it. If the classes overlap
    or some labels are wrong, pass --noise auto.

    \b
    Examples:
      weakhull learn airports.csv --label state --positive MI \\
          --features longitude,latitude --space polygons --plot michigan.png
      weakhull learn members.csv --label club --positive Officer --graph friendships.csv
    """
    from weakhull.cli.commands._learn import run

    settings = {name: given.pop(name) for name in ("strategy", "noise", "min_support", "learner")}
    if given["set_aside"] and settings["noise"] != "auto":
        raise click.UsageError("--set-aside needs --noise auto.")
    run(Flags.of(given, True), tau, widen, cv, **settings)


@cli.command()
@click.argument("file")
@options.label("The column with the classes.", required=True)
@options.limits
@options.cv
@click.option("--max-rules", type=int, metavar="N", help="The most rules, not counting the default rule.")
@options.for_rules
@click.option(
    "--class-weight", metavar="balanced|A=W,...", help="How much it matters to get each class right."
)
@click.option(
    "--learner",
    type=click.Choice(["auto", "likelihood", "decision-list", "hull"]),
    help="How to find the rules.  [default: auto, the one that promises the fewest errors]",
)
@click.option(
    "--monotone",
    metavar="A=1,B=-1,...",
    help="With two classes: a higher A never makes the second class less likely, and a higher B never makes it "
    "likelier. The second class is the positive one, or else the later in sorted order.",
)
@options.noise("A share asks for pure rules with that allowance. By default the data decides.")
@click.option("--strategy", type=_strategy, default="local", show_default=True, help="As for learn.")
@click.option(
    "--min-support",
    type=int,
    metavar="N",
    help="Ask for rules without errors that each decide N rows or more.",
)
@click.option(
    "--background",
    metavar="auto|none|LABEL",
    help="In a graph: the class that surrounds the others.  [default: auto]",
)
@click.option("--positive", multiple=True, hidden=True)
@options.outside
@options.learning
def fit(cv: int | None, **given: Any) -> None:
    """Learn rules for all classes of a table or graph.

    \b
    Examples:
      weakhull fit penguins.csv --label species --cv 5 -o penguins.json
      weakhull fit loans.csv --label default --max-rules 5 --class-weight balanced
      weakhull fit trials.csv --label result --space polytopes
      weakhull fit members.csv --label club --graph friendships.csv
    """
    from weakhull.cli.commands._fit import run

    if given["positive"]:
        raise click.UsageError(
            "fit learns all classes, so drop --positive. For one class, run learn or tradeoff."
        )
    names = "strategy", "noise", "min_support", "outside", "max_rules", "max_conditions", "class_weight"
    settings = {name: given.pop(name) for name in (*names, "background", "learner", "monotone", "weighting")}
    run(Flags.of(given), cv, {name: value for name, value in settings.items() if value is not None})


@cli.command()
@click.argument("file")
@options.label("The column with the labels.", required=True)
@options.positive("The label of interest.")
@options.limits
@click.option("--pick", type=int, metavar="POINT", help="Choose the rule with this number in the table.")
@click.option(
    "--coverage", type=float, metavar="SHARE", help="Choose the most precise rule that covers this much."
)
@click.option("--precision", type=float, metavar="SHARE", help="Choose the widest rule that is this precise.")
@options.for_rules
@options.features
@options.drop_missing
@options.written("MODEL", "Write the chosen rule to this JSON file.", False)
@options.reading
def tradeoff(max_conditions: int | None, weighting: str | None, pick: int | None, **given: Any) -> None:
    """List single rules for one class, from wide to precise.

    \b
    Examples:
      weakhull tradeoff runs.csv --label outcome --positive failed --plot tradeoff.png
      weakhull tradeoff runs.csv --label outcome --positive failed --coverage 0.7 -o rule.json
    """
    from weakhull.cli.commands._tradeoff import run

    least = {name: given.pop(name) for name in ("coverage", "precision")}
    run(Flags.of(given, True), max_conditions, weighting or "auto", pick, **least)


@cli.command()
@click.argument("model")
@click.option(
    "--positive",
    metavar="VALUE",
    help="The class that is wanted, if the label was no number.",
)
@click.option(
    "--probability", type=float, default=0.95, show_default=True, help="The least that it may have."
)
@click.option("--given", "fixed", metavar="A=VALUE,...", help="Fix these columns, such as the categories.")
@options.results
@click.option("--columns", metavar="A,B", help="The two columns to draw.")
def region(model: str, positive: str | None, probability: float, fixed: str | None, **given: Any) -> None:
    """Find where a fitted model gives a class a high probability.

    The result is a hull, for predict --margin --nearest, plot and export. It stays within the range of the training
    rows.

    \b
    Examples:
      weakhull fit trials.csv --label result --space polytopes --learner likelihood -o model.json
      weakhull region model.json --positive good --probability 0.95 -o safe.json
    """
    from weakhull.cli.commands._region import run

    run(model, Flags(**given), positive, probability, fixed)


@cli.command()
@click.argument("model")
@click.argument("file", required=False)
@options.outside
@click.option("--proba", is_flag=True, help="For rules: add the probability of each class.")
@click.option("--margin", is_flag=True, help="For a hull: add how deep inside each row is; negative outside.")
@click.option("--nearest", is_flag=True, help="For a hull: add the nearest point inside.")
@click.option("-o", "--output", metavar="OUT", help="Write the CSV here, and not to standard output.")
@options.vertex
@options.reading
def predict(model: str, outside: str | None, margin: bool, nearest: bool, proba: bool, **given: Any) -> None:
    """Add a model's predictions to a table.

    Writes every row of FILE with one more column, `prediction`: the class, or for a hull 1 inside and 0
    outside. For groups it names those that hold the row, and `n_groups` counts them. Both are empty for a
    row that cannot be judged. Without FILE, a graph's model predicts all its vertices.

    \b
    Examples:
      weakhull predict penguins.json new.csv -o predicted.csv
      weakhull predict club.json --outside abstain
    """
    from weakhull.cli.commands._predict import run

    run(model, Flags.of(given), outside, margin, nearest, proba)


@cli.command()
@click.argument("model")
@click.argument("file", required=False)
@options.label("The column with the true labels; by default the one learned from.")
@options.positive("For a hull: the positive label; by default the one learned.")
@click.option(
    "-o", "--output", metavar="CSV", help="Write the table of rules or blocks here; - for standard output."
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the summary.")
@options.vertex
@options.reading
def score(model: str, **given: Any) -> None:
    """Test a model on labelled rows, rule by rule.

    Gives the accuracy, and a table with each rule's rows, precision and recall. Without FILE, the table is for the
    training rows.

    \b
    Examples:
      weakhull score penguins.json new.csv
      weakhull score penguins.json -o rules.csv
    """
    from weakhull.cli.commands._score import run

    run(model, Flags.of(given))


@cli.command()
@click.argument("model")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(exports.WRITERS)),
    default="rules",
    show_default=True,
    help="What to write.",
)
@click.option(
    "--dialect", metavar="ENGINE", help="For SQL: the engine, such as sqlite, mysql, spark or bigquery."
)
@click.option(
    "--otherwise/--no-otherwise",
    default=None,
    help="For SQL: whether a row that meets no rule gets the default rule's class, or NULL.  [default: NULL]",
)
@click.option(
    "--covering",
    is_flag=True,
    help="For GeoJSON and WKT on the globe: shapes that hold every point of the blocks.",
)
@click.option("--graph", metavar="EDGES", help="For a model in a graph: its file, whose attributes are kept.")
@click.option("--ends", metavar="A,B", help="The columns of EDGES with the vertices, if they cannot be told.")
@click.option("--maximize", metavar="A=N,...", help="For LP: the objective, as the factor of each column.")
@click.option("--minimize", metavar="A=N,...", help="As --maximize.")
@click.option("-o", "--output", metavar="OUT", help="Write here, and not to standard output.")
def export(model: str, form: str, output: str | None, ends: str | None, **given: Any) -> None:
    """Write a model for another tool.

    \b
    Examples:
      weakhull export penguins.json --format sql
      weakhull export michigan.json --format geojson -o michigan.geojson
    """
    from weakhull.cli._outputs import check_outputs, deliver
    from weakhull.model_files._load import load

    check_outputs([output], [model, given["graph"]])
    if given["graph"]:
        from weakhull.cli.inputs._vertices import read_original

        given["graph"] = read_original(given["graph"], ends)
    for goal in ("maximize", "minimize"):
        given[goal] = given[goal] and numbers_by_name(given[goal], f"--{goal}")
    deliver(output, (exports.export(load(model), form, **given) + "\n").encode(errors="backslashreplace"))


@cli.command()
@click.argument("model")
@click.argument("file", required=False)
@click.option(
    "-o", "--output", "plot", metavar="PICTURE", required=True, help="A PNG, SVG, PDF or HTML file."
)
@options.label("The column with the labels; by default the one learned from.")
@options.positive("The positive label; by default the one learned.")
@click.option(
    "--truth",
    is_flag=True,
    help="FILE labels all vertices: colour them as true and false positives and negatives.",
)
@options.drawing
@options.vertex
@options.reading
def plot(model: str, truth: bool, **given: Any) -> None:
    """Draw a model, with the examples in FILE.

    \b
    Examples:
      weakhull plot michigan.json airports.csv -o michigan.svg
      weakhull plot roads.json --coordinates junctions.csv -o roads.png
    """
    from weakhull.cli.commands._plot import run

    run(model, Flags.of(given), truth)


@cli.command()
@click.argument("graph", metavar="EDGES")
@click.option("--theta", type=float, default=math.inf, help="The θ of each hull.  [default: inf]")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="For the random sets.")
@click.option("--size", type=int, default=10, show_default=True, help="The vertices in each random set.")
@click.option("-o", "--output", metavar="OUT", help="Write the CSV here, and not to standard output.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the CSV.")
@options.edge_columns
@options.reading
def core(theta: float, seed: int, size: int, **given: Any) -> None:
    """List the vertices in the geodesic core of a network.

    These lie in the hull of nearly any ten vertices. Of several components, the largest is taken.

    \b
    Examples:
      weakhull core friendships.csv -o core.csv
    """
    from weakhull.cli.commands._core import run

    run(Flags.of(given), theta=theta, seed=seed, size=size)


@cli.command()
@click.argument("file", required=False)
@options.label("The column with the labels so far.")
@options.positive("The label of the region.")
@options.limits
@click.option(
    "--count",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="How many rows to ask about.  [default: 1]",
)
@click.option(
    "--ranges",
    multiple=True,
    metavar="A=LOW:HIGH[:STEP],...",
    help="Ask about new settings within these ranges.",
)
@options.noise("As for learn: auto if some labels may be wrong.", "0")
@options.spaces(options.written("CSV", "Write the rows to label here, and not to standard output.", False))
def ask(count: int, ranges: tuple[str, ...], noise: float | str, **given: Any) -> None:
    """Say which rows to label next.

    The candidates are the rows of FILE with an empty label. If there are none, in a graph they are all vertices. The
    best come first, as CSV. Label them in FILE, and ask again. With --ranges, the first round needs no FILE.

    \b
    Examples:
      weakhull ask sites.csv --label found --positive yes --lonlat --count 10
      weakhull ask runs.csv --label result --positive good --space polytopes \\
          --ranges heat=20:80,minutes=10:60:5 --count 5
      weakhull ask members.csv --label club --positive Officer --graph friendships.csv
    """
    from weakhull.cli.commands._ask import run

    if given["file"] is None and not ranges:
        raise click.UsageError(
            "Give a FILE with the candidates, or --ranges. In a graph, FILE may start as a header alone."
        )
    if given["file"] is not None and not given["label"]:
        raise click.UsageError("With a FILE, give --label and --positive.")
    run(Flags.of(given, given["file"] is not None), count, ",".join(ranges), noise)


@cli.command("compile")
@click.argument("kinds", nargs=-1)
def precompile(kinds: tuple[str, ...]) -> None:
    """Compile the kernels now, so that no later job waits for that.

    For an image or a cluster. KINDS are some of boxes, polygons, polytopes, sphere, hamming, graph, metric and rules;
    by default all. It uses all cores, and takes one to three minutes.

    \b
    Examples:
      weakhull compile
      weakhull compile rules boxes
    """
    from weakhull._precompile import precompile
    from weakhull.cli._console import notify

    precompile(kinds or None)
    notify("The kernels are compiled.")


cli.add_command(experiment)


def main() -> None:
    """Run the command line."""
    end_promptly_on_interrupt()
    cli(prog_name="weakhull")
