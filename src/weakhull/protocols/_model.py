"""What a hull or a fitted classifier declares, and does, for the command line, the exports and the pictures.

The public object keeps the state, and its `Model` has the plain names.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from weakhull.basics import Array, Bools, InputError
from weakhull.basics._documents import Document
from weakhull.protocols._abilities import HasEdges
from weakhull.protocols._blocks import geometry_of
from weakhull.protocols._features import Features
from weakhull.protocols._notes import Notes
from weakhull.protocols._space import Space
from weakhull.protocols._traits import Traits

if TYPE_CHECKING:
    from weakhull.engines.blocks._layout import Shapes


class Part(NamedTuple):
    """A block of the model's space, with the label that it gives. The first that holds a row decides it."""

    label: Any
    block: Any
    properties: Document  # for formats that can keep them
    longest_way: float = math.inf  # in a graph: the longest edge that belongs to it


class Model(ABC):
    kind: ClassVar[str]  # in model files
    one_class: ClassVar[bool] = False  # whether it only tells inside from outside
    takes_shapes: ClassVar[bool] = False  # whether it can judge lines and polygons
    formats: ClassVar[tuple[str, ...] | None] = None  # in which it can be exported, if not in all
    otherwise: Any = None  # the label of the rows in no block, if that does not go by distance
    version: int | None = None  # of its file, if that is not the newest of its kind
    remark = ""  # on how to read its lines
    caution = ""  # for whoever applies it to rows
    caution_for_solvers = ""
    takes_missing = False  # whether it can judge a row that lacks a value

    def __init__(
        self, subject: Any, labels: list[Any], traits: Traits, features: Features, space: Space | None
    ) -> None:
        self.subject = subject
        self.labels = labels
        self.traits = traits
        self.features = features
        self.space = space  # None for rules on the rows of a table
        self.notes: Notes = subject._notes
        self.named = bool(features.names)  # whether its columns are matched by name

    def noted(self, notes: Notes) -> Self:
        """The same model, with what a command remembers about it."""
        other = copy.copy(self)
        other.notes = notes
        return other

    @property
    def space_name(self) -> str:
        """As the user chose it."""
        return self.traits.name

    def needed(self) -> list[str]:
        """The columns without which it cannot predict."""
        return list(self.features.kinds)

    def levels(self, column: str) -> list[Any]:
        """The values of a category that it knows."""
        return []

    def judges(self, columns: Mapping[str, Array]) -> Bools:
        """For which rows it has an answer."""
        if self.space is None:
            return np.ones(len(next(iter(columns.values()))), bool)
        if self.traits.fixed_crs:
            degrees = np.column_stack([columns[name] for name in self.features.kinds])
            return np.asarray((np.abs(degrees) <= (360, 90)).all(axis=1))
        return np.asarray(np.isfinite(list(columns.values())).all(axis=0))

    @abstractmethod
    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        """Each prediction as text, which is empty where it abstains."""

    def answers(
        self, points: Any, outside: str | None, notify: Callable[[str], None]
    ) -> dict[str, list[str]]:
        """The columns that `predict` adds to a table."""
        return {"prediction": self.predict(points, outside, notify)}

    def at_places(self, places: Any) -> tuple["Model", Array]:
        """On streets: a model that answers for places that they have located, and its point for each."""
        raise NotImplementedError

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

    def table(self) -> list[Document]:
        """A row of figures for each rule, class or group."""
        return [{"class": line} for line in self.summary()]

    def points_tables(self) -> list[list[str]]:
        """For each rule, its conditions as lines if it has a long sum, and otherwise none."""
        return []

    def geometries(self, covering: bool) -> list[Document]:
        """Each part as a GeoJSON geometry."""
        return [geometry_of(part.block, self.space, covering) for part in self.parts()]

    def ways(self, of_streets: bool = True) -> "Shapes | None":
        """For each part in a graph, the streets or the edges that it uses. None if it has no streets to ask for."""
        if not isinstance(self.space, HasEdges) or (of_streets and self.space._street_map() is None):
            return None
        parts = self.parts()
        blocks = [part.block for part in parts]
        return self.space._ways_of(blocks, [part.longest_way for part in parts], of_streets)

    def classed_streets(self) -> list[tuple[Array, Document]]:
        """For a classifier on streets: the course of every street, or of each half where the class changes."""
        return []

    def vertex_values(self) -> dict[str, list[Any]]:
        """What it says of each point of a finite space."""
        return {}

    def estimated_volume(self) -> tuple[float, float] | None:
        """Of all blocks together, with its standard error, for when `volumes` has no total."""
        return None

    def volumes(self) -> tuple[Array, float | None] | None:
        """Of each part, and of their union if that can be had. None if they have no volume, or it would take long."""
        return None

    def document(self) -> Document:
        """The content of its model file."""
        return {"kind": self.kind, **self.subject._document(), "notes": self.notes.document()}


def in_plotting(name: str) -> Any:
    """A function of the layer that draws, which the public objects' own `plot` and `_repr_html_` pass their work to."""
    return resolve_name(f"weakhull.plotting{name}")


class HasModel:
    """A public object that can be saved, exported and drawn."""

    _notes = Notes()
    _guesses: ClassVar[Mapping[str, str]] = {}  # names that other libraries use, and what to use here

    if not TYPE_CHECKING:  # or a checker would accept any name

        def __getattr__(self, name: str) -> Any:
            if name in self._guesses:
                raise AttributeError(f"A {type(self).__name__} has no {name!r}. Use {self._guesses[name]}.")
            return object.__getattribute__(self, name)  # raises the first error again

    def _model(self) -> Model | None:
        """None until it is fitted."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return str(in_plotting("._notebook:of_model")(self._model()))


def as_model(subject: Any, job: str = "used") -> Model:
    if not isinstance(subject, HasModel) or (model := subject._model()) is None:
        raise InputError(f"Only a Hull or a fitted classifier can be {job}, and this is {subject!r}.")
    return model
