"""What a search by traits asks of a solver."""

from collections.abc import Sequence
from typing import Literal, Protocol

from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..search.solvers import SolverName
from ..stop import Stop
from .positions import Position
from .wanted import Wanted

Answer = Rhythm | Literal["none", "undecided"]


class Model(Protocol):
    """The wanted solutions of some problems in one position. Constraints are only ever added."""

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


def groups_of(problems: Sequence[Problem], solver: SolverName) -> list[Sequence[Problem]]:
    """The problems that each model takes. Only MiniSat takes several at once."""
    return [problems] if solver == "cover" else [[problem] for problem in problems]


def model_of(
    problems: Sequence[Problem], wanted: Wanted, position: Position, solver: SolverName, stop: Stop
) -> Model:
    if solver == "gurobi":
        from .gurobi import GurobiModel

        return GurobiModel(problems[0], wanted, position, stop)
    from .sat import SatModel

    return SatModel(problems, wanted, position, stop)
