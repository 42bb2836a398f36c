"""What a search by traits asks of a solver."""

from typing import Literal, Protocol

from ..rhythm import Rhythm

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
