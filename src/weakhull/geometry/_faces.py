"""A convex polytope as half-spaces, and the ways between that and its vertices."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.engines._threads import interruptibly
from weakhull.geometry._projection import shortest_way

_ROUNDING = 4e-15  # more than the relative error of a height
_SLOW_WIDTH = 5  # columns, from which Qhull can take minutes
_FLAT = 1e-12  # a polytope this thin, beside the box around it, has no inside that floats can measure
_AT_ONCE = 1 << 22  # heights
_FIRST_FACES = 500  # in a linear program; the others join if they are broken


class Faces(NamedTuple):
    """The points x with `normals @ x <= offsets`."""

    normals: Floats
    offsets: Floats

    def plus(self, other: "Faces") -> "Faces":
        return Faces(np.vstack([self.normals, other.normals]), np.append(self.offsets, other.offsets))

    def take(self, chosen: Array | slice) -> "Faces":
        return Faces(self.normals[chosen], self.offsets[chosen])

    def weighted(self, weights: Floats) -> "Faces":
        """The same faces, such that a height above one is a distance under these weights."""
        lengths = _lengths(self.normals / weights)
        return Faces(self.normals / lengths[:, None], self.offsets / lengths)

    def without_constants(self) -> "Faces | None":
        """With normals of length 1, and without the faces that hold everywhere. None if one holds nowhere."""
        is_constant = ~self.normals.any(axis=1)
        if (self.offsets[is_constant] < 0).any():
            return None
        faces = Faces(self.normals[~is_constant] + 0.0, self.offsets[~is_constant])
        return faces.weighted(np.ones(self.normals.shape[1]))

    def tightest(self, ranges: Floats) -> "Faces":
        """Of faces that look the same way, only the innermost. Ways are compared in units of the columns' ranges."""
        normals, offsets = self.weighted(1 / np.where(ranges > 0, ranges, 1))
        order = np.argsort(offsets, kind="stable")
        ways = (normals * np.where(ranges > 0, ranges, 1)).round(13) + 0.0
        kept = np.sort(order[np.unique(ways[order], axis=0, return_index=True)[1]])
        return self.take(kept)

    def depths(self, points: Floats) -> Floats:
        """How far each point lies below the face that it is nearest to, or farthest above."""
        parts = np.array_split(points, len(points) * len(self.offsets) // _AT_ONCE + 1)
        return np.concatenate(
            [(self.offsets - part @ self.normals.T).min(axis=1, initial=np.inf) for part in parts]
        )

    def hold(self, points: Floats) -> Bools:
        """Exact, on the floats given."""
        rows = np.arange(len(points))
        # The faces of a bounding box come first, but rule out the fewest points.
        for face in np.argsort(np.count_nonzero(self.normals, axis=1) == 1, kind="stable"):
            if not len(rows):
                break
            normal = self.normals[face]
            offset = self.offsets[face]
            own = np.take(points, rows, axis=0)
            heights = own @ normal - offset
            doubt = doubts(own, normal)
            below = heights <= 0
            # A face across one axis is a plain comparison.
            for row in (
                np.flatnonzero(np.abs(heights) <= doubt)
                if np.abs(normal).sum() != 1 or normal @ normal != 1
                else ()
            ):
                terms = (Fraction(a) * Fraction(b) for a, b in zip(normal, points[rows[row]], strict=True))
                below[row] = sum(terms) <= Fraction(offset)
            rows = rows[below]
        return np.bincount(rows, minlength=len(points)) > 0


def _lengths(vectors: Floats) -> Floats:
    return np.asarray(np.hypot.reduce(vectors, axis=1, initial=0))


def doubts(points: Floats, normals: Floats) -> Floats:
    """More than the rounding error of `points @ normals`."""
    return np.asarray(np.abs(points) @ np.abs(normals) * _ROUNDING + 1e-300)


def box_faces(lower: Floats, upper: Floats) -> Faces:
    axes = np.eye(len(lower))
    return Faces(np.vstack([0 - axes, axes]), np.append(0 - lower, upper))


class Frame(NamedTuple):
    """Coordinates in which some points are round, and fill every dimension. Qhull needs both."""

    centre: Floats
    along: Floats  # (points − centre) @ along
    across: Floats  # the normals of the flat that holds them

    @classmethod
    def of(cls, points: Floats) -> "Frame":
        centre = points.mean(axis=0)
        extent = np.ptp(points, axis=0)
        used = extent > 0
        scaled = np.vstack([(points - centre)[:, used] / extent[used], np.zeros((used.sum(), used.sum()))])
        _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
        noise = np.abs(centre[used] / extent[used]).max(initial=0) * 4e-16 * math.sqrt(points.size)
        is_wide = sizes > _FLAT + noise
        axes = np.zeros((len(centre), len(sizes)))
        axes[used] = directions.T / extent[used, None]
        return cls(
            centre, axes[:, is_wide] / sizes[is_wide], np.vstack([axes.T[~is_wide], np.eye(len(used))[~used]])
        )


def qhull(points: Floats) -> Any:
    """Of round points in two or more dimensions. If rounding defeats Qhull, it shakes them a little."""
    from scipy.spatial import ConvexHull, QhullError

    def job() -> Any:
        try:
            return ConvexHull(points)
        except QhullError:
            return ConvexHull(points, qhull_options="QJ")

    return job() if points.shape[1] < _SLOW_WIDTH else interruptibly(job)


def faces_of(vertices: Floats) -> Faces:
    """With unit normals, and offsets rounded outwards. A flat polytope has two faces for each lacking dimension."""
    frame = Frame.of(vertices)
    own = (vertices - frame.centre) @ frame.along
    if own.shape[1] > 1:
        found = qhull(own)
        first = np.unique(found.equations.round(11) + 0.0, axis=0, return_index=True)[1]
        normals = found.equations[first, :-1] @ frame.along.T
    else:
        normals = np.vstack([frame.along.T, -frame.along.T])
    normals = np.vstack([normals, frame.across, -frame.across])
    normals *= (
        np.abs(normals) * np.ptp(vertices, axis=0)
        >= 1e-13 * (np.abs(normals) @ np.ptp(vertices, axis=0))[:, None]
    )
    normals = normals / _lengths(normals)[:, None] + 0.0
    offsets = -Faces(vertices, np.zeros(len(vertices))).depths(normals)
    is_tilted = np.count_nonzero(normals, axis=1) > 1
    return Faces(normals, offsets + is_tilted * doubts(np.abs(vertices).max(axis=0), normals.T))


def volume_of(vertices: Floats) -> float:
    if len(vertices) <= vertices.shape[1] or len((frame := Frame.of(vertices)).across):
        return 0.0
    if vertices.shape[1] == 1:
        return float(np.ptp(vertices))
    extent = np.ptp(vertices, axis=0)
    stretch = abs(np.linalg.det(frame.along * extent[:, None]))
    return float(qhull((vertices - frame.centre) @ frame.along).volume / stretch * extent.prod())


def _optimum(costs: Floats, rows: Floats, limits: Floats, bound: float) -> Floats | None:
    """Of a linear program in few variables, which may have very many rows."""
    from scipy.optimize import linprog

    used = np.arange(0, len(rows), len(rows) // _FIRST_FACES + 1)
    while True:
        solved = linprog(costs, rows[used], limits[used], bounds=(-bound, bound))
        if solved.status != 0:
            return None
        excess = rows @ solved.x - limits
        excess[used] = 0
        if excess.max() <= 1e-9:
            return np.asarray(solved.x)
        used = np.union1d(used, np.argsort(-excess)[:_FIRST_FACES])


def deepest(faces: Faces, lower: Floats, upper: Floats, weights: Floats) -> tuple[Floats, float]:
    """The centre and radius of the largest ball inside a polytope that lies between two corners.

    Of many such centres it takes the one nearest to the corners' middle. The radius is negative if nothing is inside.
    """
    middle = lower / 2 + upper / 2
    ranges = upper - lower
    normals, offsets = faces.weighted(weights)
    # The solver's tolerances must suit each column and face, so columns count in ranges, and faces in their lengths.
    lengths = _lengths(normals * ranges)
    if not (is_cut := lengths > 0).any():
        return middle, 0.0
    lengths = lengths[is_cut]
    normals = normals[is_cut]
    offsets = offsets[is_cut]
    rows = normals * ranges / lengths[:, None]
    limits = (offsets - normals @ middle) / lengths
    slopes = lengths.min() / lengths
    best = _optimum(-np.eye(len(lower) + 1)[-1], np.column_stack([rows, slopes]), limits, 2)
    if best is None:
        return middle, -math.inf

    def radius(centre: Floats) -> float:
        return float(((limits - rows @ centre) * lengths).min())

    # This also keeps the centre off each face whose slope was too small for the solver to see.
    central = shortest_way(rows, limits - slopes * best[-1] * (1 - 1e-9))
    centre = central if radius(central) >= radius(best[:-1]) - 1e-7 * best[-1] * lengths.min() else best[:-1]
    return middle + centre * ranges, radius(centre)


def deepest_among(vertices: Floats, faces: Faces) -> Floats:
    """The point in the hull of some vertices whose least height below these faces is greatest."""
    from scipy.optimize import linprog

    depths = faces.offsets[:, None] - faces.normals @ vertices.T
    count = len(vertices)
    if not len(depths) or not (most := depths.max(axis=1).min()) > 0:
        return np.asarray(vertices[0])
    lengths = np.abs(depths).max(axis=1, keepdims=True)
    rows = np.column_stack([-depths / lengths, most / lengths])
    solved = linprog(-np.eye(1, count + 1, count)[0], rows, 0 * lengths, [[1] * count + [0]], [1])
    return np.asarray(
        vertices[0] + solved.x[:-1] @ (vertices - vertices[0]) if solved.status == 0 else vertices[0]
    )


def _in_unit_box(faces: Faces, lower: Floats, upper: Floats) -> tuple[Faces, Floats, Bools] | None:
    """The faces around a point well inside, in units of the box; that point; and the axes that have any extent."""
    used = upper > lower
    weights = 1 / np.where(used, upper - lower, 1)
    normals, offsets = faces.normals * used, faces.offsets - faces.normals[:, ~used] @ lower[~used]
    own = Faces(normals[normals.any(axis=1)], offsets[normals.any(axis=1)])
    centre, radius = deepest(own, lower, upper, weights) if used.any() else (lower, 0)
    if radius <= 1e-10:
        return None
    centre = np.where(used, centre, lower)
    normals, offsets = own.weighted(weights)
    return Faces((normals / weights)[:, used], offsets - normals @ centre), centre, used


def has_inside(faces: Faces, lower: Floats, upper: Floats) -> bool:
    """Whether more than an edge of a box lies within some faces. The box may be flat."""
    is_fixed = ~faces.normals[:, upper > lower].any(axis=1)
    holds = (faces.normals[is_fixed] @ lower <= faces.offsets[is_fixed]).all()
    return bool(holds) and _in_unit_box(box_faces(lower, upper).plus(faces), lower, upper) is not None


def corners_of(faces: Faces, lower: Floats, upper: Floats) -> Floats:
    """The vertices, within rounding, of a polytope between two corners. None at all if it has no inside."""
    if (found := _in_unit_box(faces, lower, upper)) is None:
        return np.empty((0, len(lower)))
    (normals, offsets), centre, used = found
    poles = normals / offsets[:, None]  # each vertex is a face of the polar polytope
    planes = qhull(poles).equations if used.sum() > 1 else np.array([[1, -poles.max()], [1, -poles.min()]])
    own = -planes[:, :-1] / planes[:, -1:]
    own = own[np.unique(own.round(10) + 0.0, axis=0, return_index=True)[1]]
    corners = np.tile(centre, (len(own), 1))
    corners[:, used] += own * (upper - lower)[used]
    return np.asarray(corners.clip(lower, upper))


def volume_between(faces: Faces, lower: Floats, upper: Floats) -> float:
    """Of a polytope with few faces and very many vertices, which Qhull would cut into far more simplices.

    Each face is a sum of signed pyramids over its own faces, from the foot of a point inside. The faces are first
    shaken by a hair, so that k of them meet in each face that lacks k dimensions.
    """
    if (found := _in_unit_box(faces, lower, upper)) is None or not found[2].all():
        return 0.0
    random = np.random.default_rng(0)
    normals, offsets = found[0]
    offsets = offsets * (1 + 1e-9 * random.uniform(-1, 1, len(offsets)))
    meetings: Array = np.sort(qhull(normals / offsets[:, None]).simplices, axis=1)
    volumes = np.ones(len(meetings))
    for dimension in range(1, len(lower) + 1):
        size = meetings.shape[1]
        fewer = np.vstack([np.delete(meetings, left_out, axis=1) for left_out in range(size)])
        parents, parent_of = (
            np.unique(fewer, axis=0, return_inverse=True) if size > 1 else (fewer[:1], 0 * fewer.sum(1))
        )
        basis, triangle = np.linalg.qr(normals[parents].transpose(0, 2, 1))
        feet = (basis @ np.linalg.solve(triangle.transpose(0, 2, 1), offsets[parents][..., None]))[..., 0]
        total = np.zeros(len(parents))
        for face, own in zip(meetings.T, parent_of.reshape(size, -1), strict=True):
            within = normals[face] - np.einsum(
                "nik,nk->ni", basis[own], np.einsum("nik,ni->nk", basis[own], normals[face])
            )
            heights = (offsets[face] - np.einsum("ni,ni->n", normals[face], feet[own])) / _lengths(within)
            total += np.bincount(own, heights * volumes, len(parents))
        meetings = parents
        volumes = total / dimension
    return float(volumes[0] * (upper - lower).prod())
