"""The traits that a search asks for."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError
from ..rhythm import Rhythm, whole_number


@dataclass(frozen=True)
class Wanted:
    """Conditions on a rhythm of period n. All but `strike` and `rest` hold for its translates too.

    >>> Wanted.of(12, max_gap=5, strike=[3]).admits(Rhythm(12, [0, 3, 7]))
    True
    """

    n: int
    min_gap: int
    max_gap: int
    palindrome: bool
    strike: tuple[int, ...]
    rest: tuple[int, ...]
    aperiodic: bool

    @classmethod
    def of(
        cls,
        n: int,
        min_gap: int | None = None,
        max_gap: int | None = None,
        palindrome: bool = False,
        strike: Iterable[int] = (),
        rest: Iterable[int] = (),
        aperiodic: bool = True,
    ) -> "Wanted":
        """The conditions as a user gives them. Those that contradict each other are refused."""
        least = 1 if min_gap is None else positive(min_gap, "shortest gap")
        most = max(n, least) if max_gap is None else positive(max_gap, "longest gap")
        if least > most:
            raise InputError(f"`min_gap={least}` is more than `max_gap={most}`. Swap the two.")
        struck, silent = (tuple(sorted({x % n for x in each})) for each in (strike, rest))
        if both := set(struck).intersection(silent):
            raise InputError(
                f"Pulse {min(both)} is in both `strike` and `rest`. Take it out of one of them."
            )
        return cls(n, least, min(most, n), bool(palindrome), struck, silent, aperiodic)

    def fits(self, size: int) -> bool:
        """Whether counting leaves room for `size` onsets. A SAT solver is slow to count."""
        gaps_fit = size * self.min_gap <= self.n <= size * self.max_gap
        return gaps_fit and len(self.strike) <= size <= self.n - len(self.rest)

    def admits(self, rhythm: Rhythm) -> bool:
        """Whether a rhythm meets the conditions, by their definitions and with no solver."""
        onsets = set(rhythm.onsets)
        return (
            self.min_gap <= rhythm.shortest_gap
            and rhythm.longest_gap <= self.max_gap
            and (rhythm.palindrome or not self.palindrome)
            and onsets.issuperset(self.strike)
            and onsets.isdisjoint(self.rest)
            and (not self.aperiodic or rhythm.aperiodic)
        )


def check_fixed_period(B: Rhythm, n: int | None) -> None:
    if B.n != n:
        raise InputError(f"The fixed rhythm has period {B.n}, not {n}. Make the two agree.")


def positive(value: object, name: str) -> int:
    if (number := whole_number(value, name)) < 1:
        raise InputError(f"The {name} must be 1 or more.")
    return number
