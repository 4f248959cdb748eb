"""Checking a command's output files before its work, and writing them together after it."""

import io
import os
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from weakhull.basics import InputError, require
from weakhull.basics._atomic import replacing
from weakhull.cli._console import emit, notify
from weakhull.cli._flags import Flags
from weakhull.files._options import split
from weakhull.protocols._drawing import View, two_columns
from weakhull.protocols._envelope import encode
from weakhull.protocols._model import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from weakhull.plotting._scenes._scene import Scene

_PICTURES = ("png", "svg", "pdf", "jpg", "jpeg", "eps", "tif", "tiff", "webp")
_PAGES = ("html", "htm")
_PACKED = ("xlsx", "xls", "ods", "parquet", "feather", "gz", "bz2", "xz", "zip", "zst", "pkl", "shp", "gpkg")
_NO_GLYPH = (
    "The picture's font lacks some letters of your text. Choose another as font.family in matplotlibrc."
)


def _same(output: str, other: str) -> bool:
    with suppress(OSError, ValueError):
        same = os.path.samestat(os.stat(output), os.stat(0 if other == "-" else other))
        return same and os.path.isfile(output)
    return False


def check_outputs(outputs: Sequence[str | None], inputs: Sequence[str | None]) -> None:
    paths = [output for output in outputs if output not in (None, "-")]
    for path in map(str, paths):
        if any(_same(path, source) for source in inputs if source):
            raise InputError(
                f"{path} is an input of this command, and would be lost.", advice="Name another output."
            )
        if os.path.isdir(path or ".") or not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"Cannot write {path!r}.", advice="Name a file in a folder that exists.")
        if _format(path) in _PACKED:
            raise InputError(
                f"{path} would hold plain text, whatever its name says.",
                advice="End it in .csv, or for a model in .json.",
            )
    if len({os.path.realpath(str(path)) for path in paths}) < len(paths):
        raise InputError(f"Two outputs are both {paths[0]}.", advice="Give each its own name.")


def check_flags(flags: Flags, model: str | None = None) -> None:
    check_outputs(
        [flags.output, flags.plot, flags.set_aside, flags.loose_ends],
        [model, flags.file or "-", flags.graph, flags.matrix, flags.coordinates],
    )
    if flags.plot is not None and _format(flags.plot) not in _PICTURES + _PAGES:
        raise InputError(
            f"The name {flags.plot} does not say which kind of picture to draw.",
            advice="End it in .png, .svg, .pdf or .html.",
        )
    if wants_page(flags):
        require("plotly", "html", "A page")
    if model is None and "-" in (flags.output, flags.set_aside, flags.loose_ends):
        raise InputError("Standard output holds the summary.", advice="Name a file for each other output.")


def wants_page(flags: Flags) -> bool:
    return _format(flags.plot or "") in _PAGES


def _format(picture: str) -> str:
    return Path(picture).suffix.lower().removeprefix(".")


def deliver(output: str | None, data: bytes) -> None:
    if output is None or output == "-":
        emit(data)
    else:
        with replacing(output) as stream:
            stream.write(data)


def _as_flagged(view: View, model: Model, flags: Flags) -> View:
    """The view with the columns that --columns names, and the positions that the model remembers."""
    names = list(model.space.kinds())
    folded = {name.casefold(): name for name in names}
    columns = [folded.get(name.strip().casefold(), name) for name in split(flags.columns)] or None
    if columns and not flags.coordinates and (points := model.space.coordinates()) is not None:
        return view._replace(positions=points[:, two_columns(names, columns)])
    return view._replace(columns=columns, positions=model.notes.positions)


def write_results(flags: Flags, model: Model, view: View, more: dict[str, bytes] | None = None) -> None:
    def scene() -> "Scene":
        from weakhull.plotting._scenes import scene_of

        lead = f"{model.notes.concept}: " if model.notes.positive else ""
        return scene_of(model, _as_flagged(view, model, flags), lead)

    def still(ax: "Axes") -> None:
        from weakhull.plotting._draw import draw

        draw(scene(), ax, bool(flags.columns))

    if wants_page(flags):
        from weakhull.plotting._page._page import page_text

        more = {**(more or {}), str(flags.plot): page_text(scene()).encode()}
    write_files(flags, model, still, more)


def write_files(
    flags: Flags, model: Model | None, draw: Callable[["Axes"], object], more: dict[str, bytes] | None = None
) -> None:
    """Write the model, the picture and any more files. None replaces a file until all are ready."""
    files = dict(more or {})
    if flags.output and model:
        files[flags.output] = encode(model)
    if flags.plot and not wants_page(flags):
        from matplotlib.figure import Figure

        figure, picture = Figure(figsize=(8, 7), dpi=130, layout="constrained"), io.BytesIO()
        draw(figure.subplots())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            figure.savefig(picture, format=_format(flags.plot), bbox_inches="tight")
        for message in dict.fromkeys(
            _NO_GLYPH if "Glyph" in str(one.message) else str(one.message) for one in caught
        ):
            notify(message)
        files[flags.plot] = picture.getvalue()
    with ExitStack() as stack:
        for path, data in files.items():
            stream = stack.enter_context(replacing(path))
            stream.write(data)
            stream.flush()
    if files:
        notify(f"Wrote {' and '.join(files)}.")
