"""`publish`: the atlas, and perhaps a catalogue, as a folder of files."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlite_utils import Database

from ....catalogue.errors import InputError
from ....catalogue.limits import MAX_PUBLISHED_RHYTHMS
from ....catalogue.rhythm import whole_number
from ....catalogue.runtime.stop import Progress, Stop, silent
from ...connection import empty_catalogue
from ...handle import Handle
from ..periods import read_periods
from .contents import answers, catalogue_files, folder_links, host_files, static_files
from .excerpt import excerpt_of, missing_from
from .fetching import runtime_packages
from .folder import File, check_folder, checksum, edits_in, url_of, write_folder
from .in_browser import settings_of
from .links import CATALOGUE, FolderLinks
from .runtime import Packages, own_files, runtime_files

_ADDRESS = re.compile(r"https?://[^\s/?#]+[^\s?#]*", re.IGNORECASE)


@dataclass(frozen=True)
class PublishedSite:
    """What `publish` has written."""

    pages: int
    """The HTML files."""
    files: int
    bytes: int
    rhythms: int
    """The stored rhythms that the site has. The catalogue has `rhythms_left_out` more."""
    rhythms_left_out: int
    censuses: int
    runs: int
    """The runs that the site shows, each with its date, its duration and its solver."""
    lost: tuple[str, ...]
    """In words, what `force` gave up."""

    def as_dict(self) -> dict[str, Any]:
        """The record that `vuza publish --json` prints."""
        return dict(vars(self))


def publish(
    folder: str | PathLike[str],
    path: str | PathLike[str] | None = None,
    *,
    pages_only: bool = False,
    runtime: str | PathLike[str] | None = None,
    url: str | None = None,
    limit: int | None = None,
    force: bool = False,
    stop: Stop | None = None,
    progress: Progress = silent,
) -> PublishedSite:
    """Write the site as a folder that any file server can serve, under any path.

    A failure leaves the folder as it was, and the same input gives the same bytes.

    Args:
        folder: It must be new, empty or from an earlier call. Files added to it since are kept.
        path: A catalogue, whose rhythms, censuses and runs the site then has too.
        pages_only: Leave out the runtime, with which the browser searches, draws and engraves.
        runtime: A folder with the runtime's files. By default they are fetched into a cache, once.
        url: The address that the site will have, for its citations. By default, the one it had.
        limit: The most rhythms to take from the catalogue. By default 500, or fewer if they are
            large, so that the folder stays under 100 MB.
        force: Go on where an edited file, or a part of the published catalogue, would be lost.
        stop: When it comes, `Stopped` is raised and the folder stays as it was.
        progress: Called with a phase, the work done, and the work in all or None.
    """
    stop, address = stop or Stop(), _home_address(url or "")
    if pages_only and runtime is not None:
        raise InputError("`pages_only` leaves the runtime out. Give that or `runtime`, not both.")
    if limit is not None and not 1 <= whole_number(limit, "limit") <= MAX_PUBLISHED_RHYTHMS:
        raise InputError(f"`limit` must be from 1 to {MAX_PUBLISHED_RHYTHMS:,}.")
    if not str(folder).strip():
        raise InputError("The folder has no name. Give one, such as site.")
    if path is None and limit is not None:
        raise InputError("`limit` is for the rhythms of a catalogue. Name one, or leave it out.")
    folder = Path(folder)
    has_catalogue = CATALOGUE in check_folder(folder) and (folder / CATALOGUE).exists()
    address = _home_address(url_of(folder)) if url is None else address
    published = folder / CATALOGUE if has_catalogue else None
    db, left_out, dropped = _excerpt(None if path is None else Path(path), limit, published)
    with closing(db):
        lost = [each for each in (dropped, edits_in(folder)) if each]
        if lost and not force:
            keep = "Take it in with `vuza merge`" if path else "Name its source with `path`"
            remedy = f"{keep} to keep the catalogue. " if dropped else ""
            raise InputError(
                f"{folder} would lose {', and '.join(lost)}. {remedy}"
                "To go on all the same, copy what you need and give `force`."
            )
        given = None if runtime is None else Path(runtime)
        packages = {} if pages_only else runtime_packages(given, stop, progress)
        links = folder_links(None if path is None else db, read_periods(db), not pages_only)
        links = replace(links, address=address, left_out=left_out)
        sizes = write_folder(folder, _files(db, links, packages, stop, progress), force, address)
        rhythms, censuses, runs = (db.table(t).count for t in ("rhythms", "censuses", "runs"))
    pages = sum(name.endswith(".html") for name in sizes)
    size = sum(sizes.values())
    return PublishedSite(pages, len(sizes), size, rhythms, left_out, censuses, runs, tuple(lost))


def _files(
    db: Database, links: FolderLinks, packages: Packages, stop: Stop, progress: Progress
) -> Iterator[File]:
    """A page keeps its address, so it asks edition.txt whether it is current: see edition.js."""
    catalogue = dict(catalogue_files(db)) if links.database else {}
    static = [*static_files(), ("links.json", settings_of(links))]
    if packages:
        runtime, index = runtime_files(packages, catalogue.get(CATALOGUE))
        static.append(index)
        yield from runtime
    sources = sorted([*static, *catalogue.items(), *own_files()])
    edition = checksum("".join(name + checksum(content) for name, content in sources).encode())
    links = replace(links, edition=edition)
    yield from ((links.static_folder + name, content) for name, content in static)
    yield from (*catalogue.items(), *host_files())
    for done, file in enumerate(answers(db, links)):
        progress("Writing the site", done, len(links.pages) + len(links.files))
        stop.check()
        yield file
    yield "-/edition.txt", edition.encode()
    stop.check()


def _home_address(url: str) -> str:
    if not url.strip():
        return ""
    if not _ADDRESS.fullmatch(url.strip()):
        raise InputError(
            f"{url!r:.60} is not the address of a site. "
            "Give `url` in full and with no ? or #, such as https://example.org/vuza/."
        )
    return quote(url.strip().removesuffix("index.html").rstrip("/"), safe="%/:[]") + "/"


def _excerpt(
    path: Path | None, limit: int | None, published: Path | None
) -> tuple[Database, int, str]:
    """What to publish, the rhythms left out, and in words what only `published` still has."""
    if path is None:
        return empty_catalogue(), 0, f"its catalogue, {published}" if published else ""
    with closing(Handle(path, read_only=True, lazy=False)) as file, file.opened() as source:
        db, left_out = excerpt_of(source, path, limit)
        kept = db if published and path.samefile(published) else source
        lost = missing_from(kept, published.read_bytes()) if published else ""
    return db, left_out, lost and f"{lost} that {published} has and {path} lacks"
