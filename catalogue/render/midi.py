"""A standard MIDI file of type 1: a track for the tempo, then a track for each voice."""

from io import BytesIO
from itertools import cycle
from typing import Any

from ..errors import InputError
from .score import ACCENTED, PLAIN, Score, check_size, source_line
from .voices import Voice

MAX_NOTES = 100_000
MAX_TRACKS = 10_000
DRUM_CHANNEL = 9
"""Of General MIDI, counted from 0."""

_QUARTER_TICKS = 480
_CHANNELS = [channel for channel in range(16) if channel != DRUM_CHANNEL]
_SEMITONE_BEND = 4096


def write_midi(score: Score) -> bytes:
    """Notes never overlap, so none cuts another. A text event gives the canon and the pulse."""
    check_size("MIDI", score.length, MAX_NOTES, "notes", "Ask for fewer cycles.")
    check_size("MIDI", score.B.size, MAX_TRACKS, "voices", "Take the voices from the other side.")
    import mido  # type: ignore[import-untyped]

    ticks, metre = 4 * _QUARTER_TICKS // score.arrangement.pulse, score.metre
    conductor = [
        mido.MetaMessage("track_name", name=score.title),
        mido.MetaMessage("text", text=f"{source_line(score.A, score.B)}; pulse = {ticks} ticks"),
        mido.MetaMessage("time_signature", numerator=sum(metre.terms), denominator=metre.unit),
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(score.arrangement.tempo)),
        mido.MetaMessage("end_of_track", time=score.length * ticks),
    ]
    tracks = [conductor]
    for voice, channel in zip(score.voices, channels_of(score), strict=True):
        if voice.heard:
            tracks.append(_track(mido, score, voice, channel, ticks))
    file = BytesIO()
    midi = mido.MidiFile(ticks_per_beat=_QUARTER_TICKS, tracks=list(map(mido.MidiTrack, tracks)))
    midi.save(file=file)
    return file.getvalue()


def channels_of(score: Score) -> list[int]:
    """A channel has one program and one bend, so each such kind of voice has channels of its own.

    The channels are dealt to the kinds, and the voices of a kind take theirs in turn.
    """
    kinds = [_kind(voice) for voice in score.voices]
    heard = [kind for kind, voice in zip(kinds, score.voices, strict=True) if kind and voice.heard]
    if len(distinct := list(dict.fromkeys(heard))) > len(_CHANNELS):
        raise InputError(
            f"MIDI has channels for {len(_CHANNELS)} instruments and the drums, and these voices "
            f"need {len(distinct)}. Use fewer instruments, or another format."
        )
    pools = {kind: cycle(_CHANNELS[k :: len(distinct)]) for k, kind in enumerate(distinct)}
    return [next(pools[kind]) if kind and kind in pools else DRUM_CHANNEL for kind in kinds]


def _kind(voice: Voice) -> tuple[int, float] | None:
    """Its program and its quarter tone, or None for a drum."""
    return (voice.instrument.program, voice.sound.key % 1) if voice.instrument else None


def _track(mido: Any, score: Score, voice: Voice, channel: int, ticks: int) -> list[Any]:
    program, bend = _kind(voice) or (0, 0)
    messages = [
        mido.MetaMessage("track_name", name=f"Voice {voice.number}"),
        mido.Message("program_change", channel=channel, program=program),
    ]
    if bend:
        messages.append(
            mido.Message("pitchwheel", channel=channel, pitch=int(bend * _SEMITONE_BEND))
        )
    now = 0
    for pulse, (sound, is_head) in score.notes(voice).items():
        note = {"channel": channel, "note": int(sound.key), "skip_checks": True}
        velocity, wait = ACCENTED if is_head else PLAIN, (pulse - now) * ticks
        messages.append(mido.Message("note_on", velocity=velocity, time=wait, **note))
        messages.append(mido.Message("note_off", velocity=0, time=ticks, **note))
        now = pulse + 1
    return messages
