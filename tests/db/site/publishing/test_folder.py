"""A folder is written whole or not at all, and nothing of the user's is lost."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from vuza.catalogue import Fault, InputError, Rhythm
from vuza.db import Catalogue
from vuza.db.site.publishing.folder import MANIFEST, write_folder

OLD = [("index.html", b"old"), ("a/b/old.txt", b"1")]
NEW = [("index.html", b"new"), ("c/new.txt", b"22")]


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def site(tmp_path):
    write_folder(tmp_path / "site", OLD)
    return tmp_path / "site"


def test_a_new_site_replaces_all_of_the_old(site):
    sizes = write_folder(site, NEW)
    assert held(site) == dict(NEW) and not (site / "a").exists()
    assert sizes == {name: (site / name).stat().st_size for name in (*dict(NEW), MANIFEST)}
    assert os.listdir(site.parent) == ["site"]


def test_an_empty_or_missing_folder_is_taken_and_others_can_read_it(tmp_path):
    (tmp_path / "empty").mkdir()
    for folder in tmp_path / "empty", tmp_path / "not/there/yet":
        write_folder(folder, NEW)
        assert held(folder) == dict(NEW)
        assert folder.stat().st_mode == (folder / "c").stat().st_mode


@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError])
def test_a_failure_leaves_the_folder_as_it_was(site, error):
    def failing():
        yield from NEW
        raise error

    for folder in site, site.with_name("other"):
        with pytest.raises(error):
            write_folder(folder, failing())
    assert held(site) == dict(OLD) and os.listdir(site.parent) == ["site"]


KILLED = """
import os, sys
from pathlib import Path
from vuza.db.site.publishing.folder import write_folder

def replace(self, target, plain=Path.replace):
    if self.name == sys.argv[2]:
        os._exit(9)
    return plain(self, target)

Path.replace = replace
write_folder(Path(sys.argv[1]), [("d/killed.txt", b""), ("index.html", b"killed")])
"""


@pytest.mark.parametrize("before_moving", [MANIFEST, "killed.txt", "index.html"])
def test_the_run_after_a_kill_clears_up_and_loses_nothing(site, before_moving):
    (site / "CNAME").write_bytes(b"mine")
    assert subprocess.run([sys.executable, "-c", KILLED, site, before_moving]).returncode == 9
    write_folder(site, NEW)
    assert held(site) == dict(NEW, CNAME=b"mine") and os.listdir(site.parent) == ["site"]


def test_a_catalogue_in_use_in_the_folder_stays_in_use(site, monkeypatch):
    monkeypatch.chdir(site)
    with Catalogue("vuza.db") as catalogue:
        write_folder(Path("."), NEW)
        catalogue.run(Rhythm(72, [0, 8, 16, 18, 26, 34]))
    with Catalogue(site / "vuza.db") as catalogue:
        assert [search.status for search in catalogue.status()] == ["complete"]


def test_of_two_runs_at_once_the_first_gives_way(site):
    def overtaken():
        yield OLD[0]
        write_folder(site, NEW)
        yield OLD[1]

    with pytest.raises(Fault, match="Another"):
        write_folder(site, overtaken())
    assert held(site) == dict(NEW)


def test_what_the_user_added_is_kept(site):
    (site / ".git/refs/tags").mkdir(parents=True)
    added = {".git/HEAD": b"ref", "a/b/mine.txt": b"mine"}
    for name, content in added.items():
        (site / name).write_bytes(content)
    (site / "link").symlink_to("nowhere")
    write_folder(site, NEW)
    assert held(site) == dict(NEW) | added
    assert (site / ".git/refs/tags").is_dir() and (site / "link").readlink() == Path("nowhere")


@pytest.mark.parametrize("name", ["c", "c/new.txt"])
def test_an_added_file_is_never_overwritten(site, name):
    (site / name).parent.mkdir(exist_ok=True)
    (site / name).write_bytes(b"mine")
    with pytest.raises(InputError, match="needs its name"):
        write_folder(site, NEW, force=True)
    assert held(site) == dict(OLD) | {name: b"mine"}


@pytest.mark.parametrize("name", dict(OLD))
def test_an_edit_is_given_up_only_by_force(site, name):
    (site / name).write_bytes(b"edited")
    with pytest.raises(InputError, match=f"edits to {name}"):
        write_folder(site, NEW)
    assert held(site) == dict(OLD) | {name: b"edited"}
    write_folder(site, NEW, force=True)
    write_folder(site, OLD)
    assert held(site) == dict(OLD)


def test_an_edit_that_is_made_meanwhile_is_kept_too(site):
    def edited_meanwhile():
        yield from NEW
        (site / "index.html").write_bytes(b"edited")

    with pytest.raises(InputError, match=r"edits to index\.html"):
        write_folder(site, edited_meanwhile())
    assert held(site) == dict(OLD) | {"index.html": b"edited"}


def test_a_deleted_file_is_no_loss(site):
    (site / "index.html").unlink()
    write_folder(site, NEW)
    assert held(site) == dict(NEW)


def test_a_folder_with_no_checksums_needs_force_once(site):
    (site / MANIFEST).write_text(json.dumps({"written by": "vuza publish", "files": [*dict(OLD)]}))
    with pytest.raises(InputError, match="earlier vuza"):
        write_folder(site, NEW)
    write_folder(site, NEW, force=True)
    write_folder(site, NEW)
    assert held(site) == dict(NEW)


@pytest.mark.parametrize("name", ["index.html", ".hidden", MANIFEST])
def test_a_folder_that_was_not_published_is_refused(tmp_path, name):
    (tmp_path / name).write_text('{"files": ["index.html"]}')
    with pytest.raises(InputError, match="did not write it"):
        write_folder(tmp_path, NEW)
    assert os.listdir(tmp_path) == [name]


def test_a_link_to_a_folder_stays_a_link(site):
    (link := site.with_name("link")).symlink_to(site)
    write_folder(link, NEW)
    assert link.is_symlink() and held(site) == dict(NEW)


def test_a_file_is_refused(site):
    for path in site / "index.html", site / "index.html/site":
        with pytest.raises(InputError, match="is a file"):
            write_folder(path, NEW)


def test_nothing_outside_the_folder_is_removed(site):
    (outside := site.with_name("mine.txt")).touch()
    (site / MANIFEST).write_text('{"written by": "vuza publish", "files": ["../mine.txt"]}')
    write_folder(site, NEW[1:], force=True)
    assert outside.exists()
