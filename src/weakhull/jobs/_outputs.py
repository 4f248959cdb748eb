"""The files that a job gives: their content is made after its work, and the command writes them."""

import io
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from weakhull.basics import InputError, require
from weakhull.basics._atomic import suffix_of
from weakhull.files._options import Notify, split
from weakhull.jobs._options import Picture
from weakhull.protocols._abilities import coordinates_of
from weakhull.protocols._drawing import View, two_columns
from weakhull.protocols._envelope import encode
from weakhull.protocols._model import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from weakhull.plotting._scenes._scene import Scene

_STILLS = ("png", "svg", "pdf", "jpg", "jpeg", "eps", "tif", "tiff", "webp")

_NO_GLYPH = (
    "The picture's font lacks some letters of your text. Choose another as font.family in matplotlibrc."
)


def check_picture(picture: Picture) -> None:
    if picture.is_page:
        require("plotly", "html", "A page")
    elif picture.plot is not None and suffix_of(picture.plot) not in _STILLS:
        raise InputError(
            f"The name {picture.plot} does not say which kind of picture to draw.",
            advice="End it in .png, .svg, .pdf or .html.",
            option="plot",
        )


def model_file(model: Model, output: str | None) -> dict[str, bytes]:
    return {output: encode(model)} if output else {}


def result_files(
    model: Model, output: str | None, picture: Picture, view: View, notify: Notify
) -> dict[str, bytes]:
    """The model and its picture, as far as they are asked for."""
    if not picture.plot:
        return model_file(model, output)
    if picture.is_page:
        from weakhull.plotting._page._page import page_text

        page = page_text(_scene(model, picture, view)).encode()
        return {picture.plot: page} | model_file(model, output)

    def draw_on(ax: "Axes") -> None:
        from weakhull.plotting._draw import draw

        draw(_scene(model, picture, view), ax, bool(picture.columns))

    return model_file(model, output) | {picture.plot: still_picture(picture.plot, draw_on, notify)}


def still_picture(path: str, draw_on: Callable[["Axes"], object], notify: Notify) -> bytes:
    """In the format that the path names."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 7), dpi=130, layout="constrained")
    draw_on(figure.subplots())
    stream = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(stream, format=suffix_of(path), bbox_inches="tight")
    # Matplotlib warns of each missing letter, and only the words tell those warnings from its others.
    messages = (_NO_GLYPH if "Glyph" in str(one.message) else str(one.message) for one in caught)
    for message in dict.fromkeys(messages):
        notify(message)
    return stream.getvalue()


def _scene(model: Model, picture: Picture, view: View) -> "Scene":
    """With the columns that --columns names, and the positions that the model remembers."""
    from weakhull.plotting._scenes import scene_of

    names = list(model.features.kinds)
    folded = {name.casefold(): name for name in names}
    columns = [folded.get(name.strip().casefold(), name) for name in split(picture.columns)] or None
    if columns and not picture.coordinates and (points := coordinates_of(model.space)) is not None:
        view = view._replace(positions=points[:, two_columns(names, columns)])
    else:
        view = view._replace(columns=columns, positions=model.notes.positions)
    lead = f"{model.notes.concept}: " if model.notes.positive else ""
    return scene_of(model, view, lead)
