"""The rhythms that `find` looks through, as exact-cover problems, each with a way to a partner."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, combinations, groupby
from math import log

from ..census.full_rank import FullRankRow
from ..census.tables import Block, Gcds, Table
from ..errors import bug
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.arithmetic import prime_powers
from ..rhythm.canon import Canon, found_canon
from ..rhythm.family import size_of, standard_complement
from ..runtime.stop import Stop
from .searches import Memory, MotifSearch
from .wanted import Position, Wanted


@dataclass(frozen=True)
class Motifs:
    """Some rhythms of one size to look through, each of which has a partner."""

    size: int
    problems: Callable[[], Sequence[Problem]]
    """Problems with one rhythm A, whose solutions together are these rhythms."""
    partner: Callable[[Rhythm], Rhythm]
    is_layered: bool = False
    """Whether they come from a formula. A draw is then far quicker than a search."""
    examples: Callable[[], Iterator[Canon]] | None = None
    """Some that take no search."""

    @classmethod
    def of_block(cls, table: Table, side: int) -> "Motifs":
        """The Vuza rhythms on side 0 or 1 of a block."""
        by_profile: dict[tuple[int, ...], Rhythm | None] = {}  # it decides the partners (Sands)

        def partner(A: Rhythm) -> Rhythm:
            if A.profile not in by_profile:
                by_profile[A.profile] = table.partner(A)
            if (B := by_profile[A.profile]) is None:
                raise bug("A Vuza rhythm is missing from its table.")
            return B

        size = table.block.sizes[side]
        return cls(size, lambda: table.problems(side), partner, bool(table.layers))

    @classmethod
    def complementing(cls, B: Rhythm) -> "Motifs":
        return cls(B.n // B.size, lambda: [Problem.of(B.n, B.onsets)], lambda _: B)


def tiles(n: int, sizes: Collection[int]) -> list[Motifs]:
    """The tiles with (T2) of some sizes, periodic or not, those with sides most alike first.

    The tiles with the prime powers S are the complements of the standard complement of S.
    """
    powers = prime_powers(n)
    every_S = chain.from_iterable(combinations(powers, k) for k in range(len(powers) + 1))
    found = [_tiles_with(n, S) for S in every_S if size_of(S) in sizes]
    return sorted(found, key=lambda side: abs(log(side.size**2 / n)))


def _tiles_with(n: int, S: tuple[int, ...]) -> Motifs:
    def partner(_: object = None) -> Rhythm:
        return _standard(n, S)

    def examples() -> Iterator[Canon]:
        A = _standard(n, tuple(q for q in prime_powers(n) if q not in S))
        varied = chain([A], *((A.neighbours(), A.images()) if 1 < A.size < n else ()))
        return (found_canon(each, partner(), vuza=False) for each in varied)

    return Motifs(size_of(S), lambda: [Problem.of(n, partner().onsets)], partner, examples=examples)


@lru_cache(maxsize=128)
def _standard(n: int, S: tuple[int, ...]) -> Rhythm:
    """Cached, so that the many canons with one partner share it."""
    return Rhythm.unchecked(n, standard_complement(n, S))


def full_rank_motifs(rows: Sequence[FullRankRow], stop: Stop) -> list[Motifs]:
    """Sides whose generating rhythms are those of the canons of full rank."""
    found = []
    for block, own in groupby(rows, key=lambda row: row.block):
        gcds = [row.gcds for row in own]
        found += [_full_rank_side(block, gcds, side, stop) for side in (0, 1)]
    return found


def _full_rank_side(block: Block, rows: list[Gcds], side: int, stop: Stop) -> Motifs:
    """Under one row, any generating rhythm tiles with any of the other side. So one will do."""
    partners: dict[Gcds, Rhythm] = {}

    def partner(A: Rhythm) -> Rhythm:
        row = next(each for each in rows if block.avoided_under(side, each).isdisjoint(A.profile))
        if row not in partners:
            (problem,) = block.problems(1 - side, [row])
            partners[row] = _generating(problem, stop)
        return partners[row]

    return Motifs(block.sizes[side], lambda: block.problems(side, rows), partner)


def _generating(problem: Problem, stop: Stop) -> Rhythm:
    """An aperiodic solution with the subgroup index 1, of a problem that is known to have one."""
    n = problem.n
    wanted, position = Wanted.of(n, generating=True), Position(n, None, (0,), ())
    with closing(MotifSearch(wanted, [problem], position, "cover", stop, Memory())) as search:
        while (answer := search.attempt(0, n)) == "undecided":
            pass
    if not (isinstance(answer, Rhythm) and wanted.admits(answer)):
        raise bug("A search and a count disagree on the canons of full rank.")
    return answer
