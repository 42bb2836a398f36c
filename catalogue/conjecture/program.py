"""Candidates that come as near to a tile as an integer program can bring them.

The program has a variable b_x for each pulse x of a window. A *box* of d has one edge for each
prime p of d, whose length is a multiple of d/p. Its sum counts the onsets that lie on its corners
mod d, with alternating signs. Φ_d divides a rhythm's polynomial exactly when every box of d has the
sum 0, as in `cyclotomic_divisors`. So the rows are

    Σ_x b_x = size
    each box of d has the sum 0                 for each d that R must hold
    the box of m at 0 has a sum of 1 or more    for one m that R must lack

The translates of a box have sums that add up to 0. So if R lacks m one of them is positive, and a
translation of the rhythm takes that one to 0.

A complement's R must hold every divisor that the rhythm's lacks, so a candidate with a small R is
dismissed at once. A draw therefore picks S and one product of it that R must lack, and then makes
*wishes*: rows that it keeps if the solver can meet them together with those kept before.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from math import gcd, prod
from random import Random
from typing import NamedTuple

from ..rhythm import Rhythm
from ..rhythm.arithmetic import divisors, factorisation, prime_powers, primes
from ..rhythm.family import Family
from ..runtime.stop import Stop
from ..search.solvers import SolverName

WINDOW = 512
"""Pulses in a window, if twice the size is no more. The solvers slow down quickly past it."""
_REFUSED_WISHES = 8
"""A draw ends after so many, since a refusal is what takes time."""


class ProgramRow(NamedTuple):
    """The onsets among `plus`, less those among `minus`, number from `least` to `most`."""

    plus: tuple[int, ...]
    minus: tuple[int, ...]
    least: int
    most: int

    def holds(self, onsets: frozenset[int]) -> bool:
        total = len(onsets.intersection(self.plus)) - len(onsets.intersection(self.minus))
        return self.least <= total <= self.most


Solve = Callable[[Sequence[int], Collection[ProgramRow]], frozenset[int] | None]
"""Pulses of a window that meet some rows, or None if a bounded effort finds none.

None proves nothing. The effort is counted in steps and not seconds, so that results repeat.
"""


@contextmanager
def open_solver(name: SolverName, stop: Stop) -> Iterator[Solve]:
    """It solves on another thread, so that this one can answer a stop."""
    if name == "gurobi":
        from ..search.licence import open_environment
        from . import gurobi

        with open_environment(stop) as environment, ThreadPoolExecutor(1) as thread:
            yield partial(gurobi.solve, environment, thread, stop)
    else:
        from . import highs

        with ThreadPoolExecutor(1) as thread:
            yield partial(highs.solve, thread, stop)


def near_miss(family: Family, solve: Solve, chance: Random, stop: Stop) -> Rhythm | None:
    """A candidate whose R holds that of a family of `least_families`, or None if the draw fails."""
    window = random_window(family.n, family.S, chance)
    lacking = chance.choice(family.missing_products)
    rows = [size_row(window, family.size), lacking_row(window, lacking)]
    rows += (row for s in family.S for row in dividing_rows(window, s))
    onsets = solve(window, rows)
    if not onsets:
        return None
    refused = 0
    for wish in _wishes(family, lacking, window, chance):
        stop.check()
        wider = list(dict.fromkeys([*rows, *wish]))  # in a window, many boxes give the same row
        granted = onsets if all(row.holds(onsets) for row in wish) else solve(window, wider)
        if granted:
            onsets, rows = granted, wider
        else:
            refused += 1
        if refused == _REFUSED_WISHES:
            break
    return Rhythm(family.n, onsets)


def _wishes(
    family: Family, lacking: int, window: Sequence[int], chance: Random
) -> Iterator[list[ProgramRow]]:
    """The other products of S, then to lie in no coset, then the rest of the standard tile's R."""
    n, S, products = family.n, family.S, family.missing_products
    yield from (dividing_rows(window, d) for d in products if d != lacking)
    yield from ([_spreading_row(window, family.size, p)] for p in primes(n))
    standard = [d for d in divisors(n) if any(d % s == 0 and gcd(s, d // s) == 1 for s in S)]
    rest = [d for d in standard if d not in (*S, *products)]
    chance.shuffle(rest)
    yield from (dividing_rows(window, d) for d in rest)


def random_window(n: int, S: Collection[int], chance: Random) -> list[int]:
    """The pulses that a candidate may use, in a random order. It is all of Z_n up to `WINDOW`.

    A pulse has a digit for each prime power p^j of n: digit j of its p-part, in base p. Those of S
    take every value, which gives the standard tile with this S. The others gain values in turn.

    >>> sorted(random_window(12, [2, 3], Random(0))) == list(range(12))
    True
    >>> len(random_window(1800, [2, 3, 5], Random(0)))
    480
    """
    base = {s: primes(s)[0] for s in prime_powers(n)}
    widths = {s: p if s in S else 1 for s, p in base.items()}
    size = prod(widths.values())
    room, growing = max(WINDOW, 2 * size), [s for s in base if s not in S]
    chance.shuffle(growing)
    while growing:
        s = growing.pop(0)
        larger = size // widths[s] * (widths[s] + 1)
        if widths[s] < base[s] and larger <= room:
            size, widths[s] = larger, widths[s] + 1
            growing.append(s)
    cofactor, pulses = {p: n // p**k for p, k in factorisation(n)}, [0]
    for s, p in base.items():
        digits = 0, *chance.sample(range(1, p), widths[s] - 1)
        pulses = [(x + k * (s // p) * cofactor[p]) % n for x in pulses for k in digits]
    chance.shuffle(pulses)
    return pulses


def size_row(window: Sequence[int], size: int) -> ProgramRow:
    return ProgramRow(tuple(window), (), size, size)


def dividing_rows(window: Sequence[int], d: int) -> list[ProgramRow]:
    """The rows that put d in R.

    >>> [(row.plus, row.minus) for row in dividing_rows(range(8), 4)]
    [((0, 4), (2, 6)), ((1, 5), (3, 7))]
    """
    return list(_boxes(window, d).values())


def lacking_row(window: Sequence[int], m: int) -> ProgramRow:
    """The row that keeps m out of R. The window holds 0."""
    box = _boxes(window, m)[0]
    return box._replace(least=1, most=len(box.plus))


def _spreading_row(window: Sequence[int], size: int, p: int) -> ProgramRow:
    """The row that keeps a rhythm out of each coset of pZ_n.

    One in a coset tiles Z_n only if it tiles that coset, so it is a candidate of the period n/p.
    """
    return ProgramRow(tuple(x for x in window if x % p == 0), (), 1, size - 1)


def _boxes(window: Sequence[int], d: int) -> dict[int, ProgramRow]:
    """The boxes of d that meet the window, by their first corner.

    Each edge raises the top digit of one prime by 1, and none goes round from p − 1 to 0. That
    leaves φ(d) boxes, of which every other is a sum.
    """
    corners, starts = [(0, False)], []
    for p, k in factorisation(d):
        q = p**k
        edge = d // p * pow(d // q, -1, p)
        corners += [(x + edge, not minus) for x, minus in corners]
        starts.append((q, q - q // p))
    terms: defaultdict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for x in window:
        for corner, minus in corners:
            if all((x - corner) % q < end for q, end in starts):
                terms[(x - corner) % d][minus].append(x)
    return {x: ProgramRow(tuple(plus), tuple(minus), 0, 0) for x, (plus, minus) in terms.items()}
