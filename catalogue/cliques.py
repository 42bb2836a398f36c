"""Counting slice by slice, for a tile that lies in pZ_n.

A solution is then p slices, each a solution by itself. Let m be the part of n that is prime to p.
Tiles of different slices clash according to their residues mod m alone, so all that a slice means
to the others is its *shadow*: the residues mod m that it rules out for them. Solutions are the
ordered p-tuples of slices that keep out of each other's shadows.
"""

from collections import Counter
from math import gcd

import numpy as np

from .board import Board
from .problem import Problem, members, pack
from .shapes import shape
from .steps import Steps, breath
from .stop import Stop

_MOST_SHADOWS = 4000

Kinds = dict[int, tuple[int, int]]
"""For each shadow, how many slices cast it, and the residues mod m of one of them."""


class TooManyShadows(Exception):
    """The slices differ too much for this method to pay."""


def count_by_slices(problem: Problem, p: int, stop: Stop) -> Steps[int]:
    """All solutions, periodic or not. Raises `TooManyShadows`."""
    slices = _Slices(problem, p, stop)
    board = slices.board
    settled = board.settle(0, board.everything, board.everything)
    if settled is None:
        return 0
    kinds: Kinds = yield slices.kinds(settled[0], settled[1])
    # Invariant: for each joint shadow, the tuples of slices so far that cast it, or one like it.
    layer = Counter({0: 1})
    for _ in range(p - 2):
        joint: Counter[int] = Counter()
        for shadow, tuples in layer.items():
            for cast, (ways, residues) in kinds.items():
                if not residues & shadow:
                    joint[shadow | cast] += tuples * ways
            if len(joint) > 100 * _MOST_SHADOWS:
                raise TooManyShadows
            yield breath()
        layer = yield _by_shape(slices.m, joint)
    return int((yield _with_two_more(layer, kinds)))


def _with_two_more(layer: Counter[int], kinds: Kinds) -> Steps[int]:
    """The ways to add the last two slices. Sets of kinds are bit sets here."""

    def outside(shadow: int) -> int:
        return pack(np.array([not residues & shadow for _, residues in kinds.values()], bool))

    weights = [ways for ways, _ in kinds.values()]
    of_weight: Counter[int] = Counter()
    beside = []
    for i, cast in enumerate(kinds):
        of_weight[weights[i]] += 1 << i
        beside.append(outside(cast))
        yield breath()
    total = 0
    for shadow, tuples in layer.items():
        allowed = outside(shadow)
        for i in members(allowed).tolist():
            last = allowed & beside[i]
            ways = sum(weight * (last & some).bit_count() for weight, some in of_weight.items())
            total += tuples * weights[i] * ways
        yield breath()
    return total


def _by_shape(m: int, joint: Counter[int]) -> Steps[Counter[int]]:
    """Pool the shadows that have one shape: they leave room for equally many slices."""
    first: dict[bytes, int] = {}
    pooled: Counter[int] = Counter()
    for shadow, tuples in joint.items():
        pooled[first.setdefault(shape(m, shadow), shadow) if m > 1 else shadow] += tuples
        yield breath()
    return pooled


class _Slices:
    """The solutions of the slice pZ_n, divided by p, sorted by shadow."""

    def __init__(self, problem: Problem, p: int, stop: Stop) -> None:
        n = problem.n
        m = self.m = n // gcd(n, p ** n.bit_length())
        within = frozenset(d // p for d in problem.avoided if d % p == 0)
        self.board = Board(Problem(n // p, tuple(a // p for a in problem.A), within), stop)
        # Dividing by p keeps every gcd with m, so residues can be read in the smaller board.
        self._cast = sum(1 << x for x in range(m) if gcd(x, m) in problem.avoided)
        self._memo: dict[int, Kinds] = {}

    def kinds(self, placed: int, free: int) -> Steps[Kinds]:
        """The slices that have the tiles placed, and otherwise free ones."""
        m, shadow, residues = self.m, 0, 0
        for x in members(placed).tolist():
            residues |= 1 << x % m
            shadow |= (self._cast << x % m | self._cast >> (m - x % m)) & ((1 << m) - 1)
        found = {shadow: (1, residues)}
        for component in self.board.components(free):
            if component not in self._memo:
                options: Kinds = {}
                for branch in self.board.branches(component):
                    for cast, (ways, some) in (yield self.kinds(*branch)).items():
                        _add(options, cast, ways, some)
                if len(self._memo) > _MOST_SHADOWS:
                    self._memo.clear()
                self._memo[component] = options
            so_far, found = found, {}
            for shadow, (before, residues) in so_far.items():
                for cast, (ways, some) in self._memo[component].items():
                    _add(found, shadow | cast, before * ways, residues | some)
                yield breath()
        return found


def _add(kinds: Kinds, shadow: int, ways: int, residues: int) -> None:
    kinds[shadow] = ways + kinds.get(shadow, (0, 0))[0], residues
    if len(kinds) > _MOST_SHADOWS:
        raise TooManyShadows
