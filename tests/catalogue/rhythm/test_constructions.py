from math import prod

import pytest
from support import data

from vuza.catalogue.errors import InputError
from vuza.catalogue.notation.reader import read_rhythm
from vuza.catalogue.rhythm.constructions import (
    construct,
    is_vuza_period,
    nearest_periods,
    parameter_choices,
    vuza_periods,
    why_no_canon,
)


def is_vuza_canon(n, A, B):
    periodic = any(
        {(x + k) % n for x in X} == set(X) for X in (A, B) for k in range(1, n) if not n % k
    )
    return sorted((a + b) % n for a in A for b in B) == list(range(n)) and not periodic


def test_the_periods():
    assert vuza_periods(288) == [
        72,
        108,
        120,
        144,
        168,
        180,
        200,
        216,
        240,
        252,
        264,
        270,
        280,
        288,
    ]
    assert len(vuza_periods(900)) == 74


def test_the_theorem_agrees_with_the_constructions():
    for n in range(1, 3000):
        assert is_vuza_period(n) == bool(parameter_choices(n)) == (why_no_canon(n) == "")


def test_every_construction_is_a_vuza_canon():
    for n in vuza_periods(900):
        for canon in construct(n):
            assert prod(canon.parameters) == n
            assert is_vuza_canon(n, canon.A.onsets, canon.B.onsets)
            assert read_rhythm(n, canon.parameters.formula).rhythm == canon.A


def test_the_benchmark_motifs_are_constructed():
    motifs = {
        n: {canon.A.onsets for canon in construct(n)}
        for n in (72, 108, 120, 144, 168, 180, 420, 900)
    }
    instances = data("benchmark")["instances"]
    assert [each["id"] for each in instances if tuple(each["A"]) not in motifs[each["n"]]] == [7]


@pytest.mark.parametrize(
    ("n", "form"),
    [
        (7, "p^α"),
        (64, "p^α"),
        (96, "p^α·q"),
        (36, "p²q²"),
        (30, "pqr"),
        (60, "p²qr"),
        (210, "pqrs"),
    ],
)
def test_the_reason_names_the_form(n, form):
    assert f"form {form}," in why_no_canon(n)
    assert construct(n) == []


def test_nearest_periods():
    assert nearest_periods(1) == [72]
    assert nearest_periods(108) == [72, 120]
    assert len(nearest_periods(100_000)) == 1
    with pytest.raises(InputError):
        nearest_periods(10**12)


def test_periods_command(vuza):
    found = vuza.json("periods")
    assert len(found) == 74
    assert found[0] == {"n": 72, "constructions": [{"p1": 2, "n1": 2, "p2": 3, "n2": 3, "n3": 2}]}
    assert vuza("periods", "--up-to", 100).stdout.splitlines()[1].split() == [
        "72",
        "2^3·3^2",
        "1",
        "6",
    ]
    assert vuza.json("periods", "--up-to", 71) == []
    assert "out of range" in vuza("periods", "--up-to", 10**12, status=2).stderr


def test_construct_command(vuza):
    assert "8I_3 ⊕ 18I_2 = {0, 8, 16, 18, 26, 34}" in vuza("construct", 72).stdout
    canons = vuza.json("construct", 120)
    assert [is_vuza_canon(120, canon["A"], canon["B"]) for canon in canons] == [True, True]
    none = vuza("construct", 100).stdout
    assert "p²q²" in none and "72 and 108" in none
    assert vuza.json("construct", 100) == []
    assert not vuza.db.exists()
