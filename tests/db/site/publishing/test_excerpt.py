"""The published part of a catalogue is a sound catalogue, and claims no more than it has."""

import gzip
import shutil
from contextlib import closing

import pytest
from publishing_support import catalogue
from site_support import MANY_PARTNERS, STOPPED, search, sql
from support import ROOT

from vuza.db import Catalogue
from vuza.db.connection import connect
from vuza.db.site.publishing.excerpt import excerpt_of


def excerpt(source, limit, folder):
    with closing(connect(source, "read")) as db:
        part, left_out = excerpt_of(db, source, limit)
    (path := folder / f"part-{limit}.db").write_bytes(part.conn.serialize())
    return path, left_out


def contents(path):
    with Catalogue(path, read_only=True) as it:
        return [each.as_dict() for each in it.status()], list(it.rhythms())


def test_within_the_limit_it_says_all_that_the_catalogue_does(tmp_path):
    path, left_out = excerpt(catalogue(), 1000, tmp_path)
    assert left_out == 0 and contents(path) == contents(catalogue())


@pytest.mark.parametrize("limit", [1, 2, 4, 12, 30])
def test_past_the_limit_it_drops_the_claims_that_it_cannot_bear_out(tmp_path, limit):
    path, left_out = excerpt(catalogue(), limit, tmp_path)
    rhythms, every = contents(path)[1], contents(catalogue())[1]
    assert len(rhythms) == limit == len(every) - left_out and set(rhythms) < set(every)
    with Catalogue(path, read_only=True) as it:
        assert it.search_of(MANY_PARTNERS) is None
        (census,) = (each for each in it.status(n=72) if each.kind == "census")
        is_whole = len(list(it.rhythms(n=72))) == 3
        assert (census.status, census.canons) == ("complete" if is_whole else "counted", 18)
        assert it.verify(n=72).problems == it.verify(n=144).problems == []
    assert sql(path, "pragma foreign_key_check") == []


def test_by_default_it_takes_fewer_rhythms_if_they_are_large(tmp_path, monkeypatch):
    search(source := tmp_path / "vuza.db", STOPPED, max_classes=300)
    path, left_out = excerpt(source, None, tmp_path)
    assert sql(path, "select size, count(*) from rhythms group by 1") == [(6, 1), (60, 199)]
    assert left_out == 101
    monkeypatch.setattr("vuza.db.site.publishing.excerpt.PUBLISHED_RHYTHMS", 7)
    assert excerpt(source, None, tmp_path)[1] == 301 - 7


def test_it_has_nothing_private_and_nothing_that_changes(tmp_path):
    shutil.copy(catalogue(), source := tmp_path / "vuza.db")
    sql(source, "create table notes as select 'a secret'")
    sql(source, "alter table rhythms add column remark default 'a secret'")
    sql(source, "update runs set outcome = 'running', process = 'a secret:1'")
    path, _ = excerpt(source, 1000, tmp_path)
    assert b"a secret" not in path.read_bytes()
    assert sql(path, "select distinct outcome from runs") == [("interrupted",)]
    assert sql(path, "select distinct applied_at from _sqlite_migrations") == [("",)]


@pytest.mark.parametrize("name", ["format-1", "format-1-censuses"])
def test_an_older_catalogue_is_published_and_not_changed(tmp_path, name):
    before = gzip.decompress((ROOT / f"tests/data/{name}.db.gz").read_bytes())
    (source := tmp_path / "old.db").write_bytes(before)
    path, _ = excerpt(source, 20_000, tmp_path)
    assert contents(path) == contents(source) and source.read_bytes() == before
