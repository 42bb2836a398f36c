"""The independent checks, against the definitions."""

import random
from itertools import combinations
from math import gcd

import numpy as np
from support import data

from vuza.catalogue.independent.definitions import (
    cyclotomic_flags,
    divisors,
    invariants,
    orbit_sizes,
)
from vuza.catalogue.independent.plain_count import plain_count
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime.stop import Stop


def naive_orbit(n, onsets):
    """The least form of each translation class in the affine class."""
    multiples = [[u * x % n for x in onsets] for u in range(1, n + 1) if gcd(u, n) == 1]
    return {min(tuple(sorted((x - a) % n for x in M)) for a in M) for M in multiples}


def samples():
    rng = random.Random(6)
    for _ in range(60):
        n = rng.randint(1, 40)
        size = rng.randint(1, n)
        yield n, [sorted([0, *rng.sample(range(1, n), size - 1)]) for _ in range(4)]
    for _ in range(6):  # long runs of equal intervals, which keep many rotations tied
        yield 90, [sorted({*range(0, 90, 2), rng.randrange(1, 90, 2)} - {2 * rng.randint(1, 44)})]
        yield 64, [sorted(set(range(64)) - set(rng.sample(range(1, 64), 2)))]
    yield 96, [list(range(0, 96, 2))]


def test_forms_agree_with_the_definitions():
    for n, rhythms in samples():
        rhythms = [tuple(each) for each in rhythms] + [min(naive_orbit(n, r)) for r in rhythms]
        orbits = [naive_orbit(n, each) for each in rhythms]
        expected = [len(o) * (r == min(o)) for r, o in zip(rhythms, orbits, strict=True)]
        assert orbit_sizes(n, np.array(rhythms), Stop()).tolist() == expected
        for onsets, flags in zip(rhythms, cyclotomic_flags(n, np.array(rhythms)), strict=True):
            A = Rhythm(n, onsets)
            assert tuple(np.array(divisors(n)[1:])[flags]) == A.R
            assert invariants(n, A.size, A.R) == (A.S, A.t1, A.t2, A.aperiodic)


def test_the_plain_count_agrees_with_brute_force():
    for n, size in [(1, 1), (8, 4), (12, 2), (12, 3), (12, 4), (16, 4)]:
        others = [Rhythm(n, B) for B in combinations(range(n), n // size)]
        others = [B for B in others if B.aperiodic and B.onsets[0] == 0]
        for rest in list(combinations(range(1, n), size - 1))[:: 1 if n < 16 else 9]:
            A = Rhythm(n, (0, *rest))
            expected = sum(map(A.tiles_with, others)) // (n // size)
            assert plain_count(n, A.onsets, Stop()) == expected


def test_the_plain_count_gives_the_published_figures():
    for each in data("benchmark")["instances"]:
        assert plain_count(each["n"], each["A"], Stop()) == each["translation_classes"]
