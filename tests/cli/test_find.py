"""`vuza find`: its output, its exit statuses, and the commands that it pipes into."""

import json
import re
import signal

import mido
import pytest

from vuza.catalogue.census import periods
from vuza.catalogue.finding import query
from vuza.catalogue.finding.finder import Finder


@pytest.fixture
def no_atlas(monkeypatch):
    monkeypatch.setattr(periods, "atlas_entry", lambda n: None)
    monkeypatch.setattr(periods, "_computed", {})


def test_a_table_and_what_is_proved(quick):
    result = quick("find", 180, "--voices", 6, "--max-gap", 8)
    header, *rows = (line.split() for line in result.stdout.splitlines())
    assert header == ["n", "voices", "min_gap", "max_gap", "A", "B"]
    assert [(row[0], row[1], row[3]) for row in rows] == [("180", "6", "8")] * 6
    assert "Those are all 6" in result.stderr
    assert not quick.db.exists()


def test_the_record(quick):
    found = quick.json("find", 72, "--size", 6, "--prefer", "even", "--limit", 1)
    assert (found["exhaustive"], found["stopped"]) == (False, False)
    ((n, A, B),) = ((each["n"], each["A"], each["B"]) for each in found["canons"])
    assert (n, A, len(B)) == (72, [0, 8, 18, 26, 40, 58], 12)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("180 --voices 6 --max-gap 7", "none, and that is proved"),
        ("100", "72 and 108"),
        ("72 --voices 8", "6 or 12"),
    ],
)
def test_none_is_an_answer(quick, words, said):
    result = quick("find", *words.split(), "--json", "-o", "canon.mid")
    found = json.loads(result.stdout)
    assert (found["canons"], found["exhaustive"]) == ([], True)
    assert said in result.stderr and not (quick.folder / "canon.mid").exists()


@pytest.mark.parametrize(
    "words",
    [
        "--strike 5,13,23 --rest 6,7,8,9",
        "--strike 5 13 23 --rest 6..9",
        "--strike={5,13} --rest [6..9] --strike 23",
    ],
)
def test_a_motif_is_completed_where_it_stands(quick, words):
    canons = quick.json("find", 72, *words.split())["canons"]
    assert canons == quick.json("find", 72, "--strike", "5,13,23", "--rest", "6,7,8,9")["canons"]
    assert canons and all({5, 13, 23} <= set(each["A"]) - {6, 7, 8, 9} for each in canons)


def test_ordinary_tilings(quick):
    found = quick.json("find", 12, "--complements-of", "0,1,5", "--periodic")
    assert found["canons"] == [{"n": 12, "A": [0, 3, 6, 9], "B": [0, 1, 5]}]


@pytest.mark.parametrize("form", ["table", "json", "jsonl", "csv", "txt"])
def test_each_format_pipes_into_check_run_and_export(quick, form):
    canons = quick.json("find", 72, "--limit", 4)["canons"]
    text = quick("find", 72, "--limit", 4, "--format", form).stdout
    motifs = [canon["A"] for canon in canons]
    assert [each["onsets"] for each in quick.json("check", "--from", "-", stdin=text)] == motifs
    assert [each["onsets"] for each in quick.json("run", "--from", "-", stdin=text)] == motifs
    assert quick.json("export", "-", stdin=text) == canons
    nothing = quick("find", 100, "--format", form).stdout
    assert quick.json("check", "--from", "-", stdin=nothing) == []


def test_a_file_in_one_step(quick):
    quick("find", 72, "--voices", 6, "-o", "canon.mid")
    tracks = mido.MidiFile(quick.folder / "canon.mid").tracks
    assert sum(any(message.type == "note_on" for message in track) for track in tracks) == 6
    refused = quick("find", 72, "-o", "canon.mid", status=2)
    assert "--force" in refused.stderr and not refused.stdout
    quick("find", 72, "-o", "canon.mid", "--force")


def test_a_time_limit_gives_what_was_found(quick):
    found = quick.json("find", 180, "--limit", 10**6, "--time-limit", 1.5, status=3)
    assert found["canons"] and found["stopped"] and not found["exhaustive"]


def test_a_signal_gives_what_was_found(quick, monkeypatch):
    keep = Finder._keep

    def keep_and_signal(finder, *found):
        keep(finder, *found)
        if len(finder.best) == 3:
            signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(Finder, "_keep", keep_and_signal)
    found = quick.json("find", 108, status=143)
    assert (len(found["canons"]), found["stopped"], found["exhaustive"]) == (3, True, False)


def test_outside_the_atlas(quick, no_atlas):
    stopped = quick("find", 120, "--time-limit", 0, status=3)
    assert "computing its profiles" in stopped.stderr and not quick.db.exists()
    quick("census", 120, "--count-only")
    stored = quick("find", 120, "--size", 6)
    assert "computing" not in stored.stderr and "all 8" in stored.stderr
    computed = quick("find", 108, "--size", 6)
    assert "computing" in computed.stderr and "all 3" in computed.stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("0", "out of range"),
        ("72 --strike a,b", "--strike: "),
        ("72 --complements-of 0,0", "--complements-of: "),
        ("1800 --periodic --full-rank", "Leave out --periodic"),
        ("72 --limit 0", "1 or more"),
        ("72 --json --format csv", "contradict"),
        ("72 -o canon.doc", "no format"),
    ],
)
def test_bad_input(quick, words, said):
    assert said in quick("find", *words.split(), status=2).stderr


CLAVE = "x..x..x...x.x..."


@pytest.mark.parametrize("sketch", [CLAVE, "16: 0,3,6,10,12", "(3 3 4 2 4)", "X--X --X- --X- X---"])
def test_a_sketch_in_any_notation_finds_the_shortest_period_that_has_it(quick, sketch):
    found = quick.json("find", "--near", sketch, "--limit", 2)
    assert found["nearest_proved"] and not found["exhaustive"]
    for canon in found["canons"]:
        assert (canon["n"], canon["distance"]) == (180, 0)
        assert [x for x in canon["A"] if x < 16] == [0, 3, 6, 10, 12]


@pytest.mark.parametrize("form", ["table", "csv", "json", "jsonl", "txt"])
def test_near_canons_are_read_back_in_their_rotation(quick, form):
    words = "find", "--near", "..x..x.x", "--voices", 12, "--limit", 3, "--tempo", 100
    (quick.folder / "found").write_text(quick(*words, "--format", form).stdout)
    read = quick.json("check", "--from", "found")
    assert [each["onsets"] for each in read] == [each["A"] for each in quick.json(*words)["canons"]]


def test_seconds_choose_the_periods(quick):
    words = "--min-seconds", 27, "--max-seconds", 30, "--tempo", 120, "--pulse", "1/8"
    header, *rows = (
        line.split() for line in quick("find", *words, "--size", 6).stdout.splitlines()
    )
    assert header[2] == "seconds"
    assert {(row[0], row[2]) for row in rows} == {("108", "27.0"), ("120", "30.0")}
    assert quick.json("find", "--min-seconds", 61, "--limit", 1)["canons"][0]["n"] == 378


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("180 --near 0,3,6", "how long the sketch is"),
        ("--near x..?..x.", "--near: "),
        ("72 --max-seconds 20", "Give it or the seconds"),
        ("--min-seconds 9 --max-seconds 8", "--min-seconds is more than --max-seconds"),
        ("--min-seconds 400", "a period of 2,400 or more, and the search ends at 1,799"),
        ("--min-seconds 60 --up-to 200", "a period of 360 or more, and the search ends at 200"),
        ("--max-seconds nan", "more than 0 seconds"),
        ("--up-to 5000", "--up-to may be 1,799"),
    ],
)
def test_a_bad_sketch_or_range_is_refused(quick, words, message):
    assert message in quick("find", *words.split(), status=2).stderr


def test_a_no_from_check_offers_the_nearest_canons(quick, monkeypatch):
    monkeypatch.setattr(query, "OFFER_SECONDS", 120)
    printed = quick("check", CLAVE).stdout
    assert re.search("nearest canons +period 180, 6 voices, begins exactly so", printed)
    command = printed.splitlines()[-1].split("  vuza ")[1].split()
    assert quick.json(*command)["canons"][0]["distance"] == 0
    assert "differs at {34, 35}" in quick("check", 72, "0,8,16,18,26,35").stdout
    assert "vuza find 378 --near '370: {0, 1, 3}'\n" in quick("check", 370, "0,1,3").stdout
    assert "near" not in quick("check", 72, "8I3+18I2").stdout


def test_a_saved_canon_is_a_sketch(quick):
    quick("random", 108, "--seed", 1, "-o", "saved.json")
    motif = json.loads((quick.folder / "saved.json").read_text())["A"]
    (same,) = quick.json("find", 108, "--near", "saved.json", "--limit", 1)["canons"]
    assert (same["A"], same["distance"]) == (motif, 0)
    start = "".join("x" if pulse in motif else "." for pulse in range(72))
    shorter = (quick.json("find", 72, "--near", near) for near in ("saved.json", start))
    assert next(shorter) == next(shorter)
    assert "Cannot read lost.json" in quick("find", "--near", "lost.json", status=2).stderr
