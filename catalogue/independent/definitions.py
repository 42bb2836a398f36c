"""What is stored of a rhythm, derived again: its canonical form, orbit size, R and what R decides.

The number theory comes straight from the definitions, and the methods differ on purpose from those
that filled the catalogue. Many rhythms of one size are taken at once, as the rows of an array, each
sorted and starting at 0.
"""

from functools import lru_cache
from itertools import combinations
from math import gcd, prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..runtime.stop import Stop

_LONG_TIE = 16
_ONSETS_AT_ONCE = 2**14
"""A few short rhythms are taken under many multipliers at once, to save calls of NumPy."""


@lru_cache(maxsize=4096)
def divisors(n: int) -> tuple[int, ...]:
    return tuple(d for d in range(1, n + 1) if n % d == 0)


@lru_cache(maxsize=4096)
def primes(n: int) -> tuple[int, ...]:
    return tuple(d for d in divisors(n) if len(divisors(d)) == 2)


def moebius(n: int) -> int:
    """μ(n).

    >>> [moebius(n) for n in range(1, 7)]
    [1, -1, -1, 0, -1, 1]
    """
    return int((-1) ** len(primes(n))) if prod(primes(n)) == n else 0


def invariants(n: int, size: int, R: tuple[int, ...]) -> tuple[tuple[int, ...], bool, bool, bool]:
    """S, (T1), (T2) and aperiodicity.

    A set has period m exactly when 1 + x^m + … + x^(n−m) divides its polynomial, that is, when R
    holds every divisor of n that does not divide m.

    >>> invariants(72, 6, (3, 4, 6, 12, 24, 36))
    ((3, 4), True, True, True)
    """
    S = tuple(d for d in R if len(primes(d)) == 1)
    t1 = size == prod(primes(s)[0] for s in S)
    t2 = all(
        prod(some) in R
        for k in range(2, len(primes(n)) + 1)
        for some in combinations(S, k)
        if all(gcd(s, t) == 1 for s, t in combinations(some, 2))
    )
    periodic = any(all(d in R for d in divisors(n) if m % d) for m in divisors(n)[:-1])
    return S, t1, t2, not periodic


def cyclotomic_flags(n: int, onsets: np.ndarray) -> np.ndarray:
    """For each rhythm, and each divisor d > 1 of n, whether Φ_d divides its polynomial A(x).

    Over the e-th roots of unity, Σ|A(ζ)|² is e times the number of pairs of onsets that agree
    mod e. Möbius inversion leaves the sum over the primitive d-th roots, which is 0 just then.

    >>> cyclotomic_flags(6, np.array([[0, 3], [0, 1]])).tolist()
    [[True, False, True], [True, False, False]]
    """
    count = len(onsets)
    energy = {}
    for e in divisors(n):
        cells = onsets % e + e * np.arange(count)[:, None]
        tally = np.bincount(cells.ravel(), minlength=count * e).reshape(count, e)
        energy[e] = e * np.einsum("ij,ij->i", tally, tally)
    flags = np.zeros((count, len(energy) - 1), bool)
    for column, d in enumerate(divisors(n)[1:]):
        flags[:, column] = sum(moebius(d // e) * energy[e] for e in divisors(d)) == 0
    return flags


def orbit_sizes(n: int, onsets: np.ndarray, stop: Stop) -> np.ndarray:
    """The translation classes in each rhythm's affine class; 0 if it is not the canonical form.

    The images that start at 0 are the rotations of the intervals of each multiple uA, and they
    compare as their intervals do. The intervals of −uA are those of uA, backwards.

    >>> orbit_sizes(7, np.array([[0, 1, 3], [0, 1, 5], [0, 1, 2]]), Stop()).tolist()
    [2, 0, 3]
    """
    own = _intervals(n, onsets)
    units = [u for u in range(1, n + 1) if gcd(u, n) == 1]
    beaten, _ = _compare_rotations(own, own)
    fixing = np.zeros(len(own), np.int64)
    wide, half = onsets.astype(np.int64), units[: (len(units) + 1) // 2]
    together = max(1, _ONSETS_AT_ONCE // wide.size)
    for begin in range(0, len(half), together):
        stop.check()
        u = np.array(half[begin : begin + together])[:, None]
        if wide.size > n:  # a table of products pays once there are more onsets than pulses
            images = (u * np.arange(n) % n).astype(np.int32).take(wide, axis=1)
        else:
            images = u[:, None] * wide % n
        forwards = _intervals(n, np.sort(images.reshape(-1, own.shape[1]), axis=1))
        repeated = np.tile(own, (len(u), 1))
        for theirs in (forwards, forwards[:, ::-1]) if n > 2 else (forwards,):
            if np.array_equal(theirs, repeated):
                fixing += len(u)
                continue
            less, equal = _compare_rotations(theirs, repeated)
            beaten |= less.reshape(len(u), -1).any(axis=0)
            fixing += equal.reshape(len(u), -1).sum(axis=0)
    return np.where(beaten, 0, len(units) // np.maximum(fixing, 1))


def _intervals(n: int, onsets: np.ndarray) -> np.ndarray:
    gaps = np.diff(onsets, axis=1, append=onsets[:, :1] + n)
    return gaps.astype(np.int16 if n < 2**15 else np.int32)


def _compare_rotations(theirs: np.ndarray, own: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Row by row: is a rotation of `theirs` less than `own`; and if not, is one equal to it?"""
    count, size = own.shape
    twice = np.concatenate([theirs, theirs], axis=1)
    below, tied = np.zeros(own.shape, bool), np.ones(own.shape, bool)
    done = min(size, 4)
    for j in range(done):
        excess = twice[:, j : j + size] - own[:, j, None]
        below |= tied & (excess < 0)
        tied &= excess == 0
    less, equal = np.asarray(below.any(axis=1)), np.zeros(count, bool)
    rows, starts = np.divmod(np.flatnonzero(tied), size)
    # Invariant: the rotations (rows, starts) are those that agree with `own` on `done` intervals.
    while done < size and len(rows):
        if done >= _LONG_TIE and len(rows) > _LONG_TIE * count:
            rows = np.unique(rows)
            starts = np.array(
                [least_rotation_start(twice[row].astype(np.int32).tobytes()) for row in rows]
            )
        width = min(done, size - done)
        block = sliding_window_view(twice, width, axis=1)[rows, starts + done]
        excess = block - own[rows, done : done + width]
        first = excess[np.arange(len(rows)), (excess != 0).argmax(axis=1)]
        less[rows[first < 0]] = True
        rows, starts, done = rows[first == 0], starts[first == 0], done + width
    equal[rows] = True
    return less, equal


@lru_cache(maxsize=16)
def least_rotation_start(twice: bytes) -> int:
    """Where the least rotation of a doubled word starts, by Duval's Lyndon factorisation."""
    word = np.frombuffer(twice, np.int32).tolist()
    i = start = 0
    while i < len(word) // 2:
        start, j, k = i, i + 1, i
        while j < len(word) and word[k] <= word[j]:
            k = i if word[k] < word[j] else k + 1
            j += 1
        while i <= k:
            i += j - k
    return start
