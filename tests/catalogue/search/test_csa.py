"""The algorithm by itself: where it can be taken up again, and what it claims on the way."""

from contextlib import closing

import pytest
from oracles import naive_classes
from support import StopAfter

from vuza.catalogue import Rhythm
from vuza.catalogue.errors import Stopped
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search import cover, master_problem
from vuza.catalogue.search.csa import cutting_sequential_algorithm
from vuza.catalogue.search.solvers import make_solver
from vuza.catalogue.search.tree import WHOLE, Plan

N, A = 24, (0, 8, 16)
PLAN = Plan(Problem.of(N, A), 2)


@pytest.fixture(params=["cover", "gurobi"])
def solver(request, monkeypatch):
    """A solver that takes only small nodes, so that the walk has many."""
    monkeypatch.setattr(cover, "MOST_SOLUTIONS", 30)
    monkeypatch.setattr(master_problem, "MOST_HITS", 8)
    with closing(make_solver(PLAN, request.param, Stop())) as solver:
        yield solver


def classes(walk):
    return {Rhythm(N, B).canonical.onsets for found in walk for B in found.solutions.tolist()}


def test_what_came_before_and_the_rest_are_every_class(solver):
    walk = list(cutting_sequential_algorithm(solver, Stop()))
    assert len(walk) > 10
    assert [found.rest is None for found in walk] == [False] * (len(walk) - 1) + [True]
    for k in range(0, len(walk) - 1, len(walk) // 4):
        rest = cutting_sequential_algorithm(solver, Stop(), walk[k].rest)
        assert classes(walk[: k + 1]) | classes(rest) == set(naive_classes(N, A))


def test_the_halves_of_a_part_share_no_node(solver):
    part = next(f.rest for f in cutting_sequential_algorithm(solver, Stop()) if f.rest.divisible)
    walks = [list(cutting_sequential_algorithm(solver, Stop(), half)) for half in part.halves()]
    first, second = ({found.rest.start[0] for found in walk if found.rest} for walk in walks)
    assert first == {0} and 0 not in second
    assert classes(walks[0]) | classes(walks[1]) == set(naive_classes(N, A))


def test_a_stop_is_an_error_and_never_looks_like_the_end(solver):
    seen = []
    with pytest.raises(Stopped):
        for found in cutting_sequential_algorithm(solver, StopAfter(3), WHOLE):
            seen.append(found.rest)
    assert len(seen) == 3 and None not in seen
