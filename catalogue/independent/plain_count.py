"""An exact count of aperiodic complements, by a plain exact cover that checks the fast counters.

With P(m) the complements of A mod m in Z_m, the aperiodic ones number Σ μ(d) P(n/d) over the
divisors d of n. If A lies in gZ_m, a complement is g independent complements of A/g.
"""

from collections.abc import Iterator, Sequence
from math import gcd

from ..runtime.stop import Stop
from .definitions import divisors, moebius

_BUDGET = 3_000_000
"""Tiles and pulses that the plain count may look at: about a second."""
_WIDEST = 4_000


class _TooHard(Exception):
    pass


def plain_count(n: int, A: Sequence[int], stop: Stop) -> int | None:
    """The translation classes of A's aperiodic complements, or None past the budget.

    >>> plain_count(72, [0, 8, 16, 18, 26, 34], Stop())
    6
    """
    total, budget = 0, _BUDGET
    for d in divisors(n):
        m = n // d
        reduced = {(a - A[0]) % m for a in A}
        if moebius(d) and len(reduced) == len(A) and m % len(A) == 0:
            g = gcd(m, *reduced)
            if m // g > _WIDEST:
                return None
            covers = _Covers(m // g, [a // g for a in reduced], stop, budget)
            try:
                total += moebius(d) * covers.count(covers.everything, covers.everything) ** g
            except (_TooHard, RecursionError):
                return None
            budget = covers.budget
    return total // n


class _Covers:
    """Exact covers of Z_m by the tiles A + x. Sets of tiles and of pulses are bit sets."""

    def __init__(self, m: int, A: list[int], stop: Stop, budget: int) -> None:
        self.stop, self.budget = stop, budget
        self.everything = (1 << m) - 1
        self.memo: dict[int, int] = {}

        def translates(members: set[int]) -> list[int]:
            twice = sum(1 << x for x in members) * (1 + (1 << m))
            return [(twice >> (m - x)) & self.everything for x in range(m)]

        differences = {(a - b) % m for a in A for b in A}
        gcds = {gcd(d, m) for d in differences}
        self.pulses = translates(set(A))
        self.options = translates({-a % m for a in A})
        self.overlapping = translates(differences)
        # Sands: no difference in a complement has the gcd with m of a difference in A.
        self.excluded = translates({d for d in range(m) if gcd(d, m) in gcds})

    def count(self, tiles: int, pulses: int) -> int:
        """The covers of `pulses` by some of `tiles`."""
        groups = list(self.groups(tiles))
        if sum(covered for _, covered in groups) != pulses:
            return 0
        total = 1
        for group, covered in groups:
            key = group // (group & -group)  # moved so that its lowest tile is 0
            if key not in self.memo:
                options = (self.options[p] & group for p in self.members(covered))
                self.memo[key] = sum(
                    self.count(group & ~self.excluded[x], covered & ~self.pulses[x])
                    for x in self.members(min(options, key=int.bit_count))
                )
            total *= self.memo[key]
            if not total:
                break
        return total

    def groups(self, tiles: int) -> Iterator[tuple[int, int]]:
        """The tiles, in groups that share no pulse, each with the pulses that it covers."""
        while tiles:
            group = covered = 0
            new = tiles & -tiles
            while new:
                group |= new
                near = 0
                for x in self.members(new):
                    near |= self.overlapping[x]
                    covered |= self.pulses[x]
                new = near & tiles & ~group
            tiles &= ~group
            yield group, covered

    def members(self, bits: int) -> Iterator[int]:
        self.stop.check()
        self.budget -= bits.bit_count()
        if self.budget < 0:
            raise _TooHard
        while bits:
            x = bits.bit_length() - 1
            bits ^= 1 << x
            yield x
