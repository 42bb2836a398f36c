"""`vuza serve`, and the plugin under plain Datasette."""

import html
import mimetypes
import os
import re
import shlex
import socket
from contextlib import closing
from urllib.parse import urlencode

import pytest
from datasette.utils import tilde_encode
from site_support import CANON, SHORT, get, in_process, links, plain, search, serving, sql, words
from support import release

from vuza.catalogue.census.atlas import atlas
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.affine import class_of
from vuza.catalogue.runtime.stop import Stop
from vuza.db import files
from vuza.db.connection import connect, transaction
from vuza.db.records.rhythms import add_classes
from vuza.db.records.runs import recorded_run
from vuza.db.site.browse import answering, work
from vuza.db.site.browse.tables import files as table_files
from vuza.db.site.browse.tables import views
from vuza.db.site.pages import find


def test_an_empty_catalogue_fills_while_it_is_served(vuza):
    with closing(connect(vuza.db, "create")) as db, serving(vuza) as site:
        assert "vuza census --up-to 120" in get(site, "/").text
        with recorded_run(db, Stop(), "census", n=72):
            assert "Running now: vuza census on period 72" in words(get(site, "/").text)
            sql(vuza.db, "update runs set updated = '2000-01-01T00:00:00Z'")
            assert "Running now" not in get(site, "/").text
            assert get(site, "/runs.json").json()["recent"][0]["outcome"] == "killed"
        search(vuza.db, SHORT)
        assert CANON in links(get(site, "/"))


def test_a_catalogue_made_after_the_server_started_appears(vuza):
    with serving(vuza) as site:
        get(site, "/rhythm/72.6", 404)
        search(vuza.db, SHORT)
        assert SHORT.label in get(site, "/vuza/rhythms").text and CANON in links(get(site, "/"))


def test_a_catalogue_of_format_1_is_shown_as_it_is(vuza):
    vuza.db.write_bytes(before := release("1.0.0"))
    periods = [f"/period/{n}" for (n,) in sql(vuza.db, "select distinct n from families")]
    paths = ["/", "/vuza", "/vuza/censuses", "/vuza/period_totals", "/period/72.json", *periods]
    *pages, filtered = plain([vuza.db], *paths, "/vuza/censuses?canons=18")
    assert [page.status_code for page in pages] == [200] * len(paths)
    assert "5232" in pages[2].text and "older format" in filtered.text
    assert filtered.status_code == 400 and vuza.db.read_bytes() == before


@pytest.mark.parametrize("name", ["take#2?&%20.x <img src=x>'\"", "atlas"])
def test_any_name_has_working_links_and_commands_and_stays_text(vuza, name):
    path = vuza.folder / f"{name}.db"
    search(path, SHORT)
    sql(path, "create table mine (id integer primary key, rhythm references rhythms (id))")
    sql(path, "insert into mine values (1, 2)")
    with in_process(path) as fetch:
        home = f"/{tilde_encode(name)}"
        ends = ("", "/rhythms?R=6", "/runs", "/mine", "/mine/1", "/complements", "?sql=selct")
        pages = [fetch("/"), fetch("/about/data"), *(fetch(home + end) for end in ends)]
        assert not any("<img src=x>" in page.text for page in pages)
        found = {url.removesuffix("#periods") for page in pages[2:] for url in links(page)}
        found = {url for url in found if url.startswith(home) and "_sort" not in url}
        assert {f"{home}/families/1", f"{home}/rhythms/2"} <= found
        assert {url for url in found if fetch(url).status_code not in (200, 302)} == set()
        atlas_home = "/vuza-atlas" if name == "atlas" else "/atlas"
        assert f"{atlas_home}/periods" in links(pages[0])
        assert name != "atlas" or "191 rows" in fetch("/vuza-atlas/periods", 200).text
        for page in (
            "/about",
            "/find?n=108&q=0,12,24,27,39,51",
            "/period/72",
            CANON,
        ):
            codes = re.findall('"command"><div class="copyable"><code.*?>(.*?)<', fetch(page).text)
            commands = [shlex.split(html.unescape(code)) for code in codes]
            commands = [each for each in commands if not {"construct", "--atlas"} & {*each}]
            assert commands and all(each[-2:] == ["--db", str(path)] for each in commands), page


@pytest.mark.parametrize("name", ["search", "totals"])
def test_a_catalogue_that_is_named_like_a_page_gives_way_to_it(tmp_path, name):
    search(path := tmp_path / f"{name}.db", SHORT)
    with in_process(path) as fetch:
        assert "/vuza/rhythms" in links(fetch("/", 200))
        assert SHORT.label in fetch("/vuza/rhythms", 200).text
        assert fetch("/totals.csv", 200).text.startswith("n,")


def test_the_atlas_takes_sql_with_no_catalogue(tmp_path):
    with in_process(tmp_path / "vuza.db") as fetch:
        assert "/atlas" in links(fetch("/"))
        query = "select n from periods where canons > 1000000 order by canons limit 2"
        by_canons = sorted((e.canons, e.n) for e in atlas() if e.canons > 10**6)
        found = fetch(f"/atlas.json?_shape=arrayfirst&sql={query}", 200).json()
        assert found == [n for _, n in by_canons[:2]]
        for bound in (f"canons > '{10**30}'", "canons + 0 > 1e30"):  # as the page advises
            counting = {
                "_shape": "arrayfirst",
                "sql": f"select count(*) from periods where {bound}",
            }
            (count,) = fetch(f"/atlas.json?{urlencode(counting)}", 200).json()
            assert count == sum(canons > 10**30 for canons, _ in by_canons)
        assert "/period/144/3/2" in links(fetch("/atlas/profiles?n=144", 200))
        fetch("/atlas?sql=with x as (select 1) delete from _periods", 400)
        fetch("/atlas/rhythms", 404)
    assert list(tmp_path.iterdir()) == []


def test_serving_leaves_the_file_as_it_was_whatever_its_name(vuza):
    path = vuza.folder / "my canons #1?.db"
    search(path, SHORT)
    before = path.read_bytes()
    with serving(vuza, "--db", path) as site:
        table = next(url for url in links(get(site, "/")) if url.endswith("/rhythms"))
        assert SHORT.label in get(site, table).text
    assert path.read_bytes() == before
    assert {file.name for file in vuza.folder.iterdir()} == {path.name, "serve.log"}


def test_static_files_keep_their_types_whatever_the_system_says(vuza, monkeypatch):
    types = {"site.js": "text/javascript", "site.css": "text/css", "icon.svg": "image/svg+xml"}
    mimetypes.init()
    for suffix in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    connect(vuza.db, "create").close()
    pages = plain([vuza.db], *(f"/-/static-plugins/vuza-catalogue/{name}" for name in types))
    assert [page.headers["content-type"] for page in pages] == [*types.values()]


@pytest.fixture
def frozen(vuza, monkeypatch):
    """Gets a page of `vuza serve`, on a catalogue that only its owner may write to."""
    search(vuza.db, SHORT)
    monkeypatch.setattr(files, "is_writable", lambda path: False)
    with in_process(vuza.db) as fetch:
        yield fetch


def test_the_tables_follow_a_frozen_file_that_its_owner_changes(vuza, frozen):
    count = "/vuza.json?_shape=arrayfirst&sql=select+count(*)+from+rhythms"
    assert frozen(count).json() == [3]
    sql(vuza.db, "delete from rhythms where size = 12")
    assert [frozen(count).json() for _ in range(3)] == [[1]] * 3


@pytest.mark.parametrize(
    ("path", "module", "step"),
    [
        ("/runs", answering, "Request"),
        ("/vuza/searches.json", views, "load_search"),
        ("/vuza/rhythms.csv", table_files, "check_unchanged"),
    ],
)
def test_a_frozen_file_that_changes_under_a_page_gives_no_rows(
    vuza, frozen, monkeypatch, path, module, step
):
    real = getattr(module, step)

    def after_a_change(*given, **named):
        sql(vuza.db, "update runs set seconds = seconds + 1")
        return real(*given, **named)

    monkeypatch.setattr(module, step, after_a_change)
    page = frozen(path)
    assert page.status_code == 503 and "changed while" in page.text


def test_serve_explains_why_it_cannot_start(vuza):
    assert "no catalogue" in vuza("serve", "--db", vuza.db, status=2).stderr
    assert not vuza.db.exists()
    assert "Rename the file" in vuza("serve", "--db", os.fsdecode(b"caf\xe9.db"), status=2).stderr
    search(vuza.db, SHORT)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert f"Port {port} is in use" in vuza("serve", "--port", port, status=1).stderr


def test_plain_datasette_has_the_site_and_leaves_other_databases_alone(vuza):
    search(vuza.db, SHORT)
    other = vuza.folder / "other.db"
    sql(other, f"create table rhythms as select 72 as n, '{SHORT.label}' as label")
    alone = plain([other], "/", "/other/rhythms", "/other", "/period/72")
    both = plain([other, vuza.db], "/", "/other/rhythms", "/other", "/period/72")
    assert [page.status_code for page in alone] == [200, 200, 200, 404]
    assert [page.status_code for page in both] == [200] * 4
    assert "Vuza" not in alone[0].text and "Vuza" in both[0].text and "/other" in links(both[0])
    for before, after in zip(alone[1:3], both[1:3], strict=True):
        assert before.text.partition("Queries took")[0] == after.text.partition("Queries took")[0]


def test_find_out_of_time_does_not_say_not_stored(vuza, monkeypatch):
    search(vuza.db, SHORT)
    monkeypatch.setattr(find, "QUICK_SECONDS", 0)
    monkeypatch.setattr(work, "GRACE_SECONDS", -work.WORK_SECONDS)
    (page,) = plain([vuza.db], "/find?n=20000&q=0,1,2,3,4,5,6,7,8,9")
    assert "may or may not be stored" in page.text and "Not stored" not in page.text
    work.workers.close()


def test_the_shortest_period_and_a_very_long_one(vuza):
    one = Rhythm(1, [0])
    A, B = Rhythm(10_000, range(100)), Rhythm(10_000, range(0, 10_000, 100))
    with closing(connect(vuza.db, "create")) as db, transaction(db):
        add_classes(db, map(class_of, (one, A, B)), run_id=None)
    paths = ["/", "/period/1", "/period/10000", "/family/1/1/none", f"/rhythm/{one.label}"]
    paths += [f"/canon/{one.label}/{one.label}", f"/canon/{A.label}/{B.label}"]
    pages = plain([vuza.db], *paths)
    assert [page.status_code for page in pages] == [200] * len(paths)
    assert "A tiling canon" in pages[-2].text and "too many notes to draw" in pages[-1].text


def test_a_lost_class_ends_every_claim_that_rested_on_it(vuza):
    vuza("census", 108)
    ((label,),) = sql(vuza.db, "select label from rhythms where size = 6")
    ((R,),) = sql(vuza.db, "select R from families where size = 18")
    claims = {
        f"/rhythm/{label}": "Every aperiodic complement is stored",
        f"/family/108/18/{R[1:-1].replace(',', '-')}": "That is the whole family",
        "/period/108": "are stored.",
        "/": "✓ complete",
        f"/vuza/searches.json?label={label}&_shape=array": '"complete"',
        "/vuza/censuses.csv?_stream=on": ",complete,",
        "/vuza/period_totals.json?_shape=array": '"complete"',
        "/vuza/vuza_pairs.json?_shape=array": '"complete"',
    }

    def made():
        pages = zip(claims.items(), plain([vuza.db], *claims), strict=True)
        return [path for (path, claim), page in pages if claim in words(page.text)]

    assert made() == list(claims)
    sql(vuza.db, "delete from rhythms where id = (select max(id) from rhythms where size = 18)")
    assert made() == []
