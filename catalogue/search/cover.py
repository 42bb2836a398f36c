"""The `cover` solver: exact cover on bit sets, with no licence needed.

The solutions of a node are the product of those of its components. When that product is small
enough, it is laid out as one `bit_matrix`, and all but the first member of each aperiodic class are
dropped. So it needs no cuts but those of the tree, and never looks at the classes already stored.

That is isomorph rejection. If a map x → ux + c takes all the tiles that define a node into a
solution B, then B has an affine image in that node. Each map is tried on the whole matrix at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from math import lcm, prod

import numpy as np

from ..exact_cover.board import Board, ComponentCache
from ..rhythm.arrays import members, times
from ..runtime.stop import Stop
from . import bit_matrix
from .classify import batch_size
from .tree import Node, Plan, Tree

MOST_SOLUTIONS = 2**15
_MOST_IMAGES = 2**20
_MOST_COMPONENTS = 40
_MOST_NEW_COMPONENTS = 250
"""A node is split once so many components that are not in the cache have been looked into."""
_CACHE_BYTES = 2**25
_BRANCHES_BYTES = 400
_CACHED_WORDS = 2**15
_TILES_AT_ONCE = 16


class CoverSolver:
    def __init__(self, plan: Plan, stop: Stop) -> None:
        self.tree = Tree(plan, stop)
        self._tables = _Tables(self.tree.board, min(MOST_SOLUTIONS, batch_size(plan.problem)))
        # No component reaches past its slice, so more free tiles than this make too many of them.
        self._most_free = _MOST_COMPONENTS * plan.problem.sliced()[1].n

    def close(self) -> None:
        """Nothing is held but memory."""

    def solve(self, node: Node) -> tuple[np.ndarray, bool]:
        """A solution from each class that is first met in the node, and whether that was done."""
        tree, nothing = self.tree, self.tree.no_solutions
        if not node.propagated or node.free.bit_count() > self._most_free:
            return nothing, False
        tables = self._tables.of(node.free)
        if tables is None or not all(len(table) for table in tables):
            return nothing, tables is not None
        tables.append(members(node.placed)[None, :])
        sizes = [len(table) for table in tables]
        # Where many maps could keep a solution in the node, branching costs less than trying them.
        if prod(sizes) > 64 and prod(sizes) * tree.symmetries(node) > _MOST_IMAGES:
            return nothing, False
        matrix = _product_matrix(tree.problem.n, tables)
        kept = bit_matrix.aperiodic(matrix)
        if kept.any():
            kept = _first_met(tree, node, matrix, kept)
        (numbers,) = bit_matrix.to_flags(kept)[: prod(sizes)].nonzero()
        picks = np.unravel_index(numbers, sizes)
        return np.hstack([table[pick] for table, pick in zip(tables, picks, strict=True)]), True


def _product_matrix(n: int, tables: list[np.ndarray]) -> np.ndarray:
    """The matrix of all unions of one row from each table, the last table varying fastest."""
    total = prod(len(table) for table in tables)
    matrix = np.zeros((n, -(-total // 64)), np.uint64)
    run = total
    for table in tables:
        run //= len(table)
        tiles, places = np.unique(table, return_inverse=True)
        holds = np.zeros((len(tiles), len(table)), np.uint8)
        holds[places.reshape(table.shape), np.arange(len(table))[:, None]] = 1
        # One cycle through the table, repeated until it ends with a word, then as often as needed.
        cycle = run * len(table)
        length = min(lcm(cycle, 64), matrix.shape[1] * 64)
        words = bit_matrix.to_words(holds.take(np.arange(length) // run % len(table), axis=1))
        matrix[tiles] = words.take(np.arange(matrix.shape[1]), axis=1, mode="wrap")
    return matrix


class _TooLarge(Exception):
    pass


@dataclass
class _Covers:
    component: int
    count: int
    """Past the limit, only some number above it, and there are then no branches."""
    branches: "list[tuple[int, list[_Covers]]]"
    """The tiles that each branch places, and the components that it leaves."""
    table: np.ndarray | None = None


class _Tables:
    """The solutions of small components: counted first, and listed once they prove few enough."""

    def __init__(self, board: Board, most: int) -> None:
        self._board, self._most = board, most
        self._cache: ComponentCache[int, _Covers] = ComponentCache(board.n, _CACHE_BYTES)
        self._new = 0

    def of(self, free: int) -> list[np.ndarray] | None:
        """A table for each component, with a solution in each row. None if there are too many."""
        self._new = 0
        try:
            count, factors = self._product(free)
        except _TooLarge:
            return None
        if count == 0:
            return [np.zeros((0, 0), np.int32)]
        return None if count > self._most else [self._table(each) for each in factors]

    def _product(self, free: int) -> tuple[int, list[_Covers]]:
        components = list(islice(self._board.components(free), _MOST_COMPONENTS + 1))
        if len(components) > _MOST_COMPONENTS:
            raise _TooLarge
        count, factors = 1, []
        for component in components:
            factors.append(self._cache.get(component) or self._covers(component))
            count *= factors[-1].count
            if not count:
                break
        return count, factors

    def _covers(self, component: int) -> _Covers:
        self._new += 1
        if self._new > _MOST_NEW_COMPONENTS:
            raise _TooLarge
        covers = _Covers(component, 0, [])
        for placed, free in self._board.branches(component):
            count, factors = self._product(free)
            if count:
                covers.count += count
                covers.branches.append((placed, factors))
            if covers.count > self._most:
                covers.branches = []
                break
        return self._cache.keep(component, covers, _BRANCHES_BYTES + self._board.n // 4)

    def _table(self, covers: _Covers) -> np.ndarray:
        if covers.table is None:
            blocks = []
            for placed, factors in covers.branches:
                block = members(placed).astype(np.int32)[None, :]
                for table in map(self._table, factors):
                    block = np.hstack(
                        [block.repeat(len(table), 0), np.tile(table, (len(block), 1))]
                    )
                blocks.append(block)
            covers.table = np.concatenate(blocks)
            self._cache.keep(covers.component, covers, covers.table.nbytes)
        return covers.table


def _first_met(tree: Tree, node: Node, matrix: np.ndarray, kept: np.ndarray) -> np.ndarray:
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
        chunk = _CACHED_WORDS // words
        used = np.bitwise_or.reduce(self.doubled, axis=1) != 0
        decided = self.multiples([x for x, _ in self.node.decisions])
        # Invariant: the maps (u, c) take the decisions so far to tiles that some solution holds.
        u, c = self.tree.maps(np.flatnonzero(used[:n]))
        for level, (_, earlier) in enumerate(self.node.decisions[1:], 1):
            for sibling in self.multiples(earlier) if earlier else ():
                last = sibling.take(u) + c
                (hit,) = used.take(last).nonzero()
                places = np.vstack([last[hit], decided[:level].take(u[hit], axis=1) + c[hit]])
                for begin in range(0, len(hit), chunk):
                    met = self.reading(places[:, begin : begin + chunk])
                    self.kept &= ~np.bitwise_or.reduce(met)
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
