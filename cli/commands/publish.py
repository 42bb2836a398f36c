"""`vuza publish`: the site as a folder that needs no server of ours."""

import os
import shlex
from pathlib import Path
from typing import Annotated

from ...catalogue.wording import counted
from ..options import DEFAULT_DB, Json, argument, option, switch
from ..output import note, print_json
from ..signals import stoppable
from ..waiting import progress_bar


def publish(
    folder: Annotated[str, argument("DIR", "A new or empty folder, or one that this has written.")],
    pages_only: Annotated[
        bool, switch("--pages-only", "Leave out the runtime, which computes in the browser.")
    ] = False,
    runtime: Annotated[
        Path | None, option("DIR", "Take the runtime's files from here, and fetch nothing.")
    ] = None,
    url: Annotated[str | None, option("URL", "The address that it will have, to cite.")] = None,
    limit: Annotated[
        int | None, option("K", "The most stored rhythms; 500, or fewer large ones.")
    ] = None,
    path: Annotated[
        Path | None, option("PATH", "Publish this catalogue too, with its runs.", "--db")
    ] = None,
    force: Annotated[
        bool, switch("--force", "Go on where a published catalogue or an edit would be lost.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write the site as a folder for any file host.

    It has the atlas, and a catalogue only if --db names one. Searches, draws and scores are
    computed in the reader's browser, by a runtime that npm and pip fetch the first time.

    \b
    Examples:
      vuza publish site
      vuza publish site --db vuza.db --url https://example.org/vuza/
    """
    from ...db import publish as write_site

    with stoppable() as stop:
        with progress_bar() as bar:
            site = write_site(
                folder,
                path,
                pages_only=pages_only,
                runtime=runtime,
                url=url,
                limit=limit,
                force=force,
                stop=stop,
                progress=bar,
            )
        if as_json:
            print_json(site.as_dict())
        else:
            print(f"Wrote {counted(site.pages, 'page')} to {folder} ({site.bytes / 1e6:.0f} MB).")
        if path:
            censuses = counted(site.censuses, "census", "censuses")
            note(
                f"The site has the atlas, and from {path} {counted(site.rhythms, 'rhythm')}, "
                f"{censuses} and {counted(site.runs, 'run')}, with the date and time of each run."
            )
        elif (usual := Path(os.environ.get("VUZA_DB") or DEFAULT_DB)).exists():
            note(f"The site has the atlas alone. To publish {usual} too, name it with --db.")
        else:
            note("The site has the atlas alone.")
        for each in site.lost:
            note(f"--force gave up {each}.")
        if site.rhythms_left_out:
            note(f"Stored rhythms left out: {site.rhythms_left_out:,}. Raise --limit for more.")
        server = f"python3 -m http.server --bind 127.0.0.1 --directory {shlex.quote(folder)}"
        note(f"To see it, run `{server}` and open http://127.0.0.1:8000/.")
