"""Published folders, and a plain file server for them, which can be made to fail."""

import shutil
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from site_support import fill
from support import WHOLE, Shell, built_once

from vuza.cli.main import main
from vuza.db.site.publishing.fetching import PINNED, cache_folder

PYTHON_MS = 90_000
"""The wait for Python to start in the browser, or for a job of its, which may take a minute."""
UNDER = "some one/canons"
"""The path of a site on its server."""
SMALL_ATLAS = {
    "vuza.db.site.periods.atlas_periods": partial(list, [72, 180, 720]),
    "vuza.db.site.publishing.contents.shipped_cofactors": partial(list, [24]),
    "vuza.catalogue.finding.examples.FEW_CANONS": 1000,
}
"""The `constants` of a site that is soon written. It has one period that comes whole, one with its
tables on its own page, and one with a page for each block."""
SAMPLE = {} if WHOLE else SMALL_ATLAS


def catalogue():
    return built_once("site", fill) / "vuza.db"


def published():
    """The whole site with the catalogue of `site_support`, under UNDER."""
    if not (shutil.which("npm") or all((cache_folder() / name).exists() for name in PINNED)):
        pytest.skip("npm, which fetches the runtime, is not on PATH.")
    return _published("published", "--db", catalogue(), "--limit", 1000, constants={})


def pages_only():
    options = "--pages-only", "--url", "https://example.org/vuza"
    return _published("pages-only", *options, constants=SAMPLE)


def _published(name, *options, constants):
    def build(folder):
        record = Shell(folder)("publish", UNDER, *options, "--json", constants=constants).stdout
        (folder / "record.json").write_text(record)

    return built_once(name, build) / UNDER


class _Host(SimpleHTTPRequestHandler):
    """`python -m http.server`, whose server has `faults`: what befalls a path that ends so."""

    def do_GET(self):
        path = self.path.partition("?")[0]
        self.server.asked.append(path)
        faults = [fault for end, fault in self.server.faults.items() if path.endswith(end)]
        with suppress(ConnectionError):
            if not faults:
                return super().do_GET()
            faults[0](self, Path(self.translate_path(path)).read_bytes())

    def begin(self, size=None, **headers):
        self.send_response(200)
        self.send_header("content-type", self.guess_type(self.path))
        for name, value in {"content_length": size, **headers}.items():
            if value:
                self.send_header(name.replace("_", "-"), value)
        self.end_headers()

    def log_message(self, *_):
        pass


def cut(host, content):
    host.begin(len(content))
    host.wfile.write(content[: len(content) // 2])


def cut_unseen(host, content):
    """With no length given, the browser takes the half for the whole, and keeps it."""
    host.begin(cache_control="max-age=3600")
    host.wfile.write(content[: len(content) // 2])


def stalled(host, content):
    cut(host, content)
    host.rfile.read(1)  # until the browser hangs up


def throttled(host, content):
    host.begin(len(content))
    for start in range(0, len(content), step := len(content) // 8 + 1):
        time.sleep(0.3)
        host.wfile.write(content[start : start + step])


def missing(host, content):
    host.send_error(404)


def rewritten(old, new):
    def fault(host, content):
        assert old.encode() in content
        host.begin()
        host.wfile.write(content.replace(old.encode(), new.encode()))

    return fault


@contextmanager
def file_server(site):
    """A plain server of a published site, whose address is its `home`."""
    handler = partial(_Host, directory=site.parents[1])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.faults, server.asked = {}, []
        server.home = f"http://127.0.0.1:{server.server_port}/{UNDER.replace(' ', '%20')}/"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


if __name__ == "__main__":  # the command on the sample, where it must not be forked
    for name, value in SAMPLE.items():
        pytest.MonkeyPatch().setattr(name, value)
    main()
