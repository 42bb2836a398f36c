"""`vuza export`: a canon as a file to play, to print, to look at or to compute with."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from ...catalogue.errors import InputError
from ...catalogue.wording import counted
from ..canons import CanonSource, CanonWords, Pick, partner_for, picked, read_sides
from ..options import DEFAULT_DB, Db, Json, option, switch
from ..output import print_json
from ..reading import EachKey, Intervals, Onsets
from ..saving import STDOUT, Extension, Force, check_output, write_rows

if TYPE_CHECKING:
    from ...catalogue.rhythm import Rhythm

_Text = str | None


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
    tempo: Annotated[float | None, option("BPM", "Quarter notes a minute; 90.")] = None,
    cycles: Annotated[int | None, option("K", "How often the cycle is played; 2.")] = None,
    staggered: Annotated[bool, switch("--staggered", "Let the voices enter one by one.")] = False,
    pulse: Annotated[_Text, option("VALUE", "A pulse's note value, 1/2 to 1/32; 1/16.")] = None,
    metre: Annotated[
        _Text, option("TIME", "Such as 3/4, 9/8 or 2+2+3/8.", "--metre", "--meter")
    ] = None,
    scale: Annotated[_Text, option("NAME", "Such as major, dorian or whole-tone.")] = None,
    root: Annotated[_Text, option("NOTE", "The scale's root; C.")] = None,
    pitches: Annotated[_Text, option("LIST", "One for each voice, as C4,Eb4,67.")] = None,
    melody: Annotated[_Text, option("PITCHES", "One for each onset of the motif.")] = None,
    transpose: Annotated[_Text, option("SEMITONES", "One for each voice, as 0,7,-12.")] = None,
    instrument: Annotated[
        _Text, option("NAMES", "One for all, or one for each, as flute,harp,drums; marimba.")
    ] = None,
    drums: Annotated[_Text, option("LIST", "One for each voice, as kick,snare,42.")] = None,
    solo: Annotated[_Text, option("VOICES", "Only these voices, counted from 1.")] = None,
    mute: Annotated[_Text, option("VOICES", "All but these voices.")] = None,
    force: Force = False,
    each_key: EachKey = False,
    onsets: Onsets = False,
    intervals: Intervals = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Write a canon as sound, a score, a picture or code.

    A voice plays the motif A from each entry in B. Without B, a partner is picked.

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
      vuza random 180 | vuza export - -o canon.wav --scale dorian --root D
    """
    given = dict(locals())
    from ...catalogue.render.algebra import Sides
    from ...catalogue.render.arrangement import OPTIONS, Arrangement
    from ...catalogue.render.varying import vary

    arrangement = Arrangement.read({name: given[name] for name in OPTIONS})
    if as_json and output == STDOUT:
        if extension not in (None, "json"):
            raise InputError("--json and the canon cannot share stdout. Name a file with -o.")
        extension = "json"
    form = check_output(output, force, extension)
    read = read_sides(words or [], source, n, db, onsets, intervals, pulse, each_key)
    if not read:
        raise InputError("There is no canon to export. Give a file that has one.")
    if pick or not form.write_list:
        read = [picked(read, pick)]
    rows: list[Sides] = []
    for A, B in read:
        if B is None and not alone and len(read) == 1:
            B = partner_for(A, words, db)
        A = vary(A, vary_a or "")
        if B is None or alone:
            rows.append((A,))
        else:
            B = vary(B, vary_b or "")
            rows.append(_motif_and_entries(A, B, voices.lower()))
    written = write_rows(rows, form, arrangement, output, force)
    if output != STDOUT and as_json:
        motif, *entries = (side.onsets for side in rows[0])
        sides = {"n": rows[0][0].n, "motif": motif, "entries": entries[0] if entries else None}
        print_json({"file": str(output), "format": form.name, "bytes": written.size, **sides})
    elif output != STDOUT:
        print(written.summary)


def _motif_and_entries(A: "Rhythm", B: "Rhythm", voices: str) -> "tuple[Rhythm, Rhythm]":
    if voices in ("b", str(B.size)):
        return A, B
    if voices in ("a", str(A.size)):
        return B, A
    raise InputError(
        f"This canon has {counted(B.size, 'voice')}, or {A.size} with its sides swapped. Give "
        "--voices one of those numbers, or a or b. `vuza find --voices V` finds other canons."
    )
