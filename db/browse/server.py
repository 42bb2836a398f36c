"""Serving the atlas and one catalogue with Datasette and Uvicorn."""

import asyncio
import errno
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import uvicorn
from datasette.app import Datasette
from datasette.database import Database
from datasette.utils import sqlite3  # pysqlite3, where that is installed

from ...catalogue.errors import Fault, InputError, VuzaError
from ..connection import connect
from ..files import Watch, file_uri, is_frozen, is_stale, unchanged
from ..site.routes import PAGES
from .catalogues import prepared_connection
from .work import workers

_SWITCH_SECONDS = 0.0005
"""A page waits this long for the GIL after each query, while another page is being rendered."""
_TAKEN_NAMES = {*(section for section, _, _ in PAGES), "-", "_internal", "_memory"} - {"totals"}
"""A catalogue with such a name is served as /vuza. Release 2 served totals.db under its own."""


class _Connection(sqlite3.Connection):  # type: ignore[misc]
    watch: Watch | None = None


class _ReadOnlyCatalogue(Database):  # type: ignore[misc]
    """Datasette's own class does not quote the path, and cannot open a frozen file as mutable.

    Calling the file immutable instead would have Datasette hash all of it before the first page.
    """

    def __init__(self, datasette: Datasette, path: Path) -> None:
        super().__init__(datasette, str(path.absolute()))
        self._of_thread = threading.local()

    def connect(self, write: bool = False) -> Any:
        watch = Watch(Path(self.path))
        frozen = is_frozen(watch.path)
        uri = file_uri(watch.path, "immutable=1" if frozen else "mode=ro")
        conn = sqlite3.connect(uri, uri=True, check_same_thread=False, factory=_Connection)
        conn.watch = watch if frozen else None
        self._all_file_connections.append(conn)
        return conn

    async def execute_fn(self, fn: Callable[[Any], Any]) -> Any:
        """Datasette would keep each thread's connection for ever, even when it is stale."""
        return await asyncio.get_running_loop().run_in_executor(self.ds.executor, self._call, fn)

    def _call(self, fn: Callable[[Any], Any]) -> Any:
        conn = getattr(self._of_thread, "conn", None)
        if conn is None or is_stale(conn):
            stale, conn = conn, prepared_connection(self.ds, self)
            self._of_thread.conn = conn
            if stale is not None:
                stale.close()
        with unchanged(conn):
            return fn(conn)


class _Site:
    """The application. With no catalogue it shows the atlas, until the file appears."""

    def __init__(self, path: Path, required: bool, closing_: ExitStack) -> None:
        self._path, self._closing = path, closing_
        self._waiting = not required and not path.exists()
        self._app = self._started(with_catalogue=not self._waiting)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if self._waiting and self._path.exists():
            with suppress(VuzaError):  # it is still being made, or is no catalogue
                self._app, self._waiting = self._started(with_catalogue=True), False
        await self._app(scope, receive, send)

    def _started(self, with_catalogue: bool) -> Any:
        if with_catalogue:
            # Ours closes last, so it removes the log files that read-only connections leave.
            self._closing.enter_context(closing(connect(self._path, "read")))
        metadata = {"plugins": {"vuza": {"atlas": True}}}
        datasette = Datasette(settings={"default_cache_ttl": 0}, metadata=metadata)
        datasette.remove_database("_memory")
        if with_catalogue:
            catalogue = _ReadOnlyCatalogue(datasette, self._path)
            taken = self._path.stem in _TAKEN_NAMES
            datasette.add_database(catalogue, name="vuza" if taken else self._path.stem)
            self._closing.callback(catalogue.close)
        self._closing.callback(datasette.executor.shutdown, cancel_futures=True)
        return datasette.app()


def serve_catalogue(
    path: Path, host: str, port: int, announce: Callable[[str], None], required: bool = True
) -> None:
    """Serve until SIGINT or SIGTERM, which is raised again afterwards. Port 0 takes a free one.

    `announce` is given the site's address as soon as it accepts connections. A missing file is an
    error only if it is `required`, and is never created.
    """
    with ExitStack() as closing_:
        site = _Site(path, required, closing_)
        listener = closing_.enter_context(_listen(host, port))
        closing_.callback(workers.close)
        config = uvicorn.Config(site, log_level="warning", timeout_graceful_shutdown=3)
        sys.setswitchinterval(_SWITCH_SECONDS)
        announce(_address(listener))
        _Server(config).run([listener])


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await asyncio.to_thread(workers.close)  # first, so that no page waits for its search
        await super().shutdown(sockets)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    unusable = InputError(
        f"{host!r:.60} is not an address of this machine. Leave --host out to use 127.0.0.1."
    )
    if not host.strip():  # the system would read it as "every address"
        raise unusable
    try:
        (*_, address), *_ = socket.getaddrinfo(host, port, family, socket.SOCK_STREAM)
        listener = socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError) as error:
        raise unusable from error
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise unusable from error
        cause = "in use" if error.errno == errno.EADDRINUSE else "not open to you"
        raise Fault(
            f"Port {port} is {cause}. Choose another with --port, or any free one with --port 0."
        ) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
