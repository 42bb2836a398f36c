"""One aperiodic solution, or a proof that there is none, by the quickest method that applies.

The *earliest* solution has the least Σ b², the paper's objective. By exact cover, the cheapest
solution of a node is the union of those of its components. If it has a period m, any aperiodic
solution of the node holds some tile x without x + m, so the node splits by x. Nodes are taken
cheapest first, and each split rules out one more of the periods n/p.
"""

from collections.abc import Iterator
from contextlib import closing
from heapq import heappop, heappush
from time import monotonic

from ..counting.tally import Tally
from ..exact_cover.board import Board, ComponentCache, State
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes
from ..rhythm.arrays import members
from ..runtime.recursion import Job, Steps
from ..runtime.stop import Stop
from .csa import cutting_sequential_algorithm, make_plan
from .solvers import SolverName, make_solver
from .tree import Plan, Tree, forced_period

Witness = tuple[list[int] | None, str]
_ALTERNATE_SECONDS = 0.25
_PRICE_BYTES = 120

_Priced = tuple[int, int]
"""Σ b², and the tiles b."""


def aperiodic_solution(
    problem: Problem, solver: SolverName, stop: Stop, early: bool = False
) -> Witness:
    """A solution or None, and how that is known. `early` takes the one with the least Σ b².

    >>> aperiodic_solution(Problem.of(4, [0, 1]), "cover", Stop())
    (None, 'propagation shows that any complement has period 2')
    """
    if period := forced_period(problem, stop):
        return None, f"propagation shows that any complement has period {period}"
    if early and solver == "cover":
        B = earliest_solution(problem, stop)
        return B, "exact cover minimised Σ i²b_i" if B else "an exhaustive search found none"
    if early:
        # The objective is not invariant under translation, so no period is broken by one.
        return _by_master_problem(Plan(problem, 1), stop, early)
    tally = Tally(stop)
    plan = make_plan(problem, stop, tally)
    if solver == "gurobi":
        return _by_master_problem(plan, stop, early)
    # A search is quick to find a solution, and a count to show that there is none: alternate.
    counting, since = Job(tally.translation_classes(problem)), monotonic()
    for found in cutting_sequential_algorithm(make_solver(plan, "cover", stop), stop):
        if len(found.solutions):
            return sorted(found.solutions[0].tolist()), "found by exact cover"
        if found.rest and monotonic() - since > _ALTERNATE_SECONDS:
            if counting.advance(stop.within(_ALTERNATE_SECONDS)) and not counting.finish(stop):
                return None, "the exact count of aperiodic complements is 0"
            since = monotonic()
    return None, "an exhaustive search found none"


def _by_master_problem(plan: Plan, stop: Stop, early: bool) -> Witness:
    from .master_problem import MasterProblem

    tree = Tree(plan, stop)
    ruled_out = tree.board.move(0)[1] | (1 << tree.broken if tree.broken else 0)
    with closing(MasterProblem(plan.problem, tree.broken, stop)) as master:
        master.restrict(1, tree.board.everything & ~ruled_out)
        solution = master.solution(early)
    if solution is None:
        return None, "Gurobi proved the Master Problem infeasible"
    return solution, "Gurobi minimised Σ i²b_i" if early else "found by Gurobi"


def earliest_solution(problem: Problem, stop: Stop) -> list[int] | None:
    """The solution, or None if all are periodic. It has tile 0, or a translate would cost less.

    >>> earliest_solution(Problem.of(9, [0, 3, 6]), Stop())
    [0, 1, 2]
    """
    n, board = problem.n, Board(problem, stop)
    cheapest = _Cheapest(board)
    queue: list[tuple[_Priced, State]] = []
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
        others = free & ~(1 << ((x + m) % board.n))
        if (placed >> x) & 1:
            child = board.propagate(0, others, uncovered)
        else:
            child = board.place(x, others, uncovered)
        yield child and (placed | child[0], *child[1:])


class _Cheapest:
    """The cheapest exact covers on one board, periodic or not."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._cache: ComponentCache[int, _Priced | None] = ComponentCache(board.n)

    def completion(self, placed: int, free: int) -> Steps[_Priced | None]:
        cost, tiles = int((members(placed) ** 2).sum()), placed
        for component in self._board.components(free):
            known = component in self._cache
            best = self._cache[component] if known else (yield self._of_one(component))
            if best is None:
                return None
            cost, tiles = cost + best[0], tiles | best[1]
        return cost, tiles

    def _of_one(self, component: int) -> Steps[_Priced | None]:
        found = []
        for placed, free in self._board.branches(component):
            best = yield self.completion(placed, free)
            if best:
                found.append(best)
        return self._cache.keep(component, min(found, default=None), _PRICE_BYTES)
