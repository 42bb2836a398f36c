"""The addresses of /play and /canon."""

import shlex
from urllib.parse import parse_qsl, urlsplit

import pytest
from site_support import CANON, LONG, SHORT, facts, get, links, small_site, words  # noqa: F401

from vuza.catalogue.render import render
from vuza.catalogue.render.arrangement import OPTIONS
from vuza.catalogue.render.formats import FORMATS
from vuza.catalogue.render.varying import vary
from vuza.catalogue.rhythm import Rhythm

A, B = LONG.multiplied(5).rotated(3), SHORT.rotated(7)
CHOSEN = {
    "tempo": "132.5",
    "cycles": "1",
    "staggered": "1",
    "start_together": "1",
    "end_together": "1",
    "pulse": "1/32",
    "metre": "2+2+3/8",
    "scale": "dorian",
    "root": "F#",
    "pitches": "C#4,Eb4,G5",
    "players": "5",
    "instrument": "harp",
    "drums": "kick,60",
    "solo": "1,3",
    "mute": "2",
    "melody": "D4,F4",
    "transpose": "-12,7",
    "title": "-$(date) is 'Noon'",
}


def sides(A, B):
    return {"n": str(A.n), "a": ",".join(map(str, A.onsets)), "b": ",".join(map(str, B.onsets))}


def sent_to(response):
    url = urlsplit(response.headers["location"])
    return url.path, dict(parse_qsl(url.query))


def test_every_download_has_every_option(site):
    assert tuple(CHOSEN) == OPTIONS
    page = get(site, "/play", **sides(A, B), **CHOSEN)
    files = {urlsplit(url).path: url for url in links(page) if url.startswith("/play.")}
    for extension, form in FORMATS.items():
        file = get(site, files[f"/play.{extension}"])
        assert file.content == render(A, B, extension, **CHOSEN)
        assert file.headers["content-type"].startswith(form.media_type)


def test_the_page_names_the_classes_and_gives_a_command_that_works(site, quick):
    page = get(site, "/play", **sides(A, B), **CHOSEN)
    assert "A Vuza canon of period 72" in page.text and f"/rhythm/{SHORT.label}" in links(page)
    command = words(page.text).partition("vuza export ")[2].partition("canon.mid")[0]
    quick("export", *shlex.split(command), "canon.mid")
    assert (quick.folder / "canon.mid").read_bytes() == render(A, B, "mid", **CHOSEN)


def test_an_ordinary_tiling_is_called_one(site):
    page = get(site, "/play", n=12, a="intervals: 1 4 7", b="3I4")
    assert "not a Vuza canon, as B is periodic" in words(page.text)
    assert facts(page)["onsets"] == "{0, 3, 6, 9}"


def test_redirects_keep_the_options(site):
    assert sent_to(get(site, "/canon/72.12/72.6", 302, **CHOSEN)) == (CANON, CHOSEN)
    varied = get(site, CANON, 302, vary_a="reverse, rotate 2", swap=1, **CHOSEN)
    expected = sides(SHORT.canonical, LONG.canonical.reversed().rotated(2))
    assert sent_to(varied) == ("/play", expected | CHOSEN)
    _, found = sent_to(get(site, "/play", 302, n=72, a="8I3+18I2", **CHOSEN))
    partner = Rhythm(72, map(int, found["b"].split(",")))
    assert found == sides(SHORT, partner) | CHOSEN
    assert partner.aperiodic and partner.tiles_with(SHORT)


def test_a_random_canon_is_played_the_same_way(site):
    page = get(site, "/play", **sides(A, B), **CHOSEN)
    (link,) = (url for url in links(page) if url.startswith("/random?"))
    assert dict(parse_qsl(urlsplit(link).query)) == {"n": "72", "voices": "6", **CHOSEN}


def test_swap_drops_only_the_voices_that_are_gone(site):
    _, found = sent_to(get(site, "/play", 302, **sides(B, A), swap=1, mute="2,12", solo=7))
    assert found == sides(A, B) | {"mute": "2"}


def test_a_file_by_the_starts_of_its_labels(site):
    file = get(site, f"/canon/72.6/{LONG.label[:8]}.mid", tempo=100)
    assert file.content == render(SHORT.canonical, LONG.canonical, "mid", tempo=100)
    assert get(site, "/canon/72.6/72.12.json").json()["B"] == list(LONG.canonical.onsets)


def test_large_canons_come_from_a_worker(site):
    A, B = Rhythm(4900, range(70)), Rhythm(4900, range(0, 4900, 70))
    file = get(site, "/play.mid", **sides(A, B), cycles=1, vary_a="multiply 3")
    assert file.content == render(vary(A, "multiply 3"), B, "mid", cycles=1)
    assert "the limit is 600" in get(site, "/play.wav", 400, **sides(A, B)).text


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("n=12&a=0,1,5&b=0,1,6,9", "do not tile Z_12: pulse"),
        ("n=72&a=0,1,3", "does not tile"),
        ("n=12&b=0,3,6,9", "motif A is missing"),
        ("n=0&a=0&b=0", "period must be"),
        ("n=4&a=0,1&b=0,2&solo=3", "no voice 3"),
        ("n=4&a=0,1&b=0,2&vary_a=multiply 2", "factor"),
        ("n=4&a=0,1&b=0,2&cycles=17", "from 1 to 16"),
    ],
)
@pytest.mark.parametrize("path", ["/play", "/play.mid"])
def test_refusals(site, path, query, reason):
    assert reason in words(get(site, f"{path}?{query}", 400).text)


def test_a_canon_too_long_for_an_address(site):
    assert "vuza export" in get(site, "/play", 400, n=20_000, a="I2", b="2I10000").text


@pytest.mark.parametrize("name", [*OPTIONS, "n", "a", "b", "vary_a", "vary_b", "swap"])
def test_markup_in_any_argument_stays_text(site, name):
    for path in ("/play", "/play.svg"):
        response = get(
            site, path, 200 if name == "title" else 400, **sides(A, B) | {name: "\"'><x-typed>"}
        )
        assert "<x-typed" not in response.text


def test_each_part_has_its_own_file_name(site):
    names = [
        get(site, "/play.musicxml", **sides(A, B), solo=solo).headers["content-disposition"]
        for solo in ("", "1", "2")
    ]
    assert len(set(names)) == 3 and "voice-" in names[2] and "2-marimba.musicxml" in names[2]


def test_a_score_that_cannot_be_shown_says_why(site):
    silent = {"n": 4, "a": "0,1", "b": "0,2", "mute": "1,2"}
    assert "Every voice is muted" in get(site, "/play", **silent).text
    assert "Every voice is muted" in get(site, "/play.sheet", 400, **silent).text
    long = {"n": 900, "a": "I6", "b": "6I150", "cycles": 16}
    assert "too long to show" in get(site, "/play", **long).text


def test_a_motif_that_does_not_tile_is_offered_the_nearest(site):
    page = get(site, "/play", 400, a="x..x..x...x.x...")
    assert "/search?near=x..x..x...x.x...#results" in links(page)
