"""Exact counts of aperiodic complements, without listing them.

Möbius inversion over the periods leaves the aperiodic solutions, and Burnside's lemma turns them
into affine classes. Solutions are counted by `components` or by `cosets`, whichever finishes first.
This counter is plain Python: it starts at once, takes any period, and can be paused. The census has
its own, in `compiled`. The two are kept apart because they check each other.
"""

from dataclasses import dataclass, field

from ..exact_cover.board import Board, SymmetricBoard
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import moebius_terms, totient
from ..runtime.recursion import Steps, pause_point
from ..runtime.stop import Stop
from .burnside import Map, orbits, representative, returns, weights
from .components import Covers
from .portfolio import Portfolio


@dataclass(frozen=True)
class Count:
    """The aperiodic complements of a rhythm, up to translation and up to affine maps."""

    translation_classes: int
    affine_classes: int
    complements: int | None = field(default=None, compare=False, repr=False)
    """All complements as sets, periodic ones too. `count` always gives it."""


class Tally:
    """Counts of related problems, which share their memos. Run a method as a `Job`.

    >>> from vuza.catalogue.runtime.recursion import Job
    >>> Job(Tally(Stop()).affine_classes(Problem.of(72, [0, 8, 16, 18, 26, 34]))).finish(Stop())
    2
    """

    def __init__(self, stop: Stop) -> None:
        self._stop = stop
        self._portfolio = Portfolio(stop)
        self._fixed: dict[tuple[Problem, int, int], int] = {}
        self._plain: dict[Problem, Covers] = {}

    def covers(self, problem: Problem) -> Covers:
        """The counter of a problem. The first one's memo is kept, and the latest one's."""
        if problem not in self._plain:
            if len(self._plain) > 1:
                self._plain.popitem()
            self._plain[problem] = Covers(Board(problem, self._stop))
        return self._plain[problem]

    def translation_classes(self, problem: Problem) -> Steps[int]:
        every = yield self.with_period(problem, problem.n)
        return orbits(every - (yield self.periodic(problem)), problem.n)

    def periodic(self, problem: Problem) -> Steps[int]:
        """The periodic solutions, as sets: those with a period n/p, by inclusion and exclusion."""
        total = 0
        for d, sign in moebius_terms(problem.n):
            if d > 1:
                total -= sign * (yield self.with_period(problem, problem.n // d))
        return total

    def with_period(self, problem: Problem, m: int) -> Steps[int]:
        """All solutions that have period m, least or not."""
        if (reduced := problem.with_period(m)) is None:
            return 0
        g, one_slice = reduced.sliced()
        solutions: int = yield self._fixed_in_slice(one_slice, 1, 0)
        return int(solutions**g)

    def affine_classes(self, problem: Problem) -> Steps[int]:
        """Möbius inversion applies to classes too, since affine maps keep the least period."""
        total = 0
        for d, sign in moebius_terms(problem.n):
            m = problem.n // d
            if (reduced := problem.with_period(m)) and (yield self.with_period(problem, m)):
                total += sign * (yield self._orbits(reduced))
        return total

    def _orbits(self, problem: Problem) -> Steps[int]:
        """All solutions, periodic ones too, up to affine maps."""
        n, total = problem.n, 0
        g, one_slice = problem.sliced()
        in_slice: dict[Map, int] = {}
        for f, fixed in weights(n).items():
            yield pause_point()
            for back, cycles in returns(n, g, *f).items():
                if back not in in_slice:
                    in_slice[back] = yield self._fixed_in_slice(one_slice, *back)
                fixed *= in_slice[back] ** cycles
                if not fixed:
                    break
            total += fixed
        return orbits(total, n * totient(n))

    def _fixed_in_slice(self, problem: Problem, u: int, c: int) -> Steps[int]:
        n = problem.n
        u, c = representative(n, u, c)
        if u == 1 and c:  # a translation
            return int((yield self.with_period(problem, c)))
        if (problem, u, c) not in self._fixed:
            covers = self.covers(problem)
            free = covers.board.everything
            whole = (u, c) == (1 % n, 0)
            if not whole:
                board = SymmetricBoard(problem, self._stop, u, c)
                covers, free = Covers(board, covers, board.fixed), board.usable
            state = covers.board.propagate(0, free, covers.board.everything)
            found = (yield self._portfolio.count(problem, covers, state[1], whole)) if state else 0
            self._fixed[problem, u, c] = found
        return self._fixed[problem, u, c]
