"""What makes the site worth citing: addresses that hold, and totals and canons to download."""

import csv
import html
import json
import random
import re
import shutil
import subprocess
from io import BytesIO

import pytest
from site_support import LONG, SHORT, atlas_site, facts, get, links, site, words  # noqa: F401
from support import ROOT, data

from vuza.catalogue import Rhythm, atlas, read_rhythm, read_rhythm_file
from vuza.catalogue.census.tables import FIGURES
from vuza.catalogue.finding.examples import all_canons
from vuza.catalogue.render.formats import LIST_FORMATS
from vuza.catalogue.version import RELEASE_YEAR
from vuza.db.site.citations import PUBLICATIONS, cite_rhythm

# ruff: noqa: F811


def cited(response):
    entry = html.unescape(re.search(r"@misc\{vuza.*?\n\}", response.text, re.S)[0])
    return dict(re.findall(r"^  (\w+) = \{(.*)\},$", entry, re.M))


@pytest.mark.parametrize(
    ("path", "same"),
    [
        ("/about", []),
        ("/period/72", ["canons", "checked"]),
        ("/period/2424", ["canons", "checked"]),
        (f"/rhythm/{LONG.label}", ["R", "profile", "vuza_partners"]),
        ("/find?n=360&q=1,41,81,91,131,171", ["label", "canonical"]),
        (f"/canon/{LONG.label}/{SHORT.label}?tempo=200", ["onsets", "R"]),
    ],
)
def test_what_is_cited_resolves_without_the_catalogue(site, atlas_site, path, same):
    fields = cited(page := get(site, path))
    assert fields["year"] == str(RELEASE_YEAR) and fields["url"].startswith(str(site.base_url))
    address = fields["url"].removeprefix(str(site.base_url).rstrip("/"))
    there = atlas_site.get(address, follow_redirects=True)
    assert there.status_code == 200
    assert [facts(there)[name] for name in same] == [facts(page)[name] for name in same]


def test_an_entry_has_its_address_where_every_style_prints_it_and_every_host_keeps_it(site):
    fields = cited(get(site, f"/canon/{LONG.label}/{SHORT.label}"))
    assert fields["howpublished"] == rf"\url{{{fields['url']}}}" and "/play/?n=72" in fields["url"]
    for work in PUBLICATIONS:
        assert work.url is None or re.search(r"note = \{(arXiv|doi):", work.bibtex)


def test_the_address_of_any_rhythm_reads_back_as_that_rhythm():
    chance = random.Random(1)
    for n in [*range(1, 14), 100, 1000, 99_991] * 20:
        A = Rhythm(n, chance.sample(range(n), chance.randint(1, min(n, 5))))
        onsets = [x - A.onsets[0] for x in A.onsets]
        assert list(read_rhythm(n, cite_rhythm(n, onsets).args["q"]).rhythm.onsets) == onsets
    assert read_rhythm(900, cite_rhythm(900, [0, 100, 200]).args["q"]).rhythm.size == 3


def test_the_year_is_that_of_the_release():
    assert f"date-released: {RELEASE_YEAR}-" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_an_address_of_a_published_folder_holds_on_the_server(atlas_site):
    assert (
        facts(atlas_site.get("/find/?n=72&q=8I3%2B18I2", follow_redirects=True))["label"]
        == SHORT.label
    )


def test_a_whole_label_of_a_short_period_needs_no_catalogue(atlas_site):
    assert facts(get(atlas_site, f"/rhythm/{SHORT.label}"))["onsets"] == "{0, 2, 10, 18, 56, 64}"
    assert get(atlas_site, "/find", 302, q=LONG.label).headers["location"].endswith(LONG.label)
    there = get(atlas_site, f"/canon/{LONG.label}/{SHORT.label}", 302).headers["location"]
    assert there.startswith("/play?n=72&a=0,1,5,6,12,")
    longer = Rhythm(180, [0, 12, 24, 45, 57, 69]).label
    for label in longer, f"72.6.{'0' * 20}", f"999999.6.{'0' * 20}":
        get(atlas_site, f"/rhythm/{label}", 404)
    assert "by its onsets" in get(atlas_site, f"/rhythm/{longer}", 404).text


def test_the_totals_are_those_of_the_atlas_with_their_checks(atlas_site):
    rows = {
        int(row["n"]): row
        for row in csv.DictReader(get(atlas_site, "/totals.csv").text.splitlines())
    }
    assert {n: [int(row[name]) for name in FIGURES] for n, row in rows.items()} == {
        entry.n: [entry.figures[name] for name in FIGURES] for entry in atlas()
    }
    assert rows[72]["checks"] == "published; full listing; second counter"
    assert (rows[1728]["affine_checks"], rows[1680]["checks"]) == ("none", "recount")


@pytest.mark.parametrize("name", FIGURES)
def test_a_b_file_has_every_period_until_one_is_missing(atlas_site, name):
    lines = get(atlas_site, f"/totals/{name}.txt").text.splitlines()
    terms = dict(map(int, line.split(" ")) for line in lines)
    assert list(terms) == list(range(1, 1800))
    known = {each["n"]: each[name] for each in data("census")["periods"] if each["n"] <= 200}
    assert {n: total for n, total in terms.items() if total and n <= 200} == known


@pytest.mark.parametrize("extension", LIST_FORMATS)
def test_a_whole_period_has_every_canon_and_its_count(atlas_site, extension):
    address = f"/period/72/canons.{extension}"
    assert address in links(get(atlas_site, "/period/72"))
    text = get(atlas_site, address).text
    assert re.search(r'All 18 Vuza canons|"count": ?18|,18\n', text[:150])
    readings = read_rhythm_file(BytesIO(text.encode()), f"canons.{extension}")
    read = [(each.rhythm, each.partner) for each in readings]
    assert read == [(canon.A, canon.B) for canon in all_canons(72)] and len(read) == 18


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP is not on PATH")
def test_pari_reads_a_whole_period(atlas_site):
    script = get(atlas_site, "/period/120/canons.gp").text + "print(#Set(canons))\n"
    assert subprocess.check_output(["gp", "-q"], input=script, text=True).split() == ["464"]


def test_a_period_with_many_canons_does_not_come_whole(atlas_site):
    assert "vuza census 180" in get(atlas_site, "/period/180/canons.json", 404).json()["error"]
    assert "canons." not in " ".join(links(get(atlas_site, "/period/180")))
    get(atlas_site, "/period/72/canons.mid", 404)


def test_a_search_does_not_call_its_motifs_all_the_canons(atlas_site):
    comment = get(atlas_site, "/search.sage?n=72").text.splitlines()[0]
    assert "all 9 motifs" in comment and "just one of its partners" in comment


@pytest.mark.parametrize(
    ("n", "checked"),
    [
        (72, "3 independent checks (published, full listing, second counter)"),
        (1152, "the affine totals rest on a single method"),
        (1680, "1 independent check (recount)"),
        (1896, "These totals rest on a single method"),
    ],
)
def test_a_period_opens_with_its_summary_checks_and_examples(atlas_site, n, checked):
    page = get(atlas_site, f"/period/{n}")
    assert checked in facts(page)["checked"]
    marks = 'fact="summary"', 'fact="checked"', 'id="examples"', 'id="evidence"', 'id="profiles"'
    assert sorted(marks, key=page.text.index) == list(marks)


def test_the_blocks_of_a_large_period_have_pages_that_add_up(atlas_site):
    blocks = [
        url for url in links(get(atlas_site, "/period/720")) if url.startswith("/period/720/")
    ]
    shown = (re.search(r"Canons ?([\d,]+)", words(get(atlas_site, url).text))[1] for url in blocks)
    assert sum(int(each.replace(",", "")) for each in shown) == atlas(720)[0].canons
    get(atlas_site, f"/period/720/{len(blocks) + 1}", 404)


def test_a_period_outside_the_atlas_still_has_canons_to_play(atlas_site):
    page = get(atlas_site, "/period/1800", 404)
    scores = [json.loads(text) for text in re.findall("data-score='(.*?)'", page.text)]
    assert len(scores) > 10 and "How many is not known" in page.text
    for score in scores:
        A, B = Rhythm(1800, score["motif"]), Rhythm(1800, [v["entry"] for v in score["voices"]])
        assert A.tiles_with(B) and A.aperiodic and B.aperiodic
