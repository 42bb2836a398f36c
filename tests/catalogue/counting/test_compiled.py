"""The compiled counter and its witnesses, against brute force."""

import random
import sys

import numpy as np
import pytest
from numba import njit
from oracles import (
    is_aperiodic,
    naive_counts,
    naive_counts_from_0,
    naive_fixed,
    naive_fixed_from_0,
    naive_profile,
    naive_solutions,
    random_problem,
)
from support import StopAfter

from vuza.catalogue import Stop, Stopped
from vuza.catalogue.counting.compiled import covers, kernel, witness
from vuza.catalogue.counting.compiled.classes import ClassCounter
from vuza.catalogue.counting.compiled.covers import CompiledCovers
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm.arithmetic import divisors, prime_powers, units
from vuza.catalogue.rhythm.family import standard_complement

SEEDS = range(60)
HARD = Problem.of(
    900, [a + b + c for a in range(0, 180, 36) for b in (0, 100, 200) for c in (0, 225)]
)
ACROSS_WORDS = [
    (63, {3, 9}, [1]),
    (64, {2, 16, 64}, []),
    (65, {13}, [13]),
    (66, {2, 3}, [1, 2]),
    (126, {2, 7}, [2, 6]),
    (128, {2, 4, 32, 128}, []),
    (129, {43}, [43]),
    (130, {2, 13}, [2]),
    (132, {2, 4, 11}, [22]),
    (189, {7, 9, 27}, [7]),
    (190, {2, 19}, [2]),
    (192, {2, 3, 4, 8}, []),
    (195, {5, 13}, [13]),
    (252, {3, 7, 9}, [1, 7, 18, 42]),
    (255, {5, 17}, [5]),
    (256, {2, 4, 8, 64, 256}, []),
    (258, {2, 43}, [1]),
    (260, {4, 13}, [1]),
    (315, {3, 5, 7}, []),
    (320, {2, 5, 8, 64}, [2]),
    (324, {3, 4, 9, 27}, [9]),
    (378, {2, 3, 7, 27}, []),
    (384, {2, 3, 8, 16, 32, 64}, []),
    (385, {7, 11}, [1, 7]),
    (510, {3, 5, 17}, [17]),
    (512, {2, 4, 16, 32, 64, 512}, []),
    (513, {3, 19, 27}, []),
]
"""A period near a multiple of 64, the S of a tile, and further gcds to avoid.

The primes 127, 191, 193 and 257 have no tile with a choice of complements.
"""


@pytest.mark.parametrize(("n", "S", "further"), ACROSS_WORDS, ids=[n for n, *_ in ACROSS_WORDS])
def test_counts_equal_brute_force_where_bit_sets_gain_a_word(n, S, further):
    problem = Problem.of(n, standard_complement(n, set(prime_powers(n)) - S), further)
    assert problem.sliced()[0] == 1  # or the classes would be counted in a shorter period
    with_0, classes = naive_solutions(problem, with_0=True), ClassCounter()
    translation, affine = naive_counts_from_0(n, with_0)
    assert translation > affine > 2
    assert classes.translation_classes(problem, Stop()) == translation
    assert classes.affine_classes(problem, Stop()) == affine

    chance, counter = random.Random(n), CompiledCovers(problem)
    drawn = ((chance.choice(units(n)), chance.randrange(n)) for _ in range(6))
    fixed = {f: naive_fixed_from_0(n, with_0, *f) for f in [(1, 0), (n - 1, 0), (n - 1, 1), *drawn]}
    assert {f: counter.fixed_by(f, Stop()) for f in fixed} == fixed


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_equal_brute_force(seed, monkeypatch):
    if seed % 2:  # a memo that grows and is emptied, digits that overflow, and short calls
        for name, value in [("_FIRST_ENTRIES", 1), ("MEMO_BYTES", 2000), ("_WORK_PER_CALL", 400)]:
            monkeypatch.setattr(covers, name, value)
        monkeypatch.setattr(covers, "_FIRST_DIGITS", 1)
    problem, solutions = random_problem(seed)
    n, chance, counter = problem.n, random.Random(seed), CompiledCovers(problem)
    for u, c in [(1, 0), *((chance.choice(units(n)), chance.randrange(n)) for _ in range(12))]:
        assert counter.fixed_by((u, c), Stop()) == naive_fixed(n, solutions, u, c)
    classes = ClassCounter()
    found = classes.translation_classes(problem, Stop()), classes.affine_classes(problem, Stop())
    assert found == naive_counts(n, solutions)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_witness_is_found_exactly_when_there_is_one(seed, monkeypatch):
    monkeypatch.setattr(witness, "_FIRST_NODES", 2)
    problem, solutions = random_problem(seed)
    n, chance = problem.n, random.Random(seed)
    profiles = {B: naive_profile(n, B) for B in solutions if 0 in B and is_aperiodic(n, B)}
    possible = [d for d in divisors(n)[:-1] if d not in problem.avoided]
    for share in (0, 0.3, 0.5, 0.7, 0.7, 1):
        required = {d for d in possible if chance.random() < share}
        fitting = {B for B, gcds in profiles.items() if required <= gcds}
        found = witness.aperiodic_witness(problem, required, Stop())
        assert frozenset(found) in fitting if found else not fitting


def test_counts_past_the_first_digits_are_exact():
    counter = CompiledCovers(Problem.of(600, [0, 200, 400]))
    assert counter.count(counter.start, Stop()) == 3**200


def test_the_hard_rhythm_of_period_900():
    classes, counter = ClassCounter(), CompiledCovers(HARD)
    assert counter.count(counter.start, Stop()) == 336_963_600
    assert classes.translation_classes(HARD, Stop()) == 303_360
    assert classes.affine_classes(HARD, Stop()) == 18_034


def test_a_count_obeys_its_stop():
    with pytest.raises(Stopped):
        CompiledCovers(HARD).fixed_by((1, 0), Stop(0))


def test_no_signed_integer_overflows(monkeypatch):
    """The compiler may assume that none does. Run as plain Python, NumPy reports each overflow."""
    for name, value in list(vars(kernel).items()):
        if hasattr(value, "py_func"):
            monkeypatch.setattr(kernel, name, value.py_func)
    monkeypatch.setattr(kernel, "_ones", lambda word: (int(word) % 2**64).bit_count())
    overflowing = set()

    def note(*_):
        overflowing.add(sys._getframe(1).f_code.co_name)

    counter = CompiledCovers(Problem.of(72, [0, 8, 16, 18, 26, 34]))
    with np.errstate(over="call", call=note):
        assert counter.count(counter.start, Stop()) == 1296
        assert counter.fixed_by((71, 0), Stop()) < 1296
    hashing_in_unsigned_words = {
        "_scramble",
        "_colour_leaves",
        "_sort_tree",
        "_write_key",
        "_slot",
    }
    assert "_scramble" in overflowing and overflowing <= hashing_in_unsigned_words


def test_numba_still_turns_off_reference_counting():
    """The option for that is private, so a new release may drop it or ignore it."""

    def counts_references(decorate):
        function = decorate(lambda array: array)
        function.compile("(int64[::1],)")
        return "NRT_incref" in function.inspect_llvm(function.signatures[0])

    assert counts_references(njit) and not counts_references(kernel._inner)


def test_the_stacks_of_a_count_keep_to_their_budget(monkeypatch):
    counter = CompiledCovers(HARD)
    one = sum(array.nbytes for array in counter._new_stack(counter.start))
    monkeypatch.setattr(covers, "STACK_BYTES", one)
    monkeypatch.setattr(covers, "_WORK_PER_CALL", HARD.n)
    made, new_stack = [], counter._new_stack
    monkeypatch.setattr(counter, "_new_stack", lambda state: made.append(1) or new_stack(state))
    with pytest.raises(Stopped):
        counter.count(counter.start, StopAfter(5))
    assert len(made) == 1
