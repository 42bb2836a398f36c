"""The site's own pages, over HTTP."""

import html
import json
import random
import re
import shlex
from math import gcd

import pytest
from site_support import (
    CANON,
    LONG,
    MANY_PARTNERS,
    NO_TILE,
    PERIODIC,
    SHORT,
    STOPPED,
    facts,
    get,
    links,
    site,  # noqa: F401
    sql,
    words,
)
from support import data

from vuza.catalogue.notation.reader import read_rhythm
from vuza.catalogue.render import render, render_rhythm
from vuza.catalogue.render.formats import FORMATS, RHYTHM_FORMATS
from vuza.catalogue.rhythm import Rhythm
from vuza.db.site.pages import find

# ruff: noqa: F811


def test_home_tells_a_census_from_searches(site):
    text = words(get(site, "/").text.replace("</td>", " "))
    assert re.search(r"9 18 3 2 \w+ ✓ complete 3 ", text)
    assert re.search(r"9,237 30,312 634 648 \w+ … partial 592 ", text)
    assert "This period has no Vuza canon." in text


def test_period_has_the_known_totals_and_the_evidence(site):
    known = data("census")["periods"][0]
    page = get(site, "/period/72")
    assert all(facts(page)[key] == str(known[key]) for key in known.keys() - {"n", "blocks"})
    ((evidence,),) = sql(site.db, "select evidence from censuses")
    assert evidence in words(page.text)


def test_the_picture_joins_the_families_that_tile(site):
    pairs = sql(site.db, "select distinct R_A, R_B from canons where n = 144")
    assert get(site, "/period/144").text.count('class="arc"') == len(pairs) == 3


def test_a_period_that_is_not_stored(site):
    assert facts(get(site, "/period/108"))["canons"] == "756"
    assert "vuza census" not in get(site, "/period/60", 404).text


def test_rhythm_page(site):
    page = get(site, f"/rhythm/{SHORT.label}")
    shown = facts(page)
    assert (shown["R"], shown["S"]) == ("{3, 4, 6, 12, 24, 36}", "{3, 4}")
    assert shown["t1"] == shown["t2"] == shown["aperiodic"] == "yes"
    assert shown["partners"] == "2 stored affine classes"
    assert "vuza census" in shown["run"]
    for notation in ("onsets", "intervals", "boxes", "polynomial"):
        assert read_rhythm(72, shown[notation]).rhythm == SHORT.canonical
    forms = [read_rhythm(72, form).rhythm for form in re.findall(r"<li>(\{.*?\})", page.text)]
    assert len(set(forms)) == 3 and {form.label for form in forms} == {SHORT.label}


@pytest.mark.parametrize(
    ("rhythm", "said", "unsaid"),
    [
        (SHORT, "A Vuza rhythm", "incomplete"),
        (PERIODIC, "repeats every 3 pulses", "A Vuza rhythm"),
        (NO_TILE, "It does not tile: it fails (T2)", "A Vuza rhythm"),
        (STOPPED, "incomplete Of the aperiodic complements, the catalogue has 5 affine", "✓"),
    ],
)
def test_a_rhythm_page_claims_no_more_than_is_known(site, rhythm, said, unsaid):
    text = words(get(site, f"/rhythm/{rhythm.label}").text)
    assert said in text and unsaid not in text


def test_a_family_is_whole_only_after_a_complete_search(site):
    def page(n):
        ((size, R),) = sql(
            site.db, "select size, R from families where n = ? order by size desc limit 1", n
        )
        return words(get(site, f"/family/{n}/{size}/{R[1:-1].replace(',', '-')}").text)

    assert "That is the whole family" in page(144)
    assert "may have more than are stored" in page(360) and "✓" not in page(360)


def test_paging_shows_each_partner_once_in_both_directions(site):
    def walk(path, direction):
        while True:
            text = get(site, path).text
            yield path, re.findall(r'Play the canon with ([^"]+)', text)
            if not (onward := re.search(rf'rel="{direction}" href="([^"#]+)', text)):
                return
            path = onward[1]

    forth = list(walk(f"/rhythm/{MANY_PARTNERS.label}", "next"))
    stored = sql(site.db, "select label from rhythms where n = 144 and size = 24")
    assert sorted((label,) for _, page in forth for label in page) == sorted(stored)
    assert len(stored) == 591
    back = list(walk(forth[-1][0], "prev"))
    assert [page for _, page in back] == [page for _, page in forth[::-1]]


def test_the_start_of_a_label_leads_to_its_page(site):
    for path in ("/rhythm/72.6", f"/rhythm/{SHORT.label.upper()}", "/find?q=72.6"):
        assert get(site, path, 302).headers["location"] == f"/rhythm/{SHORT.label}"
    assert get(site, f"/canon/{LONG.label[:12]}/72.6", 302).headers["location"] == CANON
    assert "Several labels" in get(site, "/rhythm/72.12", 404).text


@pytest.mark.parametrize("extension", FORMATS)
def test_downloads_are_the_exported_files(site, extension):
    assert f"{CANON}.{extension}" in links(get(site, CANON))
    file = get(site, f"{CANON}.{extension}", tempo=120, cycles=1, staggered=1)
    sides = LONG.canonical, SHORT.canonical
    assert file.content == render(*sides, extension, tempo=120, cycles=1, staggered=True)
    assert file.headers["content-type"] == FORMATS[extension].media_type


@pytest.mark.parametrize("extension", RHYTHM_FORMATS)
def test_a_rhythm_can_be_downloaded_and_its_code_copied(site, extension):
    page, written = get(site, f"/rhythm/{SHORT.label}"), render_rhythm(SHORT.canonical, extension)
    assert f"/rhythm/{SHORT.label}.{extension}" in links(page)
    assert get(site, f"/rhythm/72.6.{extension}").content == written
    assert (written.decode() in html.unescape(page.text)) == (extension != "svg")


def test_about_has_bibtex_and_links_to_the_papers(site):
    page = get(site, "/about")
    assert "https://arxiv.org/abs/2107.04108" in links(page)
    entries = re.findall(r"@\w+\{.*?\n\}", page.text, re.S)
    assert len(entries) == 11 and "author = {{The vuza contributors}}" in entries[0]
    assert all(entry.isascii() and entry.count("{") == entry.count("}") for entry in entries)


def test_a_rhythm_as_json(site):
    assert get(site, f"/rhythm/{SHORT.label}.json").json()["onsets"] == [0, 2, 10, 18, 56, 64]


def test_find_shows_a_true_map_from_any_affine_image(site):
    def apply(text, n, onsets):
        u, c = re.fullmatch(rf"x ↦ (\d*)x(?: \+ (\d+))? \(mod {n}\)", text).groups()
        return sorted((int(u or 1) * x + int(c or 0)) % n for x in onsets)

    rng = random.Random(5)
    for label, n, text in rng.sample(sql(site.db, "select label, n, onsets from rhythms"), 25):
        onsets = json.loads(text)
        u, c = rng.choice([u for u in range(n) if gcd(u, n) == 1]), rng.randrange(1, n)
        image = sorted((u * x + c) % n for x in onsets)
        page = get(site, "/find", n=n, q=str(image), **{"as": "onsets"})
        assert f"Stored as {label}" in words(page.text)
        if image != onsets:
            assert apply(facts(page)["map"], n, image) == onsets
            assert apply(facts(page)["inverse"], n, onsets) == image


def test_find_gives_the_command_that_adds_a_rhythm(site, vuza):
    page = get(site, "/find", n=108, q="1 + 12I_3 + 27I_2")
    assert "Not stored" in page.text and facts(page)["S"] == "{2, 9}"
    command = shlex.split(re.search(r">vuza (run [^<]*)<", page.text)[1])
    assert vuza.json(*command)["label"] == facts(page)["label"]


@pytest.mark.parametrize(("name", "n", "text"), find.EXAMPLES)
def test_the_examples_of_find_are_read(site, name, n, text):
    page = site.get("/find", params={"n": n or "", "q": text}, follow_redirects=True)
    assert page.status_code == 200
    assert (SHORT.label if n != 12 else Rhythm(12, [0, 1, 5]).label) in page.text


@pytest.mark.parametrize(
    ("n", "q", "error"),
    [
        ("72", "0,8,80", "same pulse mod 72"),
        ("", "0,8,16", "no period"),
        ("seventy", "0,8", "The period must be a whole number"),
        ("10000000000", "0,8", "from 1 to 100,000"),
        ("72", "30,42", "Numbers are"),
        ("", "72.6.000", "No stored label"),
    ],
)
def test_find_explains_bad_input(site, n, q, error):
    assert error in words(get(site, "/find", 400, n=n, q=q).text)


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/nothing", 404),
        ("/no/such/page/at/all", 404),
        ("/vuza/nothing", 404),
        ("/vuza/rhythms/999999", 404),
        ("/-/static-plugins/vuza-catalogue/nothing.js", 404),
        ("/period/0", 404),
        ("/period/999999999", 404),
        ("/family/72/6/2-3", 404),
        ("/family/0/0/none", 404),
        ("/rhythm/72.6.000", 404),
        ("/rhythm/hello", 404),
        (f"/rhythm/{SHORT.label}.exe", 404),
        (f"/rhythm/{SHORT.label}?after={STOPPED.label}", 404),
        (f"/canon/{SHORT.label}/{SHORT.label}", 404),
        (f"{CANON}.exe", 404),
        (f"{CANON}?tempo=fast", 400),
        (f"{CANON}.wav?cycles=1000", 400),
        (f"{CANON}.wav?cycles=16&tempo=10", 400),
        ("/vuza?sql=select+nonsense", 400),
        ("/vuza/rhythms?n__in=[", 400),
    ],
)
def test_mistakes_get_their_status(site, path, status):
    get(site, path, status)


def test_every_link_is_local_and_answers(site):
    starts = ["/", "/about", "/find", "/runs", "/period/72", "/period/9", "/period/6300", CANON]
    starts += [f"/rhythm/{rhythm.label}" for rhythm in (SHORT, PERIODIC, NO_TILE, STOPPED)]
    found = {url.partition("#")[0] for path in starts for url in links(get(site, path))} - {""}
    found = {url for url in found if not re.match(r"/period/\d{3}|/random|/search\?", url)}
    assert len(found) > 40
    for url in sorted(url for url in found if not url.startswith(("https://arxiv", "https://doi"))):
        assert re.match("/(?!/)", url)
        assert site.get(url, follow_redirects=True).status_code == 200, url


def test_the_page_of_a_rhythm_draws_more_complements(site):
    (link,) = (url for url in links(get(site, f"/rhythm/{STOPPED.label}")) if "/random?" in url)
    first, second = (site.get(f"{link}&seed={seed}", follow_redirects=True).text for seed in (1, 2))
    assert first != second and "6 voices of 60 notes" in words(first)
    none = get(site, "/random", 400, n=12, complements_of="0,1,5")
    assert "no aperiodic complement" in none.text
