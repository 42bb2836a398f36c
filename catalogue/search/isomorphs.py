"""Isomorph rejection: keeping, of each class, only the solution that the tree meets first.

If a map x → ux + c takes all the tiles that define a node into a solution B, then B has an affine
image in that node. Each map is tried on a whole `bit_matrix` of solutions at once.
"""

from collections.abc import Sequence

import numpy as np

from ..rhythm.arrays import members, times
from .tree import Node, Tree

_CACHED_WORDS = 2**15
_TILES_AT_ONCE = 16


def first_met(tree: Tree, node: Node, matrix: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Of the solutions `kept`, those with no image in an earlier node, or earlier in this one."""
    rejection = _Rejection(tree, node, matrix, kept)
    u, c = rejection.drop_earlier_nodes()
    if not node.deep:  # the decisions of a deep node do not define it
        rejection.drop_earlier_here(u, c)
    return rejection.kept


class _Rejection:
    def __init__(self, tree: Tree, node: Node, matrix: np.ndarray, kept: np.ndarray) -> None:
        self.tree, self.node, self.matrix, self.kept = tree, node, matrix, kept.copy()
        self.doubled = np.concatenate([matrix, matrix])

    def multiples(self, tiles: np.ndarray | Sequence[int]) -> np.ndarray:
        """ux mod n, with a row for each tile x and a column for each multiplier u."""
        return times(np.asarray(tiles)[..., None], self.tree.multipliers, len(self.matrix))

    def reading(self, places: np.ndarray) -> np.ndarray:
        """For each column of places, the solutions still kept that hold all of them."""
        bits: np.ndarray = self.doubled.take(places[0], axis=0) & self.kept
        for row in places[1:]:
            bits &= self.doubled.take(row, axis=0)
        return bits

    def drop_earlier_nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """Drop the solutions with an image in an earlier node. Return the maps for this node."""
        n, words = self.matrix.shape
        used = np.bitwise_or.reduce(self.doubled, axis=1) != 0
        decided = self.multiples([x for x, _ in self.node.decisions])
        # Invariant: the maps (u, c) take the decisions so far to tiles that some solution holds.
        u, c = self.tree.maps(np.flatnonzero(used[:n]))
        for level, (_, earlier) in enumerate(self.node.decisions[1:], 1):
            for sibling in self.multiples(earlier) if earlier else ():
                last = sibling.take(u) + c
                (hit,) = used.take(last).nonzero()
                places = np.vstack([last[hit], decided[:level].take(u[hit], axis=1) + c[hit]])
                for begin in range(0, len(hit), chunk := _CACHED_WORDS // words):
                    self.kept &= ~np.bitwise_or.reduce(
                        self.reading(places[:, begin : begin + chunk])
                    )
            (hit,) = used.take(decided[level].take(u) + c).nonzero()
            u, c = u.take(hit), c.take(hit)
        return u, c

    def drop_earlier_here(self, u: np.ndarray, c: np.ndarray) -> None:
        """Of the images that lie in this node, keep the one with the earliest free tile."""
        u, c = u[(u > 0) | (c > 0)], c[(u > 0) | (c > 0)]  # all but the identity
        decided = self.multiples([x for x, _ in self.node.decisions])
        bits = self.reading(decided.take(u, axis=1) + c)
        free = members(self.node.free)
        # Invariant: so far, each solution in `bits` ties with its image under (u, c).
        for begin in range(0, len(free), _TILES_AT_ONCE):
            live = np.flatnonzero(bits.any(axis=1))
            if not len(live):
                return
            u, c, bits = u[live], c[live], bits[live]
            tiles, beaten = free[begin : begin + _TILES_AT_ONCE], np.zeros_like(bits)
            for places, lacking in zip(
                self.multiples(tiles).take(u, axis=1) + c, ~self.matrix[tiles], strict=True
            ):
                read = self.doubled.take(places, axis=0)
                beaten |= bits & read & lacking
                bits &= read ^ lacking
            self.kept &= ~np.bitwise_or.reduce(beaten)
            bits &= self.kept
