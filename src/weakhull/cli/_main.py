"""The commands and their flags."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from weakhull._version import __version__
from weakhull.cli import _flags as flags
from weakhull.cli._command import Commands, CommandWithLists, run_job
from weakhull.cli._interrupts import end_promptly_on_interrupt
from weakhull.cli._paths import Input, Output
from weakhull.exports import _export as exports

if TYPE_CHECKING:
    from weakhull.jobs._options import StudyOptions


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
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
    Exit status: 0 done, 2 bad input or usage, 3 no consistent hull or design space.
    """


_strategy = click.Choice(["global", "local"])


@cli.command()
@click.argument("file", type=Input())
@click.option(
    "--theta",
    type=float,
    help="Join points at most this far apart; inf gives the convex hull. Without it, some values are suggested.",
)
@flags.label("With --positive, take only some rows.")
@flags.positive("The label of the rows to take.")
@click.option(
    "--by",
    metavar="COL,...",
    multiple=True,
    callback=flags.joined,
    help="Find one hull for each value of these columns, such as each species.",
)
@click.option(
    "--cover",
    metavar="SHARE,...",
    multiple=True,
    callback=flags.shares,
    help="Take only this share of the points, the most central, as in 0.95. Several shares give nested hulls.",
)
@click.option(
    "--set-aside",
    type=Output("table"),
    metavar="CSV",
    help="With --cover, write the rows that were set aside here.",
)
@click.option(
    "--buffer",
    type=click.FloatRange(0),
    default=0,
    callback=flags.if_given,
    metavar="DISTANCE",
    help="Grow polygons by this, in the unit of θ.",
)
@click.option(
    "--holds",
    metavar="SHARE,...",
    multiple=True,
    callback=flags.shares,
    help="For polygons: the least area that holds this share of new points, as in 0.95. It chooses θ, cover and "
    "buffer, unless you give them. Several shares give nested ranges.",
)
@flags.cv_order
@click.option("--table", type=Output("table"), metavar="CSV", help="Write the table of ranges here.")
@flags.learning
def hull(**given: Any) -> None:
    """Find the θ-convex hull of some points.

    For one plain hull, with columns for coordinates and no picture, FILE may be larger than memory.

    \b
    Examples:
      weakhull hull airports.csv --theta 80 --lonlat --label state --positive MI
      weakhull hull fixes.csv --lonlat --by animal --holds 0.95 --table ranges.csv
      weakhull hull stops.txt --graph roads.csv --weight miles --theta 5
    """
    from weakhull.cli._records import take_learning
    from weakhull.jobs._hull import HullOptions, run

    if (given["label"] is None) != (not given["positive"]):
        raise click.UsageError("--label and --positive go together. Give both, or neither to take all rows.")
    if given["set_aside"] and not (given["cover"] or given["holds"]):
        raise click.UsageError("--set-aside needs --cover or --holds.")
    file, space, picture = take_learning(given)
    run_job(run, HullOptions(file, space, picture, **given))


@cli.command()
@click.argument("file", type=Input())
@flags.label("The column with the labels.", required=True)
@flags.positive("The label to cover. All others are negative.")
@flags.limits
@click.option("--tau", type=float, help="The least θ to try.  [default: 0; 2 for bits; ε for a metric]")
@click.option(
    "--strategy",
    type=_strategy,
    default="global",
    show_default=True,
    help="One θ for all blocks, or go on joining wherever no negative is in the way.",
)
@flags.noise(
    "The share of the examples inside that may be negative; or auto, to set wrong labels aside.", "0"
)
@click.option(
    "--set-aside",
    type=Output("table"),
    metavar="CSV",
    help="With --noise auto, write the rows that were set aside here.",
)
@click.option("--min-support", type=int, default=1, metavar="N", help="Drop blocks of fewer positives.")
@click.option("--widen", is_flag=True, help="Then grow each block halfway to the negatives.")
@click.option(
    "--learner",
    type=click.Choice(["auto", "hull", "likelihood", "votes"]),
    default="auto",
    help="With --noise auto, name the learner that it would choose.",
)
@flags.cv
@flags.learning
def learn(**given: Any) -> None:
    """Cover one class, and none of the others.

    Finds the largest hull of the positives that holds no negative, and the row that stops it. If the classes overlap
    or some labels are wrong, pass --noise auto.

    \b
    Examples:
      weakhull learn airports.csv --label state --positive MI \\
          --features longitude,latitude --space polygons --plot michigan.png
      weakhull learn members.csv --label club --positive Officer --graph friendships.csv
    """
    from weakhull.cli._records import take_learning
    from weakhull.jobs._learn import LearnOptions, run

    if given["set_aside"] and given["noise"] != "auto":
        raise click.UsageError("--set-aside needs --noise auto.")
    file, space, picture = take_learning(given, needs_positive=True)
    run_job(run, LearnOptions(file, space, picture, **given))


@cli.command()
@click.argument("file", type=Input())
@flags.label("The column with the classes.", required=True)
@flags.positive("Write all rules for this class, the riskiest first, each with its rate and lift.")
@flags.limits
@flags.cv
@click.option("--max-rules", type=int, metavar="N", help="The most rules, not counting the default rule.")
@click.option("--max-terms", type=int, metavar="N", help="The most terms in a sum.")
@flags.for_rules
@click.option(
    "--class-weight", metavar="balanced|A=W,...", help="How much it matters to get each class right."
)
@click.option(
    "--learner",
    type=click.Choice(["auto", "likelihood", "dense", "decision-list", "hull"]),
    help="How to find the rules.  [default: auto, chosen on held-out rows]",
)
@click.option(
    "--monotone",
    metavar="A=1,B=-1,...",
    help="With two classes: a higher A never makes the second class less likely, and a higher B never makes it "
    "likelier. The second class is the positive one, or else the later in sorted order.",
)
@flags.noise("A share asks for pure rules with that allowance. By default the data decides.")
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
@flags.outside
@flags.learning
def fit(**given: Any) -> None:
    """Learn rules for all classes of a table or graph.

    \b
    Examples:
      weakhull fit penguins.csv --label species --cv 5 -o penguins.json
      weakhull fit loans.csv --label outcome --positive default --max-rules 5
      weakhull fit trials.csv --label result --space polytopes
      weakhull fit members.csv --label club --graph friendships.csv
    """
    from weakhull.cli._records import take_learning
    from weakhull.jobs._fit import FitOptions, run

    file, space, picture = take_learning(given)
    run_job(run, FitOptions(file, space, picture, **given))


@cli.command()
@click.argument("file", type=Input())
@flags.label("The column with the labels.", required=True)
@flags.positive("The label of interest.")
@flags.limits
@click.option("--pick", type=int, metavar="POINT", help="Choose the rule with this number in the table.")
@click.option(
    "--coverage", type=float, metavar="SHARE", help="Choose the most precise rule that covers this much."
)
@click.option("--precision", type=float, metavar="SHARE", help="Choose the widest rule that is this precise.")
@flags.cv
@flags.for_rules
@flags.features
@flags.drop_missing
@flags.written("MODEL", "Write the chosen rule to this JSON file.", False)
@flags.reading
def tradeoff(**given: Any) -> None:
    """List single rules for one class, from wide to precise.

    \b
    Examples:
      weakhull tradeoff runs.csv --label outcome --positive failed --plot tradeoff.png
      weakhull tradeoff runs.csv --label outcome --positive failed --coverage 0.7 -o rule.json
    """
    from weakhull.cli._records import take_file
    from weakhull.jobs._tradeoff import TradeoffOptions, run

    file = take_file(given, needs_positive=True)
    run_job(run, TradeoffOptions(file, **given))


@cli.command()
@click.argument("file", type=Input())
@flags.specs(required=True)
@click.option(
    "--features", metavar="A,B,...", help="The settings; by default the numbers to the left of the responses."
)
@click.option(
    "--exclude", metavar="A,B,...", multiple=True, callback=flags.joined, help="Columns not to use."
)
@click.option(
    "--model",
    metavar="NAME|A=NAME,...",
    default="auto",
    help="quadratic or gaussian-process, for all responses or for each.  [default: auto, chosen on held-out runs]",
)
@click.option("--around", metavar="A=N,...", help="The set point, on which the operating ranges are centred.")
@click.option(
    "--strict",
    is_flag=True,
    help="Keep the probability in every corner, as a solver needs.",
)
@flags.results
@click.option("--columns", metavar="A,B", help="Draw only the slice of these two settings.")
@flags.reading
def design(**given: Any) -> None:
    """Find the settings at which measured runs meet their specifications.

    Models each response, and gives the region in which a new run passes with a high probability, with operating
    ranges. The result is a hull, for predict, score, plot and export.

    \b
    Examples:
      weakhull design runs.csv --spec 'yield >= 70' --spec 'impurity <= 0.5' --plot design.png
      weakhull design runs.csv --spec '400 <= elongation <= 600' --given catalyst=B -o design.json
    """
    from weakhull.cli._records import take_file, take_picture, take_study
    from weakhull.jobs._design import DesignOptions, run

    run_job(run, DesignOptions(take_file(given), take_study(given), take_picture(given), **given))


@cli.command()
@click.argument("model", type=Input())
@click.option(
    "--positive",
    metavar="VALUE",
    help="The class that is wanted, if the label was no number.",
)
@click.option(
    "--probability", type=float, default=0.95, show_default=True, help="The least that it may have."
)
@click.option("--given", metavar="A=VALUE,...", help="Fix these columns, such as the categories.")
@flags.results
@click.option("--columns", metavar="A,B", help="The two columns to draw.")
def region(**given: Any) -> None:
    """Find where a fitted model gives a class a high probability.

    The result is a hull, for predict --margin --nearest, plot and export. It stays within the range of the training
    rows.

    \b
    Examples:
      weakhull fit trials.csv --label result --space polytopes --learner likelihood -o model.json
      weakhull region model.json --positive good --probability 0.95 -o safe.json
    """
    from weakhull.cli._records import take_picture
    from weakhull.jobs._region import RegionOptions, run

    picture = take_picture(given)
    run_job(run, RegionOptions(picture=picture, **given))


@cli.command()
@click.argument("model", type=Input())
@click.argument("file", type=Input(), required=False)
@flags.outside
@click.option("--proba", is_flag=True, help="For rules: add the probability of each class.")
@click.option("--margin", is_flag=True, help="For a hull: add how deep inside each row is; negative outside.")
@click.option("--nearest", is_flag=True, help="For a hull: add the nearest point inside.")
@flags.csv_output("OUT", "Write the CSV here, and not to standard output.")
@flags.vertex
@flags.reading
def predict(**given: Any) -> None:
    """Add a model's predictions to a table.

    Writes every row of FILE with one more column, `prediction`: the class, or for a hull 1 inside and 0
    outside. For groups it names those that hold the row, and `n_groups` counts them. Both are empty for a
    row that cannot be judged. Without FILE, a graph's model predicts all its vertices.

    \b
    Examples:
      weakhull predict penguins.json new.csv -o predicted.csv
      weakhull predict club.json --outside abstain
    """
    from weakhull.cli._records import take_file
    from weakhull.jobs._predict import PredictOptions, run

    file = take_file(given)
    run_job(run, PredictOptions(file=file, **given))


@cli.command()
@click.argument("model", type=Input())
@click.argument("file", type=Input(), required=False)
@flags.label("The column with the true labels; by default the one learned from.")
@flags.positive("For a hull: the positive label; by default the one learned.")
@flags.csv_output("CSV", "Write the table of rules or blocks here; - for standard output.")
@flags.as_json()
@flags.vertex
@flags.reading
def score(**given: Any) -> None:
    """Test a model on labelled rows, rule by rule.

    Gives the accuracy, and a table with each rule's rows, precision and recall. Without FILE, the table is for the
    training rows.

    \b
    Examples:
      weakhull score penguins.json new.csv
      weakhull score penguins.json -o rules.csv
    """
    from weakhull.cli._records import take_file
    from weakhull.jobs._score import ScoreOptions, run

    file = take_file(given)
    run_job(run, ScoreOptions(file=file, **given))


@cli.command()
@click.argument("model", type=Input())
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
@click.option(
    "--all-streets",
    is_flag=True,
    help="For GeoJSON of a classifier on streets: every street, with its class.",
)
@click.option(
    "--graph",
    type=Input(),
    metavar="EDGES",
    help="For a model in a graph: its file, whose attributes are kept.",
)
@click.option("--ends", metavar="A,B", help="The columns of EDGES with the vertices, if they cannot be told.")
@click.option("--maximize", metavar="A=N,...", help="For LP: the objective, as the factor of each column.")
@click.option("--minimize", metavar="A=N,...", help="As --maximize.")
@click.option(
    "-o",
    "--output",
    type=Output("export", takes_dash=True),
    metavar="OUT",
    help="Write here, and not to standard output.",
)
def export(**given: Any) -> None:
    """Write a model for another tool.

    \b
    Examples:
      weakhull export penguins.json --format sql
      weakhull export michigan.json --format geojson -o michigan.geojson
    """
    from weakhull.jobs._export import ExportOptions, run

    run_job(run, ExportOptions(**given))


@cli.command()
@click.argument("model", type=Input())
@click.argument("file", type=Input(), required=False)
@click.option(
    "-o",
    "--output",
    "plot",
    type=Output("picture"),
    metavar="PICTURE",
    required=True,
    help="A PNG, SVG, PDF or HTML file.",
)
@flags.label("The column with the labels; by default the one learned from.")
@flags.positive("The positive label; by default the one learned.")
@click.option(
    "--truth",
    is_flag=True,
    help="FILE labels all vertices: colour them as true and false positives and negatives.",
)
@flags.drawing
@flags.vertex
@flags.reading
def plot(**given: Any) -> None:
    """Draw a model, with the examples in FILE.

    \b
    Examples:
      weakhull plot michigan.json airports.csv -o michigan.svg
      weakhull plot roads.json --coordinates junctions.csv -o roads.png
    """
    from weakhull.cli._records import take_file, take_picture
    from weakhull.jobs._plot import PlotOptions, run

    file = take_file(given)
    picture = take_picture(given)
    run_job(run, PlotOptions(file=file, picture=picture, **given))


@cli.command()
@click.argument("graph", type=Input(), metavar="EDGES")
@click.option("--theta", type=float, default=math.inf, help="The θ of each hull.  [default: inf]")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="For the random sets.")
@click.option("--size", type=int, default=10, show_default=True, help="The vertices in each random set.")
@flags.csv_output("OUT", "Write the CSV here, and not to standard output.")
@flags.as_json("CSV")
@flags.edge_columns
@flags.reading
def core(**given: Any) -> None:
    """List the vertices in the geodesic core of a network.

    These lie in the hull of nearly any ten vertices. Of several components, the largest is taken.

    \b
    Examples:
      weakhull core friendships.csv -o core.csv
    """
    from weakhull.cli._records import take_reading
    from weakhull.jobs._core import CoreOptions, run

    read = take_reading(given)
    run_job(run, CoreOptions(read=read, **given))


@cli.command()
@click.argument("file", type=Input(), required=False)
@flags.label("The column with the labels so far.")
@flags.positive("The label of the region.")
@flags.limits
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
    metavar="A=LOW:HIGH[:STEP|:log],...",
    callback=flags.joined,
    help="Ask about new settings within these ranges.",
)
@click.option(
    "--mixture",
    metavar="A+B+...=SUM",
    help="With --ranges: keep to this sum.  [default: one that all rows have]",
)
@flags.specs(required=False)
@flags.noise("As for learn: auto if some labels may be wrong.", "0")
@flags.spaces(flags.written("CSV", "Write the rows to label here, and not to standard output.", False))
def ask(**given: Any) -> None:
    """Say which rows to label next.

    The candidates are the rows of FILE with an empty label. If there are none, in a graph they are all vertices. The
    best come first, as CSV. Label them in FILE, and ask again. With --ranges, the first round needs no FILE.
    With --spec, FILE has measured runs, and the answer is new ones that would settle the edge of their design space.

    \b
    Examples:
      weakhull ask sites.csv --label found --positive yes --lonlat --count 10
      weakhull ask runs.csv --label result --positive good --space polytopes \\
          --ranges heat=20:80,minutes=10:60:5 --count 5
      weakhull ask runs.csv --spec 'yield >= 70' --ranges heat=20:80,dose=0.01:10:log --count 5
      weakhull ask members.csv --label club --positive Officer --graph friendships.csv
    """
    from weakhull.cli._records import take_learning, take_study
    from weakhull.jobs._ask import AskOptions, run
    from weakhull.jobs._options import StudyOptions

    has_file = given["file"] is not None
    if not has_file and given["ranges"] is None:
        raise click.UsageError(
            "Give a FILE with the candidates, or --ranges. In a graph, FILE may start as a header alone."
        )
    if given["mixture"] and not given["ranges"]:
        raise click.UsageError("--mixture needs --ranges.")
    study = take_study(given)
    if study.spec:
        _ask_for_runs(study, given)
        return
    if study != StudyOptions():
        raise click.UsageError("--probability, --given and --lost need --spec.")
    if has_file and not given["label"]:
        raise click.UsageError("With a FILE, give --label and --positive, or --spec.")
    file, space, picture = take_learning(given, needs_positive=has_file)
    run_job(run, AskOptions(file, space, picture, **given))


def _ask_for_runs(study: "StudyOptions", given: dict[str, Any]) -> None:
    from weakhull.cli._records import take_learning
    from weakhull.jobs._ask_runs import AskRunsOptions, run
    from weakhull.jobs._options import Picture, SpaceOptions

    file, space, picture = take_learning(given)
    choice = file.choice
    has_space = replace(space, space=None) != SpaceOptions() or space.space not in (None, "polytopes")
    if (
        given.pop("noise")
        or has_space
        or picture != Picture()
        or choice.label
        or choice.positive
        or choice.vertex
    ):
        raise click.UsageError("--spec takes no flags for labels, noise, spaces or pictures.")
    if given["ranges"] and choice.features:
        raise click.UsageError("--ranges names the columns itself. Drop --features.")
    run_job(run, AskRunsOptions(file, study, **given))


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


@cli.command(cls=CommandWithLists)
@click.option("--out", metavar="DIR", required=True, help="The folder for the rows, tables and figures.")
@click.option(
    "--sizes",
    type=int,
    multiple=True,
    metavar="N ...",
    help="The numbers of vertices.  [default: 2500 5625 10000]",
)
@click.option(
    "--families",
    multiple=True,
    metavar="NAME ...",
    help="The kinds of graph.  [default: grid delaunay weighted-delaunay]",
)
@click.option(
    "--repeats", type=int, metavar="R", help="Graphs for each combination of settings.  [default: 25]"
)
@click.option("--seed", type=int, metavar="S", help="Decides all graphs, targets and examples.  [default: 0]")
@click.option("--jobs", type=int, metavar="J", help="The number of threads.  [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
def experiment(out: str, **given: Any) -> None:
    """Repeat the paper's study of learning in graphs.

    Plants targets in random grids and Delaunay graphs, and learns each from 10 to 100 examples a class.
    Writes tasks.csv, graphs.csv, summary.md and three figures, and prints the tables beside the published
    values. The full study takes some minutes. If it is stopped, the same command goes on where it was.

    \b
    Examples:
      weakhull experiment --out study
      weakhull experiment --out trial --sizes 900 2500 --repeats 2
      weakhull experiment --out study --scheduler tcp://127.0.0.1:8786
    """
    from weakhull.cli._console import deliver, notify
    from weakhull.jobs._report import Report
    from weakhull.study import run_experiment

    results = run_experiment(out, **{name: value for name, value in given.items() if value not in (None, ())})
    deliver(Report(lines=results.summary.splitlines()))
    notify(f"Wrote the rows, tables and figures to {out}.")


def main() -> None:
    """Run the command line."""
    end_promptly_on_interrupt()
    cli(prog_name="weakhull")
