"""Sketches, and searches over many periods, against known values and full listings."""

import random

import pytest
from listings import gaps, has_traits, least_translate, listing
from oracles import complements
from support import StopAfter, data

from vuza.catalogue import InputError, Rhythm, find, read_rhythm
from vuza.catalogue.finding import sat, searches

CLAVE = Rhythm(16, [0, 3, 6, 10, 12])
PERIODS = 72, 108, 120


def distance(sketch, onsets):
    return sum((x in onsets) != (x in sketch.onsets) for x in range(sketch.n))


def least_distance(sketch, n, onsets, strike=(), rest=(), **_):
    rotations = ({(x + t) % n for x in onsets} for t in range(n))
    fitting = (each for each in rotations if each >= set(strike) and each.isdisjoint(rest))
    return min(distance(sketch, each) for each in fitting)


def assert_nearest(rhythms, sketch, traits, limit, **options):
    """`rhythms` are pairs of a period and some onsets."""
    even = options.get("prefer")
    ranks = {
        (n, A): (least_distance(sketch, n, A, **traits), even and max(gaps(n, A)), n)
        for n, A in rhythms
        if has_traits(n, A, **traits)
    }
    found = find(near=sketch, limit=limit, **traits, **options)
    motifs = [(canon.n, least_translate(canon.n, canon.A.onsets)) for canon in found.canons]
    assert len(set(motifs)) == len(motifs)
    assert [ranks[motif] for motif in motifs] == sorted(ranks.values())[:limit], (sketch, traits)
    for canon, motif in zip(found.canons, motifs, strict=True):
        assert canon.distance == distance(sketch, canon.A.onsets) == ranks[motif][0]
        assert set(canon.A.onsets) >= set(traits.get("strike", ()))
    assert found.nearest_proved and not found.stopped
    assert len(ranks) == limit or found.exhaustive == (len(ranks) < limit)


def random_sketch(rng, longest):
    length = rng.randint(1, longest)
    return Rhythm(length, rng.sample(range(length), rng.randint(1, min(length, 12))))


@pytest.mark.parametrize("row", data("near")["nearest"], ids=lambda row: f"{row['n']}")
def test_the_known_distances_and_numbers_of_motifs(row):
    sketch, limit = read_rhythm(None, row["sketch"]).rhythm, min(row["motifs"], 100) + 1
    found = find(row["n"], voices=row["voices"], near=sketch, limit=limit)
    distances = [distance(sketch, canon.A.onsets) for canon in found.canons]
    assert distances == sorted(distances) == [canon.distance for canon in found.canons]
    assert distances[0] == row["distance"] and found.nearest_proved
    assert distances.count(row["distance"]) == min(row["motifs"], limit)


@pytest.mark.parametrize("seed", range(24))
def test_random_sketches_and_traits_over_three_periods(seed):
    rng = random.Random(seed)
    choices = {"palindrome": True, "max_gap": 20, "min_gap": 2, "size": 12}
    choices |= {"strike": rng.sample(range(30), 2), "rest": range(40, 45)}
    traits = dict(rng.sample(sorted(choices.items()), seed % 3))
    rhythms = [(n, A) for n in PERIODS for A in listing(n)]
    options = {"up_to": 120, "prefer": "even" if seed % 4 == 0 else None}
    assert_nearest(rhythms, random_sketch(rng, 72), traits, rng.choice([1, 5, 30]), **options)


@pytest.mark.parametrize("traits", [{}, {"strike": [1, 9]}])
def test_gurobi_agrees(traits):
    rhythms = [(72, A) for A in listing(72)]
    assert_nearest(rhythms, CLAVE, traits, 4, n=72, solver="gurobi")


def test_undecided_attempts_lose_nothing(monkeypatch):
    monkeypatch.setattr(sat, "_CONFLICTS_PER_ATTEMPT", 1)
    rhythms = [(108, A) for A in listing(108)]
    for seed in range(3):
        assert_nearest(rhythms, random_sketch(random.Random(seed), 60), {}, 7, n=108)


@pytest.mark.parametrize("solver", ["cover", "gurobi"])
@pytest.mark.parametrize("traits", [{}, {"palindrome": True}])
def test_among_the_complements_of_a_rhythm(solver, traits):
    B = Rhythm(12, [0, 4, 8])
    rhythms = {(12, least_translate(12, A)) for A in complements(B)}
    options = {"complements_of": B, "periodic": True, "solver": solver}
    assert_nearest(rhythms, Rhythm(8, [0, 3, 6]), traits, 4, **options)


def test_a_stop_never_claims_the_nearest():
    outcomes = set()
    for checks in (1, 30, 60, 90, 120, 10**6):
        found = find(108, near=CLAVE, limit=100, stop=StopAfter(checks))
        assert found.nearest_proved == (not found.stopped) == ("is proved" in found.reason)
        outcomes.add((found.stopped, bool(found.canons)))
    assert outcomes == {(True, False), (True, True), (False, True)}


@pytest.mark.parametrize("traits", [{"max_gap": 14}, {"palindrome": True}, {"strike": [0, 1, 80]}])
def test_any_search_takes_the_shorter_periods_first(traits):
    periods = [n for n in PERIODS if n > max(traits.get("strike", [0]))]
    wanted = [(n, A) for n in periods for A in listing(n) if has_traits(n, A, **traits)]
    found = find(up_to=120, limit=10**6, **traits)
    assert sorted((c.n, least_translate(c.n, c.A.onsets)) for c in found.canons) == wanted
    assert found.exhaustive and "to 120" in found.reason and found.nearest_proved is None
    first = find(up_to=120, limit=5, **traits).canons
    assert [canon.n for canon in first] == [n for n, _ in wanted[:5]]
    even = find(up_to=120, limit=8, prefer="even", **traits).canons
    ranks = sorted((max(gaps(n, A)), n) for n, A in wanted)
    assert [(canon.A.longest_gap, canon.n) for canon in even] == ranks[:8]


def test_a_range_with_no_such_canon_is_a_proved_none():
    for found in (find(up_to=71), find(voices=8), find(min_period=73, up_to=107, near=CLAVE)):
        assert found.exhaustive and not found.canons and "That is for the periods" in found.reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 72, "near": Rhythm(73, [0])}, "The sketch has 73 pulses"),
        ({"near": Rhythm(361, [0])}, "Raise `up_to`"),
        ({"near": "x..x"}, "`near`: .* is not a Rhythm"),
        ({"n": 72, "up_to": 100}, "not both"),
        ({"up_to": 1800}, "1,799 at most"),
        ({"up_to": 0}, "1 or more"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        find(**arguments)


def test_in_a_long_period_draws_answer_and_no_model_is_built(monkeypatch):
    monkeypatch.delattr(searches.MotifSearch, "_build")
    found = find(5856, near=Rhythm(8, [0, 3, 6]), strike=[3], limit=2)
    assert [canon.distance for canon in found.canons] == [0, 0] and found.nearest_proved
    assert all(c.is_vuza and c.A.onsets[:3] == (0, 3, 6) for c in found.canons)


def test_models_are_given_up_for_memory_and_then_the_search_is(monkeypatch):
    question = {"near": Rhythm(16, [0, 1, 2, 3, 6, 10, 12]), "limit": 5}
    expected = [canon.distance for canon in find(144, **question).canons]
    monkeypatch.setattr(searches, "MODELS_BYTES", 400_000)
    assert [canon.distance for canon in find(144, **question).canons] == expected
    monkeypatch.setattr(searches, "MODELS_BYTES", 0)
    stopped = find(144, limit=10_000)
    assert stopped.stopped and not stopped.exhaustive and "memory limit" in stopped.reason
