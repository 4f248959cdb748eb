"""What the spaces share whose points are rows of a table: they remember its width and its columns."""

import copy
from abc import abstractmethod
from typing import Any, Self

from weakhull.basics import Array
from weakhull.basics._documents import Document, expect, field, list_field
from weakhull.protocols._features import default_names
from weakhull.protocols._forms import check_form, read_forms, write_forms
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Space
from weakhull.spaces.inputs._coordinates import Coordinates, read_coordinates
from weakhull.spaces.inputs._geometry import without_geometry


class CoordinateSpace(Space):
    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and repr(other) == repr(self)

    def __hash__(self) -> int:
        return hash(repr(self))

    @abstractmethod
    def _encode(self, matrix: Coordinates) -> Array:
        """Check the values of points, and convert them for the engine."""

    def _coordinates(
        self, points: Any, role: str, width: int | None, columns: tuple[str, ...] | None
    ) -> Coordinates:
        forms, crs = (self._forms, self._features().crs) if columns else ({}, self._traits.fixed_crs)
        alone = self._traits.width == 2
        return read_coordinates(without_geometry(points, columns, forms, crs, alone), role, width, columns)

    def _like(self, matrix: Coordinates) -> Self:
        bound = copy.copy(self)
        bound._width = matrix.values.shape[1] or None
        bound._columns = matrix.columns
        bound._forms = dict(matrix.forms)
        return bound

    def _listed(self, points: Any, role: str = "points") -> Coordinates:
        return (
            points
            if isinstance(points, Coordinates)
            else self._coordinates(points, role, self._traits.width, None)
        )

    def _bind(self, points: Any, role: str) -> tuple[Self, Array]:
        matrix = self._listed(points, role)
        bound = self._like(matrix)
        return bound, bound._encode(matrix)

    def _read(self, points: Any, role: str) -> Array:
        matrix = self._coordinates(points, role, self._width, self._columns)
        # A plain array is in the model's units.
        if self._width and (matrix.forms or (self._forms and matrix.columns)):
            given = matrix.columns or default_names(self._width)
            for own, name, values in zip(
                self._columns or default_names(self._width), given, matrix.values.T, strict=True
            ):
                check_form(name, self._forms.get(own), matrix.forms.get(name), values)
        return self._encode(matrix)

    def _reread(self, values: Array) -> Array:
        """Points that this space has given out, in its own order of columns."""
        return self._encode(Coordinates(values, None, "points", {}))

    def _document(self) -> Document:
        return {
            "width": self._width,
            "columns": self._columns and list(self._columns),
            **write_forms(self._forms),
        }

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = cls.__new__(cls)
        space._width = field(document, "width", int, None)
        expect(space._width is None or 0 < space._width < 1 << 24, "the width is out of range")
        expect(cls._traits.width in (None, space._width), "the width does not fit the space")
        if field(document, "columns", list, None) is not None:
            space._columns = tuple(list_field(document, "columns", str))
            distinct = len(set(space._columns)) == len(space._columns) == space._width
            expect(distinct, "the columns do not fit the width")
        space._forms = read_forms(document)
        return space

    def _state(self) -> State:
        """A document has only what points have settled. The settings are the public attributes."""
        settings = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return {"document": self._document() if self._width else None, "settings": settings}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        space = cls.__new__(cls) if state["document"] is None else cls._from_document(state["document"])
        vars(space).update(state["settings"])
        return space
