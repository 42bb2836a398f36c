"""`vuza explain`, and what the other commands say of how a canon is built."""

import pytest
from support import data

from vuza.catalogue import Rhythm, explain

A, B = "8I3+18I2", "0,1,4,7,13,24,28,37,43,48,49,52"


def test_the_json_is_the_tree(quick):
    sides = Rhythm(72, [0, 8, 16, 18, 26, 34]), Rhythm(72, map(int, B.split(",")))
    assert quick.json("explain", 72, A, B) == explain(*sides).as_dict()
    assert quick.json("explain", 72, A)["kind"] == "interleave"
    assert quick.json("explain", 1, 0) == {"n": 1, "A": [0], "B": [0], "parts": []}


def test_it_takes_what_find_prints_and_stored_labels(quick):
    found = quick("find", 900, "--full-rank", "--limit", 2).stdout
    account = quick("explain", "-", "--pick", 2, stdin=found).stdout
    assert "the canon has full rank" in " ".join(account.split())
    quick("run", 72, A)
    assert quick.json("explain", "72.6")["n"] == 72


@pytest.mark.parametrize("name", ["torus.svg", "torus.tex"])
def test_its_picture_reads_back_and_is_not_overwritten(quick, name):
    quick("explain", 72, A, B, "-o", name)
    assert quick.json("explain", "--from", name) == quick.json("explain", 72, A, B)
    assert "exists" in quick("explain", 72, A, "-o", name, status=2).stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Give one canon"),
        ([72, A, A], "pulse 8 is struck twice"),
        ([12, "0,1,3"], "does not tile"),
        ([72, A, "-o", "a.mid"], "Use one of .svg, .tex"),
        ([72, A, "-o", "a.png"], "Use one of .svg, .tex"),
    ],
)
def test_bad_input(quick, words, message):
    assert message in quick("explain", *words, status=2).stderr


def test_check_gives_the_index_the_rank_and_an_expression_that_reads_back(quick):
    record = quick.json("check", 72, A, "--with", B)
    assert (record["subgroup_index"], record["full_rank"]) == (2, False)
    assert quick.json("check", 72, record["expression"])["onsets"] == record["onsets"]
    assert "  8I_3 ⊕ 18I_2" in quick("check", 72, A).stdout
    assert "expression" not in quick("check", 12, "0,1,5").stdout.split("canonical")[0]
    full = data("structure")["full_rank_examples"][1]
    for partner, answer in (full["B"], True), (full["A"], False):
        assert quick.json("check", 1260, full["A"], "--with", partner)["full_rank"] is answer


def test_stored_rhythms_have_their_index(quick):
    quick("run", 72, A)
    labels = [each["label"] for each in quick.json("list")]
    assert [quick.json("show", label)["subgroup_index"] for label in labels] == [2, 1, 1]
    assert "  18I_2 ⊕ 64I_3" in quick("show", "72.6").stdout
