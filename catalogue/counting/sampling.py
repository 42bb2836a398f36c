"""Drawing an aperiodic solution of a problem, exactly uniformly.

The tiles are taken in a fixed order, and each is placed with the exact probability that a solution
holds it, given the choices so far. Those probabilities belong to the set of solutions, and not to
the problem that describes it. So all the rhythms of a family give the same draws from one seed.

Möbius inversion counts the aperiodic solutions, as a signed sum with a term for each period. That
is slow to keep up. So once enough of the solutions that are left are aperiodic, any of them is
drawn, until an aperiodic one comes. A choice then concerns only the component of its tile.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from math import gcd, prod
from random import Random
from sys import getsizeof
from typing import NamedTuple

import numpy as np

from ..exact_cover.board import ComponentCache
from ..exact_cover.problem import Problem
from ..rhythm.affine import least_period
from ..rhythm.arithmetic import moebius_terms, totient
from ..rhythm.arrays import members
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from .tally import Covers, Portfolio, Tally, slab_moduli

_MOST_TRIES = 4
"""Solutions are drawn until one is aperiodic, if that takes at most so many tries on average."""
_COMPONENT_BYTES = 300
"""What a `_Component` takes beside its tiles, with its share of a `_State`."""
_SPARSE = 256


class _Component(NamedTuple):
    """Tiles that clash with no others. `first` is the one whose `turn` comes first."""

    turn: int
    first: int
    tiles: int | frozenset[int]
    """A bit set, unless under one pulse in `_SPARSE` is a tile. A long period has many such."""
    solutions: int

    def holds(self, x: int) -> bool:
        return bool((self.tiles >> x) & 1) if isinstance(self.tiles, int) else x in self.tiles

    def bits(self) -> int:
        return self.tiles if isinstance(self.tiles, int) else sum(1 << x for x in self.tiles)


class _State(NamedTuple):
    """The solutions that are made of the tiles `placed`, and a cover from each component."""

    placed: tuple[int, ...]
    components: tuple[_Component, ...]
    solutions: int


_NONE = _State((), (), 0)


class _Choices:
    """What placing a tile, or leaving it out, does to the solutions of one problem."""

    def __init__(self, problem: Problem, covers: Covers, stop: Stop) -> None:
        self._problem, self._stop = problem, stop
        self._covers, self._portfolio = covers, Portfolio(stop)
        self._turns = _turns(problem)
        self._splits: ComponentCache[tuple[int, object], tuple[_State, _State]]
        self._splits = ComponentCache(0)  # each entry gives its own size

    def holding(self, tiles: Sequence[int]) -> _State:
        board = self._covers.board
        placed, free, uncovered = 0, board.everything, board.everything
        for x in (x % board.n for x in tiles):
            if not (placed >> x) & 1:
                after = board.place(x, free, uncovered) if (free >> x) & 1 else None
                if not after:
                    return _NONE
                placed, free, uncovered = placed | after[0], after[1], after[2]
        return self._state(placed, free)

    def split(self, x: int, state: _State) -> tuple[_State, _State]:
        """The solutions that hold tile x, and those that lack it."""
        x %= self._problem.n
        own = next((each for each in state.components if each.holds(x)), None)
        if own is None:
            return (state, _NONE) if x in state.placed else (_NONE, state)
        others = tuple(each for each in state.components if each is not own)
        ways = state.solutions // own.solutions
        holding, lacking = (
            _State(state.placed + part.placed, others + part.components, ways * part.solutions)
            for part in self.split_component(x, own)
        )
        return holding, lacking

    def split_component(self, x: int, component: _Component) -> tuple[_State, _State]:
        """As `split`, for one component by itself."""
        if known := self._splits.get((x, component.tiles)):
            return known
        board, tiles = self._covers.board, component.bits()
        after = board.place(x, tiles, board.coverable(tiles))
        holding, lacking = self._state(after[0], after[1]) if after else _NONE, _NONE
        if left := component.solutions - holding.solutions:
            lacking = _State((), (self._component(tiles ^ (1 << x), left),), left)
        parts = component, *holding.components, *lacking.components
        size = getsizeof(holding.placed) + sum(_COMPONENT_BYTES + getsizeof(c.tiles) for c in parts)
        return self._splits.keep((x, component.tiles), (holding, lacking), size)

    def _state(self, placed: int, free: int) -> _State:
        components = []
        for tiles in self._covers.board.components(free):
            counting = self._portfolio.count(self._problem, self._covers, tiles, whole=False)
            solutions = Job(counting).finish(self._stop)
            if not solutions:
                return _NONE
            components.append(self._component(tiles, solutions))
        solutions = prod(each.solutions for each in components)
        return _State(tuple(members(placed).tolist()), tuple(components), solutions)

    def _component(self, tiles: int, solutions: int) -> _Component:
        pulses = members(tiles)
        first = int(pulses[self._turns[pulses].argmin()])
        kept = frozenset(pulses.tolist()) if len(pulses) * _SPARSE < self._problem.n else tiles
        return _Component(int(self._turns[first]), first, kept, solutions)


class _Term(NamedTuple):
    """One term of the inversion: the solutions with some period. The first has them all."""

    sign: int
    choices: _Choices
    state: _State


class Sampler:
    """The aperiodic solutions that hold some tiles. There are `size` of them.

    A `tally` that has counted the problem spares most of that work.

    >>> solutions, chance = Sampler(Problem.of(72, [0, 8, 16, 18, 26, 34]), Stop()), Random(1)
    >>> solutions.size, len({solutions.draw(chance) for _ in range(1000)})
    (72, 72)
    """

    def __init__(
        self,
        problem: Problem,
        stop: Stop,
        holding: Sequence[int] = (0,),
        tally: Tally | None = None,
    ) -> None:
        tally = tally or Tally(stop)
        self._n, self._stop, self._terms = problem.n, stop, list[_Term]()
        for d, sign in moebius_terms(problem.n):
            if reduced := problem.with_period(problem.n // d):
                choices = _Choices(reduced, tally.covers(reduced), stop)
                self._terms.append(_Term(sign, choices, choices.holding(holding)))
        self.size = _aperiodic(self._terms)

    def draw(self, chance: Random) -> tuple[int, ...]:
        """One of them, each as likely as any other. There must be some."""
        n, terms = self._n, self._terms
        self._stop.check()
        while terms[0].state.solutions > _MOST_TRIES * _aperiodic(terms):
            self._stop.check()
            x = min(terms[0].state.components).first
            holding, lacking = list[_Term](), list[_Term]()
            for sign, choices, state in terms:
                for kept, part in zip((holding, lacking), choices.split(x, state), strict=True):
                    if part.solutions:
                        kept.append(_Term(sign, choices, part))
            terms = holding if _happens(_aperiodic(holding), _aperiodic(terms), chance) else lacking
        while True:
            tiles = self._any(terms[0], chance)
            if least_period(n, tiles) == n:
                return tuple(sorted(tiles))

    def _any(self, term: _Term, chance: Random) -> list[int]:
        """Any solution of a term, periodic or not."""
        placed, waiting = list(term.state.placed), sorted(term.state.components)
        while waiting:
            self._stop.check()
            component = heappop(waiting)
            holding, lacking = term.choices.split_component(component.first, component)
            part = holding if _happens(holding.solutions, component.solutions, chance) else lacking
            placed += part.placed
            for each in part.components:
                heappush(waiting, each)
        return placed


def has_more_classes(problem: Problem, solution: Sequence[int], most: int, stop: Stop) -> bool:
    """Whether the solutions near a known one make over `most` aperiodic affine classes.

    This is for a problem that is too hard to count. It keeps ever fewer tiles of the solution, and
    counts the ways to complete them. A class has at most size·φ(n) members that hold one tile.

    >>> problem = Problem.of(12, [0, 6])  # it has 4 such classes, and 30 solutions that hold 0
    >>> [has_more_classes(problem, range(6), most, Stop()) for most in (1, 2)]
    [True, False]
    """
    tiles = sorted(solution, key=_turns(problem).__getitem__)
    kept = (len(tiles) + 1) * 3 // 4
    while kept:
        if Sampler(problem, stop, tiles[:kept]).size > most * problem.size * totient(problem.n):
            return True
        kept = kept * 3 // 4
    return False


def _turns(problem: Problem) -> np.ndarray:
    """The place of each tile in the order: slab by slab, which keeps the counts easy."""
    pulses, moduli = np.arange(problem.n), slab_moduli(problem.n, problem.size)
    return np.argsort(np.lexsort([pulses, *(pulses % q for q in reversed(moduli))]))


def _aperiodic(terms: list[_Term]) -> int:
    return sum(term.sign * term.state.solutions for term in terms)


def _happens(some: int, every: int, chance: Random) -> bool:
    """True with the probability some/every. What it takes from `chance` depends on that alone."""
    if some in (0, every):
        return bool(some)
    common = gcd(some, every)
    return chance.randrange(every // common) < some // common
