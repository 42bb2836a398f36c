"""What `find` is asked for: traits, a sketch of how a motif begins, and where to look for them.

A rhythm has up to n translates, and a solver would have to find or refute each. So a search looks
only at rhythms in certain *positions*, and every wanted rhythm has a translate in one of them:

- A palindrome is fixed by some x → c − x. Translating it by t adds 2t to c, so c is 0 or 1. The
  pulses to strike or rest, and a sketch, may then lie anywhere, so each shift of them is tried.
- Otherwise, those pulses or a sketch fix the position themselves.
- Otherwise, some gap is at least the mean gap n/size, and that one starts at 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import gcd
from typing import Any

from ..errors import InputError
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm, whole_number
from ..rhythm.canon import Canon

_MOST_COMPARED = 200
"""The onsets of a sketch that `least_distance` looks at, since it compares every pair."""
_SOON = 2
"""A solver is not soon asked for a translate that is so much further from the sketch."""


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
    generating: bool
    """Whether its subgroup index must be 1."""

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
        generating: bool = False,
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
        return cls(n, least, min(most, n), bool(palindrome), struck, silent, aperiodic, generating)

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
            and (not self.generating or rhythm.subgroup_index == 1)
        )


def check_fixed_period(B: Rhythm, n: int | None) -> None:
    if B.n != n:
        raise InputError(f"The fixed rhythm has period {B.n}, not {n}. Make the two agree.")


def positive(value: object, name: str) -> int:
    if (number := whole_number(value, name)) < 1:
        raise InputError(f"The {name} must be 1 or more.")
    return number


@dataclass(frozen=True)
class NearCanon(Canon):
    """A canon whose motif A differs from a sketch at `distance` of the sketch's pulses."""

    distance: int

    def as_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        return {**super().as_dict(), "distance": self.distance}


def differences(sketch: Rhythm, A: Rhythm) -> list[int]:
    """The pulses of the sketch at which A differs from it. Their number is the distance.

    >>> differences(Rhythm(4, [0, 3]), Rhythm(12, [0, 1, 5]))
    [1, 3]
    """
    return sorted({x for x in A.onsets if x < sketch.n}.symmetric_difference(sketch.onsets))


def _distances(sketch: Rhythm, A: Rhythm) -> Iterator[int]:
    """The distance of A + t, for each t from 0 to n − 1.

    >>> list(_distances(Rhythm(2, [1]), Rhythm(4, [0])))
    [2, 0, 1, 1]
    """
    wanted, onsets = (sum(1 << x for x in each.onsets) for each in (sketch, A))
    twice, window = onsets | (onsets << A.n), (1 << sketch.n) - 1
    for t in range(A.n):
        beginning = (twice >> (A.n - t)) & window  # of A + t
        yield (beginning ^ wanted).bit_count()


def least_distance(sketch: Rhythm, problem: Problem) -> int:
    """A distance below which the problem has no solution, found with no search.

    Two onsets clash if their gcd is avoided (Sands). The sketch's onsets are put into groups that
    clash pairwise, and a solution has at most one of each group.
    """
    n, groups = problem.n, list[list[int]]()
    compared = sketch.onsets[:_MOST_COMPARED]
    for x in compared:
        for group in groups:
            if all(gcd(x - y, n) in problem.avoided for y in group):
                group.append(x)
                break
        else:
            groups.append([x])
    kept = min(problem.size, sketch.size - len(compared) + len(groups))
    added = problem.size - kept - (n - sketch.n)  # the onsets that find no room after the sketch
    return sketch.size - kept + max(0, added)


@dataclass(frozen=True)
class Position:
    """The sets that hold `struck` and avoid `silent`, after both are moved by one of the `shifts`.

    If there is a `mirror`, x → mirror − x must also fix them. A `sketch` moves with the shifts.
    """

    n: int
    mirror: int | None
    struck: tuple[int, ...]
    silent: tuple[int, ...]
    shifts: range = range(1)
    sketch: Rhythm | None = field(default=None, repr=False)

    def pinned(self, shift: int) -> tuple[list[int], list[int]]:
        """The pulses that are struck, and those that are silent, under one of the shifts."""
        n = self.n
        return [(x + shift) % n for x in self.struck], [(x + shift) % n for x in self.silent]

    def sketched(self, shift: int) -> dict[int, bool]:
        """The pulses of the sketch under one of the shifts, and whether it strikes each."""
        assert self.sketch
        struck = set(self.sketch.onsets)
        return {(x + shift) % self.n: x in struck for x in range(self.sketch.n)}

    def translates(self, rhythm: Rhythm) -> Iterator[Sequence[int]]:
        """A solution itself, and then those of its translates that a solver could find too."""
        n, onsets = self.n, rhythm.onsets
        yield onsets
        if self.mirror is not None:
            moves: Iterable[int] = [n // 2] if n % 2 == 0 else []
        else:
            members, first, period = set(onsets), self.struck[:1], rhythm.least_period
            candidates = [(first[0] - x) % n for x in onsets] if first else range(n)
            if self.sketch:
                away = list(_distances(self.sketch, rhythm))
                candidates = [t for t in candidates if away[t] < away[0] + _SOON]
            moves = (
                t
                for t in candidates
                if 0 < t < period and _keeps(members, n, t, self.struck, self.silent)
            )
        for t in moves:
            yield [(x + t) % n for x in onsets]


def positions_of(wanted: Wanted, size: int, sketch: Rhythm | None = None) -> list[Position]:
    """Positions such that each wanted rhythm of a size has a translate in one of them.

    >>> positions_of(Wanted.of(12), 4)
    [Position(n=12, mirror=None, struck=(0,), silent=(1, 2), shifts=range(0, 1))]
    """
    n, pinned = wanted.n, bool(wanted.strike or wanted.rest or sketch)
    if wanted.palindrome:
        # Moving a set by n/2 keeps its mirror, so half of the shifts are enough.
        shifts = range(n // gcd(n, 2) if pinned else 1)
        mirrors = range(gcd(n, 2))
        return [Position(n, c, wanted.strike, wanted.rest, shifts, sketch) for c in mirrors]
    if pinned:
        return [Position(n, None, wanted.strike, wanted.rest, sketch=sketch)]
    return [Position(n, None, (0,), tuple(range(1, n // size)))]


def nearest_rotation(sketch: Rhythm, rhythm: Rhythm, wanted: Wanted) -> Rhythm | None:
    """The rotation that is nearest to the sketch, of those that have the wanted traits."""
    n, onsets, away = rhythm.n, set(rhythm.onsets), list(_distances(sketch, rhythm))
    for t in sorted(range(n), key=away.__getitem__):
        if _keeps(onsets, n, t, wanted.strike, wanted.rest):
            A = rhythm.rotated(t)
            return A if wanted.admits(A) else None  # every rotation has the same other traits
    return None


def _keeps(onsets: set[int], n: int, t: int, struck: Iterable[int], silent: Iterable[int]) -> bool:
    """Whether the onsets, moved by t, hold the pulses `struck` and avoid the `silent` ones."""
    strikes = all((x - t) % n in onsets for x in struck)
    return strikes and not any((x - t) % n in onsets for x in silent)
