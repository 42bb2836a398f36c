"""Published folders, and a plain file server for them."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

import pytest
from site_support import fill
from support import WHOLE, Shell, built_once

from vuza.cli.main import main
from vuza.db.site.publishing.fetching import PINNED, cache_folder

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


@contextmanager
def file_server(site):
    """The address of a published site behind `python -m http.server`."""
    command = [sys.executable, "-u", "-m", "http.server", "--bind", "127.0.0.1", "0"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, cwd=site.parents[1], **streams) as server:
        try:
            port = re.search(r"port (\d+)", server.stdout.readline())[1]
            yield f"http://127.0.0.1:{port}/{UNDER.replace(' ', '%20')}/"
        finally:
            server.terminate()


if __name__ == "__main__":  # the command on the sample, where it must not be forked
    for name, value in SAMPLE.items():
        pytest.MonkeyPatch().setattr(name, value)
    main()
