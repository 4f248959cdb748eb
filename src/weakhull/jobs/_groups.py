"""The hulls of several groups, and what `hull` says about the groups that get none."""

import io
import math
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from weakhull.basics import InputError, Row, Text, counted, message_of, rounded
from weakhull.basics._documents import Document
from weakhull.basics._errors import BeyondOneMap
from weakhull.basics._messages import Wording
from weakhull.basics._wording import aligned_lines, percent, size_text
from weakhull.hulls._descriptions import volume_noun
from weakhull.hulls._grouping import Faults
from weakhull.io.tables._write_csv import write_csv
from weakhull.jobs._wording import with_flags
from weakhull.jobs.inputs._examples import Examples, on_the_globe
from weakhull.protocols._model import Model
from weakhull.protocols._space import Space
from weakhull.spaces.inputs._coordinates import BadCell

T = TypeVar("T")

_MOST_FAILED = 10  # groups that get a notice each


def why_no_hull(examples: Examples, fault: InputError) -> str:
    """The fault of a group, by the lines of the file."""
    table = examples.table

    def line(position: int) -> str:
        return f"{table.name}, {table.where(examples.rows[position])}"

    if isinstance(fault, BadCell):
        is_missing = isinstance(fault.value, float) and math.isnan(fault.value)
        complaint = f"{line(fault.row or 0)}: column {fault.column!r} is {fault.value!r}. {fault.advice}"
        return f"{complaint} Or pass --drop-missing." if is_missing else complaint

    def named(piece: Wording) -> Text:
        return f"The name in {line(piece.position)}" if isinstance(piece, Row) else piece

    return with_flags(message_of(fault).reworded(named))


def by_group(work: Callable[[Space], tuple[T, Faults]], examples: Examples) -> tuple[T, list[str]]:
    """The result, and the groups that have none. One that no flat map can show sends all to the sphere."""
    notify = examples.table.notify

    def in_one_space(space: Space) -> tuple[T, Faults]:
        found, faults = work(space)
        for name, fault in faults.items():
            if isinstance(fault, BeyondOneMap):
                raise BeyondOneMap(f"In the group {name!r}, the {fault.finding}", finding=fault.finding)
        return found, faults

    with examples.naming_lines(points=examples.rows):
        found, faults = on_the_globe(in_one_space, examples.space, notify)
    failed = list(faults)
    for name in failed[:_MOST_FAILED]:
        notify(f"No hull for {name!r}. {why_no_hull(examples, faults[name])}")
    if len(failed) > _MOST_FAILED:
        notify(f"No hull for {counted(len(failed) - _MOST_FAILED, 'more group')}, which --json lists.")
    return found, failed


def _size(volume: float | None) -> str:
    """To seven digits, as ranges are published."""
    if volume is None:
        return ""
    return f"{volume:,.0f}" if 1e6 <= volume < 1e15 else f"{volume:,.7g}"


def _shown_share(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"


def _columns(model: Model, rows: list[Document]) -> Iterator[tuple[str, list[str]]]:
    """Those that the rows have: each heading with its cells."""
    volume = volume_noun(model.traits, model.features)
    is_chosen = "holds" in rows[0]
    formats: dict[str, tuple[str, Callable[[Any], str]]] = {
        "group": (model.notes.by or "group", str),
        "holds" if is_chosen else "cover": ("holds" if is_chosen else "cover", percent),
        "n_points": ("points", "{:,}".format),
        "n_set_aside": ("set aside", "{:,}".format),
        "n_blocks": ("blocks", "{:,}".format),
        "volume": (f"{volume} inside" if model.traits.is_finite else volume, _size),
        "street_length": ("streets", size_text),
        "n_sites": ("sites", "{:,}".format),
        "kept": ("kept", _shown_share),
        "held_out": ("held out", _shown_share),
    }
    if is_chosen:
        del formats["n_set_aside"], formats["kept"]
        formats["theta"] = "θ", lambda theta: "inf" if theta is None else rounded(theta)
        formats["cover"] = "cover", percent
        formats["buffer"] = "buffer", rounded
    for key, (heading, text) in formats.items():
        if key in rows[0] and (key != "held_out" or any(row[key] is not None for row in rows)):
            is_size = key == "volume"
            yield (
                heading,
                [
                    text(row[key]) if row.get("has_extent", True) or not is_size else "no extent"
                    for row in rows
                ],
            )


def hulls_lines(model: Model, rows: list[Document], is_forward: bool) -> Iterator[str]:
    """All of them, since the table is the result. `rows` are those of `Hulls.table`."""
    columns = ([heading, *cells] for heading, cells in _columns(model, rows))
    yield ""
    yield from aligned_lines(list(zip(*columns, strict=True)), n_left=1 if "group" in rows[0] else 0)
    if any(row.get("held_out") is not None for row in rows):
        yield ""
        yield f"Held out: the share that the range holds of {held_out_words(is_forward)}."
        if "holds" not in rows[0]:
            yield from advice_on_holding(model)
    yield from _thin_lines(model, rows)


def held_out_words(is_forward: bool) -> str:
    if is_forward:
        return "later points, when it is made from the earlier ones"
    return "points that are left out at random, when it is made from the others"


def advice_on_holding(model: Model) -> Iterator[str]:
    if model.traits.shape == "polygon":
        yield "For a range that holds 95% of new points, pass --holds 0.95 in place of --theta and --cover."


def _thin_lines(model: Model, rows: list[Document]) -> Iterator[str]:
    thin = {row.get("group") for row in rows if row["volume"] == 0}
    if thin and model.traits.width == 2 and "group" in rows[0]:
        few = {row["group"] for row in rows if not row["has_extent"]}
        yield ""
        if few:
            yield f"{counted(len(few), 'group has', 'groups have')} fewer than three distinct sites, and so no extent."
        if thin - few:
            yield (
                f"{counted(len(thin - few), 'group has', 'groups have')} no area, since no block is more than a "
                "point or a segment."
            )
        yield "To give every group an area, pass --buffer."
    elif thin and all(row["volume"] == 0 for row in rows):
        yield ""
        yield (
            "Every size is 0, since the points of each block do not vary in all columns. Choose fewer with --features. "
            "For areas on a map, pass --space polygons, or --lonlat for degrees."
        )


def table_as_csv(model: Model, rows: list[Document]) -> bytes:
    """The rows of `Hulls.table`. A range without an extent has an empty cell for its area."""
    names = {"group": model.notes.by or "group"}
    if model.traits.shape == "polygon":
        names["volume"] = "area_km2" if model.traits.fixed_crs else "area"

    def cell(row: Document, key: str) -> str:
        if key == "theta" and row[key] is None:
            return "inf"
        if row[key] is None or (key == "volume" and not row.get("has_extent", True)):
            return ""
        return str(row[key])

    stream = io.BytesIO()
    write_csv(
        stream,
        [names.get(key, key) for key in rows[0]],
        [[cell(row, key) for row in rows] for key in rows[0]],
    )
    return stream.getvalue()
