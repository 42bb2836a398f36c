"""A tiling problem: the complements of A whose differences avoid some gcds with n.

Sands's theorem: A ⊕ B = Z_n exactly when |A||B| = n and no gcd(a − a′, n) equals a
gcd(b − b′, n). So every complement avoids the gcds of A, and to tile with further rhythms at once
is only to avoid more.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import gcd

import numpy as np

from ..rhythm.arrays import pack
from ..rhythm.traits import profile


@dataclass(frozen=True)
class Problem:
    """Find B with A ⊕ B = Z_n and no gcd(b − b′, n) in `avoided`, which holds those of A."""

    n: int
    A: tuple[int, ...]
    avoided: frozenset[int]

    @classmethod
    def of(cls, n: int, onsets: Sequence[int], also_avoid: Iterable[int] = ()) -> "Problem":
        A = tuple(sorted((x - onsets[0]) % n for x in onsets))
        return cls(n, A, profile(n, A).union(also_avoid))

    @property
    def size(self) -> int:
        """The size of a solution."""
        return self.n // len(self.A)

    def with_period(self, m: int) -> "Problem | None":
        """The problem in Z_m whose solutions lift to those with period m; None if none can.

        >>> Problem.of(12, [0, 1]).with_period(4) == Problem.of(4, [0, 1])
        True
        """
        avoided = frozenset(gcd(d, m) for d in self.avoided)
        if m in avoided or m % len(self.A):
            return None
        return Problem(m, tuple(sorted(a % m for a in self.A)), avoided)

    def sliced(self) -> "tuple[int, Problem]":
        """The largest g that divides n and all avoided gcds, and the problem in one coset of gZ_n.

        Tiles in different cosets cannot clash, so a solution is g independent slices, one in each.
        """
        g = gcd(self.n, *self.avoided)
        avoided = frozenset(d // g for d in self.avoided)
        return g, Problem(self.n // g, tuple(a // g for a in self.A), avoided)


@lru_cache(maxsize=16)
def clashing(problem: Problem) -> np.ndarray:
    """For each difference, whether its gcd is avoided."""
    return np.isin(np.gcd(np.arange(problem.n), problem.n), list(problem.avoided))


@lru_cache(maxsize=256)
def at_gcd(n: int, d: int) -> int:
    """The bit set of the differences whose gcd with n is d."""
    return pack(np.gcd(np.arange(n), n) == d)
