"""A MusicXML 4.0 score, with a staff for each voice. Only numbers and fixed words go into it."""

from collections import defaultdict
from collections.abc import Iterator

from .score import Score, check_size
from .voices import voice_pitch

MAX_BARS = 50_000
"""Bars of all the staves together."""
MAX_NOTES = 50_000

_HEAD = """<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""
_NOTE_VALUES = {8: "half", 4: "quarter", 2: "eighth", 1: "16th"}
_STEPS = "CCDDEFFGGAAB"
_SHARPS = (1, 3, 6, 8, 10)


def write_musicxml(score: Score) -> bytes:
    """Each onset is a sixteenth note, and rests fill the bars."""
    bars = -(-score.length // score.bar)
    remedy = "Ask for fewer cycles, or take the voices from the smaller side."
    check_size("MusicXML", bars * score.voices, MAX_BARS, "bars in all its staves", remedy)
    check_size("MusicXML", score.length, MAX_NOTES, "notes", "Ask for fewer cycles.")
    lines = [
        _HEAD,
        f"<work><work-title>{score.title}</work-title></work>",
        "<identification><encoding><software>vuza</software></encoding></identification>",
        "<part-list>",
        *(_part_name(voice + 1) for voice in range(score.voices)),
        "</part-list>",
        *(line for voice in range(score.voices) for line in _part(score, voice, bars)),
        "</score-partwise>\n",
    ]
    return "\n".join(lines).encode()


def _part_name(number: int) -> str:
    return (
        f'<score-part id="P{number}"><part-name>Voice {number}</part-name>'
        f"<part-abbreviation>{number}</part-abbreviation>"
        f'<score-instrument id="I{number}"><instrument-name>Marimba</instrument-name>'
        f'</score-instrument><midi-instrument id="I{number}"><midi-program>13</midi-program>'
        "</midi-instrument></score-part>"
    )


def _part(score: Score, voice: int, bars: int) -> Iterator[str]:
    pitch, length = voice_pitch(voice, score.voices), score.bar
    struck = defaultdict(list)
    for pulse in score.strikes(voice):
        struck[pulse // length].append(pulse % length)
    yield f'<part id="P{voice + 1}">'
    for bar in range(bars):
        yield f'<measure number="{bar + 1}">'
        if bar == 0:
            yield _attributes(score, pitch)
        if bar == voice == 0:
            yield _metronome(score.tempo)
        yield from _bar(struck[bar], length, _note(pitch))
        if bar == bars - 1:
            yield '<barline location="right"><bar-style>light-heavy</bar-style></barline>'
        yield "</measure>"
    yield "</part>"


def _attributes(score: Score, pitch: int) -> str:
    beats, value = score.time_signature
    sign, line = ("G", 2) if pitch >= 60 else ("F", 4)
    return (
        "<attributes><divisions>4</divisions><key><fifths>0</fifths></key>"
        f"<time><beats>{beats}</beats><beat-type>{value}</beat-type></time>"
        f"<clef><sign>{sign}</sign><line>{line}</line></clef></attributes>"
    )


def _metronome(tempo: float) -> str:
    return (
        '<direction placement="above"><direction-type><metronome><beat-unit>quarter</beat-unit>'
        f"<per-minute>{tempo:g}</per-minute></metronome></direction-type>"
        f'<sound tempo="{tempo:g}"/></direction>'
    )


def _note(pitch: int) -> str:
    octave, step = divmod(pitch, 12)
    alter = "<alter>1</alter>" if step in _SHARPS else ""
    return (
        f"<note><pitch><step>{_STEPS[step]}</step>{alter}"
        f"<octave>{max(octave - 1, 0)}</octave></pitch>"  # MusicXML has no octave below 0
        "<duration>1</duration><voice>1</voice><type>16th</type></note>"
    )


def _bar(struck: list[int], length: int, note: str) -> Iterator[str]:
    if not struck:
        yield f'<note><rest measure="yes"/><duration>{length}</duration><voice>1</voice></note>'
        return
    now = 0
    for pulse in struck:
        yield from _rests(now, pulse)
        yield note
        now = pulse + 1
    yield from _rests(now, length)


def _rests(start: int, end: int) -> Iterator[str]:
    """The longest rests that each start on a multiple of their length, so that beats show."""
    while start < end:
        length = next(k for k in _NOTE_VALUES if start % k == 0 and start + k <= end)
        yield (
            f"<note><rest/><duration>{length}</duration><voice>1</voice>"
            f"<type>{_NOTE_VALUES[length]}</type></note>"
        )
        start += length
