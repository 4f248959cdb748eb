"""What a notebook shows of a result: a short table, and a small picture where one suits."""

import base64
import html
import io
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakhull.basics import InputError, printable, rounded
from weakhull.basics._wording import shortened, size_text
from weakhull.hulls._chain import Chain
from weakhull.hulls._descriptions import volume_noun
from weakhull.plotting._draw import draw
from weakhull.plotting._scenes import scene_of
from weakhull.protocols._abilities import points_of
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model

if TYPE_CHECKING:  # a hull's picture needs no scikit-learn
    from weakhull.estimators._tradeoff import Tradeoff

Rows = list[dict[str, Any]]
_ROWS = 12  # of a table
_LONGEST = 400  # letters of a cell
_MOST_DRAWN = 3000  # blocks and vertices
_WIDEST = 3  # columns


def _text(value: object) -> str:
    """A list is several lines."""
    if isinstance(value, list):
        return f'<pre style="margin: 0">{"<br>".join(map(_text, value))}</pre>'
    if value is None:
        return ""
    if type(value) is int:
        text = f"{value:,}"
    elif isinstance(value, float):
        text = size_text(value)
    else:
        text = str(value)
    return html.escape(printable(shortened(text, _LONGEST)))


def _picture(paint: Callable[[Axes], object]) -> str:
    figure = Figure(figsize=(4.6, 3.6), dpi=130, layout="constrained")
    stream = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        paint(ax := figure.subplots())
        ax.set_title("")
        figure.savefig(stream, format="png")
    source = base64.b64encode(stream.getvalue()).decode()
    return f'<img width="400" alt="A picture of the result" src="data:image/png;base64,{source}">'


def _card(title: str, rows: Rows, count: int, picture: str = "") -> str:
    """`rows` are the first of `count`. The classes keep MathJax from reading users' text as mathematics."""

    def line(tag: str, cells: Iterable[object], kinds: Iterable[object]) -> str:
        sides = ("left" if isinstance(kind, str | list) else "right" for kind in kinds)
        own = (
            f'<{tag} style="text-align: {side}">{_text(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(own)}</tr>"

    rows = [{key: row[key] for key in row if any(one[key] is not None for one in rows)} for row in rows]
    head = line("th", rows[0], rows[0].values()) if rows else ""
    body = "".join(line("td", row.values(), row.values()) for row in rows)
    more = f"<p>and {count - len(rows):,} more</p>" if count > len(rows) else ""
    table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{_text(title)}</b></p>{table}{more}{picture}</div>'
    )


def _small_picture(model: Model) -> str:
    traits = model.traits
    is_narrow = (
        traits.is_finite
        or traits.rules == "conditions"
        or traits.shape == "subcube"
        or len(model.features.kinds) <= _WIDEST
    )
    if is_narrow and 0 < max(model.facts()["n_blocks"], len(points_of(model.space))) <= _MOST_DRAWN:
        with suppress(InputError):  # a space of the user's, or a saved metric space that lacks its distances
            if not (scene := scene_of(model, View())).opens_on_bars:
                return _picture(lambda ax: draw(scene, ax, True))
    return ""


def of_model(model: Model) -> str:
    subject = model.subject
    rows = list[dict[str, Any]]()
    noun = volume_noun(model.traits, model.features)
    if model.one_class:
        count = subject.n_blocks
        sizes = None if model.traits.is_finite or not model.traits.shape else model.volumes()
        for block, text in enumerate(model.summary(range(min(count, _ROWS)))):
            size = {} if sizes is None else {noun: sizes[0][block].item()}
            rows.append({"block": block, "shape": text, **size})
    else:
        names = {"volume": noun} if model.kind == "hulls" and model.features.kinds else {}
        rows = [{names.get(key, key): value for key, value in row.items()} for row in model.table()]
        count = len(rows)
        for row, lines in zip(rows, model.points_tables(), strict=False):
            row["conditions"] = lines or row["conditions"]
        has_default = model.kind == "classifier" and model.otherwise is not None
        rows = rows[: _ROWS - 1] + rows[-1:] if has_default and count > _ROWS else rows[:_ROWS]
    evidence = getattr(subject, "held_out_", None)
    below = f"{_text(str(evidence).splitlines())}" if evidence else ""
    return _card(model.headline(), rows, count, below + _small_picture(model))


def of_chain(chain: Chain) -> str:
    rows = [
        {
            "θ": one.theta,
            "blocks": one.n_blocks,
            "range of θ with so many blocks": f"{rounded(one.lower)} to {rounded(one.upper)}",
        }
        for one in chain.suggest()
    ]
    return _card(repr(chain).strip("<>"), rows, len(rows), _picture(lambda ax: chain.plot(ax=ax)))


def of_tradeoff(found: "Tradeoff") -> str:
    title = f"Single rules for {found.rules[0].label}, which is {found.base_rate:.1%} of the rows"
    return _card(title, found.table(), len(found.rules), _picture(lambda ax: found.plot(ax=ax)))
