"""The page of a canon, its files and its engraved score.

/play takes any canon by its onsets, /canon a stored one by its labels, and /random draws one. The
first side is the motif, and the second the entries. The address also varies and arranges it.
"""

import random
import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from ....catalogue.census.atlas import atlas_periods
from ....catalogue.census.periods import known_tables, vuza_sizes, why_none
from ....catalogue.checking.report import partner_of
from ....catalogue.checking.vuza import classify
from ....catalogue.errors import InputError, Stopped
from ....catalogue.finding.drawing import random_canons
from ....catalogue.finding.query import Offer
from ....catalogue.limits import MAX_PERIOD
from ....catalogue.notation.reader import Reading, read_canon
from ....catalogue.render.arrangement import OPTIONS, SWITCHES, Arrangement
from ....catalogue.render.formats import FORMATS, find_format
from ....catalogue.render.instruments import DRUM_KIT, DRUMS, INSTRUMENTS
from ....catalogue.render.metre import NOTE_VALUES
from ....catalogue.render.piece import Piece
from ....catalogue.render.pitches import ROOTS, SCALES
from ....catalogue.render.remarks import sound_notes
from ....catalogue.render.score import Score
from ....catalogue.render.sheets.engraving import (
    can_engrave,
    page_svg,
    part_stem,
    printout,
    score_and_parts,
)
from ....catalogue.render.sheets.page import size_note
from ....catalogue.render.torus import MOST_CELLS
from ....catalogue.render.varying import vary
from ....catalogue.rhythm import Rhythm
from ....catalogue.rhythm.arithmetic import units
from ....catalogue.rhythm.canon import Canon
from ....catalogue.rhythm.constructions import construct
from ....catalogue.runtime.libraries import INSTALL_ENGRAVER
from ....catalogue.runtime.stop import Stop
from ....catalogue.wording import commas
from ...records.rhythms import StoredRhythm
from ..citations import cite_canon
from ..periods import own_tables
from ..playable import MOST_ONSETS, Playable, example_of, notations
from ..request import BadArgument, Request, as_bad_argument, bounded
from ..response import Response, download, redirect
from .built import TORUS, how_it_is_built, torus_file

_NUMBERS = re.compile("[0-9]{1,6}(?:,[0-9]{1,6})*+")
_MOST_LABELLED = 2000
"""The longest period whose labels, which take a canonical form, are worked out for a page."""
DRAW_SECONDS = 8.0
"""Longer than a search gets, since a draw that stops short has nothing to show."""
_PERIODS_TO_CHOOSE_FROM = 10
"""With no period given: the shortest ones, whose canons are soon heard."""
MOST_CYCLES = 16
PULSES = {f"1/{value}": name for value, name in NOTE_VALUES.items()}
_ENGRAVED = {FORMATS["pdf"]: "Print the score", FORMATS["zip"]: "Print the score and parts"}
"""With their names in a published folder, where the browser prints them in the place of Typst."""

# Past these, the work can take over a tenth of a second, and goes to a worker.
_LIGHT_PULSES, _LIGHT_SECONDS, _LIGHT_PAIRS = 4000, 120, 200_000
_MOST_MULTIPLIERS = 300
_CHOICES = {
    "instrument": [*INSTRUMENTS, DRUM_KIT],
    "drums": list(DRUMS),
    "scale": list(SCALES),
    "root": ROOTS,
    "pulse": PULSES,
}

_Address = Callable[..., str]
"""The address of a canon, from its two sides, an optional `extension`, and options."""
SHEET = "sheet"
"""In the place of an extension, it gives one `page` of the engraved score."""
ENGRAVING_SECONDS = 60
_LIGHT_BARS = 200
"""Past this, a page can take over a tenth of a second, and goes to a worker."""
_MOST_BARS_SHOWN = 4000


class _Asked(NamedTuple):
    """The score that an address asks for, without the arguments that cannot be followed."""

    score: Score
    refused: dict[str, str]
    """The reason for each of those."""

    def strictly(self) -> Score:
        """For a file, which has no place to say what it lacks."""
        if self.refused:
            raise BadArgument(" ".join(self.refused.values()))
        return self.score


def play_page(request: Request) -> Response:
    address = partial(_play_address, request)
    try:
        asked = _score(request)
        A, B = asked.score.A, asked.score.B
        own_address = address(A, B, **asked.score.arrangement.as_text())
    except BadArgument as error:
        context = {"message": str(error), "args": request.args, "options": _options(request)}
        return request.show("no_canon.html", 400, offer=_offer(request), **context)
    if not asked.refused and (_is_varied(request) or not request.args.get("b", "").strip()):
        return redirect(own_address)
    if A.n > _MOST_LABELLED:
        return _score_page(request, asked, address, [None, None], None)
    labels = [side.label if request.stored(side.label) else None for side in (A, B)]
    images = A.translation_classes * B.translation_classes
    return _score_page(request, asked, address, labels, images)


def _offer(request: Request) -> Offer | None:
    """The search for the nearest canons, if the motif can be read and is in no Vuza canon."""
    with suppress(BadArgument):
        n = request.period()
        A = _read(request, n, request.args.get("a", "").strip(), "A").rhythm
        return Offer.after(A, classify(A))
    return None


def play_file(request: Request, extension: str) -> Response:
    score = _score(request).strictly()
    return _score_file(request, score, extension, f"canon-{score.A.n}-for-{score.B.size}")


def _score(request: Request) -> _Asked:
    """With no b, a partner is picked, and with no canon at all, the first Vuza canon."""
    n = request.period()
    a, b = (request.args.get(name, "").strip() for name in "ab")
    if not (n or a or b):
        example = construct(72)[0]
        return _score_of(request, example.B, example.A)
    if not a:
        raise BadArgument("The motif A is missing. Give its onsets, as in a=0,8,16,18,26,34.")
    first = _read(request, n, a, "A")
    A = first.rhythm
    B = _read(request, A.n, b, "B").rhythm if b else first.partner
    with as_bad_argument():
        return _score_of(request, A, B or request.work(partial(partner_of, A)))


def _read(request: Request, n: int | None, text: str, name: str) -> Reading:
    """Rising numbers below n, as our own links have them, are onsets whatever they add up to."""
    if n and _NUMBERS.fullmatch(text):
        numbers = list(map(int, text.split(",")))
        if numbers == sorted(set(numbers)) and numbers[-1] < n:
            return Reading(Rhythm(n, numbers))
    with as_bad_argument(name):
        return read_canon(n, text, lookup=request.labelled)


def canon_page(request: Request, label_a: str, label_b: str) -> Response:
    a, b = _sides(request, label_a, label_b)
    score, refused = asked = _score_of(request, a.rhythm, b.rhythm)
    labels = {side.rhythm: side.label for side in (a, b) if request.stored(side.label)}

    def address(A: Rhythm, B: Rhythm, extension: str = "", **options: str) -> str:
        if A in labels and B in labels:
            return request.links.canon(labels[A], labels[B], extension, **options)
        return _play_address(request, A, B, extension, **options)

    if not refused and (_is_varied(request) or {*labels.values()} != {label_a, label_b}):
        return redirect(address(score.A, score.B, **score.arrangement.as_text()))
    images = a.translation_classes * b.translation_classes
    return _score_page(request, asked, address, [*map(labels.get, (score.A, score.B))], images)


def canon_file(request: Request, label_a: str, label_b: str, extension: str) -> Response:
    a, b = _sides(request, label_a, label_b)
    score = _score_of(request, a.rhythm, b.rhythm).strictly()
    return _score_file(request, score, extension, f"{a.label}_{b.label}")


def _sides(request: Request, label_a: str, label_b: str) -> tuple[StoredRhythm, StoredRhythm]:
    a, b = request.affine_class(label_a), request.affine_class(label_b)
    if not a.family.tiles_with(b.family):
        raise InputError(
            f"{a.label} and {b.label} do not tile. A rhythm's page lists those that it tiles with."
        )
    return a, b


def random_page(request: Request) -> Response:
    voices = request.whole_number("voices", 1, MAX_PERIOD, "The number of voices")
    seed = request.whole_number("seed", 0, 2**63 - 1, "The seed")
    n = request.period()
    B = request.rhythm("complements_of", n)
    n = B.n if B else n or _any_period(voices, seed)
    tables = own_tables(request.db, n)
    if not B and (reason := why_none(n, voices=voices)):
        raise BadArgument(reason)
    given: dict[str, Any] = {"voices": voices, "seed": seed, "complements_of": B}
    try:
        with as_bad_argument():
            canon = request.work(partial(_first, n, tables=tables, **given), DRAW_SECONDS)
    except Stopped:
        blocks = [t for t in known_tables(n, tables) or () if voices in (None, *t.block.sizes)]
        example = example_of(random.choice(blocks), voices) if blocks and not B else None
        return request.show("no_draw.html", 503, example=example, watched=False, n=n, **given)
    return canon_answer(request, canon.A, canon.B)


def _any_period(voices: int | None, seed: int | None) -> int:
    periods = [n for n in atlas_periods() if voices is None or voices in vuza_sizes(n)]
    if not periods:
        raise BadArgument(
            f"No Vuza canon in the atlas has {voices:,} voices. Try 6, 10 or 12, or give a period."
        )
    return random.Random(seed).choice(periods[:_PERIODS_TO_CHOOSE_FROM])


def _first(n: int, *, stop: Stop, **options: Any) -> Canon:
    return next(random_canons(n, stop=stop, **options))


def _options(request: Request) -> dict[str, str]:
    """The arguments that arrange a canon, unchecked."""
    args = {"metre": request.args.get("meter", ""), **request.args}
    return {name: text for name in OPTIONS if (text := args.get(name, "").strip())}


def _score_of(request: Request, A: Rhythm, B: Rhythm) -> _Asked:
    """The canon with its options, after `vary_a`, `vary_b` and then `swap`."""
    refused: dict[str, str] = {}

    @contextmanager
    def unless_refused(name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            refused[name] = str(error)

    with as_bad_argument():
        score = Score(A, B)
    followed: dict[str, str] = {}
    for name, text in _options(request).items():
        with unless_refused(name):
            if name == "cycles":
                request.whole_number(name, 1, MOST_CYCLES, "The number of cycles")
            (score,) = Piece.of([(A, B, Arrangement.read(followed | {name: text}))]).sections
            followed[name] = text
    with unless_refused("vary_a"):
        A = _varied(request, A, "vary_a")
    with unless_refused("vary_b"):
        B = _varied(request, B, "vary_b")
    with unless_refused("swap"):
        if request.switch("swap"):
            return _Asked(Score(B, A, score.arrangement.for_voices(A.size)), refused)
    return _Asked(Score(A, B, score.arrangement), refused)


def _varied(request: Request, side: Rhythm, name: str) -> Rhythm:
    if (steps := request.args.get(name, "")) and side.n * side.size > _LIGHT_PAIRS:
        return request.work(partial(bounded, vary, side, steps))
    return vary(side, steps)


def _play_address(
    request: Request, A: Rhythm, B: Rhythm, extension: str = "", **options: str
) -> str:
    """The address of a canon, if its onsets fit in one."""
    if not Playable(A, B).has_address:
        raise BadArgument(
            f"The two sides have {A.size + B.size:,} onsets, and an address holds "
            f"{MOST_ONSETS:,}. Write this canon to a file with `vuza export`."
        )
    return request.links.play(A, B, extension, **options)


def canon_answer(request: Request, A: Rhythm, B: Rhythm) -> Response:
    """Send the reader to a canon's page. If no address can hold the canon, show it here."""
    if Playable(A, B).has_address:
        return redirect(request.links.play(A, B, **_options(request)))
    score, refused = _score_of(request, A, B)
    command = _command(score.A, score.B, score.arrangement.as_text())
    playable = Playable(score.A, score.B, score.arrangement)
    return request.show("long_canon.html", playable=playable, command=command, refused=refused)


def _is_varied(request: Request) -> bool:
    """Whether the address asks for a change. Its page redirects to the address of the result."""
    return any(name in request.args for name in ("vary_a", "vary_b", "swap"))


def _score_page(
    request: Request, asked: _Asked, address: _Address, labels: list[str | None], images: int | None
) -> Response:
    """The page of a canon, with the labels of its stored sides and the number of its images."""
    score, refused = asked
    A, B, arrangement = score.A, score.B, score.arrangement
    options, piece = arrangement.as_text(), Piece((score,))
    return request.show(
        "canon.html",
        400 if refused else 200,
        refused=refused,
        score=score,
        playable=Playable(A, B, arrangement),
        notes=sound_notes(piece),
        size_note=size_note(piece),
        seats=piece.seats,
        sheet=address(A, B, extension=SHEET, **options),
        why_no_sheet=_why_no_sheet(request, piece),
        built=how_it_is_built(request.links, Canon(A, B)),
        torus_files={
            FORMATS[key].name: address(A, B, extension=key, picture=TORUS)
            for key, most in MOST_CELLS.items()
            if A.n <= most
        },
        citation=cite_canon(A, B),
        renamed=_ENGRAVED if request.links.is_folder else {},
        notations=notations,
        options=options,
        choices=_CHOICES,
        most_cycles=MOST_CYCLES,
        multipliers=[u for u in islice(units(A.n), _MOST_MULTIPLIERS) if u > 1],
        address=address(A, B, **options),
        swapped=address(B, A, **arrangement.for_voices(A.size).as_text()),
        files=[(form, address(A, B, extension=key, **options)) for key, form in FORMATS.items()],
        command=_command(A, B, options),
        labels=labels,
        images=images,
    )


def _score_file(request: Request, score: Score, extension: str, stem: str) -> Response:
    """A file of a canon. The stem of its name must hold none of the reader's text."""
    piece = Piece((score,))
    if extension == SHEET:
        return _sheet(request, piece)
    form = find_format(extension)
    if picture := request.args.get("picture"):
        return torus_file(request, Canon(score.A, score.B), picture, extension, stem)
    is_engraved = form in _ENGRAVED
    if is_engraved and request.links.is_folder:
        return _printable(request, piece, with_parts=form is FORMATS["zip"])
    long_sound = form is FORMATS["wav"] and score.seconds > _LIGHT_SECONDS
    with as_bad_argument():  # the file would pass its format's limit
        if is_engraved or long_sound or score.length > _LIGHT_PULSES:
            job = partial(bounded, form.of_piece, piece)
            content = request.work(job, ENGRAVING_SECONDS if is_engraved else None)
        else:
            content = form.of_piece(piece)
    part = f"-{part_stem(piece, piece.soloist)}" if piece.soloist else ""
    return download(content, f"{stem}{part}.{extension}", form.media_type)


def _command(A: Rhythm, B: Rhythm, options: dict[str, str]) -> str:
    words = ["vuza", "export", str(A.n), commas(A.onsets), commas(B.onsets)]
    for name, text in options.items():
        flag = "--" + name.replace("_", "-")
        words += [flag] if name in SWITCHES else [flag, text]
    if A.onsets[0] or B.onsets[0]:  # without a 0, the numbers could be taken for intervals
        words.append("--onsets")
    return shlex.join([*words, "-o", "canon.mid"])


def _why_no_sheet(request: Request, piece: Piece) -> str:
    if not (request.links.is_folder or can_engrave()):
        return f"The engraver is not installed here. To get it, run: {INSTALL_ENGRAVER}"
    if not piece.players:
        return "Every voice is muted."
    if piece.staff_bars > _MOST_BARS_SHOWN:
        return "The score is too long to show here. Take fewer cycles, a solo, or its file."
    return ""


def _sheet(request: Request, piece: Piece) -> Response:
    if reason := _why_no_sheet(request, piece):
        raise BadArgument(reason)
    job = partial(bounded, page_svg, piece, request.whole_number("page", 1, 10**6) or 1)
    is_light = piece.staff_bars <= _LIGHT_BARS
    with as_bad_argument():
        svg = job(stop=Stop()) if is_light else request.work(job)
    return Response(svg.encode(), "image/svg+xml")


def _printable(request: Request, piece: Piece, with_parts: bool) -> Response:
    """The pages that the PDF files would have."""
    printouts = []
    with as_bad_argument():
        scores = [each for _, each in score_and_parts(piece)] if with_parts else [piece]
        for done, each in enumerate(scores):
            request.progress("Engraving", done, len(scores))
            printouts.append(request.work(partial(bounded, printout, each), ENGRAVING_SECONDS))
    (score,) = piece.sections
    back = request.links.play(score.A, score.B, **score.arrangement.as_text())
    pages = sum(len(each.pages) for each in printouts)
    return request.show("printable.html", printouts=printouts, pages=pages, back=back)
