"""Each variation keeps the partners, and the lists of them are whole."""

import random
from itertools import combinations
from math import gcd

import pytest
from oracles import small_rhythms

from vuza.catalogue import InputError, Rhythm, construct
from vuza.catalogue.rhythm import traits
from vuza.catalogue.rhythm.arithmetic import factorisation

CANONS = [canon for n in (72, 108, 180) for canon in construct(n)]
RHYTHMS = small_rhythms(random.Random(13))[::3] + [canon.B for canon in CANONS[:3]]


def up_to_translation(n, onsets):
    return min(tuple(sorted((x - y) % n for x in onsets)) for y in onsets)


def multiples(A):
    return [[u * x % A.n for x in A.onsets] for u in range(A.n) if gcd(u, A.n) == 1]


def test_each_variation_of_a_side_gives_a_vuza_canon():
    for canon in CANONS:
        for A, B in ((canon.A, canon.B), (canon.B, canon.A)):
            for varied in (
                A.rotated(-5),
                A.reversed(),
                A.most_even(),
                *A.images(),
                *A.neighbours(),
            ):
                assert varied.tiles_with(B) and varied.aperiodic and varied.profile == A.profile


def test_rotations_and_images_are_distinct_and_whole():
    for A in RHYTHMS:
        rotations = list(A.rotations())
        assert len(rotations) == len(set(rotations))
        assert set(rotations) == {Rhythm(A.n, [x + c for x in A.onsets]) for c in range(A.n)}
        images = [up_to_translation(A.n, image.onsets) for image in A.images()]
        assert sorted(images) == sorted({up_to_translation(A.n, image) for image in multiples(A)})
        assert next(A.images()) == A == A.reversed().reversed()


@pytest.mark.parametrize("chunk", [1, 2**18])
def test_the_most_even_image(chunk, monkeypatch):
    monkeypatch.setattr(traits, "_CHUNK_ONSETS", chunk)
    for A in RHYTHMS:
        even = A.most_even()
        best = min(sorted(Rhythm(A.n, image).gaps, reverse=True) for image in multiples(A))
        assert sorted(even.gaps, reverse=True) == best
        assert even.label == A.label and even.most_even() == even


def test_neighbours_are_all_the_exchanges():
    for A in RHYTHMS:
        n, expected = A.n, set()
        for p, top in factorisation(n):
            power = p**top
            pulse = {(x % power, x % (n // power)): x for x in range(n)}
            for q in (p**k for k in range(1, top + 1)):
                for r, s in combinations(range(q), 2):
                    if (s - r) % (q // p):
                        continue
                    moved = [x + {r: s - r, s: r - s}.get(x % q, 0) for x in A.onsets]
                    pairs = zip(moved, A.onsets, strict=True)
                    image = [pulse[y % power, x % (n // power)] for y, x in pairs]
                    expected.add(up_to_translation(n, image))
        found = [up_to_translation(n, neighbour.onsets) for neighbour in A.neighbours()]
        assert sorted(found) == sorted(expected - {up_to_translation(n, A.onsets)})


def test_a_bad_variation_is_refused():
    A = Rhythm(12, [0, 1])
    with pytest.raises(InputError, match="prime to it"):
        A.multiplied(3)
    with pytest.raises(InputError, match="is not a whole"):
        A.rotated(0.5)
