"""The command that runs the paper's study."""

from typing import Any

import click

from weakhull.cli._command import Command

_LISTS = ("--sizes", "--families")


class _WithLists(Command):
    """Click gives an option a fixed number of values, so `--sizes A B` is read as `--sizes A --sizes B`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelled: list[str] = []
        option = ""
        for word in args:
            if word.startswith("-"):
                option = word.partition("=")[0]
            elif option in _LISTS and spelled[-1] != option:
                spelled.append(option)
            spelled.append(word)
        return super().parse_args(ctx, spelled)


@click.command(cls=_WithLists)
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
    from weakhull.cli._console import notify, say
    from weakhull.study import run_experiment

    results = run_experiment(out, **{name: value for name, value in given.items() if value not in (None, ())})
    for line in results.summary.splitlines():
        say(line)
    notify(f"Wrote the rows, tables and figures to {out}.")
