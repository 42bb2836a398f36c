"""Looking one rhythm up: whether it is a Vuza rhythm, and what the catalogue has of its class."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from ....catalogue.census.tables import Table
from ....catalogue.checking.report import COUNTEREXAMPLE, Checker, Report
from ....catalogue.errors import InputError, Stopped
from ....catalogue.finding.query import Offer
from ....catalogue.notation.forms import looks_like_label
from ....catalogue.notation.names import KIND_NAMES
from ....catalogue.notation.reader import Reading, read_canon
from ....catalogue.render import render_rhythm
from ....catalogue.render.formats import RHYTHM_FORMATS, find_format
from ....catalogue.rhythm import Rhythm
from ....catalogue.runtime.stop import Stop
from ...records.families import partners_of
from ..citations import cite_rhythm
from ..periods import own_tables
from ..playable import MOST_MARKS, Playable, snippets
from ..request import ESSENTIAL, Request, Unavailable, as_bad_argument
from ..response import Response, as_json, download, redirect

QUICK_SECONDS = 0.1
"""Most rhythms are checked within this time, and so need no free worker."""
EXAMPLES = (
    ("Onsets", 72, "0, 8, 16, 18, 26, 34"),
    ("Intervals", 72, "(8 8 2 8 8 38)"),
    ("Polynomial", 72, "(1 + x^8 + x^16)(1 + x^18)"),
    ("Direct sum", 72, "8I_3 ⊕ 18I_2"),
    ("Boxes", 12, "xx...x......"),
    ("Label", None, "72.6"),
)


@dataclass(frozen=True)
class LookedUp:
    """What `vuza check` says of a reader's rhythm, and whether its class is stored."""

    report: Report
    notes: tuple[str, ...]
    stored: bool

    @property
    def inverse(self) -> tuple[int, int]:
        """The u and c of the map from the canonical form to the reader's rhythm."""
        n, affine = self.report.A.n, self.report.affine
        assert affine is not None
        u = pow(affine.u, -1, n)
        return u, -u * affine.c % n

    @property
    def from_zero(self) -> list[int]:
        """The onsets moved to start at 0, which no command can take for intervals."""
        return [x - self.report.A.onsets[0] for x in self.report.A.onsets]

    def as_dict(self) -> dict[str, Any]:
        return {**self.report.as_dict(), "size": self.report.A.size}


def find_page(request: Request) -> Response:
    form = {name: request.args.get(name, "") for name in ("n", "q", "as")}
    has_catalogue = request.links.database is not None and not request.closed & ESSENTIAL
    show = partial(
        request.show,
        "find.html",
        form=form.values(),
        examples=EXAMPLES,
        has_catalogue=has_catalogue,
        watched=False,
    )
    text = form["q"].strip()
    try:
        if looks_like_label(text):
            return redirect(request.links.rhythm(request.affine_class(text).label))
        if not text:
            n = request.period()
            return redirect(request.links.period(n)) if n else show()
        reading = _read(request)
    except InputError as error:
        return show(400, problem=str(error))
    A, found = reading.rhythm, _look_up(request, reading)
    return show(
        found=found,
        **_nearest(request, found.report),
        counterexample=COUNTEREXAMPLE,
        citation=(affine := found.report.affine) and cite_rhythm(A.n, affine.onsets),
        playable=Playable(A, _partner(found.report)),
        partners=partners_of(request.db, A.family),
        formats=RHYTHM_FORMATS,
        file_url=lambda end: request.links.path(
            f"/find.{end}", **{k: v or None for k, v in form.items()}
        ),
        snippets=snippets(RHYTHM_FORMATS, partial(render_rhythm, A)),
    )


def find_file(request: Request, extension: str) -> Response:
    form = find_format(extension)
    with as_bad_argument():
        reading = _read(request)
        if extension == "json":
            return as_json(_look_up(request, reading).as_dict())
        content = render_rhythm(reading.rhythm, extension)
    return download(content, f"rhythm-{reading.rhythm.n}.{extension}", form.media_type)


def _read(request: Request) -> Reading:
    kind = KIND_NAMES.get(request.args.get("as", ""))
    return read_canon(
        request.period(), request.args.get("q", ""), kind=kind, lookup=request.labelled
    )


def _look_up(request: Request, reading: Reading) -> LookedUp:
    job = partial(_check, reading, own_tables(request.db, reading.rhythm.n))
    report = job(stop=Stop(QUICK_SECONDS))
    if None in (report.affine, report.vuza.is_vuza, report.verdict.tiles):
        with suppress(Stopped):
            report = request.work(job)
    return LookedUp(report, reading.notes, request.stored(report.label or ""))


def _check(reading: Reading, tables: Sequence[Table] | None, *, stop: Stop) -> Report:
    checker = Checker(stop, always_canonical=True, tables=lambda n: tables)
    return checker.rhythm(reading.rhythm, reading.partner)


def _nearest(request: Request, report: Report) -> dict[str, object]:
    """After a "no": the search for the nearest canons, and its first answers if they come soon."""
    offer = Offer.after(report.A, report.vuza)
    with suppress(Stopped, Unavailable):
        if offer and offer.is_quick:
            canons, proved = request.work(offer.first_canons)
            return {"offer": offer, "near": [Playable(c.A, c.B) for c in canons], "proved": proved}
    return {"offer": offer, "near": [], "proved": False}


def _partner(report: Report) -> Rhythm | None:
    """What to play the rhythm with: the reader's own choice first, and a Vuza canon next."""
    if report.A.n > MOST_MARKS:
        return None
    if report.pair and report.pair.is_canon:
        return report.B
    return report.vuza.partner or report.verdict.complement
