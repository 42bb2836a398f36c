"""The counter in plain Python: aperiodic solutions, up to translation and up to affine maps.

Möbius inversion over the periods leaves the aperiodic solutions, and Burnside's lemma turns them
into affine classes. Each term is a number of exact covers: multiply over the components, add over a
pulse's options, and memoise.

If the tile lies in a subgroup, its cosets are tied only by the further avoided gcds, as in a
census. The order in which they are finished can change the time a thousandfold, and we know no rule
that picks it. So a `Portfolio` tries the orders, and the method of `cosets`, for a moment each
until the first is done. The orders share one memo, so each gains from the others' work.
"""

from dataclasses import dataclass, field
from itertools import accumulate, permutations
from math import gcd
from operator import mul

from ..exact_cover.board import Board, ComponentCache, SymmetricBoard
from ..exact_cover.normal_form import normal_form
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import factorisation, moebius_terms, primes, totient
from ..runtime.recursion import Job, Steps, pause_point
from ..runtime.stop import Stop
from .burnside import Map, orbits, representative, returns, weights
from .cosets import TooManyKinds, count_by_slices

_WORTH_A_NORMAL_FORM = 32
"""From so many tiles on, a component's normal form costs less than counting it again."""
_SECONDS_EACH = 0.02

Order = tuple[int, ...]
"""Moduli, each a multiple of the last, whose residue classes are finished one by one."""
_Key = int | tuple[bytes, int]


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

    def covers(self, problem: Problem) -> "Covers":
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
            reduced, solutions = problem.with_period(m), (yield self.with_period(problem, m))
            if reduced and solutions:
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


class Covers:
    """The numbers of exact covers on one board.

    On a `SymmetricBoard`, the map asks nothing of a component whose tiles it all fixes. Those go to
    `plain`, the counter with no map, whose memo all maps share.
    """

    def __init__(self, board: Board, plain: "Covers | None" = None, fixed: int = 0) -> None:
        self.board = board
        self._plain, self._fixed = plain, fixed
        self._cache: ComponentCache[_Key, int] = ComponentCache(board.n)

    def of_all(self, free: int, order: Order) -> Steps[int]:
        """The ways to cover the pulses that the free tiles can. The order affects only the time."""
        total = 1
        for component in self.board.components(free):
            covers = self._plain if self._plain and not component & ~self._fixed else self
            # On a plain board, translates of a component have one count.
            key = component if covers._plain else component >> _lowest(component)
            known = covers._cache.get(key)
            total *= (yield covers._of_one(component, key, order)) if known is None else known
            if not total:
                break
        return total

    def _of_one(self, component: int, key: int, order: Order) -> Steps[int]:
        board, tiles = self.board, component.bit_count()
        pulses = board.coverable(component).bit_count()
        keys: list[_Key] = [key]
        if tiles >= _WORTH_A_NORMAL_FORM and board.rigid < board.n:
            # A cover is any pulses / tile_size of the tiles with no clash. The normal form keeps
            # the clashes, so with the number of pulses it fixes the count.
            keys.append((normal_form(board.n, component, board.rigid), pulses))
        total = self._cache.get(keys[-1])
        if total is None:
            total = 0
            if self._plain is None and pulses == board.tile_size:
                total = tiles  # any one of them covers every pulse
            else:
                for _, free in board.branches(component, order):
                    total += (yield self.of_all(free, order)) if free else 1
        for each in keys:
            self._cache.keep(each, total)
        return total


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


class Portfolio:
    """The way that finished one count is tried first on the next."""

    def __init__(self, stop: Stop) -> None:
        self._stop = stop
        self._winner: Order | int = ()

    def count(self, problem: Problem, covers: Covers, free: int, whole: bool) -> Steps[int]:
        """`covers.of_all(free)`. `whole` says that this is the number of all solutions."""
        g = gcd(problem.n, *problem.A)
        if g == gcd(problem.n, *problem.avoided):  # nothing ties one coset to another
            board, translates = covers.board, 1
            if whole and free:  # each option of a pulse is in equally many solutions
                if not (state := board.place(0, free, board.everything)):
                    return 0
                free, translates = state[1], board.tile_size
            axes = slab_moduli(problem.n, problem.size // g)[:-1]
            order = tuple(accumulate(axes[:2], mul))
            return translates * int((yield covers.of_all(free, order)))
        jobs: dict[Order | int, Job[int]] = {}
        for order in orders(g):
            jobs[order] = Job(covers.of_all(free, order))
        for p in primes(g):
            jobs[p] = Job(count_by_slices(problem, p, covers.board, free, whole))
        while True:
            for name in sorted(jobs, key=lambda name: name != self._winner):
                try:
                    is_done = jobs[name].advance(Stop(_SECONDS_EACH))
                    if is_done:
                        self._winner = name
                        return jobs[name].finish(self._stop)
                except TooManyKinds:
                    del jobs[name]
                yield pause_point()


def orders(g: int) -> list[Order]:
    """No order at all, and one for each order of the primes of g.

    >>> orders(12)
    [(), (2, 4, 12), (3, 6, 12)]
    """
    chains = ([p for p, k in each for _ in range(k)] for each in permutations(factorisation(g)))
    return [(), *(tuple(accumulate(chain, mul)) for chain in chains)]


def slab_moduli(n: int, size: int) -> list[int]:
    """The prime powers of n, first those that share the most with the size of a solution.

    Z_n is a torus with an axis for each. A solution has the most layers along the first, and once
    a slab across that axis is covered, the rest tends to fall apart into them.

    >>> slab_moduli(3600, 120)
    [16, 25, 9]
    """
    return sorted((p**k for p, k in factorisation(n)), key=lambda q: -gcd(q, size))
