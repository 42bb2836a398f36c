"""Every candidate of a period and size, by backtracking in integers.

For each S, onsets are added in increasing order from 0, and two rules cut the tree:

- The counts mod the powers of each prime must still fit into a rhythm of this size with this S.
- The gaps must be able to become their own least rotation, as those of one translate are.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from ..checking.cyclotomic import cyclotomic_divides
from ..rhythm import Rhythm
from ..rhythm.arithmetic import factorisation, prime_powers, primes
from ..rhythm.family import Family


def least_families(n: int, size: int) -> list[Family]:
    """A family whose R is just S, for each S that gives this size by (T1).

    A rhythm of this size has (T1) exactly when its R holds one of them. No further prime power can
    be in that R, since each puts a factor Φ_s(1) = p into the size.

    >>> [family.S for family in least_families(12, 6)]
    [(2, 3), (3, 4)]
    """
    choices = (
        combinations([s for s in prime_powers(n) if s % p == 0], k) for p, k in factorisation(size)
    )
    return [Family(n, size, tuple(sorted(sum(S, ())))) for S in product(*choices)]


def walk(family: Family) -> Iterator[Rhythm | None]:
    """A translate or more of each candidate with the S of one of the `least_families`.

    Each step that finds none gives None, so that the caller can leave at any time.

    >>> [A.gaps for A in walk(Family(12, 6, (2, 3))) if A]
    [(1, 1, 1, 4, 1, 4), (1, 1, 3, 1, 1, 5), (1, 1, 4, 1, 4, 1)]
    """
    n, size, products = family.n, family.size, family.missing_products
    trees = [_Needs(p, family.S) for p in primes(size)]
    onsets: list[int] = []
    # For each onset placed and for the next: the pulses left to try.
    stack = [iter([0])]
    repeats = [0] * (size + 1)  # for each number of onsets, the least period of their gaps
    while stack:
        if (x := next(stack[-1], None)) is None:
            stack.pop()
            if onsets:
                _remove(trees, onsets)
            continue
        onsets.append(x)
        needed = [tree.add(x, 1) for tree in trees]
        if max(needed) > size:
            _remove(trees, onsets)
            yield None
            continue
        placed = len(onsets)
        repeats[placed] = repeat = _repeat(onsets, repeats[placed - 1])
        # A gap less than the one a period before it would begin a lesser rotation.
        least = x + (onsets[-repeat] - onsets[-repeat - 1] if repeat else 1)
        if placed < size:
            most = n - (size - placed) * onsets[1] if repeat else n // size
            stack.append(iter(range(least, most + 1)))
        else:
            wanted = least <= n and not all(cyclotomic_divides(onsets, d) for d in products)
            yield Rhythm(n, onsets) if wanted else None
            _remove(trees, onsets)


def _remove(trees: "list[_Needs]", onsets: list[int]) -> None:
    x = onsets.pop()
    for tree in trees:
        tree.add(x, -1)


def _repeat(onsets: Sequence[int], before: int) -> int:
    """The least period of gaps that begin a least rotation, from that of all but the last.

    >>> _repeat([0, 1, 3, 4], 2), _repeat([0, 1, 3, 5], 2)
    (2, 3)
    """
    same = before and onsets[-1] - onsets[-2] == onsets[-1 - before] - onsets[-2 - before]
    return before if same else len(onsets) - 1


class _Needs:
    """The least number of onsets in each class mod p^j, given those placed and the S wanted.

    Φ_s divides the polynomial, for s = p^j, when the p classes mod s within each class mod s/p have
    equal counts. So such a class needs p times the most that one of them needs.

    >>> needs = _Needs(3, [3])
    >>> [needs.add(x, 1) for x in (0, 1, 3)]
    [3, 3, 6]
    """

    def __init__(self, p: int, S: Sequence[int]) -> None:
        self._p, self._top = p, max(s for s in S if s % p == 0)
        self._levels = [(s // p, s in S) for s in reversed(prime_powers(self._top))]
        self._needs = {s: [0] * s for s in (1, *prime_powers(self._top))}

    def add(self, x: int, count: int) -> int:
        """Place x, or with a `count` of −1 take it back. Returns the least size that is needed."""
        finer = self._needs[self._top]
        finer[x % self._top] += count
        for d, equal in self._levels:
            within, finer = finer[x % d :: d], self._needs[d]
            finer[x % d] = self._p * max(within) if equal else sum(within)
        return finer[0]
