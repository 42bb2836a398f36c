"""How the commands take a period, a rhythm, a canon or a file."""

import json
import os
from contextlib import suppress
from typing import Annotated

import pytest
import typer
from support import ROOT, data
from typer.testing import CliRunner

from vuza.catalogue import InputError, Rhythm, Stop, Stopped
from vuza.cli.reading import RhythmCommand, Words, read_canons, read_words, reader_for, split_period

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
FORMATS = ["table", "json", "jsonl", "csv", "txt"]


def read_canon_file(source, db, stop=None):
    with reader_for(None, db, onsets=False, intervals=False) as reader:
        return read_canons(reader, [], source, stop=stop)


@pytest.mark.parametrize("case", data("inputs")["inputs"], ids=lambda case: " ".join(case["args"]))
def test_inputs_as_people_bring_them(quick, case):
    if "file" in case:
        (quick.folder / case["args"][-1]).write_text(case["file"], "utf-8")
    if "expect" not in case:
        assert quick(*case["args"], status=case["exit"]).stderr
        return
    found, expected = quick.json(*case["args"]), case["expect"]
    found, expected = (found, expected) if "file" in case else ([found], [expected])
    for record, part in zip(found, expected, strict=True):
        assert {key: record[key] for key in part} == part


@pytest.mark.parametrize(
    ("words", "n"),
    [
        ("72 0 8", 72),
        ("72 0,8", 72),
        ("72", 72),
        ("9 3 3 3", 9),
        ("8 1 1 0 0 1 1", 8),
        ("0 0,1", 0),
        ("4 - x - x", 4),
        ("0 1 4 5", None),
        ("-1 0 3", None),
        ("8 8 2 8 8 38", None),
        ("1 + x^4", None),
        ("100100100", None),
        ("0,1", None),
        ("72.6", None),
    ],
)
def test_the_first_word_is_the_period_if_it_can_be(words, n):
    assert split_period(words.split()) == (n, words.split()[n is not None :])


def test_the_catalogue_is_opened_only_for_a_label(quick, capsys):
    path = quick.db
    assert read_words(72, ["8", "8", "2", "8", "8", "38"], path, False, False) == A
    assert capsys.readouterr() == ("", "Read as intervals: they add up to 72.\n")
    assert read_words(9, ["A=0", "A=3", "A=6"], path, False, False).onsets == (0, 3, 6)
    with pytest.raises(InputError, match="no catalogue"):
        read_words(72, [A.label], path, False, False)
    quick("run", 72, *A.onsets)
    (quick.folder / "in.txt").write_text("72.6\n9 0,3,15\n")
    assert read_canon_file("in.txt", path)[0].rhythm == A.canonical
    assert capsys.readouterr().err == "line 2: Reduced mod 9: 15 is 6.\n"
    partner = quick.json("list", "--size", 12)[0]["label"]
    assert quick.json("check", "72.6", partner)["is_vuza"]
    assert quick.json("check", "72.6", "--with", partner)["is_vuza"]
    with pytest.raises(InputError, match="Cannot read"):
        read_canon_file("missing.txt", path)
    with pytest.raises(InputError, match="contradict"):
        read_words(72, ["0"], path, True, True)
    assert "give --from in.txt" in quick("check", "in.txt", status=2).stderr


def test_whatever_list_writes_reads_back(quick):
    quick("run", 72, *A.onsets)
    stored = [record["onsets"] for record in quick.json("list", "--up-to", "translation")]
    for form in FORMATS:
        text = quick("list", "--up-to", "translation", "--format", form).stdout
        records = quick.json("check", "-", stdin=text)
        assert [(each["n"], each["onsets"]) for each in records] == [(72, x) for x in stored], form


def test_whatever_else_is_printed_reads_back_or_is_refused(quick):
    quick("run", 72, *A.onsets)
    canon = quick.json("construct", 72)[0]
    commands = {
        "check 72 0,8,16,18,26,34": A.onsets,
        "count 72 0,8,16,18,26,34": A.onsets,
        "run 72 0,8,16,18,26,34": A.onsets,
        "show 72.6": A.canonical.onsets,
        "status": A.canonical.onsets,
        "construct 72": canon["A"],
        "atlas 72": quick.json("atlas", 72)[0]["blocks"][0]["profiles"][0]["A"],
        **dict.fromkeys(["periods", "formula 24", "verify"]),
    }
    for command, onsets in commands.items():
        expected = [Rhythm(72, onsets)] if onsets else "a refusal"
        for flags in ([], ["--json"]):
            text = quick(*command.split(), *flags).stdout
            (quick.folder / "printed").write_text(text, "utf-8")
            with suppress(InputError):
                read = read_canon_file("printed", quick.db)
                assert [each.rhythm for each in read] == expected, (command, flags)


@pytest.mark.parametrize("case", data("readings/cases")["cases"], ids=lambda case: case["note"])
def test_each_kind_of_input_is_read_rightly_or_refused(quick, monkeypatch, case):
    monkeypatch.chdir(ROOT / "tests" / "data" / "readings")
    words = "check", *case["args"], "--json"
    if "refusal" in case:
        assert case["refusal"] in quick(*words, status=2).stderr
        return
    found, expected = json.loads(quick(*words).stdout), case["expect"]
    found, expected = (found, expected) if "--from" in words else ([found], [expected])
    for record, part in zip(found, expected, strict=True):
        assert {key: record[key] for key in part} == part


@pytest.mark.parametrize(
    "text", ['n,A\n,"0,4"', "8 0,1\n0,4", '{"A": [0, 4]}\n{"n": 8, "A": [0, 1]}']
)
def test_a_row_without_its_period_asks_nothing_about_the_integers(quick, text):
    assert "There is no period" in quick("check", "-", stdin=text, status=2).stderr
    assert quick.json("check", "-", stdin='A\n"0,4"')[0]["n"] == 8


def test_each_key_of_a_midi_file(quick):
    quick("export", 4, "0,1", "0,2", "-o", "canon.mid")
    assert len(quick.json("check", "--from", "canon.mid")) == 1
    apart = quick.json("check", "--from", "canon.mid", "--each-key")
    assert [each["onsets"] for each in apart] == [[0, 1], [2, 3]]


def test_a_dash_can_start_a_rhythm_but_not_a_wrong_option():
    app = typer.Typer(rich_markup_mode=None)

    @app.command(cls=RhythmCommand)
    def echo(words: Words = None, solver: Annotated[str, typer.Option()] = ""):
        print(read_words(*split_period(words), None, False, False).onsets, solver)

    def run(words):
        return CliRunner().invoke(app, words.split())

    assert run("72 0 8 -38 --solver -1").stdout == "(0, 8, 34) -1\n"
    assert run("6 --x--x").stdout == "(2, 5) \n"
    mistyped = run("72 0 8 --sovler cover")
    assert mistyped.exit_code == 2 and "No such option" in mistyped.stderr


def test_the_wait_for_a_silent_pipe_ends_at_the_time_limit():
    reading, writing = os.pipe()
    try:
        with pytest.raises(Stopped):
            read_canon_file(f"/dev/fd/{reading}", None, stop=Stop(0.01))
    finally:
        os.close(reading)
        os.close(writing)


@pytest.mark.parametrize("form", FORMATS)
def test_whatever_find_writes_reads_back(quick, form):
    for words in (("find", 72, "--limit", 3), ("find", 72, "--max-gap", 2)):
        canons = [(each["A"], each["B"]) for each in quick.json(*words)["canons"]]
        records = quick.json("check", "-", stdin=quick(*words, "--format", form).stdout)
        assert [(each["onsets"], each["with"]) for each in records] == canons


def test_the_time_limit_holds_while_a_long_file_is_read(quick):
    text = "n,A\n" + "72,8I3+18I2\n" * 500_000 + "72,a mistake that is never reached\n"
    stopped = quick("run", "--from", "-", "--time-limit", 0, stdin=text, status=3)
    assert "time limit" in stopped.stderr and not quick.db.exists()
