"""Canons drawn exactly uniformly: the Vuza canons of a period, or those with one side given.

Take a set P of a block's free gcds. Each aperiodic A whose free gcds lie in P tiles with each
aperiodic B that avoids P (Sands), so these pairs form a product of two sets: a rectangle. The
rectangles overlap and hold every canon, and their sizes are in the period's tables. A draw picks a
rectangle by its size, and A in it. It keeps A only if that is the one rectangle assigned to A's own
row, so that each canon is drawn in one way (Karp and Luby, 1983). Then it picks B.

In a period m·r a side is drawn by its layers, and in any other by `counting.sampling`.
"""

import random
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, repeat
from typing import NamedTuple

from ..census.atlas import formula_entry
from ..census.formula.counts import Counts
from ..census.formula.sampling import ColouredSets, StackedSets
from ..census.layers import onsets_of, side_under
from ..census.periods import period_tables, why_none
from ..census.tables import Gcds, ProfileRow, Table
from ..counting.sampling import Sampler
from ..errors import Fault, InputError
from ..exact_cover.problem import Problem
from ..limits import check_period
from ..rhythm import Rhythm, check_rhythm
from ..rhythm.canon import Canon, found_canon
from ..rhythm.family import no_aperiodic_complement
from ..runtime.recursion import Job
from ..runtime.stop import Progress, Stop
from ..search.tree import forced_period
from ..wording import counted
from .wanted import check_fixed_period

_COUNTERS_KEPT = 32
_Draw = Callable[[random.Random], tuple[int, ...]]


class NothingToDraw(InputError):
    """The question is sound, and no canon answers it."""


class _Rectangle(NamedTuple):
    table: Table
    gcds: Gcds
    classes: tuple[int, int]
    """The translation classes of each side."""
    assigned: frozenset[Gcds]
    """The gcds of the rows whose rhythms A a draw from this rectangle keeps."""


def random_canons(
    n: int,
    *,
    voices: int | None = None,
    complements_of: Rhythm | None = None,
    seed: int | None = None,
    tables: Sequence[Table] | None = None,
    stop: Stop | None = None,
    progress: Progress | None = None,
) -> Iterator[Canon]:
    """An endless stream of independent Vuza canons, uniform up to the translation of each side.

    >>> canon = next(random_canons(180, voices=6, seed=1))
    >>> canon.is_vuza, canon.A.size, canon == next(random_canons(180, voices=6, seed=1))
    (True, 30, True)

    Args:
        n: The period.
        voices: The size of B. Without it, A is the larger side.
        complements_of: B is this rhythm, which may be periodic, and A an aperiodic complement.
        seed: The same seed gives the same canons, in one version of vuza.
        tables: `Catalogue.tables(n)`. Without them, a period outside the atlas is computed first.
        stop: When it comes, the stream raises `Stopped`.
        progress: Called with a phase, the work done, and the work in all or None.
    """
    n, stop = check_period(n), stop or Stop()
    chance = random.Random(seed if seed is None else str(seed))
    if complements_of is not None:
        return _with_side(n, check_rhythm(complements_of, "complements_of"), voices, chance, stop)
    if reason := why_none(n, voices=voices):
        raise NothingToDraw(reason)
    layered, sizes = formula_entry(n), [voices] if voices else []
    tables = layered.tables if layered else period_tables(n, tables, stop, progress, sizes)
    rectangles = [
        rectangle
        for table in tables
        if voices in (None, *table.block.sizes)
        for rectangle in _rectangles(table)
    ]
    return _canons(rectangles, voices, chance, stop)


def _with_side(
    n: int, B: Rhythm, voices: int | None, chance: random.Random, stop: Stop
) -> Iterator[Canon]:
    check_fixed_period(B, n)
    if voices not in (None, B.size):
        raise InputError(f"The fixed rhythm makes {counted(B.size, 'voice')}. Leave out `voices`.")
    if reason := no_aperiodic_complement(B.family):
        raise NothingToDraw(f"The rhythm has no aperiodic complement: {reason}.")
    problem = Problem.of(n, B.onsets)
    sampler = None if forced_period(problem, stop) else Sampler(problem, stop)
    if not (sampler and sampler.size):
        raise NothingToDraw("The rhythm has no aperiodic complement: their exact count is 0.")
    draws = (Rhythm(n, sampler.draw(chance)) for _ in repeat(None))
    return (found_canon(A, B, vuza=n > 1 and B.aperiodic) for A in draws)


def _rectangles(table: Table) -> Iterator[_Rectangle]:
    """Assign each row to the last row that has all its gcds and as many partners.

    More gcds can only take partners away, so the two rows have the very same partners.
    """
    rows = table.profiles
    assigned: dict[ProfileRow, set[Gcds]] = {}
    for own in rows:
        *_, top = (row for row in rows if own.gcds <= row.gcds and row.partners == own.partners)
        assigned.setdefault(top, set()).add(own.gcds)
    for top, kept in assigned.items():
        rhythms = sum(row.translation_classes for row in rows if row.gcds <= top.gcds)
        yield _Rectangle(table, top.gcds, (rhythms, top.partners), frozenset(kept))


def _canons(
    rectangles: list[_Rectangle], voices: int | None, chance: random.Random, stop: Stop
) -> Iterator[Canon]:
    @lru_cache(_COUNTERS_KEPT)
    def sets(index: int, side: int) -> _Draw:
        return _uniform(rectangles[index], side, stop)

    n = rectangles[0].table.block.n
    ends = list(accumulate(each.classes[0] * each.classes[1] for each in rectangles))
    while True:
        stop.check()
        index = bisect(ends, chance.randrange(ends[-1]))
        first, rectangle = Rhythm(n, sets(index, 0)(chance)), rectangles[index]
        if any(row.gcds in rectangle.assigned for row in rectangle.table.rows_with(first)[1]):
            sides = [first, Rhythm(n, sets(index, 1)(chance))]
            chance.shuffle(sides)  # this decides only between sides of one size
            sides.sort(key=lambda side: side.size == voices if voices else -side.size)
            yield found_canon(*sides)


def _uniform(rectangle: _Rectangle, side: int, stop: Stop) -> _Draw:
    """A way to draw one side of a rectangle. It counts that side, which checks the table."""
    table, gcds = rectangle.table, rectangle.gcds
    block = table.block

    def check(sets: int, in_a_class: int) -> None:
        if sets != rectangle.classes[side] * in_a_class:
            raise Fault(
                f"The tables of Z_{block.n} disagree with a fresh count. Run `vuza verify`."
            )

    if r := table.layers:
        own = side_under(table, side, gcds)
        layers = StackedSets(own, r, Counts()) if side else ColouredSets([(1, own)], r, Counts())
        check(Job(layers.size()).finish(stop), block.n)
        return lambda chance: onsets_of(Job(layers.draw(chance)).finish(stop), own.m)
    with_0 = Sampler(block.problem(side, block.avoided_under(side, gcds)), stop)
    check(with_0.size, block.sizes[side])
    return with_0.draw
