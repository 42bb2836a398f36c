"""`find` among ordinary tilings, and among the canons of full rank."""

from functools import cache
from itertools import combinations

import pytest
from oracles import naive_complements
from support import data

from vuza.catalogue import InputError, Rhythm, Stop, find
from vuza.catalogue.finding import query
from vuza.catalogue.rhythm.affine import least_rotation

ALL = 10**6
EXAMPLE = data("structure")["full_rank_examples"][0]


@cache
def tiles(n):
    """By brute force, with 0."""
    sets = (
        (0, *rest) for k in range(n) if n % (k + 1) == 0 for rest in combinations(range(1, n), k)
    )
    return [Rhythm(n, A) for A in sets if next(naive_complements(n, A), None)]


def classes(rhythms):
    return sorted({least_rotation(A.gaps) for A in rhythms})


@pytest.mark.parametrize("known", data("structure")["tiles"], ids=str)
def test_the_numbers_of_tiles(known):
    found = find(known["n"], size=known["size"], periodic=True, limit=ALL)
    assert (len(found.canons), found.exhaustive) == (known["tiles"], True)


@pytest.mark.parametrize("solver", ["cover", "gurobi"])
@pytest.mark.parametrize("n", [1, 2, 7, 8, 12, 15])
def test_every_tile_with_some_traits(n, solver):
    for traits, admits in [
        ({}, lambda A: True),
        ({"max_gap": 4}, lambda A: A.longest_gap <= 4),
        ({"palindrome": True}, lambda A: A.palindrome),
        ({"strike": [1, 4]}, lambda A: any(1 in each and 4 in each for each in A.rotations())),
        ({"voices": 4}, lambda A: 4 * A.size == n),
    ]:
        found = find(n, periodic=True, limit=ALL, solver=solver, **traits)
        gaps = sorted(least_rotation(canon.A.gaps) for canon in found.canons)
        assert (gaps, found.exhaustive) == (classes(filter(admits, tiles(n))), True)


def test_the_nearest_tiling_of_any_period():
    (canon,) = find(near=Rhythm(8, [0, 3, 6]), periodic=True, limit=1).canons
    assert (canon.n, canon.distance, canon.A.onsets) == (9, 0, (0, 3, 6))


@pytest.mark.parametrize(("n", "size"), [(100_000, 2), (65_536, None), (30_030, 210)])
def test_a_long_period_has_tilings_at_once(n, size):
    assert len(find(n, size=size, periodic=True, limit=3, stop=Stop(60)).canons) == 3


@pytest.mark.parametrize("n", [900, 1260, None])
def test_canons_of_full_rank(n):
    found = find(n, full_rank=True, limit=4)
    assert [(c.n, c.full_rank, c.is_vuza) for c in found.canons] == [(n or 900, True, True)] * 4


def test_the_search_lists_as_many_partners_as_were_counted():
    B = Rhythm(900, EXAMPLE["B"])
    found = find(complements_of=B, full_rank=True, limit=ALL)
    assert (len(found.canons), found.exhaustive) == (375, True)


@pytest.mark.parametrize("solver", ["cover", "gurobi"])
def test_a_solver_keeps_only_the_complements_that_generate(solver):
    found = find(complements_of=Rhythm(30, range(6)), periodic=True, full_rank=True, solver=solver)
    assert not found.canons and "a search ruled out" in found.reason
    assert find(900, full_rank=True, limit=1, solver=solver).canons[0].full_rank


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"n": 72}, "Sands"),
        ({"n": 840}, "exact count of full rank is 0"),
        ({"n": 900, "size": 6}, "exact count of full rank is 0"),
        ({"up_to": 899}, "periods up to 899"),
        ({"n": 60, "periodic": True}, "No canon of full rank is periodic"),
        ({"complements_of": Rhythm(120, [0, 8, 16, 30, 38, 46])}, "subgroup index 2"),
    ],
)
def test_none_of_full_rank_is_proved(asked, words):
    found = find(**asked, full_rank=True)
    assert (found.canons, found.exhaustive) == ((), True) and words in found.reason


def test_a_period_that_the_atlas_has_not_counted_is_counted_first(monkeypatch):
    monkeypatch.setattr(query, "shipped_full_rank", dict)
    assert find(1260, size=30, full_rank=True, limit=1).canons[0].full_rank
    assert find(1896, full_rank=True).exhaustive


def test_periodic_canons_of_full_rank_are_not_denied():
    with pytest.raises(InputError, match="Leave out `periodic`"):
        find(1800, periodic=True, full_rank=True)
