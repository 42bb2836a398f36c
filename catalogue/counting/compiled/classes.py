"""The aperiodic solutions of a problem, counted up to translation and up to affine maps.

Möbius inversion over the periods n/d leaves the aperiodic solutions that a map fixes, and
Burnside's lemma is applied to those. Most maps fix none, and are dismissed without a count: a map
fixes no more than each of its powers does, and no more than it does in a wider problem.
"""

from collections import Counter
from functools import lru_cache

from ...exact_cover.problem import Problem
from ...rhythm.arithmetic import factorisation, moebius_terms, primes, totient
from ...runtime.threads import cache_per_thread
from ...stop import Stop
from ..burnside import Map, orbits, representative, returns, weights
from .covers import CompiledCovers


class ClassCounter:
    """Counts of problems with one tile, which learn from each other. Give the wider ones first."""

    def __init__(self) -> None:
        self._fixed: dict[tuple[Problem, Map], int] = {}
        self._live: dict[Problem, set[Map]] = {}

    def translation_classes(self, problem: Problem, stop: Stop) -> int:
        """The aperiodic solutions up to translation."""
        return orbits(self._aperiodic(problem, (1, 0), stop), problem.n)

    def affine_classes(self, problem: Problem, stop: Stop) -> int:
        """The aperiodic solutions up to affine maps."""
        wider = [live for other, live in self._live.items() if other.avoided <= problem.avoided]
        live: set[Map] = set()
        total = 0
        for f, weight, powers in _maps(problem.n):
            possible = live.issuperset(powers) and all(f in each for each in wider)
            if possible and (fixed := self._aperiodic(problem, f, stop)):
                live.add(f)
                total += weight * fixed
        self._live[problem] = live
        return orbits(total, problem.n * totient(problem.n))

    def _aperiodic(self, problem: Problem, f: Map, stop: Stop) -> int:
        """The aperiodic solutions that a map fixes."""
        total = 0
        for sign, g, one_slice in quotients(problem):
            m, fixed = g * one_slice.n, 1
            for (u, c), cycles in returns(m, g, f[0] % m, f[1] % m).items():
                key = one_slice.problem, _by_primes(one_slice.n, u, c)
                if key not in self._fixed:
                    self._fixed[key] = one_slice.fixed_by(key[1], stop)
                if not (fixed := fixed * self._fixed[key] ** cycles):
                    break
            if not fixed and m == problem.n:
                return 0
            total += sign * fixed
        return total


@cache_per_thread(maxsize=1)  # it holds their memos
def quotients(problem: Problem) -> list[tuple[int, int, CompiledCovers]]:
    """The terms of Möbius inversion, the problem's own first: a sign, g slices and one of them."""
    found = []
    for d, sign in moebius_terms(problem.n):
        if reduced := problem.with_period(problem.n // d):
            g, one_slice = reduced.sliced()
            found.append((sign, g, CompiledCovers(one_slice)))
    return found


@lru_cache(maxsize=16)
def _maps(n: int) -> list[tuple[Map, int, list[Map]]]:
    """The maps that can fix an aperiodic set, with weights and prime powers, by their order."""
    pooled: Counter[Map] = Counter()
    for f, weight in weights(n).items():
        pooled[_by_primes(n, *f)] += weight
    found = []
    for (u, c), weight in pooled.items():
        powers = [(u, c)]
        while powers[-1][0] != 1 % n:
            powers.append((powers[-1][0] * u % n, (powers[-1][1] * u + c) % n))
        if powers[-1][1] == 0:  # or else a power is a translation, and fixes only periodic sets
            lower = [_by_primes(n, *powers[p - 1]) for p in primes(len(powers))]
            found.append((len(powers), (u, c), weight, lower))
    return [entry[1:] for entry in sorted(found)]


@lru_cache(maxsize=2**16)
def _by_primes(n: int, u: int, c: int) -> Map:
    """A map that fixes as many solutions: the representative mod each prime power by itself.

    Mod p^k the two generate conjugate groups. Among the permutations of that prime's tree, which
    keep every gcd (see `shapes`), the generators of a cyclic group are all conjugate.
    """
    U = C = 0
    for p, k in factorisation(n):
        q = p**k
        v, shift = representative(q, u, c)
        idempotent = n // q * pow(n // q, -1, q)
        U, C = U + idempotent * v, C + idempotent * shift
    return U % n, C % n
