"""Tasks: the algorithm run on one part for a moment, here or in a worker.

What is left of the part comes back with its classes, so any solver in any process can resume it.
"""

import threading
from dataclasses import dataclass
from time import monotonic

import numpy as np

from ..rhythm.classes import Classes
from ..runtime.stop import Stop
from ..runtime.workers import task_stop
from .classify import batch_size, classes_of
from .csa import cutting_sequential_algorithm
from .parts import Part
from .solvers import Solver, SolverName, make_solver
from .tree import Plan

TASK_SECONDS = 0.25
IDLE_SECONDS = 10.0
"""A worker that has had no task for this long closes its solver, which may hold a licence."""


@dataclass(frozen=True)
class TaskResult:
    classes: list[Classes]
    rest: Part | None
    nodes: int
    """How many nodes the solver finished."""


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
    for each in list(_idle):
        if not each.serves(plan, name):
            _retire(each)
    ours = next((each for each in list(_idle) if each.serves(plan, name) and _claim(each)), None)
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
