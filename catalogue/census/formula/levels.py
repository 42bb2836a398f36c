"""The levels that can be those of a Vuza rhythm A: far fewer than all, and none missed.

An interval of levels, from `low` to `high`, is tightened by asking for witnesses, and then halved.
Side A gains sets as the levels rise, and side B loses them, so each answer settles many questions.
Where a search for a witness is slow, a count may answer first.

A witness is sought in a few layers only. The answer for those is that for every large r, by Lemmas
2 and 3 of docs/formulas.md: two colours are enough, and a stack needs one layer for each prime of
m, and at least two.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations

from ...rhythm.arithmetic import divisors, primes
from ...runtime.recursion import Steps, first_done
from .counts import Counts
from .sides import LayeredSide, Levels, Mark, others, standard_gcds
from .symmetry import grid_of, members
from .tiles import Clashes, Key, Memo, Subproblem, rows_of

Shift = tuple[int, int]
"""An element of Z_layers × Z_m."""


class LevelSearch:
    """The questions about one block, with the witnesses and refutations found so far."""

    def __init__(self, m: int, S: tuple[int, ...], counts: Counts) -> None:
        self._m, self._S, self._counts = m, S, counts
        self._least = frozenset((d, 1) for d in standard_gcds(m, S))
        self._A: list[Levels] = []
        self._B: list[Levels] = []
        self._no_A: dict[Mark | None, list[Levels]] = {}
        self._no_B: list[Levels] = []

    def levels(self) -> Steps[list[Levels]]:
        """The possible levels, each after all that are below it."""
        possible = set(divisors(self._m)[:-1]) - standard_gcds(self._m, others(self._m, self._S))
        intervals = [(self._least, frozenset((d, k) for d in possible for k in (1, 2)))]
        found = []
        while intervals:
            interval = yield self._tightened(*intervals.pop())
            if not interval:
                continue
            low, high = interval
            if low == high:
                found.append(low)
            else:
                mark = min(high - low)
                intervals += [(low, _lowered(high, mark)), (raised(low, mark), high)]
        return sorted(found, key=len)

    def has_B(self, levels: Levels) -> Steps[bool]:
        """Whether side B has an aperiodic set under these levels, for large r."""
        if any(levels.isdisjoint(marks) for marks in self._B):
            return True
        if any(lower <= levels for lower in self._no_B):
            return False
        side = LayeredSide.of(self._m, self._S, levels, stacked=True)
        found = yield first_done(self._searched(side, self._B), self._counts.aperiodic(side))
        if not found:
            self._no_B.append(levels)
        return bool(found)

    def harmless(self, levels: Levels, marks: Iterable[Mark]) -> Steps[list[Mark]]:
        """The marks that rule out no B that a search finds under these levels."""
        side, found = LayeredSide.of(self._m, self._S, levels, stacked=True), []
        for mark in marks:
            higher = raised(levels, mark)
            known = any(levels.isdisjoint(B) and not higher.isdisjoint(B) for B in self._B)
            if higher != levels and not known and not (yield self._searched(side, self._B, mark)):
                found.append(mark)
        return found

    def _has_A(self, levels: Levels, mark: Mark | None = None) -> Steps[bool]:
        """Whether side A has an aperiodic set under these levels, and one that needs the mark."""
        if any(marks <= levels and (not mark or mark in marks) for marks in self._A):
            return True
        if any(levels <= higher for each in {None, mark} for higher in self._no_A.get(each, ())):
            return False
        side = LayeredSide.of(self._m, self._S, levels, stacked=False)
        found = yield first_done(self._searched(side, self._A, mark), self._counted(levels, mark))
        if not found:
            self._no_A.setdefault(mark, []).append(levels)
        return bool(found)

    def _searched(
        self, side: LayeredSide, kept: list[Levels], mark: Mark | None = None
    ) -> Steps[object]:
        """Whether a search finds a witness, whose marks are then kept."""
        marks = yield WitnessSearch(side).witness(mark)
        if marks:
            kept.append(marks if side.stacked else marks | {(d, 1) for d, _ in marks})
        return bool(marks)

    def _counted(self, levels: Levels, mark: Mark | None) -> Steps[object]:
        """Whether side A has sets under these levels, and fewer without the mark."""
        sets = yield self._counts.aperiodic(LayeredSide.of(self._m, self._S, levels, stacked=False))
        if not mark:
            return bool(sets)
        lower = LayeredSide.of(self._m, self._S, _lowered(levels, mark), stacked=False)
        return sets != (yield self._counts.aperiodic(lower))

    def _tightened(self, low: Levels, high: Levels) -> Steps[tuple[Levels, Levels] | None]:
        """Narrow an interval to the levels that have a B, and an A that needs each of them."""
        before = None
        while (low, high) != before:
            before = low, high
            if not ((yield from self.has_B(low)) and (yield from self._has_A(high))):
                return None
            for mark in sorted(high - low):
                if mark in high and not (yield from self.has_B(raised(low, mark))):
                    high = _lowered(high, mark)
            for mark in sorted(high - self._least):
                if mark in high and not (yield from self._has_A(high, mark)):
                    if mark in low:
                        return None
                    high = _lowered(high, mark)
            for mark in sorted(high - low, reverse=True):
                if mark not in low and not (yield from self._has_A(_lowered(high, mark))):
                    low = raised(low, mark)
        return low, high


def raised(levels: Levels, mark: Mark) -> Levels:
    return levels | {mark, (mark[0], 1)}


def _lowered(levels: Levels, mark: Mark) -> Levels:
    return levels - {mark, (mark[0], 2)}


class WitnessSearch:
    """The sets of a side in Z_layers × Z_m. Bit m·i + j is the grid's place j in layer i."""

    def __init__(self, side: LayeredSide) -> None:
        m = self._m = side.m
        self._grid, self._stacked = grid_of(m), side.stacked
        self._layers = max(2, len(primes(m))) if side.stacked else 2
        starts = range(0, m * self._layers, m)
        every_layer = sum(1 << start for start in starts)  # a product copies a set into each layer
        banned = [bits * every_layer for bits in self._grid.around(side.banned)]
        tied = self._grid.around(side.tied if side.stacked else side.tied | {m})
        if side.stacked:
            rows = [row << start for start in starts for row in rows_of(m, side.S)]
            reach = [1 << start for start in starts]
        else:
            rows = [row * every_layer for row in rows_of(m, side.S)]
            reach = [every_layer ^ (1 << start) for start in starts]
        self._clashes = Clashes([banned[x] | (tied[x] * to) for to in reach for x in range(m)])
        self._whole = Subproblem((1 << (m * self._layers)) - 1, rows)
        self._periods = [[(0, j * m // p) for j in range(1, p)] for p in primes(m)]
        self._periods.append([(i, 0) for i in range(1, self._layers)])
        self._solutions = Memo[int, int]()
        self._dead = Memo[Key, bool]()

    def witness(self, mark: Mark | None = None) -> Steps[Levels | None]:
        """The gcds of an aperiodic set, as (d, 1) within a layer and (d, 2) between two.

        With a mark (d, k), a coloured set that needs it, or a stack that it rules out. Such a stack
        may need more layers than the search has, so there None proves nothing.
        """
        starts: list[tuple[int, ...]] = [()]
        if mark:
            d, k = mark
            layers = range(k) if self._stacked else range(k - 1, 2)
            starts = [(0, layer * self._m + self._grid.place[d]) for layer in layers]
        for present in starts:
            found = yield self._aperiodic(present, ())
            if found:
                return frozenset(self._relation(x, y) for x, y in combinations(members(found), 2))
        return None

    def _aperiodic(self, present: tuple[int, ...], absent: tuple[int, ...]) -> Steps[int]:
        """Take any solution. If it has a period, try each way to break that period."""
        problem = self._whole.without(sum({1 << x for x in absent}))
        for x in present:
            problem = problem.without(self._clashes.of[x])
        if not all((problem.points >> x) & 1 for x in present):
            return 0
        found: int = yield self._solve(problem)
        period = next((each for each in self._periods if self._keeps(each[0], found)), None)
        if not found or period is None:
            return found
        for x, y in self._breaks(self._clashes.narrow(problem), period, present + absent):
            broken: int = yield self._aperiodic((*present, x), (*absent, y))
            if broken:
                return broken
        return 0

    def _breaks(
        self, points: int, period: list[Shift], fixed: tuple[int, ...]
    ) -> Iterator[tuple[int, int]]:
        """The pairs (x, x + shift), but for images of each other under maps that keep `fixed`."""
        seen = set()
        for x in members(points):
            for y in (self._moved(x, shift) for shift in period):
                relations = tuple(self._relation(end, z) for end in (x, y) for z in fixed)
                if relations not in seen:
                    seen.add(relations)
                    yield x, y

    def _solve(self, problem: Subproblem) -> Steps[int]:
        """A solution of a problem that has rows, or 0."""
        found = 0
        for component in self._clashes.split(problem):
            known = self._solutions.get(component.points)
            chosen = known or (yield self._solve_component(component))
            if not chosen:
                return 0
            found |= self._solutions.keep(component.points, chosen)
        return found

    def _solve_component(self, component: Subproblem) -> Steps[int]:
        key = None
        for x in members(min(component.rows, key=int.bit_count)):
            rest = self._clashes.choose(component, x)
            found: int = (yield self._solve(rest)) if rest.rows else 0
            if found or not rest.rows:
                return found | (1 << x)
            if key is None:  # most first tries succeed, and need no key
                form = self._grid.normal_form(component.points, layers=self._layers)
                key = len(component.rows), form
                if key in self._dead:
                    return 0
        assert key
        self._dead.keep(key, True)
        return 0

    def _keeps(self, shift: Shift, points: int) -> bool:
        return all((points >> self._moved(x, shift)) & 1 for x in members(points))

    def _moved(self, x: int, shift: Shift) -> int:
        layer, place = divmod(x, self._m)
        residue = (self._grid.points[place] + shift[1]) % self._m
        return (layer + shift[0]) % self._layers * self._m + self._grid.place[residue]

    def _relation(self, x: int, y: int) -> Mark:
        m = self._m
        return self._grid.gcd(x % m, y % m), 1 if x // m == y // m else 2
