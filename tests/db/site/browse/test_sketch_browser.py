"""From a sketch to its canons, in headless Chromium: by touch, by keyboard and by tapping."""

import json
import time

import pytest
from browser_support import browser, downloaded, hear_more, page, submit  # noqa: F401
from playwright.sync_api import expect
from site_support import small_site  # noqa: F401

from vuza.db.site.filters import braces

# ruff: noqa: F811

CLAVE, ONSETS = "x..x..x...x.x...", (0, 3, 6, 10, 12)


def test_a_sketch_by_touch_and_its_answers_with_their_differences(browser, site):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True}
    with browser.new_context(base_url=str(site.base_url), **phone) as context:
        page = context.new_page()
        page.goto("/search?n=72&voices=6&tempo=120")
        for pulse in (*ONSETS, 1, 1):
            page.get_by_role("button", name=f"Pulse {pulse}", exact=True).tap()
        expect(page.locator("[name=near]")).to_have_value(CLAVE)
        with page.expect_event("load"):
            page.get_by_role("button", name="Find canons").tap()
        first = page.locator(".results li").first
        expect(first).to_contain_text("drops (×) pulse 10.")
        expect(first).to_contain_text("a cycle lasts 9.0")
        assert first.locator(".added, .dropped").get_attribute("data-pulse") == "10"
        expect(page.locator(".cells [aria-pressed=true]")).to_have_text(list(map(str, ONSETS)))
        page.get_by_role("button", name="Tap it in").tap()
        expect(page.locator("[name=near]")).to_have_value("x" + "." * 15)


def test_a_sketch_by_keyboard_is_heard_and_so_is_an_answers_motif(page):
    page.goto("/search?tempo=600")
    page.locator("[name=near]").focus()
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Tap it in")).to_be_focused()
    page.get_by_role("button", name="Find the nearest").focus()
    for key in ("Tab", "Space", "ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    for _ in range(8):
        page.get_by_role("button", name="One pulse shorter").press("Enter")
    expect(page.locator("[name=near]")).to_have_value("x..x....")
    page.get_by_role("button", name="Hear it").press("Enter")
    assert len(hear_more(page, 3)[0]) == 3
    with page.expect_event("load"):
        page.locator("[name=near]").press("Enter")
    expect(page.locator(".results li").first).to_contain_text("begins exactly as the sketch does")
    page.get_by_role("button", name="Motif").first.press("Enter")
    assert len(set(hear_more(page, 8)[1])) == 1


def tap(page, seconds):
    """The browser stamps each key with the time that it is told, so the test needs no timing."""
    page.get_by_role("button", name="Tap it in").focus()
    keyboard = page.context.new_cdp_session(page)
    start = page.tapped_until = max(time.time(), getattr(page, "tapped_until", 0)) + 100
    for at in seconds:
        for kind in ("keyDown", "keyUp"):
            event = {"type": kind, "key": " ", "timestamp": start + at}
            keyboard.send("Input.dispatchKeyEvent", event)


def test_a_clave_is_read_at_any_tempo_and_the_tempo_is_then_used(page):
    page.goto("/search?n=72")
    tempo_field = page.get_by_label("Tempo")
    for tempo in 40, 45, 65, 90, 130, 180, 240, 109:
        tap(page, [pulse * 15 / tempo for pulse in ONSETS])
        expect(page.locator("[name=near]")).to_have_value(CLAVE)
        assert abs(int(tempo_field.input_value()) - tempo) <= 1
    expect(page.locator("#pad-status")).to_contain_text("16 pulses, 2.2 s. Taken at tempo 109.")
    page.get_by_role("button", name="Find the nearest").click()
    expect(page.locator(".results li").first).to_contain_text("a cycle lasts 9.9")
    tap(page, [pulse * 15 / 55 for pulse in ONSETS])  # 109 was not the reader's own choice
    expect(page.locator("[name=near]")).to_have_value(CLAVE)
    page.reload()
    page.get_by_text("Clear").click()
    expect(tempo_field).to_have_value("")


@pytest.mark.parametrize("tempo", [65, 90, 130])
def test_uneven_taps_give_the_rhythm(page, tempo):
    page.goto("/search")
    late = 0, 0.015, -0.01, 0.01, -0.015
    tap(page, [pulse * 15 / tempo + by for pulse, by in zip(ONSETS, late, strict=True)])
    expect(page.locator("[name=near]")).to_have_value(CLAVE)


def test_a_tempo_that_the_reader_has_set_tells_long_gaps_from_slow_ones(page):
    page.goto("/search")
    page.get_by_label("Tempo").fill("90")
    tap(page, [pulse / 6 for pulse in (0, 8, 16, 18)])
    expect(page.locator("[name=near]")).to_have_value("x.......x.......x.x.")


def test_no_button_moves_as_the_sketch_grows_and_a_new_one_is_short_again(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto("/search")
    near, buttons = page.locator("[name=near]"), page.locator(".pad .controls button").all()
    page.get_by_role("button", name="Tap it in").focus()
    places = [button.bounding_box() for button in buttons]
    for start_again in (lambda: tap(page, [0])), page.get_by_text("Clear").click, near.clear:
        tap(page, [(bar + pulse) / 6 for bar in (0, 16) for pulse in ONSETS])
        page.get_by_text("Longer").click()
        expect(near).to_have_value(f"{CLAVE * 2}.")
        assert [button.bounding_box() for button in buttons] == places
        start_again()
        expect(page.locator(".cells button")).to_have_count(16)
        expect(page.get_by_label("Tempo")).to_have_value("" if start_again != near.clear else "90")


def test_the_grid_shows_any_notation_and_leaves_alone_what_it_cannot_read(page):
    page.goto("/search")
    near = page.locator("[name=near]")
    near.fill("8: 0,3,6")
    page.get_by_text("Longer").click()
    expect(near).to_have_value("x..x..x..")
    near.fill("8: 0,3,9")
    expect(page.locator("#pad-status")).to_contain_text("9 is 1")
    near.fill("0,3,6")
    expect(page.locator("#pad-status")).to_contain_text("how long the sketch is")
    page.get_by_text("Longer").click()
    expect(page.get_by_role("button", name="Pulse 0", exact=True)).to_be_disabled()
    expect(near).to_have_value("0,3,6")


def test_back_and_a_reload_keep_the_form_and_an_answer_keeps_its_question(page):
    page.goto("/search")
    near, period = page.locator("[name=near]"), page.locator("form.traits [name=n]")
    for pulse in ONSETS:
        page.get_by_role("button", name=f"Pulse {pulse}", exact=True).click()
    page.get_by_label("Palindrome").check()
    period.fill("72")
    page.reload()
    submit_search(page)
    period.fill("108")
    submit_search(page)
    page.go_back()
    expect(page.locator(".results li").first).to_contain_text("Period 72")
    expect(period).to_have_value("72")
    page.go_back()
    expect(page.get_by_role("heading", name="For example")).to_be_visible()
    expect(near).to_have_value(CLAVE)
    expect(page.get_by_label("Palindrome")).to_be_checked()
    expect(page.locator(".cells [aria-pressed=true]")).to_have_text(list(map(str, ONSETS)))


def submit_search(page):
    page.locator("[name=near]").focus()
    submit(page)


def test_a_search_that_stops_short_keeps_its_answer_for_its_files_and_a_reload(page):
    page.goto("/search?n=420&prefer=even&limit=1000")
    reason = page.locator("[data-fact=reason]")
    expect(reason).to_contain_text("Stopped")
    said, shown = reason.inner_text(), page.locator("[data-side=A]").all_inner_texts()
    rows = [json.loads(row)["A"] for row in downloaded(page, "JSON Lines").splitlines()]
    assert f"with {len(rows):,} found" in said
    assert shown == [braces(onsets, 36) for onsets in rows[:50]][: len(shown)]
    address = page.url
    page.reload()
    expect(reason).to_have_text(said)
    assert page.url == address and "found=" in address


def test_the_beat_goes_on_under_the_taps(page):
    page.goto("/search?tempo=600")
    page.get_by_role("button", name="Beat", exact=True).click()
    page.get_by_role("button", name="Tap it in").click()
    times, _ = hear_more(page, 4)
    assert min(times[k + 1] - times[k] for k in (1, 2)) == pytest.approx(0.1)
