"""The catalogues that each release wrote, brought to the present format.

Each file of tests/data/releases was written by that release, and is never rebuilt. After
`census 72` it was given a user's columns `note`, the tables `favourites` and `edits`, an index, the
view `with_R`, and triggers on `rhythms` and `canons`. Then came complete searches at 9 and 108,
unfinished ones at 144 and 180 (Gurobi), a counted census of 168, and one of 120 with every case
unknown. Beside it is what that release's `vuza status --json` printed.
"""

import gzip
import json
import signal
import subprocess
import sys
from contextlib import closing
from math import gcd

import pytest
from site_support import sql
from support import ROOT, release, within

from vuza.db import schema
from vuza.db.connection import connect
from vuza.db.schema import FORMAT

RELEASES = {"1.0.0": 1, "2.0.0": 2, "3.0.0": 2}
KEPT = (
    "select id, label, n, size, onsets, translation_classes, family_id, run_id, note from rhythms",
    *(f"select * from {name}" for name in ("families", "searches", "runs", "censuses")),
    *(f"select * from {name}" for name in ("favourites", "edits", "with_R")),
    "select n, label_a, label_b, onsets_a, onsets_b, R_A, R_B, t2_a, t2_b, is_vuza from canons",
    "select name, sql from sqlite_master where type = 'trigger' or name = 'rhythms_by_note'",
)
KILLED = """
import os, sys
from pathlib import Path
from vuza.db import connection, schema

def index_or_kill(n, onsets, real=schema.subgroup_index):
    return os.kill(os.getpid(), 9) if n == 168 else real(n, onsets)

schema.subgroup_index = index_or_kill
connection.connect(Path(sys.argv[1]), "write")
"""


def contents(path):
    return [sorted(sql(path, query), key=repr) for query in KEPT]


def format_of(path):
    return sql(path, "pragma user_version")[0][0]


@pytest.mark.parametrize("version", RELEASES)
def test_a_release_s_catalogue_is_whole_before_and_after_its_migration(quick, version):
    quick.db.write_bytes(octets := release(version))
    printed = (ROOT / f"tests/data/releases/{version}.status.json.gz").read_bytes()
    then, before = json.loads(gzip.decompress(printed)), contents(quick.db)
    then = [{key: each[key] for key in each if "checks" not in key} for each in then]  # the atlas's
    assert within(then, quick.json("status")) == then and quick.json("verify")["ok"]
    assert quick.db.read_bytes() == octets and format_of(quick.db) == RELEASES[version]

    connect(quick.db, "write").close()
    assert format_of(quick.db) == FORMAT and contents(quick.db) == before and all(before)
    assert within(then, quick.json("status")) == then

    resumed = {each["n"]: each for each in quick.json("resume")}
    assert {n: each["status"] for n, each in resumed.items()} == dict.fromkeys(
        (120, 144, 180), "complete"
    )
    assert [resumed[n]["cuts_reloaded"] for n in (144, 180)] == [40, 125]
    assert quick.json("verify")["ok"]
    rows = sql(quick.db, "select n, onsets, subgroup_index from rhythms")
    for n, text, index in rows:
        onsets = json.loads(text)
        assert index == gcd(n, *(x - y for x in onsets for y in onsets))
    assert {index for *_, index in rows} == {1, 2, 3, 4}


@pytest.mark.parametrize("journal", ["wal", "delete"])
@pytest.mark.parametrize("version", ["1.0.0", "3.0.0"])
def test_a_migration_that_is_killed_loses_nothing(quick, version, journal):
    quick.db.write_bytes(release(version))
    sql(quick.db, f"pragma journal_mode = {journal}")
    sql(quick.db, "alter table rhythms add column sound")
    sql(quick.db, "update rhythms set sound = zeroblob(30000)")  # more than SQLite's cache holds
    before, status = contents(quick.db), quick.json("status")

    killed = subprocess.run([sys.executable, "-c", KILLED, quick.db], timeout=60)
    (log,) = (each for each in quick.folder.glob("vuza.db-*") if each.suffix != ".db-shm")
    assert killed.returncode == -signal.SIGKILL and log.stat().st_size > 2**20

    assert quick.json("status") == status
    assert format_of(quick.db) == RELEASES[version] and contents(quick.db) == before
    connect(quick.db, "write").close()
    assert format_of(quick.db) == FORMAT and contents(quick.db) == before
    assert quick.json("verify")["ok"]


def test_ctrl_c_in_a_migration_is_no_fault_of_the_file(quick, monkeypatch):
    def interrupt(n, onsets):
        raise KeyboardInterrupt

    quick.db.write_bytes(release("3.0.0"))
    monkeypatch.setattr(schema, "subgroup_index", interrupt)
    with pytest.raises(KeyboardInterrupt):
        connect(quick.db, "write")
    assert format_of(quick.db) == 2


def test_verify_mends_a_wrong_or_missing_subgroup_index(quick):
    quick("census", 72)
    right = sql(quick.db, "select subgroup_index from rhythms order by id")
    sql(quick.db, "update rhythms set subgroup_index = iif(size = 6, 1, null)")
    assert "wrong subgroup index" in quick("verify", status=1).stdout
    quick("verify", "--repair")
    assert sql(quick.db, "select subgroup_index from rhythms order by id") == right


def test_a_users_column_with_a_name_of_the_new_format_is_not_overwritten(quick):
    quick.db.write_bytes(release("3.0.0"))
    sql(quick.db, "alter table rhythms add column subgroup_index default 'mine'")
    assert "rename or change it" in quick("resume", status=2).stderr
    with closing(connect(quick.db, "read")) as db:
        assert db["rhythms"].get(1)["subgroup_index"] == "mine"
