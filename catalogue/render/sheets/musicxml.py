"""A MusicXML 4.0 score, with a staff for each voice. Only numbers and fixed words go into it."""

from collections.abc import Iterator

from ...errors import InputError
from ..midi import DRUM_CHANNEL
from ..score import Score, check_size, source_line
from ..voices import Voice
from .measures import Measures
from .page import STAFF, STAFF_DISTANCE, page_for
from .staff import key_signature

MAX_BARS = 50_000
"""Bars of all the staves together."""
MAX_NOTES = 50_000

_HEAD = """<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""


def write_musicxml(score: Score) -> bytes:
    """The score of the voices that are heard. A solo gives that player's part."""
    check_staves(score, "MusicXML", MAX_BARS)
    check_size("MusicXML", score.length, MAX_NOTES, "notes", "Ask for fewer cycles.")
    signature = key_signature(score)
    lines = [
        _HEAD,
        f"<!-- {source_line(score.A, score.B)} -->",
        f"<work><work-title>{score.title}</work-title></work>",
        "<identification><encoding><software>vuza</software>"
        '<supports element="accidental" type="yes"/><supports element="beam" type="yes"/>'
        "</encoding></identification>",
        *_front(score),
        "<part-list>",
        *_part_list(score),
        "</part-list>",
    ]
    for voice in score.heard:
        lines += [f'<part id="P{voice.number}">', *Measures(score, voice, signature), "</part>"]
    return "\n".join([*lines, "</score-partwise>\n"]).encode()


def check_staves(score: Score, name: str, most_bars: int) -> None:
    if not score.heard:
        raise InputError("Every voice is muted, and a score needs a staff. Unmute one.")
    remedy = "Ask for fewer cycles, or take the voices from the smaller side."
    check_size(name, score.staff_bars, most_bars, "bars in all its staves", remedy)


def part_name(voice: Voice) -> str:
    played_on = voice.instrument.title if voice.instrument else voice.played_on
    return f"Voice {voice.number}, {played_on}"


def _front(score: Score) -> Iterator[str]:
    page = page_for(len(score.heard))
    sides = ("left", "right", "top", "bottom")
    margins = "".join(f"<{side}-margin>{page.margin}</{side}-margin>" for side in sides)
    yield (
        f"<defaults><scaling><millimeters>{page.staff_mm}</millimeters><tenths>{STAFF}</tenths>"
        f"</scaling><page-layout><page-height>{page.height}</page-height>"
        f'<page-width>{page.width}</page-width><page-margins type="both">{margins}'
        f"</page-margins></page-layout><staff-layout><staff-distance>{STAFF_DISTANCE}"
        "</staff-distance></staff-layout></defaults>"
    )
    yield (  # one credit, since MuseScore 3.2 prints two on top of each other
        '<credit page="1"><credit-type>title</credit-type><credit-words '
        f'default-x="{page.width // 2}" default-y="{page.height - page.margin}" '
        f'font-size="{page.title_points:.1f}" justify="center" valign="top">'
        f"{score.title}\n</credit-words>"
        f'<credit-words font-size="{0.55 * page.title_points:.1f}">'
        f"{subtitle(score)}</credit-words></credit>"
    )


def subtitle(score: Score) -> str:
    """It names what the staves do not: a staff by itself is printed without its name."""
    first, key = score.heard[0], "An accent marks the first note of the motif."
    if score.length > score.A.n and score.A.n % score.metre.bar(score.arrangement.pulse):
        key = "An accent starts the motif, and an arrow the cycle."
    if len(score.heard) == 1:
        return f"{part_name(first)}. {key}"
    if first.instrument and _is_one_instrument(score):
        return f"For {first.instrument.title}. {key}"
    return key


def _is_one_instrument(score: Score) -> bool:
    return len({voice.played_on for voice in score.heard}) == 1 and bool(score.heard[0].instrument)


def _part_list(score: Score) -> Iterator[str]:
    if is_group := len(score.heard) > 1:
        yield '<part-group type="start" number="1"><group-symbol>bracket</group-symbol>'
        yield "<group-barline>no</group-barline></part-group>"
    is_short = is_group and _is_one_instrument(score)
    for voice in score.heard:
        k = voice.number
        if voice.instrument:
            instrument = voice.instrument.name.replace("-", " ").capitalize()
            midi = f"<midi-program>{voice.instrument.program + 1}</midi-program>"
        else:
            instrument = f"Drum {voice.sound_name}"
            midi = (
                f"<midi-channel>{DRUM_CHANNEL + 1}</midi-channel><midi-program>1</midi-program>"
                f"<midi-unpitched>{voice.sound.key + 1}</midi-unpitched>"
            )
        yield (
            f'<score-part id="P{k}"><part-name>{f"Voice {k}" if is_short else part_name(voice)}'
            f"</part-name>{f'<part-abbreviation>{k}</part-abbreviation>' if is_group else ''}"
            f'<score-instrument id="I{k}"><instrument-name>{instrument}</instrument-name>'
            f'</score-instrument><midi-instrument id="I{k}">{midi}</midi-instrument></score-part>'
        )
    if is_group:
        yield '<part-group type="stop" number="1"/>'
