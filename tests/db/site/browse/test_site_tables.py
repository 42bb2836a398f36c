"""Datasette's tables, SQL, JSON and CSV, with what the plugin adds to them."""

import csv
import html
import json
import re

import pytest
from site_support import CANON, LONG, NO_TILE, SHORT, get, in_process, links, plain, sql, words
from site_support import site as site
from support import ROOT, release

from vuza.db.connection import connect
from vuza.db.site.browse.tables import pages
from vuza.db.site.browse.tables.descriptions import describe_atlas, describe_catalogue


@pytest.mark.parametrize(
    ("path", "advice"),
    [
        ("rhythms?period=72", "no column 'period'. It has id, label, n,"),
        ("canons?_R=6", "no column 'R'"),
        ("runs?_t2=1", "no column 't2'"),
        ("rhythms?_sizes=5", "no column 'sizes'"),
        ("rhythms?n__over=72", "'over' is no comparison"),
        ("rhythms?n=72,108", "needs a number"),
        ("rhythms?t2=true", "needs a number"),
        ("rhythms?n__in=72,x", "needs a number"),
        (f"rhythms?n__gt={10**30}", "up to 18 digits"),
        ("rhythms?n=", "has no value"),
        ("rhythms?run_id__isnull=0", "takes no value"),
        ("rhythms?n__arraycontains=72", "n is a number"),
        ("rhythms?R=six", "members between commas"),
        ("rhythms?R__gt=6", "a whole array"),
        ("rhythms?R__in=6,9", "a whole array"),
        ("rhythms?R=[3,x]", "broken array"),
        ("rhythms?label__in=[{}]", "not valid"),
        ("rhythms?_search=72", "no text search"),
        ("rhythms?_next=x", "not valid"),
        ("rhythms?_sort=nonsense", "nonsense"),
        ("censuses?canons=30,312", "needs a number"),
        ("census_blocks?_sort=canons", "cannot be sorted"),
        ("family_pairs/1,2?n=72", "no column 'n'"),
        ("vuza_pairs?size=6", "takes only n"),
        ("vuza_pairs?n=72,108", "one period"),
        ("period_totals?n=72", "takes no argument"),
    ],
)
def test_what_is_not_understood_is_refused_in_every_format(site, path, advice):
    for extension in ("", ".json", ".csv", ".sage"):
        answer = get(site, "/vuza/" + path.replace("?", f"{extension}?"), 400)
        assert advice in (answer.json()["error"] if extension == ".json" else words(answer.text))


@pytest.mark.parametrize("table", ["rhythms", "families"])
def test_each_spelling_of_a_filter_by_R_means_the_same(site, table):
    def ids(query):
        return [row[0] for row in get(site, f"/vuza/{table}.json?{query}").json()["rows"]]

    spellings = ["_R=6&_R=9&_t2=1", "_R=6,9", "R=9,6", "r=6+9", "R__arraycontains={6,+9}"]
    found = [ids(f"n=144&{query}") for query in spellings]
    assert found == [found[0]] * len(spellings) and len(found[0]) in (31, 1)
    assert ids("R=[3,4,6,12,24,36]") == ids("R={36,+24,+12,+6,+4,+3}") == ids("n=72&size=6") != []


def test_the_form_offers_R_and_leads_to_the_tables_own_address(site):
    assert re.findall("<option>(R|S|t2)</option>", get(site, "/vuza/rhythms").text) == [
        "R",
        "S",
        "t2",
    ]
    form = "_filter_column=R&_filter_op=exact&_filter_value=6,9&_sort=n&_sort_by_desc=on"
    page = site.get(f"/vuza/rhythms?{form}", follow_redirects=True)
    assert page.url.path == "/vuza/rhythms" and "R holds 6,9 sorted by n desc" in words(page.text)
    assert [url for url in links(page) if "/rhythms_page" in url and ".json" not in url] == []


def test_the_address_of_one_row_shows_R_too(site):
    (row,) = get(site, "/vuza/rhythms/1.json?_shape=array").json()
    assert (row["id"], row["R"], row["S"], row["t2"]) == (1, "[3,4,6,12,24,36]", "[3,4]", 1)


def test_each_count_by_a_column_leads_to_as_many_rows(site):
    (link,) = (url for url in links(get(site, "/vuza/rhythms")) if url.endswith("_facet=S"))
    facet = get(site, link.replace("?", ".json?")).json()["facet_results"]["S"]["results"]
    counts = [get(site, each["toggle_url"]).json()["filtered_table_rows_count"] for each in facet]
    assert counts == [each["count"] for each in facet] and len(counts) > 3


def test_many_rows_are_offered_no_slow_sort_and_no_list(site, monkeypatch):
    monkeypatch.setattr(pages, "SORTABLE_ROWS", 100)
    monkeypatch.setattr(pages, "MOST_IN_A_LANGUAGE", 100)
    many, few = plain([site.db], "/vuza/rhythms", "/vuza/rhythms?n=72")
    offers = [{*re.findall(r"_sort\w*=(\w+)|(\.sage)", " ".join(links(p)))} for p in (many, few)]
    assert offers[0] == {("id", ""), ("n", "")} and {("label", ""), ("", ".sage")} < offers[1]
    assert "cannot be sorted" in many.text and "cannot be sorted" not in few.text


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("selct 1 < 2", "must be a SELECT"),
        ("select period from rhythms", "no such column: period"),
        ("select count(*) from rhythms a, rhythms b, rhythms c, rhythms d where :x", "Narrow it"),
    ],
)
def test_a_bad_or_slow_query_comes_back_in_the_editor(site, query, advice):
    page = get(site, "/vuza", 400, sql=query, x=1, _timelimit=50).text
    assert html.unescape(re.search(r"(?s)<textarea.*?>(.*?)</textarea>", page)[1]) == query
    assert advice in words(page) and "subgroup_index" in page
    assert (":x" in query) == ('name="x" value="1"' in page)


@pytest.mark.parametrize("database", ["vuza", "atlas"])
def test_query_opens_on_a_query_with_rows(site, database):
    (query,) = re.findall(r"(?s)<textarea.*?>(.*?)</textarea>", get(site, f"/{database}").text)
    assert len(get(site, f"/{database}.json", sql=query).json()["rows"]) > 5


def test_cells_link_to_the_pages(site):
    found = links(get(site, "/vuza/canons", n=72))
    assert f"/rhythm/{LONG.label}" in found and "/family/72/6/3-4-6-12-24-36" in found
    assert f"/canon/{SHORT.label}/{LONG.label}" in found or CANON in found
    assert f"/rhythm/{SHORT.label}" in links(get(site, "/vuza", sql=f"select '{SHORT.label}'"))


def test_cells_of_any_query_stay_text(site):
    query = "select '<i>x' as n, 5 as label, '<i>x' as R, '<i>x' as is_vuza, 'running' as outcome"
    assert "<i>x" not in get(site, "/vuza", sql=query).text


def test_csv_has_every_row(site):
    lines = get(site, "/vuza/rhythms.csv", n=144, _stream="on").text.splitlines()
    assert len({row["label"] for row in csv.DictReader(lines)}) == 592


def test_saved_queries(site):
    def rows(name, **params):
        return get(site, f"/vuza/{name}.json", _shape="array", **params).json()

    (pair,) = rows("vuza_pairs", n=72)
    assert (pair["R_A"], pair["R_B"]) == ("[3,4,6,12,24,36]", "[2,8,9,18,72]")
    assert (pair["translation_classes_b"], pair["affine_classes_b"]) == (6, 2)
    assert {row["period_status"] for row in rows("vuza_pairs")} == {"complete", "partial"}
    assert [(row["n"], row["canons"]) for row in rows("period_totals")] == [(72, 18)]
    assert [row["label"] for row in rows("complements", label=LONG.label)] == [SHORT.label]
    assert len(rows("complements", label="72.6")) == 2
    assert [row["size"] for row in rows("family_examples", n=72)] == [6, 12]
    assert [(row["n"], row["has_stored_partner"]) for row in rows("without_t2")] == [(NO_TILE.n, 0)]
    assert [row["new_classes"] for row in rows("search_times") if row["n"] == 144] == [591]


def test_every_table_is_described_by_columns_that_it_has(site):
    described = describe_catalogue()["tables"]
    names = sql(site.db, "select name from sqlite_master where type in ('table', 'view')")
    assert {name for (name,) in names} <= described.keys()
    for database, metadata in ("vuza", described), ("atlas", describe_atlas()["tables"]):
        for name, table in metadata.items():
            if not table.get("hidden"):
                page = get(site, f"/{database}/{name}.json?_size=1").json()
                assert table["columns"].keys() <= {*page["columns"]}
                assert table["description"] in words(get(site, f"/{database}/{name}").text)


def test_the_papers_table_says_how_it_differs_and_its_figures_are_right(site):
    families = json.loads((ROOT / "tests/data/families.json").read_text())["families"]
    page = words(get(site, "/vuza/vuza_pairs").text)
    sums = re.findall(r"its ([\d,]+) (?:at n = 144 )?are ([\d,]+) \+ (\d+)", page)
    for n, found in zip((144, 180, 180), sums, strict=True):
        total, *parts = (int(each.replace(",", "")) for each in found)
        counts = {each["translation_classes"] for each in families if each["n"] == n}
        assert total == sum(parts) and {*parts} <= counts


def test_the_site_cannot_write(site):
    before = sql(site.db, "select * from rhythms")
    for query in ("delete from rhythms", "with x as (select 1) delete from rhythms"):
        get(site, "/vuza", 400, sql=query)
    assert site.post("/find").status_code == 405
    assert sql(site.db, "select * from rhythms") == before


def test_a_users_own_columns_show_and_filter(quick):
    quick.db.write_bytes(release("3.0.0"))
    sql(quick.db, "alter table rhythms add column sound")
    sql(quick.db, "alter table rhythms add column R default 'mine'")
    sql(quick.db, "update rhythms set sound = x'0102'")
    for _ in ("as it stands", "migrated"):
        with in_process(quick.db) as fetch:
            (row,) = fetch("/vuza/rhythms.json?id=7&note__contains=mine&_shape=array", 200).json()
            assert row["note"] == f"mine: {row['label']}" and row["R"].startswith("[")
            assert "2 bytes" in fetch("/vuza/rhythms", 200).text
            assert "3 rows" in fetch("/vuza/censuses?note=mine", 200).text
            assert "the first" in fetch("/vuza/favourites", 200).text
        sql(quick.db, "drop view if exists with_R")  # which the column R has made ambiguous
        connect(quick.db, "write").close()
