"""The look-up against counts of complements, and a period's tables from each source."""

import random

import pytest
from listings import listing
from oracles import small_rhythms

from vuza.catalogue import (
    InputError,
    Rhythm,
    Stop,
    Stopped,
    classify,
    construct,
    count,
    find,
    random_canons,
)
from vuza.catalogue.census import periods
from vuza.catalogue.census.atlas import atlas_entry, atlas_periods
from vuza.catalogue.census.periods import period_tables, vuza_sizes
from vuza.catalogue.census.tables import blocks_of
from vuza.catalogue.rhythm import family
from vuza.catalogue.rhythm.constructions import parameter_choices
from vuza.catalogue.rhythm.family import standard_complement

SIX = Rhythm(72, [0, 8, 16, 18, 26, 34])


@pytest.fixture
def no_atlas(monkeypatch):
    monkeypatch.setattr(periods, "atlas_entry", lambda n: None)
    monkeypatch.setattr(periods, "_computed", {})


def assert_agrees_with_the_count(A):
    known, counted = classify(A), count(A)
    is_vuza = A.n > 1 and A.aperiodic and counted.translation_classes > 0
    expected = (counted.translation_classes, counted.affine_classes) if is_vuza else (0, 0)
    assert (known.is_vuza, known.partners, known.affine_partners) == (is_vuza, *expected), A
    assert (known.partner is not None) == is_vuza
    assert not is_vuza or (known.partner.tiles_with(A) and known.partner.aperiodic)
    return known


@pytest.mark.parametrize("n", [72, 108, 120, 144])
def test_a_rhythm_of_each_profile(n):
    for A in {(A := Rhythm(n, onsets)).profile: A for onsets in listing(n)}.values():
        assert assert_agrees_with_the_count(A.rotated(7)).is_vuza


@pytest.mark.parametrize("n", [120, 144, 180])
def test_tiles_of_every_block(n):
    reasons = set()
    for S in (S for block in blocks_of(n) for S in block.S):
        found = find(
            n, complements_of=Rhythm(n, standard_complement(n, S)), periodic=True, limit=20
        )
        tiles = {canon.A.family: canon.A for canon in found.canons}.values()
        reasons |= {assert_agrees_with_the_count(A).reason for A in tiles}
    assert any("by the profiles" in reason for reason in reasons)


def test_small_rhythms():
    for A in small_rhythms(random.Random(13))[::4]:
        assert_agrees_with_the_count(A)


def test_the_record():
    record = classify(SIX).as_dict()
    assert SIX.tiles_with(Rhythm(72, record.pop("partner"))) and record.pop("reason")
    assert record == {"is_vuza": True, "profile": [2, 8, 18], "partners": 6, "affine_partners": 2}


def test_outside_the_atlas_it_takes_tables_or_does_not_know(no_atlas):
    assert (classify(SIX).is_vuza, classify(SIX).partners) == (None, None)
    assert classify(Rhythm(72, [0, 1, 3])).is_vuza is False
    assert classify(SIX, tables=atlas_entry(72).tables).partners == 6
    with pytest.raises(InputError, match="not the tables of period 72"):
        classify(SIX, tables=atlas_entry(108).tables)


def test_no_exact_count_where_t2_is_not_proved(monkeypatch):
    monkeypatch.setattr(family, "T2_PROVED_BELOW", 36)
    known = classify(construct(180)[0].A)
    assert (known.is_vuza, known.partners) == (True, None)


def test_a_rhythm_of_a_long_period_m_r_is_looked_up_with_exact_counts():
    canon = next(random_canons(1860, voices=62, seed=1))
    for side in (canon.A, canon.B):
        known = classify(side)
        assert known.is_vuza and known.partners > known.affine_partners > 0
    assert count(canon.B).translation_classes == classify(canon.B).partners
    without_t2 = Rhythm(1860, {*range(30), 30, 46, 51, 55} - {1, 6, 10, 15})
    assert (without_t2.t1, without_t2.t2) == (True, False)
    assert "Z_60, and so of Z_1860" in classify(without_t2).reason


def test_tables_are_computed_once_and_under_the_stop(no_atlas):
    with pytest.raises(Stopped):
        period_tables(120, None, Stop(0))
    assert find(120, stop=Stop(0)).stopped
    shipped = [table.figures() for table in atlas_entry(120).tables]
    assert [t.figures() for t in period_tables(120, None, Stop(), sizes=[12])] == shipped[1:]
    for stop in (Stop(), Stop(0)):
        assert [table.figures() for table in period_tables(120, None, stop)] == shipped


def test_the_sizes_are_those_of_the_atlas_and_of_the_construction():
    for n in atlas_periods():
        sizes = {size for table in atlas_entry(n).tables for size in table.block.sizes}
        assert vuza_sizes(n) == sorted(sizes)
    for n in range(1, 3000):
        motifs = {choice.n1 * choice.n2 for choice in parameter_choices(n)}
        assert vuza_sizes(n) == sorted(motifs | {n // size for size in motifs})
