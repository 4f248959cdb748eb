"""The envelope of a model file: JSON with a format version and a checksum."""

import hashlib
import json
import os
from typing import Any

from weakhull.basics import InputError
from weakhull.basics._atomic import replacing
from weakhull.basics._documents import Document, expect, field
from weakhull.protocols._model import Model

# The newest version of each kind. A kind gets a new one when an older reader would misread it.
VERSIONS = {"hull": 3, "classifier": 4, "vertex-classifier": 3, "hulls": 1}


def _text(value: Any, **options: Any) -> str:
    return json.dumps(value, allow_nan=False, **options)


def checksum(document: Document) -> str:
    """A digest of the content, whatever its spacing and the order of its keys."""
    content = {key: value for key, value in document.items() if key != "sha256"}
    return hashlib.sha256(_text(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def write_model(path: str | os.PathLike[str], model: Model) -> None:
    data = encode(model)
    with replacing(path) as stream:
        stream.write(data)


def encode(model: Model) -> bytes:
    body = model.document()
    try:
        document = {"format": "weakhull", "version": model.version or VERSIONS[model.kind], **body}
        # Keys become text in JSON, so the digest is of the notes as they will be read back.
        document["metadata"] = json.loads(_text(document["metadata"]))
        document["sha256"] = checksum(document)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The model cannot be saved: {error}. Its metadata, names and labels must be text, finite numbers, "
            "booleans, or lists and dicts of those."
        ) from error
    fields = ",\n".join(f" {_text(key)}: {_text(value)}" for key, value in document.items())
    return f"{{\n{fields}\n}}\n".encode()


def check(document: Any, name: str) -> Document:
    """Refuse a foreign, newer or edited file."""
    if not isinstance(document, dict) or document.get("format") != "weakhull":
        raise InputError(
            f"{name} is JSON, but not a weakhull model.", advice="Give a file written by -o or by save()."
        )
    version = field(document, "version", int)
    if version > (newest := VERSIONS.get(field(document, "kind", str), 1)):
        raise InputError(
            f"{name} has format version {version}, which is newer than this weakhull reads ({newest}).",
            advice="Upgrade weakhull.",
        )
    expect(version >= 1, "the format version is not known")
    try:
        intact = field(document, "sha256", str) == checksum(document)
    except ValueError:
        intact = False
    expect(intact, "its content no longer matches its checksum")
    return document
