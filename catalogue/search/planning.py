"""Choosing the period that the tree breaks. Any choice is right; a good one saves time."""

from ..counting import Tally
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import primes
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from .tree import Plan, Tree

_COUNT_SECONDS = 0.3
"""Solutions of one period that take longer than this to count are taken to be the most."""


def make_plan(problem: Problem, stop: Stop, tally: Tally | None = None) -> Plan:
    """Break the period that the most solutions have, since the tree then skips all of those."""
    n, tally = problem.n, tally or Tally(stop)
    periodic = {1: -1.0}
    for p in primes(n):
        if Tree(Plan(problem, p), stop).is_empty():
            return Plan(problem, p)
    for p in primes(n):
        job = Job(tally.with_period(problem, n // p))
        counted = job.advance(stop.within(_COUNT_SECONDS))
        periodic[p] = job.finish(stop) if counted else float("inf")
    return Plan(problem, max(periodic, key=periodic.__getitem__))
