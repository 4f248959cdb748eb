"""Widened or fitted polytopes. They are kept as their few faces, since they have very many vertices."""

import functools
import itertools
import math
from functools import cached_property
from typing import Any, Self, cast

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, counted, flag_hint
from weakhull.basics._documents import expect, field, numbers
from weakhull.engines.blocks._layout import Shapes, shapes_from
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.geometry._faces import Faces, box_faces, deepest
from weakhull.geometry._flats import Flat
from weakhull.geometry._geometry import SolidGeometry, union_volume
from weakhull.geometry._polytopes import Fenced
from weakhull.geometry._projection import shortest_way
from weakhull.protocols._blocks import Constraints, KeptAsFaces
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import BlockRegion, BlockSpace, read_only
from weakhull.spaces._polytope import Polytope

_QUICK_FACES = {5: 400, 6: 130, 7: 60, 8: 36}  # by dimension, in all blocks


def _need_few_columns(width: int, what: str) -> None:
    if width > MOST_AXES:
        raise InputError(
            f"In {width} columns, a polytope has too many vertices to find its {what}.",
            advice=f"Use its halfspaces, or fix all but {MOST_AXES} columns with `given`"
            + flag_hint("given")
            + ".",
        )


def _weighted(fenced: Fenced, weights: Floats, flat: Flat | None) -> Faces:
    """Such that the height above one is a distance, within the flat if there is one."""
    return flat.upright(fenced.within(flat).faces, weights) if flat else fenced.faces.weighted(weights)


class FencedPolytope(Polytope, KeptAsFaces):
    """Its half-spaces are exact, and its vertices are found from them on request, within rounding."""

    _flat: Flat | None = None  # earlier pickles lack it

    def __init__(self, fenced: Fenced, weights: Floats, flat: Flat | None = None) -> None:
        self._fenced = fenced
        self._weights = weights
        self._flat = flat

    def _state(self) -> State:
        return {
            "faces": self._fenced.faces._asdict(),
            "core": self._fenced.core,
            "weights": self._weights,
            "flat": self._flat._asdict() if self._flat else None,
        }

    @classmethod
    def _from_state(cls, state: State) -> Self:
        flat = Flat(**state["flat"]) if state["flat"] else None
        return cls(Fenced(Faces(**state["faces"]), state["core"]), state["weights"], flat)

    @cached_property
    def vertices(self) -> Floats:  # type: ignore[override]
        _need_few_columns(len(self._weights), "vertices")
        corners = self._fenced.corners(self._flat)
        return read_only(corners[np.lexsort(corners.T[::-1])])

    def _key(self) -> tuple[float, ...]:
        return tuple(
            np.concatenate([part.ravel() for part in (*self._fenced.faces, self._fenced.core)]).tolist()
        )

    def __repr__(self) -> str:
        return f"<Polytope of {self._in_words()}>"

    def halfspaces(self) -> tuple[Floats, Floats]:
        faces = self._fenced.faces.plus(self._flat.sides()) if self._flat else self._fenced.faces
        return faces.normals.copy(), faces.offsets.copy()

    @cached_property
    def _centre(self) -> Floats:
        """The deepest point. Columns with one value have no depth to give, and are left out."""
        faces = _weighted(self._fenced, self._weights, self._flat)
        box = self._fenced.box
        centre = deepest(faces, *box, self._weights)[0]
        return np.asarray(
            (self._flat.feet(centre[None], self._weights)[0] if self._flat else centre).clip(*box)
        )

    def _in_brief(self) -> tuple[str, Floats]:
        return f"{counted(len(self._fenced.faces.offsets), 'face')} around", self._centre

    def _constraints(self) -> Constraints:
        beyond_box = self._fenced.faces.take(slice(2 * len(self._weights), None))
        return Constraints(box=self._fenced.box, faces=beyond_box, flat=self._flat)


class FencedRegion(BlockRegion):
    is_fenced = True

    def __init__(self, space: BlockSpace, blocks: list[Fenced]) -> None:
        self.space = space
        self.fenced = blocks

    def __len__(self) -> int:
        return len(self.fenced)

    def __getstate__(self) -> dict[str, Any]:
        return {"space": self.space, "fenced": self.fenced}

    @cached_property
    def shapes(self) -> Shapes:  # type: ignore[override]
        return shapes_from(
            [block.vertices for block in self._blocks], np.empty((0, len(self._geometry.weights)))
        )

    @cached_property
    def _blocks(self) -> list[FencedPolytope]:
        return [FencedPolytope(one, self._geometry.weights, self.space._flat) for one in self.fenced]

    def block(self, index: int) -> FencedPolytope:
        return self._blocks[index]

    def _holds(self, block: int, rows: Array) -> Array:
        faces, core = self.fenced[block]
        if (grain := self.space._grain) is not None:  # a share that is 0 but for rounding is within the box
            faces = faces._replace(
                offsets=faces.offsets + np.pad(np.tile(grain, 2), (0, len(faces.offsets) - 2 * len(grain)))
            )
        held = faces.hold(rows)
        return (
            held | (BlockRegion(self.space, shapes_from([core], core[:0])).block_of(rows) >= 0)
            if len(core)
            else held
        )

    def recognised(self, rows: Array) -> Array:
        return rows

    def block_of(self, rows: Array) -> Ints:
        first = np.full(len(rows), -1)
        flat = self.space._flat
        left = np.flatnonzero(flat.holds(rows)) if flat else np.arange(len(rows))
        for block in range(len(self)):
            first[left[self._holds(block, rows[left])]] = block
            left = left[first[left] < 0]
        return first

    def _way_in(self, block: int, row: Floats) -> Floats:
        """The shortest, weighted."""
        normals, offsets = self._weighted[block]
        weights = self._geometry.weights
        flat = self.space._flat
        foot = flat.feet(row[None], weights)[0] if flat else row
        return np.asarray((foot - row) * weights + shortest_way(normals / weights, offsets - normals @ foot))

    @cached_property
    def _weighted(self) -> list[Faces]:
        return [_weighted(one, self._geometry.weights, self.space._flat) for one in self.fenced]

    def nearest(self, rows: Array) -> tuple[Ints, Floats]:
        first = self.block_of(rows)
        least = np.where(first < 0, math.inf, 0.0)
        outside = np.flatnonzero(first < 0)
        for block, faces in enumerate(self._weighted):
            # A point is at least as far as from any face that it is above.
            for row in outside[-faces.depths(rows[outside]) < least[outside]]:
                length = max(float(np.linalg.norm(self._way_in(block, rows[row]))), 5e-324)
                if length < least[row]:
                    first[row], least[row] = block, length
        return first, least

    def take(self, chosen: Ints) -> "FencedRegion":
        return FencedRegion(self.space, [self.fenced[block] for block in chosen])

    def plus(self, other: Self) -> Region:
        return FencedRegion(self.space, self.fenced + other.fenced)

    def boxes(self) -> tuple[Floats, Floats]:
        lower, upper = np.moveaxis(self._geometry.located(np.array([one.box for one in self.fenced])), 1, 0)
        return lower, upper

    def _cell(self, block: int) -> Fenced:
        return self.fenced[block].within(self.space._flat)

    def _union(self) -> float:
        solids = cast(SolidGeometry, self._geometry)
        return union_volume(solids, functools.cache(self._cell), self._volumes, *self.boxes())

    def _faces(self, block: int) -> Faces:
        return self._weighted[block]

    def _depths_in(self, block: int, rows: Array) -> Floats:
        return self._weighted[block].depths(rows)

    def _middle(self, block: int) -> Array:
        return self._blocks[block]._centre

    _deepest = _middle

    def _feet(self, owners: Ints, rows: Array) -> Array:
        ways = np.array([self._way_in(block, row) for block, row in zip(owners, rows, strict=True)])
        lower, upper = np.moveaxis(np.array([one.box for one in self.fenced])[owners], 1, 0)
        return np.asarray((rows + ways / self._geometry.weights).clip(lower, upper))

    def _measure(self) -> Floats:
        _need_few_columns(len(self._geometry.weights), "volume")
        return np.array(
            [cast(SolidGeometry, self._geometry).measure(self._cell(block)) for block in range(len(self))]
        )

    def _spanning(self, block: int) -> Floats:
        lower, upper = self.fenced[block].box
        _need_few_columns(len(lower), "volume")
        return np.array(list(itertools.product(*zip(lower, upper, strict=True))))

    def is_quick(self, may_overlap: bool = False) -> bool:
        faces = sum(len(one.faces.offsets) for one in self.fenced)
        width = len(self._geometry.weights)
        most = _QUICK_FACES.get(width, 3000 if width <= MOST_AXES else -1)
        return faces <= most and (len(self) <= 12 or not may_overlap)

    def widened(self, negatives: Array) -> Region:
        """A block's vertices are rounded, so the widened block is made to hold all of it."""
        wide = cast(FencedRegion, super().widened(negatives))
        held = (
            new.faces.hold(old.vertices).all() for old, new in zip(self._blocks, wide.fenced, strict=True)
        )
        pairs = zip(held, self.fenced, wide.fenced, strict=True)
        return FencedRegion(self.space, [new if holds else old for holds, old, new in pairs])

    def document(self) -> Any:
        return [
            {"normals": normals.tolist(), "offsets": offsets.tolist(), "vertices": core.tolist()}
            for (normals, offsets), core in self.fenced
        ]

    @classmethod
    def read(cls, space: BlockSpace, document: list[Any]) -> Self:
        width = space._width or 0
        blocks = []
        for block in document:
            normals = numbers(field(block, "normals", list), "the normals", (None, width))
            offsets = numbers(field(block, "offsets", list), "the offsets", (len(normals),))
            core = numbers(field(block, "vertices", list), "the vertices", (None, width))
            is_boxed = width and np.array_equal(
                normals[: 2 * width], box_faces(*np.zeros((2, width))).normals
            )
            expect(
                is_boxed and np.allclose(np.linalg.norm(normals, axis=1), 1),
                "a polytope's faces are not valid",
            )
            expect(np.abs(np.append(offsets, core)).max() <= 8 * LARGEST, "a polytope is too large")
            blocks.append(Fenced(Faces(normals, offsets), core))
        return cls(space, blocks)
