"""How a command shows its flags, runs its job, and turns failures into messages and exit statuses."""

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import click

from weakhull.basics import NoConsistentHull, WeakHullError, message_of
from weakhull.basics._errors import NoDesignSpace
from weakhull.cli._interrupts import INTERRUPTED
from weakhull.files._options import READING_FLAGS, Notify

if TYPE_CHECKING:
    from weakhull.jobs._report import Report

T = TypeVar("T")

_BAD_INPUT = 2
_NO_HULL = 3
_CLOSED_PIPE = 141
_OWN = "More options"
_GROUPS = {
    "Common options": "spec label positive at_least at_most theta by holds cover space lonlat features exclude noise "
    "max_rules count ranges pick coverage precision probability proba form output plot",
    _OWN: "",
    "Pictures": "columns coordinates truth",
    "Graphs": "graph weight ends vertex isolated drop_unknown background",
    "Streets": "tolerance join_crossings max_distance graph_crs loose_ends",
    "Matrices of distances": "matrix rounding metric epsilon check",
    "Reading FILE": " ".join(READING_FLAGS),
    "Reading EDGES or DISTANCES": "graph_header graph_where graph_sheet graph_delimiter graph_skip_lines",
}
_FEW = 12  # flags, which need no groups
_LISTS = ("--sizes", "--families")


def run_job(job: "Callable[[T, Notify], Report]", options: T) -> None:
    from weakhull.cli._console import deliver, notify

    deliver(job(options, notify))


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        flags = (one for one in self.get_params(ctx) if isinstance(one, click.Option))
        records = {str(one.name): record for one in flags if (record := one.get_help_record(ctx))}
        if len(records) <= _FEW:
            super().format_options(ctx, formatter)
            return
        groups = {
            title: [records.pop(name) for name in names.split() if name in records]
            for title, names in _GROUPS.items()
        }
        for title, own in (groups | {_OWN: list(records.values())}).items():
            if own:
                with formatter.section(title):
                    formatter.write_dl(own)

    def invoke(self, ctx: click.Context) -> None:
        from weakhull.cli._console import notify, reporting

        try:
            with reporting():
                super().invoke(ctx)
                sys.stdout.flush()
        except WeakHullError as error:
            notify(message_of(error).after("Error: "))
            ctx.exit(_NO_HULL if isinstance(error, NoConsistentHull | NoDesignSpace) else _BAD_INPUT)
        except MemoryError:
            notify("Error: There is not enough memory for this job. Use fewer rows or columns.")
            ctx.exit(_BAD_INPUT)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except OSError as error:
            # Python flushes stdout once more as it exits, which would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                ctx.exit(_CLOSED_PIPE)
            notify(f"Error: {error}. Check the free space and the permissions there.")
            ctx.exit(_BAD_INPUT)


class CommandWithLists(Command):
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


class Commands(click.Group):
    command_class = Command

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)
