"""What /play and /canon share: a canon varied and arranged by the address, as a page or a file."""

import shlex
from collections.abc import Callable
from functools import partial
from itertools import islice

from ....catalogue.render import FORMATS, OPTIONS, Arrangement, Score, find_format, vary
from ....catalogue.render.instruments import DRUM_KIT, DRUMS, INSTRUMENTS
from ....catalogue.render.metre import NOTE_VALUES
from ....catalogue.render.pitches import ROOTS, SCALES
from ....catalogue.render.score import sound_notes
from ....catalogue.render.sheets.engraving import part_stem
from ....catalogue.rhythm import Rhythm
from ....catalogue.rhythm.arithmetic import units
from ....catalogue.wording import commas
from ..citations import cite_canon
from ..playable import MOST_ONSETS, Playable, notations
from ..request import BadArgument, Request, as_bad_argument, bounded
from ..response import Response, download, redirect
from .sheets import ENGRAVING_SECONDS, SHEET, printable, sheet, why_no_sheet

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

Address = Callable[..., str]
"""The address of a canon, from its two sides, an optional `extension`, and options."""


def arrangement_of(request: Request) -> Arrangement:
    request.whole_number("cycles", 1, MOST_CYCLES)
    with as_bad_argument():
        return Arrangement.read({name: request.args.get(name) for name in OPTIONS})


def score_of(request: Request, A: Rhythm, B: Rhythm) -> Score:
    """The canon with its options, after `vary_a`, `vary_b` and then `swap`."""
    with as_bad_argument():
        score = Score(A, B, arrangement_of(request))
        A, B = _varied(request, A, "vary_a"), _varied(request, B, "vary_b")
        if request.switch("swap"):
            return Score(B, A, score.arrangement.for_voices(A.size))
        return Score(A, B, score.arrangement)


def _varied(request: Request, side: Rhythm, name: str) -> Rhythm:
    if (steps := request.args.get(name, "")) and side.n * side.size > _LIGHT_PAIRS:
        return request.work(partial(bounded, vary, side, steps))
    return vary(side, steps)


def play_address(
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
    playable = Playable(A, B, arrangement_of(request))
    options = playable.arrangement.as_text()
    if playable.has_address:
        return redirect(request.links.play(A, B, **options))
    return request.show("long_canon.html", playable=playable, command=_command(A, B, options))


def is_varied(request: Request) -> bool:
    """Whether the address asks for a change. Its page redirects to the address of the result."""
    return any(name in request.args for name in ("vary_a", "vary_b", "swap"))


def score_page(
    request: Request, score: Score, address: Address, labels: list[str | None], images: int | None
) -> Response:
    """The page of a canon, with the labels of its stored sides and the number of its images."""
    A, B, arrangement = score.A, score.B, score.arrangement
    options = arrangement.as_text()
    return request.show(
        "canon.html",
        score=score,
        playable=Playable(A, B, arrangement),
        notes=sound_notes(score),
        sheet=address(A, B, extension=SHEET, **options),
        why_no_sheet=why_no_sheet(request, score),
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


def score_file(request: Request, score: Score, extension: str, stem: str) -> Response:
    """A file of a canon. The stem of its name must hold none of the reader's text."""
    if extension == SHEET:
        return sheet(request, score)
    form = find_format(extension)
    is_engraved = form in _ENGRAVED
    if is_engraved and request.links.is_folder:
        return printable(request, score, with_parts=form is FORMATS["zip"])
    long_sound = form is FORMATS["wav"] and score.seconds > _LIGHT_SECONDS
    with as_bad_argument():  # the file would pass its format's limit
        if is_engraved or long_sound or score.length > _LIGHT_PULSES:
            job = partial(bounded, form.write, score)
            content = request.work(job, ENGRAVING_SECONDS if is_engraved else None)
        else:
            content = form.write(score)
    part = f"-{part_stem(score, score.soloist)}" if score.soloist else ""
    return download(content, f"{stem}{part}.{extension}", form.media_type)


def _command(A: Rhythm, B: Rhythm, options: dict[str, str]) -> str:
    words = ["vuza", "export", str(A.n), commas(A.onsets), commas(B.onsets)]
    for name, text in options.items():
        words += [f"--{name}"] if name == "staggered" else [f"--{name}", text]
    if A.onsets[0] or B.onsets[0]:  # without a 0, the numbers could be taken for intervals
        words.append("--onsets")
    return shlex.join([*words, "-o", "canon.mid"])
