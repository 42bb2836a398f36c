"""What a published folder holds, but for the runtime: the site's answers, each as a file."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from sqlite_utils import Database

from ....catalogue.census.formula.record import shipped_cofactors
from ....catalogue.census.tables import FIGURES
from ....catalogue.errors import Fault, InputError
from ....catalogue.finding.examples import has_few_canons, labelled_rhythms
from ....catalogue.render.formats import LIST_FORMATS, RHYTHM_FORMATS
from ...records.families import stored_families
from ...records.rhythms import stream_rhythms
from ..links import STATIC_FOLDER, Links
from ..pages.period import has_block_pages
from ..periods import Period
from ..request import Request
from ..response import Response
from ..routes import page_at
from .commands import COMMANDS, Command
from .folder import File
from .links import CATALOGUE, DOWNLOADS, FolderLinks

_OWN_STATIC = Path(__file__).with_name("static")
_NOT_FOUND = _OWN_STATIC / "404.html"
_MOST_CANONS_IN_EACH_FORMAT = 1000
"""Of a whole period with more, only the CSV file is sure to be written."""

_plain = Links()


def folder_links(db: Database | None, periods: list[Period], computes: bool) -> FolderLinks:
    """The addresses that get a file: those of some periods, and of a catalogue if there is one.

    If the browser `computes`, the pictures of rhythms and the longer lists are left to it.
    """
    pages, files = {"/", "/about", "/about/data", *COMMANDS}, {"/totals.csv"}
    pages |= {"/about/formulas", *map(_plain.formula, shipped_cofactors())}
    files |= {f"/totals/{name}.txt" for name in FIGURES}
    for period in periods:
        pages |= {_plain.period(period.n), *_pages_of(period)}
        files |= set(_files_of(period, computes))
    if db is not None:
        labels = [stored.label for stored in stream_rhythms(db)]
        families = (each.family for period in periods for each in stored_families(db, period.n))
        pages |= {"/runs", *map(_plain.family, families), *map(_plain.rhythm, labels)}
        ends = ["json", *(k for k in RHYTHM_FORMATS if k in LIST_FORMATS or not computes)]
        files |= {"/runs.json", *(_plain.rhythm(label, end) for label in labels for end in ends)}
    database = None if db is None else DOWNLOADS
    return FolderLinks(
        database=database, pages=frozenset(pages), files=frozenset(files), computes=computes
    )


def _pages_of(period: Period) -> Iterator[str]:
    if has_block_pages(period.tables):
        yield from (_plain.block(period.n, k + 1) for k in range(len(period.tables)))
    if has_few_canons(period.n):
        yield from map(_plain.rhythm, labelled_rhythms(period.n))


def _files_of(period: Period, computes: bool) -> Iterator[str]:
    if period.counted or period.census:
        yield _plain.period(period.n, "json")
    if period.entry and has_few_canons(period.n):
        is_small = period.entry.canons <= _MOST_CANONS_IN_EACH_FORMAT
        for extension in ["csv"] if computes and not is_small else LIST_FORMATS:
            yield _plain.whole_period(period.n, extension)


def answers(db: Database, links: FolderLinks) -> Iterator[File]:
    for path in sorted(links.pages):
        try:
            page = _page(Request(path, {}, db, own := links.on(path)), own.command)
        except InputError as error:
            raise Fault(f"The page {path} cannot be written: {error} Run `vuza verify`.") from error
        yield f"{path}/index.html".lstrip("/"), page.body
    for path in sorted(links.files):
        with suppress(InputError):  # it is past its format's limit, and a server has no such file
            yield path.lstrip("/"), page_at(Request(path, {}, db, links.on(path))).body


def _page(request: Request, command: Command | None) -> Response:
    if command and command.always:
        return request.show("computed.html")
    response = page_at(request)
    if location := response.headers.get("location"):  # /play leads to its first canon
        return page_at(replace(request, args=dict(parse_qsl(urlsplit(location).query))))
    return response


def static_files() -> list[File]:
    """The scripts and style sheets, by their names."""
    paths = {*STATIC_FOLDER.iterdir(), *_OWN_STATIC.iterdir()} - {_NOT_FOUND}
    return sorted((path.name, path.read_bytes()) for path in paths)


def host_files() -> Iterator[File]:
    yield ".nojekyll", b""  # or GitHub Pages would run the folder through Jekyll first
    yield _NOT_FOUND.name, _NOT_FOUND.read_bytes()


def catalogue_files(db: Database) -> Iterator[File]:
    yield CATALOGUE, db.conn.serialize()
    families = db.execute("select * from families order by n, size, R")
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerows([[column[0] for column in families.description], *families])
    yield f"{DOWNLOADS}/families.csv", text.getvalue().encode()
    stored = list(stream_rhythms(db))
    records = [each.as_dict() for each in stored]
    comment = f"The {len(stored)} rhythms that this site has stored, one for each affine class."
    for extension, form in LIST_FORMATS.items():
        if form.write_records:
            form.write_records(records, [*records[0]] if records else [], text := io.StringIO())
            content = text.getvalue().encode()
        else:
            content = form.of_list([[each.rhythm] for each in stored], comment, alone=True)
        yield f"{DOWNLOADS}/rhythms.{extension}", content
