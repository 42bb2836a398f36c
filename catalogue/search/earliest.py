"""The aperiodic solution with the least Σ b², the paper's objective, by exact cover.

The cheapest solution of a node is the union of those of its components. If it has a period m, any
aperiodic solution of the node holds some tile x without x + m, so the node splits by x. Nodes are
taken cheapest first, and each split rules out one more of the periods n/p.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

from ..exact_cover.board import Board, State
from ..exact_cover.cache import ComponentCache
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes
from ..rhythm.arrays import members
from ..runtime.recursion import Job, Steps
from ..runtime.stop import Stop

_PRICE_BYTES = 120

Priced = tuple[int, int]
"""Σ b², and the tiles b."""


def earliest_solution(problem: Problem, stop: Stop) -> list[int] | None:
    """The solution, or None if all are periodic. It has tile 0, or a translate would cost less.

    >>> earliest_solution(Problem.of(9, [0, 3, 6]), Stop())
    [0, 1, 2]
    """
    n, board = problem.n, Board(problem, stop)
    cheapest = _Cheapest(board)
    queue: list[tuple[Priced, State]] = []
    seen: set[State] = set()

    def add(state: State | None) -> None:
        if state and state not in seen:
            seen.add(state)
            if best := Job(cheapest.completion(state[0], state[1])).finish(stop):
                heappush(queue, (best, state))

    add(board.place(0, board.everything, board.everything))
    while queue:
        (_, tiles), state = heappop(queue)
        periods = [n // p for p in primes(n) if board.rotate(tiles, n // p) == tiles]
        if not periods:
            onsets: list[int] = members(tiles).tolist()
            return onsets
        for child in _without_period(board, state, periods[0]):
            stop.check()
            add(child)
    return None


def _without_period(board: Board, state: State, m: int) -> Iterator[State | None]:
    placed, free, uncovered = state
    for x in members((placed | free) & ~board.rotate(placed, board.n - m)).tolist():
        others = free & ~(1 << (x + m) % board.n)
        if placed >> x & 1:
            child = board.propagate(0, others, uncovered)
        else:
            child = board.place(x, others, uncovered)
        yield child and (placed | child[0], *child[1:])


class _Cheapest:
    """The cheapest exact covers on one board, periodic or not."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._cache: ComponentCache[int, Priced | None] = ComponentCache(board.n)

    def completion(self, placed: int, free: int) -> Steps[Priced | None]:
        cost, tiles = int((members(placed) ** 2).sum()), placed
        for component in self._board.components(free):
            known = component in self._cache
            best = self._cache[component] if known else (yield self._of_one(component))
            if best is None:
                return None
            cost, tiles = cost + best[0], tiles | best[1]
        return cost, tiles

    def _of_one(self, component: int) -> Steps[Priced | None]:
        found = []
        for placed, free in self._board.branches(component):
            if best := (yield self.completion(placed, free)):
                found.append(best)
        return self._cache.keep(component, min(found, default=None), _PRICE_BYTES)
