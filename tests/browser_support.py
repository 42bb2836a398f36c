"""Headless Chromium, on the fixture `site`. Any error in the console fails a test."""

import shutil
from contextlib import contextmanager
from math import log2
from time import monotonic

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

# The first has no windows or toolbars to draw, and takes far less time.
NAMES = "chromium-headless-shell", "chromium", "chromium-browser"
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
PATIENCE_MS = 20_000
"""The longest wait for anything on a page, and so what an expectation costs when it fails."""
expect.set_options(timeout=PATIENCE_MS)

LISTEN = """
    window.notes = [];
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (time) {
      notes.push([time, this.frequency.value]);
      start.call(this, time);
    };
"""


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip(f"Chromium is not on PATH. On Debian: apt-get install {NAMES[0]}")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, site):
    allowed = ["clipboard-read", "clipboard-write"]
    with browser.new_context(base_url=str(site.base_url), permissions=allowed) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.errors = []
        page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.add_init_script(LISTEN)
        yield page
        assert page.errors == [], page.errors


def _wait(page, condition, failure):
    """Playwright's own `wait_for_function` needs an `eval`, which the pages' policy forbids."""
    deadline = monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert monotonic() < deadline, (failure, page.errors)
        page.wait_for_timeout(20)


@contextmanager
def held(page, address):
    """Keep the requests that match waiting, until the block ends. It gets a way to take each."""
    waiting = []
    page.route(address, lambda route: waiting.append(route))

    def next_request():
        _wait(page, lambda: waiting, f"Nothing asked for {address}.")
        return waiting.pop(0)

    yield next_request
    while waiting:
        waiting.pop(0).continue_()
    page.unroute(address)


def submit(page):
    """Press Enter, and wait for all of the next page: its text can come before its style sheets."""
    with page.expect_event("load"):
        page.keyboard.press("Enter")


def hear(page, count, within="body"):
    """Play, and return the times and MIDI pitches of the first notes."""
    page.locator(within).get_by_role("button", name="Play").click()
    return _notes(page, count)


def hear_more(page, count):
    """The same for the notes that come next, while it plays."""
    page.evaluate("notes.length = 0")
    return _notes(page, count)


def _notes(page, count):
    _wait(page, lambda: page.evaluate("notes.length") >= count, f"{count} notes were not played.")
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    times, frequencies = zip(*page.evaluate("notes")[:count], strict=True)
    return times, [round(69 + 12 * log2(frequency / 440)) for frequency in frequencies]


def serious_faults(page):
    """What axe finds. A table's rows and a plot's points are alike, so a few stand for all."""
    alike = page.locator("tbody > tr:nth-child(n+9), .plot a:nth-of-type(n+9)")
    alike.evaluate_all("(nodes) => nodes.forEach((node) => node.remove())")
    options = {"resultTypes": ["violations"], "reporter": "no-passes"}
    found = Axe().run(page, options=options).response["violations"]
    serious = (each for each in found if each["impact"] in ("serious", "critical"))
    return [(each["id"], [node["html"][:160] for node in each["nodes"][:3]]) for each in serious]


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).click()
    return download.value.path().read_bytes()
