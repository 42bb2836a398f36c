"""What some levels ask of one side of a canon, and of its periodic sets."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd

from ...rhythm.arithmetic import divisors, factorisation, moebius_terms, prime_powers

Gcds = frozenset[int]
Mark = tuple[int, int]
Levels = frozenset[Mark]
"""Levels as a set: the pairs (d, k) for each proper divisor d of m, and 1 ≤ k ≤ the level of d.

So ≤ compares levels divisor by divisor, and | takes the greater of each.
"""
Layers = tuple[tuple[int, ...], ...]
"""A set of Z_m × Z_r: the residues mod m in each layer."""


def by_level(levels: Levels) -> tuple[Gcds, Gcds]:
    """The gcds of level 1, and those of level 2."""
    some, top = (frozenset(d for d, k in levels if k == level) for level in (1, 2))
    return some - top, top


def levels_of(first: Iterable[int], second: Iterable[int]) -> Levels:
    """The inverse of `by_level`."""
    return frozenset([*((d, 1) for d in first), *((d, k) for d in second for k in (1, 2))])


def standard_set(m: int, S: tuple[int, ...]) -> list[int]:
    """The tile of Z_m with the prime powers S whose other digits are 0, in every prime.

    >>> sorted(standard_set(72, (3, 4)))
    [0, 8, 16, 18, 26, 34]
    """
    onsets = [0]
    for p, exponent in factorisation(m):
        for step in (m // p ** (exponent - k) for k in range(exponent) if p ** (k + 1) in S):
            onsets = [(x + j * step) % m for x in onsets for j in range(p)]
    return onsets


def standard_gcds(m: int, S: tuple[int, ...]) -> Gcds:
    """The gcds of the standard set. No partner of a tile with this S has one of them."""
    return frozenset(gcd(x, m) for x in standard_set(m, S) if x)


def others(m: int, S: tuple[int, ...]) -> tuple[int, ...]:
    """The prime powers of m that S leaves to the other side."""
    return tuple(q for q in prime_powers(m) if q not in S)


@dataclass(frozen=True)
class LayeredSide:
    """The sets of Z_m × Z_r that are made of tiles of Z_m with the prime powers S.

    A set is one tile, coloured; or, if `stacked`, a tile in each of the r layers. No two of its
    points differ in Z_m by a gcd in `banned`. Two that differ by one in `tied` lie in the same
    layer if the set is coloured, and in different layers if it is stacked.
    """

    m: int
    S: tuple[int, ...]
    stacked: bool
    banned: Gcds
    tied: Gcds

    @classmethod
    def of(cls, m: int, S_A: tuple[int, ...], levels: Levels, stacked: bool) -> "LayeredSide":
        """Side A of a block under these levels, or side B if `stacked`."""
        first, second = by_level(levels)
        if stacked:
            return cls(m, others(m, S_A), True, second, first)
        return cls(m, S_A, False, frozenset(divisors(m)[:-1]) - first - second, first)

    @property
    def not_in_a_tile(self) -> Gcds:
        """The gcds that no two points of one tile have."""
        return self.banned | self.tied if self.stacked else self.banned

    def inversion(self) -> "list[tuple[int, LayeredSide]]":
        """The sets with no period (m/p, 0), as a signed sum of sides. This side is the first."""
        terms = ((sign, self.with_period(self.m // g)) for g, sign in moebius_terms(self.m))
        return [(sign, periodic) for sign, periodic in terms if periodic]

    def with_period(self, k: int) -> "LayeredSide | None":
        """The sets that have the period (k, 0), as sets of Z_k × Z_r. None if there are none."""
        if any(d % k == 0 for d in self.not_in_a_tile):
            return None
        banned = frozenset(gcd(d, k) for d in self.banned)
        tied = frozenset(gcd(d, k) for d in self.tied) - banned - {k}
        return LayeredSide(k, tuple(q for q in self.S if k % q == 0), self.stacked, banned, tied)
