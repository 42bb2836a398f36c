"""The aperiodic solutions of a problem, counted up to translation and up to affine maps.

Möbius inversion over the periods n/d leaves the aperiodic solutions that a map fixes, and
Burnside's lemma is applied to those. Most maps fix none. A map is skipped without a count if one of
its powers fixes none, or if it fixed none in a problem that avoids fewer gcds.
"""

from collections import Counter
from functools import lru_cache
from itertools import takewhile

from ...exact_cover.board import powers
from ...exact_cover.problem import Problem
from ...rhythm.arithmetic import factorisation, moebius_terms, primes, totient
from ...runtime.stop import Stop
from ...runtime.threads import cache_per_thread
from ..burnside import Map, orbits, representative, returns, weights
from .covers import CompiledCovers


class ClassCounter:
    """Counts of problems with one tile. It skips more maps if those that avoid less come first.

    >>> ClassCounter().affine_classes(Problem.of(72, [0, 8, 16, 18, 26, 34]), Stop())
    2
    """

    def __init__(self) -> None:
        self._fixed: dict[tuple[Problem, Map], int] = {}
        self._fixing: dict[Problem, set[Map]] = {}

    def translation_classes(self, problem: Problem, stop: Stop) -> int:
        return orbits(self._aperiodic(problem, (1, 0), stop), problem.n)

    def affine_classes(self, problem: Problem, stop: Stop) -> int:
        wider = [maps for other, maps in self._fixing.items() if other.avoided <= problem.avoided]
        fixing: set[Map] = set()
        total = 0
        for f, weight, lower in _maps(problem.n):
            possible = fixing.issuperset(lower) and all(f in each for each in wider)
            fixed = self._aperiodic(problem, f, stop) if possible else 0
            if fixed:
                fixing.add(f)
                total += weight * fixed
        self._fixing[problem] = fixing
        return orbits(total, problem.n * totient(problem.n))

    def _aperiodic(self, problem: Problem, f: Map, stop: Stop) -> int:
        total = 0
        for sign, g, one_slice in _quotients(problem):
            m, fixed = g * one_slice.n, 1
            for (u, c), cycles in returns(m, g, f[0] % m, f[1] % m).items():
                key = one_slice.problem, _by_primes(one_slice.n, u, c)
                if key not in self._fixed:
                    self._fixed[key] = one_slice.fixed_by(key[1], stop)
                fixed *= self._fixed[key] ** cycles
                if not fixed:
                    break
            if not fixed and m == problem.n:
                return 0
            total += sign * fixed
        return total


@cache_per_thread(maxsize=1)  # to keep their memos from one map to the next
def _quotients(problem: Problem) -> list[tuple[int, int, CompiledCovers]]:
    """The terms of Möbius inversion, the problem's own first: a sign, g slices and one of them."""
    found = []
    for d, sign in moebius_terms(problem.n):
        if reduced := problem.with_period(problem.n // d):
            g, one_slice = reduced.sliced()
            found.append((sign, g, CompiledCovers(one_slice)))
    return found


@lru_cache(maxsize=16)
def _maps(n: int) -> list[tuple[Map, int, list[Map]]]:
    """Each map that can fix an aperiodic set, its weight, and its powers f^p, which precede it."""
    pooled: Counter[Map] = Counter()
    for f, weight in weights(n).items():
        pooled[_by_primes(n, *f)] += weight
    found = []
    for (u, c), weight in pooled.items():
        # If a power is a translation other than the identity, the map fixes only periodic sets.
        cycle = list(takewhile(lambda f: f[0] != 1 or not f[1], powers(n, u, c)))
        if cycle[-1:] == [(1 % n, 0)]:
            lower = [_by_primes(n, *cycle[p - 1]) for p in primes(len(cycle))]
            found.append((len(cycle), (u, c), weight, lower))
    return [entry[1:] for entry in sorted(found)]


@lru_cache(maxsize=2**16)
def _by_primes(n: int, u: int, c: int) -> Map:
    """A map that fixes as many solutions, made of a `representative` mod each prime power.

    Mod p^k, a map and its representative are conjugate by a permutation of that prime's tree. Such
    permutations keep every gcd (see `normal_form`), so they take solutions to solutions (Sands).
    """
    U = C = 0
    for p, k in factorisation(n):
        q = p**k
        v, shift = representative(q, u, c)
        idempotent = n // q * pow(n // q, -1, q)
        U, C = U + idempotent * v, C + idempotent * shift
    return U % n, C % n
