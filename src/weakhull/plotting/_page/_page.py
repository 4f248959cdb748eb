"""The page as a file, and the public functions that make one."""

import base64
import gzip
import html
import json
import os
import re
from collections.abc import Sequence
from importlib import resources
from typing import Any

from weakhull.basics import InputError, printable, require
from weakhull.basics._atomic import replacing
from weakhull.plotting._page._payload import payload
from weakhull.plotting._scenes import scene_of
from weakhull.plotting._scenes._scene import Scene
from weakhull.protocols._drawing import View
from weakhull.protocols._model import as_model


def _part(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def page_text(scene: Scene) -> str:
    plotly = require("plotly.offline", "html", "A page")
    data = payload(scene)
    # In base64, no text of the user's can end the script that holds it.
    packed = gzip.compress(json.dumps(data, separators=(",", ":"), allow_nan=False).encode(), 6, mtime=0)
    parts = {
        "title": html.escape(printable(data["title"])),
        "style": _part("page.css"),
        "data": base64.b64encode(packed).decode(),
        "plotly": plotly.get_plotlyjs(),
        "script": _part("solid.js") + _part("page.js"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda field: parts[field[1]], _part("page.html"))


class Page:
    """An interactive view of a model, which a notebook shows in its cell. `explore_hull` makes these.

    Attributes
    ----------
    html : str
        The whole page. It needs no other file, no server and no network.
    """

    def __init__(self, _html: str) -> None:
        self.html = _html

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, for a browser to open.

        Parameters
        ----------
        path : str or os.PathLike
            The file to write, whose name should end in .html. An existing one is replaced whole or not at all.

        Raises
        ------
        InputError
            The file cannot be written.
        """
        with replacing(path) as stream:
            stream.write(self.html.encode())

    def _repr_html_(self) -> str:
        frame = 'title="weakhull" sandbox="allow-scripts" style="width: 100%; height: 780px; border: 0"'
        return f'<iframe {frame} srcdoc="{html.escape(self.html)}"></iframe>'

    def __repr__(self) -> str:
        return f"<Page of {len(self.html) / 1e6:.1f} MB: save it, or show it in a notebook>"


def explore_hull(
    hull: Any,
    positives: Any = None,
    negatives: Any = None,
    *,
    columns: Sequence[str | int] | None = None,
    positions: Any = None,
) -> Page:
    """A page in which a slider moves θ, and the hull of the positives follows. It opens on the hull given.

    Parameters
    ----------
    hull : Hull or Hulls
        From `hull`, `learn` or `load`. `Hulls` get a colour for each group, and no slider.
    positives : points, optional
        The points that the hull was made from. Without them there is no slider.
    negatives : points, optional
        Each lights up when the hull takes it in.
    columns : two names or positions, optional
        The columns to show first.
    positions : dict or array of shape (n, 2), optional
        In a finite space, as in `plot_graph`.

    Returns
    -------
    Page
        Save it, or leave it as the last value of a notebook's cell.

    Raises
    ------
    InputError
        The points or columns do not fit the hull, or it lives in a space of your own.
    MissingDependency
        The `html` extra is not installed.

    Examples
    --------
    >>> import weakhull as wh
    >>> positives, negatives = [[0, 0], [1, 1], [5, 5]], [[3, 3]]
    >>> wh.plotting.explore_hull(wh.learn(wh.Boxes(), positives, negatives), positives, negatives)
    <Page of ... MB: save it, or show it in a notebook>
    """
    if not (model := as_model(hull, "explored")).one_class and model.kind != "hulls":
        raise InputError(
            "explore_hull shows a Hull, and this is a classifier.", advice="Use explore_classifier."
        )
    return Page(page_text(scene_of(model, View(positives, negatives, columns=columns, positions=positions))))


def explore_classifier(
    model: Any,
    X: Any = None,
    y: Any = None,
    *,
    columns: Sequence[str | int] | None = None,
    positions: Any = None,
) -> Page:
    """A page with a classifier's rules. Choosing one shows the rows that it decides, and its errors.

    Parameters
    ----------
    model : WeaklyConvexClassifier or VertexClassifier
        A fitted one.
    X : rows or vertices, optional
        The examples to show.
    y : labels, optional
        Their true labels. Without them no errors are shown.
    columns : two names or positions, optional
        Open on the rules' regions in these columns of numbers. By default it opens on the list of rules.
    positions : dict or array of shape (n, 2), optional
        For a `VertexClassifier`, as in `plot_graph`.

    Returns
    -------
    Page
        Save it, or leave it as the last value of a notebook's cell.

    Raises
    ------
    InputError
        The model is not fitted, or the rows, labels or columns do not fit it.
    MissingDependency
        The `html` extra is not installed.
    """
    if (shown := as_model(model, "explored")).one_class:
        raise InputError(
            "explore_classifier shows a classifier, and this is a Hull.", advice="Use explore_hull."
        )
    return Page(page_text(scene_of(shown, View(X, labels=y, columns=columns, positions=positions))))
