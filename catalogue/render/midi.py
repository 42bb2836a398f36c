"""A standard MIDI file of type 1: a track for the tempo, then a track for each player."""

from collections import defaultdict
from collections.abc import Iterator
from io import BytesIO
from itertools import cycle
from typing import Any

from ..errors import InputError
from .metre import Metre
from .piece import Piece
from .score import ACCENTED, PLAIN, Score, check_size, source_line
from .voices import Voice

MAX_NOTES = 100_000
MAX_TRACKS = 10_000
DRUM_CHANNEL = 9
"""Of General MIDI, counted from 0."""

_QUARTER_TICKS = 480
_CHANNELS = [channel for channel in range(16) if channel != DRUM_CHANNEL]
_SEMITONE_BEND = 4096
_LONGEST_BAR = 255  # the units that a time signature holds

Kind = tuple[int, float] | None
"""A program and a quarter tone, or None for a drum."""


def write_midi(piece: Piece) -> bytes:
    """Notes never overlap, so none cuts another. A text event gives each canon and its pulse."""
    check_size("MIDI", piece.length, MAX_NOTES, "notes", "Ask for fewer cycles.")
    check_size("MIDI", piece.seats, MAX_TRACKS, "tracks", "Deal the voices to fewer `players`.")
    import mido  # type: ignore[import-untyped]

    channels = channels_of([voice for score in piece.sections for voice in score.voices])
    tracks = {
        each.number: [mido.MetaMessage("track_name", name=each.name)] for each in piece.players
    }
    for (player, kind), channel in channels.items():
        if player not in tracks:
            continue
        program, bend = kind or (0, 0)
        tracks[player].append(mido.Message("program_change", channel=channel, program=program))
        if pitch := int(bend * _SEMITONE_BEND):
            tracks[player].append(mido.Message("pitchwheel", channel=channel, pitch=pitch))
    begin, silent_since = 0, defaultdict[int, int](int)
    for score in piece.sections:
        ticks = _ticks(score)
        for player in filter(tracks.__contains__, score.heard):
            for pulse, (sound, is_head, voice) in score.notes(player).items():
                channel, start = channels[player, kind_of(voice)], begin + pulse * ticks
                note = {"channel": channel, "note": int(sound.key), "skip_checks": True}
                velocity, wait = ACCENTED if is_head else PLAIN, start - silent_since[player]
                tracks[player].append(mido.Message("note_on", velocity=velocity, time=wait, **note))
                tracks[player].append(mido.Message("note_off", velocity=0, time=ticks, **note))
                silent_since[player] = start + ticks
        begin += score.length * ticks
    whole = list(map(mido.MidiTrack, [_conductor(mido, piece), *tracks.values()]))
    file = BytesIO()
    mido.MidiFile(ticks_per_beat=_QUARTER_TICKS, tracks=whole, charset="utf-8").save(file=file)
    return file.getvalue()


def _conductor(mido: Any, piece: Piece) -> Iterator[Any]:
    """The title, and what changes with each section. A short bar brings the next to a bar line."""

    def signature(metre: Metre, wait: int = 0) -> Any:
        units = sum(metre.terms)
        return mido.MetaMessage(
            "time_signature", numerator=units, denominator=metre.unit, time=wait
        )

    yield mido.MetaMessage("track_name", name=piece.title)
    wait = 0
    for k, score in enumerate(piece.sections):
        ticks, options = _ticks(score), score.arrangement
        text = f"{source_line(score.A, score.B)}; pulse = {ticks} ticks"
        text += f"; players = {options.players}" if options.players else ""
        yield mido.MetaMessage("text", text=text, time=wait)
        if mark := " ".join(piece.heading(k)).strip():
            yield mido.MetaMessage("marker", text=mark)
        yield signature(score.metre)
        yield mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(options.tempo))
        wait, left = score.length * ticks, score.length % score.bar
        short = score.metre.cut_to(left, options.pulse)
        if left and k + 1 < len(piece.sections) and short.terms[0] <= _LONGEST_BAR:
            yield signature(short, wait - left * ticks)
            wait = left * ticks
    yield mido.MetaMessage("end_of_track", time=wait)


def _ticks(score: Score) -> int:
    return 4 * _QUARTER_TICKS // score.arrangement.pulse


def channels_of(voices: list[Voice]) -> dict[tuple[int, Kind], int]:
    """The channel of each player, for each kind of voice that the player has.

    A channel has one program and one bend. So the channels are dealt to the kinds, and the players
    of a kind take theirs in turn. One who is not heard takes a turn too, so that no other moves.
    """
    needed = dict.fromkeys((voice.player, kind_of(voice)) for voice in voices if voice.heard)
    if len(kinds := list(dict.fromkeys(kind for _, kind in needed if kind))) > len(_CHANNELS):
        raise InputError(
            f"MIDI has channels for {len(_CHANNELS)} instruments and the drums, and these voices "
            f"need {len(kinds)}. Use fewer instruments, or another format."
        )
    pools = {kind: cycle(_CHANNELS[k :: len(kinds)]) for k, kind in enumerate(kinds)}
    turns = dict.fromkeys((voice.player, kind_of(voice)) for voice in voices)
    dealt = {each: next(pools[each[1]]) for each in turns if each[1] in pools}
    return {each: dealt.get(each, DRUM_CHANNEL) for each in needed}


def kind_of(voice: Voice) -> Kind:
    return (voice.instrument.program, voice.sound.key % 1) if voice.instrument else None
