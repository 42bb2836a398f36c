"""Each kind of clause against its definition, on random sets."""

import random
from itertools import combinations
from math import gcd

import pytest
from listings import gaps
from pysat.solvers import Minisat22

from vuza.catalogue import Stop
from vuza.catalogue.finding.sat import Clauses
from vuza.catalogue.rhythm.arithmetic import divisors


def verdicts(n, sets, write, *arguments):
    with Minisat22() as solver:
        write(Clauses(n, solver.add_clause, Stop()), *arguments)
        return [solver.solve([x + 1 if x in B else -x - 1 for x in range(n)]) for B in sets]


def random_sets(n):
    rng = random.Random(n)
    return [sorted(rng.sample(range(n), rng.randint(1, min(n, 5)))) for _ in range(60)]


@pytest.mark.parametrize("n", [2, 12, 17, 34, 60, 77, 210, 323])
def test_avoiding_a_gcd(n):
    sets = random_sets(n) + [[1, x] for x in range(2, n)]
    for d in divisors(n)[:-1]:
        expected = [all(gcd(x - y, n) != d for x, y in combinations(B, 2)) for B in sets]
        assert verdicts(n, sets, Clauses.avoid, d) == expected


@pytest.mark.parametrize("n", [2, 9, 16, 21])
def test_gaps(n):
    sets = random_sets(n)
    for G in range(1, n + 1):
        assert verdicts(n, sets, Clauses.gaps_at_most, G) == [max(gaps(n, B)) <= G for B in sets]
    for G in range(2, n + 1):
        assert verdicts(n, sets, Clauses.gaps_at_least, G) == [min(gaps(n, B)) >= G for B in sets]


def test_periods_and_mirrors():
    sets = [list(B) for k in range(1, 7) for B in combinations(range(6), k)]
    for m in (2, 3):
        expected = [{(x + m) % 6 for x in B} != set(B) for B in sets]
        assert verdicts(6, sets, Clauses.break_period, m) == expected
    for c in (0, 1):
        expected = [{(c - x) % 6 for x in B} == set(B) for B in sets]
        assert verdicts(6, sets, Clauses.mirror, c) == expected
