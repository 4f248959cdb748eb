"""What the commands say about a model."""

import io
from typing import Any

import numpy as np

from weakhull.basics import Ints, some
from weakhull.basics._wording import shortened, size_text
from weakhull.cli._console import say
from weakhull.cli._flags import Flags
from weakhull.cli._wording import with_flags
from weakhull.hulls._hull import Hull
from weakhull.hulls._hull_model import HullModel
from weakhull.io.columns._table import Table
from weakhull.io.tables._write_csv import write_table
from weakhull.protocols._drawing import Listing
from weakhull.protocols._model import Model
from weakhull.protocols._traits import Traits
from weakhull.spaces.inputs._geometry import Geometries

_SHOWN = 10


def row_text(table: Table, row: int) -> str:
    text = ", ".join(cell.strip() for cell in table.cells(row))
    return f"{table.where(row)} ({shortened(text, 110)})"


def listing_of(table: Table, rows: Ints) -> Listing:
    """These rows as the file has them, for a page."""

    def texts(chosen: Ints) -> list[list[str]]:
        distinct, back = np.unique(rows[chosen], return_inverse=True)
        part = table.take(distinct)
        columns = [part.text(name).to_pylist() for name in table.own_columns]
        return [[part.where(row), *(column[row] for column in columns)] for row in back.tolist()]

    return Listing(table.own_columns, texts)


def rows_as_csv(table: Table, rows: Ints, added: dict[str, list[str]] | None = None) -> bytes:
    """These rows, which ascend, each with its line."""
    stream = io.BytesIO()
    write_table(stream, table.take(rows), {"line": list(map(str, table.places[rows])), **(added or {})})
    return stream.getvalue()


def list_blocks(model: Model, support: Ints | None, noun: str) -> None:
    """The first blocks of a hull, or those with the most examples."""
    order = np.arange(model.facts()["n_blocks"]) if support is None else np.argsort(-support, kind="stable")
    shown, sizes, heading = order[:_SHOWN].tolist(), model.volumes(), model.space.volume_noun()
    columns = [["block", *map(str, shown)]]
    if support is not None:
        columns.append([noun, *(f"{count:,}" for count in support[shown])])
    if sizes is not None and not model.space.is_finite:  # there, a block's summary has its size
        columns.append([heading, *map(size_text, sizes[0][shown])])
    widths = [max(map(len, column)) for column in columns]
    if shown:
        say()
    for row, text in enumerate(["", *model.summary(shown)] if shown else []):
        cells = (column[row].rjust(width) for column, width in zip(columns, widths, strict=True))
        say("  ".join([*cells, shortened(text, 300)]).rstrip())
    say_more(len(order) - _SHOWN)
    if (sizes is None or sizes[1] is None) and (estimate := model.estimated_volume()):
        say(
            f"In all: {heading} about {estimate[0]:.3g}, with a standard error of {estimate[1]:.2g}. "
            "That is from random points, since the exact figure would take long."
        )
    elif sizes is None and model.space.picture == "solid":
        say("Volumes are left out, since they would take long.")
    elif sizes is not None and len(order) > 1:
        total = size_text(sizes[0].sum() if sizes[1] is None else sizes[1])
        shared = (
            ""
            if sizes[1] is None or np.isclose(sizes[1], sizes[0].sum(), 1e-6, 0)
            else ", counting overlaps once"
        )
        amount = (
            f"{total} {heading}" if model.space.is_finite or model.space.fixed_crs else f"{heading} {total}"
        )
        say(f"In all: {amount}{' or less, since blocks may overlap' * (sizes[1] is None)}{shared}.")


def volume_facts(model: Model) -> dict[str, Any]:
    """For --json. What is too slow to find, or too large for a float, is null."""
    each, total = model.volumes() or (None, None)
    is_finite = each is not None and np.isfinite(each.sum())
    estimate = model.estimated_volume() if total is None else None
    return {
        "volumes": each.tolist() if each is not None and is_finite else None,
        "volume": total if is_finite else None,
        **({"volume_estimate": estimate[0], "volume_error": estimate[1]} if estimate else {}),
    }


def setting_of(space: Traits, flags: Flags, of_rules: str | None = None) -> str:
    """The space, the columns and the unit. Rules name their own space, and have no distances."""
    names = [f"column {name}" if name.isdigit() else name for name in space.kinds()]
    if flags.graph:
        lengths = (
            f"Distances add up the edges' {flags.weight!r}." if flags.weight else "Distances count edges."
        )
        if (streets := space.streets()) and np.allclose(streets.edges.levels, streets.lines.lengths, 1e-3):
            unit = streets.ground.length_unit
            lengths = f"Distances are lengths along the streets{f', in{unit}' * bool(unit)}."
        return f"Space: the graph in {flags.graph}. {lengths}"
    if space.is_finite:
        source = f"the {flags.metric or 'euclidean'} distances on {some(names, 12)}"
        is_given = flags.matrix or flags.metric == "precomputed"
        return f"Space: {f'the distances in {flags.matrix or flags.file}' if is_given else source}, in their own unit."
    unit = "Values are in the columns' own units." if of_rules else with_flags(space.on_units())
    return f"Space: {of_rules or space.name}, on {some(names, 12)}. {unit}"


def say_remarks(model: Model, flags: Flags) -> None:
    say(setting_of(model.space, flags, model.space_name if model.kind == "classifier" else None))
    if model.one_class and (streets := model.space.streets()):
        unit = streets.ground.length_unit
        say(f"The streets that it uses have a length of {size_text(model.facts()['street_length'])}{unit}.")


def say_more(count: int) -> None:
    if count > 0:
        say(f"and {count:,} more. To list all, save the model with -o and run weakhull export.")


def support_of(hull: Hull, points: Any) -> Ints:
    """The examples in each block. A shape counts once in every block that has a part of it."""
    if not isinstance(points, Geometries):
        return HullModel(hull).support(points)
    corners = points.corners(on_globe=False)
    blocks = np.unique(np.column_stack([corners.rows, hull.block_of(corners)]), axis=0)[:, 1]
    return np.bincount(blocks[blocks >= 0], minlength=hull.n_blocks)
