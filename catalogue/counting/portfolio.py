"""Counting in several ways, a moment of each at a time, until the first is done.

If the tile lies in a subgroup, its cosets are tied only by the further avoided gcds, as in a
census. The order in which they are finished can change the time a thousandfold, and we know no rule
that picks it. The orders share one memo, so each gains from the others' work.
"""

from itertools import accumulate, permutations
from math import gcd
from operator import mul

from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import factorisation, primes
from ..runtime.recursion import Job, Steps, pause_point
from ..runtime.stop import Stop
from .components import Covers, Order
from .cosets import TooManyKinds, count_by_slices

_SECONDS_EACH = 0.02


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
            order = tuple(accumulate(slab_moduli(problem.n, problem.size // g)[:-1][:2], mul))
            return translates * int((yield covers.of_all(free, order)))
        jobs: dict[Order | int, Job[int]] = {}
        for order in orders(g):
            jobs[order] = Job(covers.of_all(free, order))
        for p in primes(g):
            jobs[p] = Job(count_by_slices(problem, p, covers.board, free, whole))
        while True:
            for name in sorted(jobs, key=lambda name: name != self._winner):
                try:
                    if jobs[name].advance(Stop(_SECONDS_EACH)):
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
