"""Sides: the sets of rhythms that a search by traits looks through.

What a search by traits asks of a solver.

What the two loops of `find` share: the searches that they ask, and what they keep.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, Protocol, TypeVar

from ..census.tables import Table
from ..errors import bug
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm, least_rotation
from ..rhythm.canon import Canon
from ..runtime.stop import Progress, Stop
from ..search.solvers import SolverName
from .wanted import Position, Wanted, positions_of


class Side(Protocol):
    """Some rhythms of one size, each of which has a partner."""

    @property
    def size(self) -> int:
        """Their number of onsets."""

    @property
    def is_layered(self) -> bool:
        """Whether they come from a formula. A draw is then far quicker than a search."""
        return False

    def problems(self) -> Sequence[Problem]:
        """Problems with one rhythm A, whose solutions together are these rhythms."""

    def partner(self, rhythm: Rhythm) -> Rhythm:
        """A rhythm that tiles with one of them."""


@dataclass(frozen=True)
class BlockSide(Side):
    """The Vuza rhythms on side 0 or 1 of a block."""

    table: Table
    side: int
    _partners: dict[tuple[int, ...], Rhythm | None] = field(default_factory=dict)
    """By profile, which decides them (Sands)."""

    @property
    def size(self) -> int:
        return self.table.block.sizes[self.side]

    @property
    def is_layered(self) -> bool:
        return bool(self.table.layers)

    def problems(self) -> Sequence[Problem]:
        return self.table.problems(self.side)

    def partner(self, rhythm: Rhythm) -> Rhythm:
        if rhythm.profile not in self._partners:
            self._partners[rhythm.profile] = self.table.partner(rhythm)
        if (partner := self._partners[rhythm.profile]) is None:
            raise bug("A Vuza rhythm is missing from its table.")
        return partner


@dataclass(frozen=True)
class Complements(Side):
    B: Rhythm

    @property
    def size(self) -> int:
        return self.B.n // self.B.size

    def problems(self) -> Sequence[Problem]:
        return [Problem.of(self.B.n, self.B.onsets)]

    def partner(self, rhythm: Rhythm) -> Rhythm:
        return self.B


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


MODELS_BYTES = 500 * 10**6
"""Once the open models, beside the one in use, take so much, the search stops with what it has."""
MEMORY_LIMIT = "memory limit"

SidesOf = Callable[[Wanted], Sequence[Side]]
_Canon = TypeVar("_Canon", bound=Canon)


@dataclass
class Memory:
    """What the open models of all the searches take."""

    bytes: int = 0


@dataclass
class Search:
    """Some problems of a side, in one position. Their model is built when it is first needed."""

    wanted: Wanted
    side: Side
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
        if self.side.size * max_gap < self.wanted.n:
            return "none"
        if self.memory.bytes - self._held > MODELS_BYTES:
            self.stop.request(MEMORY_LIMIT)
        self.stop.check()
        model = self._model = self._model or self._build()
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


@dataclass
class BaseFinder(ABC, Generic[_Canon]):
    """The best `limit` rhythms so far, each the motif of a checked canon. A stop keeps them."""

    limit: int
    even: bool
    solver: SolverName
    stop: Stop
    best: list[_Canon] = field(default_factory=list, init=False)
    _seen: set[tuple[int, ...]] = field(default_factory=set, init=False)
    _memory: Memory = field(default_factory=Memory, init=False)

    @abstractmethod
    def run(self, periods: Sequence[Wanted], sides_of: SidesOf, progress: Progress) -> None:
        """Search until `best` is final, or raise `Stopped`."""

    def in_order(self) -> list[_Canon]:
        return self.best

    def _searches(
        self, wanted: Wanted, sides: Iterable[Side], sketch: Rhythm | None = None
    ) -> Iterator[Search]:
        """Only MiniSat takes all the problems of a side in one model."""
        for side in sides:
            problems = side.problems()
            for group in [problems] if self.solver == "cover" else ([each] for each in problems):
                for position in positions_of(wanted, side.size, sketch):
                    yield Search(
                        wanted, side, group, position, self.solver, self.stop, self._memory
                    )

    def _new_gaps(self, rhythm: Rhythm) -> tuple[int, ...] | None:
        """The gaps of its least translate, or None if a translate has been seen before."""
        if (gaps := least_rotation(rhythm.gaps)) in self._seen:
            return None
        self._seen.add(gaps)
        return gaps
