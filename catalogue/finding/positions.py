"""Where on the cycle a rhythm is sought.

A rhythm has up to n translates, and a solver would have to find or refute each. So a search looks
only at rhythms in certain positions, and every wanted rhythm has a translate in one of them:

- A palindrome is fixed by some x → c − x. Translating it by t adds 2t to c, so c is 0 or 1. The
  pulses to strike or rest, and a sketch, may then lie anywhere, so each shift of them is tried.
- Otherwise, those pulses or a sketch fix the position themselves.
- Otherwise, some gap is at least the mean gap n/size, and that one starts at 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import gcd

from ..rhythm import Rhythm
from .sketch import distances
from .wanted import Wanted

_SOON = 2
"""A solver is not soon asked for a translate that is so much further from the sketch."""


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
                away = list(distances(self.sketch, rhythm))
                candidates = [t for t in candidates if away[t] < away[0] + _SOON]
            moves = (
                t
                for t in candidates
                if 0 < t < period
                and all((x - t) % n in members for x in self.struck)
                and not any((x - t) % n in members for x in self.silent)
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
