"""Files that cannot be used: each gets a plain error, and is not harmed."""

import os
import resource
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
from support import VUZA

from vuza.catalogue.errors import Fault, InputError
from vuza.catalogue.rhythm import Rhythm
from vuza.db.connection import connect
from vuza.db.files import file_uri
from vuza.db.merge.sources import check_sources
from vuza.db.search import Settings, run_search
from vuza.db.verify import verify

RUN = ("run", 72, "0,8,16,18,26,34")


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if "-shm" not in path.name}


@pytest.fixture
def catalogue(vuza):
    with closing(connect(vuza.db, "create")) as db:
        run_search(db, Rhythm(72, [0, 8, 16, 18, 26, 34]), Settings())
    return vuza.db


def sql(path, script):
    with closing(sqlite3.connect(path)) as conn:
        conn.executescript(script)


def foreign(path):
    path.unlink()
    sql(path, "create table notes (text); insert into notes values ('keep me')")


def foreign_with_a_log(path):
    other = path.with_name("other")
    with closing(sqlite3.connect(other)) as conn:
        conn.executescript("pragma journal_mode = wal; create table notes (text)")
        for suffix in ("", "-wal"):
            shutil.copy(f"{other}{suffix}", f"{path}{suffix}")


SPOILT = {
    "text": (lambda path: path.write_text("0,8,16\n" * 200), InputError, "not an SQLite file"),
    "one byte": (lambda path: path.write_text("x"), InputError, "not a vuza catalogue"),
    "foreign": (foreign, InputError, "not a vuza catalogue"),
    "foreign with a log": (foreign_with_a_log, InputError, "not a vuza catalogue"),
    "newer": (lambda path: sql(path, "pragma user_version = 99"), InputError, "newer vuza"),
    "halved": (lambda path: os.truncate(path, path.stat().st_size // 2), Fault, "truncated"),
    "clipped": (lambda path: os.truncate(path, path.stat().st_size - 10), Fault, "truncated"),
    "short page": (lambda path: os.truncate(path, path.stat().st_size - 1024), Fault, "truncated"),
}


@pytest.mark.parametrize("name", SPOILT)
def test_a_file_that_is_no_catalogue_is_refused_unharmed(catalogue, name):
    spoil, error, cause = SPOILT[name]
    spoil(catalogue)
    before = files(catalogue.parent)
    for mode in ("read", "write", "create"):
        with pytest.raises(error, match=cause):
            connect(catalogue, mode)
    if error is InputError:  # a damaged source gives what it can
        with pytest.raises(error, match=cause):
            check_sources([catalogue])
    assert files(catalogue.parent) == before


def test_the_command_line_says_so_in_one_line(vuza, catalogue):
    os.truncate(catalogue, 8192)
    assert vuza(*RUN, status=1).stderr.count("\n") == 1
    assert "does not exist" in vuza(*RUN, "--db", "no/such.db", status=2).stderr
    assert not (vuza.folder / "no").exists()


def test_only_a_creating_command_makes_a_file(tmp_path):
    for mode in ("read", "write"):
        with pytest.raises(InputError, match="no catalogue"):
            connect(tmp_path / "vuza.db", mode)
    with pytest.raises(InputError, match="is a folder"):
        connect(tmp_path, "create")
    assert not list(tmp_path.iterdir())


def test_odd_characters_in_a_path_are_only_characters(tmp_path):
    path = tmp_path / "é 100%?mode=ro#.db"
    connect(path, "create").close()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"C:\my canons\100%#.db", "file:///C:/my%20canons/100%25%23.db"),
        (r"\\server\share\é.db", "file:////server/share/%C3%A9.db"),
        (r"\\?\C:\vuza.db", "file:////%3F/C:/vuza.db"),
    ],
)
def test_a_path_of_windows_has_an_address_with_no_host(path, uri):
    assert file_uri(PureWindowsPath(path), "mode=ro") == f"{uri}?mode=ro"


def test_sqlite_takes_the_address_of_a_unc_path(catalogue):
    unc = PureWindowsPath(f"/{catalogue}")  # Linux reads its two slashes as one
    assert unc.drive.startswith("\\\\")
    with closing(sqlite3.connect(file_uri(unc, "mode=rw"), uri=True)) as conn:
        assert conn.execute("select count(*) from rhythms").fetchone() == (3,)


def bound_by_permissions(vuza, *words):
    """Root ignores permissions, unless it gives that right up."""
    prefix = []
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root needs setpriv to be bound by permissions")
        prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    command = [*prefix, VUZA, *map(str, words)]
    return subprocess.run(command, cwd=vuza.folder, env=vuza.env, capture_output=True, text=True)


@pytest.mark.parametrize(("locked", "reader"), [("file", "list"), ("folder", "verify")])
def test_a_read_only_catalogue_can_be_read_and_not_written(vuza, catalogue, locked, reader):
    target = catalogue if locked == "file" else vuza.folder
    before = files(vuza.folder)
    target.chmod(0o555)
    try:
        refused, read = bound_by_permissions(vuza, *RUN), bound_by_permissions(vuza, reader)
    finally:
        target.chmod(0o755)
    assert refused.returncode == 1 and "read-only" in refused.stderr, refused.stderr
    assert read.returncode == 0 and read.stdout, read.stderr
    assert files(vuza.folder) == before and len(list(vuza.folder.iterdir())) == 1


def room_for(octets):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (octets, octets))


def test_a_full_disk_loses_nothing(vuza, catalogue):
    vuza.env["PYTHONDONTWRITEBYTECODE"] = "1"
    large = ("run", 180, "0,20,40,45,65,85", "--jobs", 1)
    assert "disk is full" in vuza(*large, status=1, preexec_fn=room_for(600_000)).stderr
    with closing(connect(catalogue, "write")) as db:
        assert verify(db).ok
        assert db.execute("select count(*) from rhythms where n = 72").fetchone() == (3,)
        search = run_search(db, Rhythm(180, [0, 20, 40, 45, 65, 85]), Settings())
        assert (search.status, search.affine_classes) == ("complete", 15976)
    assert len(vuza.json("status", preexec_fn=room_for(0))) == 2


def test_an_old_sqlite_is_named(catalogue, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(Fault, match=r"needs SQLite 3\.32"):
        connect(catalogue, "read")
