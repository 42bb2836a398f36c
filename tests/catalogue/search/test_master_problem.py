"""The model against plain backtracking, with further avoided gcds and further rows."""

from math import gcd

import pytest
from oracles import is_aperiodic, naive_complements

from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search.master_problem import MasterProblem

N, A = 24, (0, 6, 12, 18)


def model(also_avoid=()):
    master = MasterProblem(Problem.of(N, A, also_avoid), None, Stop())
    master.add_row([0], "=", 1)
    return master


def solutions(master):
    found = set()

    def cut(B):
        found.add(tuple(B))
        return [B]

    assert master.enumerate(cut)
    return found


def expected(holds):
    every = (tuple(sorted(B)) for B in naive_complements(N, A))
    return {B for B in every if is_aperiodic(N, B) and holds(B)}


@pytest.mark.parametrize("gcds", [{2}, {8}, {1}])
def test_further_gcds_are_avoided(gcds):
    right = expected(lambda B: not gcds & {gcd(x - y, N) for x in B for y in B})
    assert solutions(model(gcds)) == right
    assert bool(right) == (gcds != {1})


def test_further_rows_hold():
    master = model()
    master.add_row(range(1, 5), ">=", 2)
    master.add_row({1: 1, 23: -1}, "=", 0)
    master.add_row([2, 3], "<=", 1)
    right = expected(
        lambda B: len({1, 2, 3, 4} & {*B}) > 1 and (1 in B) == (23 in B) and not {2, 3} <= {*B}
    )
    assert right and solutions(master) == right
