"""One aperiodic solution, or a proof that there is none, by the quickest method that applies."""

from contextlib import closing
from time import monotonic

from ..counting import Tally
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from .csa import cutting_sequential_algorithm
from .earliest import earliest_solution
from .planning import make_plan
from .solvers import SolverName, make_solver
from .tree import Plan, Tree

Answer = tuple[list[int] | None, str]
_ALTERNATE_SECONDS = 0.25


def forced_period(problem: Problem, stop: Stop) -> int | None:
    """A period that one level of propagation shows every solution to have, if there is one."""
    trees = (Tree(Plan(problem, p), stop) for p in primes(problem.n))
    return next((tree.broken for tree in trees if tree.is_empty()), None)


def aperiodic_solution(
    problem: Problem, solver: SolverName, stop: Stop, early: bool = False
) -> Answer:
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


def _by_master_problem(plan: Plan, stop: Stop, early: bool) -> Answer:
    from .master_problem import MasterProblem

    tree = Tree(plan, stop)
    ruled_out = tree.board.move(0)[1] | (1 << tree.broken if tree.broken else 0)
    with closing(MasterProblem(plan.problem, tree.broken, stop)) as master:
        master.restrict(1, tree.board.everything & ~ruled_out)
        solution = master.solution(early)
    if solution is None:
        return None, "Gurobi proved the Master Problem infeasible"
    return solution, "Gurobi minimised Σ i²b_i" if early else "found by Gurobi"
