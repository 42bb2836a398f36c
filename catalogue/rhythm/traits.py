"""The traits of a set of onsets, which no translation changes, and its variations.

A *variation* is a map of Z_n that keeps every gcd(x − y, n). A varied rhythm has the same profile,
so by Sands's theorem it tiles with the same partners. The maps also permute the cosets of each
subgroup, so they keep the least period.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .arithmetic import factorisation, prime_powers, primes, units
from .arrays import members, times

_CHUNK_ONSETS = 2**18
_PAIRS_FOR_A_PULSE = 8
"""Up to so many, to subtract every pair is quicker than a Fourier transform."""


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


def overlaps(n: int, onsets: Sequence[int]) -> np.ndarray:
    """For each d < n, the number of onsets x for which x + d is one too.

    >>> overlaps(6, [0, 1, 2]).tolist()
    [3, 2, 1, 0, 1, 2]
    """
    if len(onsets) ** 2 <= _PAIRS_FOR_A_PULSE * n:
        return np.bincount(np.subtract.outer(onsets, onsets).ravel() % n, minlength=n)
    # The transform of the autocorrelation is the power spectrum. Its error is far below 1/2.
    power = np.abs(np.fft.rfft(np.bincount(onsets, minlength=n))) ** 2
    return np.fft.irfft(power, n).round().astype(int)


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


def most_even_multiplier(n: int, onsets: Sequence[int]) -> int:
    """The least unit u for which uA has the least longest gap, then second longest, and so on.

    >>> most_even_multiplier(72, [0, 8, 16, 18, 26, 34])
    5
    """
    # u and −u give the same gaps.
    multipliers = np.array([u for u in units(n) if 2 * u <= n])
    step = max(1, _CHUNK_ONSETS // len(onsets))
    best = ([n + 1], 0)
    for begin in range(0, len(multipliers), step):
        some = multipliers[begin : begin + step]
        images = np.sort(times(some[:, None], onsets, n), axis=1)
        gaps = np.sort(np.diff(images, axis=1, append=images[:, :1] + n), axis=1)
        rows = np.arange(len(some))
        for column in gaps.T[::-1]:
            rows = rows[column[rows] == column[rows].min()]
            if len(rows) == 1:
                break
        best = min(best, (gaps[rows[0], ::-1].tolist(), int(some[rows[0]])))
    return best[1]


def exchange(n: int, onsets: Sequence[int], q: int, r: int, s: int) -> list[int]:
    """Exchange the residue classes r and s mod q = p^k, which agree mod p^(k−1).

    The residues mod the other prime powers of n stay as they are.

    >>> exchange(12, [0, 1, 2, 3], 4, 0, 2)
    [6, 1, 8, 3]
    """
    power = next(p**k for p, k in factorisation(n) if q % p == 0)
    rest = n // power
    shift = (s - r) * rest * pow(rest, -1, power)  # s − r mod the power, and 0 mod the rest
    moves = {r % q: shift, s % q: -shift}
    return [(x + moves.get(x % q, 0)) % n for x in onsets]


def exchanges(n: int, onsets: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """Each (q, r, s) for `exchange` that moves some onset, the narrowest classes first.

    >>> list(exchanges(12, [0, 6]))
    [(4, 0, 2), (3, 0, 1), (3, 0, 2), (2, 0, 1)]
    """
    for q in reversed(prime_powers(n)):
        parent, struck = q // primes(q)[0], {x % q for x in onsets}
        for r in sorted(struck):
            for s in range(r % parent, q, parent):
                if s > r or s not in struck:
                    yield q, r, s
