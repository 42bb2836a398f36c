import random
from itertools import combinations

import pytest
from oracles import complements

from vuza.catalogue import InputError, Rhythm, Stop, check
from vuza.catalogue.checking.cyclotomic import by_theorems, possible_periods
from vuza.catalogue.checking.tiling import check_integers

FAILS_T2 = [36, 55, *range(2, 30)]
"""0 and 1 of I_30, with their residues mod 5 swapped. Its size has three primes."""


def naive_period(onsets):
    """Newman: a set of diameter d that tiles Z does so with a period of at most 2^d.

    From the left, the first silent pulse can only be struck by the set's least onset. So follow
    each pattern of pulses that are struck ahead, and take the shortest cycle.
    """
    tile, periods = sum(1 << x - min(onsets) for x in onsets), []
    for start in range(1 << max(onsets) - min(onsets)):
        ahead, seen = start, set()
        while ahead not in seen and (ahead & 1 or not ahead & tile):
            seen.add(ahead)
            ahead = (ahead if ahead & 1 else ahead | tile) >> 1
        if seen and ahead == start:
            periods.append(len(seen))
    return min(periods, default=None)


def test_every_small_set_against_brute_force():
    periods = set()
    for size in range(10):
        for rest in combinations(range(1, 10), size):
            verdict, n = check_integers([0, *rest]), naive_period([0, *rest])
            assert (verdict.tiles, verdict.n) == (n is not None, n), rest
            assert n is None or n in possible_periods([0, *rest], verdict.S, Stop())
            periods.add(n)
    assert {None, 1, 2, 8, 9, 12, 16} <= periods


def test_a_tile_of_any_period_tiles_the_integers_with_a_divisor_of_it():
    rng = random.Random(1)
    for B in rng.sample(complements(Rhythm(72, [0, 8, 16, 18, 26, 34])), 20):
        lifted = [x + 72 * rng.randint(-(10**15), 10**15) for x in B]
        assert check_integers(lifted).n == 72
    assert check_integers([0, 2**40]).n == 2**41


def test_a_failure_of_t2_that_no_theorem_covers_is_searched():
    known = by_theorems(FAILS_T2, Stop())
    assert (known.tiles, known.t1, known.t2) == (None, True, False)
    assert check_integers(FAILS_T2).tiles is False
    assert check_integers(FAILS_T2, stop=Stop(0)).tiles is None
    assert not any(complements(Rhythm(n, FAILS_T2)) for n in (60, 90, 120, 150))


def test_a_failure_of_t1_says_when_it_is_only_so_in_this_period():
    for n in (12, 10):
        reason = check(Rhythm(n, [0, 1, 4, 5])).tiles_reason
        assert f"only so in Z_{n}" in reason and "least period 8" in reason
    assert "only so" not in check(Rhythm(12, [0, 1, 3])).tiles_reason


@pytest.mark.parametrize("onsets", [[], [0, 0], [0, 0.5]])
def test_bad_sets(onsets):
    with pytest.raises(InputError):
        check_integers(onsets)
