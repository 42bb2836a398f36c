"""Families: the cyclotomic divisors of a rhythm, and all that theorems decide from them.

R is the set of divisors d > 1 of n for which Φ_d divides the rhythm's polynomial, and S the prime
powers in R. Periodicity, (T1), (T2) and the complements of a rhythm depend on (n, size, R) alone.
The conditions are those of Coven and Meyerowitz, "Tiling the integers with translates of one
finite set" (1999).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

import numpy as np

from .arithmetic import divisors, factorisation, is_prime_power, prime_powers, primes

T2_PROVED_BELOW = 1800
"""Every tiling of a smaller period satisfies (T2): Coven–Meyerowitz, and Łaba–Londner."""


@dataclass(frozen=True, order=True)
class Family:
    """The rhythms with one period, size and R.

    >>> family = Family(72, 6, (3, 4, 6, 12, 24, 36))
    >>> family.S, family.t1, family.t2, family.aperiodic
    ((3, 4), True, True, True)
    """

    n: int
    size: int
    R: tuple[int, ...]

    @cached_property
    def S(self) -> tuple[int, ...]:
        """The prime powers in R."""
        return tuple(d for d in self.R if is_prime_power(d))

    @cached_property
    def t1(self) -> bool:
        """(T1): the size is the product of the primes under the members of S."""
        return self.size == size_of(self.S)

    @cached_property
    def t2(self) -> bool:
        """(T2): every product of members of S with distinct primes is in R."""
        return not self.missing_products

    @property
    def missing_products(self) -> tuple[int, ...]:
        """The products that (T2) asks for and R lacks."""
        choices = [[1, *(s for s in self.S if s % p == 0)] for p in primes(self.n)]
        return tuple(sorted({prod(choice) for choice in product(*choices)} - {1, *self.R}))

    @cached_property
    def aperiodic(self) -> bool:
        """Whether no translation but 0 fixes the rhythms."""
        return not any(_top_divisors(self.n, p) <= set(self.R) for p in primes(self.n))

    def tiles_with(self, other: "Family") -> bool:
        """Whether A ⊕ B = Z_n, for every A of this family and B of the other."""
        return (
            self.n == other.n == self.size * other.size
            and len({*self.R, *other.R}) == len(divisors(self.n)) - 1
        )


def size_of(S: Iterable[int]) -> int:
    """The size that (T1) gives to a rhythm with these prime powers."""
    return prod(primes(s)[0] for s in S)


def _top_divisors(n: int, p: int) -> set[int]:
    """The divisors of n that do not divide n/p. A rhythm has period n/p iff R holds them all."""
    return {d for d in divisors(n) if (n // p) % d}


def cyclotomic_divisors(n: int, onsets: Sequence[int]) -> tuple[int, ...]:
    """R, in integers only.

    Φ_d divides the polynomial exactly when the counts of onsets mod d vanish after one cyclic
    difference of step d/p for each prime p of d.

    >>> cyclotomic_divisors(72, [0, 8, 16, 18, 26, 34])
    (3, 4, 6, 12, 24, 36)
    """
    pulses = np.zeros((n, 1), np.int32)
    pulses[list(onsets)] = 1
    divides = divisibility(pulses)[:, 0]
    return tuple(d for d, found in zip(divisors(n)[1:], divides, strict=True) if found)


def divisibility(pulses: np.ndarray) -> np.ndarray:
    """R for many rhythms at once. Each column of `pulses` is a rhythm, as n zeros and ones.

    The result has the same columns, and a row for each divisor d > 1 that says whether d is in R.
    """
    n, columns = pulses.shape
    counts = {n: pulses}
    rows = []
    for d in divisors(n)[:0:-1]:
        if d < n:
            p = primes(n // d)[0]
            counts[d] = counts[d * p].reshape(p, d, columns).sum(axis=0, dtype=pulses.dtype)
        rest = counts[d]
        for p in primes(d):
            rest = rest - np.concatenate([rest[d // p :], rest[: d // p]])
        rows.append(~rest.any(axis=0))
    return np.array(rows[::-1], bool).reshape(len(rows), columns)


def standard_complement(n: int, S: Iterable[int]) -> tuple[int, ...]:
    """The set that tiles Z_n with every rhythm that has this S and satisfies (T1) and (T2).

    >>> standard_complement(12, [2, 3])
    (0, 6)
    """
    onsets = [0]
    for power in set(prime_powers(n)).difference(S):
        (p,) = primes(power)
        step = power // p * (n // max(q for q in prime_powers(n) if q % p == 0))
        onsets = [(x + k * step) % n for x in onsets for k in range(p)]
    return tuple(sorted(onsets))


def t2_is_proved(n: int, size: int) -> bool:
    """Whether a theorem gives (T2) to every tile of Z_n with this size."""
    return len(primes(size)) <= 2 or _reduced(n) < T2_PROVED_BELOW


def _reduced(n: int) -> int:
    """The least m for which n is m·r with a prime r that does not divide m, or else n.

    (T2) in Z_m gives it in Z_n: see step 1 of docs/formulas.md.
    """
    return n // max((r for r, exponent in factorisation(n) if exponent == 1), default=1)


def cannot_tile(family: Family) -> str | None:
    """Why the rhythms of this family do not tile, if a theorem says so."""
    n, size = family.n, family.size
    if n % size:
        return f"its size {size} does not divide {n}"
    if not family.t1:
        return (
            f"it fails (T1), as S gives the size {size_of(family.S)} and not {size}, "
            "and every tile satisfies (T1) (Coven–Meyerowitz)"
        )
    if not family.t2 and len(primes(size)) <= 2:
        return "it fails (T2), which holds for tiles whose size has two primes (Coven–Meyerowitz)"
    if not family.t2 and n < T2_PROVED_BELOW:
        return f"it fails (T2), which holds for all tiles with n < {T2_PROVED_BELOW} (Łaba–Londner)"
    if not family.t2 and t2_is_proved(n, size):
        m = _reduced(n)
        return f"it fails (T2), which holds for all tiles of Z_{m}, and so of Z_{n} (Łaba–Londner)"
    return None


def no_aperiodic_complement(family: Family) -> str | None:
    """Why the rhythms of this family have no aperiodic complement, if a theorem says so."""
    if reason := cannot_tile(family):
        return f"it does not tile: {reason}"
    n = family.n
    for p in primes(n):
        if _top_divisors(n, p).isdisjoint(family.R):
            return f"every complement has period {n // p}, since every member of R divides {n // p}"
    if family.aperiodic and 1 in (len(primes(family.size)), len(primes(n // family.size))):
        return "it is aperiodic, and when a size is a prime power one side is periodic (Sands)"
    return None
