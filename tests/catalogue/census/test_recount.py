"""The second counter passes right tables, and fails wrong ones that look consistent."""

from dataclasses import replace

import pytest

from vuza.catalogue import Stop, atlas
from vuza.catalogue.census.atlas import formula_entry
from vuza.catalogue.census.cases import Answers, Question
from vuza.catalogue.census.derivation import table_of
from vuza.catalogue.census.recount import layered_recount_agrees, recount_agrees
from vuza.catalogue.census.tables import Table

RICH = max(atlas(216)[0].tables, key=lambda table: len(table.profiles))


@pytest.mark.parametrize("table", [*atlas(144)[0].tables, RICH])
def test_a_right_table_passes(table):
    assert recount_agrees(table, Stop(), affine=True)


@pytest.mark.parametrize("lost", RICH.profiles)
def test_a_table_derived_without_one_profile_fails(lost):
    answers = Answers(RICH.block, {}, Stop())
    examples = {p.gcds: (p.A, p.B) for p in RICH.profiles if p != lost}
    table = table_of(RICH.block, examples, answers.counts)
    assert not recount_agrees(table, Stop(), affine=False)


def test_a_block_said_to_be_empty_fails():
    assert not recount_agrees(Table(RICH.block), Stop(), affine=False)


def test_a_false_proof_of_emptiness_by_the_kernel_fails(monkeypatch):
    monkeypatch.setattr(
        "vuza.catalogue.counting.compiled.witness.aperiodic_witness", lambda *_: None
    )
    assert not Answers(RICH.block, {}, Stop()).exists(Question(0, frozenset()))
    assert not recount_agrees(Table(RICH.block), Stop(), affine=False)


def test_a_wrong_affine_count_fails_only_the_affine_pass():
    first, *others = RICH.profiles
    table = replace(RICH, profiles=(replace(first, affine_partners=1), *others))
    assert recount_agrees(table, Stop(), affine=False)
    assert not recount_agrees(table, Stop(), affine=True)


LAYERED = max(formula_entry(360).tables, key=lambda table: len(table.profiles))


@pytest.mark.parametrize("seconds", [0, 10])
def test_the_right_tables_of_a_formula_pass_with_or_without_shortcuts(monkeypatch, seconds):
    monkeypatch.setattr("vuza.catalogue.census.recount._SHORTCUT_SECONDS", seconds)
    for table in (*formula_entry(120).tables, *formula_entry(420).tables, LAYERED):
        assert layered_recount_agrees(table, Stop(), affine=table.block.n != 420)


@pytest.mark.parametrize("lost", LAYERED.profiles)
def test_a_formula_derived_without_one_row_fails(lost):
    """The rows above it take over its rhythms, so that all the counts are right."""
    answers = Answers(LAYERED.block, {}, Stop())
    examples = {p.gcds: (p.A, p.B) for p in LAYERED.profiles if p != lost}
    table = table_of(LAYERED.block, examples, answers.counts, LAYERED.layers)
    assert not layered_recount_agrees(table, Stop(), affine=False)


def test_a_formula_with_an_empty_block_or_a_wrong_count_fails():
    assert not layered_recount_agrees(Table(LAYERED.block, layers=5), Stop(), affine=False)
    first, *others = LAYERED.profiles
    for name, affine in (
        ("partners", False),
        ("translation_classes", False),
        ("affine_partners", True),
    ):
        wrong = replace(first, **{name: getattr(first, name) + 1})
        table = replace(LAYERED, profiles=(wrong, *others))
        assert not layered_recount_agrees(table, Stop(), affine=True)
        assert layered_recount_agrees(table, Stop(), affine=False) == affine
