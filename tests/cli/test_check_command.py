"""What `check` and `count` print."""

import re

import pytest
from support import data

from vuza.catalogue import Rhythm
from vuza.catalogue.checking import report
from vuza.catalogue.checking.vuza import Classification

VUZA = "0,8,16,18,26,34"


def fields(result):
    lines = (
        line for line in result.stdout.splitlines() if not line.lstrip().startswith("expression")
    )
    return dict(re.split(r"  +", line, maxsplit=1) for line in lines)


def test_a_complement_is_printed_whenever_the_rhythm_tiles(quick):
    assert fields(quick("check", 16, "0,1,4,5"))["complement"] == "{0, 2, 8, 10}"
    assert "complement" not in fields(quick("check", 12, "0,1,3"))
    assert fields(quick("check", 72, VUZA))[""].count(",") == 11


def test_the_traits(quick):
    shown, record = fields(quick("check", 72, VUZA)), quick.json("check", 72, VUZA)
    assert (shown["intervals"], shown["palindrome"]) == ("(8 8 2 8 8 38)", "yes")
    assert (shown["profile"], shown["spectrum"]) == ("{2, 8, 18}", "{0, 18, 24, 42, 48, 66}")
    assert (record["gaps"], record["profile"]) == ([8, 8, 2, 8, 8, 38], [2, 8, 18])


def test_with_no_period_the_question_is_about_the_integers(quick):
    keys = quick.json("check", 72, VUZA).keys() | {"residues"}
    tile, other, wide = (quick.json("check", text) for text in (VUZA, "0,1,3", "0,65536"))
    assert tile.keys() == other.keys() == wide.keys() == keys
    assert (tile["n"], tile["onsets"][-1], tile["residues"]) == (12, 34, [0, 2, 4, 6, 8, 10])
    assert (other["tiles"], other["n"], other["t1"]) == (False, None, False)
    assert (wide["tiles"], wide["n"], wide["complement"]) == (True, 131_072, None)
    shown = fields(quick("check", 0, 1, 4, 5))
    assert (shown["least period"], shown[""]) == ("8", "{0, 2}")
    assert fields(quick("check", "0,1,3"))["tiles Z"].startswith("no: it fails (T1)")
    assert quick.json("check", "0,1,4,5", "--with", 0, 2, 8, 10)["is_canon"]


def test_a_file_of_rhythms_canons_and_sets(quick):
    text = f"72 {VUZA}\n8 {{0,1}} {{0,2,4,6}}\n{{0,1,3}}\n"
    records = quick.json("check", "--from", "-", stdin=text)
    assert [(each["n"], each.get("is_canon")) for each in records] == [
        (72, None),
        (8, True),
        (None, None),
    ]
    assert len(quick("check", "--from", "-", stdin=text).stdout.split("\n\n")) == 3
    assert quick.json("check", 72, "--from", "-", stdin=VUZA)[0]["n"] == 72
    assert quick.json("check", "--from", "-", stdin="") == []
    stopped = quick("check", "--from", "-", "--time-limit", 0, stdin=text, status=3)
    assert "the first 1 of 3" in stopped.stderr


@pytest.mark.parametrize("words", ["", "72", "72 0,8 --from x", "--from x --with 0,1"])
def test_check_takes_a_rhythm_or_a_file(quick, words):
    assert "Give either" in quick("check", *words.split(), status=2).stderr


def test_count_gives_all_complements_too(quick):
    assert re.search(r"all complements +1,296", quick("count", "(8 8 2 8 8 38)").stdout)
    assert quick.json("count", 12, "0,1,3")["complements"] == 0
    assert "B is ignored" in quick("count", "(0,1; 0,2)").stderr


def test_the_atlas_answers_for_a_vuza_rhythm_with_no_search(quick):
    for row in data("benchmark")["instances"][:20]:
        record, A = quick.json("check", row["n"], *row["A"]), Rhythm(row["n"], row["A"])
        known, B = record["vuza"], Rhythm(A.n, record["vuza"]["partner"])
        assert known["is_vuza"] and A.tiles_with(B) and B.aperiodic
        assert known["partners"] == row["translation_classes"]
        assert known["affine_partners"] == row["affine_classes"]
        assert record["aperiodic_reason"] == f"by the profiles of period {A.n}"
    assert fields(quick("check", 72, VUZA))["partners"].startswith("6 up to translation, 2 up")
    assert fields(quick("check", 120, "0,1,5,6,7,35"))["Vuza rhythm"].startswith("no: ")


def test_outside_the_atlas_a_search_answers(quick):
    known = quick.json("check", 1800, "200I3+450I2")["vuza"]
    assert (known["is_vuza"], len(known["partner"]), known["partners"]) == (True, 300, None)


def test_a_search_that_contradicts_the_atlas_is_a_fault(quick, monkeypatch):
    monkeypatch.setattr(report, "classify", lambda A: Classification(False, "", A.profile))
    assert "disagree" in quick("check", 72, VUZA, "--prefer", "early", status=1).stderr


def test_a_set_with_t1_and_without_t2_is_searched_to_the_end(quick):
    """A theorem rules out its aperiodic complements, and only a search rules out the others."""
    onsets = (
        "46,179,271,392,463,531,533,542,610,613,629,683,780,833,854,910,927,930,1142,1206,1227,"
        "1304,1396,1494,1527,1530,1621,1660,1663,1719"
    )
    record = quick.json("check", 1800, onsets)
    assert (record["t1"], record["t2"], record["tiles"]) == (True, False, False)
    assert "does not tile" in quick("export", 1800, onsets, "-o", "a.mid", status=2).stderr
