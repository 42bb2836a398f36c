"""A sketch: how a composer would like a motif to begin, and how far a rhythm is from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd
from typing import Any

from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.canon import Canon

_MOST_COMPARED = 200
"""The onsets of a sketch that `least_distance` looks at, since it compares every pair."""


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


def distances(sketch: Rhythm, A: Rhythm) -> Iterator[int]:
    """The distance of A + t, for each t from 0 to n − 1.

    >>> list(distances(Rhythm(2, [1]), Rhythm(4, [0])))
    [2, 0, 1, 1]
    """
    wanted, onsets = (sum(1 << x for x in each.onsets) for each in (sketch, A))
    twice, window = onsets | onsets << A.n, (1 << sketch.n) - 1
    return ((twice >> A.n - t & window ^ wanted).bit_count() for t in range(A.n))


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
