"""The hulls of several groups, and what `hull` says about the groups that get none."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from weakhull.basics import InputError, Row, Text, counted, message_of
from weakhull.basics._documents import Document
from weakhull.basics._errors import BeyondOneMap
from weakhull.basics._messages import Wording
from weakhull.basics._wording import percent, size_text
from weakhull.hulls._descriptions import volume_noun
from weakhull.hulls._grouping import Faults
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


def hulls_lines(model: Model, rows: list[Document]) -> Iterator[str]:
    """All of them, since the table is the result. `rows` are those of `Hulls.table`."""
    volume = volume_noun(model.traits, model.features)
    headings = {
        "group": model.notes.by or "group",
        "cover": "cover",
        "n_points": "points",
        "n_set_aside": "set aside",
        "n_blocks": "blocks",
        "volume": f"{volume} inside" if model.traits.is_finite else volume,
        "street_length": "streets",
    }
    texts: dict[str, Callable[[Any], str]] = {
        "group": str,
        "cover": percent,
        "volume": _size,
        "street_length": size_text,
    }
    columns = []
    for key, heading in headings.items():
        if key in rows[0]:
            text = texts.get(key, "{:,}".format)
            cells = [heading, *(text(row[key]) for row in rows)]
            width = max(map(len, cells))
            columns.append([cell.ljust(width) if key == "group" else cell.rjust(width) for cell in cells])
    yield ""
    for line in zip(*columns, strict=True):
        yield "  ".join(line).rstrip()
    thin = {row.get("group") for row in rows if row["volume"] == 0}
    if thin and model.traits.width == 2 and "group" in rows[0]:
        yield ""
        yield (
            f"{counted(len(thin), 'group has', 'groups have')} no area, since no block is more than a point or a "
            "segment. To give every group an area, pass --buffer."
        )
    elif thin and all(row["volume"] == 0 for row in rows):
        yield ""
        yield (
            "Every size is 0, since the points of each block do not vary in all columns. Choose fewer with --features. "
            "For areas on a map, pass --space polygons, or --lonlat for degrees."
        )
