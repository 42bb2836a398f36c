"""Drawing an aperiodic set of one side, exactly uniformly.

A set is built point by point, and each choice is weighted by the aperiodic sets that it leads to.
Those are counted by Möbius inversion, so a draw follows a signed sum of sides at once. That is
slow for a stack of many layers. So where most stacks are aperiodic, any stack is drawn, one
component at a time, until an aperiodic one comes.
"""

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate
from random import Random
from typing import NamedTuple

from ...errors import bug
from ...rhythm.arithmetic import primes
from ...runtime.recursion import Steps
from .counts import Colourings, Counts, Stacks, twice
from .sides import LayeredSide, Layers
from .symmetry import members
from .tiles import Memo, Subproblem, Tiles

_MOST_TRIES = 8
"""Stacks are drawn until one is aperiodic, if that takes at most so many tries on average."""


class _Term(NamedTuple):
    """The sets of one side that hold the points chosen so far, and their weight in a signed sum."""

    weight: int
    counter: Colourings
    problem: Subproblem
    bound: dict[int, int]
    """For a colour, the points that are bound to it."""
    chosen: dict[int, int]
    """For a place, its colour."""

    def with_point(self, residue: int, colour: int) -> "_Term | None":
        tiles = self.counter.tiles
        x = tiles.grid.place[residue % tiles.grid.m]
        if x in self.chosen:
            return self if self.chosen[x] == colour else None
        elsewhere = any((points >> x) & 1 for own, points in self.bound.items() if own != colour)
        if elsewhere or not (self.problem.points >> x) & 1:
            return None
        bound = self.bound | {colour: self.bound.get(colour, 0) | self.counter.ties[x]}
        problem = tiles.clashes.choose(self.problem, x).without(twice(_cycles(bound)))
        return _Term(self.weight, self.counter, problem, bound, self.chosen | {x: colour})

    def sets(self) -> Steps[int]:
        return self.counter.count(self.problem, _cycles(self.bound))


def _cycles(bound: dict[int, int]) -> list[tuple[int, ...]]:
    return [(points,) for points in bound.values()]


def _counted(terms: Iterable[_Term | None]) -> Steps[tuple[list[_Term], int]]:
    """The terms that have a set, and their signed sum."""
    left, total = [], 0
    for term in filter(None, terms):
        sets = yield term.sets()
        if sets:
            left.append(term)
            total += term.weight * sets
    return left, total


def _completed(terms: list[_Term], r: int, chance: Random) -> Steps[list[_Term]]:
    """Draw a set of a signed sum, whose first term holds all the others. Gives the terms with it.

    The colours are numbered as they come, so the first unused one stands for all the unused.
    """
    terms, total = yield from _counted(terms)
    number = chance.randrange(total)
    while terms[0].problem.rows:
        for residue, colour, ways in _choices(terms[0], r):
            branch, sets = yield from _counted(term.with_point(residue, colour) for term in terms)
            if number < ways * sets:
                terms, number = branch, number % sets
                break
            number -= ways * sets
        else:
            raise bug("A draw ran past its count.")
    return terms


def _choices(term: _Term, r: int) -> Iterator[tuple[int, int, int]]:
    """The points of the shortest row, each with its colours and how many each stands for."""
    used, (points, rows) = len(set(term.chosen.values())), term.problem
    for x in members(min((row & points for row in rows), key=int.bit_count)):
        for colour in range(min(used + 1, r)):
            yield term.counter.tiles.grid.points[x], colour, 1 if colour < used else r - used


class ColouredSets:
    """The aperiodic coloured sets of a signed sum of sides, whose first holds all the others."""

    def __init__(self, sides: Iterable[tuple[int, LayeredSide]], r: int, counts: Counts) -> None:
        self._r = r
        self._terms = [
            _Term(k * sign, Colourings(periodic.tied, tiles, r), tiles.whole, {}, {})
            for k, side in sides
            for sign, periodic in side.inversion()
            for tiles in [counts.tiles(periodic)]
        ]

    def size(self) -> Steps[int]:
        return int((yield _counted(self._terms))[1])

    def draw(self, chance: Random) -> Steps[Layers]:
        whole = (yield _completed(self._terms, self._r, chance))[0]
        layers: list[list[int]] = [[] for _ in range(self._r)]
        for x, colour in whole.chosen.items():
            layers[colour].append(whole.counter.tiles.grid.points[x])
        chance.shuffle(layers)
        return tuple(tuple(sorted(layer)) for layer in layers)


class StackedSets:
    """The aperiodic stacks of a side. Within this class a stack is a list of sets of bits."""

    def __init__(self, side: LayeredSide, r: int, counts: Counts) -> None:
        self._r = r
        self._terms = [(sign, Stacks(each, counts.tiles(each))) for sign, each in side.inversion()]
        self._stacks = self._terms[0][1]
        self._tiles = self._stacks.tiles
        self._branches = Memo[int, tuple[list[int], list[tuple[int, list[Subproblem]]]]]()

    def size(self) -> Steps[int]:
        return self._count_aperiodic(self._tiles.whole)

    def draw(self, chance: Random) -> Steps[Layers]:
        stack = yield self._aperiodic(self._tiles.whole, chance)
        return tuple(tuple(sorted(self._residues(layer))) for layer in stack)

    def _residues(self, points: int) -> list[int]:
        return [self._tiles.grid.points[x] for x in members(points)]

    def _count(self, problem: Subproblem) -> Steps[int]:
        return int((yield self._stacks.count(problem)).at(self._r))

    def _count_aperiodic(self, problem: Subproblem) -> Steps[int]:
        total = 0
        for sign, stacks in self._terms:
            unequal = yield stacks.unequal(self._periodic_part(problem, stacks.tiles))
            total += sign * unequal.at(self._r)
        return total

    def _periodic_part(self, problem: Subproblem, tiles: Tiles) -> Subproblem:
        """The problem in a quotient of Z_m: its points are the classes that have lost no point."""
        lost = self._residues(self._tiles.whole.points & ~problem.points)
        return tiles.whole.without(tiles.grid.bits({x % tiles.grid.m for x in lost}))

    def _aperiodic(self, problem: Subproblem, chance: Random) -> Steps[list[int]]:
        problem = Subproblem(self._tiles.clashes.narrow(problem), problem.rows)
        every, aperiodic = (yield self._count(problem)), (yield self._count_aperiodic(problem))
        if every <= _MOST_TRIES * aperiodic:
            draw = self._any
        elif rivals := self._stacks.rivals(problem):
            again = partial(self._aperiodic, chance=chance)
            return list((yield _either(problem, rivals, self._count_aperiodic, again, chance)))
        else:
            draw = self._layer_by_layer
        while True:
            stack: list[int] = yield draw(problem, chance)
            if len(set(stack)) > 1 and not self._has_a_period(stack):
                return stack

    def _has_a_period(self, stack: list[int]) -> bool:
        grid = self._tiles.grid
        return any(
            all(grid.bits(x + grid.m // p for x in self._residues(each)) == each for each in stack)
            for p in primes(grid.m)
        )

    def _layer_by_layer(self, problem: Subproblem, chance: Random) -> Steps[list[int]]:
        """A stack with no period (m/p, 0), where no banned pair is left: its layers are free."""
        signs, layers = {}, {}
        for sign, stacks in self._terms:
            tiles, part = stacks.tiles, self._periodic_part(problem, stacks.tiles)
            one_colour = Colourings(frozenset(), tiles, 1)
            signs[one_colour] = sign, (yield tiles.count(part))
            layers[one_colour] = _Term(0, one_colour, part, {0: part.points}, {})
        terms, stack = list(layers.values()), list[int]()
        while len(terms) > 1 and len(stack) < self._r:
            later, weighted = self._r - len(stack) - 1, []
            for term in terms:
                sign, N = signs[term.counter]
                weighted.append(layers[term.counter]._replace(weight=sign * N**later))
            terms = yield _completed(weighted, 1, chance)
            stack.append(sum(1 << x for x in terms[0].chosen))
        components = self._tiles.clashes.split(problem)
        while len(stack) < self._r:
            stack.append((yield self._tile(components, chance)))
        return stack

    def _any(self, problem: Subproblem, chance: Random) -> Steps[list[int]]:
        """Any stack, periodic or not."""
        stack = [0] * self._r
        for component in self._tiles.clashes.split(problem):
            if rivals := self._stacks.rivals(component):
                again = partial(self._any, chance=chance)
                part = yield _either(component, rivals, self._count, again, chance)
            else:
                part = []
                for _ in stack:
                    part.append((yield self._tile([component], chance)))
            stack = [own | more for own, more in zip(stack, part, strict=True)]
        return stack

    def _tile(self, components: list[Subproblem], chance: Random) -> Steps[int]:
        """Any solution of some components."""
        tile, waiting = 0, components.copy()
        while waiting:
            component = waiting.pop()
            known = self._branches.get(component.points)
            ends, branches = known or (yield self._branches_of(component))
            x, rest = branches[bisect(ends, chance.randrange(ends[-1]))]
            tile |= 1 << x
            waiting += rest
        return tile

    def _branches_of(self, component: Subproblem) -> Steps[object]:
        """The points of the shortest row, each with what it leaves, and their running counts."""
        clashes, counts, branches = self._tiles.clashes, [], []
        for x in members(min(component.rows, key=int.bit_count)):
            rest = clashes.choose(component, x)
            counts.append((yield self._tiles.count(rest)))
            branches.append((x, clashes.split(rest)))
        return self._branches.keep(component.points, (list(accumulate(counts)), branches))


def _either(
    problem: Subproblem,
    rivals: tuple[int, int],
    count: Callable[[Subproblem], Steps[int]],
    draw: Callable[[Subproblem], Steps[list[int]]],
    chance: Random,
) -> Steps[list[int]]:
    """A stack that misses X or misses Y. One that misses both is drawn as one that misses X."""
    X, Y = rivals
    every, missing_X = (yield count(problem)), (yield count(problem.without(X)))
    if chance.randrange(every) < missing_X:
        return list((yield draw(problem.without(X))))
    while True:
        stack: list[int] = yield draw(problem.without(Y))
        if any(layer & X for layer in stack):
            return stack
