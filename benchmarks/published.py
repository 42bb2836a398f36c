"""A published folder in Chromium, behind `python -m http.server`, beside `vuza serve`."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from vuza.db import publish

from .measuring import check, figure, table

REPEATS = 5
CANON = "n=72&a=0,8,16,18,26,34&b=0,1,5,6,12,25,29,36,42,48,49,53"
LATER = {
    "search by traits": "search/?n=180&max_gap=8",
    "search from a sketch": "search/?near=x..x..x...x.x...",
    "most even of 144": "search/?n=144&size=24&prefer=even",
    "most even of 420": "search/?n=420&size=42&prefer=even",
    "look-up": "find/?n=72&q=1,9,17,19,27,35",
    "draw in 420": "random/?n=420&seed=1",
    "draw in 900": "random/?n=900&seed=1",
    "variation": f"play/?{CANON}&vary_b=even",
}

_LISTEN = """
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (time) {
      window.heard ??= performance.now();
      start.call(this, time);
    };
    new MutationObserver(() => {
      const player = document.querySelector(".ready main:not(.left) [data-score]");
      if (player) window.shown ??= Date.now();
    }).observe(document, { subtree: true, childList: true, attributeFilter: ["class"] });
"""
_FOLLOW = """(href) => {
    const main = document.querySelector("main");
    main.classList.add("left");
    window.shown = null;
    const link = main.appendChild(Object.assign(document.createElement("a"), { href }));
    setTimeout(() => link.click());
    return Date.now();
}"""
_FACTS = "[...document.querySelectorAll('[data-fact]')].map((each) => each.textContent)"


def published(options: argparse.Namespace) -> None:
    """A published site: its written pages, a cold start, and later answers beside `vuza serve`."""
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        began, site = time.perf_counter(), publish(Path(folder, "site"))
        print(f"{site.pages:,} pages and {site.bytes / 1e6:.0f} MB, written in", end=" ")
        print(
            f"{time.perf_counter() - began:.0f} s. Times are on the clock: medians of {REPEATS}.\n"
        )
        periods = Path(folder, "site/period").glob("*/index.html")
        heaviest = max(periods, key=lambda path: path.stat().st_size).parent.name
        files = [sys.executable, "-u", "-m", "http.server", "--bind", "127.0.0.1", "0"]
        vuza = [str(Path(sys.executable).with_name("vuza")), "serve", "--port", "0"]
        with _server(files, folder) as root, _server(vuza, folder) as served:
            home, chromium = f"{root}site/", playwright.chromium
            paths = "", "period/72/", f"period/{heaviest}/"
            rows = (_written(chromium, home, path) for path in paths)
            table(["written page", "kB in all", "seconds to its first note"], rows)
            cold = [_cold(chromium, home + LATER["search by traits"]) for _ in range(REPEATS)]
            print(f"The first answer of a new browser: {figure(median(cold))} s,", end=" ")
            print(f"and {figure(max(cold))} s at most.\n")
            with _tab(chromium) as ours, _tab(chromium) as theirs:
                rows = (_later(name, [(ours, home), (theirs, served)]) for name in LATER)
                table(["later answer", "published, s", "`vuza serve`, s", "ratio"], rows)


@contextmanager
def _server(command: list[str], folder: str) -> Iterator[str]:
    streams: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=folder, text=True, **streams) as server:
        try:
            yield re.findall(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@contextmanager
def _tab(chromium: Any) -> Iterator[Any]:
    """In a new browser, which has nothing in its caches."""
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    browser = chromium.launch(executable_path=program)
    try:
        page = browser.new_page(bypass_csp=True)
        page.add_init_script(_LISTEN)
        yield page
    finally:
        browser.close()


def _written(chromium: Any, home: str, path: str) -> list[str]:
    seconds, sizes = [], []
    for _ in range(REPEATS):
        with _tab(chromium) as page:
            page.goto(home + path, wait_until="commit")
            page.wait_for_function("window.shown")
            page.evaluate("document.querySelector('.play').click()")
            seconds.append(page.wait_for_function("window.heard").json_value() / 1000)
            sizes = page.evaluate(
                "performance.getEntries().map((each) => each.decodedBodySize ?? 0)"
            )
    return [f"`/{path}`", f"{sum(sizes) / 1000:.0f}", figure(median(seconds))]


def _cold(chromium: Any, address: str) -> float:
    with _tab(chromium) as page:
        began = time.time()
        page.goto(address, wait_until="commit")
        page.wait_for_selector(".results li")
        return time.time() - began


def _later(name: str, hosts: list[tuple[Any, str]]) -> list[str]:
    """From a click until the page can play. The hosts take turns, and must agree."""
    seconds: list[list[float]] = [[] for _ in hosts]
    for _ in range(1 + REPEATS):
        for (page, home), times in zip(hosts, seconds, strict=True):
            address = home + LATER[name].replace("/?", "/?" if "/site/" in home else "?")
            if not page.url.startswith(home):
                page.goto(address)
                page.wait_for_function("window.shown")
            began = page.evaluate(_FOLLOW, address)
            shown = page.wait_for_function("window.shown", polling=100).json_value()
            times.append((shown - began) / 1000)
    check(name, *(page.evaluate(_FACTS) for page, _ in hosts))
    ours, theirs = (median(times[1:]) for times in seconds)
    return [name, figure(ours), figure(theirs), f"{ours / theirs:.1f}"]
