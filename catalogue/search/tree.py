"""The search tree, which both solvers walk.

A node fixes some tiles, and its children are the options of one more pulse. Two reductions keep at
least one member of every aperiodic class, and little else:

- Every solution has tile 0 and lacks tile n/p, for one prime p. An aperiodic B has such a
  translate, since B + n/p ≠ B.
- The *decisions*, the tiles chosen on the way down to an earlier sibling, are a cut: a class that
  contains an affine image of them has been met in that sibling or before. (This is symmetry
  breaking during search, after Gent and Smith.)

A path is the position of each node among its siblings. Catalogues store paths, so any change to the
tree must raise `VERSION`.

A *part* is a stretch of paths, which is solved and recorded by itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import Fault
from ..exact_cover.board import Board
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes, units
from ..rhythm.arrays import members, pack, times, unpack
from ..runtime.stop import Stop

VERSION = 1
_CUT_DEPTH = 64
_MOST_MAPS = 2**18
_KEEP_EVERY = 128

Path = tuple[int, ...]
Decisions = tuple[tuple[int, tuple[int, ...]], ...]
"""For each level, the tile chosen and the tiles of its earlier siblings."""


@dataclass(frozen=True)
class Plan:
    """A problem, and the prime whose period the tree breaks (1 if n = 1). It fixes the tree."""

    problem: Problem
    prime: int
    version: int = VERSION
    """It travels with the plan, since a worker may have another vuza installed."""


class Part(NamedTuple):
    """The nodes from `start` onwards, in depth-first order, below the node `start[:depth]`."""

    start: Path
    depth: int

    @property
    def divisible(self) -> bool:
        return len(self.start) > self.depth

    def halves(self) -> "tuple[Part, Part]":
        """The child of the top node that `start` is in, and all the children after that one.

        >>> Part((2, 0, 1), 1).halves()
        (Part(start=(2, 0, 1), depth=2), Part(start=(2, 1), depth=1))
        """
        start, depth = self
        return Part(start, depth + 1), Part((*start[:depth], start[depth] + 1), depth)


WHOLE = Part((), 0)


class Node(NamedTuple):
    """The solutions that hold the tiles `placed`, and otherwise only `free` ones."""

    placed: int
    free: int
    uncovered: int
    decisions: Decisions
    choices: Sequence[int]
    """The tile that each child adds."""
    propagated: bool = True
    """False for a root that has lost tile n/p. Its children draw the consequences."""
    deep: bool = False
    """Whether the node lies below the last level that `decisions` keeps."""


_FORGOTTEN = Node(0, 0, 0, (), ())


class Tree:
    """The nodes of a plan, computed on demand. Neighbouring paths share their work.

    >>> Tree(Plan(Problem.of(9, [0, 3, 6]), 3), Stop()).node([]).choices  # the options of pulse 1
    [1, 4, 7]
    """

    def __init__(self, plan: Plan, stop: Stop) -> None:
        if plan.version != VERSION:
            raise Fault("A worker has another version of vuza. Install the same one everywhere.")
        problem = self.problem = plan.problem
        self.board = Board(problem, stop)
        self.broken = problem.n // plan.prime if plan.prime > 1 else None
        """The tile n/p that no solution has."""
        # Any subset of the maps gives valid cuts. These are all of them below n ≈ 1,500.
        self.multipliers = np.array(units(problem.n)[: max(1, _MOST_MAPS // problem.size)])
        self.no_solutions = np.zeros((0, problem.size), np.int32)
        self._path: list[int] = []
        self._nodes: list[Node | None] = [self._root()]

    def width(self, path: Sequence[int]) -> int:
        node = self.node(path)
        return len(node.choices) if node else 0

    def after(self, path: Path, depth: int) -> Path | None:
        """The next path that is not below this one. None if there is none below `path[:depth]`."""
        for level in reversed(range(depth, len(path))):
            if path[level] + 1 < self.width(path[:level]):
                return (*path[:level], path[level] + 1)
        return None

    def is_empty(self) -> bool:
        """Whether one level of propagation shows that every solution has period n/p."""
        root = self.node([])
        if root is None:
            return True
        return bool(root.uncovered) and not any(self.node([i]) for i in range(len(root.choices)))

    def node(self, path: Sequence[int]) -> Node | None:
        """The node at a path. None if there is none, or if it is seen to hold no solution."""
        known, nodes = self._path, self._nodes
        shared = min(len(known), len(path))
        if known[:shared] != list(path[:shared]):
            shared = next(i for i, index in enumerate(path) if index != known[i])
        while nodes[shared] is _FORGOTTEN:
            shared -= 1
        del known[shared:], nodes[shared + 1 :]
        for index in path[shared:]:
            parent = nodes[-1]
            nodes.append(parent and self._child(parent, index))
            known.append(index)
            # A path can be n/2 long, so most distant ancestors are recomputed when needed.
            old = len(known) - 2 * _KEEP_EVERY
            if old > 0 and old % _KEEP_EVERY:
                nodes[old] = _FORGOTTEN
        return nodes[-1]

    def _root(self) -> Node | None:
        board, broken = self.board, self.broken
        if not (state := board.place(0, board.everything, board.everything)):
            return None
        placed, free, uncovered = state
        if broken is None or not ((placed | free) >> broken) & 1:
            return Node(placed, free, uncovered, ((0, ()),), self._choices(free, uncovered))
        # Branch on pulse n/p. Each child's decision then clashes with tile n/p, so a solution that
        # contains an image of the decisions lacks the image of that tile too.
        free &= ~(1 << broken)
        if not (choices := board.options(broken, free)):
            return None
        return Node(placed, free, uncovered, ((0, ()),), choices, propagated=False)

    def _choices(self, free: int, uncovered: int) -> Sequence[int]:
        return self.board.options(self.board.tightest(free, uncovered), free) if uncovered else ()

    def _child(self, parent: Node, index: int) -> Node | None:
        if index >= len(parent.choices):
            return None
        x, decisions = parent.choices[index], parent.decisions
        deep = len(decisions) >= _CUT_DEPTH
        if not deep:
            decisions = (*decisions, (x, tuple(parent.choices[:index])))
        state = self.board.place(x, parent.free, parent.uncovered)
        placed = parent.placed
        while state:
            forced, free, uncovered = state
            placed |= forced
            cut = self._cut_tiles(placed, decisions) if forced and not deep else 0
            if cut & placed:
                return None
            if not cut & free:
                choices = self._choices(free, uncovered)
                return Node(placed, free, uncovered, decisions, choices, deep=deep)
            state = self.board.propagate(0, free & ~cut, uncovered)
        return None

    def _cut_tiles(self, placed: int, decisions: Decisions) -> int:
        """The tiles that would complete, with those placed, the image of a cut."""
        while decisions and not decisions[-1][1]:
            decisions = decisions[:-1]
        if not decisions:
            return 0
        n = self.problem.n
        has, cut = np.tile(unpack(placed, n).view(bool), 2), np.zeros(2 * n, bool)
        # Invariant: the maps x → multipliers[u] x + c take the decisions so far to placed tiles.
        u, c = self.maps(members(placed))
        for x, earlier in decisions[1:]:
            for sibling in earlier:
                cut[times(self.multipliers, sibling, n)[u] + c] = True
            (kept,) = has[times(self.multipliers, x, n)[u] + c].nonzero()
            u, c = u[kept], c[kept]
        return pack(cut[:n] | cut[n:])

    def symmetries(self, node: Node) -> int:
        """How many maps take the node's decisions to tiles that its solutions may hold."""
        n, tiles = self.problem.n, node.placed | node.free
        has = np.tile(unpack(tiles, n).view(bool), 2)
        u, c = self.maps(members(tiles))
        for x, _ in node.decisions[1:]:
            (kept,) = has[times(self.multipliers, x, n)[u] + c].nonzero()
            u, c = u[kept], c[kept]
        return len(u)

    def maps(self, shifts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every pair of an index into `multipliers` and one of the shifts."""
        count = len(self.multipliers)
        return np.tile(np.arange(count), len(shifts)), shifts.repeat(count)


def forced_period(problem: Problem, stop: Stop) -> int | None:
    """A period that one level of propagation shows every solution to have, if there is one."""
    trees = (Tree(Plan(problem, p), stop) for p in primes(problem.n))
    return next((tree.broken for tree in trees if tree.is_empty()), None)
