"""Datasette's permissions and `base_url`, on every route of the site."""

import re

import pytest
from site_support import CANON, SHORT, links, plain, search, words
from support import release

from vuza.db.site.saved_queries import SAVED_QUERIES

RHYTHMS = [f"/rhythm/{SHORT.label}{end}" for end in ("", ".json", ".svg")]
RHYTHMS += ["/rhythm/72.6", "/family/72/6/3-4-6-12-24-36", CANON, f"{CANON}.mid"]
RHYTHMS += [
    "/vuza/rhythms",
    "/vuza/rhythms.csv",
    "/vuza/rhythms.sage",
    "/vuza/rhythms/1",
    "/vuza/rhythms_page.json?_stream=on",
    "/vuza/canons.json",
]
RHYTHMS += ["/vuza/complements?label=72.6", "/vuza/family_examples.csv"]
RUNS = ["/runs", "/runs.json", "/vuza/runs", "/vuza/search_times"]
OTHERS = [
    "/",
    "/about",
    "/period/72",
    "/period/72.json",
    "/search",
    "/play",
    "/find?n=72&q=0,8,16,18,26,34",
    "/vuza",
    "/vuza/families",
]
EVERY = RHYTHMS + RUNS + OTHERS


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    path = tmp_path_factory.mktemp("access") / "vuza.db"
    search(path, SHORT)
    return path


def answers(catalogue, paths, **rules):
    pages = plain([catalogue], *paths, metadata={"databases": {"vuza": rules}})
    return dict(zip(paths, pages, strict=True))


def refused(pages):
    assert {page.status_code for page in pages.values()} <= {200, 302, 403}
    return [path for path, page in pages.items() if page.status_code == 403]


def test_a_closed_database_closes_every_page(catalogue):
    assert refused(answers(catalogue, EVERY, allow=False)) == EVERY


@pytest.mark.parametrize("allow_sql", [True, False])
def test_the_permissions_hold_for_a_file_of_an_older_format(tmp_path, allow_sql):
    (old := tmp_path / "vuza.db").write_bytes(release("3.0.0"))
    closed = [
        f"/vuza/{name}{end}" for name in ("runs", "runs_page") for end in ("", ".csv", ".json")
    ]
    paths = [*closed, "/vuza/rhythms", "/vuza/rhythms.csv", "/vuza/censuses.json"]
    pages = answers(old, paths, allow_sql=allow_sql, tables={"runs": {"allow": False}})
    assert refused(pages) == closed and "72.6." in pages["/vuza/rhythms.csv"].text


def test_a_mistake_tells_nothing_of_a_closed_table(catalogue):
    paths = ["/vuza/rhythms?no_such_column=1", "/vuza/complements?n=72"]
    assert refused(answers(catalogue, paths, tables={"rhythms": {"allow": False}})) == paths
    (page,) = answers(catalogue, ["/vuza?sql=selct"], allow_sql=False).values()
    assert page.status_code == 400 and "onsets_a" not in page.text


def test_a_table_can_be_opened_in_a_closed_database(catalogue):
    paths = ["/vuza/runs", "/vuza/runs.csv", "/vuza/families"]
    assert (
        refused(answers(catalogue, paths, allow=False, tables={"runs": {"allow": True}}))
        == paths[2:]
    )


def test_closed_rhythms_show_on_no_page(catalogue):
    pages = answers(catalogue, EVERY, tables={"rhythms": {"allow": False}})
    assert refused(pages) == RHYTHMS
    assert [path for path in OTHERS if f"/rhythm/{SHORT.label}" in links(pages[path])] == []
    assert "Not stored" not in pages["/find?n=72&q=0,8,16,18,26,34"].text


def test_closed_runs_show_on_no_page(catalogue):
    pages = answers(catalogue, EVERY, tables={"runs": {"allow": False}})
    assert refused(pages) == RUNS
    assert "The run that stored it is not open to you" in words(pages[RHYTHMS[0]].text)
    assert "/runs" not in pages["/"].text
    assert pages["/runs.json"].json()["status"] == 403


@pytest.mark.parametrize("table", ["families", "searches", "censuses"])
def test_a_saved_query_closes_with_a_table_that_it_reads(catalogue, table):
    pages = answers(
        catalogue, [f"/vuza/{name}" for name in SAVED_QUERIES], tables={table: {"allow": False}}
    )
    reading = {"searches": ["search_times"], "censuses": ["vuza_pairs", "period_totals"]}
    reading["families"] = ["vuza_pairs", "complements", "family_examples", "without_t2"]
    assert refused(pages) == [f"/vuza/{name}" for name in reading[table]]


def test_closed_censuses_and_searches_show_on_no_page(quick):
    quick("census", 72)
    private = ["/vuza/census_blocks", "/vuza/census_profiles.csv", "/vuza/search_checksums"]
    closed = {name: {"allow": False} for name in ("censuses", "searches")}
    pages = answers(quick.db, [*RHYTHMS, *OTHERS, *private], tables=closed)
    assert refused(pages) == private
    for path in ("/", "/period/72", *RHYTHMS[:5]):
        assert "✓ complete" not in words(pages[path].text), path


def test_under_a_base_url_every_link_answers(catalogue):
    settings = {"base_url": "/site/"}
    pages = plain([catalogue], *EVERY, "/atlas", "/atlas/blocks?n=72", settings=settings)
    found = {page.headers["location"] for page in pages if page.status_code == 302}
    for page in pages:
        if "html" in page.headers["content-type"]:
            found |= {*links(page), *re.findall(r'(?:action|data-watch)="([^"]*)"', page.text)}
    local = {re.sub("^http://localhost|#.*", "", url) for url in found}
    local = {url for url in local if url and not url.startswith(("https:", "?"))}
    assert [url for url in local if not re.match("/site/(?!site)", url)] == []
    files = [url.removeprefix("/site") for url in local if "/-/static" in url]
    assert any(url.endswith("tables.css") for url in files)
    assert {page.status_code for page in plain([catalogue], *files, settings=settings)} == {200}
