"""The operators of a rhythm, and what a notebook shows."""

import cmath
import random
from itertools import combinations
from math import gcd
from xml.etree import ElementTree

import numpy as np
import pytest

from vuza.catalogue import Canon, InputError, Rhythm, construct, formula

A = Rhythm(72, [0, 8, 16, 18, 26, 34])


def rhythms():
    rng = random.Random(1)
    for n in (*range(1, 25), 72, 360):
        for size in {1, min(3, n), rng.randint(1, n), n}:
            yield Rhythm(n, rng.sample(range(n), size))


def test_the_operators_are_those_of_a_set():
    for A in rhythms():
        n, members = A.n, set(A.onsets)
        assert (len(A), list(A), Rhythm(n, A)) == (len(members), sorted(members), A)
        assert [x for x in range(-n, 2 * n) if x in A] == [
            x for x in range(-n, 2 * n) if x % n in members
        ]
        assert set(A + 3) == set(3 + A) == set(A - (n - 3)) == {(x + 3) % n for x in members}
        assert set(-A) == {-x % n for x in members} and 5 - A == -A + 5
        if len(multiples := {5 * x % n for x in members}) == len(A):
            assert set(5 * A) == set(A * 5) == multiples


def test_the_invariants_are_as_defined():
    for A in rhythms():
        distances = [min(y - x, A.n - y + x) for x, y in combinations(A, 2)]
        assert A.interval_vector == tuple(map(distances.count, range(1, A.n // 2 + 1)))
        assert A.subgroup_index == gcd(A.n, *distances)
        roots = {d: cmath.exp(2j * cmath.pi / d) for d in range(2, A.n + 1) if A.n % d == 0}
        assert tuple(d for d, root in roots.items() if abs(A.polynomial(root)) < 1e-9) == A.R


def test_a_tiling_is_a_direct_sum():
    (canon,) = construct(72)
    assert canon.A + canon.B == sum([canon.A, canon.B]) == Rhythm(72, range(72))


def test_the_integers_of_numpy_are_integers():
    assert np.int64(5) * A == 5 * A and np.int32(3) + A == A + 3 and np.int8(8) in A
    assert "8" not in A and 8.5 not in A


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda: A + A, r"pulse 8 is both 0 \+ 8 and 8 \+ 0"),
        (lambda: A + Rhythm(12, [0]), "periods 72 and 12 differ"),
        (lambda: 9 * A, "merges two onsets"),
        (lambda: A + 0.5, "not a whole number"),
        (lambda: A * A, "not a whole number"),
    ],
)
def test_what_has_no_meaning_is_refused(work, words):
    with pytest.raises(InputError, match=words):
        work()


def test_a_notebook_gets_a_picture_and_the_expression():
    (built,) = construct(72)
    for shown, marks in (A, 6), (built, 72), (Canon(built.A, built.B), 72):
        html = shown._repr_html_()
        ElementTree.fromstring(html.replace("<br>", "<br/>"))
        assert "8I_3 ⊕ 18I_2" in html and html.count("data-pulse") == marks
    assert len(Rhythm(100_000, range(0, 100_000, 3))._repr_html_()) < 20_000
    assert formula(24)._repr_latex_() == formula(24).latex()
