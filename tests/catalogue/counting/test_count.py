import random
from math import gcd

import pytest
from oracles import aperiodic_complements, small_rhythms
from support import StopAfter, data

from vuza.catalogue.checking.counts import count, count_in_time
from vuza.catalogue.counting.tally import Count
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime.stop import Stop

ROWS = data("rhythms")["rhythms"]
KNOWN = [row for row in ROWS if "affine_classes" in row] + data("benchmark")["instances"]


def classes(A, stop):
    counts = count_in_time(A, stop)
    return counts["translation_classes"], counts["affine_classes"]


def naive_counts(A):
    n = A.n

    def form(B):
        return min(tuple(sorted((x - b) % n for x in B)) for b in B)

    forms = {form(B) for B in aperiodic_complements(A)}
    units = [u for u in range(n) if gcd(u, n) == 1]
    return len(forms), len({min(form([u * x for x in B]) for u in units) for B in forms})


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: str(row.get("id") or row["note"]))
def test_the_known_counts(row):
    counts = classes(Rhythm(row["n"], row["A"]), Stop())
    assert counts == (row["translation_classes"], row["affine_classes"])


def test_against_brute_force():
    positive = 0
    for A in small_rhythms(random.Random(2)):
        expected = naive_counts(A)
        assert classes(A, Stop()) == expected, A
        assert count(A) == Count(*expected), A
        positive += expected[0] > expected[1]
    assert positive > 10


def test_a_stop_leaves_a_count_unknown_and_never_wrong():
    A = Rhythm(108, [0, 12, 24, 27, 39, 51])
    seen = {classes(A, StopAfter(int(1.3**k))) for k in range(45)}
    assert seen == {(None, None), (252, None), (252, 30)}


def test_the_command(vuza):
    words = "count", 900, "100I_3 ⊕ 18I_2"
    result = vuza.json(*words)
    assert (result["translation_classes"], result["affine_classes"]) == (67783088736, 847342320)
    assert "847,342,320" in vuza(*words).stdout
    assert not list(vuza.folder.iterdir())


def test_a_count_of_thousands_of_digits(vuza):
    # The complements of {0, n/2} take one pulse from each opposite pair, and none is periodic.
    digits = vuza("count", 2**15, f"0,{2**14}").stdout.splitlines()[1].split()[-1].split(",")
    expected = 2 ** (2**14 - 15)
    assert [int(group) for group in digits] == [
        expected // 1000**k % 1000 for k in reversed(range(len(digits)))
    ]
    assert expected < 1000 ** len(digits)


def test_the_time_limit(vuza):
    words = "count", 900, *ROWS[-1]["A"], "--time-limit", 0
    result = vuza.json(*words, status=3)
    assert result["translation_classes"] is result["affine_classes"] is None
    assert vuza(*words, status=3).stdout.count("unknown") == 3
