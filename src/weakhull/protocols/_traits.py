"""What a space declares, and does, for the command line, the exports and the pictures.

A space is a public class, so each plain name on it would be promised for good. Its traits are private, and can
have plain names. The defaults are those of a space that can do nothing: it overrides what it can do.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Protocol

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, NotPlanar, Text
from weakhull.basics._axes import WGS84, axes_among
from weakhull.basics._documents import Document
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._drawing import Mesh, Network, Plane
from weakhull.protocols._forms import Forms, coordinate_system
from weakhull.protocols._inequalities import Inequality

if TYPE_CHECKING:
    from weakhull.engines.blocks._layout import Shapes
    from weakhull.protocols._space import Region
    from weakhull.spaces.streets._streets import Located, Streets


class Constraints(NamedTuple):
    """A block as the hull of some vertices; or else as the points of a box with `normals @ x <= offsets`.

    If those lie in a flat, they also have `factors @ x == totals`.
    """

    vertices: Floats | None = None
    box: tuple[Floats, Floats] | None = None
    faces: tuple[Floats, Floats] | None = None
    equations: tuple[Floats, Floats] | None = None


class Original(NamedTuple):
    """A graph as its file has it, with all attributes."""

    graph: Any  # of NetworkX
    names: Sequence[str]  # of its nodes in the space, in their order
    positions: Floats | None
    crs: str = ""


class SqlWords(Protocol):
    """Spells the parts of a test, in one engine's dialect."""

    caution: str

    def as_float(self, name: str) -> str: ...
    def float_literal(self, value: float) -> str: ...
    def condition(self, condition: Condition, /) -> str: ...
    def inequality(self, inequality: Inequality, /) -> str: ...


class Traits:
    name: ClassVar[str]  # in the registry, in model files and on the command line
    block_noun: ClassVar[tuple[str, str]] = "block", "blocks"
    point_noun: ClassVar[tuple[str, str]] = "point", "points"
    unit: ClassVar[str] = ""  # follows a distance in text
    source: ClassVar[Literal["columns", "graph", "metric", None]] = None  # of the command line's points
    width: ClassVar[int | None] = None  # the number of columns, if it is always the same
    column_kind: ClassVar[str] = "number"
    norm: ClassVar[int] = 1  # 2 if distances are Euclidean
    is_finite: ClassVar[bool] = False  # whether it lists its points
    streams: ClassVar[bool] = False  # whether the hulls of any parts of a table can be merged
    rules: ClassVar[Literal["conditions", "areas", "vertices", None]] = None  # what a classifier learns
    mixes_kinds: ClassVar[bool] = False  # whether a classifier also takes booleans and categories
    takes_missing: ClassVar[bool] = False  # and missing values
    fixed_crs: ClassVar[str | None] = None  # the coordinate system of its points, if it is always the same
    picture: ClassVar[Literal["plane", "solid", "terms", "network", None]] = None
    takes_scale: ClassVar[bool] = False  # whether its columns may count in units of their own
    widens: ClassVar[bool] = (
        False  # whether a classifier's rules are slanted faces, and its hulls are widened
    )

    def __init__(self, space: Any) -> None:
        self.space = space

    @classmethod
    def preferred(cls, columns: list[str]) -> list[str]:
        """Those of a table's columns to use when the user names none."""
        return columns

    @classmethod
    def check_features(cls, columns: list[str]) -> None:
        """Refuse columns that cannot be the coordinates."""

    def columns(self) -> tuple[str, ...] | None:
        """The names that the coordinates came with."""
        names: tuple[str, ...] | None = self.space._columns
        return names

    def kinds(self) -> dict[str, str]:
        """The kind of each coordinate, by its name or else as x0, x1, ..."""
        names = self.columns() or default_names(self.space._width or 0)
        return dict.fromkeys(names, self.column_kind)

    def forms(self) -> Forms:
        """Of those coordinates that are dates, amounts or places."""
        forms: Forms = self.space._forms
        return forms

    def crs(self) -> str | None:
        """The coordinate system into which places must be converted for it."""
        return self.fixed_crs or coordinate_system(self.kinds(), self.forms())

    def on_units(self) -> Text:
        """A sentence for a command's summary."""
        return (
            "Distances count the bits that differ."
            if self.column_kind == "boolean"
            else "Distances are in the columns' own units."
        )

    def volume_noun(self) -> str:
        """What the volume of a block is called."""
        flat = self.space._flat
        return {1: "length", 2: "area"}.get(len(flat.free if flat else self.kinds()), "volume")

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        """Which rows are points."""
        return np.asarray(np.isfinite(list(columns.values())).all(axis=0))

    def points(self) -> list[Any]:
        """All points of a finite space."""
        return []

    def names_points(self) -> bool:
        """Whether those are names, and not row numbers."""
        return True

    def coordinates(self) -> Floats | None:
        """Of all points of a finite space, if it was made from coordinates."""
        return None

    def edges(self) -> tuple[Ints, Floats | None]:
        """The ends of each edge of a graph, as positions in `points`, and the lengths unless it counts hops."""
        raise InputError("This format is for a model in a graph.", advice="Choose another, such as 'rules'.")

    def streets(self) -> "Streets | None":
        """The lines of a graph's edges, if it has some."""
        return None

    def holding(self, located: "Located") -> tuple[Any, Array]:
        """On streets: the graph with these places as vertices, and their names."""
        raise NotImplementedError

    def nearer_ends(self, located: "Located") -> Array:
        """On streets: the name of the nearer end of each place's street."""
        raise NotImplementedError

    def ways(self, blocks: Sequence[Any], longest: Sequence[float], of_streets: bool) -> "Shapes":
        """In a graph: for each block, the `streets` or the `edges` that it uses, up to its longest way."""
        raise NotImplementedError

    def original(self) -> Any:
        """The NetworkX or igraph graph, or the `Original`, that a graph was made from, if that is still known."""
        return None

    def facts(self) -> Document:
        """What `--json` says of the space."""
        return {"flat": self.space._flat.text(list(self.kinds()))} if self.space._flat else {}

    def place_texts(self, point: Floats) -> list[str]:
        """Each coordinate of a point, in brief."""
        forms = map(self.forms().get, self.kinds())
        return [
            form.text(round(value * 60) / 60 if form.kind == "clock" else round(value))
            if form and form.is_time
            else f"{value:.0f}"
            if 1e6 <= abs(value) < 1e9  # such as metres on a map
            else f"{value:.6g}"
            for form, value in zip(forms, point.tolist(), strict=True)
        ]

    def describe(self, block: Any) -> str:
        """A block in full, on one line."""
        return repr(block)

    def describe_all(self, blocks: Sequence[Any]) -> str:
        return "\n".join(map(self.describe, blocks))

    def summarise(self, block: Any, names: Sequence[str] | None) -> str:
        """A block in brief. The command line may know `names` for the points of a finite space."""
        return self.describe(block)

    def summarise_widened(self, block: Any, safest: Callable[[], Floats]) -> str:
        """A widened block in brief, for which a place among its positives can be had."""
        return self.summarise(block, None)

    def geometry(self, block: Any) -> Document:
        """A block as a GeoJSON geometry."""
        raise NotPlanar(
            f"The blocks of {self.space!r} are not shapes in the plane.",
            advice="Use polygons, or boxes of two columns.",
        )

    def cover(self, block: Any) -> Document:
        """A geometry that holds every point of a block, where `geometry` can only come close."""
        return self.geometry(block)

    def conditions(self, block: Any) -> Conjunction:
        """A block as conditions on single columns, from which SQL and PLA are written."""
        raise InputError(
            "This model's blocks have no coordinates to write there.", advice="Use the format 'rules'."
        )

    def sql(self, block: Any, writer: SqlWords) -> list[str]:
        """The tests that a row in a block passes."""
        return list(map(writer.condition, self.conditions(block)))

    def constraints(self, block: Any) -> Constraints:
        """A block for a linear solver."""
        raise InputError(
            "This model's blocks are not linear constraints.", advice="Use boxes, polygons or polytopes."
        )

    def plane(self, shown: list[int]) -> Plane:
        """The axes of a picture of these coordinates."""
        names = [list(self.kinds())[place] for place in shown]
        axes = axes_among(names)
        is_map = axes is not None and list(axes[:2]) == names and self.crs() == WGS84
        return Plane(names, self.norm == 2, self.forms(), "flat" if is_map else None)

    def placed(self, rows: Array) -> Floats:
        """The coordinates, for a picture, of points in the engine's form."""
        return rows

    def bounds(self, region: "Region") -> Floats | None:
        """The lower and the upper corner of each block, if blocks are boxes."""
        return None

    def members(self, region: "Region", block: int) -> Ints:
        """The positions in `points` of a block's members, in a finite space."""
        raise NotImplementedError

    def corners(self, region: "Region") -> list[Floats]:
        """Of each block, if the picture is "solid"."""
        raise NotImplementedError

    def cuts(self, block: Any, centre: Floats, pairs: list[list[int]]) -> list[Floats] | None:
        """The outline of a block along each pair of columns through a point, if it is kept as a few faces."""
        return None

    def meshes(self, region: "Region") -> list[Mesh]:
        """The surface of each of those, in three columns."""
        raise NotImplementedError

    def outlines(self, region: "Region", shown: list[int]) -> list[Floats]:
        """The corners of each block in that picture."""
        raise NotImplementedError

    def network(self, positions: Any = None) -> Network:
        """Where to draw the points of a finite space: at these positions, or by its own layout."""
        raise NotImplementedError


def default_names(width: int) -> tuple[str, ...]:
    return tuple(f"x{column}" for column in range(width))
