"""What the commands say about a model."""

from typing import Any

import numpy as np

from weakhull.basics import Ints
from weakhull.cli._console import say
from weakhull.hulls._hull import Hull
from weakhull.io.columns._table import Table
from weakhull.protocols._model import Model

_SHOWN = 10


def row_text(table: Table, row: int) -> str:
    text = ", ".join(cell.strip() for cell in table.cells(row))
    return f"{table.where(row)} ({text if len(text) <= 110 else text[:107] + '...'})"


def list_blocks(model: Model, support: Ints | None, noun: str) -> None:
    """The first blocks of a hull, or those with the most examples."""
    order = np.arange(model.facts()["n_blocks"]) if support is None else np.argsort(-support, kind="stable")
    if shown := order[:_SHOWN].tolist():
        say()
        say("block  " + ("" if support is None else noun))
    for block, text in zip(shown, model.summary(shown), strict=True):
        count = "" if support is None else f"{support[block]:>{len(noun)},}  "
        say(f"{block:>5}  {count}{text if len(text) <= 300 else text[:297] + '...'}")
    say_more(len(order) - _SHOWN)


def say_remarks(model: Model) -> None:
    for remark in model.space.remarks():
        say(remark)


def say_more(count: int) -> None:
    if count > 0:
        say(f"and {count:,} more. To list all, save the model with -o and run weakhull export.")


def support_of(hull: Hull, points: Any) -> Ints:
    blocks = hull.block_of(points)
    return np.bincount(blocks[blocks >= 0], minlength=hull.n_blocks)
