"""The `gurobi` solver: the Master Problem on one node, with affine cuts added when they are hit.

A node is finished only when Gurobi proves it infeasible. No count is consulted.
"""

from collections.abc import Collection
from math import inf

import numpy as np

from ..rhythm.affine import affine_class, label_of
from ..rhythm.arrays import unpack
from ..runtime.stop import Stop
from .master_problem import MasterProblem
from .tree import Node, Plan, Tree

MOST_HITS = 48
"""Solutions after which a node is split instead: cuts pile up, which is the paper's tail effect."""
MOST_WORK = 0.05
"""Gurobi's work units after which a node is split too."""


class GurobiSolver:
    """Enumerates nodes on Gurobi. `cuts` are the labels of the classes already stored."""

    def __init__(self, plan: Plan, stop: Stop, cuts: Collection[str]) -> None:
        tree = self.tree = Tree(plan, stop)
        self._cuts = cuts
        self._master = MasterProblem(tree.problem, tree.broken, stop)
        self._most_free = float(tree.problem.n // 2)

    def solve(self, node: Node) -> tuple[np.ndarray, bool]:
        """A solution from each class outside the cuts, and whether none is left in the node."""
        problem, free = self.tree.problem, node.free.bit_count()
        found: dict[str, list[int]] = {}
        hits = 0

        def cuts_for(B: list[int]) -> list[list[int]] | None:
            nonlocal hits
            label = label_of(problem.n, affine_class(problem.n, B).onsets)
            if label not in self._cuts:
                found[label] = B
            hits += 1
            return None if hits > MOST_HITS and free else orbit_in(self.tree, node, B)

        proved = False
        if free <= self._most_free:
            self._master.restrict(node.placed, node.free)
            proved = self._master.enumerate(cuts_for, MOST_WORK if free else inf)
            # Learn how many free tiles a node can have and still finish.
            self._most_free = self._most_free * 1.02 if proved else free * 0.9
        return np.array(list(found.values()), np.int32).reshape(-1, problem.size), proved

    def close(self) -> None:
        self._master.close()


def orbit_in(tree: Tree, node: Node, B: list[int]) -> list[list[int]]:
    """The images of B under x → u(x − b), for b in B, that lie in the node. Each gets a cut.

    These are the affine images that hold tile 0. The node's bounds already exclude the others.
    """
    n, onsets = tree.problem.n, np.array(B)
    allowed = unpack(node.placed | node.free, n).view(bool)
    u, b = tree.maps(onsets)
    u = tree.multipliers[u]
    for x in B:
        (kept,) = allowed[u * (x - b) % n].nonzero()
        u, b = u[kept], b[kept]
    images = np.sort(u[:, None] * (onsets - b[:, None]) % n, axis=1)
    return [list(image) for image in set(map(tuple, images.tolist()))]
