"""A published folder in Chromium, behind a plain file server and with every other host blocked."""

import base64
import json
import re
import shlex
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from browser_support import LISTEN, PATIENCE_MS, browser, downloaded, hear, serious_faults  # noqa: F401
from playwright.sync_api import expect
from publishing_support import PYTHON_MS, file_server, pages_only, published
from pypdf import PdfReader
from site_support import LONG, SHORT, facts, get, site, words  # noqa: F401

from vuza.catalogue import Rhythm

# ruff: noqa: F811

CANON = "n=72&a=0,8,16,18,26,34&b=0,1,5,6,12,25,29,36,42,48,49,53"
ASK = """async ([address, milliseconds]) => {
  const script = performance.getEntries().find(({ name }) => name.endsWith("folder.js")).name;
  const home = new URL(document.querySelector(".brand").href);
  const { host } = await import(new URL("host.js", script));
  const response = await host.ask(new URL(address, home), AbortSignal.timeout(milliseconds));
  return [response.status, new Uint8Array(await response.arrayBuffer()).toBase64()];
}"""


@contextmanager
def tab(browser, home, **options):
    with browser.new_context(base_url=home, **options) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.errors, page.asked = [], []
        is_foreign = re.compile(f"^(?!{re.escape(home)}|blob:)")
        context.route(
            is_foreign, lambda route: (page.errors.append(route.request.url), route.abort())
        )
        page.on("request", lambda request: page.asked.append(request.url))
        page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.add_init_script(LISTEN)
        yield page
        assert page.errors == []


@pytest.fixture(scope="module")
def home():
    with file_server(published()) as server:
        yield server.home


@pytest.fixture(scope="module")
def plain_home():
    with file_server(pages_only()) as server:
        yield server.home


@pytest.fixture(scope="module")
def started(browser, home):
    """A page in which Python runs. It takes seconds to start, so the tests share it."""
    with tab(browser, home) as page:
        page.goto("search?n=72&size=6")
        expect(page.locator(".results li")).to_have_count(3, timeout=PYTHON_MS)
        yield page


def visit(page, address):
    """Go to an address under the site, as a link does."""
    page.evaluate(
        """(address) => {
          const link = document.createElement("a");
          link.href = new URL(address, document.querySelector(".brand").href);
          document.querySelector("main").append(link);
          document.querySelector("main").classList.add("left");
          link.click();
        }""",
        address,
    )
    expect(page.locator("main.left")).to_have_count(0)


def computed(page, address):
    path, _, query = address.partition("?")
    status, body = page.evaluate(ASK, [f"-/open/?path=/{path}&{query}", PYTHON_MS])
    return status, base64.b64decode(body)


def loads_of_python(page):
    return sum(url.endswith(".wasm") for url in page.asked)


# Periods past 46,341 have products that do not fit the 32 bits of NumPy's integers there.
@pytest.mark.parametrize(
    "address",
    [
        "search.json?n=180&max_gap=8",
        "search.json?n=16&complements_of=0,1,4,5&periodic=1",
        f"search.sage?complements_of={SHORT.label}",
        "search.json?n=1896&size=6&limit=2",
        "search.json?n=72&min_gap=5&max_gap=2",
        "find.json?n=72&q=8I_3 ⊕ 18I_2",
        "find.json?n=120&q=0,1,5,6,7,35",
        "find.json?n=99991&q=0,5,77777,91234,99990",
        "find.svg?q=x..x..x.",
        "find.json?n=12&q=[0..99999999999]",
        "play.json?n=60000&a=0,1,30000,30001&vary_a=even",
        *(
            f"play.{end}?{CANON}&vary_b=neighbour 2&melody=D4,F4"
            for end in ("mid", "musicxml", "scd")
        ),
        f"canon/{LONG.label}/{SHORT.label}.gp",
        f"rhythm/{SHORT.label}.tex",
        "period/9816.json",
        "period/168/canons.jsonl",
    ],
)
def test_a_file_is_the_one_that_the_server_gives(started, site, address):
    served = site.get(f"/{address}")
    assert computed(started, address) == (served.status_code, served.content)


@pytest.mark.parametrize("query", ["near=x.xx.x.xx.x.xxx.", "n=108&size=18&prefer=even"])
def test_the_best_answers_are_as_good_as_those_of_the_server(started, site, query):
    """Of several that are equally good, the browser's build of the solver may take others."""

    def merits(record):
        canons = record.pop("canons")
        gaps = (Rhythm(each["n"], each["A"]).longest_gap for each in canons)
        return record, [each.get("distance", gap) for each, gap in zip(canons, gaps, strict=True)]

    ours = json.loads(computed(started, f"search.json?{query}")[1])
    assert len(ours["canons"]) == 10
    assert merits(ours) == merits(get(site, f"/search.json?{query}").json())


@pytest.mark.parametrize(
    "address",
    [
        "random?n=144&seed=1",
        "random?n=420&voices=6&seed=2",
        "random?n=1896&seed=3",
        "find?n=72&q=1,9,17,19,27,35",
        "find?q=72.6",
        "find?n=2424",
        "find?n=1896&q=0,1,2,3",
        "period/1896/2/1",
        "period/1800",
    ],
)
def test_a_page_states_what_the_server_does(started, site, address):
    served = site.get(f"/{address}", follow_redirects=True)
    status, body = computed(started, address)
    ours = SimpleNamespace(text=body.decode())
    scores = (re.findall("data-score='.*?'", each.text) for each in (ours, served))
    assert (status, facts(ours), next(scores)) == (served.status_code, facts(served), next(scores))
    assert facts(ours) or "data-score" in ours.text


@pytest.mark.parametrize(
    ("address", "needs"), [("search?n=72&solver=gurobi", "gurobipy"), ("random?n=1800", "numba")]
)
def test_what_cannot_run_in_a_browser_says_so(started, address, needs):
    said = words(computed(started, address)[1].decode())
    assert f"needs {needs}, which does not run in a browser" in said and "`solver" not in said


def test_from_a_sketch_to_a_varied_canon_and_its_file_and_back(started, site):
    page = started
    visit(page, "search/")
    for pulse in 0, 3, 6, 10, 12:
        page.get_by_role("button", name=f"Pulse {pulse}", exact=True).click()
    page.get_by_role("button", name="Find the nearest").click()
    expect(page.locator("[data-fact=differences]").first).to_contain_text("exactly as the sketch")
    page.get_by_role("link", name="Open and vary").first.click()
    motif = page.locator("#side-a [data-fact=onsets] code")
    expect(motif).to_contain_text(re.compile(r"^\D*0, ?3, ?6, ?10, ?12"))
    before = motif.inner_text()
    assert len(hear(page, 3)[1]) == 3
    page.locator("#swap").click()
    expect(motif).not_to_have_text(before)
    with page.expect_download() as saved:
        page.get_by_role("link", name="MIDI").click()
    assert (
        saved.value.path().read_bytes() == get(site, f"/play.mid?{page.url.split('?')[1]}").content
    )
    page.go_back()
    expect(motif).to_have_text(before)
    page.go_back()
    expect(page.locator("[name=near]")).to_have_value("x..x..x...x.x...")
    page.evaluate("notes.length = 0")
    page.wait_for_timeout(600)
    assert page.evaluate("notes") == []  # the player ended with its page
    assert loads_of_python(page) == 1


def test_a_score_is_drawn_and_its_parts_are_printed(started):
    visit(started, f"play/?{CANON}&cycles=1")
    started.locator("#score").scroll_into_view_if_needed()
    expect(started.locator(".sheet > svg .note").first).to_be_visible()
    started.get_by_role("link", name="Print the score and parts").click()
    expect(started.get_by_role("button", name="Print")).to_be_visible()
    pages = PdfReader(BytesIO(started.pdf(prefer_css_page_size=True))).pages
    assert len(pages) == started.locator(".paper-page").count() > 12
    assert "Voice 12" in pages[-1].extract_text() and "Print" not in pages[0].extract_text()


def test_a_stopped_search_keeps_what_it_has_for_its_files_back_and_a_reload(started):
    page = started
    visit(page, "search/")
    page.locator("form.traits [name=n]").fill("420")
    page.get_by_label("Results").fill("1000")
    page.get_by_label("Most even first").check()
    page.get_by_role("button", name="Find canons").click()
    expect(page.locator("#working")).to_contain_text("Finding")
    expect(page.locator("#working progress")).to_have_attribute("value", re.compile("[1-9]"))
    page.locator("[name=near]").fill("x..x")  # for the next search
    page.locator("#working").get_by_role("button", name="Stop").click()
    reason = page.locator("[data-fact=reason]")
    expect(reason).to_contain_text("Stopped (at your request)")
    expect(page.locator("#working")).to_be_hidden()
    expect(page.locator("[name=near]")).to_have_value("x..x")
    said, first = reason.inner_text(), page.locator("[data-side=A]").first.inner_text()
    rows = downloaded(page, "JSON Lines").splitlines()
    assert f"with {len(rows):,} found" in said
    assert first.startswith("{" + str(json.loads(rows[0])["A"][:20])[1:-1])
    page.get_by_role("link", name="Open and vary").first.click()
    expect(page.locator("#stage")).to_be_visible()
    page.go_back()
    expect(reason).to_have_text(said)
    assert loads_of_python(page) == 1

    page.reload()
    expect(page.locator("form.traits [name=n]")).to_have_value("420")  # while Python starts
    expect(reason).to_have_text(said, timeout=PYTHON_MS)
    assert downloaded(page, "JSON Lines").splitlines() == rows
    page.go_back()
    expect(page.get_by_role("heading", name="For example")).to_be_visible()
    expect(page.get_by_label("Results")).to_have_value("1000")


def test_back_twice_while_python_starts_ends_at_the_right_step(started):
    page = started
    visit(page, f"play/?{CANON}")
    instrument = page.locator("select[name=instrument]")
    for name in "flute", "cello", "violin":
        instrument.select_option(name)
        page.wait_for_url(f"**{name}**")
    page.reload()
    page.go_back()
    page.go_back()
    expect(instrument).to_have_value("flute", timeout=PYTHON_MS)
    page.go_forward()
    expect(instrument).to_have_value("cello")


def test_markup_in_an_address_stays_text(started):
    markup = '"><b id="typed">x</b><img src=x onerror="document.title = 1">'
    for address in "find/?q=", "search/?near=", "play/?n=72&a=", "-/open/?path=":
        visit(started, address + urlencode({"": markup})[1:])
        expect(started.get_by_role("alert")).to_be_visible()
        assert started.locator("#typed").count() == 0


@pytest.mark.parametrize("path", ["", "period/1728/", "period/1728/3/", "about/data/", "search/"])
def test_a_written_page_needs_no_runtime_and_suits_a_phone(browser, home, path):
    with tab(browser, home, viewport={"width": 360, "height": 740}) as page:
        page.goto(path)
        expect(page.locator("html.ready")).to_be_attached()
        if "period" in path or not path:
            page.get_by_role("button", name="Play").first.click()
            page.wait_for_function("notes.length > 2")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert [url for url in page.asked if "runtime" in url] == []
        assert serious_faults(page) == []


def test_without_javascript_the_pages_read_and_say_what_they_cannot_do(browser, home):
    with tab(browser, home, java_script_enabled=False) as page:
        page.goto("")
        page.get_by_role("table").get_by_role("link", name="72", exact=True).click()
        expect(page.locator("[data-fact=summary]")).to_contain_text("There are 18 Vuza canons")
        page.get_by_role("link", name="Open and vary").first.click()
        expect(page.get_by_text("This page needs JavaScript")).to_be_visible()


def test_a_citation_is_completed_with_the_address_of_the_copy(browser, home):
    with tab(browser, home) as page:
        page.goto("period/72")
        expect(page.locator(".citation")).to_contain_text(f"url = {{{home}period/72/}}")


class WithNotFoundPage(SimpleHTTPRequestHandler):
    """As GitHub Pages is said to, it shows the site's 404.html. It also knows few media types."""

    extensions_map = {".wasm": "application/octet-stream"}  # noqa: RUF012

    def send_error(self, code, message=None, explain=None):
        self.error_message_format = (published() / "404.html").read_text("utf-8").replace("%", "%%")
        super().send_error(code)

    def log_message(self, *_):
        pass


def test_a_host_with_a_404_page_has_every_address_and_any_browser_can_stop(browser):
    handler = partial(WithNotFoundPage, directory=published().parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with tab(browser, f"http://127.0.0.1:{server.server_port}/canons/") as page:
            (script,) = published().glob("-/*/worker.js")
            older = "delete WebAssembly.Suspending; delete WebAssembly.promising;\n"
            page.route(
                "**/worker.js",
                lambda route: route.fulfill(
                    body=older + script.read_text("utf-8"), content_type="text/javascript"
                ),
            )
            page.goto(f"canon/{LONG.label}/{SHORT.label}?tempo=120")
            expect(page.locator("#lead")).to_contain_text("6 voices of 12 notes", timeout=PYTHON_MS)
            expect(page.locator("[name=tempo][type=range]")).to_have_value("120")
            page.locator("nav").get_by_role("link", name="Find").click()
            page.locator("form.traits [name=n]").fill("420")
            page.locator("[name=limit]").fill("1000")
            page.locator("[name=prefer]").check()
            page.get_by_role("button", name="Find canons").click()
            expect(page.locator("#working")).to_contain_text("Finding")
            page.locator("#working").get_by_role("button", name="Stop").click()
            expect(page.locator("#working")).to_contain_text("Stopped.")
            page.errors[:] = [error for error in page.errors if "404" not in error]
        server.shutdown()


def shown_command(browser, home, address):
    with tab(browser, home) as page:
        page.goto(address)
        expect(page.locator("#served")).to_contain_text(f"8001/{address.split('?')[0]}?")
        expect(page.locator("main h1")).to_be_hidden()
        return shlex.split(page.locator("#direct code").inner_text())


@pytest.mark.parametrize(
    "address",
    [
        "search.json?n=120&size=6&palindrome=1&max_gap=&limit=3",
        "search.json?complements_of={0, 8, 16, 18, 26, 34}&n=72",
        f"play.json?{CANON}&staggered=1&transpose=-5,7",
    ],
)
def test_pages_only_shows_a_command_that_gives_the_same(browser, plain_home, site, quick, address):
    _, *command = shown_command(browser, plain_home, address)
    printed = quick(*command).stdout
    text = (quick.folder / command[-1]).read_text("utf-8") if "-o" in command else printed
    assert json.loads(text) == get(site, f"/{address}").json()


def test_a_command_keeps_the_text_one_word_and_drops_no_argument(browser, plain_home):
    text = "x'; rm -r $HOME \"<b>"
    command = partial(shown_command, browser, plain_home)
    assert command(f"find?{urlencode({'q': text})}") == ["vuza", "check", text]
    assert command("find?q=--help") == command(f"play?{CANON}&swap=1") == ["vuza", "serve"]


def test_a_canon_of_full_rank_is_found_and_explained(started):
    visit(started, "search/?n=900&full_rank=1&limit=1")
    started.get_by_role("link", name="Open and vary").click(timeout=PYTHON_MS)
    expect(started.locator("#built")).to_contain_text("the canon has full rank", timeout=PYTHON_MS)
    expect(started.locator("#built .tile")).to_have_count(30)
    assert b"on a torus" in downloaded(started, "The torus as SVG")
    started.get_by_role("link", name="Play").filter(has_text="layer").first.click()
    expect(started.get_by_role("heading", level=1)).to_contain_text("period 450", timeout=PYTHON_MS)
