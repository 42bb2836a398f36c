"""Counting the Vuza canons of full rank, from the tables of a period.

A side with the prime p in its S meets every class mod p. With any other p it lies in one class
exactly when p divides all its gcds, and only a free gcd can fail to be such a multiple. So to lie
in a coset of dZ is to avoid the free gcds that d does not divide, and Möbius inversion over d
leaves the sets that *generate* Z_n. From there on the sums are those of any table: the A under a
row, less the smaller rows, times their partners.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

from ..rhythm.arithmetic import factorisation, moebius_terms, primes
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from .cases import Answers, Question
from .formula.counts import Counts
from .layers import side_under
from .tables import Block, Gcds, Table

_Counter = Callable[[int, Gcds], int]
"""For a side and some free gcds, the aperiodic sets that avoid them, up to translation."""


class FullRankRow(NamedTuple):
    """The generating rhythms in a row of a block's table, and the generating partners of each."""

    block: Block
    gcds: Gcds
    rhythms: int
    partners: int


def canons_in(rows: Iterable[FullRankRow]) -> int:
    return sum(row.rhythms * row.partners for row in rows)


def full_rank_rows(
    tables: Iterable[Table], stop: Stop, *, compiled: bool = False
) -> tuple[FullRankRow, ...]:
    """The rows that have canons of full rank. Raises `Stopped`.

    A table from a formula is counted by its layers, unless the `compiled` counter is asked for.
    """
    rows: list[FullRankRow] = []
    for table in tables:
        counter = _compiled_counter if compiled or not table.layers else _layer_counter
        rows += _rows_of(table, cache(counter(table, stop)))
    return tuple(rows)


def _rows_of(table: Table, count: _Counter) -> list[FullRankRow]:
    block, found, barren = table.block, list[FullRankRow](), list[Gcds]()

    def needed(side: int) -> list[int]:
        return [p for p in primes(block.n) if p not in block.S[side]]

    def may_generate(side: int, allowed: Gcds) -> bool:
        return all(any(e % p for e in allowed) for p in needed(side))

    def generating(side: int, avoided: Gcds) -> int:
        terms = moebius_terms(prod(needed(side)))
        return sum(mu * count(side, avoided | {e for e in block.free if e % d}) for d, mu in terms)

    for gcds in (row.gcds for row in table.profiles):  # each comes after its subsets
        if not (may_generate(0, gcds) and may_generate(1, block.others(gcds))):
            continue
        if any(fewer < gcds for fewer in barren):  # more gcds can only take partners away
            continue
        if not (partners := generating(1, gcds)):
            barren.append(gcds)
            continue
        smaller = sum(row.rhythms for row in found if row.gcds < gcds)
        if rhythms := generating(0, block.others(gcds)) - smaller:
            found.append(FullRankRow(block, gcds, rhythms, partners))
    return found


def _compiled_counter(table: Table, stop: Stop) -> _Counter:
    answers = Answers(table.block, {}, stop)
    return lambda side, avoided: answers.translation_classes(Question(side, avoided))


def _layer_counter(table: Table, stop: Stop) -> _Counter:
    block, counts, r = table.block, Counts(), table.layers
    assert r

    def count(side: int, avoided: Gcds) -> int:
        own = side_under(table, side, avoided if side else block.others(avoided))
        return Job(counts.aperiodic(own)).finish(stop).at(r) // block.n

    return count


def szabo_pairs(n: int) -> int | None:
    """Szabó's canons of a period (pqr)², up to translation. None for any other period.

    Z_n is a torus with the axes p², q² and r². One side is a product of three sets, each with a
    member in every class mod its prime. The other is the p×q×r grid of the multiples of pqr, in
    which disjoint columns are shifted along themselves, some in each of the three directions.

    >>> szabo_pairs(900)
    2853000
    """
    if [exponent for _, exponent in factorisation(n)] != [2, 2, 2]:
        return None
    p, q, r = primes(n)
    # Columns of two directions meet if they lie in one plane. So along each axis, the planes are
    # shared out between the two other directions.
    grids = sum(
        x_ways * y_ways * z_ways * _shifts(p, yx, zx) * _shifts(q, xy, zy) * _shifts(r, xz, yz)
        for (x_ways, xy, xz), (y_ways, yx, yz), (z_ways, zx, zy) in product(
            *map(_shares, (p, q, r))
        )
    )
    return prod(s ** (s - 2) for s in (p, q, r)) * grids // (p * q * r)


def _shares(planes: int) -> Iterator[tuple[int, int, int]]:
    """The ways to pick two disjoint sets of planes, with their sizes. Neither is empty."""
    for a in range(1, planes):
        for b in range(1, planes - a + 1):
            yield comb(planes, a) * comb(planes - a, b), a, b


def _shifts(p: int, a: int, b: int) -> int:
    """The a×b matrices of shifts mod p with no zero line, by inclusion and exclusion of rows."""
    return sum(int((-1) ** (a - i) * comb(a, i) * (p**i - 1) ** b) for i in range(a + 1))
