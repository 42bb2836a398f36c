"""The checks that the atlas names: how they are awarded, and that `verify --atlas` runs them."""

import json
from dataclasses import replace

import pytest

from vuza.catalogue import Fault, Stop
from vuza.catalogue.census import atlas as shipped
from vuza.catalogue.census.atlas import CHECKS, Entry, atlas_entry
from vuza.catalogue.census.formula import record as formulas
from vuza.db import verify_atlas
from vuza.db.verify.atlas import Claim, holds, with_checks

OF_A_CENSUS = [check for check in CHECKS if check != "recount"]


def unchecked(n):
    return Entry.of(n, atlas_entry(n).tables, "1")


def with_one_more(entry, figure):
    """The entry with one more class of side B in its first block, and totals that add up."""
    first, *rest = entry.tables
    A, B = getattr(first.totals, figure)
    return Entry.of(
        entry.n, [replace(first, totals=replace(first.totals, **{figure: (A, B + 1)})), *rest], "1"
    )


@pytest.fixture
def claiming(tmp_path, monkeypatch):
    """Make the atlas's file of a period name other checks."""

    def ship(n, **checks):
        entry = atlas_entry(n)
        monkeypatch.setattr(shipped, "FOLDER", tmp_path)
        path = shipped.ship(entry)
        path.write_text(json.dumps(json.loads(path.read_text()) | checks))

    return ship


def test_a_check_is_awarded_where_it_applies_and_has_the_time():
    entry = with_checks(unchecked(120), most_listed=14, seconds=600)
    assert entry.checks == tuple(OF_A_CENSUS)
    assert entry.affine_checks == ("full listing", "formula", "second counter")
    assert with_checks(unchecked(108), most_listed=30, seconds=0).checks == ("published",)


@pytest.mark.parametrize("check", OF_A_CENSUS)
def test_each_check_fails_on_a_wrong_total(check):
    right = unchecked(120)
    assert holds(Claim(check, False), right, Stop())
    assert not holds(Claim(check, False), with_one_more(right, "translation_classes"), Stop())
    assert not holds(Claim(check, True), with_one_more(right, "affine_classes"), Stop())


def test_a_formula_is_recounted_and_its_check_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)  # so that 120 has only a formula
    monkeypatch.setattr(shipped, "RECOUNTS", tmp_path / "recounts.json")
    entry = atlas_entry(120)
    assert "single method" in entry.evidence
    assert not holds(Claim("recount", False), replace(entry, canons=465), Stop())
    assert not holds(Claim("second counter", False), entry, Stop())
    assert not holds(Claim("recount", False), replace(entry, source=entry.tables), Stop())
    shipped.ship(with_checks(entry, 0, 600))
    assert atlas_entry(120).affine_checks == ("recount",)
    assert "checked by: recount" in atlas_entry(120).evidence


def test_verify_recounts_a_period_that_names_that_check(monkeypatch):
    monkeypatch.setattr("vuza.db.verify.atlas.layered_recount_agrees", lambda *_, affine: False)
    monkeypatch.setattr("vuza.db.verify.atlas.cofactors_of", lambda n: [24])  # a quick one
    assert verify_atlas(n=1008).problems == ["The atlas's Z_1008 fails its check 'recount'."]


def test_a_census_that_fails_a_check_gets_none():
    with pytest.raises(Fault, match="fails the check 'formula'"):
        with_checks(with_one_more(unchecked(120), "affine_classes"), 0, 600)


def test_verify_runs_each_check_that_a_file_names():
    result = verify_atlas(n=120)
    assert result.finished and not result.problems
    assert [check.method for check in result.checks if "totals" in check.claim] == OF_A_CENSUS
    assert [check.subject for check in result.checks if "formula" in check.claim] == [
        "24·r",
        "40·r",
    ]


@pytest.mark.parametrize(
    ("n", "checks", "affine_checks", "problem"),
    [
        (72, ["made up"], [], "names a check that vuza does not have"),
        (72, ["published"], ["full listing"], "names a check that vuza does not have"),
        (72, ["formula"], [], "fails its check 'formula'"),
        (72, ["published"], ["published"], "fails its check 'published'"),
        (200, ["published"], [], "fails its check 'published'"),
    ],
)
def test_verify_refuses_a_check_that_was_not_earned(claiming, n, checks, affine_checks, problem):
    claiming(n, checks=checks, affine_checks=affine_checks)
    (found,) = verify_atlas(n=n).problems
    assert problem in found


def test_verify_derives_the_formula_of_a_period_that_has_no_census(tmp_path, monkeypatch):
    assert not verify_atlas(n=1896).problems
    right = formulas.shipped_formula(24)
    first, second = right.blocks
    row = replace(first.rows[0], example=second.rows[0].example)
    for blocks, problem in [
        ((first,), "disagrees"),
        ((replace(first, rows=(row,)), second), "example"),
    ]:
        folder = tmp_path / problem
        folder.mkdir()
        monkeypatch.setattr(formulas, "FOLDER", folder)
        formulas.ship(replace(right, blocks=blocks))
        (found,) = verify_atlas(n=1896).problems
        assert problem in found
