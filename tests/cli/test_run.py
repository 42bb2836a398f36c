"""`vuza run`, as a user meets it."""

import json
import os
import pty
import re
import shutil
import sqlite3
from contextlib import closing, suppress
from types import SimpleNamespace

import pytest
from search_support import endless
from support import OFTEN, instance

from vuza.catalogue.counting.tally import Tally
from vuza.db import search

KEYS = {
    "n", "onsets", "label", "R", "S", "t1", "t2", "status", "affine_classes",
    "translation_classes", "expected_translation_classes", "new_classes", "cuts_reloaded",
}  # fmt: skip


def counts(record):
    return record["status"], record["affine_classes"], record["translation_classes"]


def test_the_main_job(vuza):
    vuza.forks = False
    main = instance(11)
    first = vuza("run", *main.words, "--solver", "gurobi", "--max-classes", 50, "--json", status=3)
    record = json.loads(first.stdout)
    assert set(record) >= KEYS
    assert (record["status"], record["new_classes"]) == ("incomplete", 50)
    assert record["onsets"] == main.A
    assert "`vuza resume`" in first.stderr

    (record,) = vuza.json("resume")
    assert counts(record) == ("complete", main.affine_classes, main.translation_classes)
    assert (record["solver"], record["cuts_reloaded"], record["new_classes"]) == ("gurobi", 50, 86)
    assert "infeasible" in record["evidence"]

    assert "2,052" in vuza("status").stdout
    assert vuza.json("resume") == []
    with closing(sqlite3.connect(vuza.db)) as db:
        assert db.execute("select count(*) from canons where is_vuza").fetchone() == (136,)
        runs = db.execute("select command, solver, outcome, new_classes from runs").fetchall()
    assert runs == [("run", "gurobi", "max classes", 50), ("resume", "gurobi", "complete", 86)]


def test_a_search_over_the_listing_limit_is_counted(quick):
    huge = instance(29)
    result = quick("run", *huge.words, "--json", status=3)
    record = json.loads(result.stdout)
    assert counts(record)[:2] == ("counted", 100)
    assert record["expected_translation_classes"] == huge.translation_classes
    assert record["expected_affine_classes"] == huge.affine_classes
    assert re.search(r"\d GB", result.stderr)
    assert "--max-classes" in result.stderr

    assert "left alone" in quick("resume").stderr
    (record,) = quick.json("resume", "--max-classes", 1000, status=3)
    assert (record["status"], record["affine_classes"]) == ("incomplete", 1100)


@pytest.mark.parametrize(("free", "advice"), [(10**18, "--all` every one"), (10**9, "no room")])
def test_all_is_advised_only_if_it_fits(quick, monkeypatch, free, advice):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=free))
    notes = quick("run", 360, "0,40,80,90,130,170", status=3).stderr
    assert " TB" in notes and advice in notes


@pytest.mark.filterwarnings("default::UserWarning")
def test_all_warns_before_it_starts(quick):
    quick("run", 360, "0,40,80,90,130,170", status=3)
    notes = quick("resume", "--all", "--time-limit", 0.3, "--jobs", 1, status=3).stderr
    assert re.match(r"Warning: Listing all in Z_360: .* TB", notes)


def test_a_count_beyond_64_bits_is_exact_in_json_and_short_in_a_table(quick):
    words = 2700, "0,54,300,354,600,654"
    expected = quick.json("count", *words)["translation_classes"]
    assert expected > 2**64
    quick("run", *words, status=3)
    assert quick.json("status")[0]["expected_translation_classes"] == expected
    assert f"about {expected:.2e}" in quick("status").stdout


def test_a_file_shares_one_budget_of_classes(quick):
    some = [instance(id_) for id_ in (1, 2, 3)]
    text = "".join(f"{n} {onsets}\n" for n, onsets in (each.words for each in some))
    records = quick.json("run", "--from", "-", "--max-classes", 10, stdin=text, status=3)
    assert [record["new_classes"] for record in records] == [2, 8, 0]
    assert [record["n"] for record in quick.json("resume", "--n", 120)] == [120]
    quick("resume")
    assert list(map(counts, quick.json("status"))) == [
        ("complete", each.affine_classes, each.translation_classes) for each in some
    ]


def test_a_file_with_no_time_is_left_to_resume(quick):
    text = "72 0,8,16,18,26,34\n108 0,12,24,27,39,51\n"
    records = quick.json("run", "--from", "-", "--time-limit", 0, stdin=text, status=3)
    assert [record["outcome"] for record in records] == ["time limit"] * 2
    assert [record["affine_classes"] for record in quick.json("resume")] == [2, 30]


@pytest.mark.parametrize("form", ["table", "json", "jsonl", "csv", "txt"])
@pytest.mark.parametrize("words", ["find 72 --size 12 --limit 2", "random 72 --seed 1"])
def test_canons_pipe_in_and_their_b_is_noted(quick, words, form):
    printed = quick(*words.split(), "--format", form).stdout
    canons = quick(*words.split(), "--format", "jsonl").stdout.splitlines()
    result = quick("run", "--from", "-", "--json", stdin=printed)
    searches = json.loads(result.stdout)
    assert [each["onsets"] for each in searches] == [json.loads(each)["A"] for each in canons]
    assert {each["status"] for each in searches} == {"complete"} and "not used" in result.stderr


def test_a_column_b_is_noted(quick):
    assert (
        "B is not used" in quick("run", "--from", "-", stdin='n,A,B\n12,"0,6","0,1,2,3,4,5"').stderr
    )


def test_advice_names_the_catalogue(quick):
    result = quick("run", *instance(1).words, "--max-classes", 1, "--db", "my canons.db", status=3)
    assert "`vuza resume --db 'my canons.db'`" in result.stderr


def test_resume_goes_on_with_a_census(quick):
    quick("census", 72, 108, "--time-limit", 0, status=3)
    assert "censuses" in quick("resume", "--max-classes", 5).stderr
    assert [(c["kind"], c["status"]) for c in quick.json("resume")] == [("census", "complete")] * 2
    kinds = [record["kind"] for record in quick.json("status", "--n", 72)]
    assert kinds == ["search", "search", "census"]


@pytest.mark.parametrize(
    "words",
    [
        "run",
        "run 72",
        "run 0 0",
        "run 72 0,8,8",
        "run 72 banana",
        "run 72 0,8 --from rhythms.txt",
        "run --from missing.txt",
        "run 72 0,36 --solver simplex",
        "run 72 0,36 --max-classes -1",
        "run 72 0,36 --time-limit nan",
        "run 72 0,36 --onsets --intervals",
        "run 72 0,36 --db no/such/folder.db",
        "resume",
        "status",
        "list",
        "show 72.6",
    ],
)
def test_bad_input_creates_no_catalogue(quick, words):
    result = quick(*words.split(), status=2)
    assert result.stdout == ""
    assert "Error" in result.stderr
    assert list(quick.folder.iterdir()) == []


def test_a_terminal_gets_a_progress_bar(vuza):
    ours, theirs = pty.openpty()
    words = ("run", *instance(29).words, "--max-classes", 10**6, "--jobs", 1, "--json")
    env = vuza.env | {"TERM": "xterm", "COLUMNS": "120"}
    bar = re.compile(r"[1-9][\d,]* of 847,342,320 \S*\d+:\d\d:\d\d")
    with vuza.start(*words, stderr=theirs, env=env, constants=OFTEN) as process:
        os.close(theirs)
        drawn = b""
        with suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(ours, 4096):
                seen = bar.search(drawn.decode(errors="ignore"))
                drawn += chunk
                if not seen and bar.search(drawn.decode(errors="ignore")):
                    process.terminate()
        os.close(ours)
        assert json.load(process.stdout)["status"] == "incomplete"
    assert bar.search(drawn.decode())


def test_a_lower_bound_is_called_one(quick, monkeypatch):
    monkeypatch.setattr(Tally, "affine_classes", endless)
    monkeypatch.setattr(search, "AFFINE_SECONDS", 0)
    result = quick("run", 360, "0,40,80,90,130,170", status=3)
    assert re.search(r"affine classes +100 of at least [\d,]+\n", result.stdout)
    assert re.search(r"at least [\d,]+ affine classes would take at least", result.stderr)


def test_a_search_that_fails_holds_up_no_other(vuza):
    for id_, solver in [(1, "gurobi"), (2, "cover")]:
        vuza("run", *instance(id_).words, "--solver", solver, "--max-classes", 0, status=3)
    vuza.env["GRB_LICENSE_FILE"] = str(vuza.folder / "missing.lic")
    result = vuza("resume", "--json", status=1)
    assert [each["outcome"] for each in json.loads(result.stdout)] == ["failed", "complete"]
    assert instance(1).rhythm.label in result.stderr and "--solver cover" in result.stderr
