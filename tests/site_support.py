"""A small catalogue, servers for it, and reading values out of pages."""

import asyncio
import html
import os
import re
import shutil
import sqlite3
from contextlib import ExitStack, closing, contextmanager

import httpx
import pytest
from datasette.app import Datasette
from jinja2 import FileSystemBytecodeCache
from support import Shell, built_once

from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.affine import class_of
from vuza.db.connection import connect, transaction
from vuza.db.records.rhythms import add_classes
from vuza.db.search import Settings, run_search
from vuza.db.site.browse.server import _Site

SHORT = Rhythm(72, [0, 8, 16, 18, 26, 34])
LONG = Rhythm(72, [0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53])
CANON = f"/canon/{LONG.label}/{SHORT.label}"
MANY_PARTNERS = Rhythm(144, [0, 16, 32, 36, 52, 68])
STOPPED = Rhythm(360, [0, 40, 80, 90, 130, 170])
PERIODIC = Rhythm(9, [0, 3, 6])
NO_TILE = Rhythm(6300, [a + b for a in (0, 2, 4, 5, 6, 7, 8, 10, 12) for b in (0, 350)])
LIMITS = httpx.Limits(keepalive_expiry=2)  # the server closes an idle connection after 5 s
SLOW_START = {"vuza.db.site.browse.work.GRACE_SECONDS": 60}
"""A page waits this long for a new worker's imports, which are slow on a busy machine."""


def search(path, rhythm, **settings):
    with closing(connect(path, "create")) as db:
        run_search(db, rhythm, Settings(**settings))


@contextmanager
def serving(shell, *options, constants=None):
    """A client of `vuza serve`, which must end on SIGTERM and never print a traceback."""
    constants = SLOW_START | (constants or {})
    log = shell.folder / "serve.log"
    words = "serve", "--port", 0, *options
    with log.open("w") as err, shell.start(*words, stderr=err, constants=constants) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:"), log.read_text()
            # Plain HTTP needs no certificates, which are slow to load.
            with httpx.Client(
                base_url=address, timeout=120, trust_env=False, verify=False, limits=LIMITS
            ) as client:
                yield client
        finally:
            server.terminate()
    assert "Traceback" not in log.read_text(), log.read_text()
    assert server.returncode == 143


def fill(folder):
    shell = Shell(folder)
    shell("census", 72)
    for rhythm in (MANY_PARTNERS, PERIODIC, NO_TILE):
        search(shell.db, rhythm)
    search(shell.db, STOPPED, max_classes=5)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A census of 72 and a few searches, served. `site.db` is the file."""
    shell = Shell(tmp_path_factory.mktemp("site"))
    shutil.copy(built_once("site", fill) / "vuza.db", shell.db)
    with serving(shell) as client:
        client.db = shell.db
        yield client


@pytest.fixture(scope="module")
def atlas_site(tmp_path_factory):
    """`vuza serve` on a fresh install. `atlas_site.db` is where a catalogue would be."""
    shell = Shell(tmp_path_factory.mktemp("atlas"))
    with serving(shell) as client:
        client.db = shell.db
        yield client


@pytest.fixture(scope="module", name="site")
def small_site(tmp_path_factory):
    """In the place of `site`, and sooner ready: the two sides of CANON alone."""
    shell = Shell(tmp_path_factory.mktemp("play"))
    with closing(connect(shell.db, "create")) as db, transaction(db):
        add_classes(db, map(class_of, (SHORT, LONG)), None)
    with serving(shell) as client:
        yield client


def plain(files, *paths, **options):
    """The answers of Datasette, started as `datasette FILES` starts it."""

    async def ask():
        datasette = Datasette([str(file) for file in files], **options)
        datasette.jinja_env.bytecode_cache = FileSystemBytecodeCache(os.environ["VUZA_TEST_FOLDER"])
        await datasette.invoke_startup()
        return [await datasette.client.get(path) for path in paths]

    return asyncio.run(ask())


@contextmanager
def in_process(path):
    """A function that gets a page of `vuza serve --db PATH`, with no socket between."""
    with ExitStack() as stack, asyncio.Runner() as runner:
        transport = httpx.ASGITransport(_Site(path, path.exists(), stack))
        client = httpx.AsyncClient(transport=transport, base_url="http://localhost")

        def fetch(address, status=None):
            response = runner.run(client.get(address))
            assert status in (None, response.status_code), (address, response.text[-2000:])
            return response

        yield fetch


def sql(path, query, *values):
    with closing(sqlite3.connect(path)) as conn, conn:
        return conn.execute(query, values).fetchall()


def get(client, path, status=200, **params):
    response = client.get(path, params=params or None)
    assert response.status_code == status, (path, response.text[-3000:])
    return response


def words(markup):
    """The text that a reader sees."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def facts(response):
    """The text of each element with a `data-fact`, less its Copy button."""
    found = re.findall(r'<(\w+)[^>]* data-fact="(\w+)">(.*?)</\1>', response.text, re.S)
    return {name: words(inner).removesuffix("Copy") for _, name, inner in found}


def links(response):
    return [html.unescape(url) for url in re.findall(r'(?:href|src)="([^"]*)"', response.text)]
