"""`vuza export`: a canon as a file to play, to print, to look at or to compute with."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from ...catalogue.errors import InputError, prefixed
from ...catalogue.wording import counted
from ..canons import CanonSource, CanonWords, Pick, partner_for, picked, read_sides
from ..options import DEFAULT_DB, Db, Json, option, switch
from ..output import note, print_json
from ..reading import EachKey, Intervals, Onsets
from ..saving import STDOUT, Extension, Force, check_output, write_rows

if TYPE_CHECKING:
    from ...catalogue.notation.reader import Reading
    from ...catalogue.render.arrangement import Arrangement
    from ...catalogue.rhythm import Rhythm

_Text = str | None


def _either(name: str, text: str) -> Any:
    """A switch that can also turn off what a file has saved."""
    return option(None, text, f"--{name}/--no-{name}", show_default=False)


def export(
    words: CanonWords = None,
    output: Annotated[
        Path,
        option(
            "FILE",
            "The file to write. By default, stdout.",
            "--output",
            "-o",
            readable=False,
            show_default=False,
        ),
    ] = STDOUT,
    extension: Extension = None,
    n: Annotated[int | None, option("N", "The period.", "--n")] = None,
    source: CanonSource = None,
    pick: Pick = None,
    sections: Annotated[
        bool, switch("--sections", "Play all the file's canons in turn, as one piece.")
    ] = False,
    alone: Annotated[
        bool, switch("--alone", "Write A by itself, as a picture or for algebra.")
    ] = False,
    vary_a: Annotated[
        _Text, option("STEPS", "Any of: rotate K, reverse, multiply U, even, neighbour K.")
    ] = None,
    vary_b: Annotated[_Text, option("STEPS", "The same for B.")] = None,
    voices: Annotated[
        str, option("V", "The side that gives the voices' entries: a, b, or the one of size V.")
    ] = "b",
    tempo: Annotated[_Text, option("BPM", "Quarter notes a minute; 90.")] = None,
    cycles: Annotated[_Text, option("K", "How often the cycle is played; 2.")] = None,
    staggered: Annotated[
        bool | None, _either("staggered", "The voices enter and finish one by one.")
    ] = None,
    start_together: Annotated[
        bool | None, _either("start-together", "Staggered voices only finish one by one.")
    ] = None,
    end_together: Annotated[
        bool | None, _either("end-together", "Staggered voices only enter one by one.")
    ] = None,
    pulse: Annotated[_Text, option("VALUE", "A pulse's note value, 1/2 to 1/32; 1/16.")] = None,
    metre: Annotated[
        _Text, option("TIME", "Such as 3/4, 9/8 or 2+2+3/8.", "--metre", "--meter")
    ] = None,
    scale: Annotated[_Text, option("NAME", "Such as major, dorian or whole-tone.")] = None,
    root: Annotated[_Text, option("NOTE", "The scale's root; C.")] = None,
    pitches: Annotated[_Text, option("LIST", "One for each voice, as C4,Eb4,67.")] = None,
    melody: Annotated[_Text, option("PITCHES", "One for each onset of the motif.")] = None,
    transpose: Annotated[_Text, option("SEMITONES", "One for each voice, as 0,7,-12.")] = None,
    players: Annotated[_Text, option("K", "Deal the voices to K players, in turn.")] = None,
    instrument: Annotated[
        _Text, option("NAMES", "One for each player, as flute,harp,drums; marimba.")
    ] = None,
    drums: Annotated[_Text, option("LIST", "One for each voice, as kick,snare,42.")] = None,
    solo: Annotated[_Text, option("PLAYERS", "Only these players, counted from 1.")] = None,
    mute: Annotated[_Text, option("VOICES", "All but these voices.")] = None,
    title: Annotated[_Text, option("TEXT", "For a score, a MIDI file or a picture.")] = None,
    force: Force = False,
    each_key: EachKey = False,
    onsets: Onsets = False,
    intervals: Intervals = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Write a canon as sound, a score, a picture or code.

    A voice plays the motif A from each entry in B. Without B, a partner is picked.
    A canon that was saved as JSON keeps its options, unless you give others.

    \b
    Formats:
      mid, wav, musicxml, pdf, zip (the score and each part), svg,
      tex (TikZ), lisp (OpenMusic), strudel, scd (SuperCollider),
      maxpat (Max), sage, g (GAP), gp (PARI/GP), json, jsonl, csv, txt

    \b
    Examples:
      vuza export 72 8I3+18I2 -o canon.mid
      vuza export 12 0,1,5 0,3,6,9 --format strudel --drums kick,snare,hi-hat,rim
      vuza export 72.6 -o canon.musicxml --voices a --metre 9/8 --vary-b even
      vuza export 72 8I3+18I2 -o parts.zip --melody D4,F4,A4 --transpose 0,7
      vuza export --from piece.json --sections -o piece.zip --players 4
      vuza random 180 | vuza export - -o canon.wav --scale dorian --root D
    """
    given = dict(locals())
    from ...catalogue.render.algebra import Sides
    from ...catalogue.render.arrangement import OPTIONS, read_options
    from ...catalogue.render.formats import split_options
    from ...catalogue.render.piece import check_sections

    typed: Mapping[str, object] = {name: given[name] for name in OPTIONS}
    read_options(typed)
    if sections and (pick or alone):
        other = "--pick" if pick else "--alone"
        raise InputError(f"--sections and {other} contradict each other. Give one of them.")
    if as_json and output == STDOUT:
        if extension not in (None, "json"):
            raise InputError("--json and the canon cannot share stdout. Name a file with -o.")
        extension = "json"
    form = check_output(output, force, extension)
    if sections:
        form.check_sections()
    read = read_sides(words or [], source, n, db, onsets, intervals, pulse, each_key)
    if not read:
        raise InputError("There is no canon to export. Give a file that has one.")
    whole = None
    if sections:
        check_sections([each.rhythm.n for each in read])
        typed, whole = split_options(typed, [each.options for each in read], form)
    elif pick or not form.holds_list:
        read = [picked(read, pick, ", or play them all with --sections" * bool(form.write_piece))]
    arrangements = _arrangements(read, typed)
    rows: list[Sides] = []
    for k, each in enumerate(read, 1):
        A, B = each.rhythm, None if alone else each.partner
        with prefixed(f"Canon {k}: " if read[1:2] else ""):
            if B is None and not alone and (sections or len(read) == 1):
                B = partner_for(A, words, db)
            A = _varied(A, vary_a, "--vary-a", tell=len(read) == 1)
            B = B and _varied(B, vary_b, "--vary-b", tell=len(read) == 1)
            rows.append(_motif_and_entries(A, B, voices.lower()) if B else (A,))
    written = write_rows(rows, form, arrangements, output, force, whole)
    if output != STDOUT and as_json:
        motif, *entries = (side.onsets for side in rows[0])
        sides = {"n": rows[0][0].n, "motif": motif, "entries": entries[0] if entries else None}
        print_json({"file": str(output), "format": form.name, "bytes": written.size, **sides})
    elif output != STDOUT:
        print(written.summary)


def _arrangements(read: "list[Reading]", typed: Mapping[str, object]) -> "list[Arrangement]":
    """For each canon, what is typed over what was saved. A note names what has no effect."""
    from ...catalogue.render.arrangement import Arrangement, giving_way

    arrangements, notes, plain = [], dict[str, None](), None
    for k, each in enumerate(read, 1):
        if not each.saved:
            arrangements.append(plain := plain or Arrangement.read(typed))
            continue
        with prefixed(f"Canon {k}: " if read[1:2] else ""):
            arrangements.append(Arrangement.read(typed, each.options))
        for old, new in giving_way(typed, each.options).items():
            notes[f"--{new} takes the place of the saved {old}."] = None
        for name in _not_followed(each):
            notes[f"Passed over: {name!r}, which differs from the saved options."] = None
    for text in notes:
        note(text)
    return arrangements


def _not_followed(reading: "Reading") -> list[str]:
    """The keys that only show the effect of the options, if one or the other has been edited."""
    from ...catalogue.render.arrangement import Arrangement, read_options
    from ...catalogue.render.metre import usual_metre

    shown = reading.saved.shown if reading.saved else {}
    try:
        saved = Arrangement.read(reading.options)
    except InputError:  # in an option that a typed one has replaced
        return list(shown)
    saved = replace(saved, metre=saved.metre or usual_metre(reading.rhythm.n, saved.pulse))

    def agrees(name: str, text: str) -> bool:
        with suppress(InputError):
            return bool(read_options({name: text}).get(name) == getattr(saved, name))
        return False

    return [name for name, text in shown.items() if not agrees(name, text)]


def _varied(side: "Rhythm", steps: str | None, flag: str, tell: bool) -> "Rhythm":
    from ...catalogue.render.varying import vary

    return vary(side, steps or "", lambda text: note(f"{flag}: {text}") if tell else None)


def _motif_and_entries(A: "Rhythm", B: "Rhythm", voices: str) -> "tuple[Rhythm, Rhythm]":
    if voices in ("b", str(B.size)):
        return A, B
    if voices in ("a", str(A.size)):
        return B, A
    raise InputError(
        f"This canon has {counted(B.size, 'voice')}, or {A.size} with its sides swapped. Give "
        "--voices one of those numbers, or a or b. `vuza find --voices V` finds other canons."
    )
