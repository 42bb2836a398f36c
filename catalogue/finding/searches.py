"""One search of `find`: some motifs in one position, put to a solver one short attempt at a time.

The solver's `Model` is built at the first attempt, and kept for what it learns. Many searches are
open at once, so they share a budget of memory.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..runtime.stop import Stop
from ..search.solvers import SolverName
from .wanted import Position, Wanted

MODELS_BYTES = 500 * 10**6
"""Once the open models, beside the one in use, take so much, the search stops with what it has."""
MEMORY_LIMIT = "memory limit"


Answer = Rhythm | Literal["none", "undecided"]


class Model(Protocol):
    """The wanted solutions of some problems in one position. Constraints are only ever added."""

    @property
    def memory(self) -> int:
        """Roughly the bytes that it holds between two attempts."""

    def solve(self, shift: int, distance: int | None = None) -> Answer:
        """A new solution under one shift of the position, or "none", which is a proof.

        With a `distance`, it is at most so far from the position's sketch.
        A solution is cut once it is given, and so may be its translates.
        After a bounded amount of work it says "undecided", and can be asked again.
        """

    def limit_gaps(self, max_gap: int) -> None:
        """Exclude the solutions with a longer gap."""

    def close(self) -> None:
        """Free the solver's memory."""


@dataclass
class Memory:
    """What the open models of all the searches take."""

    bytes: int = 0


@dataclass
class MotifSearch:
    """Some problems with one rhythm A, in one position. Their model is built when first needed."""

    wanted: Wanted
    problems: Sequence[Problem]
    position: Position
    solver: SolverName
    stop: Stop
    memory: Memory

    def __post_init__(self) -> None:
        self._model: Model | None = None
        self._max_gap, self._held = self.wanted.n, 0

    def attempt(self, shift: int, max_gap: int, distance: int | None = None) -> Answer:
        """As `Model.solve`, with a bound on the gaps, which may only fall from call to call."""
        if self.problems[0].size * max_gap < self.wanted.n:
            return "none"
        if self.memory.bytes - self._held > MODELS_BYTES:
            self.stop.request(MEMORY_LIMIT)
        self.stop.check()
        if self._model is None:
            self._model = self._build()
        model = self._model
        self._account(model.memory)
        if max_gap < self._max_gap:
            model.limit_gaps(max_gap)
            self._max_gap = max_gap
        answer = model.solve(shift, distance)
        if answer == "none" and self.memory.bytes > MODELS_BYTES // 2:
            self.close()  # no work is under way, and a rhythm that comes again is known
        return answer

    def close(self) -> None:
        if self._model:
            self._model.close()
        self._model, self._max_gap = None, self.wanted.n
        self._account(0)

    def _account(self, held: int) -> None:
        self.memory.bytes += held - self._held
        self._held = held

    def _build(self) -> Model:
        if self.solver == "gurobi":
            from .gurobi import GurobiModel

            return GurobiModel(self.problems[0], self.wanted, self.position, self.stop)
        from .sat import SatModel

        return SatModel(self.problems, self.wanted, self.position, self.stop)
