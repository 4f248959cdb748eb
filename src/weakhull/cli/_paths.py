"""The flags that name files. A command writes only to those of type `Output`, each checked against every `Input`."""

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import click

from weakhull.basics import InputError, Message
from weakhull.basics._atomic import suffix_of
from weakhull.exports._export import WRITERS

_PACKED = ("xlsx", "xls", "ods", "parquet", "feather", "gz", "bz2", "xz", "zip", "zst", "pkl", "shp", "gpkg")
# Files that have an input's name but for these endings are a part of it.
_COMPANIONS = ".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".shp.xml", ".gpkg-wal", ".gpkg-shm"


class Input(click.types.StringParamType):
    """A file that is read."""


class Output(click.types.StringParamType):
    """A file that is written. Its `content` is "model", "table", "export" or "picture"."""

    def __init__(self, content: str, takes_dash: bool = False) -> None:
        self.content = content
        self.takes_dash = takes_dash


def _given(context: click.Context, kind: type[Any]) -> Iterator[tuple[Any, str]]:
    for flag in context.command.params:
        path = context.params.get(str(flag.name))
        if isinstance(flag.type, kind) and path is not None:
            yield flag.type, path


def _is_same_file(output: str, source: str) -> bool:
    with suppress(OSError, ValueError):
        is_same = os.path.samestat(os.stat(output), os.stat(0 if source == "-" else source))
        return is_same and os.path.isfile(output)
    return False


def _is_companion(output: str, source: str) -> bool:
    """Even one that does not exist yet, which would be read with the input from then on."""
    stem = os.path.splitext(source)[0]
    names = [stem + ending for own in _COMPANIONS for ending in (own, own.upper())]
    return any(
        os.path.realpath(name) == os.path.realpath(output) or _is_same_file(output, name) for name in names
    )


def _check(path: str, inputs: list[str]) -> None:
    if os.path.isdir(path or ".") or not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"Cannot write {path!r}.", advice="Name a file in a folder that exists.")
    for source in inputs:
        if _is_same_file(path, source):
            raise InputError(
                f"{path} is an input of this command, and would be lost.", advice="Name another output."
            )
        if _is_companion(path, source):
            raise InputError(
                f"{path} is a part of the input {source}, and would be lost.", advice="Name another output."
            )
    if suffix_of(path) in _PACKED:
        raise InputError(
            f"{path} would hold plain text, whatever its name says.",
            advice="End it in .csv, or for a model in .json.",
        )


def checked_outputs(context: click.Context) -> list[str]:
    """The files that the command may write. Standard input counts as an input, since it may be a file."""
    inputs = ["-", *(path for _, path in _given(context, Input))]
    paths: dict[str, str] = {}
    for output, path in _given(context, Output):
        if path == "-" and output.takes_dash:
            continue
        if path == "-" and output.content != "picture":
            raise InputError(
                "Standard output holds the summary.", advice="Name a file for each other output."
            )
        _check(path, inputs)
        if os.path.realpath(path) in paths:
            raise InputError(f"Two outputs are both {path}.", advice="Give each its own name.")
        paths[os.path.realpath(path)] = path
    return list(paths.values())


def misleading_names(context: click.Context) -> Iterator[Message]:
    """A notice for each output whose name ends like another format."""
    for output, path in _given(context, Output):
        suffix = suffix_of(path)
        if output.content == "picture" or suffix not in (*WRITERS, "kml", "gpx", "html", "png", "svg", "pdf"):
            continue
        if output.content == "export":
            form = context.params["form"]
            if suffix != form:
                advice = f"For that, pass --format {suffix}." if suffix in WRITERS else "Rename it."
                yield Message(f"{path} has the format {form}, and not {suffix}.", advice)
        elif output.content == "model":
            advice = "End its name in .json."
            if suffix in WRITERS:
                command = f"weakhull export model.json --format {suffix} -o {path}"
                advice = f"For that, pass -o model.json, and then run {command}."
            yield Message(f"{path} is a model file, and not {suffix}.", advice)
        else:
            yield Message(f"{path} is a CSV table, and not {suffix}.", "End its name in .csv.")
