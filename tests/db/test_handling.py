"""The catalogue is copied, restored, moved and deleted as any other file is."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from search_support import stored, until
from site_support import MANY_PARTNERS, SHORT, get, serving

from vuza.db import Catalogue, connection

RUN = "run", 72, "0,8,16,18,26,34"
ENDLESS = "run", 900, "0,18,100,118,200,218", "--all", "--jobs", 1
COUNT = "/vuza.json?_shape=arrayfirst&sql=select+count(*)+from+rhythms"


def rhythms_in_a_copy(path):
    copy = shutil.copy(path, path.with_name("copy.db"))
    with Catalogue(copy, read_only=True) as catalogue:
        checked = catalogue.verify()
    assert checked.ok
    return checked.rhythms


def test_the_site_follows_the_file_and_keeps_nothing_of_it(vuza):
    vuza(*RUN)
    backup = vuza.db.read_bytes()
    with serving(vuza) as site:
        assert get(site, COUNT).json() == [3]
        vuza("run", 144, "0,16,32,36,52,68")
        assert get(site, COUNT).json() == [595] == [rhythms_in_a_copy(vuza.db)]

        vuza.db.write_bytes(backup)
        assert get(site, COUNT).json() == [3] and vuza.json("verify")["ok"]

        (vuza.folder / "copy.db").replace(vuza.db)
        assert get(site, COUNT).json() == [595]

        vuza.db.unlink()
        get(site, "/vuza/rhythms", 404)
        assert SHORT.label not in get(site, "/").text
        vuza(*RUN)
        assert get(site, COUNT).json() == [3]

        vuza.db.write_text("Not a catalogue.\n" * 50)
        assert "not an SQLite file" in get(site, "/vuza/rhythms", 503).text
        vuza.db.write_bytes(backup)
        assert SHORT.label in get(site, "/vuza/rhythms").text
        until(lambda: not list(vuza.folder.glob("*.db-*")))


def test_the_file_is_whole_after_each_job_whoever_has_it_open(tmp_path):
    path = tmp_path / "vuza.db"
    with Catalogue(path) as catalogue, closing(sqlite3.connect(path)) as idle:
        idle.execute("select * from rhythms").fetchall()
        catalogue.run(SHORT)
        assert rhythms_in_a_copy(path) == 3


def test_a_long_read_that_keeps_work_in_the_log_is_warned_of(tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "LAST_FOLD_SECONDS", 0)
    path = tmp_path / "vuza.db"
    with Catalogue(path) as catalogue:
        catalogue.run(SHORT)
    with Catalogue(path, read_only=True) as reader:
        next(rows := reader.rhythms(size=12))
        with pytest.warns(RuntimeWarning, match="still in"), Catalogue(path) as catalogue:
            catalogue.run(MANY_PARTNERS)
        list(rows)
    assert rhythms_in_a_copy(path) == 595


def test_a_slow_writer_does_not_keep_its_work_in_the_log(tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "FOLD_SECONDS", 0)
    with closing(connection.connect(tmp_path / "vuza.db", "create")) as db:
        with connection.transaction(db):
            db.execute("create table mine as select 'the last commit'")
        assert b"the last commit" in (tmp_path / "vuza.db").read_bytes()


def test_a_deleted_file_that_is_still_open_does_not_spoil_the_next(vuza):
    vuza(*RUN)
    with closing(sqlite3.connect(vuza.db)) as holder:
        holder.executescript("create table mine (x)")
        vuza.db.unlink()
        vuza("run", 108, "0,12,24,27,39,51")
    assert rhythms_in_a_copy(vuza.db) == 31


def test_a_run_whose_file_is_moved_stops_and_leaves_its_work_there(vuza):
    with vuza.start(*ENDLESS) as process:
        try:
            before = until(lambda: stored(vuza.db) > 1 and stored(vuza.db))
            moved = vuza.db.rename(vuza.folder / "moved.db")
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, out) == (1, "") and "was moved, deleted or replaced" in err
    assert stored(moved) >= before


def test_no_output_overwrites_a_catalogue(quick):
    quick(*RUN, "--db", "c.json")
    before = (quick.folder / "c.json").read_bytes()
    for words in (["export", *RUN[1:]], ["random", 72]):
        assert "is a database" in quick(*words, "-o", "c.json", "--force", status=2).stderr
    assert (quick.folder / "c.json").read_bytes() == before


def test_an_overwritten_file_keeps_its_mode(quick):
    (path := quick.folder / "canon.mid").touch(0o600)
    quick("export", *RUN[1:], "-o", path, "--force")
    assert path.read_bytes().startswith(b"MThd") and path.stat().st_mode & 0o777 == 0o600
