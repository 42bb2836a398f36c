"""The parts of a search that are still open, and the tasks in progress on them.

A *task* runs the algorithm on one part for a moment, here or in a worker. What is left of the part
comes back with its classes, so any solver in any process can resume it.
"""

import json
import threading
from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass
from time import monotonic
from typing import get_args

import numpy as np

from ..exact_cover.problem import Problem
from ..rhythm.affine import Classes
from ..rhythm.arithmetic import primes
from ..runtime.stop import Stop
from ..runtime.workers import Workers, task_stop
from .classify import batch_size, classes_of
from .csa import cutting_sequential_algorithm
from .solvers import Solver, SolverName, make_solver
from .tree import VERSION, WHOLE, Part, Plan, Tree

TASK_SECONDS = 0.25
IDLE_SECONDS = 10.0
"""A worker that has had no task for this long closes its solver, which may hold a licence."""


@dataclass(frozen=True)
class TaskResult:
    classes: list[Classes]
    rest: Part | None
    nodes: int
    """How many nodes the solver finished."""


class Frontier:
    """Every class outside `parts` has been handed over, so a snapshot is all that resuming needs.

    Any one snapshot is enough by itself, so several writers may overwrite each other's.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.parts = [WHOLE]
        self.nodes: dict[SolverName, int] = dict.fromkeys(get_args(SolverName), 0)
        """The nodes that each solver has finished."""
        self._busy: dict[Future[TaskResult], Part] = {}
        self._solver: Solver | None = None

    def snapshot(self) -> str:
        """The state as JSON. Catalogues store it, so its keys must stay."""
        state = {"prime": self.plan.prime, "open": self.parts, "nodes": self.nodes}
        return json.dumps({"tree": VERSION, **state}, separators=(",", ":"))

    @classmethod
    def restore(cls, problem: Problem, snapshot: str | None) -> "Frontier | None":
        """The frontier of a snapshot. None if it is missing, malformed or of another tree."""
        try:
            state = json.loads(snapshot or "{}")
            version, frontier = state["tree"], cls(Plan(problem, state["prime"]))
            frontier.parts = [Part(tuple(start), depth) for start, depth in state["open"]]
            frontier.nodes = {name: state["nodes"][name] for name in frontier.nodes}
        except (ValueError, TypeError, LookupError, RecursionError):
            return None
        return frontier if version == VERSION and frontier._is_well_formed() else None

    def _is_well_formed(self) -> bool:
        numbers = [self.plan.prime, *self.nodes.values()]
        numbers += [number for start, depth in self.parts for number in (*start, depth)]
        return (
            all(type(number) is int and number >= 0 for number in numbers)
            and self.plan.prime in (1, *primes(self.plan.problem.n))
            and all(depth <= len(start) for start, depth in self.parts)
            and len(set(self.parts)) == len(self.parts)
        )

    def work(
        self,
        name: SolverName,
        want: int | None,
        workers: Workers,
        stop: Stop,
        cuts: Callable[[], Collection[str]] = tuple,
    ) -> list[tuple[Part, TaskResult]]:
        """Work for a moment. Pass each result to `advance` once its classes are safe."""
        if slots := workers.slots():
            self.close()
            if self.parts == [WHOLE] and not self._busy and Tree(self.plan, stop).width(()):
                self.parts = [Part((0,), 0)]  # the root's children, which workers can share at once
            for part in self._idle_parts(slots - len(self._busy)):
                self._busy[workers.submit(run_task_in_worker, self.plan, name, part, want)] = part
            finished = workers.finished(self._busy, stop)
            return [(self._busy.pop(future), result) for future, result in finished]
        if self._solver is None:
            self._solver = make_solver(self.plan, name, stop, cuts() if name == "gurobi" else ())
        return [(self.parts[0], run_task(self._solver, self.parts[0], want, stop))]

    def advance(self, part: Part, result: TaskResult, name: SolverName) -> None:
        place = self.parts.index(part)
        self.parts[place : place + 1] = [] if result.rest is None else [result.rest]
        self.nodes[name] += result.nodes

    def close(self) -> None:
        solver, self._solver = self._solver, None
        if solver:
            solver.close()

    def _idle_parts(self, wanted: int) -> list[Part]:
        """Parts that no one works on, splitting the largest while there are too few."""
        busy = set(self._busy.values())
        while True:
            idle = [part for part in self.parts if part not in busy]
            divisible = [part for part in idle if part.divisible]
            if len(idle) >= wanted or not divisible:
                return idle[: max(0, wanted)]
            place = self.parts.index(min(divisible, key=lambda part: part.depth))
            self.parts[place : place + 1] = self.parts[place].halves()


def run_task(solver: Solver, part: Part, want: int | None, stop: Stop) -> TaskResult:
    """Work on a part for a moment, and classify what was found.

    More than `want` solutions come only from a single node, so that a caller who cannot keep them
    all loses no other work.
    """
    most = batch_size(solver.tree.problem)
    want = min(want or most, most)
    end = monotonic() + TASK_SECONDS
    kept, count, nodes = [solver.tree.no_solutions], 0, 0
    rest: Part | None = part
    for found in cutting_sequential_algorithm(solver, stop, part):
        if count and count + len(found.solutions) > want and want < most:
            break
        kept.append(found.solutions)
        count, nodes, rest = count + len(found.solutions), nodes + found.proved, found.rest
        if count >= want or monotonic() > end:
            break
    return TaskResult(classes_of(solver.tree.problem, np.concatenate(kept), stop), rest, nodes)


@dataclass(eq=False)
class _Idle:
    """A worker's solver between two tasks. It is kept for its caches and its model."""

    key: tuple[Plan, SolverName]
    solver: Solver
    stop: Stop

    def serves(self, plan: Plan, name: SolverName) -> bool:
        return self.key == (plan, name) and not self.stop.expired()


_idle: dict[_Idle, threading.Timer] = {}
"""Whoever takes a solver out of here has it to itself: a Dask worker can have several threads."""


def run_task_in_worker(plan: Plan, name: SolverName, part: Part, want: int | None) -> TaskResult:
    """`run_task`, with the solver of an earlier task if this process has one."""
    ours = None
    for each in list(_idle):
        if not each.serves(plan, name):
            _retire(each)
        elif ours is None:
            ours = each if _claim(each) else None
    with task_stop(ours.stop if ours else None) as stop:
        solver = ours.solver if ours else make_solver(plan, name, stop)
        try:
            result = run_task(solver, part, want, stop)
        except BaseException:
            solver.close()
            raise
    idle = _Idle((plan, name), solver, stop)
    timer = _idle[idle] = threading.Timer(IDLE_SECONDS, _retire, [idle])
    timer.daemon = True
    timer.start()
    return result


def _claim(idle: _Idle) -> bool:
    if timer := _idle.pop(idle, None):
        timer.cancel()
    return timer is not None


def _retire(idle: _Idle) -> None:
    if _claim(idle):
        idle.solver.close()
