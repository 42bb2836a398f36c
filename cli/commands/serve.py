"""`vuza serve`: the catalogue as a web site."""

import signal
import sys
from typing import Annotated

import typer

from ..options import DEFAULT_DB, Db, db_is_named, option
from ..output import note


def serve(
    context: typer.Context,
    db: Db = DEFAULT_DB,
    port: Annotated[int, option("P", "The port; 0 takes a free one.", min=0, max=65535)] = 8001,
    host: Annotated[
        str, option("H", "The address. By default only this machine can connect.")
    ] = "127.0.0.1",
) -> None:
    """Find, see, hear and query the canons in a browser.

    The site only reads, and shows the runs of other commands as they go on. With no
    catalogue it shows the atlas.

    \b
    Example:
      vuza serve --port 8072
    """
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda signum, frame: sys.exit(128 + signum))
    from ...db.site.browse.server import serve_catalogue

    def announce(address: str) -> None:
        print(address, flush=True)
        what = db if db.exists() else f"the atlas (there is no {db} yet)"
        note(f"Serving {what} at the address above. Press Ctrl-C to stop.")

    serve_catalogue(db, host, port, announce, required=db_is_named(context))
