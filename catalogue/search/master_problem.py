"""The `gurobi` solver: the Master Problem of `model`, on Gurobi.

The solver restricts it to one node, and adds the affine cuts of each solution that it meets. A node
is finished only when Gurobi proves it infeasible. No count is consulted.
"""

import weakref
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from math import inf
from typing import Any

import numpy as np

from ..errors import Fault
from ..exact_cover.problem import Problem
from ..rhythm.affine import affine_class, label_of
from ..rhythm.arithmetic import primes
from ..rhythm.arrays import unpack
from ..rhythm.traits import profile
from ..runtime.libraries import needing
from ..runtime.stop import Stop
from ..runtime.waiting import result_or_end
from .licence import FREE_LICENCE_SIZE, GurobiUnavailable, licence_errors, open_environment
from .model import Avoids, NoPeriod, Row, Sense, Tiling, cut
from .tree import Node, Plan, Tree

with needing("gurobipy"):
    import gurobipy as gp
    from gurobipy import GRB

_MOST_NONZEROS = 2 * 10**7
MOST_HITS = 48
"""Solutions after which a node is split instead: cuts pile up, which is the paper's tail effect."""
MOST_WORK = 0.05
"""Gurobi's work units after which a node is split too."""


class MasterProblem:
    """The model of one problem. It holds a licence until it is closed or dropped.

    If the caller will fix b_0 = 1 and b_broken = 0, that rules out the period `broken`, so its rows
    with U are left out. Unless `aperiodic`, those of every period are.
    """

    def __init__(
        self, problem: Problem, broken: int | None, stop: Stop, *, aperiodic: bool = True
    ) -> None:
        self._problem, self._stop = problem, stop
        if problem.n * len(problem.A) > _MOST_NONZEROS:
            raise GurobiUnavailable('The model is too large to build. Use `solver="cover"`.')
        with ExitStack() as held, licence_errors():
            environment = held.enter_context(open_environment(stop))
            self._model = held.enter_context(gp.Model(env=environment))
            self._thread = ThreadPoolExecutor(1)
            held.callback(self._thread.shutdown, wait=False)
            self._b = list(self._model.addVars(problem.n, vtype=GRB.BINARY).values())
            if problem.n > FREE_LICENCE_SIZE:
                self._model.optimize()  # so that a limited licence refuses before the slow part
            n, size = problem.n, problem.size
            self._variables = list(self._b)
            self._require(Tiling(n, problem.A).rows())
            for p in primes(size) if aperiodic else ():
                if n // p != broken and n // p not in problem.avoided:
                    rows = NoPeriod(n, size, p, len(self._variables)).rows()
                    self._variables += self._model.addVars(n // p, vtype=GRB.BINARY).values()
                    self._require(rows)
            if further := problem.avoided - profile(
                n, problem.A
            ):  # tiling implies those of A (Sands)
                self._require(Avoids(n, size, further).rows())
            self._model.update()
            self._release = weakref.finalize(self, held.pop_all().close)

    def close(self) -> None:
        self._release()

    def _require(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self._model.addLConstr(self._left_side(row), row.sense[0], row.bound)
            self._stop.check()

    def _left_side(self, row: Row) -> gp.LinExpr:
        total = gp.LinExpr([1.0] * len(row.ones), [self._variables[v] for v in row.ones])
        if row.other is not None:
            total.add(self._variables[row.other], row.weight)
        return total

    def add_row(self, terms: Iterable[int] | Mapping[int, int], sense: Sense, bound: int) -> None:
        """Require Σ b_x over some tiles, or Σ c·b_x over a mapping {x: c}, to meet a bound.

        A row lasts as long as the model. `add_row(B, "<=", len(B) - 1)` cuts the solution B.
        """
        weights = terms if isinstance(terms, Mapping) else Counter(terms)
        total = gp.LinExpr(list(map(float, weights.values())), [self._b[x] for x in weights])
        self._model.addLConstr(total, sense[0], bound)

    def restrict(self, placed: int, free: int) -> None:
        """Fix b to 1 on the tiles placed, and to 0 on those neither placed nor free."""
        n = self._problem.n
        self._model.reset()
        self._model.setAttr("LB", self._b, unpack(placed, n).astype(float).tolist())
        self._model.setAttr("UB", self._b, unpack(placed | free, n).astype(float).tolist())

    def enumerate(
        self,
        cuts_for: Callable[[list[int]], Iterable[list[int]] | None],
        most_work: float = GRB.INFINITY,
    ) -> bool:
        """Cut off each solution presented. True only if the model then proves infeasible.

        `cuts_for` returns the solutions to cut, the given one among them, or None to give up.
        It also gives up after `most_work` of Gurobi's work units, each about a second.
        """
        failures: list[BaseException] = []
        gave_up = False

        def callback(model: gp.Model, where: int) -> None:
            nonlocal gave_up
            if where != GRB.Callback.MIPSOL:
                return
            try:  # Gurobi would swallow an exception, accept the solution and report OPTIMAL
                cuts = cuts_for(_onsets(model.cbGetSolution(self._b)))
                for row in map(cut, cuts or ()):
                    model.cbLazy(self._left_side(row) <= row.bound)
                gave_up = gave_up or cuts is None
            except BaseException as error:
                failures.append(error)
            if gave_up or failures:
                model.terminate()

        self._model.Params.LazyConstraints = 1
        self._model.Params.WorkLimit = most_work
        status = self._optimize(callback)
        if failures:
            raise failures[0]
        gave_up = gave_up or status == GRB.WORK_LIMIT
        if not gave_up and status != GRB.INFEASIBLE:
            raise _unexpected(status)
        return not gave_up

    def solution(self, early: bool = False) -> list[int] | None:
        """One solution, or None if there is none. `early` minimises the paper's Σ i²b_i."""
        if early:
            squares = [float(i * i) for i in range(self._problem.n)]
            self._model.setObjective(gp.LinExpr(squares, self._b), GRB.MINIMIZE)
            self._model.Params.MIPGap = 0
        status = self._optimize(None)
        if status == GRB.INFEASIBLE:
            return None
        if status != GRB.OPTIMAL:
            raise _unexpected(status)
        return _onsets(self._model.getAttr("X", self._b))

    def _optimize(self, callback: Any) -> int:
        """Solve on another thread, so that this one can see a stop."""

        def solve() -> None:
            self._model.optimizeAsync(callback)  # `optimize` would take Ctrl-C, and print to stdout
            self._model.sync()

        solving = self._thread.submit(solve)
        with licence_errors():
            result_or_end(solving, self._model.terminate, self._stop)
        return self._model.Status


def _onsets(values: list[float]) -> list[int]:
    onsets: list[int] = np.flatnonzero(np.array(values) > 0.5).tolist()
    return onsets


def _unexpected(status: int) -> Fault:
    return Fault(f'Gurobi ended with status {status} and no proof. Try again, or `solver="cover"`.')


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
            return None if hits > MOST_HITS and free else _orbit_in(self.tree, node, B)

        proved = False
        if free <= self._most_free:
            self._master.restrict(node.placed, node.free)
            proved = self._master.enumerate(cuts_for, MOST_WORK if free else inf)
            # Learn how many free tiles a node can have and still finish.
            self._most_free = self._most_free * 1.02 if proved else free * 0.9
        return np.array(list(found.values()), np.int32).reshape(-1, problem.size), proved

    def close(self) -> None:
        self._master.close()


def _orbit_in(tree: Tree, node: Node, B: list[int]) -> list[list[int]]:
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
