import random

import pytest

from vuza.catalogue.errors import InputError
from vuza.catalogue.render.varying import vary
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.constructions import construct

(CANON,) = construct(72)


def test_steps_apply_from_the_left():
    varied = vary(CANON.A, "Rotate -3; multiply=5, rotate +1,")
    assert set(varied.onsets) == {(5 * (x - 3) + 1) % 72 for x in CANON.A.onsets}


def test_neighbours_are_counted_from_one_and_round_again():
    neighbours = list(CANON.B.neighbours())
    notes = []
    side = construct(180)[0].B
    for k in 2, (count := len(list(side.neighbours()))) + 2:
        vary(side, f"neighbour {k}", notes.append)
    told = f"It has {count} neighbours"
    assert notes == [f"{told}.", f"{told}, so neighbour {count + 2} is neighbour 2."]
    counted = [vary(CANON.B, f"neighbour {k + 1}") for k in range(len(neighbours) + 1)]
    assert counted == [*neighbours, vary(CANON.B, "neighbor")] and counted[-1] == counted[0]


@pytest.mark.parametrize("n", [108, 120, 180])
def test_varied_sides_still_make_a_vuza_canon(n):
    pick, canon = random.Random(n), construct(n)[0]
    steps = ["reverse", "even", "rotate 17", "multiply 7", "neighbour 5"]
    for _ in range(10):
        A, B = (vary(side, ",".join(pick.choices(steps, k=4))) for side in (canon.A, canon.B))
        assert sorted((a + b) % n for a in A.onsets for b in B.onsets) == list(range(n))
        assert A.aperiodic and B.aperiodic


@pytest.mark.parametrize(
    ("rhythm", "text", "message"),
    [
        (CANON.A, "rotate", "whole number to rotate by"),
        (CANON.A, "invert", "not a variation"),
        (CANON.A, "reverse," * 17, "16 at most"),
        (Rhythm(4, [0, 2]), "neighbour", "no neighbour"),
        (Rhythm(90_000, range(9000)), "even", "too many images"),
    ],
)
def test_refusals(rhythm, text, message):
    with pytest.raises(InputError, match=message):
        vary(rhythm, text)
