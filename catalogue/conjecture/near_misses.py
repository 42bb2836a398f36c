"""Candidates that come as near to a tile as the integer program can bring them.

A complement's R must hold every divisor that the rhythm's lacks, so a candidate with a small R is
dismissed at once. A draw therefore picks S and one product of it that R must lack, and then makes
*wishes*: rows that it keeps if the solver can meet them together with those kept before.
"""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from math import gcd
from random import Random

from ..rhythm import Rhythm
from ..rhythm.arithmetic import divisors, primes
from ..rhythm.family import Family
from ..runtime.stop import Stop
from ..search.solvers import SolverName
from .program import Row, Solve, dividing_rows, lacking_row, random_window, size_row, spreading_row

_REFUSED_WISHES = 8
"""A draw ends after so many, since a refusal is what takes time."""


def open_solver(name: SolverName, stop: Stop) -> AbstractContextManager[Solve]:
    if name == "gurobi":
        from .gurobi import gurobi_solver

        return gurobi_solver(stop)
    from .highs import highs_solver

    return highs_solver(stop)


def near_miss(family: Family, solve: Solve, chance: Random, stop: Stop) -> Rhythm | None:
    """A candidate whose R holds that of a family of `least_families`, or None if the draw fails."""
    window = random_window(family.n, family.S, chance)
    lacking = chance.choice(family.missing_products)
    rows = [size_row(window, family.size), lacking_row(window, lacking)]
    rows += (row for s in family.S for row in dividing_rows(window, s))
    if not (onsets := solve(window, rows)):
        return None
    refused = 0
    for wish in _wishes(family, lacking, window, chance):
        stop.check()
        wider = list(dict.fromkeys([*rows, *wish]))  # in a window, many boxes give the same row
        if granted := onsets if all(row.holds(onsets) for row in wish) else solve(window, wider):
            onsets, rows = granted, wider
        elif (refused := refused + 1) == _REFUSED_WISHES:
            break
    return Rhythm(family.n, onsets)


def _wishes(
    family: Family, lacking: int, window: Sequence[int], chance: Random
) -> Iterator[list[Row]]:
    """The other products of S, then to lie in no coset, then the rest of the standard tile's R."""
    n, S, products = family.n, family.S, family.missing_products
    yield from (dividing_rows(window, d) for d in products if d != lacking)
    yield from ([spreading_row(window, family.size, p)] for p in primes(n))
    standard = [d for d in divisors(n) if any(d % s == 0 and gcd(s, d // s) == 1 for s in S)]
    rest = [d for d in standard if d not in (*S, *products)]
    chance.shuffle(rest)
    yield from (dividing_rows(window, d) for d in rest)
