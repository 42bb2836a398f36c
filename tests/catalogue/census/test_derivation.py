"""The tables of blocks: against the reference figures, a naive twin, and interrupted runs."""

import math
import random
from itertools import combinations

import pytest
from support import StopAfter, data

from vuza.catalogue import Rhythm, Stop, Stopped, count
from vuza.catalogue.census import derivation
from vuza.catalogue.census.derivation import _union, tables_of
from vuza.catalogue.census.tables import FIGURES, Table, blocks_of, period_figures
from vuza.catalogue.counting.compiled import witness
from vuza.catalogue.counting.tally import Tally
from vuza.catalogue.runtime.recursion import Job
from vuza.catalogue.runtime.stop import silent
from vuza.catalogue.runtime.workers import Workers

KNOWN = {period["n"]: period for period in data("census")["periods"]}


@pytest.mark.parametrize("n", KNOWN)
def test_the_tables_have_the_reference_totals(n):
    tables, known = tables_of(n), KNOWN[n]
    assert period_figures(t.totals for t in tables) == {name: known[name] for name in FIGURES}
    blocks = sorted(known["blocks"], key=lambda block: (block["sizes"], block["S"]))
    assert [{key: t.as_dict()[key] for key in blocks[0]} for t in tables] == blocks
    assert [Table.from_dict(n, table.as_dict()) for table in tables] == tables


@pytest.mark.parametrize("n", [72, 108, 144])
def test_the_profiles_equal_counting_every_set_of_free_gcds(n):
    tally, tables = Tally(Stop()), {table.block: table for table in tables_of(n)}

    def classes(problem):
        return Job(tally.translation_classes(problem)).finish(Stop())

    for block in blocks_of(n):
        exactly, expected = {}, {}
        for k in range(len(block.free) + 1):
            for gcds in map(frozenset, combinations(block.free, k)):
                if partners := classes(block.problem(1, gcds)):
                    within = classes(block.problem(0, block.others(gcds)))
                    exactly[gcds] = within - sum(v for less, v in exactly.items() if less < gcds)
                    expected |= {gcds: (exactly[gcds], partners)} if exactly[gcds] else {}
        profiles = tables.get(block, Table(block)).profiles
        assert {p.gcds: (p.translation_classes, p.partners) for p in profiles} == expected


@pytest.mark.parametrize("n", [144, 180, 216])
def test_each_side_of_an_example_has_the_partners_that_count_finds(n):
    for table in tables_of(n):
        for rhythm in (Rhythm(n, side) for p in table.profiles for side in (p.A, p.B)):
            counted = count(rhythm)
            assert table.partners(rhythm) == (counted.translation_classes, counted.affine_classes)
            assert table.partner(rhythm).tiles_with(rhythm)


@pytest.mark.parametrize("seed", range(10))
def test_inclusion_and_exclusion_counts_each_member_once(seed):
    chance = random.Random(seed)
    sets = [frozenset(chance.sample(range(8), chance.randrange(1, 5))) for _ in range(56)]
    profiles, terms = sets[:6], _union(sets[:6])
    for B in sets[6:]:
        weight = sum(k for gcds, k in terms.items() if not B & gcds)
        assert weight == any(not B & gcds for gcds in profiles)


def test_a_derivation_stopped_again_and_again_gives_the_same_tables():
    notes, done, stops = {block: {} for block in blocks_of(180)}, {}, 0
    while left := [block for block in notes if block not in done]:
        try:
            for state in derivation.derive(left, notes.get, math.inf, Workers(), StopAfter(150)):
                done |= {state.block: state.table} if state.done else {}
        except Stopped:
            stops += 1
            assert stops < 200
    assert stops > 3
    assert [done[block] for block in notes if done[block].profiles] == tables_of(180)


def test_workers_share_a_block_and_give_the_same_tables():
    with Workers(2) as workers:
        tables = derivation.fresh_tables(240, blocks_of(240), workers, Stop(), silent)
    assert [table for table in tables if table.profiles] == tables_of(240)


def test_a_piece_past_its_limit_leaves_the_block_without_a_table():
    blocks = [tables_of(72)[0].block]
    *_, state = derivation.derive(blocks, lambda _: {}, 0, Workers(), Stop())
    assert state.done and state.unknown and state.table is None


@pytest.mark.parametrize("n", [144, 216])
def test_counting_in_place_of_the_search_for_required_gcds_gives_the_same_tables(n, monkeypatch):
    searched = tables_of(n)
    monkeypatch.setattr(witness, "_PATIENCE", -math.inf)
    assert tables_of(n) == searched
