"""From a sketch to its canons, in headless Chromium: by touch, by keyboard and by tapping."""

import pytest
from browser_support import browser, hear_more, page  # noqa: F401
from playwright.sync_api import expect
from site_support import small_site  # noqa: F401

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
        with page.expect_navigation():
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
    for key in ("Tab", "Space", "ArrowRight", "ArrowRight", "ArrowRight", "Enter", "Tab"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Tap it in")).to_be_focused()
    for _ in range(8):
        page.get_by_role("button", name="One pulse shorter").press("Enter")
    expect(page.locator("[name=near]")).to_have_value("x..x....")
    page.get_by_role("button", name="Hear it").press("Enter")
    assert len(hear_more(page, 3)[0]) == 3
    with page.expect_navigation():
        page.locator("[name=near]").press("Enter")
    expect(page.locator(".results li").first).to_contain_text("begins exactly as the sketch does")
    page.get_by_role("button", name="Motif").first.press("Enter")
    assert len(set(hear_more(page, 8)[1])) == 1


@pytest.mark.parametrize("speed", [0.85, 1, 1.15])
def test_uneven_taps_near_the_tempo_give_the_rhythm(page, speed):
    """The browser stamps each key with the time that it is told, so the test needs no timing."""
    page.goto("/search")
    page.get_by_role("button", name="Tap it in").focus()
    keyboard, now = page.context.new_cdp_session(page), page.evaluate("Date.now()") / 1000
    late = 0, 0.015, -0.01, 0.01, -0.015
    taps = [0, 0.4, *(10 + pulse / 6 / speed + by for pulse, by in zip(ONSETS, late, strict=True))]
    for at in taps:
        for kind in ("keyDown", "keyUp"):
            event = {"type": kind, "key": " ", "timestamp": now + at}
            keyboard.send("Input.dispatchKeyEvent", event)
    expect(page.locator("[name=near]")).to_have_value(CLAVE)


def test_the_beat_goes_on_under_the_taps(page):
    page.goto("/search?tempo=600")
    page.get_by_role("button", name="Beat", exact=True).click()
    page.get_by_role("button", name="Tap it in").click()
    times, _ = hear_more(page, 4)
    assert min(times[k + 1] - times[k] for k in (1, 2)) == pytest.approx(0.1)
