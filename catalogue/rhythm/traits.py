"""The traits of a set of onsets: properties that no translation changes."""

from collections.abc import Iterable, Sequence

import numpy as np

from .arithmetic import primes
from .arrays import members


def is_palindrome(gaps: Sequence[int]) -> bool:
    """Whether a cycle of gaps, read backwards, is a rotation of itself.

    >>> is_palindrome([8, 8, 2, 8, 8, 38]), is_palindrome([1, 2, 4])
    (True, False)
    """
    word = "".join(map(chr, gaps))  # a gap is at most the period, which is a valid code point
    return word[::-1] in word + word


def profile(n: int, onsets: Sequence[int]) -> frozenset[int]:
    """The values of gcd(x − y, n) over the pairs of onsets, which must lie in range(n).

    >>> sorted(profile(72, [0, 8, 16, 18, 26, 34]))
    [2, 8, 18]
    """
    pulses, differences = sum(1 << x for x in onsets), 0
    for y in onsets:
        differences |= pulses >> y  # every x − y with x ≥ y, and y − x has the same gcd
    return frozenset(np.gcd(members(differences)[1:], n).tolist())


def spectrum(n: int, S: Iterable[int]) -> tuple[int, ...]:
    """The sums Σ k_s·n/s over the powers s = p^j in S, with 0 ≤ k_s < p.

    Under (T1) and (T2) their characters are an orthogonal basis of the functions on the rhythm:
    Łaba, "The spectral set conjecture and multiplicative properties of roots of polynomials".

    >>> spectrum(72, (3, 4))
    (0, 18, 24, 42, 48, 66)
    """
    sums = [0]
    for s in S:
        sums = [(x + k * (n // s)) % n for x in sums for k in range(primes(s)[0])]
    return tuple(sorted(sums))
