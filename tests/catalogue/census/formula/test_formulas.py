"""Whole formulas: derived, shipped, written, and held against the census."""

import ast
import json
from collections import defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pytest
from support import StopAfter, data

from vuza.catalogue import Fault, InputError, Stop, Stopped, formula, vuza_periods
from vuza.catalogue.census import agreement
from vuza.catalogue.census.formula import derivation
from vuza.catalogue.census.formula import record as shipped
from vuza.catalogue.census.formula.derivation import derive
from vuza.catalogue.census.formula.expression import Expression
from vuza.catalogue.census.formula.record import shipped_cofactors, shipped_formula
from vuza.catalogue.census.layers import has_sound_examples, layered_tables
from vuza.catalogue.rhythm.arithmetic import factorisation
from vuza.catalogue.runtime.stop import silent
from vuza.catalogue.runtime.workers import Workers


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An atlas with no formulas."""
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)
    return tmp_path


def wrong(right):
    """A formula with n more sets on one side, which is one more class at every r."""
    first, *rest = right.blocks
    sets = Expression([*first.stacks.sets.terms, (right.m, 1, 1)])
    return replace(right, blocks=(replace(first, stacks=replace(first.stacks, sets=sets)), *rest))


@pytest.mark.parametrize("known", data("formulas")["formulas"], ids=lambda known: known["m"])
def test_the_terms_of_a_separate_implementation(known, folder):
    found = formula(known["m"])
    assert found.source == "computed"
    for name in ("rhythms", "canons"):
        terms = getattr(found, name).terms
        assert sorted([power, base, c] for c, power, base in terms) == known[name]


@pytest.mark.parametrize("known", data("layers")["periods"], ids=lambda known: known["n"])
def test_the_affine_totals_of_a_separate_implementation(known, folder):
    totals = formula(known["m"]).affine_at(known["n"] // known["m"])
    assert totals == (known["affine_rhythms"], known["affine_canons"])


def test_workers_derive_the_same_formula():
    with Workers(2) as workers:
        assert agreement.fresh_formula(36, workers, Stop(), silent) == shipped_formula(36)


@pytest.mark.parametrize("m", [36, 48, 54, 60])
def test_a_shipped_formula_is_derived_again(m):
    assert derive(m) == shipped_formula(m)


def test_a_formula_is_0_just_for_the_groups_of_hajos():
    periods = set(vuza_periods(53 * 45))
    for m in range(1, 46):
        assert bool(derive(m).canons) == (53 * m in periods), m


def test_each_period_with_a_prime_to_the_first_power_has_a_formula():
    periods = [n for n in vuza_periods(900) if any(k == 1 for _, k in factorisation(n))]
    assert len(periods) == 56
    assert [n for n in periods if not shipped.cofactors_of(n)] == []


def test_every_m_up_to_250_that_has_canons_ships():
    periods = set(vuza_periods(250 * 251))
    assert {m for m in range(1, 251) if 251 * m in periods} <= set(shipped_cofactors())


def test_shipped_formulas_agree_with_the_census_and_with_each_other():
    totals = defaultdict(list)
    for m in shipped_cofactors():
        found = formula(m)
        assert has_sound_examples(found)
        for value in islice(found.values(), 8):
            totals[value.n].append((value.rhythms, value.canons, *found.affine_at(value.r)))
        for table in layered_tables(found, next(found.primes())):
            assert min(table.totals.canons, *table.totals.translation_classes) > 0
    assert {120, 168, 264} <= set(formula(24).agrees_at)
    assert totals[120] == [(62, 464, 14, 23)] * 2
    assert [n for n, pairs in totals.items() if len(set(pairs)) > 1] == []


def test_a_file_is_written_and_read_back(folder):
    assert shipped_formula(24) is None
    agreement.ship_formula(derive(24))
    assert shipped_cofactors() == [24]
    assert formula(24) == derive(24)
    assert formula(24).agrees_at[:2] == (120, 168)


def test_a_disagreement_is_a_fault(folder):
    bad = wrong(derive(24))
    shipped.ship(bad)
    with pytest.raises(Fault, match="disagrees with the census of 120"):
        formula(24)
    with pytest.raises(Fault, match="disagrees with the shipped one"):
        formula(24, derive=True)
    (folder / "24.json").unlink()
    with pytest.raises(Fault, match="disagrees with the census"):
        agreement.ship_formula(bad)
    assert shipped_cofactors() == []


@pytest.mark.parametrize("change", [{"m": 40}, {"blocks": 1}, {"blocks": [{"S": [2], "rows": []}]}])
def test_a_damaged_file_is_named(folder, change):
    path = shipped.ship(derive(24))
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(Fault, match=r"failed to read .*24\.json"):
        formula(24)


def test_a_formula_with_no_census_says_so(monkeypatch):
    assert "single method" not in formula(24).evidence
    monkeypatch.setattr(agreement, "census_periods", list)
    assert "single method" in formula(24).evidence


def test_the_text_computes_the_values():
    found = formula(60)
    assert max(map(len, found.text(60).splitlines())) <= 60
    quotients = " ".join(found.text(60).split()).removeprefix("rhythms =").split("canons =")
    code = [text.replace("·", "*").replace("^", "**").replace("/", "//") for text in quotients]
    assert [eval(text, {"r": 7, "n": 420}) for text in code] == [280229828020, 2660006696160]


@pytest.mark.parametrize("m", [0, -24, 1800, 10**5000, 24.0, "24", True], ids=type)
def test_a_bad_m_is_refused(m):
    with pytest.raises(InputError, match="from 1 to 1799"):
        formula(m)


@pytest.mark.parametrize("r", [1, 3, 25, -5, 5.0, 10**30 + 57])
def test_a_bad_r_is_refused(r):
    with pytest.raises(InputError, match=r"prime|divides"):
        formula(24).at(r)


def test_a_stop_ends_the_work_and_progress_is_told():
    told = []
    with pytest.raises(Stopped):
        derive(72, StopAfter(20_000), lambda *report: told.append(report))
    assert told[0] == ("Blocks of 72·r", 0, 20) and told == sorted(told)


def test_partners_that_need_more_layers_than_r_leave_no_formula():
    onto_three = Expression([(1, 0, 3), (-3, 0, 2), (3, 0, 1)])  # 0 at r = 2
    derivation.require_partners(60, onto_three)
    with pytest.raises(Fault, match="r = 2 is an exception"):
        derivation.require_partners(315, onto_three)


def test_the_method_shares_no_code_with_the_census():
    imported = {
        "." * node.level + (node.module or "")
        for path in Path(derivation.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.level > 1
    }
    shared = {"errors", "rhythm.arithmetic", "runtime.recursion", "runtime.stop", "version"}
    assert imported == {f"...{name}" for name in shared} | {"..shipped"}
