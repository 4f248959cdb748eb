"""Opening model files."""

import os
from typing import TYPE_CHECKING, Any

from weakhull.basics import InputError
from weakhull.basics._documents import BadDocument, Document, expect, field
from weakhull.files._decoding import opening
from weakhull.files._limits import MAX_DOCUMENT_BYTES
from weakhull.files._source import opened, parse_json
from weakhull.hulls._hull import Hull
from weakhull.hulls._hulls import Hulls
from weakhull.protocols._envelope import VERSIONS, check
from weakhull.protocols._notes import Notes

if TYPE_CHECKING:
    from weakhull.estimators._classifier import WeaklyConvexClassifier
    from weakhull.estimators._vertex_classifier import VertexClassifier


def load(
    path: str | os.PathLike[str], *, space: Any = None
) -> "Hull | Hulls | WeaklyConvexClassifier | VertexClassifier":
    """Read the `Hull` or classifier in a model file. Nothing in the file is executed.

    Parameters
    ----------
    path : str or os.PathLike
        A file written by `save` or by the command line's `-o`, in this or any earlier release.
    space : CustomSpace, optional
        Only for a hull in a space of your own: that space.

    Returns
    -------
    Hull, Hulls, WeaklyConvexClassifier or VertexClassifier
        It answers as the saved one did.

    Raises
    ------
    InputError
        The file is missing, damaged, edited, or from a newer release.

    Examples
    --------
    >>> import tempfile
    >>> import weakhull as wh
    >>> hull = wh.hull(wh.Boxes(), [[0], [1], [5]], theta=2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hull.save(f"{folder}/model.json")
    ...     wh.load(f"{folder}/model.json") == hull
    True
    """
    name = os.fspath(path)
    with opened(path) as stream:
        if (start := opening(stream)) and not start.lstrip().startswith(("{", "[")):
            raise InputError(
                f"{name} is not a model: it is not JSON.",
                advice="Give a file written by -o or by save(). On the command line, the model comes before "
                "the table.",
            )
        document = parse_json(stream.read_all(MAX_DOCUMENT_BYTES), stream.name)
    try:
        return _subject(check(document, name), space)
    except BadDocument as error:
        raise InputError(
            f"{name} is a damaged or edited model file: {error}.",
            advice="Restore it from a copy, or learn the model again.",
        ) from None


def _subject(
    document: Document, own_space: Any
) -> "Hull | Hulls | WeaklyConvexClassifier | VertexClassifier":
    """The classifiers are imported on first use: scikit-learn is slow to import, and a hull does not need it."""
    kind = field(document, "kind", str)
    expect(kind in VERSIONS, f"its kind {kind!r} is not known")
    notes = Notes.of_file(document)
    if kind == "hull":
        return Hull._from_document(document, own_space, notes)
    if kind == "hulls":
        return Hulls._from_document(document, own_space, notes)
    if kind == "classifier":
        from weakhull.estimators._classifier import WeaklyConvexClassifier

        return WeaklyConvexClassifier._from_document(document, notes)
    from weakhull.estimators._vertex_classifier import VertexClassifier

    return VertexClassifier._from_document(document, notes)
