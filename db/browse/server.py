"""Serving one catalogue with Datasette and Uvicorn."""

import errno
import socket
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import uvicorn
from datasette.app import Datasette
from datasette.database import Database

from ...catalogue.errors import Fault, InputError
from ..connection import connect, is_frozen
from .routes import SECTIONS


class _ReadOnlyCatalogue(Database):  # type: ignore[misc]
    """Datasette's own class does not quote the path, and cannot open a frozen file as mutable.

    Calling the file immutable instead would have Datasette hash all of it before the first page.
    """

    def connect(self, write: bool = False) -> sqlite3.Connection:
        path = Path(self.path)
        query = "immutable=1" if is_frozen(path) else "mode=ro"
        conn = sqlite3.connect(f"{path.as_uri()}?{query}", uri=True, check_same_thread=False)
        self._all_file_connections.append(conn)
        return conn


def serve_catalogue(path: Path, host: str, port: int, announce: Callable[[str], None]) -> None:
    """Serve until SIGINT or SIGTERM, which is raised again afterwards. Port 0 takes a free one.

    `announce` is given the site's address as soon as it accepts connections.
    """
    # Our connection is the last to close, so it removes the log files that read-only ones leave.
    with closing(connect(path, "read")), _listen(host, port) as listener:
        datasette = Datasette(settings={"default_cache_ttl": 0})
        datasette.remove_database("_memory")
        catalogue = _ReadOnlyCatalogue(datasette, str(path.absolute()))
        taken = path.stem in (*SECTIONS, "-", "_internal", "_memory")
        datasette.add_database(catalogue, name="vuza" if taken else path.stem)
        config = uvicorn.Config(datasette.app(), log_level="warning", timeout_graceful_shutdown=3)
        announce(_address(listener))
        try:
            uvicorn.Server(config).run([listener])
        finally:
            datasette.executor.shutdown(cancel_futures=True)
            catalogue.close()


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
