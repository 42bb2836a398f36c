"""Divisors, primes and units of a period. Periods are small, so trial division is enough."""

from functools import lru_cache
from itertools import combinations
from math import gcd, prod


@lru_cache(maxsize=4096)
def factorisation(n: int) -> tuple[tuple[int, int], ...]:
    """The pairs (p, α) with p^α exactly dividing n.

    >>> factorisation(72)
    ((2, 3), (3, 2))
    """
    pairs = []
    p = 2
    while n > 1:
        p = p if p * p <= n else n
        exponent = 0
        while n % p == 0:
            n //= p
            exponent += 1
        if exponent:
            pairs.append((p, exponent))
        p += 1
    return tuple(pairs)


def primes(n: int) -> tuple[int, ...]:
    return tuple(p for p, _ in factorisation(n))


@lru_cache(maxsize=4096)
def divisors(n: int) -> tuple[int, ...]:
    """The divisors of n, 1 and n included, in increasing order."""
    found = [1]
    for p, exponent in factorisation(n):
        found = [d * p**k for d in found for k in range(exponent + 1)]
    return tuple(sorted(found))


def prime_powers(n: int) -> tuple[int, ...]:
    """The prime powers that divide n, in increasing order.

    >>> prime_powers(72)
    (2, 3, 4, 8, 9)
    """
    return tuple(d for d in divisors(n) if is_prime_power(d))


def prime_to(p: int, n: int) -> int:
    """n without its factors p.

    >>> prime_to(2, 72), prime_to(5, 72)
    (9, 72)
    """
    return n // gcd(n, p ** n.bit_length())


def is_prime_power(d: int) -> bool:
    return len(factorisation(d)) == 1


@lru_cache(maxsize=64)
def units(n: int) -> tuple[int, ...]:
    """The invertible elements of Z_n, in increasing order."""
    return tuple(u for u in range(n) if gcd(u, n) == 1)


def totient(n: int) -> int:
    return prod(p ** (exponent - 1) * (p - 1) for p, exponent in factorisation(n))


def moebius_terms(n: int) -> list[tuple[int, int]]:
    """The pairs (d, μ(d)) for the squarefree divisors d of n.

    >>> moebius_terms(12)
    [(1, 1), (2, -1), (3, -1), (6, 1)]
    """
    ps = primes(n)
    return [(prod(some), (-1) ** k) for k in range(len(ps) + 1) for some in combinations(ps, k)]
