"""Traits against their definitions."""

import random
from itertools import combinations
from math import gcd

import numpy as np
import pytest
from oracles import small_rhythms

from vuza.catalogue import Fault, InputError, Rhythm, construct
from vuza.catalogue.rhythm.canon import Canon, found_canon

RHYTHMS = small_rhythms(random.Random(13)) + [canon.B for canon in construct(180)]


def test_gaps_palindromes_and_profiles():
    for A in RHYTHMS:
        n, onsets = A.n, set(A.onsets)
        gaps = [next(k for k in range(1, n + 1) if (x + k) % n in onsets) for x in A.onsets]
        assert (list(A.gaps), A.shortest_gap, A.longest_gap) == (gaps, min(gaps), max(gaps))
        assert A.palindrome == any({(c - x) % n for x in onsets} == onsets for c in range(n))
        assert list(A.profile) == sorted({gcd(x - y, n) for x, y in combinations(onsets, 2)})
    assert {A.palindrome for A in RHYTHMS} == {True, False}


def test_a_palindrome_with_gaps_as_long_as_a_period_can_be():
    assert Rhythm(100_000, [0, 56_000]).palindrome
    assert not Rhythm(100_000, [0, 1, 56_001]).palindrome


def test_a_spectrum_is_an_orthogonal_basis():
    for A in RHYTHMS:
        assert (A.spectrum is not None) == (A.t1 and A.t2)
        if A.spectrum:
            characters = np.exp(2j * np.pi * np.outer(A.spectrum, A.onsets) / A.n)
            assert np.allclose(characters @ characters.conj().T, A.size * np.eye(A.size))


def test_the_record_of_traits():
    assert Rhythm(7, [0, 1, 3]).traits() == {
        "subgroup_index": 1,
        "expression": "{0, 1, 3}",
        "gaps": [1, 2, 4],
        "longest_gap": 4,
        "shortest_gap": 1,
        "palindrome": False,
        "profile": [1],
        "spectrum": None,
    }


def test_a_canon_is_checked_when_it_is_made():
    A, B = Rhythm(8, [0, 1]), Rhythm(8, [0, 2, 4, 6])
    with pytest.raises(InputError, match="do not tile"):
        Canon(A, Rhythm(8, [0, 1, 4, 6]))
    with pytest.raises(Fault, match="failed its check"):
        found_canon(A, A)
    with pytest.raises(Fault, match="periodic"):
        found_canon(A, B)
    assert found_canon(A, B, vuza=False) == Canon(A, B)
