"""Engraved pages. Verovio lays the MusicXML out as SVG, and Typst binds those pages as a PDF."""

import json
import re
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ...errors import bug
from ...runtime.libraries import needing_engraver
from ..piece import Piece, Player
from ..score import check_size
from .musicxml import check_staves, part_name, subtitle, write_musicxml
from .page import page_for

MAX_BARS = 10_000
"""Bars of all the staves together."""
MAX_PARTS = 200

_BOOK = b"""
#let (name, title, subtitle, pages) = sys.inputs
#set document(title: name, date: none)
#set page(paper: "a4", margin: 0pt)
#let fitted(size, words) = context {
  text(size * calc.min(1, 185mm / measure(text(size, words)).width), words)
}
#for (k, svg) in json(bytes(pages)).enumerate() {
  page({
    place(top + center, dy: 23mm, image(bytes(svg), width: 196mm))
    place(top + center, dy: 10mm, if k == 0 [
      #fitted(18pt, title) \\ #fitted(11pt, subtitle)
    ] else { fitted(10pt)[#name, page #(k + 1)] })
  })
}
"""
_WIDTH_MM, _HEIGHT_MM = 196, 266  # of the music, under the heading
_STAFF_IN_VEROVIO, _HIGHEST_IN_VEROVIO = 72, 60_000
_TEMPO_NOTE = re.compile(r'<tspan font-family="Leipzig"[^>]*>\s*[\ue1d5\ueca5]\s*</tspan>')
"""Verovio sets it as text in a music font, which neither Typst nor a page has."""


def _installed_toolkit() -> Any:
    with needing_engraver():
        import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit(False)
    # Verovio's default path holds only in the thread that imported it.
    toolkit.setResourcePath(str(Path(verovio.__file__).with_name("data")))
    return toolkit


new_toolkit: Callable[[], Any] = _installed_toolkit
"""In a browser, the host puts Verovio's JavaScript build here, which has the same methods."""


class Printout(NamedTuple):
    """The A4 pages of a score or a part, as SVG, and the words that head them."""

    name: str
    title: str
    subtitle: str
    pages: list[str]


class Engraving:
    """A score, laid out on pages that are counted from 1."""

    def __init__(self, piece: Piece, *, trimmed: bool = False) -> None:
        """A page fits on A4 under a heading. If `trimmed`, it is only as high as its music."""
        check_staves(piece, "engraved", MAX_BARS)
        self._toolkit = new_toolkit()
        self._toolkit.setOptions(_options(piece, trimmed))
        if not self._toolkit.loadData(write_musicxml(piece).decode()):
            raise bug("The engraver cannot read the score.")
        self.pages: int = self._toolkit.getPageCount()

    def svg(self, page: int) -> str:
        svg = self._toolkit.renderToSVG(page)
        return _TEMPO_NOTE.sub('<tspan font-size="500px">♩</tspan>', svg)


def page_svg(piece: Piece, page: int) -> str:
    """One page for a screen, or the last if there are fewer. Its root says which of how many."""
    engraving = Engraving(piece, trimmed=True)
    page = min(page, engraving.pages)
    numbers = f'<svg data-page="{page}" data-pages="{engraving.pages}" '
    return engraving.svg(page).replace("<svg ", numbers, 1)


def can_engrave() -> bool:
    """Whether the extra is installed, found without the cost of an import."""
    return all(map(find_spec, ("verovio", "typst")))


def _options(piece: Piece, trimmed: bool) -> dict[str, object]:
    per_mm = min(_STAFF_IN_VEROVIO / page_for(piece).staff_mm, _HIGHEST_IN_VEROVIO / _HEIGHT_MM)
    return {
        "pageWidth": int(_WIDTH_MM * per_mm),
        "pageHeight": int(_HEIGHT_MM * per_mm),
        "adjustPageHeight": trimmed,
        "svgViewBox": True,
        "shrinkToFit": True,
        "header": "none",
        "footer": "none",
        "spacingLinear": 0.3,
        "multiRestStyle": "block",
        "smuflTextFont": "none",
        "xmlIdSeed": 1,  # so that the same score gives the same bytes
    }


def printout(piece: Piece) -> Printout:
    engraving = Engraving(piece)
    pages = [engraving.svg(page) for page in range(1, engraving.pages + 1)]
    name = f"{piece.title}: {part_name(piece.soloist)}" if piece.soloist else piece.title
    return Printout(name, piece.title, subtitle(piece), pages)


def write_pdf(piece: Piece) -> bytes:
    with needing_engraver():
        import typst

    printed = printout(piece)
    inputs = printed._asdict() | {"pages": json.dumps(printed.pages)}
    titles = piece.title + "".join(score.arrangement.title for score in piece.sections)
    # Typst's own fonts give the same file on every machine, but lack most scripts.
    pdf: bytes = typst.compile(_BOOK, sys_inputs=inputs, ignore_system_fonts=titles.isascii())
    return pdf


def write_zip(piece: Piece) -> bytes:
    """The score and each part that is heard, as PDF and as MusicXML."""
    archive = BytesIO()
    with ZipFile(archive, "w") as zipped:
        for stem, sheet in score_and_parts(piece):
            for extension, write in (("pdf", write_pdf), ("musicxml", write_musicxml)):
                entry = ZipInfo(f"{stem}.{extension}")  # with no date, so the bytes repeat
                entry.external_attr = 0o644 << 16
                zipped.writestr(entry, write(sheet), ZIP_DEFLATED)
    return archive.getvalue()


def score_and_parts(piece: Piece) -> Iterator[tuple[str, Piece]]:
    """The score and each part that is heard, with the stem of its file's name.

    A solo chooses the parts. The score still has the other voices, unless they are muted.
    """
    check_size("zip", len(piece.players), MAX_PARTS, "parts", "Deal the voices to fewer `players`.")
    yield "score", piece.whole
    for player in piece.players:
        yield part_stem(piece, player), piece.part(player)


def part_stem(piece: Piece, player: Player) -> str:
    """The name of a part's file, such as voice-03-marimba. The names sort as the players do."""
    number = f"{player.number:0{len(str(piece.seats))}}"
    return f"{player.role.lower()}-{number}-{next(iter(player.instruments))}"
