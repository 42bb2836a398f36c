"""The file of a table or query has every row, or is an error."""

import csv
import io
import json

import pytest
from site_support import MANY_PARTNERS, get, links, plain, search, serving, sql

from vuza.db.connection import connect
from vuza.db.site.browse.tables import files

ROWS = 592
SMALL_PAGES = {"max_returned_rows": 50, "default_page_size": 20}
COUNT = "with recursive k(i) as (select 1 union all select i %2B 1 from k{}) select {} from k"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    path = tmp_path_factory.mktemp("csv") / "vuza.db"
    search(path, MANY_PARTNERS)
    return path


def rows(response):
    assert response.status_code == 200, response.text[-2000:]
    return [tuple(row.values()) for row in csv.DictReader(response.text.splitlines())]


@pytest.mark.parametrize(
    ("page", "count"),
    [
        ("/vuza/rhythms?n=144", ROWS),
        ("/vuza/rhythms?n=144&_sort_desc=size&_size=5", ROWS),
        ("/vuza/rhythms?_next=100", ROWS),
        ("/vuza/canons?_sort=n", ROWS - 1),
        ("/vuza/complements?label=144.6", ROWS - 1),
        ("/vuza?sql=select+label+from+rhythms", ROWS),
    ],
)
def test_the_link_of_a_page_gives_every_row(catalogue, monkeypatch, page, count):
    monkeypatch.setattr(files, "CHUNK_ROWS", 100)
    (shown,) = plain([catalogue], page, settings=SMALL_PAGES)
    (link,) = {url for url in links(shown) if ".csv" in url}
    found = rows(*plain([catalogue], link, settings=SMALL_PAGES))
    assert len(found) == len(set(found)) == count
    (link,) = {url for url in links(shown) if ".json" in url and "localhost" not in url}
    whole, objects = plain([catalogue], link, f"{link}&_shape=array", settings=SMALL_PAGES)
    assert [tuple(map(str, row)) for row in whole.json()["rows"]] == found
    assert [list(each.values()) for each in objects.json()] == whole.json()["rows"]


@pytest.mark.parametrize(
    ("page", "name", "count"),
    [
        ("/vuza/rhythms?size=24&_next=100", "rhythms", ROWS - 1),
        ("/vuza/canons", "canons", ROWS - 1),
        ("/vuza?sql=select+n,+onsets+from+rhythms+limit+70", "rhythms", 70),
    ],
)
def test_a_result_comes_whole_as_a_list_for_sage(catalogue, monkeypatch, page, name, count):
    (shown,) = plain([catalogue], page, settings=SMALL_PAGES)
    (link,) = {url for url in links(shown) if ".sage" in url}
    (file,) = plain([catalogue], link, settings=SMALL_PAGES)
    records = json.loads(file.text.removeprefix(f"{name} = "))
    assert len(set(map(str, records))) == count and {each["n"] for each in records} == {144}
    monkeypatch.setattr(files, "MOST_IN_A_LANGUAGE", count - 1)
    assert plain([catalogue], link)[0].status_code == 413


def test_a_result_that_is_no_rhythms_is_refused(catalogue):
    queries = [
        "select 1",
        "select 9 n, 'x' onsets",
        "select 0 n, '[0]' onsets",
        "select 9 n, 1 onsets",
    ]
    pages = plain([catalogue], *(f"/vuza.g?sql={query}" for query in queries))
    assert [page.status_code for page in pages] == [400] * len(queries)


FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t1", "\r=1", " =1", '=T("a,b")\n=2']
HARMLESS = [-5, -1.5e-7, "-5", "[0,8,16]", "a,=b", 'a"\n=b', "1-2", ""]


@pytest.mark.parametrize(
    ("path", "settings"),
    [
        ("/vuza/mine.csv?_stream=on&_dl=1", {}),
        ("/vuza/mine.csv?_size=1", {}),
        ("/vuza/mine/1.csv", {}),
        ("/vuza.csv?sql=select+*+from+mine", {}),
        ("/vuza.csv?sql=select+*+from+mine", {"allow_csv_stream": False}),
    ],
)
def test_no_text_becomes_a_formula_in_a_spreadsheet(tmp_path, path, settings):
    db, values = tmp_path / "vuza.db", [*FORMULAS, *HARMLESS]
    names = [f"=c{k}" for k in range(len(values))]
    connect(db, "create").close()
    sql(db, f"create table mine (id integer primary key, {', '.join(map(json.dumps, names))})")
    sql(db, f"insert into mine values (1{', ?' * len(values)})", *values)
    (file,) = plain([db], path, settings=settings)
    assert list(csv.reader(io.StringIO(file.text, newline=""))) == [
        ["id", *(f"'{name}" for name in names)],
        ["1", *(f"'{text}" for text in FORMULAS), *map(str, HARMLESS)],
    ]


def test_a_size_limit_gives_an_error_and_no_short_file(catalogue):
    query = "/vuza.csv?sql=" + COUNT.format(" limit 3000", "hex(zeroblob(500))")
    (page,) = plain([catalogue], query, settings={"max_csv_mb": 1})
    assert page.status_code == 413 and "limit of 1 MiB" in page.text
    assert len(rows(*plain([catalogue], query))) == 3000


def test_a_query_without_end_gives_an_error(catalogue):
    query = "/vuza.csv?sql=" + COUNT.format("", "i")
    (page,) = plain([catalogue], query, settings={"sql_time_limit_ms": 20})
    assert page.status_code == 400 and "took too long" in page.text


def test_a_server_that_allows_no_streams_gives_no_short_file(catalogue):
    settings = SMALL_PAGES | {"allow_csv_stream": False}
    paths = "/vuza/rhythms.csv", "/vuza/rhythms.csv?size=6"
    long, short = plain([catalogue], *paths, settings=settings)
    assert long.status_code == 413 and "up to 50 rows" in long.text and len(rows(short)) == 1


@pytest.mark.parametrize(("table", "name"), [("rhythms", "rhythms"), ("canons", "canons")])
def test_an_empty_list_has_the_name_of_what_it_lacks(catalogue, table, name):
    pages = plain([catalogue], *(f"/vuza/{table}.{end}?n=5" for end in ("sage", "g", "gp")))
    assert [page.text.lstrip("{").split()[0] for page in pages] == [name] * 3


def test_the_tables_work_where_datasette_uses_pysqlite3(catalogue, vuza):
    pytest.importorskip("pysqlite3")
    with serving(vuza, "--db", catalogue) as site:
        assert "pysqlite3" in get(site, "/-/versions.json").json()
        for path in ("/", "/period/144", "/vuza", "/vuza/rhythms", "/vuza/searches"):
            get(site, path)
        get(site, "/vuza", 400, sql="select nonsense")
        assert len(rows(get(site, "/vuza/rhythms.csv"))) == ROWS
