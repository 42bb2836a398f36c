"""The shipped atlas: whole, consistent, equal to what is derived now, and as the manual says."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from listings import listing
from support import data

from vuza.catalogue import Fault, InputError, Rhythm, Stop, formula, vuza_periods
from vuza.catalogue.census import atlas as shipped
from vuza.catalogue.census.atlas import (
    Entry,
    atlas,
    atlas_entry,
    atlas_periods,
    census_periods,
    formula_entry,
)
from vuza.catalogue.census.derivation import tables_of
from vuza.catalogue.census.periods import vuza_sizes
from vuza.catalogue.census.references import (
    PUBLISHED,
    disagreements_with_references,
    formula_agrees,
)
from vuza.catalogue.census.tables import FIGURES, Table, period_figures
from vuza.db.verify.atlas import Claim, holds


def test_it_has_a_census_of_every_period_up_to_900_and_of_none_from_1800():
    assert len(vuza_periods(900)) == 74
    assert set(vuza_periods(900)) <= set(census_periods()) <= set(atlas_periods())
    assert list(vuza_periods(1799)) == atlas_periods()


@pytest.mark.parametrize("n", atlas_periods())
def test_an_entry_is_sound_and_passes_the_cheap_checks_that_it_claims(n):
    entry = atlas_entry(n)
    for table in entry.tables:
        assert table.is_sound()
        assert table.totals.canons == sum(
            p.translation_classes * p.partners for p in table.profiles
        )
    assert {size for table in entry.tables for size in table.block.sizes} == set(vuza_sizes(n))
    assert entry.figures == period_figures(table.totals for table in entry.tables)
    for check in ("formula", "published") if n in census_periods() else ():
        for affine, claimed in [(False, entry.checks), (True, entry.affine_checks)]:
            assert holds(Claim(check, affine), entry, Stop()) == (check in claimed)
    assert ("published" in entry.checks) == (PUBLISHED.get(n) == (entry.rhythms, entry.canons))


def test_a_period_m_r_comes_from_its_formula_and_says_so():
    (entry,) = atlas(1896)
    assert (entry.m, entry.scope, entry.checks) == (24, "all", ())
    assert entry.affine_canons == data("layers")["periods"][0]["affine_canons"]
    assert "24·r" in entry.evidence and "single method" in entry.evidence
    assert [each.n for each in atlas(73, up_to=120)] == [73, 72, 108, 120]
    assert atlas(up_to=2000)[-1].n > 1900


@pytest.mark.parametrize("n", [120, 168])
def test_the_rows_of_a_formula_hold_the_listed_rhythms(n):
    """Each rhythm of a full listing is in one table, with the partners that the census gives it."""
    layered, counted, in_rows = formula_entry(n).tables, atlas_entry(n).tables, Counter()
    for A in (Rhythm(n, onsets) for onsets in listing(n)):
        (table,) = (table for table in layered if table.partner(A))
        assert A.tiles_with(table.partner(A))
        assert table.partners(A) == max(each.partners(A) for each in counted)
        side, rows = table.rows_with(A)
        in_rows.update(() if side else rows)
    assert in_rows == {row: row.translation_classes for t in layered for row in t.profiles}


@pytest.mark.parametrize("figure", ["translation_classes", "affine_classes", "affine_partners"])
def test_a_formula_is_compared_with_a_census_row_by_row(figure):
    """The totals stay as they are: one row gains what another loses."""
    entry = atlas_entry(792)
    table = next(t for t in entry.tables if len({row.partners for row in t.profiles}) > 1)
    first, *others, last = sorted(table.profiles, key=lambda row: row.partners)
    rows = [replace(r, **{figure: getattr(r, figure) + k}) for r, k in [(first, 1), (last, -1)]]
    altered = replace(table, profiles=(*rows, *others))
    tables = tuple(altered if each is table else each for each in entry.tables)
    assert formula_agrees(formula(72), entry)
    assert not formula_agrees(formula(72), replace(entry, source=tables))


def test_it_equals_the_totals_of_the_census_by_cases():
    for n, *figures in data("census_by_cases")["periods"]:
        assert [getattr(atlas_entry(n), name) for name in FIGURES] == figures, n


@pytest.mark.parametrize("n", [300, 324, 336, 400, 675, 888])
def test_deriving_a_period_again_gives_its_entry(n):
    assert [t.figures() for t in tables_of(n)] == [t.figures() for t in atlas_entry(n).tables]


def test_a_block_that_differs_is_named():
    table = atlas_entry(120).tables[0]
    wrong = replace(table, profiles=(replace(table.profiles[0], partners=17),))
    assert disagreements_with_references(120, [table]) == []
    for each in (wrong, Table(table.block)):
        assert "S_A = [3, 4]" in disagreements_with_references(120, [each])[0]


def test_an_entry_says_what_no_second_method_has_checked():
    unchecked = Entry.of(72, atlas_entry(72).tables, "1")
    assert "single method" in unchecked.evidence and "single method" in unchecked.checks_text
    assert "affine totals rest on a single" in replace(unchecked, checks=("formula",)).evidence
    assert "single" not in atlas_entry(72).evidence


def test_a_file_reads_back_and_an_edited_one_is_a_fault(tmp_path, monkeypatch):
    entry = atlas_entry(144)
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)
    path = shipped.ship(entry)
    assert (census_periods(), atlas(144)) == ([144], [entry])
    (tmp_path / "168.json").write_text(
        json.dumps(json.loads(path.read_text()) | {"n": 168, "canons": 1})
    )
    with pytest.raises(Fault, match=r"168\.json .*not the sums"):
        atlas_entry(168)


def test_a_period_outside_it_names_the_remedy():
    with pytest.raises(InputError, match="vuza census 1800"):
        atlas(1800)
