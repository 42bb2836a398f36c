"""`find` against full listings, with both solvers."""

import pickle
import random
from dataclasses import replace

import pytest
from listings import gaps, has_traits, least_translate, listing
from oracles import complements, is_aperiodic, small_rhythms
from support import StopAfter, data

from vuza.catalogue import Fault, InputError, Rhythm, Stop, find
from vuza.catalogue.census.atlas import atlas_entry, formula_entry
from vuza.catalogue.finding import query, sat
from vuza.catalogue.finding.motifs import Motifs
from vuza.catalogue.rhythm import family
from vuza.catalogue.rhythm.constructions import stream_constructions

ALL = 10**6
SIX = Rhythm(72, [0, 8, 16, 18, 26, 34])


def motifs(found):
    """The motifs up to translation, after a check of each canon by the definitions."""
    for canon in found.canons:
        struck = sorted((a + b) % canon.n for a in canon.A.onsets for b in canon.B.onsets)
        assert struck == list(range(canon.n))
    return sorted(least_translate(canon.n, canon.A.onsets) for canon in found.canons)


def random_traits(rng, n, onsets):
    """Traits that one rhythm has or nearly has, so that answers are neither all nor always none."""
    own, t = gaps(n, onsets), rng.randrange(n)
    struck = [(x + t) % n for x in onsets]
    silent = sorted(set(range(n)) - set(struck))
    choices = {
        "size": len(onsets),
        "max_gap": max(min(own) + 1, max(own) + rng.choice([-1, 0, 0, 2])),
        "min_gap": min(own) + rng.choice([0, 0, 1]),
        "palindrome": True,
        "strike": rng.sample(struck, min(len(struck), rng.randint(1, 6))),
        "rest": rng.sample(silent, min(len(silent), rng.randint(1, 40))),
    }
    return {name: choices[name] for name in rng.sample(sorted(choices), rng.randint(1, 4))}


def assert_finds(n, rhythms, traits, **options):
    expected = [A for A in rhythms if has_traits(n, A, **traits)]
    found = find(n, **traits, **options, limit=ALL)
    assert (motifs(found), found.exhaustive, found.stopped) == (expected, True, False), traits
    for canon in found.canons:
        assert set(canon.A.onsets) >= set(traits.get("strike", ()))
        assert not set(canon.A.onsets) & set(traits.get("rest", ()))
        assert options.get("periodic") or is_aperiodic(n, canon.A.onsets)
        assert options.get("periodic") or is_aperiodic(n, canon.B.onsets)
    even = find(n, **traits, **options, prefer="even", limit=3)
    least = sorted(max(gaps(n, A)) for A in expected)[:3]
    assert [canon.A.longest_gap for canon in even.canons] == least, traits
    assert even.exhaustive == (len(expected) <= 3) and set(motifs(even)) <= set(expected)
    return len(expected)


@pytest.mark.parametrize(("n", "tries"), [(72, 30), (108, 15), (120, 20)])
def test_random_traits_against_the_listing(n, tries):
    rng, rhythms = random.Random(n), listing(n)
    wishes = [{}, *(random_traits(rng, n, rng.choice(rhythms)) for _ in range(tries))]
    counts = {assert_finds(n, rhythms, traits) for traits in wishes}
    assert 0 in counts and len(counts) > 2


@pytest.mark.parametrize(
    "traits",
    [
        {},
        {"min_gap": 3},
        {"size": 12, "max_gap": 17},
        {"strike": [5, 6], "rest": [7, 8, 9, 10]},
        {"size": 6, "palindrome": True, "strike": [3, 5]},
    ],
    ids=str,
)
def test_each_row_of_the_master_problem(traits):
    assert assert_finds(72, listing(72), traits, solver="gurobi")


def test_a_period_whose_blocks_have_several_profiles():
    rhythms = listing(144)
    for traits in ({"size": 12}, {"size": 24, "max_gap": 10}, {"palindrome": True}):
        assert assert_finds(144, rhythms, traits)


@pytest.mark.parametrize(("n", "size"), [(216, 6), (360, 6), (360, 10), (420, 6)])
def test_the_totals_of_the_atlas(n, size):
    sides = [
        zip(t.block.sizes, t.totals.translation_classes, strict=True) for t in atlas_entry(n).tables
    ]
    found = find(n, size=size, limit=ALL)
    assert len(found.canons) == sum(count for side in sides for k, count in side if k == size)


@pytest.mark.parametrize(("solver", "step"), [("cover", 1), ("gurobi", 4)])
def test_complements_against_backtracking(solver, step):
    rng, counts = random.Random(1), set()
    for B in small_rhythms(random.Random(13))[::step]:
        every = sorted({least_translate(B.n, A) for A in complements(B)})
        if len(every) < 100:
            traits = random_traits(rng, B.n, rng.choice(every)) if every else {}
            options = {"complements_of": B, "solver": solver}
            counts.add(assert_finds(B.n, every, {}, periodic=True, **options))
            counts.add(assert_finds(B.n, every, traits, periodic=True, **options))
            vuza = [A for A in every if B.n > 1 and B.aperiodic and is_aperiodic(B.n, A)]
            assert_finds(B.n, vuza, {}, **options)
    assert 0 in counts and len(counts) > 2


def test_the_fixed_side_is_kept_as_it_was_given():
    B = SIX.rotated(5)
    found = find(72, complements_of=B)
    assert [canon.B for canon in found.canons] == [B] * 6 and found.exhaustive


@pytest.mark.parametrize(
    "row", data("traits")["traits"], ids=lambda row: "{n}-{size}".format(**row)
)
def test_the_known_traits(row):
    n, size, least = row["n"], row["size"], row["least_longest_gap"]
    (best,) = find(n, size=size, prefer="even", limit=1).canons
    assert best.A.longest_gap == least and best.is_vuza
    none = find(n, voices=n // size, max_gap=least - 1)
    assert (none.canons, none.exhaustive) == ((), True) and "proved" in none.reason
    if "with_it" in row:
        greatest = row["greatest_shortest_gap"]
        assert len(find(n, size=size, max_gap=least).canons) == row["with_it"]
        assert len(find(n, size=size, palindrome=True, limit=ALL).canons) == row["palindromes"]
        assert find(n, size=size, min_gap=greatest, limit=1).canons
        assert not find(n, size=size, min_gap=greatest + 1).canons


def test_undecided_attempts_lose_nothing(monkeypatch):
    monkeypatch.setattr(sat, "_CONFLICTS_PER_ATTEMPT", 1)
    monkeypatch.setattr(sat, "_CUT_LITERALS", 0)
    assert_finds(120, listing(120), {})
    assert_finds(120, listing(120), {"palindrome": True, "strike": [3, 11]})


def test_the_limit():
    answers = [find(72, limit=limit) for limit in (8, 9, 10)]
    assert [(len(found.canons), found.exhaustive) for found in answers] == [
        (8, False),
        (9, True),
        (9, True),
    ]
    assert "are more" in answers[0].reason and not answers[0].stopped
    assert len(find(108).canons) == 10 and find(108) == pickle.loads(pickle.dumps(find(108)))


@pytest.mark.parametrize("prefer", [None, "even"])
def test_a_stop_gives_what_was_found_and_claims_nothing(prefer):
    counts = set()
    for checks in range(0, 100, 10):
        found = find(108, prefer=prefer, limit=300, stop=StopAfter(checks))
        if found.stopped:
            assert not found.exhaustive and found.reason.startswith("Stopped")
            assert set(motifs(found)) <= set(listing(108))
            counts.add(len(found.canons))
        else:
            assert motifs(found) == listing(108)
    assert 0 in counts and len(counts) > 2


@pytest.mark.parametrize(
    ("n", "options", "words"),
    [
        (100, {}, "nearest periods that have one are 72 and 108"),
        (180, {"voices": 9}, "6, 10, 12, 15, 18 or 30"),
        (72, {"size": 7}, "6 or 12 onsets"),
        (99_000, {"voices": 7}, "no Vuza canon with 7 voices"),
        (99_000, {"voices": 6, "max_gap": 5}, "no room"),
        (72, {"complements_of": Rhythm(72, [0, 1, 3])}, "does not tile"),
        (72, {"complements_of": SIX, "voices": 12}, "6 voices"),
        (72, {"complements_of": Rhythm(72, [0, 36])}, "period 36. `periodic`"),
        (12, {"complements_of": Rhythm(12, [0, 1, 5])}, "Z_12 has no Vuza canon"),
    ],
)
def test_none_with_no_search(n, options, words):
    found = find(n, **options, stop=Stop(0))
    assert (found.canons, found.exhaustive, found.stopped) == ((), True, False)
    assert words in found.reason


def test_nothing_is_called_exhaustive_where_t2_is_not_proved(monkeypatch):
    monkeypatch.setattr(family, "T2_PROVED_BELOW", 36)
    for options in ({"size": 6}, {"size": 30, "max_gap": 7}):
        found = find(180, **options, limit=ALL)
        assert not found.exhaustive and not found.stopped and "(T2)" in found.reason
    assert find(180, size=15).exhaustive  # 15 and 12 have two primes each


def test_a_period_m_r_does_not_assume_t2():
    """At 1860 = 60·31, (T2) follows from that in Z_60. At 12,600 = 1800·7 it is open."""
    found = find(1860, size=30, strike=[0, 60])  # a coloured tile has no gcd 60
    assert (found.canons, found.exhaustive, "(T2)" in found.reason) == ((), True, False)
    assert find(1860, size=30, limit=1).canons[0].is_vuza
    assert not family.t2_is_proved(12_600, 30)


def test_draws_answer_an_easy_question_about_the_longest_periods():
    found = find(99_816, size=6, limit=2, stop=Stop(120))
    assert [canon.A.size for canon in found.canons] == [6, 6] and not found.stopped


def test_draws_and_the_search_together_give_each_rhythm_once(monkeypatch):
    monkeypatch.setattr(query, "period_tables", lambda n, *_: formula_entry(n).tables)
    found = find(120, limit=ALL)
    assert found.exhaustive and sorted(canon.A.onsets for canon in found.canons) == listing(120)


def test_a_large_period_with_one_side_fixed():
    B = next(stream_constructions(2310)).A
    found = find(2310, complements_of=B, limit=2)
    assert len(motifs(found)) == 2 and all(canon.is_vuza for canon in found.canons)


def test_a_solver_is_not_trusted(monkeypatch):
    monkeypatch.setattr(sat.SatModel, "limit_gaps", lambda self, max_gap: None)
    with pytest.raises(Fault, match="lacks the traits"):
        find(72, max_gap=17)
    complementing = Motifs.complementing
    monkeypatch.setattr(
        Motifs, "complementing", lambda B: replace(complementing(B), partner=lambda A: A)
    )
    with pytest.raises(Fault, match="failed its check"):
        find(72, complements_of=SIX)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"size": 6, "voices": 6}, "Give one of them"),
        ({"size": 0}, "1 or more"),
        ({"limit": 0}, "1 or more"),
        ({"max_gap": 2.5}, "not a whole number"),
        ({"min_gap": 9, "max_gap": 8}, "Swap"),
        ({"strike": [1], "rest": [73]}, "Pulse 1 is in both"),
        ({"strike": "0,8"}, "`strike`: .* is not a list"),
        ({"complements_of": [0, 1]}, "not a Rhythm"),
        ({"complements_of": Rhythm(12, [0])}, "period 12"),
        ({"prefer": "early"}, "Use even"),
        ({"solver": "glucose"}, "cover or gurobi"),
    ],
)
def test_a_bad_question_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        find(72, **options)
