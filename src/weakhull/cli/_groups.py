"""What `hull` says about several hulls, and about the groups that get none."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from weakhull.basics import InputError, Ints, Row, Text, counted, message_of
from weakhull.basics._errors import BeyondOneMap
from weakhull.basics._messages import Wording
from weakhull.basics._wording import percent, size_text
from weakhull.cli._console import notify, say
from weakhull.cli._wording import with_flags
from weakhull.cli.inputs._examples import Examples, on_the_globe
from weakhull.hulls._grouping import Faults
from weakhull.protocols._model import Model
from weakhull.spaces.inputs._coordinates import BadCell

T = TypeVar("T")

_MOST_FAILED = 10  # groups that get a notice each


def by_group(
    job: Callable[[Any], tuple[T, Faults]], examples: Examples, rows: Ints
) -> tuple[T, list[dict[str, str]]]:
    """The result, and the groups that have none. One that no flat map can show sends all to the sphere."""

    def reason(fault: InputError) -> str:
        def line(row: int) -> str:
            return f"{examples.table.name}, {examples.table.where(rows[row])}"

        if isinstance(fault, BadCell):
            is_missing = isinstance(fault.value, float) and math.isnan(fault.value)
            complaint = f"{line(fault.row or 0)}: column {fault.column!r} is {fault.value!r}. {fault.advice}"
            return f"{complaint} Or pass --drop-missing." if is_missing else complaint

        def named(piece: Wording) -> Text:
            return f"The name in {line(piece.position)}" if isinstance(piece, Row) else piece

        return with_flags(message_of(fault).reworded(named))

    def in_one_space(space: Any) -> tuple[T, Faults]:
        found, faults = job(space)
        for name, fault in faults.items():
            if isinstance(fault, BeyondOneMap):
                raise BeyondOneMap(f"In the group {name!r}, the {fault.finding}", finding=fault.finding)
        return found, faults

    with examples.naming_lines(points=rows):
        found, faults = on_the_globe(in_one_space, examples.space)
    failed = [{"group": name, "reason": reason(fault)} for name, fault in faults.items()]
    for one in failed[:_MOST_FAILED]:
        notify(f"No hull for {one['group']!r}. {one['reason']}")
    if len(failed) > _MOST_FAILED:
        notify(f"No hull for {counted(len(failed) - _MOST_FAILED, 'more group')}, which --json lists.")
    return found, failed


def _size(volume: float | None) -> str:
    """To seven digits, as ranges are published."""
    return "" if volume is None else f"{volume:,.0f}" if 1e6 <= volume < 1e15 else f"{volume:,.7g}"


def list_hulls(model: Model, rows: list[dict[str, Any]]) -> None:
    """All of them, since the table is the result. `rows` are those of `Hulls.table`."""
    headings = {
        "group": model.notes.by or "group",
        "cover": "cover",
        "n_points": "points",
        "n_set_aside": "set aside",
        "n_blocks": "blocks",
        "volume": f"{model.space.volume_noun()}{' inside' * model.space.is_finite}",
        "street_length": "streets",
    }
    texts: dict[str, Any] = {"group": str, "cover": percent, "volume": _size, "street_length": size_text}
    columns = {
        key: [heading, *(texts.get(key, "{:,}".format)(row[key]) for row in rows)]
        for key, heading in headings.items()
        if key in rows[0]
    }
    widths = {key: max(map(len, cells)) for key, cells in columns.items()}
    say()
    for line in range(len(rows) + 1):
        cells = (
            (str.ljust if key == "group" else str.rjust)(own[line], widths[key])
            for key, own in columns.items()
        )
        say("  ".join(cells).rstrip())
    thin = {row.get("group") for row in rows if row["volume"] == 0}
    if thin and model.space.width == 2 and "group" in rows[0]:
        say()
        say(
            f"{counted(len(thin), 'group has', 'groups have')} no area, since no block is more than a point or a "
            "segment. To give every group an area, pass --buffer."
        )
    elif thin and all(row["volume"] == 0 for row in rows):
        say()
        say(
            "Every size is 0, since the points of each block do not vary in all columns. Choose fewer with --features. "
            "For areas on a map, pass --space polygons, or --lonlat for degrees."
        )
