"""Candidates against (T2): the program's rows and the whole search, against brute force."""

from itertools import product
from random import Random

import pytest
from oracles import images, naive_candidates, naive_conditions
from support import StopAfter

from vuza.catalogue import Fault, InputError, Rhythm, Stop, Stopped, candidates
from vuza.catalogue.conjecture import query
from vuza.catalogue.conjecture.program import (
    dividing_rows,
    lacking_row,
    near_miss,
    open_solver,
    random_window,
    size_row,
)
from vuza.catalogue.conjecture.walk import least_families, walk
from vuza.catalogue.rhythm.arithmetic import divisors, totient
from vuza.catalogue.runtime import waiting

SOLVERS = "cover", "gurobi"
ALL = 10**6


def forms(found):
    return [each.rhythm.onsets for each in found.rhythms]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("n", "size", "classes"), [(12, 6, 2), (24, 6, 42), (36, 6, 207), (20, 10, 20)]
)
def test_small_groups_are_exhausted(n, size, classes, solver):
    found = candidates(n, size, limit=ALL, solver=solver)
    assert (len(found.rhythms), found.exhaustive, found.stopped) == (classes, True, False)
    assert set(forms(found)) == naive_candidates(n, size)
    assert {each.verdict.tiles for each in found.rhythms} == {False}


@pytest.mark.parametrize(("n", "size"), [(18, 6), (20, 10), (24, 6), (30, 6)])
def test_the_walk_alone_reaches_every_class(n, size):
    walked = {A for family in least_families(n, size) for A in walk(family) if A}
    assert {min(images(n, A.onsets)) for A in walked} == naive_candidates(n, size)


def test_none_is_said_exactly_where_there_is_none():
    for n, size in product(range(1, 15), repeat=2):
        found = candidates(n, size)
        assert found.exhaustive and set(forms(found)) == naive_candidates(n, size)
    for size in 7, 3125, 100_000, 10**30:
        found = candidates(100_000, size, stop=Stop(0))
        assert (found.rhythms, found.exhaustive, found.stopped) == ((), True, False)


@pytest.mark.parametrize("n", [12, 36, 60, 90, 210])
def test_the_rows_say_what_is_in_R(n):
    chance = Random(n)
    for _ in range(8):
        steps = [n // p for p in chance.sample(divisors(n)[1:4], 2)]
        fibres = (range(chance.randrange(step), n, step) for step in chance.choices(steps, k=2))
        A = Rhythm(n, {x for fibre in fibres for x in fibre})
        translates = [frozenset(each.onsets) for each in A.rotations()]
        for d in divisors(n)[1:]:
            rows, lacking = dividing_rows(range(n), d), lacking_row(range(n), d)
            assert len(rows) == totient(d)
            assert all(row.holds(translates[0]) for row in rows) == (d in A.R)
            assert any(map(lacking.holds, translates)) == (d not in A.R)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_draw_lacks_one_product_and_gains_further_divisors(solver):
    with open_solver(solver, Stop()) as solve:
        A = near_miss(least_families(120, 30)[0], solve, Random(0), Stop())
    assert A.size == 30 and naive_conditions(120, A.onsets) == (True, False)
    assert len(A.family.missing_products) == 1 and any(30 % d for d in A.R)


def test_a_large_period_is_searched_in_a_window():
    (found,) = candidates(99_966, 6, limit=1).rhythms  # 6 times a prime
    A = found.rhythm
    assert naive_conditions(6, A.onsets) == (True, False) and found.verdict.tiles is False


@pytest.mark.parametrize(("limit", "exhaustive"), [(1, False), (41, False), (42, True)])
def test_the_limit(limit, exhaustive):
    found = candidates(24, 6, limit=limit)
    assert (len(set(forms(found))), found.exhaustive, found.stopped) == (limit, exhaustive, False)
    assert ("There are more" in found.reason) != exhaustive


def test_a_walk_that_is_left_early_proves_nothing(monkeypatch):
    monkeypatch.setattr(query, "_STEPS_FOR_ONE_MORE", 1)
    found = candidates(12, 6, limit=2)
    assert not found.exhaustive and not found.stopped and "may be more" in found.reason


def test_a_seed_repeats():
    first, again, other = (forms(candidates(24, 6, limit=3, seed=seed)) for seed in (1, 1, -1))
    assert first == again != other


def test_a_stop_keeps_what_was_found_and_proves_nothing():
    stopped = [candidates(24, 6, limit=ALL, stop=StopAfter(checks)) for checks in (0, 40, 900)]
    assert all(found.stopped and not found.exhaustive for found in stopped)
    none, few, more = (set(forms(found)) for found in stopped)
    assert set() == none < few < more < naive_candidates(24, 6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_obeys_its_stop_while_it_works(solver, monkeypatch):
    monkeypatch.setattr(waiting, "_POLL_SECONDS", 0)
    window = random_window(1800, (8, 9, 25), Random(0))
    rows = [size_row(window, 30), lacking_row(window, 200)]
    rows += (row for d in (8, 9, 25, 40, 72, 225, 600, 1800) for row in dividing_rows(window, d))
    with open_solver(solver, stop := StopAfter(10**6)) as solve, pytest.raises(Stopped):
        for _ in range(20):  # on a busy machine, one solve may end before it is first looked at
            stop.checks = 1
            solve(window, rows)


@pytest.mark.parametrize("onsets", [range(6), [0, 1, 2, 3, 4, 6], [0, 1, 2]])
def test_a_wrong_solution_is_a_fault(onsets, monkeypatch):
    monkeypatch.setattr(query, "near_miss", lambda *_: Rhythm(12, onsets))
    with pytest.raises(Fault, match="bug"):
        candidates(12, 6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 100_001}, "out of range"),
        ({"size": 0}, "1 or more"),
        ({"size": 6.0}, "whole number"),
        ({"limit": 0}, "1 or more"),
        ({"seed": "1"}, "whole number"),
        ({"solver": "sat"}, "no solver"),
        ({"n": 100_000, "size": 50_000}, "at most 2,000"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        candidates(**{"n": 12, "size": 6} | options)
