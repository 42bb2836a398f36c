"""Deriving a formula, block by block. The letters are those of steps 5 to 8 of docs/formulas.md."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import combinations, count
from math import prod
from random import Random

from ...errors import Fault
from ...rhythm.arithmetic import prime_powers, primes
from ...runtime.recursion import Job, Steps
from ...runtime.stop import Progress, Stop
from ...version import installed_version
from .counts import Counts
from .expression import Expression
from .levels import LevelSearch, raised
from .record import Formula, FormulaRow, SetCount, Share
from .sampling import ColouredSets, StackedSets
from .sides import LayeredSide, Layers, Levels, Mark


def derive(m: int, stop: Stop | None = None, progress: Progress | None = None) -> Formula:
    """Compute the formula for the periods m·r. It reads nothing that is shipped.

    >>> derive(24).at(5)
    Value(r=5, n=120, rhythms=62, canons=464)
    """
    stop = stop or Stop()
    blocks = blocks_of(m)
    shares: list[Share] = []

    def report() -> None:
        if progress:
            progress(f"Blocks of {m}·r", len(shares), len(blocks))

    with stop.ticking(report):
        for S in blocks:
            shares.append(share_of(m, S, stop))
    return formula_of(m, shares)


def share_of(m: int, S: tuple[int, ...], stop: Stop) -> Share:
    return Job(_Block(m, S).share()).finish(stop)


def formula_of(m: int, shares: Iterable[Share]) -> Formula:
    """The formula that has these shares: one for each of `blocks_of(m)`, in that order."""
    found = tuple(share for share in shares if share.rows)
    return Formula(m, found, installed_version(), "computed")


def blocks_of(m: int) -> list[tuple[int, ...]]:
    """The S_A for which neither size is a prime power. Otherwise a side is periodic (Sands)."""
    powers = prime_powers(m)
    subsets = (S for k in range(2, len(powers)) for S in combinations(powers, k))
    return [S for S in subsets if len(primes(prod(S))) > 1]


def require_partners(m: int, B: Expression) -> None:
    """A partner may need a layer for each prime of m (Lemma 3), which a smaller r lacks."""
    for r in range(2, len(primes(m))):
        if m % r and not B.at(r):
            raise Fault(
                f"No one formula gives every period {m}·r: r = {r} is an exception. "
                "Use `vuza census` for the period that you want."
            )


class _Block:
    def __init__(self, m: int, S: tuple[int, ...]) -> None:
        self._m, self._S = m, S
        self._counts = Counts()
        self._search = LevelSearch(m, S, self._counts)

    def share(self) -> Steps[Share]:
        """e(λ) is a(λ), less the e(κ) of the rows below. So it is a signed sum of some a(κ)."""
        sums: dict[Levels, Counter[Levels]] = {}
        rows = []
        for levels in (yield self._closed_levels()):
            signs = Counter({levels: 1})
            for lower in filter(levels.issuperset, sums):
                signs.subtract(sums[lower])
            A = yield self._sum(signs, stacked=False)
            if A.sets:
                sums[levels] = signs
                B = yield self._sum({levels: 1}, stacked=True)
                require_partners(self._m, B.sets)
                example = (yield self._some_A(signs, A)), (yield self._some_B(levels, B))
                rows.append(FormulaRow(levels, A, B, example))
        return Share(self._S, tuple(rows), (yield self._union_of_partners(list(sums))))

    def _closed_levels(self) -> Steps[list[Levels]]:
        """For any levels that an A may have, the highest that leave it all its partners."""
        possible = yield self._search.levels()
        marks = sorted(frozenset().union(*possible))
        spans: list[tuple[Levels, Levels]] = []
        for levels in possible:
            if not any(low <= levels <= high for low, high in spans):
                spans.append((levels, (yield self._closure(levels, marks))))
        return sorted({high for _, high in spans}, key=lambda each: (len(each), sorted(each)))

    def _closure(self, levels: Levels, marks: list[Mark]) -> Steps[Levels]:
        """A count shows that a mark costs no partner. Mostly one count shows it for them all."""
        likely = yield self._search.harmless(levels, marks)
        for more in [likely, *([mark] for mark in likely)]:
            higher = reduce(raised, more, levels)
            if higher != levels:
                before, after = (yield self._partners(levels)), (yield self._partners(higher))
                levels = higher if after == before else levels
        return levels

    def _partners(self, levels: Levels) -> Steps[Expression]:
        return self._counts.aperiodic(self._side(levels, stacked=True))

    def _union_of_partners(self, rows: list[Levels]) -> Steps[SetCount]:
        """Inclusion and exclusion: the B under both of two levels are those under the greater."""
        signs: Counter[Levels] = Counter()
        for levels in rows:
            if not any(lower < levels for lower in rows):
                for earlier, sign in list(signs.items()):
                    if sign and (yield self._search.has_B(levels | earlier)):
                        signs[levels | earlier] -= sign
                signs[levels] += 1
        return (yield from self._sum(signs, stacked=True))

    def _sum(self, signs: Mapping[Levels, int], stacked: bool) -> Steps[SetCount]:
        terms = []
        for sign, side in self._sides(signs, stacked):
            sets, fixed = (yield self._counts.aperiodic(side)), (yield self._counts.fixed(side))
            terms.append((sign, SetCount(sets, fixed)))
        return SetCount.sum(terms)

    def _some_A(self, signs: Mapping[Levels, int], A: SetCount) -> Steps[Layers]:
        sides = self._sides(signs, stacked=False)
        return ColouredSets(sides, _fewest_layers(A), self._counts).draw(Random(0))

    def _some_B(self, levels: Levels, B: SetCount) -> Steps[Layers]:
        side = self._side(levels, stacked=True)
        return StackedSets(side, _fewest_layers(B), self._counts).draw(Random(0))

    def _sides(self, signs: Mapping[Levels, int], stacked: bool) -> list[tuple[int, LayeredSide]]:
        return [(sign, self._side(levels, stacked)) for levels, sign in signs.items() if sign]

    def _side(self, levels: Levels, stacked: bool) -> LayeredSide:
        return LayeredSide.of(self._m, self._S, levels, stacked)


def _fewest_layers(sets: SetCount) -> int:
    return next(r for r in count(2) if sets.sets.at(r))
