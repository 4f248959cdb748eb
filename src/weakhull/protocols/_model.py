"""What a hull or a fitted classifier declares, and does, for the command line, the exports and the pictures.

As with a space and its traits, the public object keeps the state, and its `Model` has the plain names.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple

from weakhull.basics import Array, Bools, InputError
from weakhull.basics._documents import Document
from weakhull.protocols._exhibits import Exhibit
from weakhull.protocols._notes import Notes
from weakhull.protocols._scenes import Scene, View
from weakhull.protocols._traits import Traits


class Part(NamedTuple):
    """A block of the model's space, with the label that it gives. The first that holds a row decides it."""

    label: Any
    block: Any
    properties: Document  # for formats that can keep them


class Model(ABC):
    kind: ClassVar[str]  # in model files
    one_class: ClassVar[bool] = False  # whether it only tells inside from outside
    otherwise: Any = None  # the label of the rows in no block, if that does not go by distance
    version: int | None = None  # of its file, if that is not the newest of its kind
    remark = ""  # on how to read its lines
    takes_missing = False  # whether it can judge a row that lacks a value

    def __init__(self, subject: Any, space: Traits, labels: list[Any]) -> None:
        self.subject, self.space, self.labels = subject, space, labels
        self.notes: Notes = subject._notes
        self.named = bool(space.columns())  # whether its columns are matched by name

    def needed(self) -> list[str]:
        """The columns without which it cannot predict."""
        return list(self.space.kinds())

    def levels(self, column: str) -> list[Any]:
        """The values of a category that it knows."""
        return []

    def judges(self, columns: Mapping[str, Array]) -> Bools:
        """For which rows it has an answer."""
        return self.space.accepts(columns)

    @abstractmethod
    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        """Each prediction as text, which is empty where it abstains."""

    @abstractmethod
    def headline(self) -> str: ...

    @abstractmethod
    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        """A short line for each of these blocks, or lines that sum up all."""

    def paragraphs(self) -> list[list[str]]:
        """The summary, with each long line broken where it reads best."""
        return [[line] for line in self.summary()]

    @abstractmethod
    def facts(self) -> Document:
        """What `--json` says of it."""

    @abstractmethod
    def text(self) -> str:
        """All of it, for reading."""

    @abstractmethod
    def parts(self) -> list[Part]: ...

    def vertex_values(self) -> dict[str, list[Any]]:
        """What it says of each point of a finite space."""
        return {}

    def volumes(self) -> tuple[Array, float | None] | None:
        """Of each part, and of their union if that can be had. None if they have no volume, or it would take long."""
        return None

    @abstractmethod
    def scene(self, view: View) -> Scene: ...

    @abstractmethod
    def exhibit(self, view: View) -> Exhibit: ...

    def document(self) -> Document:
        """The content of its model file."""
        return {"kind": self.kind, **self.subject._document(), "notes": self.notes.document()}


class HasModel:
    """A public object that can be saved, exported and drawn."""

    _notes = Notes()

    def _model(self) -> Model | None:
        """None until it is fitted."""
        raise NotImplementedError


def as_model(subject: Any, job: str = "used") -> Model:
    if not isinstance(subject, HasModel) or (model := subject._model()) is None:
        raise InputError(f"Only a Hull or a fitted classifier can be {job}, and this is {subject!r}.")
    return model
