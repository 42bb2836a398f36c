"""The site in headless Chromium."""

import re
from contextlib import closing

import pytest
from browser_support import browser, hear, hear_more, held, page, serious_faults, submit  # noqa: F401
from playwright.sync_api import expect
from site_support import CANON, LONG, SHORT, search, site  # noqa: F401
from support import sample

from vuza.catalogue.render import render
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime.stop import Stop
from vuza.db.connection import connect
from vuza.db.records.runs import recorded_run

# ruff: noqa: F811


def test_from_home_to_a_period_a_rhythm_a_canon_and_its_file(page):
    page.goto("/")
    page.get_by_role("link", name="72", exact=True).click()
    page.get_by_role("link", name="{3, 4, 6, 12, 24, 36}").click()
    page.get_by_role("link", name=SHORT.label, exact=True).last.click()
    page.get_by_role("button", name="Copy the intervals").click()
    expect(page.get_by_text("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == "(2 8 8 38 8 8)"
    page.get_by_role("link", name=f"Play the canon with {LONG.label}").click()
    expect(page.get_by_role("checkbox", name="Voice 12")).to_be_checked()
    page.get_by_role("slider").fill("132")
    page.get_by_role("link", name="Swap").click()
    expect(page.locator("[name=voice]")).to_have_count(6)
    with page.expect_download() as download:
        page.get_by_role("link", name="MIDI").click()
    assert download.value.suggested_filename == f"{LONG.label}_{SHORT.label}.mid"
    expected = render(LONG.canonical, SHORT.canonical, "mid", tempo=132)
    assert download.value.path().read_bytes() == expected


@pytest.mark.parametrize("path", [f"/rhythm/{SHORT.label}", CANON])
def test_no_control_is_offered_before_the_script_that_answers_it(page, path):
    offered = page.locator("[data-copy], .player :is(button, input, select)").locator(
        "visible=true"
    )
    with held(page, "**/player.js"):
        page.goto(path, wait_until="commit")
        expect(page.locator("footer")).to_be_visible()
        assert offered.count() == 0
    page.get_by_role("button", name="Copy the intervals").first.click()
    expect(page.get_by_text("Copied")).to_be_visible()


def test_copied_stays_until_the_reader_does_something_else(page):
    page.clock.install()
    page.goto(f"/rhythm/{SHORT.label}")
    page.get_by_role("button", name="Copy the intervals").click()
    expect(page.get_by_text("Copied")).to_be_visible()
    page.clock.fast_forward(60_000)
    assert page.get_by_text("Copied").count() == 1
    page.get_by_role("heading").first.click()
    assert page.get_by_text("Copied").count() == 0


def test_an_open_page_asks_again_after_a_refusal(page):
    page.clock.install()
    page.goto("/runs")
    with held(page, "**/runs") as next_request:
        page.clock.fast_forward(2000)
        next_request().fulfill(status=503, body="Busy")
        next_request().continue_()
    page.errors[:] = [error for error in page.errors if "status of 503" not in error]


def test_the_home_page_and_a_rhythm_play(page):
    page.goto("/")
    assert len(set(hear(page, 4)[1])) == 2
    page.goto(f"/rhythm/{SHORT.label}")
    page.get_by_role("slider").fill("240")
    (first, second), _ = hear(page, 2)
    assert second - first >= 2 * 15 / 240 - 1e-6


def test_find_an_affine_image_from_the_keyboard(page):
    page.goto("/")
    page.get_by_role("textbox", name="Period").focus()
    page.keyboard.type("72")
    page.keyboard.press("Tab")
    page.keyboard.type(" ".join(str((5 * x + 7) % 72) for x in LONG.onsets) + "\n")
    expect(page.get_by_role("heading", name=f"Stored as {LONG.label}")).to_be_visible()
    expect(page.locator("[data-fact=map]")).to_contain_text("(mod 72)")


BROKEN_WORDS = """() => {
  const broken = [], nodes = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (nodes.nextNode()) {
    const parent = nodes.currentNode.parentElement, range = new Range();
    if (!parent.checkVisibility() || parent.closest("code, pre, svg, .CodeMirror")) continue;
    range.selectNode(nodes.currentNode);
    if (range.getClientRects().length < 2) continue;
    for (const word of nodes.currentNode.data.matchAll(/\\b([A-Za-z]+|\\d{2,3})\\b/g)) {
      range.setStart(nodes.currentNode, word.index);
      range.setEnd(nodes.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


def test_no_page_is_wider_than_a_phone_or_breaks_a_word(page):
    paths = ["/", "/about", "/runs", "/period/72", "/period/468", "/period/2424", "/rhythm/144.6"]
    paths += [CANON, "/family/72/12/2-8-9-18-72", "/find?n=72&q=1,9,17,19,27,35", "/search?n=72"]
    paths += [f"/search?n=72&near={'x..' * 20}", "/find?q=x..x..x."]
    for path in [
        *paths,
        "/vuza",
        "/vuza/canons?n=72",
        "/vuza/complements?label=72.6",
        "/atlas/periods?n=1764",
    ]:
        page.goto(path)
        expect(page.get_by_role("navigation", name="Site")).to_be_visible()
        for width in (340, 900):
            page.set_viewport_size({"width": width, "height": 700})
            assert page.evaluate("document.documentElement.scrollWidth") == width, path
            assert page.evaluate(BROKEN_WORDS) == [], path


def test_every_kind_of_page_follows_the_readers_theme(page):
    for path in ("/search", "/vuza/canons?n=72"):
        page.goto(path)
        for theme, paper in (("dark", "rgb(22, 24, 27)"), ("light", "rgb(250, 248, 244)")):
            page.emulate_media(color_scheme=theme)
            expect(page.locator("body")).to_have_css("background-color", paper)
    play = page.get_by_role("link", name="▸ Play").first.bounding_box()
    assert play["x"] + play["width"] < 340


def test_an_open_page_follows_another_process(page, site):
    page.goto("/")
    page.keyboard.press("Tab")  # so that the focus is visible, as it is for a keyboard
    (focused := page.locator("#periods table a[href='/period/120']").first).focus()
    with closing(connect(site.db, "write")) as db, recorded_run(db, Stop(), "run", n=108):
        search(site.db, Rhythm(108, [0, 12, 24, 27, 39, 51]))
        expect(page.locator("#running")).to_contain_text("on period 108")
        expect(page.locator("#periods")).to_contain_text(re.compile(r"30\s+\w+\s+… partial\s+31"))
        expect(focused).to_be_focused()
    expect(page.locator("#running p")).to_have_count(0)


@pytest.mark.parametrize(
    "path", ["/vuza/rhythms?R=6", "/vuza/canons", "/vuza/vuza_pairs", "/atlas/periods"]
)
def test_rows_come_above_the_fold(page, path):
    page.set_viewport_size({"width": 1280, "height": 640})
    page.goto(path)
    assert page.locator("tbody tr").first.bounding_box()["y"] < 560


def test_filter_by_R_sort_and_edit_the_sql(page):
    page.set_viewport_size({"width": 1280, "height": 700})
    page.goto("/")
    page.get_by_role("link", name="Query").click()
    page.get_by_role("link", name="rhythms", exact=True).click()
    page.get_by_label("Column to filter by").select_option("R")
    page.get_by_label("Value to compare with").fill("{2, 8, 9, 18, 72}")
    page.get_by_role("button", name="Apply").click()
    page.get_by_role("link", name="translation_classes").click()
    expect(page.locator("tbody td.col-translation_classes")).to_have_text(["2", "4"])
    assert page.locator("td.col-t2").first.bounding_box()["x"] < 1240
    page.get_by_role("link", name="View and edit SQL").click()
    page.get_by_role("button", name="Run SQL").click()
    expect(page.locator("tbody td.col-translation_classes")).to_have_text(["2", "4"])


def test_search_and_play_the_results_in_place(page):
    page.goto("/")
    page.get_by_role("link", name="Find by traits").click()
    form = page.get_by_role("search")
    for name, text in {"Period": "72", "Voices": "6", "Longest gap": "17"}.items():
        form.get_by_role("textbox", name=name).fill(text)
    form.get_by_label("Most even first").check()
    submit(page)
    expect(page.get_by_role("status")).to_contain_text("complete")
    expect(page.get_by_label("Most even first")).to_be_checked()
    expect(page.locator(".results .thumbnail")).to_have_count(2)
    first, second = page.locator(".results .play").all()
    first.click()
    assert len(hear_more(page, 2)[1]) == 2
    second.click()
    expect(page.locator(".results .play")).to_have_text(["Play", "Stop"])
    page.get_by_text("Copy for GAP").click()
    page.get_by_role("button", name="Copy the code for GAP").click()
    expect(page.get_by_text("Copied")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="GAP").click()
    assert page.evaluate("navigator.clipboard.readText()") == download.value.path().read_text()
    page.get_by_role("link", name="Open and vary").last.click()
    expect(page.get_by_role("heading", name="A Vuza canon of period 72")).to_be_visible()


def test_from_the_plot_to_a_period_and_a_random_canon(page):
    page.goto("/")
    page.locator(".plot a[href='/period/108'] .canons").click()
    assert len(hear(page, 3, within="#profiles")[1]) == 3
    page.get_by_role("link", name="Random canon").click()
    expect(page.get_by_role("heading", name="A Vuza canon of period 108")).to_be_visible()


@pytest.mark.parametrize(
    ("path", "form", "fields"),
    [("/search", "form.traits", 14), ("/search", "form.find", 2), ("/find", "form.find", 2)],
)
def test_markup_in_any_field_stays_text(page, path, form, fields):
    markup = '"><b id="typed">x</b><script>document.title = "ran"</script>'
    boxes = page.locator(form).get_by_role("textbox")
    for k in range(fields):
        page.set_viewport_size({"width": (width := (340, 1200)[k % 2]), "height": 700})
        page.goto(path)
        expect(boxes).to_have_count(fields)
        page.locator(form).locator("[name=n]").fill("72")
        boxes.nth(k).fill(markup)
        submit(page)
        expect(page.get_by_role("alert")).to_be_visible()
        assert page.locator("#typed").count() == 0 and page.title() != "ran"
        assert page.evaluate("document.documentElement.scrollWidth") == width
        if "/random" not in page.url:
            expect(boxes.nth(k)).to_have_value(markup)
    page.errors[:] = [error for error in page.errors if "status of 400" not in error]


KINDS_OF_PAGE = [
    *("/", "/about", "/runs", "/period/72", "/period/2424", "/family/72/12/2-8-9-18-72"),
    *(f"/rhythm/{SHORT.label}", f"{CANON}?mute=2", "/play?n=12&a=0,1,3", "/find", "/nowhere"),
    *("/about/data", "/about/formulas", "/about/formulas/24"),
    *("/period/720", "/period/720/2", "/period/1800"),
    *("/find?q=x..x..x.", "/search", "/search?n=72&near=x.x.xx.x.x.x", "/search?n=x"),
    *("/vuza", "/vuza/canons?n=72", "/vuza/complements?label=72.6", "/vuza?sql=select+1"),
    *("/atlas/periods?canons__gt=1e30", "/vuza?sql=selct"),
]


@pytest.mark.parametrize("path", KINDS_OF_PAGE)
def test_axe_finds_nothing_serious(page, path):
    page.goto(path)
    if path.startswith(CANON):
        page.locator("#score").scroll_into_view_if_needed()
        expect(page.locator(".sheet > svg")).to_be_visible()
    looks = ("light", 1200), ("dark", 360)
    for theme, width in sample(looks, 2, KINDS_OF_PAGE.index(path)):
        page.emulate_media(color_scheme=theme)
        page.set_viewport_size({"width": width, "height": 800})
        assert serious_faults(page) == []
    for field in page.locator("main [placeholder]").all():
        assert re.match(r"e\.g\. |optional", field.get_attribute("placeholder"))
    page.errors[:] = [error for error in page.errors if "status of 40" not in error]
