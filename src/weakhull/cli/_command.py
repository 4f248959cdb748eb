"""How a command shows its flags, runs its job, and turns failures into messages and exit statuses."""

import inspect
import os
import re
import sys
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from weakhull.basics import Message, NoConsistentHull, WeakHullError, message_of
from weakhull.basics._errors import NoDesignSpace
from weakhull.cli._interrupts import INTERRUPTED
from weakhull.cli._paths import checked_outputs, misleading_names
from weakhull.cli._streams import spell_what_cannot_be_encoded
from weakhull.files._options import READING_FLAGS, Notify

if TYPE_CHECKING:
    from weakhull.jobs._report import Report

T = TypeVar("T")

_BAD_INPUT = 2
_NO_HULL = 3
_CLOSED_PIPE = 141
_REPEATS = "weakhull.repeats"
_COMMON = "Common options"
_OWN = "More options"
_GROUPS = {
    _COMMON: "spec label positive at_least at_most theta by holds cover space lonlat features exclude noise "
    "max_rules count ranges pick coverage precision probability given proba margin form size graph output plot",
    _OWN: "",
    "Pictures": "columns coordinates truth",
    "Graphs": "weight ends vertex isolated drop_unknown background",
    "Streets": "tolerance join_crossings max_distance graph_crs loose_ends",
    "Matrices of distances": "matrix rounding metric epsilon check",
    "Reading FILE": " ".join(READING_FLAGS),
    "Reading EDGES or DISTANCES": "graph_header graph_where graph_sheet graph_delimiter graph_skip_lines",
}
_FEW = 13  # flags, which need no groups
_LISTS = ("--sizes", "--families")


def run_job(job: "Callable[[T, Notify], Report]", options: T) -> None:
    from weakhull.cli._console import deliver, notify

    context = click.get_current_context()
    outputs = checked_outputs(context)
    report = job(options, notify)
    assert set(report.files) <= set(outputs), "A flag that names a file to write needs the type Output."
    deliver(report)
    for notice in misleading_names(context):
        notify(notice)


def _show_brief_help(ctx: click.Context, _: click.Parameter, is_given: bool) -> None:
    if is_given and not ctx.resilient_parsing:
        assert isinstance(ctx.command, Command)
        click.echo(ctx.command.brief_help(ctx))
        ctx.exit()


_BRIEF_HELP = click.Option(
    ["-h"],
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_brief_help,
    help="Show the common options.",
)


def _on_repeats(flag: click.Option, count: int) -> Message:
    name = "/".join([next(one for one in flag.opts if one.startswith("--")), *flag.secondary_opts])
    advice = ""
    if flag.name in ("at_least", "at_most"):
        advice = "For limits on several columns, use weakhull design."
    elif "," in (flag.metavar or ""):
        advice = "For several values, give it once, with commas between."
    return Message(f"{name} takes one value, but is given {count} times. Only the last counts.", advice)


class Command(click.Command):
    def get_help_option_names(self, ctx: click.Context) -> list[str]:
        return ["--help"]

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*super().get_params(ctx), _BRIEF_HELP]

    def _help_records(self, ctx: click.Context) -> dict[str, tuple[str, str]]:
        flags = (one for one in self.get_params(ctx) if isinstance(one, click.Option))
        return {str(one.name): record for one in flags if (record := one.get_help_record(ctx))}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = self._help_records(ctx)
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

    def brief_help(self, ctx: click.Context) -> str:
        """What the command does, two examples, and its common flags."""
        records = self._help_records(ctx)
        if len(records) <= _FEW:
            return self.get_help(ctx)
        text, _, listing = inspect.cleandoc(self.help or "").partition("\b\nExamples:\n")
        examples = re.split(r"\n(?=  weakhull)", listing)[:2]
        common = [records[name] for name in _GROUPS[_COMMON].split() if name in records]
        formatter = ctx.make_formatter()
        self.format_usage(ctx, formatter)
        with formatter.indentation():
            formatter.write_paragraph()
            formatter.write_text("\n".join([text + "\b", "Examples:", *examples]))
        with formatter.section(_COMMON):
            formatter.write_dl(common)
        formatter.write_paragraph()
        formatter.write_text("--help lists all options.")
        return formatter.getvalue().rstrip()

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click takes the last of a repeated flag. Scripts rely on that to override one, so it is only a notice."""
        _, _, in_order = self.make_parser(ctx).parse_args(list(args))
        ctx.meta[_REPEATS] = [
            _on_repeats(flag, count)
            for flag, count in Counter(in_order).items()
            if count > 1
            and isinstance(flag, click.Option)
            and not flag.multiple
            and (flag.secondary_opts or not flag.is_flag)
        ]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        from weakhull.cli._console import notify, reporting

        try:
            with reporting():
                for notice in ctx.meta[_REPEATS]:
                    notify(notice)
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

    def main(self, *args: Any, **kwargs: Any) -> Any:
        spell_what_cannot_be_encoded()
        return super().main(*args, **kwargs)
