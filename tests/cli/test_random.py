"""`vuza random`."""

from collections import Counter

import mido
import pytest
from listings import least_translate
from oracles import aperiodic_complements, assert_fits

from vuza.catalogue import Rhythm
from vuza.catalogue.census import atlas as shipped
from vuza.catalogue.census import periods


def test_it_prints_checked_canons_and_creates_no_catalogue(quick):
    records = quick.json("random", 180, "--count", 3, "--seed", 7)
    assert records == quick.json("random", 180, "--count", 3, "--seed", 7)
    assert len(records) == 3
    for record in records:
        A, B = Rhythm(180, record["A"]), Rhythm(180, record["B"])
        assert A.tiles_with(B) and A.aperiodic and B.aperiodic and A.size >= B.size
    assert not quick.db.exists()


def test_one_step_to_a_midi_file(quick):
    quick("random", 180, "--voices", 6, "-o", "canon.mid")
    notes = [m for m in mido.MidiFile(quick.folder / "canon.mid") if m.type == "note_on"]
    assert len({note.note for note in notes}) == 6
    assert "--force" in quick("random", 180, "-o", "canon.mid", status=2).stderr


@pytest.mark.parametrize("form", ["table", "json", "jsonl", "csv", "txt"])
def test_every_format_pipes_into_check(quick, form):
    text = quick("random", 120, "--count", 2, "--seed", 1, "--format", form).stdout
    assert [each["is_vuza"] for each in quick.json("check", "--from", "-", stdin=text)] == [
        True
    ] * 2


@pytest.mark.parametrize(("words", "named"), [((100,), "72"), ((72, "--voices", 8), "6 or 12")])
def test_where_there_is_none_it_names_what_there_is(quick, words, named):
    result = quick("random", *words, "--json", "-o", "canon.mid")
    assert result.stdout == "[]\n" and named in result.stderr
    assert not (quick.folder / "canon.mid").exists()


@pytest.mark.parametrize("count", [0, 10**7])
def test_a_count_past_its_limits_is_refused(quick, count):
    assert "--count" in quick("random", 72, "--count", count, status=2).stderr


def test_outside_the_atlas_it_computes_within_a_limit(quick, monkeypatch, tmp_path):
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)
    monkeypatch.setattr(periods, "_computed", {})
    assert "outside the atlas" in quick("random", 144, "--time-limit", 0, status=3).stderr
    assert quick.json("random", 144)[0]["n"] == 144


def test_it_draws_the_complements_of_a_rhythm(quick):
    B = Rhythm(12, [0, 6])
    records = quick.json("random", 12, "--complements-of", "0", "6", "--count", 600, "--seed", 1)
    assert {tuple(each["B"]) for each in records} == {B.onsets}
    drawn = Counter(least_translate(12, each["A"]) for each in records)
    assert_fits(drawn, {least_translate(12, A): 1 for A in aperiodic_complements(B)})


@pytest.mark.parametrize("words", ["12 0,1,5", "12 0,1,3", "36 0,4,8,9,13,17"])
def test_a_rhythm_with_no_such_complement_gets_none(quick, words):
    n, B = words.split()
    result = quick("random", n, "--complements-of", B, "--json")
    assert result.stdout == "[]\n" and "no aperiodic complement" in result.stderr


def test_the_fixed_rhythm_decides_the_voices(quick):
    said = quick("random", 12, "--complements-of", "0,6", "--voices", 3, status=2).stderr
    assert "2 voices" in said and "--voices" in said
