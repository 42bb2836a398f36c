"""Whole periods and even examples, against the census and the definitions."""

from dataclasses import replace
from math import gcd

import pytest
from listings import gaps, least_translate, listing
from support import data

from vuza.catalogue import Fault, InputError
from vuza.catalogue.census.atlas import atlas_entry
from vuza.catalogue.census.periods import known_tables, vuza_sizes
from vuza.catalogue.finding import examples
from vuza.catalogue.finding.examples import even_example


@pytest.mark.parametrize("n", [72, 108, 120])
def test_all_canons_are_the_pairs_of_a_census_that_tile(n):
    rhythms = listing(n)
    expected = [
        (A, B)
        for A in rhythms
        for B in rhythms
        if len(A) < len(B) == n // len(A) and len({(a + b) % n for a in A for b in B}) == n
    ]
    canons = examples.all_canons(n)
    listed = [
        (least_translate(n, each.A.onsets), least_translate(n, each.B.onsets)) for each in canons
    ]
    assert sorted(listed) == sorted(expected)


@pytest.mark.parametrize("n", examples.periods_with_few_canons())
def test_the_listing_has_the_known_totals(n):
    (known,) = (each for each in data("census")["periods"] if each["n"] == n)
    assert len(set(examples.all_canons(n))) == known["canons"]
    assert len(examples.labelled_rhythms(n)) == known["affine_rhythms"]


def test_a_listing_that_misses_the_total_is_a_fault(monkeypatch):
    monkeypatch.setattr(examples, "atlas_entry", lambda n: replace(atlas_entry(n), canons=19))
    with pytest.raises(Fault, match="do not add up"):
        examples.all_canons(72)


@pytest.mark.parametrize("n", [73, 180, 1800])
def test_other_periods_are_refused(n):
    with pytest.raises(InputError, match=f"vuza census {n}"):
        examples.all_canons(n)


@pytest.mark.parametrize("n", [72, 144, 420, 1800, 1896])
def test_there_is_an_example_for_each_number_of_voices_and_no_multiple_is_more_even(n):
    for voices in vuza_sizes(n):
        canon = even_example(n, voices, known_tables(n) or ())
        assert canon.is_vuza and canon.voices == voices
        multiples = (
            sorted(u * x % n for x in canon.A.onsets) for u in range(n // 2) if gcd(u, n) == 1
        )
        assert canon.A.longest_gap == min(max(gaps(n, each)) for each in multiples)
