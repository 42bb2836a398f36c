"""An exhaustive search for an aperiodic solution that has given gcds.

Each condition needs a pair of pulses x and y. To have the gcd d, both are onsets, at that gcd. To
lack the period m, x is an onset and y, at the gcd m from it, is not. The search takes any solution,
and if that leaves a need unmet, it branches on the pair that meets it. By Sands's theorem the
permutations of `normal_form` keep solutions, so one pair is enough from each of their orbits.

Where there is no solution, a few of the needs are usually to blame. The search therefore starts
again from time to time, with the needs that failed most often first. If that does not end it
soon, counting is the quicker way to show that there is none, and the caller is asked for a count.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np

from ...exact_cover.problem import Problem, at_gcd
from ...rhythm.arithmetic import primes
from ...rhythm.arrays import members, unpack
from ...runtime.stop import Stop
from .covers import CompiledCovers, State

_FIRST_NODES = 12
_PATIENCE, _NODES_FOR_A_TERM = 100, 2
"""The nodes of the longest attempt before a count: those, and more for each of its 2^k terms."""


class _Need(NamedTuple):
    gcd: int
    both: bool
    """Whether y is an onset too."""


class _Restart(Exception):
    """The search has used up its nodes."""


def aperiodic_witness(
    problem: Problem, required: Collection[int], stop: Stop, count: Callable[[], int] | None = None
) -> tuple[int, ...] | None:
    """An aperiodic solution with each required gcd, or None if there is none.

    A slow search ends if `count`, the number of such solutions, gives 0.

    >>> problem = Problem.of(72, [0, 8, 16, 18, 26, 34])
    >>> len(aperiodic_witness(problem, [24], Stop())), aperiodic_witness(problem, [8], Stop())
    (12, None)
    """
    n = problem.n
    needs = [_Need(d, True) for d in sorted(required, reverse=True)]
    needs += [_Need(n // p, False) for p in primes(n) if n // p not in problem.avoided]
    search = _PairSearch(problem, needs, stop)
    found = search.run(_PATIENCE + _NODES_FOR_A_TERM * 2 ** len(required))
    if found is None and (count is None or count()):
        found = search.run(math.inf)
    return tuple(members(found).tolist()) if found else None


class _PairSearch:
    """Solutions are bit sets, and 0 is none."""

    def __init__(self, problem: Problem, needs: list[_Need], stop: Stop) -> None:
        self._n, self._needs, self._stop = problem.n, needs, stop
        self._covers = CompiledCovers(problem)
        self._failures: Counter[_Need] = Counter()
        self._nodes, self._nodes_left = _FIRST_NODES, 0

    def run(self, most_nodes: float) -> int | None:
        """None if it has not ended by the last attempt of at most so many nodes. It can go on."""
        root = self._covers.place(self._covers.start, 0)
        while self._nodes <= most_nodes:
            self._nodes_left = self._nodes
            try:
                if not self._needs:
                    return self._meet(root, 1, [0])
                # All pairs at one gcd form one orbit, so the first need is met by 0 and d.
                return self._meet_by(self._needs[0], 0, self._needs[0].gcd, root, 1, [])
            except _Restart:
                self._needs.sort(key=lambda need: -self._failures[need])
                self._nodes += self._nodes // 2
        return None

    def _meet(self, state: State, placed: int, chosen: list[int]) -> int:
        """A solution that has the placed tiles and meets every need."""
        if not self._nodes_left:
            raise _Restart
        self._nodes_left -= 1
        narrowed = self._covers.propagated(state)
        if narrowed is None or (rest := self._covers.solution(narrowed, self._stop)) is None:
            return 0
        if (need := self._unmet(placed | rest)) is None:
            return placed | rest
        for x, y in self._pairs(need, narrowed[0], placed, chosen):
            if found := self._meet_by(need, x, y, narrowed, placed, chosen):
                return found
        self._failures[need] += 1
        return 0

    def _meet_by(
        self, need: _Need, x: int, y: int, state: State, placed: int, chosen: list[int]
    ) -> int:
        for tile in (x, y) if need.both else (x,):
            if not (placed >> tile) & 1:
                if not (state[0] >> tile) & 1:
                    return 0
                state, placed = self._covers.place(state, tile), placed | (1 << tile)
        return self._meet((state[0] & ~(1 << y), state[1]), placed, [*chosen, x, y])

    def _unmet(self, solution: int) -> _Need | None:
        n, twice = self._n, solution | (solution << self._n)
        differences = 0
        for x in members(solution).tolist() if any(need.both for need in self._needs) else ():
            differences |= twice >> x
        for need in self._needs:
            if need.both and not differences & at_gcd(n, need.gcd):
                return need
            if not need.both and ((twice >> need.gcd) & solution) == solution:
                return need
        return None

    def _pairs(
        self, need: _Need, free: int, placed: int, chosen: list[int]
    ) -> Iterator[tuple[int, int]]:
        """One pair from each orbit of the permutations that fix the chosen pulses."""
        n, pulses = self._n, np.arange(self._n)
        orbit = np.zeros(n, np.int64)
        for z in chosen:
            orbit = np.unique(orbit * (n + 1) + np.gcd(pulses - z, n), return_inverse=True)[1]
        possible = unpack(free | placed, n).view(bool)
        allowed = possible if need.both else ~unpack(placed, n).view(bool)
        xs, steps = np.flatnonzero(possible), members(at_gcd(n, need.gcd))
        for x in xs[np.unique(orbit[xs], return_index=True)[1]].tolist():
            ys = (x + steps) % n
            ys = ys[allowed[ys]]
            for y in dict(zip(orbit[ys].tolist(), ys.tolist(), strict=True)).values():
                yield x, y
