"""Proving a search complete anew: under the stored cuts, the Master Problem is infeasible."""

from collections.abc import Callable, Collection
from contextlib import closing

from ...catalogue.exact_cover.problem import Problem
from ...catalogue.rhythm import Rhythm
from ...catalogue.runtime.stop import Stop
from ...catalogue.search.csa import cutting_sequential_algorithm
from ...catalogue.search.planning import make_plan
from ...catalogue.search.solvers import make_solver


def class_outside(
    A: Rhythm, cuts: Collection[str], stop: Stop, progress: Callable[[int], None]
) -> str | None:
    """The label of an aperiodic complement outside the cuts, or None once Gurobi proves none."""
    plan, models = make_plan(Problem.of(A.n, A.onsets), stop), 0
    with closing(make_solver(plan, "gurobi", stop, cuts)) as solver:
        for found in cutting_sequential_algorithm(solver, stop):
            if len(found.solutions):
                return Rhythm(A.n, found.solutions[0].tolist()).label
            models += found.proved
            progress(models)
    return None
