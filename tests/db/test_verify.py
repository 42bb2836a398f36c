import shutil
import sqlite3
from contextlib import closing
from functools import cache

import pytest

from vuza.catalogue.independent import plain_count
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.affine import label_of, onsets_text
from vuza.db.census import resume_censuses, run_census
from vuza.db.connection import connect
from vuza.db.outcomes import Failures
from vuza.db.records.searches import search_of, update_search
from vuza.db.search import Settings, resume_searches, run_search
from vuza.db.verify import searches, verify
from vuza.db.verify.findings import PLAIN_COUNT

A108 = Rhythm(108, [0, 12, 24, 27, 39, 51])
A144 = Rhythm(144, [0, 16, 32, 36, 52, 68])
LARGE = Rhythm(360, [0, 40, 80, 90, 130, 170])
ROW = "(select max(id) from rhythms where n = 108)"
FAMILY = f"(select family_id from rhythms where id = {ROW})"
IMAGE = A108.onsets
counted_once = cache(searches.count)


def content(db):
    queries = [
        "select label, n, size, onsets, translation_classes from rhythms",
        "select * from canons",
        "select n, label, status, expected_affine_classes, expected_translation_classes"
        " from searches",
        "select n, status, rhythms, affine_rhythms, canons, affine_canons from censuses",
    ]
    return [sorted(db.execute(query)) for query in queries]


def tamper(path, script):
    with closing(sqlite3.connect(path)) as conn:
        conn.executescript(script)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("verify") / "original.db"
    with closing(connect(path, "create")) as db:
        run_search(db, A108, Settings())
        assert run_search(db, LARGE, Settings()).status == "counted"
        run_census(db, 72, Settings())
        return path, content(db)


@pytest.fixture
def path(original, vuza):
    return shutil.copy(original[0], vuza.db)


def test_each_claim_says_which_check_it_got(path, monkeypatch):
    def methods():
        with closing(connect(path, "read")) as db:
            return {(c.claim, c.method, c.independent) for c in verify(db, n=108).checks}

    assert methods() == {
        ("rhythms of a period", "from the definitions", True),
        ("complete search", "a second, plain counter", True),
    }
    monkeypatch.setattr(plain_count, "_WIDEST", 1)
    assert ("complete search", "the same counter", False) in methods()


def update(assignments, table="rhythms", where=f"id = {ROW}"):
    return f"update {table} set {assignments} where {where}"


def family(assignments):
    return update(assignments, "families", f"id = {FAMILY}")


def search(assignments, n=108):
    return update(assignments, "searches", f"n = {n}")


def replaced_by(onsets):
    assignments = f"onsets = '{onsets_text(onsets)}', label = '{label_of(108, onsets)}'"
    return update(assignments, where="n = 108 and size = 6")


DAMAGE = {
    "label is not": update("label = '108.18.00000000000000000000'"),
    "not a JSON array": update("onsets = '[0,1'"),
    "not a JSON array of 18": update("onsets = cast(x'ff00fe' as text)"),
    "not the canonical form": replaced_by(IMAGE),
    "not increasing": replaced_by([0, 5, 4, 3, 2, 200]),
    "R is not": replaced_by(range(6)),
    "translation classes, not": update("translation_classes = translation_classes + 1"),
    "not 'many'": update("translation_classes = 'many'"),
    "period or size": update("n = 10000000000000"),
    "family_id is not in": update("family_id = 999"),
    "run_id is not in": update("run_id = 999"),
    "a fresh count gives 252": f"delete from rhythms where id = {ROW}",
    "own rhythm is not stored": "delete from rhythms where n = 108 and size = 6",
    "t2 is 1": family("t2 = 0"),
    "t1 is 1": family("t1 = 0"),
    "S is": family("S = '[2]'"),
    "aperiodic is 1": family("aperiodic = 0"),
    "affine_classes is": family("affine_classes = affine_classes + 1"),
    "impossible": family("R = 'none'"),
    "R is not that of its family": family("R = '[2]'"),
    "are not paired": f"delete from family_pairs where family_b = {FAMILY}",
    "wrongly paired": f"insert into family_pairs values ({FAMILY}, {FAMILY})",
    "do not fit": search("onsets = '[0,1,2,3,4,5]'"),
    "do not fit together": search("family_id = 999"),
    "expects 31 affine": search("expected_affine_classes = 31"),
    "expects 5 translation": search("expected_translation_classes = 5", 360),
    "expects 5 affine": search("expected_affine_classes = 5", 360),
    "marked complete with 8,128": search("status = 'complete'", 360),
    "finished parts": search("status = 'incomplete', evidence = null, progress = '{'"),
    "can be listed": search("status = 'counted', evidence = null"),
    "its evidence": search("evidence = 'By theorem: I say so.'"),
    "were altered": search("status = 'incomplete'", 360),
    "run 1 cannot be read": update("started = 'yesterday'", "runs", "id = 1"),
    "run 2 cannot be read": update("versions = '['", "runs", "id = 2"),
    "census of Z_72": update("canons = canons + 1", "censuses", "n = 72"),
    "was altered": update("canons = canons + 1", "census_blocks", "canons > 0"),
    "Z_72": "delete from rhythms where id = (select max(id) from rhythms where n = 72)",
    "view canons": "drop view canons; create view canons as select 1",
    "trigger": "drop trigger rhythm_deleted",
}


@pytest.mark.parametrize("named", DAMAGE)
def test_damage_is_named_then_repaired_then_healed(original, path, named, monkeypatch):
    monkeypatch.setattr(searches, "count", lambda A, stop: counted_once(A))  # it reads no catalogue
    tamper(path, DAMAGE[named])
    with closing(connect(path, "write")) as db:
        found = verify(db)
        assert not found.ok and any(named in problem for problem in found.problems), found
        mended = verify(db, repair=True)
        assert mended.ok and mended.repaired, mended
        resume_censuses(db, Settings(), Failures())
        resume_searches(db, Settings(), Failures())
        assert content(db) == original[1]
        assert verify(db).ok


@pytest.mark.parametrize(
    "damage",
    [
        update("onsets = '[0]'", where="id = (select max(id) - 400 from rhythms)"),
        update("size = 77", "families", "n = 144 and size = 24"),
    ],
)
def test_repair_forgets_the_finished_parts_that_held_a_dropped_row(path, damage):
    with closing(connect(path, "write")) as db:
        run_search(db, A144, Settings(max_classes=500))
        tamper(path, damage)
        assert db.execute("select progress from searches where n = 144").fetchone()[0]
        assert verify(db, repair=True).ok
        assert db.execute("select progress from searches where n = 144").fetchone() == (None,)
        assert run_search(db, A144, Settings()).affine_classes == 591


STORED = "(select sum({0}_classes) from families where n = 144 and size = 24)"
FORGED_COUNTS = ", ".join(
    f"expected_{of}_classes = {STORED.format(of)}" for of in ("affine", "translation")
)


@pytest.mark.parametrize(
    "damage",
    [
        search("expected_affine_classes = 0, expected_translation_classes = 0", 144),
        search(FORGED_COUNTS, 144),
        search(f"status = 'complete', {FORGED_COUNTS}", 144),
        search(FORGED_COUNTS, 144) + "; delete from search_checksums",
        search("progress = json_set(progress, '$.open', json('[]'))", 144),
        search("progress = json_set(progress, '$.open', json('[[[9999], 0]]'))", 144),
        search("progress = json_remove(progress, '$.open')", 144),
        search("progress = '[]'", 144),
        "delete from rhythms where id = (select max(id) - 400 from rhythms)",
    ],
)
def test_a_damaged_search_is_named_and_resumes_to_the_right_end(tmp_path, damage):
    with closing(connect(tmp_path / "vuza.db", "create")) as db:
        run_search(db, A144, Settings(max_classes=500))
        assert verify(db).ok
        tamper(tmp_path / "vuza.db", damage)
        assert not verify(db).ok
        assert search_of(db, A144.family).status == "incomplete"
        (resumed,) = resume_searches(db, Settings(), Failures())
        assert (resumed.status, resumed.affine_classes) == ("complete", 591)
        assert verify(db).ok


def test_a_deleted_search_is_noticed(path):
    tamper(path, "delete from searches where n = 108")
    with closing(connect(path, "write")) as db:
        assert "search_id is not in" in verify(db, n=108).problems[0]
        assert verify(db, n=108, repair=True).ok


def test_a_user_s_columns_and_tables_are_kept(original, path):
    with closing(connect(path, "write")) as db:
        tables = [name for name in db.table_names() if not name.startswith("_")]
        for table in tables:
            db.execute(f"alter table {table} add column remark text")
        db.execute("update censuses set remark = 'mine'")
        db.execute("create table notes (n integer references censuses (n), text)")
        db.execute("insert into notes values (72, 'the first')")
        assert run_census(db, 120, Settings()).status == "complete" and verify(db).ok
        tamper(path, DAMAGE["Z_72"])
        assert verify(db, repair=True).ok
        assert resume_censuses(db, Settings(), Failures(), 72)[0].status == "complete"
        assert (db["censuses"].get(72)["remark"], db["notes"].count) == ("mine", 1)


@pytest.mark.parametrize("damage", ["label is not", "family_id is not in"])
def test_a_user_s_table_that_hinders_a_repair_is_named(quick, path, damage):
    favourites = "create table favourites (rhythm references rhythms (id))"
    tamper(path, f"{favourites}; insert into favourites values ({ROW}); {DAMAGE[damage]}")
    problems = quick.json("verify", 108, "--repair", status=1)["problems"]
    assert any("the table favourites refers to bad rows of rhythms" in each for each in problems)
    tamper(path, "delete from favourites")
    assert quick.json("verify", 108, "--repair")["repaired"]


def test_gurobi_finds_a_gap_that_a_wrong_count_would_hide(path, monkeypatch):
    with closing(connect(path, "write")) as db:
        assert verify(db, solver="gurobi").ok
        label, orbit = db.execute(
            f"select label, translation_classes from rhythms where id = {ROW}"
        ).fetchone()
        tamper(path, f"delete from rhythms where id = {ROW}")
        update_search(db, 1, expected_affine_classes=29, expected_translation_classes=252 - orbit)
        monkeypatch.setattr(searches, "fresh_count", lambda A, stop: (252 - orbit, PLAIN_COUNT))
        assert verify(db, n=108).ok
        (problem,) = verify(db, n=108, solver="gurobi").problems
        assert f"Gurobi finds the class {label}" in problem


def test_the_command(quick, path):
    assert "a second, plain counter" in quick("verify", 108).stdout
    report = quick.json("verify")
    assert (report["ok"], report["problems"], report["censuses"]) == (True, [], 1)
    assert not quick.json("verify", "--time-limit", 0, status=3)["ok"]
    tamper(path, DAMAGE["translation classes, not"])
    before = path.read_bytes()
    assert "--repair" in quick("verify", status=1).stderr
    assert path.read_bytes() == before
    assert quick.json("verify", "--n", 72)["rhythms"] == 3
    assert "Repaired: Rhythm 108.18." in quick("verify", "--repair").stdout
    assert [each["status"] for each in quick.json("resume")] == ["complete"]


@pytest.mark.parametrize("harm", ["page", "table"])
def test_a_damaged_file_is_reported_and_left_alone(quick, path, harm):
    if harm == "table":
        tamper(path, "drop table family_pairs")
    else:
        with closing(sqlite3.connect(path)) as conn:
            query = "select rootpage from sqlite_master where name = 'rhythms_by_family'"
            (page,) = conn.execute(query).fetchone()
        with path.open("r+b") as file:
            file.seek((page - 1) * 4096)
            file.write(b"\xff" * 4096)
    before = path.read_bytes()
    report = quick.json("verify", "--repair", status=1)
    assert ("missing" if harm == "table" else "integrity") in report["problems"][0]
    assert path.read_bytes() == before
