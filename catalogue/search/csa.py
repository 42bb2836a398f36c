"""The Cutting Sequential Algorithm: find a complement outside the cuts, cut its orbit, go on.

This is Algorithm 1 of Auricchio, Ferrarini and Lanzarotto, "An Integer Linear Programming Model for
Tilings". There, every cut goes into one Master Problem, which gets slower with each: the *tail
effect*. Here the Master Problem is restricted to one node of a tree at a time. The cuts of a node
go when it is finished, since the tree then keeps its classes out of later nodes.
"""

from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np

from ..counting.tally import Tally
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from .solvers import Solver, SolverName, make_solver
from .tree import WHOLE, Part, Path, Plan, forced_period

_COUNT_SECONDS = 0.3
"""Solutions of one period that take longer than this to count are taken to be the most."""


class Found(NamedTuple):
    solutions: np.ndarray
    """Aperiodic complements, one to a row. A class can come again from another node."""
    proved: bool
    """Whether the solver showed that the node holds no further class."""
    rest: Part | None
    """Where to go on, with any solver and in any process. None at the end."""


def cutting_sequential_algorithm(solver: Solver, stop: Stop, part: Part = WHOLE) -> Iterator[Found]:
    """Yield a member of every affine class of aperiodic complements, node by node."""
    tree = solver.tree
    path: Path | None = part.start
    # Invariant: each class that is first met before `path` has been yielded, or was cut already.
    while path is not None:
        stop.check()
        solutions, proved = tree.no_solutions, False
        # The Master Problem, with some b_x fixed and the classes of earlier nodes cut.
        if node := tree.node(path):
            # Find a complement outside the cuts and cut its orbit, until there is none (`proved`)
            # or the solver finds the node too large.
            solutions, proved = solver.solve(node)
        # Go on: into a node that was too large, and otherwise past it.
        path = (*path, 0) if node and not proved else tree.after(path, part.depth)
        yield Found(solutions, proved, None if path is None else Part(path, part.depth))


def make_plan(problem: Problem, stop: Stop, tally: Tally | None = None) -> Plan:
    """Any plan is right. The quickest breaks the period that the most solutions have."""
    n, tally = problem.n, tally or Tally(stop)
    if period := forced_period(problem, stop):
        return Plan(problem, n // period)
    periodic = {1: -1.0}
    for p in primes(n):
        job = Job(tally.with_period(problem, n // p))
        counted = job.advance(stop.within(_COUNT_SECONDS))
        periodic[p] = job.finish(stop) if counted else float("inf")
    return Plan(problem, max(periodic, key=periodic.__getitem__))


def whole_search(
    problem: Problem, name: SolverName, stop: Stop, cuts: Collection[str] = ()
) -> Generator[Found, None, None]:
    """The algorithm from start to end, in this process, on a solver of its own.

    >>> from vuza.catalogue import Rhythm
    >>> search = whole_search(Problem.of(72, [0, 8, 16, 18, 26, 34]), "cover", Stop())
    >>> sorted(Rhythm(72, B).canonical.onsets for found in search for B in found.solutions.tolist())
    [(0, 1, 4, 7, 13, 24, 28, 37, 43, 48, 49, 52), (0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53)]
    """
    with closing(make_solver(make_plan(problem, stop), name, stop, cuts)) as solver:
        yield from cutting_sequential_algorithm(solver, stop)
