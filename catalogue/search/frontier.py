"""The parts of a search that are still open, and the tasks in progress on them."""

import json
from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import get_args

from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes
from ..runtime.stop import Stop
from ..runtime.workers import Workers
from .parts import WHOLE, Part
from .solvers import Solver, SolverName, make_solver
from .tasks import TaskResult, run_task, run_task_in_worker
from .tree import VERSION, Plan, Tree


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
