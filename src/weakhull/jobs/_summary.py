"""What several jobs say about a model, and about rows of a table."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.basics._documents import Document
from weakhull.basics._wording import shortened, size_text
from weakhull.hulls._descriptions import volume_noun
from weakhull.hulls._hull import Hull
from weakhull.hulls._hull_model import HullModel
from weakhull.io.columns._table import Table
from weakhull.io.tables._write_csv import write_table
from weakhull.protocols._drawing import Listing
from weakhull.protocols._model import Model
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


def rows_as_csv(table: Table, rows: Ints, added: Mapping[str, Sequence[str]] | None = None) -> bytes:
    """These rows, which ascend, each with its line."""
    stream = io.BytesIO()
    write_table(stream, table.take(rows), {"line": list(map(str, table.places[rows])), **(added or {})})
    return stream.getvalue()


def support_of(hull: Hull, points: Any) -> Ints:
    """The examples in each block. A shape counts once in every block that has a part of it."""
    if not isinstance(points, Geometries):
        return HullModel(hull).support(points)
    corners = points.corners(on_globe=False)
    blocks = np.unique(np.column_stack([corners.rows, hull.block_of(corners)]), axis=0)[:, 1]
    return np.bincount(blocks[blocks >= 0], minlength=hull.n_blocks)


def block_lines(model: Model, support: Ints | None = None, noun: str = "") -> Iterator[str]:
    """The first blocks of a hull, or those with the most examples."""
    order = np.arange(model.facts()["n_blocks"]) if support is None else np.argsort(-support, kind="stable")
    shown = order[:_SHOWN].tolist()
    each, total = model.volumes() or (None, None)
    columns = [["block", *map(str, shown)]]
    if support is not None:
        columns.append([noun, *(f"{count:,}" for count in support[shown])])
    if each is not None and not model.traits.is_finite:  # there, a block's summary has its size
        columns.append([volume_noun(model.traits, model.features), *map(size_text, each[shown])])
    widths = [max(map(len, column)) for column in columns]
    if shown:
        yield ""
        for row, text in enumerate(["", *model.summary(shown)]):
            cells = (column[row].rjust(width) for column, width in zip(columns, widths, strict=True))
            yield "  ".join([*cells, shortened(text, 300)]).rstrip()
    if len(order) > _SHOWN:
        yield more_line(len(order) - _SHOWN)
    if total is None and (estimate := model.estimated_volume()):
        yield (
            f"In all: {volume_noun(model.traits, model.features)} about {estimate[0]:.3g}, with a standard error of "
            f"{estimate[1]:.2g}. That is from random points, since the exact figure would take long."
        )
    elif each is None and model.traits.shape == "polytope":
        yield "Volumes are left out, since they would take long."
    elif each is not None and len(order) > 1:
        yield _total_line(model, each, total)


def _total_line(model: Model, each: Array, total: float | None) -> str:
    size = size_text(each.sum() if total is None else total)
    noun = volume_noun(model.traits, model.features)
    amount = f"{size} {noun}" if model.traits.is_finite or model.traits.fixed_crs else f"{noun} {size}"
    if total is None:
        return f"In all: {amount} or less, since blocks may overlap."
    if np.isclose(total, each.sum(), 1e-6, 0):
        return f"In all: {amount}."
    return f"In all: {amount}, counting overlaps once."


def more_line(count: int) -> str:
    return f"and {count:,} more. To list all, save the model with -o and run weakhull export."


def volume_facts(model: Model) -> Document:
    """What is too slow to find, or too large for a float, is null."""
    each, total = model.volumes() or (None, None)
    facts: Document = {"volumes": None, "volume": None}
    if each is not None and np.isfinite(each.sum()):
        facts = {"volumes": each.tolist(), "volume": total}
    if total is None and (estimate := model.estimated_volume()):
        facts |= {"volume_estimate": estimate[0], "volume_error": estimate[1]}
    return facts
