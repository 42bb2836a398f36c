"""What cyclotomic polynomials say of a finite set of integers, which has no period yet.

The source is Coven and Meyerowitz, "Tiling the integers with translates of one finite set" (1999).
Here S holds every prime power s for which Φ_s divides the set's polynomial. Each of them divides
the period of every tiling (their Lemma 2.1), and under (T1) and (T2) lcm(S) is a period (their
Theorem A). So lcm(S) is then the least.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import lcm, prod

from ..errors import bug
from ..rhythm import Rhythm
from ..rhythm.arithmetic import divisors, moebius_terms, primes, totient
from ..rhythm.family import size_of
from ..runtime.stop import Stop


@dataclass(frozen=True)
class IntegerVerdict:
    """Whether translates of a set tile Z, and why. None means unknown."""

    tiles: bool | None
    reason: str
    n: int | None
    """The least period of a tiling."""
    S: tuple[int, ...]
    t1: bool
    missing_products: tuple[int, ...]

    @property
    def t2(self) -> bool:
        """Whether Φ_d divides the polynomial for each product d of coprime members of S."""
        return not self.missing_products


def cyclotomic_divides(onsets: Sequence[int], d: int) -> bool:
    """Whether Φ_d divides the polynomial. The cost does not grow with d.

    The sum of Ramanujan's c_d(a − a′) over all pairs is Σ |A(ζ)|² over the primitive d-th roots.

    >>> [d for d in range(2, 20) if cyclotomic_divides([0, 1, 4, 5], d)]
    [2, 8]
    """
    total = 0
    for e, sign in moebius_terms(d):
        residues = Counter(x % (d // e) for x in onsets)
        total += sign * (d // e) * sum(k * k for k in residues.values())
    return total == 0


def is_counterexample(tile: Rhythm) -> bool:
    """Whether a rhythm that is known to tile fails (T2), by two tests that share no code."""
    if tile.t2:
        return False
    has_S = all(cyclotomic_divides(tile.onsets, d) for d in tile.S)
    if not has_S or all(cyclotomic_divides(tile.onsets, d) for d in tile.family.missing_products):
        raise bug("Two tests of (T2) disagree on this rhythm.")
    return True


def by_theorems(onsets: Sequence[int], stop: Stop) -> IntegerVerdict:
    """The verdict as far as (T1) and (T2) give it. `stop` is for sets of thousands of onsets."""
    size, degree = len(onsets), max(onsets) - min(onsets)
    # Φ_s(1) = p for a power s of p, so p divides the size.
    powers = [
        [s for s in _powers(p, degree) if cyclotomic_divides(onsets, s)] for p in primes(size)
    ]
    S = tuple(sorted(s for each in powers for s in each))
    missing = []
    for d in sorted({prod(each) for each in product(*([1, *each] for each in powers))} - {1, *S}):
        if size > 1000:
            stop.check()
        if not cyclotomic_divides(onsets, d):
            missing.append(d)
    t1 = size_of(S) == size
    tiles, reason = None, "it fails (T2), and no theorem decides"
    if not t1:
        tiles, reason = False, f"it fails (T1), as S gives the size {size_of(S)} and not {size}"
    elif not missing:
        tiles, reason = True, "it satisfies (T1) and (T2)"
    elif len(primes(size)) <= 2:
        tiles, reason = False, "it fails (T2), which holds for tiles whose size has two primes"
    credit = "" if tiles is None else " (Coven–Meyerowitz)"
    return IntegerVerdict(tiles, reason + credit, lcm(*S) if tiles else None, S, t1, tuple(missing))


def possible_periods(onsets: Sequence[int], S: Sequence[int], stop: Stop) -> list[int]:
    """The candidates for the least period of a tiling of Z by the set, in increasing order.

    If A ⊕ B = Z_n, then Φ_d divides B for each d | n for which it does not divide A. So B has the
    period lcm{d : d | n and Φ_d divides A}, and as the degree bounds those d, they are finitely
    many. Primes that do not divide the size can be taken out of a period (Lemma 2.3).
    """
    degree, orders = max(onsets) - min(onsets), [1]
    for p in primes(len(onsets)):
        larger = (d * s for d in orders for s in _powers(p, degree // totient(d)))
        orders = [*orders, *larger]
        stop.check()
    least = greatest = lcm(*S)
    for d in orders:
        stop.check()
        if greatest % d and cyclotomic_divides(onsets, d):
            greatest = lcm(greatest, d)
    return [least * k for k in divisors(greatest // least)]


def _powers(p: int, degree: int) -> Iterator[int]:
    s = p
    while s - s // p <= degree:
        yield s
        s *= p
