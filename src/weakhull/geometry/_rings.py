"""Measuring and widening convex polygons: in the plane, on a flat map, and on the sphere."""

import math

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.engines.blocks._arcs import RADIUS, in_degrees, units
from weakhull.engines.blocks._layout import Shapes, shapes_from
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.engines.blocks._sphere import POLES, SphereLayout
from weakhull.engines.blocks._tree import read_corners
from weakhull.geometry._cells import PointCells
from weakhull.geometry._charts import frame_at
from weakhull.geometry._faces import Faces, deepest_among, faces_of
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._widening import fence

_EQUATOR, _FLATTENING = 6378.137, 1 / 298.257223563  # of WGS 84
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_QUICK_RINGS = 20_000
# Of a cube, seen from its centre.
_FACE = Faces(np.array([[1.0, 0, -1], [-1, 0, -1], [0, 1, -1], [0, -1, -1]]), np.zeros(4))
_NEAR = 0.5  # the cosine of the widest angle from a block's middle at which a negative lets it grow


def _edges(shapes: Shapes) -> tuple[Floats, Floats, Floats]:
    """For each edge, its ring's first corner and its two ends."""
    following = np.arange(1, len(shapes.points) + 1)
    following[shapes.starts[1:] - 1] = shapes.starts[:-1]
    return shapes.firsts[shapes.owners], shapes.points, shapes.points[following]


def _cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])


def _dots(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def clipped(ring: Floats, faces: Faces) -> Floats:
    """The part of a convex ring within some half-planes, or of a ring of vectors within some half-spaces."""
    for normal, offset in zip(*faces, strict=True):
        heights = ring @ normal - offset
        if (heights > 0).any():
            ahead = np.roll(ring, -1, axis=0)
            rises = np.roll(heights, -1) - heights
            crosses = (heights > 0) != (np.roll(heights, -1) > 0)
            cuts = ring - (ahead - ring) * (heights / np.where(crosses, rises, 1))[:, None]
            ring = np.stack([ring, cuts], axis=1)[np.column_stack([heights <= 0, crosses])]
    return ring


def ring_between(faces: Faces, lower: Floats, upper: Floats) -> Floats:
    """The corners of the part of a rectangle within some half-planes."""
    box = np.array([lower, (upper[0], lower[1]), upper, (lower[0], upper[1])])
    return np.asarray(clipped(box, faces).clip(lower, upper) + 0.0)


def _outline_of_union(rings: Shapes) -> Shapes:
    """Its rings have the inside on their left, so the signed areas of holes are negative."""
    import shapely

    polygons = shapely.polygons(shapely.linearrings(rings.points, indices=rings.owners)) if rings.size else []
    parts = shapely.get_parts(shapely.union_all(shapely.convex_hull(polygons) if rings.size else []))
    parts = shapely.reverse(shapely.normalize(parts))
    points, owners = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    return Shapes(points, np.append(0, np.cumsum(np.bincount(owners))))


class RingGeometry(Geometry):
    """A block is its corners, counter-clockwise."""

    def _edge_areas(self, first: Floats, a: Floats, b: Floats) -> Floats:
        return _cross(a - first, b - a) / 2

    def _areas(self, rings: Shapes) -> Floats:
        areas = np.bincount(rings.owners, self._edge_areas(*_edges(rings)), rings.size)
        return np.asarray(np.maximum(areas, 0.0) * (np.diff(rings.starts) > 2))

    def volumes(self, shapes: Shapes) -> Floats:
        return self._areas(shapes)

    def faces(self, block: Array) -> Faces:
        if len(block) < 3:
            return faces_of(block)
        normals = (np.roll(block, -1, axis=0) - block)[:, ::-1] * (1, -1)
        return Faces(normals, _dots(normals, block)).weighted(np.ones(2))

    def union(self, shapes: Shapes, volumes: Floats) -> float:
        return float(
            self._edge_areas(*_edges(_outline_of_union(shapes.take(np.flatnonzero(volumes > 0))))).sum()
        )

    def is_quick(self, shapes: Shapes, may_overlap: bool) -> bool:
        return not may_overlap or shapes.size <= _QUICK_RINGS

    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Array:
        """Points that span the wider block."""
        return np.vstack([block, ring_between(fence(block, negatives)[0], lower, upper)])


class MapGeometry(RingGeometry):
    """Rings on an azimuthal equidistant map, whose areas are those on the globe.

    To measure the rings of several maps at once, give the latitude of the centre for each corner.
    """

    def __init__(self, latitude: float | Floats) -> None:
        super().__init__(np.ones(2))
        self._latitude = latitude

    @property
    def _radius(self) -> Floats:
        """Of the sphere that fits best at the centre."""
        eccentric = (
            _FLATTENING * (2 - _FLATTENING) * np.sin(np.radians(np.reshape(self._latitude, (-1, 1)))) ** 2
        )
        return np.asarray(_EQUATOR * (1 - _FLATTENING) / (1 - eccentric))

    def _edge_areas(self, first: Floats, a: Floats, b: Floats) -> Floats:
        """Of the sector from the map's centre. A disc of radius r stands for a cap that is smaller by a sinc²."""
        places = a[:, None] + (b - a)[:, None] * ((_NODES + 1) / 2)[:, None]
        shrinking = np.sinc(np.linalg.norm(places, axis=2) / (2 * np.pi * self._radius)) ** 2 @ _WEIGHTS
        return np.asarray(_cross(a, b - a) * shrinking / 4)


def is_whole(block: Array) -> bool:
    return np.array_equal(block, POLES)


def are_whole(shapes: Shapes) -> Bools:
    return np.asarray((shapes.firsts == POLES[0]).all(axis=1) & (shapes.lasts == POLES[1]).all(axis=1))


def _direction_to(vectors: Floats) -> Floats:
    """The unit vector whose least product with these is greatest: that of their hull's nearest point."""
    hull = shapes_from([vectors], vectors[:0])
    nearest = PolytopeLayout(np.ones(3)).feet(hull, np.zeros(1, np.int64), np.zeros((1, 3)))[0]
    return np.asarray(nearest / (np.linalg.norm(nearest) or 1))


class SphereGeometry(RingGeometry):
    """Rows are (longitude, latitude). Faces are in unit vectors."""

    def located(self, rows: Array) -> Floats:
        return units(rows)

    def boxes(self, shapes: Shapes) -> tuple[Floats, Floats]:
        lower, upper = read_corners(SphereLayout().index(shapes).tree, np.arange(shapes.size))
        return lower - 1e-14, upper + 1e-14

    def _edge_areas(self, first: Floats, a: Floats, b: Floats) -> Floats:
        """By the formula of Van Oosterom and Strackee."""
        first, a, b = (one / np.linalg.norm(one, axis=1, keepdims=True) for one in (first, a, b))
        triple = _dots(first, np.cross(a - first, b - a))
        return np.asarray(
            2 * np.arctan2(triple, 1 + _dots(first, a) + _dots(a, b) + _dots(b, first)) * RADIUS**2
        )

    def volumes(self, shapes: Shapes) -> Floats:
        return np.where(
            are_whole(shapes),
            4 * math.pi * RADIUS**2,
            self._areas(shapes._replace(points=units(shapes.points))),
        )

    def faces(self, block: Array) -> Faces:
        ring = units(block[:0] if is_whole(block) else block)
        normals = np.cross(np.roll(ring, -1, axis=0) - ring, ring)
        return Faces(normals[normals.any(axis=1)], np.zeros(normals.any(axis=1).sum())).weighted(np.ones(3))

    def union(self, shapes: Shapes, volumes: Floats) -> float:
        """On each face of a cube around the sphere, where great circles are straight."""
        if are_whole(shapes).any():
            return 4 * math.pi * RADIUS**2
        vectors = shapes.take(np.flatnonzero(volumes > 0))
        total = 0.0
        vectors = vectors._replace(points=units(vectors.points))
        for frame in map(frame_at, np.vstack([np.eye(3), -np.eye(3)])):
            turned = vectors._replace(points=vectors.points @ frame.T)
            is_near = (Shapes(turned.points @ _FACE.normals.T, turned.starts).corners[0] <= 0).all(axis=1)
            rings = [clipped(turned.block(block), _FACE) for block in np.flatnonzero(is_near).tolist()]
            flat = shapes_from(
                [ring[:, :2] / ring[:, 2:] for ring in rings if len(ring) > 2], np.empty((0, 2))
            )
            points, starts = _outline_of_union(flat)
            total += self._edge_areas(*_edges(Shapes(np.insert(points, 2, 1, axis=1), starts))).sum()
        return float(total)

    def depths(self, block: Array, rows: Array) -> Floats:
        if len(block) < 3:
            return np.full(len(rows), math.inf if is_whole(block) else 0.0)
        return np.asarray(np.arcsin(self.faces(block).depths(units(rows)).clip(-1, 1)) * RADIUS)

    def middle(self, block: Array) -> Array:
        return np.asarray(
            block[0] if len(block) == 1 or is_whole(block) else in_degrees(units(block).mean(axis=0)[None])[0]
        )

    def deepest(self, block: Array) -> Array:
        if len(block) < 3:
            return self.middle(block)
        centres = np.array(
            [in_degrees(_direction_to(-self.faces(block).normals)[None])[0], self.middle(block)]
        )
        return np.asarray(centres[self.depths(block, centres).argmax()])

    def deepest_among(self, vertices: Array, faces: Faces) -> Array:
        return np.asarray(in_degrees(deepest_among(units(vertices), faces)[None])[0])

    def towards(self, rows: Array, targets: Array, share: float) -> Array:
        return in_degrees(super().towards(units(rows), units(targets), share)) if share else rows

    def feet(self, shapes: Shapes, owners: Ints, rows: Array) -> Array:
        """Edge by edge, for all rows at once. A corner is given as it is, and not by way of its vector."""
        places = units(rows)
        feet = shapes.firsts[owners]
        least = np.full(len(rows), math.inf)
        _, tails, heads = _edges(shapes._replace(points=units(shapes.points)))
        poles = np.cross(tails, heads - tails)
        sizes = np.diff(shapes.starts)[owners]
        own = np.arange(len(rows))
        poles /= np.linalg.norm(poles, axis=1, keepdims=True).clip(1e-300)
        for step in range(sizes.max(initial=0)):
            own = own[sizes[own] > step]
            edge = shapes.starts[owners[own]] + step
            place = places[own]
            foot = place - poles[edge] * _dots(poles[edge], place - tails[edge])[:, None]
            foot /= np.linalg.norm(foot, axis=1, keepdims=True).clip(1e-300)
            past = (_dots(np.cross(poles[edge], end[edge]), place - end[edge]) for end in (tails, heads))
            is_within = (next(past) > 0) & (next(past) < 0)
            for found, vector, counts in (
                (shapes.points[edge], tails[edge], True),
                (in_degrees(foot), foot, is_within),
            ):
                better = ((chord := np.linalg.norm(vector - place, axis=1)) < least[own]) & counts
                feet[own[better]] = found[better]
                least[own[better]] = chord[better]
        return feet

    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Array:
        """In the plane that touches the sphere at the block's middle, where great circles are straight."""
        if is_whole(block) or (units(block) @ (up := _direction_to(units(block)))).min() < 1e-6:
            return block
        frame = frame_at(up)
        own = units(block) @ frame.T
        others = units(negatives.points) @ frame.T
        others = others[others[:, 2] > 1e-7]
        flat = own[:, :2] / own[:, 2:]
        flat_others = others[:, :2] / others[:, 2:]
        extent = np.vstack([flat, flat_others[others[:, 2] > _NEAR]])

        def halfway(foot: Floats, negative: Floats) -> float:
            return math.hypot(1, *foot) / (math.hypot(1, *foot) + math.hypot(1, *negative))

        ring = ring_between(
            fence(flat, PointCells(flat_others), halfway)[0], extent.min(axis=0), extent.max(axis=0)
        )
        return np.vstack([block, in_degrees(np.column_stack([ring, np.ones(len(ring))]) @ frame)])
