"""What is promised for ever: old files open, labels stay, and the public tables keep their names.

tests/data/format-1.db.gz was written by vuza 1.0.0 and is never rebuilt. It holds the census of 72,
a complete search at 108, and one at 180 that Gurobi left with some parts finished.

So was format-1-censuses.db.gz, with the censuses of 72 and 73 (complete), 108 (counted), 120
(stopped in its third block) and 168 (every case unknown), a counted search and an unfinished one.
Beside it is what that release's `vuza status --json` printed.
"""

import gzip
import json
import re
import sqlite3
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest
from support import ROOT, within

from vuza.catalogue import limits
from vuza.catalogue.rhythm import Rhythm
from vuza.db import Catalogue
from vuza.db.connection import connect
from vuza.db.merge import merge
from vuza.db.outcomes import Failures
from vuza.db.records.censuses import load_census
from vuza.db.schema import FORMAT
from vuza.db.search import Settings, resume_searches
from vuza.db.verify import verify

HERE = ROOT / "tests"
MANUAL = (HERE.parent / "docs" / "catalogue.md").read_text("utf-8")
PUBLIC = {
    "rhythms": "id label n size onsets translation_classes family_id run_id subgroup_index",
    "families": "id n size R S t1 t2 aperiodic affine_classes translation_classes",
    "searches": "id family_id n label onsets solver status evidence expected_affine_classes"
    " expected_translation_classes",
    "runs": "id uid command n search_id solver versions started updated seconds outcome"
    " new_classes cuts_reloaded",
    "censuses": "n status scope rhythms affine_rhythms canons affine_canons evidence",
    "canons": "n label_a label_b onsets_a onsets_b R_A R_B t2_a t2_b is_vuza full_rank",
}


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "format-1.db"
    path.write_bytes(gzip.decompress((HERE / "data" / "format-1.db.gz").read_bytes()))
    return path


@pytest.mark.parametrize("solver", [None, "cover"])
def test_format_1_opens_and_resumes(old, solver):
    with closing(connect(old, "write")) as db:
        assert verify(db).ok and load_census(db, 72).canons == 18
        (search,) = resume_searches(db, Settings(solver), Failures())
        assert (search.status, search.cuts_reloaded, search.new_classes) == ("complete", 125, 11)
        assert search.translation_classes == 2052 and verify(db).ok


@pytest.fixture
def censuses(quick):
    quick.db.write_bytes(gzip.decompress((HERE / "data" / "format-1-censuses.db.gz").read_bytes()))
    return quick


def test_format_1_reads_as_it_did_before_and_after_its_migration(censuses):
    printed = gzip.decompress((HERE / "data" / "format-1-censuses.status.json.gz").read_bytes())
    then, octets = json.loads(printed), censuses.db.read_bytes()
    assert within(then, censuses.json("status")) == then and censuses.json("verify")["ok"]
    assert censuses.db.read_bytes() == octets
    with closing(connect(censuses.db, "write")) as db:
        assert db.execute("pragma user_version").fetchone() == (FORMAT,)
    assert within(then, censuses.json("status")) == then and censuses.json("verify")["ok"]


def test_the_censuses_of_format_1_resume_and_gain_their_profiles(censuses):
    resumed = [(each["n"], each["status"], each.get("canons")) for each in censuses.json("resume")]
    assert resumed == [(144, "complete", None), (120, "complete", 464), (168, "counted", 5232)]
    with Catalogue(censuses.db) as catalogue:
        assert catalogue.tables(72) is None
        assert catalogue.census(72, time_limit=0).status == "complete"
        assert catalogue.census(72).status == "complete"
        assert [len(table.profiles) for table in catalogue.tables(72)] == [1]
        assert catalogue.verify().ok


@pytest.mark.parametrize(
    ("damage", "is_shown"),
    [
        ("update census_counts set witness = null, translation_classes = 0", False),
        ("update census_blocks set canons = 0, translation_classes_a = 0 where n = 120", True),
        ("update census_blocks set size_a = 7 where n = 120", True),
    ],
)
def test_damaged_counts_of_format_1_are_not_built_upon(censuses, damage, is_shown):
    with closing(sqlite3.connect(censuses.db)) as conn:
        conn.executescript(damage)
    censuses("verify", 120, status=int(is_shown))
    (census,) = censuses.json("resume", 120)
    assert (census["status"], census["rhythms"], census["canons"]) == ("complete", 62, 464)
    censuses("verify", 120)


def test_a_migration_keeps_what_a_user_has_added(censuses):
    with closing(sqlite3.connect(censuses.db)) as conn:
        conn.executescript(
            "alter table censuses add column notes; update censuses set notes = 'mine';"
            "alter table census_blocks add column notes; update census_blocks set notes = S_A;"
            "create table mine (x references censuses (n)); insert into mine values (120)"
        )
    notes = "select n, notes from census_blocks where notes is not null order by 1, 2"
    before, _ = seen(censuses.db, notes)
    censuses("resume", 120)
    assert seen(censuses.db, notes)[0] == before
    with closing(connect(censuses.db, "read")) as db:
        assert (db["censuses"].get(120)["notes"], db["mine"].count) == ("mine", 1)
        assert verify(db, n=120).ok


def add(path, script):
    with closing(sqlite3.connect(path)) as conn:
        conn.executescript(script)


def seen(path, query):
    """What a query gives, and the names of all that the file holds."""
    with closing(sqlite3.connect(path)) as conn:
        names = {name for (name,) in conn.execute("select name from sqlite_master")}
        return conn.execute(query).fetchall(), names


@pytest.mark.parametrize(
    ("addition", "query"),
    [
        (
            "alter table census_cases add column notes; update census_cases set notes = id",
            "select notes from census_cases",
        ),
        ('create view mine as select * from "Census_Cases"', "select * from mine"),
        ("create index mine on census_cases (outcome)", "select 1"),
        ("create trigger mine after delete on census_cases begin select 1; end", "select 1"),
        (
            "create table mine (x references census_cases (id)); insert into mine values (1)",
            "select count(*) from pragma_foreign_key_check",
        ),
    ],
)
def test_a_retired_table_stays_if_an_addition_depends_on_it(old, addition, query):
    add(old, addition)
    rows, names = seen(old, query)
    with pytest.warns(match="census_cases. It is kept"), closing(connect(old, "write")) as db:
        assert db.execute("pragma user_version").fetchone() == (FORMAT,) and verify(db, n=72).ok
    rows_now, names_now = seen(old, query)
    assert rows_now == rows != [] and names - names_now == {
        "census_counts",
        "sqlite_autoindex_census_counts_1",
    }


@pytest.mark.parametrize(
    ("addition", "cause"),
    [
        ("create table census_profiles (x)", "table census_profiles already exists"),
        ("alter table census_blocks add column ledger_notes", "column name: ledger_notes"),
        (
            "create table copy as select * from census_blocks;"
            "create view mine as select * from census_blocks union select * from copy",
            "the view mine would stop working",
        ),
        (
            "create table copy as select * from census_blocks;"
            "create trigger mine before delete on censuses"
            " begin insert into copy select * from census_blocks; end",
            "a delete trigger of the table censuses would stop working",
        ),
        (
            "create trigger mine before update on census_blocks"
            " begin select raise(abort, 'hands off'); end",
            "hands off",
        ),
    ],
)
def test_a_migration_that_an_addition_bars_changes_nothing(censuses, old, addition, cause):
    add(censuses.db, f"pragma journal_mode = delete; {addition}")  # as a backup has it
    before = censuses.db.read_bytes()
    for words in (["resume"], ["merge", old], ["verify", "--repair"]):
        refusal = censuses(*words, status=2).stderr
        assert cause in refusal and "rename or change it" in refusal
    assert censuses.json("list") and censuses.db.read_bytes() == before


def test_a_view_that_was_broken_already_bars_no_migration(old):
    add(old, "create view mine as select * from gone")
    with closing(connect(old, "write")) as db:
        assert db.execute("pragma user_version").fetchone() == (FORMAT,)
        assert not {"census_cases", "census_counts"} & {*db.table_names()}


def test_format_1_merges(old, tmp_path):
    with closing(connect(tmp_path / "new.db", "create")) as db:
        result = merge(db, [old])
    assert result.ok and (result.new_rhythms, result.new_searches) == (160, 4)


@pytest.mark.parametrize(
    ("n", "onsets", "label"),
    [
        (72, [0, 8, 16, 18, 26, 34], "72.6.761e6911816841a851c2"),
        (72, [0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53], "72.12.98ee8e59fa8ffac78526"),
        (108, [0, 12, 24, 27, 39, 51], "108.6.eb216bbb499f58104ac0"),
        (180, [0, 12, 24, 45, 57, 69], "180.6.a5f83a9abbb81095fe08"),
    ],
)
def test_labels_never_change(n, onsets, label):
    assert Rhythm(n, onsets).label == Rhythm(n, [7 * x + 5 for x in onsets]).label == label


def test_the_manual_gives_the_recipe_for_a_label():
    assert "printf '[0,2,10,18,56,64]' | sha256sum" in MANUAL
    assert f"72.6.{sha256(b'[0,2,10,18,56,64]').hexdigest()[:20]}" in MANUAL


def test_the_public_columns_exist_and_are_documented(tmp_path):
    with closing(connect(tmp_path / "vuza.db", "create")) as db:
        for table, columns in PUBLIC.items():
            (row,) = re.findall(rf"^\| `{table}`.*", MANUAL, re.MULTILINE)
            assert set(columns.split()) <= set(re.findall(r"`(\w+)`", row))
            assert set(columns.split()) <= db[table].columns_dict.keys()


def test_the_manual_states_the_limits_in_force():
    for figure in (limits.MAX_PERIOD, limits.MAX_CENSUS_PERIOD, limits.LISTING_LIMIT):
        assert f"| {figure:,}" in MANUAL
    notation = (ROOT / "docs" / "notation.md").read_text("utf-8")
    assert f"| {limits.MAX_TEXT:,} characters" in notation
    assert f"| {limits.MAX_FILE // 2**20} MiB" in notation


def test_the_manual_s_query_and_backup_work_on_a_live_catalogue(old, monkeypatch):
    monkeypatch.chdir(old.parent)
    (query,) = re.findall(r"```sql\n(.*?)```", MANUAL, re.DOTALL)
    (backup,) = re.findall(r"vacuum into '\w+\.db'", MANUAL)
    with closing(connect(old, "write")) as live, closing(connect(old, "write")) as other:
        live.execute("begin immediate")
        live.execute("delete from rhythms")
        other.execute(backup)
    with closing(connect(Path("backup.db"), "read")) as db:
        assert verify(db).ok
        assert db.execute(query).fetchall()[:2] == [(72, 2), (108, 30)]
