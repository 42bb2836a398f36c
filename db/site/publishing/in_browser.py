"""The host of the pages in a web worker. worker.js makes a `Browser`, and gives it addresses."""

import gc
import json
import sqlite3
import sys
import traceback
from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, TypeVar
from urllib.parse import parse_qsl, unquote

from sqlite_utils import Database

from ....catalogue.render.sheets import engraving
from ....catalogue.runtime.stop import Stop
from ...connection import empty_catalogue
from ..kept import Kept
from ..request import Request
from ..response import Response, failure
from ..routes import respond
from .commands import OPEN
from .links import FolderLinks

T = TypeVar("T")

BROWSER_SECONDS = 60.0
"""Far more than a server gives: the processor is the reader's own, and there is a Stop button."""


def settings_of(links: FolderLinks) -> bytes:
    """What a `Browser` must know of its folder."""
    record = {**vars(links), "pages": sorted(links.pages), "files": sorted(links.files)}
    return json.dumps(record).encode()


class Browser:
    """`worker` is the script's side: see worker.js for what it has."""

    def __init__(self, worker: Any, settings: str, catalogue: Any) -> None:
        sys.set_int_max_str_digits(0)
        gc.freeze()
        given = json.loads(settings)
        given |= {name: frozenset(given[name]) for name in ("pages", "files")}
        given |= {"base": worker.base, "edition": worker.edition}
        given["address"] = given["address"] or worker.home
        self._worker, self._links, self._db = worker, FolderLinks(**given), empty_catalogue()
        if catalogue:
            conn = sqlite3.connect(":memory:", isolation_level=None)
            conn.deserialize(catalogue.to_bytes())
            self._db = Database(conn, execute_plugins=False)
        self._kept = Kept(worker.keep)
        engraving.new_toolkit = self._toolkit

    def answer(self, path: str, query: str, kept: str) -> Any:
        """The response as an object of JavaScript. `path` is under the folder's own.

        `kept` is what the page has stored for the argument `found`, if anything.
        """
        from pyodide.ffi import to_js

        args = dict(reversed(parse_qsl(query, keep_blank_values=True)))  # the first of each name
        path = "/" + unquote(path).removesuffix("index.html").strip("/")
        if path == OPEN:
            path = "/" + args.pop("path", "").strip("/")
        if kept:
            self._kept.put(args["found"], kept)
        response = self._respond(path, args)
        headers = {**response.headers, "content-type": response.media_type}
        return to_js({"status": response.status, "headers": headers, "body": response.body})

    def _respond(self, path: str, args: dict[str, str]) -> Response:
        links = replace(self._links, here=path)
        lent: dict[str, Any] = {"run": self._run, "progress": self._tell, "kept": self._kept}
        try:
            return respond(Request(path, args, self._db, links, **lent))
        except MemoryError:
            message = "The browser has too little memory for this. Install vuza, and run it there."
        except Exception:
            traceback.print_exc()
            message = "This page failed, and the browser's console says how. Please report it."
        return failure(links, path, 500, message)

    def _tell(self, phase: str, done: int, total: int | None) -> None:
        self._worker.tell(phase, done, total)

    def _run(self, job: Callable[..., T], seconds: float) -> T:
        from pyodide.ffi import can_run_sync, run_sync

        stop = Stop(max(seconds, BROWSER_SECONDS))

        def listen() -> None:
            """A worker gets a message only when it pauses. If it cannot, the page ends it."""
            if can_run_sync() and run_sync(self._worker.isStopped()):
                stop.request("at your request")

        with stop.ticking(listen):
            stop.check()
            return job(stop=stop)

    def _toolkit(self) -> Any:
        from pyodide.ffi import to_js

        toolkit = self._worker.engraver()
        methods = {
            name: getattr(toolkit, name) for name in ("loadData", "getPageCount", "renderToSVG")
        }
        return SimpleNamespace(**methods, setOptions=lambda given: toolkit.setOptions(to_js(given)))
