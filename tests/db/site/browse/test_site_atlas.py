"""The atlas on the site, with no catalogue: periods, searches, draws and look-ups."""

import json
import re
import shlex
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from urllib.parse import parse_qs, urlsplit

import pytest
from site_support import LONG, SHORT, atlas_site, facts, get, links, plain, search, serving, words  # noqa: F401
from support import data, sample

from vuza.catalogue import Canon, Rhythm, construct
from vuza.catalogue.census.atlas import atlas_entry, atlas_periods
from vuza.catalogue.census.formula.record import shipped_formula
from vuza.catalogue.census.tables import FIGURES
from vuza.db.site.browse.work import MOST_PROCESSES, workers
from vuza.db.site.pages import canon as canon_pages
from vuza.db.site.pages.search import EXAMPLES

# ruff: noqa: F811

LONG_SEARCH = "/search?n=420&prefer=even&limit=1000"


def canon_at(url):
    """The canon that an address of /play names. Making it checks that it tiles."""
    query = parse_qs(urlsplit(url).query)
    n = int(query["n"][0])
    return Canon(*(Rhythm(n, map(int, query[side][0].split(","))) for side in "ab"))


def canons_of(page):
    return [canon_at(url) for url in links(page) if url.startswith("/play?") and "&b=" in url]


def found(site, **arguments):
    record = get(site, "/search.json", **arguments).json()
    sides = [[Rhythm(each["n"], each[side]) for side in "AB"] for each in record["canons"]]
    return [Canon(*pair) for pair in sides], record["exhaustive"]


def test_every_period_of_the_atlas_is_plotted_and_has_its_page(atlas_site):
    home = get(atlas_site, "/")
    assert home.text.count('<circle class="canons"') == len(atlas_periods())
    assert {f"/period/{n}" for n in atlas_periods()} <= {*links(home)}
    for n in sample(atlas_periods(), 8):  # the published site's test reads every one
        shown = facts(get(atlas_site, f"/period/{n}"))
        assert [shown[name] for name in FIGURES] == [
            f"{getattr(atlas_entry(n), name):,}" for name in FIGURES
        ]


def test_the_plot_puts_a_total_between_its_powers_of_ten(atlas_site):
    text = get(atlas_site, "/").text
    ticks = {
        int(e): float(y) for y, e in re.findall(r'y="([\d.]+)%"[^>]*>10<tspan[^>]*>(\d+)', text)
    }
    y = float(re.search(r'Period 180: 890,568 canons.*?"canons"[^>]* cy="([\d.]+)', text, re.S)[1])
    exponent, height = min(ticks.items())
    assert 10 ** (exponent * (100 - y) / (100 - height)) == pytest.approx(890_568, rel=0.05)


def test_the_record_of_a_period_is_that_of_a_census(atlas_site, quick):
    for known in data("census")["periods"][:5]:
        record = get(atlas_site, f"/period/{known['n']}.json").json()
        assert all(record[name] == known[name] for name in FIGURES)
    assert record.keys() >= quick.json("census", 60)[0].keys() - {"kind"}
    assert get(atlas_site, "/period/60.json").json()["canons"] == 0
    assert "vuza census 5400" in get(atlas_site, "/period/5400.json", 404).json()["error"]


def test_the_profiles_of_a_period_add_up_and_their_examples_are_vuza_canons(atlas_site):
    page = get(atlas_site, "/period/324")
    rows = re.findall(r'"gcds">.*?</td>(.*?)</tr>', page.text)
    counts = [
        [int(words(cell).replace(",", "")) for cell in row.split("</td>")[:2]] for row in rows
    ]
    assert sum(rhythms * partners for rhythms, partners in counts) == 914_142_888_756
    assert len(canons_of(page)) > len(rows) and all(canon.is_vuza for canon in canons_of(page))


def test_a_period_tells_what_is_published_from_what_is_computed(atlas_site):
    assert "Published: 9 rhythms and 18 canons" in facts(get(atlas_site, "/period/72"))["source"]
    page = get(atlas_site, "/period/180")
    assert "no published total" in facts(page)["source"]
    assert re.findall(r"✓</span> ([a-z ]+)", page.text) == list(atlas_entry(180).checks)


def test_a_formula_is_shown_in_the_atlas_and_beyond_it(atlas_site):
    written = "rhythms = (8·3r + 72·2r + 32r3 − 24r2 − 8r − 168) / n"
    assert facts(get(atlas_site, "/period/888"))["formula_rhythms"] == written
    beyond = get(atlas_site, "/period/2424")
    assert f"{shipped_formula(24).at(101).rhythms:,}" in words(beyond.text)
    assert "single method" in beyond.text and "conjectured" not in beyond.text
    assert "vuza census 5400" in get(atlas_site, "/period/5400", 404).text


def test_a_formula_has_a_page_with_its_checks_and_first_values(atlas_site):
    assert 'href="/about/formulas/210"' in get(atlas_site, "/about/formulas").text
    page = get(atlas_site, "/about/formulas/24")
    assert facts(page)["formula_canons"] == facts(get(atlas_site, "/period/888"))["formula_canons"]
    assert "5 120 62 464 14 23" in words(page.text)
    assert "a second method, at n = 120, 168" in facts(page)["evidence"]
    assert "single method" in facts(get(atlas_site, "/about/formulas/210"))["evidence"]
    assert "vuza formula 315" in get(atlas_site, "/about/formulas/315", 404).text


def test_a_period_m_r_has_examples_draws_and_searches(atlas_site):
    row = atlas_entry(1896).tables[1].profiles[0]
    assert 'href="/period/1896/2/1"' in get(atlas_site, "/period/1896").text
    example = get(atlas_site, "/period/1896/2/1", 302).headers["location"]
    assert example.endswith(f"&b={','.join(map(str, row.A))}")
    for missing in ("1896/3/1", "1896/1/2", "1896/0/0", "100/1/1", "1800/1/1"):
        get(atlas_site, f"/period/{missing}", 404)
    assert get(atlas_site, "/random?n=1896", 302).headers["location"].startswith("/play?n=1896&")
    assert found(atlas_site, n=1896, size=6, limit=1)[0][0].is_vuza


def test_a_canon_too_long_for_an_address_is_shown_in_place(atlas_site):
    page = get(atlas_site, "/random?n=99816&voices=6&seed=1").text
    assert "16,636 notes" in page and "vuza export 99816" in page and "/play?" not in page


def test_a_total_can_have_more_digits_than_python_writes(atlas_site):
    text = get(atlas_site, "/period/99972.json").text
    assert json.loads(text, parse_int=Decimal)["canons"] == atlas_entry(99_972).canons > 10**4300


@pytest.mark.parametrize("known", data("traits")["traits"][:3], ids=str)
def test_a_search_gives_the_known_traits(atlas_site, known):
    def count(**traits):
        canons, exhaustive = found(atlas_site, n=known["n"], size=known["size"], **traits)
        assert exhaustive and all(canon.is_vuza for canon in canons)
        return len(canons)

    assert count(limit=100) == known["translation_classes"]
    assert count(palindrome=1) == known["palindromes"]
    assert count(max_gap=known["least_longest_gap"]) == known["with_it"]
    assert count(max_gap=known["least_longest_gap"] - 1) == 0
    assert count(min_gap=known["greatest_shortest_gap"] + 1) == 0


def test_the_other_options_of_a_search(atlas_site):
    (canon,), _ = found(atlas_site, n=108, voices=6, prefer="even", limit=1)
    assert canon.A.longest_gap == 10
    canons, _ = found(atlas_site, n=108, strike="{2, 3}", rest="0 1")
    assert canons and all(canon.A.onsets[:2] == (2, 3) for canon in canons)
    canons, exhaustive = found(atlas_site, n=72, complements_of="8I_3 + 18I_2")
    assert (len(canons), exhaustive, {canon.B for canon in canons}) == (6, True, {SHORT})
    canons, _ = found(atlas_site, n=4, complements_of="0,1", periodic="on")
    assert [canon.A.gaps for canon in canons] == [(2, 2)]


@pytest.mark.parametrize("arguments", EXAMPLES.values(), ids=str)
def test_a_page_its_json_its_files_and_its_command_agree(atlas_site, quick, arguments):
    page, (canons, _) = get(atlas_site, "/search", **arguments), found(atlas_site, **arguments)
    assert canons and canons_of(page) == canons
    assert page.text.count('class="thumbnail"') == len(canons)
    command = shlex.split(words(re.search(r">vuza (find [^<]*)<", page.text)[1]))
    record = quick.json(*command)
    assert record == get(atlas_site, "/search.json", **arguments).json()
    sage = get(atlas_site, next(url for url in links(page) if ".sage?" in url)).text
    heading, _, body = sage.partition("\ncanons = ")
    assert (heading, json.loads(body)) == (f"# {record['reason']}", [c.as_dict() for c in canons])


def test_none_is_a_proof(atlas_site):
    assert "that is proved" in get(atlas_site, "/search", n=72, max_gap=16).text
    assert "its canons have 6 or 12" in get(atlas_site, "/search", n=72, voices=8).text
    assert "72 and 108" in get(atlas_site, "/search", n=100).text


@pytest.mark.parametrize(
    ("query", "on_the_page", "in_json"),
    [
        ("near=0,3,6", "“Sketch”: Onsets do not say", "near: Onsets do not say"),
        ("max_seconds=soon", "“Seconds, at most” must be a number", "max_seconds must be"),
        ("n=72&max_gap=x", "“Longest gap” must be a whole number", "max_gap must be"),
        ("n=72&max_gap=3&min_gap=4", "“Shortest gap” 4 is more", "min_gap 4 is more"),
        ("n=72&limit=5000", "from 1 to 1,000", "limit must be"),
        ("n=72&strike=one", "“Strike”: ", "strike: "),
        ("n=1800&periodic=1&full_rank=1", "“Complements of”", "complements_of"),
        ("n=72&palindrome=maybe", "must be 1 or 0", "must be 1 or 0"),
        ("n=72&max-gap=20", "Write max_gap", "Write max_gap"),
    ],
)
def test_a_search_explains_bad_arguments(atlas_site, query, on_the_page, in_json):
    assert on_the_page in words(get(atlas_site, f"/search?{query}", 400).text)
    assert in_json in get(atlas_site, f"/search.json?{query}", 400).json()["error"]


def test_long_searches_stop_short_and_the_surplus_is_turned_away(vuza):
    sooner = {"vuza.db.site.request.WORK_SECONDS": 0.5}
    with serving(vuza, constants=sooner) as site, ThreadPoolExecutor(MOST_PROCESSES + 1) as threads:
        answers = list(threads.map(site.get, [LONG_SEARCH] * (MOST_PROCESSES + 1)))
    assert {answer.status_code for answer in answers} == {200, 503}
    for answer in answers:
        if answer.status_code == 200:
            assert "stopped short" in answer.text and "vuza find 420" in answer.text
        else:
            assert answer.headers["retry-after"]


def test_a_draw_leads_to_a_vuza_canon_and_a_seed_repeats(atlas_site, quick):
    def drawn(**arguments):
        return get(atlas_site, "/random", 302, **arguments).headers["location"]

    url = drawn(n=120, voices=10, seed=0, tempo=150)
    (record,) = quick.json("random", 120, "--voices", 10, "--seed", 0)
    assert canon_at(url).as_dict() == record and url.endswith("&tempo=150")
    assert len({drawn(n=180) for _ in range(3)}) == 3
    assert canon_at(drawn()).is_vuza and canon_at(drawn(voices=15)).voices == 15


@pytest.mark.parametrize(
    ("query", "said"),
    [("n=100", "108"), ("n=72&voices=8", "6 or 12"), ("voices=7", "7 voices"), ("n=x", "whole")],
)
def test_a_draw_names_what_there_is(atlas_site, query, said):
    assert said in get(atlas_site, f"/random?{query}", 400).text


def test_a_draw_that_stops_short_says_so_and_offers_an_example(monkeypatch):
    monkeypatch.setattr(canon_pages, "DRAW_SECONDS", 0)
    metadata = {"plugins": {"vuza": {"atlas": True}}}
    (page,) = plain([], "/random?n=420&voices=70", metadata=metadata)
    workers.close()
    assert page.status_code == 503 and "vuza random 420 --voices 70" in page.text
    assert [(canon.is_vuza, canon.voices) for canon in canons_of(page)] == [(True, 70)]


def test_find_says_whether_any_rhythm_is_a_vuza_rhythm_and_plays_it(atlas_site):
    def look_up(A):
        page = get(atlas_site, "/find", n=A.n, q=str(A.onsets), **{"as": "onsets"})
        is_offered = any(url.startswith("/search?near=") for url in links(page))
        assert is_offered == (facts(page)["verdict"] == "Not a Vuza rhythm")
        assert "data-score" in page.text
        return facts(page), [canon.is_vuza for canon in canons_of(page) if canon.A == A]

    shown, played = look_up(LONG.multiplied(5).rotated(3))
    assert (shown["verdict"], shown["vuza_partners"]) == ("A Vuza rhythm", "3 rhythms")
    assert played == [True]
    for A, verdict, canons in [
        (Rhythm(120, [0, 1, 5, 6, 7, 35]), "Not a Vuza rhythm", [False]),
        (Rhythm(72, [0, 1, 3]), "Not a Vuza rhythm", []),
        (construct(2424)[0].A, "A Vuza rhythm", [True]),
    ]:
        shown, played = look_up(A)
        assert (shown["verdict"], played) == (verdict, canons)


def test_any_rhythm_has_its_files(atlas_site):
    files = [
        url for url in links(get(atlas_site, "/find", n=72, q="8I_3 + 18I_2")) if "/find." in url
    ]
    texts = {urlsplit(url).path: get(atlas_site, url).text for url in files}
    assert "A := [0, 8, 16, 18, 26, 34];;" in texts["/find.g"]
    record = json.loads(texts["/find.json"])
    assert (record["label"], record["vuza"]["partners"]) == (SHORT.label, 6)


def test_every_link_answers_with_no_catalogue(atlas_site):
    starts = ["/", "/about", "/find", "/search", "/period/72", "/find?n=72&q=0,8,16,18,26,34"]
    local = {url.partition("#")[0] for path in starts for url in links(get(atlas_site, path))}
    for url in sorted(url for url in local if re.match(r"/(?!period/\d{3}|search\?)", url)):
        assert atlas_site.get(url, follow_redirects=True).status_code == 200, url
    assert not atlas_site.db.exists()


def test_a_census_that_disagrees_with_the_atlas_is_shown_up(quick, monkeypatch):
    quick("census", 72)
    monkeypatch.setattr("vuza.db.site.periods.atlas_entry", lambda n: atlas_entry(108))
    home, period = plain([quick.db], "/", "/period/72")
    assert "disagrees with the atlas" in home.text and "the atlas has others" in period.text


def test_outside_the_atlas_the_catalogue_speaks_for_itself(quick, monkeypatch):
    quick("census", 72, "--count-only")
    search(quick.db, Rhythm(108, [0, 12, 24, 27, 39, 51]))
    monkeypatch.setattr("vuza.db.site.periods.atlas_entry", lambda n: None)
    counted, record, partial = plain([quick.db], "/period/72", "/period/72.json", "/period/108")
    assert facts(counted)["canons"] == "18" and "not in the atlas" in facts(counted)["source"]
    assert all(canon.is_vuza for canon in canons_of(counted)) and canons_of(counted)
    assert record.json() == quick.json("census", 72, "--count-only")[0]
    assert facts(partial)["canons"] == "≥ 756"
