"""The totals of the canons of full rank."""

import json
from itertools import product

import pytest
from oracles import naive_solutions
from support import data, sample

from vuza.catalogue import Fault, Rhythm, Stop, atlas
from vuza.catalogue.census import full_rank
from vuza.catalogue.census.atlas import atlas_periods
from vuza.catalogue.census.atlas import full_rank as shipped
from vuza.catalogue.census.full_rank import szabo_pairs
from vuza.db import verify_atlas
from vuza.db.verify import atlas as verifying


def test_the_atlas_has_a_checked_total_for_every_period_below_1800():
    entries = {entry.n: entry for entry in atlas()}
    assert all(entry.full_rank_check for entry in entries.values())
    assert [n for n, entry in entries.items() if entry.full_rank_canons != 0] == [900, 1260, 1764]
    for n, canons in data("structure")["full_rank_canons"].items():
        assert entries[int(n)].as_dict()["full_rank_canons"] == canons
    assert [entry.full_rank_canons for entry in atlas(73, 1896)] == [0, None]


def test_a_fresh_count_gives_the_atlas():
    for n in sorted({900, 1260, *sample(atlas_periods(), 10)}):
        assert verifying.fresh_full_rank(n, Stop()) == shipped.shipped_full_rank()[n]


def test_the_known_examples_lie_under_a_row():
    for example in data("structure")["full_rank_examples"]:
        sides = [Rhythm(example["n"], example[side]) for side in "AB"]
        assert any(
            (A.S, B.S) == row.block.S
            and row.block.others(row.gcds).isdisjoint(A.profile)
            and row.gcds.isdisjoint(B.profile)
            for row in shipped.shipped_full_rank()[example["n"]].rows
            for A, B in (sides, sides[::-1])
        )


def test_only_free_gcds_decide_whether_a_side_generates():
    """The inversion rests on this, and no short period has a total that would show a fault."""
    seen = set()
    for table, side in product((t for e in atlas(72, 108, 120) for t in e.tables), (0, 1)):
        block = table.block
        for onsets in (naive_solutions(table.problems(side)[0], with_0=True) or [])[:300]:
            A = Rhythm(block.n, onsets)
            free = set(A.profile).intersection(block.free)
            needed = [p for p in (2, 3, 5) if block.n % p == 0 and p not in A.S]
            assert all(any(e % p for e in free) for p in needed) == (A.subgroup_index == 1)
            seen.add(A.subgroup_index == 1)
    assert seen == {True, False}


def test_szabo_pairs_against_every_choice_of_columns():
    sizes = 2, 3, 5
    columns = [
        (axis, frozenset(x for x in product(*map(range, sizes)) if x[:axis] + x[axis + 1 :] == at))
        for axis in range(3)
        for at in product(*map(range, sizes[:axis] + sizes[axis + 1 :]))
    ]

    def ways(rest, axes):
        if not rest:
            return len(axes) == 3
        (axis, points), *rest = rest
        apart = [each for each in rest if each[1].isdisjoint(points)]
        return ways(rest, axes) + (sizes[axis] - 1) * ways(apart, axes | {axis})

    assert szabo_pairs(900) == 1 * 3 * 125 * ways(columns, frozenset()) // 30
    assert szabo_pairs(1260) is None


@pytest.fixture
def copy(tmp_path, monkeypatch):
    (file := tmp_path / "full_rank.json").write_bytes(shipped.FILE.read_bytes())
    monkeypatch.setattr(shipped, "FILE", file)
    return file


def test_verify_finds_a_wrong_total(copy):
    assert "canons of full rank" in {check.claim for check in verify_atlas(n=72).checks}
    row = {"S": [[3, 4], [2, 8, 9]], "gcds": [], "rhythms": 3, "partners": 6}
    copy.write_text(json.dumps({"72": {"canons": 18, "check": "Sands's theorem", "rows": [row]}}))
    assert "full rank differs" in verify_atlas(n=72).problems[0]
    copy.write_text(json.dumps({"72": {"canons": 17, "check": None, "rows": [row]}}))
    assert "damaged" in verify_atlas(n=72).problems[0]


def test_a_second_method_that_disagrees_is_a_fault(monkeypatch):
    monkeypatch.setattr(full_rank, "_shifts", lambda p, a, b: 1)
    with pytest.raises(Fault, match="fail the check 'Szabó pairs'"):
        verifying.fresh_full_rank(900, Stop())


def test_shipping_a_total_again_changes_nothing(copy):
    before = copy.read_bytes()
    shipped.ship_full_rank(900, shipped.shipped_full_rank()[900])
    assert copy.read_bytes() == before
