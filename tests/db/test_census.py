"""A census in a catalogue: against the reference figures, its own interrupted runs, and damage."""

import json
import random
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from support import StopAfter, data

from vuza.catalogue import Rhythm
from vuza.catalogue.census import atlas, derivation
from vuza.catalogue.census.derivation import tables_of
from vuza.catalogue.census.formula import record as shipped
from vuza.catalogue.census.references import PUBLISHED
from vuza.catalogue.census.tables import FIGURES
from vuza.catalogue.errors import Fault
from vuza.catalogue.runtime.stop import Stop
from vuza.cli import waiting
from vuza.db import Catalogue
from vuza.db.census import resume_censuses, run_census
from vuza.db.connection import connect
from vuza.db.outcomes import Failures
from vuza.db.records.blocks import load_blocks, load_notes
from vuza.db.records.censuses import load_census, stored_tables
from vuza.db.search import Settings, run_search
from vuza.db.verify import verify

KNOWN = {period["n"]: period for period in data("census")["periods"]}


@pytest.fixture
def db(tmp_path):
    with closing(connect(tmp_path / "vuza.db", "create")) as opened:
        yield opened


def assert_right(record):
    known = KNOWN[record["n"]]
    assert [record[name] for name in FIGURES] == [known[name] for name in FIGURES]
    blocks = sorted(known["blocks"], key=lambda b: (b["sizes"], b["S"]))
    assert [{name: b[name] for name in blocks[0]} for b in record["blocks"]] == blocks


def labels(db):
    return [label for (label,) in db.execute("select label from rhythms order by label")]


def test_totals_and_profiles_without_listing(db):
    assert stored_tables(db, 180) is None
    census = run_census(db, 180, Settings(), count_only=True)
    assert_right(census.as_dict())
    assert census.status == "counted" and 0 < len(labels(db)) < 100
    assert stored_tables(db, 180) == tables_of(180) == census.tables


def test_up_to_200_lists_every_family(quick):
    records = quick.json("census", "--up-to", 200, "--jobs", 1)
    assert [each["n"] for each in records] == [n for n in KNOWN if n <= 200]
    for record in records:
        assert_right(record)
        assert (record["status"], record["scope"]) == ("complete", "all")
    families = {}
    for row in quick.json("list"):
        families.setdefault((row["n"], row["size"], *row["R"]), []).append(row)
    found = [
        {
            "n": n,
            "size": size,
            "R": R,
            "translation_classes": sum(row["translation_classes"] for row in rows),
            "affine_classes": len(rows),
            "least": min(row["onsets"] for row in rows),
        }
        for (n, size, *R), rows in sorted(families.items())
    ]
    assert found == sorted(data("families")["families"], key=lambda f: (f["n"], f["size"], f["R"]))
    with closing(sqlite3.connect(quick.db)) as conn:
        (canons,) = conn.execute("select count(*) from canons where is_vuza").fetchone()
    assert canons == sum(each["affine_canons"] for each in records)
    searches = [each["status"] for each in quick.json("status") if each["kind"] == "search"]
    assert searches == ["complete"] * len(found)


def test_stopping_again_and_again_changes_nothing(db, tmp_path):
    chance, stops = random.Random(1), 0
    census = run_census(db, 120, Settings(stop=StopAfter(50)))
    while not census.finished:
        if stops % 8 == 2:
            assert verify(db).ok
        stops += 1
        (census,) = resume_censuses(
            db, Settings(stop=StopAfter(chance.randrange(100 * stops))), Failures()
        )
    assert stops > 3
    assert census.status == "complete"
    assert_right(census.as_dict())
    with closing(connect(tmp_path / "other.db", "create")) as other:
        assert run_census(other, 120, Settings()).tables == census.tables
        assert labels(db) == labels(other)


def test_a_search_over_the_limit_is_counted_and_all_lists_it(db):
    census = run_census(db, 144, Settings(listing_limit=200))
    assert_right(census.as_dict())
    assert census.status == "counted"
    assert 100 < len(labels(db)) < census.affine_rhythms
    assert db["searches"].count_where("status = 'incomplete'") == 0
    assert run_census(db, 144, Settings(listing_limit=200, list_all=True)).status == "complete"
    assert len(labels(db)) == census.affine_rhythms


def test_earlier_runs_are_reused_and_other_rhythms_do_not_count(db):
    run_search(db, Rhythm(72, [0, 8, 16, 18, 26, 34]), Settings())
    run_search(db, Rhythm(72, [0, 1, 2]), Settings())
    run_search(db, Rhythm(72, [0, 36]), Settings(max_classes=5))
    census = run_census(db, 72, Settings(), count_only=True)
    assert_right(census.as_dict())
    assert census.status == "complete"


def test_a_finished_census_answers_at_once(db):
    first = run_census(db, 108, Settings())
    runs = db["runs"].count
    assert run_census(db, 108, Settings(stop=Stop(0))) == first
    assert db["runs"].count == runs


def test_deleted_rhythms_come_back(db):
    run_census(db, 120, Settings())
    before = labels(db)
    db.execute("delete from rhythms where size != 12")
    assert load_census(db, 120).status == "incomplete" and not verify(db).ok
    assert run_census(db, 120, Settings()).status == "complete"
    assert labels(db) == before


@pytest.fixture(scope="module")
def counted(tmp_path_factory):
    path = tmp_path_factory.mktemp("census") / "counted.db"
    with Catalogue(path) as catalogue:
        catalogue.census(120, count_only=True)
    return path


ZEROS = "canons = 0, affine_canons = 0, translation_classes_a = 0, translation_classes_b = 0"
DAMAGE = [
    "update censuses set rhythms = 36",
    "update censuses set status = 'complete'",
    "update census_blocks set size_a = 7",
    "update census_blocks set evidence = 'Trust me.'",
    "update census_blocks set S_B = 'x' where canons > 0",
    f"update census_blocks set {ZEROS} where S_A = '[3,4]'",
    f"update census_blocks set {ZEROS}, block_checksum = null where S_A = '[3,4]'",
    "delete from census_blocks where canons = 0",
    "delete from census_blocks where S_A = '[3,4]'",
    "update census_profiles set partners = partners + 1",
    "update census_profiles set onsets_b = '[0]'",
    "delete from census_profiles where rowid = 1",
]


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_named_and_never_built_upon(counted, tmp_path, damage):
    path = shutil.copy(counted, tmp_path / "vuza.db")
    with closing(sqlite3.connect(path)) as conn:
        conn.executescript(damage)
    with Catalogue(path) as catalogue:
        assert "Z_120" in catalogue.verify().problems[0]
        assert catalogue.status()[0].status == "incomplete"
        (census,) = catalogue.resume()
        assert census.status == "counted"
        assert_right(census.as_dict())
        assert catalogue.verify().ok


@pytest.mark.parametrize("damage", ["scope = 'T2'", "evidence = 'Trust me.'", "n = -120"])
def test_other_damage_is_repaired(counted, tmp_path, damage):
    path = shutil.copy(counted, tmp_path / "vuza.db")
    with closing(sqlite3.connect(path)) as conn:
        conn.executescript(f"update censuses set {damage}")
    with Catalogue(path) as catalogue:
        assert not catalogue.verify().ok and catalogue.verify(repair=True).ok


def test_notes_are_reused_unless_they_were_edited(db, monkeypatch):
    monkeypatch.setattr(derivation, "TASK_SECONDS", 0)
    stop = Stop()

    def stop_at_a_count(phase, done, total):
        notes = db.execute("select ledger_notes from census_blocks where canons is null").fetchall()
        if any(fact[-1] for (text,) in notes for fact in json.loads(text)):
            stop.request()

    assert not run_census(db, 120, Settings(stop=stop, progress=stop_at_a_count)).finished
    assert ("unfinished blocks", "form and checksum") in {
        (check.claim, check.method) for check in verify(db).checks
    }
    (row,) = db["census_blocks"].rows_where("canons is null")
    (block,) = (each for each in load_blocks(db, 120) if list(each.S[0]) == json.loads(row["S_A"]))
    assert len(load_notes(db, block)) == len(json.loads(row["ledger_notes"])) > 0
    zeroed = [[*fact[:3], None, 0, 0] for fact in json.loads(row["ledger_notes"])]
    db["census_blocks"].update((120, row["S_A"]), {"ledger_notes": json.dumps(zeroed)})
    assert "was altered" in verify(db).problems[0]
    assert_right(resume_censuses(db, Settings(), Failures())[0].as_dict())


def test_a_listing_that_contradicts_the_totals_is_a_fault(db):
    run_census(db, 108, Settings(), count_only=True)
    db.execute("update families set affine_classes = 99 where size = 6")
    with pytest.raises(Fault, match="not marked complete"):
        run_census(db, 108, Settings())
    assert load_census(db, 108).status == "incomplete"


@pytest.fixture
def false_atlas(tmp_path, monkeypatch):
    """An atlas of one period, in which one profile has a partner too many."""
    record = json.loads((atlas.FOLDER / "108.json").read_text("utf-8"))
    record["blocks"][0]["profiles"][0]["partners"] += 1
    monkeypatch.setattr(atlas, "FOLDER", tmp_path)
    monkeypatch.setattr(shipped, "FOLDER", tmp_path / "formulas")
    (tmp_path / "108.json").write_text(json.dumps(record))


def test_a_disagreement_with_the_atlas_is_loud(quick, false_atlas):
    for words in ("census 108", "census 108", "resume"):
        assert "disagrees with the atlas" in quick(*words.split(), status=1).stderr
    assert [(each["status"], each["canons"]) for each in quick.json("status")] == [
        ("incomplete", None)
    ]
    for words in ("verify", "verify --repair", "verify --atlas"):
        assert "disagrees with the atlas" in quick(*words.split(), status=1).stdout
    assert_right(quick.json("census", 120, "--count-only")[0])


def test_a_disagreement_with_a_formula_is_loud(quick, tmp_path, monkeypatch):
    right, folder = shipped.shipped_formula(24), tmp_path / "formulas"
    folder.mkdir()
    monkeypatch.setattr(atlas, "FOLDER", tmp_path)
    monkeypatch.setattr(shipped, "FOLDER", folder)
    monkeypatch.setattr("vuza.db.verify.atlas.atlas_periods", list)  # no totals of full rank
    shipped.ship(right)
    assert [each["subject"] for each in quick.json("verify", "--atlas")["checks"]] == ["24·r"]
    shipped.ship(replace(right, blocks=right.blocks[1:]))
    assert "formula for 24·r disagrees" in quick("verify", "--atlas", status=1).stdout
    assert "disagrees with the formula for 24·r" in quick("census", 120, status=1).stderr


def test_totals_say_what_has_checked_them(quick, tmp_path, monkeypatch):
    assert "published" in quick.json("census", 108, "--count-only")[0]["checks"]
    monkeypatch.setattr(atlas, "FOLDER", tmp_path)
    assert "No second method has checked the affine totals of n = 108" in quick("status").stderr
    monkeypatch.delitem(PUBLISHED, 108)
    assert "No second method has checked the totals of n = 108" in quick("status").stderr
    assert quick.json("census", 108)[0]["affine_checks"] == ["full listing"]
    assert "No second" not in quick("status").stderr


def test_the_atlas_is_derived_again_with_no_catalogue(quick):
    report = quick.json("verify", "--atlas", "--n", 120)
    assert report["ok"] and report["censuses"] == 1
    assert {"the atlas", "the published table"} <= {each["method"] for each in report["checks"]}
    assert not quick.json("verify", "--atlas", "--time-limit", 0, status=3)["ok"]
    assert "not in the atlas" in quick("verify", "--atlas", "--n", 73, status=2).stderr
    assert "without them" in quick("verify", "--atlas", "--repair", status=2).stderr
    assert not quick.db.exists()


def test_progress_gives_the_profiles_done_and_the_time_spent(quick, monkeypatch):
    monkeypatch.setattr(waiting, "LOG_EVERY_SECONDS", 0)
    lines = quick("census", 120, "--count-only", "--jobs", 1).stderr.splitlines()
    last = [line for line in lines if "profiles" in line and line.endswith(" spent)")][-1]
    profiles = sum(len(table.profiles) for table in tables_of(120))
    assert f"{profiles} of {profiles} profiles" in last and "6 of 6" in last


def test_an_unknown_case_is_named_and_never_complete(quick):
    result = quick("census", 120, "--case-limit", 0, status=3)
    assert "incomplete" in result.stdout
    assert "Unknown in Z_120: the case S_A = {" in result.stderr
    (record,) = quick.json("status")
    assert record["unknown_cases"] and record["rhythms"] is None
    quick("verify")
    (record,) = (each for each in quick.json("resume") if each["kind"] == "census")
    assert (record["status"], record["unknown_cases"]) == ("complete", [])
    assert_right(record)


def test_a_time_limit_leaves_every_period_to_resume(quick):
    stopped = quick.json("census", 72, 108, "--time-limit", 0, status=3)
    assert [(each["status"], each["canons"]) for each in stopped] == [("incomplete", None)] * 2
    resumed = [each for each in quick.json("resume") if each["kind"] == "census"]
    assert [each["status"] for each in resumed] == ["complete"] * 2


def test_two_jobs_give_the_same_totals(vuza):
    records = vuza.json("census", 120, 72, 108, "--jobs", 2)
    assert [(each["n"], each["status"]) for each in records] == [
        (n, "complete") for n in (120, 72, 108)
    ]
    for record in records:
        assert_right(record)


def test_periods_without_canons_and_beyond_the_theorem(quick):
    records = quick.json("census", 1, 60, 99_991, 1800, "--time-limit", 0, status=3)
    assert [(each["status"], each["canons"]) for each in records[:3]] == [("complete", 0)] * 3
    assert (records[3]["status"], records[3]["scope"]) == ("incomplete", "T2")
    assert "(T2) only" in quick("status").stdout
    quick("verify")


@pytest.mark.parametrize(
    "words", [(), (0,), (10**12,), ("--up-to", 10**12), (72, "--count-only", "--all")]
)
def test_bad_input_creates_nothing(quick, words):
    assert quick("census", *words, status=2).stderr.startswith("Error: ")
    assert not quick.db.exists()


@pytest.mark.parametrize("command", ["random", "find", "census"])
def test_a_period_too_large_for_the_counter_is_refused_at_once(quick, command):
    said = quick(command, 99_000, "--time-limit", 0, status=2).stderr
    assert said.startswith("Error: ") and "too much memory" in said
    assert not quick.db.exists()
