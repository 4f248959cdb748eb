"""What the command line remembers about a model, apart from the user's own `metadata`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from weakhull.basics._documents import Document, expect, field


@dataclass(frozen=True)
class Notes:
    label: str | None = None  # the column with the labels
    positive: str | None = None  # the label that a hull covers
    positives: Sequence[str] | None = None  # if it covers several; `positive` then lists them in words
    limits: Sequence[float | None] | None = None  # of a positive, if the label is a number
    by: str | None = None  # the column that names the groups
    case: str | None = None  # "fold" if categories that differ only in letter case were one
    vertex: str | None = None  # the column that names the points of a finite space
    booleans: Sequence[str] | None = None  # the coordinates that were written as yes and no
    names: Sequence[str] | None = None  # of the points of a finite metric
    positions: Sequence[Sequence[float | None]] | None = None  # where to draw the points of a finite space
    crs: str | None = None  # of those, in a released model on streets; empty if the file named none

    @property
    def concept(self) -> str:
        """What a hull covers, in words."""
        label = f"column {self.label}" if str(self.label).isdigit() else self.label
        return f"{label} {self.positive}" if self.limits else f"{label} = {self.positive}"

    def covering(self, labels: Sequence[str]) -> Self:
        return replace(
            self, positive=" or ".join(labels) or None, positives=list(labels) if len(labels) > 1 else None
        )

    def document(self) -> Document:
        return {key: value for key, value in vars(self).items() if value is not None}

    @classmethod
    def of_file(cls, document: Document) -> Self:
        """A file with no `notes` has them in its metadata, among entries of the user's that may look alike."""
        given = field(document, "notes" if "notes" in document else "metadata", dict)
        newer = () if "notes" in document else ("positives", "case", "crs", "by", "limits")
        sound = {key: value for key, value in given.items() if _is_sound(key, value) and key not in newer}
        expect("notes" not in document or sound == given, "the notes are not valid")
        return cls(**sound)


def _is_sound(key: str, value: Any) -> bool:
    if key == "positions":
        pairs = type(value) is list and all(type(pair) is list and len(pair) == 2 for pair in value)
        return pairs and all(x is None or type(x) is float for pair in value for x in pair)
    if key == "limits":
        return type(value) is list and len(value) == 2 and all(x is None or type(x) is float for x in value)
    if key in ("booleans", "names", "positives"):
        return type(value) is list and all(type(name) is str for name in value)
    return key in ("label", "positive", "vertex", "case", "crs", "by") and type(value) is str
