"""A published folder over a bad line, and in a browser that has been there before.

Nothing is routed through Playwright, which would turn the browser's cache off.
"""

import os
import threading
import time

import pytest
from browser_support import PATIENCE_MS, browser, downloaded  # noqa: F401
from playwright.sync_api import expect
from publishing_support import (
    PYTHON_MS,
    SMALL_ATLAS,
    UNDER,
    cut,
    cut_unseen,
    file_server,
    missing,
    published,
    rewritten,
    stalled,
    throttled,
)
from site_support import MANY_PARTNERS, PERIODIC, SHORT, search

from vuza.db import publish

# ruff: noqa: F811


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        page, errors = context.new_page(), []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield page
        assert errors == []


def try_again(page):
    page.get_by_role("button", name="Try again").click()


def test_each_lost_download_is_named_and_can_be_tried_again(page):
    with file_server(published()) as server:
        main, faults = page.locator("main"), server.faults
        faults["navigation.js"] = cut
        page.goto(f"{server.home}search/?n=72&size=6#results")
        expect(page.get_by_text("The scripts of this page have not come")).to_be_visible()
        faults.clear()
        faults["worker.js"] = cut
        page.get_by_role("link", name="Try again").click()
        expect(main).to_contain_text("A script of the site did not come")
        expect(page.locator("#unready")).to_be_hidden()
        expect(page.locator("[name=size]")).to_have_value("6")

        faults.clear()
        faults["downloading.js"] = rewritten("20_000", "1500")  # its patience
        for name, fault, said in (
            (".wasm", cut, "The download of pyodide.asm.wasm broke off"),
            ("stdlib.zip", missing, "python_stdlib.zip is missing"),
            ("libraries.zip", cut_unseen, "libraries.zip broke off, or is damaged"),
            ("vuza.zip", stalled, "The download has stalled"),
        ):
            page.context.new_cdp_session(page).send("Network.clearBrowserCache")
            faults[name] = fault
            try_again(page)
            expect(main).to_contain_text(said)
            del faults[name]
        faults["vuza.zip"] = stalled
        try_again(page)
        page.get_by_role("button", name="Stop").click()
        expect(main).to_contain_text("Stopped.")
        faults["vuza.zip"] = throttled  # for longer than its patience, but never silent
        try_again(page)
        expect(page.locator("#working")).to_contain_text("MB, the first time")
        expect(page.locator(".results li")).to_have_count(3, timeout=PYTHON_MS)

        starts = server.asked.count(worker := next(p for p in server.asked if "worker.js" in p))
        cutting = threading.Event()
        faults["verovio-module.mjs"] = lambda *given: (cutting.wait(), cut(*given))
        page.get_by_role("link", name="Open and vary").first.click()
        page.locator("#score").scroll_into_view_if_needed()
        expect(page.locator("#engraved")).to_contain_text("Engraving")
        page.locator("select[name=instrument]").select_option("flute")  # it need not wait for that
        page.wait_for_url("**flute**")
        cutting.set()
        expect(page.get_by_role("alert")).to_contain_text("verovio-module.mjs broke off")
        assert downloaded(page, "MIDI").startswith(b"MThd")
        faults.clear()
        try_again(page)
        expect(page.locator(".sheet .note").first).to_be_visible()
        expect(page.get_by_role("alert")).to_have_count(0)
        assert server.asked.count(worker) == starts and len(page.workers) == 1

        page.context.set_offline(True)
        page.get_by_role("link", name="How to cite").click()
        expect(page.locator("#working")).to_contain_text("Check the connection")
        page.context.set_offline(False)
        try_again(page)
        expect(page.locator("#citing")).to_be_visible()
        expect(page.locator("#working")).to_be_hidden()


def test_a_browser_that_has_been_there_gets_what_is_published_anew(page, tmp_path, monkeypatch):
    def publish_with(rhythm):
        """The files are made to look old, so that the browser will keep them for days."""
        search(db, rhythm)
        publish(site, db)
        for path in site.rglob("*"):
            os.utime(path, (time.time() - 10**7,) * 2)

    published()  # for the runtime
    for name, value in SMALL_ATLAS.items():
        monkeypatch.setattr(name, value)
    site, db = tmp_path / UNDER, tmp_path / "vuza.db"
    publish_with(SHORT)
    with file_server(site) as server:
        page.goto(f"{server.home}runs/")
        expect(page.locator("main tbody tr")).to_have_count(1)
        page.goto(f"{server.home}find/?n=144&q=0,16,32,36,52,68")
        expect(page.locator("main")).to_contain_text("Not stored", timeout=PYTHON_MS)

        publish_with(MANY_PARTNERS)
        server.asked.clear()
        page.get_by_role("button", name="Check").click()
        expect(page.locator("main")).to_contain_text("Stored as", timeout=PYTHON_MS)
        fetched = {path.rpartition("-")[2] for path in server.asked if "/runtime/" in path}
        assert fetched - {"pyodide.asm.wasm"} == {
            "vuza.db"
        }  # too large for a private window's cache
        page.goto(f"{server.home}runs/")
        expect(page.locator("main tbody tr")).to_have_count(2)

        page.goto(f"{server.home}play/")  # Python has not started, and its script is about to go
        publish_with(PERIODIC)
        with page.expect_event("load"):
            page.get_by_role("link", name="Swap").click()
        page.get_by_role("link", name="Swap").click()
        expect(page.locator("#lead")).to_contain_text("12 voices", timeout=PYTHON_MS)
