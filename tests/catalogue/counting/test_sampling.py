"""Uniform draws of solutions, against full listings."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from oracles import assert_fits, is_aperiodic, naive_counts, random_problem

from vuza.catalogue import Rhythm, Stop
from vuza.catalogue.counting import sampling
from vuza.catalogue.counting.sampling import Sampler, has_more_classes
from vuza.catalogue.exact_cover.problem import Problem


def aperiodic_with_0(problem, solutions):
    return [tuple(sorted(B)) for B in solutions if 0 in B and is_aperiodic(problem.n, B)]


def odds_of_each(sampler, monkeypatch):
    """The exact probability of each solution, from every sequence of choices."""
    odds, waiting = Counter(), [((), Fraction(1))]

    class Undecided(Exception):
        pass

    def happens(some, every, choices):
        if some in (0, every):
            return bool(some)
        if (choice := next(choices, None)) is None:
            raise Undecided(Fraction(some, every))
        return choice

    monkeypatch.setattr(sampling, "_happens", happens)
    while waiting:
        made, so_far = waiting.pop()
        try:
            odds[sampler.draw(iter(made))] += so_far
        except Undecided as fork:
            (p,) = fork.args
            waiting += [((*made, True), so_far * p), ((*made, False), so_far * (1 - p))]
    return odds


@pytest.mark.parametrize("seed", range(60))
def test_each_aperiodic_solution_is_exactly_as_likely(seed, monkeypatch):
    monkeypatch.setattr(sampling, "_MOST_TRIES", 1)  # so that no draw is rejected
    monkeypatch.setattr(sampling, "_SPARSE", [256, 4][seed % 2])
    problem, solutions = random_problem(seed)
    sampler, expected = Sampler(problem, Stop()), aperiodic_with_0(problem, solutions)
    assert sampler.size == len(expected)
    if expected:
        odds = odds_of_each(sampler, monkeypatch)
        assert odds == dict.fromkeys(expected, Fraction(1, len(expected)))


@pytest.mark.parametrize("seed", range(60))
def test_a_lower_bound_is_never_too_high(seed):
    problem, solutions = random_problem(seed)
    _, classes = naive_counts(problem.n, solutions)
    for B in aperiodic_with_0(problem, solutions)[:2]:
        assert has_more_classes(problem, B, 0, Stop())
        assert not has_more_classes(problem, B, classes, Stop())


@pytest.mark.parametrize("A", [Rhythm(12, [0, 6]), Rhythm(72, [0, 8, 16, 18, 26, 34])])
def test_draws_with_rejection_fit_the_listing(A):
    sampler, chance = Sampler(Problem.of(A.n, A.onsets), Stop()), Random(1)
    drawn = Counter(sampler.draw(chance) for _ in range(30 * sampler.size))
    assert len(drawn) == sampler.size
    assert all(A.tiles_with(B := Rhythm(A.n, onsets)) and B.aperiodic for onsets in drawn)
    assert_fits(drawn, dict.fromkeys(drawn, 1))


def test_all_the_rhythms_of_a_family_give_the_same_draws():
    families = {}
    for half in combinations(range(1, 24), 2):
        A = Rhythm(48, [x + shift for x in (0, *half) for shift in (0, 24)])
        if not A.t1 or A.profile in families.get(A.family, ()):
            continue
        sampler, chance = Sampler(Problem.of(48, A.onsets), Stop()), Random(1)
        draws = tuple(sampler.draw(chance) for _ in range(5 * bool(sampler.size)))
        families.setdefault(A.family, {})[A.profile] = draws
    assert any(len(profiles) > 1 and all(profiles.values()) for profiles in families.values())
    assert all(len(set(profiles.values())) == 1 for profiles in families.values())
