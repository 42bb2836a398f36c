"""Blocks: the ways to share the prime powers of n between the two sides of a canon.

Under (T2), each side tiles with the standard complement of its S. By Sands's theorem it therefore
avoids the gcds of that set, and only the gcds that neither standard set has are left to decide.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import divisors, is_prime_power, prime_powers
from ..rhythm.constructions import is_vuza_period
from ..rhythm.family import size_of, standard_complement

Gcds = frozenset[int]


@dataclass(frozen=True)
class Block:
    """The canons of Z_n whose sides have the prime powers S[0] and S[1].

    >>> Block(72, ((3, 4), (2, 8, 9))).free
    (6, 4, 1)
    """

    n: int
    S: tuple[tuple[int, ...], tuple[int, ...]]

    @property
    def sizes(self) -> tuple[int, int]:
        return size_of(self.S[0]), size_of(self.S[1])

    @cached_property
    def free(self) -> tuple[int, ...]:
        """The gcds that either side may have, though not both, from the largest down."""
        fixed = self._standard[0].avoided | self._standard[1].avoided
        return tuple(d for d in divisors(self.n)[-2::-1] if d not in fixed)

    def others(self, gcds: Gcds) -> Gcds:
        """The free gcds that are not among these."""
        return frozenset(self.free) - gcds

    def problem(self, side: int, avoided: Gcds) -> Problem:
        """The candidates for side 0 or 1 that avoid some free gcds."""
        standard = self._standard[side]
        return Problem(self.n, standard.A, standard.avoided | avoided)

    @cached_property
    def _standard(self) -> list[Problem]:
        return [Problem.of(self.n, standard_complement(self.n, S)) for S in self.S]


def blocks_of(n: int) -> list[Block]:
    """The blocks that can hold a Vuza canon, the smaller side first.

    If a size is a prime power, one side is periodic (Sands).

    >>> [block.S for block in blocks_of(72)][:2]
    [((2, 3), (4, 8, 9)), ((2, 9), (3, 4, 8))]
    """
    found = [block for block in _splits(n) if not any(map(is_prime_power, block.sizes))]
    return sorted(found, key=lambda block: (block.sizes, block.S))


@lru_cache(maxsize=256)
def every_block(n: int) -> list[Block]:
    """The blocks that a census derives: none if Z_n is a Hajós group, which has no Vuza canon."""
    return blocks_of(n) if is_vuza_period(n) else []


def _splits(n: int) -> Iterator[Block]:
    powers = sorted(prime_powers(n))
    for k in range(1, len(powers)):
        for S_A in combinations(powers, k):
            S_B = tuple(q for q in powers if q not in S_A)
            if (size_of(S_A), S_A) < (size_of(S_B), S_B):
                yield Block(n, (S_A, S_B))
