"""A rhythm as sums and unions of progressions."""

import random

import pytest
from support import sample

from vuza.catalogue import Rhythm, construct, read_rhythm, vuza_periods
from vuza.catalogue.wording import braces


def reads_back(A):
    assert read_rhythm(A.n, A.expression).rhythm == A, A.expression
    assert len(A.expression) < len(braces(A)) or A.expression == braces(A)


def test_every_rhythm_of_a_short_period_reads_back():
    for n in range(1, 11):
        for bits in range(1, 2**n):
            reads_back(Rhythm(n, [x for x in range(n) if bits >> x & 1]))


def test_unions_of_random_progressions_read_back():
    rng = random.Random(1)
    for _ in range(150):
        n, onsets = rng.choice([60, 72, 97, 360, 1024]), set()
        for _ in range(rng.randint(1, 5)):
            start, d, e = (rng.randrange(n) for _ in range(3))
            k, m = rng.randint(1, 12), rng.randint(1, 3)
            onsets |= {(start + i * d + j * e) % n for i in range(k) for j in range(m)}
        reads_back(Rhythm(n, onsets))


@pytest.mark.parametrize("size", [300, 5000, 9000, 9990])
def test_dense_sets_read_back(size):
    reads_back(Rhythm(10_000, random.Random(size).sample(range(10_000), size)))


def test_a_constructed_canon_is_as_short_as_its_formula():
    for n in sample(vuza_periods(1800), 12):
        for canon in construct(n):
            assert len(canon.A.expression) <= len(canon.parameters.formula)
            assert len(canon.B.expression) < 100
            reads_back(canon.A)
            reads_back(canon.B)


def test_the_longest_period_is_written_briefly():
    canon = construct(99_792)[5]
    assert canon.B.size == 16_632 and len(canon.B.expression) < 200
    reads_back(canon.B)
    assert Rhythm(100_000, range(100_000)).expression == "I_100000"
