"""A MusicXML 4.0 score, with a staff for each player. Titles are the only text of the user's."""

from collections.abc import Iterator
from itertools import islice

from ...errors import InputError
from ...wording import listed
from ..instruments import Drum, Instrument
from ..midi import DRUM_CHANNEL
from ..piece import Piece, Player
from ..score import as_xml, check_size, source_line
from .measures import instrument_ids, measures
from .page import STAFF, page_for, printing_notes
from .staff import key_signatures

MAX_BARS = 50_000
"""Bars of all the staves together."""
MAX_NOTES = 50_000

_TITLE_WIDTH = 900  # in letters, times their size in points
_HEAD = """<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""


def write_musicxml(piece: Piece) -> bytes:
    """The score of the players who are heard. A solo gives that player's part."""
    check_staves(piece, "MusicXML", MAX_BARS)
    check_size("MusicXML", piece.length, MAX_NOTES, "notes", "Ask for fewer cycles.")
    signatures = key_signatures(piece)
    lines = [
        _HEAD,
        *(f"<!-- {source_line(score.A, score.B)} -->" for score in piece.sections),
        f"<work><work-title>{as_xml(piece.title)}</work-title></work>",
        "<identification><encoding><software>vuza</software>"
        '<supports element="accidental" type="yes"/><supports element="beam" type="yes"/>'
        "</encoding></identification>",
        *_front(piece),
        "<part-list>",
        *_part_list(piece),
        "</part-list>",
    ]
    for player in piece.players:
        lines += [f'<part id="P{player.number}">', *measures(piece, player, signatures), "</part>"]
    return "\n".join([*lines, "</score-partwise>\n"]).encode()


def musicxml_notes(piece: Piece) -> list[str]:
    """Those on printing, and one on a change of instrument that MuseScore cannot follow."""
    notes = (
        f"{player.name} changes to drums or to another transposition. MuseScore 3 draws that "
        "wrongly from MusicXML, so print the PDF."
        for player in piece.players
        if len({voice.instrument and voice.instrument.written for voice in player.voices}) > 1
    )
    return [*printing_notes(piece), *islice(notes, 1)]


def check_staves(piece: Piece, name: str, most_bars: int) -> None:
    if not piece.players:
        raise InputError("Every voice is muted, and a score needs a staff. Unmute one.")
    remedy = "Ask for fewer cycles, or deal the voices to fewer `players`."
    check_size(name, piece.staff_bars, most_bars, "bars in all its staves", remedy)


def part_name(player: Player) -> str:
    return f"{player.name}, {listed(player.instruments.values())}"


def _front(piece: Piece) -> Iterator[str]:
    page, words = page_for(piece), subtitle(piece)
    points = min(page.title_points, _TITLE_WIDTH / len(piece.title))
    small = min(0.55 * page.title_points, 1.25 * _TITLE_WIDTH / len(words))
    sides = ("left", "right", "top", "bottom")
    margins = "".join(f"<{side}-margin>{page.margin}</{side}-margin>" for side in sides)
    yield (
        f"<defaults><scaling><millimeters>{page.staff_mm}</millimeters><tenths>{STAFF}</tenths>"
        f"</scaling><page-layout><page-height>{page.height}</page-height>"
        f'<page-width>{page.width}</page-width><page-margins type="both">{margins}'
        f"</page-margins></page-layout><staff-layout><staff-distance>{page.staff_distance}"
        "</staff-distance></staff-layout></defaults>"
    )
    yield (  # one credit, since MuseScore 3.2 prints two on top of each other
        '<credit page="1"><credit-type>title</credit-type><credit-words '
        f'default-x="{page.width // 2}" default-y="{page.height - page.margin}" '
        f'font-size="{points:.1f}" justify="center" valign="top">'
        f"{as_xml(piece.title)}\n</credit-words>"
        f'<credit-words font-size="{small:.1f}">{words}</credit-words></credit>'
    )


def subtitle(piece: Piece) -> str:
    """It names what the staves do not: a staff by itself is printed without its name."""
    first, key = piece.players[0], "An accent marks the first note of the motif."
    if any(score.length > score.A.n and score.A.n % score.bar for score in piece.sections):
        key = "An accent starts the motif, and an arrow the cycle."
    key += " Numbers name the voices." if piece.shares_a_line else ""
    key += f" Print it enlarged to {paper}." if (paper := page_for(piece).paper) else ""
    if len(piece.players) == 1:
        return f"{part_name(first)}. {key}"
    return f"For {first.played_on[0].title}. {key}" if _is_one_instrument(piece) else key


def _is_one_instrument(piece: Piece) -> bool:
    first, *others = {each for player in piece.players for each in player.played_on}
    return isinstance(first, Instrument) and not others


def _part_list(piece: Piece) -> Iterator[str]:
    if is_group := len(piece.players) > 1:
        yield '<part-group type="start" number="1"><group-symbol>bracket</group-symbol>'
        yield "<group-barline>no</group-barline></part-group>"
    is_short = is_group and _is_one_instrument(piece)
    for player in piece.players:
        k, ids = player.number, instrument_ids(player)
        name = (
            player.name if is_short else f"{player.name}, {next(iter(player.instruments.values()))}"
        )
        yield (
            f'<score-part id="P{k}"><part-name>{name}'
            f"</part-name>{f'<part-abbreviation>{k}</part-abbreviation>' if is_group else ''}"
            f"{''.join(map(_score_instrument, ids, ids.values()))}"
            f"{''.join(map(_midi_instrument, ids, ids.values()))}</score-part>"
        )
    if is_group:
        yield '<part-group type="stop" number="1"/>'


def _score_instrument(source: Instrument | Drum, key: str) -> str:
    is_drum = isinstance(source, Drum)
    name = f"Drum {source.name}" if is_drum else source.name.replace("-", " ").capitalize()
    name = f"<instrument-name>{name}</instrument-name>"
    return f'<score-instrument id="{key}">{name}</score-instrument>'


def _midi_instrument(source: Instrument | Drum, key: str) -> str:
    if isinstance(source, Instrument):
        midi = f"<midi-program>{source.program + 1}</midi-program>"
    else:
        midi = (
            f"<midi-channel>{DRUM_CHANNEL + 1}</midi-channel><midi-program>1</midi-program>"
            f"<midi-unpitched>{source.key + 1}</midi-unpitched>"
        )
    return f'<midi-instrument id="{key}">{midi}</midi-instrument>'
