"""Serving the atlas and one catalogue with Datasette and Uvicorn."""

import asyncio
import errno
import re
import socket
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import uvicorn
from datasette import Response
from datasette.app import Datasette
from datasette.database import Database
from datasette.utils import sqlite3  # pysqlite3, where that is installed

from ....catalogue.errors import Fault, InputError, VuzaError
from ...connection import NoCatalogue, connect
from ...files import Watch, file_uri, is_frozen, is_stale, stamp, unchanged
from ..links import STATIC_PATH, Links
from ..response import failure
from ..routes import PAGES
from .catalogues import prepared_connection
from .work import workers

_SWITCH_SECONDS = 0.0005
"""A page waits this long for the GIL after each query, while another page is being rendered."""
_TAKEN_NAMES = {*(section for section, _, _ in PAGES), "-", "_internal", "_memory"}
"""A catalogue with such a name is served as /vuza."""
_UNDECODED = r"[\ud800-\udfff]"
"""What Python makes of a path's bytes that are not in the system's encoding."""


class _Connection(sqlite3.Connection):  # type: ignore[misc]
    watch: Watch | None = None


class _ReadOnlyCatalogue(Database):  # type: ignore[misc]
    """Datasette's own class keeps the file open for ever, and so outlasts its removal.

    It also does not quote the path, and cannot open a frozen file as mutable. Calling the file
    immutable instead would have Datasette hash all of it before the first page.
    """

    def __init__(self, datasette: Datasette, path: Path) -> None:
        super().__init__(datasette, str(path.absolute()))
        self._idle: list[tuple[object, Any]] = []
        """Connections for the next queries, each with the `stamp` of the file that it opened."""

    def connect(self, write: bool = False) -> Any:
        watch = Watch(Path(self.path))
        frozen = is_frozen(watch.path)
        # As for any reader, only a connection that may write can remove the log on closing.
        uri = file_uri(watch.path, "immutable=1" if frozen else "mode=rw")
        conn = sqlite3.connect(uri, uri=True, check_same_thread=False, factory=_Connection)
        conn.execute("pragma query_only = on")
        conn.watch = watch if frozen else None
        return conn

    async def get_view_definition(self, view: str) -> Any:
        """The views that an older file lacks are those of each connection."""
        sql = "select sql from sqlite_temp_master where type = 'view' and name = ?"
        found = (await self.execute(sql, [view])).first()
        return found[0] if found else await super().get_view_definition(view)

    async def execute_fn(self, fn: Callable[[Any], Any]) -> Any:
        return await asyncio.get_running_loop().run_in_executor(self.ds.executor, self._call, fn)

    def _call(self, fn: Callable[[Any], Any]) -> Any:
        now = stamp(Path(self.path))
        conn = self._idle_connection(now) or prepared_connection(self.ds, self)
        try:
            with unchanged(conn):
                return fn(conn)
        finally:
            self._idle.append((now, conn))

    def _idle_connection(self, now: object) -> Any:
        with suppress(IndexError):
            while True:
                then, conn = self._idle.pop()
                if then == now and not is_stale(conn):
                    return conn
                conn.close()
        return None

    def close(self) -> None:
        """Let go of the file, until the next query."""
        with suppress(IndexError):
            while True:
                self._idle.pop()[1].close()


class _Site:
    """The application. It shows what is at the path now, and the atlas alone if nothing is.

    Between requests it does not have the file open.
    """

    def __init__(self, path: Path, required: bool, closing_: ExitStack) -> None:
        self._path, self._is_named, self._closing = path, required, closing_
        self._apps: dict[bool, Any] = {}
        self._catalogue: _ReadOnlyCatalogue | None = None
        self._checked: object = None
        self._requests = 0
        if required or path.exists():
            connect(path, "read").close()
        self._app(path.exists())

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http" or scope["path"].startswith(STATIC_PATH):
            await next(iter(self._apps.values()))(scope, receive, send)  # any will do
            return
        self._requests += 1
        try:
            await (await self._current(scope["path"]))(scope, receive, send)
        finally:
            self._requests -= 1
            if self._catalogue and not self._requests:
                self._catalogue.close()

    async def _current(self, address: str) -> Any:
        """The application for the file as it is now."""
        if (now := stamp(self._path)) and now != self._checked:
            try:
                await asyncio.to_thread(lambda: connect(self._path, "read").close())
                self._checked = now
            except NoCatalogue:
                return self._app(with_catalogue=False)
            except VuzaError as error:
                page = failure(Links(), address, 503, str(error))
                answer = Response(page.body, page.status, dict(page.headers), page.media_type)
                return lambda scope, receive, send: answer.asgi_send(send)
        return self._app(with_catalogue=now is not None)

    def _app(self, with_catalogue: bool) -> Any:
        if with_catalogue not in self._apps:
            named = str(self._path.absolute()) if self._is_named else None
            metadata = {"plugins": {"vuza": {"atlas": True, "db": named}}}
            datasette = Datasette(settings={"default_cache_ttl": 0}, metadata=metadata)
            datasette.remove_database("_memory")
            if with_catalogue:
                name = "vuza" if self._path.stem in _TAKEN_NAMES else self._path.stem
                self._catalogue = _ReadOnlyCatalogue(datasette, self._path)
                datasette.add_database(self._catalogue, name=name)
                self._closing.callback(self._catalogue.close)
            self._closing.callback(datasette.executor.shutdown, cancel_futures=True)
            self._apps[with_catalogue] = datasette.app()
        return self._apps[with_catalogue]


def serve_catalogue(
    path: Path, host: str, port: int, announce: Callable[[str], None], required: bool = True
) -> None:
    """Serve until SIGINT or SIGTERM, which is raised again afterwards. Port 0 takes a free one.

    `announce` is given the site's address as soon as it accepts connections. A missing file is an
    error only if it is `required`, and is never created.
    """
    if required and re.search(_UNDECODED, str(path.absolute())):
        raise InputError(
            f"The path {str(path.absolute())!a} is not valid text, so no page can show it. "
            "Rename the file or its folder."
        )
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
