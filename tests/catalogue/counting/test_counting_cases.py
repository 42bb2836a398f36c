"""Counts with further avoided gcds, as a census needs them, against brute force."""

import random
from math import gcd

import pytest
from oracles import naive_counts, naive_fixed, random_problem
from search_support import listed

from vuza.catalogue.counting import tally as covers
from vuza.catalogue.counting.cosets import count_by_slices
from vuza.catalogue.counting.tally import Tally, orders
from vuza.catalogue.exact_cover.board import Board, SymmetricBoard
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm.arithmetic import divisors, primes, units
from vuza.catalogue.runtime.recursion import Job
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search.tree import Plan


def finish(steps):
    return Job(steps).finish(Stop())


@pytest.mark.parametrize("seed", range(60))
def test_every_way_of_counting_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(covers, "_WORTH_A_NORMAL_FORM", 3)
    problem, solutions = random_problem(seed)
    n, g = problem.n, gcd(problem.n, *problem.A)
    board = Board(problem, Stop())
    _, free, _ = board.propagate(0, board.everything, board.everything)
    for order in orders(g):
        assert finish(covers.Covers(board).of_all(free, order)) == len(solutions)
    for p in primes(g):
        assert finish(count_by_slices(problem, p, board, free, True)) == len(solutions)

    chance = random.Random(seed)
    for _ in range(12):
        u, c = chance.choice(units(n)), chance.choice(divisors(n)) % n
        fixed = naive_fixed(n, solutions, u, c)
        symmetric = SymmetricBoard(problem, Stop(), u, c)
        if state := symmetric.propagate(0, symmetric.usable, board.everything):
            counter = covers.Covers(symmetric, covers.Covers(board), symmetric.fixed)
            assert finish(counter.of_all(state[1], ())) == fixed
            for p in primes(g):
                assert finish(count_by_slices(problem, p, symmetric, state[1], False)) == fixed

    translation, affine = naive_counts(n, solutions)
    for p in primes(n):
        rows = listed(Plan(problem, p), "cover")
        assert len(rows) == affine
    tally = Tally(Stop())
    assert finish(tally.translation_classes(problem)) == translation
    assert finish(tally.affine_classes(problem)) == affine


def test_slices_too_many_for_floats_are_counted_exactly():
    """Each of the 144 pairs of opposite pulses takes either of two tiles."""
    problem = Problem.of(3 * 96, [0, 3 * 48])
    board = Board(problem, Stop())
    assert finish(count_by_slices(problem, 3, board, board.everything, True)) == 2**144
