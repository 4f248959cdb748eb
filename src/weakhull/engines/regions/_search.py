"""A local search for the union with the least score. It grows and prunes, as MARS does (Friedman 1991)."""

import math
from collections.abc import Iterable

import numpy as np

from weakhull.basics import Floats
from weakhull.engines.regions import _proposals as propose
from weakhull.engines.regions._neighbours import Neighbours
from weakhull.engines.regions._newton import REACH
from weakhull.engines.regions._problem import ridges
from weakhull.engines.regions._proposals import Bend, QuadraticModel
from weakhull.engines.regions._union import ScoredBlock, Union

_STEPS = 10  # of Fisher scoring, for a proposal
_PROMISING = 1.5  # the least score statistic of a bend that is tried
_PATIENCE = 3  # proposals of one kind that may fail


class RegionSearch:
    """`union` is the best so far. In each method, `others` is a union without the block under change."""

    def __init__(self, union: Union, neighbours: Neighbours, strictness: float = 1.0) -> None:
        self.union, self.strictness = union, strictness
        self._problem, self.neighbours = union.problem, neighbours

    def sweep(self, strictness: float) -> None:
        """Try every kind of change once."""
        self.strictness = strictness
        for _ in self.union.blocks:
            self.shape(self.union.blocks[0])
            self._dent_last_block()
        self._drop_idle_blocks()
        self._merge_blocks()
        self._cleave_block()
        while self.add_peeled():
            pass
        self.add_groups(1)
        self.union = self.union.relinked()

    def polish(self, strictness: float) -> None:
        """Change the faces of each block, and add no block."""
        self.strictness = strictness
        for _ in self.union.blocks:
            self.shape(self.union.blocks[0])
        self._merge_blocks()

    def add_plane(self) -> None:
        """Sparse logistic regression."""
        rows, rate = self._problem.rows, self._problem.base_rate
        pulls = rows.values[:-1] @ (rows.weights * (rows.labels - rate))
        pulls[pulls * rows.signs[:-1] < 0] = 0
        face = np.zeros((1, len(rows.values)))
        column = np.abs(pulls).argmax()
        face[0, column] = 1e-3 * np.sign(pulls[column])
        face[0, -1] = math.log(rate / (1 - rate))
        if pulls[column]:
            others, union = self.union, self.union.plus(face, _STEPS)
            for _ in range(3):
                union = self._with_best_terms(others, union)
            self._accept(union)

    def add_peeled(self) -> bool:
        return self._has_room and (faces := propose.peeled(self.union)) is not None and self._add(faces)

    def add_groups(self, patience: int = _PATIENCE) -> None:
        """A block around each group of missed positives."""
        for members in self.neighbours.wrong_groups(self.union, 1):
            patience -= not (self._has_room and self._add(propose.boxed(self._problem, members)))
            if not patience:
                break

    def drop_idle(self) -> None:
        """Drop the blocks and faces that change no row's side, even where they make the labels likelier."""
        self._drop_idle_blocks()
        is_inside = self.union.depths > 0
        for _ in self.union.blocks if is_inside.any() and not is_inside.all() else ():
            others = self.union.without(block := self.union.blocks[0])
            union = others.plus(block.faces, 0)
            while len(faces := union.blocks[-1].faces) > 1:
                fails = faces @ self._problem.rows.values < 0
                is_needed = (fails & (fails.sum(axis=0) == 1) & (others.depths < 0)).any(axis=1)
                if is_needed.all():
                    break
                fewer = (others.plus(np.delete(faces, one, 0), _STEPS) for one in np.flatnonzero(~is_needed))
                union = self._with_best_terms(others, min(fewer, key=self._score))
            self.union = union

    def _score(self, union: Union) -> float:
        return union.score(self.strictness)

    @property
    def _has_room(self) -> bool:
        return len(self.union.blocks) < self._problem.language.most_blocks

    def _accept(self, union: Union) -> bool:
        is_better = self._score(union) < self._score(self.union) - 1e-3
        is_lawful = all(map(self._problem.allows, union.faces))
        if is_taken := is_better and is_lawful and not union.idle_blocks().any():
            self.union = union
        return is_taken

    def _goal(self, rival: Union, others: Union, faces: Floats) -> float:
        """The loss and ridge with which these faces would score as well as a rival."""
        size = others.size + self._problem.sizes(faces).sum() + self._problem.block_penalty
        return float(
            self._score(rival) - self.strictness * size + max(1 - self.strictness, 0) * 1.2 * rival.ridge
        )

    def _with_best_terms(self, others: Union, union: Union, faces: Iterable[int] | None = None) -> Union:
        old = union.blocks[-1].faces
        new = old.copy()
        for face in range(len(old)) if faces is None else faces:
            new[face] = QuadraticModel(union, face).with_best_terms(self.strictness)
        return union if (new == old).all() else min(union, others.plus(new, _STEPS // 2), key=self._score)

    def _with_fewer_faces(self, others: Union, union: Union) -> Union:
        while len((block := union.blocks[-1]).faces) > 1:
            heights = block.faces.astype(np.float32) @ self._problem.rows.values
            heights[block.deciding, np.arange(heights.shape[1])] = np.inf
            rises = union.at(np.maximum(heights.min(axis=0), others.depths)) - union.losses
            costs = self.strictness * self._problem.sizes(block.faces) + ridges(block.faces)
            is_crowded = len(block.faces) > self._problem.language.most_faces
            for face in np.argsort(np.bincount(block.deciding, rises, len(costs)) / costs, kind="stable")[:2]:
                faces = np.delete(block.faces, face, axis=0)
                fewer = others.plus(
                    faces, _STEPS, math.inf if is_crowded else self._goal(union, others, faces)
                )
                if is_crowded or self._score(fewer) < self._score(union):
                    union = fewer
                    break
            else:
                break
        return union

    def _tidied(self, others: Union, union: Union) -> Union:
        return self._with_best_terms(others, self._with_fewer_faces(others, union))

    def _try_faces(self, others: Union, faces: Floats, fresh: list[int]) -> bool:
        """The `fresh` faces have all the terms that they may need, and will lose about half."""
        count, problem = len(faces), self._problem
        if len(faces := problem.lawful(faces)) < count or count > problem.language.most_faces:
            return False
        goal = self._goal(self.union, others, faces) + self.strictness * problem.sizes(faces[fresh]).sum() / 2
        union = others.plus(faces, _STEPS, goal)
        is_near = union.loss + union.ridge < goal + self.strictness * problem.penalty
        return is_near and self._accept(self._with_best_terms(others, union, fresh))

    def _gains_little(self, union: Union) -> bool:
        """Less than the smallest block costs."""
        return union.loss > self.union.loss - 3 * self.strictness * self._problem.penalty

    def _add(self, faces: Floats) -> bool:
        others = self.union
        if not len(faces := self._problem.lawful(faces)):
            return False
        union = others.plus(faces, _STEPS)
        if not others.blocks:  # the rows around it had no floor
            union = union.relinked().refitted(_STEPS)
        others = Union(self._problem, union.link, others.blocks, union.table)
        return not self._gains_little(union) and self._accept(
            self._tidied(others, self._with_best_terms(others, union))
        )

    def _bends(self, kind: int) -> list[Bend]:
        bends = (
            QuadraticModel(self.union, face).bends()[kind] for face in range(len(self.union.blocks[-1].faces))
        )
        least = _PROMISING * min(self.strictness, 1)
        return sorted((bend for bend in bends if bend.promise > least), key=lambda bend: -bend.promise)

    def shape(self, block: ScoredBlock) -> None:
        """Try to add and drop faces and terms. The block becomes the last."""
        others = self.union.without(block)
        union = self._with_best_terms(others, others.plus(block.faces, _STEPS))
        self.union, patience = self._with_fewer_faces(others, union), _PATIENCE
        while (faces := propose.with_own_face(self._problem, self.union.blocks[-1].faces)) is not None:
            if not self._try_faces(others, faces, []):
                break
        while (faces := propose.with_cut(self.union, others)) is not None:
            if not self._try_faces(others, faces, [len(faces) - 1]):
                break
        for _, face, change in self._bends(0):
            faces = np.vstack([old := self.union.blocks[-1].faces, old[face] - change])
            faces[face] += change
            patience -= not self._try_faces(others, faces, [face, len(old)])
            if not patience:
                break
        self.union = self._with_fewer_faces(others, self.union)

    def _dent_last_block(self) -> None:
        block = self.union.blocks[-1]
        for _, face, change in self._bends(1)[:1] if self._has_room else ():
            step = np.outer(np.arange(len(block.faces)) == face, change)
            self._try_halves(self.union.without(block), block.faces + step, block.faces - step)

    def _cleave_block(self) -> None:
        union = self.union
        for dent in self.neighbours.wrong_groups(union, 0)[:1] if self._has_room and union.blocks else ():
            block = max(union.blocks, key=lambda one: one.depths[dent].mean())
            is_costly = union.losses[dent].sum() > 6 * self.strictness * self._problem.penalty
            if is_costly and self._problem.rows.labels[block.depths > 0].any():
                self._try_halves(union.without(block), *propose.cleft(self._problem, block, dent))

    def _try_halves(self, others: Union, first: Floats, second: Floats) -> None:
        first, second = map(self._problem.lawful, (first, second))
        if not (len(first) and len(second)):
            return
        union = others.plus(first, 0).plus(second, _STEPS // 2)
        for turn in range(4):  # each half in turn
            others = union.without(block := union.blocks[-2])
            union = others.plus(block.faces, _STEPS // 2)
            if turn == 1 and self._gains_little(union := union.relinked()):
                return
            if turn > 1:
                union = self._tidied(others, union)
        self._accept(union)

    def _drop_idle_blocks(self) -> None:
        while (is_idle := self.union.idle_blocks()).any():
            idle = (self.union.blocks[place] for place in np.flatnonzero(is_idle))
            self.union = min(map(self.union.without, idle), key=self._score)

    def _merge_blocks(self) -> None:
        """Drop each block, the smallest first, and let its nearest grow in its place."""
        for block in sorted(self.union.blocks, key=lambda one: int((one.depths > 0).sum())):
            rest = self.union.without(block)
            if len(rest.blocks) == len(self.union.blocks) or self._accept(rest) or not rest.blocks:
                continue
            if not (own := (block.depths > rest.depths) & (block.depths > 0)).any():
                continue
            nearness = [np.quantile(one.depths[own], 0.9) for one in rest.blocks]
            if max(nearness) < -REACH:
                continue
            others = rest.without(mate := rest.blocks[np.argmax(nearness)])
            for faces in mate.faces, propose.merged(self._problem, mate, block, own | (mate.depths > 0)):
                if len(faces):
                    near = self._score(self.union) + max(self.strictness, 1) * block.size
                    union = others.plus(faces, _STEPS, near - self.strictness * rest.size)
                    if self._score(union) < near and self._accept(
                        self._reshaped(self._tidied(others, union))
                    ):
                        break

    def _reshaped(self, union: Union) -> Union:
        aside = RegionSearch(union, self.neighbours, self.strictness)
        aside.shape(union.blocks[-1])
        return aside.union
